//! The letters of nucleotides and proteins.

use alloc::vec;
use alloc::vec::Vec;

/// What the letters of a sequence stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Alphabet {
    /// DNA or RNA. It has two strands, and `U` is `T`.
    Nucleotide,
    /// Amino acids. There is only the plus strand.
    Protein,
}

/// The letters that a text can have. Fewer make the codes of a motif cheaper to find.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Letters {
    /// Nucleotides without any code but `N`.
    Bases,
    Nucleotides,
    Protein,
}

/// The IUPAC codes. A code's index has a bit for each base that it stands for, in the order A, C, G, T.
const CODES: &[u8; 16] = b"-ACMGRSVTWYHKDBN";

/// The number of letters by which a sequence's alphabet is told.
pub(super) const SAMPLE_LEN: usize = 1000;

/// The number of bytes by which a file's usual alphabet is told.
pub(super) const START_LEN: usize = 16 << 10;

fn bits_of_code(letter: u8) -> Option<u8> {
    CODES.iter().position(|&code| code == letter.to_ascii_uppercase()).map(|place| place as u8)
}

/// Whether `byte` is a letter, a gap or a stop.
pub fn is_in_sequences(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || b"-.*?~=".contains(&byte)
}

/// U becomes T.
#[inline(always)]
pub fn as_dna(letter: u8) -> u8 {
    letter - u8::from(letter | 0x20 == b'u')
}

/// The complement of a code, in the same case. A gap stays a gap.
pub fn complement(letter: u8) -> Option<u8> {
    const COMPLEMENTS: [u8; 256] = {
        let mut table = [0; 256];
        let mut bits = 0u8;
        while bits < 16 {
            let code = CODES[bits as usize] as usize;
            let paired = CODES[(bits.reverse_bits() >> 4) as usize];
            table[code | 0x20] = paired | 0x20;
            table[code] = paired;
            bits += 1;
        }
        table[b'.' as usize] = b'.';
        table
    };
    Some(COMPLEMENTS[usize::from(as_dna(letter))]).filter(|&paired| paired != 0)
}

/// The letters of a text that a motif's code matches, in its own case: those that stand for nothing that it does not.
pub(super) fn meanings(code: u8, letters: Letters) -> Option<Vec<u8>> {
    let upper: Vec<u8> = match (letters, code.to_ascii_uppercase()) {
        (Letters::Protein, b'X') => (b'A'..=b'Z').collect(),
        (Letters::Protein, b'B') => b"BDN".into(),
        (Letters::Protein, b'Z') => b"EQZ".into(),
        (Letters::Protein, b'J') => b"IJL".into(),
        (Letters::Protein, letter @ b'A'..=b'Z') => vec![letter],
        (Letters::Protein, _) => return (code == b'*').then(|| vec![code]),
        _ => {
            let bits = bits_of_code(as_dna(code)).filter(|&bits| bits != 0)?;
            let can_occur =
                |part: &u8| letters == Letters::Nucleotides || part.is_power_of_two() || *part == 15;
            (1..16)
                .filter(|part| part & !bits == 0)
                .filter(can_occur)
                .map(|part| CODES[usize::from(part)])
                .collect()
        }
    };
    Some(upper.into_iter().map(|letter| letter | (code & 0x20)).collect())
}

/// What a sequence is, by its start. Letters that fit either leave it `usual`.
pub fn alphabet_of(letters: &[u8], usual: Alphabet) -> Alphabet {
    let letters = &letters[..letters.len().min(SAMPLE_LEN)];
    let count = |wanted: &[u8]| {
        let bits = wanted.iter().fold(0u32, |bits, letter| bits | 1 << (letter & 31));
        letters.iter().filter(|&&letter| letter >= b'A' && bits >> (letter & 31) & 1 == 1).count()
    };
    if 50 * count(b"EFIJLOPQZ") > letters.len() {
        Alphabet::Protein
    } else if letters.len() >= 20 && 10 * count(b"ACGTUN") >= 9 * letters.len() {
        Alphabet::Nucleotide
    } else {
        usual
    }
}

/// What the sequences at the start of a file are.
pub fn usual_alphabet(start: &[u8]) -> Alphabet {
    let mut letters = Vec::new();
    let mut is_sequence = false;
    let start = start.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(start).trim_ascii_start();
    let mut lines = start[..start.len().min(START_LEN)].split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
    let mut record_start = 0;
    while let Some(line) = lines.next().filter(|_| letters.len() < SAMPLE_LEN) {
        match line.first() {
            Some(b'>' | b'@') => {
                is_sequence = true;
                record_start = letters.len();
            }
            Some(b';') => {}
            Some(b'+') => {
                let mut qualities = 0;
                while qualities < letters.len() - record_start
                    && let Some(line) = lines.next()
                {
                    qualities += line.len();
                }
            }
            _ => letters.extend(line.iter().filter(|_| is_sequence)),
        }
    }
    alphabet_of(&letters, Alphabet::Nucleotide)
}
