//! Cuts CSV or TSV into rows of cells, and notices quotes that are out of place.

use csv_core::{ReadFieldResult, ReaderBuilder};
use packmatch::bytes::memchr;

use super::files::trimmed;

/// A row keeps this many cells, which is more than a spreadsheet has columns.
const MOST_CELLS: usize = 100_000;

#[derive(Default)]
pub struct Record {
    /// Where it starts in the text.
    pub start: usize,
    /// What is wrong with its quotes.
    pub fault: Option<&'static str>,
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

/// What follows the closing quote of a cell that starts with a quote, if there is one.
fn after_quotes(raw: &[u8]) -> Option<&[u8]> {
    let mut rest = &raw[1..];
    loop {
        rest = &rest[memchr(b'"', rest)? + 1..];
        match rest.strip_prefix(b"\"") {
            Some(after_doubled) => rest = after_doubled,
            None => return Some(rest),
        }
    }
}

impl Record {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// A cell that the row lacks is empty.
    pub fn cell(&self, column: usize) -> &[u8] {
        let Some(&end) = self.ends.get(column) else { return &[] };
        &self.bytes[column.checked_sub(1).map_or(0, |before| self.ends[before])..end]
    }

    pub fn cells(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.len()).map(|column| self.cell(column))
    }

    pub fn filled_count(&self) -> usize {
        self.cells().filter(|cell| !trimmed(cell).is_empty()).count()
    }

    /// Adds a cell, which the text spells as `raw`. It loses its quotes only if they enclose all of it.
    fn push(&mut self, raw: &[u8], unquoted: &[u8], delimiter: u8) {
        let mut cell = unquoted;
        if raw.starts_with(b"\"") {
            let swallows = |quoted: &[u8]| quoted.iter().any(|byte| [delimiter, b'\r', b'\n'].contains(byte));
            match after_quotes(raw) {
                None => self.fault = Some("has a quote that is never closed"),
                Some(rest) if rest.trim_ascii().is_empty() => {}
                Some(rest) if swallows(&raw[..raw.len() - rest.len()]) => {
                    self.fault = Some("has a stray quote, which takes in the cells that follow it");
                }
                Some(_) => cell = raw,
            }
        }
        if self.len() < MOST_CELLS {
            self.bytes.extend_from_slice(cell);
            self.ends.push(self.bytes.len());
        }
    }
}

/// The rows that are not empty.
pub fn records(text: &[u8], delimiter: u8) -> impl Iterator<Item = Record> {
    let mut reader = ReaderBuilder::new().delimiter(delimiter).build();
    let mut at = 0;
    let mut buffer = [0; 1024];
    let mut unquoted = Vec::new();
    let next_record = move || {
        // The reader passes over empty lines by itself.
        let start = at + text[at..].iter().take_while(|byte| b"\r\n".contains(byte)).count();
        let mut record = Record { start, ..Record::default() };
        let mut cell_start = start;
        loop {
            let (result, taken, given) = reader.read_field(&text[at..], &mut buffer);
            at += taken;
            unquoted.extend_from_slice(&buffer[..given]);
            match result {
                ReadFieldResult::InputEmpty | ReadFieldResult::OutputFull => {}
                ReadFieldResult::End => return None,
                ReadFieldResult::Field { record_end } => {
                    // Unless the text has ended, the call has taken the byte that ends the cell.
                    record.push(&text[cell_start..at - taken.min(1)], &unquoted, delimiter);
                    unquoted.clear();
                    cell_start = at;
                    if record_end {
                        return Some(record);
                    }
                }
            }
        }
    };
    std::iter::from_fn(next_record).filter(|record| record.fault.is_some() || record.filled_count() > 0)
}
