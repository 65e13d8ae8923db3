//! Writes and reads the little-endian numbers and the checksums that pages and the manifest are made of.

use super::error::{Error, Result};

pub(super) fn append(out: &mut Vec<u8>, bytes: &[u8]) -> Result<()> {
    out.try_reserve(bytes.len())?;
    out.extend_from_slice(bytes);
    Ok(())
}

pub(crate) fn copied(bytes: &[u8]) -> Result<Vec<u8>> {
    let mut copy = Vec::new();
    append(&mut copy, bytes).map(|()| copy)
}

/// The CRC-32 of `context`, which is not stored, and then `body`.
fn checksum(context: &[u8], body: &[u8]) -> [u8; 4] {
    let mut crc = flate2::Crc::new();
    crc.update(context);
    crc.update(body);
    crc.sum().to_le_bytes()
}

/// Ends `body` with its checksum.
pub(super) fn seal(context: &[u8], body: &mut Vec<u8>) -> Result<()> {
    let sum = checksum(context, body);
    append(body, &sum)
}

/// Bytes that may have been damaged, read from the front.
pub(super) struct Untrusted<'a> {
    pub rest: &'a [u8],
    /// The message to give if they turn out to be damaged.
    damage: &'static str,
}

impl<'a> Untrusted<'a> {
    /// The body of what [`seal`] made.
    pub fn unseal(context: &[u8], sealed: &'a [u8], damage: &'static str) -> Result<Self> {
        match sealed.split_last_chunk() {
            Some((body, &sum)) if sum == checksum(context, body) => Ok(Self { rest: body, damage }),
            _ => Err(Error::Damaged(damage)),
        }
    }

    pub fn require(&self, holds: bool) -> Result<()> {
        if holds { Ok(()) } else { Err(Error::Damaged(self.damage)) }
    }

    pub fn take(&mut self, len: usize) -> Result<&'a [u8]> {
        self.rest.split_off(..len).ok_or(Error::Damaged(self.damage))
    }

    fn array<const N: usize>(&mut self) -> Result<[u8; N]> {
        Ok(self.take(N)?.try_into().expect("N bytes were taken"))
    }

    pub fn u32(&mut self) -> Result<u32> {
        self.array().map(u32::from_le_bytes)
    }

    pub fn i64(&mut self) -> Result<i64> {
        self.array().map(i64::from_le_bytes)
    }
}
