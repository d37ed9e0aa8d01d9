//! One pattern and its searches.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;
use std::sync::OnceLock;

use super::chain::{Chain, Source};
use super::iter::{FindIter, FindOverlappingIter, InSlice};
use super::piece::{Piece, PieceFinder};
use super::syntax::{Error, ErrorKind, Folding, Item, MAX_LEN, Syntax, glob, hex};
use super::whole::Whole;
use crate::engine::ExactOptions;
use crate::simd::Isa;
use crate::text::positions::Positions;
use crate::{Backend, UnsupportedBackend};

/// A wildcard pattern or a signature, prepared for search.
#[derive(Clone)]
pub struct Pattern {
    /// What lies between the stars or open jumps. There is at least one.
    pub(super) pieces: Vec<Piece>,
    pub(super) isa: Isa,
    pub(super) fold: bool,
    is_signature: bool,
    /// How characters are compared, if `?` and `+` take characters and not bytes.
    pub(super) characters: Option<Folding>,
    /// Few patterns are matched against all of a text, so that is prepared on first use.
    pub(super) whole: OnceLock<Option<Box<Whole>>>,
}

impl Pattern {
    /// The most bytes, holes and stars that a pattern may have: 4 MiB. An escape, a `+` or a hex pair
    /// counts with its byte, and a jump with its bound.
    pub const MAX_LEN: usize = MAX_LEN;

    /// Reads the [wildcard syntax](super). The empty pattern matches at every position.
    ///
    /// # Errors
    ///
    /// If a `+` follows no literal byte, a backslash ends the pattern, or it is too long.
    pub fn new(pattern: impl AsRef<[u8]>) -> Result<Pattern, Error> {
        let pieces = glob::pieces(pattern.as_ref())?.into_iter().map(Syntax::Items);
        Ok(Pattern::compile(pieces.collect(), Isa::best(), false, false))
    }

    /// Reads a hex string as YARA does, such as `{ 48 8B ?? 4? [2-6] (C3 | ~00) }`. The braces and white space
    /// between bytes are optional, and a lone `?` is any byte. Jumps are as short as they can be, and the first
    /// alternative that leads to a match is taken.
    ///
    /// # Errors
    ///
    /// If the signature is malformed or passes a limit. [`ErrorKind`] lists the causes.
    pub fn from_hex(signature: impl AsRef<[u8]>) -> Result<Pattern, Error> {
        Ok(Pattern::compile(hex::parse(signature.as_ref())?, Isa::best(), false, true))
    }

    /// A wildcard whose `?`, `+` and `*` take characters. Its options cannot be changed later.
    pub(super) fn of_characters(
        pieces: Vec<Vec<Item>>,
        isa: Isa,
        folding: Folding,
    ) -> Result<Pattern, Error> {
        let pieces = pieces.into_iter().map(|items| Piece::of_characters(items, isa, folding));
        let pieces = pieces.collect::<Result<_, _>>().map_err(Error::of_kind)?;
        let fold = folding != Folding::None;
        Ok(Pattern {
            pieces,
            isa,
            fold,
            is_signature: false,
            characters: Some(folding),
            whole: OnceLock::new(),
        })
    }

    /// Reads the wildcard syntax, for [`of_characters`](Self::of_characters).
    pub(crate) fn counting_characters(source: &[u8], isa: Isa, folding: Folding) -> Result<Pattern, Error> {
        Pattern::of_characters(glob::pieces(source)?, isa, folding)
    }

    /// The same pattern on a chosen backend.
    ///
    /// # Errors
    ///
    /// If this CPU cannot run it.
    pub fn with_backend(self, backend: Backend) -> Result<Pattern, UnsupportedBackend> {
        let fold = self.fold;
        Ok(self.with_options(Isa::new(backend)?, fold))
    }

    /// The same pattern with A–Z matching a–z. `n+` then matches all of `nNn`.
    #[must_use]
    pub fn ignoring_ascii_case(self) -> Pattern {
        let isa = self.isa;
        self.with_options(isa, true)
    }

    /// The same pattern on `isa`, ignoring ASCII case if `fold`. Folding cannot be undone.
    pub(crate) fn with_options(self, isa: Isa, fold: bool) -> Pattern {
        if (isa.backend(), fold) == (self.isa.backend(), self.fold) {
            return self;
        }
        let pieces = self.pieces.into_iter().map(Piece::into_syntax);
        Pattern::compile(
            pieces.map(|syntax| if fold { syntax.folded() } else { syntax }).collect(),
            isa,
            fold,
            self.is_signature,
        )
    }

    fn compile(pieces: Vec<Syntax>, isa: Isa, fold: bool, is_signature: bool) -> Pattern {
        Pattern {
            pieces: pieces.into_iter().map(|syntax| Piece::new(syntax, isa)).collect(),
            isa,
            fold,
            is_signature,
            characters: None,
            whole: OnceLock::new(),
        }
    }

    /// The length of every match, if they all have one.
    pub fn fixed_len(&self) -> Option<usize> {
        self.max_len().and(self.pieces[0].fixed_len())
    }

    /// The length of the longest match, unless the pattern has `+`, `*` or an open jump.
    pub fn max_len(&self) -> Option<usize> {
        (self.pieces.len() == 1 && !self.pieces[0].repeats()).then_some(self.pieces[0].reach)
    }

    /// Keeps a signature's choices from leading across a line's end. Other patterns have one match at each start, which
    /// the caller can check.
    pub(crate) fn choosing_within_lines(mut self) -> Pattern {
        if let PieceFinder::Signature(signature) = &mut self.pieces[0].method {
            signature.within_lines = true;
        }
        self
    }

    /// For a signature with choices and a bound, the first match within `range`. At its start, a longer match may be
    /// preferred in all of the haystack.
    pub(crate) fn choice_within(&self, haystack: &[u8], range: Range<usize>) -> Option<Range<usize>> {
        let PieceFinder::Signature(signature) = &self.pieces[0].method else { return None };
        signature.find(haystack, range).map(|found| found.start..found.end)
    }

    /// Whether the pattern has no choices, and ends with a `?` or another item that is no literal.
    pub(crate) fn ends_with_hole(&self) -> bool {
        self.pieces.last().is_some_and(Piece::ends_with_hole)
    }

    /// Whether more text could change a match that has ended, as a longer alternative that is preferred can.
    pub(crate) fn may_prefer_later_end(&self) -> bool {
        !self.pieces.iter().all(Piece::prefers_earliest_end)
    }

    pub(super) fn can_overlap(&self) -> bool {
        self.is_signature || self.max_len().is_some()
    }

    /// Whether the pattern occurs.
    pub fn is_match(&self, haystack: &[u8]) -> bool {
        if self.is_signature {
            return self.find(haystack).is_some();
        }
        InSlice::new(&self.pieces, haystack).earliest_end(0..self.pieces.len(), 0).is_some()
    }

    /// Whether the pattern can match all of `haystack`, as a shell's glob must.
    #[inline]
    pub fn matches_whole(&self, haystack: &[u8]) -> bool {
        let prepare = || Whole::new(&self.pieces, ExactOptions::new(self.isa, self.fold)).map(Box::new);
        match self.whole.get_or_init(|| if self.is_signature { None } else { prepare() }) {
            Some(whole) => whole.matches(haystack),
            None => self.matches_whole_by_search(haystack),
        }
    }

    /// [`matches_whole`](Self::matches_whole) for a signature, or a wildcard with `+`.
    fn matches_whole_by_search(&self, haystack: &[u8]) -> bool {
        if self.is_signature && self.fixed_len().is_none() {
            return self.max_len().is_none_or(|len| haystack.len() <= len)
                && self.signature_matches_whole(haystack);
        }
        let len = haystack.len() as u64;
        let last = self.pieces.len() - 1;
        let mut source = InSlice::new(&self.pieces, haystack);
        let reach = self.pieces[0].fixed_len().map_or(len, |piece_len| len.min(piece_len as u64));
        let Ok(Some(first)) = source.find(0, 0, reach) else { return false };
        if first.start != 0 || last == 0 {
            return first.start == 0 && first.end == len;
        }
        let Some(from) = source.earliest_end(1..last, first.earliest_end) else { return false };
        let Ok(last_start) = source.last_start(last, len);
        last_start.is_some_and(|start| {
            start >= from && matches!(source.find(last, start, len), Ok(Some(found)) if found.end == len)
        })
    }

    fn signature_matches_whole(&self, haystack: &[u8]) -> bool {
        let mut positions = Positions::end_of(haystack.len());
        for (index, piece) in self.pieces.iter().enumerate().rev() {
            piece.to_signature(self.isa).starts_for(haystack, &mut positions);
            positions.move_back(if index > 0 { usize::MAX } else { 0 }, true);
        }
        positions.first_from(0) == Some(0)
    }

    /// The first match.
    pub fn find(&self, haystack: &[u8]) -> Option<Range<usize>> {
        self.find_iter(haystack).next()
    }

    /// Non-overlapping matches, in rising order.
    pub fn find_iter<'p, 'h>(&'p self, haystack: &'h [u8]) -> FindIter<'p, 'h> {
        FindIter {
            source: InSlice::new(&self.pieces, haystack),
            chain: Chain::new(&self.pieces, haystack.len() as u64),
        }
    }

    /// The starts of all matches, in rising order.
    ///
    /// # Errors
    ///
    /// If the pattern has `+` or `*`.
    pub fn find_overlapping_iter<'p, 'h>(
        &'p self,
        haystack: &'h [u8],
    ) -> Result<FindOverlappingIter<'p, 'h>, Error> {
        self.can_overlap().then(|| self.starts(haystack)).ok_or(Error::of_kind(ErrorKind::VariableLength))
    }

    pub(crate) fn starts<'p, 'h>(&'p self, haystack: &'h [u8]) -> FindOverlappingIter<'p, 'h> {
        FindOverlappingIter::new(&self.pieces, haystack)
    }
}

impl fmt::Debug for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pattern")
            .field("pieces", &self.pieces.len())
            .field("fixed_len", &self.fixed_len())
            .finish_non_exhaustive()
    }
}
