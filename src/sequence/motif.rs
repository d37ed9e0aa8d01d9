//! Reads one motif, and spells it for a strand.

use alloc::vec::Vec;

use super::alphabet::{Letters, as_dna, complement, is_in_sequences, meanings};
use super::{ErrorKind, SearcherBuilder};
use crate::approximate;
use crate::wildcard::Pattern;

/// The most letters that repeats may bring a motif to, and the most that can vary in number.
pub(super) const LONGEST_REPEATED: usize = 1_000_000;
pub(super) const MOST_GAPS: usize = 100;

/// A letter, and how often it may repeat.
#[derive(Clone, Copy, Debug)]
pub(super) struct Element {
    pub(super) letter: u8,
    pub(super) least: usize,
    pub(super) most: usize,
}

impl Element {
    pub(super) fn is_variable(&self) -> bool {
        self.least < self.most
    }
}

/// The ends of a sequence to which a motif is tied.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Anchors {
    pub(super) start: bool,
    pub(super) end: bool,
    /// Whether the end lies after a final stop mark. It does for a motif that ends with one itself.
    pub(super) includes_stop: bool,
}

impl Anchors {
    /// The letters beside a site that tell whether the sequence ends there: one that may be a stop mark, and another.
    pub(super) const CONTEXT_LEN: usize = 2;
}

/// A motif on one strand. One value is used for motif after motif, since there may be millions.
#[derive(Default)]
pub(super) struct Motif {
    /// Its letters, or its wildcard. If it has `elements`, they are one letter for each.
    pub(super) letters: Vec<u8>,
    /// It is empty unless a repeat has a variable length.
    pub(super) elements: Vec<Element>,
    pub(super) anchors: Anchors,
    /// Whether it is a wildcard with `+` or `*`.
    pub(super) is_unbounded: bool,
}

/// Reads letters that may be followed by `{n}` or `{m,n}`.
fn read_elements(mut source: &[u8], elements: &mut Vec<Element>) -> Result<(), ErrorKind> {
    while let Some((&letter, rest)) = source.split_first() {
        let mut element = Element { letter, least: 1, most: 1 };
        source = rest;
        if let Some(rest) = rest.strip_prefix(b"{") {
            let end = crate::bytes::memchr(b'}', rest).ok_or(ErrorKind::BadRepeat)?;
            let counts = str::from_utf8(&rest[..end]).map_err(|_| ErrorKind::BadRepeat)?;
            let (least, most) = counts.split_once(',').unwrap_or((counts, counts));
            let counts = least.parse().ok().zip(most.parse().ok()).filter(|(least, most)| least <= most);
            (element.least, element.most) = counts.ok_or(ErrorKind::BadRepeat)?;
            source = &rest[end + 1..];
        }
        elements.push(element);
    }
    if elements.iter().fold(0usize, |len, element| len.saturating_add(element.most)) > LONGEST_REPEATED {
        return Err(ErrorKind::TooLong);
    }
    if elements.iter().filter(|element| element.is_variable()).count() > MOST_GAPS {
        return Err(ErrorKind::TooManyRepeats);
    }
    Ok(())
}

impl Motif {
    /// Becomes the motif that `source` spells, on the plus strand. It refuses what no sequence can hold.
    pub(super) fn read(&mut self, options: &SearcherBuilder, source: &[u8]) -> Result<(), ErrorKind> {
        let after_start = source.strip_prefix(b"^");
        let before_end = after_start.unwrap_or(source).strip_suffix(b"$");
        let source = before_end.or(after_start).unwrap_or(source);
        self.elements.clear();
        self.letters.clear();
        if options.iupac && source.contains(&b'{') {
            read_elements(source, &mut self.elements)?;
            self.letters.extend(self.elements.iter().map(|element| element.letter));
        } else {
            self.letters.extend_from_slice(source);
        }
        let includes_stop = before_end.is_some() && self.letters.ends_with(b"*");
        self.anchors = Anchors { start: after_start.is_some(), end: before_end.is_some(), includes_stop };
        let is_known = |letter: u8| match options {
            _ if letter.is_ascii_alphabetic() => true,
            SearcherBuilder { iupac: true, .. } => meanings(letter, Letters::Protein).is_some(),
            SearcherBuilder { wildcards: true, .. } => is_in_sequences(letter) || b"+\\".contains(&letter),
            _ => is_in_sequences(letter),
        };
        if let Some(&letter) = self.letters.iter().find(|&&letter| !is_known(letter)) {
            return Err(ErrorKind::BadLetter(letter));
        }
        if options.ignores_case {
            self.change_letters(|letter| letter.to_ascii_uppercase());
        }
        if !self.elements.is_empty() && !self.elements.iter().any(Element::is_variable) {
            self.letters = self.spelled_out();
            self.elements.clear();
        }
        self.is_unbounded =
            options.wildcards && Pattern::new(source).map_err(ErrorKind::Wildcard)?.max_len().is_none();
        self.check(options)
    }

    fn check(&self, options: &SearcherBuilder) -> Result<(), ErrorKind> {
        let is_anchored = self.anchors != Anchors::default();
        let len = self.shortest_len();
        let distance = options.allowed();
        Err(match self {
            _ if len == 0 => ErrorKind::Empty,
            Motif { is_unbounded: true, .. } if options.circular => {
                ErrorKind::Conflict("circular", "a motif that has + or *")
            }
            Motif { is_unbounded: true, .. } if is_anchored => {
                ErrorKind::Conflict("^ or $", "a motif that has + or *")
            }
            _ if is_anchored && options.circular => ErrorKind::Conflict("circular", "^ or $"),
            _ if options.config.errors_for(len, distance).is_none() => {
                ErrorKind::Approximate(approximate::Error::TooShort {
                    index: 0,
                    len,
                    distance: distance.errors(),
                })
            }
            _ if len > approximate::Finder::MAX_PATTERN_LEN
                && (is_anchored || options.iupac || options.config.distance.is_some()) =>
            {
                ErrorKind::Approximate(approximate::Error::TooLong { index: 0 })
            }
            _ => return Ok(()),
        })
    }

    pub(super) fn shortest_len(&self) -> usize {
        if self.elements.is_empty() {
            self.letters.len()
        } else {
            self.elements.iter().map(|element| element.least).sum()
        }
    }

    pub(super) fn longest_len(&self) -> usize {
        if self.elements.is_empty() {
            self.letters.len()
        } else {
            self.elements.iter().map(|element| element.most).sum()
        }
    }

    /// The letters of its elements, each repeated as often as it may be.
    pub(super) fn spelled_out(&self) -> Vec<u8> {
        self.elements.iter().flat_map(|element| core::iter::repeat_n(element.letter, element.most)).collect()
    }

    fn change_letters(&mut self, change: impl Fn(u8) -> u8) {
        self.letters.iter_mut().for_each(|letter| *letter = change(*letter));
        self.elements.iter_mut().for_each(|element| element.letter = change(element.letter));
    }

    /// Spells `U` as `T`, and among `iupac` codes inosine as `N`.
    pub(super) fn make_dna(&mut self, iupac: bool) {
        self.change_letters(|letter| match letter {
            b'I' if iupac => b'N',
            b'i' if iupac => b'n',
            _ => as_dna(letter),
        });
    }

    /// Becomes the motif on the other strand. In a wildcard, `+` stays behind its letter. The error is a letter that
    /// has no complement.
    pub(super) fn reverse_complement(&mut self, is_wildcard: bool) -> Result<(), u8> {
        let is_sign = |letter: u8| is_wildcard && b"?*+".contains(&letter);
        if let Some(&letter) =
            self.letters.iter().find(|&&letter| complement(letter).is_none() && !is_sign(letter))
        {
            return Err(letter);
        }
        self.change_letters(|letter| complement(letter).unwrap_or(letter));
        if is_wildcard {
            self.letters.chunk_by_mut(|_, &next| next == b'+').for_each(<[u8]>::reverse);
        }
        self.letters.reverse();
        self.elements.reverse();
        self.anchors = Anchors { start: self.anchors.end, end: self.anchors.start, includes_stop: false };
        Ok(())
    }
}
