//! A stretch of the haystack as symbols.

use alloc::vec::Vec;
use core::ops::Range;

use super::alphabet::{Alphabet, split};
use crate::text::utf8::{Decoded, decode};

/// Symbols, in which positions count from 0.
#[derive(Clone, Copy)]
pub(super) struct Block<'a> {
    pub(super) bytes: &'a [u8],
    /// It is empty if all are on the first.
    pub(super) pages: &'a [u8],
    haystack: &'a [u8],
    origin: usize,
    /// Each position's distance from `origin`. It is empty if that is the position itself.
    offsets: &'a [u32],
}

impl<'a> Block<'a> {
    /// So many bytes of the haystack from `margin` before the block on, if it has them and they are the symbols.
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

    /// Where a position lies in the haystack.
    #[inline]
    pub(super) fn offset(&self, at: usize) -> usize {
        self.origin + self.offsets.get(at).map_or(at, |&own| own as usize)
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
        alphabet: &Alphabet,
        haystack: &'a [u8],
        range: Range<usize>,
    ) -> Block<'a> {
        let (origin, text) = (range.start, &haystack[range]);
        if !alphabet.counts_characters || text.is_ascii() {
            return Block { bytes: text, pages: &[], haystack, origin, offsets: &[] };
        }
        self.bytes.resize(text.len(), 0);
        self.offsets.resize(text.len() + 1, 0);
        self.pages.clear();
        self.pages.resize(if alphabet.has_pages() { text.len() } else { 0 }, 0);
        let (bytes, pages, offsets) = (&mut self.bytes[..], &mut self.pages[..], &mut self.offsets[..]);
        let (mut read, mut len) = (0, 0);
        while read < text.len() {
            // Sixteen bytes are copied, of which the ASCII at the start counts.
            if let Some(&run) = text[read..].first_chunk::<16>().filter(|run| run[0] | run[1] < 0x80) {
                bytes[len..len + 16].copy_from_slice(&run);
                offsets[len..len + 16].iter_mut().zip(read as u32..).for_each(|(own, offset)| *own = offset);
                let ascii = (u128::from_le_bytes(run) & u128::from_le_bytes([0x80; 16])).trailing_zeros()
                    as usize
                    / 8;
                (read, len) = (read + ascii, len + ascii);
                continue;
            }
            let Decoded { code, len: char_len } = decode(&text[read..]);
            let (byte, page) = if code < 0x80 { (code as u8, 0) } else { split(alphabet.symbol(code)) };
            (bytes[len], offsets[len]) = (byte, read as u32);
            if let Some(own) = pages.get_mut(len) {
                *own = page;
            }
            (read, len) = (read + char_len, len + 1);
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
