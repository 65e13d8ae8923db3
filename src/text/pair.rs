//! The two inputs of a call, as symbols in one alphabet. Only an input that has changed since the last call is decoded.
//!
//! The alphabet is made from one of the inputs, the *key*, and the other input is looked up in it: see `alphabet`.

use std::ops::Range;

use super::alphabet::Alphabet;
use super::buffers::CHUNK;
use super::error::Error;
use super::input::{DecodedInput, Numbering};
use super::mode::{Mode, Unit};
use super::options::Options;
use super::pattern::{PreparedPattern, ShortRowMatcher};
use super::positions::{InvalidUtf8Counting, Place};
use super::shared::Shared;
use super::source::{Encoding, Source, Value};
use super::symbols::Symbols;
use crate::algo::Budget;
use crate::algo::embed::RowVerdict;

/// What the symbols are wanted for, which decides how little decoding will do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// The number of segments of a pattern. The length of a gap does not matter to that, so the text may be left as
    /// bytes even if it has characters of several bytes.
    Count,
    /// Where a pattern lies in a text.
    Search,
    /// The same, but the text is decoded a prefix at a time, by [`Pair::extend`].
    Stream,
    /// How much two inputs share.
    Compare,
    /// Which blocks they share. The codes must then depend on the inputs alone, and not on which of them is the key, so
    /// that the same one of several best solutions is always found.
    Align,
}

/// Where the last decoding left the symbols.
#[derive(Clone, Copy, Default, PartialEq)]
enum Form {
    /// They are the values' own bytes.
    #[default]
    Verbatim,
    /// They are each input's codes.
    Coded,
    /// They are those codes renumbered, in `shared`.
    Renumbered,
}

/// The decoded forms of two inputs. Input 0 is the text and input 1 the pattern.
///
/// It keeps no copy of the values. The caller passes them to each method, and calls [`Self::forget`] when one changes.
#[derive(Default)]
pub(crate) struct Pair {
    options: Options,
    mode: Mode,
    inputs: [DecodedInput; 2],
    pattern: PreparedPattern,
    alphabet: Alphabet,
    /// The input that the alphabet was made from.
    key: Option<usize>,
    shared: Shared,
    form: Form,
}

impl Pair {
    /// Drops what is known of an input, and keeps the buffers.
    #[inline]
    pub(crate) fn forget(&mut self, input: usize) {
        self.inputs[input].forget();
        if self.key == Some(input) {
            self.key = None;
        }
        if input == 1 {
            self.pattern.forget();
        }
    }

    #[inline]
    pub(crate) fn set_options(&mut self, options: Options) {
        if options != self.options {
            self.options = options;
            self.forget(1);
        }
    }

    #[inline]
    fn set_mode(&mut self, mode: Mode) {
        if mode != self.mode {
            (self.mode, self.key) = (mode, None);
            self.inputs.iter_mut().for_each(DecodedInput::forget_codes);
        }
    }

    /// What a symbol was in the last decoding.
    pub(crate) fn unit(&self) -> Unit {
        self.mode.unit
    }

    /// Whether the last decoding, made for `purpose`, is sure to have as many symbols as the inputs.
    pub(crate) fn has_exact_lens(&self, purpose: Purpose) -> bool {
        if self.form == Form::Verbatim { purpose != Purpose::Count } else { self.inputs[0].is_complete() }
    }

    /// The compiled pattern, once [`Self::short_row_verdict`] has made it.
    #[inline]
    pub(crate) fn short_row_matcher(&self) -> Option<&ShortRowMatcher> {
        self.pattern.matcher()
    }

    /// The fewest segments, if at most `f`, when that can be told without decoding the text.
    ///
    /// A pattern is compiled only when it comes a second time, since one that changes with each row would not repay it.
    #[inline]
    pub(crate) fn short_row_verdict(
        &mut self,
        [text, pat]: [Value; 2],
        f: usize,
        budget: &mut Budget,
    ) -> Result<RowVerdict, Error> {
        if self.inputs[1].is_familiar {
            self.pattern.compile(pat, self.options, budget)?;
        }
        let matcher = self.pattern.matcher().filter(|matcher| matcher.takes_blobs() == text.blob);
        Ok(matcher.map_or(RowVerdict::Undecided, |matcher| matcher.verdict(text.bytes, f)))
    }

    /// The number of symbols in a lone value, as input 0.
    pub(crate) fn length(&mut self, value: Value, budget: &mut Budget) -> Result<usize, Error> {
        self.forget(0);
        self.set_mode(self.options.mode(value.blob));
        self.inputs[0].count(value, self.mode, budget)
    }

    /// Decodes what is needed for [`Self::symbols`].
    pub(crate) fn decode(&mut self, values: [Value; 2], purpose: Purpose, budget: &mut Budget) -> Result<(), Error> {
        let mode = self.pattern.mode(values[1], self.options, values[0].blob && values[1].blob, budget)?;
        self.set_mode(mode);
        self.form = if self.can_be_verbatim(values, purpose, budget)? {
            self.inputs.iter_mut().for_each(|input| input.is_familiar = true);
            Form::Verbatim
        } else if mode.unit == Unit::Bases {
            for (i, input) in self.inputs.iter_mut().enumerate() {
                input.read_bases(values[i], budget).map_err(|error| error.in_input(i))?;
            }
            Form::Coded
        } else {
            self.number_symbols(values, purpose, budget)?
        };
        Ok(())
    }

    /// Doubles the prefix of a streamed text that has been decoded. Returns false if the whole text had been.
    pub(crate) fn extend(&mut self, text: Value, budget: &mut Budget) -> Result<bool, Error> {
        if self.form == Form::Verbatim || self.inputs[0].is_complete() {
            return Ok(false);
        }
        self.read(0, text, self.inputs[0].bytes_read().saturating_mul(2), budget)?;
        Ok(true)
    }

    #[inline]
    pub(crate) fn symbols<'a>(&'a self, values: [Value<'a>; 2]) -> Symbols<'a> {
        match self.form {
            Form::Verbatim if self.mode.unit == Unit::Bytes => Symbols::Narrow(values[0].bytes, values[1].bytes),
            Form::Verbatim => Symbols::Narrow(Source::new(values[0]).body(), Source::new(values[1]).body()),
            Form::Coded => Symbols::of(self.inputs.each_ref().map(|input| &input.codes)),
            Form::Renumbered => Symbols::of(self.shared.codes.each_ref()),
        }
    }

    /// Where a run of the symbols last decoded lies in `value`, which must be that input. The run must not be empty.
    pub(crate) fn place(
        &mut self,
        input: usize,
        value: Value,
        run: Range<usize>,
        counting: InvalidUtf8Counting,
        budget: &mut Budget,
    ) -> Result<Place, Error> {
        self.inputs[input].locator.place(value, run, self.mode, counting, budget)
    }

    #[inline]
    fn can_be_verbatim(&mut self, values: [Value; 2], purpose: Purpose, budget: &mut Budget) -> Result<bool, Error> {
        let mode = self.mode;
        if mode.nocase || !mode.keeps_ascii_in_place() {
            return Ok(mode.unit == Unit::Bytes);
        }
        // No byte of a character of several bytes is ASCII, so an ASCII pattern cannot match any of them. Left as
        // bytes, such a character only makes a gap look longer.
        let gaps_suffice = purpose == Purpose::Count
            && !mode.nfc
            && self.options.is_plain_embedding()
            && Source::new(values[0]).encoding == Encoding::Utf8;
        Ok(self.inputs[1].is_ascii(values[1], budget)?
            && (gaps_suffice || self.inputs[0].is_ascii(values[0], budget)?))
    }

    fn number_symbols(&mut self, values: [Value; 2], purpose: Purpose, budget: &mut Budget) -> Result<Form, Error> {
        let key = self.choose_key(values, purpose);
        if self.key != Some(key) {
            self.key = None;
            self.inputs.iter_mut().for_each(DecodedInput::forget_codes);
            self.alphabet.restart(self.mode.unit);
            self.read(key, values[key], usize::MAX, budget)?;
            self.alphabet.pack(&mut self.inputs[key].codes, budget)?;
            self.key = Some(key);
        }
        let other = 1 - key;
        let until = if purpose == Purpose::Stream && other == 0 { CHUNK } else { usize::MAX };
        self.read(other, values[other], until, budget)?;

        let codes = self.inputs.each_ref().map(|input| &input.codes);
        let is_align = purpose == Purpose::Align;
        // Renumbering can only make the codes narrow if the key has symbols that the other input lacks. If the key is a
        // pattern and the text lacks one of its symbols, the search ends at once, so there is nothing to gain.
        let may_narrow = codes[key].is_wide && (key == 0 || purpose == Purpose::Compare);
        let is_renumbered =
            (is_align || may_narrow) && self.shared.renumber(codes, self.alphabet.code_count(), is_align, budget)?;
        Ok(if is_renumbered { Form::Renumbered } else { Form::Coded })
    }

    /// The key's codes stay valid when the other input changes, so an input that seems to be constant is the best key.
    /// If neither does, the key is the pattern or the shorter input, whose alphabet is likely to be the smaller.
    #[inline]
    fn choose_key(&self, values: [Value; 2], purpose: Purpose) -> usize {
        let shorter = usize::from(values[1].bytes.len() <= values[0].bytes.len());
        match (self.inputs[0].is_familiar, self.inputs[1].is_familiar, self.key) {
            (true, true, Some(key)) => key,
            (true, false, _) => 0,
            (false, true, _) => 1,
            _ if matches!(purpose, Purpose::Compare | Purpose::Align) => shorter,
            _ => 1,
        }
    }

    /// Codes an input at least as far as byte `until`. If there is no key yet, this input's symbols make the alphabet.
    fn read(&mut self, input: usize, value: Value, until: usize, budget: &mut Budget) -> Result<(), Error> {
        let alphabet = &mut self.alphabet;
        let numbering = match self.key {
            None => Numbering::Learn(alphabet),
            Some(key) => Numbering::LookUp { alphabet, is_wide: self.inputs[key].codes.is_wide },
        };
        self.inputs[input].read(value, until, self.mode, numbering, budget).map_err(|error| error.in_input(input))
    }
}
