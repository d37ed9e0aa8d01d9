//! Names the patterns, and keeps a finder of their sites for each alphabet. The minus strand is searched by
//! looking for reverse complements.

use std::borrow::Cow;
use std::sync::OnceLock;

use super::bases::complement;
use super::sites::SiteFinder;
use super::{grouping, spelling};
use crate::args::{Args, Report, SequenceKind};
use crate::patterns::Pattern;

/// A pattern, and the name that its rows carry.
pub struct Named<'a> {
    pub name: Cow<'a, [u8]>,
    pub letters: Cow<'a, [u8]>,
    pub first_line: &'a Pattern<'a>,
}

impl Named<'_> {
    /// A message that names the pattern as the user gave it.
    pub fn error(&self, cause: &str) -> String {
        format!("{}: {cause}", self.first_line.named())
    }
}

pub struct Motifs<'a> {
    args: &'a Args,
    /// A *motif* is a pattern on one strand. Its number is twice the pattern's index, and one more for minus.
    pub list: Vec<Named<'a>>,
    /// One finder for each alphabet, built on first use.
    finders: [OnceLock<Result<SiteFinder, String>>; 2],
}

/// A file of patterns that starts with `>` is FASTA, and names them.
fn named<'a>(patterns: &'a [Pattern]) -> Vec<Named<'a>> {
    let mut list: Vec<Named> = Vec::new();
    let follows = |a: &Pattern, b: &Pattern| {
        a.origin.zip(b.origin).is_some_and(|(a, b)| std::ptr::eq(a.path, b.path) && a.line < b.line)
    };
    for file in patterns.chunk_by(follows) {
        let is_fasta = file[0].origin.is_some() && file[0].bytes.trim_ascii().starts_with(b">");
        for first_line in file {
            match (first_line.bytes.trim_ascii(), list.last_mut()) {
                ([b'>', name @ ..], _) if is_fasta => {
                    let mut name = Cow::from(name.trim_ascii());
                    if name.contains(&b'\t') {
                        name.to_mut().iter_mut().filter(|byte| **byte == b'\t').for_each(|tab| *tab = b' ');
                    }
                    list.push(Named { name, letters: Cow::default(), first_line });
                }
                (letters, Some(record)) if is_fasta && record.letters.is_empty() => {
                    record.letters = letters.into()
                }
                (letters, Some(record)) if is_fasta => record.letters.to_mut().extend(letters),
                (letters, _) => {
                    list.push(Named { name: letters.into(), letters: letters.into(), first_line })
                }
            }
        }
    }
    list
}

impl<'a> Motifs<'a> {
    pub fn new(args: &'a Args, patterns: &'a [Pattern]) -> Result<Self, String> {
        if args.invert_match && args.report() == Report::Matches {
            return Err("with --fasta, -v selects records; add --records or -c".into());
        }
        let motifs = Motifs { args, list: named(patterns), finders: Default::default() };
        for pattern in &motifs.list {
            spelling::check(args, &pattern.letters).map_err(|cause| pattern.error(&cause))?;
        }
        let is_protein =
            motifs.has_letter(|&letter| letter.is_ascii_alphabetic() && complement(letter).is_none());
        motifs.finder(args.alphabet.unwrap_or(if is_protein {
            SequenceKind::Protein
        } else {
            SequenceKind::Nucleotide
        }))?;
        Ok(motifs)
    }

    pub fn has_letter(&self, is_wanted: impl Fn(&u8) -> bool) -> bool {
        self.list.iter().any(|pattern| pattern.letters.iter().any(&is_wanted))
    }

    pub fn finder(&self, alphabet: SequenceKind) -> Result<&SiteFinder, String> {
        self.finders[alphabet as usize]
            .get_or_init(|| grouping::site_finder(self.args, &self.list, alphabet))
            .as_ref()
            .map_err(String::clone)
    }
}
