//! The oracle for substring search.

use std::vec::Vec;

/// Every offset at which `needle` occurs.
pub fn starts<T: PartialEq>(haystack: &[T], needle: &[T]) -> Vec<usize> {
    let positions = (haystack.len() + 1).saturating_sub(needle.len());
    (0..positions).filter(|&at| haystack[at..][..needle.len()] == *needle).collect()
}

/// Takes `starts` in the order given, dropping each that overlaps the last one kept.
pub fn apart(starts: impl IntoIterator<Item = usize>, len: usize) -> Vec<usize> {
    let mut kept: Vec<usize> = Vec::new();
    for start in starts {
        if kept.last().is_none_or(|last| last.abs_diff(start) >= len) {
            kept.push(start);
        }
    }
    kept
}

/// [`starts`], ignoring ASCII case if `fold`.
pub fn byte_starts(haystack: &[u8], needle: &[u8], fold: bool) -> Vec<usize> {
    if fold {
        starts(&haystack.to_ascii_lowercase(), &needle.to_ascii_lowercase())
    } else {
        starts(haystack, needle)
    }
}
