//! Which tests to run: a guess, corrected by the candidates that fail.
//!
//! The offsets learned are the paper's deterministic sample, fitted to the text at hand.

use super::tuning::{FAILURE_COST, MOST_AIMS, REVIEW_PAUSES, VERIFICATION_COST};
use crate::filter::{MOST_PROBES, Tests, spread_apart, wide_offsets};
use crate::simd::BLOCK;
use crate::word::operations;

const LOGGED: usize = 8;

/// Recent false candidates: the offset of each in the haystack, and one in the needle at which it differs.
#[derive(Clone, Debug, Default)]
pub(crate) struct Failures {
    entries: [(usize, usize); LOGGED],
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
            (*entry, self.len) = ((start, witness), self.len + 1);
        }
    }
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
    /// The reviews in a row whose drop had to be undone.
    undone: u8,
    /// The longest words that suit the needle, or 0.
    longest_word: u8,
    /// The witnesses at which words have been aimed. After `MOST_AIMS`, probes take over.
    aimed: u8,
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
            undone: 0,
            longest_word,
            aimed: 0,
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
    /// soon learned again. Once each in turn has been, reviews pause for longer and longer.
    #[cold]
    fn review(&mut self, needle_len: usize) {
        let cost = self.cost();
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
        match self.tests.word_len {
            0 => self.tests.drop_oldest_probe(),
            2 => self.use_probes(),
            _ => self.use_words(2, needle_len),
        }
    }

    /// Strengthens the tests if enough `failures` have come close enough together.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn learn(&mut self, failures: &mut Failures, needle: &[u8], haystack: &[u8], fold: bool) {
        if failures.len >= LOGGED * 3 / 4 {
            self.strengthen(&failures.entries[..failures.len], needle, haystack, fold);
            failures.len = 0;
        }
    }

    #[inline(never)]
    fn strengthen(&mut self, failures: &[(usize, usize)], needle: &[u8], haystack: &[u8], fold: bool) {
        let (count, len) = (failures.len(), needle.len());
        let gap = failures[0].0.abs_diff(failures[count - 1].0) / count;
        if gap >= FAILURE_COST {
            return;
        }
        operations::count(count);
        let case_bit = if fold { 0x20 } else { 0 };
        let rejected_by = |offsets: &[usize]| {
            let differs =
                |start: usize| offsets.iter().any(|&at| (haystack[start + at] ^ needle[at]) & !case_bit != 0);
            failures.iter().filter(|&&(start, _)| differs(start)).count()
        };
        let (rejected, witness) =
            failures.iter().fold((0, 0), |best, &(_, witness)| match witness == best.1 && best.0 > 0 {
                true => best,
                false => best.max((rejected_by(&[witness]), witness)),
            });
        // Longer words are cheaper than the next few probes, unless a flood has a single cause.
        let (flood, word_len) = (gap <= 2 * len.max(BLOCK), self.tests.word_len);
        let systematic = flood && failures.iter().all(|failure| failure.1 == witness);
        if word_len < self.longest_word && self.cost() == 2 && self.aimed < MOST_AIMS && !systematic {
            let (longer, offsets) = (usize::from(word_len) + 2, self.word_offsets(word_len + 2, len));
            let covered: [usize; 8] =
                core::array::from_fn(|index| offsets[index % 2] as usize - index / 2 % longer);
            if rejected_by(&covered) + 1 >= rejected.max(count / 2) {
                return self.use_words(word_len + 2, len);
            }
        }
        // Scattered damage has no good witness. Long words are worth many probes, and yield only to a flood.
        let useful =
            2 * rejected >= count && rejected * FAILURE_COST > count * gap && (flood || word_len < 4);
        self.inattention =
            if useful && !self.tests.is_full() { 0 } else { self.inattention.saturating_mul(4).max(1 << 10) };
        self.until_attentive = self.inattention;
        if !useful {
            return;
        }
        let kept = if word_len == 4 && self.aimed == 0 {
            self.word_offsets(4, len)[usize::from(witness < len / 2)]
        } else {
            self.aims[1]
        };
        self.aims = [kept, u32::try_from(witness).unwrap_or(self.aims[0])];
        let reach = usize::from(word_len).saturating_sub(1);
        if word_len > 0 && self.aimed < MOST_AIMS && (reach..len - reach).contains(&witness) {
            self.aimed += 1;
            return self.use_words(word_len, len);
        }
        self.aimed = if self.cost() > 1 { MOST_AIMS } else { self.aimed };
        self.use_probes();
        self.tests.add_probe(witness);
    }

    /// Where candidates abound, testing all of a short needle is cheaper than verifying them.
    #[inline]
    pub(super) fn complete_if_cheaper(&mut self, needle_len: usize) {
        let missing = needle_len.saturating_sub(self.cost());
        if needle_len <= MOST_PROBES
            && (1..needle_len).contains(&missing)
            && missing * self.gap() < VERIFICATION_COST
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

    pub(super) fn use_words(&mut self, word_len: u8, needle_len: usize) {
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
