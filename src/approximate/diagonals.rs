//! The vector scan: one pattern against 512 alignments at once, a letter at a time.
//!
//! A bit stands for a *diagonal* of the table of distances: a text position less a pattern position. Distance never
//! falls along a diagonal, so each has a counter, sliced into bit planes, and the scan moves on once all have passed
//! the bound (Ukkonen's cut-off). With edits, a row of Myers' algorithm in Hyyrö's banded form says which counters
//! rise. An alignment with k edits keeps within k + 1 diagonals, so words that overlap by k miss none.

use alloc::vec::Vec;
use core::ops::Range;

use super::alphabet::LetterId;
use super::bitmaps::{ABSENT, Bitmaps, PARTS, Words};
use super::block::Block;
use super::{Distance, Finder};
use crate::simd::{BLOCK, Simd, dispatch, vectorized};
use crate::word::{low_bits, operations};

/// More edits would leave too little of a word beside the overlap.
const MOST_EDITS: usize = 31;

/// A diagonal, and the errors on it.
pub(super) type Survivor = (isize, usize);

/// The rows of a pattern that are scanned together, and how far that has got.
struct Scan<'a> {
    rows: &'a [LetterId],
    first_row: usize,
    errors: usize,
    /// The diagonal within each part.
    at: usize,
}

/// About the cycles that [`scan`] takes for each position of a text, where two letters are equal with this chance.
pub(super) fn cost(distance: Distance, chance: f64) -> f64 {
    let (errors, odds) = (distance.errors() as f64, 1.0 / (1.0 - chance.min(0.9)));
    let rows = (errors + 1.0) * odds + 20.0 * chance.min(0.9);
    rows * if distance.slack() > 0 { 0.035 } else { 0.012 }
}

/// With mismatches, adds each start of a match, and some that leave the block. With edits, adds some diagonal of
/// each alignment that matches, and few others.
pub(super) fn scan(finder: &Finder, pattern: &[LetterId], block: &Block, bitmaps: &mut Bitmaps, out: &mut Vec<Survivor>) {
    // Some stretch of the pattern has no more than its share of the edits.
    let (errors, stretches) = (finder.distance.errors(), finder.distance.slack() / (MOST_EDITS + 1) + 1);
    for stretch in 0..stretches {
        let Range { start, end } = share(pattern.len(), stretch, stretches);
        let scan = &mut Scan { rows: &pattern[start..end], first_row: start, errors: errors / stretches, at: 0 };
        dispatch!(finder.engine, v => loop {
            let lacking = match (finder.distance.slack() > 0, scan.errors) {
                (false, ..4) => vectorized!(run::<_, false, 2>; v, &mut *scan, &*bitmaps, &mut *out, ()),
                (false, ..8) => vectorized!(run::<_, false, 3>; v, &mut *scan, &*bitmaps, &mut *out, ()),
                (false, ..32) => vectorized!(run::<_, false, 5>; v, &mut *scan, &*bitmaps, &mut *out, ()),
                (false, _) => vectorized!(run::<_, false, 12>; v, &mut *scan, &*bitmaps, &mut *out, ()),
                (true, ..4) => vectorized!(run::<_, true, 2>; v, &mut *scan, &*bitmaps, &mut *out, ()),
                (true, ..8) => vectorized!(run::<_, true, 3>; v, &mut *scan, &*bitmaps, &mut *out, ()),
                (true, _) => vectorized!(run::<_, true, 5>; v, &mut *scan, &*bitmaps, &mut *out, ()),
            };
            let Some(letter) = lacking else { break };
            vectorized!(Bitmaps::add; v, &mut *bitmaps, &finder.alphabet, block, letter);
        });
    }
}

/// One of `count` even shares of `0..len`.
pub(super) fn share(len: usize, index: usize, count: usize) -> Range<usize> {
    let edge = |index: usize| (len as u64 * index as u64 / count as u64) as usize;
    edge(index)..edge(index + 1)
}

/// Scans until it is done, or lacks a letter's bitmap.
#[inline(always)]
fn run<V: Simd, const EDITS: bool, const PLANES: usize>(
    _: V,
    scan: &mut Scan,
    bitmaps: &Bitmaps,
    out: &mut Vec<Survivor>,
    (): (),
) -> Option<LetterId> {
    const { assert!(Finder::MAX_DISTANCE < 1 << 12) };
    // Counters start so high that one error too many overflows them.
    let head_start = (1 << PLANES) - 1 - scan.errors;
    let unchecked = (scan.errors + 3) | 3;
    'words: while scan.at < bitmaps.span {
        let mut planes: [Words; PLANES] = core::array::from_fn(|plane| [0u64.wrapping_sub((head_start >> plane & 1) as u64); PARTS]);
        let (mut dead, mut rises, mut falls) = ([0u64; PARTS], [0u64; PARTS], [0u64; PARTS]);
        let at = scan.at;
        let stride = BLOCK - if EDITS { scan.errors } else { 0 };
        for (row, &letter) in scan.rows.iter().enumerate() {
            let (position, start) = (at + scan.first_row + row, bitmaps.starts[usize::from(letter)]);
            let Some([low, high]) = bitmaps.words.get(start + position / BLOCK..start + position / BLOCK + 2) else {
                debug_assert_eq!(start, ABSENT);
                return Some(letter);
            };
            operations::count(PARTS);
            let shift = position % BLOCK;
            for part in 0..PARTS {
                let mut level = low[part] >> shift | high[part] << 1 << (63 - shift);
                if EDITS {
                    let (rise, fall) = (rises[part], falls[part]);
                    level |= fall | ((level & rise).wrapping_add(rise) ^ rise);
                    let down_rise = fall | !(level | rise);
                    rises[part] = (rise & level) | !(level >> 1 | down_rise);
                    falls[part] = level >> 1 & down_rise;
                }
                let mut carry = !level;
                for plane in &mut planes {
                    (plane[part], carry) = (plane[part] ^ carry, plane[part] & carry);
                }
                dead[part] |= carry;
            }
            if row >= unchecked && row % 2 == 1 && dead.iter().fold(u64::MAX, |all, own| all & own) == u64::MAX {
                scan.at += stride;
                continue 'words;
            }
        }
        report(bitmaps, at, dead, &{ planes }, head_start, out);
        scan.at += stride;
    }
    None
}

#[inline(never)]
fn report(bitmaps: &Bitmaps, at: usize, dead: Words, planes: &[Words], head_start: usize, out: &mut Vec<Survivor>) {
    for part in 0..PARTS {
        // Without edits, the next part has the diagonals beyond this one's span.
        let mut alive = !dead[part] & if bitmaps.margin == 0 { low_bits(bitmaps.span - at) } else { u64::MAX };
        while alive != 0 {
            let bit = alive.trailing_zeros() as usize;
            let count = planes.iter().rev().fold(0, |count, plane| 2 * count + (plane[part] >> bit & 1) as usize);
            out.push(((part * bitmaps.span + at + bit) as isize - bitmaps.margin as isize, count - head_start));
            alive &= alive - 1;
        }
    }
}
