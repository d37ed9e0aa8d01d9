//! Skipping windows whose far end holds a byte that the needle lacks.

use crate::steps;
use crate::wssm::mode::Mode;

/// The bytes of a needle.
#[derive(Clone, Debug)]
pub(super) struct Alphabet([u64; 4]);

impl Alphabet {
    pub(super) fn of<M: Mode>(bytes: &[u8]) -> Alphabet {
        steps::add(bytes.len());
        let mut words = [0; 4];
        for byte in bytes.iter().map(|&byte| M::fold(byte)) {
            words[usize::from(byte / 64)] |= 1 << (byte % 64);
        }
        Alphabet(words)
    }

    #[inline(always)]
    fn lacks(&self, byte: u8) -> bool {
        self.0[usize::from(byte / 64)] >> (byte % 64) & 1 == 0
    }

    /// The step after the last byte of the window at `step` that the needle lacks, or `step`.
    #[inline(always)]
    pub(super) fn past_foreign_byte<M: Mode>(&self, text: &[u8], needle_len: usize, step: usize) -> usize {
        let window = step..text.len().min(step + needle_len);
        window.rev().find(|&at| self.lacks(M::symbol(text, at))).map_or(step, |at| at + 1)
    }

    /// The first step from `step` on, going by whole windows, whose window may end a match.
    #[inline(always)]
    pub(super) fn skip<M: Mode>(&self, text: &[u8], needle_len: usize, step: usize) -> usize {
        let mut far_end = step + needle_len - 1;
        // The byte between windows is usually the same one, which spares the lookup.
        while far_end < text.len() && self.lacks(M::symbol(text, far_end)) {
            let separator = M::symbol(text, far_end);
            while far_end < text.len() && M::symbol(text, far_end) == separator {
                steps::add(1);
                far_end += needle_len;
            }
        }
        far_end + 1 - needle_len
    }
}
