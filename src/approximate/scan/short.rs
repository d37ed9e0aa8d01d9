//! The scan for mismatches in a short text. It compares bytes as they lie, which takes less time than noting where
//! the letters occur.

use alloc::vec::Vec;

use super::Survivor;
use crate::approximate::Finder;
use crate::approximate::alphabet::LetterId;
use crate::simd::{BLOCK, Simd, dispatch_wide, vectorized};
use crate::word::operations;

/// Beyond this many blocks of positions times letters of all patterns, notes are cheaper.
const MOST_STEPS: usize = 400;

/// Whether the scan suits a text of `len` symbols. A counter has one byte.
pub(super) fn suits(finder: &Finder, len: usize, pattern_count: usize) -> bool {
    finder.distance.slack() == 0
        && finder.reach <= u8::MAX.into()
        && !finder.alphabet.has_pages()
        && len.div_ceil(BLOCK).saturating_mul(finder.reach).saturating_mul(pattern_count) <= MOST_STEPS
}

/// Adds the diagonals on which a pattern matches. `padded` is the text and a block of padding.
pub(super) fn scan(finder: &Finder, index: usize, padded: &[u8], out: &mut Vec<Survivor>) {
    dispatch_wide!(finder.isa, v => vectorized!(run; v, finder, index, padded, out));
}

#[inline(always)]
fn run<V: Simd>(_: V, finder: &Finder, index: usize, padded: &[u8], out: &mut Vec<Survivor>) {
    let pattern = finder.pattern(index);
    let least_right = (pattern.len() - finder.errors_of(index)) as u8;
    let positions = padded.len() - BLOCK + 1 - pattern.len();
    for first in (0..positions).step_by(BLOCK) {
        operations::count(pattern.len());
        let right = count_right(finder, pattern, &padded[first..]);
        if right.iter().fold(0, |most, &count| count.max(most)) >= least_right {
            let matching = (first..positions).zip(right).filter(|&(_, count)| count >= least_right);
            out.extend(matching.map(|(start, count)| Survivor {
                diagonal: start as isize,
                errors: Some(pattern.len() - usize::from(count)),
            }));
        }
    }
}

/// For each of a block of starts, the number of letters that agree with the text.
#[inline(always)]
fn count_right(finder: &Finder, pattern: &[LetterId], text: &[u8]) -> [u8; BLOCK] {
    let mut right = [0; BLOCK];
    for (&letter, window) in pattern.iter().zip(text.windows(BLOCK)) {
        for &byte in &finder.alphabet.letters[usize::from(letter)].bytes {
            for lane in 0..BLOCK {
                right[lane] += u8::from(window[lane] == byte);
            }
        }
    }
    right
}
