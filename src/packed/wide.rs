//! Search in `u16` text.

use core::iter::FusedIterator;

use crate::memmem::{FindOverlappingIter, Finder, FinderBuilder};
use crate::simd::bytes_of;
use crate::{Backend, UnsupportedBackend};

/// A search for one needle of 16-bit units, in linear time and without allocating.
///
/// Positions count units, and no match starts in the middle of one.
///
/// ```
/// let (text, word): (Vec<u16>, Vec<u16>) = ("größer".encode_utf16().collect(), "öß".encode_utf16().collect());
/// assert_eq!(packmatch::packed::U16Finder::new(&word).find(&text), Some(2));
/// ```
#[derive(Clone, Debug)]
pub struct U16Finder<'n>(Finder<'n>);

impl<'n> U16Finder<'n> {
    /// Prepares a search on [`Backend::best`].
    pub fn new(needle: &'n [u16]) -> Self {
        U16Finder(Finder::new(bytes_of(needle)))
    }

    /// Prepares a search on a chosen backend.
    ///
    /// # Errors
    ///
    /// If this CPU cannot run it.
    #[inline]
    pub fn with_backend(needle: &'n [u16], backend: Backend) -> Result<Self, UnsupportedBackend> {
        Ok(U16Finder(FinderBuilder::new().backend(backend)?.build_forward(bytes_of(needle))))
    }

    /// The position of the first occurrence.
    pub fn find(&self, haystack: &[u16]) -> Option<usize> {
        self.find_iter(haystack).next()
    }

    /// The positions of non-overlapping occurrences, in rising order.
    pub fn find_iter<'f, 'h>(&'f self, haystack: &'h [u16]) -> U16FindIter<'f, 'h> {
        U16FindIter { spacing: self.0.needle().len(), ..self.find_overlapping_iter(haystack) }
    }

    /// The positions of all occurrences, in rising order.
    pub fn find_overlapping_iter<'f, 'h>(&'f self, haystack: &'h [u16]) -> U16FindIter<'f, 'h> {
        U16FindIter {
            byte_matches: self.0.find_overlapping_iter(bytes_of(haystack)),
            spacing: 0,
            earliest_start: 0,
        }
    }
}

/// The positions of a [`U16Finder`]'s matches.
#[derive(Clone, Debug)]
pub struct U16FindIter<'f, 'h> {
    /// Overlapping, since a match in the middle of a unit must not hide a true one.
    byte_matches: FindOverlappingIter<'h, 'f>,
    spacing: usize,
    earliest_start: usize,
}

impl Iterator for U16FindIter<'_, '_> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        let at = self.byte_matches.find(|&at| at % 2 == 0 && at >= self.earliest_start)?;
        self.earliest_start = at + self.spacing;
        Some(at / 2)
    }
}

impl FusedIterator for U16FindIter<'_, '_> {}
