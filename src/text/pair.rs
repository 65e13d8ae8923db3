//! The two inputs of a call as slices of symbols, decoding no more than has changed since the call before.

use super::Error;
use super::alphabet::{Alphabet, Codes};
use super::buffers::{CHUNK, bulk_steps};
use super::options::{Mode, Options, Unit};
use super::positions::{Locator, Strays};
use super::reader::Reader;
use super::screen::Screen;
use super::shared::Shared;
use super::source::{Encoding, Source, Value, ascii_prefix};
use crate::algo::Budget;

/// Two inputs in one alphabet. A symbol of one equals a symbol of the other exactly when their codes are equal.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Symbols<'a> {
    Narrow(&'a [u8], &'a [u8]),
    Wide(&'a [u32], &'a [u32]),
}

/// Evaluates an expression that is generic over the width of [`Symbols`].
macro_rules! with_symbols {
    ($symbols:expr, |$a:ident, $b:ident| $body:expr) => {
        match $symbols {
            $crate::text::Symbols::Narrow($a, $b) => $body,
            $crate::text::Symbols::Wide($a, $b) => $body,
        }
    };
}
pub(crate) use with_symbols;

impl Symbols<'_> {
    pub(crate) fn lens(self) -> [usize; 2] {
        with_symbols!(self, |a, b| [a.len(), b.len()])
    }
}

/// What the symbols are wanted for, which decides how little decoding will do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// The number of segments of a pattern. The gaps between them may come out at the wrong length.
    Count,
    /// Where a pattern lies in a text.
    Search,
    /// The same, but the text is decoded a prefix at a time, by [`Pair::extend`].
    Stream,
    /// How much two inputs share.
    Compare,
    /// Which blocks they share. The codes depend on the inputs alone, so that ties always fall the same way.
    Align,
}

/// What is known of one input.
#[derive(Default)]
struct Side {
    is_ascii: Option<bool>,
    /// It has been read to its end before, so it is likely to be a constant.
    is_familiar: bool,
    progress: Progress,
    reader: Reader,
    codes: Codes,
}

/// How much of an input `codes` holds, in the current alphabet.
#[derive(Clone, Copy, Default, PartialEq)]
enum Progress {
    #[default]
    Nothing,
    Prefix,
    All,
}

/// The decoded forms of two inputs, and the buffers they live in. Input 0 is the text and input 1 the pattern.
///
/// It keeps no copy of the values. The caller passes them to each method, and calls [`Self::forget`] when one changes.
#[derive(Default)]
pub(crate) struct Pair {
    options: Options,
    mode: Mode,
    sides: [Side; 2],
    alphabet: Alphabet,
    /// The input that the alphabet was made from.
    key: Option<usize>,
    shared: Shared,
    /// The codes in `shared` serve as symbols.
    is_renumbered: bool,
    /// The values' own bytes serve as symbols.
    is_verbatim: bool,
    pattern_has_upper_case: Option<bool>,
    screen: Option<Screen>,
    screen_is_built: bool,
}

impl Pair {
    /// Drops what is known of an input, and keeps the buffers.
    #[inline]
    pub(crate) fn forget(&mut self, input: usize) {
        let side = &mut self.sides[input];
        (side.is_ascii, side.is_familiar, side.progress) = (None, false, Progress::Nothing);
        if self.key == Some(input) {
            self.key = None;
        }
        if input == 1 {
            (self.pattern_has_upper_case, self.screen_is_built) = (None, false);
        }
    }

    #[inline]
    pub(crate) fn set_options(&mut self, options: Options) {
        if options != self.options {
            self.options = options;
            self.forget(1);
        }
    }

    /// What a symbol was in the last decoding.
    pub(crate) fn unit(&self) -> Unit {
        self.mode.unit
    }

    /// Whether the last decoding, made for `purpose`, is sure to have as many symbols as the inputs.
    pub(crate) fn has_exact_lens(&self, purpose: Purpose) -> bool {
        if self.is_verbatim { purpose != Purpose::Count } else { self.sides[0].progress == Progress::All }
    }

    #[inline(always)]
    fn resolve_mode(&mut self, pat: Value, all_blobs: bool, budget: &mut Budget) -> Result<Mode, Error> {
        let mut mode = self.options.mode(all_blobs);
        if self.options.smartcase() {
            if self.pattern_has_upper_case.is_none() {
                let found = self.sides[1].reader.finds_upper_case(&Source::new(pat), mode, budget);
                self.pattern_has_upper_case = Some(found.map_err(|error| error.in_input(1))?);
            }
            mode.nocase = self.pattern_has_upper_case == Some(false);
        }
        Ok(mode)
    }

    /// The compiled pattern, once [`Self::screen_row`] has built it.
    #[inline]
    pub(crate) fn screen(&self) -> Option<&Screen> {
        self.screen.as_ref().filter(|_| self.screen_is_built)
    }

    /// The fewest segments, if at most `f`, when that can be told without decoding the text.
    ///
    /// A pattern is compiled only when it comes a second time, since one that changes with each row would not repay it.
    #[inline]
    pub(crate) fn screen_row(
        &mut self,
        [text, pat]: [Value; 2],
        f: usize,
        budget: &mut Budget,
    ) -> Result<Option<Option<usize>>, Error> {
        if !self.screen_is_built && self.sides[1].is_familiar {
            let mode = self.resolve_mode(pat, pat.blob, budget)?;
            self.screen = Screen::new(pat, mode, &mut self.sides[1].reader.letters, budget)?;
            self.screen_is_built = true;
        }
        let screen = self.screen().filter(|screen| screen.takes_blobs() == text.blob);
        Ok(screen.and_then(|screen| screen.min_segments(text.bytes, f)))
    }

    /// The number of symbols in a lone value.
    pub(crate) fn length(&mut self, value: Value, budget: &mut Budget) -> Result<usize, Error> {
        self.forget(0);
        self.mode = self.options.mode(value.blob);
        self.key = None;
        if self.mode.unit == Unit::Bytes {
            return Ok(value.bytes.len());
        }
        let (source, reader) = (Source::new(value), &mut self.sides[0].reader);
        reader.restart(&source);
        reader.skip(usize::MAX, &source, self.mode, budget)
    }

    /// Decodes what is needed for [`Self::symbols`].
    pub(crate) fn decode(&mut self, values: [Value; 2], purpose: Purpose, budget: &mut Budget) -> Result<(), Error> {
        let mode = self.resolve_mode(values[1], values[0].blob && values[1].blob, budget)?;
        if mode != self.mode {
            (self.mode, self.key) = (mode, None);
        }
        self.is_verbatim = self.can_be_verbatim(values, purpose, budget)?;
        if self.is_verbatim {
            self.sides.iter_mut().for_each(|side| side.is_familiar = true);
            return Ok(());
        }
        let key = self.choose_key(values, purpose);
        if self.key != Some(key) {
            self.key = None;
            self.sides.iter_mut().for_each(|side| side.progress = Progress::Nothing);
            self.alphabet.restart(mode.unit);
            self.read(key, values[key], usize::MAX, budget)?;
            self.alphabet.pack(&mut self.sides[key].codes, budget)?;
            self.key = Some(key);
        }
        let other = 1 - key;
        let until = if purpose == Purpose::Stream && other == 0 { CHUNK } else { usize::MAX };
        self.read(other, values[other], until, budget)?;

        let codes = [&self.sides[0].codes, &self.sides[1].codes];
        let is_align = purpose == Purpose::Align;
        // A pattern that is the key has no symbols to spare: if the text lacks one, the search ends at once.
        let may_narrow = codes[key].is_wide && (key == 0 || purpose == Purpose::Compare);
        self.is_renumbered =
            (is_align || may_narrow) && self.shared.renumber(codes, self.alphabet.code_count(), is_align, budget)?;
        Ok(())
    }

    /// Decodes about as much again of a streamed text. Returns false if there was no more.
    pub(crate) fn extend(&mut self, text: Value, budget: &mut Budget) -> Result<bool, Error> {
        if self.is_verbatim || self.sides[0].progress == Progress::All {
            return Ok(false);
        }
        self.read(0, text, self.sides[0].reader.offset().saturating_mul(2), budget)?;
        Ok(true)
    }

    #[inline]
    pub(crate) fn symbols<'a>(&'a self, values: [Value<'a>; 2]) -> Symbols<'a> {
        let [a, b] = if self.is_renumbered {
            self.shared.codes.each_ref()
        } else {
            self.sides.each_ref().map(|side| &side.codes)
        };
        match self.mode.unit {
            Unit::Bytes => Symbols::Narrow(values[0].bytes, values[1].bytes),
            _ if self.is_verbatim => Symbols::Narrow(Source::new(values[0]).body(), Source::new(values[1]).body()),
            _ if a.is_wide => Symbols::Wide(&a.wide, &b.wide),
            _ => Symbols::Narrow(&a.narrow, &b.narrow),
        }
    }

    /// Makes `locator` ready to place symbols of the last decoding in `value`, which is either input.
    pub(crate) fn aim(&self, locator: &mut Locator, value: Value, strays: Strays) {
        locator.restart(value, self.mode, strays);
    }

    #[inline]
    fn can_be_verbatim(&mut self, values: [Value; 2], purpose: Purpose, budget: &mut Budget) -> Result<bool, Error> {
        let mode = self.mode;
        Ok(match mode {
            Mode { unit: Unit::Bytes, .. } => true,
            Mode { unit: Unit::Chars, nocase: false, nfc, .. } if self.is_ascii(1, values[1], budget)? => {
                // No byte of a longer character is ASCII, so such a character only makes a gap look longer.
                let gaps_suffice = purpose == Purpose::Count && !nfc;
                (gaps_suffice && Source::new(values[0]).encoding == Encoding::Utf8)
                    || self.is_ascii(0, values[0], budget)?
            }
            _ => false,
        })
    }

    #[inline(always)]
    fn is_ascii(&mut self, input: usize, value: Value, budget: &mut Budget) -> Result<bool, Error> {
        if let Some(known) = self.sides[input].is_ascii {
            return Ok(known);
        }
        let source = Source::new(value);
        let mut is_ascii = source.encoding == Encoding::Utf8;
        let mut chunks = source.body().chunks(CHUNK);
        while is_ascii && let Some(chunk) = chunks.next() {
            budget.spend(bulk_steps(chunk.len()) / 4)?;
            is_ascii = ascii_prefix(chunk) == chunk.len();
        }
        self.sides[input].is_ascii = Some(is_ascii);
        Ok(is_ascii)
    }

    /// The key's codes outlast a change of the other input, so a constant makes the best key. Failing that, the
    /// pattern or the shorter input has the smaller alphabet.
    #[inline]
    fn choose_key(&self, values: [Value; 2], purpose: Purpose) -> usize {
        let shorter = usize::from(values[1].bytes.len() <= values[0].bytes.len());
        match (self.sides[0].is_familiar, self.sides[1].is_familiar, self.key) {
            (true, true, Some(key)) => key,
            (true, false, _) => 0,
            (false, true, _) => 1,
            _ if matches!(purpose, Purpose::Compare | Purpose::Align) => shorter,
            _ => 1,
        }
    }

    /// Codes an input at least as far as byte `until`. While there is no key, this input is to become it.
    fn read(&mut self, input: usize, value: Value, until: usize, budget: &mut Budget) -> Result<(), Error> {
        let (source, mode, learn) = (Source::new(value), self.mode, self.key.is_none());
        let key_is_wide = self.key.is_some_and(|key| self.sides[key].codes.is_wide);
        let Side { reader, codes, progress, is_familiar, .. } = &mut self.sides[input];
        match *progress {
            Progress::All => return Ok(()),
            Progress::Prefix => {}
            Progress::Nothing => {
                reader.restart(&source);
                codes.restart(key_is_wide);
            }
        }
        // An error leaves the reader in the middle of a symbol.
        *progress = Progress::Nothing;
        let until = if until < value.bytes.len() { until } else { usize::MAX };
        while reader.offset() < until {
            let code = if mode.unit == Unit::Chars {
                let run = reader.letters.ascii_run(&source, mode, budget, ascii_prefix)?;
                if !run.is_empty() {
                    self.alphabet.code_ascii(run, mode.nocase, codes)?;
                }
                let letter = reader.letters.next(&source, mode, budget)?;
                letter.map(|letter| self.alphabet.char_code(letter.ch, learn, budget))
            } else {
                let token = reader.next(&source, mode, budget).map_err(|error| error.in_input(input))?;
                token.map(|_| self.alphabet.token_code(&reader.token, learn, budget))
            };
            let Some(code) = code else {
                (*progress, *is_familiar) = (Progress::All, true);
                if value.bytes.len() > CHUNK {
                    // One huge line or element leaves buffers as large, and a locator is about to need its own.
                    *reader = Reader::default();
                }
                return Ok(());
            };
            codes.push(code?, budget)?;
        }
        *progress = Progress::Prefix;
        Ok(())
    }
}
