//! The letters of nucleotides.

/// The bases that an IUPAC code stands for, as bits in the order A, C, G, T, are its place here.
const CODES: &[u8; 16] = b"-ACMGRSVTWYHKDBN";

fn bits_of_code(letter: u8) -> Option<u8> {
    CODES.iter().position(|&code| code == letter.to_ascii_uppercase()).map(|place| place as u8)
}

/// A letter, a gap or a stop.
pub fn is_in_sequences(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || b"-.*?~=".contains(&byte)
}

/// U becomes T.
pub fn as_dna(letter: u8) -> u8 {
    letter - u8::from(letter | 0x20 == b'u')
}

/// In the same case. A gap is its own.
pub fn complement(letter: u8) -> Option<u8> {
    let other = |bits: u8| CODES[usize::from(bits.reverse_bits() >> 4)] | (letter & 0x20);
    bits_of_code(as_dna(letter)).map(other).or((letter == b'.').then_some(letter))
}

/// The letters that a code stands for, in its own case.
pub fn meanings(code: u8) -> Option<Vec<u8>> {
    let bits = bits_of_code(code).filter(|&bits| bits != 0)?;
    Some((0..4).filter(|bit| bits >> bit & 1 == 1).map(|bit| CODES[1 << bit] | (code & 0x20)).collect())
}
