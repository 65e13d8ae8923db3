//! The scores of a placement. One point is about one bit of evidence, so a match earns two: it has one chance in four.

/// The bases, as sets of one member. `N` stands for any base.
pub(super) const A: u8 = 1;
pub(super) const C: u8 = 2;
pub(super) const G: u8 = 4;
pub(super) const T: u8 = 8;
pub(super) const N: u8 = A | C | G | T;

/// The score of an impossible path. It is far enough from `i32::MIN` that subtracting prices cannot overflow.
pub(super) const NONE: i32 = i32::MIN / 2;

pub(super) const MATCH: i32 = 2;
/// The price of a wrong base. It suits reads with one error in 30 to 100 bases.
pub(super) const MISMATCH: i32 = 5;
/// An indel pays this once, and [`INDEL_BASE`] for each of its bases.
pub(super) const INDEL_OPEN: i32 = 7;
pub(super) const INDEL_BASE: i32 = 1;
/// A placement earns this for each end of the transcript that it reaches. It lets a first or last exon of a few bases
/// pay for its intron.
pub(super) const END_BONUS: i32 = 10;
/// The lowest score that counts as a placement. A long transcript reaches about 40 on a whole chromosome by chance.
pub(super) const MIN_SCORE: i32 = 60;

/// The price of an intron of up to `SHORT_INTRON` bases with perfect signals at both ends.
pub(super) const INTRON: i32 = 5;
/// The fewest bases in an intron. A spliceosome needs about 30, but published annotations have shorter introns.
pub(super) const SHORTEST_INTRON: usize = 10;
/// The fewest bases in an exon that lies between two introns and has no indel. A long intron usually contains any one
/// or two bases with signals around them, so without this an extra base at a junction could pass for an exon.
pub(super) const SHORTEST_EXON: usize = 3;
/// The longest intron by default. All but a handful of known introns are shorter.
pub(crate) const LONGEST_INTRON: usize = 1_000_000;
/// Each doubling of an intron beyond this length costs one point, since it doubles the positions at which the next exon
/// could match by chance.
const SHORT_INTRON: usize = 128;
/// The price of an end of an intron that has no known signal.
const NO_SIGNAL: u8 = 12;

/// The price of an intron of `len` bases without the prices of its ends, and the greatest length that has the same
/// price.
#[inline(always)]
pub(super) fn intron(len: usize) -> (i32, usize) {
    let longest = len.max(SHORT_INTRON).next_power_of_two();
    (INTRON + (longest / SHORT_INTRON).ilog2() as i32, longest)
}

#[inline(always)]
pub(super) const fn indel(len: usize) -> i32 {
    INDEL_OPEN + INDEL_BASE * len as i32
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

/// The bases of the genome around a *junction*, which is a boundary between an exon and an intron. It lies in the
/// middle.
pub(super) type Junction = [u8; 2 * CONTEXT];

/// `LEN` bases of the genome that start `CONTEXT` before `column`, with N for any that lie outside the genome.
#[inline(always)]
pub(super) fn around<const LEN: usize>(genome: &[u8], column: usize) -> [u8; LEN] {
    if let Some(whole) = column.checked_sub(CONTEXT).and_then(|from| genome.get(from..)?.first_chunk()) {
        return *whole;
    }
    std::array::from_fn(|i| genome.get((column + i).wrapping_sub(CONTEXT)).copied().unwrap_or(N))
}

/// The price of a junction as the left end of an intron. `forward` says whether the gene lies along the genome.
#[inline(always)]
pub(super) fn left_end(junction: &Junction, forward: bool) -> u8 {
    if forward { donor(Site { junction, forward }) } else { acceptor(Site { junction, forward }) }
}

#[inline(always)]
pub(super) fn right_end(junction: &Junction, forward: bool) -> u8 {
    if forward { acceptor(Site { junction, forward }) } else { donor(Site { junction, forward }) }
}

/// A junction, read in the direction of its gene. The prices are computed without branches, so that the compiler can
/// vectorise a loop over junctions.
#[derive(Clone, Copy)]
struct Site<'a> {
    junction: &'a Junction,
    forward: bool,
}

impl Site<'_> {
    /// 0 if the base at `offset` is in `set`, and otherwise 1. The first base after the junction is at offset 0.
    #[inline(always)]
    fn lacks(self, offset: isize, set: u8) -> u8 {
        let (offset, set) = if self.forward { (offset, set) } else { (-1 - offset, complement(set)) };
        u8::from(!covers(set, self.junction[CONTEXT.wrapping_add_signed(offset)]))
    }

    /// `price` if the two bases from `offset` on are `pair`, and otherwise `NO_SIGNAL`.
    #[inline(always)]
    fn signal(self, offset: isize, pair: [u8; 2], price: u8) -> u8 {
        if self.lacks(offset, pair[0]) | self.lacks(offset + 1, pair[1]) == 0 { price } else { NO_SIGNAL }
    }
}

/// The price of the start of an intron. The consensus in animals, plants and fungi is `G|GTRAG`, and that of minor
/// introns is `|ATATCC`. The bar is the junction, and R is A or G.
#[inline(always)]
fn donor(site: Site) -> u8 {
    let context = site.lacks(-1, G) + site.lacks(2, A | G) + site.lacks(3, A) + site.lacks(4, G);
    let minor = if site.lacks(2, A) | site.lacks(3, T) | site.lacks(4, C) | site.lacks(5, C) == 0 { 2 } else { 8 };
    site.signal(0, [G, T], context).min(site.signal(0, [G, C], 5 + context)).min(site.signal(0, [A, T], minor))
}

/// The price of the end of an intron. The consensus is `YYNYAG|`, where Y is C or T. Minor introns end in AC, and those
/// of organelles in AC or AT.
#[inline(always)]
fn acceptor(site: Site) -> u8 {
    let context = site.lacks(-6, C | T) + site.lacks(-5, C | T) + 2 * site.lacks(-3, C | T);
    site.signal(-2, [A, G], context).min(site.signal(-2, [A, C | T], 8))
}
