//! Word boundaries. A word character is a letter, a digit or `_` in UTF-8; a malformed byte is none.

/// The most bytes that a character has.
pub(crate) const CHAR_LEN: usize = 4;

fn is_word_char(char: char) -> bool {
    char.is_alphanumeric() || char == '_'
}

/// Padded with NUL, which is no letter. Decoding trusts what it has validated, and a mapped file could change.
fn copy<'a>(mut bytes: impl Iterator<Item = &'a u8>) -> [u8; CHAR_LEN] {
    core::array::from_fn(|_| bytes.next().copied().unwrap_or(0))
}

#[inline]
pub(crate) fn starts_with_word_char(text: &[u8]) -> bool {
    match text.first() {
        Some(&byte) if byte.is_ascii() => is_word_char(byte.into()),
        _ => {
            let bytes = copy(text.iter());
            let first = bytes.utf8_chunks().next();
            first.and_then(|chunk| chunk.valid().chars().next()).is_some_and(is_word_char)
        }
    }
}

#[inline]
pub(crate) fn ends_with_word_char(text: &[u8]) -> bool {
    match text.last() {
        Some(&byte) if byte.is_ascii() => is_word_char(byte.into()),
        _ => {
            let mut bytes = copy(text.iter().rev());
            bytes.reverse();
            let last = bytes.utf8_chunks().last();
            last.filter(|chunk| chunk.invalid().is_empty())
                .and_then(|chunk| chunk.valid().chars().next_back())
                .is_some_and(is_word_char)
        }
    }
}
