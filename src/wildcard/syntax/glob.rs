//! The parser of `?`, `+` and `*`.

use alloc::vec;
use alloc::vec::Vec;

use super::error::{Error, ErrorKind};
use super::items::{Item, MAX_LEN};

/// The pieces between the stars.
pub(crate) fn pieces(pattern: &[u8]) -> Result<Vec<Vec<Item>>, Error> {
    let mut pieces = vec![];
    let mut piece = Vec::<Item>::new();
    let mut len = 0;
    let mut bytes = pattern.iter().copied().enumerate();
    while let Some((position, byte)) = bytes.next() {
        let fault = |kind| Error::at(position, kind);
        len += usize::from(byte != b'+');
        if len > MAX_LEN {
            return Err(fault(ErrorKind::TooLong));
        }
        match byte {
            b'*' if piece.is_empty() && !pieces.is_empty() => {}
            b'*' => pieces.push(core::mem::take(&mut piece)),
            b'?' => piece.push(Item::ANY),
            b'+' => match piece.last_mut() {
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
