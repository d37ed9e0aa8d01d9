//! The first anchor steps of a search, taken with no state so that a short haystack pays for none.
//!
//! The opening tests fixed probes and compares their survivors with the needle. After a constant number
//! of failures, or a constant distance, it hands over to the matcher: it costs O(m/α) operations.

use core::marker::PhantomData;
use core::ops::ControlFlow::{self, Break, Continue};

use super::plan::{Options, Plan};
use super::probes::Seeds;
use super::rank::ByteClasses;
use crate::wssm::columns::{Columns, test_few};
use crate::wssm::compare::equal;
use crate::wssm::dispatch::{Engine, Routine, Sequel};
use crate::wssm::mode::{Backward, Forward, Mode};
use crate::wssm::{BLOCK, Wssm};

/// The steps after which setting up the matcher has become cheap in comparison.
const REACH: usize = 2048;

/// Failures allowed to a needle of under a block. A longer one is allowed one.
const MOST_FAILURES: usize = 8;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Opening {
    Absent,
    /// The step of the first match.
    Found(usize),
    /// No match lies before this step.
    Undecided(usize),
}

/// An [`Opening`] travels as one word, which lets calls become jumps. No step has the top bit.
const UNDECIDED: usize = 1 << (usize::BITS - 1);
const ABSENT: usize = usize::MAX;

impl Opening {
    #[inline(always)]
    pub(super) fn unpack(word: usize) -> Opening {
        match word {
            ABSENT => Opening::Absent,
            UNDECIDED.. => Opening::Undecided(word - UNDECIDED),
            step => Opening::Found(step),
        }
    }
}

/// Where an opening's probes come from.
pub(super) trait Seeding {
    /// The needle is not empty.
    fn seeds(&self, needle: &[u8]) -> Seeds;
}

impl Seeding for Seeds {
    #[inline(always)]
    fn seeds(&self, _: &[u8]) -> Seeds {
        *self
    }
}

/// A needle that is used once has no plan.
impl Seeding for () {
    #[inline(always)]
    fn seeds(&self, needle: &[u8]) -> Seeds {
        Seeds::spread(needle)
    }
}

/// The opening, up to the first vector with survivors.
pub(super) struct Open<M>(PhantomData<M>);

impl<M: Mode, S: Seeding> Routine<S, usize> for Open<M> {
    #[inline(always)]
    fn run<W: Wssm>(w: W, seeding: &S, needle: &[u8], text: &[u8]) -> usize {
        if needle.len().wrapping_sub(1) >= text.len() {
            return if needle.is_empty() { 0 } else { ABSENT };
        }
        let (Seeds { offsets, bytes }, positions) = (seeding.seeds(needle), text.len() - needle.len() + 1);
        match survivors::<W, M, 3>(w, offsets, bytes, text, positions, 0) {
            Break(outcome) => outcome,
            Continue((at, mask)) if needle.len() <= 3 => M::offset(positions, at + M::first_lane(mask), 1),
            Continue((at, mask)) => w.sequel::<Verify<M>>(at, mask, needle, text),
        }
    }
}

/// Compares the first survivors with the needle.
struct Verify<M>(PhantomData<M>);

impl<M: Mode> Sequel for Verify<M> {
    #[inline(always)]
    fn run<W: Wssm>(w: W, at: usize, mask: u64, needle: &[u8], text: &[u8]) -> usize {
        if needle.len() >= BLOCK {
            return w.sequel::<VerifyLong<M>>(at, mask, needle, text);
        }
        match verify::<W, M>(w, at, mask, needle, text, &mut 0) {
            Break(outcome) => outcome,
            Continue(step) => w.sequel::<OpenAgain<M>>(step, 0, needle, text),
        }
    }
}

struct VerifyLong<M>(PhantomData<M>);

impl<M: Mode> Sequel for VerifyLong<M> {
    #[inline(always)]
    fn run<W: Wssm>(w: W, at: usize, mask: u64, needle: &[u8], text: &[u8]) -> usize {
        let start = at + M::first_lane(mask);
        let step = M::offset(text.len(), start, needle.len());
        if equal::<W, M>(w, needle, &text[start..]) { step } else { UNDECIDED + step + 1 }
    }
}

/// Goes on with twice the probes, since a failure suggests a small alphabet.
struct OpenAgain<M>(PhantomData<M>);

impl<M: Mode> Sequel for OpenAgain<M> {
    #[inline(always)]
    fn run<W: Wssm>(w: W, step: usize, _: u64, needle: &[u8], text: &[u8]) -> usize {
        let Break(outcome) = open_again::<W, M>(w, step, needle, text);
        outcome
    }
}

#[inline(always)]
fn open_again<W: Wssm, M: Mode>(
    w: W,
    mut step: usize,
    needle: &[u8],
    text: &[u8],
) -> ControlFlow<usize, core::convert::Infallible> {
    let &[a, b, .., c, d] = needle else { return Break(UNDECIDED + step) };
    let (last, positions, mut failures) = (needle.len() - 1, text.len() - needle.len() + 1, 0);
    if last >= BLOCK {
        return Break(UNDECIDED + step);
    }
    let offsets = [0, 1, last / 2, last / 2 + 1, last - 1, last];
    let bytes = [a, b, needle[last / 2], needle[last / 2 + 1], c, d];
    loop {
        let (at, mask) = survivors::<W, M, 6>(w, offsets, bytes, text, positions, step)?;
        step = verify::<W, M>(w, at, mask, needle, text, &mut failures)?;
    }
}

/// With the prefilter off, everything is left to the matcher.
pub(super) struct Skipped;

impl Routine<Seeds, usize> for Skipped {
    #[inline(always)]
    fn run<W: Wssm>(_: W, _: &Seeds, needle: &[u8], text: &[u8]) -> usize {
        if text.len() < needle.len() { ABSENT } else { UNDECIDED }
    }
}

/// The step of the first match, with a plan made only if the opening does not settle it.
#[inline(always)]
pub(crate) fn find_once(needle: &[u8], text: &[u8], reverse: bool) -> Option<usize> {
    match Opening::unpack(if reverse {
        open_backward(&(), needle, text)
    } else {
        open_forward(&(), needle, text)
    }) {
        Opening::Found(step) => Some(step),
        Opening::Absent => None,
        Opening::Undecided(step) => plan_and_find(needle, text, reverse, step),
    }
}

#[inline(never)]
fn open_forward(unplanned: &(), needle: &[u8], text: &[u8]) -> usize {
    Engine::call_best::<Open<Forward>, _, _>(unplanned, needle, text)
}

#[inline(never)]
fn open_backward(unplanned: &(), needle: &[u8], text: &[u8]) -> usize {
    Engine::call_best::<Open<Backward>, _, _>(unplanned, needle, text)
}

#[inline(never)]
fn plan_and_find(needle: &[u8], text: &[u8], reverse: bool, step: usize) -> Option<usize> {
    Plan::new(needle, reverse, Options::default(), ByteClasses).find_from(needle, text, step)
}

/// Compares the survivors of the vector at `at` with the needle. Continues with the next vector's step.
#[inline(always)]
fn verify<W: Wssm, M: Mode>(
    w: W,
    at: usize,
    mut mask: u64,
    needle: &[u8],
    text: &[u8],
    failures: &mut usize,
) -> ControlFlow<usize, usize> {
    let positions = text.len() - needle.len() + 1;
    loop {
        let lane = M::first_lane(mask);
        let step = M::offset(positions, at + lane, 1);
        match text.get(at + lane..).and_then(|rest| rest.get(..needle.len())) {
            Some(window) if *failures < MOST_FAILURES => {
                if equal::<W, M>(w, needle, window) {
                    return Break(step);
                }
            }
            _ => return Break(UNDECIDED + step),
        }
        *failures += 1;
        mask = if M::REVERSE { mask ^ 1 << lane } else { mask & (mask - 1) };
        if mask == 0 {
            let next = if M::REVERSE { positions - at } else { at + W::LANES };
            return if next < positions { Continue(next) } else { Break(ABSENT) };
        }
    }
}

/// The next vector in which positions from step `from` on pass the probes: its place in memory, and
/// their mask. `from` is less than `positions`.
#[inline(always)]
fn survivors<W: Wssm, M: Mode, const K: usize>(
    w: W,
    offsets: [usize; K],
    bytes: [u8; K],
    text: &[u8],
    positions: usize,
    from: usize,
) -> ControlFlow<usize, (usize, u64)> {
    let last_vector = |at: usize, mask: u64| if mask == 0 { Break(ABSENT) } else { Continue((at, mask)) };
    if !W::MASKED_LOADS && positions < W::LANES {
        return last_vector(0, test_few::<W, M, K>(w, offsets, bytes, text, positions));
    }
    let Some(columns) = Columns::<W, K>::new::<M>(w, offsets, bytes, text, positions) else {
        return Break(UNDECIDED + from);
    };
    let mut step = from;
    while step < REACH && step + W::LANES <= positions {
        let at = M::offset(positions, step, W::LANES);
        let mask = columns.test::<M>(w, at, 1).first_vector(w);
        if mask != 0 {
            return Continue((at, mask));
        }
        step += W::LANES;
    }
    if step >= REACH {
        return Break(UNDECIDED + step);
    }
    let Some(left @ 1..) = positions.checked_sub(step) else { return Break(ABSENT) };
    if W::MASKED_LOADS {
        let at = M::offset(positions, step, left);
        return last_vector(at, columns.test_padded::<M>(w, at, left));
    }
    // The last vector ends with the text, and so overlaps the one before.
    let at = M::offset(positions, positions - W::LANES, W::LANES);
    last_vector(at, columns.test::<M>(w, at, 1).first_vector(w) & M::lanes_after(W::LANES, W::LANES - left))
}
