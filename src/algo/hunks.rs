//! The hunks of a shortest diff, and their natural places.
//!
//! A *hunk* is what lies between two blocks of a longest common subsequence: the symbols removed from `a` there, and
//! those added from `b`. A hunk that only removes or only adds lines can *slide* down by one line whenever its first
//! line equals the line after it, and the diff stays as short. [`slide`] picks the place that a person would pick.
//!
//! The rule is Michael Haggerty's indent heuristic, which git has used since 2.14. It looks at the two *cuts* that a
//! place makes in the text, one above the hunk and one below it. Its weights were fitted to places that people chose,
//! and are published at <https://github.com/mhagger/diff-slider-tools>.

use std::cmp::Ordering;
use std::ops::Range;

use super::{Budget, Error, Symbol, lcs_blocks, memory};

/// The symbols that a hunk removes from `a`, and those that it adds from `b`. At most one of the two is empty.
pub(crate) type Hunk = [Range<usize>; 2];

/// The column at which the text of a line starts, or `None` if the line is blank.
pub(crate) type Indent = Option<u8>;

/// The steps to make or look at one hunk, and to compare two lines by their codes.
const HUNK_STEPS: u64 = 4;
const COMPARISON_STEPS: u64 = 1;

/// A hunk is tried at no more than so many places above its lowest, which keeps the work on one hunk constant.
const MOST_PLACES_TRIED: usize = 100;

/// So many blank lines in a row part the text as well as any larger number does.
const MOST_BLANK_LINES: i32 = 20;

/// Blank lines part one thing from the next, so each one beside a cut lowers its price. Those above the cut count for
/// more, which makes a hunk start with text and end with its blank lines.
const BLANK_LINE_ABOVE: i32 = -30;
const BLANK_LINE_BELOW: i32 = -24;

/// The prices of a cut above a line that is indented more than the one before it. Without blank lines, that is the
/// start of a body, which is a fair place. With them, the blank lines seem to part less than they do elsewhere.
const BODY_STARTS: i32 = -4;
const BODY_STARTS_AFTER_BLANKS: i32 = 10;

/// The prices of a cut above a line that is indented less than the one before it. Such a line mostly closes the body
/// above it, as `}` does, or leads to the next body, as `else` does, and the cut would tear it from its own.
const BODY_ENDS: i32 = 23;
const BODY_ENDS_AND_ANOTHER_STARTS: i32 = 24;
const BODY_ENDS_BEFORE_BLANKS: i32 = 17;

/// The price of a place whose cuts lie deeper in the indents than those of another, by whatever amount.
const DEEPER: i32 = 60;

/// The hunks, in order, between the blocks of a longest common subsequence of at most `f` blocks.
pub(crate) fn shortest<T: Symbol>(a: &[T], b: &[T], f: usize, budget: &mut Budget) -> Result<Vec<Hunk>, Error> {
    let blocks = lcs_blocks(a, b, f, budget)?;
    let (mut hunks, mut ends) = (memory::with_capacity(blocks.len() + 1)?, [0, 0]);
    for (in_a, in_b, len) in blocks.iter().map(|block| (block.a, block.b, block.len)).chain([(a.len(), b.len(), 0)]) {
        budget.spend(HUNK_STEPS)?;
        if ends != [in_a, in_b] {
            hunks.push([ends[0]..in_a, ends[1]..in_b]);
        }
        ends = [in_a + len, in_b + len];
    }
    Ok(hunks)
}

/// Moves each hunk that can slide to its natural place. `indent` is given an input, 0 or 1, and one of its lines.
///
/// No hunk is joined to another, and none leaves or reaches the start or the end of the texts. So the numbers of hunks
/// and of blocks stay as they are, and so does the size of each hunk.
pub(crate) fn slide<T: Symbol>(
    hunks: &mut [Hunk],
    texts: [&[T]; 2],
    mut indent: impl FnMut(usize, usize, &mut Budget) -> Result<Indent, Error>,
    budget: &mut Budget,
) -> Result<(), Error> {
    for index in 0..hunks.len() {
        budget.spend(HUNK_STEPS)?;
        let Some(unchanged) = hunks[index].iter().position(Range::is_empty) else { continue };
        let input = 1 - unchanged;
        let (lines, Range { start, end }) = (texts[input], hunks[index][input].clone());
        let end_of_previous = index.checked_sub(1).map_or(0, |previous| hunks[previous][input].end);
        let start_of_next = hunks.get(index + 1).map_or(lines.len(), |next| next[input].start);
        if start == end_of_previous || end == start_of_next {
            continue;
        }
        let (mut highest, mut lowest, len) = (start, start, end - start);
        while lowest + len + 1 < start_of_next && lines[lowest] == lines[lowest + len] {
            budget.spend(COMPARISON_STEPS)?;
            lowest += 1;
        }
        // The lines that a hunk slides over repeat with its length, and so do the prices of its places.
        let highest_tried = lowest.saturating_sub(MOST_PLACES_TRIED.min(len + 1)).max(end_of_previous + 1);
        while highest > highest_tried && lines[highest - 1] == lines[highest + len - 1] {
            budget.spend(COMPARISON_STEPS)?;
            highest -= 1;
        }
        if highest == lowest {
            continue;
        }
        let mut cut_above = |line| Cuts::above(line, lines.len(), |line| indent(input, line, budget));
        let mut best: Option<(usize, Cuts)> = None;
        for place in highest.max(highest_tried)..=lowest {
            let cuts = cut_above(place)?.and(cut_above(place + len)?);
            if best.is_none_or(|(_, best)| cuts.is_as_good_as(best)) {
                best = Some((place, cuts));
            }
        }
        let place = best.map_or(start, |(place, _)| place);
        hunks[index].iter_mut().for_each(|run| *run = run.start + place - start..run.end + place - start);
    }
    Ok(())
}

/// How natural some cuts are, added up. Less is better in both fields.
#[derive(Clone, Copy)]
struct Cuts {
    /// The indent of the first line below the cut that is not blank, or -1 if there is none.
    depth: i32,
    price: i32,
}

impl Cuts {
    /// The one cut above `line`, in a text of `len` lines.
    fn above(line: usize, len: usize, mut indent: impl FnMut(usize) -> Result<Indent, Error>) -> Result<Self, Error> {
        let (blanks_above, above) = pass_blanks((0..line).rev(), &mut indent)?;
        let (blanks_below, below) = pass_blanks(line..len, &mut indent)?;
        let has_blanks = blanks_above + blanks_below > 0;
        let for_indents = match above.zip(below).map_or(Ordering::Equal, |(above, below)| below.cmp(&above)) {
            Ordering::Equal => 0,
            Ordering::Greater if has_blanks => BODY_STARTS_AFTER_BLANKS,
            Ordering::Greater => BODY_STARTS,
            Ordering::Less if has_blanks => BODY_ENDS_BEFORE_BLANKS,
            Ordering::Less if pass_blanks(line + 1..len, &mut indent)?.1 > below => BODY_ENDS_AND_ANOTHER_STARTS,
            Ordering::Less => BODY_ENDS,
        };
        let price = BLANK_LINE_ABOVE * blanks_above + BLANK_LINE_BELOW * blanks_below + for_indents;
        Ok(Self { depth: below.map_or(-1, i32::from), price })
    }

    fn and(self, other: Self) -> Self {
        Self { depth: self.depth + other.depth, price: self.price + other.price }
    }

    fn is_as_good_as(self, other: Self) -> bool {
        self.price + DEEPER * (self.depth - other.depth).signum() <= other.price
    }
}

/// Counts the blank lines with which `lines` start, and gives the indent of the line after those, if there is one.
fn pass_blanks(
    lines: impl Iterator<Item = usize>,
    indent: &mut impl FnMut(usize) -> Result<Indent, Error>,
) -> Result<(i32, Indent), Error> {
    let mut blanks = 0;
    for line in lines {
        if let Some(column) = indent(line)? {
            return Ok((blanks, Some(column)));
        }
        blanks += 1;
        if blanks == MOST_BLANK_LINES {
            return Ok((blanks, Some(0)));
        }
    }
    Ok((blanks, None))
}
