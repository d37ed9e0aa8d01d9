//! What lies between two stars, with the searcher that suits it.
//!
//! Two matches of a piece that overtake each other meet in some item at some byte, and can swap their
//! remainders there. So the match that starts first can also end first, and the greedy match from a start
//! is the longest.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::fixed::{Fixed, FixedSearch};
use super::parse::Item;
use super::repeats::Repeats;
use super::runs::RunPattern;
use crate::simd::Engine;

/// Up to this length, carrying a block through every item is faster than encoding the text's runs.
const LONGEST_CARRIED: usize = 64;

/// The leftmost start of a piece, and the first and last ends that go with it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Found<Offset = usize> {
    pub(super) start: Offset,
    pub(super) earliest_end: Offset,
    pub(super) end: Offset,
}

impl Found {
    pub(super) fn map(self, offset: impl Fn(usize) -> u64) -> Found<u64> {
        Found { start: offset(self.start), earliest_end: offset(self.earliest_end), end: offset(self.end) }
    }
}

#[derive(Clone)]
pub(super) struct Piece {
    pub(super) items: Vec<Item>,
    pub(super) method: Method,
}

#[derive(Clone)]
pub(super) enum Method {
    Fixed(Fixed),
    Repeats(Repeats),
    Runs(RunPattern),
}

/// What searches of one piece in one text keep from each to the next, as their start rises.
#[derive(Clone, Debug, Default)]
pub(super) struct Scratch {
    pub(super) fixed: Option<Box<FixedSearch>>,
    pub(super) carries: Vec<bool>,
}

impl Piece {
    pub(super) fn new(items: Vec<Item>, engine: Engine) -> Piece {
        let method = if !items.iter().any(|item| item.repeats) {
            Method::Fixed(Fixed::new(&items, engine))
        } else if items.len() > LONGEST_CARRIED && items.iter().all(Item::is_literal) {
            Method::Runs(RunPattern::new(&items, engine))
        } else {
            Method::Repeats(Repeats::new(&items, engine))
        };
        Piece { items, method }
    }

    pub(super) fn is_fixed(&self) -> bool {
        matches!(self.method, Method::Fixed(_))
    }

    pub(super) fn find(&self, scratch: &mut Scratch, text: &[u8], from: usize) -> Option<Found> {
        if from + self.items.len() > text.len() {
            return None;
        }
        match &self.method {
            Method::Fixed(fixed) => fixed.find(&mut scratch.fixed, text, from).map(|start| {
                let end = start + self.items.len();
                Found { start, earliest_end: end, end }
            }),
            Method::Repeats(repeats) => repeats.find(&self.items, scratch, text, from),
            Method::Runs(runs) => runs.find(text, from),
        }
    }
}
