//! A packed needle as bytes. It has one spelling for each place in a byte at which it can start.

use alloc::vec;
use alloc::vec::Vec;

use super::buffer::Buffer;
use super::symbols::Symbols;

/// The needle as it looks when it starts at one place in a byte.
#[derive(Clone, Debug)]
pub(super) struct Phase {
    pub(super) bytes: Vec<u8>,
    /// The bits of the first byte, and of the last, that belong to the needle.
    edge_masks: [u8; 2],
}

impl Phase {
    /// The needle is not empty.
    pub(super) fn all<const BITS: usize>(needle: Symbols<'_, BITS>) -> Vec<Phase> {
        let spell = |skip: usize| {
            let mut symbols = vec![0; skip];
            symbols.extend(needle.iter());
            let padding = symbols.len().wrapping_neg() % Symbols::<BITS>::PER_BYTE;
            Phase {
                bytes: Buffer::<BITS>::pack_by(&symbols, |symbol| symbol).as_bytes().to_vec(),
                edge_masks: [u8::MAX >> (BITS * skip), u8::MAX << (BITS * padding)],
            }
        };
        (0..Symbols::<BITS>::PER_BYTE).map(spell).collect()
    }

    /// The bits of byte `at` that belong to the needle.
    #[inline]
    pub(super) fn mask(&self, at: usize) -> u8 {
        let edge = |index: usize, edge: usize| if at == edge { self.edge_masks[index] } else { u8::MAX };
        if at < self.bytes.len() { edge(0, 0) & edge(1, self.bytes.len() - 1) } else { 0 }
    }

    /// Whether `text` is long enough and agrees at the given offsets.
    #[inline]
    pub(super) fn agrees(&self, text: &[u8], mut offsets: impl Iterator<Item = usize>) -> bool {
        text.len() >= self.bytes.len() && offsets.all(|at| (text[at] ^ self.bytes[at]) & self.mask(at) == 0)
    }
}
