//! Counts how many of some sets each row is in, for the 512 rows of a tile at once.
//!
//! The counts are *bit-sliced*: one tile holds the lowest binary digit of each row's count, the next tile the next
//! digit, and so on. The sets are summed by Harley and Seal's tree of carry-save adders, in about five operations on
//! tiles for each set.

use super::bitmap::{NO_ROWS, Tile};

/// The binary digits of a count. Names and titles need seven or eight.
const DIGITS: usize = 10;

/// The most sets that can be counted.
pub(super) const MOST_SETS: usize = (1 << DIGITS) - 1;

/// The counts of the rows of one tile, lowest digit first.
pub(super) type Counts = [Tile; DIGITS];

pub(super) const ZERO: Counts = [Tile::NONE; DIGITS];

/// The digits that counts of so many sets need. The tree of adders always gives three.
#[inline(always)]
pub(super) fn digits(sets: usize) -> usize {
    (usize::BITS - sets.leading_zeros()).max(3) as usize
}

/// The count of one row of the tile, which is bit `bit` of word `word`.
#[inline(always)]
pub(super) fn of_row(counts: &[Tile], word: usize, bit: usize) -> usize {
    counts.iter().rev().fold(0, |count, digit| 2 * count + (digit.0[word] >> bit & 1) as usize)
}

/// Adds `a` and `b` to `sum`, and returns the carry.
#[inline(always)]
fn full_adder(sum: &mut Tile, a: Tile, b: Tile) -> Tile {
    let either = a ^ b;
    let carry = a & b | *sum & either;
    *sum = *sum ^ either;
    carry
}

/// Sets the lowest `digits` digits of each of `tiles` to the counts of a tile, from the one with the index `first` on.
///
/// Eight sets at a time are read through all those tiles. If they are many, the processor can fetch ahead, which it
/// cannot do in dozens of sets at once.
#[inline(always)]
pub(super) fn add_up(sets: &[&[Tile]], first: usize, digits: usize, tiles: &mut [Counts]) {
    tiles.iter_mut().for_each(|counts| counts[..digits].fill(Tile::NONE));
    let (whole, rest) = sets.as_chunks::<8>();
    let mut padded = [&NO_ROWS[..]; 8];
    padded[..rest.len()].copy_from_slice(rest);
    for eight in whole.iter().chain([&padded]) {
        for (index, [ones, twos, fours, higher @ ..]) in (first..).zip(&mut *tiles) {
            let a = full_adder(ones, eight[0][index], eight[1][index]);
            let b = full_adder(ones, eight[2][index], eight[3][index]);
            let first_four = full_adder(twos, a, b);
            let a = full_adder(ones, eight[4][index], eight[5][index]);
            let b = full_adder(ones, eight[6][index], eight[7][index]);
            let second_four = full_adder(twos, a, b);
            let mut carry = full_adder(fours, first_four, second_four);
            for digit in &mut higher[..digits - 3] {
                carry = full_adder(digit, carry, Tile::NONE);
            }
        }
    }
}

/// The rows whose count is `least` or more.
#[inline(always)]
pub(super) fn at_least(counts: &[Tile], least: usize) -> Tile {
    let mut enough = Tile::ALL;
    for (place, &digit) in counts.iter().enumerate() {
        enough = if least >> place & 1 == 1 { enough & digit } else { enough | digit };
    }
    if least >> counts.len() == 0 { enough } else { Tile::NONE }
}
