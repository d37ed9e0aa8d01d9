//! The edges of words, for every engine.
//!
//! A word character is a letter, a digit or `_` in UTF-8; a malformed byte is none. A *mark* (a combining mark,
//! or a zero-width joiner or non-joiner) belongs to the character before it, as in rule WB4 of UAX #29. A
//! *joiner*, such as the dot in `10.0.0.1`, belongs to a word where it stands between two word characters.

use alloc::string::String;

use unicode_normalization::char::is_combining_mark;

use super::Context;
use super::scripts::{Role, is_spaceless, is_word_char};
use super::utf8::{CHAR_LEN, first_char, last_char};

/// The marks after so many in a row belong to no word. Unicode's stream-safe text has at most 30.
const MOST_MARKS: usize = 32;

/// The most bytes that bear on a match before its start.
pub(crate) const LOOK_BEHIND: usize = (MOST_MARKS + 2) * CHAR_LEN;

/// The most bytes that bear on a match after its end.
pub(crate) const LOOK_AHEAD: usize = 2 * CHAR_LEN;

/// The text that can bear on a match of up to `longest_len` bytes, whose edges may be judged by a rule.
pub(crate) fn context(longest_len: usize, rule: Option<&WordRule>) -> Context {
    let after = longest_len.saturating_sub(1);
    rule.map_or(Context { before: 0, after }, |rule| Context {
        before: LOOK_BEHIND,
        after: after + rule.look_ahead(),
    })
}

/// The start of `haystack` that bears on matches which end by `end`.
#[inline]
pub(crate) fn up_to_edge<'h>(haystack: &'h [u8], end: usize, rule: Option<&WordRule>) -> &'h [u8] {
    &haystack[..haystack.len().min(end + rule.map_or(0, |_| LOOK_AHEAD))]
}

/// Whether `text` holds all that bears on a literal match which ends at `end`.
#[inline]
pub(crate) fn is_end_known(text: &[u8], end: usize, rule: Option<&WordRule>) -> bool {
    end <= text.len() && rule.is_none_or(|rule| rule.knows_edge(text, end))
}

/// The iota subscript is a case of `ι`. It counts as a letter, so that folding cases moves no word's edge.
pub(crate) fn is_mark(char: char) -> bool {
    (is_combining_mark(char) && char != '\u{345}') || matches!(char, '\u{200C}' | '\u{200D}')
}

/// All that the edges of later words need to know of a text, in one byte.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct WordEnding {
    /// The number of characters from the last word character on, if only marks follow that. Otherwise it is 0.
    chars: u8,
}

impl WordEnding {
    pub(crate) fn of(mut text: &[u8]) -> WordEnding {
        let mut chars = u8::from(WordRule::default().ends_in_word(text));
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

/// Says where words start and end.
#[derive(Clone, Debug, Default)]
pub(crate) struct WordRule {
    joiners: String,
    /// A bit for each ASCII character that is a joiner.
    ascii_joiners: u128,
    /// Whether the text is folded, and so has [proxies](super::scripts).
    has_proxies: bool,
    /// Whether each letter of a script without spaces is a word.
    splits_scripts: bool,
}

impl WordRule {
    pub(crate) fn with_joiners(joiners: &str) -> WordRule {
        let joiners =
            String::from_iter(joiners.chars().filter(|&char| !is_word_char(char) && !is_mark(char)));
        let ascii_joiners = joiners.bytes().filter(u8::is_ascii).fold(0, |bits, byte| bits | 1 << byte);
        WordRule { joiners, ascii_joiners, ..WordRule::default() }
    }

    pub(crate) fn without_joiners(&self) -> WordRule {
        WordRule { joiners: String::new(), ascii_joiners: 0, ..*self }
    }

    /// The same rule for text that `fold` has changed.
    pub(crate) fn for_folded(&self, splits_scripts: bool, fold: impl FnOnce(&str) -> String) -> WordRule {
        WordRule { has_proxies: true, splits_scripts, ..WordRule::with_joiners(&fold(&self.joiners)) }
    }

    fn is_word_char(&self, char: char) -> bool {
        is_word_char(char)
            || (self.has_proxies && Role::of_proxy(char).is_some_and(|role| role != Role::Other))
    }

    fn starts_with_word(&self, text: &[u8]) -> bool {
        first_char(text).is_some_and(|char| self.is_word_char(char) && !is_mark(char))
    }

    fn ends_in_word(&self, mut text: &[u8]) -> bool {
        for _ in 0..=MOST_MARKS {
            match last_char(text) {
                Some(char) if is_mark(char) => text = &text[..text.len() - char.len_utf8()],
                last => return last.is_some_and(|char| self.is_word_char(char)),
            }
        }
        false
    }

    /// Whether the character at `at` is a word character, or a mark that belongs to one.
    fn word_goes_on(&self, text: &[u8], at: usize) -> bool {
        match first_char(&text[at..]) {
            Some(char) if is_mark(char) => self.ends_in_word(&text[..at + char.len_utf8()]),
            next => next.is_some_and(|char| self.is_word_char(char)),
        }
    }

    /// Whether a letter that is a word by itself lies beside `at`.
    #[inline(always)]
    fn splits_script(&self, text: &[u8], at: usize) -> bool {
        #[inline(never)]
        fn touches_spaceless(text: &[u8], at: usize) -> bool {
            let is_word = |char| is_spaceless(char) || Role::of_proxy(char) == Some(Role::Spaceless);
            last_char(&text[..at]).is_some_and(is_word) || first_char(&text[at..]).is_some_and(is_word)
        }
        self.splits_scripts && touches_spaceless(text, at)
    }

    /// The bytes that bear on a match after its end.
    #[inline]
    pub(crate) fn look_ahead(&self) -> usize {
        if self.joiners.is_empty() { CHAR_LEN } else { LOOK_AHEAD }
    }

    /// Whether a byte beside a match tells, with no other, if a word ends there.
    #[inline(always)]
    fn decides_alone(&self, byte: u8) -> bool {
        byte.is_ascii() && self.ascii_joiners >> byte & 1 == 0
    }

    /// The length of `char`, if it is a joiner.
    fn joiner_len(&self, char: Option<char>) -> Option<usize> {
        char.filter(|&char| self.joiners.chars().any(|joiner| joiner == char)).map(char::len_utf8)
    }

    /// Whether a joiner that ends at `at` stands within a word.
    #[inline(never)]
    fn joins_before(&self, text: &[u8], at: usize) -> bool {
        self.joiner_len(last_char(&text[..at]))
            .is_some_and(|len| self.starts_with_word(&text[at..]) && self.ends_in_word(&text[..at - len]))
    }

    /// Whether a joiner that starts at `at` stands within a word.
    #[inline(never)]
    fn joins_after(&self, text: &[u8], at: usize) -> bool {
        self.joiner_len(first_char(&text[at..])).is_some_and(|len| self.joins_before(text, at + len))
    }

    /// Whether a whole word may start at `start`.
    #[inline(always)]
    pub(crate) fn may_start(&self, text: &[u8], start: usize) -> bool {
        let is_apart = match text[..start].last() {
            Some(&byte) if self.decides_alone(byte) => !is_word_char(byte.into()),
            _ => !self.ends_in_word(&text[..start]) && !self.joins_before(text, start),
        };
        is_apart || self.splits_script(text, start)
    }

    /// Whether a whole word that may start `text` may end at `end`.
    #[inline(always)]
    pub(crate) fn may_end(&self, text: &[u8], end: usize) -> bool {
        let is_apart = match text.get(end) {
            Some(&byte) if self.decides_alone(byte) => !is_word_char(byte.into()),
            _ => !self.word_goes_on(text, end) && !self.joins_after(text, end),
        };
        is_apart || self.splits_script(text, end)
    }

    /// Whether `text` goes far enough to tell if a word may end at `end`.
    pub(crate) fn knows_edge(&self, text: &[u8], end: usize) -> bool {
        end + self.joiner_len(first_char(&text[end..])).unwrap_or(0) < super::utf8::complete_len(text)
    }

    /// Whether no word touches a match.
    #[inline]
    pub(crate) fn is_whole_word(&self, text: &[u8], start: usize, end: usize) -> bool {
        self.may_start(text, start) && self.may_end(&text[start..], end - start)
    }
}

/// Whether the byte before `end` is the CR of a line's end.
#[inline]
pub(crate) fn ends_with_line_end(text: &[u8], end: usize) -> bool {
    text[..end].ends_with(b"\r") && text.get(end).is_none_or(|&next| next == b'\n')
}

/// Whether the byte before `end` is a CR whose line feed may yet come.
#[inline]
pub(crate) fn may_end_line(text: &[u8], end: usize) -> bool {
    end == text.len() && text.ends_with(b"\r")
}
