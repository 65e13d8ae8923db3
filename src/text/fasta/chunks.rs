//! Reads a FASTA file in chunks of bounded size. It unpacks gzip and turns UTF-16 into UTF-8, so that in every chunk
//! an ASCII character is one byte.

use encoding_rs::{CoderResult, Decoder, UTF_16BE, UTF_16LE};

use super::gzip::{self, Unpacker};
use crate::algo::Budget;
use crate::text::buffers::{CHUNK, append};
use crate::text::error::Error;

#[derive(Default)]
pub(super) struct Chunks {
    /// The current chunk. A character may begin in one and end in the next.
    pub bytes: Vec<u8>,
    /// How many bytes of the file have been read, counted after unpacking.
    read: usize,
    has_ended: bool,
    unpacker: Option<Unpacker>,
    utf16: Option<Decoder>,
    /// Where a chunk of UTF-16 is decoded to, before it changes places with `bytes`.
    spare: Vec<u8>,
}

impl Chunks {
    pub fn is_packed(&self) -> bool {
        self.unpacker.is_some()
    }

    /// Moves to the next chunk, which may be empty, or returns false at the end. `data` is the same in every call.
    pub fn advance(&mut self, data: &[u8], budget: &mut Budget) -> Result<bool, Error> {
        if self.has_ended {
            return Ok(false);
        }
        if data.starts_with(gzip::MAGIC) {
            self.unpacker.get_or_insert_with(Unpacker::new).unpack(data, &mut self.bytes, budget)?;
        } else {
            self.bytes.clear();
            append(&mut self.bytes, &data[self.read..data.len().min(self.read + CHUNK)], budget)?;
        }
        if self.read == 0 {
            self.utf16 = match self.bytes[..] {
                [0xFF, 0xFE, ..] | [b'>', 0, ..] => Some(UTF_16LE.new_decoder_with_bom_removal()),
                [0xFE, 0xFF, ..] | [0, b'>', ..] => Some(UTF_16BE.new_decoder_with_bom_removal()),
                _ => None,
            };
        }
        (self.read, self.has_ended) = (self.read.saturating_add(self.bytes.len()), self.bytes.len() < CHUNK);
        budget.spend(self.bytes.len() as u64)?;

        if let Some(decoder) = &mut self.utf16 {
            let room = decoder.max_utf8_buffer_length(self.bytes.len()).expect("a chunk is small");
            self.spare.try_reserve(room.saturating_sub(self.spare.len()))?;
            self.spare.resize(room, 0);
            let (outcome, _, len, _) = decoder.decode_to_utf8(&self.bytes, &mut self.spare, self.has_ended);
            debug_assert_eq!(outcome, CoderResult::InputEmpty);
            self.spare.truncate(len);
            std::mem::swap(&mut self.bytes, &mut self.spare);
        }
        Ok(true)
    }
}
