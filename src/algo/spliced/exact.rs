//! The exact table, over the cells of a corridor that can still reach the target.
//!
//! A cell has read `row` bases of the transcript and `column` of the genome. Each path carries its last exon, and a
//! link to those before, so no table is kept for a trace.

use super::corridor::{Grid, Stretch};
use super::introns::{Intron, OpenIntrons};
use super::placement::Exon;
use super::prices::{self, END_BONUS, GAP_BASE, GAP_OPEN, INTRON, NONE, SHORTEST_EXON, SHORTEST_INTRON};
use super::sweep::start_score;
use crate::algo::{Budget, Error, memory};

/// Steps for one cell.
const CELL_STEPS: u64 = 40;

const NO_LINK: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Path {
    score: i32,
    /// Of its last exon.
    edits: u32,
    first_row: u32,
    first_column: u32,
    /// The exon before, among the closed ones.
    link: u32,
}

impl Path {
    const NONE: Self = Self::starting(NONE, 0, 0, NO_LINK);

    const fn starting(score: i32, row: usize, column: usize, link: u32) -> Self {
        Self { score, edits: 0, first_row: row as u32, first_column: column as u32, link }
    }

    /// The better of the two, and `self` if they tie.
    #[inline(always)]
    fn or(self, other: Self) -> Self {
        if other.score > self.score { other } else { self }
    }

    #[inline(always)]
    fn paired(self, score: i32) -> Self {
        Self { score: (self.score + score).max(NONE), edits: self.edits + u32::from(score < 0), ..self }
    }

    /// With one more base in a gap: in the gap of `inside`, or in a new one after `self`.
    #[inline(always)]
    fn gapped(self, inside: Self) -> Self {
        let best = inside.or(Self { score: self.score - GAP_OPEN, ..self });
        Self { score: (best.score - GAP_BASE).max(NONE), edits: best.edits + 1, ..best }
    }
}

/// A path whose last exon ends at a cell.
#[derive(Clone, Copy)]
struct Closed {
    path: Path,
    row: u32,
    column: u32,
}

/// The exon before an open intron. It is stored only once a path comes out of the intron.
#[derive(Clone, Copy)]
enum Before {
    Pending(Path),
    Stored(u32),
}

/// What a cell hands to the next row.
#[derive(Clone, Copy)]
struct Cell {
    column: usize,
    /// At `i`, the best path whose exon is long enough to end after `i + 1` more pairs. The last is the best of all.
    ready: [Path; SHORTEST_EXON],
    /// The best path into the cell below, by an extra base of the transcript.
    extra: Path,
}

/// What a cell hands to the next in its row: the best paths into it by a base that the transcript is missing.
#[derive(Clone, Copy)]
struct Missing {
    column: usize,
    after_pair: Path,
    /// Its exon has no pair of bases yet, and so cannot end.
    after_intron: Path,
}

impl Missing {
    const NONE: Self = Self { column: usize::MAX, after_pair: Path::NONE, after_intron: Path::NONE };
}

struct Table<'a> {
    grid: Grid<'a>,
    gene_forward: bool,
    target: i32,
    above: Vec<Cell>,
    /// The first of `above` that can still matter.
    next_above: usize,
    cells: Vec<Cell>,
    missing: Missing,
    /// Introns of this row. Those from `next_opened` on are too short to close yet.
    opened: Vec<Intron<Before>>,
    next_opened: usize,
    introns: OpenIntrons<Before>,
    /// No path of this row with a lower score reaches the target.
    least_in_row: i32,
    closed: Vec<Closed>,
    best: Closed,
}

/// The score and exons of the best placement, if it reaches `target`.
pub(super) fn best(
    grid: Grid,
    corridor: &[Stretch],
    gene_forward: bool,
    target: i32,
    budget: &mut Budget,
) -> Result<Option<(i32, Vec<Exon>)>, Error> {
    let mut table = Table {
        grid,
        gene_forward,
        target,
        above: Vec::new(),
        next_above: 0,
        cells: Vec::new(),
        missing: Missing::NONE,
        opened: Vec::new(),
        next_opened: 0,
        introns: OpenIntrons::new(),
        least_in_row: NONE,
        closed: Vec::new(),
        best: Closed { path: Path::NONE, row: 0, column: 0 },
    };
    let mut next_row = 0;
    for stretches in corridor.chunk_by(|a, b| a.row == b.row) {
        if stretches[0].row != next_row {
            table.cells.clear();
        }
        next_row = stretches[0].row + 1;
        table.begin_row(stretches.iter().fold(NONE, |most, stretch| most.max(stretch.ahead)));
        for &stretch in stretches {
            table.run(stretch, budget)?;
        }
    }
    if table.best.path.score < target { Ok(None) } else { Ok(Some((table.best.path.score, table.exons()?))) }
}

impl Table<'_> {
    fn begin_row(&mut self, most_ahead: i32) {
        std::mem::swap(&mut self.above, &mut self.cells);
        self.cells.clear();
        self.opened.clear();
        self.introns.clear();
        (self.next_above, self.next_opened, self.missing) = (0, 0, Missing::NONE);
        self.least_in_row = self.target - most_ahead - GAP_OPEN;
    }

    fn run(&mut self, stretch: Stretch, budget: &mut Budget) -> Result<(), Error> {
        let (row, least) = (stretch.row as usize, self.target - stretch.ahead);
        let columns = stretch.columns(self.grid.genome.len());
        let (mut column, mut visited) = (columns.start, 0);
        while column < columns.end {
            while let Some(&intron) = self.opened.get(self.next_opened)
                && intron.start + SHORTEST_INTRON <= column
            {
                self.introns.push(intron)?;
                self.next_opened += 1;
                visited += 1;
            }
            while self.above.get(self.next_above).is_some_and(|cell| cell.column + 1 < column) {
                self.next_above += 1;
            }
            let intron = self.introns.score_at(column, self.grid.longest_intron, self.least_in_row);
            self.visit(row, column, intron, least)?;
            visited += 1;

            column += 1;
            if start_score(row).max(intron) < least && self.missing.column != column {
                let below_next = self.above[self.next_above..].iter().find(|cell| cell.column + 1 >= column);
                let next_intron = self.opened.get(self.next_opened).map(|intron| intron.start + SHORTEST_INTRON);
                column = column
                    .max(below_next.map_or(usize::MAX, |cell| cell.column).min(next_intron.unwrap_or(usize::MAX)));
            }
        }
        let bytes = (self.above.capacity() + self.cells.capacity()) * size_of::<Cell>()
            + self.opened.capacity() * size_of::<Intron<Before>>()
            + self.closed.capacity() * size_of::<Closed>();
        // Any of the lists may double next, and the corridor has its share.
        memory::require(bytes.saturating_mul(3))?;
        budget.spend(visited * CELL_STEPS)
    }

    /// Computes one cell. Only a path with `least` can reach the target from it, or with `GAP_OPEN` less inside a gap.
    #[inline(always)]
    fn visit(&mut self, row: usize, column: usize, intron: i32, least: i32) -> Result<(), Error> {
        let Grid { genome, bases, .. } = self.grid;
        let (mut pairs, mut extra) = ([Path::NONE; SHORTEST_EXON], Path::NONE);
        for cell in self.above[self.next_above..].iter().take(2) {
            if cell.column + 1 == column {
                let score = bases[row - 1].score(genome[column - 1]);
                pairs = cell.ready.map(|path| path.paired(score));
            } else if cell.column == column {
                extra = cell.extra;
            }
        }
        let paired = pairs[SHORTEST_EXON - 1];
        let ended = paired.score + if row == bases.len() { END_BONUS } else { 0 };
        if ended > self.best.path.score {
            self.best = Closed { path: Path { score: ended, ..paired }, row: row as u32, column: column as u32 };
        }

        let missing = if self.missing.column == column { self.missing } else { Missing::NONE };
        let in_gap = missing.after_pair.or(extra);
        let (in_exon, whole_exon) = (paired.or(in_gap), pairs[0].or(in_gap));
        if whole_exon.score >= least && whole_exon.score - INTRON >= self.least_in_row {
            let price = prices::left_end(&prices::around(genome, column), self.gene_forward);
            let score = whole_exon.score - i32::from(price);
            if score - INTRON >= self.least_in_row {
                memory::push(&mut self.opened, Intron { start: column, score, before: Before::Pending(whole_exon) })?;
            }
        }
        let mut spliced = Path::NONE;
        if intron >= least {
            let score = intron - i32::from(prices::right_end(&prices::around(genome, column), self.gene_forward));
            if score >= least {
                spliced = Path::starting(score, row, column, self.link(row)?);
            }
        }

        let start = Path::starting(start_score(row), row, column, NO_LINK);
        let ready: [Path; SHORTEST_EXON] = std::array::from_fn(|i| match pairs.get(i + 1) {
            Some(&pair) => start.or(pair).or(in_gap).or(missing.after_intron),
            None => start.or(in_exon).or(spliced).or(missing.after_intron),
        });
        if ready[SHORTEST_EXON - 1].score >= least || extra.score + GAP_OPEN >= least {
            memory::push(&mut self.cells, Cell { column, ready, extra: in_exon.gapped(extra) })?;
        }
        let (after_pair, after_intron) = (in_exon.gapped(missing.after_pair), spliced.gapped(missing.after_intron));
        if after_pair.score.max(after_intron.score) + GAP_OPEN >= least {
            self.missing = Missing { column: column + 1, after_pair, after_intron };
        }
        Ok(())
    }

    /// The link to the exon before the best open intron.
    fn link(&mut self, row: usize) -> Result<u32, Error> {
        let intron = self.introns.best();
        match intron.before {
            Before::Stored(link) => Ok(link),
            Before::Pending(path) => {
                let link = self.closed.len() as u32;
                memory::push(&mut self.closed, Closed { path, row: row as u32, column: intron.start as u32 })?;
                intron.before = Before::Stored(link);
                Ok(link)
            }
        }
    }

    fn exons(&self) -> Result<Vec<Exon>, Error> {
        let mut exons = Vec::new();
        let chain = std::iter::successors(Some(&self.best), |exon| self.closed.get(exon.path.link as usize));
        for &Closed { path, row, column } in chain {
            let genome = path.first_column as usize..column as usize;
            let transcript = path.first_row as usize..row as usize;
            memory::push(&mut exons, Exon { genome, transcript, edits: path.edits as usize, signal: None })?;
        }
        exons.reverse();
        Ok(exons)
    }
}
