//! The plain LCS of two versions of a text, by lines or words, in the fewest blocks.
//!
//! Most changes between two versions are symbols that only one of them has. Each run of those is first shrunk to one
//! *filler*, a symbol that matches nothing. Counting how often each symbol occurs in both strings then gives an upper
//! bound on the length, which is nearly exact unless much has moved. One pass over the narrow band that holds every
//! solution of nearly that length usually finds the best one. If it finds none, the general methods take over.

use super::problem::{Problem, Solution};
use crate::algo::grid::codes::{self, Coded};
use crate::algo::grid::penalty::Tally;
use crate::algo::grid::region::Region;
use crate::algo::grid::traceback;
use crate::algo::{Block, Budget, Error, Symbol, memory};

/// The steps to count a symbol, and to pair it or shrink it, which takes a look-up, a branch and two stores.
const COUNT_STEPS: u64 = 1;
const SYMBOL_STEPS: u64 = 2;

/// Symbols between two reports to the budget.
const BATCH: usize = 1 << 16;

/// The upper bound counts a symbol that has moved, although no solution keeps it. So the pass looks for solutions that
/// fall short of the bound by up to `MOVED` symbols, which adds little to a band that is computed 128 rows at a time.
/// Texts that differ more have also moved more, so it allows one more for every `LOST_PER_MOVED` symbols of the shorter
/// string that the bound already leaves out.
const MOVED: usize = 64;
const LOST_PER_MOVED: usize = 4;

/// The most steps that the pass may take for each symbol. Reading a line takes about as many, so a pass that finds
/// nothing at most doubles the work so far.
const PASS_STEPS: u64 = 200;

/// The pass counts blocks in 16 bits, so it cannot take longer strings.
const LONGEST_FOR_PASS: usize = u16::MAX as usize - 2;

/// `a` must not be longer than `b`. If the pass finds no solution, the shrunken strings are handed to `otherwise`.
pub(super) fn solve<T: Symbol>(
    a: &[T],
    b: &[T],
    otherwise: fn(Problem<u32>, &mut Budget) -> Result<Solution, Error>,
    budget: &mut Budget,
) -> Result<Solution, Error> {
    debug_assert!(a.len() <= b.len());
    let Coded::<u32> { a, b, alphabet } = codes::encode(a, b, budget)?;
    let (is_shared, most) = count_shared(&a, &b, alphabet, budget)?;
    let ((a, a_places), (b, b_places)) =
        (shrink(&a, &is_shared, alphabet as u32, budget)?, shrink(&b, &is_shared, 0, budget)?);
    let is_swapped = a.len() > b.len();
    let (a, b) = if is_swapped { (b, a) } else { (a, b) };

    let coded = Coded { a, b, alphabet: alphabet + 1 };
    let mut blocks = match in_one_pass(&coded, most, budget)? {
        Some(blocks) => blocks,
        None => {
            let problem = Problem::new((&coded.a, &coded.b), coded.a.len(), 0, true);
            otherwise(Problem { is_short: false, ..problem }, budget)?.blocks
        }
    };
    for block in &mut blocks {
        let found = if is_swapped { block.swapped() } else { *block };
        *block = Block { a: a_places[found.a], b: b_places[found.b], ..found };
    }
    Ok(Solution { len: Tally::of(&blocks).len, blocks })
}

/// The blocks of a best solution, if its length is near the upper bound `most`. The first and the last code of the
/// alphabet are the fillers of the two strings.
fn in_one_pass(coded: &Coded<u32>, most: usize, budget: &mut Budget) -> Result<Option<Vec<Block>>, Error> {
    let Coded { a, b, alphabet } = coded;
    if b.len() > LONGEST_FOR_PASS {
        return Ok(None);
    }
    budget.answered_by = "diff";
    let cutoff = most.saturating_sub(MOVED + (a.len() - most) / LOST_PER_MOVED);
    let region = Region::holding_among(cutoff, [a, b], |code| (1..alphabet - 1).contains(&(code as usize)), budget)?;
    traceback::longest_if_at_least(coded, &region, cutoff, PASS_STEPS * (a.len() + b.len()) as u64, budget)
}

/// Which codes both strings have, and how many symbols they would share if order did not count.
fn count_shared(a: &[u32], b: &[u32], alphabet: usize, budget: &mut Budget) -> Result<(Vec<bool>, usize), Error> {
    let (mut unpaired, mut is_shared) =
        (memory::filled(alphabet, 0usize, budget)?, memory::filled(alphabet, false, budget)?);
    let mut paired = 0;
    for batch in a.chunks(BATCH) {
        budget.spend(COUNT_STEPS * batch.len() as u64)?;
        batch.iter().for_each(|&code| unpaired[code as usize] += 1);
    }
    for batch in b.chunks(BATCH) {
        budget.spend(SYMBOL_STEPS * batch.len() as u64)?;
        for code in batch.iter().map(|&code| code as usize) {
            let pairs = unpaired[code] > 0;
            unpaired[code] -= usize::from(pairs);
            paired += usize::from(pairs);
            is_shared[code] |= pairs;
        }
    }
    Ok((is_shared, paired))
}

/// Turns each run of unshared symbols into one `filler`, which matches nothing and so still parts blocks. Also gives
/// where each symbol stood.
fn shrink(
    codes: &[u32],
    is_shared: &[bool],
    filler: u32,
    budget: &mut Budget,
) -> Result<(Vec<u32>, Vec<usize>), Error> {
    let (mut symbols, mut places) = (memory::with_capacity(codes.len())?, memory::with_capacity(codes.len())?);
    for (batch, start) in codes.chunks(BATCH).zip((0..).step_by(BATCH)) {
        budget.spend(SYMBOL_STEPS * batch.len() as u64)?;
        for (&code, place) in batch.iter().zip(start..) {
            if is_shared[code as usize] || symbols.last() != Some(&filler) {
                symbols.push(if is_shared[code as usize] { code } else { filler });
                places.push(place);
            }
        }
    }
    Ok((symbols, places))
}
