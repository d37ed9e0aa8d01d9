//! The search with errors. Each position has a *value*: the best match of the motif's rest from there.
//!
//! A value has the distance in its highest bits, then the number of added and missing letters, and then the end. So the
//! least value is the best, and an error is a number to add.

use alloc::vec::Vec;
use core::ops::Range;

use crate::sequence::motif::{Anchors, Element, Motif};
use crate::sequence::{Distance, SearcherBuilder};
use crate::simd::{Isa, Simd, dispatch_wide, vectorized};
use crate::word::operations;

/// The starts that are searched at once, unless the motif is long. Their values fit the first-level cache.
const CHUNK_LEN: usize = 1024;

/// A longer repeat of fixed length is taken in one step, and not letter by letter.
const LONGEST_SPELLED: usize = 32;

/// What errors add to a value.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    errors: usize,
    has_edits: bool,
    chunk_len: usize,
    longest_len: usize,
    end_bits: u32,
    mismatch: u32,
    /// An added or a missing letter.
    indel: u32,
    /// The least value that has too many errors.
    dead: u32,
}

impl Scale {
    /// `None` if the sum of two values would not fit 32 bits.
    pub(super) fn new(distance: Distance, motif_len: usize) -> Option<Scale> {
        let errors = distance.errors();
        let longest_len = motif_len + distance.slack();
        let chunk_len = CHUNK_LEN.max(2 * longest_len);
        let end_bits = (chunk_len + longest_len).ilog2() + 1;
        let mismatch = ((distance.slack() as u64 + 1).next_power_of_two()) << end_bits;
        let dead = u32::try_from((errors as u64 + 1) * mismatch).ok().filter(|&dead| dead < u32::MAX / 4)?;
        let mismatch = mismatch as u32;
        let has_edits = distance.slack() > 0;
        Some(Scale {
            errors,
            has_edits,
            chunk_len,
            longest_len,
            end_bits,
            mismatch,
            indel: mismatch + (1 << end_bits),
            dead,
        })
    }
}

/// One letter or one repeat.
#[derive(Clone, Copy)]
struct Step {
    element: Element,
    /// Whether it belongs to an exact end.
    is_exact: bool,
    /// Whether the text may have added letters before it.
    may_follow_added: bool,
}

impl Step {
    fn is_inexact_letter(&self) -> bool {
        !self.is_exact && (self.element.least, self.element.most) == (1, 1)
    }
}

pub(super) struct InexactMotif {
    steps: Vec<Step>,
    /// Whether the text may have added letters after the last step.
    may_end_with_added: bool,
    scale: Scale,
    swaps: bool,
}

impl InexactMotif {
    /// `None` if the motif has not passed its checks.
    pub(super) fn new(
        options: &SearcherBuilder,
        motif: &Motif,
        [first, last]: [usize; 2],
    ) -> Option<InexactMotif> {
        let len = motif.shortest_len();
        let errors = options.config.errors_for(len, options.allowed())?;
        let distance = options.allowed().with_errors(errors);
        let mut steps = Vec::new();
        // The letters that every match has before this step.
        let mut before = 0;
        for &Element { letter, least, most } in &motif.elements {
            let is_spelled = least <= LONGEST_SPELLED || before < first || len - before - least < last;
            let spelled = if is_spelled { least } else { 0 };
            let rest = Some(Element { letter, least: least - spelled, most: most - spelled })
                .filter(|rest| rest.most > 0);
            for element in core::iter::repeat_n(Element { letter, least: 1, most: 1 }, spelled).chain(rest) {
                let is_exact = before < first || len - before - element.least < last;
                let may_follow_added =
                    before >= first && len - before >= last && (!steps.is_empty() || motif.anchors.start);
                steps.push(Step { element, is_exact, may_follow_added });
                before += element.least;
            }
        }
        let scale = Scale::new(distance, motif.longest_len())?;
        Some(InexactMotif {
            steps,
            may_end_with_added: motif.anchors.end && last == 0,
            scale,
            swaps: options.config.swaps,
        })
    }
}

/// The memory that each chunk uses again.
#[derive(Default)]
pub(super) struct Room {
    /// The values for the rest after the current step, for the rest after the next one, and for the current step.
    values: Vec<u32>,
    later: Vec<u32>,
    next: Vec<u32>,
    /// What each letter of the chunk costs in place of each code that has been met, and in place of none.
    costs: Vec<(u8, Vec<u32>)>,
    known_costs: usize,
    /// The misfits before each position, for a repeat.
    misfits: Vec<u32>,
}

/// The code that no letter fits.
const NO_CODE: u8 = 0;

#[derive(Clone, Copy)]
pub(super) struct Search<'a> {
    pub(super) isa: Isa,
    pub(super) motif: &'a InexactMotif,
    pub(super) members: &'a [Vec<u8>],
    pub(super) anchors: Anchors,
}

impl Search<'_> {
    /// Reports each start's match, with its distance and its added and missing letters. Returns false once `report` does.
    pub(super) fn find(
        self,
        text: &[u8],
        room: &mut Room,
        report: &mut dyn FnMut(Range<usize>, usize, usize) -> bool,
    ) -> bool {
        let Scale { chunk_len, longest_len, end_bits, mismatch, dead, .. } = self.motif.scale;
        for origin in (0..text.len()).step_by(chunk_len) {
            let chunk = &text[origin..text.len().min(origin + chunk_len + longest_len)];
            if self.anchors.end && origin + chunk.len() < text.len() {
                continue;
            }
            let has_match =
                dispatch_wide!(self.isa, v => vectorized!(Search::fill_values; v, self, chunk, &mut *room));
            if !has_match {
                continue;
            }
            let start_count = if self.anchors.start { usize::from(origin == 0) } else { chunk_len };
            for (start, &value) in
                room.values.iter().enumerate().take(start_count).filter(|&(_, &value)| value < dead)
            {
                let end = (value % (1 << end_bits)) as usize;
                let distance = (value / mismatch) as usize;
                let indels = ((value % mismatch) >> end_bits) as usize;
                if !report(origin + start..origin + end, distance, indels) {
                    return false;
                }
            }
        }
        true
    }

    /// Works out the value of each position for the whole motif. Returns false if none has a match.
    #[inline(always)]
    fn fill_values<V: Simd>(_: V, search: Search, text: &[u8], room: &mut Room) -> bool {
        let InexactMotif { steps, scale, swaps, may_end_with_added } = search.motif;
        room.known_costs = 0;
        room.values.clear();
        room.values.extend(
            (0..=text.len() as u32)
                .map(|end| if search.anchors.end && end < text.len() as u32 { scale.dead } else { end }),
        );
        room.next.resize(text.len() + 1, 0);
        room.later.resize(text.len() + 1, 0);
        let of_any = search.costs_of(NO_CODE, text, room);
        let mut added = if *may_end_with_added { scale.errors } else { 0 };
        for index in (0..=steps.len()).rev() {
            if let Some(step) = steps.get(index) {
                let costs = search.costs_of(step.element.letter, text, room);
                if step.element.most == 1 && step.element.least == 1 {
                    room.take_letter(scale, costs, step.is_exact);
                } else {
                    room.take_repeat(scale, costs, step);
                }
                if let Some(following) = steps
                    .get(index + 1)
                    .filter(|following| *swaps && following.is_inexact_letter() && step.is_inexact_letter())
                {
                    let second = search.costs_of(following.element.letter, text, room);
                    room.take_swap(scale, costs, second);
                }
                core::mem::swap(&mut room.later, &mut room.values);
                core::mem::swap(&mut room.values, &mut room.next);
                added = if step.may_follow_added { scale.errors } else { 0 };
            }
            for _ in 0..if scale.has_edits { added } else { 0 } {
                room.take_added(scale, of_any);
            }
            if index % 2 == 0
                && room.values.iter().fold(u32::MAX, |least, &value| value.min(least)) >= scale.dead
            {
                return false;
            }
        }
        true
    }

    /// The place in `room.costs` of a code's costs. No match takes a line feed.
    #[inline(always)]
    fn costs_of(self, code: u8, text: &[u8], room: &mut Room) -> usize {
        if let Some(place) = room.costs[..room.known_costs].iter().position(|(known, _)| *known == code) {
            return place;
        }
        let Scale { mismatch, dead, .. } = self.motif.scale;
        room.costs.resize_with(room.costs.len().max(room.known_costs + 1), Default::default);
        let (known, costs) = &mut room.costs[room.known_costs];
        *known = code;
        costs.resize(text.len(), 0);
        for (cost, &letter) in costs.iter_mut().zip(text) {
            *cost = if letter == b'\n' { dead } else { mismatch };
        }
        for &member in &self.members[usize::from(code)] {
            for (cost, &letter) in costs.iter_mut().zip(text) {
                *cost = if letter == member { 0 } else { *cost };
            }
        }
        room.known_costs += 1;
        room.known_costs - 1
    }
}

/// Each step writes `next` from `values`. `costs` is a place in [`Room::costs`].
impl Room {
    #[inline(always)]
    fn take_letter(&mut self, scale: &Scale, costs: usize, is_exact: bool) {
        let (_, costs) = &self.costs[costs];
        operations::count(costs.len() / 8);
        let missing = if scale.has_edits && !is_exact { scale.indel } else { scale.dead };
        let penalty = if is_exact { scale.dead } else { 0 };
        for (((next, &here), &after), &cost) in
            self.next.iter_mut().zip(&self.values).zip(&self.values[1..]).zip(costs)
        {
            let cost = if cost == 0 { 0 } else { cost.max(penalty) };
            *next = (after + cost).min(here + missing).min(scale.dead);
        }
        self.next[costs.len()] = (self.values[costs.len()] + missing).min(scale.dead);
    }

    /// Lets this letter and the one after it change places.
    #[inline(always)]
    fn take_swap(&mut self, scale: &Scale, first: usize, second: usize) {
        let firsts = self.costs[first].1.get(1..).unwrap_or_default();
        let afters = self.later.get(2..).unwrap_or_default();
        for (((next, &after), &second), &first) in
            self.next.iter_mut().zip(afters).zip(&self.costs[second].1).zip(firsts)
        {
            *next = if first | second == 0 { (*next).min(after + scale.mismatch) } else { *next };
        }
    }

    /// Lets the text have one more letter before the rest. It changes `values`.
    #[inline(always)]
    fn take_added(&mut self, scale: &Scale, costs: usize) {
        let (_, costs) = &self.costs[costs];
        operations::count(costs.len() / 8);
        for (((next, &here), &after), &cost) in
            self.next.iter_mut().zip(&self.values).zip(&self.values[1..]).zip(costs)
        {
            *next = here.min(after + cost.max(scale.indel));
        }
        self.next[costs.len()] = self.values[costs.len()];
        core::mem::swap(&mut self.values, &mut self.next);
    }

    #[inline(always)]
    fn take_repeat(&mut self, scale: &Scale, costs: usize, step: &Step) {
        let Element { least, most, .. } = step.element;
        let too_many = scale.errors as u32 + 1;
        let weight = if step.is_exact { too_many } else { 1 };
        let mut total = 0u32;
        self.misfits.clear();
        self.misfits.push(0);
        self.misfits.extend(self.costs[costs].1.iter().map(|&cost| {
            total += if cost == scale.dead { too_many } else { weight * u32::from(cost != 0) };
            total
        }));
        // `later` is free, since no swap reaches across a repeat. It gathers the optional letters.
        self.later.copy_from_slice(&self.values);
        let mut covered = 0;
        while covered < most - least {
            let len = (covered + 1).min(most - least - covered);
            self.next.copy_from_slice(&self.later);
            offer_run(scale, &self.misfits, &self.next, Run { len, missing: 0, added: 0 }, &mut self.later);
            covered += len;
        }
        self.next.fill(scale.dead);
        offer_run(
            scale,
            &self.misfits,
            &self.later,
            Run { len: least, missing: 0, added: 0 },
            &mut self.next,
        );
        for count in 1..=if scale.has_edits && !step.is_exact { scale.errors } else { 0 } {
            let longer = Run { len: most + count, missing: 0, added: count as u32 };
            let shorter = least.checked_sub(count).map(|len| Run { len, missing: count as u32, added: 0 });
            for run in [longer].into_iter().chain(shorter) {
                offer_run(scale, &self.misfits, &self.values, run, &mut self.next);
            }
        }
    }
}

/// Letters of the text that stand for a repeat, which they are too few or too many for.
#[derive(Clone, Copy)]
struct Run {
    len: usize,
    missing: u32,
    added: u32,
}

/// Lowers each of `out` to the cost of a run there and the value after it. Added letters may be the misfits.
#[inline(always)]
fn offer_run(scale: &Scale, misfits: &[u32], values: &[u32], run: Run, out: &mut [u32]) {
    operations::count(out.len() / 8);
    let too_many = scale.errors as u32 + 1;
    let indels = run.missing + run.added;
    let afters =
        values.get(run.len..).unwrap_or_default().iter().zip(misfits.get(run.len..).unwrap_or_default());
    for ((out, &before), (&after, &through)) in out.iter_mut().zip(misfits).zip(afters) {
        let errors = ((through - before).max(run.added) + run.missing).min(too_many);
        *out = (*out).min(after + errors * scale.mismatch + (indels << scale.end_bits));
    }
}
