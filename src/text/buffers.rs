//! Growing and sorting vectors so that a failed allocation is an error, and so that the work can be interrupted.

use crate::algo::memory::{FAR_READ_STEPS, push, spend_on_fresh};
use crate::algo::{Budget, Error};

/// The most bytes handled in bulk between two reports to the budget.
pub(super) const CHUNK: usize = 1 << 16;

/// The steps for one turn of a simple loop over bytes or codes: a load, a comparison or a look-up, and perhaps a store.
pub(super) const ITEM_STEPS: u64 = 1;

/// The steps to search or copy `bytes` bytes in bulk, which goes at about four bytes a nanosecond.
#[inline]
pub(super) fn bulk_steps(bytes: usize) -> u64 {
    bytes as u64 / 4
}

/// The steps to check that `bytes` bytes are ASCII. Nothing is written, so that is four times as fast as a copy.
#[inline]
pub(super) fn ascii_check_steps(bytes: usize) -> u64 {
    bytes as u64 / 16
}

#[inline]
pub(super) fn push_char(out: &mut Vec<u8>, ch: char) -> Result<(), Error> {
    if ch.is_ascii() {
        return push(out, ch as u8);
    }
    out.try_reserve(4)?;
    out.extend_from_slice(ch.encode_utf8(&mut [0; 4]).as_bytes());
    Ok(())
}

#[inline]
pub(crate) fn append<T: Copy>(out: &mut Vec<T>, items: &[T], budget: &mut Budget) -> Result<(), Error> {
    out.try_reserve(items.len())?;
    for chunk in items.chunks(CHUNK / size_of::<T>()) {
        spend_on_fresh::<T>(bulk_steps(size_of_val(chunk)), chunk.len(), budget)?;
        out.extend_from_slice(chunk);
    }
    Ok(())
}

/// Appends one of many pieces that a sort has reordered. However short it is, it costs a read outside the caches.
#[inline]
pub(super) fn append_sorted(out: &mut Vec<u8>, piece: &[u8], budget: &mut Budget) -> Result<(), Error> {
    budget.spend(FAR_READ_STEPS)?;
    append(out, piece, budget)
}

/// Appends a run of ASCII, in lower case if `fold`.
#[inline]
pub(super) fn append_ascii(out: &mut Vec<u8>, run: &[u8], fold: bool) -> Result<(), Error> {
    out.try_reserve(run.len())?;
    let start = out.len();
    out.extend_from_slice(run);
    if fold {
        fold_ascii(&mut out[start..]);
    }
    Ok(())
}

/// Lowers the case of ASCII eight bytes at a time. The last eight may overlap those before them. The standard method is
/// slower here, since it goes byte by byte on a string as short as a name.
#[inline]
fn fold_ascii(ascii: &mut [u8]) {
    const ONES: u64 = u64::MAX / 255;
    let fold = |word: &mut [u8; 8]| {
        let bytes = u64::from_ne_bytes(*word);
        let at_least = |low: u8| bytes + ONES * u64::from(0x80 - low);
        let is_upper = at_least(b'A') & !at_least(b'Z' + 1) & (ONES * 0x80);
        *word = (bytes | is_upper >> 2).to_ne_bytes();
    };
    match ascii.last_chunk_mut() {
        Some(last) => fold(last),
        None => return ascii.make_ascii_lowercase(),
    }
    ascii.as_chunks_mut().0.iter_mut().for_each(fold);
}

/// A stable merge sort. The standard ones cannot be interrupted, and the stable one aborts when memory runs out.
pub(super) fn sort<T: Copy>(
    items: &mut [T],
    spare: &mut Vec<T>,
    budget: &mut Budget,
    is_less: &impl Fn(&T, &T) -> bool,
) -> Result<(), Error> {
    // A comparison is a call and a branch that cannot be predicted.
    const COMPARISON_STEPS: u64 = 10;
    if items.len() < 2 {
        return Ok(());
    }
    let middle = items.len() / 2;
    sort(&mut items[..middle], spare, budget, is_less)?;
    sort(&mut items[middle..], spare, budget, is_less)?;
    budget.spend(COMPARISON_STEPS)?;
    if !is_less(&items[middle], &items[middle - 1]) {
        return Ok(());
    }
    spare.clear();
    append(spare, &items[..middle], budget)?;
    let (mut left, mut right) = (0, middle);
    while left < middle {
        budget.spend(COMPARISON_STEPS)?;
        let out = left + right - middle;
        if right < items.len() && is_less(&items[right], &spare[left]) {
            items[out] = items[right];
            right += 1;
        } else {
            items[out] = spare[left];
            left += 1;
        }
    }
    Ok(())
}
