//! What patterns are made of.

use alloc::vec::Vec;

/// The most bytes, holes and stars in a pattern.
pub(crate) const MAX_LEN: usize = 4 << 20;

/// The mask of a letter whose case is ignored.
const EITHER_CASE: u8 = !0x20;

/// Matches a byte that equals `value` in the bits of `mask`, or a run of them if it `repeats`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Item {
    /// Has no bit outside `mask`.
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
            self.value &= EITHER_CASE;
            self.mask = EITHER_CASE;
        }
    }
}

/// A part of a signature.
#[derive(Clone, Debug)]
pub(crate) enum Node {
    Byte(Item),
    Not(Item),
    /// `least` bytes and up to `more` further ones, as few as possible.
    Jump {
        least: usize,
        more: usize,
    },
    /// Branches, of which the first that leads to a match is taken.
    Alternatives(Vec<Vec<Node>>),
}

/// The lengths of the shortest and the longest match.
#[derive(Clone, Copy)]
pub(crate) struct Lengths {
    pub(crate) shortest: usize,
    pub(crate) longest: usize,
}

impl Node {
    /// The item, if the node is a plain byte.
    pub(crate) fn item(&self) -> Option<Item> {
        if let Node::Byte(item) = self { Some(*item) } else { None }
    }

    /// Its own size and that of its branches.
    pub(crate) fn memory_usage(&self) -> usize {
        let branches = if let Node::Alternatives(branches) = self { &branches[..] } else { &[] };
        size_of::<Node>()
            + size_of_val(branches)
            + branches.iter().flatten().map(Node::memory_usage).sum::<usize>()
    }

    pub(crate) fn lengths(&self) -> Lengths {
        match self {
            Node::Byte(_) | Node::Not(_) => Lengths { shortest: 1, longest: 1 },
            Node::Jump { least, more } => Lengths { shortest: *least, longest: least + more },
            Node::Alternatives(branches) => {
                let no_branch = Lengths { shortest: usize::MAX, longest: 0 };
                branches.iter().map(|branch| lengths(branch)).fold(no_branch, |so_far, branch| Lengths {
                    shortest: so_far.shortest.min(branch.shortest),
                    longest: so_far.longest.max(branch.longest),
                })
            }
        }
    }
}

/// The lengths that the matches of a sequence can have.
pub(crate) fn lengths(nodes: &[Node]) -> Lengths {
    nodes.iter().map(Node::lengths).fold(Lengths { shortest: 0, longest: 0 }, |total, node| Lengths {
        shortest: total.shortest.saturating_add(node.shortest),
        longest: total.longest.saturating_add(node.longest),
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
                    Node::Jump { .. } => {}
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
