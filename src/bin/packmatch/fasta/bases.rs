//! The letters of nucleotides and proteins.

use crate::args::Alphabet;

/// The bases that an IUPAC code stands for, as bits in the order A, C, G, T, are its place here.
const CODES: &[u8; 16] = b"-ACMGRSVTWYHKDBN";

/// The letters by which the alphabet is told.
pub const SAMPLE_LEN: usize = 1000;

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
    const OTHERS: [u8; 256] = {
        let (mut others, mut bits) = ([0; 256], 0u8);
        while bits < 16 {
            let (code, other) = (CODES[bits as usize] as usize, CODES[(bits.reverse_bits() >> 4) as usize]);
            (others[code | 0x20], others[code]) = (other | 0x20, other);
            bits += 1;
        }
        others[b'.' as usize] = b'.';
        others
    };
    Some(OTHERS[usize::from(as_dna(letter))]).filter(|&other| other != 0)
}

/// The letters that a code stands for, in its own case.
pub fn meanings(code: u8, alphabet: Alphabet) -> Option<Vec<u8>> {
    let upper: Vec<u8> = match (alphabet, code.to_ascii_uppercase()) {
        (Alphabet::Nucleotide, _) => {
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
pub fn alphabet_of(letters: &[u8], usual: Alphabet) -> Alphabet {
    let letters = &letters[..letters.len().min(SAMPLE_LEN)];
    let count = |such: &[u8]| {
        let bits = such.iter().fold(0u32, |bits, letter| bits | 1 << (letter & 31));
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
    let (mut letters, mut is_sequence) = (Vec::new(), false);
    let start = start.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(start).trim_ascii_start();
    let mut lines = start[..start.len().min(16 << 10)].split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
    let mut record_start = 0;
    while let Some(line) = lines.next().filter(|_| letters.len() < SAMPLE_LEN) {
        match line.first() {
            Some(b'>' | b'@') => (is_sequence, record_start) = (true, letters.len()),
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
