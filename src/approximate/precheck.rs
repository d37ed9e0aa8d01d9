//! Rejects most false candidates for edits before they are verified, by Myers' algorithm on sixteen at once, one in
//! each lane.

use alloc::vec;
use alloc::vec::Vec;

use super::Finder;
use super::candidate::Candidate;
use crate::simd::{Simd, dispatch, vectorized};
use crate::word::{low_bits, operations};

const LANES: usize = 16;

/// With more edits, too many stretches of 32 places would match.
pub(super) const MOST_EDITS: usize = 12;

/// Patterns whose tables would have more words get no precheck.
const MOST_WORDS: usize = 32 << 20;

/// Tests whether the first 32 places of a candidate's pattern nearly occur.
#[derive(Clone, Default)]
pub(super) struct Precheck {
    /// For each pattern and class of symbols, which of those places take it. The last of them is the top bit, and
    /// the bits below the first take anything. With no tables, every candidate passes.
    tables: Vec<u32>,
}

impl Precheck {
    pub(super) fn new(finder: &Finder) -> Precheck {
        let alphabet = &finder.alphabet;
        let size = finder.count().saturating_mul(alphabet.class_count);
        if !(1..=MOST_EDITS).contains(&finder.distance.slack()) || alphabet.has_pages() || size > MOST_WORDS {
            return Precheck::default();
        }
        let mut tables = vec![0; size];
        for (index, table) in tables.chunks_exact_mut(alphabet.class_count).enumerate() {
            let unused = 32usize.saturating_sub(finder.pattern(index).len());
            table.fill(low_bits(unused) as u32);
            for (bit, &letter) in (unused..32).zip(finder.pattern(index)) {
                alphabet.letters[usize::from(letter)]
                    .classes
                    .iter()
                    .for_each(|&class| table[usize::from(class)] |= 1 << bit);
            }
        }
        Precheck { tables }
    }

    /// Drops candidates that lead to no match.
    pub(super) fn retain_possible(&self, finder: &Finder, text: &[u8], candidates: &mut Vec<Candidate>) {
        if !(self.tables.is_empty() || candidates.is_empty()) {
            dispatch!(finder.engine, v => vectorized!(retain_possible; v, &self.tables[..], finder, text, candidates));
        }
    }
}

#[inline(always)]
fn retain_possible<V: Simd>(
    _: V,
    tables: &[u32],
    finder: &Finder,
    text: &[u8],
    candidates: &mut Vec<Candidate>,
) {
    let errors = finder.distance.errors();
    let mut kept = 0;
    let mut equals = [[0; LANES]; 32 + 2 * MOST_EDITS];
    let Some(classes) = finder.alphabet.classes.first_chunk::<256>() else { return };
    let width = (finder.reach.min(32 + errors) + errors).min(text.len());
    for first in (0..candidates.len()).step_by(LANES) {
        let group = &candidates[first..candidates.len().min(first + LANES)];
        let mut rises = [0u32; LANES];
        let mut falls = [0; LANES];
        // A match is found once its lane's excess over the bound has been negative.
        let mut excess = [0u32; LANES];
        let mut signs = [0; LANES];
        for (lane, &Candidate { pattern, diagonal }) in (0..LANES).zip(group) {
            let start = (diagonal.max(0) as usize).saturating_sub(errors).min(text.len() - width);
            let table = &tables[pattern as usize * finder.alphabet.class_count..];
            let len = finder.pattern(pattern as usize).len().min(32);
            for (equal, &byte) in equals.iter_mut().zip(&text[start..start + width]) {
                equal[lane] = table[usize::from(classes[usize::from(byte)])];
            }
            rises[lane] = u32::MAX << (32 - len);
            excess[lane] = (len - errors - 1) as u32;
        }
        operations::count(LANES * width / 2);
        for equal in &equals[..width] {
            for lane in 0..LANES {
                let equal = equal[lane];
                let rise = rises[lane];
                let fall = falls[lane];
                let level = ((equal & rise).wrapping_add(rise) ^ rise) | equal | fall;
                let row_rises = fall | !(level | rise);
                let row_falls = rise & level;
                rises[lane] = row_falls << 1 | !(level | row_rises << 1);
                falls[lane] = level & row_rises << 1;
                excess[lane] = excess[lane].wrapping_add(row_rises >> 31).wrapping_sub(row_falls >> 31);
                signs[lane] |= excess[lane];
            }
        }
        for (index, sign) in (first..first + group.len()).zip(signs) {
            candidates[kept] = candidates[index];
            kept += (sign >> 31) as usize;
        }
    }
    candidates.truncate(kept);
}
