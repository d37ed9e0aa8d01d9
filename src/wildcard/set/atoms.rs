//! Chooses the literal part by which a set finds a pattern: its *atom*, as YARA calls it.
//!
//! Signatures are cut from texts like the one searched, so bytes that many of them have are taken to be common.

use alloc::vec::Vec;
use std::collections::HashMap;

use crate::text::utf8::{CHAR_LEN, continues_char};
use crate::wildcard::piece::{Piece, PieceFinder};
use crate::wildcard::syntax::{Item, Lengths};

/// The most bytes in an atom.
const LONGEST: usize = 16;

/// The dictionary's filter and hash go mostly by these first bytes.
const LEADING: usize = 4;

/// An atom lies at most this far into its pattern, which bounds how far a search must look ahead.
const FURTHEST: usize = 2048;

/// The Kelvin sign has three bytes, and folds to one.
pub(super) const CASE_GROWTH: usize = 3;

/// The guess at a byte's chance weighs as much as this many bytes counted.
const GUESS_WEIGHT: f32 = 32.0;

#[derive(Clone)]
pub(super) struct Atom {
    pub(super) bytes: Vec<u8>,
    pub(super) offsets: Offsets,
}

/// The least and the greatest distance of an atom from the start of a match.
#[derive(Clone, Copy)]
pub(super) struct Offsets {
    pub(super) nearest: usize,
    pub(super) furthest: usize,
}

/// An item or a node of a piece. Only a plain byte has an `item`.
struct Part {
    item: Option<Item>,
    lengths: Lengths,
}

/// Every whole run of literals.
fn runs(parts: &mut dyn Iterator<Item = Part>) -> Vec<Atom> {
    let mut runs = Vec::<Atom>::new();
    let mut in_run = false;
    let mut offsets = Offsets { nearest: 0, furthest: 0 };
    while let Some(Part { item, lengths }) = parts.next().filter(|_| offsets.furthest < FURTHEST) {
        let literal = item.filter(Item::is_literal);
        match (literal, runs.last_mut()) {
            (Some(item), Some(run)) if in_run => run.bytes.push(item.value),
            _ => runs.extend(literal.map(|item| Atom { bytes: [item.value].into(), offsets })),
        }
        in_run = literal.is_some();
        offsets.nearest += lengths.shortest;
        offsets.furthest += lengths.longest;
    }
    runs
}

/// The runs of literals in a piece's head.
pub(super) fn literal_runs(piece: &Piece) -> Vec<Atom> {
    let byte = |item: Item| Part { item: Some(item), lengths: Lengths { shortest: 1, longest: 1 } };
    match &piece.method {
        PieceFinder::Signature(signature) => {
            runs(&mut signature.nodes.iter().map(|node| Part { item: node.item(), lengths: node.lengths() }))
        }
        PieceFinder::Characters(characters) => {
            runs(&mut characters.items[..characters.head_count].iter().flat_map(|item| {
                let hole = Part { item: None, lengths: Lengths { shortest: 1, longest: CHAR_LEN } };
                let bytes = item.bytes.iter().map(|&value| byte(Item::masked(value, u8::MAX)));
                bytes.chain(item.bytes.is_empty().then_some(hole))
            }))
        }
        _ => runs(&mut piece.items[..piece.head_len()].iter().copied().map(byte)),
    }
}

impl Atom {
    /// Suits the atom to a search that ignores case in all of Unicode. That needs whole characters, and a case can
    /// have [`CASE_GROWTH`] times the bytes of the folded form.
    pub(super) fn for_any_case(self) -> Option<Atom> {
        let skipped = self.bytes.iter().take_while(|&&byte| continues_char(byte)).count();
        let bytes = Vec::from(self.bytes[skipped..].utf8_chunks().next()?.valid());
        let Offsets { nearest, furthest } = self.offsets;
        let offsets = Offsets { nearest: nearest + skipped, furthest: CASE_GROWTH * (furthest + skipped) };
        (!bytes.is_empty()).then_some(Atom { bytes, offsets })
    }
}

/// Roughly how many bits of surprise `byte` is in executables and text. Padding and runs are hardly any.
fn guess(previous: Option<u8>, byte: u8) -> u32 {
    match byte {
        _ if previous == Some(byte) => 1 + u32::from(!matches!(byte, 0 | 0xFF | 0x90 | 0xCC | b' ')),
        0 => 1,
        0xFF | 0x90 | 0xCC | b' ' => 3,
        0x01 | 0x0F | 0x24 | 0x48 | 0x4C | 0x89 | 0x8B | 0xE8 | b'a'..=b'z' => 5,
        _ => 7,
    }
}

/// How often each byte occurs in the patterns, by itself and after each other.
pub(super) struct Counts {
    pairs: HashMap<[u8; 2], u32>,
    bytes: [u32; 256],
    total: u32,
}

impl Counts {
    pub(super) fn new<'a>(runs: impl Iterator<Item = &'a Atom>) -> Counts {
        let mut counts = Counts { pairs: HashMap::new(), bytes: [0; 256], total: 0 };
        for run in runs.take(1 << 16) {
            counts.total += run.bytes.len() as u32;
            run.bytes.iter().for_each(|&byte| counts.bytes[usize::from(byte)] += 1);
            run.bytes.windows(2).for_each(|pair| *counts.pairs.entry([pair[0], pair[1]]).or_default() += 1);
        }
        counts
    }

    /// How unlikely `byte` is after `previous`, in bits. The occurrence asked about is left out of the counts.
    fn surprise(&self, previous: Option<u8>, byte: u8) -> f32 {
        let (count, among) = match previous {
            Some(previous) => {
                (self.pairs.get(&[previous, byte]).copied().unwrap_or(0), self.bytes[usize::from(previous)])
            }
            None => (self.bytes[usize::from(byte)], self.total),
        };
        let guessed = GUESS_WEIGHT / (1 << guess(previous, byte)) as f32;
        ((among as f32 + GUESS_WEIGHT) / (count.saturating_sub(1) as f32 + guessed)).log2()
    }

    /// The part of a run that is most surprising, above all in its first bytes.
    pub(super) fn best(&self, runs: &[Atom]) -> Option<Atom> {
        let mut best = None;
        for run in runs {
            let following: Vec<f32> =
                run.bytes.windows(2).map(|pair| self.surprise(Some(pair[0]), pair[1])).collect();
            for (start, &first) in run.bytes.iter().enumerate() {
                let bits = |len: usize| following[start..].iter().take(len - 1).sum::<f32>();
                let score = 2.0 * self.surprise(None, first) + bits(LEADING) + bits(LONGEST);
                if best.is_none_or(|(most, _, _)| score > most) {
                    best = Some((score, run, start));
                }
            }
        }
        best.map(|(_, run, start)| Atom {
            bytes: run.bytes[start..run.bytes.len().min(start + LONGEST)].into(),
            offsets: Offsets { nearest: run.offsets.nearest + start, furthest: run.offsets.furthest + start },
        })
    }
}
