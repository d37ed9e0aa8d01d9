//! A copy of some text in which long runs of one byte are cut short, where no piece can tell the difference.

use alloc::vec::Vec;

/// A byte, and how often it repeats.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Run {
    pub(crate) byte: u8,
    pub(crate) len: u64,
}

/// A place at which bytes were left out.
struct Cut {
    /// The offset in the copy.
    at: usize,
    /// The bytes left out here and at all earlier cuts.
    total_omitted: u64,
}

#[derive(Default)]
pub(crate) struct Abridged {
    pub(crate) bytes: Vec<u8>,
    cuts: Vec<Cut>,
}

impl Abridged {
    pub(crate) fn new(bytes: &[u8]) -> Abridged {
        Abridged { bytes: bytes.to_vec(), cuts: Vec::new() }
    }

    /// Appends at most `room` bytes' worth of `runs`, keeping `kept` bytes at each end of every run.
    pub(crate) fn append(&mut self, runs: &[Run], kept: usize, mut room: u64) {
        for &Run { byte, len } in runs {
            let len = len.min(room);
            room -= len;
            let shown = len.min(2 * kept as u64);
            if shown < len {
                let omitted_before = self.cuts.last().map_or(0, |cut| cut.total_omitted);
                self.cuts
                    .push(Cut { at: self.bytes.len() + kept, total_omitted: omitted_before + len - shown });
            }
            self.bytes.resize(self.bytes.len() + shown as usize, byte);
        }
    }

    /// Where `offset` of the copy lies in the full text.
    pub(crate) fn true_offset(&self, offset: usize) -> u64 {
        let earlier_cuts = &self.cuts[..self.cuts.partition_point(|cut| cut.at < offset)];
        offset as u64 + earlier_cuts.last().map_or(0, |cut| cut.total_omitted)
    }
}
