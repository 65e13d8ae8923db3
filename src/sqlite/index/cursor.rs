//! One scan of the table as SQLite sees it: it takes the terms of a plan, and gives rows and their columns.

use std::cell::Cell;
use std::cmp::Reverse;
use std::ffi::c_int;
use std::rc::Rc;

use anyhow::anyhow;

use super::clues::{Clues, SharedClues};
use super::columns::{Column, Columns, Parameter};
use super::matches::{Matches, Place};
use super::plan::{Flags, NO_QUERY, Role};
use super::query::{Answer, Query};
use super::storage::Storage;
use super::terms::Terms;
use crate::algo::{memory, sort};
use crate::index::{self, Store};
use crate::sqlite::raw::{Argument, Cursor, Datum, Failure, Host, Output};

/// A match for one choice of the values in the lists.
#[derive(Clone, Copy)]
struct Listed {
    handle: i64,
    fingerprint: u64,
    answer: Answer,
    choice: usize,
}

/// What the cursors of one statement share.
#[derive(Default)]
pub(super) struct Shared {
    /// The query of the last cursor to close, for its buffers. A correlated subquery opens a cursor for each outer row.
    spare_query: Cell<Query>,
    clues: Rc<SharedClues>,
}

pub(super) struct Scan {
    columns: Rc<Columns>,
    storage: Rc<Storage>,
    shared: Rc<Shared>,
    clues: Clues,
    flags: Flags,
    terms: Terms,
    /// `None` until the first scan.
    matches: Option<Matches>,
    /// Whether the query has been made from the present terms, and if so, whether any row can match it.
    can_match: Option<bool>,
    /// With an `IN` list, all the matches are collected here before any is given, so that no row is given twice. They
    /// are in reverse order, so the next is at the end.
    listed: Option<Vec<Listed>>,
    /// The answer for the current row, and the choice that it is for.
    current: Option<(Answer, usize)>,
    /// Which columns without a value have been read from the current row, if [`Flags::unset_columns`] allows that.
    unset_read: u32,
    /// Whether a row may come twice for an `IN` list that SQLite has not handed over.
    may_repeat: bool,
}

impl Scan {
    pub fn new(columns: Rc<Columns>, storage: Rc<Storage>, shared: Rc<Shared>, terms: Terms) -> Self {
        let (flags, matches, can_match, listed, current, unset_read, may_repeat) = Default::default();
        let clues = Clues::new(Rc::clone(&shared.clues));
        Self {
            columns,
            storage,
            shared,
            clues,
            flags,
            terms,
            matches,
            can_match,
            listed,
            current,
            unset_read,
            may_repeat,
        }
    }

    /// Returns the terms, for the next cursor to start from.
    pub fn close(self) -> Terms {
        if let Some(matches) = self.matches {
            self.shared.spare_query.set(matches.query);
        }
        self.terms
    }

    fn find_first(&mut self, host: Host) -> index::Result<()> {
        let (storage, terms) = (&self.storage, &self.terms);
        if self.flags.has(Flags::NO_ROWS) || terms.choices == 0 {
            return Ok(());
        }
        let has_query = terms.has_query();
        if self.can_match.is_none() {
            terms.kind(0)?;
            self.check_flags()?;
        }
        let matches = match &mut self.matches {
            Some(matches) => matches,
            none => {
                let matches = Matches::new(Rc::clone(storage), self.shared.spare_query.take())?;
                // A scan without a query needs only the rows, so it goes on even if the rest of the index is damaged.
                if has_query { storage.shadows.check_format() } else { storage.shadows.check_format_unless_damaged() }?;
                if !matches.rows.table.has_rowid() {
                    storage.numbers.refresh(storage.shadows.root_stamp()?)?;
                }
                none.insert(matches)
            }
        };
        if self.flags.has(Flags::KEY_IS_ROWID) && matches.rows.table.other_key.is_some() {
            return Err(anyhow!("the source table has a new kind of key; prepare the statement again").into());
        }
        let (place, is_ranked) =
            (Place { rowids: terms.rowids, key: terms.first(Role::Key, 0) }, self.flags.has(Flags::RANKED));
        let can_match = match self.can_match {
            Some(can_match) => can_match,
            None => *self.can_match.insert(matches.query.set(terms, 0, storage.columns(), host)?),
        };
        if place.rowids.first > place.rowids.last || terms.choices == 1 && !can_match {
            return Ok(());
        }
        matches.prepare(has_query, place)?;
        if terms.choices == 1 {
            matches.start(place, is_ranked)?;
        } else {
            self.listed = Some(find_for_all_choices(matches, storage, terms, place, is_ranked)?);
        }
        self.find_next(host)
    }

    fn check_flags(&self) -> anyhow::Result<()> {
        anyhow::ensure!(!self.flags.has(Flags::HIDES_OPTIONS), unusable(Parameter::Options));
        anyhow::ensure!(
            !self.flags.has(Flags::SIFTS_LIST),
            "a hidden column that has a list of values takes no other term; leave the unwanted values out of the list"
        );
        Ok(())
    }

    #[inline]
    fn find_next(&mut self, host: Host) -> index::Result<()> {
        self.current = None;
        let matches = self.matches.as_mut().expect("the scan has started");
        let Some(listed) = &mut self.listed else {
            self.current = matches.next()?.map(|answer| (answer, 0));
            if self.may_repeat && self.current.is_some() {
                self.clues.check_row(matches.rows.rowid()?, &self.terms)?;
            }
            return Ok(());
        };
        while self.current.is_none()
            && let Some(Listed { handle, fingerprint, answer, choice }) = listed.pop()
        {
            if !matches.rows.find(handle)? {
                continue;
            }
            self.current = Some((answer, choice));
            if matches.rows.fingerprint()? != fingerprint {
                matches.query.set(&self.terms, choice, self.storage.columns(), host)?;
                self.current = matches.answer()?.map(|answer| (answer, choice));
            }
        }
        Ok(())
    }

    /// Checks what SQLite has read from the row that it is done with.
    ///
    /// It fails if SQLite has read some but not all of the parameters that have no value. A statement that merely
    /// selects them reads them all or none. One that reads only some was testing them, and the NULL may have made it
    /// drop the row.
    #[inline]
    fn check_reads(&mut self) -> Result<(), Failure> {
        self.clues.check_reads()?;
        let unset = self.flags.unset_columns();
        match std::mem::take(&mut self.unset_read) {
            read if read == 0 || read & unset == unset => Ok(()),
            read => Err(self.unset(read.trailing_zeros() as usize)),
        }
    }

    #[cold]
    fn unset(&self, column: usize) -> Failure {
        match self.columns.at(column) {
            Column::Parameter(parameter) if self.terms.has_query() => anyhow!(unusable(parameter)).into(),
            _ => anyhow!(NO_QUERY).into(),
        }
    }
}

/// The error for a statement that reads or tests a parameter, and has no term that gives it a value.
fn unusable(parameter: Parameter) -> String {
    let name = parameter.name();
    format!(
        "{name} is used where it has no value; write {name} = value, or {name} IS value if that may be NULL, and join it \
         by AND to the query's own term: in the same branch of an OR, or in the same ON clause"
    )
}

/// Each row that matches for some choice, with its best answer, in the reverse of the order in which to give them.
fn find_for_all_choices(
    matches: &mut Matches,
    storage: &Storage,
    terms: &Terms,
    place: Place,
    is_ranked: bool,
) -> index::Result<Vec<Listed>> {
    let (mut listed, mut distinct) = (Vec::new(), 0);
    storage.shadows.unlimited(|budget| {
        for choice in 0..terms.choices {
            // Making a query ready takes about as long as so many steps, and a long list must be interruptible.
            const QUERY_STEPS: u64 = 1000;
            budget.spend(QUERY_STEPS)?;
            if matches.query.set(terms, choice, storage.columns(), storage.shadows.connection.host())? {
                matches.start(place, false)?;
                while let Some(answer) = matches.next()? {
                    let (handle, fingerprint) = (matches.rows.handle()?, matches.rows.fingerprint()?);
                    memory::push(&mut listed, Listed { handle, fingerprint, answer, choice })?;
                }
            }
            // Repeats are removed whenever the list has doubled, which keeps it in proportion to the rows.
            if listed.len() > 2 * distinct || choice + 1 == terms.choices {
                sort::by_key(&mut listed, |it| Reverse((it.handle, it.answer.merit(), Reverse(it.choice))), budget)?;
                listed.dedup_by_key(|it| it.handle);
                distinct = listed.len();
            }
        }
        if is_ranked {
            sort::by_key(&mut listed, |it| (it.answer.merit(), Reverse(it.handle)), budget)?;
        }
        Ok(listed)
    })
}

impl Cursor for Scan {
    fn start<'a>(
        &mut self,
        host: Host,
        (number, text): (c_int, &[u8]),
        values: impl Iterator<Item = Argument<'a>>,
    ) -> Result<(), Failure> {
        self.check_reads()?;
        let can_match = self.can_match.take().filter(|_| self.flags.0 == number);
        (self.flags, self.listed, self.current) = (Flags(number), None, None);
        if !host.has_lists() {
            self.clues.note_scan(!self.terms.is_for(text));
        }
        if self.terms.set(text, values)? {
            self.can_match = can_match;
        }
        self.may_repeat = !host.has_lists() && self.terms.has_query();
        let found = self.find_first(host);
        self.storage.explained(found)
    }

    #[inline]
    fn advance(&mut self, host: Host) -> Result<(), Failure> {
        self.check_reads()?;
        let found = self.find_next(host);
        self.storage.explained(found)
    }

    fn is_done(&self) -> bool {
        self.current.is_none()
    }

    fn rowid(&mut self, _: Host) -> Result<i64, Failure> {
        let (Some(matches), Some(_)) = (&mut self.matches, self.current) else { return Ok(0) };
        self.storage.explained(matches.rows.rowid())
    }

    #[inline]
    fn column(&mut self, _: Host, at: usize, output: Output) -> Result<(), Failure> {
        let (Some(matches), Some((answer, choice))) = (&self.matches, self.current) else { return Ok(()) };
        match (self.columns.at(at), answer) {
            (Column::Value(column), _) => output.copy(matches.rows.output(column)),
            _ if output.is_unchanged() => {}
            (Column::Key, _) => output.copy(matches.rows.key()),
            (Column::Segments, Answer::Segments(segments)) => output.set(segments),
            (Column::Score, Answer::Score(score)) => output.set(Datum::Real(score)),
            (Column::Segments | Column::Score, _) if self.flags.has(Flags::HIDES_QUERY) => {
                if self.flags.unset_columns() == 0 {
                    return Err(anyhow!(NO_QUERY).into());
                }
                self.unset_read |= 1 << at;
            }
            (Column::Segments | Column::Score, _) => {}
            (Column::Parameter(parameter), _) => {
                if matches!(parameter, Parameter::Probe(_)) && !self.flags.has(Flags::COMPARES_PROBE) {
                    self.clues.note_read(parameter, &self.terms, choice)?;
                }
                if !self.terms.output(parameter, choice, output)? {
                    if self.flags.unset_columns() >> at & 1 == 0 {
                        return Err(self.unset(at));
                    }
                    self.unset_read |= 1 << at;
                }
            }
        }
        Ok(())
    }
}
