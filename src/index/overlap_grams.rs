//! What is stored of a row for `overlaps`: the sets of the grams that `seg_overlap` cuts it into, and their weight.
//!
//! Most of those grams are runs of the row's own characters, so the row is in their sets already. The others have a
//! space that the row lacks, or reach across punctuation. For each of them the row is put in a *supplement*: a second
//! set, which a query joins to the set of the run. That keeps the file small, and keeps all that depends on the rules
//! of `seg_overlap` under keys that no other kind of query reads.

use super::error::Result;
use super::keys::{self, FORMAT_1_KEYS, KEYS_PER_COLUMN, Key, code};
use crate::algo::{Budget, memory};
use crate::text::overlap::{self, Character, Gram, Weights};

/// The first format whose batches hold the grams and weights of `seg_overlap` as it is now.
///
/// A release that changes those must raise the format, and this with it. `overlaps` then scores every row of an older
/// batch, and so stays exact, and `check` must pass over the keys from `FORMAT_1_KEYS` on in such a batch. A change to
/// how the weights become a score needs neither.
pub(super) const OVERLAP_FORMAT: i64 = 2;

/// The key of the rows that have this gram as a run of their characters.
#[inline(always)]
pub(super) fn run_key(gram: Gram) -> Key {
    match gram {
        Gram::One(a) => keys::of_run(&[code(a)]),
        Gram::Two([a, b]) => keys::of_run(&[code(a), code(b)]),
        Gram::Three([a, b, c]) => keys::of_run(&[code(a), code(b), code(c)]),
    }
}

/// What the row in hand has under one key. A field that holds another row's number says nothing.
#[derive(Clone, Copy, Default)]
struct Seen {
    /// The last row that was in the set of this key.
    in_set: u16,
    /// The last row that had a gram with this key, and the highest weights of such grams in that row.
    weighed: u16,
    weights: Weights,
}

#[derive(Default)]
pub(super) struct OverlapGrams {
    seen: Vec<Seen>,
    /// The number of the row in hand, from 1. When the numbers run out, `seen` is wiped and they start again.
    row: u16,
}

impl OverlapGrams {
    /// Adds the supplements of `name` to `keys`, of which the first `runs` include all its runs of characters.
    ///
    /// Returns a weight that both readings of the name have at least. Grams that share a key count once in it.
    pub fn add(
        &mut self,
        name: &[impl Character],
        runs: usize,
        keys: &mut Vec<Key>,
        budget: &mut Budget,
    ) -> Result<u64> {
        if self.seen.is_empty() {
            self.seen = memory::filled(FORMAT_1_KEYS as usize, Seen::default(), budget)?;
        } else if self.row == u16::MAX {
            self.seen.fill(Seen::default());
            self.row = 0;
        }
        self.row += 1;
        let (seen, row, mut totals) = (&mut self.seen[..], self.row, [0; 2]);
        keys[..runs].iter().for_each(|&key| seen[key as usize].in_set = row);
        overlap::each_gram(name, budget, |gram, weights, _: &mut Budget| {
            let key = run_key(gram);
            let is_in_set = |key: Key| seen[key as usize].in_set == row;
            if !keys::halves(key).map_or_else(|| is_in_set(key), |halves| halves.into_iter().any(is_in_set)) {
                memory::push(keys, keys::supplement(key))?;
            }
            let seen = &mut seen[(key % KEYS_PER_COLUMN) as usize];
            if std::mem::replace(&mut seen.weighed, row) != row {
                seen.weights = [0; 2];
            }
            overlap::raise(&mut seen.weights, weights, &mut totals);
            Ok(())
        })?;
        Ok(totals[0].min(totals[1]))
    }
}
