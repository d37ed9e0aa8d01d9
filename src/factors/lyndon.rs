//! Lyndon factors and the maximal suffix, in linear time and constant space.

use core::cmp::Ordering;
use core::ops::Range;

/// Cuts `text` into Lyndon words, each no greater than the one before (Duval). A Lyndon word is smaller
/// than all its proper suffixes.
///
/// ```
/// assert!(packmatch::factors::lyndon_factors(b"banana").eq([0..1, 1..3, 3..5, 5..6]));
/// ```
pub fn lyndon_factors(text: &[u8]) -> impl Iterator<Item = Range<usize>> + Clone {
    // The text from `start` to `end` repeats a Lyndon word of `period` bytes.
    let mut start = 0;
    let mut end = 0;
    let mut period = 1;
    core::iter::from_fn(move || {
        if start + period > end {
            text.get(start)?;
            end = start + 1;
            period = 1;
            while let Some(order @ (Ordering::Equal | Ordering::Greater)) =
                text.get(end).map(|byte| byte.cmp(&text[end - period]))
            {
                end += 1;
                period = if order.is_gt() { end - start } else { period };
            }
        }
        start += period;
        Some(start - period..start)
    })
}

/// Where the lexicographically greatest suffix starts.
pub fn maximal_suffix(text: &[u8]) -> usize {
    if text.is_empty() { 0 } else { crate::twoway::maximal_suffix_start(text) }
}
