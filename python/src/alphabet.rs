//! Gives each character of a text one byte, so that a wildcard's `?` and `+` take whole characters.

use packmatch::query::{Query, QueryBuilder};
use pyo3::prelude::*;

use crate::haystack::continues_char;
use crate::value_error;

/// The byte of every character that no pattern has.
const OTHER: u8 = 0xFF;

pub struct Alphabet {
    /// The patterns' characters, of which the first of each case has a byte.
    chars: Query,
    bytes: Vec<u8>,
}

pub fn chars_of(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.chunk_by(|_, &next| continues_char(next))
}

impl Alphabet {
    pub fn new(patterns: &[Vec<u8>], ignore_case: bool) -> PyResult<Alphabet> {
        let mut chars: Vec<&[u8]> = patterns.iter().flat_map(|own| chars_of(own)).collect();
        // The Kelvin sign and the long s are cases of these.
        chars.extend([b"k", b"s"].map(|letter| &letter[..]));
        chars.sort_unstable();
        chars.dedup();
        let query = QueryBuilder::new().ignore_case(ignore_case).build(&chars).map_err(value_error)?;
        let mut free = 0x80..OTHER;
        let byte = |(index, char): (usize, &&[u8])| match char {
            [ascii] => Some(*ascii),
            _ if query.find(char).is_some_and(|found| found.pattern() != index) => Some(OTHER),
            _ => free.next(),
        };
        let bytes = chars.iter().enumerate().map(byte).collect::<Option<_>>().ok_or_else(|| {
            value_error("wildcards for str may have 127 different characters beyond ASCII; search text.encode() instead")
        })?;
        Ok(Alphabet { chars: query, bytes })
    }

    pub fn narrow(&self, text: &[u8], out: &mut Vec<u8>) {
        let mut recent = [(0, 0); 64];
        out.extend(chars_of(text).map(|char| {
            if let [ascii @ 0..0x80] = char {
                return *ascii;
            }
            let key = char.iter().fold(0u32, |key, &byte| key << 8 | u32::from(byte));
            let slot = &mut recent[key as usize % 64];
            if slot.0 != key {
                *slot = (key, self.chars.find(char).map_or(OTHER, |found| self.bytes[found.pattern()]));
            }
            slot.1
        }));
    }
}
