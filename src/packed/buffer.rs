//! Owned packed text, and the packers.

use alloc::vec::Vec;

use super::symbols::{Error, Symbols};

/// Owned symbols of `BITS` bits, which is 1, 2 or 4.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Buffer<const BITS: usize> {
    bytes: Vec<u8>,
    len: usize,
}

impl<const BITS: usize> Buffer<BITS> {
    /// Packs symbols that come one to a byte.
    ///
    /// # Errors
    ///
    /// At the first symbol that does not fit `BITS` bits.
    pub fn pack(symbols: &[u8]) -> Result<Self, Error> {
        match symbols.iter().position(|&symbol| symbol > Symbols::<BITS>::MASK) {
            Some(position) => Err(Error::SymbolTooLarge { position, symbol: symbols[position] }),
            None => Ok(Self::pack_by(symbols, |symbol| symbol)),
        }
    }

    pub(super) fn pack_by(letters: &[u8], code: impl Fn(u8) -> u8) -> Self {
        let byte = |group: &[u8]| {
            (0..).zip(group).map(|(at, &letter)| code(letter) << Symbols::<BITS>::shift(at)).sum()
        };
        Buffer { bytes: letters.chunks(Symbols::<BITS>::PER_BYTE).map(byte).collect(), len: letters.len() }
    }

    /// Borrows all the symbols.
    pub fn symbols(&self) -> Symbols<'_, BITS> {
        Symbols::whole(&self.bytes, self.len)
    }

    /// The [packed bytes](super#bit-order). Unused bits of the last one are zero.
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }
}

/// Packs DNA at two bits a base: A, C, G and T, in either case, become 0, 1, 2 and 3.
///
/// # Errors
///
/// At the first other byte, such as `N` or a line break.
pub fn pack_dna(letters: &[u8]) -> Result<Buffer<2>, Error> {
    match letters.iter().position(|&letter| !matches!(letter | 0x20, b'a' | b'c' | b'g' | b't')) {
        Some(position) => Err(Error::NotABase { position, byte: letters[position] }),
        // Bits 1 and 2 of the four letters count in Gray code.
        None => Ok(Buffer::pack_by(letters, |letter| (letter >> 1 & 3) ^ (letter >> 2 & 1))),
    }
}
