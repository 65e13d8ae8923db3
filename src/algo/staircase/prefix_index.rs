//! An index that gives the longest common prefix of a suffix of `a` and a suffix of `b` in constant time.
//!
//! Theorem 5 of the paper relies on such an index. This one is a suffix array of both strings with its LCP array, which
//! holds the length that each suffix shares with the one before it in sorted order. Two suffixes share the minimum of
//! the LCP array between their ranks, and a sparse table finds that minimum.

use crate::algo::grid::codes::{self, Coded};
use crate::algo::passages::suffix_array;
use crate::algo::{Budget, Error, Symbol, memory};

/// The entries of the LCP array that the sparse table treats as one group. A query scans the ends of its range, which
/// are less than a group each, and looks up the whole groups between them.
const GROUP: usize = 32;

/// The forecast of the steps for each symbol to build the whole index. Most go into sorting the suffixes.
const BUILD_STEPS: u64 = 100;

/// Steps to store the rank of a suffix: one write to a scattered address.
const RANK_STEPS: u64 = 6;

/// Steps to start comparing a suffix with the one before it in sorted order, which touches several scattered addresses.
const NEIGHBOUR_STEPS: u64 = 12;

/// The bytes that each symbol needs while the index is built.
const BUILD_BYTES: usize = 28;

pub(in crate::algo) struct PrefixIndex {
    /// Where `b` starts in the indexed text, which is `a`, a separator and `b`.
    b_start: usize,
    /// For each position of that text, the rank of its suffix in sorted order.
    ranks: Vec<u32>,
    /// The LCP array, by rank.
    shared: Vec<u32>,
    /// The sparse table. `minima[r][g]` is the minimum of `shared` over the `2^r` groups from group `g` on.
    minima: Vec<Vec<u32>>,
}

impl PrefixIndex {
    /// The steps to build the index for strings with `symbols` symbols together, or `None` if it would pass the memory
    /// limit.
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
            budget.spend(RANK_STEPS)?;
            ranks[start as usize] = rank;
        }
        // This is Kasai's algorithm. If the suffix at one position shares `len` symbols with its neighbour in sorted
        // order, the suffix at the next position shares at least `len - 1` with its own.
        let mut len = 0usize;
        for (start, rank) in ranks.iter().map(|&rank| rank as usize).enumerate() {
            let neighbour = rank.checked_sub(1).map_or(&[][..], |before| &text[order[before] as usize..]);
            let known = len.saturating_sub(1).min(neighbour.len());
            len = known + text[start + known..].iter().zip(&neighbour[known..]).take_while(|(x, y)| x == y).count();
            shared[rank] = len as u32;
            budget.spend(NEIGHBOUR_STEPS + (len - known) as u64)?;
        }
        let (mut minima, mut row) = (Vec::new(), memory::with_capacity(shared.len().div_ceil(GROUP))?);
        row.extend(shared.chunks(GROUP).map(minimum));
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
            return minimum(&self.shared[start..end]) as usize;
        }
        let power = (last - first).ilog2();
        let whole = [first, last - (1 << power)].map(|group| self.minima[power as usize][group]);
        let edges = [start..first * GROUP, last * GROUP..end].map(|edge| minimum(&self.shared[edge]));
        minimum(&whole).min(minimum(&edges)) as usize
    }
}

fn minimum(values: &[u32]) -> u32 {
    values.iter().fold(u32::MAX, |minimum, &value| minimum.min(value))
}
