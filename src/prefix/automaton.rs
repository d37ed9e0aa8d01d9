//! The minimal automaton that recognises the texts ending in one string, in linear space.
//!
//! State `k` means that the longest prefix of the string that ends the text has `k` bytes. Of the edges
//! that lead neither forwards nor to state 0 there are at most `m` in all, and at most `1 + log2(m)` from
//! one state (Simon), so only those are stored.

use alloc::vec;
use alloc::vec::Vec;

use crate::word::operations;

#[derive(Clone, Debug)]
pub(crate) struct PrefixAutomaton {
    string: Vec<u8>,
    /// State `k` owns the backward edges from `first_edge[k]` to `first_edge[k + 1]`.
    first_edge: Vec<usize>,
    labels: Vec<u8>,
    targets: Vec<usize>,
    border: usize,
}

impl PrefixAutomaton {
    pub(crate) fn new(string: Vec<u8>) -> PrefixAutomaton {
        PrefixAutomaton::unlinked(string).link()
    }

    /// Like [`new`](Self::new), but reports a lack of memory.
    #[cfg(feature = "factors")]
    pub(crate) fn try_new(string: Vec<u8>) -> Result<PrefixAutomaton, alloc::collections::TryReserveError> {
        let len = string.len();
        let mut automaton = PrefixAutomaton::unlinked(string);
        automaton.first_edge.try_reserve_exact(len)?;
        automaton.labels.try_reserve_exact(len)?;
        automaton.targets.try_reserve_exact(len)?;
        Ok(automaton.link())
    }

    fn unlinked(string: Vec<u8>) -> PrefixAutomaton {
        PrefixAutomaton { string, first_edge: vec![0, 0], labels: Vec::new(), targets: Vec::new(), border: 0 }
    }

    fn link(mut self) -> PrefixAutomaton {
        for state in 1..=self.string.len() {
            // Apart from its forward edge, a state behaves as its longest border does.
            let forward = self.string.get(state).copied();
            let border = self.border;
            self.add_edge(self.string[border], border + 1, forward);
            for edge in self.first_edge[border]..self.first_edge[border + 1] {
                self.add_edge(self.labels[edge], self.targets[edge], forward);
            }
            self.first_edge.push(self.labels.len());
            self.border = forward.map_or(border, |byte| self.next(border, byte));
        }
        self
    }

    fn add_edge(&mut self, label: u8, target: usize, forward: Option<u8>) {
        if Some(label) != forward {
            self.labels.push(label);
            self.targets.push(target);
        }
    }

    /// The length of the longest proper prefix of the string that also ends it.
    pub(crate) fn border(&self) -> usize {
        self.border
    }

    /// `state` is at most the string's length.
    #[inline]
    pub(crate) fn next(&self, state: usize, byte: u8) -> usize {
        operations::count(1);
        if self.string.get(state) == Some(&byte) {
            return state + 1;
        }
        let edges = self.first_edge[state]..self.first_edge[state + 1];
        operations::count(edges.len());
        edges.into_iter().find(|&edge| self.labels[edge] == byte).map_or(0, |edge| self.targets[edge])
    }
}
