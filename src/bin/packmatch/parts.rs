//! Cuts a regular file at line ends, so that threads can count in its parts without waiting for each other.

use std::fs::File;
use std::io::{self, Read};
use std::sync::Arc;

use crate::threads::read_at;

const PART_LEN: u64 = 4 << 20;

/// A place is cut only if a line ends within this many bytes of it.
const CUT_REACH: usize = 4096;

/// Whole lines of a file. The last part goes on to wherever the file ends.
pub struct Part {
    file: Arc<File>,
    start: u64,
    end: u64,
}

impl Read for Part {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = (self.end - self.start).min(buffer.len() as u64) as usize;
        read_at(&self.file, &mut buffer[..len], self.start).inspect(|&count| self.start += count as u64)
    }
}

/// The parts of a file of `len` bytes, or `None` if its lines look too long to cut between.
pub fn cut(file: Arc<File>, len: u64) -> Option<impl Iterator<Item = Part>> {
    line_start_near(&file, PART_LEN)?;
    let (reader, mut start) = (file.clone(), 0);
    let ends = (1..len / PART_LEN).filter_map(move |index| line_start_near(&reader, index * PART_LEN));
    Some(ends.chain([u64::MAX]).map(move |end| Part {
        file: file.clone(),
        start: std::mem::replace(&mut start, end),
        end,
    }))
}

/// An error is left for the part that reads these bytes to report.
fn line_start_near(file: &File, offset: u64) -> Option<u64> {
    let mut bytes = [0; CUT_REACH];
    let count = read_at(file, &mut bytes, offset).ok()?;
    packmatch::memchr(b'\n', &bytes[..count]).map(|at| offset + at as u64 + 1)
}
