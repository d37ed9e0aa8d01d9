//! WSLM: where the lexicographically maximal suffix of one word starts.
//!
//! The answer depends only on how the symbols compare with each other, so the table that `build.rs`
//! generates is indexed by the window's order pattern: for each symbol, how many are smaller.

use crate::word::bytes::greater_lanes;

/// The symbols in a window.
pub(crate) const WINDOW: usize = 6;

const WINDOW_BITS: u64 = (1 << (8 * WINDOW)) - 1;

/// Two entries to a byte, the even one in the low half.
static TABLE: &[u8; WINDOW.pow(WINDOW as u32) / 2] = include_bytes!(concat!(env!("OUT_DIR"), "/wslm.bin"));

/// The start of the maximal suffix of the low `WINDOW` byte lanes.
///
/// Padding a shorter string with zeros at its end leaves the answer unchanged.
#[inline]
pub(crate) fn maximal_suffix(window: u64) -> usize {
    crate::word::operations::count(1);
    let index = order_pattern(window & WINDOW_BITS);
    usize::from(TABLE[index / 2] >> (4 * (index % 2)) & 0xF)
}

/// The symbols' ranks as the digits of a base-6 number, the first symbol least significant.
#[inline]
fn order_pattern(window: u64) -> usize {
    let mut ranks = 0;
    for lanes in 1..WINDOW {
        let rotated = window >> (8 * lanes) | window << (8 * (WINDOW - lanes));
        ranks += (greater_lanes(window, rotated) & WINDOW_BITS) >> 7;
    }
    // Neighbouring digits merge into base 36, and one product sums the three pairs in its third field.
    let pairs = (ranks + 6 * (ranks >> 8)) & 0x00FF_00FF_00FF;
    usize::from((pairs.wrapping_mul(1 << 32 | 36 << 16 | 1296) >> 32) as u16)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::word::bytes::load_padded;

    fn windows() -> impl Iterator<Item = [usize; WINDOW]> {
        (0..2 * TABLE.len()).map(|index| core::array::from_fn(|at| index / WINDOW.pow(at as u32) % WINDOW))
    }

    fn brute_force<T: Ord>(window: &[T]) -> usize {
        (0..window.len()).max_by_key(|&start| &window[start..]).unwrap()
    }

    #[test]
    fn every_entry_is_the_maximal_suffix() {
        for (index, window) in windows().enumerate() {
            assert_eq!(usize::from(TABLE[index / 2] >> (4 * (index % 2)) & 0xF), brute_force(&window));
        }
    }

    #[test]
    fn every_order_pattern_of_every_length_is_looked_up_rightly() {
        for letters in [[0, 1, 0x7F, 0x80, 0x81, 0xFF], *b"abcdef"] {
            for window in windows().map(|ranks| ranks.map(|rank| letters[rank])) {
                for prefix in (1..=WINDOW).map(|len| &window[..len]) {
                    assert_eq!(maximal_suffix(load_padded(prefix)), brute_force(prefix), "{prefix:?}");
                }
            }
        }
    }
}
