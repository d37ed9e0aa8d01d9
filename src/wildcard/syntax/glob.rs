//! The parser of `?`, `+` and `*`, and of SQL's `_` and `%`.

use alloc::vec;
use alloc::vec::Vec;

use super::error::{Error, ErrorKind};
use super::items::{Item, MAX_LEN};

/// The bytes of a syntax that do not stand for themselves, besides the backslash.
#[derive(Clone, Copy)]
pub(crate) struct Marks {
    star: u8,
    hole: u8,
    repeat: Option<u8>,
}

pub(crate) const WILDCARD: Marks = Marks { star: b'*', hole: b'?', repeat: Some(b'+') };
pub(crate) const LIKE: Marks = Marks { star: b'%', hole: b'_', repeat: None };

/// The pieces between the stars.
pub(crate) fn pieces(pattern: &[u8]) -> Result<Vec<Vec<Item>>, Error> {
    parse(pattern, WILDCARD)
}

/// The pieces between the percent signs of a pattern of `LIKE`.
pub(crate) fn like_pieces(pattern: &[u8]) -> Result<Vec<Vec<Item>>, Error> {
    parse(pattern, LIKE)
}

/// The same pattern, with each run of literal bytes changed by `map`. That also learns whether a `+` follows the run.
pub(crate) fn map_literals(
    pattern: &[u8],
    marks: Marks,
    map: &mut dyn FnMut(&[u8], bool) -> Vec<u8>,
) -> Result<Vec<u8>, Error> {
    let map_piece = |piece: &Vec<Item>| {
        let mut source = Vec::new();
        for run in piece.chunk_by(|item, next| item.is_literal() && !item.repeats && next.is_literal()) {
            if !run[0].is_literal() {
                source.push(marks.hole);
                continue;
            }
            let repeats = run[run.len() - 1].repeats;
            let mapped = map(&Vec::from_iter(run.iter().map(|item| item.value)), repeats);
            source.extend(mapped.iter().flat_map(|&byte| [b'\\', byte]));
            source.extend(marks.repeat.filter(|_| repeats));
        }
        source
    };
    Ok(Vec::from_iter(parse(pattern, marks)?.iter().map(map_piece)).join(&marks.star))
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
