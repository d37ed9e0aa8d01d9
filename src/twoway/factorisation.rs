//! The critical factorisation and the period, in O(m/α) operations (section 3.3).

use crate::word::{bytes, low_bits};
use crate::wslm;
use crate::wssm::Wssm;
use crate::wssm::compare::{agreement, folded, load_near};
use crate::wssm::dispatch::Task;
use crate::wssm::mode::Mode;

/// A needle `uv`, cut where its local period equals its period.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Factorisation {
    /// The length of `u`.
    pub(crate) cut: usize,
    /// The shift once `v` has matched: the period, or a bound below it that exceeds half the needle.
    pub(crate) shift: usize,
    /// The prefix that still matches after that shift. It is 0 when the period is not known.
    pub(crate) overlap: usize,
}

impl Factorisation {
    /// For a short needle, which WSSM matches whole.
    pub(super) const UNUSED: Factorisation = Factorisation { cut: 0, shift: 1, overlap: 0 };

    /// Lemma 3.8. The needle is not empty.
    #[inline(always)]
    pub(crate) fn new<W: Wssm, M: Mode>(w: W, needle: &[u8]) -> Factorisation {
        let [ascending, descending] = [Order::Ascending, Order::Descending].map(|order| {
            w.outlined(
                #[inline(always)]
                || maximal_suffix::<W, M>(w, needle, order),
            )
        });
        let Suffix { start: cut, period } =
            if ascending.start > descending.start { ascending } else { descending };
        if agreement::<W, M>(w, M::span(needle, 0, cut), M::after(needle, period)) == cut {
            Factorisation { cut, shift: period, overlap: needle.len() - period }
        } else {
            Factorisation { cut, shift: cut.max(needle.len() - cut) + 1, overlap: 0 }
        }
    }
}

/// [`Factorisation::new`] on a backend chosen at run time.
pub(crate) struct Factorise<'a, M>(pub(crate) &'a [u8], pub(crate) M);

impl<M: Mode> Task for Factorise<'_, M> {
    type Output = Factorisation;

    #[inline(always)]
    fn run<W: Wssm>(self, w: W) -> Factorisation {
        Factorisation::new::<W, M>(w, self.0)
    }
}

/// Where the greatest suffix of a text that is not empty starts.
#[cfg(feature = "factors")]
pub(crate) fn maximal_suffix_start(text: &[u8]) -> usize {
    struct Greatest<'a>(&'a [u8]);

    impl Task for Greatest<'_> {
        type Output = usize;

        #[inline(always)]
        fn run<W: Wssm>(self, w: W) -> usize {
            maximal_suffix::<W, crate::wssm::mode::Forward>(w, self.0, Order::Ascending).start
        }
    }
    crate::wssm::dispatch::Engine::best().run(Greatest(text))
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
#[inline(always)]
fn maximal_suffix<W: Wssm, M: Mode>(w: W, needle: &[u8], order: Order) -> Suffix {
    let len = needle.len();
    let mut best = best_in_window::<M>(needle, 0, order);
    let mut next = best + 1;
    loop {
        next = next_rival::<W, M>(w, needle, best, next, order);
        if next >= len {
            return Suffix { start: best, period: len - best };
        }
        // Earlier starts in the window have lost for good. Later ones may be borders, which can still win.
        let rival = best_in_window::<M>(needle, next, order);
        let period = rival - best;
        let agreed = agreement::<W, M>(w, M::after(needle, rival), M::after(needle, best));
        if rival + agreed == len {
            return Suffix { start: best, period };
        }
        if M::symbol(needle, rival + agreed) ^ (order as u8)
            < M::symbol(needle, best + agreed) ^ (order as u8)
        {
            // The rival takes with it every start whose part of the window reaches the mismatch.
            next = (rival + agreed + 1).max(len.min(next + wslm::WINDOW).saturating_sub(agreed));
        } else {
            best = if agreed < period { rival } else { rival + agreed - agreed % period };
            next = best + 1;
        }
    }
}

/// WSLM on the window at `step`.
#[inline(always)]
fn best_in_window<M: Mode>(needle: &[u8], step: usize, order: Order) -> usize {
    let len = wslm::WINDOW.min(needle.len() - step);
    let word = M::fold_word(bytes::load_padded(M::span(needle, step, len)));
    let word = if M::REVERSE { word.swap_bytes() >> (64 - 8 * len) } else { word };
    step + wslm::maximal_suffix(word ^ (order as u64 & low_bits(8 * len)))
}

/// Skips, a vector at a time, the starts from `step` on that lose to `best` within a few symbols.
#[inline(always)]
fn next_rival<W: Wssm, M: Mode>(w: W, needle: &[u8], best: usize, mut step: usize, order: Order) -> usize {
    const DEPTH: usize = 4;
    let end = (needle.len() + 1).saturating_sub(DEPTH);
    while step < end {
        let width = W::LANES.min(end - step);
        let at = M::offset(end, step, width);
        let mut holding = u64::MAX;
        for depth in (0..DEPTH).rev() {
            let (symbols, skip) = load_near(w, needle, at + M::offset(DEPTH, depth, 1));
            let (symbols, champion) = (folded::<W, M>(w, symbols), w.splat(M::symbol(needle, best + depth)));
            let tied = w.bits(w.equal(symbols, champion)) >> skip;
            let ahead = (w.greater(symbols, champion) >> skip ^ order as u64) & !tied;
            holding = ahead | (tied & holding);
        }
        holding &= low_bits(width);
        if holding != 0 {
            return step + M::offset(width, M::first_lane(holding), 1);
        }
        step += width;
    }
    step
}

#[cfg(test)]
#[path = "factorisation_tests.rs"]
mod tests;
