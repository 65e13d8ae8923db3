//! Writes abstract symbols as SQL values, in any of the spellings that some options make equal.
//!
//! The right answer then comes from the abstract symbols, and the right positions from where each was written.

use std::ops::Range;

use fastrand::Rng;

use crate::support::Value;

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Text,
    /// The same bytes as a BLOB, so that positions count bytes.
    Blob,
    Json,
}

#[derive(Clone, Copy)]
pub struct Alphabet {
    pub options: &'static str,
    pub form: Form,
    /// For each symbol, its spellings with `|` between them.
    pub symbols: &'static [&'static str],
    /// What may stand between two symbols, likewise.
    pub separators: &'static str,
}

pub struct Spelled {
    pub symbols: Vec<u8>,
    pub value: Value,
    /// Where each symbol stands, from 0, in the unit of `substr`.
    pub spans: Vec<Range<usize>>,
}

fn pick(rng: &mut Rng, choices: &'static str) -> &'static str {
    rng.choice(choices.split('|').collect::<Vec<_>>()).unwrap()
}

impl Alphabet {
    pub const fn new(options: &'static str, symbols: &'static [&'static str]) -> Self {
        Self { options, form: Form::Text, symbols, separators: "" }
    }

    /// Two random strings over the same few symbols, so that they have much in common.
    pub fn pair(&self, rng: &mut Rng, lens: [usize; 2]) -> [Spelled; 2] {
        let few: Vec<u8> = (0..rng.usize(2..=4)).map(|_| rng.u8(..self.symbols.len() as u8)).collect();
        lens.map(|len| {
            let symbols = (0..len).map(|_| few[rng.usize(..few.len())]).collect();
            self.spell(rng, symbols)
        })
    }

    pub fn spell(&self, rng: &mut Rng, symbols: Vec<u8>) -> Spelled {
        let (mut text, mut spans) = (String::new(), Vec::new());
        let size = |text: &str| if self.form == Form::Blob { text.len() } else { text.chars().count() };
        for (i, &symbol) in symbols.iter().enumerate() {
            if i > 0 {
                text += pick(rng, self.separators);
            }
            let start = size(&text);
            text += pick(rng, self.symbols[usize::from(symbol)]);
            spans.push(if self.form == Form::Json { i..i + 1 } else { start..size(&text) });
        }
        let value = match self.form {
            Form::Text => text.into(),
            Form::Blob => Value::Blob(text.into()),
            Form::Json => format!("[{text}]").into(),
        };
        Spelled { symbols, value, spans }
    }
}

impl Spelled {
    /// The symbols that a row's position and length cover. They must start and end on a symbol's edge.
    pub fn covered(&self, pos: &Value, len: &Value) -> Range<usize> {
        let (start, end) = (pos.count() - 1, pos.count() - 1 + len.count());
        let first = self.spans.iter().position(|span| span.start == start);
        let last = self.spans.iter().position(|span| span.end == end);
        let (first, last) = first.zip(last).unwrap_or_else(|| panic!("{pos:?}, {len:?} splits {:?}", self.value));
        first..last + 1
    }
}
