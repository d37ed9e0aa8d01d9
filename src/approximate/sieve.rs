//! Rejects most false candidates before they are verified, in a few cycles each.
//!
//! Two or four bits of each symbol stand for it, and lie in bit planes, so one word holds a plane of 32 letters.
//! Mismatches are then a count of bits, and edits take Myers' algorithm with one candidate in each lane.

use alloc::vec::Vec;

use super::Finder;
use super::candidate::Candidate;
use super::lanes::{Columns, LANE_LEN, LANES, MOST_ERRORS};
use crate::simd::{BLOCK, Simd, dispatch, dispatch_wide, vectorized};
use crate::word::operations;

/// The bit of a symbol's byte that each plane has. The first two tell `ACGT` apart, and none depends on case.
const PLANE_BITS: [u8; 4] = [2, 4, 1, 8];

/// The bits of the first two planes.
pub(super) const CODE_MASK: u8 = PLANE_BITS[0] | PLANE_BITS[1];

/// The planes of a text have this many positions before it, so that every diagonal of a match lies in them.
const MARGIN: usize = BLOCK;

/// The first letters of a pattern. For edits the last of them is the top bit, and for mismatches the first is bit 0.
#[derive(Clone, Copy)]
struct Outline {
    planes: [u32; PLANE_BITS.len()],
    /// The letters whose symbols all agree in the planes. The others take anything.
    known: u32,
    len: u16,
    errors: u16,
}

/// The planes of one block, made as they are needed.
#[derive(Clone, Default)]
pub(super) struct TextPlanes {
    /// For every 32 positions, each plane's next 64 bits.
    rows: Vec<[u64; PLANE_BITS.len()]>,
    /// Whether all rows are of the current block.
    is_complete: bool,
}

impl TextPlanes {
    pub(super) fn forget(&mut self) {
        self.is_complete = false;
    }
}

/// Each plane's 32 bits from `position` on. Far outside the text they mean nothing.
#[inline(always)]
fn window<const PLANES: usize>(rows: &[[u64; PLANE_BITS.len()]], position: i32) -> [u32; PLANES] {
    let bit = position.wrapping_add(MARGIN as i32) as u32 as usize;
    let row = &rows[(bit / 32).min(rows.len() - 1)];
    core::array::from_fn(|plane| (row[plane] >> (bit % 32)) as u32)
}

#[derive(Clone)]
pub(super) struct Sieve {
    outlines: Vec<Outline>,
    /// Whether the first two planes tell apart all letters that four would.
    has_two_planes: bool,
}

impl Sieve {
    pub(super) fn suits(finder: &Finder) -> bool {
        finder.distance.errors() <= MOST_ERRORS
    }

    pub(super) fn new(finder: &Finder) -> Sieve {
        let all_bits: u8 = PLANE_BITS.iter().sum();
        let code_of = |bytes: &[u8]| {
            let code = bytes.first()? & all_bits;
            bytes.iter().all(|byte| byte & all_bits == code).then_some(code)
        };
        let codes = Vec::from_iter(finder.alphabet.letters.iter().map(|letter| code_of(&letter.bytes)));
        let distinct =
            |bits: u8| codes.iter().flatten().fold(0u16, |seen, code| seen | 1 << (code & bits)).count_ones();
        let outline_of = |index: usize| {
            let pattern = finder.pattern(index);
            let len = pattern.len().min(LANE_LEN);
            let mut outline =
                Outline { planes: [0; _], known: 0, len: len as u16, errors: finder.errors_of(index) as u16 };
            let first_bit = if finder.distance.slack() > 0 { LANE_LEN - len } else { 0 };
            for (bit, &letter) in (first_bit..LANE_LEN).zip(pattern) {
                let Some(code) = codes[usize::from(letter)] else { continue };
                outline.known |= 1 << bit;
                for (plane, mask) in outline.planes.iter_mut().zip(PLANE_BITS) {
                    *plane |= u32::from(code & mask != 0) << bit;
                }
            }
            outline
        };
        let has_two_planes = distinct(CODE_MASK) == distinct(all_bits);
        Sieve { outlines: (0..finder.count()).map(outline_of).collect(), has_two_planes }
    }

    pub(super) fn has_two_planes(&self) -> bool {
        self.has_two_planes
    }

    /// About the cycles for each candidate.
    pub(super) fn cost(finder: &Finder, len: usize) -> f64 {
        match finder.distance.slack() {
            0 => 10.0,
            slack => {
                16.0 + (len.min(LANE_LEN) + 2 * slack) as f64
                    * (0.25 + 8.0 / finder.isa.lanes().max(16) as f64)
            }
        }
    }

    pub(super) fn memory_usage(&self) -> usize {
        size_of_val(&*self.outlines)
    }

    /// Moves the candidates that may lead to a match to the front, and returns their number.
    pub(super) fn sift(
        &self,
        finder: &Finder,
        text: &[u8],
        planes: &mut TextPlanes,
        candidates: &mut [Candidate],
    ) -> usize {
        if !planes.is_complete {
            let row_count = (MARGIN + text.len()) / 32 + 2;
            planes.rows.resize(planes.rows.len().max(row_count), [0; _]);
            planes.is_complete = 2 * candidates.len() >= row_count;
            let needing = (!planes.is_complete).then_some(&*candidates);
            let rows = &mut planes.rows[..row_count];
            dispatch!(finder.isa, v => vectorized!(fill_rows; v, rows, text, needing, finder.distance.slack()));
        }
        let outlines = &self.outlines[..];
        let planes = &planes.rows[..];
        dispatch_wide!(finder.isa, v => match (finder.distance.slack(), self.has_two_planes) {
            (0, true) => vectorized!(sift_mismatches::<_, 2>; v, outlines, planes, candidates),
            (0, false) => vectorized!(sift_mismatches::<_, 4>; v, outlines, planes, candidates),
            (_, true) => vectorized!(sift_edits::<_, 2>; v, outlines, planes, candidates, finder),
            (_, false) => vectorized!(sift_edits::<_, 4>; v, outlines, planes, candidates, finder),
        })
    }
}

impl Finder {
    /// Drops candidates that lead to no match, unless they are so few that verifying them is cheaper.
    pub(super) fn sift(&self, text: &[u8], planes: &mut TextPlanes, candidates: &mut Vec<Candidate>) {
        if let Some(sieve) = self.filters.sieve.as_ref().filter(|_| candidates.len() > 1) {
            let kept = sieve.sift(self, text, planes, candidates);
            candidates.truncate(kept);
        }
    }
}

/// Fills the rows that some candidates need, whose windows start `slack` before their diagonals, or else all rows.
#[inline(always)]
fn fill_rows<V: Simd>(
    v: V,
    rows: &mut [[u64; PLANE_BITS.len()]],
    text: &[u8],
    needing: Option<&[Candidate]>,
    slack: usize,
) {
    let count = needing.map_or(rows.len(), |candidates| 2 * candidates.len());
    operations::count(count);
    for step in 0..count {
        let first_row = |candidate: &Candidate| {
            (candidate.diagonal as usize).wrapping_add(MARGIN).wrapping_sub(slack) / 32
        };
        let index = needing.map_or(step, |candidates| first_row(&candidates[step / 2]) + step % 2);
        let Some(row) = rows.get_mut(index).filter(|_| index > 0) else { continue };
        let block = text.get((32 * index).saturating_sub(MARGIN)..).unwrap_or_default();
        let mut planes = [0; PLANE_BITS.len()];
        for (part, bytes) in block.chunks(V::LANES).take(BLOCK / V::LANES).enumerate() {
            let bytes = if bytes.len() == V::LANES { v.load(bytes) } else { v.load_padded(bytes) };
            for (plane, mask) in planes.iter_mut().zip(PLANE_BITS) {
                *plane |= v.bits(v.equal(v.and(bytes, v.splat(mask)), v.splat(mask))) << (part * V::LANES);
            }
        }
        *row = planes.map(|bits| bits << MARGIN.saturating_sub(32 * index));
    }
}

#[inline(always)]
fn sift_mismatches<V: Simd, const PLANES: usize>(
    _: V,
    outlines: &[Outline],
    rows: &[[u64; PLANE_BITS.len()]],
    candidates: &mut [Candidate],
) -> usize {
    operations::count(candidates.len());
    let mut kept = 0;
    for index in 0..candidates.len() {
        let candidate = candidates[index];
        let outline = &outlines[candidate.pattern as usize];
        let mut differing = 0;
        for (pattern, text) in outline.planes.iter().zip(window::<PLANES>(rows, candidate.diagonal)) {
            differing |= pattern ^ text;
        }
        if (differing & outline.known).count_ones() <= outline.errors.into() {
            candidates[kept] = candidate;
            kept += 1;
        }
    }
    kept
}

/// A group of candidates, a lane for each.
struct Group<const PLANES: usize> {
    columns: Columns,
    patterns: [[u32; LANES]; PLANES],
    known: [u32; LANES],
    /// The first 32 symbols of each candidate's text, and the next 32.
    texts: [[[u32; LANES]; PLANES]; 2],
}

#[inline(always)]
fn sift_edits<V: Simd, const PLANES: usize>(
    _: V,
    outlines: &[Outline],
    rows: &[[u64; PLANE_BITS.len()]],
    candidates: &mut [Candidate],
    finder: &Finder,
) -> usize {
    let errors = finder.distance.errors();
    let width = finder.reach.min(LANE_LEN + errors) + errors;
    let swaps = if finder.swaps { u32::MAX } else { 0 };
    let mut group = Group {
        columns: Columns::IDLE,
        patterns: [[0; _]; PLANES],
        known: [0; _],
        texts: [[[0; _]; PLANES]; 2],
    };
    let mut kept = 0;
    for first in (0..candidates.len()).step_by(LANES) {
        let count = LANES.min(candidates.len() - first);
        for (lane, candidate) in (0..LANES).zip(&candidates[first..]) {
            let outline = &outlines[candidate.pattern as usize];
            group.columns.start(lane, outline.len.into(), outline.errors.into());
            group.known[lane] = outline.known;
            let start = candidate.diagonal - errors as i32;
            for (plane, text) in window::<PLANES>(rows, start).into_iter().enumerate() {
                group.patterns[plane][lane] = outline.planes[plane];
                group.texts[0][plane][lane] = text;
            }
            if width > 32 {
                for (plane, text) in window::<PLANES>(rows, start + 32).into_iter().enumerate() {
                    group.texts[1][plane][lane] = text;
                }
            }
        }
        operations::count(LANES * width / 2);
        let mut passing = group.passing(width, swaps) & u32::MAX >> (LANES - count);
        while passing != 0 {
            candidates[kept] = candidates[first + passing.trailing_zeros() as usize];
            kept += 1;
            passing &= passing - 1;
        }
    }
    kept
}

impl<const PLANES: usize> Group<PLANES> {
    /// A bit for each lane that has a match within `width` symbols.
    #[inline(always)]
    fn passing(&self, width: usize, swaps: u32) -> u32 {
        let mut columns = self.columns;
        let mut signs = [0; LANES];
        for (half, texts) in self.texts.iter().enumerate() {
            for bit in 0..width.saturating_sub(32 * half).min(32) {
                for (lane, sign) in signs.iter_mut().enumerate() {
                    let mut differing = 0;
                    for (pattern, text) in self.patterns.iter().zip(texts) {
                        differing |= pattern[lane] ^ ((text[lane] << (31 - bit)) as i32 >> 31) as u32;
                    }
                    *sign |= columns.step(lane, !(differing & self.known[lane]), swaps);
                }
            }
        }
        (0..LANES).fold(0, |passing, lane| passing | (signs[lane] >> 31) << lane)
    }
}
