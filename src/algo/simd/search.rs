//! Comparing and searching slices a vector at a time, without reading outside them.
//!
//! A search looks for a *needle* in a slice called `hay`. A filter first compares a few symbols of the needle, the
//! *probes*, at a whole vector of starting places at once. A place where all the probes agree is a *candidate*, which
//! is then confirmed by comparing the needle in full.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::lane::Lane;
use crate::algo::{Budget, Error};

/// Symbols of a needle that the filter compares. Six let one place in 4,096 through on DNA.
const PROBES: usize = 6;

/// Vectors read between two reports to the budget.
const BATCH: usize = 1 << 14;

/// Steps to compare two vectors: two loads, and a branch that is well predicted.
const COMPARE_STEPS: u64 = 2;

/// Steps to confirm one candidate, most of them a mispredicted branch.
const CANDIDATE_STEPS: u64 = 10;

/// Steps to broadcast the probes and to confirm the candidate that they find.
const FILTER_SETUP_STEPS: u64 = 22;

/// Vectors of text, 16 MB, beyond which it comes from memory and not from a cache, at about half the speed.
const CACHED_VECTORS: usize = 1 << 18;

/// Steps to ask a suffix array for the length of a common prefix.
const INDEX_STEPS: u64 = 30;

/// Vectors that are compared directly before the suffix array is asked. They cost about a quarter of `INDEX_STEPS`.
const COMPARED_VECTORS: usize = 4;

/// Up to this many places are tried one by one, since setting up the filter would cost more.
const FEW_PLACES: usize = 3;

#[inline(always)]
fn load<S: Simd, T: Lane>(simd: S, symbols: &[T], at: usize) -> T::Vector<S> {
    T::Vector::from_slice(simd, &symbols[at..at + T::LANES])
}

/// The length of the longest common prefix.
#[inline(always)]
pub(in crate::algo) fn common_prefix<S: Simd, T: Lane>(
    simd: S,
    a: &[T],
    b: &[T],
    budget: &mut Budget,
) -> Result<usize, Error> {
    let len = a.len().min(b.len());
    let mut at = 0;
    while at + T::LANES <= len {
        let equal = load(simd, a, at).simd_eq(load(simd, b, at)).to_bitmask().trailing_ones() as usize;
        if equal < T::LANES {
            return Ok(at + equal);
        }
        at += T::LANES;
        budget.spend(COMPARE_STEPS)?;
    }
    Ok(at + a[at..len].iter().zip(&b[at..len]).take_while(|(x, y)| x == y).count())
}

/// The length of the longest common suffix. Its callers have just done far more work on the same symbols, so vectors
/// would gain nothing here.
pub(in crate::algo) fn common_suffix<T: Lane>(a: &[T], b: &[T]) -> usize {
    a.iter().rev().zip(b.iter().rev()).take_while(|(x, y)| x == y).count()
}

/// The first of `starts` from which `hay` has the needle's symbol at each of `offsets`.
///
/// Every start must leave room for the whole needle.
#[inline(always)]
fn filter<S: Simd, T: Lane, const N: usize>(
    simd: S,
    hay: &[T],
    starts: Range<usize>,
    needle: &[T],
    offsets: [usize; N],
    budget: &mut Budget,
) -> Result<Option<usize>, Error> {
    let Some(last_load) = (hay.len() + 1).checked_sub(needle.len() + T::LANES) else {
        return Ok(starts.into_iter().find(|&at| offsets.iter().all(|&offset| hay[at + offset] == needle[offset])));
    };
    let mut wanted = [T::Vector::splat(simd, needle[0]); N];
    let mut shifted = [hay; N];
    for probe in 0..N {
        wanted[probe] = T::Vector::splat(simd, needle[offsets[probe]]);
        // Equal lengths let one bounds check serve all the probes.
        shifted[probe] = &hay[offsets[probe]..][..last_load + T::LANES];
    }
    let mut at = starts.start;
    while at < starts.end {
        let (from, stop) = (at, starts.end.min(at + BATCH * T::LANES));
        let mut hits = 0;
        while at < stop.min(last_load + 1) {
            hits = probe(simd, &shifted, &wanted, at);
            if hits != 0 {
                break;
            }
            at += T::LANES;
        }
        if hits == 0 && at < stop {
            // The last vector steps back to stay inside `hay`, and drops the places it has seen.
            hits = probe(simd, &shifted, &wanted, last_load) >> (at - last_load);
            at = if hits == 0 { starts.end } else { at };
        }
        // Each vector of places takes a load for each of the `N` probes, and two more operations to test the result.
        let loads_per_step = if hay.len() / T::LANES < CACHED_VECTORS { 2 } else { 1 };
        budget.spend(((at - from) / T::LANES * (N + 2) / loads_per_step) as u64)?;
        if hits != 0 {
            return Ok(Some(at + hits.trailing_zeros() as usize).filter(|&found| found < starts.end));
        }
    }
    Ok(None)
}

/// A bit for each place of the vector at `at` where all the probes agree.
#[inline(always)]
fn probe<S: Simd, T: Lane, const N: usize>(simd: S, shifted: &[&[T]; N], wanted: &[T::Vector<S>; N], at: usize) -> u64 {
    let mut differences = load(simd, shifted[0], at) ^ wanted[0];
    for probe in 1..N {
        differences |= load(simd, shifted[probe], at) ^ wanted[probe];
    }
    differences.simd_eq(T::default()).to_bitmask()
}

/// The first place of `symbol` in `hay`, from `from` on.
#[inline(always)]
pub(in crate::algo) fn find_symbol<S: Simd, T: Lane>(
    simd: S,
    hay: &[T],
    from: usize,
    symbol: T,
    budget: &mut Budget,
) -> Result<Option<usize>, Error> {
    filter(simd, hay, from..hay.len(), &[symbol], [0], budget)
}

/// The first of `starts` at which `hay` has at least `least` symbols of the start of `source`, and how many it has.
#[inline(always)]
pub(in crate::algo) fn find<S: Simd, T: Lane>(
    simd: S,
    hay: &[T],
    starts: Range<usize>,
    source: &[T],
    least: usize,
    budget: &mut Budget,
) -> Result<Option<(usize, usize)>, Error> {
    find_indexed(simd, hay, starts, (source, least), None, budget)
}

/// The common prefix of `source` and `hay[at..]`. If there is an index, it is asked about the long ones.
#[inline(always)]
fn confirm<S: Simd, T: Lane>(
    simd: S,
    source: &[T],
    (hay, at): (&[T], usize),
    index: Option<&dyn Fn(usize) -> usize>,
    budget: &mut Budget,
) -> Result<usize, Error> {
    let compared = if index.is_some() { source.len().min(COMPARED_VECTORS * T::LANES) } else { source.len() };
    let len = common_prefix(simd, &source[..compared], &hay[at..], budget)?;
    match index {
        Some(index) if len == compared => budget.spend(INDEX_STEPS).map(|()| index(at)),
        _ => Ok(len),
    }
}

/// [`find`], in constant time for each place if `index` gives the common prefix of `source` and a place of `hay`.
#[inline(always)]
pub(in crate::algo) fn find_indexed<S: Simd, T: Lane>(
    simd: S,
    hay: &[T],
    starts: Range<usize>,
    (source, least): (&[T], usize),
    index: Option<&dyn Fn(usize) -> usize>,
    budget: &mut Budget,
) -> Result<Option<(usize, usize)>, Error> {
    let (needle, last) = (&source[..least], least - 1);
    let (mut at, end) = (starts.start, starts.end.min((hay.len() + 1).saturating_sub(least)));
    if end <= at + FEW_PLACES {
        for at in at..end {
            if hay[at + last] == needle[last] {
                budget.spend(CANDIDATE_STEPS)?;
                let len = confirm(simd, source, (hay, at), index, budget)?;
                if len >= least {
                    return Ok(Some((at, len)));
                }
            }
        }
        return Ok(None);
    }
    let mut offsets: [usize; PROBES] = [last, 0, last / 5, last * 2 / 5, last * 3 / 5, last * 4 / 5];
    let mut replaced = 0;
    loop {
        budget.spend(FILTER_SETUP_STEPS)?;
        let Some(found) = filter(simd, hay, at..end, needle, offsets, budget)? else { return Ok(None) };
        let len = confirm(simd, source, (hay, found), index, budget)?;
        if len >= least {
            return Ok(Some((found, len)));
        }
        // Probe where this candidate failed: in repetitive text, that is where the next ones will fail too.
        replaced = replaced % (PROBES - 1) + 1;
        offsets[replaced] = len;
        at = found + 1;
    }
}
