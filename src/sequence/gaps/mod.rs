//! Finds motifs in which a letter repeats a variable number of times.
//!
//! Both methods go through a motif backwards, and turn the positions from which its rest matches into those from which
//! one more element does. A repeat takes steps that double, so its length costs only a logarithm. Each start has one
//! match: that with the least distance, and then the earliest end.

mod exact;
mod inexact;

use alloc::vec::Vec;

use super::matches::Matches;
use super::motif::{Anchors, Element, Motif};
use super::{ErrorKind, SearcherBuilder};
use crate::simd::Isa;
use inexact::{InexactMotif, Scale};

pub(super) struct GappedMotifs {
    isa: Isa,
    /// For each ASCII code, the letters that it matches.
    members: Vec<Vec<u8>>,
    /// One of the two lists is empty.
    exact: Vec<Vec<Element>>,
    inexact: Vec<InexactMotif>,
}

/// Refuses a motif whose errors and length cannot be counted together.
pub(super) fn check(options: &SearcherBuilder, motif: &Motif) -> Result<(), ErrorKind> {
    let fits = motif.elements.is_empty() || Scale::new(options.allowed(), motif.longest_len()).is_some();
    if fits { Ok(()) } else { Err(ErrorKind::TooManyErrors) }
}

/// The fewest errors with which `motif` matches all of `text`, if it does. `members` has the letters of each code.
pub(super) fn distance(
    options: &SearcherBuilder,
    motif: &Motif,
    members: &[Vec<u8>],
    text: &[u8],
) -> Option<usize> {
    let anchors = Anchors { start: true, end: true, ..Anchors::default() };
    let whole = Motif { elements: motif.elements.clone(), anchors, ..Motif::default() };
    let motif = &InexactMotif::new(options, &whole, options.config.exact_ends)?;
    let search = inexact::Search { isa: options.config.exact.isa, motif, members, anchors };
    let mut least = None;
    search.find(text, &mut inexact::Room::default(), &mut |_, distance, _| {
        least = Some(distance);
        false
    });
    least
}

impl GappedMotifs {
    pub(super) fn new(options: &SearcherBuilder, members: Vec<Vec<u8>>) -> GappedMotifs {
        GappedMotifs { isa: options.config.exact.isa, members, exact: Vec::new(), inexact: Vec::new() }
    }

    pub(super) fn push(&mut self, options: &SearcherBuilder, motif: &Motif, exact_ends: [usize; 2]) {
        match options.allowed().errors() {
            0 => self.exact.push(motif.elements.clone()),
            _ => self.inexact.extend(InexactMotif::new(options, motif, exact_ends)),
        }
    }

    /// Adds the matches in `text`. An anchor ties them to its start or end.
    pub(super) fn find(&self, text: &[u8], anchors: Anchors, matches: &mut Matches) {
        let mut fits = exact::Fits::new(self.isa, text, &self.members);
        let mut room = inexact::Room::default();
        for (index, motif) in self.exact.iter().enumerate() {
            if !exact::find(motif, &mut fits, anchors, &mut |span| matches.add(index, span, 0, 0)) {
                return;
            }
        }
        for (index, motif) in self.inexact.iter().enumerate() {
            let search = inexact::Search { isa: self.isa, motif, members: &self.members, anchors };
            if !search.find(text, &mut room, &mut |span, distance, indels| {
                matches.add(index, span, distance, indels)
            }) {
                return;
            }
        }
    }
}
