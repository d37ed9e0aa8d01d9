//! Pieces with jumps, alternatives or `~`, on 64 positions at a time.
//!
//! A set marks the positions from which the rest of the piece matches. Each node, from the last to the first,
//! moves it back. The sets at the choices then lead from a start straight to its preferred end.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::found::Found;
use super::masked::masked_block;
use crate::simd::{BLOCK, Engine, Simd, dispatch, vectorized};
use crate::wildcard::syntax::{Item, Node, lengths};
use crate::word::{low_bits, operations};

/// The starts decided at once double up to this, or to the piece's length.
const LONGEST_CHUNK: usize = 8 << 10;

/// A bit for each position of a text, its end included.
#[derive(Clone)]
pub(crate) struct Positions(Vec<u64>);

impl Positions {
    fn all(text_len: usize) -> Positions {
        let mut words = vec![u64::MAX; text_len / BLOCK + 1];
        words[text_len / BLOCK] = low_bits(text_len % BLOCK + 1);
        Positions(words)
    }

    pub(crate) fn end_of(text_len: usize) -> Positions {
        let mut words = vec![0; text_len / BLOCK + 1];
        words[text_len / BLOCK] = 1 << (text_len % BLOCK);
        Positions(words)
    }

    pub(crate) fn first_from(&self, from: usize) -> Option<usize> {
        let words = self.0.iter().enumerate().skip(from / BLOCK);
        let mut masks =
            words.map(|(index, word)| (index, word & !low_bits(from.saturating_sub(index * BLOCK))));
        masks.find(|(_, mask)| *mask != 0).map(|(index, mask)| index * BLOCK + mask.trailing_zeros() as usize)
    }

    fn contains(&self, at: usize) -> bool {
        self.0.get(at / BLOCK).is_some_and(|word| word >> (at % BLOCK) & 1 == 1)
    }

    /// Moves every position back by `distance`. With `kept` all ones, the old ones stay too.
    fn move_back(&mut self, distance: usize, kept: u64) {
        operations::count(self.0.len());
        for index in 0..self.0.len() {
            let word = |index: usize| u128::from(self.0.get(index + distance / BLOCK).copied().unwrap_or(0));
            self.0[index] =
                self.0[index] & kept | ((word(index + 1) << 64 | word(index)) >> (distance % BLOCK)) as u64;
        }
    }

    /// Adds the positions up to `distance` before each.
    pub(crate) fn spread_back(&mut self, distance: usize) {
        let (mut covered, distance) = (0, distance.min(self.0.len() * BLOCK));
        while covered < distance {
            let step = (covered + 1).min(distance - covered);
            self.move_back(step, u64::MAX);
            covered += step;
        }
    }

    /// Moves every position back over one byte, which must fit `item` or, if `negated`, must not.
    #[inline(always)]
    fn step_back<V: Simd>(v: V, set: &mut Positions, text: &[u8], item: Item, negated: bool) {
        operations::count(set.0.len());
        let (mut later, flip) = (0, if negated { u64::MAX } else { 0 });
        for (index, word) in set.0.iter_mut().enumerate().rev() {
            (*word, later) = (*word >> 1 | later << 63, *word);
            if *word != 0 && item.mask != 0 {
                let (rest, mut padded) = (&text[index * BLOCK..], [0; BLOCK]);
                let block = rest.first_chunk().unwrap_or_else(|| {
                    padded[..rest.len()].copy_from_slice(rest);
                    &padded
                });
                *word &= masked_block(v, block, item.value, item.mask) ^ flip;
            }
        }
    }
}

/// For a jump, the positions from which what follows it matches. For alternatives, those for each branch.
enum Choice {
    Jump(Positions),
    Branches(Vec<(Positions, Vec<Choice>)>),
}

#[derive(Clone)]
pub(crate) struct Signature {
    engine: Engine,
    pub(crate) nodes: Vec<Node>,
    longest: usize,
}

impl Signature {
    pub(crate) fn new(nodes: Vec<Node>, engine: Engine) -> Signature {
        Signature { engine, longest: lengths(&nodes).1, nodes }
    }

    /// Turns the ends in `set` into the starts of the matches that have them.
    pub(crate) fn starts_for(&self, text: &[u8], set: &mut Positions) {
        self.move_back(&self.nodes, text, set);
    }

    /// Returns the choices, the last first. They are cut short if no start is left.
    fn move_back(&self, nodes: &[Node], text: &[u8], set: &mut Positions) -> Vec<Choice> {
        let mut choices = Vec::new();
        for node in nodes.iter().rev() {
            match *node {
                _ if set.0.iter().all(|&word| word == 0) => break,
                Node::Byte(item) | Node::Not(item) => {
                    let negated = matches!(node, Node::Not(_));
                    dispatch!(self.engine, v => vectorized!(Positions::step_back; v, &mut *set, text, item, negated));
                }
                Node::Jump(least, more) => {
                    choices.extend((more > 0).then(|| Choice::Jump(set.clone())));
                    set.move_back(least, 0);
                    set.spread_back(more);
                }
                Node::Alternatives(ref branches) => {
                    let ends = core::mem::replace(set, Positions(vec![0; set.0.len()]));
                    let of_branch = |branch: &Vec<Node>| {
                        let mut starts = ends.clone();
                        let inner = self.move_back(branch, text, &mut starts);
                        set.0.iter_mut().zip(&starts.0).for_each(|(word, own)| *word |= own);
                        (starts, inner)
                    };
                    choices.push(Choice::Branches(branches.iter().map(of_branch).collect()));
                }
            }
        }
        choices
    }

    /// The matches that begin in `starts`, until `found` returns false.
    pub(crate) fn matches(
        &self,
        text: &[u8],
        mut starts: Range<usize>,
        mut found: impl FnMut(Range<usize>) -> bool,
    ) {
        let mut chunk_len = BLOCK;
        while !starts.is_empty() {
            let (from, count) = (starts.start, starts.len().min(chunk_len.max(self.longest)));
            let window = &text[from..text.len().min(from + count - 1 + self.longest)];
            let mut set = Positions::all(window.len());
            let (choices, mut next) = (self.move_back(&self.nodes, window, &mut set), 0);
            while let Some(start) = set.first_from(next).filter(|&start| start < count) {
                if !found(from + start..from + preferred_end(&self.nodes, &choices, start)) {
                    return;
                }
                next = start + 1;
            }
            (starts.start, chunk_len) = (from + count, LONGEST_CHUNK.min(4 * chunk_len));
        }
    }

    pub(crate) fn find(&self, text: &[u8], from: usize) -> Option<Found> {
        let mut first = None;
        self.matches(text, from..text.len() + 1, |Range { start, end }| {
            first = Some(Found { start, earliest_end: end, end });
            false
        });
        first
    }
}

/// `nodes` match from `at`.
fn preferred_end(nodes: &[Node], mut choices: &[Choice], at: usize) -> usize {
    const FITS: &str = "the sets lead only where a match goes on";
    nodes.iter().fold(at, |at, node| match node {
        Node::Byte(_) | Node::Not(_) => at + 1,
        Node::Jump(len, 0) => at + len,
        _ => match (node, choices.split_off_last().expect(FITS)) {
            (Node::Jump(least, _), Choice::Jump(rest)) => rest.first_from(at + least).expect(FITS),
            (Node::Alternatives(branches), Choice::Branches(sets)) => {
                let (branch, (_, inner)) =
                    branches.iter().zip(sets).find(|(_, own)| own.0.contains(at)).expect(FITS);
                preferred_end(branch, inner, at)
            }
            _ => unreachable!("{FITS}"),
        },
    })
}
