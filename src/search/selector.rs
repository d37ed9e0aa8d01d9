//! Chooses the tests that filter positions: first by a guess, then from the candidates that fail.
//!
//! The offsets learned are the paper's deterministic sample, fitted to the text at hand.

use super::failures::{Failures, Sample, Witness};
use super::tuning::{
    FAILURE_COST, FIRST_REVIEW_PAUSE, LONGEST_REVIEW_PAUSE, MOST_AIMS, SHORT_WORD_AIMS, VERIFICATION_COST,
};
use crate::filter::{MOST_PROBES, Tests, spread_apart, wide_offsets};
use crate::simd::BLOCK;
use crate::word::operations;

/// A test that a review has dropped.
#[derive(Clone, Copy, Debug)]
enum Dropped {
    /// The probe at this offset.
    Probe(u32),
    /// The words of this length.
    Words(u8),
}

/// Tests grow from one probe to two, to short words, to long words, and only then to many probes.
#[derive(Clone, Debug)]
pub(crate) struct Selector {
    pub(crate) tests: Tests,
    /// The distance to the next review.
    until_review: u32,
    /// The distance between rounds of reviews.
    review_pause: u32,
    /// The needle bytes around which words are taken, the newest last.
    word_centres: [u32; 2],
    /// The distance for which failures are still ignored, as they have taught nothing.
    until_logging: u16,
    /// The whole distance for which failures were last ignored.
    logging_pause: u16,
    /// A running mean of the distance between blocks with candidates.
    gap: u16,
    /// The cost of the tests before the last review dropped one.
    cost_before_review: u8,
    /// What the last review dropped, until it is taken back.
    dropped: Option<Dropped>,
    /// The reviews in a row whose drop had to be undone.
    undone_reviews: u8,
    /// The longest words that suit the needle, or 0.
    longest_word: u8,
    /// The witnesses at which words have been aimed. After `MOST_AIMS`, probes take over.
    times_aimed: u8,
    /// The times that short words have been aimed before long ones were tried.
    times_short_aimed: u8,
    has_small_alphabet: bool,
}

impl Selector {
    /// Starts with two `probes`, the more promising last, or with no tests.
    pub(crate) fn new(probes: Option<[usize; 2]>, longest_word: u8) -> Selector {
        let mut tests = Tests::default();
        probes.iter().flatten().for_each(|&offset| tests.add_probe(offset));
        Selector {
            tests,
            until_review: FIRST_REVIEW_PAUSE,
            review_pause: FIRST_REVIEW_PAUSE,
            word_centres: probes.unwrap_or_default().map(|offset| offset as u32),
            until_logging: 0,
            logging_pause: 0,
            gap: FAILURE_COST as u16,
            cost_before_review: u8::MAX,
            dropped: None,
            undone_reviews: 0,
            longest_word,
            times_aimed: 0,
            times_short_aimed: 0,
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
    pub(crate) fn logs_failures(&self) -> bool {
        self.until_logging == 0
    }

    /// Whether a test has just been dropped, so that candidates should be verified soon.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn is_on_trial(&self) -> bool {
        self.dropped.is_some() && self.until_review > FIRST_REVIEW_PAUSE * 3 / 4
    }

    /// How far to scan before calling [`scanned`](Self::scanned).
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn horizon(&self) -> usize {
        self.until_review as usize
    }

    /// Takes note of a scan over `distance` that found candidates in so many `blocks`.
    #[inline]
    pub(crate) fn scanned(&mut self, distance: usize, blocks: usize, needle_len: usize) {
        let distance = distance.min(LONGEST_REVIEW_PAUSE as usize) as u32;
        if blocks > 0 || distance > self.gap.into() {
            self.gap = (self.gap + (distance / blocks.max(1) as u32).min(2 * FAILURE_COST as u32) as u16) / 2;
        }
        self.until_logging = u32::from(self.until_logging).saturating_sub(distance) as u16;
        self.until_review = self.until_review.saturating_sub(distance);
        if self.until_review == 0 {
            self.review(needle_len);
        }
    }

    /// Drops a test, so that the search recovers when the text changes character. A test that was needed is
    /// soon taken back. Once each test in turn has been taken back, reviews pause for longer and longer.
    #[cold]
    fn review(&mut self, needle_len: usize) {
        let cost = self.cost();
        self.dropped = None;
        self.undone_reviews =
            if cost >= self.cost_before_review.into() { self.undone_reviews + 1 } else { 0 };
        let trials = if self.tests.word_len > 0 || cost <= 2 { usize::from(cost > 1) } else { cost.min(4) };
        // Among frequent candidates, trying without one of a few probes costs more than keeping it.
        let all_needed = self.gap() < FAILURE_COST * 3 / 4 && cost <= 4;
        if all_needed || usize::from(self.undone_reviews) >= trials {
            if self.review_pause == LONGEST_REVIEW_PAUSE && cost > 4 && self.longest_word == 4 {
                self.times_aimed = 0;
                self.use_words(4, needle_len);
            }
            self.review_pause = LONGEST_REVIEW_PAUSE.min(8 * self.review_pause);
            self.until_review = self.review_pause;
            self.cost_before_review = u8::MAX;
            return;
        }
        self.until_review = FIRST_REVIEW_PAUSE;
        self.cost_before_review = cost as u8;
        self.dropped = Some(self.drop_test(needle_len));
    }

    fn drop_test(&mut self, needle_len: usize) -> Dropped {
        let word_len = self.tests.word_len;
        match word_len {
            0 => return Dropped::Probe(self.tests.drop_oldest_probe()),
            2 => self.use_probes(),
            _ => self.use_words(2, needle_len),
        }
        Dropped::Words(word_len)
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
        let may_take_words = self.longest_word > 0 && self.cost() == 2 && self.times_aimed < MOST_AIMS;
        if !may_take_words || !self.improve_words(sample, witness) {
            self.add_witness(sample, witness);
        }
    }

    /// Takes short words, aims them anew, or takes long ones: all cheaper than the next few probes. Returns whether
    /// any of that would help.
    fn improve_words(&mut self, sample: &Sample, witness: Witness) -> bool {
        let len = sample.needle.len();
        let count = sample.failures.len();
        let longer_len = self.tests.word_len + 2;
        let has_single_cause = sample.is_flood() && sample.all_differ_first_at(witness.offset);
        let longer_would_do = longer_len <= self.longest_word
            && !has_single_cause
            && sample.rejected_around(self.word_offsets(longer_len, len), longer_len) + 1
                >= witness.rejected.max(count / 2);
        // In records, failures share the needle's constant fields. A word further into a field that varies
        // has more of its bytes.
        let deeper = (witness.offset + 1).min(len - 2);
        let aim = if sample.rejected_at(deeper) + 1 >= count { deeper } else { witness.offset };
        let aiming_would_do = witness.rejected == count
            && (1..len - 1).contains(&aim)
            && self.times_short_aimed < SHORT_WORD_AIMS;
        // Short words test all that the probes do, unless one of those lies at an end of the needle.
        let refines_probes =
            longer_len == 2 && longer_would_do && self.word_offsets(2, len) == self.word_centres;
        if aiming_would_do && !refines_probes {
            self.times_short_aimed += 1;
            self.word_centres = [self.word_centres[1], u32::try_from(aim).unwrap_or(self.word_centres[0])];
            self.use_words(2, len);
        } else if longer_would_do {
            self.use_words(longer_len, len);
        }
        aiming_would_do || longer_would_do
    }

    /// Aims words at `witness`, or makes it a probe, unless that would not pay.
    fn add_witness(&mut self, sample: &Sample, witness: Witness) {
        let len = sample.needle.len();
        let count = sample.failures.len();
        let word_len = self.tests.word_len;
        // Scattered damage has no good witness. In a small alphabet, long words are worth many probes.
        let long_words_give_way =
            sample.is_flood() || (witness.rejected == count && !self.has_small_alphabet);
        let useful = 2 * witness.rejected >= count
            && witness.rejected * FAILURE_COST > count * sample.gap()
            && (word_len < 4 || long_words_give_way);
        self.logging_pause = if useful && !self.tests.is_full() {
            0
        } else {
            self.logging_pause.saturating_mul(4).max(1 << 10)
        };
        self.until_logging = self.logging_pause;
        if !useful {
            return;
        }
        let kept = if word_len == 4 && self.times_aimed == 0 {
            self.word_offsets(4, len)[usize::from(witness.offset < len / 2)]
        } else {
            self.word_centres[1]
        };
        self.word_centres = [kept, u32::try_from(witness.offset).unwrap_or(self.word_centres[0])];
        let reach = usize::from(word_len).saturating_sub(1);
        if word_len > 0 && self.times_aimed < MOST_AIMS && (reach..len - reach).contains(&witness.offset) {
            self.times_aimed += 1;
            return self.use_words(word_len, len);
        }
        self.times_aimed = if self.cost() > 1 { MOST_AIMS } else { self.times_aimed };
        self.use_probes();
        self.tests.add_probe(witness.offset);
    }

    /// Where candidates abound, testing all of a short needle is cheaper than verifying them.
    #[inline]
    pub(super) fn complete_if_cheaper(&mut self, needle_len: usize) {
        let missing = needle_len.saturating_sub(self.cost());
        // Beyond four, probes no longer stay in registers. Probes still win if every block has several candidates.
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
        let reach = u32::from(word_len) - 1;
        let last = u32::try_from(needle_len - 1).unwrap_or(u32::MAX);
        match (word_len, self.times_aimed) {
            (4, 0) => wide_offsets(needle_len).map(|offset| offset as u32),
            _ => spread_apart(self.word_centres, reach, last),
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
            self.word_centres.into_iter().for_each(|offset| self.tests.add_probe(offset as usize));
        }
    }
}
