//! The first anchor steps of a search, taken with no state so that a short haystack pays for none.
//!
//! The opening tests fixed probes and compares their survivors with the needle. After a constant number
//! of failures, or a constant distance, it hands over to the matcher: it costs O(m/α) operations.

use core::marker::PhantomData;

use super::plan::{Options, Plan};
use super::probes::Seeds;
use super::rank::ByteClasses;
use crate::word::low_bits;
use crate::wssm::Wssm;
use crate::wssm::compare::{Probe, equal, sample};
use crate::wssm::dispatch::{Engine, Routine};
use crate::wssm::mode::{Backward, Forward, Mode};

/// The steps after which setting up the matcher has become cheap in comparison.
const REACH: usize = 2048;

const MOST_FAILURES: usize = 8;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Opening {
    Absent,
    /// The step of the first match.
    Found(usize),
    /// No match lies before this step.
    Undecided(usize),
}

/// The opening with a plan's probes.
pub(super) struct Planned<M>(PhantomData<M>);

impl<M: Mode> Routine<Seeds, Opening> for Planned<M> {
    #[inline(always)]
    fn run<W: Wssm>(w: W, seeds: &Seeds, needle: &[u8], text: &[u8]) -> Opening {
        if text.len() < needle.len() { Opening::Absent } else { open::<W, M>(w, *seeds, needle, text) }
    }
}

/// The opening with no plan, for a needle that is used once.
struct Unplanned<M>(PhantomData<M>);

impl<M: Mode> Routine<(), Opening> for Unplanned<M> {
    #[inline(always)]
    fn run<W: Wssm>(w: W, (): &(), needle: &[u8], text: &[u8]) -> Opening {
        if needle.is_empty() {
            Opening::Found(0)
        } else if text.len() < needle.len() {
            Opening::Absent
        } else {
            open::<W, M>(w, Seeds::spread(needle.len()), needle, text)
        }
    }
}

/// The empty needle matches at once.
pub(super) struct EmptyNeedle;

impl Routine<Seeds, Opening> for EmptyNeedle {
    #[inline(always)]
    fn run<W: Wssm>(_: W, _: &Seeds, _: &[u8], _: &[u8]) -> Opening {
        Opening::Found(0)
    }
}

/// With the prefilter off, everything is left to the matcher.
pub(super) struct Skipped;

impl Routine<Seeds, Opening> for Skipped {
    #[inline(always)]
    fn run<W: Wssm>(_: W, _: &Seeds, needle: &[u8], text: &[u8]) -> Opening {
        if text.len() < needle.len() { Opening::Absent } else { Opening::Undecided(0) }
    }
}

/// The step of the first match, with a plan made only if the opening does not settle it.
#[inline(always)]
pub(crate) fn find_once(needle: &[u8], text: &[u8], reverse: bool) -> Option<usize> {
    match if reverse { open_backward(needle, text) } else { open_forward(needle, text) } {
        Opening::Found(step) => Some(step),
        Opening::Absent => None,
        Opening::Undecided(step) => plan_and_find(needle, text, reverse, step),
    }
}

#[inline(never)]
fn open_forward(needle: &[u8], text: &[u8]) -> Opening {
    Engine::best().entry::<Unplanned<Forward>, _, _>().call(&(), needle, text)
}

#[inline(never)]
fn open_backward(needle: &[u8], text: &[u8]) -> Opening {
    Engine::best().entry::<Unplanned<Backward>, _, _>().call(&(), needle, text)
}

#[inline(never)]
fn plan_and_find(needle: &[u8], text: &[u8], reverse: bool, step: usize) -> Option<usize> {
    Plan::new(needle, reverse, Options::default(), ByteClasses).find_from(needle, text, step)
}

/// The needle is not empty, and fits into the text.
#[inline(always)]
fn open<W: Wssm, M: Mode>(w: W, seeds: Seeds, needle: &[u8], text: &[u8]) -> Opening {
    let positions = text.len() - needle.len() + 1;
    let (step, mask) = match survivors::<W, M, 3>(w, seeds.0, needle, text, 0) {
        Ok(survivors) => survivors,
        Err(outcome) => return outcome,
    };
    let width = W::LANES.min(positions);
    let at = M::offset(positions, step, width) + M::first_lane(mask);
    let step = M::offset(positions, at, 1);
    if needle.len() <= 3 || equal::<W, M>(w, needle, &text[at..]) {
        return Opening::Found(step);
    }
    w.outlined(
        #[inline(always)]
        move || after_failure::<W, M>(w, needle, text, step + 1),
    )
}

/// Goes on with twice the probes, since a first failure suggests a small alphabet.
#[inline(always)]
fn after_failure<W: Wssm, M: Mode>(w: W, needle: &[u8], text: &[u8], mut step: usize) -> Opening {
    let (positions, last) = (text.len() - needle.len() + 1, needle.len() - 1);
    let width = W::LANES.min(positions);
    let offsets = [0, 1, last / 2, last / 2 + 1, last - 1, last];
    for _ in 0..MOST_FAILURES {
        let (base, mask) = match survivors::<W, M, 6>(w, offsets, needle, text, step) {
            Ok(survivors) => survivors,
            Err(outcome) => return outcome,
        };
        let at = M::offset(positions, base, width) + M::first_lane(mask);
        step = M::offset(positions, at, 1);
        if equal::<W, M>(w, needle, &text[at..]) {
            return Opening::Found(step);
        }
        step += 1;
    }
    Opening::Undecided(step)
}

/// The first step of the next vector in which positions from `from` on pass the probes, and their mask.
#[inline(always)]
fn survivors<W: Wssm, M: Mode, const K: usize>(
    w: W,
    offsets: [usize; K],
    needle: &[u8],
    text: &[u8],
    from: usize,
) -> Result<(usize, u64), Opening> {
    let positions = text.len() - needle.len() + 1;
    if from >= positions {
        return Err(Opening::Absent);
    }
    let Some(last) = positions.checked_sub(W::LANES) else {
        let live = low_bits(positions) & M::lanes_after(positions, from);
        let mask = sample::<W, M>(w, offsets.into_iter(), needle, text, 0, live);
        return if mask == 0 { Err(Opening::Absent) } else { Ok((0, mask)) };
    };
    let mut probes = [(Probe::new::<W, M>(w, 0), text); K];
    for index in 0..K {
        probes[index] = (Probe::new::<W, M>(w, needle[offsets[index]]), &text[offsets[index]..][..positions]);
    }
    let mut step = from;
    while step < last.min(REACH) {
        let mask = test_vector::<W, M, K>(w, &probes, step);
        if mask != 0 {
            return Ok((step, mask));
        }
        step += W::LANES;
    }
    if step < last {
        return Err(Opening::Undecided(step));
    }
    // The last vector ends with the text, and so overlaps the one before.
    let mask = test_vector::<W, M, K>(w, &probes, last) & M::lanes_after(W::LANES, step - last);
    if mask == 0 { Err(Opening::Absent) } else { Ok((last, mask)) }
}

#[inline(always)]
fn test_vector<W: Wssm, M: Mode, const K: usize>(
    w: W,
    probes: &[(Probe<W::Vector>, &[u8]); K],
    step: usize,
) -> u64 {
    let mut verdict = probes[0].0.test::<W, M>(w, w.load(M::span(probes[0].1, step, W::LANES)));
    for (probe, text) in &probes[1..] {
        verdict = w.both(verdict, probe.test::<W, M>(w, w.load(M::span(text, step, W::LANES))));
    }
    w.bits(verdict)
}
