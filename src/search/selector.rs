//! Which tests to run: a guess, corrected by the candidates that fail.
//!
//! The offsets learned are the paper's deterministic sample, fitted to the text at hand.

use super::failures::{Failures, Sample, Witness};
use super::tuning::{FAILURE_COST, MOST_AIMS, REVIEW_PAUSES, SHORT_WORD_AIMS, VERIFICATION_COST};
use crate::filter::{MOST_PROBES, Tests, spread_apart, wide_offsets};
use crate::simd::BLOCK;
use crate::word::operations;

#[derive(Clone, Copy, Debug)]
enum Dropped {
    /// At this offset.
    Probe(u32),
    /// Of this length.
    Words(u8),
}

/// Tests grow from one probe to two, to short words, to long words, and only then to many probes.
#[derive(Clone, Debug)]
pub(crate) struct Selector {
    pub(crate) tests: Tests,
    /// The distance to the next review, and between rounds of them.
    until_review: u32,
    review_pause: u32,
    /// The needle bytes around which words are taken, the newest last.
    aims: [u32; 2],
    /// The distance for which failures are ignored, as they have taught nothing, and the last such.
    until_attentive: u16,
    inattention: u16,
    /// A running mean of the distance between blocks with candidates.
    gap: u16,
    /// The cost of the tests before the last review dropped one.
    cost_before_review: u8,
    /// What the last review dropped, until it is taken back.
    dropped: Option<Dropped>,
    /// The reviews in a row whose drop had to be undone.
    undone: u8,
    /// The longest words that suit the needle, or 0.
    longest_word: u8,
    /// The witnesses at which words have been aimed. After `MOST_AIMS`, probes take over.
    aimed: u8,
    /// The times that short words have been aimed before long ones were tried.
    short_aims: u8,
    has_small_alphabet: bool,
}

impl Selector {
    /// Starts with two `probes`, the more promising last, or with no tests.
    pub(crate) fn new(probes: Option<[usize; 2]>, longest_word: u8) -> Selector {
        let mut tests = Tests::default();
        probes.iter().flatten().for_each(|&offset| tests.add_probe(offset));
        Selector {
            tests,
            until_review: REVIEW_PAUSES.0,
            review_pause: REVIEW_PAUSES.0,
            aims: probes.unwrap_or_default().map(|offset| offset as u32),
            until_attentive: 0,
            inattention: 0,
            gap: FAILURE_COST as u16,
            cost_before_review: u8::MAX,
            dropped: None,
            undone: 0,
            longest_word,
            aimed: 0,
            short_aims: 0,
            has_small_alphabet: false,
        }
    }

    /// The time that the tests take, in probes.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn cost(&self) -> usize {
        self.tests.probes().len() + usize::from(self.tests.word_len / 2 + u8::from(self.tests.word_len > 0))
    }

    #[cfg_attr(optimised, inline(always))]
    pub(super) fn gap(&self) -> usize {
        self.gap.into()
    }

    /// Whether failures are worth logging.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn attentive(&self) -> bool {
        self.until_attentive == 0
    }

    /// Whether a test has just been dropped, so that candidates should be verified soon.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn is_on_trial(&self) -> bool {
        self.dropped.is_some() && self.until_review > REVIEW_PAUSES.0 * 3 / 4
    }

    /// How far to scan before calling [`scanned`](Self::scanned).
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn horizon(&self) -> usize {
        self.until_review as usize
    }

    /// Takes note of a scan over `distance` that found candidates in so many `blocks`.
    #[inline]
    pub(crate) fn scanned(&mut self, distance: usize, blocks: usize, needle_len: usize) {
        let distance = distance.min(REVIEW_PAUSES.1 as usize) as u32;
        if blocks > 0 || distance > self.gap.into() {
            self.gap = (self.gap + (distance / blocks.max(1) as u32).min(2 * FAILURE_COST as u32) as u16) / 2;
        }
        self.until_attentive = u32::from(self.until_attentive).saturating_sub(distance) as u16;
        self.until_review = self.until_review.saturating_sub(distance);
        if self.until_review == 0 {
            self.review(needle_len);
        }
    }

    /// Drops a test, so that the search recovers when the text changes character. One that was needed is
    /// soon taken back. Once each in turn has been, reviews pause for longer and longer.
    #[cold]
    fn review(&mut self, needle_len: usize) {
        let cost = self.cost();
        self.dropped = None;
        self.undone = if cost >= self.cost_before_review.into() { self.undone + 1 } else { 0 };
        let trials = if self.tests.word_len > 0 || cost <= 2 { usize::from(cost > 1) } else { cost.min(4) };
        // Among frequent candidates, a trial costs more than one of a few probes does.
        let all_needed = self.gap() < FAILURE_COST * 3 / 4 && cost <= 4;
        if all_needed || usize::from(self.undone) >= trials {
            if self.review_pause == REVIEW_PAUSES.1 && cost > 4 && self.longest_word == 4 {
                self.aimed = 0;
                self.use_words(4, needle_len);
            }
            self.review_pause = REVIEW_PAUSES.1.min(8 * self.review_pause);
            (self.until_review, self.cost_before_review) = (self.review_pause, u8::MAX);
            return;
        }
        (self.until_review, self.cost_before_review) = (REVIEW_PAUSES.0, cost as u8);
        self.dropped = Some(match self.tests.word_len {
            0 => Dropped::Probe(self.tests.probes().first().copied().unwrap_or(0)),
            word_len => Dropped::Words(word_len),
        });
        match self.tests.word_len {
            0 => self.tests.drop_oldest_probe(),
            2 => self.use_probes(),
            _ => self.use_words(2, needle_len),
        }
    }

    /// Strengthens the tests if enough `failures` have come close enough together.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn learn(&mut self, failures: &mut Failures, needle: &[u8], haystack: &[u8], fold: bool) {
        if let Some(sample) = failures.take_sample(needle, haystack, fold) {
            self.strengthen(&sample);
        }
    }

    #[inline(never)]
    fn strengthen(&mut self, sample: &Sample) {
        if sample.gap() >= FAILURE_COST {
            return;
        }
        operations::count(sample.failures.len());
        match self.dropped.take() {
            Some(Dropped::Words(word_len)) => return self.use_words(word_len, sample.needle.len()),
            Some(Dropped::Probe(offset))
                if 2 * sample.rejected_at(offset as usize) > sample.failures.len() =>
            {
                return self.tests.add_probe(offset as usize);
            }
            _ => {}
        }
        let witness = sample.best_witness();
        let may_take_words = self.longest_word > 0 && self.cost() == 2 && self.aimed < MOST_AIMS;
        if !may_take_words || !self.improve_words(sample, witness) {
            self.add_witness(sample, witness);
        }
    }

    /// Takes short words, aims them anew, or takes long ones: all cheaper than the next few probes. Returns whether
    /// any of that would help.
    fn improve_words(&mut self, sample: &Sample, witness: Witness) -> bool {
        let len = sample.needle.len();
        let count = sample.failures.len();
        let longer = self.tests.word_len + 2;
        let has_single_cause = sample.is_flood() && sample.all_differ_first_at(witness.offset);
        let longer_would_do = longer <= self.longest_word
            && !has_single_cause
            && sample.rejected_around(self.word_offsets(longer, len), longer) + 1
                >= witness.rejected.max(count / 2);
        // In records, failures share the needle's constant fields. A word further into a field that varies
        // has more of its bytes.
        let deeper = (witness.offset + 1).min(len - 2);
        let aim = if sample.rejected_at(deeper) + 1 >= count { deeper } else { witness.offset };
        let aiming_would_do =
            witness.rejected == count && (1..len - 1).contains(&aim) && self.short_aims < SHORT_WORD_AIMS;
        // Short words test all that the probes do, unless one of those lies at an end of the needle.
        let refines_probes = longer == 2 && longer_would_do && self.word_offsets(2, len) == self.aims;
        if aiming_would_do && !refines_probes {
            self.short_aims += 1;
            self.aims = [self.aims[1], u32::try_from(aim).unwrap_or(self.aims[0])];
            self.use_words(2, len);
        } else if longer_would_do {
            self.use_words(longer, len);
        }
        aiming_would_do || longer_would_do
    }

    /// Aims words at `witness`, or makes it a probe, unless that would not pay.
    fn add_witness(&mut self, sample: &Sample, witness: Witness) {
        let len = sample.needle.len();
        let count = sample.failures.len();
        let word_len = self.tests.word_len;
        // Scattered damage has no good witness. In a small alphabet, long words are worth many probes.
        let long_words_yield = sample.is_flood() || (witness.rejected == count && !self.has_small_alphabet);
        let useful = 2 * witness.rejected >= count
            && witness.rejected * FAILURE_COST > count * sample.gap()
            && (word_len < 4 || long_words_yield);
        self.inattention =
            if useful && !self.tests.is_full() { 0 } else { self.inattention.saturating_mul(4).max(1 << 10) };
        self.until_attentive = self.inattention;
        if !useful {
            return;
        }
        let kept = if word_len == 4 && self.aimed == 0 {
            self.word_offsets(4, len)[usize::from(witness.offset < len / 2)]
        } else {
            self.aims[1]
        };
        self.aims = [kept, u32::try_from(witness.offset).unwrap_or(self.aims[0])];
        let reach = usize::from(word_len).saturating_sub(1);
        if word_len > 0 && self.aimed < MOST_AIMS && (reach..len - reach).contains(&witness.offset) {
            self.aimed += 1;
            return self.use_words(word_len, len);
        }
        self.aimed = if self.cost() > 1 { MOST_AIMS } else { self.aimed };
        self.use_probes();
        self.tests.add_probe(witness.offset);
    }

    /// Where candidates abound, testing all of a short needle is cheaper than verifying them.
    #[inline]
    pub(super) fn complete_if_cheaper(&mut self, needle_len: usize) {
        let missing = needle_len.saturating_sub(self.cost());
        // Beyond four, probes no longer stay in registers. They still win if every block has several candidates.
        let probe_cost = if needle_len > 4 && self.gap() > BLOCK + BLOCK / 8 { 3 } else { 1 };
        if needle_len <= MOST_PROBES
            && (1..needle_len).contains(&missing)
            && missing * probe_cost * self.gap() < VERIFICATION_COST
        {
            self.use_probes();
            (0..needle_len).for_each(|offset| self.tests.add_probe(offset));
        }
    }

    fn word_offsets(&self, word_len: u8, needle_len: usize) -> [u32; 2] {
        let (reach, last) = (u32::from(word_len) - 1, u32::try_from(needle_len - 1).unwrap_or(u32::MAX));
        match (word_len, self.aimed) {
            (4, 0) => wide_offsets(needle_len).map(|offset| offset as u32),
            _ => spread_apart(self.aims, reach, last),
        }
    }

    /// Starts with long words, if the needle has room for them.
    pub(super) fn expect_small_alphabet(&mut self, needle_len: usize) {
        self.has_small_alphabet = true;
        if self.longest_word == 4 {
            self.use_words(4, needle_len);
        }
    }

    fn use_words(&mut self, word_len: u8, needle_len: usize) {
        self.tests = Tests::words(word_len, self.word_offsets(word_len, needle_len));
    }

    /// Goes from words, if they are in use, to the probes at which they are aimed.
    fn use_probes(&mut self) {
        if self.tests.word_len > 0 {
            self.tests = Tests::default();
            self.aims.into_iter().for_each(|offset| self.tests.add_probe(offset as usize));
        }
    }
}
