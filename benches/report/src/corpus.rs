//! The texts measured: real ones from `PACKMATCH_CORPUS`, or else generated stand-ins.

use std::path::PathBuf;
use std::{env, fs};

use crate::Outcome;
use crate::texts::Rng;

const GENERATED_LEN: usize = 4 << 20;

pub struct Corpus {
    pub english: Vec<u8>,
    pub dna: Vec<u8>,
    pub protein: Vec<u8>,
    pub binary: Vec<u8>,
    pub russian: String,
    pub german: String,
    pub word_list: Vec<u8>,
    /// The words of the list that have six letters or more.
    pub words: Vec<Vec<u8>>,
}

impl Corpus {
    pub fn load() -> Outcome<Corpus> {
        let folder = env::var_os("PACKMATCH_CORPUS").map(PathBuf::from);
        let rng = &mut Rng::new(1);
        let load = |name: &str, generated: Vec<u8>| -> Outcome<Vec<u8>> {
            let Some(path) = folder.as_ref().map(|folder| folder.join(name)) else { return Ok(generated) };
            let bytes =
                fs::read(&path).map_err(|error| format!("cannot read {}: {error}", path.display()))?;
            if bytes.len() < if name.starts_with("suite") { 512 << 10 } else { 1 << 20 } {
                Err(format!("{} is too short", path.display()).into())
            } else {
                Ok(bytes)
            }
        };
        let list = load("words/english.txt", rng.prose(GENERATED_LEN))?;
        let words = list
            .split(|byte| b" ,\r\n".contains(byte))
            .filter(|word| word.len() >= 6)
            .map(<[u8]>::to_vec)
            .collect();
        let prose = String::from_utf8(rng.prose(512 << 10))?;
        let cyrillic = |char: char| {
            if char.is_ascii_alphabetic() {
                char::from_u32(0x3CF + u32::from(char)).unwrap_or(char)
            } else {
                char
            }
        };
        let first_half_mebibyte = |bytes: Vec<u8>| String::from_utf8_lossy(&bytes[..512 << 10]).into_owned();
        Ok(Corpus {
            russian: first_half_mebibyte(load(
                "suite/ru-huge.txt",
                prose.chars().map(cyrillic).collect::<String>().into(),
            )?),
            german: first_half_mebibyte(load(
                "texts/german.txt",
                prose.replace('u', "ü").replace('c', "ß").into(),
            )?),
            word_list: list
                .split(|byte| b" ,\r\n".contains(byte))
                .filter(|word| !word.is_empty())
                .collect::<Vec<_>>()
                .join(&b'\n'),
            english: load("texts/english.txt", rng.prose(GENERATED_LEN))?,
            dna: load("texts/dna.txt", rng.text(GENERATED_LEN, b"ACGT"))?,
            protein: load("texts/protein.txt", rng.text(GENERATED_LEN, b"ACDEFGHIKLMNPQRSTVWY"))?,
            binary: load("texts/midi.bin", rng.bytes(GENERATED_LEN))?,
            words,
        })
    }

    pub fn texts(&self) -> [(&'static str, &[u8]); 4] {
        [("English", &self.english), ("DNA", &self.dna), ("protein", &self.protein), ("MIDI", &self.binary)]
    }

    /// `count` words, evenly drawn.
    pub fn some_words(&self, count: usize) -> Vec<&[u8]> {
        (0..count).map(|index| &self.words[index * self.words.len() / count][..]).collect()
    }
}
