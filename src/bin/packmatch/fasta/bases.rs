//! The letters of nucleotides and proteins.

use crate::args::SequenceKind;

/// The IUPAC codes. A code's index has a bit for each base that it stands for, in the order A, C, G, T.
const CODES: &[u8; 16] = b"-ACMGRSVTWYHKDBN";

/// The number of letters by which a sequence's alphabet is told.
pub const SAMPLE_LEN: usize = 1000;

fn bits_of_code(letter: u8) -> Option<u8> {
    CODES.iter().position(|&code| code == letter.to_ascii_uppercase()).map(|place| place as u8)
}

/// Whether `byte` is a letter, a gap or a stop.
pub fn is_in_sequences(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || b"-.*?~=".contains(&byte)
}

/// U becomes T.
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

/// The letters that a code stands for, in its own case.
pub fn meanings(code: u8, alphabet: SequenceKind) -> Option<Vec<u8>> {
    let upper: Vec<u8> = match (alphabet, code.to_ascii_uppercase()) {
        (SequenceKind::Nucleotide, _) => {
            let bits = bits_of_code(as_dna(code)).filter(|&bits| bits != 0)?;
            (0..4).filter(|bit| bits >> bit & 1 == 1).map(|bit| CODES[1 << bit]).collect()
        }
        (_, b'X') => (b'A'..=b'Z').collect(),
        (_, b'B') => b"DN".into(),
        (_, b'Z') => b"EQ".into(),
        (_, b'J') => b"IL".into(),
        (_, letter @ b'A'..=b'Z') => vec![letter],
        _ => return (code == b'*').then(|| vec![code]),
    };
    Some(upper.into_iter().map(|letter| letter | (code & 0x20)).collect())
}

/// What a sequence is, by its start. Letters that fit either leave it `usual`.
pub fn alphabet_of(letters: &[u8], usual: SequenceKind) -> SequenceKind {
    let letters = &letters[..letters.len().min(SAMPLE_LEN)];
    let count = |wanted: &[u8]| {
        let bits = wanted.iter().fold(0u32, |bits, letter| bits | 1 << (letter & 31));
        letters.iter().filter(|&&letter| letter >= b'A' && bits >> (letter & 31) & 1 == 1).count()
    };
    if 50 * count(b"EFIJLOPQZ") > letters.len() {
        SequenceKind::Protein
    } else if letters.len() >= 20 && 10 * count(b"ACGTUN") >= 9 * letters.len() {
        SequenceKind::Nucleotide
    } else {
        usual
    }
}

/// What the sequences at the start of a file are.
pub fn usual_alphabet(start: &[u8]) -> SequenceKind {
    let mut letters = Vec::new();
    let mut is_sequence = false;
    let start = start.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(start).trim_ascii_start();
    let mut lines = start[..start.len().min(16 << 10)].split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
    let mut record_start = 0;
    while let Some(line) = lines.next().filter(|_| letters.len() < SAMPLE_LEN) {
        match line.first() {
            Some(b'>' | b'@') => {
                is_sequence = true;
                record_start = letters.len();
            }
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
    alphabet_of(&letters, SequenceKind::Nucleotide)
}
