//! The vector kernel: one row of one tile of the relaxed table, which never scores less than the exact one.
//!
//! Lane `l` of vector `v` is column `DEPTH * l + v`, so the column before is in the vector before. A cell is a byte
//! above a base that follows the row's top. A cell too far below the top for that is raised, which keeps it a bound.

use fearless_simd::{prelude::*, u8x16, u8x64};

use super::prices::{self, CONTEXT, GAP_BASE, GAP_OPEN, INTRON, MATCH, NONE, SHORTEST_INTRON, gap};
use super::transcript::Base;

/// Vectors in a row: enough to outweigh the work between rows, and few enough for the registers.
const DEPTH: usize = 8;
const LANES: usize = 64;

/// The columns of a tile.
pub(super) const TILE: usize = DEPTH * LANES;

/// Every end of an intron is priced at most as a missing base beside a perfect signal, which covers that case.
const DEAREST_END: i32 = gap(1);
/// Gaps are followed into the next two lanes. One that goes further has this many bases, and passes for an intron.
const LONG_GAP: usize = 2 * DEPTH + 1;
const _: () = assert!(INTRON + 2 * DEAREST_END <= gap(LONG_GAP) && DEPTH <= SHORTEST_INTRON);

/// Cells are raised to this, so that no price takes one below 0.
const LOWEST: i32 = 32;
/// The top of a row stays in this range. It is far above `LOWEST`, since a raised cell loosens the bound, and has room
/// for what the gaps add on the way.
const TOPS: std::ops::RangeInclusive<i32> = 200..=255 - gap(DEPTH);
const USUAL_TOP: i32 = 215;

/// What a transcript's base scores on each base of the genome, as wrapping bytes, by whether it earns and by its set.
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

/// The genome of one tile, in the order of a sweep.
pub(super) struct Columns<S: Simd> {
    /// The base that leads into each column.
    bases: Cells<S>,
    /// The price of opening an intron there, and of closing one, for a gene on whichever strand makes it less.
    opening: Cells<S>,
    closing: Cells<S>,
}

impl<S: Simd> Columns<S> {
    #[inline(always)]
    pub fn new(simd: S, genome: &[u8], tile: usize, backward: bool) -> Self {
        let window: [u8; TILE + 2 * CONTEXT] = prices::around(genome, tile * TILE);
        let (mut left, mut right) = ([0; TILE], [0; TILE]);
        for column in 0..TILE {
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

/// What enters a row from outside its tile.
pub(super) struct Inflow {
    /// The score of a placement that starts in this row.
    pub start: i32,
    /// The row's last cell in the tile before.
    pub edge: i32,
    /// The best intron from an earlier tile, before the price of its end.
    pub intron: i32,
}

/// What leaves it.
pub(super) struct Outflow {
    /// No cell of the row holds more.
    pub top: i32,
    pub edge: i32,
    /// The best start of an intron, less the price of that end.
    pub intron: i32,
}

/// The last row computed.
pub(super) struct Front<S: Simd> {
    cells: Cells<S>,
    /// The cells that end in an extra base of the transcript.
    extra: Cells<S>,
    base: i32,
    top: i32,
    /// The cell before its first.
    corner: i32,
}

impl<S: Simd> Front<S> {
    /// A row that no placement passes through.
    #[inline(always)]
    pub fn empty(simd: S) -> Self {
        let lowest = [u8x64::splat(simd, LOWEST as u8); DEPTH];
        Self { cells: lowest, extra: lowest, base: NONE, top: NONE, corner: NONE }
    }

    #[inline(always)]
    pub fn advance(&mut self, simd: S, columns: &Columns<S>, base: Base, inflow: Inflow) -> Outflow {
        let highest = (self.top + MATCH).max(inflow.start).max(inflow.edge).max(inflow.intron);
        if !TOPS.contains(&(highest - self.base)) {
            self.rebase(highest - USUAL_TOP);
        }
        let zero = self.base;
        let byte = |score: i32| (score - zero).max(LOWEST) as u8;
        let floor = inflow.start.max(inflow.edge - LONG_GAP as i32 * GAP_BASE);
        let (floors, introns) = (u8x64::splat(simd, byte(floor)), u8x64::splat(simd, byte(inflow.intron)));
        let scores = &SCORES[usize::from(base.reward > 0)][usize::from(base.set & 15)];
        let scores = u8x64::block_splat(u8x16::from_slice(simd, scores));

        // Missing bases run along the row. With each cell raised by its place in its lane, a running maximum finds them.
        let mut diagonal = self.cells[DEPTH - 1].shift_elements_right::<1>(byte(self.corner));
        let mut running = [floors; DEPTH];
        for v in 0..DEPTH {
            self.extra[v] = self.extra[v].max(self.cells[v] - GAP_OPEN as u8) - GAP_BASE as u8;
            let paired = diagonal + scores.swizzle_dyn_within_blocks(columns.bases[v]);
            diagonal = self.cells[v];
            self.cells[v] = paired.max(self.extra[v].max(floors.max(introns - columns.closing[v])));
            running[v] =
                if v == 0 { self.cells[0] } else { running[v - 1].max(self.cells[v] + (v as u8 * GAP_BASE as u8)) };
        }
        // The edge may be inside a gap already, so a gap from it is not opened again.
        let from_edge = byte(inflow.edge) + gap(DEPTH - 1) as u8;
        let across_lane = DEPTH as u8 * GAP_BASE as u8;
        let lane_before = running[DEPTH - 1].shift_elements_right::<1>(from_edge) - across_lane;
        let lane_before = lane_before.max(lane_before.shift_elements_right::<1>(LOWEST as u8) - across_lane);
        let (mut tops, mut openings) = (floors, u8x64::splat(simd, 0));
        for v in 0..DEPTH {
            let before = if v == 0 { lane_before } else { lane_before.max(running[v - 1]) };
            self.cells[v] = self.cells[v].max(before - gap(v) as u8);
            tops = tops.max(self.cells[v]);
            openings = openings.max(self.cells[v] - columns.opening[v]);
        }
        let (top, intron) = (zero + i32::from(tops.reduce_max()), zero + i32::from(openings.reduce_max()));

        // Introns inside the tile. They seldom raise a cell, so the next row need not wait for the maxima.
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
    fn rebase(&mut self, base: i32) {
        let (up, down) = ((self.base - base).clamp(0, 255) as u8, (base - self.base).clamp(0, 255) as u8);
        for v in 0..DEPTH {
            self.cells[v] = self.cells[v].saturating_add(up).saturating_sub(down).max(LOWEST as u8);
            self.extra[v] = self.extra[v].saturating_add(up).saturating_sub(down).max(LOWEST as u8);
        }
        self.base = base;
    }
}
