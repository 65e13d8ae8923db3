//! The price list. A point is about a bit of evidence: two for a base that had one chance in four of matching.

/// A base is the set of those it stands for.
pub(super) const A: u8 = 1;
pub(super) const C: u8 = 2;
pub(super) const G: u8 = 4;
pub(super) const T: u8 = 8;
pub(super) const N: u8 = A | C | G | T;

/// A score that no placement has, far enough from overflow to take any price.
pub(super) const NONE: i32 = i32::MIN / 2;

pub(super) const MATCH: i32 = 2;
/// Suits reads with one error in 30 to 100 bases.
pub(super) const MISMATCH: i32 = 5;
/// A run of extra or missing bases pays this once, and [`GAP_BASE`] for each.
pub(super) const GAP_OPEN: i32 = 7;
pub(super) const GAP_BASE: i32 = 1;
/// For each end of the transcript that is reached. It lets an end exon of a few bases pay for its intron.
pub(super) const END_BONUS: i32 = 10;
/// Chance reaches about 40 between a long transcript and a whole chromosome.
pub(super) const LEAST_SCORE: i32 = 60;

/// The price of a short intron between perfect signals.
pub(super) const INTRON: i32 = 5;
/// Spliceosomes need about 30 bases, but annotations hold shorter introns.
pub(super) const SHORTEST_INTRON: usize = 10;
/// Of an exon without a gap between two introns. Most long introns have signals around any one or two bases, which
/// would pass off an extra base at a junction as an exon.
pub(super) const SHORTEST_EXON: usize = 3;
/// All but a handful of known introns are shorter.
pub(crate) const LONGEST_INTRON: usize = 1_000_000;
/// Each doubling past this length costs a point, since it doubles the places where an exon could match by chance.
const SHORT_INTRON: usize = 128;
/// The price of an intron's end that is no signal.
const NO_SIGNAL: u8 = 12;

/// The price of an intron before its signals, and the greatest length at that price.
#[inline(always)]
pub(super) fn intron(len: usize) -> (i32, usize) {
    let longest = len.max(SHORT_INTRON).next_power_of_two();
    (INTRON + (longest / SHORT_INTRON).ilog2() as i32, longest)
}

#[inline(always)]
pub(super) const fn gap(len: usize) -> i32 {
    GAP_OPEN + GAP_BASE * len as i32
}

#[inline(always)]
pub(super) const fn complement(base: u8) -> u8 {
    base.reverse_bits() >> 4
}

/// Whether `set` stands for every base that `base` does.
#[inline(always)]
pub(super) const fn covers(set: u8, base: u8) -> bool {
    base & !set == 0
}

/// The bases on each side of a junction that its price may depend on.
pub(super) const CONTEXT: usize = 8;

/// The genome around a junction, which lies in the middle.
pub(super) type Junction = [u8; 2 * CONTEXT];

/// The bases from `CONTEXT` before `column` on, with N beyond the genome's ends.
#[inline(always)]
pub(super) fn around<const LEN: usize>(genome: &[u8], column: usize) -> [u8; LEN] {
    if let Some(whole) = column.checked_sub(CONTEXT).and_then(|from| genome.get(from..)?.first_chunk()) {
        return *whole;
    }
    std::array::from_fn(|i| genome.get((column + i).wrapping_sub(CONTEXT)).copied().unwrap_or(N))
}

/// The price of the end of an intron that is on the left in the genome, for a gene that reads `forward` or not.
#[inline(always)]
pub(super) fn left_end(junction: &Junction, forward: bool) -> u8 {
    if forward { donor(Site { junction, forward }) } else { acceptor(Site { junction, forward }) }
}

#[inline(always)]
pub(super) fn right_end(junction: &Junction, forward: bool) -> u8 {
    if forward { acceptor(Site { junction, forward }) } else { donor(Site { junction, forward }) }
}

/// A junction as its gene reads it. Its prices have no branches, so that a loop over junctions becomes vector code.
#[derive(Clone, Copy)]
struct Site<'a> {
    junction: &'a Junction,
    forward: bool,
}

impl Site<'_> {
    /// 1 unless the base at `offset` is in `set`. The first base after the junction is at 0.
    #[inline(always)]
    fn lacks(self, offset: isize, set: u8) -> u8 {
        let (offset, set) = if self.forward { (offset, set) } else { (-1 - offset, complement(set)) };
        u8::from(!covers(set, self.junction[CONTEXT.wrapping_add_signed(offset)]))
    }

    /// `price` if the two bases from `offset` on are `pair`.
    #[inline(always)]
    fn signal(self, offset: isize, pair: [u8; 2], price: u8) -> u8 {
        if self.lacks(offset, pair[0]) | self.lacks(offset + 1, pair[1]) == 0 { price } else { NO_SIGNAL }
    }
}

/// An intron's start. The consensus of animals, plants and fungi is `G|GTRAG`, and that of minor introns `|ATATCC`.
#[inline(always)]
fn donor(site: Site) -> u8 {
    let context = site.lacks(-1, G) + site.lacks(2, A | G) + site.lacks(3, A) + site.lacks(4, G);
    let minor = if site.lacks(2, A) | site.lacks(3, T) | site.lacks(4, C) | site.lacks(5, C) == 0 { 2 } else { 8 };
    site.signal(0, [G, T], context).min(site.signal(0, [G, C], 5 + context)).min(site.signal(0, [A, T], minor))
}

/// An intron's end. The consensus is `YYNYAG|`. Minor introns end in AC, and those of organelles in AC or AT.
#[inline(always)]
fn acceptor(site: Site) -> u8 {
    let context = site.lacks(-6, C | T) + site.lacks(-5, C | T) + 2 * site.lacks(-3, C | T);
    site.signal(-2, [A, G], context).min(site.signal(-2, [A, C | T], 8))
}
