//! A counter of errors for each of 512 diagonals, sliced into bit planes.

use core::array::from_fn;

use super::{PARTS, Words};

#[derive(Clone, Copy)]
pub(super) struct Counters<const PLANES: usize> {
    planes: [Words; PLANES],
    /// The counters that have passed the bound.
    dead: Words,
}

impl<const PLANES: usize> Counters<PLANES> {
    /// Counters start so high that one error too many overflows them.
    #[inline(always)]
    pub(super) fn new(errors: usize) -> Self {
        let start = (1 << PLANES) - 1 - errors as u64;
        Counters { planes: from_fn(|plane| [(start >> plane & 1).wrapping_neg(); PARTS]), dead: [0; PARTS] }
    }

    /// Adds the errors of two rows to one word's counters.
    #[inline(always)]
    pub(super) fn add(&mut self, word: usize, first: u64, second: u64) {
        let ones = &mut self.planes[0][word];
        let mut carry = (first & second) | ((first ^ second) & *ones);
        *ones ^= first ^ second;
        for plane in &mut self.planes[1..] {
            let bits = plane[word];
            plane[word] = bits ^ carry;
            carry &= bits;
        }
        self.dead[word] |= carry;
    }

    #[inline(always)]
    pub(super) fn are_dead(&self) -> bool {
        self.dead.iter().fold(u64::MAX, |common, word| common & word) == u64::MAX
    }

    #[inline(always)]
    pub(super) fn alive(&self) -> usize {
        self.dead.iter().map(|word| word.count_zeros() as usize).sum()
    }

    /// Reports the word, the bit and the count of each counter that is within the bound.
    #[inline(never)]
    pub(super) fn survivors(self, errors: usize, report: &mut dyn FnMut(usize, usize, usize)) {
        for (word, dead) in self.dead.into_iter().enumerate() {
            let mut alive = !dead;
            while alive != 0 {
                let bit = alive.trailing_zeros() as usize;
                let count = self
                    .planes
                    .iter()
                    .rev()
                    .fold(0, |count, plane| 2 * count + (plane[word] >> bit & 1) as usize);
                report(word, bit, count + errors + 1 - (1 << PLANES));
                alive &= alive - 1;
            }
        }
    }
}

/// How long a scan waits before it checks whether all counters are dead. It settles where seven steps in eight
/// end at the first check, which makes that branch predictable.
pub(super) struct CheckDelay {
    /// The pairs of rows without a check, in eighths.
    eighths: usize,
}

impl CheckDelay {
    #[inline(always)]
    pub(super) fn new(errors: usize) -> CheckDelay {
        CheckDelay { eighths: 4 * errors + 20 }
    }

    #[inline(always)]
    pub(super) fn is_over(&self, pair: usize) -> bool {
        pair >= self.eighths / 8
    }

    #[inline(always)]
    pub(super) fn learn(&mut self, last_pair: usize) {
        self.eighths =
            if last_pair > self.eighths / 8 { self.eighths + 7 } else { self.eighths.saturating_sub(1) };
    }
}
