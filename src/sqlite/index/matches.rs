//! Finds the rows that match one query: the index names candidates, and each is read and checked.

use std::rc::Rc;

use super::query::{Answer, Narrowing, Query};
use super::ranked::{Match, Ranked};
use super::rows::Rows;
use super::storage::Storage;
use crate::index::{Candidates, Filter, Ranking, Result, Run};
use crate::sqlite::raw::Argument;

/// If a statement limits the rowid to at most this many values, reading those rows is quicker than asking the index.
const FEW_ROWIDS: u64 = 32;

/// Where to look for the rows.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    /// Rows outside these rowids need not be given.
    pub rowids: Run,
    /// Nor need those with another key than this.
    pub key: Option<Argument<'a>>,
}

pub(super) struct Matches {
    storage: Rc<Storage>,
    pub query: Query,
    /// Stands on the current row.
    pub rows: Rows,
    /// Whether the index is to be asked for candidates.
    is_narrowed: bool,
    candidates: Candidates,
    /// `None` if the rows may come in the order of their handles.
    ranked: Option<Ranked>,
}

impl Matches {
    pub fn new(storage: Rc<Storage>, query: Query) -> Result<Self> {
        let rows = storage.reader(storage.row_table()?);
        let (is_narrowed, candidates, ranked) = Default::default();
        Ok(Self { storage, query, rows, is_narrowed, candidates, ranked })
    }

    /// Decides whether to use the index, and so what the handles of the rows are, until this is called again.
    pub fn prepare(&mut self, has_query: bool, place: Place) -> Result<()> {
        let (storage, table) = (&self.storage, &self.rows.table);
        let is_few = place.key.is_some() || place.rowids.last.abs_diff(place.rowids.first) < FEW_ROWIDS;
        self.is_narrowed = has_query && !is_few && storage.covers(table)?;
        self.rows.by_number = !table.has_rowid() || self.is_narrowed && table.other_key.is_some();
        Ok(())
    }

    /// Starts on the rows of [`Self::query`].
    pub fn start(&mut self, place: Place, is_ranked: bool) -> Result<()> {
        let (storage, host) = (&*self.storage, self.storage.shadows.connection.host());
        let narrowing = if self.is_narrowed { self.query.narrowing(host)? } else { Narrowing::None };
        self.ranked = (is_ranked && !matches!(narrowing, Narrowing::AllAlike)).then(Ranked::default);
        let within = if self.rows.by_number { Run::ALL } else { place.rowids };
        let narrowed = |filter: &dyn Filter, columns| {
            storage.consult(|snapshot, budget| {
                snapshot.refresh(storage, budget)?;
                snapshot.candidates(storage, filter, columns, within, budget)
            })
        };
        self.candidates = match (narrowing, &mut self.ranked) {
            (Narrowing::None | Narrowing::AllAlike, _) => Candidates::only(within)?,
            (Narrowing::Filter(filter, columns), _) => narrowed(&*filter, columns)?,
            (Narrowing::Ranker(ranker, columns), None) => narrowed(&*ranker, columns)?,
            (Narrowing::Ranker(ranker, columns), Some(ranked)) => {
                ranked.ranking = Some(Ranking::new(ranker, columns, self.query.cutoff(), within));
                Candidates::default()
            }
        };
        match place.key {
            Some(key) => self.rows.choose_key(key),
            None => self.start_on_candidates(),
        }
    }

    fn start_on_candidates(&mut self) -> Result<()> {
        self.rows.rewind();
        // In the order of their numbers, each row would have to be looked up by its key.
        if self.rows.by_number && self.candidates.runs() == [Run::ALL] { self.rows.choose_all() } else { Ok(()) }
    }

    /// Moves to the next row of the result.
    #[inline]
    pub fn next(&mut self) -> Result<Option<Answer>> {
        if self.ranked.is_some() { self.next_best() } else { self.next_among_candidates() }
    }

    #[inline]
    fn next_among_candidates(&mut self) -> Result<Option<Answer>> {
        while self.rows.next(&self.candidates)? {
            if let Some(answer) = self.answer()? {
                return Ok(Some(answer));
            }
        }
        Ok(None)
    }

    /// `None` if the current row does not match.
    #[inline]
    pub fn answer(&mut self) -> Result<Option<Answer>> {
        Ok(self.query.answer(&self.rows, self.storage.shadows.connection.host())?)
    }

    fn ranked(&mut self) -> &mut Ranked {
        self.ranked.as_mut().expect("the rows are ranked")
    }

    fn keep(&mut self, score: f64) -> Result<()> {
        let found = Match { score, handle: self.rows.handle()?, fingerprint: self.rows.fingerprint()? };
        self.ranked().add(found)
    }

    fn next_best(&mut self) -> Result<Option<Answer>> {
        loop {
            while let Some(Answer::Score(score)) = self.next_among_candidates()? {
                self.keep(score)?;
            }
            while let Some(best) = self.ranked().take_best() {
                // Since it was scored, the row may have been deleted or changed, by a write or by a rollback.
                if !self.rows.find(best.handle)? {
                    continue;
                }
                if self.rows.fingerprint()? == best.fingerprint {
                    return Ok(Some(Answer::Score(best.score)));
                }
                match self.answer()? {
                    Some(Answer::Score(score)) if score < best.score => self.keep(score)?,
                    Some(answer) => return Ok(Some(answer)),
                    None => {}
                }
            }
            let (storage, ranking) = (&*self.storage, self.ranked.as_mut().and_then(|ranked| ranked.ranking.as_mut()));
            let Some(ranking) = ranking.filter(|ranking| ranking.best_left().is_some()) else { return Ok(None) };
            self.candidates = storage.consult(|snapshot, budget| ranking.more(snapshot, storage, budget))?;
            self.start_on_candidates()?;
        }
    }
}
