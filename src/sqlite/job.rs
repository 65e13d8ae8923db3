//! One call's arguments, with the means to work on them.

use std::ops::Range;

use super::arguments::Settings;
use super::failure::Sizes;
use super::raw::{Datum, Host, Output};
use crate::algo::Budget;
use crate::algo::embed::RowVerdict;
use crate::text::{self, Error, InvalidUtf8Counting, Options, Pair, Place, Purpose, Symbols, Unit, Value};

/// The first SQLite whose `substr` counts a stray continuation byte as part of the character before it.
const FIRST_TO_JOIN_STRAYS: i32 = 3_054_000;

/// What a function has worked out from its inputs, kept from one row to the next.
pub(super) trait Workspace: Default + 'static {
    /// That input has another value now.
    fn forget(&mut self, input: usize);

    /// The options of the call that is about to run, which may be those of the last.
    fn set_options(&mut self, options: Options);
}

/// For a function that keeps nothing.
impl Workspace for () {
    fn forget(&mut self, _: usize) {}

    fn set_options(&mut self, _: Options) {}
}

impl Workspace for Pair {
    #[inline]
    fn forget(&mut self, input: usize) {
        Pair::forget(self, input);
    }

    #[inline]
    fn set_options(&mut self, options: Options) {
        Pair::set_options(self, options);
    }
}

pub(super) struct Job<'a, 'b, W = Pair> {
    pub host: Host<'a>,
    pub inputs: [Value<'a>; 2],
    pub settings: Settings,
    pub workspace: &'a mut W,
    pub budget: &'a mut Budget<'b>,
    /// The inputs' sizes, as well as they are known, in case the call is refused.
    pub sizes: Sizes,
}

impl<'a, 'b, W: Workspace> Job<'a, 'b, W> {
    #[inline]
    pub fn new(
        host: Host<'a>,
        inputs: [Value<'a>; 2],
        settings: Settings,
        workspace: &'a mut W,
        budget: &'a mut Budget<'b>,
    ) -> Self {
        workspace.set_options(settings.options);
        Self { host, inputs, settings, workspace, budget, sizes: Sizes::in_bytes(inputs, settings) }
    }

    /// How this SQLite's `substr` counts the characters of TEXT that is not valid UTF-8.
    pub fn invalid_utf8_counting(&self) -> InvalidUtf8Counting {
        match self.host.version() {
            FIRST_TO_JOIN_STRAYS.. => InvalidUtf8Counting::StraysJoined,
            _ => InvalidUtf8Counting::StraysApart,
        }
    }
}

impl<'b> Job<'_, 'b> {
    /// Decodes the inputs, and lends out their symbols along with the budget.
    #[inline]
    pub fn symbols(&mut self, purpose: Purpose) -> Result<(Symbols<'_>, &mut Budget<'b>), Error> {
        self.workspace.decode(self.inputs, purpose, self.budget)?;
        let symbols = self.workspace.symbols(self.inputs);
        if self.workspace.has_exact_lens(purpose) {
            (self.sizes.unit, self.sizes.lens) = (self.workspace.unit(), symbols.lens());
        }
        Ok((symbols, self.budget))
    }

    /// The fewest segments, if at most `f`, when the text is a short row that needs no decoding.
    #[inline]
    pub fn short_row_verdict(&mut self) -> Result<RowVerdict, Error> {
        self.workspace.short_row_verdict(self.inputs, self.settings.bounds[0], self.budget)
    }

    /// Where an input has a run of the symbols last decoded, counted as this SQLite's `substr` counts.
    pub fn place(&mut self, input: usize, run: Range<usize>) -> Result<Place, Error> {
        let counting = self.invalid_utf8_counting();
        self.workspace.place(input, self.inputs[input], run, counting, self.budget)
    }

    /// Gives the bytes of a [`Place`] as a value of the input's type, or under `json` as an array.
    pub fn output_part(&mut self, input: usize, bytes: Range<usize>, output: Output) -> Result<(), Error> {
        let whole = self.inputs[input];
        if self.workspace.unit() == Unit::Json {
            output.set(Datum::Text(&text::json_array(whole, bytes, self.budget)?));
        } else {
            output.set(Value { bytes: &whole.bytes[bytes], ..whole });
        }
        Ok(())
    }
}
