//! The first anchor steps of a search, taken with no state so that a short haystack pays for none.
//!
//! The opening tests fixed probes and compares their survivors with the needle. After a constant number
//! of failures, or a constant distance, it hands over to the matcher: it costs O(m/α) operations.

use core::hint::select_unpredictable;
use core::marker::PhantomData;
use core::ops::ControlFlow::{self, Break, Continue};

use super::plan::{Options, Plan};
use super::probes::Seeds;
use super::rank::ByteClasses;
use crate::wssm::columns::{Columns, test_few, test_two_blocks};
use crate::wssm::compare::equal;
use crate::wssm::dispatch::{BySize, Engine, Routine, Sequel};
use crate::wssm::mode::{Backward, Forward, Mode};
use crate::wssm::{BLOCK, Wssm};

/// The steps after which setting up the matcher has become cheap in comparison.
pub(super) const REACH: usize = 2048;

/// Failures allowed to a needle of under a block. A longer one is allowed one.
const MOST_FAILURES: usize = 32;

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
        if word == ABSENT {
            Opening::Absent
        } else if word < UNDECIDED {
            Opening::Found(word)
        } else {
            Opening::Undecided(word - UNDECIDED)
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

pub(super) struct Openings<M>(PhantomData<M>);

impl<M: Mode, S: Seeding> BySize<S, usize> for Openings<M> {
    type OneVector = OpenLoaded<M, 1>;
    type TwoVectors = OpenLoaded<M, 2>;
    type Any = Open<M>;
}

/// The opening for text that padded loads bring into `BLOCKS` registers. A load that crosses a cache line
/// costs more than shifting a mask, so the text is loaded once for all probes.
pub(super) struct OpenLoaded<M, const BLOCKS: usize>(PhantomData<M>);

impl<M: Mode, S: Seeding, const BLOCKS: usize> Routine<S, usize> for OpenLoaded<M, BLOCKS> {
    #[inline(always)]
    fn run<W: Wssm>(w: W, seeding: &S, needle: &[u8], text: &[u8]) -> usize {
        if text.len() / W::LANES + 1 != BLOCKS {
            return UNDECIDED;
        }
        if !W::MASKED_LOADS {
            // Comparing takes registers here, so it is left to a sequel.
            return Open::<M>::run(w, seeding, needle, text);
        }
        if BLOCKS == 1 && needle.len().wrapping_sub(1) >= text.len() {
            return if needle.is_empty() { 0 } else { ABSENT };
        }
        if BLOCKS == 2 && !(1..BLOCK).contains(&needle.len()) {
            return w.sequel::<OpenUnplanned<M>>(0, 0, needle, text);
        }
        let (Seeds { offsets, bytes }, positions) = (seeding.seeds(needle), text.len() - needle.len() + 1);
        let masks = match BLOCKS {
            1 => [test_few::<W, M, 3>(w, offsets, bytes, text, positions), 0],
            _ => test_two_blocks::<W, M, 3>(w, offsets, bytes, text, positions),
        };
        if masks[0] | masks[1] == 0 {
            return ABSENT;
        }
        for block in (0..BLOCKS).map(|index| M::offset(BLOCKS, index, 1)) {
            let mut mask = masks[block];
            while mask != 0 {
                let at = block * BLOCK + M::first_lane(mask);
                let Some(window) = text.get(at..at + needle.len()) else { return UNDECIDED };
                if equal::<W, M>(w, needle, window) {
                    return M::offset(positions, at, 1);
                }
                mask = M::without_first_lane(mask);
            }
        }
        ABSENT
    }
}

struct OpenUnplanned<M>(PhantomData<M>);

impl<M: Mode> Sequel for OpenUnplanned<M> {
    #[inline(always)]
    fn run<W: Wssm>(w: W, _: usize, _: u64, needle: &[u8], text: &[u8]) -> usize {
        Open::<M>::run(w, &(), needle, text)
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

impl BySize<Seeds, usize> for Skipped {
    type OneVector = Skipped;
    type TwoVectors = Skipped;
    type Any = Skipped;
}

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

// These two are not generic, so the kernels are compiled here and not again in each calling crate.

#[inline(never)]
fn open_forward(unplanned: &(), needle: &[u8], text: &[u8]) -> usize {
    Engine::call_best::<Openings<Forward>, _, _>(unplanned, needle, text)
}

#[inline(never)]
fn open_backward(unplanned: &(), needle: &[u8], text: &[u8]) -> usize {
    Engine::call_best::<Openings<Backward>, _, _>(unplanned, needle, text)
}

#[cold]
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
        mask = M::without_first_lane(mask);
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
    if positions < W::LANES {
        return match test_few::<W, M, K>(w, offsets, bytes, text, positions) {
            0 => Break(ABSENT),
            mask => Continue((0, mask)),
        };
    }
    let Some(columns) = Columns::<W, K>::new::<M>(w, offsets, bytes, text, positions) else {
        return Break(UNDECIDED + from);
    };
    // The last vectors end with the text, and so overlap those before.
    let (mut step, last, count) = (from, positions - W::LANES, if W::LANES == 32 { 4 } else { 2 });
    loop {
        let mut at = [0; 4];
        let mut verdicts = [w.splat(0); 4];
        for index in 0..count {
            at[index] = M::offset(positions, (step + index * W::LANES).min(last), W::LANES);
            verdicts[index] = columns.test::<M>(w, at[index], 1).first();
        }
        if w.any(&verdicts[..count]) {
            let mut first = (at[count - 1], w.bits(verdicts[count - 1]));
            for index in (0..count - 1).rev() {
                let mask = w.bits(verdicts[index]);
                first.0 = select_unpredictable(mask != 0, at[index], first.0);
                first.1 = select_unpredictable(mask != 0, mask, first.1);
            }
            return Continue(first);
        }
        step += count * W::LANES;
        if step >= positions.min(REACH) {
            return Break(if step >= positions { ABSENT } else { UNDECIDED + step });
        }
    }
}

#[cfg(all(test, not(packmatch_cross)))]
mod tests {
    use super::*;
    use crate::texts::Rng;
    use crate::wssm::counting::Counting;

    fn check<M: Mode>(needle: &[u8], text: &[u8]) {
        let (w, seeds) = (Counting::<64>, Seeds::rarest(needle, false, ByteClasses));
        let first = (0..=text.len() - needle.len()).find(|&step| M::span(text, step, needle.len()) == needle);
        let outcome = match text.len() / 64 {
            0 => OpenLoaded::<M, 1>::run(w, &seeds, needle, text),
            1 => OpenLoaded::<M, 2>::run(w, &seeds, needle, text),
            _ => Open::<M>::run(w, &seeds, needle, text),
        };
        match Opening::unpack(outcome) {
            Opening::Absent => assert_eq!(first, None),
            Opening::Found(step) => assert_eq!(first, Some(step)),
            Opening::Undecided(step) => assert!(first.is_none_or(|first| first >= step)),
        }
    }

    /// This reaches AVX-512's openings on any CPU.
    #[test]
    fn openings_on_masked_vectors_agree_with_naive_search() {
        let rng = &mut Rng::new(1);
        for round in 0..20_000 {
            let text = rng.text(1 + round % 300, &b"\0abc"[..2 + round % 3]);
            let longest = text.len().min(rng.pick(&[4, 12, 100]));
            let len = 1 + rng.below(longest);
            let mut needle = rng.slice(&text, len).to_vec();
            needle[rng.below(len)] = rng.pick(b"\0a");
            check::<Forward>(&needle, &text);
            check::<Backward>(&needle, &text);
        }
    }
}
