//! Unpacks gzip and bgzip a chunk at a time, from data that the caller keeps.

use std::io::{self, BufRead, ErrorKind, Read};

use flate2::bufread::MultiGzDecoder;

use crate::algo::Budget;
use crate::text::buffers::{CHUNK, append};
use crate::text::error::Error;

pub(super) const MAGIC: &[u8] = b"\x1f\x8b";

/// Packed bytes between two reports to the budget. As 200 empty members, the slowest kind, they take under 1 ms.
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
    decoder: MultiGzDecoder<Feed>,
    /// The bytes of the data that the feed has had.
    fed: usize,
}

impl Unpacker {
    pub fn new() -> Self {
        Self { decoder: MultiGzDecoder::new(Feed::default()), fed: 0 }
    }

    /// Replaces `out` with the next bytes: a whole chunk, unless the data ends.
    pub fn unpack(&mut self, data: &[u8], out: &mut Vec<u8>, budget: &mut Budget) -> Result<(), Error> {
        out.try_reserve_exact(CHUNK.saturating_sub(out.len()))?;
        out.resize(CHUNK, 0);
        let mut len = 0;
        while len < CHUNK {
            match self.decoder.read(&mut out[len..]) {
                Ok(0) if self.lacks_bgzip_end(data) => {
                    return Err(Error::invalid(0, "is a bgzip file that is cut off: its end-of-file block is missing"));
                }
                Ok(0) => break,
                Ok(more) => len += more,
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

    fn feed(&mut self, data: &[u8], budget: &mut Budget) -> Result<(), Error> {
        let (feed, end) = (self.decoder.get_mut(), data.len().min(self.fed + PACKED_CHUNK));
        budget.spend((end - self.fed) as u64 * STEPS_PER_PACKED_BYTE)?;
        feed.bytes.clear();
        append(&mut feed.bytes, &data[self.fed..end], budget)?;
        (feed.used, feed.is_last, self.fed) = (0, end == data.len(), end);
        Ok(())
    }

    /// bgzip cut between two members is valid gzip. Its members have a field `BC`, and the last has length 0.
    fn lacks_bgzip_end(&self, data: &[u8]) -> bool {
        let extra = self.decoder.header().and_then(|header| header.extra());
        extra.is_some_and(|extra| extra.starts_with(b"BC")) && !data.ends_with(&[0; 4])
    }
}
