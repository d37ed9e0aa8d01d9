//! Palindromes and their compositions, in linear time.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::Error;
use super::error::{gather, zeroed};

/// The length of the longest palindrome around each of the `2n + 1` centres (Manacher).
///
/// The factor `start..end` has the centre `start + end`: even centres lie between bytes, and odd ones on
/// them. A palindrome's radius is half its length, rounded down.
///
/// # Errors
///
/// If memory cannot be reserved.
pub fn palindrome_lengths(text: &[u8]) -> Result<Vec<usize>, Error> {
    let mut lengths = zeroed::<usize>(2 * text.len() + 1)?;
    let mut widest = 0;
    let mut reach = 0;
    for centre in 0..lengths.len() {
        let mut len =
            if centre < reach { lengths[2 * widest - centre].min(reach - centre) } else { centre % 2 };
        while len < centre && text.get((centre + len) / 2) == Some(&text[(centre - len) / 2 - 1]) {
            len += 2;
        }
        lengths[centre] = len;
        if centre + len > reach {
            widest = centre;
            reach = centre + len;
        }
    }
    Ok(lengths)
}

/// The first of the longest palindromes. It is empty only if the text is.
///
/// # Errors
///
/// If memory cannot be reserved.
pub fn longest_palindrome(text: &[u8]) -> Result<Range<usize>, Error> {
    let (centre, len) = palindrome_lengths(text)?
        .into_iter()
        .enumerate()
        .rev()
        .max_by_key(|&(_, len)| len)
        .unwrap_or_default();
    Ok((centre - len) / 2..(centre + len) / 2)
}

/// Whether the text is a sequence of palindromes of even length. The empty text is.
///
/// # Errors
///
/// If memory cannot be reserved.
pub fn is_even_palstar(text: &[u8]) -> Result<bool, Error> {
    let lengths = palindrome_lengths(text)?;
    let mut start = 0;
    // Taking the shortest palindrome each time never spoils the rest (Knuth, Morris and Pratt).
    while let Some(end) = (start + 2..=text.len()).step_by(2).find(|end| lengths[start + end] >= end - start)
    {
        start = end;
    }
    Ok(start == text.len())
}

/// Cuts the text into exactly `count` palindromes, none of them empty, if that can be done.
///
/// # Errors
///
/// If `count` is not 1, 2, 3 or 4, or memory cannot be reserved.
///
/// ```
/// let parts = packmatch::factors::split_into_palindromes(b"noonabba", 2)?;
/// assert_eq!(parts, Some(vec![0..4, 4..8]));
/// # Ok::<(), packmatch::factors::Error>(())
/// ```
pub fn split_into_palindromes(text: &[u8], count: usize) -> Result<Option<Vec<Range<usize>>>, Error> {
    if !(1..=4).contains(&count) {
        return Err(Error::PalindromeCount);
    }
    let len = text.len();
    let lengths = palindrome_lengths(text)?;
    let is_palindrome = |start: usize, end: usize| start < end && lengths[start + end] >= end - start;
    let prefix_cuts = cuts_in_two(len, is_palindrome)?;
    let suffix_cuts =
        cuts_in_two(if count == 4 { len } else { 0 }, |start, end| is_palindrome(len - end, len - start))?;
    let mut prefixes = prefix_cuts.iter().copied().enumerate().filter(|&(_, cut)| cut > 0);
    let bounds = match count {
        1 => is_palindrome(0, len).then(|| vec![0, len]),
        2 => (prefix_cuts[len] > 0).then(|| vec![0, prefix_cuts[len], len]),
        3 => prefixes.find(|&(end, _)| is_palindrome(end, len)).map(|(end, cut)| vec![0, cut, end, len]),
        _ => prefixes
            .find(|&(end, _)| suffix_cuts[len - end] > 0)
            .map(|(end, cut)| vec![0, cut, end, len - suffix_cuts[len - end], len]),
    };
    Ok(bounds.map(|bounds| bounds.windows(2).map(|pair| pair[0]..pair[1]).collect()))
}

/// For each length, a place that cuts that prefix into two palindromes, or 0.
///
/// If a prefix has such a cut, the longest palindrome at one of its ends gives one (Galil and Seiferas).
fn cuts_in_two(len: usize, is_palindrome: impl Fn(usize, usize) -> bool) -> Result<Vec<usize>, Error> {
    let mut longest_prefix = 0;
    let mut centre = 0;
    let cut = |end: usize| {
        // The centre of the longest palindrome that ends here never moves back.
        centre = centre.max(end);
        while centre < 2 * end && !is_palindrome(centre - end, end) {
            centre += 1;
        }
        let cut = [longest_prefix, centre - end]
            .into_iter()
            .find(|&cut| is_palindrome(0, cut) && is_palindrome(cut, end));
        longest_prefix = if is_palindrome(0, end) { end } else { longest_prefix };
        cut.unwrap_or(0)
    };
    gather(len + 1, (0..=len).map(cut))
}
