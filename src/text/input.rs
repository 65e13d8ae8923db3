//! One input of a call, turned into codes as far as has been needed. `alphabet` defines a *code* and the *key*.

use super::alphabet::{Alphabet, Codes};
use super::buffers::{CHUNK, ascii_check_steps};
use super::dna::read_bases;
use super::error::Error;
use super::mode::{Mode, Unit};
use super::positions::Locator;
use super::reader::Reader;
use super::sortwords::SortedWords;
use super::source::{Encoding, Source, Value, ascii_prefix};
use crate::algo::Budget;

/// How much of an input its codes hold.
#[derive(Clone, Copy, Default, PartialEq)]
enum Progress {
    #[default]
    Nothing,
    Prefix,
    All,
}

/// Where the codes of an input come from.
pub(super) enum Numbering<'a> {
    /// The input is the key: each new symbol joins the alphabet.
    Learn(&'a mut Alphabet),
    /// The alphabet is that of the key, whose codes may be wide.
    LookUp { alphabet: &'a mut Alphabet, is_wide: bool },
}

/// What is known of a value, which the caller keeps and passes to each method.
#[derive(Default)]
pub(super) struct DecodedInput {
    pub codes: Codes,
    pub locator: Locator,
    /// Whether an earlier call used the whole of this same value, which suggests that it is a constant of the
    /// statement.
    pub is_familiar: bool,
    is_ascii: Option<bool>,
    progress: Progress,
    reader: Reader,
    sorted: SortedWords,
}

impl DecodedInput {
    /// Drops all that is known, since the value has changed, and keeps the buffers.
    #[inline]
    pub fn forget(&mut self) {
        (self.is_ascii, self.is_familiar) = (None, false);
        self.forget_codes();
        self.locator.forget();
    }

    /// Drops the codes, since the mode or the alphabet has changed.
    #[inline]
    pub fn forget_codes(&mut self) {
        self.progress = Progress::Nothing;
    }

    #[inline]
    pub fn is_complete(&self) -> bool {
        self.progress == Progress::All
    }

    /// The bytes that a prefix of the codes came from.
    pub fn bytes_read(&self) -> usize {
        self.reader.offset()
    }

    #[inline(always)]
    pub fn is_ascii(&mut self, value: Value, budget: &mut Budget) -> Result<bool, Error> {
        if let Some(known) = self.is_ascii {
            return Ok(known);
        }
        let source = Source::new(value);
        let mut is_ascii = source.encoding == Encoding::Utf8;
        let mut chunks = source.body().chunks(CHUNK);
        while is_ascii && let Some(chunk) = chunks.next() {
            budget.spend(ascii_check_steps(chunk.len()))?;
            is_ascii = ascii_prefix(chunk) == chunk.len();
        }
        self.is_ascii = Some(is_ascii);
        Ok(is_ascii)
    }

    /// The number of symbols. It leaves no codes.
    pub fn count(&mut self, value: Value, mode: Mode, budget: &mut Budget) -> Result<usize, Error> {
        self.forget_codes();
        if mode.unit == Unit::Bases {
            self.read_bases(value, budget)?;
            self.forget_codes();
        }
        if mode.unit.is_one_byte() {
            return Ok(value.bytes.len());
        }
        let source = Source::new(value);
        self.reader.restart(&source);
        self.reader.skip(usize::MAX, &source, mode, budget)
    }

    /// Codes the whole input under `dna`, which needs no alphabet.
    pub fn read_bases(&mut self, value: Value, budget: &mut Budget) -> Result<(), Error> {
        if !self.is_complete() {
            self.codes.restart(false);
            read_bases(value.bytes, &mut self.codes.narrow, budget)?;
            (self.progress, self.is_familiar) = (Progress::All, true);
        }
        Ok(())
    }

    /// Codes the input at least as far as byte `until`.
    pub fn read(
        &mut self,
        value: Value,
        until: usize,
        mode: Mode,
        numbering: Numbering,
        budget: &mut Budget,
    ) -> Result<(), Error> {
        let Self { reader, codes, progress, sorted, .. } = self;
        let (alphabet, learn, is_wide) = match numbering {
            Numbering::Learn(alphabet) => (alphabet, true, false),
            Numbering::LookUp { alphabet, is_wide } => (alphabet, false, is_wide),
        };
        if *progress == Progress::Nothing && mode.sortwords {
            sorted.read(value, mode, reader, budget)?;
        }
        let source = Source::new(if mode.sortwords { sorted.value() } else { value });
        match *progress {
            Progress::All => return Ok(()),
            Progress::Prefix => {}
            Progress::Nothing => {
                reader.restart(&source);
                codes.restart(is_wide);
                alphabet.start_input(mode.unit, source.bytes.len(), learn)?;
            }
        }
        // An error leaves the reader in the middle of a symbol.
        *progress = Progress::Nothing;
        let until = if until < source.bytes.len() { until } else { usize::MAX };
        while reader.offset() < until {
            let code = if mode.unit == Unit::Chars {
                let run = reader.letters.ascii_run(&source, mode, budget, ascii_prefix)?;
                if !run.is_empty() {
                    alphabet.code_ascii(run, mode.nocase, codes)?;
                }
                let letter = reader.letters.next(&source, mode, budget)?;
                letter.map(|letter| alphabet.char_code(letter.ch, learn, budget))
            } else {
                reader.verbatim_lines(&source, mode, budget, |line, budget| {
                    codes.push(alphabet.token_code(line, learn, budget)?, budget)
                })?;
                reader.next_token(&source, mode, budget)?.map(|token| alphabet.token_code(token, learn, budget))
            };
            let Some(code) = code else {
                (*progress, self.is_familiar) = (Progress::All, true);
                if source.bytes.len() > CHUNK {
                    // A huge line or element has left the reader with huge buffers. They are freed, since placing a
                    // symbol will need the same room again.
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
