//! The motifs as they were given. Unlike a list of patterns, they have no limit.

use alloc::vec::Vec;

#[derive(Default)]
pub(super) struct Sources {
    pub(super) bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl Sources {
    pub(super) fn push(&mut self, source: &[u8]) {
        self.bytes.extend_from_slice(source);
        self.ends.push(self.bytes.len());
    }

    pub(super) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(super) fn get(&self, index: usize) -> Option<&[u8]> {
        let start = index.checked_sub(1).map_or(Some(&0), |before| self.ends.get(before))?;
        Some(&self.bytes[*start..*self.ends.get(index)?])
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.ends.len()).filter_map(|index| self.get(index))
    }
}
