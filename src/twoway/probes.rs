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
const FAILURE_COST: usize = 48 * BLOCK;

/// The text for which a review goes without a probe.
const TRIAL_LEN: usize = 8 << 10;

/// The first and the longest pause between rounds of reviews.
const REVIEW_PAUSES: (usize, usize) = (128 << 10, 1 << 20);

const MOST_DROPS_UNDONE: usize = 5;
const MOST_FRUITLESS: u8 = 16;

/// Three needle offsets, the most promising first, and their bytes. They cover a needle of up to three.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Seeds {
    pub(super) offsets: [usize; 3],
    pub(super) bytes: [u8; 3],
}

impl Seeds {
    #[inline(always)]
    fn at(needle: &[u8], offsets: [usize; 3]) -> Seeds {
        Seeds { offsets, bytes: offsets.map(|offset| needle.get(offset).copied().unwrap_or(0)) }
    }

    /// The ends and the middle, which take no time to choose. The needle is not empty.
    #[inline(always)]
    pub(super) fn spread(needle: &[u8]) -> Seeds {
        Seeds::at(needle, [needle.len() - 1, 0, needle.len() / 2])
    }

    /// The rarest of the needle's bytes at the given `offsets`, of which there is at least one.
    #[cfg(feature = "wildcard")]
    pub(crate) fn among(needle: &[u8], offsets: &[usize]) -> Seeds {
        let bytes: alloc::vec::Vec<u8> = offsets.iter().map(|&offset| needle[offset]).collect();
        Seeds::at(
            needle,
            Seeds::rarest(&bytes, false, super::rank::ByteClasses).offsets.map(|index| offsets[index]),
        )
    }

    /// The two rarest bytes, and a third that lies apart from them where possible.
    #[inline]
    pub(super) fn rarest(needle: &[u8], fold: bool, ranker: impl HeuristicFrequencyRank) -> Seeds {
        let len = needle.len();
        if len < 2 {
            return Seeds::at(needle, [0; 3]);
        }
        let first = len.saturating_sub(MOST_RANKED);
        // Among equal ranks take the first and the last, since neighbouring bytes tend to go together.
        let (mut earliest, mut latest, mut next_latest) = (u32::MAX, u32::MAX, u32::MAX);
        for (index, &byte) in (0..).zip(&needle[first..]) {
            let key =
                u32::from(ranker.rank(if fold { byte.to_ascii_lowercase() } else { byte })) << 8 | index;
            earliest = earliest.min(key);
            (latest, next_latest) = (latest.min(key ^ 0xFF), next_latest.min(latest.max(key ^ 0xFF)));
        }
        let second = if latest ^ 0xFF == earliest { next_latest } else { latest } ^ 0xFF;
        let [a, b] = [earliest, second].map(|key| first + usize::from(key as u8));
        let third = if a != 0 && b != 0 {
            0
        } else if a + b != len - 1 {
            len - 1
        } else {
            len / 2
        };
        Seeds::at(needle, [a, b, third])
    }
}

/// The probes of a running search.
#[derive(Clone, Debug)]
pub(crate) struct Probes {
    /// Oldest first.
    offsets: [usize; MOST_PROBES],
    len: usize,
    seeds: [usize; 3],
    /// A witness on trial, and the cost that it would have saved lately beyond its own.
    witness: usize,
    savings: usize,
    /// Witnesses that failed their trial in a row, with hardly any text between them.
    fruitless: u8,
    /// Probes that pushed out an older one in a row, likewise.
    replaced: u8,
    /// Failures before this step teach nothing: it was sifted with other probes, or no probe helps.
    attentive_from: usize,
    pub(super) last_failure: usize,
    /// The step at which the set of probes last changed.
    pub(crate) changed_at: usize,
    /// The step at which the oldest probe is next dropped, to see whether the text still needs it.
    pub(crate) review_at: usize,
    /// The number of probes before the last drop, and how many drops in a row had to be undone.
    len_before_drop: usize,
    drops_undone: usize,
    review_pause: usize,
}

impl Probes {
    #[inline]
    pub(crate) fn new(seeds: &Seeds, needle_len: usize, step: usize) -> Probes {
        let mut offsets = [0; MOST_PROBES];
        offsets[..3].copy_from_slice(&seeds.offsets);
        Probes {
            offsets,
            len: needle_len.min(2),
            seeds: seeds.offsets,
            witness: 0,
            savings: 0,
            fruitless: 0,
            replaced: 0,
            attentive_from: 0,
            last_failure: step,
            changed_at: step,
            review_at: step + 2 * TRIAL_LEN,
            len_before_drop: usize::MAX,
            drops_undone: 0,
            review_pause: REVIEW_PAUSES.0,
        }
    }

    #[inline(always)]
    pub(crate) fn offsets(&self) -> &[usize] {
        &self.offsets[..self.len]
    }

    /// Makes steps count from the end of a text of `len` bytes.
    #[cfg(feature = "alloc")]
    pub(super) fn end_text(&mut self, len: usize) {
        for step in
            [&mut self.attentive_from, &mut self.last_failure, &mut self.changed_at, &mut self.review_at]
        {
            *step = step.saturating_sub(len);
        }
    }

    /// Whether a failure at `step` is worth [noting](Self::note_failure).
    #[inline(always)]
    pub(crate) fn attentive(&self, step: usize) -> bool {
        step >= self.attentive_from
    }

    /// Records that the probes let through `window`, at `step`, though it differs from the needle at
    /// `witness`. The text has been sifted up to `sifted`.
    ///
    /// A witness becomes a probe only after it would have rejected several failures in quick
    /// succession, so rare or scattered damage adds none.
    pub(crate) fn note_failure<M: Mode>(
        &mut self,
        needle: &[u8],
        window: &[u8],
        witness: usize,
        step: usize,
        sifted: usize,
    ) {
        let rejects = |offset: usize| M::fold(needle[offset]) != M::fold(window[offset]);
        let distance = step.abs_diff(self.last_failure);
        self.last_failure = step;
        self.savings = self.savings.saturating_sub(distance);
        if self.savings > 0 && rejects(self.witness) {
            self.savings += FAILURE_COST;
            if self.savings > 3 * FAILURE_COST {
                let churning = self.len == MOST_PROBES && step.abs_diff(self.changed_at) < FAILURE_COST;
                self.replaced = if churning { self.replaced + 1 } else { 0 };
                self.adopt(self.witness, step);
                self.attentive_from = sifted;
                if self.replaced == MOST_FRUITLESS {
                    self.stop_learning(step);
                }
            }
            return;
        }
        self.savings = self.savings.saturating_sub(FAILURE_COST / 2);
        if self.savings == 0 {
            self.witness = self.seeds.into_iter().find(|&seed| rejects(seed)).unwrap_or(witness);
            self.savings = FAILURE_COST;
            self.fruitless = if distance < FAILURE_COST / 2 { self.fruitless + 1 } else { 0 };
            if self.fruitless == MOST_FRUITLESS {
                self.stop_learning(step);
            }
        }
    }

    /// For a while, since no set of probes tells this text from the needle.
    fn stop_learning(&mut self, step: usize) {
        (self.fruitless, self.replaced, self.attentive_from) = (0, 0, step + REVIEW_PAUSES.0 / 2);
        self.review_at = self.review_at.max(self.attentive_from);
    }

    /// Makes every byte of a short needle a probe, so that survivors need no check.
    pub(super) fn complete(&mut self, needle_len: usize, step: usize) {
        for offset in 0..needle_len {
            self.adopt(offset, step);
        }
    }

    fn adopt(&mut self, offset: usize, step: usize) {
        if !self.offsets().contains(&offset) {
            if self.len == MOST_PROBES {
                self.drop_oldest();
            }
            self.offsets[self.len] = offset;
            self.len += 1;
            self.changed_at = step;
        }
        (self.savings, self.fruitless) = (0, 0);
    }

    /// Drops a probe, so that the search recovers when the text changes character. One that was needed
    /// is soon learned again. Once each in turn has been, reviews pause, as they do if `all_needed`.
    pub(crate) fn review(&mut self, step: usize, all_needed: bool) {
        self.drops_undone = if self.len >= self.len_before_drop { self.drops_undone + 1 } else { 0 };
        if all_needed || self.len == 1 || self.drops_undone >= self.len.min(MOST_DROPS_UNDONE) {
            self.review_at = step.saturating_add(self.review_pause);
            self.review_pause = REVIEW_PAUSES.1.min(4 * self.review_pause);
            self.len_before_drop = usize::MAX;
        } else {
            (self.review_at, self.changed_at, self.len_before_drop) = (step + TRIAL_LEN, step, self.len);
            (self.witness, self.savings, self.last_failure) = (self.offsets[0], 2 * FAILURE_COST, step);
            self.drop_oldest();
        }
    }

    fn drop_oldest(&mut self) {
        self.offsets.copy_within(1.., 0);
        self.len -= 1;
    }
}
