//! A first guess at which bytes are rare. The search corrects it from the text, so it can be rough.

use memchr::arch::all::packedpair::HeuristicFrequencyRank;

/// Ranks bytes by their class in text, source code, UTF-8 and binary files. Rare bytes rank low.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ByteClasses;

impl HeuristicFrequencyRank for ByteClasses {
    #[inline(always)]
    fn rank(&self, byte: u8) -> u8 {
        static RANKS: [u8; 256] = {
            let mut ranks = [0; 256];
            let mut byte = 0;
            while byte < 256 {
                ranks[byte] = rank(byte as u8);
                byte += 1;
            }
            ranks
        };
        RANKS[usize::from(byte)]
    }
}

const fn rank(byte: u8) -> u8 {
    match byte {
        b' ' | 0 => 255,
        b'a'..=b'z' => 90 + 6 * commonness(byte),
        b'A'..=b'Z' => 60 + 2 * commonness(byte + 0x20),
        b'\n' | b',' | b'.' | b'0' | 0xFF => 160,
        b'1'..=b'9' => 55,
        b'\t' | b'\r' | b'"' | b'\'' | b'-' | b'/' | b':' | b'_' => 120,
        b'(' | b')' | b';' | b'<' | b'=' | b'>' | b'?' => 100,
        // A script has few leading bytes in UTF-8, and spreads over many continuation bytes.
        0xC2..=0xEF => 220,
        0x80..=0xBF => 110,
        _ => 50,
    }
}

/// From 0 to 25, by a lowercase letter's frequency in English.
const fn commonness(letter: u8) -> u8 {
    let rarest_first = b"zqjxkvbpgyfwmculdrhsnioate";
    let mut place = 0;
    while rarest_first[place] != letter {
        place += 1;
    }
    place as u8
}
