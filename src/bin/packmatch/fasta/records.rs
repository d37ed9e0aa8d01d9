//! Reads FASTA and FASTQ in any layout, and says what is wrong with a record.
//! A sequence comes in pieces, since the libraries' parsers hold each record whole.

use packmatch::{memchr, memrchr};

use super::bases::is_in_sequences;
use super::letters::{append_lines, survey, to_upper_case};
use crate::reading::{READ_LEN, Source};

const LONGEST_HEADER: usize = 1 << 20;

/// The longest record that is kept for printing.
pub const LONGEST_COPY: usize = 32 << 20;

/// A header up to its first white space.
pub fn id_of(header: &[u8]) -> &[u8] {
    let line = header.get(1..memchr(b'\n', header).unwrap_or(header.len())).unwrap_or_default();
    line.trim_ascii().split(u8::is_ascii_whitespace).next().unwrap_or_default()
}

pub struct Records<'a, 'b> {
    pub source: &'a mut Source<'b>,
    /// `>` or `@`, once the first record has begun.
    marker: Option<u8>,
    mid_line: bool,
    header: Vec<u8>,
    /// The number of records begun.
    pub number: u64,
    /// The number of letters in the sequence so far.
    len: u64,
    upper_case: bool,
    pub has_lower_case: bool,
    /// Whether the last letters read may have a U.
    pub has_u: bool,
    /// Whether a record has gone on past the end of the part, which thus takes all the rest of its file.
    pub has_overrun: bool,
    /// What has ended the letters early. The letters before the damage are still searched.
    pub damage: Option<String>,
    /// The record's lines as they are, if they are wanted. It stops growing past [`LONGEST_COPY`].
    pub copy: Option<Vec<u8>>,
}

impl<'a, 'b> Records<'a, 'b> {
    /// With `upper_case`, all letters are made upper case. With `copies`, each record's lines are kept.
    pub fn new(source: &'a mut Source<'b>, upper_case: bool, copies: bool) -> Self {
        source.fill_while(|bytes| bytes.len() < 3);
        source.consume(if source.bytes().starts_with(b"\xEF\xBB\xBF") { 3 } else { 0 });

        Records {
            source,
            marker: None,
            mid_line: false,
            header: Vec::new(),
            number: 0,
            len: 0,
            upper_case,
            has_u: false,
            has_overrun: false,
            damage: None,
            has_lower_case: false,
            copy: copies.then(Vec::new),
        }
    }

    pub fn id(&self) -> &[u8] {
        id_of(&self.header)
    }

    /// Whether the next record is FASTQ, if it is in the file's format.
    pub fn next_is_fastq(&mut self) -> Option<bool> {
        let first = self.peek().filter(|first| b">@".contains(first))?;
        (*self.marker.get_or_insert(first) == first).then_some(first == b'@')
    }

    /// Passes over the `count` records of a batch, which take `len` bytes. The last of them starts at `last`.
    pub fn skip(&mut self, count: usize, last: usize, len: usize) {
        let lines = &self.source.bytes()[last..len];
        self.header.clear();
        self.header.extend_from_slice(&lines[..memchr(b'\n', lines).unwrap_or(0)]);
        self.number += count as u64;
        self.source.consume(len);
    }

    /// Goes on with a FASTA record that began before this part.
    pub fn resume(&mut self) {
        self.marker = Some(b'>');
    }

    pub fn is_exhausted(&mut self) -> bool {
        self.peek().is_none()
    }

    /// Peeks within a FASTQ record, even past the part's end. That end was a guess, which such a record proves wrong.
    fn peek_in_read(&mut self) -> Option<u8> {
        self.overrun();
        self.peek()
    }

    /// Goes on past the end of the part, if it has been reached, and returns whether it does.
    pub fn overrun(&mut self) -> bool {
        let goes_on = self.is_exhausted() && self.source.lift_limit();
        self.has_overrun |= goes_on;
        goes_on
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
        let bytes = &self.source.bytes()[..self.source.bytes().len().min(READ_LEN)];
        let end = memchr(b'\n', bytes);
        let len = end.map_or(bytes.len(), |end| end + 1);
        take(&bytes[..end.unwrap_or(len)], &mut self.header);
        if let Some(copy) = self.copy.as_mut().filter(|copy| copy.len() <= LONGEST_COPY) {
            copy.extend_from_slice(&bytes[..len]);
        }
        self.mid_line = end.is_none() && (len < self.source.bytes().len() || !self.source.ended());
        self.source.consume(len);
    }

    /// Takes some whole lines before any header, and returns whether there were any. They are few, so that memory
    /// delivers the next while these are copied.
    fn take_lines(&mut self, out: &mut Vec<u8>) -> bool {
        let bytes = &self.source.bytes()[..self.source.bytes().len().min(2 << 10)];
        let Some(last) = memrchr(b'\n', &bytes[..memchr(b'>', bytes).unwrap_or(bytes.len())]) else {
            return false;
        };
        append_lines(&bytes[..=last], out);
        self.source.consume(last + 1);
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
                return Err("the line after it does not start with '@'".into());
            }
            _ => {}
        }
        self.marker = Some(first);
        self.number += 1;
        self.len = 0;
        self.mid_line = true;
        self.header.clear();
        self.copy.iter_mut().for_each(Vec::clear);
        while self.mid_line {
            self.take_piece(|piece, header| header.extend_from_slice(piece));
            if self.header.len() > LONGEST_HEADER {
                return Err(format!("its header is longer than {} MiB", LONGEST_HEADER >> 20));
            }
        }
        Ok(true)
    }

    /// Appends letters until `out` has `wanted`. Returns whether the record is over, qualities and all.
    pub fn read(&mut self, out: &mut Vec<u8>, wanted: usize) -> Result<bool, String> {
        let start = out.len();
        let is_fastq = self.marker == Some(b'@');
        let is_over = loop {
            if out.len() >= wanted {
                break false;
            }
            if !self.mid_line
                && if is_fastq {
                    self.peek_in_read().is_none_or(|first| first == b'+')
                } else {
                    self.peek().is_none_or(|first| first == b'>')
                }
            {
                break true;
            }
            if is_fastq || self.copy.is_some() || !self.take_lines(out) {
                self.take_piece(|piece, _| out.extend_from_slice(piece.strip_suffix(b"\r").unwrap_or(piece)));
            }
        };
        self.clean(out, start);
        if self.damage.is_some() {
            return Ok(true);
        }
        self.len += (out.len() - start) as u64;
        if is_over && is_fastq {
            self.skip_qualities()?;
        }
        Ok(is_over)
    }

    /// Drops white space from the letters from `start` on, cuts them off at any damage, and notes what they hold.
    fn clean(&mut self, out: &mut Vec<u8>, start: usize) {
        let found = survey(&out[start..]);
        if !found.are_letters {
            let mut rest = out.split_off(start);
            rest.retain(|byte| !byte.is_ascii_whitespace());
            if let Some(at) = rest.iter().position(|&byte| !is_in_sequences(byte)) {
                self.damage = Some(format!(
                    "its sequence has '{}', which is no letter or gap",
                    rest[at].escape_ascii()
                ));
                rest.truncate(at);
            }
            out.append(&mut rest);
        }
        self.has_lower_case |= found.has_lower_case;
        self.has_u = found.has_u;
        if found.has_lower_case && self.upper_case {
            to_upper_case(&mut out[start..]);
        }
    }

    /// A line of qualities may start with any byte, so only their number tells where they end.
    fn skip_qualities(&mut self) -> Result<(), String> {
        if self.peek().is_none() {
            return Err("it is truncated before its '+' line".into());
        }
        self.take_piece(|_, _| {});
        while self.mid_line {
            self.take_piece(|_, _| {});
        }
        let mut count = 0;
        while self.mid_line || (count < self.len && self.peek_in_read().is_some()) {
            self.take_piece(|piece, _| count += piece.trim_ascii_end().len() as u64);
        }
        match count.cmp(&self.len) {
            std::cmp::Ordering::Equal => Ok(()),
            std::cmp::Ordering::Less => {
                Err(format!("it is truncated, with {count} qualities for {} bases", self.len))
            }
            std::cmp::Ordering::Greater => {
                Err(format!("its qualities are not as many as its {} bases", self.len))
            }
        }
    }
}
