//! The records of a FASTA file, one at a time, so that a packed genome never has to fit in memory as a whole.
//!
//! A *record* is a header, which is a line that begins with `>`, and the lines of sequence up to the next header.
//! `chunks` unpacks and decodes the file, and this module cuts the chunks into lines and records.

mod chunks;
mod gzip;

use std::ops::Range;

use chunks::Chunks;

use super::buffers::{append, push_char};
use super::error::Error;
use super::source::{Source, Value, quoted};
use crate::algo::{Budget, MEMORY_LIMIT};

/// Far more than the merged titles in NCBI's databases, and little enough to handle between two looks at the interrupt.
const LONGEST_HEADER: usize = 16 << 20;

/// The steps to find the end of a line and handle it. Its bytes are paid for with their chunk.
const LINE_STEPS: u64 = 10;

/// The steps to decode one character of a header that is not UTF-8, and to write it again.
const RECODE_STEPS: u64 = 4;

/// How other kinds of file begin.
const OTHER_FORMATS: [(&[u8], &str); 7] = [
    (b"@", "FASTQ, not FASTA"),
    (b"LOCUS ", "a GenBank file, not FASTA"),
    (b"ID   ", "an EMBL file, not FASTA"),
    (b"BZh", "a bzip2 file: unpack it first, or use gzip"),
    (b"\xfd7zXZ", "an xz file: unpack it first, or use gzip"),
    (b"\x28\xb5\x2f\xfd", "a zstd file: unpack it first, or use gzip"),
    (b"PK\x03\x04", "a zip file: unpack it first, or use gzip"),
];

/// The kind of line that is being read.
#[derive(Clone, Copy, Default, PartialEq)]
enum Line {
    /// The line has had nothing but white space so far.
    #[default]
    Blank,
    Header,
    Comment,
    Sequence,
}

/// How far a file has been read, and the record that was read last.
#[derive(Default)]
pub(crate) struct Records {
    chunks: Chunks,
    /// The bytes of the current chunk that have been read.
    at: usize,
    line: Line,
    lines_before: u64,
    follows_carriage_return: bool,
    header: Vec<u8>,
    /// Where the two parts of the header lie in it.
    name: Range<usize>,
    description: Range<usize>,
    sequence: Vec<u8>,
}

impl Records {
    /// Reads the next record, or returns false if there is none. `data` is the same in every call.
    pub(crate) fn advance(&mut self, data: &[u8], budget: &mut Budget) -> Result<bool, Error> {
        self.header.clear();
        self.sequence.clear();
        // The last call stopped after reading the `>` of this record, if there is one.
        let mut has_record = self.line == Line::Header;
        loop {
            let Some(&byte) = self.chunks.bytes.get(self.at) else {
                if !self.chunks.advance(data, budget)? {
                    self.line = Line::Blank;
                    break;
                }
                self.at = 0;
                continue;
            };
            if self.line != Line::Blank {
                self.read_rest_of_line(budget)?;
                continue;
            }
            let follows_carriage_return = std::mem::replace(&mut self.follows_carriage_return, byte == b'\r');
            match byte {
                b'\n' if follows_carriage_return => {}
                b'\n' | b'\r' => self.lines_before += 1,
                // Files that were joined have a byte-order mark at the start of each.
                b' ' | b'\t' | b'\x0c' | 0xEF | 0xBB | 0xBF => {}
                b';' | b'#' => self.line = Line::Comment,
                b'>' => self.line = Line::Header,
                _ if !has_record => return Err(not_fasta(&self.chunks.bytes[self.at..])),
                _ => {
                    self.line = Line::Sequence;
                    continue;
                }
            }
            self.at += 1;
            if self.line == Line::Header && std::mem::replace(&mut has_record, true) {
                break;
            }
        }
        self.split_header(budget)?;
        Ok(has_record)
    }

    /// The header up to its first white space. It is valid UTF-8, as are the description and the sequence.
    pub(crate) fn name(&self) -> &[u8] {
        &self.header[self.name.clone()]
    }

    pub(crate) fn description(&self) -> &[u8] {
        &self.header[self.description.clone()]
    }

    pub(crate) fn sequence(&self) -> &[u8] {
        &self.sequence
    }

    pub(crate) fn is_packed(&self) -> bool {
        self.chunks.is_packed()
    }

    /// Reads up to the end of the line, or of the chunk.
    fn read_rest_of_line(&mut self, budget: &mut Budget) -> Result<(), Error> {
        budget.spend(LINE_STEPS)?;
        let rest = &self.chunks.bytes[self.at..];
        let end = memchr::memchr2(b'\n', b'\r', rest);
        let (part, line) = (&rest[..end.unwrap_or(rest.len())], self.lines_before + 1);
        match self.line {
            Line::Header if self.header.len() + part.len() > LONGEST_HEADER => {
                let problem = format!("has a header of more than {} MiB on line {line}", LONGEST_HEADER >> 20);
                return Err(Error::invalid(0, problem));
            }
            Line::Header => append(&mut self.header, part, budget)?,
            Line::Sequence => append_letters(&mut self.sequence, part, line)?,
            Line::Comment | Line::Blank => {}
        }
        self.at += part.len();
        if end.is_some() {
            self.line = Line::Blank;
        }
        Ok(())
    }

    /// Makes the header valid UTF-8, and finds its name and description. Any of Unicode's white space parts the two,
    /// since a header that was copied from a web page often has a no-break space.
    fn split_header(&mut self, budget: &mut Budget) -> Result<(), Error> {
        if str::from_utf8(&self.header).is_err() {
            let saved = std::mem::take(&mut self.header);
            for character in Source::new(Value { bytes: &saved, blob: false }).chars_from(0) {
                budget.spend(RECODE_STEPS)?;
                push_char(&mut self.header, character)?;
            }
        }
        let header = str::from_utf8(&self.header).expect("the header was recoded").trim_end();
        let from_name = header.trim_start();
        let after_name = from_name.trim_start_matches(|character: char| !character.is_whitespace());
        let start_of = |rest: &str| header.len() - rest.len();
        self.name = start_of(from_name)..start_of(after_name);
        self.description = start_of(after_name.trim_start())..header.len();
        Ok(())
    }
}

/// Whether a sequence may hold this byte. Any alphabet passes, with its signs for gaps and stops. But `>` and `@` begin
/// records, so inside a sequence they show that two files were joined without a line end.
fn is_letter(byte: u8) -> bool {
    byte.is_ascii_graphic() & (byte != b'>') & (byte != b'@')
}

/// Appends a part of a line, without its white space.
fn append_letters(sequence: &mut Vec<u8>, part: &[u8], line: u64) -> Result<(), Error> {
    let needed = sequence.len() + part.len();
    if needed > MEMORY_LIMIT {
        let problem =
            format!("has a record that is over the memory limit of {} GiB by line {line}", MEMORY_LIMIT >> 30);
        return Err(Error::invalid(0, problem));
    }
    if needed > sequence.capacity() {
        sequence.try_reserve_exact(needed.next_power_of_two().min(MEMORY_LIMIT) - sequence.len())?;
    }
    // With no early exit, the check becomes vector code.
    if part.iter().fold(true, |all, &byte| all & is_letter(byte)) {
        sequence.extend_from_slice(part);
        return Ok(());
    }
    let Some(at) = part.iter().position(|&byte| !is_letter(byte) && !byte.is_ascii_whitespace()) else {
        sequence.extend(part.iter().filter(|&&byte| is_letter(byte)));
        return Ok(());
    };
    let cause = match part[at] {
        b'>' => ": a header must begin its own line",
        b'@' => ": FASTQ is not read",
        _ => "",
    };
    Err(Error::invalid(0, format!("has {} inside a sequence on line {line}{cause}", quoted(&part[at..]))))
}

#[cold]
fn not_fasta(start: &[u8]) -> Error {
    if let Some((_, format)) = OTHER_FORMATS.iter().find(|(magic, _)| start.starts_with(magic)) {
        return Error::invalid(0, format!("is {format}"));
    }
    let line = quoted(&start[..memchr::memchr2(b'\n', b'\r', start).unwrap_or(start.len())]);
    Error::invalid(0, format!("must be the contents of a FASTA file, which begin with '>', got {line}"))
}
