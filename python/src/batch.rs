//! The loops that `packmatch.spark` runs over whole batches.

use pyo3::prelude::*;

use crate::buffer::Bytes;
use crate::value_error;

/// A match's start and end, and its pattern's index.
pub type Occurrence = (usize, usize, usize);

/// The three columns as native 64-bit integers, and the start from which to go on.
pub type Columns = (Vec<u8>, Vec<u8>, Vec<u8>, usize);

const MOST_ROWS: usize = 1 << 17;

/// Lists the occurrences that start before `end`, as far as one batch holds them. They come by start.
pub fn columns(occurrences: impl Iterator<Item = Occurrence>, end: usize) -> Columns {
    let (mut starts, mut ends, mut patterns, mut last_start) = (Vec::new(), Vec::new(), Vec::new(), 0);
    for (start, stop, pattern) in occurrences.take_while(|occurrence| occurrence.0 < end) {
        if starts.len() >= 8 * MOST_ROWS && start > last_start {
            return (starts, ends, patterns, start);
        }
        for (column, value) in [(&mut starts, start), (&mut ends, stop), (&mut patterns, pattern)] {
            column.extend((value as u64).to_ne_bytes());
        }
        last_start = start;
    }
    (starts, ends, patterns, end)
}

/// A bitmap of the rows of an Arrow binary array that match. `offsets` holds native 64-bit integers.
pub fn matching_rows(
    offsets: &Bytes<'_>,
    data: &Bytes<'_>,
    is_match: impl Fn(&[u8]) -> bool,
) -> PyResult<Vec<u8>> {
    let bitmap = |offsets: &[[u8; 8]], data: &[u8]| {
        let offset = |row: usize| usize::try_from(i64::from_ne_bytes(offsets[row])).ok();
        let rows = offsets.len().saturating_sub(1);
        let mut bitmap = vec![0; rows.div_ceil(8)];
        for row in 0..rows {
            bitmap[row / 8] |= u8::from(is_match(data.get(offset(row)?..offset(row + 1)?)?)) << (row % 8);
        }
        Some(bitmap)
    };
    offsets
        .read(|offsets| data.read(|data| bitmap(offsets.as_chunks().0, data)))
        .ok_or_else(|| value_error("the array's offsets do not fit its data"))
}
