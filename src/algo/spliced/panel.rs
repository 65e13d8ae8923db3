//! The vector kernel of the relaxed table, which computes one row of one panel.
//!
//! No cell is ever below the same cell of the exact table. docs/algorithms/exons.md lists the simplifications.
//!
//! The layout is Farrar's: lane `l` of vector `v` is column `DEPTH * l + v`, so the column before it is the same lane
//! of the vector before. A cell is one byte, which holds the score minus an `offset` that follows the highest score in
//! the row. A score too low to be stored that way is raised, which keeps it an upper bound.

use fearless_simd::{prelude::*, u8x16, u8x64};

use super::prices::{self, CONTEXT, INDEL_BASE, INDEL_OPEN, INTRON, MATCH, NONE, SHORTEST_INTRON, indel};
use super::transcript::Base;

/// The vectors in a row. More of them share the work that is done once for each row, but need more registers.
const DEPTH: usize = 8;
const LANES: usize = 64;

/// The columns of a panel.
pub(super) const PANEL: usize = DEPTH * LANES;

/// The price of an end of an intron is capped at that of one missing base. The kernel then need not handle a missing
/// base next to an intron, which cannot be cheaper than moving the end of the intron.
const DEAREST_END: i32 = indel(1);
/// Missing bases are followed into the next two lanes only. A run that goes further has at least this many bases, and
/// is covered by treating it as an intron, which costs no more.
const LONG_INDEL: usize = 2 * DEPTH + 1;
const _: () = assert!(INTRON + 2 * DEAREST_END <= indel(LONG_INDEL) && DEPTH <= SHORTEST_INTRON);

/// The lowest byte that a cell holds, so that subtracting any price from it cannot wrap around.
const LOWEST: i32 = 32;
/// The byte of the row's highest score is kept in this range. It is far above `LOWEST`, since raising a cell loosens
/// the bound. It is below 255 by as much as the search for missing bases adds to a cell.
const TOPS: std::ops::RangeInclusive<i32> = 200..=255 - indel(DEPTH);
const USUAL_TOP: i32 = 215;

/// The score of a pair of bases as a wrapping byte. It is indexed by whether the transcript's base earns a reward, then
/// by that base, and then by the genome's base.
static SCORES: [[[u8; 16]; 16]; 2] = {
    let (mut scores, mut i) = ([[[0; 16]; 16]; 2], 0);
    while i < 2 * 16 * 16 {
        let (earns, set, genome) = (i / 256, i / 16 % 16, i % 16);
        scores[earns][set][genome] =
            Base { set: set as u8, reward: earns as u8 * MATCH as u8 }.score(genome as u8) as u8;
        i += 1;
    }
    scores
};

type Cells<S> = [u8x64<S>; DEPTH];

/// The genome of one panel, in the direction of the sweep.
pub(super) struct Columns<S: Simd> {
    /// The base that leads into each column.
    bases: Cells<S>,
    /// The prices of opening an intron and of closing one at each column, on whichever strand is cheaper.
    opening: Cells<S>,
    closing: Cells<S>,
}

impl<S: Simd> Columns<S> {
    #[inline(always)]
    pub fn new(simd: S, genome: &[u8], panel: usize, backward: bool) -> Self {
        let window: [u8; PANEL + 2 * CONTEXT] = prices::around(genome, panel * PANEL);
        let (mut left, mut right) = ([0; PANEL], [0; PANEL]);
        for column in 0..PANEL {
            let junction = window[column..].first_chunk().expect("the window holds every context");
            left[column] =
                prices::left_end(junction, true).min(prices::left_end(junction, false)).min(DEAREST_END as u8);
            right[column] =
                prices::right_end(junction, true).min(prices::right_end(junction, false)).min(DEAREST_END as u8);
        }
        let (left, right) = (striped(simd, &left), striped(simd, &right));
        if backward {
            let bases = mirrored(striped(simd, &window[CONTEXT..]));
            Self { bases, opening: mirrored(right), closing: mirrored(left) }
        } else {
            Self { bases: striped(simd, &window[CONTEXT - 1..]), opening: left, closing: right }
        }
    }
}

#[inline(always)]
fn striped<S: Simd>(simd: S, bytes: &[u8]) -> Cells<S> {
    let mut cells = [u8x64::splat(simd, 0); DEPTH];
    for (v, vector) in cells.iter_mut().enumerate() {
        *vector = u8x64::from_slice(simd, &bytes[v * LANES..][..LANES]);
    }
    for _ in 0..DEPTH.ilog2() {
        let before = cells;
        for v in 0..DEPTH / 2 {
            (cells[v], cells[v + DEPTH / 2]) = before[2 * v].deinterleave(before[2 * v + 1]);
        }
    }
    cells
}

#[inline(always)]
fn mirrored<S: Simd>(mut cells: Cells<S>) -> Cells<S> {
    cells.reverse();
    for vector in &mut cells {
        *vector = vector.reverse();
    }
    cells
}

#[inline(always)]
fn most_in_earlier_lanes<S: Simd>(lanes: u8x64<S>) -> u8x64<S> {
    const FILL: u8 = (INTRON + DEAREST_END) as u8;
    let most = lanes.shift_elements_right::<1>(FILL);
    let most = most.max(most.shift_elements_right::<1>(FILL));
    let most = most.max(most.shift_elements_right::<2>(FILL));
    let most = most.max(most.shift_elements_right::<4>(FILL));
    let most = most.max(most.shift_elements_right::<8>(FILL));
    let most = most.max(most.shift_elements_right::<16>(FILL));
    most.max(most.shift_elements_right::<32>(FILL))
}

/// The scores that enter a row from outside its panel.
pub(super) struct Inflow {
    /// The score of a placement that starts in this row.
    pub start: i32,
    /// The row's last cell in the panel before.
    pub edge: i32,
    /// The best intron that was opened in an earlier panel, before the price of its end is paid.
    pub intron: i32,
}

/// The scores that leave a row.
pub(super) struct Outflow {
    /// An upper bound on every cell of the row.
    pub top: i32,
    /// The row's last cell.
    pub edge: i32,
    /// The best score at which an intron can be opened in this row, after the price of its start.
    pub intron: i32,
}

/// The latest row of a panel.
pub(super) struct LatestRow<S: Simd> {
    cells: Cells<S>,
    /// The best scores of the paths that end in an extra base of the transcript.
    extra: Cells<S>,
    /// The score that a byte of 0 stands for.
    offset: i32,
    top: i32,
    /// The cell just before the row's first, in the panel before.
    corner: i32,
}

impl<S: Simd> LatestRow<S> {
    /// A row that no placement passes through.
    #[inline(always)]
    pub fn empty(simd: S) -> Self {
        let lowest = [u8x64::splat(simd, LOWEST as u8); DEPTH];
        Self { cells: lowest, extra: lowest, offset: NONE, top: NONE, corner: NONE }
    }

    #[inline(always)]
    pub fn advance(&mut self, simd: S, columns: &Columns<S>, base: Base, inflow: Inflow) -> Outflow {
        let highest = (self.top + MATCH).max(inflow.start).max(inflow.edge).max(inflow.intron);
        if !TOPS.contains(&(highest - self.offset)) {
            self.move_offset(highest - USUAL_TOP);
        }
        let zero = self.offset;
        let byte = |score: i32| (score - zero).max(LOWEST) as u8;
        let floor = inflow.start.max(inflow.edge - LONG_INDEL as i32 * INDEL_BASE);
        let (floors, introns) = (u8x64::splat(simd, byte(floor)), u8x64::splat(simd, byte(inflow.intron)));
        let scores = &SCORES[usize::from(base.reward > 0)][usize::from(base.set & 15)];
        let scores = u8x64::block_splat(u8x16::from_slice(simd, scores));

        // Missing bases lead along the row, at a price for each column. If each cell is first raised by that price
        // times its position in its lane, a running maximum finds the best run of them.
        let mut diagonal = self.cells[DEPTH - 1].shift_elements_right::<1>(byte(self.corner));
        let mut running = [floors; DEPTH];
        for v in 0..DEPTH {
            self.extra[v] = self.extra[v].max(self.cells[v] - INDEL_OPEN as u8) - INDEL_BASE as u8;
            let paired = diagonal + scores.swizzle_dyn_within_blocks(columns.bases[v]);
            diagonal = self.cells[v];
            self.cells[v] = paired.max(self.extra[v].max(floors.max(introns - columns.closing[v])));
            running[v] =
                if v == 0 { self.cells[0] } else { running[v - 1].max(self.cells[v] + (v as u8 * INDEL_BASE as u8)) };
        }
        // The cell from the panel before may already be inside an indel, so no opening is charged after it.
        let from_edge = byte(inflow.edge) + indel(DEPTH - 1) as u8;
        let across_lane = DEPTH as u8 * INDEL_BASE as u8;
        let lane_before = running[DEPTH - 1].shift_elements_right::<1>(from_edge) - across_lane;
        let lane_before = lane_before.max(lane_before.shift_elements_right::<1>(LOWEST as u8) - across_lane);
        let (mut tops, mut openings) = (floors, u8x64::splat(simd, 0));
        for v in 0..DEPTH {
            let before = if v == 0 { lane_before } else { lane_before.max(running[v - 1]) };
            self.cells[v] = self.cells[v].max(before - indel(v) as u8);
            tops = tops.max(self.cells[v]);
            openings = openings.max(self.cells[v] - columns.opening[v]);
        }
        let (top, intron) = (zero + i32::from(tops.reduce_max()), zero + i32::from(openings.reduce_max()));

        // This handles the introns that start and end within the panel. They seldom raise a cell, so the branch is
        // predictable, and the CPU can start the next row before the maxima are known.
        if intron - INTRON > floor.max(inflow.intron) {
            let introns = most_in_earlier_lanes(openings) - INTRON as u8;
            for v in 0..DEPTH {
                self.cells[v] = self.cells[v].max(introns - columns.closing[v]);
            }
        }
        (self.top, self.corner) = (top.max(inflow.edge), inflow.edge);
        let last = self.cells[DEPTH - 1];
        Outflow { top: self.top, edge: zero + i32::from(last.as_array()[LANES - 1]), intron }
    }

    #[inline(always)]
    fn move_offset(&mut self, offset: i32) {
        let (up, down) = ((self.offset - offset).clamp(0, 255) as u8, (offset - self.offset).clamp(0, 255) as u8);
        for v in 0..DEPTH {
            self.cells[v] = self.cells[v].saturating_add(up).saturating_sub(down).max(LOWEST as u8);
            self.extra[v] = self.extra[v].saturating_add(up).saturating_sub(down).max(LOWEST as u8);
        }
        self.offset = offset;
    }
}
