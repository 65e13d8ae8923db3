//! A scan of a table-valued function. A join starts it again for each outer row, often with one input unchanged.

use std::ffi::c_int;
use std::rc::Rc;

use anyhow::anyhow;

use super::rowids::{Fingerprint, Rowids};
use super::rows::{Rows, first_argument_column};
use crate::sqlite::arguments::{Request, Settings};
use crate::sqlite::job::{Job, Workspace};
use crate::sqlite::meter::metered;
use crate::sqlite::owned_value::OwnedValue;
use crate::sqlite::raw::{Argument, Cursor, Datum, Failure, Host, MAX_ARGUMENTS, Output};
use crate::text;

/// An argument as its hidden column gives it back. SQLite's own copy is gone once the scan has started.
#[derive(Default)]
struct StoredArgument {
    /// Also the text of a number that serves as an input.
    string: OwnedValue,
    /// That of the string, made when a rowid is first asked for.
    fingerprint: Option<Fingerprint>,
    /// NULL or a number.
    other: Option<Datum<'static>>,
}

pub(super) struct Scan<R: Rows> {
    arguments: [StoredArgument; MAX_ARGUMENTS],
    settings: Settings,
    workspace: R::Workspace,
    /// The steps used so far. The work limit holds for the scan as a whole.
    spent: u64,
    rows: R,
    has_row: bool,
    ordinal: usize,
    rowids: Rc<Rowids>,
    rowid_base: Option<i64>,
}

impl<R: Rows> Scan<R> {
    pub fn new(rowids: Rc<Rowids>) -> Self {
        let (arguments, settings, workspace, rows) = Default::default();
        Self { arguments, settings, workspace, spent: 0, rows, has_row: false, ordinal: 0, rowids, rowid_base: None }
    }

    /// Whether its buffers are too large to keep for the next statement.
    pub fn is_large(&self) -> bool {
        self.rows.is_large() || self.arguments.iter().any(|stored| stored.string.is_large())
    }

    /// Copies the strings that differ from those of the last scan.
    fn store(&mut self, host: Host, request: &Request, arguments: &[Option<Argument>]) -> Result<(), Failure> {
        let inputs = &request.inputs[..R::SIGNATURE.inputs];
        metered(host, self.settings.options, &mut self.spent, |budget| {
            for (i, (stored, argument)) in self.arguments.iter_mut().zip(arguments).enumerate() {
                let value = match (inputs.get(i), argument) {
                    (Some(&input), _) => input,
                    (None, Some(argument)) if stored.other.is_none() => argument.string()?.into(),
                    _ => continue,
                };
                if !stored.string.holds(value) {
                    if i < inputs.len() {
                        self.workspace.forget(i);
                    }
                    stored.fingerprint = None;
                    stored.string.set(value, budget)?;
                }
            }
            Ok(())
        })
    }

    #[inline]
    fn work<T>(
        &mut self,
        host: Host,
        task: impl FnOnce(&mut R, &mut Job<R::Workspace>) -> Result<T, text::Error>,
    ) -> Result<T, Failure> {
        let inputs = [0, 1].map(|input| self.arguments[input].string.value());
        metered(host, self.settings.options, &mut self.spent, |budget| {
            let mut job = Job::new(host, inputs, self.settings, &mut self.workspace, budget);
            task(&mut self.rows, &mut job).map_err(|error| Failure::explain(error, &R::SIGNATURE, &job.sizes))
        })
    }
}

impl<R: Rows> Cursor for Scan<R> {
    fn start<'a>(
        &mut self,
        host: Host,
        (given, _): (c_int, &[u8]),
        mut values: impl Iterator<Item = Argument<'a>>,
    ) -> Result<(), Failure> {
        (self.has_row, self.ordinal, self.spent, self.rowid_base) = (false, 0, 0, None);
        let arguments: [_; MAX_ARGUMENTS] =
            std::array::from_fn(|param| if given & 1 << param == 0 { None } else { values.next() });
        let signature = &R::SIGNATURE;
        if let Some(missing) = arguments[..signature.required].iter().position(Option::is_none) {
            let missing = signature.params[missing];
            return Err(anyhow!("the argument {missing} is missing; the call is {signature}").into());
        }
        for (stored, argument) in self.arguments.iter_mut().zip(arguments) {
            stored.other = argument.map_or(Some(Datum::Null), Argument::unless_string);
        }
        let Some(request) = Request::read(signature, arguments.into_iter())? else { return Ok(()) };
        self.settings = request.settings;
        self.store(host, &request, &arguments)?;
        if self.work(host, R::start)? { self.advance(host) } else { Ok(()) }
    }

    fn advance(&mut self, host: Host) -> Result<(), Failure> {
        self.has_row = false;
        self.has_row = self.work(host, R::next)?;
        self.ordinal += 1;
        Ok(())
    }

    fn is_done(&self) -> bool {
        !self.has_row
    }

    fn rowid(&mut self, host: Host) -> Result<i64, Failure> {
        let base = match self.rowid_base {
            Some(base) => base,
            None => metered(host, self.settings.options, &mut 0, |budget| {
                let mut fingerprints = [Fingerprint::default(); MAX_ARGUMENTS];
                for (fingerprint, stored) in fingerprints.iter_mut().zip(&mut self.arguments) {
                    *fingerprint = match (stored.other, stored.fingerprint) {
                        (Some(datum), _) => self.rowids.fingerprint(datum, budget)?,
                        (None, Some(known)) => known,
                        (None, None) => {
                            *stored.fingerprint.insert(self.rowids.fingerprint(stored.string.value().into(), budget)?)
                        }
                    };
                }
                self.rowids.base(&fingerprints)
            })?,
        };
        self.rowid_base = Some(base);
        Ok(base + self.ordinal as i64)
    }

    fn column(&mut self, host: Host, column: usize, output: Output) -> Result<(), Failure> {
        if !self.has_row {
            return Ok(());
        }
        if let Some(argument) = column.checked_sub(first_argument_column::<R>()) {
            let stored = &self.arguments[argument];
            output.set(stored.other.unwrap_or(stored.string.value().into()));
        } else if column == 0 {
            output.set(self.ordinal);
        } else if let Some(datum) = self.rows.ready_column(column - 1) {
            output.set(datum);
        } else {
            // Which columns a query reads must not decide whether its later rows are refused.
            let spent = std::mem::take(&mut self.spent);
            let done = self.work(host, |rows, job| rows.column(job, column - 1, output));
            self.spent = spent;
            done?;
        }
        Ok(())
    }
}
