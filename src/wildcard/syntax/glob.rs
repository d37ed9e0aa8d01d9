//! The parser of `?`, `+` and `*`, and of SQL's `_` and `%`.

use alloc::vec;
use alloc::vec::Vec;

use super::error::{Error, ErrorKind};
use super::items::{Item, MAX_LEN};

/// The bytes of a syntax that do not stand for themselves, besides the backslash.
struct Marks {
    star: u8,
    hole: u8,
    repeat: Option<u8>,
}

/// The pieces between the stars.
pub(crate) fn pieces(pattern: &[u8]) -> Result<Vec<Vec<Item>>, Error> {
    parse(pattern, Marks { star: b'*', hole: b'?', repeat: Some(b'+') })
}

/// The pieces between the percent signs of a pattern of `LIKE`.
pub(crate) fn like_pieces(pattern: &[u8]) -> Result<Vec<Vec<Item>>, Error> {
    parse(pattern, Marks { star: b'%', hole: b'_', repeat: None })
}

fn parse(pattern: &[u8], Marks { star, hole, repeat }: Marks) -> Result<Vec<Vec<Item>>, Error> {
    let mut pieces = vec![];
    let mut piece = Vec::<Item>::new();
    let mut len = 0;
    let mut bytes = pattern.iter().copied().enumerate();
    while let Some((position, byte)) = bytes.next() {
        let fault = |kind| Error::at(position, kind);
        len += usize::from(Some(byte) != repeat);
        if len > MAX_LEN {
            return Err(fault(ErrorKind::TooLong));
        }
        match byte {
            _ if byte == star && piece.is_empty() && !pieces.is_empty() => {}
            _ if byte == star => pieces.push(core::mem::take(&mut piece)),
            _ if byte == hole => piece.push(Item::ANY),
            _ if Some(byte) == repeat => match piece.last_mut() {
                Some(item) if item.is_literal() && !item.repeats => item.repeats = true,
                _ => return Err(fault(ErrorKind::NothingToRepeat)),
            },
            b'\\' => {
                let (_, escaped) = bytes.next().ok_or(fault(ErrorKind::TrailingBackslash))?;
                piece.push(Item::masked(escaped, u8::MAX));
            }
            _ => piece.push(Item::masked(byte, u8::MAX)),
        }
    }
    pieces.push(piece);
    Ok(pieces)
}

/// A wildcard that matches just `literal`.
///
/// ```
/// assert_eq!(packmatch::wildcard::escape("C++?"), br"C\+\+\?");
/// ```
pub fn escape(literal: impl AsRef<[u8]>) -> Vec<u8> {
    let mut wildcard = Vec::new();
    for &byte in literal.as_ref() {
        if matches!(byte, b'?' | b'+' | b'*' | b'\\') {
            wildcard.push(b'\\');
        }
        wildcard.push(byte);
    }
    wildcard
}
