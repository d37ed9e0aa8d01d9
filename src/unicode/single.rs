//! Finds one pattern without folding the text, by testing a few bytes for the bits that all its cases share.
//!
//! A few letters have an *odd* form of another length, such as the Kelvin sign for `k`, which would move the
//! probes. The scan watches for one byte of each, and verifies every start near one.

use alloc::vec::Vec;
use core::fmt;

use memchr::arch::all::packedpair::HeuristicFrequencyRank;

use super::cases::Cases;
use super::spelling::{FormsByLength, Outcome, Spelling};
use crate::search::ByteClasses;
use crate::simd::{BLOCK, Isa, Simd, dispatch, vectorized};
use crate::text::sort::sort_few_by_key;
use crate::text::words::WordRule;
use crate::word::low_bits;

/// Probes, and the odd forms that could move them, lie within this many bytes of a match's start.
const REACH: usize = 32;
const WINDOW: usize = BLOCK + REACH;

#[derive(Clone, Copy)]
struct Probe {
    offset: usize,
    mask: u8,
    value: u8,
}

/// A byte that gives away an odd form, and the offset of that form's character in the pattern.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct OddByte {
    byte: u8,
    offset: usize,
}

#[derive(Clone)]
pub(crate) struct Single {
    isa: Isa,
    words: Option<WordRule>,
    spelling: Spelling,
    /// Skipping uses the first three probes, of which the first has the greatest offset.
    probes: [Probe; 4],
    odd_bytes: [u8; 3],
    /// How many of `odd_bytes` can move the first three probes.
    odd_count: usize,
}

impl fmt::Debug for Single {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Single").finish_non_exhaustive()
    }
}

impl Single {
    /// `None` if the pattern has too many odd forms.
    pub(super) fn new(spelling: Spelling, isa: Isa, words: Option<WordRule>) -> Option<Single> {
        let mut probes = Vec::new();
        let mut odd_bytes = Vec::new();
        let mut offset = 0;
        for forms in &spelling.chars {
            if offset + 4 > REACH {
                break;
            }
            let folded = forms[0].bytes();
            let forms = FormsByLength::new(forms);
            odd_bytes.extend(forms.odd_bytes.iter().map(|&byte| OddByte { byte, offset }));
            for (at, &byte) in folded.iter().enumerate() {
                let mask = !forms.even.iter().fold(0, |differing, form| differing | (form[at] ^ byte));
                let commonness = u32::from(ByteClasses.rank(byte)) + 30 * mask.count_zeros();
                probes.push((commonness, Probe { offset: offset + at, mask, value: byte & mask }));
            }
            offset += folded.len();
        }
        sort_few_by_key(&mut probes, |&(commonness, _)| commonness);
        let mut probes = [0, 1, 2, 3].map(|at| {
            let (_, probe) = probes[at % probes.len()];
            probe
        });
        sort_few_by_key(&mut probes[..3], |probe| usize::MAX - probe.offset);
        // Only an odd form before a probe moves it. Sorting by offset puts first the bytes that `odd_count` counts.
        odd_bytes.retain(|odd| probes.iter().any(|probe| odd.offset <= probe.offset));
        sort_few_by_key(&mut odd_bytes, |odd| (odd.byte, odd.offset));
        odd_bytes.dedup_by_key(|odd| odd.byte);
        sort_few_by_key(&mut odd_bytes, |odd| odd.offset);
        (odd_bytes.len() <= 3).then(|| Single {
            isa,
            words,
            spelling,
            probes,
            odd_count: odd_bytes.iter().filter(|odd| odd.offset <= probes[0].offset).count(),
            // UTF-8 never has 0xC0.
            odd_bytes: [0, 1, 2].map(|at| odd_bytes.get(at).map_or(0xC0, |odd| odd.byte)),
        })
    }

    /// `None` if the pattern has too many odd forms.
    pub(crate) fn of(pattern: &str, isa: Isa) -> Option<Single> {
        Single::new(Spelling::new(pattern.as_bytes(), &mut Cases::default())?, isa, None)
    }

    /// Where the first match from `from` on starts. It never gives up, so it may compare all of the pattern at each position.
    #[inline]
    pub(crate) fn first_start(&self, text: &[u8], mut from: usize) -> Option<usize> {
        loop {
            match self.find(text, from, &mut 0) {
                Outcome::Found { span, .. } => return Some(span.start),
                Outcome::GaveUp(at) => from = at,
                Outcome::None => return None,
            }
        }
    }

    /// The first match from `from` on. `debt` carries from call to call the characters verified beyond two for
    /// each byte passed.
    pub(super) fn find(&self, text: &[u8], from: usize, debt: &mut usize) -> Outcome {
        dispatch!(self.isa, v => vectorized!(Single::scan; v, self, text, from, &mut *debt))
    }

    #[cfg_attr(optimised, inline(always))]
    fn scan<V: Simd>(v: V, single: &Single, text: &[u8], from: usize, debt: &mut usize) -> Outcome {
        let mut base = from;
        let mut paid_until = from;
        let mut padded = [0; WINDOW];
        // Whether no odd byte lies in the first `REACH` bytes from `base` on, which skipping does not look at.
        let mut may_skip = false;
        while base < text.len() {
            if may_skip {
                base = match single.odd_count {
                    ..=1 => vectorized!(Single::skip::<V, 1>; v, single, text, base),
                    2 => vectorized!(Single::skip::<V, 2>; v, single, text, base),
                    _ => vectorized!(Single::skip::<V, 3>; v, single, text, base),
                };
            }
            let rest = &text[base..];
            let window: &[u8] = match rest.first_chunk::<WINDOW>() {
                Some(window) => window,
                // A vector load would wait for the copy, which takes as long as a short row's search.
                None if V::MASKED_LOADS => rest,
                None => {
                    padded[..rest.len()].copy_from_slice(rest);
                    &padded
                }
            };
            let mut starts = 0;
            let mut odd = 0;
            let mut odd_ahead = 0;
            for at in (0..BLOCK).step_by(V::LANES) {
                starts |= v.bits(single.probe(v, window, at, 4)) << at;
                for (near, far) in
                    single.odd(v, window, at).into_iter().zip(single.odd(v, window, REACH + at))
                {
                    odd |= v.bits(near);
                    odd_ahead |= v.bits(far);
                }
            }
            starts = if odd | odd_ahead != 0 { u64::MAX } else { starts } & low_bits(rest.len().min(BLOCK));
            while starts != 0 {
                let start = base + starts.trailing_zeros() as usize;
                *debt = debt.saturating_sub(2 * (start - paid_until));
                paid_until = start;
                if *debt > 2 * single.spelling.chars.len() + BLOCK {
                    return Outcome::GaveUp(start);
                }
                if let Some(end) = single.spelling.verify(text, start, single.words.as_ref(), debt) {
                    return Outcome::Found { pattern: 0, span: start..end };
                }
                starts &= starts - 1;
            }
            base += BLOCK;
            may_skip = odd_ahead == 0;
        }
        Outcome::None
    }

    /// Passes over the positions that fail three probes, while the furthest probe meets none of `ODD` odd bytes.
    #[cfg_attr(optimised, inline(always))]
    fn skip<V: Simd, const ODD: usize>(v: V, single: &Single, text: &[u8], from: usize) -> usize {
        let mut base = from;
        let single = Single { spelling: Spelling::default(), words: None, ..*single };
        while let Some(window) = text[base..].first_chunk::<{ BLOCK + WINDOW }>() {
            let mut verdicts = [[v.splat(0); 4]; 2 * BLOCK / 8];
            for (index, verdict) in verdicts[..2 * BLOCK / V::LANES].iter_mut().enumerate() {
                let at = index * V::LANES;
                let passed = single.probe(v, window, at, 3);
                let odd = single.odd(v, window, at + single.probes[0].offset % REACH);
                *verdict = [passed, odd[0], odd[1 % ODD], odd[2 % ODD]];
            }
            if v.any(verdicts[..2 * BLOCK / V::LANES].as_flattened()) {
                break;
            }
            base += 2 * BLOCK;
        }
        // An odd byte may lie two beyond the probe that it moves.
        from.max(base.saturating_sub(2))
    }

    /// The verdict of the first `count` probes on a vector of starts.
    #[cfg_attr(optimised, inline(always))]
    fn probe<V: Simd>(&self, v: V, window: &[u8], at: usize, count: usize) -> V::Vector {
        let mut verdicts = [v.splat(0); 4];
        for (verdict, probe) in verdicts[..count].iter_mut().zip(self.probes) {
            let column = load(v, window, at + probe.offset % REACH);
            *verdict = v.equal(v.and(column, v.splat(probe.mask)), v.splat(probe.value));
        }
        v.both(v.both(verdicts[0], verdicts[1]), v.both(verdicts[2], verdicts[count - 1]))
    }

    #[cfg_attr(optimised, inline(always))]
    fn odd<V: Simd>(&self, v: V, window: &[u8], at: usize) -> [V::Vector; 3] {
        let bytes = load(v, window, at);
        let [a, b, c] = self.odd_bytes;
        [v.equal(bytes, v.splat(a)), v.equal(bytes, v.splat(b)), v.equal(bytes, v.splat(c))]
    }
}

/// The vector at `at`. Only with masked loads may `window` be too short for it.
#[cfg_attr(optimised, inline(always))]
fn load<V: Simd>(v: V, window: &[u8], at: usize) -> V::Vector {
    if V::MASKED_LOADS && window.len() < WINDOW {
        return v.load_padded(&window[at.min(window.len())..]);
    }
    v.load(&window[at..])
}
