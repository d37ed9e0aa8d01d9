//! The edges of words and of lines.

use packmatch::{memchr, memrchr};

/// The most bytes in a character, and so around a match that bear on `-w`.
pub const CHAR_LEN: usize = 4;

fn is_word_char(char: char) -> bool {
    char.is_alphanumeric() || char == '_'
}

/// Only a copy is decoded, since mapped bytes can change.
fn with_copy(bytes: &[u8], test: impl Fn(&[u8]) -> bool) -> bool {
    let mut copy = [0; CHAR_LEN];
    copy.iter_mut().zip(bytes).for_each(|(own, byte)| *own = *byte);
    test(&copy[..bytes.len().min(CHAR_LEN)])
}

pub fn word_ends_at(text: &[u8], at: usize) -> bool {
    with_copy(&text[at.saturating_sub(CHAR_LEN)..at], |bytes| {
        bytes
            .utf8_chunks()
            .last()
            .is_some_and(|own| own.invalid().is_empty() && own.valid().ends_with(is_word_char))
    })
}

fn word_starts_at(text: &[u8], at: usize) -> bool {
    with_copy(&text[at..], |bytes| {
        bytes.utf8_chunks().next().is_some_and(|own| own.valid().starts_with(is_word_char))
    })
}

/// Whether a letter, a digit or `_` lies next to a match.
pub fn is_touched(text: &[u8], start: usize, end: usize) -> bool {
    word_ends_at(text, start) || word_starts_at(text, end)
}

pub fn line_end(text: &[u8], at: usize) -> usize {
    memchr(b'\n', &text[at..]).map_or(text.len(), |distance| at + distance)
}

pub fn line_start(text: &[u8], at: usize) -> usize {
    memrchr(b'\n', &text[..at]).map_or(0, |newline| newline + 1)
}
