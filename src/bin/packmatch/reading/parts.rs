//! Cuts a regular file at line ends, so that threads can search its parts without waiting for each other.

use std::fs::File;
use std::sync::Arc;

use super::file_range::{FileRange, read_at};

const PART_LEN: u64 = 8 << 20;

/// A part that is printed whole should be short enough to be held until its turn.
const PRINTED_PART_LEN: u64 = 768 << 10;

/// A shorter file stays whole.
pub const SHORTEST_CUT: u64 = 2 * PART_LEN;

/// A file is cut near an offset only if a line ends within this many bytes of it.
const CUT_REACH: usize = 4096;

/// The parts of a file of `len` bytes, or `None` if it is short or its lines look too long to cut between. The
/// last goes on to wherever the file ends: its end is `u64::MAX`.
pub fn cut(file: Arc<File>, len: u64, is_printed: bool) -> Option<impl Iterator<Item = FileRange>> {
    let part_len = if is_printed { PRINTED_PART_LEN } else { PART_LEN };
    (len >= SHORTEST_CUT).then(|| line_start_near(&file, part_len))??;
    let reader = file.clone();
    let mut start = 0;
    let ends = (1..len / part_len).filter_map(move |index| line_start_near(&reader, index * part_len));
    Some(
        ends.chain([u64::MAX])
            .map(move |end| FileRange { file: file.clone(), rest: std::mem::replace(&mut start, end)..end }),
    )
}

/// An error is left for the part that reads these bytes to report.
fn line_start_near(file: &File, offset: u64) -> Option<u64> {
    let mut bytes = [0; CUT_REACH];
    let count = read_at(file, &mut bytes, offset).ok()?;
    packmatch::bytes::memchr(b'\n', &bytes[..count]).map(|at| offset + at as u64 + 1)
}
