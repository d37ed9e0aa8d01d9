//! A counter of errors for each of 512 diagonals, sliced into bit planes.

use core::array::from_fn;

use super::{PARTS, Words};

#[derive(Clone, Copy)]
pub(super) struct Counters<const PLANES: usize> {
    planes: [Words; PLANES],
    /// Those that have passed the bound.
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
            (plane[word], carry) = (plane[word] ^ carry, plane[word] & carry);
        }
        self.dead[word] |= carry;
    }

    #[inline(always)]
    pub(super) fn are_dead(&self) -> bool {
        self.dead.iter().fold(u64::MAX, |all, own| all & own) == u64::MAX
    }

    #[inline(always)]
    pub(super) fn alive(&self) -> usize {
        self.dead.iter().map(|own| own.count_zeros() as usize).sum()
    }

    /// Reports the word, the bit and the count of each counter that is within the bound.
    #[inline(never)]
    pub(super) fn survivors(self, errors: usize, mut report: impl FnMut(usize, usize, usize)) {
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

/// The pairs of rows before which counters are not looked at, in eighths. It settles where seven steps in eight
/// end at the first look, which makes that branch predictable.
pub(super) struct Patience(usize);

impl Patience {
    #[inline(always)]
    pub(super) fn new(errors: usize) -> Patience {
        Patience(4 * errors + 20)
    }

    #[inline(always)]
    pub(super) fn is_over(&self, pair: usize) -> bool {
        pair >= self.0 / 8
    }

    #[inline(always)]
    pub(super) fn learn(&mut self, last_pair: usize) {
        self.0 = if last_pair > self.0 / 8 { self.0 + 7 } else { self.0.saturating_sub(1) };
    }
}
