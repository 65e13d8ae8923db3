//! Unpacks gzip and bgzip a chunk at a time, from data that the caller keeps.
//!
//! A gzip file is a series of *members*, each with its own header and checksum. Tapes and some archivers pad a file with
//! zero bytes, so those may follow any member.

use std::io::{self, BufRead, ErrorKind, Read};

use flate2::bufread::GzDecoder;

use crate::algo::Budget;
use crate::text::buffers::{CHUNK, append};
use crate::text::error::Error;

pub(super) const MAGIC: &[u8] = b"\x1f\x8b";

/// The packed bytes that are read between two reports to the budget. They are slowest as 200 empty members, which take
/// under 1 ms, and the steps for each byte are set by that case.
const PACKED_CHUNK: usize = 4096;
const STEPS_PER_PACKED_BYTE: u64 = 6;

/// The decoder's input. It blocks when it runs dry, so that the decoder returns even if it has nothing to give.
#[derive(Default)]
struct Feed {
    bytes: Vec<u8>,
    used: usize,
    is_last: bool,
}

impl BufRead for Feed {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        match &self.bytes[self.used..] {
            [] if !self.is_last => Err(ErrorKind::WouldBlock.into()),
            rest => Ok(rest),
        }
    }

    fn consume(&mut self, len: usize) {
        self.used += len;
    }
}

impl Read for Feed {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let len = self.fill_buf()?.read(out)?;
        self.consume(len);
        Ok(len)
    }
}

pub(super) struct Unpacker {
    decoder: GzDecoder<Feed>,
    /// How many bytes of the data the feed has been given.
    fed: usize,
    /// Whether the current member has unpacked to any bytes so far.
    member_has_bytes: bool,
}

impl Unpacker {
    pub fn new() -> Self {
        Self { decoder: GzDecoder::new(Feed::default()), fed: 0, member_has_bytes: false }
    }

    /// Replaces `out` with the next bytes: a whole chunk, unless the data ends.
    pub fn unpack(&mut self, data: &[u8], out: &mut Vec<u8>, budget: &mut Budget) -> Result<(), Error> {
        out.try_reserve_exact(CHUNK.saturating_sub(out.len()))?;
        out.resize(CHUNK, 0);
        let mut len = 0;
        while len < CHUNK {
            match self.decoder.read(&mut out[len..]) {
                Ok(0) if self.start_next_member(data, budget)? => {}
                Ok(0) if self.lacks_bgzip_end() => {
                    return Err(Error::invalid(0, "is a bgzip file that is cut off: its end-of-file block is missing"));
                }
                Ok(0) => break,
                Ok(more) => (len, self.member_has_bytes) = (len + more, true),
                Err(error) => match error.kind() {
                    ErrorKind::WouldBlock => self.feed(data, budget)?,
                    ErrorKind::UnexpectedEof => return Err(Error::invalid(0, "is a gzip file that is cut off")),
                    _ => return Err(Error::invalid(0, format!("is a damaged gzip file: {error}"))),
                },
            }
        }
        out.truncate(len);
        Ok(())
    }

    /// Passes over the padding after a member that has ended. Returns false if nothing else follows.
    fn start_next_member(&mut self, data: &[u8], budget: &mut Budget) -> Result<bool, Error> {
        loop {
            let feed = self.decoder.get_mut();
            feed.used += feed.bytes[feed.used..].iter().take_while(|&&byte| byte == 0).count();
            if feed.used < feed.bytes.len() {
                let feed = std::mem::take(feed);
                self.decoder.reset(feed);
                self.member_has_bytes = false;
                return Ok(true);
            }
            if feed.is_last {
                return Ok(false);
            }
            self.feed(data, budget)?;
        }
    }

    fn feed(&mut self, data: &[u8], budget: &mut Budget) -> Result<(), Error> {
        let (feed, end) = (self.decoder.get_mut(), data.len().min(self.fed + PACKED_CHUNK));
        budget.spend((end - self.fed) as u64 * STEPS_PER_PACKED_BYTE)?;
        feed.bytes.clear();
        append(&mut feed.bytes, &data[self.fed..end], budget)?;
        (feed.used, feed.is_last, self.fed) = (0, end == data.len(), end);
        Ok(())
    }

    /// A bgzip file that is cut between two members is still valid gzip. But the header of each of its members has a
    /// field `BC`, and its last member must be empty.
    fn lacks_bgzip_end(&self) -> bool {
        let extra = self.decoder.header().and_then(|header| header.extra());
        extra.is_some_and(|extra| extra.starts_with(b"BC")) && self.member_has_bytes
    }
}
