//! The scan that counts edits: a row of Myers' algorithm, in Hyyrö's banded form, says which counters rise.
//!
//! Each part has a word of 64 diagonals. An alignment with k edits keeps within k + 1 of them, so words that overlap
//! by k miss none, and no carry passes between words.

use alloc::vec::Vec;

use super::counters::{CheckDelay, Counters};
use super::{Layout, PARTS, Padded, Scan, Survivor, Words, prefetch_ahead};
use crate::approximate::alphabet::Letter;
use crate::simd::{BLOCK, Isa, Simd, dispatch, dispatch_wide, vectorized, window};
use crate::word::operations;

/// More edits would leave too little of a word beside the overlap.
pub(super) const MOST_EDITS: usize = 31;

/// A bitmap's words share a position, so that joining two needs no shift by 64.
const STRIDE: usize = BLOCK - 1;

/// For each letter, where it is present.
#[derive(Clone, Default)]
pub(super) struct Bitmaps {
    words: Vec<Words>,
}

fn words_per_letter(text: &Padded) -> usize {
    text.width / STRIDE + 2
}

impl Layout for Bitmaps {
    fn reset(&mut self, text: &Padded) {
        self.words.clear();
        self.words.resize(words_per_letter(text), [u64::MAX; PARTS]);
    }

    fn add(&mut self, isa: Isa, text: &Padded, letter: &Letter) -> usize {
        let start = self.words.len();
        self.words.resize(start + words_per_letter(text), [0; PARTS]);
        operations::count(PARTS * words_per_letter(text));
        dispatch!(isa, v => vectorized!(mark; v, &mut self.words[start..], text, letter));
        start
    }

    fn run(&self, isa: Isa, scan: &mut Scan, out: &mut Vec<Survivor>) -> bool {
        let bitmaps = &self.words[..];
        dispatch_wide!(isa, v => match scan.errors {
            _ if scan.swaps => vectorized!(run::<_, 5, true>; v, scan, bitmaps, out),
            ..4 => vectorized!(run::<_, 2, false>; v, scan, bitmaps, out),
            4..8 => vectorized!(run::<_, 3, false>; v, scan, bitmaps, out),
            _ => vectorized!(run::<_, 5, false>; v, scan, bitmaps, out),
        })
    }
}

/// Sets the bit of each position whose symbol `letter` takes.
#[inline(always)]
fn mark<V: Simd>(v: V, words: &mut [Words], text: &Padded, letter: &Letter) {
    let Some((&first, others)) = letter.bytes.split_first() else { return };
    merge(v, words, text.bytes, text.span, first, |_, present| present);
    for (symbols, byte, is_page) in text.further_tests(others, letter.page) {
        merge(
            v,
            words,
            symbols,
            text.span,
            byte,
            |old, present| if is_page { old & present } else { old | present },
        );
    }
}

#[inline(always)]
fn merge<V: Simd>(
    v: V,
    words: &mut [Words],
    text: &[u8],
    span: usize,
    byte: u8,
    merge: impl Fn(u64, u64) -> u64,
) {
    let wanted = v.splat(byte);
    let parts: [&[u8]; PARTS] = core::array::from_fn(|part| &text[part * span..][..words.len() * STRIDE + 1]);
    for (index, words) in words.iter_mut().enumerate() {
        for (word, text) in words.iter_mut().zip(parts) {
            let mut verdicts = [wanted; BLOCK / 8];
            for (verdict, bytes) in
                verdicts.iter_mut().zip(window(text, index * STRIDE, BLOCK).chunks_exact(V::LANES))
            {
                *verdict = v.equal(v.load(bytes), wanted);
            }
            *word = merge(*word, v.block_bits(&verdicts[..BLOCK / V::LANES]));
        }
    }
}

/// Moves on by a row, in which distance `rises` or `falls` from each diagonal to the next. Returns the diagonals
/// on which it rises on the way down.
#[inline(always)]
fn step(equal: u64, rises: &mut u64, falls: &mut u64) -> u64 {
    let level = ((equal & *rises).wrapping_add(*rises) ^ *rises) | equal | *falls;
    let stays = !*falls & (level | *rises);
    *rises = (*rises & level) | (!(level >> 1) & stays);
    *falls = level >> 1 & !stays;
    !level
}

/// Counts the second letter of a swapped pair as equal, so that the pair costs one error. `above` keeps each row for
/// the next. The diagonals beyond the word are taken to fit.
#[inline(always)]
fn with_swaps(equal: u64, above: &mut u64) -> u64 {
    equal | (core::mem::replace(above, equal) >> 1 | 1 << 63) & (equal << 1 | 1)
}

#[inline(always)]
fn run<V: Simd, const PLANES: usize, const SWAPS: bool>(
    _: V,
    scan: &mut Scan,
    bitmaps: &[Words],
    out: &mut Vec<Survivor>,
) -> bool {
    let Scan { text: &Padded { span, margin, ahead, .. }, rows, first_row, errors, is_complete, .. } = *scan;
    let fresh = Counters::<PLANES>::new(errors);
    let mut delay = CheckDelay::new(errors);
    'steps: for at in (scan.at..span).step_by(BLOCK - errors) {
        let mut counters = fresh;
        let mut rises = [0; PARTS];
        let mut falls = [0; PARTS];
        let mut above = [0; PARTS];
        let (mut word, mut shift) = ((at + first_row) / STRIDE, (at + first_row) % STRIDE);
        prefetch_ahead(ahead, at);
        for (pair, &[first, second]) in rows.iter().enumerate() {
            let first = &bitmaps[first + word..][..2];
            let second = &bitmaps[second + word..][..2];
            operations::count(2 * PARTS);
            for part in 0..PARTS {
                let join = |words: &[Words], shift: usize| {
                    words[0][part] >> shift | words[1][part] << (STRIDE - shift)
                };
                let mut row = |equal: u64| {
                    let equal = if SWAPS { with_swaps(equal, &mut above[part]) } else { equal };
                    step(equal, &mut rises[part], &mut falls[part])
                };
                let first = row(join(first, shift));
                counters.add(part, first, row(join(second, shift + 1)));
            }
            if delay.is_over(pair) && counters.are_dead() {
                delay.learn(pair);
                continue 'steps;
            }
            (word, shift) =
                if shift + 2 < STRIDE { (word, shift + 2) } else { (word + 1, shift + 2 - STRIDE) };
        }
        if counters.are_dead() {
            continue;
        }
        if !scan.may_report(at, counters.alive()) {
            return false;
        }
        counters.survivors(errors, &mut |part, bit, count| {
            let diagonal = (part * span + at + bit) as isize - margin as isize;
            out.push(Survivor { diagonal, errors: is_complete.then_some(count) });
        });
    }
    true
}
