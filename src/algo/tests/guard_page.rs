//! Runs the vector kernels on buffers that touch an unreadable page, which catches what valgrind cannot run.
#![allow(unsafe_code)]

use fastrand::Rng;

use super::{at_every_level, brute, inputs};
use crate::algo::embed::Rules;
use crate::algo::{RowKind, RowMatcher, Symbol, lcs, lcs_blocks, min_segments, segments};

/// One page between two that cannot be read.
struct Fenced {
    mapping: *mut u8,
    page: usize,
}

impl Fenced {
    fn new() -> Self {
        // SAFETY: a fresh private mapping, of which only the middle page is opened.
        unsafe {
            let page = libc::sysconf(libc::_SC_PAGESIZE) as usize;
            let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
            let mapping = libc::mmap(std::ptr::null_mut(), 3 * page, libc::PROT_NONE, flags, -1, 0);
            assert_ne!(mapping, libc::MAP_FAILED);
            assert_eq!(libc::mprotect(mapping.add(page), page, libc::PROT_READ | libc::PROT_WRITE), 0);
            Self { mapping: mapping.cast(), page }
        }
    }

    /// A copy of `symbols` against the last or the first byte of the page.
    fn place<T: Symbol>(&mut self, symbols: &[T], at_end: bool) -> &[T] {
        // SAFETY: the middle page is readable, writable, aligned and borrowed through `self`; any bits are a symbol.
        let room =
            unsafe { std::slice::from_raw_parts_mut(self.mapping.add(self.page).cast(), self.page / size_of::<T>()) };
        let start = if at_end { room.len() - symbols.len() } else { 0 };
        room[start..][..symbols.len()].copy_from_slice(symbols);
        &room[start..][..symbols.len()]
    }
}

impl Drop for Fenced {
    fn drop(&mut self) {
        // SAFETY: this is the mapping that `new` made, and no borrow of it outlives `self`.
        unsafe { libc::munmap(self.mapping.cast(), 3 * self.page) };
    }
}

fn check<T: Symbol>(text: &[T], pat: &[T]) {
    let (fewest, len) = (brute::fewest_by_prefix(text, pat)[text.len()], brute::lcs_by_blocks(text, pat, 2)[2]);
    let (mut first, mut second) = (Fenced::new(), Fenced::new());
    for at_end in [true, false] {
        let (text, pat) = (first.place(text, at_end), second.place(pat, at_end));
        assert_eq!(at_every_level(|budget| min_segments(text, pat, budget)), Ok(fewest));
        assert_eq!(
            at_every_level(|budget| segments(text, pat, 999, budget)).unwrap().map(|blocks| blocks.len()),
            fewest
        );
        let rules = Rules { mismatches: 2, max_gap: 9, symbols_are_sets: false };
        at_every_level(|budget| rules.segments(text, pat, 3, budget)).unwrap();
        assert_eq!(at_every_level(|budget| lcs(text, pat, 2, budget)), Ok(len));
        assert_eq!(
            super::checked_total(&at_every_level(|budget| lcs_blocks(text, pat, 2, budget)).unwrap(), text, pat),
            len
        );
        if let (Some(row), Some(pat)) = (T::as_bytes(text), T::as_bytes(pat)) {
            at_every_level(|budget| RowMatcher::once(budget.level, pat, RowKind::AsciiFolded).verdict(row, 3));
        }
    }
}

#[test]
fn no_kernel_reads_outside_its_input() {
    let mut rng = Rng::with_seed(14);
    for len in (0..=330).chain([1000]) {
        let text = inputs::random(&mut rng, len, 3);
        // A pattern that runs to the text's last symbol draws every search to the edge.
        let mut pat = inputs::edited(&mut rng, &text[len - len.min(len % 90)..], 3, false);
        pat.push(*text.last().unwrap_or(&0));
        check(&text, &pat);
        check(&inputs::widened(&text), &inputs::widened(&pat));
    }
}
