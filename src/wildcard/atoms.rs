//! Chooses the literal part by which a set finds a pattern: its *atom*, as YARA calls it.

use alloc::vec::Vec;

use super::syntax::{Item, Node, lengths};

const LONGEST: usize = 16;

/// An atom lies at most this far into its pattern, which bounds how far a search must look ahead.
pub(super) const FURTHEST: usize = 2048;

pub(super) struct Atom {
    pub(super) bytes: Vec<u8>,
    /// The least and the greatest distance from the start of a match.
    pub(super) offsets: (usize, usize),
}

/// Roughly how many bits of surprise `byte` is in executables and text. Padding and runs are hardly any.
fn surprise(previous: Option<u8>, byte: u8) -> u32 {
    match byte {
        _ if previous == Some(byte) => u32::from(!matches!(byte, 0 | 0xFF | 0x90 | 0xCC | b' ')),
        0 => 1,
        0xFF | 0x90 | 0xCC | b' ' => 3,
        0x01 | 0x0F | 0x24 | 0x48 | 0x4C | 0x89 | 0x8B | 0xE8 | b'a'..=b'z' => 5,
        _ => 7,
    }
}

/// The most surprising run of literals, and of those the longest.
fn best(mut parts: impl Iterator<Item = (Option<Item>, (usize, usize))>) -> Option<Atom> {
    let (mut best, mut best_score, mut run, mut end) = (None, (0, 0), Vec::new(), (0usize, 0usize));
    while let Some((item, (shortest, longest))) = parts.next().filter(|_| end.1 < FURTHEST) {
        end = (end.0 + shortest, end.1 + longest);
        let Some(item) = item.filter(Item::is_literal) else {
            run.clear();
            continue;
        };
        run.push(item.value);
        let bytes = &run[run.len().saturating_sub(LONGEST)..];
        let bits =
            (0..bytes.len()).map(|at| surprise(at.checked_sub(1).map(|before| bytes[before]), bytes[at]));
        let score = (bits.sum::<u32>(), bytes.len());
        if score > best_score {
            best = Some(Atom { bytes: bytes.to_vec(), offsets: (end.0 - bytes.len(), end.1 - bytes.len()) });
            best_score = score;
        }
    }
    best
}

pub(super) fn of_items(items: &[Item]) -> Option<Atom> {
    best(items.iter().map(|&item| (Some(item), (1, 1))))
}

pub(super) fn of_nodes(nodes: &[Node]) -> Option<Atom> {
    let item = |node: &Node| if let Node::Byte(item) = node { Some(*item) } else { None };
    best(nodes.iter().map(|node| (item(node), lengths(core::slice::from_ref(node)))))
}
