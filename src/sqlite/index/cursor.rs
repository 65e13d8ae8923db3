//! One pass over the rows of a query: the index names candidates, and each is read and checked.

use std::ffi::c_int;
use std::rc::Rc;

use anyhow::anyhow;

use super::definition::Column;
use super::plan::{Input, Inputs, NO_QUERY, Plan};
use super::query::{Answer, Narrowing, Query};
use super::ranked::Ranked;
use super::rows::Rows;
use super::source::Source;
use super::writer::whole;
use crate::index::{self, Candidates, Filter, Ranking, Run};
use crate::sqlite::raw::{Argument, Cursor, Datum, Failure, Host, Output};

/// So few rowids are read sooner than the index is.
const FEW_ROWIDS: u64 = 32;

pub(super) struct Scan {
    source: Rc<Source>,
    plan: Plan,
    query: Query,
    candidates: Candidates,
    /// Stands on the current row.
    rows: Option<Rows>,
    /// `None` if the rows are to come in the order of their rowids.
    ranked: Option<Ranked>,
    /// The table's count of writes when the ranking began.
    writes: u64,
    current: Option<(i64, Answer)>,
}

impl Scan {
    pub fn new(source: Rc<Source>) -> Self {
        let (plan, query, candidates) = Default::default();
        Self { source, plan, query, candidates, rows: None, ranked: None, writes: 0, current: None }
    }

    pub fn close(self) {
        if let Some(rows) = self.rows {
            rows.finish(&self.source.shadows);
        }
    }

    fn find_first(&mut self, inputs: &Inputs) -> index::Result<()> {
        let (source, shadows) = (&*self.source, &self.source.shadows);
        let kind = self.plan.query()?;
        match &mut self.rows {
            Some(rows) => rows.rewind(),
            None => {
                // The rows can be read whatever has become of the rest.
                if kind.is_some() { shadows.check_format() } else { shadows.check_format_unless_damaged() }?;
                self.rows = Some(Rows::new(shadows)?);
            }
        }
        let (host, within) = (shadows.connection.host(), rowids(inputs)?);
        if !self.query.set(kind, inputs, host)? || within.first > within.last {
            return Ok(());
        }
        let is_few = within.last.abs_diff(within.first) < FEW_ROWIDS;
        let narrowing = if is_few { Narrowing::None } else { self.query.narrowing(host)? };
        if self.plan.is_ranked() && !matches!(narrowing, Narrowing::AllAlike) {
            (self.ranked, self.writes) = (Some(Ranked::default()), source.writer.count());
        }
        let narrowed = |filter: &dyn Filter| {
            source.consult(|snapshot, budget| {
                snapshot.refresh(shadows, budget)?;
                snapshot.candidates(shadows, filter, 0..1, within, budget)
            })
        };
        self.candidates = match (narrowing, &mut self.ranked) {
            (Narrowing::None | Narrowing::AllAlike, _) => Candidates::only(within)?,
            (Narrowing::Embeds(filter), _) => narrowed(&filter)?,
            (Narrowing::Resembles(filter), _) => narrowed(&filter)?,
            (Narrowing::Search(filter), None) => narrowed(&*filter)?,
            (Narrowing::Search(search), Some(ranked)) => {
                ranked.ranking = Some(Ranking::new(search, 0..1, self.query.cutoff(), within));
                Candidates::default()
            }
        };
        self.find_next()
    }

    #[inline]
    fn find_next(&mut self) -> index::Result<()> {
        self.current = None;
        self.current = if self.ranked.is_some() { self.next_best()? } else { self.next_match()? };
        Ok(())
    }

    #[inline]
    fn next_match(&mut self) -> index::Result<Option<(i64, Answer)>> {
        let (rows, host) = (self.rows.as_mut().expect("the scan has started"), self.source.shadows.connection.host());
        while let Some(rowid) = rows.next(&self.candidates)? {
            if let Some(answer) = self.query.answer(rows, host)? {
                return Ok(Some((rowid, answer)));
            }
        }
        Ok(None)
    }

    fn next_best(&mut self) -> index::Result<Option<(i64, Answer)>> {
        loop {
            while let Some((rowid, Answer::Score(score))) = self.next_match()? {
                self.ranked.as_mut().expect("the rows are ranked").add(score, rowid)?;
            }
            let (Some(ranked), Some(rows)) = (&mut self.ranked, &mut self.rows) else { unreachable!("it has started") };
            let (source, host) = (&self.source, self.source.shadows.connection.host());
            while let Some((score, rowid)) = ranked.take_best() {
                let (answer, is_fresh) = (Answer::Score(score), source.writer.count() == self.writes);
                // Since it was scored, the row may have been deleted or changed.
                if rows.find(rowid)? && (is_fresh || self.query.answer(rows, host)? == Some(answer)) {
                    return Ok(Some((rowid, answer)));
                }
            }
            let Some(ranking) = ranked.ranking.as_mut().filter(|ranking| ranking.best_left().is_some()) else {
                return Ok(None);
            };
            self.candidates = source.consult(|snapshot, budget| ranking.more(snapshot, &source.shadows, budget))?;
            rows.rewind();
        }
    }
}

impl Cursor for Scan {
    fn start<'a>(
        &mut self,
        _: Host,
        plan: c_int,
        mut values: impl Iterator<Item = Argument<'a>>,
    ) -> Result<(), Failure> {
        (self.plan, self.candidates, self.ranked, self.current) = (Plan(plan), Candidates::default(), None, None);
        let inputs = Input::ALL.map(|input| if self.plan.has(input) { values.next() } else { None });
        let found = self.find_first(&inputs);
        self.source.explained(found)
    }

    #[inline]
    fn advance(&mut self, _: Host) -> Result<(), Failure> {
        let found = self.find_next();
        self.source.explained(found)
    }

    fn is_done(&self) -> bool {
        self.current.is_none()
    }

    fn rowid(&mut self, _: Host) -> Result<i64, Failure> {
        Ok(self.current.map_or(0, |(rowid, _)| rowid))
    }

    #[inline]
    fn column(&mut self, _: Host, column: usize, output: Output) -> Result<(), Failure> {
        let (Some(rows), Some((_, answer))) = (&self.rows, self.current) else { return Ok(()) };
        match (Column::ALL[column], answer) {
            (Column::Value, _) => output.copy(rows.value()),
            _ if output.is_unchanged() => {}
            (Column::Segments, Answer::Segments(segments)) => output.set(segments),
            (Column::Score, Answer::Score(score)) => output.set(Datum::Real(score)),
            (Column::Segments | Column::Score, _) => {}
            (_, Answer::Row) if self.plan.tests_arguments() => return Err(anyhow!(NO_QUERY).into()),
            (column, _) => output.set(Input::of_column(column).map_or(Datum::Null, |input| self.query.argument(input))),
        }
        Ok(())
    }
}

/// A run that holds every rowid within the bounds. SQLite compares the rowids again, by its rules for other types.
fn rowids(inputs: &Inputs) -> index::Result<Run> {
    let (mut first, mut last) = (i128::from(i64::MIN), i128::from(i64::MAX));
    for input in &Input::ALL[Input::RowidIs as usize..] {
        let Some(value) = inputs[*input as usize] else { continue };
        let (low, high) = match (value.datum()?, whole(value.datum()?)) {
            (Datum::Null, _) => return Ok(Run::NONE),
            (_, Some(number)) => (number.into(), number.into()),
            (Datum::Real(real), _) => (i128::from(real.floor() as i64), i128::from(real.ceil() as i64)),
            _ => continue,
        };
        // Only an exact bound can itself be left out.
        let strict = i128::from(matches!(value.datum()?, Datum::Integer(_)));
        match input {
            Input::RowidAbove => first = first.max(low + strict),
            Input::RowidFrom => first = first.max(low),
            Input::RowidBelow => last = last.min(high - strict),
            Input::RowidUpTo => last = last.min(high),
            _ => (first, last) = (first.max(low), last.min(high)),
        }
    }
    Ok(if first <= last { Run { first: first as i64, last: last as i64 } } else { Run::NONE })
}
