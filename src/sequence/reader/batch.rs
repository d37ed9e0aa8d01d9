//! Gathers the letters of many short, regular records, so that they can be searched at once.

use alloc::vec::Vec;
use core::ops::Range;

use crate::bytes::memchr;
use crate::sequence::alphabet::is_in_sequences;
use crate::sequence::letters::{Survey, append_lines};
use crate::simd::Isa;

/// The bytes of the file that a batch may take.
const BATCH_LEN: usize = 128 << 10;

/// One record of a batch.
#[derive(Debug)]
pub(super) struct Entry {
    /// Its lines in the window, and its letters in the batch.
    pub(super) lines: Range<usize>,
    pub(super) letters: Range<usize>,
}

#[derive(Debug, Default)]
pub(super) struct Batch {
    /// The records' letters, with a line feed after each record.
    pub(super) letters: Vec<u8>,
    pub(super) entries: Vec<Entry>,
}

/// What came of an attempt to fill a batch.
pub(super) enum Gathered {
    Regular(Survey),
    /// The records that were gathered, or the next one, are best left to the reader that takes any layout.
    Irregular,
}

/// The line that `bytes` start with, without its end, and what follows.
#[inline]
fn line(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    let end = memchr(b'\n', bytes)?;
    Some((bytes[..end].strip_suffix(b"\r").unwrap_or(&bytes[..end]), &bytes[end + 1..]))
}

#[inline]
fn after_line(bytes: &[u8]) -> Option<&[u8]> {
    line(bytes).map(|(_, rest)| rest)
}

/// The letters of the FASTQ record of four lines that `bytes` start with, and what follows it.
#[inline]
pub fn read_of_four_lines(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    let (letters, rest) = line(after_line(bytes.strip_prefix(b"@")?)?)?;
    let rest = rest.strip_prefix(b"+\n").or_else(|| after_line(rest.strip_prefix(b"+")?))?;
    let (qualities, rest) = line(rest)?;
    let is_regular =
        qualities.len() == letters.len() && qualities.first()? > &b' ' && qualities.last()? > &b' ';
    is_regular.then_some((letters, rest))
}

/// The lines of letters of the FASTA record that `bytes` start with, and what follows it.
fn record(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    let rest = after_line(bytes.strip_prefix(b">")?)?;
    Some(rest.split_at(memchr(b'>', rest)?)).filter(|(body, _)| body.last().is_none_or(|&last| last == b'\n'))
}

impl Batch {
    /// Takes the regular records that `window` starts with.
    pub(super) fn gather(&mut self, isa: Isa, window: &[u8], is_fastq: bool) -> Gathered {
        let window = &window[..window.len().min(BATCH_LEN)];
        let mut rest = window;
        self.letters.clear();
        self.entries.clear();
        while let Some((body, after)) = if is_fastq { read_of_four_lines(rest) } else { record(rest) } {
            let start = self.letters.len();
            if is_fastq {
                self.letters.extend_from_slice(body)
            } else {
                append_lines(isa, body, &mut self.letters)
            }
            let lines = window.len() - rest.len()..window.len() - after.len();
            self.entries.push(Entry { lines, letters: start..self.letters.len() });
            // The separator passes for a letter until the letters have been checked.
            self.letters.push(b'N');
            rest = after;
        }
        let found = Survey::of(isa, &self.letters);
        if self.entries.is_empty()
            || (found.has_non_letter && !self.letters.iter().all(|&byte| is_in_sequences(byte)))
        {
            return Gathered::Irregular;
        }
        self.entries.iter().for_each(|entry| self.letters[entry.letters.end] = b'\n');
        Gathered::Regular(found)
    }
}
