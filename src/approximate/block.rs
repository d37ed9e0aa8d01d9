//! Decodes a stretch of the haystack into symbols, one for each byte or character that distance counts.

use alloc::vec::Vec;
use core::ops::Range;

use super::alphabet::{PatternAlphabet, split};
use crate::text::utf8::{Decoded, decode};

/// A stretch of the haystack as symbols. Positions count symbols from its start.
#[derive(Clone, Copy)]
pub(super) struct Block<'a> {
    pub(super) bytes: &'a [u8],
    /// Each symbol's page. The slice is empty if all symbols are on the first page.
    pub(super) pages: &'a [u8],
    haystack: &'a [u8],
    /// Where the block starts in the haystack.
    origin: usize,
    /// Each position's distance from `origin`. The slice is empty if that is the position itself.
    offsets: &'a [u32],
}

impl<'a> Block<'a> {
    /// `len` bytes of the haystack from `margin` before the block on, if it has them and each is a symbol.
    pub(super) fn with_room(&self, margin: usize, len: usize) -> Option<&'a [u8]> {
        self.haystack[self.origin.checked_sub(margin)?..].get(..len).filter(|_| self.offsets.is_empty())
    }

    #[inline]
    pub(super) fn page(&self, at: usize) -> u8 {
        self.pages.get(at).copied().unwrap_or(0)
    }

    #[inline]
    pub(super) fn symbol(&self, at: usize) -> usize {
        usize::from(self.bytes[at]) + 128 * usize::from(self.page(at))
    }

    /// Replaces `out` with the class of each symbol.
    pub(super) fn classes(&self, alphabet: &PatternAlphabet, out: &mut Vec<u16>) {
        out.clear();
        match alphabet.classes.first_chunk::<256>().filter(|_| self.pages.is_empty()) {
            Some(classes) => out.extend(self.bytes.iter().map(|&byte| classes[usize::from(byte)])),
            None => out.extend((0..self.bytes.len()).map(|at| alphabet.classes[self.symbol(at)])),
        }
    }

    /// Where a position lies in the haystack.
    #[inline]
    pub(super) fn offset(&self, at: usize) -> usize {
        self.origin + self.offsets.get(at).map_or(at, |&offset| offset as usize)
    }
}

/// Holds the symbols of a block whose characters are not all one byte.
#[derive(Clone, Default)]
pub(super) struct Decoder {
    bytes: Vec<u8>,
    pages: Vec<u8>,
    offsets: Vec<u32>,
}

impl Decoder {
    pub(super) fn block<'a>(
        &'a mut self,
        alphabet: &PatternAlphabet,
        haystack: &'a [u8],
        range: Range<usize>,
    ) -> Block<'a> {
        let origin = range.start;
        let text = &haystack[range];
        if !alphabet.counts_characters || text.is_ascii() {
            return Block { bytes: text, pages: &[], haystack, origin, offsets: &[] };
        }
        self.bytes.resize(text.len(), 0);
        self.offsets.resize(text.len() + 1, 0);
        self.pages.clear();
        self.pages.resize(if alphabet.has_pages() { text.len() } else { 0 }, 0);
        let bytes = &mut self.bytes[..];
        let pages = &mut self.pages[..];
        let offsets = &mut self.offsets[..];
        let mut read = 0;
        let mut len = 0;
        while read < text.len() {
            // Sixteen bytes are copied, of which the ASCII at the start counts.
            if let Some(&run) = text[read..].first_chunk::<16>().filter(|run| run[0] | run[1] < 0x80) {
                bytes[len..len + 16].copy_from_slice(&run);
                offsets[len..len + 16]
                    .iter_mut()
                    .zip(read as u32..)
                    .for_each(|(slot, offset)| *slot = offset);
                let high_bits = u128::from_le_bytes(run) & u128::from_le_bytes([0x80; 16]);
                let ascii_len = high_bits.trailing_zeros() as usize / 8;
                read += ascii_len;
                len += ascii_len;
                continue;
            }
            let Decoded { code, len: char_len } = decode(&text[read..]);
            let (byte, page) = if code < 0x80 { (code as u8, 0) } else { split(alphabet.symbol(code)) };
            bytes[len] = byte;
            offsets[len] = read as u32;
            if let Some(slot) = pages.get_mut(len) {
                *slot = page;
            }
            read += char_len;
            len += 1;
        }
        offsets[len] = read as u32;
        Block {
            bytes: &bytes[..len],
            pages: pages.get(..len).unwrap_or_default(),
            haystack,
            origin,
            offsets: &offsets[..=len],
        }
    }
}
