//! Places the terms of a query on a row, one after another. Each takes the reading, the field and the kind of placement
//! that are cheapest, given where the terms before it ended. It also finds out whether each term is close.

use std::ops::Range;

use super::lanes::Lanes;
use super::letter::{BATCH, Letter};
use super::misspelling;
use super::moves::{Cheapest, Tariff};
use super::prices::{self, CHEAPEST_TYPO, FAR, FOLDER_HEAD, IN_NAME, SAME_LETTERS, TICKS};
use super::sieve::Sifted;
use super::table::Table;
use super::term::Term;
use super::terms::{Reading, Terms};
use super::words::name;
use crate::algo::{Budget, Error, memory};

/// A term counts as typed twice only if it repeats within this many terms, so that a huge query takes linear time.
const FARTHEST_REPEAT: usize = 64;

/// The steps to consider one term in one field, apart from reading the field.
const FIELD_STEPS: u64 = 10;

/// One field of a row. A plain text is a row of one field.
#[derive(Clone, Debug)]
pub(crate) struct Field {
    /// Where it lies among the letters of the row. Its words are marked.
    pub letters: Range<usize>,
    /// How many fields come before it, counting those that are NULL or were left out because no term can match them.
    pub place: usize,
    pub sifted: Sifted,
}

/// Where a term was placed, with what is needed to find its pieces.
#[derive(Clone, Copy)]
struct Placed {
    /// An index into the row's fields. The positions below count from the start of that field.
    field: usize,
    /// Without the price of the field or of lying on the same letters.
    cheapest: Cheapest,
    /// The placement begins no earlier than this. If the term is a misspelt word, it begins exactly here.
    start: usize,
    is_misspelt: bool,
    in_order_from: usize,
}

/// What is kept for each of [`Terms::all`].
struct Prepared {
    /// `None` if the term is too long for them.
    lanes: Option<Lanes>,
    dearest_letters: u32,
    /// The latest earlier term with the same letters.
    repeats: Option<usize>,
    /// Where it lies in the latest row, if it is in the reading that was chosen.
    placed: Option<Placed>,
}

fn spelling(term: &Term) -> impl Iterator<Item = u32> {
    term.letters.iter().map(|typed| typed.letter.folded())
}

#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    /// The letters of all its fields, one after another.
    pub letters: &'a [Letter],
    pub fields: &'a [Field],
}

/// What the terms placed so far come to.
#[derive(Clone, Copy)]
pub(super) struct Progress {
    pub ticks: u64,
    pub is_close: bool,
    /// The earliest field that holds one of them.
    pub first_field: usize,
    /// The field of the latest of them, and where it ends there.
    latest: Option<(usize, usize)>,
}

/// What is worked out once for each term, and the buffers that are kept from row to row.
pub(super) struct Placer {
    prepared: Vec<Prepared>,
    table: Table,
}

impl Placer {
    pub fn new(terms: &Terms, budget: &mut Budget) -> Result<Self, Error> {
        let mut prepared = memory::with_capacity(terms.all.len())?;
        for (index, term) in terms.all.iter().enumerate() {
            let earlier = index.saturating_sub(FARTHEST_REPEAT)..index;
            budget.spend((earlier.len() * term.letters.len()) as u64)?;
            let repeats = earlier.rev().find(|&earlier| spelling(&terms.all[earlier]).eq(spelling(term)));
            let (lanes, dearest_letters) = (Lanes::new(term), term.dearest_letters());
            prepared.push(Prepared { lanes, dearest_letters, repeats, placed: None });
        }
        Ok(Self { prepared, table: Table::default() })
    }

    /// Places every typed term. `None` if the row does not match.
    #[inline]
    pub fn place_all(&mut self, terms: &Terms, row: Row, budget: &mut Budget) -> Result<Option<Progress>, Error> {
        self.require_steps(terms, row.letters.len(), budget)?;
        let mut so_far = Progress { ticks: 0, is_close: true, first_field: row.fields.len(), latest: None };
        for readings in terms.typed() {
            let Some(further) = self.cheapest_reading(&terms.all, readings, row, so_far, budget)? else {
                return Ok(None);
            };
            so_far = further;
        }
        Ok(Some(so_far))
    }

    /// Adds the pieces of the placements that [`Self::place_all`] has just chosen in this row.
    pub fn add_pieces(
        &mut self,
        terms: &Terms,
        Row { letters, fields }: Row,
        pieces: &mut Vec<Range<usize>>,
        budget: &mut Budget,
    ) -> Result<(), Error> {
        for (index, term) in terms.all.iter().enumerate() {
            let Some(placed) = self.prepared[index].placed else { continue };
            let field = fields[placed.field].letters.clone();
            if placed.is_misspelt {
                memory::push(pieces, field.start + placed.start..field.start + placed.cheapest.end)?;
                continue;
            }
            let start = field.start + self.trace(term, index, &letters[field], placed, budget)?;
            for piece in self.table.pieces() {
                memory::push(pieces, start + piece.start..start + piece.end)?;
            }
        }
        Ok(())
    }

    /// Refuses at once a row that is too long for all the terms.
    fn require_steps(&self, terms: &Terms, row_len: usize, budget: &Budget) -> Result<(), Error> {
        if row_len <= BATCH {
            return Ok(());
        }
        let steps = terms.all.iter().zip(&self.prepared).map(|(term, prepared)| match prepared.lanes {
            Some(_) => Lanes::steps(term, row_len),
            None => Table::steps(term, row_len),
        });
        budget.require(steps.fold(0, u64::saturating_add))
    }

    /// Places one typed term. It is close if any of its readings is, which need not be the cheapest.
    #[inline]
    fn cheapest_reading(
        &mut self,
        terms: &[Term],
        readings: &[Reading],
        row: Row,
        before: Progress,
        budget: &mut Budget,
    ) -> Result<Option<Progress>, Error> {
        let (mut best, mut is_close) = (None::<(Progress, &Reading)>, false);
        for reading in readings {
            let ticks = before.ticks + u64::from(TICKS * reading.points);
            let mut own =
                Some(Progress { ticks, is_close: before.is_close && reading.may_be_close && !is_close, ..before });
            for index in reading.terms.clone() {
                // A reading is given up once it can be neither the cheapest nor the first that is close.
                own = own.filter(|own| own.is_close || best.is_none_or(|(best, _)| own.ticks < best.ticks));
                let Some(so_far) = own else { break };
                own = self.place(
                    &terms[index],
                    index,
                    readings[0].terms.start..reading.terms.start,
                    row,
                    so_far,
                    budget,
                )?;
            }
            is_close |= own.is_some_and(|own| own.is_close);
            let loser = match own {
                Some(own) if best.is_none_or(|(best, _)| own.ticks < best.ticks) => {
                    best.replace((own, reading)).map(|(_, reading)| reading)
                }
                _ => Some(reading),
            };
            if let Some(loser) = loser {
                self.prepared[loser.terms.clone()].iter_mut().for_each(|prepared| prepared.placed = None);
            }
        }
        Ok(best.map(|(best, _)| Progress { is_close, ..best }))
    }

    /// Places the term with this index in the field where it is cheapest. `rivals` are the terms of the readings that
    /// were tried before its own, for the same typed term.
    #[inline]
    fn place(
        &mut self,
        term: &Term,
        index: usize,
        rivals: Range<usize>,
        row: Row,
        before: Progress,
        budget: &mut Budget,
    ) -> Result<Option<Progress>, Error> {
        let mut repeated =
            std::iter::successors(self.prepared[index].repeats, |&earlier| self.prepared[earlier].repeats)
                .take_while(|earlier| index - earlier <= FARTHEST_REPEAT)
                .filter(|earlier| !rivals.contains(earlier));
        let repeated = repeated.find_map(|earlier| self.prepared[earlier].placed);
        let (mut best, mut seeks_close) = (None::<(u64, Placed)>, before.is_close);
        for (number, field) in row.fields.iter().enumerate() {
            let of_field = u64::from(TICKS) * prices::of_field(field.place);
            if !seeks_close && best.is_some_and(|(best, _)| best <= of_field) {
                break;
            }
            budget.spend(FIELD_STEPS)?;
            let text = &row.letters[field.letters.clone()];
            let in_order_from = before.latest.filter(|&(latest, _)| latest == number).map_or(0, |(_, end)| end);
            let site = Site { term, index, text, field: number, sifted: field.sifted, in_order_from };
            let Some(anywhere) = self.cheapest(site, 0..text.len(), budget)? else { continue };
            seeks_close = seeks_close && !self.is_close(site, anywhere, budget)?;

            let mut consider = |placed: Placed, points: u32| {
                let ticks = of_field + u64::from(placed.cheapest.ticks + TICKS * points);
                let is_better = |&(least, best): &(u64, Placed)| {
                    (ticks, number, placed.cheapest.end) < (least, best.field, best.cheapest.end)
                };
                if best.as_ref().is_none_or(is_better) {
                    best = Some((ticks, placed));
                }
            };
            match repeated.filter(|repeated| repeated.field == number).map(|repeated| repeated.cheapest.end) {
                None => consider(anywhere, 0),
                Some(end) => {
                    for apart in [0..end.saturating_sub(term.letters.len()), end..text.len()] {
                        self.cheapest(site, apart, budget)?.into_iter().for_each(|placed| consider(placed, 0));
                    }
                    consider(anywhere, SAME_LETTERS);
                }
            }
        }
        self.prepared[index].placed = best.map(|(_, placed)| placed);
        Ok(best.map(|(ticks, placed)| Progress {
            ticks: before.ticks + ticks,
            is_close: before.is_close && !seeks_close,
            first_field: before.first_field.min(placed.field),
            latest: Some((placed.field, placed.cheapest.end)),
        }))
    }

    /// The cheapest placement of either kind within a stretch of the field.
    #[inline]
    fn cheapest(&mut self, site: Site, stretch: Range<usize>, budget: &mut Budget) -> Result<Option<Placed>, Error> {
        let Site { term, index, field, in_order_from, .. } = site;
        let (text, tariff) = (&site.text[stretch.clone()], Tariff::ranking(term, in_order_from).after(stretch.start));
        let placed = |found: Cheapest, start: usize, is_misspelt| {
            let cheapest = Cheapest { end: stretch.start + found.end, ..found };
            Placed { field, cheapest, start: stretch.start + start, is_misspelt, in_order_from }
        };
        let mut in_pieces = None;
        if site.sifted.allows_pieces(index) {
            in_pieces = match self.in_name_alone(site, text, &tariff, budget)? {
                None => self.in_pieces(term, index, text, &tariff, budget)?,
                found => found,
            };
        }
        if site.may_be_misspelt()
            && in_pieces.is_none_or(|found| found.ticks >= TICKS * CHEAPEST_TYPO)
            && let Some((word, start)) = misspelling::cheapest(term, text, &tariff, budget)?
            && in_pieces.is_none_or(|found| word <= found)
        {
            return Ok(Some(placed(word, start, true)));
        }
        Ok(in_pieces.map(|found| placed(found, 0, false)))
    }

    /// Tries the name alone if the term begins as it does, which is how a file is most often typed. `None` unless that
    /// is cheaper than any placement that begins in a folder can be.
    #[inline]
    fn in_name_alone(
        &mut self,
        site: Site,
        text: &[Letter],
        tariff: &Tariff,
        budget: &mut Budget,
    ) -> Result<Option<Cheapest>, Error> {
        /// So many first letters of the name must be the term's. With fewer, the attempt would fail too often to save time.
        const FIRST_LETTERS: usize = 2;
        let name = name(text);
        let folders = text.len() - name.len();
        let begins_alike = name.iter().zip(spelling(site.term)).take(FIRST_LETTERS).all(|(a, b)| a.folded() == b);
        if folders == 0 || name.len() > BATCH || !begins_alike {
            return Ok(None);
        }
        let found = self.in_pieces(site.term, site.index, name, &tariff.after(folders), budget)?;
        Ok(found
            .filter(|found| found.ticks < TICKS * FOLDER_HEAD)
            .map(|found| Cheapest { end: folders + found.end, ..found }))
    }

    #[inline]
    fn in_pieces(
        &mut self,
        term: &Term,
        index: usize,
        text: &[Letter],
        tariff: &Tariff,
        budget: &mut Budget,
    ) -> Result<Option<Cheapest>, Error> {
        match &self.prepared[index].lanes {
            Some(lanes) => lanes.cheapest(term, text, tariff, budget),
            None => self.table.cheapest::<false>(term, text, tariff, budget),
        }
    }

    /// Whether the term has any close placement in the field. Its `cheapest` one there usually settles that.
    #[inline]
    fn is_close(&mut self, site: Site, cheapest: Placed, budget: &mut Budget) -> Result<bool, Error> {
        let (Site { term, index, text, .. }, Cheapest { ticks, end }) = (site, cheapest.cheapest);
        // A placement costs no less than its changes do, unless it jumps far or begins in the middle of a word.
        let has_only_changes =
            if cheapest.is_misspelt { term.typos_may_be_close } else { ticks < TICKS * (FAR + IN_NAME) };
        if has_only_changes && ticks <= TICKS * term.allowance() || term.ends(&text[..end]) {
            return Ok(true);
        }
        let of_order = Tariff::ranking(term, site.in_order_from).of_order(0);
        if ticks > TICKS * term.dearest_close(!text[0].in_name()) + self.prepared[index].dearest_letters + of_order {
            return Ok(false);
        }
        let (tariff, is_allowed) = (Tariff::closeness(term), |found: Cheapest| found.ticks <= TICKS * term.allowance());
        Ok(site.may_be_misspelt()
            && term.typos_may_be_close
            && misspelling::cheapest(term, text, &tariff, budget)?.is_some_and(|(word, _)| is_allowed(word))
            || site.sifted.allows_close_pieces(index)
                && self.in_pieces(term, index, text, &tariff, budget)?.is_some_and(is_allowed))
    }

    /// Has the table find the pieces of a placement. Returns the letter of the field from which they count.
    ///
    /// The table is far slower than the lanes. So in a long text, the lanes first find a short stretch that holds it.
    fn trace(
        &mut self,
        term: &Term,
        index: usize,
        text: &[Letter],
        placed: Placed,
        budget: &mut Budget,
    ) -> Result<usize, Error> {
        let (tariff, Cheapest { ticks, end }) = (Tariff::ranking(term, placed.in_order_from), placed.cheapest);
        let mut start = placed.start;
        if let Some(lanes) = &self.prepared[index].lanes {
            let mut len = 2 * BATCH;
            while len < end - placed.start {
                let found = lanes.cheapest(term, &text[end - len..end], &tariff.after(end - len), budget)?;
                if found.is_some_and(|found| found.ticks == ticks) {
                    start = end - len;
                    break;
                }
                len *= 4;
            }
        }
        self.table.cheapest::<true>(term, &text[start..end], &tariff.after(start), budget)?;
        Ok(start)
    }
}

/// One term, and one field in which to place it.
#[derive(Clone, Copy)]
struct Site<'a> {
    term: &'a Term,
    /// The term's index in [`Terms::all`].
    index: usize,
    text: &'a [Letter],
    field: usize,
    sifted: Sifted,
    in_order_from: usize,
}

impl Site<'_> {
    #[inline]
    fn may_be_misspelt(&self) -> bool {
        self.term.most_typos > 0 && self.sifted.allows_misspelling(self.index)
    }
}
