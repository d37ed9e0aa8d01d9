//! A *probe* compares one needle byte with the haystack at many positions at once.

use super::mode::Mode;
use crate::simd::{BLOCK, Simd, window};

/// One needle byte in every lane.
#[derive(Clone, Copy)]
pub(crate) struct Probe<V: Simd> {
    byte: V::Vector,
    /// 0x20 for a letter whose case is ignored. Setting that bit in the haystack is all the folding it needs.
    case_bit: V::Vector,
}

impl<V: Simd> Probe<V> {
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn new<M: Mode>(v: V, byte: u8) -> Probe<V> {
        let case_bit = if M::FOLD && byte.is_ascii_alphabetic() { 0x20 } else { 0 };
        Probe { byte: v.splat(byte | case_bit), case_bit: v.splat(case_bit) }
    }

    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn test<M: Mode>(self, v: V, bytes: V::Vector) -> V::Vector {
        v.equal(if M::FOLD { v.or(bytes, self.case_bit) } else { bytes }, self.byte)
    }
}

/// A vector of text that may begin before the byte that was asked for.
#[derive(Clone, Copy)]
pub(crate) struct Loaded<V: Simd> {
    pub(crate) vector: V::Vector,
    /// The lane of the byte that was asked for.
    pub(crate) lane: usize,
}

/// The vector that holds `bytes[at..]` as far as it goes.
#[cfg_attr(optimised, inline(always))]
pub(crate) fn load_near<V: Simd>(v: V, bytes: &[u8], at: usize) -> Loaded<V> {
    match bytes.len().checked_sub(V::LANES) {
        Some(last) => {
            Loaded { vector: v.load(window(bytes, at.min(last), V::LANES)), lane: at - at.min(last) }
        }
        None => Loaded { vector: v.load_padded(bytes), lane: at },
    }
}

/// The verdicts on up to eight adjacent vectors. Their `count` should be a constant, so that loops unroll.
pub(crate) struct Verdicts<V: Simd> {
    pub(crate) vectors: [V::Vector; 8],
}

impl<V: Simd> Verdicts<V> {
    /// Tests `probe` on the first `count` vectors of `bytes`.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn new<M: Mode>(v: V, probe: Probe<V>, bytes: &[u8], count: usize) -> Self {
        let bytes = &bytes[..count * V::LANES];
        let mut vectors = [probe.byte; 8];
        for index in 0..count {
            vectors[index] = probe.test::<M>(v, v.load(&bytes[index * V::LANES..]));
        }
        Verdicts { vectors }
    }

    /// Keeps the lanes that pass another probe too.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn narrow<M: Mode>(&mut self, v: V, probe: Probe<V>, bytes: &[u8], count: usize) {
        let bytes = &bytes[..count * V::LANES];
        for index in 0..count {
            let verdict = probe.test::<M>(v, v.load(&bytes[index * V::LANES..]));
            self.vectors[index] = v.both(self.vectors[index], verdict);
        }
    }

    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn any(&self, v: V, count: usize) -> bool {
        v.any(&self.vectors[..count])
    }

    /// The mask of the `block`th 64 lanes.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn block(&self, v: V, block: usize) -> u64 {
        let per_block = BLOCK / V::LANES;
        v.block_bits(&self.vectors[block * per_block..][..per_block])
    }
}
