//! The *symbols* of a text, and the *letters* of patterns, each of which stands for a set of symbols.
//!
//! A symbol is a byte, unless characters are counted. Then an ASCII character is itself, 128 is any other character
//! that no pattern has, and those of the patterns are numbered from 129 on.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;
use std::collections::HashMap;

use super::Error;
use crate::engine::{Config, LetterSet};
use crate::text::cases::CASES_BEYOND_ASCII;
use crate::text::utf8::{CHAR_LEN, Decoded, char_around, decode};
use crate::unicode::cases_of;

pub(super) type LetterId = u16;

/// The symbol of every character beyond ASCII that no pattern has.
const UNKNOWN: u16 = 128;

/// A symbol is split into a byte and one of 256 *pages*, of which all but the first have 128 symbols.
pub(super) const MOST_SYMBOLS: usize = 257 * 128;

/// The byte and the page of a symbol.
#[inline]
pub(super) fn split(symbol: u16) -> (u8, u8) {
    if symbol < 256 { (symbol as u8, 0) } else { (symbol as u8 | 128, (symbol / 128 - 1) as u8) }
}

/// The set of symbols that one place of a pattern accepts.
#[derive(Clone)]
pub(super) struct Letter {
    /// The bytes of its symbols, which share a page.
    pub(super) bytes: Vec<u8>,
    pub(super) page: u8,
    pub(super) classes: Vec<u16>,
    /// `bytes` as a bit set.
    bits: [u64; 4],
}

impl Letter {
    #[inline]
    pub(super) fn takes(&self, byte: u8, page: u8) -> bool {
        (self.bits[usize::from(byte / 64)] >> (byte % 64) & 1 == 1) & (page == self.page)
    }
}

/// The letters that the patterns use, and the map from a text's characters to symbols.
#[derive(Clone)]
pub(super) struct PatternAlphabet {
    pub(super) letters: Vec<Letter>,
    /// For each symbol, its *class*: a number from 1 on if a letter takes it, or 0.
    pub(super) classes: Vec<u16>,
    pub(super) class_count: usize,
    pub(super) counts_characters: bool,
    /// For each 256 codes, where their symbols start in `symbols`, whose first 256 are all unknown.
    directory: Vec<u32>,
    symbols: Vec<u16>,
    symbol_count: usize,
}

impl PatternAlphabet {
    pub(super) fn longest_symbol(&self) -> usize {
        if self.counts_characters { CHAR_LEN } else { 1 }
    }

    /// The symbol that `at` lies within, or the empty range there if it lies between two.
    pub(super) fn boundary(&self, text: &[u8], at: usize) -> Range<usize> {
        if self.counts_characters { char_around(text, at) } else { at..at }
    }

    pub(super) fn memory_usage(&self) -> usize {
        let letters = self.letters.iter().map(|letter| size_of::<Letter>() + 3 * letter.bytes.capacity());
        letters.sum::<usize>()
            + size_of_val(&*self.classes)
            + size_of_val(&*self.directory)
            + size_of_val(&*self.symbols)
    }

    pub(super) fn has_pages(&self) -> bool {
        self.classes.len() > 256
    }

    /// The symbol of a character beyond ASCII.
    #[inline]
    pub(super) fn symbol(&self, code: u32) -> u16 {
        self.directory
            .get(code as usize / 256)
            .map_or(UNKNOWN, |&start| self.symbols[(start + code % 256) as usize])
    }

    fn assign(&mut self, code: u32, symbol: u16) {
        let entry = code as usize / 256;
        self.directory.resize(self.directory.len().max(entry + 1), 0);
        if self.directory[entry] == 0 {
            self.directory[entry] = self.symbols.len() as u32;
            self.symbols.extend([UNKNOWN; 256]);
        }
        self.symbols[(self.directory[entry] + code % 256) as usize] = symbol;
    }
}

/// Turns patterns into letters, and collects the alphabet.
pub(super) struct Speller<'b> {
    config: &'b Config,
    pub(super) alphabet: PatternAlphabet,
    byte_letters: [Option<LetterId>; 256],
    character_letters: HashMap<u32, LetterId>,
}

impl<'b> Speller<'b> {
    pub(super) fn new(config: &'b Config) -> Self {
        let mut alphabet = PatternAlphabet {
            letters: Vec::new(),
            classes: vec![0; 256],
            class_count: 1,
            counts_characters: config.counts_characters || config.ignores_case,
            directory: Vec::new(),
            symbols: vec![UNKNOWN; 256],
            symbol_count: usize::from(UNKNOWN) + 1,
        };
        if config.ignores_case {
            for (case, letter) in CASES_BEYOND_ASCII {
                alphabet.assign(case.into(), letter.into());
            }
        }
        Speller { config, alphabet, byte_letters: [None; 256], character_letters: HashMap::new() }
    }

    /// Appends the letters of `pattern` to `out`.
    pub(super) fn spell(&mut self, mut pattern: &[u8], out: &mut Vec<LetterId>) -> Result<(), Error> {
        while let Some(&byte) = pattern.first() {
            let (letter, len) = if byte.is_ascii() || !self.alphabet.counts_characters {
                (self.letter_of_byte(byte), 1)
            } else {
                let Decoded { code, len } = decode(pattern);
                (self.letter_of_character(code)?, len)
            };
            out.push(letter);
            pattern = &pattern[len..];
        }
        Ok(())
    }

    fn letter_of_byte(&mut self, byte: u8) -> LetterId {
        if let Some(letter) = self.byte_letters[usize::from(byte)] {
            return letter;
        }
        let folds = self.config.folds_ascii();
        let is_for_byte =
            |set: &&LetterSet| set.letter == byte || (folds && set.letter.eq_ignore_ascii_case(&byte));
        let itself = [byte];
        let members = self.config.sets.iter().rfind(is_for_byte).map_or(&itself[..], |set| &set.members);
        let mut is_member = [false; 256];
        for member in members {
            let cases =
                if folds { [member.to_ascii_lowercase(), member.to_ascii_uppercase()] } else { [*member; 2] };
            cases.into_iter().for_each(|case| is_member[usize::from(case)] = true);
        }
        let letter =
            self.add_letter(&Vec::from_iter((0..256).filter(|&symbol| is_member[usize::from(symbol)])));
        *self.byte_letters[usize::from(byte)].insert(letter)
    }

    fn letter_of_character(&mut self, code: u32) -> Result<LetterId, Error> {
        if let Some(&letter) = self.character_letters.get(&code) {
            return Ok(letter);
        }
        let cases = match char::from_u32(code).filter(|_| self.config.ignores_case) {
            Some(char) => cases_of(char).into_iter().map(u32::from).collect(),
            None => vec![code],
        };
        if cases[0] < 0x80 {
            return Ok(self.letter_of_byte(cases[0] as u8));
        }
        if self.alphabet.symbol_count == MOST_SYMBOLS {
            return Err(Error::TooManyCharacters);
        }
        let symbol = self.alphabet.symbol_count as u16;
        self.alphabet.symbol_count += 1;
        let letter = self.add_letter(&[symbol]);
        for code in cases {
            self.alphabet.assign(code, symbol);
            self.character_letters.insert(code, letter);
        }
        Ok(letter)
    }

    fn add_letter(&mut self, symbols: &[u16]) -> LetterId {
        let PatternAlphabet { letters, classes, class_count, .. } = &mut self.alphabet;
        let mut letter = Letter { bytes: Vec::new(), page: 0, classes: Vec::new(), bits: [0; 4] };
        for &symbol in symbols {
            classes.resize(classes.len().max(usize::from(symbol) + 1), 0);
            if classes[usize::from(symbol)] == 0 {
                classes[usize::from(symbol)] = *class_count as u16;
                *class_count += 1;
            }
            let (byte, page) = split(symbol);
            letter.page = page;
            letter.bytes.push(byte);
            letter.bits[usize::from(byte / 64)] |= 1 << (byte % 64);
            letter.classes.push(classes[usize::from(symbol)]);
        }
        letters.push(letter);
        (letters.len() - 1) as LetterId
    }
}
