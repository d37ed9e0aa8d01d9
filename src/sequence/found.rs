//! What a search of sequences reports.

use alloc::vec::Vec;
use core::fmt;
use core::ops::{Range, Sub};

use super::alphabet::{Alphabet, complement};
use super::{Alignment, Searcher};

/// One of the two strands of DNA. It displays as `+` or `-`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[allow(clippy::exhaustive_enums, reason = "there is no third strand")]
pub enum Strand {
    /// The letters as they are given.
    Plus,
    /// Their reverse complement.
    Minus,
}

/// One strand stands for a list of strands.
impl AsRef<[Strand]> for Strand {
    fn as_ref(&self) -> &[Strand] {
        core::slice::from_ref(self)
    }
}

impl fmt::Display for Strand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Strand::Plus { "+" } else { "-" })
    }
}

/// An occurrence of a motif. Offsets count letters along the plus strand, and are `u64` in a stream or a reader.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Site<Offset = usize> {
    pub(super) start: Offset,
    pub(super) end: Offset,
    /// Twice the motif's index, and one more on the minus strand.
    pub(super) number: u32,
    pub(super) distance: u16,
    /// By how much its length differs from the motif's, which breaks ties.
    pub(super) len_difference: u16,
}

impl<Offset: Copy> Site<Offset> {
    /// The motif's index among those given.
    pub fn motif(&self) -> usize {
        self.number as usize / 2
    }

    /// The offset of the first letter.
    pub fn start(&self) -> Offset {
        self.start
    }

    /// The offset after the last letter.
    pub fn end(&self) -> Offset {
        self.end
    }

    /// Where it lies. On a circle, a site that crosses the origin ends beyond the sequence's length.
    pub fn range(&self) -> Range<Offset> {
        self.start..self.end
    }

    /// The strand on which the motif occurs.
    pub fn strand(&self) -> Strand {
        if self.number.is_multiple_of(2) { Strand::Plus } else { Strand::Minus }
    }

    /// The mismatches or edits by which it differs from the motif.
    pub fn distance(&self) -> usize {
        self.distance.into()
    }

    #[inline]
    pub(super) fn with_range<Other>(self, Range { start, end }: Range<Other>) -> Site<Other> {
        Site { start, end, number: self.number, distance: self.distance, len_difference: self.len_difference }
    }
}

impl<Offset: Copy + PartialEq + Sub<Output = Offset>> Site<Offset> {
    /// The number of letters.
    pub fn len(&self) -> Offset {
        self.end - self.start
    }

    /// Whether it has no letters.
    pub fn is_empty(&self) -> bool {
        self.start == self.end
    }
}

impl Site<u64> {
    /// The same site, moved to `start`.
    #[inline]
    pub(super) fn at(self, start: u64) -> Site<u64> {
        self.with_range(start..start + (self.end - self.start))
    }
}

/// A site, with its letters.
#[derive(Clone, Copy, Debug)]
pub struct Found<'a> {
    /// The site.
    pub site: Site<u64>,
    /// Whether it is the best of its record, and another motif ties with it.
    pub is_tied: bool,
    /// Its letters on the plus strand. A search that keeps its sequence in a file leaves out those of a long site.
    pub(super) letters: &'a [u8],
    pub(super) alphabet: Alphabet,
}

impl Found<'_> {
    /// The letters as they were given, read along the site's strand. There, `A` pairs with `U` if the site has a `U`.
    pub fn text(&self) -> Vec<u8> {
        let is_rna = self.letters.iter().any(|letter| letter.eq_ignore_ascii_case(&b'U'));
        let paired = |&letter: &u8| match complement(letter).unwrap_or(letter) {
            base @ (b'T' | b't') if is_rna => base + 1,
            base => base,
        };
        match self.site.strand() {
            Strand::Plus => self.letters.into(),
            Strand::Minus => self.letters.iter().rev().map(paired).collect(),
        }
    }

    /// The alignment of the motif with [`text`](Self::text). Each repeat is as short as the distance allows.
    pub fn alignment(&self, searcher: &Searcher) -> Option<Alignment> {
        searcher.align(self.site.motif(), self.text(), self.site.distance(), self.alphabet)
    }
}
