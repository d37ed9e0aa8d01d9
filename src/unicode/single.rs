//! One pattern, without folding the text: probes on the bits that its cases share.
//!
//! A few letters have an *odd* form of another length, such as the Kelvin sign for `k`, which would move the
//! probes. The scan watches for one byte of each, and verifies every start near one.

use alloc::vec::Vec;

use memchr::arch::all::packedpair::HeuristicFrequencyRank;

use super::spelling::{Outcome, Spelling, even_and_odd};
use crate::search::ByteClasses;
use crate::simd::{BLOCK, Engine, Simd, dispatch, vectorized};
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

#[derive(Clone)]
pub(super) struct Single {
    engine: Engine,
    whole_words: bool,
    spelling: Spelling,
    /// The first lies furthest on of the first three.
    probes: [Probe; 4],
    odd_bytes: [u8; 3],
    odd_count: usize,
}

impl Single {
    /// `None` if the pattern has too many odd forms.
    pub(super) fn new(spelling: Spelling, engine: Engine, whole_words: bool) -> Option<Single> {
        let (mut probes, mut odd_bytes, mut offset) = (Vec::new(), Vec::new(), 0);
        for forms in &spelling.0 {
            if offset + 4 > REACH {
                break;
            }
            let (folded, (even, odd)) = (forms[0].bytes(), even_and_odd(forms));
            odd_bytes.extend(odd.into_iter().map(|byte| (byte, offset)));
            for (at, &byte) in folded.iter().enumerate() {
                let mask = !even.iter().fold(0, |differing, form| differing | (form[at] ^ byte));
                let commonness = u32::from(ByteClasses.rank(byte)) + 30 * mask.count_zeros();
                probes.push((commonness, Probe { offset: offset + at, mask, value: byte & mask }));
            }
            offset += folded.len();
        }
        probes.sort_by_key(|probe| probe.0);
        let mut probes = [0, 1, 2, 3].map(|at| probes[at % probes.len()].1);
        probes[..3].sort_by_key(|probe| usize::MAX - probe.offset);
        // Only the forms before a probe move it. Those before the first three come first.
        odd_bytes.retain(|odd| probes.iter().any(|probe| odd.1 <= probe.offset));
        odd_bytes.sort_unstable();
        odd_bytes.dedup_by_key(|odd| odd.0);
        odd_bytes.sort_unstable_by_key(|odd| odd.1);
        (odd_bytes.len() <= 3).then(|| Single {
            engine,
            whole_words,
            spelling,
            probes,
            odd_count: odd_bytes.iter().filter(|odd| odd.1 <= probes[0].offset).count(),
            // UTF-8 never has 0xC0.
            odd_bytes: [0, 1, 2].map(|at| odd_bytes.get(at).map_or(0xC0, |odd| odd.0)),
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
                base = match this.odd_count {
                    ..=1 => vectorized!(Single::skip::<V, 1>; v, this, text, base, ()),
                    2 => vectorized!(Single::skip::<V, 2>; v, this, text, base, ()),
                    _ => vectorized!(Single::skip::<V, 3>; v, this, text, base, ()),
                };
            }
            let rest = &text[base..];
            let window = rest.first_chunk().unwrap_or_else(|| {
                padded[..rest.len()].copy_from_slice(rest);
                &padded
            });
            let (mut starts, mut odd, mut odd_ahead) = (0, 0, 0);
            for at in (0..BLOCK).step_by(V::LANES) {
                starts |= v.bits(this.probe(v, &window[at..], 4)) << at;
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
                if *debt > 2 * this.spelling.0.len() + BLOCK {
                    return Outcome::GaveUp(start);
                }
                if let Some(end) = this.spelling.verify(text, start, this.whole_words, debt) {
                    return Outcome::Found(0, start..end);
                }
                starts &= starts - 1;
            }
            (base, may_skip) = (base + BLOCK, odd_ahead == 0);
        }
        Outcome::None
    }

    /// Passes over the positions that fail three probes, while the last probe meets none of `ODD` odd bytes.
    #[cfg_attr(optimised, inline(always))]
    fn skip<V: Simd, const ODD: usize>(v: V, this: &Single, text: &[u8], from: usize, (): ()) -> usize {
        let (mut base, this) = (from, Single { spelling: Spelling::default(), ..*this });
        while let Some(window) = text[base..].first_chunk::<{ BLOCK + WINDOW }>() {
            let mut verdicts = [[v.splat(0); 4]; 2 * BLOCK / 8];
            for (index, own) in verdicts[..2 * BLOCK / V::LANES].iter_mut().enumerate() {
                let (at, passed) = (index * V::LANES, this.probe(v, &window[index * V::LANES..], 3));
                let odd = this.odd(v, &window[at + this.probes[0].offset % REACH..]);
                *own = [passed, odd[0], odd[1 % ODD], odd[2 % ODD]];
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
    fn probe<V: Simd>(&self, v: V, bytes: &[u8], count: usize) -> V::Vector {
        let mut verdicts = [v.splat(0); 4];
        for (verdict, probe) in verdicts[..count].iter_mut().zip(self.probes) {
            let column = v.load(&bytes[probe.offset % REACH..]);
            *verdict = v.equal(v.and(column, v.splat(probe.mask)), v.splat(probe.value));
        }
        v.both(v.both(verdicts[0], verdicts[1]), v.both(verdicts[2], verdicts[count - 1]))
    }

    #[cfg_attr(optimised, inline(always))]
    fn odd<V: Simd>(&self, v: V, bytes: &[u8]) -> [V::Vector; 3] {
        let (bytes, [a, b, c]) = (v.load(bytes), self.odd_bytes);
        [v.equal(bytes, v.splat(a)), v.equal(bytes, v.splat(b)), v.equal(bytes, v.splat(c))]
    }
}
