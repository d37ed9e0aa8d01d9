//! The edges of words, for every engine.
//!
//! A word character is a letter, a digit or `_` in UTF-8; a malformed byte is none. A *mark* (a combining mark,
//! or a zero-width joiner or non-joiner) belongs to the character before it, as in rule WB4 of UAX #29.

use super::utf8::{CHAR_LEN, first_char, last_char};
use super::window::Context;

/// The marks after so many in a row belong to no word. Unicode's stream-safe text has at most 30.
const MOST_MARKS: usize = 32;

/// The most bytes that bear on a match before its start.
pub(crate) const LOOK_BEHIND: usize = (MOST_MARKS + 1) * CHAR_LEN;

/// The most bytes that bear on a match after its end.
pub(crate) const LOOK_AHEAD: usize = CHAR_LEN;

/// The text that can bear on a match of up to `longest_len` bytes.
pub(crate) fn context(longest_len: usize, whole_words: bool) -> Context {
    let after = longest_len.saturating_sub(1);
    if whole_words {
        Context { before: LOOK_BEHIND, after: after + LOOK_AHEAD }
    } else {
        Context { before: 0, after }
    }
}

fn is_word_char(char: char) -> bool {
    char.is_alphanumeric() || char == '_'
}

pub(crate) fn is_mark(char: char) -> bool {
    unicode_normalization::char::is_combining_mark(char) || matches!(char, '\u{200C}' | '\u{200D}')
}

fn ends_in_word(mut text: &[u8]) -> bool {
    for _ in 0..=MOST_MARKS {
        match last_char(text) {
            Some(char) if is_mark(char) => text = &text[..text.len() - char.len_utf8()],
            last => return last.is_some_and(is_word_char),
        }
    }
    false
}

/// All that the edges of later words need to know of a text, in one byte.
#[cfg(feature = "query")]
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct WordEnding {
    /// The number of characters from the last word character on, if only marks follow that. Otherwise it is 0.
    chars: u8,
}

#[cfg(feature = "query")]
impl WordEnding {
    pub(crate) fn of(mut text: &[u8]) -> WordEnding {
        let mut chars = u8::from(ends_in_word(text));
        while let Some(mark) = last_char(text).filter(|&char| chars > 0 && is_mark(char)) {
            text = &text[..text.len() - mark.len_utf8()];
            chars += 1;
        }
        WordEnding { chars }
    }

    /// A short text that ends in the same way: a letter and acute accents.
    pub(crate) fn stand_in(self) -> impl ExactSizeIterator<Item = u8> {
        (0..(2 * self.chars).saturating_sub(1))
            .map(|at| if at == 0 { b'a' } else { [0x81, 0xCC][usize::from(at % 2)] })
    }
}

/// Whether a whole word may start at `start`.
#[inline]
pub(crate) fn may_start(text: &[u8], start: usize) -> bool {
    match text[..start].last() {
        Some(&byte) if byte.is_ascii() => !is_word_char(byte.into()),
        _ => !ends_in_word(&text[..start]),
    }
}

/// Whether a whole word that may start `text` may end at `end`.
#[inline]
pub(crate) fn may_end(text: &[u8], end: usize) -> bool {
    match text.get(end) {
        Some(&byte) if byte.is_ascii() => !is_word_char(byte.into()),
        _ => match first_char(&text[end..]) {
            Some(char) if is_mark(char) => !ends_in_word(&text[..end + char.len_utf8()]),
            next => !next.is_some_and(is_word_char),
        },
    }
}

/// Whether `text` goes far enough to tell if a word may end at `end`.
#[cfg(feature = "query")]
pub(crate) fn knows_edge(text: &[u8], end: usize) -> bool {
    end < super::utf8::complete_len(text)
}

/// Whether no word touches a match.
#[cfg(feature = "unicode")]
#[inline]
pub(crate) fn is_whole_word(text: &[u8], start: usize, end: usize) -> bool {
    may_start(text, start) && may_end(&text[start..], end - start)
}

/// Whether the byte before `end` is the CR of a line's end.
#[cfg(feature = "approximate")]
#[inline]
pub(crate) fn ends_with_line_end(text: &[u8], end: usize) -> bool {
    text[..end].ends_with(b"\r") && text.get(end).is_none_or(|&next| next == b'\n')
}
