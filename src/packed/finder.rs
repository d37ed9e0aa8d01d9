//! Searches for a packed needle at all its places in a byte (its *phases*) in one pass over the bytes.
//!
//! A short needle is found by a filter and a comparison of bounded length. A long one skips by
//! the grams of all its phases, and two-way searches each phase's whole bytes where a gram hits.

use alloc::vec::Vec;
use core::fmt;
use core::iter::FusedIterator;

use super::convolution::Convolution;
use super::grams::Grams;
use super::nibbles::{Candidates, NibbleFilter};
use super::phases::Phase;
use super::symbols::Symbols;
use crate::memmem::{self, FinderBuilder};
use crate::simd::{BLOCK, Isa};
use crate::{Backend, UnsupportedBackend};

/// From this many whole bytes on, gram skipping outruns the nibble filter.
const LONG_BODY: usize = 19;

/// Where grams keep hitting, the bytes given to two-way at once double up to this many.
const LONGEST_WINDOW: usize = 32 << 10;

/// A search for one packed needle, in linear time. Positions count symbols.
#[derive(Clone)]
pub struct Finder<const BITS: usize> {
    len: usize,
    phases: Vec<Phase>,
    method: PhaseFilter,
}

#[derive(Clone, Debug)]
enum PhaseFilter {
    Empty,
    Short(NibbleFilter),
    /// A short needle on the bit-parallel backend, which has no instruction for the nibble filter's lookups.
    Convolved(Convolution),
    /// A phase's body is the bytes, from its second on, that are whole in every phase.
    Long {
        grams: Grams,
        bodies: Vec<memmem::Finder<'static>>,
    },
}

impl<const BITS: usize> Finder<BITS> {
    /// Prepares a search on [`Backend::best`]. It keeps up to `16 / BITS` copies of the needle.
    pub fn new(needle: Symbols<'_, BITS>) -> Self {
        Self::on_isa(needle, Isa::best())
    }

    /// Prepares a search on a chosen backend.
    ///
    /// # Errors
    ///
    /// If this CPU cannot run it.
    pub fn with_backend(needle: Symbols<'_, BITS>, backend: Backend) -> Result<Self, UnsupportedBackend> {
        Ok(Self::on_isa(needle, Isa::new(backend)?))
    }

    fn on_isa(needle: Symbols<'_, BITS>, isa: Isa) -> Self {
        if needle.is_empty() {
            return Finder { len: 0, phases: Vec::new(), method: PhaseFilter::Empty };
        }
        let phases = Phase::all(needle);
        let body_len = (needle.len() / Symbols::<BITS>::PER_BYTE).saturating_sub(1);
        let method = if body_len >= LONG_BODY {
            let mut builder = FinderBuilder::new();
            builder.options.set_isa(isa);
            let bodies: Vec<&[u8]> = phases.iter().map(|phase| &phase.bytes[1..][..body_len]).collect();
            PhaseFilter::Long {
                grams: Grams::new(&bodies),
                bodies: bodies.iter().map(|&body| builder.build_forward_owned(body)).collect(),
            }
        } else if let Isa::BitParallel = isa {
            PhaseFilter::Convolved(Convolution::new(needle))
        } else {
            let offsets: &[usize] = if body_len >= 2 { &[1, body_len] } else { &[0, 1, 2] };
            let mut filter = NibbleFilter::new(isa, offsets);
            for (bucket, phase) in phases.iter().enumerate() {
                for (column, &at) in offsets.iter().enumerate() {
                    filter.allow(bucket, column, phase.bytes.get(at).copied().unwrap_or(0), phase.mask(at));
                }
            }
            PhaseFilter::Short(filter)
        };
        Finder { len: needle.len(), phases, method }
    }

    /// The position of the first occurrence.
    pub fn find(&self, haystack: Symbols<'_, BITS>) -> Option<usize> {
        self.find_iter(haystack).next()
    }

    /// The positions of non-overlapping occurrences, in rising order.
    pub fn find_iter<'f, 'h>(&'f self, haystack: Symbols<'h, BITS>) -> FindIter<'f, 'h, BITS> {
        FindIter { spacing: self.len.max(1), ..self.find_overlapping_iter(haystack) }
    }

    /// The positions of all occurrences, in rising order.
    pub fn find_overlapping_iter<'f, 'h>(&'f self, haystack: Symbols<'h, BITS>) -> FindIter<'f, 'h, BITS> {
        FindIter {
            finder: self,
            haystack,
            spacing: 1,
            earliest_start: haystack.skip,
            next_byte: 0,
            window: 0,
            starts: Vec::new(),
        }
    }
}

impl<const BITS: usize> fmt::Debug for Finder<BITS> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Finder").field("len", &self.len).finish_non_exhaustive()
    }
}

/// The positions of a packed needle's occurrences.
#[derive(Clone, Debug)]
pub struct FindIter<'f, 'h, const BITS: usize> {
    finder: &'f Finder<BITS>,
    haystack: Symbols<'h, BITS>,
    spacing: usize,
    /// The least start left. Starts count from the haystack's first byte, not its first symbol.
    earliest_start: usize,
    /// Occurrences that start in earlier bytes have been yielded, or are in `starts`, the last first.
    next_byte: usize,
    starts: Vec<usize>,
    /// The bytes last given to two-way at once.
    window: usize,
}

impl<const BITS: usize> FindIter<'_, '_, BITS> {
    const PER_BYTE: usize = Symbols::<BITS>::PER_BYTE;

    /// Adds the occurrences in the next block of bytes that has candidates, below `end`.
    fn search_short(&mut self, filter: &NibbleFilter, end: usize) {
        let text = self.haystack.bytes;
        let Some(Candidates { base, mask: mut candidates }) = filter.next_block(text, self.next_byte, end)
        else {
            self.next_byte = end;
            return;
        };
        self.next_byte = base + BLOCK;
        while let Some(lane) = candidates.checked_ilog2() {
            candidates ^= 1 << lane;
            let at = base + lane as usize;
            let mut buckets = filter.buckets(text, at) & u8::MAX >> (8 - Self::PER_BYTE);
            while let Some(skip) = buckets.checked_ilog2() {
                buckets ^= 1 << skip;
                let phase = &self.finder.phases[skip as usize];
                if phase.agrees(&text[at..], 0..phase.bytes.len()) {
                    self.starts.push(at * Self::PER_BYTE + skip as usize);
                }
            }
        }
    }

    /// Adds the occurrences in the block of bytes after the next candidate, below `end`.
    fn search_convolved(&mut self, filter: &Convolution, end: usize) {
        let text = self.haystack.bytes;
        self.next_byte = filter.scan(text, self.next_byte..end, |at, bit| {
            let phase = &self.finder.phases[bit / BITS];
            if phase.agrees(&text[at..], 0..phase.bytes.len()) {
                self.starts.push(at * Self::PER_BYTE + bit / BITS);
            }
        });
        self.starts.reverse();
    }

    /// Adds the occurrences in a window after the next gram hit, below `end`.
    fn search_long(&mut self, grams: &Grams, bodies: &[memmem::Finder<'_>], end: usize) {
        let text = self.haystack.bytes;
        let body_len = bodies[0].needle().len();
        let from = grams.first_hit(&text[1..], self.next_byte..end).min(end);
        // A window is at least as long as the body that it reads beyond itself, so the search is linear.
        let crowded = from - self.next_byte < 4 * body_len;
        self.window = body_len.max(if crowded { LONGEST_WINDOW.min(2 * self.window) } else { 0 });
        self.next_byte = end.min(from + self.window);
        for (skip, (phase, body)) in self.finder.phases.iter().zip(bodies).enumerate() {
            for at in
                body.find_overlapping_iter(&text[from + 1..self.next_byte + body_len]).map(|at| from + at)
            {
                if phase.agrees(&text[at..], (1 + body_len..phase.bytes.len()).chain([0])) {
                    self.starts.push(at * Self::PER_BYTE + skip);
                }
            }
        }
        self.starts.sort_by(|a, b| b.cmp(a));
    }
}

impl<const BITS: usize> Iterator for FindIter<'_, '_, BITS> {
    type Item = usize;

    fn next(&mut self) -> Option<usize> {
        let last = self.haystack.skip + self.haystack.len().checked_sub(self.finder.len)?;
        let end = last / Self::PER_BYTE + 1;
        while self.earliest_start <= last {
            match self.starts.pop() {
                Some(start) if (self.earliest_start..=last).contains(&start) => {
                    self.earliest_start = start + self.spacing;
                    return Some(start - self.haystack.skip);
                }
                Some(_) => {}
                None => {
                    self.next_byte = self.next_byte.max(self.earliest_start / Self::PER_BYTE);
                    match &self.finder.method {
                        PhaseFilter::Empty => self.starts.push(self.earliest_start),
                        _ if self.next_byte >= end => break,
                        PhaseFilter::Short(filter) => self.search_short(filter, end),
                        PhaseFilter::Convolved(filter) => self.search_convolved(filter, end),
                        PhaseFilter::Long { grams, bodies } => self.search_long(grams, bodies, end),
                    }
                }
            }
        }
        None
    }
}

impl<const BITS: usize> FusedIterator for FindIter<'_, '_, BITS> {}

#[cfg(test)]
mod tests {
    use super::super::Buffer;
    use super::*;
    use crate::simd::on_every_backend;
    use crate::texts::hostile;
    use crate::word::operations;

    #[test]
    fn hostile_searches_stay_linear_as_the_needle_grows() {
        on_every_backend(|| {
            let n = 400_000;
            for m in [40, 400, 40_000] {
                for (name, needle, text) in hostile(m, n) {
                    let [needle, text] =
                        [needle, text].map(|letters| Buffer::<2>::pack_by(&letters, |letter| letter & 3));
                    let finder = Finder::new(needle.symbols());
                    let (_, steps) =
                        operations::measure(|| finder.find_overlapping_iter(text.symbols()).count());
                    assert!((1..=n).contains(&steps), "{name}, m={m}: {steps}");
                }
            }
        });
    }
}
