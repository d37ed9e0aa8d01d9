//! Reads the items of a wildcard as characters of UTF-8, and not as bytes.

use alloc::vec::Vec;

use super::Item;
use crate::engine::Config;
use crate::text::utf8::{CHAR_LEN, decode};
use crate::unicode::cases_of;

/// Which characters match each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Folding {
    None,
    Ascii,
    Unicode,
}

impl Folding {
    pub(crate) fn of(config: &Config) -> Folding {
        match config {
            Config { ignores_case: true, .. } => Folding::Unicode,
            _ if config.exact.fold => Folding::Ascii,
            _ => Folding::None,
        }
    }
}

/// One character of a pattern, or a `?`. A malformed byte is a character by itself.
#[derive(Clone, Debug)]
pub(crate) struct Character {
    /// The codes that it takes. For a `?` there are none, and it takes any.
    pub(crate) codes: Vec<u32>,
    /// The UTF-8 of its folded form, if it is a valid character.
    pub(crate) bytes: Vec<u8>,
    pub(crate) repeats: bool,
}

impl Character {
    fn new(code: u32, repeats: bool, folding: Folding) -> Character {
        let Some(char) = char::from_u32(code) else {
            return Character { codes: [code].into(), bytes: Vec::new(), repeats };
        };
        let cases = match folding {
            Folding::Unicode => cases_of(char),
            Folding::Ascii if char.is_ascii_alphabetic() => {
                [char.to_ascii_lowercase(), char.to_ascii_uppercase()].into()
            }
            _ => [char].into(),
        };
        let bytes = cases[0].encode_utf8(&mut [0; CHAR_LEN]).as_bytes().into();
        Character { codes: cases.into_iter().map(u32::from).collect(), bytes, repeats }
    }

    /// Whether a search for its bytes, with A–Z folded as needed, finds all that it takes and nothing else.
    pub(crate) fn is_literal(&self) -> bool {
        !self.bytes.is_empty() && (self.codes.len() == 1 || self.codes.iter().all(|&code| code < 0x80))
    }

    /// The most bytes that decide whether it matches.
    pub(crate) fn longest_len(&self) -> usize {
        let len_of = |&code: &u32| char::from_u32(code).map_or(CHAR_LEN, char::len_utf8);
        self.codes.iter().map(len_of).max().unwrap_or(CHAR_LEN)
    }
}

/// Joins the bytes of each character. A `+` after its last byte repeats all of it.
pub(crate) fn characters_of(items: &[Item], folding: Folding) -> Vec<Character> {
    let mut characters = Vec::new();
    for run in items.chunk_by(|item, next| item.is_literal() && !item.repeats && next.is_literal()) {
        if !run[0].is_literal() {
            characters.push(Character { codes: Vec::new(), bytes: Vec::new(), repeats: false });
            continue;
        }
        let bytes = Vec::from_iter(run.iter().map(|item| item.value));
        let mut read = 0;
        while read < bytes.len() {
            let decoded = decode(&bytes[read..]);
            read += decoded.len;
            characters.push(Character::new(decoded.code, run[read - 1].repeats, folding));
        }
    }
    characters
}
