//! Finds a *square*, a string that occurs twice in a row, by Main and Lorentz's divide and conquer.

use core::ops::Range;

use super::Error;
use super::error::zeroed;

/// Some factor of the form `xx`, with `x` not empty, in O(n log n) time.
///
/// # Errors
///
/// If memory cannot be reserved.
pub fn find_square(text: &[u8]) -> Result<Option<Range<usize>>, Error> {
    if text.len() < 2 {
        return Ok(None);
    }
    let len = text.len();
    let middle = text.len() / 2;
    if let Some(square) = find_square(&text[..middle])? {
        return Ok(Some(square));
    }
    if let Some(square) = find_square(&text[middle..])? {
        return Ok(Some(middle + square.start..middle + square.end));
    }
    if let Some(square) = across(len, middle, |at| text[at])? {
        return Ok(Some(square));
    }
    Ok(across(len, len - middle, |at| text[len - 1 - at])?
        .map(|mirrored| len - mirrored.end..len - mirrored.start))
}

/// A square that begins by `middle` and has its centre there or later.
fn across(len: usize, middle: usize, byte: impl Fn(usize) -> u8) -> Result<Option<Range<usize>>, Error> {
    let right = len - middle;
    let forwards = prefix_lengths(right + 1, |at| (at < right).then(|| byte(middle + at)))?;
    // The left part backwards, a separator, and the whole text backwards.
    let backwards = prefix_lengths(middle + 1 + len, |at| {
        (at != middle).then(|| byte(if at < middle { middle - 1 - at } else { len + middle - at }))
    })?;
    Ok((1..=right).find_map(|half| {
        let before = backwards[middle + 1 + right - half].min(half);
        (before + forwards[half] >= half).then(|| middle - before..middle - before + 2 * half)
    }))
}

/// The paper's table PREF: for each later position, how far the string from there equals its start.
fn prefix_lengths(len: usize, symbol: impl Fn(usize) -> Option<u8>) -> Result<alloc::vec::Vec<usize>, Error> {
    let mut lengths = zeroed(len)?;
    crate::prefix::fill_prefix_lengths(&mut lengths, |start, offset| {
        symbol(start + offset) == symbol(offset)
    });
    Ok(lengths)
}
