//! Recent false candidates, and what they say about the tests that would have rejected them.

use crate::simd::BLOCK;

const LOGGED: usize = 8;

/// A candidate that was no match.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Failure {
    /// The candidate's offset in the haystack.
    start: usize,
    /// An offset in the needle at which the candidate differs.
    witness: usize,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Failures {
    entries: [Failure; LOGGED],
    len: usize,
}

impl Failures {
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn is_full(&self) -> bool {
        self.len == LOGGED
    }

    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn push(&mut self, start: usize, witness: usize) {
        if let Some(entry) = self.entries.get_mut(self.len) {
            *entry = Failure { start, witness };
            self.len += 1;
        }
    }

    /// Empties the log, once it has enough to learn from.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn take_sample<'a>(
        &'a mut self,
        needle: &'a [u8],
        haystack: &'a [u8],
        fold: bool,
    ) -> Option<Sample<'a>> {
        if self.len < LOGGED * 3 / 4 {
            return None;
        }
        let failures = &self.entries[..core::mem::take(&mut self.len)];
        Some(Sample { failures, needle, haystack, compared_bits: if fold { !0x20 } else { u8::MAX } })
    }
}

/// An offset in the needle, and how many failures differ from the needle there.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Witness {
    pub(super) rejected: usize,
    pub(super) offset: usize,
}

/// Several failures, with the text that they lie in.
pub(super) struct Sample<'a> {
    pub(super) failures: &'a [Failure],
    pub(super) needle: &'a [u8],
    haystack: &'a [u8],
    compared_bits: u8,
}

impl Sample<'_> {
    /// The mean distance between the failures.
    #[inline(never)]
    pub(super) fn gap(&self) -> usize {
        let [first, .., last] = self.failures else { return usize::MAX };
        first.start.abs_diff(last.start) / self.failures.len()
    }

    /// Whether nearly every block has a failure.
    pub(super) fn is_flood(&self) -> bool {
        self.gap() <= 2 * self.needle.len().max(BLOCK)
    }

    pub(super) fn all_differ_first_at(&self, offset: usize) -> bool {
        self.failures.iter().all(|failure| failure.witness == offset)
    }

    /// How many failures differ from the needle at any of `offsets`.
    #[inline(never)]
    fn rejected_by(&self, offsets: &[usize]) -> usize {
        let differs = |start: usize, offset: usize| {
            (self.haystack[start + offset] ^ self.needle[offset]) & self.compared_bits != 0
        };
        self.failures
            .iter()
            .filter(|failure| offsets.iter().any(|&offset| differs(failure.start, offset)))
            .count()
    }

    pub(super) fn rejected_at(&self, offset: usize) -> usize {
        self.rejected_by(&[offset])
    }

    /// About how many failures words of `word_len` around `centres` would reject. A word has the bytes near its
    /// centre at most positions, but the needle's ends at few.
    pub(super) fn rejected_around(&self, centres: [u32; 2], word_len: u8) -> usize {
        let reach = usize::from(word_len / 2);
        let near_centre = |index: usize| {
            let offset = centres[index % 2] as usize + (index / 2).min(2 * reach) - reach;
            offset.min(self.needle.len() - 2).max(1)
        };
        self.rejected_by(&core::array::from_fn::<_, 10, _>(near_centre))
    }

    /// Among the failures' witnesses, the one that rejects most.
    pub(super) fn best_witness(&self) -> Witness {
        let mut best = Witness::default();
        for &Failure { witness: offset, .. } in self.failures {
            if best.rejected == 0 || offset != best.offset {
                best = best.max(Witness { rejected: self.rejected_at(offset), offset });
            }
        }
        best
    }
}
