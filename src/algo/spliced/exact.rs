//! The exact table: local alignment with affine indels and introns, over the cells of a corridor.
//!
//! The cell at `row` and `column` holds the best paths that have read `row` bases of the transcript and `column` bases
//! of the genome. docs/algorithms/exons.md has the recurrence. Cells that cannot reach the target are skipped. Each
//! path carries its last exon and a link to the exons before it, so the table need not be kept for a traceback.

use super::corridor::{Grid, PanelRow};
use super::introns::{Intron, OpenIntrons};
use super::placement::Exon;
use super::prices::{self, END_BONUS, INDEL_BASE, INDEL_OPEN, INTRON, NONE, SHORTEST_EXON, SHORTEST_INTRON};
use super::sweep::start_score;
use crate::algo::{Budget, Error, memory};

/// Steps for one cell, which compares and copies about twenty paths without vectors.
const CELL_STEPS: u64 = 40;

const NO_LINK: u32 = u32::MAX;

/// A partial placement. `first_row` and `first_column` are where its last exon starts.
#[derive(Clone, Copy)]
struct Path {
    score: i32,
    /// The wrong, extra and missing bases in its last exon.
    edits: u32,
    first_row: u32,
    first_column: u32,
    /// The index in `Table::closed` of the exon before that one, or `NO_LINK`.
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

    /// The best path that adds one base to an indel, either by extending the indel that `inside` ends in or by opening
    /// a new one after `self`.
    #[inline(always)]
    fn with_indel(self, inside: Self) -> Self {
        let best = inside.or(Self { score: self.score - INDEL_OPEN, ..self });
        Self { score: (best.score - INDEL_BASE).max(NONE), edits: best.edits + 1, ..best }
    }
}

/// A path whose last exon has ended, at this row and column.
#[derive(Clone, Copy)]
struct Closed {
    path: Path,
    row: u32,
    column: u32,
}

/// The exon before an open intron. It is added to `Table::closed` only when some path closes that intron, since most
/// introns are never closed.
#[derive(Clone, Copy)]
enum Before {
    Pending(Path),
    Stored(u32),
}

/// What a cell passes on to the next row.
#[derive(Clone, Copy)]
struct Cell {
    column: usize,
    /// `ready[i]` is the best path whose last exon will be long enough to end after `i + 1` more pairs of bases. Every
    /// path qualifies for the last entry, so that is the best of all.
    ready: [Path; SHORTEST_EXON],
    /// The best path that enters the cell below by an extra base of the transcript.
    extra: Path,
}

/// What a cell passes on to the next cell in its row: the best paths that enter that cell by skipping a base of the
/// genome.
#[derive(Clone, Copy)]
struct Missing {
    column: usize,
    after_pair: Path,
    /// The best such path whose exon has no pair of bases yet, and so cannot end.
    after_intron: Path,
}

impl Missing {
    const NONE: Self = Self { column: usize::MAX, after_pair: Path::NONE, after_intron: Path::NONE };
}

struct Table<'a> {
    grid: Grid<'a>,
    gene_forward: bool,
    target: i32,
    /// The cells that were kept in the row above. `cells` holds those of the current row.
    above: Vec<Cell>,
    /// The index of the first cell of `above` that can still be a neighbour of the current column.
    next_above: usize,
    cells: Vec<Cell>,
    missing: Missing,
    /// The introns that start in this row. Those from `next_opened` on are still too short to be closed.
    opened: Vec<Intron<Before>>,
    next_opened: usize,
    introns: OpenIntrons<Before>,
    /// No path in this row can reach the target if its score is below this.
    min_in_row: i32,
    closed: Vec<Closed>,
    best: Closed,
}

/// The score and the exons of the best placement within `corridor`, if it reaches `target`. `gene_forward` says on
/// which strand the ends of introns are priced.
pub(super) fn best(
    grid: Grid,
    corridor: &[PanelRow],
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
        min_in_row: NONE,
        closed: Vec::new(),
        best: Closed { path: Path::NONE, row: 0, column: 0 },
    };
    let mut next_row = 0;
    for panel_rows in corridor.chunk_by(|a, b| a.row == b.row) {
        if panel_rows[0].row != next_row {
            table.cells.clear();
        }
        next_row = panel_rows[0].row + 1;
        table.begin_row(panel_rows.iter().fold(NONE, |most, panel_row| most.max(panel_row.ahead)));
        for &panel_row in panel_rows {
            table.run(panel_row, budget)?;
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
        self.min_in_row = self.target - most_ahead - INDEL_OPEN;
    }

    fn run(&mut self, panel_row: PanelRow, budget: &mut Budget) -> Result<(), Error> {
        let (row, min_score) = (panel_row.row as usize, self.target - panel_row.ahead);
        let columns = panel_row.columns(self.grid.genome.len());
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
            let intron = self.introns.score_at(column, self.grid.longest_intron, self.min_in_row);
            self.visit(row, column, intron, min_score)?;
            visited += 1;

            column += 1;
            if start_score(row).max(intron) < min_score && self.missing.column != column {
                let below_next = self.above[self.next_above..].iter().find(|cell| cell.column + 1 >= column);
                let next_intron = self.opened.get(self.next_opened).map(|intron| intron.start + SHORTEST_INTRON);
                column = column
                    .max(below_next.map_or(usize::MAX, |cell| cell.column).min(next_intron.unwrap_or(usize::MAX)));
            }
        }
        let bytes = (self.above.capacity() + self.cells.capacity()) * size_of::<Cell>()
            + self.opened.capacity() * size_of::<Intron<Before>>()
            + self.closed.capacity() * size_of::<Closed>();
        // Any of these lists may double its capacity next, and the corridor needs memory too.
        memory::require(bytes.saturating_mul(3))?;
        budget.spend(visited * CELL_STEPS)
    }

    /// Computes one cell. A path needs a score of `min_score` there to reach the target, or `INDEL_OPEN` less if it is
    /// inside an indel. `intron` is the score of the best open intron.
    #[inline(always)]
    fn visit(&mut self, row: usize, column: usize, intron: i32, min_score: i32) -> Result<(), Error> {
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
        let in_indel = missing.after_pair.or(extra);
        let (in_exon, whole_exon) = (paired.or(in_indel), pairs[0].or(in_indel));
        if whole_exon.score >= min_score && whole_exon.score - INTRON >= self.min_in_row {
            let price = prices::left_end(&prices::around(genome, column), self.gene_forward);
            let score = whole_exon.score - i32::from(price);
            if score - INTRON >= self.min_in_row {
                memory::push(&mut self.opened, Intron { start: column, score, before: Before::Pending(whole_exon) })?;
            }
        }
        let mut spliced = Path::NONE;
        if intron >= min_score {
            let score = intron - i32::from(prices::right_end(&prices::around(genome, column), self.gene_forward));
            if score >= min_score {
                spliced = Path::starting(score, row, column, self.link(row)?);
            }
        }

        let start = Path::starting(start_score(row), row, column, NO_LINK);
        let ready: [Path; SHORTEST_EXON] = std::array::from_fn(|i| match pairs.get(i + 1) {
            Some(&pair) => start.or(pair).or(in_indel).or(missing.after_intron),
            None => start.or(in_exon).or(spliced).or(missing.after_intron),
        });
        if ready[SHORTEST_EXON - 1].score >= min_score || extra.score + INDEL_OPEN >= min_score {
            memory::push(&mut self.cells, Cell { column, ready, extra: in_exon.with_indel(extra) })?;
        }
        let (after_pair, after_intron) =
            (in_exon.with_indel(missing.after_pair), spliced.with_indel(missing.after_intron));
        if after_pair.score.max(after_intron.score) + INDEL_OPEN >= min_score {
            self.missing = Missing { column: column + 1, after_pair, after_intron };
        }
        Ok(())
    }

    /// The index in `closed` of the exon before the best open intron. The exon is stored there if it is not yet.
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
