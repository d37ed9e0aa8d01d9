//! Text in which long runs are cut short. No piece can tell the difference.

use alloc::vec::Vec;

/// A byte, and how often it repeats.
pub(crate) type Run = (u8, u64);

#[derive(Default)]
pub(crate) struct Abridged {
    pub(crate) bytes: Vec<u8>,
    /// The offsets after which bytes were left out, each with the total left out so far.
    cuts: Vec<(usize, u64)>,
}

impl Abridged {
    pub(crate) fn new(bytes: &[u8]) -> Abridged {
        Abridged { bytes: bytes.to_vec(), cuts: Vec::new() }
    }

    /// Appends at most `room` bytes' worth of `runs`, keeping `kept` bytes at each end of every run.
    pub(crate) fn append(&mut self, runs: &[Run], kept: usize, mut room: u64) {
        for &(byte, len) in runs {
            let len = len.min(room);
            room -= len;
            let shown = len.min(2 * kept as u64);
            if shown < len {
                self.cuts
                    .push((self.bytes.len() + kept, self.cuts.last().map_or(0, |cut| cut.1) + len - shown));
            }
            self.bytes.resize(self.bytes.len() + shown as usize, byte);
        }
    }

    pub(crate) fn true_offset(&self, offset: usize) -> u64 {
        offset as u64
            + self.cuts[..self.cuts.partition_point(|cut| cut.0 < offset)].last().map_or(0, |cut| cut.1)
    }
}
