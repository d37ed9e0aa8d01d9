//! The two pattern syntaxes.

use alloc::vec;
use alloc::vec::Vec;

use super::{Error, ErrorKind, Pattern};

/// Matches a byte that equals `value` in the bits of `mask`, or a run of them if it `repeats`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Item {
    /// It has no bit outside the mask.
    pub(super) value: u8,
    pub(super) mask: u8,
    pub(super) repeats: bool,
}

impl Item {
    pub(super) const ANY: Item = Item::masked(0, 0);

    pub(super) const fn masked(value: u8, mask: u8) -> Item {
        Item { value, mask, repeats: false }
    }

    pub(super) fn is_literal(&self) -> bool {
        self.mask == u8::MAX
    }
}

/// The pieces between the stars.
pub(super) fn wildcards(pattern: &[u8]) -> Result<Vec<Vec<Item>>, Error> {
    let (mut pieces, mut piece, mut len) = (vec![], Vec::<Item>::new(), 0);
    let mut bytes = pattern.iter().copied().enumerate();
    while let Some((position, byte)) = bytes.next() {
        let fault = |kind| Error::at(position, kind);
        len += usize::from(byte != b'+');
        if len > Pattern::MAX_LEN {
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
                piece.push(Item::masked(bytes.next().ok_or(fault(ErrorKind::TrailingBackslash))?.1, u8::MAX))
            }
            _ => piece.push(Item::masked(byte, u8::MAX)),
        }
    }
    pieces.push(piece);
    Ok(pieces)
}

pub(super) fn hex(signature: &[u8]) -> Result<Vec<Item>, Error> {
    let digit = |position: usize| match signature[position] {
        b'?' => Ok((0, 0)),
        byte => char::from(byte)
            .to_digit(16)
            .map(|value| (value as u8, 0xF))
            .ok_or(Error::at(position, ErrorKind::NotHex)),
    };
    let (mut items, mut position) = (Vec::new(), 0);
    while let Some(skipped) = signature[position..].iter().position(|byte| !byte.is_ascii_whitespace()) {
        position += skipped;
        if items.len() == Pattern::MAX_LEN {
            return Err(Error::at(position, ErrorKind::TooLong));
        }
        let high = digit(position)?;
        if signature.get(position + 1).is_none_or(u8::is_ascii_whitespace) {
            return Err(Error::at(position, ErrorKind::HalfHexByte));
        }
        let low = digit(position + 1)?;
        items.push(Item::masked(high.0 << 4 | low.0, high.1 << 4 | low.1));
        position += 2;
    }
    Ok(items)
}
