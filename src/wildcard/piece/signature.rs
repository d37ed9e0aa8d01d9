//! Finds a piece with jumps, alternatives or `~`, on 64 positions at a time.
//!
//! A set marks the positions from which the rest of the piece matches. Each node, from the last to the first,
//! moves it back. The sets at the choices then lead from a start straight to its preferred end.

use alloc::vec::Vec;
use core::ops::Range;

use super::found::Found;
use super::masked::masked_block;
use crate::bytes::memchr_iter;
use crate::simd::{BLOCK, Isa, Simd, dispatch, vectorized};
use crate::text::positions::Positions;
use crate::text::words::ends_with_line_end;
use crate::wildcard::syntax::{Item, Node, lengths};
use crate::word::operations;

/// The starts decided at once double up to this, or to the piece's length.
const LONGEST_CHUNK: usize = 8 << 10;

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

/// The part of a text that is searched at once.
struct Chunk<'a> {
    bytes: &'a [u8],
    /// The bytes that are no part of a line's end, if matches must stay within lines.
    in_lines: Option<Positions>,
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
    isa: Isa,
    pub(crate) nodes: Vec<Node>,
    longest: usize,
    /// Whether a match has no line feed, and only a literal takes the CR of a line's end.
    pub(crate) within_lines: bool,
}

impl Signature {
    pub(crate) fn new(nodes: Vec<Node>, isa: Isa) -> Signature {
        Signature { isa, longest: lengths(&nodes).longest, nodes, within_lines: false }
    }

    /// Turns the ends in `set` into the starts of the matches that have them.
    pub(crate) fn starts_for(&self, text: &[u8], set: &mut Positions) {
        self.move_back(&self.nodes, &self.chunk(text, text.len()), set);
    }

    /// The first `len` bytes of `text`.
    fn chunk<'a>(&self, text: &'a [u8], len: usize) -> Chunk<'a> {
        let bytes = &text[..len];
        let in_lines = self.within_lines.then(|| {
            let mut in_lines = Positions::all(len);
            for end in memchr_iter(b'\n', bytes).chain([len]) {
                in_lines.remove(end);
                if ends_with_line_end(text, end) {
                    in_lines.remove(end - 1);
                }
            }
            in_lines
        });
        Chunk { bytes, in_lines }
    }

    /// Moves `set` back over `nodes`, and returns their choices, the last first. It stops early if no start is left.
    fn move_back(&self, nodes: &[Node], chunk: &Chunk, set: &mut Positions) -> Vec<Choice> {
        let mut choices = Vec::new();
        for node in nodes.iter().rev() {
            match *node {
                _ if set.is_empty() => break,
                Node::Byte(item) | Node::Not(item) => {
                    let negated = matches!(node, Node::Not(_));
                    dispatch!(self.isa, v => vectorized!(step_back; v, &mut *set, chunk.bytes, item, negated));
                    let may_end_line = item.is_literal() && !negated && item.value != b'\n';
                    if let Some(in_lines) = chunk.in_lines.as_ref().filter(|_| !may_end_line) {
                        *set = in_lines.clone().followed_by(self.isa, set, 0);
                    }
                }
                Node::Jump { least, more } => {
                    choices.extend((more > 0).then(|| Choice::Jump(set.clone())));
                    for (count, are_optional) in [(least, false), (more, true)] {
                        match &chunk.in_lines {
                            Some(in_lines) => {
                                *set = set.clone().preceded_by(self.isa, in_lines, count, are_optional);
                            }
                            None => set.move_back(count, are_optional),
                        }
                    }
                }
                Node::Alternatives(ref branches) => {
                    let ends = core::mem::replace(set, Positions::none(chunk.bytes.len()));
                    let of_branch = |branch: &Vec<Node>| {
                        let mut starts = ends.clone();
                        let choices = self.move_back(branch, chunk, &mut starts);
                        set.add_all(&starts);
                        Branch { starts, choices }
                    };
                    choices.push(Choice::Branches(branches.iter().map(of_branch).collect()));
                }
            }
        }
        choices
    }

    /// The matches that begin in `starts` and end by `limit`, until `found` returns false.
    pub(crate) fn matches(
        &self,
        text: &[u8],
        starts: Range<usize>,
        limit: usize,
        mut found: impl FnMut(Range<usize>) -> bool,
    ) {
        let mut starts = starts.start..starts.end.min(limit + 1);
        let mut chunk_len = BLOCK;
        while !starts.is_empty() {
            let from = starts.start;
            let count = starts.len().min(chunk_len.max(self.longest));
            let chunk = self.chunk(&text[from..], (limit - from).min(count - 1 + self.longest));
            let mut set = Positions::all(chunk.bytes.len());
            let choices = self.move_back(&self.nodes, &chunk, &mut set);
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

    /// The first match within `range`.
    pub(crate) fn find(&self, text: &[u8], range: Range<usize>) -> Option<Found> {
        let mut first = None;
        self.matches(text, range.start..usize::MAX, range.end, |Range { start, end }| {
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
