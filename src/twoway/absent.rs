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

    /// The first step from `step` on, going by whole windows, whose window may end a match.
    #[inline(always)]
    pub(super) fn skip<M: Mode>(&self, text: &[u8], needle_len: usize, step: usize) -> usize {
        let mut far_end = step + needle_len - 1;
        while far_end < text.len() {
            steps::add(1);
            let byte = M::symbol(text, far_end);
            if self.0[usize::from(byte / 64)] >> (byte % 64) & 1 == 1 {
                break;
            }
            far_end += needle_len;
        }
        far_end + 1 - needle_len
    }
}
