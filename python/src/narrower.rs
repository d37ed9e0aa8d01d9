//! Gives each character of a text one byte, so that a wildcard's `?` and `+` take whole characters.

use packmatch::query::{Query, QueryBuilder};
use packmatch::text::cases::CASES_BEYOND_ASCII;
use packmatch::text::utf8::continues_char;
use pyo3::prelude::*;

use crate::value_error;

/// The byte of every character that no pattern has.
const NOT_IN_PATTERNS: u8 = 0xFF;

/// *Narrows* UTF-8 to one byte for each character. ASCII stays as it is.
pub struct Narrower {
    /// The patterns' characters. Of the cases of one letter, it finds the first.
    chars: Query,
    /// The byte for each of `chars`.
    bytes: Vec<u8>,
}

/// A character that was looked up, with its UTF-8 as one number.
#[derive(Clone, Copy, Default)]
struct Cached {
    key: u32,
    byte: u8,
}

pub fn chars_of(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.chunk_by(|_, &next| continues_char(next))
}

impl Narrower {
    pub fn new(patterns: &[Vec<u8>], ignore_case: bool) -> PyResult<Narrower> {
        let mut chars: Vec<&[u8]> = patterns.iter().flat_map(|pattern| chars_of(pattern)).collect();
        // These ASCII letters must be known, so that their cases beyond ASCII narrow to them.
        chars.extend(CASES_BEYOND_ASCII.iter().map(|(_, letter)| std::slice::from_ref(letter)));
        chars.sort_unstable();
        chars.dedup();
        let query = QueryBuilder::new().ignore_case(ignore_case).build(&chars).map_err(value_error)?;
        let mut free_bytes = 0x80..NOT_IN_PATTERNS;
        let byte_for = |(index, char): (usize, &&[u8])| match char {
            [ascii] => Some(*ascii),
            _ if query.find(char).is_some_and(|found| found.pattern() != index) => Some(NOT_IN_PATTERNS),
            _ => free_bytes.next(),
        };
        let bytes = chars.iter().enumerate().map(byte_for).collect::<Option<_>>().ok_or_else(|| {
            value_error("wildcards for str may have 127 different characters beyond ASCII; search text.encode() instead")
        })?;
        Ok(Narrower { chars: query, bytes })
    }

    /// Appends a byte for each character of `text`.
    pub fn narrow(&self, text: &[u8], out: &mut Vec<u8>) {
        let mut cache = [Cached::default(); 64];
        out.extend(chars_of(text).map(|char| {
            if let [ascii @ 0..0x80] = char {
                return *ascii;
            }
            let key = char.iter().fold(0u32, |key, &byte| key << 8 | u32::from(byte));
            let slot = &mut cache[key as usize % 64];
            if slot.key != key {
                let byte = self.chars.find(char).map_or(NOT_IN_PATTERNS, |found| self.bytes[found.pattern()]);
                *slot = Cached { key, byte };
            }
            slot.byte
        }));
    }
}
