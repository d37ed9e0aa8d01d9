//! Reads FASTA and FASTQ in any layout, and says what is wrong with a record. A sequence comes in pieces, since the
//! parsers of other libraries hold each record whole.

use alloc::vec::Vec;
use std::io::{self, BufRead};

use super::ReadErrorKind;
use crate::bytes::{memchr, memchr2, memrchr};
use crate::sequence::alphabet::is_in_sequences;
use crate::sequence::letters::{Survey, append_lines};
use crate::sequence::spill::NewFile;
use crate::simd::Isa;

pub(super) const LONGEST_HEADER: usize = 1 << 20;

/// The longest record whose lines are kept.
pub const LONGEST_COPY: usize = 32 << 20;

/// The most bytes of a line that are taken at once.
const PIECE_LEN: usize = 256 << 10;

/// The bytes of a file, or of a part of one.
pub trait Input: BufRead {
    /// Makes a temporary file, for a long sequence in which sites have no bound. Without one, that is held in memory.
    const NEW_FILE: Option<NewFile> = None;

    /// Goes on past the end of a part, to that of its file. Returns false if there is no more.
    fn extend(&mut self) -> bool {
        false
    }
}

/// A header up to its first white space.
pub fn name_of(header: &[u8]) -> &[u8] {
    let line = header.get(1..memchr(b'\n', header).unwrap_or(header.len())).unwrap_or_default();
    line.trim_ascii().split(u8::is_ascii_whitespace).next().unwrap_or_default()
}

/// Some letters that have been read.
pub(super) struct Piece {
    pub(super) survey: Survey,
    /// Whether the record is over, qualities and all, or the input is.
    pub(super) is_last: bool,
    /// What has ended the letters early. Those before it are still searched.
    pub(super) damage: Option<ReadErrorKind>,
}

#[derive(Debug)]
pub(super) struct Records<I> {
    pub(super) input: I,
    isa: Isa,
    /// `>` or `@`, once the first record has begun.
    pub(super) marker: Option<u8>,
    is_within_line: bool,
    pub(super) header: Vec<u8>,
    /// The number of records begun.
    pub(super) number: u64,
    /// The number of letters in the sequence so far.
    len: u64,
    /// Whether a record has gone on past the end of the part, which thus takes all the rest of its file.
    pub(super) has_overrun: bool,
    /// The record's lines as they are, if they are wanted. It stops growing past [`LONGEST_COPY`].
    pub(super) copy: Option<Vec<u8>>,
}

/// The bytes at hand, of which there are none only at the end. A read that is interrupted is retried.
#[inline]
pub(super) fn window(input: &mut impl BufRead) -> io::Result<&[u8]> {
    loop {
        match input.fill_buf() {
            Ok([]) => return Ok(&[]),
            Ok(_) => return input.fill_buf(),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
}

impl<I: Input> Records<I> {
    /// With `copies`, each record's lines are kept.
    pub(super) fn new(input: I, isa: Isa, copies: bool) -> Self {
        let copy = copies.then(Vec::new);
        Records {
            input,
            isa,
            marker: None,
            is_within_line: false,
            header: Vec::new(),
            number: 0,
            len: 0,
            has_overrun: false,
            copy,
        }
    }

    /// Passes over a byte-order mark.
    pub(super) fn skip_mark(&mut self) -> Result<(), ReadErrorKind> {
        for (place, &byte) in b"\xEF\xBB\xBF".iter().enumerate() {
            if window(&mut self.input)?.first() != Some(&byte) {
                return if place == 0 { Ok(()) } else { Err(ReadErrorKind::UnknownFormat) };
            }
            self.input.consume(1);
        }
        Ok(())
    }

    /// Whether the next record is FASTQ, if it is in the file's format.
    pub(super) fn next_is_fastq(&mut self) -> io::Result<Option<bool>> {
        let first = self.peek()?.filter(|first| b">@".contains(first));
        Ok(first.filter(|&first| *self.marker.get_or_insert(first) == first).map(|first| first == b'@'))
    }

    /// Goes on past the end of the part, if it has been reached, and returns whether it does.
    pub(super) fn overrun(&mut self) -> io::Result<bool> {
        let goes_on = self.peek()?.is_none() && self.input.extend();
        self.has_overrun |= goes_on;
        Ok(goes_on)
    }

    /// Peeks within a FASTQ record, even past the part's end. That end was a guess, which such a record proves wrong.
    fn peek_in_read(&mut self) -> io::Result<Option<u8>> {
        self.overrun()?;
        self.peek()
    }

    /// The first byte of the next line that is not blank, and outside FASTQ no comment.
    #[inline]
    pub(super) fn peek(&mut self) -> io::Result<Option<u8>> {
        loop {
            match window(&mut self.input)?.first() {
                Some(byte) if byte.is_ascii_whitespace() => self.input.consume(1),
                Some(b';') if self.marker != Some(b'@') => _ = self.input.skip_until(b'\n')?,
                first => return Ok(first.copied()),
            }
        }
    }

    /// Hands over as much of the current line as is at hand.
    #[inline]
    fn take_piece(&mut self, take: impl FnOnce(&[u8], &mut Vec<u8>)) -> io::Result<()> {
        let bytes = window(&mut self.input)?;
        let bytes = &bytes[..bytes.len().min(PIECE_LEN)];
        let end = memchr(b'\n', bytes);
        let len = end.map_or(bytes.len(), |end| end + 1);
        take(&bytes[..end.unwrap_or(len)], &mut self.header);
        if let Some(copy) = self.copy.as_mut().filter(|copy| copy.len() <= LONGEST_COPY) {
            copy.extend_from_slice(&bytes[..len]);
        }
        self.is_within_line = end.is_none() && len > 0;
        self.input.consume(len);
        Ok(())
    }

    /// Takes some whole lines before any header or comment, and returns whether there were any. They are few, so that
    /// memory delivers the next while these are copied.
    fn take_lines(&mut self, out: &mut Vec<u8>) -> io::Result<bool> {
        let bytes = window(&mut self.input)?;
        let bytes = &bytes[..bytes.len().min(2 << 10)];
        let Some(last) = memrchr(b'\n', &bytes[..memchr2(b'>', b';', bytes).unwrap_or(bytes.len())]) else {
            return Ok(false);
        };
        append_lines(self.isa, &bytes[..=last], out);
        self.input.consume(last + 1);
        self.is_within_line = false;
        Ok(true)
    }

    /// Begins the next record, if there is one.
    pub(super) fn begin(&mut self) -> Result<bool, ReadErrorKind> {
        let Some(first) = self.peek()? else { return Ok(false) };
        match self.marker {
            None if !b">@".contains(&first) => return Err(ReadErrorKind::UnknownFormat),
            Some(marker) if marker != first => return Err(ReadErrorKind::MissingHeader),
            _ => {}
        }
        self.marker = Some(first);
        self.number += 1;
        self.len = 0;
        self.is_within_line = true;
        self.header.clear();
        self.copy.iter_mut().for_each(Vec::clear);
        while self.is_within_line {
            self.take_piece(|piece, header| header.extend_from_slice(piece))?;
            if self.header.len() > LONGEST_HEADER {
                return Err(ReadErrorKind::HeaderTooLong);
            }
        }
        Ok(true)
    }

    /// Appends letters until `out` has `wanted`.
    pub(super) fn read(&mut self, out: &mut Vec<u8>, wanted: usize) -> Result<Piece, ReadErrorKind> {
        let start = out.len();
        let appended = self.append_letters(out, wanted);
        let mut survey = Survey::of(self.isa, &out[start..]);
        let mut bad_letter = None;
        if survey.has_non_letter {
            let mut rest = out.split_off(start);
            rest.retain(|byte| !byte.is_ascii_whitespace());
            let clean_len = rest.iter().take_while(|&&byte| is_in_sequences(byte)).count();
            bad_letter = rest.get(clean_len).map(|&byte| ReadErrorKind::BadLetter(byte));
            out.extend_from_slice(&rest[..clean_len]);
            survey = Survey::of(self.isa, &out[start..]);
        }
        self.len += (out.len() - start) as u64;
        let is_last = match (bad_letter, appended) {
            (Some(damage), _) => return Ok(Piece { survey, is_last: true, damage: Some(damage) }),
            (None, Err(error)) => return Ok(Piece { survey, is_last: true, damage: Some(error.into()) }),
            (None, Ok(is_last)) => is_last,
        };
        if is_last && self.marker == Some(b'@') {
            self.skip_qualities()?;
        }
        Ok(Piece { survey, is_last, damage: None })
    }

    /// Appends lines, which may hold white space, and returns whether they are the sequence's last.
    fn append_letters(&mut self, out: &mut Vec<u8>, wanted: usize) -> io::Result<bool> {
        let is_fastq = self.marker == Some(b'@');
        while out.len() < wanted {
            if !self.is_within_line {
                let first = if is_fastq { self.peek_in_read()? } else { self.peek()? };
                if first.is_none_or(|first| first == if is_fastq { b'+' } else { b'>' }) {
                    return Ok(true);
                }
            }
            if is_fastq || self.copy.is_some() || !self.take_lines(out)? {
                self.take_piece(|piece, _| {
                    out.extend_from_slice(piece.strip_suffix(b"\r").unwrap_or(piece))
                })?;
            }
        }
        Ok(false)
    }

    /// A line of qualities may start with any byte, so only their number tells where they end.
    fn skip_qualities(&mut self) -> Result<(), ReadErrorKind> {
        self.peek()?.ok_or(ReadErrorKind::MissingQualities)?;
        self.is_within_line = true;
        while self.is_within_line {
            self.take_piece(|_, _| {})?;
        }
        let mut qualities = 0;
        let mut spaces = 0;
        while self.is_within_line || (qualities < self.len && self.peek_in_read()?.is_some()) {
            self.take_piece(|piece, _| {
                // White space counts only between the qualities of a line.
                let trimmed_len = piece.trim_ascii_end().len();
                qualities +=
                    if trimmed_len > 0 { std::mem::take(&mut spaces) + trimmed_len as u64 } else { 0 };
                spaces += (piece.len() - trimmed_len) as u64;
            })?;
            spaces *= u64::from(self.is_within_line);
        }
        if qualities == self.len {
            Ok(())
        } else {
            Err(ReadErrorKind::QualityCount { bases: self.len, qualities })
        }
    }
}
