//! A quick test of the candidates for edits: Myers' algorithm on eight at once, one in each lane.

use alloc::vec;
use alloc::vec::Vec;

use super::Finder;
use super::myers::step;
use super::pieces::Candidate;
use crate::simd::{Simd, dispatch, vectorized};
use crate::word::{low_bits, operations};

const LANES: usize = 8;

/// Patterns whose tables would have more words go without.
const MOST_WORDS: usize = 16 << 20;

/// For each pattern and class of symbols, which of the first 64 places take it. The last of them is the top bit,
/// and the bits below the first take anything.
#[derive(Clone, Default)]
pub(super) struct Sieve(Vec<u64>);

impl Sieve {
    pub(super) fn new(finder: &Finder) -> Sieve {
        let (alphabet, size) = (&finder.alphabet, finder.count().saturating_mul(finder.alphabet.class_count));
        if !(1..32).contains(&finder.distance.slack()) || alphabet.has_pages() || size > MOST_WORDS {
            return Sieve::default();
        }
        let mut tables = vec![0; size];
        for (index, table) in tables.chunks_exact_mut(alphabet.class_count).enumerate() {
            let unused = 64usize.saturating_sub(finder.pattern(index).len());
            table.fill(low_bits(unused));
            for (bit, &letter) in (unused..64).zip(finder.pattern(index)) {
                alphabet.letters[usize::from(letter)].classes.iter().for_each(|&class| table[usize::from(class)] |= 1 << bit);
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
fn sift<V: Simd>(_: V, tables: &[u64], finder: &Finder, text: &[u8], candidates: &mut Vec<Candidate>) {
    let (errors, mut kept, mut equals) = (finder.distance.errors(), 0, [[0; LANES]; 128]);
    let Some(classes) = finder.alphabet.classes.first_chunk::<256>() else { return };
    for first in (0..candidates.len()).step_by(LANES) {
        let group = &candidates[first..candidates.len().min(first + LANES)];
        let len_of = |own: &Candidate| finder.pattern(own.0 as usize).len().min(64);
        let width = (group.iter().map(len_of).fold(0, usize::max) + 2 * errors).min(text.len());
        // A match is found once its lane's excess over the bound has been negative.
        let (mut rises, mut falls, mut excess, mut signs) = ([0; LANES], [0; LANES], [0; LANES], [0u64; LANES]);
        for (lane, own) in group.iter().enumerate() {
            let start = (own.1.max(0) as usize).saturating_sub(errors).min(text.len() - width);
            let table = &tables[own.0 as usize * finder.alphabet.class_count..];
            for (equal, &byte) in equals.iter_mut().zip(&text[start..start + width]) {
                equal[lane] = table[usize::from(classes[usize::from(byte)])];
            }
            (rises[lane], excess[lane]) = (!low_bits(64 - len_of(own)), (len_of(own) - errors - 1) as u64);
        }
        operations::count(LANES * width);
        for equal in &equals[..width] {
            for lane in 0..LANES {
                let moved = step(equal[lane], &mut rises[lane], &mut falls[lane], (0, 0));
                excess[lane] = excess[lane].wrapping_add(moved.row_rises >> 63).wrapping_sub(moved.row_falls >> 63);
                signs[lane] |= excess[lane];
            }
        }
        for (index, sign) in (first..first + group.len()).zip(signs) {
            candidates[kept] = candidates[index];
            kept += (sign >> 63) as usize;
        }
    }
    candidates.truncate(kept);
}
