//! Notices BGZF data that lacks the empty block with which the format ends. Each block is a whole gzip member, so
//! nothing else shows that a file was cut between two.

use std::io::{self, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::Reader;
use super::bgzf::{HEADER_LEN, block_len};

pub const MISSING_END_MARKER: &str = "the bgzip data lacks its end marker, so it may be truncated";

/// The length of a block without text.
const END_MARKER_LEN: usize = 28;

/// Follows the blocks' headers in the bytes that pass through it.
struct BlockWatch {
    inner: Reader,
    /// What has come of the next header. It is `None` once the data has proved not to be BGZF.
    header: Option<Vec<u8>>,
    /// The length of the last block, and how much of it is still to come.
    block_len: usize,
    remaining: usize,
    lacks_end_marker: Arc<AtomicBool>,
}

/// Passes `inner` through, and at its end sets the flag if it is due.
pub fn watched(inner: Reader, lacks_end_marker: Arc<AtomicBool>) -> Reader {
    let header = Some(Vec::new());
    Box::new(BlockWatch { inner, header, block_len: END_MARKER_LEN, remaining: 0, lacks_end_marker })
}

impl BlockWatch {
    fn follow(&mut self, mut bytes: &[u8]) {
        while let Some(header) = self.header.as_mut().filter(|_| !bytes.is_empty()) {
            let skipped = self.remaining.min(bytes.len());
            self.remaining -= skipped;
            let taken = (HEADER_LEN - header.len()).min(bytes.len() - skipped);
            header.extend(&bytes[skipped..skipped + taken]);
            bytes = &bytes[skipped + taken..];
            match header.first_chunk().map(block_len) {
                Some(Some(len)) => {
                    header.clear();
                    self.block_len = len;
                    self.remaining = len - HEADER_LEN;
                }
                Some(None) => self.header = None,
                None => {}
            }
        }
    }
}

impl Read for BlockWatch {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(buffer)?;
        self.follow(&buffer[..count]);
        let is_between_blocks = self.remaining == 0 && self.header.as_ref().is_some_and(Vec::is_empty);
        if count == 0 && is_between_blocks && self.block_len != END_MARKER_LEN {
            self.lacks_end_marker.store(true, Ordering::Relaxed);
        }
        Ok(count)
    }
}
