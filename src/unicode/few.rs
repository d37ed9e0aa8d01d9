//! Finds a few patterns without folding the text, by a Teddy filter on the low nibbles, which cases mostly share.
//!
//! An *odd* form, a case of another length, would move the bytes that are looked up. The text near one is left
//! to folding.

use alloc::vec::Vec;
use core::cmp::Reverse;

use super::spelling::{FormsByLength, Outcome, Spelling};
use crate::dictionary::{Frequencies, MatchKind};
use crate::simd::{BLOCK, Isa, Simd, dispatch, vectorized};
use crate::text::sort::sort_few_by_key;
use crate::text::words::WordRule;
use crate::word::low_bits;

pub(super) const MOST_PATTERNS: usize = 16;
const BUCKETS: usize = 8;
const COLUMNS: usize = 5;

/// The columns lie within this many bytes of a match's start.
const OFFSETS: usize = 16;

/// An odd byte may lie two beyond the column that it moves.
const REACH: usize = OFFSETS + 2;

/// Where the filter would pass a greater share of positions, folding is faster.
const MOST_PASSING: f32 = 0.01;

#[derive(Clone)]
pub(super) struct Few {
    isa: Isa,
    words: Option<WordRule>,
    /// In the order of preference. A pattern's bucket follows from its place here.
    patterns: Vec<Pattern>,
    most_debt: usize,
    columns: [Column; COLUMNS],
    /// For each low nibble, the odd byte that has it, or else a byte that does not.
    odd_bytes: [u8; 16],
}

#[derive(Clone)]
struct Pattern {
    /// The pattern's place among those given.
    index: usize,
    spelling: Spelling,
}

/// The test of the byte at `offset` from a start.
#[derive(Clone, Copy)]
struct Column {
    offset: usize,
    /// For each low nibble, the buckets that it fits.
    table: [u8; 16],
}

/// What the patterns say about the low nibbles of bytes.
struct Nibbles {
    /// For each offset and low nibble, the buckets that fit.
    tables: [[u8; 16]; OFFSETS],
    /// The share of the text that each low nibble is thought to have.
    shares: [f32; 16],
    /// As in [`Few`].
    odd_bytes: [u8; 16],
}

impl Nibbles {
    /// `None` if two odd bytes have the same low nibble.
    fn new(patterns: &[Pattern]) -> Option<Nibbles> {
        let mut tables = [[0u8; 16]; OFFSETS];
        let mut counts = [0; 256];
        let mut odd_bytes: [u8; 16] = core::array::from_fn(|nibble| nibble as u8 ^ 1);
        for (place, pattern) in patterns.iter().enumerate() {
            let bucket = 1 << (place % BUCKETS);
            let mut offset = 0;
            for forms in pattern.spelling.chars.iter().take(OFFSETS).map(FormsByLength::new) {
                for form in &forms.even {
                    for (table, byte) in tables.iter_mut().skip(offset).zip(*form) {
                        table[usize::from(byte % 16)] |= bucket;
                    }
                }
                for byte in forms.odd_bytes {
                    let before = core::mem::replace(&mut odd_bytes[usize::from(byte % 16)], byte);
                    if before != byte && !before.is_ascii() {
                        return None;
                    }
                }
                forms.even[0].iter().for_each(|&byte| counts[usize::from(byte)] += 1);
                offset += forms.even[0].len();
            }
            tables.iter_mut().skip(offset).flatten().for_each(|entry| *entry |= bucket);
        }
        let frequencies = Frequencies::general(&counts).with_sample(&counts);
        let shares = core::array::from_fn(|nibble| frequencies.of_nibbles(1 << nibble, u16::MAX));
        Some(Nibbles { tables, shares, odd_bytes })
    }

    /// Chooses, one at a time, the columns that pass the fewest positions. `None` if they pass too many.
    fn choose_columns(&self) -> Option<[Column; COLUMNS]> {
        let Nibbles { tables, shares, .. } = self;
        // For each bucket, the share of positions that pass the columns so far.
        let mut rates = [1.0; BUCKETS];
        let mut offsets: Vec<usize> = (0..OFFSETS).collect();
        let columns = core::array::from_fn(|_| {
            let rates_with = |offset: usize| -> [f32; BUCKETS] {
                let fitting =
                    |bucket| (0..16).filter(move |&nibble| tables[offset][nibble] >> bucket & 1 == 1);
                core::array::from_fn(|bucket| {
                    rates[bucket] * fitting(bucket).map(|nibble| shares[nibble]).sum::<f32>()
                })
            };
            let passing =
                offsets.iter().rev().map(|&offset| (offset, rates_with(offset).iter().sum::<f32>()));
            let best = passing.min_by(|(_, a), (_, b)| a.total_cmp(b)).map_or(0, |(offset, _)| offset);
            offsets.retain(|&offset| offset != best);
            rates = rates_with(best);
            Column { offset: best, table: tables[best] }
        });
        (rates.iter().sum::<f32>() < MOST_PASSING).then_some(columns)
    }
}

impl Few {
    /// `None` if the patterns do not suit the filter.
    pub(super) fn new(
        spellings: Vec<Spelling>,
        isa: Isa,
        kind: MatchKind,
        words: Option<WordRule>,
    ) -> Option<Few> {
        let mut patterns: Vec<Pattern> =
            spellings.into_iter().enumerate().map(|(index, spelling)| Pattern { index, spelling }).collect();
        if kind == MatchKind::LeftmostLongest {
            sort_few_by_key(&mut patterns, |pattern| Reverse(pattern.spelling.chars.len()));
        }
        let nibbles = Nibbles::new(&patterns)?;
        let columns = nibbles.choose_columns()?;
        let most_debt =
            patterns.iter().map(|pattern| 2 * pattern.spelling.chars.len()).sum::<usize>() + BLOCK;
        let few = Few { isa, words, patterns, most_debt, columns, odd_bytes: nibbles.odd_bytes };
        (isa.lanes() >= 16).then_some(few)
    }

    /// As [`Single::find`](super::single::Single::find), for searches without overlaps.
    pub(super) fn find(&self, text: &[u8], from: usize, debt: &mut usize) -> Outcome {
        dispatch!(self.isa, v => vectorized!(Few::scan; v, self, text, from, &mut *debt))
    }

    #[cfg_attr(optimised, inline(always))]
    fn scan<V: Simd>(v: V, few: &Few, text: &[u8], from: usize, debt: &mut usize) -> Outcome {
        let mut base = from;
        let mut paid_until = from;
        let mut padded = [0; BLOCK + REACH];
        while base < text.len() {
            let rest = &text[base..];
            let window = rest.first_chunk().unwrap_or_else(|| {
                padded[..rest.len()].copy_from_slice(rest);
                padded[rest.len()..].fill(0);
                &padded
            });
            if few.has_odd(v, window) || few.has_odd(v, &window[REACH..]) {
                return Outcome::GaveUp(base);
            }
            let mut starts = few.starts(v, window) & low_bits(rest.len());
            while starts != 0 {
                let start = base + starts.trailing_zeros() as usize;
                *debt = debt.saturating_sub(2 * (start - paid_until));
                paid_until = start;
                if *debt > few.most_debt {
                    return Outcome::GaveUp(start);
                }
                let fitting =
                    |column: &Column| column.table[usize::from(window[start - base + column.offset] % 16)];
                let buckets = few.columns.iter().fold(u8::MAX, |buckets, column| buckets & fitting(column));
                for (place, Pattern { index, spelling }) in few.patterns.iter().enumerate() {
                    if buckets >> (place % BUCKETS) & 1 == 1
                        && let Some(end) = spelling.verify(text, start, few.words.as_ref(), debt)
                    {
                        return Outcome::Found { pattern: *index, span: start..end };
                    }
                }
                starts &= starts - 1;
            }
            base = vectorized!(Few::skip; v, few, text, base + BLOCK);
        }
        Outcome::None
    }

    /// Passes over blocks without candidates or odd bytes. The first `REACH` bytes must have no odd byte.
    #[cfg_attr(optimised, inline(always))]
    fn skip<V: Simd>(v: V, few: &Few, text: &[u8], mut base: usize) -> usize {
        let few = Few { patterns: Vec::new(), words: None, ..*few };
        while let Some(window) = text.get(base..).and_then(<[u8]>::first_chunk)
            && (few.starts(v, window) == 0) & !few.has_odd(v, &window[REACH..])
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
            for Column { offset, table } in &self.columns {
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
