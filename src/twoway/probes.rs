//! Which needle bytes to test first: a guess from byte ranks, corrected by the candidates that fail.
//!
//! The offsets learned are the paper's deterministic sample, fitted to the text at hand.

use memchr::arch::all::packedpair::HeuristicFrequencyRank;

use crate::wssm::BLOCK;
use crate::wssm::mode::Mode;

/// Ranking more of a long needle would cost more than learning does.
const MOST_RANKED: usize = 32;

/// Sixteen probes leave one position in 65,536 even of random binary text.
const MOST_PROBES: usize = 16;

/// A failed candidate costs about as much as one more probe does over this many bytes.
const FAILURE_COST: usize = 32 * BLOCK;

/// The least and the most bytes between two attempts to do without a probe.
const REVIEW_INTERVALS: (usize, usize) = (16 << 10, 1 << 20);

/// Three needle offsets, the most promising first. They cover a needle of up to three bytes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Seeds(pub(super) [usize; 3]);

impl Seeds {
    /// The ends and the middle, which takes no time to choose. The needle is not empty.
    #[inline(always)]
    pub(super) fn spread(len: usize) -> Seeds {
        Seeds([len - 1, 0, len / 2])
    }

    /// The two rarest bytes, and a third that lies apart from them where possible.
    #[inline]
    pub(super) fn rarest(needle: &[u8], fold: bool, ranker: impl HeuristicFrequencyRank) -> Seeds {
        let len = needle.len();
        if len < 2 {
            return Seeds([0; 3]);
        }
        let first = len.saturating_sub(MOST_RANKED);
        let (mut rarest, mut second) = (u32::MAX, u32::MAX);
        for (index, &byte) in (0..).zip(&needle[first..]) {
            let key =
                u32::from(ranker.rank(if fold { byte.to_ascii_lowercase() } else { byte })) << 8 | index;
            (rarest, second) = (rarest.min(key), second.min(rarest.max(key)));
        }
        let [a, b] = [rarest, second].map(|key| first + usize::from(key as u8));
        let third = if a != 0 && b != 0 {
            0
        } else if a + b != len - 1 {
            len - 1
        } else {
            len / 2
        };
        Seeds([a, b, third])
    }
}

/// The probes of a running search.
#[derive(Clone, Debug)]
pub(super) struct Probes {
    /// Oldest first.
    offsets: [usize; MOST_PROBES],
    len: usize,
    seeds: Seeds,
    /// A witness on trial, and the cost that it would have saved lately beyond its own.
    witness: usize,
    savings: usize,
    last_failure: usize,
    /// The step at which the oldest probe is dropped, to see whether the text still needs it.
    pub(super) review_at: usize,
    review_interval: usize,
    grown_since_review: bool,
    /// Set when the queued blocks were sifted with other probes, so that their failures teach nothing.
    pub(super) changed: bool,
}

impl Probes {
    pub(super) fn new(seeds: Seeds, needle_len: usize, step: usize) -> Probes {
        let mut offsets = [0; MOST_PROBES];
        offsets[..3].copy_from_slice(&seeds.0);
        Probes {
            offsets,
            len: needle_len.min(2),
            seeds,
            witness: seeds.0[2],
            savings: 0,
            last_failure: step,
            review_at: step + REVIEW_INTERVALS.0,
            review_interval: REVIEW_INTERVALS.0,
            grown_since_review: false,
            changed: false,
        }
    }

    #[inline(always)]
    pub(super) fn offsets(&self) -> &[usize] {
        &self.offsets[..self.len]
    }

    /// Records that the probes let through `window`, at `step`, though it differs from the needle.
    ///
    /// Returns whether a new witness should be [proposed](Self::propose). One becomes a probe only after
    /// it would have rejected several failures in quick succession, so scattered damage adds none.
    #[inline(always)]
    pub(super) fn note_failure<M: Mode>(&mut self, step: usize, needle: &[u8], window: &[u8]) -> bool {
        if self.changed {
            return false;
        }
        let rejects = |offset: usize| M::fold(needle[offset]) != M::fold(window[offset]);
        self.savings = self.savings.saturating_sub(step.abs_diff(self.last_failure));
        self.last_failure = step;
        if self.savings > 0 && rejects(self.witness) {
            self.savings += FAILURE_COST;
            if self.savings > 2 * FAILURE_COST {
                self.adopt(self.witness);
            }
            return false;
        }
        self.savings = self.savings.saturating_sub(FAILURE_COST / 2);
        if self.savings > 0 {
            return false;
        }
        match self.seeds.0.into_iter().find(|&offset| rejects(offset)) {
            Some(seed) => self.propose(seed),
            None => return true,
        }
        false
    }

    /// Puts on trial an offset at which the last failure differed from the needle.
    #[inline(always)]
    pub(super) fn propose(&mut self, witness: usize) {
        (self.witness, self.savings) = (witness, FAILURE_COST);
    }

    /// Makes every byte of a short needle a probe, so that survivors need no check.
    pub(super) fn complete(&mut self, needle_len: usize) {
        for offset in 0..needle_len {
            self.adopt(offset);
        }
    }

    fn adopt(&mut self, offset: usize) {
        if !self.offsets().contains(&offset) {
            if self.len == MOST_PROBES {
                self.drop_oldest();
            }
            self.offsets[self.len] = offset;
            self.len += 1;
            (self.grown_since_review, self.changed) = (true, true);
        }
        self.savings = 0;
    }

    /// Forgets a probe, so that the search recovers when the text changes character. If it was needed it
    /// is soon learned again, and the next review waits longer.
    pub(super) fn review(&mut self, step: usize) {
        let interval =
            if self.grown_since_review { self.review_interval * 4 } else { self.review_interval / 2 };
        self.review_interval = interval.clamp(REVIEW_INTERVALS.0, REVIEW_INTERVALS.1);
        self.review_at = step.saturating_add(self.review_interval);
        self.grown_since_review = false;
        if self.len > 1 {
            self.drop_oldest();
        }
    }

    fn drop_oldest(&mut self) {
        self.offsets.copy_within(1.., 0);
        self.len -= 1;
    }
}
