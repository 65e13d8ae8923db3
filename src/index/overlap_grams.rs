//! What is stored of a row for `overlaps`: the sets of the grams that `seg_overlap` cuts it into, and their weight.
//!
//! Most of those grams are runs of the row's own characters, so the row is in their sets already. The others have a
//! space that the row lacks, or reach across punctuation. For each of them the row is put in a *supplement*: a second
//! set, which a query joins to the set of the run. That keeps the file small, and keeps all that depends on the rules
//! of `seg_overlap` under keys that no other kind of query reads.

use std::ops::Range;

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

/// What a row has under one key.
#[derive(Clone, Copy, Default)]
struct Seen {
    /// Twice the number of the row, plus 1 if it is in the set of the key. An entry of an earlier row means nothing.
    stamp: u16,
    /// The highest weights so far of the row's grams with this key.
    weights: Weights,
}

#[derive(Default)]
pub(super) struct OverlapGrams {
    seen: Vec<Seen>,
    /// Twice the number of the row in hand, from 1. When the numbers run out, `seen` is wiped and they start again.
    stamp: u16,
}

impl OverlapGrams {
    /// Adds the supplements of `name` to `keys`. Those in the range `runs` must include each run that may be a gram.
    ///
    /// Returns a weight that both readings of the name have at least. Grams that share a key count once in it.
    pub fn add(
        &mut self,
        name: &[impl Character],
        runs: Range<usize>,
        keys: &mut Vec<Key>,
        budget: &mut Budget,
    ) -> Result<u64> {
        if self.seen.is_empty() {
            self.seen = memory::filled(FORMAT_1_KEYS as usize, Seen::default(), budget)?;
        } else if self.stamp == u16::MAX - 1 {
            self.seen.fill(Seen::default());
            self.stamp = 0;
        }
        self.stamp += 2;
        let (seen, stamp, mut totals) = (&mut self.seen[..], self.stamp, [0; 2]);
        keys[runs].iter().for_each(|&key| seen[key as usize] = Seen { stamp: stamp + 1, weights: [0; 2] });
        overlap::each_gram(
            name,
            budget,
            #[inline(always)]
            |gram, weights, _: &mut Budget| {
                let key = run_key(gram);
                let is_in_set = |key: Key| seen[key as usize].stamp > stamp;
                let is_stored = match gram {
                    Gram::Two(_) => keys::halves(key).into_iter().flatten().any(is_in_set),
                    _ => is_in_set(key),
                };
                if !is_stored {
                    memory::push(keys, keys::supplement(key))?;
                }
                let seen = &mut seen[(key % KEYS_PER_COLUMN) as usize];
                let is_current = u8::from(seen.stamp >= stamp);
                *seen = Seen { stamp: stamp.max(seen.stamp), weights: seen.weights.map(|weight| is_current * weight) };
                overlap::raise(&mut seen.weights, weights, &mut totals);
                Ok(())
            },
        )?;
        Ok(totals[0].min(totals[1]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn stored(grams: &mut OverlapGrams, name: &str) -> (u64, Vec<Key>) {
        let codes: Vec<_> = name.bytes().map(code).collect();
        let mut keys: Vec<_> = codes.windows(3).map(keys::of_run).collect();
        let runs = keys.len();
        let weight = grams.add(name.as_bytes(), 0..runs, &mut keys, &mut Budget::unlimited()).unwrap();
        (weight, keys.split_off(runs))
    }

    /// These were worked out from `docs/index-format.md`. If they change, so must [`OVERLAP_FORMAT`].
    #[test]
    fn a_row_gives_what_the_format_says_however_many_came_before_it() {
        let grams = &mut OverlapGrams::default();
        for _ in 0..=u16::MAX / 2 {
            assert_eq!(stored(grams, ""), (0, vec![]));
            if [2, 60_000, u16::MAX - 1].contains(&grams.stamp) {
                let supplements = [126_453, 124_774, 126_455, 124_897, 126_480, 125_947, 126_455, 124_884, 126_287];
                assert_eq!(stored(grams, "ab c-1"), (9, supplements.into()));
            }
        }
    }
}
