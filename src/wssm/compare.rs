//! Comparisons written once over [`Lanes`]: bulk comparison, probes, and WSSM as a cascade of probes.

use super::kernel::{Lanes, MAX_GROUP};
use super::mode::Mode;
use super::{BLOCK, BitParallel};
use crate::word::bytes::load_padded;
use crate::word::low_bits;

/// One needle byte in every lane.
#[derive(Clone, Copy)]
pub(crate) struct Probe<V> {
    byte: V,
    /// 0x20 for a letter whose case is ignored. Setting that bit in the text is all the folding it needs.
    case_bit: V,
}

impl<V: Copy> Probe<V> {
    #[inline(always)]
    pub(crate) fn new<W: Lanes<Vector = V>, M: Mode>(w: W, byte: u8) -> Probe<V> {
        let case_bit = if M::FOLD && byte.is_ascii_alphabetic() { 0x20 } else { 0 };
        Probe { byte: w.splat(byte | case_bit), case_bit: w.splat(case_bit) }
    }

    #[inline(always)]
    pub(crate) fn test<W: Lanes<Vector = V>, M: Mode>(self, w: W, text: V) -> V {
        w.equal(if M::FOLD { w.or(text, self.case_bit) } else { text }, self.byte)
    }
}

#[inline(always)]
pub(crate) fn folded<W: Lanes, M: Mode>(w: W, bytes: W::Vector) -> W::Vector {
    if M::FOLD { w.fold(bytes) } else { bytes }
}

/// The vector that holds `text[at..]` as far as it goes, and the lane in which `text[at]` lies.
#[inline(always)]
pub(crate) fn load_near<W: Lanes>(w: W, text: &[u8], at: usize) -> (W::Vector, usize) {
    match text.len().checked_sub(W::LANES) {
        Some(last) => (w.load(&text[at.min(last)..]), at - at.min(last)),
        None => (w.load_padded(text), at),
    }
}

/// Keeps each bit `i` of `live` for which `needle` and `text[at + i..]` agree at all `offsets`.
///
/// The needle must fit into the text at every live position. Unlike the unrolled loops, this works
/// right up to the text's end.
#[inline(always)]
pub(crate) fn sample<W: Lanes, M: Mode>(
    w: W,
    offsets: impl Iterator<Item = usize> + Clone,
    needle: &[u8],
    text: &[u8],
    at: usize,
    live: u64,
) -> u64 {
    let mut passed = 0;
    let mut lane = 0;
    while lane < BLOCK && live >> lane != 0 {
        let mut mask = live >> lane & low_bits(W::LANES);
        for offset in offsets.clone() {
            let (bytes, skip) = load_near(w, text, at + lane + offset);
            mask &= w.bits(Probe::new::<W, M>(w, needle[offset]).test::<W, M>(w, bytes)) >> skip;
        }
        passed |= mask << lane;
        lane += W::LANES;
    }
    passed
}

/// One verdict for each of up to [`MAX_GROUP`] adjacent vectors.
pub(crate) struct Verdicts<W: Lanes> {
    vectors: [W::Vector; MAX_GROUP],
    count: usize,
}

impl<W: Lanes> Verdicts<W> {
    /// Tests `probe` on the first `count` vectors of `text`. `count` should be a constant.
    #[inline(always)]
    pub(crate) fn new<M: Mode>(w: W, probe: Probe<W::Vector>, text: &[u8], count: usize) -> Self {
        let text = &text[..count * W::LANES];
        let mut vectors = [probe.byte; MAX_GROUP];
        for index in 0..count {
            vectors[index] = probe.test::<W, M>(w, w.load(&text[index * W::LANES..]));
        }
        Verdicts { vectors, count }
    }

    /// Keeps the lanes that pass another probe too.
    #[inline(always)]
    pub(crate) fn narrow<M: Mode>(&mut self, w: W, probe: Probe<W::Vector>, text: &[u8]) {
        let other = Self::new::<M>(w, probe, text, self.count);
        for index in 0..self.count {
            self.vectors[index] = w.both(self.vectors[index], other.vectors[index]);
        }
    }

    #[inline(always)]
    pub(crate) fn any(&self, w: W) -> bool {
        w.any(&self.vectors[..self.count])
    }

    #[inline(always)]
    pub(crate) fn first(&self) -> W::Vector {
        self.vectors[0]
    }

    /// The mask of the `block`th 64 lanes.
    #[inline(always)]
    pub(crate) fn block(&self, w: W, block: usize) -> u64 {
        let per_block = BLOCK / W::LANES;
        let mut mask = 0;
        for index in 0..per_block {
            mask |= w.bits(self.vectors[block * per_block + index]) << (index * W::LANES);
        }
        mask
    }
}

/// WSSM by broadcast compares, which stop once no position is left. See `Kernel::starts`.
#[inline(always)]
#[allow(dead_code, reason = "only vector backends call it, and some targets have none")]
pub(crate) fn cascade<W: Lanes, M: Mode>(w: W, pattern: &[u8], text: &[u8], at: usize, live: u64) -> u64 {
    if live & live.wrapping_sub(1) == 0 {
        let occurs = live != 0 && equal::<W, M>(w, pattern, &text[at + live.trailing_zeros() as usize..]);
        return if occurs { live } else { 0 };
    }
    let last = pattern.len() - 1;
    let Some(window) = text.get(at..at + last + BLOCK) else {
        return sample::<W, M>(w, 0..pattern.len(), pattern, text, at, live);
    };
    let probe = Probe::new::<W, M>(w, pattern[last]);
    let mut verdicts = Verdicts::new::<M>(w, probe, &window[last..], BLOCK / W::LANES);
    if last < 4 {
        for offset in [0, last / 2, last.saturating_sub(1)] {
            verdicts.narrow::<M>(w, Probe::new::<W, M>(w, pattern[offset]), &window[offset..]);
        }
        return verdicts.block(w, 0) & live;
    }
    // Four compares at a time, the last four overlapping: a loop over bytes would cost twice as much.
    let mut start = 0;
    loop {
        let (bytes, window) = (&pattern[start..start + 4], &window[start..start + 3 + BLOCK]);
        for offset in 0..4 {
            verdicts.narrow::<M>(w, Probe::new::<W, M>(w, bytes[offset]), &window[offset..]);
        }
        if start + 4 == last || (start == 4 && verdicts.block(w, 0) & live == 0) {
            return verdicts.block(w, 0) & live;
        }
        start = (start + 4).min(last - 4);
    }
}

/// Whether `text`, which is long enough, starts with `pattern`.
#[inline(always)]
pub(crate) fn equal<W: Lanes, M: Mode>(w: W, pattern: &[u8], text: &[u8]) -> bool {
    let text = &text[..pattern.len()];
    if W::MASKED_LOADS && pattern.len() < W::LANES {
        return differing::<W, M>(w, w.load_padded(pattern), w.load_padded(text)) == 0;
    }
    if !W::MASKED_LOADS && W::LANES > BitParallel::LANES {
        const { assert!(W::MASKED_LOADS || W::LANES <= 32) };
        if pattern.len() < W::LANES {
            return equal_by_words::<M>(pattern, text);
        }
        // Two vectors are cheaper than a branch between them.
        if pattern.len() <= 2 * W::LANES {
            return differences::<W, M>(w, pattern, text) == 0;
        }
    }
    agreement::<W, M>(w, pattern, text) == pattern.len()
}

/// [`equal`] for up to 32 bytes, by words that overlap. Only the length is branched on.
#[inline(always)]
fn equal_by_words<M: Mode>(a: &[u8], b: &[u8]) -> bool {
    #[inline(always)]
    fn difference<M: Mode, const N: usize>(a: &[u8], b: &[u8], at: usize) -> u64 {
        M::fold_word(load_padded(&a[at..at + N])) ^ M::fold_word(load_padded(&b[at..at + N]))
    }
    let len = a.len();
    0 == match len {
        0 => 0,
        1 => difference::<M, 1>(a, b, 0),
        2..4 => difference::<M, 2>(a, b, 0) | difference::<M, 2>(a, b, len - 2),
        4..8 => difference::<M, 4>(a, b, 0) | difference::<M, 4>(a, b, len - 4),
        8..=16 => difference::<M, 8>(a, b, 0) | difference::<M, 8>(a, b, len - 8),
        _ => {
            let front = difference::<M, 8>(a, b, 0) | difference::<M, 8>(a, b, 8);
            front | difference::<M, 8>(a, b, len - 16) | difference::<M, 8>(a, b, len - 8)
        }
    }
}

/// A bit for each offset at which `a` and `b` differ. They have one length, of at most 64 and two vectors.
#[inline(always)]
pub(crate) fn differences<W: Lanes, M: Mode>(w: W, a: &[u8], b: &[u8]) -> u64 {
    let b = &b[..a.len()];
    match a.len().checked_sub(W::LANES) {
        None => differing::<W, M>(w, w.load_padded(a), w.load_padded(b)),
        Some(last) => {
            let first = differing::<W, M>(w, w.load(a), w.load(b));
            first | differing::<W, M>(w, w.load(&a[last..]), w.load(&b[last..])) << last
        }
    }
}

/// The number of steps for which `a` and `b`, which is at least as long, agree.
#[inline(always)]
pub(crate) fn agreement<W: Lanes, M: Mode>(w: W, a: &[u8], b: &[u8]) -> usize {
    let b = M::span(b, 0, a.len());
    if !W::MASKED_LOADS && W::LANES > BitParallel::LANES && a.len() < W::LANES {
        // Assembling a partial vector costs more than comparing words.
        return agreement_by::<_, M>(BitParallel, a, b);
    }
    agreement_by::<W, M>(w, a, b)
}

#[inline(always)]
fn agreement_by<W: Lanes, M: Mode>(w: W, a: &[u8], b: &[u8]) -> usize {
    let len = a.len();
    let Some(last) = len.checked_sub(W::LANES) else {
        let differing = differing::<W, M>(w, w.load_padded(a), w.load_padded(b));
        return if differing == 0 { len } else { M::offset(len, M::first_lane(differing), 1) };
    };
    let mut step = 0;
    loop {
        let (a, b) = (M::span(a, step, W::LANES), M::span(b, step, W::LANES));
        let differing = differing::<W, M>(w, w.load(a), w.load(b));
        if differing != 0 {
            return step + M::offset(W::LANES, M::first_lane(differing), 1);
        }
        if step == last {
            return len;
        }
        step = last.min(step + W::LANES);
    }
}

#[inline(always)]
fn differing<W: Lanes, M: Mode>(w: W, a: W::Vector, b: W::Vector) -> u64 {
    w.bits(w.equal(folded::<W, M>(w, a), folded::<W, M>(w, b))) ^ low_bits(W::LANES)
}

/// The lanes that are true in any verdict, for backends whose verdicts are lanes of all ones or all zeros.
#[inline(always)]
#[allow(dead_code, reason = "only vector backends call it, and some targets have none")]
pub(crate) fn merge_masks<W: Lanes>(w: W, verdicts: &[W::Vector]) -> W::Vector {
    let mut merged = verdicts[0];
    for &verdict in &verdicts[1..] {
        merged = w.or(merged, verdict);
    }
    merged
}
