//! What patterns are made of.

use alloc::vec::Vec;

/// The most bytes, holes and stars in a pattern.
pub(crate) const MAX_LEN: usize = 4 << 20;

/// The mask of a letter whose case is ignored.
const EITHER_CASE: u8 = !0x20;

/// Matches a byte that equals `value` in the bits of `mask`, or a run of them if it `repeats`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Item {
    /// It has no bit outside the mask.
    pub(crate) value: u8,
    pub(crate) mask: u8,
    pub(crate) repeats: bool,
}

impl Item {
    pub(crate) const ANY: Item = Item::masked(0, 0);

    pub(crate) const fn masked(value: u8, mask: u8) -> Item {
        Item { value, mask, repeats: false }
    }

    /// Whether it is one byte, or one letter in either case.
    pub(crate) fn is_literal(&self) -> bool {
        self.mask == u8::MAX || self.is_folded()
    }

    pub(crate) fn is_folded(&self) -> bool {
        self.mask == EITHER_CASE
    }

    #[inline(always)]
    pub(crate) fn fits(&self, byte: u8) -> bool {
        byte & self.mask == self.value
    }

    fn fold(&mut self) {
        if self.mask == u8::MAX && self.value.is_ascii_alphabetic() {
            (self.value, self.mask) = (self.value & EITHER_CASE, EITHER_CASE);
        }
    }
}

/// A part of a signature.
#[derive(Clone, Debug)]
pub(crate) enum Node {
    Byte(Item),
    Not(Item),
    /// At least so many bytes, and up to so many more, as few as possible.
    Jump(usize, usize),
    /// The first that leads to a match.
    Alternatives(Vec<Vec<Node>>),
}

/// The shortest and the longest match of a sequence.
pub(crate) fn lengths(nodes: &[Node]) -> (usize, usize) {
    nodes.iter().fold((0, 0), |(shortest, longest), node| {
        let own = match node {
            Node::Byte(_) | Node::Not(_) => (1, 1),
            Node::Jump(least, more) => (*least, least + more),
            Node::Alternatives(branches) => branches
                .iter()
                .map(|own| lengths(own))
                .fold((usize::MAX, 0), |a, b| (a.0.min(b.0), a.1.max(b.1))),
        };
        (own.0.saturating_add(shortest), own.1.saturating_add(longest))
    })
}

/// What lies between two stars or open jumps.
#[derive(Clone, Debug)]
pub(crate) enum Syntax {
    Items(Vec<Item>),
    Nodes(Vec<Node>),
}

impl Syntax {
    pub(crate) fn folded(mut self) -> Syntax {
        fn fold(nodes: &mut [Node]) {
            for node in nodes {
                match node {
                    Node::Byte(item) | Node::Not(item) => item.fold(),
                    Node::Alternatives(branches) => branches.iter_mut().for_each(|branch| fold(branch)),
                    Node::Jump(..) => {}
                }
            }
        }
        match &mut self {
            Syntax::Items(items) => items.iter_mut().for_each(Item::fold),
            Syntax::Nodes(nodes) => fold(nodes),
        }
        self
    }
}
