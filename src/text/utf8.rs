//! Reads characters from bytes that may not be valid UTF-8.

use core::ops::Range;

/// The most bytes that a character has.
pub const CHAR_LEN: usize = 4;

/// A malformed byte gets its value plus this as its code, which lies beyond Unicode's.
const FIRST_MALFORMED_CODE: u32 = 0x11_0000;

/// A character, a lone surrogate (which Python's strings can hold), or one malformed byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Decoded {
    /// The code point.
    pub code: u32,
    /// The number of bytes.
    pub len: usize,
}

impl Decoded {
    /// Whether it is a byte that begins no character.
    pub fn is_malformed(self) -> bool {
        self.code >= FIRST_MALFORMED_CODE
    }
}

/// What `text`, which is not empty, starts with.
#[inline]
pub fn decode(text: &[u8]) -> Decoded {
    match *text {
        [lead @ 0..0x80, ..] => join(lead, &[]),
        [lead @ 0xC2..0xE0, second @ 0x80..0xC0, ..] => join(lead & 31, &[second]),
        _ => decode_long(text),
    }
}

#[inline(always)]
fn join(lead_bits: u8, rest: &[u8]) -> Decoded {
    let code = rest.iter().fold(u32::from(lead_bits), |code, &byte| code << 6 | u32::from(byte & 63));
    Decoded { code, len: 1 + rest.len() }
}

/// [`decode`] for three or four bytes, or a malformed one. Without these cases, that is small enough to be inlined.
#[inline(never)]
fn decode_long(text: &[u8]) -> Decoded {
    match *text {
        // The guards refuse overlong forms, and codes beyond Unicode's last.
        [lead @ 0xE0..0xF0, second @ 0x80..0xC0, third @ 0x80..0xC0, ..]
            if (lead, second) >= (0xE0, 0xA0) =>
        {
            join(lead & 15, &[second, third])
        }
        [lead, second @ 0x80..0xC0, third @ 0x80..0xC0, fourth @ 0x80..0xC0, ..]
            if ((0xF0, 0x90)..(0xF4, 0x90)).contains(&(lead, second)) =>
        {
            join(lead & 7, &[second, third, fourth])
        }
        _ => Decoded { code: FIRST_MALFORMED_CODE + u32::from(text[0]), len: 1 },
    }
}

/// The character that `text` starts with, if it starts with a valid one.
pub fn first_char(text: &[u8]) -> Option<char> {
    if text.is_empty() { None } else { char::from_u32(decode(text).code) }
}

/// The character that `text` ends with, if it ends with a valid one.
pub fn last_char(text: &[u8]) -> Option<char> {
    if text.is_empty() { None } else { char::from_u32(decode_last(text).code) }
}

/// Whether `at` lies within a valid character.
pub fn splits_char(text: &[u8], at: usize) -> bool {
    (1..CHAR_LEN.min(at + 1))
        .any(|back| first_char(&text[at - back..]).is_some_and(|char| char.len_utf8() > back))
}

/// Whether `byte` is a second, third or fourth one of a character.
#[inline]
pub fn continues_char(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}

/// What `text`, which is not empty, ends with.
#[inline]
pub fn decode_last(text: &[u8]) -> Decoded {
    let last = text.len() - 1;
    let starts = text.len().saturating_sub(CHAR_LEN)..text.len();
    let start = starts.rev().find(|&at| !continues_char(text[at])).unwrap_or(last);
    let decoded = decode(&text[start..]);
    if start + decoded.len == text.len() { decoded } else { decode(&text[last..]) }
}

/// The character or lone surrogate that `at` lies within, or the empty range there if it lies between two.
#[inline]
pub fn char_around(text: &[u8], at: usize) -> Range<usize> {
    if !text.get(at).copied().is_some_and(continues_char) {
        return at..at;
    }
    let starts = at.saturating_sub(CHAR_LEN - 1)..at;
    starts.map(|start| start..start + decode(&text[start..]).len).find(|char| char.end > at).unwrap_or(at..at)
}

/// Grows a span to hold the characters that it cuts.
#[inline]
pub fn whole_chars(text: &[u8], span: Range<usize>) -> Range<usize> {
    char_around(text, span.start).start..char_around(text, span.end).end
}

/// The length of `text` without a last character that more bytes could still complete.
#[inline]
pub fn complete_len(text: &[u8]) -> usize {
    let last_bytes = text.len().saturating_sub(CHAR_LEN - 1)..text.len();
    let is_cut = |&lead: &usize| {
        (0xC2..0xF5).contains(&text[lead]) && lead + text[lead].leading_ones() as usize > text.len()
    };
    last_bytes.rev().find(|&at| !continues_char(text[at])).filter(is_cut).unwrap_or(text.len())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::texts::all_strings_up_to;

    #[test]
    fn characters_are_those_of_the_standard_library() {
        let edges =
            [0, 0x7F, 0x80, 0x8F, 0x90, 0x9F, 0xA0, 0xBF, 0xC1, 0xC2, 0xDF, 0xE0, 0xED, 0xF0, 0xF4, 0xF5];
        for text in all_strings_up_to(&edges, 4) {
            let first = text.utf8_chunks().next().and_then(|chunk| chunk.valid().chars().next());
            let last_chunk = text.utf8_chunks().last().filter(|chunk| chunk.invalid().is_empty());
            assert_eq!(first_char(&text), first, "{text:x?}");
            assert_eq!(
                last_char(&text),
                last_chunk.and_then(|chunk| chunk.valid().chars().last()),
                "{text:x?}"
            );
            if let Some(char) = last_char(&text) {
                assert_eq!(decode_last(&text), Decoded { code: char.into(), len: char.len_utf8() });
                let start = text.len() - char.len_utf8();
                for at in start + 1..text.len() {
                    assert_eq!(char_around(&text, at), start..text.len());
                    assert_eq!(complete_len(&text[..at]), start);
                }
                assert_eq!(complete_len(&text), text.len());
            } else if let Some(&last) = text.last().filter(|_| !text.contains(&0xED)) {
                assert_eq!(decode_last(&text), decode(&[last]), "{text:x?}");
            }
        }
        assert_eq!(decode(b"\xED\xA0\x80"), Decoded { code: 0xD800, len: 3 });
    }
}
