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
            far_end = past_separators::<M>(text, needle_len, far_end);
        }
        far_end + 1 - needle_len
    }
}

/// The first step, going by `stride` from `step`, at which the text ends or has another symbol.
#[inline(never)]
fn past_separators<M: Mode>(text: &[u8], stride: usize, mut step: usize) -> usize {
    let separator = M::symbol(text, step);
    // Four at a time, the loop is bound by its loads and not by its branches.
    while let Some(span) = stride.checked_mul(4).filter(|&span| span <= text.len() - step) {
        steps::add(4);
        let group = M::span(text, step, span);
        if (0..4).fold(0, |differences, index| differences | M::symbol(group, index * stride) ^ separator)
            != 0
        {
            break;
        }
        step += span;
    }
    while step < text.len() && M::symbol(text, step) == separator {
        steps::add(1);
        step += stride;
    }
    step
}
