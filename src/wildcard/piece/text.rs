//! A text that is read a range at a time, so that it need not all be in memory.

use core::convert::Infallible;
use core::ops::Range;

use crate::text::utf8::{CHAR_LEN, char_around};

pub(crate) trait Text {
    type Error;

    fn len(&self) -> u64;
    fn bytes(&mut self, range: Range<u64>) -> Result<&[u8], Self::Error>;

    /// The first offset from `at` on that lies within no character.
    fn next_char_start(&mut self, at: u64) -> Result<u64, Self::Error> {
        let start = at.saturating_sub(CHAR_LEN as u64);
        let around = self.bytes(start..self.len().min(at + CHAR_LEN as u64))?;
        Ok(start + char_around(around, (at - start) as usize).end as u64)
    }
}

impl Text for &[u8] {
    type Error = Infallible;

    fn len(&self) -> u64 {
        <[u8]>::len(self) as u64
    }

    #[inline]
    fn bytes(&mut self, range: Range<u64>) -> Result<&[u8], Infallible> {
        Ok(&self[range.start as usize..range.end as usize])
    }
}
