//! What one block of a text tells about a pattern, independently of all others (section 6.2).

use alloc::vec::Vec;

use crate::wildcard::piece::{Run, Scratch};
use crate::wildcard::{Error, ErrorKind, Pattern};

const FORMAT: u64 = 1;

/// A block of text, reduced to which pieces of a pattern occur in it and to the runs at its ends.
///
/// Its size depends on the pattern alone. See [`Pattern::find_by_summaries`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Summary {
    pub(super) len: u64,
    /// The first runs, as `tail` has the last. A piece spans no more runs than its reach, so the two hold the
    /// block's share of any match that crosses an edge.
    pub(super) head: Vec<Run>,
    pub(super) tail: Vec<Run>,
    pub(super) contains: Vec<bool>,
}

impl Pattern {
    /// The greatest reach of a piece, and at least 1.
    pub(super) fn longest_piece(&self) -> usize {
        self.pieces.iter().map(|piece| piece.reach).fold(1, usize::max)
    }

    /// Summarises one block of a text, by searching it for each part of the pattern between stars.
    pub fn summarize(&self, block: &[u8]) -> Summary {
        let fold = |byte: u8| if self.fold { byte.to_ascii_lowercase() } else { byte };
        let runs = || {
            block
                .chunk_by(|&a, &b| fold(a) == fold(b))
                .map(|run| Run { byte: fold(run[0]), len: run.len() as u64 })
        };
        let mut tail: Vec<Run> = runs().rev().take(self.longest_piece()).collect();
        tail.reverse();
        Summary {
            len: block.len() as u64,
            head: runs().take(self.longest_piece()).collect(),
            tail,
            contains: self
                .pieces
                .iter()
                .map(|piece| piece.find(&mut Scratch::default(), block, 0).is_some())
                .collect(),
        }
    }
}

impl Summary {
    /// A form for sending to another process. Only the same release of this crate is sure to read it.
    pub fn to_bytes(&self) -> Vec<u8> {
        let header = [FORMAT, self.len, self.head.len() as u64];
        let runs = self.head.iter().chain(&self.tail).map(|&Run { byte, len }| len << 8 | u64::from(byte));
        let words = header.into_iter().chain(runs).flat_map(u64::to_le_bytes);
        words.chain(self.contains.iter().map(|&flag| u8::from(flag))).collect()
    }

    /// Reads what [`to_bytes`](Self::to_bytes) wrote.
    ///
    /// # Errors
    ///
    /// If the bytes are not such a summary.
    pub fn from_bytes(bytes: &[u8]) -> Result<Summary, Error> {
        Summary::read(bytes).ok_or(Error::of_kind(ErrorKind::BadSummary))
    }

    fn read(mut bytes: &[u8]) -> Option<Summary> {
        let mut word = || bytes.split_off(..8)?.try_into().ok().map(u64::from_le_bytes);
        let format = word()?;
        let len = word()?;
        let runs = word()?;
        let mut side = || {
            let side = (0..runs)
                .map(|_| word().map(|word| Run { byte: word as u8, len: word >> 8 }))
                .collect::<Option<Vec<Run>>>()?;
            let total = side
                .iter()
                .try_fold(0u64, |total, run| total.checked_add(run.len).filter(|_| run.len > 0))?;
            (total <= len).then_some(side)
        };
        let head = side()?;
        let tail = side()?;
        let valid = format == FORMAT && bytes.iter().all(|&flag| flag <= 1);
        valid.then(|| Summary { len, head, tail, contains: bytes.iter().map(|&flag| flag == 1).collect() })
    }
}
