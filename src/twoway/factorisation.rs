//! Finds where two-way cuts a needle, and the needle's period (section 3.3), by WSLM and bulk comparison.

use core::num::NonZeroUsize;

use crate::compare::{Loaded, Mode, agreement, load_near};
use crate::simd::{Simd, vectorized};
use crate::word::{bytes, low_bits};
use crate::wslm;

/// A needle `uv`, cut where its local period equals its period.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Factorisation {
    /// The length of `u`.
    pub(crate) cut: usize,
    /// The shift once `v` has matched: the period, or a bound below it that exceeds half the needle.
    pub(crate) shift: NonZeroUsize,
}

impl Factorisation {
    /// The placeholder for a short needle, which WSSM matches whole.
    pub(super) const UNUSED: Factorisation = Factorisation { cut: 0, shift: NonZeroUsize::MAX };

    /// Lemma 3.8: cuts at the later of the two orders' maximal suffixes. The needle is not empty.
    pub(crate) fn new<V: Simd, M: Mode>(v: V, needle: &[u8]) -> Factorisation {
        let ascending = maximal_suffix::<V, M>(v, needle, Order::Ascending);
        let descending = maximal_suffix::<V, M>(v, needle, Order::Descending);
        let Suffix { start: cut, period } =
            if ascending.start > descending.start { ascending } else { descending };
        let periodic = agreement::<V, M>(v, M::span(needle, 0, cut), M::after(needle, period)) == cut;
        let shift = if periodic { period } else { cut.max(needle.len() - cut) + 1 };
        Factorisation { cut, shift: NonZeroUsize::new(shift).unwrap_or(NonZeroUsize::MIN) }
    }

    /// The prefix that still matches after the shift. A shift of over half the needle need remember nothing.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn overlap(self, needle_len: usize) -> usize {
        if self.shift.get() <= needle_len / 2 { needle_len - self.shift.get() } else { 0 }
    }
}

/// Where the greatest suffix of a text that is not empty starts.
#[cfg(feature = "factors")]
pub(crate) fn maximal_suffix_start(text: &[u8]) -> usize {
    use crate::compare::Forward;
    use crate::simd::{Isa, dispatch};
    dispatch!(Isa::best(), v => maximal_suffix::<_, Forward>(v, text, Order::Ascending).start)
}

/// The alphabet's order, as the mask that turns it into the order of unsigned numbers.
#[derive(Clone, Copy, Debug)]
#[repr(i8)]
enum Order {
    Ascending = 0,
    Descending = -1,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Suffix {
    start: usize,
    period: usize,
}

/// Lemma 3.7: Duval's duels between the best suffix and a rival, with a word's worth of progress in each.
#[inline(never)]
fn maximal_suffix<V: Simd, M: Mode>(v: V, needle: &[u8], order: Order) -> Suffix {
    vectorized!(duel::<V, M>; v, needle, order)
}

#[cfg_attr(optimised, inline(always))]
fn duel<V: Simd, M: Mode>(v: V, needle: &[u8], order: Order) -> Suffix {
    let len = needle.len();
    let mut best = best_in_window::<M>(needle, 0, order);
    let mut next = best + 1;
    loop {
        next = next_rival::<V, M>(v, needle, best, next, order);
        if next >= len {
            return Suffix { start: best, period: len - best };
        }
        // Earlier starts in the window have lost for good. Later ones may be borders, which can still win.
        let rival = best_in_window::<M>(needle, next, order);
        let period = rival - best;
        let agreed = agreement::<V, M>(v, M::after(needle, rival), M::after(needle, best));
        if rival + agreed == len {
            return Suffix { start: best, period };
        }
        if M::symbol(needle, rival + agreed) ^ (order as u8)
            < M::symbol(needle, best + agreed) ^ (order as u8)
        {
            // The rival loses, and so does every start whose part of the window reaches the mismatch.
            next = (rival + agreed + 1).max(len.min(next + wslm::WINDOW).saturating_sub(agreed));
        } else {
            best = if agreed < period { rival } else { rival + agreed - agreed % period };
            next = best + 1;
        }
    }
}

/// Where the maximal suffix of the window at `pos` starts, by WSLM.
#[inline(never)]
fn best_in_window<M: Mode>(needle: &[u8], pos: usize, order: Order) -> usize {
    let len = wslm::WINDOW.min(needle.len() - pos);
    let word = M::fold_word(bytes::load_padded(M::span(needle, pos, len)));
    let word = if M::REVERSE { word.swap_bytes() >> (64 - 8 * len) } else { word };
    pos + wslm::maximal_suffix(word ^ (order as u64 & low_bits(8 * len)))
}

/// Skips, a vector at a time, the starts from `pos` on that lose to `best` within a few symbols.
#[cfg_attr(optimised, inline(always))]
fn next_rival<V: Simd, M: Mode>(v: V, needle: &[u8], best: usize, mut pos: usize, order: Order) -> usize {
    const DEPTH: usize = 4;
    let end = (needle.len() + 1).saturating_sub(DEPTH);
    // Assembling a partial vector costs more than a few duels.
    while pos < end && (V::MASKED_LOADS || needle.len() >= V::LANES) {
        let width = V::LANES.min(end - pos);
        let at = M::offset(end, pos, width);
        let mut unbeaten = u64::MAX;
        for depth in (0..DEPTH).rev() {
            let Loaded { vector: symbols, lane } = load_near(v, needle, at + M::offset(DEPTH, depth, 1));
            let symbols = M::fold_vector(v, symbols);
            let best_symbol = v.splat(M::symbol(needle, best + depth));
            let tied = v.bits(v.equal(symbols, best_symbol)) >> lane;
            let ahead = (v.greater(symbols, best_symbol) >> lane ^ order as u64) & !tied;
            unbeaten = ahead | (tied & unbeaten);
        }
        unbeaten &= low_bits(width);
        if unbeaten != 0 {
            return pos + M::first(unbeaten, width);
        }
        pos += width;
    }
    pos
}

#[cfg(test)]
#[path = "factorisation_tests.rs"]
mod tests;
