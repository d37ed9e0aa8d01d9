//! Reads FASTA and FASTQ. A sequence comes in pieces, since the libraries' parsers hold each record whole.

use packmatch::memchr;

use super::bases::{as_dna, is_in_sequences};
use crate::reading::Source;
use crate::terminal::escaped;

const LONGEST_HEADER: usize = 1 << 20;

/// The longest record that is kept for printing.
pub const LONGEST_COPY: usize = 32 << 20;

pub struct Records<'a, 'b> {
    pub source: &'a mut Source<'b>,
    /// `>` or `@`, once the first record has begun.
    marker: Option<u8>,
    mid_line: bool,
    header: Vec<u8>,
    number: u64,
    /// The letters of the sequence so far.
    len: u64,
    upper_case: bool,
    as_dna: bool,
    pub has_lower_case: bool,
    /// The record's lines as they are, if they are wanted. It stops growing past [`LONGEST_COPY`].
    pub copy: Option<Vec<u8>>,
}

impl<'a, 'b> Records<'a, 'b> {
    /// With `upper_case`, all letters become so, and with `as_dna`, U becomes T.
    pub fn new(source: &'a mut Source<'b>, upper_case: bool, as_dna: bool, copies: bool) -> Self {
        source.fill_while(|bytes| bytes.len() < 3);
        source.consume(if source.bytes().starts_with(b"\xEF\xBB\xBF") { 3 } else { 0 });
        let (marker, header, copy) = (None, Vec::new(), copies.then(Vec::new));
        Records {
            source,
            marker,
            mid_line: false,
            header,
            number: 0,
            len: 0,
            upper_case,
            as_dna,
            has_lower_case: false,
            copy,
        }
    }

    /// The header up to its first white space.
    pub fn id(&self) -> &[u8] {
        self.header
            .get(1..)
            .unwrap_or_default()
            .trim_ascii()
            .split(u8::is_ascii_whitespace)
            .next()
            .unwrap_or_default()
    }

    /// Whether the record has no letters.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    pub fn fault(&self, cause: impl std::fmt::Display) -> String {
        format!("record {} ({}): {cause}", self.number, escaped(&self.id()[..self.id().len().min(80)]))
    }

    /// The first byte of the next line that is not blank.
    #[inline]
    fn peek(&mut self) -> Option<u8> {
        loop {
            match self.source.bytes().first() {
                Some(byte) if byte.is_ascii_whitespace() => self.source.consume(1),
                None if !self.source.ended() => self.source.fill(0),
                first => return first.copied(),
            }
        }
    }

    /// Hands over as much of the current line as is at hand.
    #[inline]
    fn take_piece(&mut self, take: impl FnOnce(&[u8], &mut Vec<u8>)) {
        if self.source.bytes().is_empty() {
            self.source.fill(0);
        }
        let bytes = self.source.bytes();
        let end = memchr(b'\n', bytes);
        let len = end.map_or(bytes.len(), |end| end + 1);
        take(&bytes[..end.unwrap_or(len)], &mut self.header);
        if let Some(copy) = self.copy.as_mut().filter(|copy| copy.len() <= LONGEST_COPY) {
            copy.extend_from_slice(&bytes[..len]);
        }
        self.mid_line = end.is_none() && !self.source.ended();
        self.source.consume(len);
    }

    /// Takes the lines at hand that are as wide as the first, without looking for their ends, and returns whether
    /// there were any. What is taken for one line may be several, whose ends go with other white space.
    fn take_even_lines(&mut self, out: &mut Vec<u8>) -> bool {
        let bytes = &self.source.bytes()[..self.source.bytes().len().min(64 << 10)];
        let bytes = &bytes[..memchr(b'>', bytes).unwrap_or(bytes.len())];
        let Some(end) = memchr(b'\n', bytes) else { return false };
        let (width, mut taken) = (end - usize::from(bytes[..end].ends_with(b"\r")), 0);
        for line in
            bytes.chunks_exact(end + 1).take_while(|line| line[end] == b'\n' && line[width] == bytes[width])
        {
            out.extend_from_slice(&line[..width]);
            taken += line.len();
        }
        self.source.consume(taken);
        self.mid_line = false;
        true
    }

    /// Begins the next record, if there is one.
    pub fn begin(&mut self) -> Result<bool, String> {
        let Some(first) = self.peek() else { return Ok(false) };
        match self.marker {
            None if !b">@".contains(&first) => {
                return Err(
                    "it is neither FASTA nor FASTQ: its first record starts with neither '>' nor '@'".into(),
                );
            }
            Some(marker) if marker != first => {
                return Err(self.fault("the line after it does not start with '@'"));
            }
            _ => {}
        }
        (self.marker, self.number, self.len, self.mid_line) = (Some(first), self.number + 1, 0, true);
        self.header.clear();
        self.copy.iter_mut().for_each(Vec::clear);
        while self.mid_line {
            self.take_piece(|piece, header| header.extend_from_slice(piece));
            if self.header.len() > LONGEST_HEADER {
                return Err(
                    self.fault(format_args!("its header is longer than {} MiB", LONGEST_HEADER >> 20))
                );
            }
        }
        Ok(true)
    }

    /// Appends letters until `out` has `wanted`. Returns whether the record is over, qualities and all.
    pub fn read(&mut self, out: &mut Vec<u8>, wanted: usize) -> Result<bool, String> {
        let (start, is_fastq) = (out.len(), self.marker == Some(b'@'));
        let mut may_be_even = !is_fastq && self.copy.is_none();
        let is_over = loop {
            if out.len() >= wanted {
                break false;
            }
            if !self.mid_line && self.peek().is_none_or(|first| first == if is_fastq { b'+' } else { b'>' }) {
                break true;
            }
            // Looking ahead for a header pays only where many lines follow.
            let (before, is_first) = (out.len(), self.mid_line);
            if may_be_even && self.take_even_lines(out) {
                may_be_even = is_first || out.len() - before > 1024;
            } else {
                self.take_piece(|piece, _| out.extend_from_slice(piece.strip_suffix(b"\r").unwrap_or(piece)));
            }
        };
        self.clean(out, start)?;
        self.len += (out.len() - start) as u64;
        if is_over && is_fastq {
            self.skip_qualities()?;
        }
        Ok(is_over)
    }

    fn clean(&mut self, out: &mut Vec<u8>, start: usize) -> Result<(), String> {
        // These loops have no exits, so that they become vector code.
        let (all_letters, all_bits) = out[start..]
            .iter()
            .fold((true, 0), |(all, bits), byte| (all & byte.is_ascii_alphabetic(), bits | byte));
        let mut has_lower_case = all_bits & 0x20 != 0;
        if !all_letters {
            let mut rest = out.split_off(start);
            rest.retain(|byte| !byte.is_ascii_whitespace());
            if let Some(odd) = rest.iter().find(|&&byte| !is_in_sequences(byte)) {
                return Err(self.fault(format_args!(
                    "its sequence has '{}', which is no letter or gap",
                    odd.escape_ascii()
                )));
            }
            has_lower_case = rest.iter().any(u8::is_ascii_lowercase);
            out.append(&mut rest);
        }
        self.has_lower_case |= has_lower_case;
        if has_lower_case && self.upper_case {
            out[start..].make_ascii_uppercase();
        }
        if self.as_dna {
            out[start..].iter_mut().for_each(|letter| *letter = as_dna(*letter));
        }
        Ok(())
    }

    /// A line of qualities may start with any byte, so only their number tells where they end.
    fn skip_qualities(&mut self) -> Result<(), String> {
        if self.peek().is_none() {
            return Err(self.fault("it is truncated before its '+' line"));
        }
        self.take_piece(|_, _| {});
        while self.mid_line {
            self.take_piece(|_, _| {});
        }
        let mut count = 0;
        while self.mid_line || (count < self.len && self.peek().is_some()) {
            self.take_piece(|piece, _| count += piece.trim_ascii_end().len() as u64);
        }
        match count.cmp(&self.len) {
            std::cmp::Ordering::Equal => Ok(()),
            std::cmp::Ordering::Less => {
                Err(self
                    .fault(format_args!("it is truncated, with {count} qualities for {} bases", self.len)))
            }
            std::cmp::Ordering::Greater => {
                Err(self.fault(format_args!("its qualities are not as many as its {} bases", self.len)))
            }
        }
    }
}
