//! A `u64` as eight byte lanes. Lane 0 is the least significant and the first in memory, on every target.

/// The lowest bit of each lane.
pub(crate) const LOW: u64 = 0x0101_0101_0101_0101;
/// The highest bit of each lane.
pub(crate) const HIGH: u64 = 0x8080_8080_8080_8080;

#[cfg_attr(optimised, inline(always))]
pub(crate) fn splat(byte: u8) -> u64 {
    u64::from(byte) * LOW
}

/// The first `N` bytes, which must exist.
#[cfg_attr(optimised, inline(always))]
pub(crate) fn array<const N: usize>(bytes: &[u8]) -> [u8; N] {
    *bytes.first_chunk().expect("loads stay inside the slice")
}

/// The first eight bytes, which must exist.
#[cfg_attr(optimised, inline(always))]
pub(crate) fn load(bytes: &[u8]) -> u64 {
    u64::from_le_bytes(array(bytes))
}

/// Up to eight bytes, padded with zeros.
#[cfg_attr(optimised, inline(always))]
pub(crate) fn load_padded(bytes: &[u8]) -> u64 {
    let len = bytes.len();
    if len >= 8 {
        load(bytes)
    } else if len >= 4 {
        let (low, high) = (u32::from_le_bytes(array(bytes)), u32::from_le_bytes(array(&bytes[len - 4..])));
        u64::from(low) | u64::from(high) << (8 * (len - 4))
    } else if len > 0 {
        let middle = len / 2;
        let last = len - 1;
        u64::from(bytes[0]) | u64::from(bytes[middle]) << (8 * middle) | u64::from(bytes[last]) << (8 * last)
    } else {
        0
    }
}

/// Up to sixteen bytes, padded with zeros.
#[cfg(any(x86_vectors, neon_vectors, wasm_vectors, test))]
#[cfg_attr(optimised, inline(always))]
pub(crate) fn load_padded_pair(bytes: &[u8]) -> u128 {
    let len = bytes.len().min(16);
    if len > 8 {
        u128::from(load(bytes)) | u128::from(load(&bytes[len - 8..]) >> (8 * (16 - len))) << 64
    } else {
        load_padded(bytes).into()
    }
}

/// The high bit of each lane that is zero.
#[cfg_attr(optimised, inline(always))]
pub(crate) fn zero_lanes(word: u64) -> u64 {
    !(((word & !HIGH) + !HIGH) | word) & HIGH
}

/// The high bit of each lane in which `a` is greater than `b`, unsigned.
#[cfg_attr(optimised, inline(always))]
pub(crate) fn greater_lanes(a: u64, b: u64) -> u64 {
    let low_seven_not_greater = (b | HIGH) - (a & !HIGH);
    ((a & !b) | (!(a ^ b) & !low_seven_not_greater)) & HIGH
}

/// Turns A–Z into a–z.
#[cfg_attr(optimised, inline(always))]
pub(crate) fn fold(word: u64) -> u64 {
    let low_seven = word & !HIGH;
    let upper = (low_seven + splat(0x80 - b'A')) & !(low_seven + splat(0x7F - b'Z')) & !word & HIGH;
    word | upper >> 2
}

/// Packs the lanes' high bits, the only ones that may be set, into eight adjacent bits.
#[cfg_attr(optimised, inline(always))]
pub(crate) fn gather(flags: u64) -> u64 {
    (flags >> 7).wrapping_mul(0x0102_0408_1020_4080) >> 56
}
