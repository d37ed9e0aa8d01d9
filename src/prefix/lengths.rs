//! How far a string agrees with each of its own suffixes.

/// Sets `lengths[start]` to the length of the longest prefix that also occurs at `start`, with fewer than
/// two calls of `extends` for each symbol.
///
/// `extends(start, offset)` tells whether an agreement of `offset` symbols at `start` covers one more.
/// It may stand for any equivalence that carries over to substrings.
pub(crate) fn fill_prefix_lengths(lengths: &mut [usize], extends: impl Fn(usize, usize) -> bool) {
    let len = lengths.len();
    let mut furthest = 0..0;
    for start in 1..len {
        let mut length =
            if start < furthest.end { lengths[start - furthest.start].min(furthest.end - start) } else { 0 };
        if start + length >= furthest.end {
            length += (length..len - start).take_while(|&offset| extends(start, offset)).count();
            furthest = start..start + length;
        }
        lengths[start] = length;
    }
    if let Some(whole) = lengths.first_mut() {
        *whole = len;
    }
}
