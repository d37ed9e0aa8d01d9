//! A few patterns, without folding the text: shuffles on the low halves of bytes, which cases mostly share.
//!
//! An odd form would move the columns, so the text near one is left to folding.

use alloc::vec::Vec;
use core::cmp::Reverse;

use super::spelling::{Outcome, Spelling, even_and_odd};
use crate::dictionary::MatchKind;
use crate::simd::{BLOCK, Engine, Simd, dispatch, vectorized};
use crate::word::low_bits;

pub(super) const MOST_PATTERNS: usize = 16;
const BUCKETS: usize = 8;
const COLUMNS: usize = 5;

/// The columns lie within this many bytes of a match's start.
const OFFSETS: usize = 16;

/// An odd byte may lie two beyond the column that it moves.
const REACH: usize = OFFSETS + 2;

/// Where the filter would pass a greater share of positions, folding is faster.
const MOST_PASSING: f64 = 0.01;

#[derive(Clone)]
pub(super) struct Few {
    engine: Engine,
    whole_words: bool,
    /// In the order of preference, each with its index. Its bucket follows from its place.
    patterns: Vec<(usize, Spelling)>,
    most_debt: usize,
    /// An offset, and the buckets that each low half fits there.
    columns: [(usize, [u8; 16]); COLUMNS],
    /// For each low half, the odd byte that has it, or else a byte that does not.
    odd_bytes: [u8; 16],
}

impl Few {
    /// `None` if the patterns do not suit the filter.
    pub(super) fn new(
        spellings: Vec<Spelling>,
        engine: Engine,
        kind: MatchKind,
        whole_words: bool,
    ) -> Option<Few> {
        let mut patterns: Vec<(usize, Spelling)> = spellings.into_iter().enumerate().collect();
        if kind == MatchKind::LeftmostLongest {
            patterns.sort_by_key(|own| Reverse(own.1.0.len()));
        }
        // Each half starts with a count, since a few patterns say little of the text.
        let (mut tables, mut counts) = ([[0u8; 16]; OFFSETS], [2.0f64; 16]);
        let mut odd_bytes: [u8; 16] = core::array::from_fn(|half| half as u8 ^ 1);
        for (place, (_, spelling)) in patterns.iter().enumerate() {
            let (bucket, mut offset) = (1 << (place % BUCKETS), 0);
            for (even, odd) in spelling.0.iter().take(OFFSETS).map(even_and_odd) {
                for form in &even {
                    for (table, byte) in tables.iter_mut().skip(offset).zip(*form) {
                        table[usize::from(byte % 16)] |= bucket;
                        counts[usize::from(byte % 16)] += 1.0 / even.len() as f64;
                    }
                }
                for byte in odd {
                    let before = core::mem::replace(&mut odd_bytes[usize::from(byte % 16)], byte);
                    (before == byte || before.is_ascii()).then_some(())?;
                }
                offset += even[0].len();
            }
            tables.iter_mut().skip(offset).flatten().for_each(|entry| *entry |= bucket);
        }
        let (mut rates, total) = ([1.0; BUCKETS], counts.iter().sum::<f64>());
        let mut offsets: Vec<usize> = (0..OFFSETS).collect();
        let columns = core::array::from_fn(|_| {
            let with = |offset: usize| -> [f64; BUCKETS] {
                let fitting = |bucket| (0..16).filter(move |&half| tables[offset][half] >> bucket & 1 == 1);
                core::array::from_fn(|own| {
                    rates[own] * fitting(own).map(|half| counts[half]).sum::<f64>() / total
                })
            };
            offsets.sort_by_cached_key(|&offset| Reverse(with(offset).iter().sum::<f64>().abs().to_bits()));
            let best = offsets.pop().unwrap_or(0);
            rates = with(best);
            (best, tables[best])
        });
        let most_debt = patterns.iter().map(|own| 2 * own.1.0.len()).sum::<usize>() + BLOCK;
        let suits = rates.iter().sum::<f64>() < MOST_PASSING && engine.lanes() >= 16;
        suits.then_some(Few { engine, whole_words, patterns, most_debt, columns, odd_bytes })
    }

    /// As [`Single::find`](super::single::Single::find), for searches without overlaps.
    pub(super) fn find(&self, text: &[u8], from: usize, debt: &mut usize) -> Outcome {
        dispatch!(self.engine, v => vectorized!(Few::scan; v, self, text, from, &mut *debt))
    }

    #[cfg_attr(optimised, inline(always))]
    fn scan<V: Simd>(v: V, this: &Few, text: &[u8], from: usize, debt: &mut usize) -> Outcome {
        let (mut base, mut paid_until, mut padded) = (from, from, [0; BLOCK + REACH]);
        while base < text.len() {
            let rest = &text[base..];
            let window = rest.first_chunk().unwrap_or_else(|| {
                padded[..rest.len()].copy_from_slice(rest);
                padded[rest.len()..].fill(0);
                &padded
            });
            if this.has_odd(v, window) || this.has_odd(v, &window[REACH..]) {
                return Outcome::GaveUp(base);
            }
            let mut starts = this.starts(v, window) & low_bits(rest.len());
            while starts != 0 {
                let start = base + starts.trailing_zeros() as usize;
                (*debt, paid_until) = (debt.saturating_sub(2 * (start - paid_until)), start);
                if *debt > this.most_debt {
                    return Outcome::GaveUp(start);
                }
                let fitting = |(offset, table): &(usize, [u8; 16])| {
                    table[usize::from(window[start - base + offset] % 16)]
                };
                let buckets = this.columns.iter().fold(u8::MAX, |buckets, column| buckets & fitting(column));
                for (place, (index, spelling)) in this.patterns.iter().enumerate() {
                    if buckets >> (place % BUCKETS) & 1 == 1
                        && let Some(end) = spelling.verify(text, start, this.whole_words, debt)
                    {
                        return Outcome::Found(*index, start..end);
                    }
                }
                starts &= starts - 1;
            }
            base = vectorized!(Few::skip; v, this, text, base + BLOCK, ());
        }
        Outcome::None
    }

    /// Passes over blocks without candidates or odd bytes. The first `REACH` bytes are known to have none of those.
    #[cfg_attr(optimised, inline(always))]
    fn skip<V: Simd>(v: V, this: &Few, text: &[u8], mut base: usize, (): ()) -> usize {
        let this = Few { patterns: Vec::new(), ..*this };
        while let Some(window) = text.get(base..).and_then(<[u8]>::first_chunk)
            && (this.starts(v, window) == 0) & !this.has_odd(v, &window[REACH..])
        {
            base += BLOCK;
        }
        base
    }

    #[cfg_attr(optimised, inline(always))]
    fn starts<V: Simd>(&self, v: V, window: &[u8; BLOCK + REACH]) -> u64 {
        let mut rejected = [v.splat(0); BLOCK / 8];
        for (vector, rejected) in rejected[..BLOCK / V::LANES].iter_mut().enumerate() {
            let mut buckets = v.splat(u8::MAX);
            for (offset, table) in &self.columns {
                let bytes = v.load(&window[vector * V::LANES + offset % OFFSETS..]);
                buckets = v.and(buckets, v.shuffle(table, v.and(bytes, v.splat(15))));
            }
            *rejected = v.equal(buckets, v.splat(0));
        }
        !v.block_bits(&rejected[..BLOCK / V::LANES])
    }

    /// Whether the first block of `bytes` has an odd byte.
    #[cfg_attr(optimised, inline(always))]
    fn has_odd<V: Simd>(&self, v: V, bytes: &[u8]) -> bool {
        let mut verdicts = [v.splat(0); BLOCK / 8];
        for (vector, verdict) in verdicts[..BLOCK / V::LANES].iter_mut().enumerate() {
            let bytes = v.load(&bytes[vector * V::LANES..]);
            *verdict = v.equal(bytes, v.shuffle(&self.odd_bytes, v.and(bytes, v.splat(15))));
        }
        v.any(&verdicts[..BLOCK / V::LANES])
    }
}
