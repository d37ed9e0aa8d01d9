//! The search without errors. A set of positions is a row of bits, so it takes 64 at a time.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use crate::sequence::motif::{Anchors, Element};
use crate::simd::{BLOCK, Engine, Simd, dispatch, dispatch_wide, vectorized};
use crate::word::operations;

type Positions = Vec<u64>;

/// Where each code fits in a text. All motifs share it.
pub(super) struct Fits<'a> {
    engine: Engine,
    text: &'a [u8],
    members: &'a [Vec<u8>],
    known: Vec<(u8, Positions)>,
}

impl<'a> Fits<'a> {
    pub(super) fn new(engine: Engine, text: &'a [u8], members: &'a [Vec<u8>]) -> Self {
        Fits { engine, text, members, known: Vec::new() }
    }

    fn of(&mut self, code: u8) -> &[u64] {
        let place = self.known.iter().position(|(known, _)| *known == code).unwrap_or_else(|| {
            let mut positions = vec![0; self.text.len() / BLOCK + 1];
            let members = &self.members[usize::from(code)][..];
            dispatch!(self.engine, v => vectorized!(mark; v, &mut positions[..], self.text, members, ()));
            self.known.push((code, positions));
            self.known.len() - 1
        });
        &self.known[place].1
    }
}

#[inline(always)]
fn mark<V: Simd>(v: V, positions: &mut [u64], text: &[u8], members: &[u8], (): ()) {
    for (word, block) in positions.iter_mut().zip(text.chunks(BLOCK)) {
        for (part, bytes) in block.chunks(V::LANES).enumerate() {
            let bytes = if bytes.len() == V::LANES { v.load(bytes) } else { v.load_padded(bytes) };
            for &member in members {
                *word |= v.bits(v.equal(bytes, v.splat(member))) << (part * V::LANES);
            }
        }
    }
}

/// The positions in `here` that have a position in `there` exactly `distance` after them.
fn followed_by(engine: Engine, here: &[u64], there: &[u64], distance: usize) -> Positions {
    operations::count(here.len());
    let mut out = Positions::from(here);
    let there = there.get(distance / 64..).unwrap_or_default();
    dispatch_wide!(engine, v => vectorized!(keep_followed; v, &mut out[..], there, distance % 64, ()));
    out
}

#[inline(always)]
fn keep_followed<V: Simd>(_: V, here: &mut [u64], there: &[u64], shift: usize, (): ()) {
    let (with_next, rest) = here.split_at_mut(there.len().saturating_sub(1));
    for ((word, low), high) in with_next.iter_mut().zip(there).zip(there.get(1..).unwrap_or_default()) {
        *word &= low >> shift | high << 1 << (63 - shift);
    }
    rest[0] &= there.last().map_or(0, |last| last >> shift);
    rest[1..].fill(0);
}

/// Puts `count` letters that fit before each of `rest`, or any number up to that. It takes steps that double.
fn preceded(
    engine: Engine,
    mut rest: Positions,
    fits: &[u64],
    mut count: usize,
    is_optional: bool,
) -> Positions {
    // The starts of runs of `run_len` letters that fit. For one letter, they are `fits`.
    let mut runs = None::<Positions>;
    let mut run_len = 1;
    let mut step = 1;
    while count > 0 {
        // Steps of 1, 2, 4 and so on, and then what is left, add up to each number on the way.
        let taken = step.min(count);
        let known = runs.as_deref().unwrap_or(fits);
        if taken > run_len {
            runs = Some(followed_by(engine, known, known, taken - run_len));
        } else if taken < run_len {
            runs = Some(preceded(engine, fits.to_vec(), fits, taken - 1, false));
        }
        run_len = taken;
        let longer = followed_by(engine, runs.as_deref().unwrap_or(fits), &rest, taken);
        if is_optional {
            rest.iter_mut().zip(longer).for_each(|(word, longer)| *word |= longer);
        } else {
            rest = longer;
        }
        count -= taken;
        step *= 2;
    }
    rest
}

fn first_from(positions: &[u64], from: usize) -> Option<usize> {
    let mut words = positions.iter().enumerate().skip(from / 64);
    words.find_map(|(index, &word)| {
        let word = if index == from / 64 { word >> (from % 64) << (from % 64) } else { word };
        (word != 0).then(|| 64 * index + word.trailing_zeros() as usize)
    })
}

/// Reports each start of the motif, with its earliest end. Returns false once `report` does.
pub(super) fn find(
    motif: &[Element],
    fits: &mut Fits,
    anchors: Anchors,
    report: &mut dyn FnMut(Range<usize>) -> bool,
) -> bool {
    let Fits { engine, text, .. } = *fits;
    let mut starts = vec![if anchors.end { 0 } else { u64::MAX }; text.len() / 64 + 1];
    starts[text.len() / 64] |= 1 << (text.len() % 64);
    // For each variable repeat, the last first, the positions from which what follows it matches.
    let mut rests = Vec::new();
    for element in motif.iter().rev() {
        let fits = fits.of(element.letter);
        if element.is_variable() {
            if first_from(&starts, 0).is_none() {
                return true;
            }
            rests.push(starts.clone());
            starts = preceded(engine, starts, fits, element.most - element.least, true);
        }
        starts = preceded(engine, starts, fits, element.least, false);
    }
    let each_start = core::iter::successors(first_from(&starts, 0), |&last| first_from(&starts, last + 1));
    each_start.take_while(|&start| start == 0 || !anchors.start).all(|start| {
        let mut rests = rests.iter().rev();
        let pass = |at: usize, element: &Element| match element.is_variable() {
            true => rests.next().and_then(|rest| first_from(rest, at + element.least)).unwrap_or(at),
            false => at + element.least,
        };
        report(start..motif.iter().fold(start, pass))
    })
}
