//! `seg_text`: a file as TEXT.

use crate::sqlite::call_cache::{Call, run_uncached};
use crate::sqlite::raw::{Datum, Failure};
use crate::sqlite::signature::{Param, Signature};
use crate::text::files::{self, Encoding, FileError};
use crate::text::{Error, Scope, quoted};

pub(super) const SIGNATURE: Signature = Signature::new("seg_text", &[Param::Value, Param::Encoding], 1, Scope::NONE);

pub(super) fn seg_text(call: &Call<()>) -> Result<(), Failure> {
    run_uncached(call, |job, _| {
        let [value, label] = job.inputs;
        let given = encoding_of(label.bytes)?;
        if value.blob {
            let text = files::read(value.bytes, given, job.host.max_length(), job.budget).map_err(explain)?;
            call.answer(Datum::Text(&text));
        } else {
            call.answer(value);
        }
        Ok(())
    })
}

/// An empty label names none, as empty options name none.
fn encoding_of(label: &[u8]) -> Result<Option<Encoding>, Error> {
    if label.is_empty() {
        return Ok(None);
    }
    Encoding::of_label(label).map(Some).ok_or_else(|| {
        let examples = "'utf-8', 'utf-16le', 'windows-1252', 'gbk' or 'shift_jis'";
        Error::invalid(1, format!("must be a WHATWG label such as {examples}, got {}", quoted(label)))
    })
}

fn explain(error: FileError) -> Error {
    let problem = match error {
        FileError::Stopped(error) => return error.into(),
        FileError::TooLong => return Error::TooLong,
        FileError::NotText(what) => format!("is {what}"),
        FileError::Binary { zero_at } => {
            format!("is binary, since byte {} is zero; if it is text, name its encoding", zero_at + 1)
        }
        FileError::Malformed { encoding, at } => {
            format!("is not valid {encoding} at byte {}; it is damaged, or in another encoding", at + 1)
        }
    };
    Error::invalid(0, problem)
}
