//! Finds where the lexicographically maximal suffix of one word starts: the paper's WSLM instruction.
//!
//! The answer depends only on how the symbols compare with each other, so the table that `build.rs`
//! generates is indexed by the window's order pattern: each symbol's place among those after it.

use crate::word::bytes::{HIGH, greater_lanes};

/// The symbols in a window.
pub(crate) const WINDOW: usize = 6;

const WINDOW_BITS: u64 = (1 << (8 * WINDOW)) - 1;

/// A symbol has 2k + 1 places among k later ones: equal to one, or beside one.
const PATTERNS: usize = 11 * 9 * 7 * 5 * 3;

/// Two entries to a byte, the even one in the low half.
static TABLE: &[u8; PATTERNS.div_ceil(2)] = include_bytes!(concat!(env!("OUT_DIR"), "/wslm.bin"));

/// The start of the maximal suffix of the low `WINDOW` byte lanes.
///
/// Padding a shorter string with zeros at its end leaves the answer unchanged.
#[inline]
pub(crate) fn maximal_suffix(window: u64) -> usize {
    crate::word::operations::count(1);
    let index = order_pattern(window & WINDOW_BITS);
    usize::from(TABLE[index / 2] >> (4 * (index % 2)) & 0xF)
}

/// Each symbol's place among the later ones, as the digits of a number. The first symbol's is most significant.
#[inline]
fn order_pattern(window: u64) -> usize {
    let mut places = 0;
    for lanes in 1..WINDOW {
        let later = window >> (8 * lanes);
        let compared = HIGH & WINDOW_BITS >> (8 * lanes);
        places += (greater_lanes(window, later) & compared) >> 7;
        places += (!greater_lanes(later, window) & compared) >> 7;
    }
    (0..WINDOW - 1)
        .fold(0, |index, at| index * (2 * (WINDOW - at) - 1) + usize::from((places >> (8 * at)) as u8))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::word::bytes::load_padded;

    fn windows() -> impl Iterator<Item = [usize; WINDOW]> {
        (0..WINDOW.pow(WINDOW as u32))
            .map(|index| core::array::from_fn(|at| index / WINDOW.pow(at as u32) % WINDOW))
    }

    fn brute_force<T: Ord>(window: &[T]) -> usize {
        (0..window.len()).max_by_key(|&start| &window[start..]).unwrap()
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
