//! The paper's algorithm alone: without a prefilter, WSSM takes the filters' place.

use crate::compare::{Mode, Reading};
use crate::filter::{Queue, Stretch};
use crate::simd::{BLOCK, Isa, Simd, dispatch, vectorized};
use crate::twoway::{Factorisation, TwoWay};
use crate::wssm::Wssm;

/// The scans by WSSM. Only a program that turns the prefilter off names them, and so compiles them.
#[derive(Debug)]
pub(super) struct Unfiltered {
    /// [`scan_anchors`] for a backend, a direction and whether case is folded.
    pub(super) scan: fn(Isa, bool, bool, Factorisation, &mut Stretch),
    /// [`count`] for a backend and whether case is folded.
    pub(super) count: fn(Isa, bool, &[u8], &[u8]) -> Option<usize>,
}

impl Unfiltered {
    pub(super) const ON_ANY_BACKEND: &Unfiltered = &Unfiltered { scan: dispatch_scan, count: dispatch_count };
}

#[inline]
fn dispatch_scan(isa: Isa, reverse: bool, fold: bool, factorisation: Factorisation, stretch: &mut Stretch) {
    dispatch!(wssm isa, w => match (reverse, fold) {
        (false, false) => vectorized!(scan_anchors::<_, Reading<false, false>>; w, factorisation, stretch),
        (false, true) => vectorized!(scan_anchors::<_, Reading<false, true>>; w, factorisation, stretch),
        (true, false) => vectorized!(scan_anchors::<_, Reading<true, false>>; w, factorisation, stretch),
        (true, true) => vectorized!(scan_anchors::<_, Reading<true, true>>; w, factorisation, stretch),
    });
}

#[inline]
fn dispatch_count(isa: Isa, fold: bool, needle: &[u8], haystack: &[u8]) -> Option<usize> {
    dispatch!(wssm isa, w => match fold {
        false => vectorized!(count::<_, Reading<false, false>>; w, needle, haystack),
        true => vectorized!(count::<_, Reading<false, true>>; w, needle, haystack),
    })
}

/// Queues the blocks in which two-way's anchor occurs.
#[cfg_attr(optimised, inline(always))]
pub(super) fn scan_anchors<W: Wssm, M: Mode>(w: W, factorisation: Factorisation, stretch: &mut Stretch) {
    let Stretch { needle, haystack, mut pos, mut end, lookahead, mut queued, .. } = *stretch;
    let two_way = TwoWay::<W, M>::new(w, needle, haystack, || factorisation);
    stretch.begin();
    while pos < end && !Queue::is_full(queued) {
        let (base, anchors) = two_way.next_anchors(pos..end);
        stretch.queue.push(&mut queued, base, M::reorder(anchors, BLOCK));
        pos = base + BLOCK;
        end = end.min(base + 1 + lookahead);
    }
    stretch.pos = pos;
    stretch.queued = queued;
}

/// The number of occurrences, if the needle fits a word. WSSM's masks are then the answer (Lemma 3.4).
#[cfg_attr(optimised, inline(always))]
pub(super) fn count<W: Wssm, M: Mode>(w: W, needle: &[u8], haystack: &[u8]) -> Option<usize> {
    if needle.is_empty() || needle.len() > W::ALPHA {
        return None;
    }
    Some(w.count::<M>(needle, haystack))
}
