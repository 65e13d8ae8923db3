//! The table-valued functions, and the cursor that they share.

mod blocks;
mod matches;
mod plan;

use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Range;

use anyhow::anyhow;
use foldhash::quality::FixedState;

use super::arguments::{MAX_PARAMS, Request, Settings, Signature};
use super::failure::Failure;
use super::held::Held;
use super::raw::{Argument, Datum, Host, Output, Registry};
use super::site::Job;
use crate::text::{self, Pair, Place, Strays, Unit, Value};
pub(super) use plan::{Constraint, Plan, plan};

pub(super) fn register(registry: &mut Registry) -> Result<(), Failure> {
    registry.table::<blocks::Segments>()?;
    registry.table::<blocks::LcsSegments>()?;
    registry.table::<matches::Matches>()
}

/// A table-valued function. Its columns are `ordinal`, some numbers, a part of the first input, and its arguments.
pub(super) trait Rows: Default {
    const SIGNATURE: Signature;
    /// The first is a position that never falls from one row to the next.
    const NUMBER_COLUMNS: &[&str];
    const PART_COLUMN: &str;

    fn schema() -> String {
        let numbers: String = Self::NUMBER_COLUMNS.iter().map(|name| format!("{name} INTEGER, ")).collect();
        // A column whose only type is HIDDEN would have numeric affinity.
        let hidden: String = Self::SIGNATURE.params.iter().map(|param| format!(", arg_{param} BLOB HIDDEN")).collect();
        format!("CREATE TABLE x(ordinal INTEGER, {numbers}{}{hidden})", Self::PART_COLUMN)
    }

    /// Makes ready for [`Self::next`], or returns false if there are no rows.
    fn start(&mut self, job: &mut Job, strays: Strays) -> Result<bool, text::Error>;

    fn next(&mut self, job: &mut Job) -> Result<Option<Row>, text::Error>;
}

#[derive(Default)]
pub(super) struct Row {
    numbers: [usize; 5],
    /// The bytes of the first input that the row shows.
    part: Range<usize>,
}

impl Row {
    /// A row whose numbers start with the position and length of its part.
    pub fn new(place: Place, more: [usize; 3]) -> Self {
        Self { numbers: [place.pos, place.len, more[0], more[1], more[2]], part: place.bytes }
    }
}

pub(super) const fn first_argument_column<R: Rows>() -> usize {
    R::NUMBER_COLUMNS.len() + 2
}

/// An argument as its hidden column gives it back. SQLite's own copy is gone once the scan has started.
#[derive(Default)]
struct Kept {
    /// Also the text of a number that serves as an input.
    string: Held,
    other: Option<Datum<'static>>,
}

impl Kept {
    fn datum(&self) -> Datum<'_> {
        self.other.unwrap_or(Datum::String(self.string.value()))
    }
}

/// A scan of a table-valued function. A join starts it again for each outer row, often with one input unchanged.
#[derive(Default)]
pub(super) struct Cursor<R> {
    arguments: [Kept; MAX_PARAMS],
    settings: Settings,
    pair: Pair,
    /// The steps used so far. The work limit holds for the scan as a whole.
    spent: u64,
    rows: R,
    row: Option<Row>,
    ordinal: usize,
    /// A hash of the arguments, made when a rowid is first asked for.
    digest: Option<i64>,
}

impl<R: Rows> Cursor<R> {
    pub fn start(&mut self, host: Host, arguments: [Option<Argument>; MAX_PARAMS]) -> Result<(), Failure> {
        (self.row, self.ordinal, self.spent, self.digest) = (None, 0, 0, None);
        let signature = &R::SIGNATURE;
        if let Some(missing) = arguments[..signature.required].iter().position(Option::is_none) {
            return Err(
                anyhow!("the argument {} is missing; the call is {signature}", signature.params[missing]).into()
            );
        }
        for (kept, argument) in self.arguments.iter_mut().zip(arguments) {
            kept.other = argument.map_or(Some(Datum::Null), Argument::unless_string);
        }
        let Some(request) = Request::read(signature, arguments.into_iter())? else { return Ok(()) };
        self.settings = request.settings;
        host.metered(self.settings.options, &mut self.spent, |budget| {
            for (i, (kept, argument)) in self.arguments.iter_mut().zip(arguments).enumerate() {
                let value = match (request.inputs.get(i), argument) {
                    (Some(&input), _) => input,
                    (None, Some(argument)) if kept.other.is_none() => argument.string()?.value(),
                    _ => continue,
                };
                if !kept.string.holds(value) {
                    if i < request.inputs.len() {
                        self.pair.forget(i);
                    }
                    kept.string.set(value, budget)?;
                }
            }
            Ok::<_, Failure>(())
        })?;
        if self.work(host, |rows, job| rows.start(job, host.strays()))? { self.advance(host) } else { Ok(()) }
    }

    pub fn advance(&mut self, host: Host) -> Result<(), Failure> {
        self.row = None;
        self.row = self.work(host, R::next)?;
        self.ordinal += 1;
        Ok(())
    }

    fn work<T>(
        &mut self,
        host: Host,
        step: impl FnOnce(&mut R, &mut Job) -> Result<T, text::Error>,
    ) -> Result<T, Failure> {
        let inputs = [0, 1].map(|input| self.arguments[input].string.value());
        host.metered(self.settings.options, &mut self.spent, |budget| {
            let mut job = Job::new(inputs, self.settings, &mut self.pair, budget);
            step(&mut self.rows, &mut job).map_err(|error| Failure::explain(error, &R::SIGNATURE, &job.sizes))
        })
    }

    pub fn is_done(&self) -> bool {
        self.row.is_none()
    }

    /// SQLite may run each side of an OR as a scan with its own arguments, and then drops a row whose rowid it has
    /// seen. So the ordinal will not do alone: the high half tells the arguments apart.
    pub fn rowid(&mut self) -> i64 {
        let digest = *self.digest.get_or_insert_with(|| {
            let mut hasher = FixedState::default().build_hasher();
            for kept in &self.arguments {
                match kept.datum() {
                    Datum::Null => 0u8.hash(&mut hasher),
                    Datum::Integer(number) => (1u8, number).hash(&mut hasher),
                    Datum::Real(number) => (2u8, number.to_bits()).hash(&mut hasher),
                    Datum::String(value) => (3u8, value.blob, value.bytes).hash(&mut hasher),
                }
            }
            (hasher.finish() >> 33) as i64
        });
        digest << 32 | self.ordinal as i64
    }

    /// Whether its buffers are small enough to keep for the next scan.
    pub fn is_small(&self) -> bool {
        !self.arguments.iter().any(|kept| kept.string.is_large())
    }

    pub fn column(&self, host: Host, column: usize, output: Output) -> Result<(), Failure> {
        let Some(row) = &self.row else { return Ok(()) };
        if let Some(argument) = column.checked_sub(first_argument_column::<R>()) {
            output.set(self.arguments[argument].datum());
        } else if column == 0 {
            output.set(self.ordinal);
        } else if column <= R::NUMBER_COLUMNS.len() {
            output.set(row.numbers[column - 1]);
        } else {
            let (text, part) = (self.arguments[0].string.value(), row.part.clone());
            if self.pair.unit() == Unit::Json {
                let array =
                    host.metered(self.settings.options, &mut 0, |budget| text::json_array(text, part, budget))?;
                output.set(Datum::String(Value { bytes: &array, blob: false }));
            } else {
                output.set(Datum::String(Value { bytes: &text.bytes[part], ..text }));
            }
        }
        Ok(())
    }
}
