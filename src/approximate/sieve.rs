//! A quick test of the candidates for edits: Myers' algorithm on sixteen at once, one in each lane.

use alloc::vec;
use alloc::vec::Vec;

use super::Finder;
use super::pieces::Candidate;
use crate::simd::{Simd, dispatch, vectorized};
use crate::word::{low_bits, operations};

const LANES: usize = 16;

/// With more, too many stretches of 32 places would match.
pub(super) const MOST_EDITS: usize = 12;

/// Patterns whose tables would have more words go without.
const MOST_WORDS: usize = 32 << 20;

/// For each pattern and class of symbols, which of the first 32 places take it. The last of them is the top bit,
/// and the bits below the first take anything.
#[derive(Clone, Default)]
pub(super) struct Sieve(Vec<u32>);

impl Sieve {
    pub(super) fn new(finder: &Finder) -> Sieve {
        let (alphabet, size) = (&finder.alphabet, finder.count().saturating_mul(finder.alphabet.class_count));
        if !(1..=MOST_EDITS).contains(&finder.distance.slack()) || alphabet.has_pages() || size > MOST_WORDS {
            return Sieve::default();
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
        Sieve(tables)
    }

    /// Drops candidates that lead to no match.
    pub(super) fn sift(&self, finder: &Finder, text: &[u8], candidates: &mut Vec<Candidate>) {
        if !(self.0.is_empty() || candidates.is_empty()) {
            dispatch!(finder.engine, v => vectorized!(sift; v, &self.0[..], finder, text, candidates));
        }
    }
}

#[inline(always)]
fn sift<V: Simd>(_: V, tables: &[u32], finder: &Finder, text: &[u8], candidates: &mut Vec<Candidate>) {
    let (errors, mut kept, mut equals) = (finder.distance.errors(), 0, [[0; LANES]; 32 + 2 * MOST_EDITS]);
    let Some(classes) = finder.alphabet.classes.first_chunk::<256>() else { return };
    let width = (finder.reach.min(32 + errors) + errors).min(text.len());
    for first in (0..candidates.len()).step_by(LANES) {
        let group = &candidates[first..candidates.len().min(first + LANES)];
        // A match is found once its lane's excess over the bound has been negative.
        let (mut rises, mut falls, mut excess, mut signs) =
            ([0u32; LANES], [0; LANES], [0u32; LANES], [0; LANES]);
        for (lane, &(pattern, diagonal)) in (0..LANES).zip(group) {
            let start = (diagonal.max(0) as usize).saturating_sub(errors).min(text.len() - width);
            let (table, len) = (
                &tables[pattern as usize * finder.alphabet.class_count..],
                finder.pattern(pattern as usize).len().min(32),
            );
            for (equal, &byte) in equals.iter_mut().zip(&text[start..start + width]) {
                equal[lane] = table[usize::from(classes[usize::from(byte)])];
            }
            (rises[lane], excess[lane]) = (u32::MAX << (32 - len), (len - errors - 1) as u32);
        }
        operations::count(LANES * width / 2);
        for equal in &equals[..width] {
            for lane in 0..LANES {
                let (equal, rise, fall) = (equal[lane], rises[lane], falls[lane]);
                let level = ((equal & rise).wrapping_add(rise) ^ rise) | equal | fall;
                let (row_rises, row_falls) = (fall | !(level | rise), rise & level);
                (rises[lane], falls[lane]) =
                    (row_falls << 1 | !(level | row_rises << 1), level & row_rises << 1);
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
