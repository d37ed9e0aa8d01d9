//! The scan that counts mismatches. A byte of flags has a bit for each part, so the next row is the next byte.

use alloc::vec::Vec;

use super::counters::{CheckDelay, Counters};
use super::{Aligned, Layout, PARTS, Padded, Scan, Survivor, prefetch_ahead};
use crate::approximate::Finder;
use crate::approximate::alphabet::Letter;
use crate::simd::{BLOCK, Isa, Simd, dispatch_wide, vectorized, window};
use crate::word::{bytes, operations};

/// For each letter, where it is absent.
#[derive(Clone, Default)]
pub(super) struct Flags {
    bytes: Aligned,
    len: usize,
}

impl Flags {
    fn allot(&mut self, width: usize) -> &mut [u8] {
        self.len += width;
        &mut self.bytes.grow(self.len)[self.len - width..self.len]
    }
}

impl Layout for Flags {
    fn reset(&mut self, text: &Padded) {
        self.len = 0;
        self.allot(text.width).fill(0);
    }

    fn add(&mut self, isa: Isa, text: &Padded, letter: &Letter) -> usize {
        let flags = self.allot(text.width);
        operations::count(text.width / 8);
        dispatch_wide!(isa, v => vectorized!(mark; v, flags, text, letter));
        self.len - text.width
    }

    fn run(&self, isa: Isa, scan: &mut Scan, out: &mut Vec<Survivor>) -> bool {
        const { assert!(Finder::MAX_DISTANCE < 1 << 12) };
        let flags = self.bytes.get();
        dispatch_wide!(isa, v => match scan.errors {
            ..2 => vectorized!(run::<_, 1>; v, scan, flags, out),
            2..4 => vectorized!(run::<_, 2>; v, scan, flags, out),
            4..8 => vectorized!(run::<_, 3>; v, scan, flags, out),
            8..32 => vectorized!(run::<_, 5>; v, scan, flags, out),
            _ => vectorized!(run::<_, 12>; v, scan, flags, out),
        })
    }
}

/// Sets the flag of each position whose symbol `letter` does not take.
#[inline(always)]
fn mark<V: Simd>(_: V, flags: &mut [u8], text: &Padded, letter: &Letter) {
    let Some((&first, others)) = letter.bytes.split_first() else { return flags.fill(u8::MAX) };
    merge(flags, text.bytes, text.span, first, |_, present| !present);
    for (symbols, byte, is_page) in text.further_tests(others, letter.page) {
        let page_mask = if is_page { u8::MAX } else { 0 };
        merge(flags, symbols, text.span, byte, |old, present| {
            (old & !present) | ((old | !present) & page_mask)
        });
    }
}

#[inline(always)]
fn merge(flags: &mut [u8], text: &[u8], span: usize, byte: u8, merge: impl Fn(u8, u8) -> u8) {
    let (flags, _) = flags.as_chunks_mut::<BLOCK>();
    let parts: [&[[u8; BLOCK]]; PARTS] =
        core::array::from_fn(|part| &text[part * span..].as_chunks().0[..flags.len()]);
    for (index, flags) in flags.iter_mut().enumerate() {
        let mut merged = *flags;
        for (at, flag) in merged.iter_mut().enumerate() {
            let mut present = 0;
            for (part, chunks) in parts.iter().enumerate() {
                present |= u8::from(chunks[index][at] == byte) << part;
            }
            *flag = merge(*flag, present);
        }
        *flags = merged;
    }
}

#[inline(always)]
fn run<V: Simd, const PLANES: usize>(_: V, scan: &mut Scan, flags: &[u8], out: &mut Vec<Survivor>) -> bool {
    let Scan { text: &Padded { span, margin, ahead, .. }, rows, first_row, errors, is_complete, .. } = *scan;
    let fresh = Counters::<PLANES>::new(errors);
    let mut delay = CheckDelay::new(errors);
    'steps: for at in (scan.at..span).step_by(BLOCK) {
        let mut counters = fresh;
        prefetch_ahead(ahead, at);
        for (pair, &[first, second]) in rows.iter().enumerate() {
            let position = at + first_row + 2 * pair;
            let first = window(flags, first + position, BLOCK);
            let second = window(flags, second + position + 1, BLOCK);
            operations::count(2 * PARTS);
            for word in 0..PARTS {
                counters.add(word, bytes::load(&first[8 * word..]), bytes::load(&second[8 * word..]));
            }
            if delay.is_over(pair) && counters.are_dead() {
                delay.learn(pair);
                continue 'steps;
            }
        }
        if counters.are_dead() {
            continue;
        }
        if !scan.may_report(at, counters.alive()) {
            return false;
        }
        counters.survivors(errors, &mut |word, bit, count| {
            let part = bit % 8;
            let offset = at + 8 * word + bit / 8;
            if offset < span {
                let diagonal = (part * span + offset) as isize - margin as isize;
                out.push(Survivor { diagonal, errors: is_complete.then_some(count) });
            }
        });
    }
    true
}
