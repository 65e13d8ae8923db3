//! The longest common prefix of any two places of two strings, in constant time.
//!
//! In the sorted order of all suffixes, two share as much as the least that any neighbours between them share.

use crate::algo::grid::codes::{self, Coded};
use crate::algo::passages::suffix_array;
use crate::algo::{Budget, Error, Symbol, memory};

/// Neighbours to a group. A question scans at most two groups, and looks up those between them.
const GROUP: usize = 32;

/// Steps for each symbol to sort the suffixes and to compare the neighbours, most of them reads from anywhere.
const BUILD_STEPS: u64 = 100;
const NEIGHBOUR_STEPS: u64 = 12;

/// Bytes for each symbol while it is built.
const BUILD_BYTES: usize = 28;

pub(in crate::algo) struct PrefixIndex {
    /// Where `b` starts among the suffixes.
    b_start: usize,
    ranks: Vec<u32>,
    /// What each suffix shares with the one before it in the order.
    shared: Vec<u32>,
    /// Row `r` has the least of `shared` in each `2^r` groups in a row.
    minima: Vec<Vec<u32>>,
}

impl PrefixIndex {
    /// The steps to build it for strings of `symbols` symbols together. `None` if it would take too much memory.
    pub fn cost(symbols: usize) -> Option<u64> {
        memory::require(symbols.saturating_mul(BUILD_BYTES)).ok().map(|()| BUILD_STEPS * symbols as u64)
    }

    pub fn new<T: Symbol>(a: &[T], b: &[T], budget: &mut Budget) -> Result<Self, Error> {
        debug_assert!(a.len() <= b.len() && Self::cost(a.len() + b.len()).is_some());
        let Coded::<u32> { a: mut text, b, alphabet } = codes::encode(a, b, budget)?;
        text.try_reserve_exact(1 + b.len())?;
        text.push(alphabet as u32);
        text.extend(b);
        let mut order = memory::filled(text.len(), 0, budget)?;
        suffix_array::sort(&mut text, alphabet + 1, &mut order, budget)?;
        let (mut ranks, mut shared) = (memory::filled(text.len(), 0, budget)?, memory::filled(text.len(), 0, budget)?);
        for (rank, &start) in (0..).zip(&order) {
            budget.spend(NEIGHBOUR_STEPS / 2)?;
            ranks[start as usize] = rank;
        }
        // A suffix shares at most one symbol fewer with its neighbour than the one before it did (Kasai's method).
        let mut len = 0usize;
        for (start, rank) in ranks.iter().map(|&rank| rank as usize).enumerate() {
            let neighbour = rank.checked_sub(1).map_or(&[][..], |before| &text[order[before] as usize..]);
            let known = len.saturating_sub(1).min(neighbour.len());
            len = known + text[start + known..].iter().zip(&neighbour[known..]).take_while(|(x, y)| x == y).count();
            shared[rank] = len as u32;
            budget.spend(NEIGHBOUR_STEPS + (len - known) as u64)?;
        }
        let (mut minima, mut row) = (Vec::new(), memory::with_capacity(shared.len().div_ceil(GROUP))?);
        row.extend(shared.chunks(GROUP).map(least));
        while !row.is_empty() {
            budget.spend(row.len() as u64)?;
            let mut next = memory::with_capacity(row.len())?;
            next.extend(row.iter().zip(row.iter().skip(1 << minima.len())).map(|(&x, &y): (&u32, &u32)| x.min(y)));
            memory::push(&mut minima, std::mem::replace(&mut row, next))?;
        }
        Ok(Self { b_start: a.len() + 1, ranks, shared, minima })
    }

    /// The length of the longest common prefix of `a[in_a..]` and `b[in_b..]`, neither of which is empty.
    pub fn common_prefix(&self, in_a: usize, in_b: usize) -> usize {
        let (x, y) = (self.ranks[in_a] as usize, self.ranks[self.b_start + in_b] as usize);
        let (start, end) = (x.min(y) + 1, x.max(y) + 1);
        let (first, last) = (start.div_ceil(GROUP), end / GROUP);
        if first >= last {
            return least(&self.shared[start..end]) as usize;
        }
        let power = (last - first).ilog2();
        let whole = [first, last - (1 << power)].map(|group| self.minima[power as usize][group]);
        let edges = [start..first * GROUP, last * GROUP..end].map(|edge| least(&self.shared[edge]));
        least(&whole).min(least(&edges)) as usize
    }
}

fn least(values: &[u32]) -> u32 {
    values.iter().fold(u32::MAX, |least, &value| least.min(value))
}
