//! The named documents of `seg_copies`: read from its two JSON objects, numbered in one alphabet, and placed.
//!
//! The documents of `b` come first, in order, and then those of `a`. A document that both objects have, with the same
//! name and the same text, is kept and read only once.

use std::ops::Range;

use super::alphabet::Alphabet;
use super::buffers::bulk_steps;
use super::error::Error;
use super::input::{DecodedInput, Numbering};
use super::json::{Member, read_members};
use super::mode::{Mode, Unit};
use super::options::Options;
use super::positions::{Cursors, InvalidUtf8Counting, Landmarks, Place};
use super::source::{Value, quoted};
use crate::algo::passages::Collection;
use crate::algo::{Budget, memory};

/// The steps to list a document and to start reading it, apart from those for its name and its text.
const DOCUMENT_STEPS: u64 = 100;

struct Document {
    member: Member,
    landmarks: Landmarks,
}

#[derive(Default)]
pub(crate) struct Documents {
    /// All the names and texts.
    bytes: Vec<u8>,
    list: Vec<Document>,
    mode: Mode,
    /// For `a` and for `b`, the document in which a passage was last placed, and the cursors that did it.
    placing: [(Option<u32>, Cursors); 2],
    /// The numbers of the documents of `a`, in order.
    pub of_a: Vec<u32>,
    /// How many documents `b` has.
    pub count_of_b: u32,
    /// The symbols in all the documents of `a`, and in those of `b`.
    pub lens: [usize; 2],
}

impl Documents {
    /// Also gives the symbols of the documents, under the same numbers.
    pub(crate) fn read(
        objects: [Value; 2],
        options: Options,
        budget: &mut Budget,
    ) -> Result<(Self, Collection), Error> {
        let mut all = Self { mode: options.mode(false), ..Self::default() };
        let mut members = |input: usize| {
            read_members(objects[input], all.mode, &mut all.bytes, budget).map_err(|error| error.in_input(input))
        };
        let (of_a, is_one_object) = (members(0)?, objects[0] == objects[1]);
        let (of_a, of_b) = if is_one_object { (Vec::new(), of_a) } else { (of_a, members(1)?) };
        all.count_of_b = of_b.len() as u32;
        memory::require((of_a.len() + of_b.len()).saturating_mul(size_of::<Document>()))?;
        all.list.try_reserve_exact(of_a.len() + of_b.len())?;
        all.of_a.try_reserve_exact(if is_one_object { of_b.len() } else { of_a.len() })?;

        let (mut names, mut alphabet) = (Alphabet::default(), Alphabet::default());
        alphabet.restart(all.mode.unit);
        let (mut decoded, mut collection) = (DecodedInput::default(), Collection::default());
        // For each name, by its code less 1, the first document that has it and how many symbols that has.
        let mut first_named: Vec<(u32, usize)> = Vec::new();
        for (input, member) in [(1, of_b), (0, of_a)].into_iter().flat_map(|(input, members)| {
            members.into_iter().map(move |member| (if is_one_object { 0 } else { input }, member))
        }) {
            let (name, text) = (&all.bytes[member.name.clone()], &all.bytes[member.text.clone()]);
            budget.spend(DOCUMENT_STEPS + bulk_steps(name.len() + text.len()))?;
            let name_code = names.token_code(name, true, budget)?;
            let namesake = first_named.get(name_code as usize - 1).copied();
            let is_past_b = all.list.len() >= all.count_of_b as usize;
            let (number, len) = match namesake {
                Some((number, len)) if is_past_b && all.text(number).bytes == text => (number, len),
                _ => {
                    decode(&mut decoded, text, all.mode, &mut alphabet, budget)
                        .map_err(|error| in_document(error, name).in_input(input))?;
                    let codes = &decoded.codes;
                    match codes.is_wide {
                        true => collection.add(name_code, &codes.wide, budget)?,
                        false => collection.add(name_code, &codes.narrow, budget)?,
                    }
                    all.list.push(Document { member, landmarks: Landmarks::default() });
                    (all.list.len() as u32 - 1, codes.len())
                }
            };
            if namesake.is_none() {
                memory::push(&mut first_named, (number, len))?;
            }
            all.lens[input] += len;
            if input == 0 {
                all.of_a.push(number);
            }
        }
        if is_one_object {
            all.lens[1] = all.lens[0];
        }
        Ok((all, collection))
    }

    pub(crate) fn unit(&self) -> Unit {
        self.mode.unit
    }

    pub(crate) fn name(&self, document: u32) -> Value<'_> {
        Value { bytes: &self.bytes[self.list[document as usize].member.name.clone()], blob: false }
    }

    pub(crate) fn text(&self, document: u32) -> Value<'_> {
        Value { bytes: &self.bytes[self.list[document as usize].member.text.clone()], blob: false }
    }

    /// Where a run of its symbols lies in a document. `input` is 0 for a passage, and 1 for its source.
    pub(crate) fn place(
        &mut self,
        input: usize,
        document: u32,
        run: Range<usize>,
        counting: InvalidUtf8Counting,
        budget: &mut Budget,
    ) -> Result<Place, Error> {
        let Document { member, landmarks } = &mut self.list[document as usize];
        let text = Value { bytes: &self.bytes[member.text.clone()], blob: false };
        let (current, cursors) = &mut self.placing[input];
        // An error leaves a cursor in the middle of a symbol, so `current` is only set again after success.
        if current.take() != Some(document) {
            cursors.restart(text);
        }
        let place = cursors.place(text, landmarks, run, self.mode, counting, budget)?;
        *current = Some(document);
        Ok(place)
    }
}

/// Leaves the codes of `text` in `decoded`.
fn decode(
    decoded: &mut DecodedInput,
    text: &[u8],
    mode: Mode,
    alphabet: &mut Alphabet,
    budget: &mut Budget,
) -> Result<(), Error> {
    let text = Value { bytes: text, blob: false };
    decoded.forget();
    match mode.unit {
        Unit::Bases => decoded.read_bases(text, budget),
        _ => decoded.read(text, usize::MAX, mode, Numbering::Learn(alphabet), budget),
    }
}

/// Makes an error in the text of a document say which document it is.
fn in_document(error: Error, name: &[u8]) -> Error {
    let problem = match error {
        Error::Json { problem, at, .. } => format!("must be a JSON array: {problem} at byte {}", at + 1),
        Error::Invalid { problem, .. } => problem.into(),
        other => return other,
    };
    Error::invalid(0, format!("holds {}, which {problem}", quoted(name)))
}
