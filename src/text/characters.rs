//! A value as a list of folded characters, for those who need no positions and no second input.

use super::letters::Letters;
use super::mode::Mode;
use super::options::Options;
use super::source::{Source, Value};
use crate::algo::{Budget, Error, memory};

/// Replaces `out` with the characters that `options` make of `value`, read as text, and each with its case folded.
///
/// The fold comes last and keeps their number, so two runs that are equal under the options are equal here.
pub(crate) fn characters(
    value: Value,
    options: Options,
    out: &mut Vec<char>,
    budget: &mut Budget,
) -> Result<(), Error> {
    let (source, mode): (_, Mode) = (Source::new(value), options.mode(false));
    let mut letters = Letters::default();
    letters.restart(source.start);
    out.clear();
    while let Some(letter) = letters.next(&source, mode, budget)? {
        memory::push(out, super::unicode::fold(letter.ch))?;
    }
    Ok(())
}
