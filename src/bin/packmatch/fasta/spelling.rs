//! Reads one motif, and spells it for a strand.

use super::bases::{complement, is_in_sequences, meanings};
use crate::args::{Args, SequenceKind};
use crate::matching;
use crate::terminal::escaped;

/// The most letters that repeats may bring a motif to, and the most that can vary in number.
const LONGEST_REPEATED: usize = 1_000_000;
const MOST_GAPS: usize = 100;

/// With mismatches or edits, each choice of the repeats' lengths is a separate motif.
const MOST_VARIANTS: usize = 1000;

const OUR_SPELLING: &str = "with --iupac, write N for any base, W for [AT] and GACN{0,6}AAG for a gap";

/// A letter, and how often it may repeat.
#[derive(Clone, Copy)]
pub struct Element {
    pub letter: u8,
    pub least: usize,
    pub most: usize,
}

impl Element {
    pub fn is_variable(&self) -> bool {
        self.least < self.most
    }
}

/// Reads letters that may be followed by `{n}` or `{m,n}`.
pub fn elements(mut letters: &[u8]) -> Result<Vec<Element>, String> {
    let mut elements = Vec::new();
    while let Some((&letter, rest)) = letters.split_first() {
        let mut element = Element { letter, least: 1, most: 1 };
        letters = rest;
        if let Some(rest) = rest.strip_prefix(b"{") {
            let end = packmatch::memchr(b'}', rest);
            let counts = end
                .and_then(|end| str::from_utf8(&rest[..end]).ok())
                .map(|counts| counts.split_once(',').unwrap_or((counts, counts)));
            (element.least, element.most) = counts
                .and_then(|(least, most)| least.parse().ok().zip(most.parse().ok()))
                .filter(|(least, most)| least <= most)
                .ok_or("a repeat is {n}, or {m,n} with m at most n")?;
            letters = &rest[end.unwrap_or(0) + 1..];
        }
        elements.push(element);
    }
    if elements.iter().fold(0usize, |len, element| len.saturating_add(element.most)) > LONGEST_REPEATED {
        return Err(format!("with its repeats, it has more than {LONGEST_REPEATED} letters"));
    }
    if elements.iter().filter(|element| element.is_variable()).count() > MOST_GAPS {
        return Err(format!("it has more than {MOST_GAPS} repeats of variable length"));
    }
    if elements.iter().all(|element| element.least == 0) {
        Err("it can be empty".into())
    } else {
        Ok(elements)
    }
}

/// The motif at each of its lengths.
pub fn variants(elements: &[Element]) -> Result<Vec<Vec<u8>>, String> {
    elements.iter().try_fold(vec![Vec::new()], |mut prefixes, &Element { letter, least, most }| {
        let count = prefixes.len();
        if count * (most - least + 1) > MOST_VARIANTS {
            return Err(format!(
                "with mismatches or edits, its repeats may have at most {MOST_VARIANTS} choices of lengths"
            ));
        }
        prefixes.iter_mut().for_each(|prefix| prefix.resize(prefix.len() + least, letter));
        for index in 0..count * (most - least) {
            prefixes.push([&prefixes[index][..], &[letter]].concat());
        }
        Ok(prefixes)
    })
}

/// Refuses what no sequence can hold, in any alphabet.
pub fn check(args: &Args, letters: &[u8]) -> Result<(), String> {
    let is_known = |letter: u8| match args {
        Args { iupac: true, .. } => meanings(letter, SequenceKind::Protein).is_some(),
        Args { wildcard: true, .. } => is_in_sequences(letter) || b"+\\".contains(&letter),
        _ => is_in_sequences(letter),
    };
    let repeated = (args.iupac && letters.contains(&b'{')).then(|| elements(letters)).transpose()?;
    let unknown = match &repeated {
        Some(elements) => elements.iter().map(|element| element.letter).find(|&letter| !is_known(letter)),
        None => letters.iter().copied().find(|&letter| !(letter.is_ascii_alphabetic() || is_known(letter))),
    };
    match unknown {
        Some(letter @ (b'?' | b'+')) => {
            Err(format!("'{}' is no base; --wildcard reads it", char::from(letter)))
        }
        Some(letter) if args.iupac => {
            Err(format!("'{}' is no IUPAC code; {OUR_SPELLING}", escaped(&[letter])))
        }
        Some(letter) => Err(format!(
            "'{}' is in no sequence, and regular expressions are not read; {OUR_SPELLING}",
            escaped(&[letter])
        )),
        None if letters.is_empty() => Err("the pattern is empty".into()),
        None if args.wildcard && matching::wildcard(args, letters)?.max_len().is_none() && args.circular => {
            Err("--circular cannot be used with a pattern that has + or *".into())
        }
        None => Ok(()),
    }
}

/// Why a letter does not go with nucleotides.
pub fn fault_in_nucleotides(letter: u8) -> String {
    match letter {
        b'?' | b'*' => format!("'{}' is no base; --wildcard reads it", char::from(letter)),
        _ => format!(
            "'{}' has no complement, and the sequences are nucleotides; if they are not, use --alphabet protein",
            escaped(&[letter])
        ),
    }
}

/// In a wildcard pattern, `+` stays behind its letter. The error is a letter that has no complement.
pub fn reverse_complement(letters: &mut [u8], wildcard: bool) -> Result<(), u8> {
    for letter in letters.iter_mut().filter(|letter| !(wildcard && b"?*+".contains(letter))) {
        *letter = complement(*letter).ok_or(*letter)?;
    }
    if wildcard {
        letters.chunk_by_mut(|_, &next| next == b'+').for_each(<[u8]>::reverse);
    }
    letters.reverse();
    Ok(())
}
