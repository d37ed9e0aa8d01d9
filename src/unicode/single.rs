//! One pattern, without folding the text: probes on the bits that its cases share.
//!
//! A few letters have an *odd* form of another length, such as the Kelvin sign for `k`, which would move the
//! probes. The scan watches for one byte of each, and verifies every start near one.

use alloc::vec::Vec;
use core::ops::Range;

use memchr::arch::all::packedpair::HeuristicFrequencyRank;

use super::cases::Form;
use crate::dictionary::boundary;
use crate::search::ByteClasses;
use crate::simd::{BLOCK, Engine, Simd, dispatch, vectorized};
use crate::word::{low_bits, operations};

/// Probes, and the odd forms that could move them, lie within this many bytes of a match's start.
const REACH: usize = 32;
const WINDOW: usize = BLOCK + REACH;

#[derive(Clone, Copy)]
struct Probe {
    offset: usize,
    mask: u8,
    value: u8,
}

#[derive(Clone)]
pub(super) struct Single {
    engine: Engine,
    whole_words: bool,
    /// The forms of each character. No character has more than four, and fewer are repeated.
    chars: Vec<[Form; 4]>,
    probes: [Probe; 4],
    odd_bytes: [u8; 3],
}

pub(super) enum Outcome {
    Found(Range<usize>),
    /// Verifying has cost too much. No match starts before this position.
    GaveUp(usize),
    None,
}

impl Single {
    /// `None` if the pattern has too many odd forms.
    pub(super) fn new(chars: &[Vec<Form>], engine: Engine, whole_words: bool) -> Option<Single> {
        let (mut probes, mut odd_bytes, mut offset) = (Vec::new(), Vec::new(), 0);
        for forms in chars {
            if offset + 4 > REACH {
                break;
            }
            let folded = forms[0].bytes();
            let (even, odd): (Vec<&[u8]>, Vec<&[u8]>) =
                forms.iter().map(Form::bytes).partition(|form| form.len() == folded.len());
            // Dashes and quotation marks start with 0xE2 too.
            odd_bytes.extend(odd.iter().map(|form| if form[0] == 0xE2 { form[2] } else { form[0] }));
            for (at, &byte) in folded.iter().enumerate() {
                let mask = !even.iter().fold(0, |differing, form| differing | (form[at] ^ byte));
                let commonness = u32::from(ByteClasses.rank(byte)) + 30 * mask.count_zeros();
                probes.push((commonness, Probe { offset: offset + at, mask, value: byte & mask }));
            }
            offset += folded.len();
        }
        odd_bytes.sort_unstable();
        odd_bytes.dedup();
        probes.sort_by_key(|probe| probe.0);
        let four =
            |forms: &Vec<Form>| (forms.len() <= 4).then(|| [0, 1, 2, 3].map(|at| forms[at % forms.len()]));
        Some(Single {
            engine,
            whole_words,
            chars: chars.iter().map(four).collect::<Option<_>>().filter(|_| odd_bytes.len() <= 3)?,
            probes: [0, 1, 2, 3].map(|at| probes[at % probes.len()].1),
            // UTF-8 never has 0xC0.
            odd_bytes: [0, 1, 2].map(|at| odd_bytes.get(at).copied().unwrap_or(0xC0)),
        })
    }

    /// The first match from `from` on. `debt` carries from call to call the characters verified beyond two for
    /// each byte passed.
    pub(super) fn find(&self, text: &[u8], from: usize, debt: &mut usize) -> Outcome {
        dispatch!(self.engine, v => vectorized!(Single::scan; v, self, text, from, &mut *debt))
    }

    #[cfg_attr(optimised, inline(always))]
    fn scan<V: Simd>(v: V, this: &Single, text: &[u8], from: usize, debt: &mut usize) -> Outcome {
        let (mut base, mut paid_until, mut padded) = (from, from, [0; WINDOW]);
        // Whether no odd byte lies in the first `REACH` bytes from `base` on, which skipping does not look at.
        let mut may_skip = false;
        while base < text.len() {
            if may_skip {
                while let Some(window) = text[base..].first_chunk()
                    && !this.is_suspect(v, window)
                {
                    base += BLOCK;
                }
            }
            let rest = &text[base..];
            let window = rest.first_chunk().unwrap_or_else(|| {
                padded[..rest.len()].copy_from_slice(rest);
                &padded
            });
            let (mut starts, mut odd, mut odd_ahead) = (0, 0, 0);
            for at in (0..BLOCK).step_by(V::LANES) {
                starts |= v.bits(this.probe(v, window, at)) << at;
                for (near, far) in
                    this.odd(v, &window[at..]).into_iter().zip(this.odd(v, &window[REACH + at..]))
                {
                    (odd, odd_ahead) = (odd | v.bits(near), odd_ahead | v.bits(far));
                }
            }
            starts = if odd | odd_ahead != 0 { u64::MAX } else { starts } & low_bits(rest.len().min(BLOCK));
            while starts != 0 {
                let start = base + starts.trailing_zeros() as usize;
                (*debt, paid_until) = (debt.saturating_sub(2 * (start - paid_until)), start);
                if *debt > 2 * this.chars.len() + BLOCK {
                    return Outcome::GaveUp(start);
                }
                if let Some(end) = this.verify(text, start, debt) {
                    return Outcome::Found(start..end);
                }
                starts &= starts - 1;
            }
            (base, may_skip) = (base + BLOCK, odd_ahead == 0);
        }
        Outcome::None
    }

    #[cfg_attr(optimised, inline(always))]
    fn is_suspect<V: Simd>(&self, v: V, window: &[u8; WINDOW]) -> bool {
        let mut suspect = false;
        for at in (0..BLOCK).step_by(V::LANES) {
            let [a, b, c] = self.odd(v, &window[REACH + at..]);
            suspect |= v.any(&[self.probe(v, window, at), a, b, c]);
        }
        suspect
    }

    #[cfg_attr(optimised, inline(always))]
    fn probe<V: Simd>(&self, v: V, window: &[u8; WINDOW], at: usize) -> V::Vector {
        let mut verdicts = [v.splat(0); 4];
        for (verdict, probe) in verdicts.iter_mut().zip(self.probes) {
            let bytes = v.load(&window[at + probe.offset % REACH..]);
            *verdict = v.equal(v.and(bytes, v.splat(probe.mask)), v.splat(probe.value));
        }
        v.both(v.both(verdicts[0], verdicts[1]), v.both(verdicts[2], verdicts[3]))
    }

    #[cfg_attr(optimised, inline(always))]
    fn odd<V: Simd>(&self, v: V, bytes: &[u8]) -> [V::Vector; 3] {
        let (bytes, [a, b, c]) = (v.load(bytes), self.odd_bytes);
        [v.equal(bytes, v.splat(a)), v.equal(bytes, v.splat(b)), v.equal(bytes, v.splat(c))]
    }

    /// The end of the match at `start`, if there is one.
    #[inline]
    fn verify(&self, text: &[u8], start: usize, debt: &mut usize) -> Option<usize> {
        let end = self.chars.iter().try_fold(start, |at, forms| {
            operations::count(1);
            *debt += 1;
            forms.iter().find(|form| form.starts(&text[at..])).map(|form| at + form.bytes().len())
        })?;
        let touched =
            || boundary::ends_with_word_char(&text[..start]) || boundary::starts_with_word_char(&text[end..]);
        (!self.whole_words || !touched()).then_some(end)
    }
}
