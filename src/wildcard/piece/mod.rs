//! Finds one *piece* of a pattern, the part between two stars or open jumps, by the method that suits it.
//!
//! Two matches of a row of items that overtake each other meet in some item at some byte, and can swap their
//! remainders there. So the match that starts first can also end first, and the greedy match from a start
//! is the longest. That does not hold for signatures with choices.

mod abridged;
mod characters;
mod convolution;
mod fixed;
mod found;
mod masked;
mod repeat_masks;
mod run_lengths;
mod signature;
mod text;
mod transform;

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;

pub(super) use abridged::{Abridged, Run};
use characters::Characters;
pub(super) use fixed::AllStarts;
use fixed::Fixed;
pub(super) use found::Found;
use repeat_masks::Repeats;
pub(super) use repeat_masks::Scratch;
use run_lengths::RunPattern;
use signature::Signature;
pub(super) use text::Text;

use super::syntax::{Character, ErrorKind, Folding, Item, Lengths, Node, Syntax, characters_of, lengths};
use crate::engine::ExactOptions;
use crate::simd::Isa;

/// Up to this length, carrying a block through every item is faster than encoding the text's runs.
const LONGEST_CARRIED: usize = 64;

/// Up to this many starts, comparing each is faster than setting up a search.
const MOST_COMPARED: usize = 16;

#[derive(Clone)]
pub(crate) struct Piece {
    /// Empty for a signature, and for a piece of characters.
    pub(crate) items: Vec<Item>,
    pub(crate) method: PieceFinder,
    shortest: usize,
    /// The most runs of equal bytes that a match spans. Without `+`, also the most bytes.
    pub(crate) reach: usize,
}

#[derive(Clone)]
pub(crate) enum PieceFinder {
    Fixed(Fixed),
    Repeats(Repeats),
    Runs {
        pattern: RunPattern,
        /// The items up to the first that repeats.
        prefix: Fixed,
        prefix_len: usize,
    },
    Signature(Signature),
    Characters(Box<Characters>),
}

impl Piece {
    pub(crate) fn new(syntax: Syntax, isa: Isa) -> Piece {
        let items = match syntax {
            Syntax::Items(items) => items,
            Syntax::Nodes(nodes) => {
                let Lengths { shortest, longest: reach } = lengths(&nodes);
                return Piece {
                    items: Vec::new(),
                    method: PieceFinder::Signature(Signature::new(nodes, isa)),
                    shortest,
                    reach,
                };
            }
        };
        let method = match items.iter().position(|item| item.repeats) {
            None => PieceFinder::Fixed(Fixed::new(&items, isa)),
            Some(first) if items.len() > LONGEST_CARRIED && items.iter().all(|item| item.mask == u8::MAX) => {
                PieceFinder::Runs {
                    pattern: RunPattern::new(&items, isa),
                    prefix: Fixed::new(&items[..=first], isa),
                    prefix_len: first + 1,
                }
            }
            Some(_) => PieceFinder::Repeats(Repeats::new(&items, isa)),
        };
        Piece { shortest: items.len(), reach: items.len(), items, method }
    }

    /// A piece whose `?` and `+` take characters. It is searched as bytes where that gives the same matches.
    pub(crate) fn of_characters(items: Vec<Item>, isa: Isa, folding: Folding) -> Result<Piece, ErrorKind> {
        let characters = characters_of(&items, folding);
        let fold = folding != Folding::None;
        let is_like_bytes = |item: &Character| item.is_literal() && !(item.repeats && item.bytes.len() > 1);
        // An empty piece must not match within a character.
        if !characters.is_empty() && characters.iter().all(is_like_bytes) {
            let syntax = Syntax::Items(items);
            return Ok(Piece::new(if fold { syntax.folded() } else { syntax }, isa));
        }
        Ok(Piece {
            items: Vec::new(),
            shortest: characters.len(),
            reach: characters.iter().map(Character::longest_len).sum(),
            method: PieceFinder::Characters(
                Characters::new(characters, ExactOptions::new(isa, fold))?.into(),
            ),
        })
    }

    /// Whether its last item is a `?`, or another that is no literal. A signature with choices has no items.
    pub(crate) fn ends_with_hole(&self) -> bool {
        match &self.method {
            PieceFinder::Characters(characters) => {
                characters.items.last().is_some_and(|item| item.codes.is_empty())
            }
            _ => self.items.last().is_some_and(|item| !item.is_literal()),
        }
    }

    /// Whether the preferred match at a start is also the first to end there, if the piece has no `+`.
    pub(crate) fn prefers_earliest_end(&self) -> bool {
        let PieceFinder::Signature(signature) = &self.method else { return true };
        let has_one_length = |lengths: Lengths| lengths.shortest == lengths.longest;
        signature
            .nodes
            .iter()
            .all(|node| !matches!(node, Node::Alternatives(_)) || has_one_length(node.lengths()))
    }

    /// About the bytes of heap memory in use.
    pub(crate) fn memory_usage(&self) -> usize {
        let of_method = match &self.method {
            PieceFinder::Fixed(fixed) => fixed.memory_usage(),
            PieceFinder::Repeats(repeats) => repeats.prefix.memory_usage(),
            PieceFinder::Runs { prefix, .. } => {
                prefix.memory_usage() + 2 * size_of::<usize>() * self.items.len()
            }
            PieceFinder::Signature(signature) => signature.nodes.iter().map(Node::memory_usage).sum(),
            PieceFinder::Characters(characters) => characters.memory_usage(),
        };
        size_of::<Item>() * self.items.capacity() + of_method
    }

    pub(crate) fn into_syntax(self) -> Syntax {
        match self.method {
            PieceFinder::Signature(signature) => Syntax::Nodes(signature.nodes),
            _ => Syntax::Items(self.items),
        }
    }

    /// The same piece as a signature. The piece must have no `+`.
    pub(crate) fn to_signature(&self, isa: Isa) -> Signature {
        match &self.method {
            PieceFinder::Signature(signature) => signature.clone(),
            _ => Signature::new(self.items.iter().copied().map(Node::Byte).collect(), isa),
        }
    }

    pub(crate) fn repeats(&self) -> bool {
        match &self.method {
            PieceFinder::Repeats(_) | PieceFinder::Runs { .. } => true,
            PieceFinder::Characters(characters) => characters.repeats(),
            PieceFinder::Fixed(_) | PieceFinder::Signature(_) => false,
        }
    }

    pub(crate) fn fixed_len(&self) -> Option<usize> {
        (!self.repeats() && self.shortest == self.reach).then_some(self.reach)
    }

    pub(crate) fn find(&self, scratch: &mut Scratch, text: &[u8], from: usize) -> Option<Found> {
        if from + self.shortest > text.len() {
            return None;
        }
        match &self.method {
            PieceFinder::Fixed(fixed) => fixed.find(&mut scratch.fixed, text, from).map(|start| {
                let end = start + self.items.len();
                Found { start, earliest_end: end, end }
            }),
            PieceFinder::Repeats(repeats) => repeats.find(&self.items, scratch, text, from),
            PieceFinder::Runs { pattern, .. } => pattern.find(text, from),
            PieceFinder::Signature(signature) => signature.find(text, from..text.len()),
            PieceFinder::Characters(characters) => {
                let Ok(found) = characters.find(&mut &*text, from as u64..text.len() as u64);
                found.map(|found| found.map(|offset| offset as usize))
            }
        }
    }

    /// The most bytes in the piece's *head*: all of it, or all up to its first `+`.
    pub(crate) fn head_len(&self) -> usize {
        match &self.method {
            PieceFinder::Repeats(Repeats { prefix_len, .. }) | PieceFinder::Runs { prefix_len, .. } => {
                *prefix_len
            }
            PieceFinder::Characters(characters) if characters.repeats() => {
                characters.items[..characters.head_count].iter().map(Character::longest_len).sum()
            }
            _ => self.reach,
        }
    }

    /// Reports the matches of the head that begin in `starts`, in rising order.
    pub(crate) fn heads(&self, text: &[u8], starts: Range<usize>, mut found: impl FnMut(Range<usize>)) {
        let fixed = match &self.method {
            PieceFinder::Fixed(fixed)
            | PieceFinder::Repeats(Repeats { prefix: fixed, .. })
            | PieceFinder::Runs { prefix: fixed, .. } => fixed,
            PieceFinder::Signature(signature) => {
                return signature.matches(text, starts, text.len(), |span| {
                    found(span);
                    true
                });
            }
            PieceFinder::Characters(characters) => return characters.heads(text, starts, &mut found),
        };
        let len = self.head_len();
        let starts = starts.start..starts.end.min((text.len() + 1).saturating_sub(len));
        if starts.len() <= MOST_COMPARED {
            let fits = |&start: &usize| {
                self.items[..len].iter().zip(&text[start..]).all(|(item, &byte)| item.fits(byte))
            };
            return starts.filter(fits).for_each(|start| found(start..start + len));
        }
        let mut search = AllStarts::new();
        let text = &text[starts.start..starts.end - 1 + len];
        while let Some(at) = search.next(fixed, text) {
            found(starts.start + at..starts.start + at + len);
        }
    }
}
