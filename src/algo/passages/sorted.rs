//! Passages from the sorted suffixes of both strings. Time and memory are linear, however repetitive the input.
//!
//! The two strings are joined, and their suffixes are sorted into a suffix array, which is called the *order* here. The
//! suffixes that start with one prefix are neighbours in the order, and make a *group* (an LCP interval). A longer
//! prefix has a group inside that of a shorter one. The longest match from a place in `a` is the prefix of the smallest
//! group that holds both the suffix from that place and a suffix of `b`.

use super::passage::{Passage, push_within_limit};
use super::suffix_array::{self, SCAN_STEPS, SIMPLE_STEPS, batches, fetch, jump_steps, pass};
use crate::algo::{Budget, Error, MEMORY_LIMIT, Symbol, memory};

/// The joined text and its order take 4 bytes a symbol each, and the buckets of the sort up to 8.
const PEAK_BYTES_PER_SYMBOL: usize = 16;

/// Sorting and matching read each symbol at a random place at least so many times, whatever the input.
const FEWEST_JUMPS: u64 = 8;

/// Stands for a place where there is none.
pub(super) const NOWHERE: u32 = u32::MAX;

/// Stands between two strings that have been joined, and matches nothing, not even another separator.
pub(super) const SEPARATOR: u32 = 0;

pub(super) struct SortedSuffixes {
    /// The start of each suffix, from the smallest suffix to the largest. An index into this is a *rank*.
    pub order: Vec<u32>,
    /// For each place, how many symbols its suffix shares with the one before it in the order.
    pub shared_lens: Vec<u32>,
}

impl SortedSuffixes {
    /// Every symbol of `text` is below `alphabet`. The symbols come back as they were.
    pub fn new(text: &mut [u32], alphabet: usize, budget: &mut Budget) -> Result<Self, Error> {
        // Beside the text and its order, the sort keeps two tables with two buckets for each symbol of the alphabet.
        memory::require(alphabet.saturating_mul(4).saturating_add(2 * text.len()).saturating_mul(size_of::<u32>()))?;
        let mut order = memory::filled(text.len(), 0, budget)?;
        suffix_array::sort(text, alphabet, &mut order, budget)?;
        Ok(Self { shared_lens: shared_with_previous(text, &order, budget)?, order })
    }
}

/// Whether strings of so many symbols in all may fit the limits.
pub(super) fn fits(symbols: usize, budget: &Budget) -> bool {
    symbols < MEMORY_LIMIT / PEAK_BYTES_PER_SYMBOL
        && FEWEST_JUMPS * jump_steps(symbols) * symbols as u64 <= budget.remaining()
}

pub(super) fn passages<T: Symbol>(a: &[T], b: &[T], least: usize, budget: &mut Budget) -> Result<Vec<Passage>, Error> {
    let (mut text, alphabet) = joined(a, b, budget)?;
    let SortedSuffixes { order, shared_lens: mut lens } = SortedSuffixes::new(&mut text, alphabet, budget)?;
    let mut places = text;
    match_suffixes(order, a.len(), least, &mut lens, &mut places, budget)?;

    let (mut found, mut covered) = (Vec::new(), 0);
    for at in 0..a.len() {
        budget.spend(SCAN_STEPS)?;
        let passage = Passage { a: at as u32, b: places[at], len: lens[at] };
        if passage.len as usize >= least && passage.a + passage.len > covered {
            covered = passage.a + passage.len;
            push_within_limit(&mut found, passage, 2 * size_of_val(&lens[..]))?;
        }
    }
    Ok(found)
}

/// Joins `a`, the separator and `b`, with 1 added to each of their symbols. Also gives a number above every symbol.
fn joined<T: Symbol>(a: &[T], b: &[T], budget: &mut Budget) -> Result<(Vec<u32>, usize), Error> {
    let mut text = memory::filled(a.len() + 1 + b.len(), SEPARATOR, budget)?;
    let mut largest = 0;
    for (string, start) in [(a, 0), (b, a.len() + 1)] {
        pass(0..string.len(), SCAN_STEPS, budget, |at| {
            let symbol = Into::<u64>::into(string[at]) + 1;
            largest = largest.max(symbol);
            text[start + at] = symbol as u32;
        })?;
    }
    Ok((text, usize::try_from(largest + 1).unwrap_or(usize::MAX)))
}

/// For each place, how many symbols its suffix shares with the one before it in the order.
///
/// From one place to the next that number falls by at most 1, so the comparison can start from there, and all the
/// comparisons add up to twice the length of the text. The method is that of Kasai and others (2001).
fn shared_with_previous(text: &[u32], order: &[u32], budget: &mut Budget) -> Result<Vec<u32>, Error> {
    let steps = jump_steps(text.len());
    // Each entry is the previous suffix until its length replaces it.
    let mut table = memory::filled(text.len(), NOWHERE, budget)?;
    pass(1..order.len(), steps, budget, |rank| table[order[rank] as usize] = order[rank - 1])?;
    let mut len = 0;
    for batch in batches(0..text.len()) {
        budget.spend(steps * batch.len() as u64)?;
        fetch(text, &table[batch.clone()]);
        for at in batch {
            let previous = text.get(table[at] as usize..).unwrap_or_default();
            while previous.get(len).is_some_and(|symbol| *symbol != SEPARATOR && text.get(at + len) == Some(symbol)) {
                budget.spend(SIMPLE_STEPS)?;
                len += 1;
            }
            table[at] = len as u32;
            len = len.saturating_sub(1);
        }
    }
    Ok(table)
}

/// A group whose last suffix has not been reached yet.
#[derive(Clone, Copy)]
struct Group {
    prefix_len: u32,
    first_in_b: u32,
    /// How many of the waiting suffixes came before the group.
    waiting_before: u32,
}

/// Writes the length of the longest match from each place of `a` into `lens`, and its first place in `b` into `places`.
/// A length below `least` is not exact. `lens` comes from [`shared_with_previous`].
fn match_suffixes(
    mut order: Vec<u32>,
    a_len: usize,
    least: usize,
    lens: &mut [u32],
    places: &mut [u32],
    budget: &mut Budget,
) -> Result<(), Error> {
    let (steps, table_bytes) = (jump_steps(order.len()), 3 * size_of_val(&order[..]));
    let mut open: Vec<Group> = Vec::new();
    // A suffix of `a` waits until a group closes that holds it and a suffix of `b`. The waiting suffixes are listed at
    // the start of `order`, which has been read by then, and this is their number.
    let mut waiting = 0;
    for batch in batches(0..order.len()) {
        budget.spend(steps * batch.len() as u64)?;
        fetch(lens, &order[batch.clone()]);
        for rank in batch {
            let suffix = order[rank];
            let mut inner = Group { prefix_len: 0, first_in_b: NOWHERE, waiting_before: waiting };
            match suffix.checked_sub(a_len as u32 + 1) {
                Some(in_b) => inner.first_in_b = in_b,
                None => {
                    (order[waiting as usize], lens[suffix as usize]) = (suffix, 0);
                    waiting += 1;
                }
            }
            let shared = order.get(rank + 1).map_or(0, |&next| lens[next as usize]);
            let shared = if shared as usize >= least { shared } else { 0 };
            while let Some(group) = open.pop_if(|group| group.prefix_len > shared) {
                budget.spend(SCAN_STEPS)?;
                inner = Group { first_in_b: group.first_in_b.min(inner.first_in_b), ..group };
                if inner.first_in_b != NOWHERE {
                    pass(inner.waiting_before as usize..waiting as usize, steps, budget, |slot| {
                        let at = order[slot] as usize;
                        (lens[at], places[at]) = (inner.prefix_len, inner.first_in_b);
                    })?;
                    waiting = inner.waiting_before;
                }
            }
            match open.last_mut() {
                Some(group) if group.prefix_len == shared => group.first_in_b = group.first_in_b.min(inner.first_in_b),
                _ if shared == 0 => waiting = 0,
                _ => push_within_limit(&mut open, Group { prefix_len: shared, ..inner }, table_bytes)?,
            }
        }
    }
    Ok(())
}
