//! Finds a piece with jumps, alternatives or `~`, on 64 positions at a time.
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
pub(crate) struct Positions {
    words: Vec<u64>,
}

impl Positions {
    fn all(text_len: usize) -> Positions {
        let mut words = vec![u64::MAX; text_len / BLOCK + 1];
        words[text_len / BLOCK] = low_bits(text_len % BLOCK + 1);
        Positions { words }
    }

    pub(crate) fn end_of(text_len: usize) -> Positions {
        let mut words = vec![0; text_len / BLOCK + 1];
        words[text_len / BLOCK] = 1 << (text_len % BLOCK);
        Positions { words }
    }

    pub(crate) fn first_from(&self, from: usize) -> Option<usize> {
        let words = self.words.iter().enumerate().skip(from / BLOCK);
        let mut masks =
            words.map(|(index, word)| (index, word & !low_bits(from.saturating_sub(index * BLOCK))));
        masks.find(|(_, mask)| *mask != 0).map(|(index, mask)| index * BLOCK + mask.trailing_zeros() as usize)
    }

    fn contains(&self, at: usize) -> bool {
        self.words.get(at / BLOCK).is_some_and(|word| word >> (at % BLOCK) & 1 == 1)
    }

    /// Moves every position back by `distance`. With `kept` all ones, the old ones stay too.
    fn move_back(&mut self, distance: usize, kept: u64) {
        operations::count(self.words.len());
        for index in 0..self.words.len() {
            let word =
                |index: usize| u128::from(self.words.get(index + distance / BLOCK).copied().unwrap_or(0));
            self.words[index] = self.words[index] & kept
                | ((word(index + 1) << 64 | word(index)) >> (distance % BLOCK)) as u64;
        }
    }

    /// Adds the positions up to `distance` before each.
    pub(crate) fn spread_back(&mut self, distance: usize) {
        let mut covered = 0;
        let distance = distance.min(self.words.len() * BLOCK);
        while covered < distance {
            let step = (covered + 1).min(distance - covered);
            self.move_back(step, u64::MAX);
            covered += step;
        }
    }

    /// Moves every position back over one byte, which must fit `item` or, if `negated`, must not.
    #[inline(always)]
    fn step_back<V: Simd>(v: V, set: &mut Positions, text: &[u8], item: Item, negated: bool) {
        operations::count(set.words.len());
        let mut later = 0;
        let flip = if negated { u64::MAX } else { 0 };
        for (index, word) in set.words.iter_mut().enumerate().rev() {
            let unshifted = *word;
            *word = unshifted >> 1 | later << 63;
            later = unshifted;
            if *word != 0 && item.mask != 0 {
                let rest = &text[index * BLOCK..];
                let mut padded = [0; BLOCK];
                let block = rest.first_chunk().unwrap_or_else(|| {
                    padded[..rest.len()].copy_from_slice(rest);
                    &padded
                });
                *word &= masked_block(v, block, item.value, item.mask) ^ flip;
            }
        }
    }
}

/// What a match needs to know at a node that offers several ways on.
enum Choice {
    /// The positions from which what follows the jump matches.
    Jump(Positions),
    Branches(Vec<Branch>),
}

/// One of several alternatives.
struct Branch {
    /// The positions from which the branch and all that follows it match.
    starts: Positions,
    /// The choices within the branch, the last first.
    choices: Vec<Choice>,
}

#[derive(Clone)]
pub(crate) struct Signature {
    engine: Engine,
    pub(crate) nodes: Vec<Node>,
    longest: usize,
}

impl Signature {
    pub(crate) fn new(nodes: Vec<Node>, engine: Engine) -> Signature {
        Signature { engine, longest: lengths(&nodes).longest, nodes }
    }

    /// Turns the ends in `set` into the starts of the matches that have them.
    pub(crate) fn starts_for(&self, text: &[u8], set: &mut Positions) {
        self.move_back(&self.nodes, text, set);
    }

    /// Moves `set` back over `nodes`, and returns their choices, the last first. It stops early if no start is left.
    fn move_back(&self, nodes: &[Node], text: &[u8], set: &mut Positions) -> Vec<Choice> {
        let mut choices = Vec::new();
        for node in nodes.iter().rev() {
            match *node {
                _ if set.words.iter().all(|&word| word == 0) => break,
                Node::Byte(item) | Node::Not(item) => {
                    let negated = matches!(node, Node::Not(_));
                    dispatch!(self.engine, v => vectorized!(Positions::step_back; v, &mut *set, text, item, negated));
                }
                Node::Jump { least, more } => {
                    choices.extend((more > 0).then(|| Choice::Jump(set.clone())));
                    set.move_back(least, 0);
                    set.spread_back(more);
                }
                Node::Alternatives(ref branches) => {
                    let ends = core::mem::replace(set, Positions { words: vec![0; set.words.len()] });
                    let of_branch = |branch: &Vec<Node>| {
                        let mut starts = ends.clone();
                        let choices = self.move_back(branch, text, &mut starts);
                        set.words.iter_mut().zip(&starts.words).for_each(|(word, added)| *word |= added);
                        Branch { starts, choices }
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
            let from = starts.start;
            let count = starts.len().min(chunk_len.max(self.longest));
            let window = &text[from..text.len().min(from + count - 1 + self.longest)];
            let mut set = Positions::all(window.len());
            let choices = self.move_back(&self.nodes, window, &mut set);
            let mut next = 0;
            while let Some(start) = set.first_from(next).filter(|&start| start < count) {
                if !found(from + start..from + preferred_end(&self.nodes, &choices, start)) {
                    return;
                }
                next = start + 1;
            }
            starts.start = from + count;
            chunk_len = LONGEST_CHUNK.min(4 * chunk_len);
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

/// The end of the preferred match from `at`, where `nodes` are known to match.
fn preferred_end(nodes: &[Node], mut choices: &[Choice], at: usize) -> usize {
    const FITS: &str = "the sets lead only where a match goes on";
    nodes.iter().fold(at, |at, node| match node {
        Node::Byte(_) | Node::Not(_) => at + 1,
        Node::Jump { least, more: 0 } => at + least,
        _ => match (node, choices.split_off_last().expect(FITS)) {
            (Node::Jump { least, .. }, Choice::Jump(rest)) => rest.first_from(at + least).expect(FITS),
            (Node::Alternatives(sequences), Choice::Branches(branches)) => {
                let (nodes, branch) = sequences
                    .iter()
                    .zip(branches)
                    .find(|(_, branch)| branch.starts.contains(at))
                    .expect(FITS);
                preferred_end(nodes, &branch.choices, at)
            }
            _ => unreachable!("{FITS}"),
        },
    })
}
