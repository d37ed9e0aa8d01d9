//! Iterates over the sites in FASTA or FASTQ.

use alloc::collections::VecDeque;
use alloc::format;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::iter::FusedIterator;
use core::ops::Deref;
use std::io::{self, BufRead, Chain, Cursor, Read};

use super::{Input, ReadError, Record, RecordSearch, Settings, Sink, name_of};
use crate::sequence::alphabet::START_LEN;
use crate::sequence::found::Found;
use crate::sequence::stream::BATCH_LEN;
use crate::sequence::{Alignment, Alphabet, Searcher, Site};

/// A site in a record. It has the methods of its [`Site`] too.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row {
    number: u64,
    name: Arc<[u8]>,
    site: Site<u64>,
    text: Vec<u8>,
    alphabet: Alphabet,
}

impl Row {
    /// The record's header up to its first white space. One without a name is called `record1` and so on.
    pub fn record_name(&self) -> &[u8] {
        &self.name
    }

    /// The number of the record, from 1.
    pub fn record_number(&self) -> u64 {
        self.number
    }

    /// The site.
    pub fn site(&self) -> Site<u64> {
        self.site
    }

    /// The letters that matched, in their own case, read along the site's strand. On the minus strand, `A` pairs with
    /// `U` if the site has a `U`, and otherwise with `T`.
    pub fn text(&self) -> &[u8] {
        &self.text
    }

    /// Like [`Searcher::alignment`], for the searcher that found this row.
    pub fn alignment(&self, searcher: &Searcher) -> Alignment {
        searcher.align(self.motif(), self.text.clone(), self.distance(), self.alphabet).unwrap_or_default()
    }
}

impl Deref for Row {
    type Target = Site<u64>;

    fn deref(&self) -> &Site<u64> {
        &self.site
    }
}

/// A reader whose first bytes are read ahead, so that the usual alphabet does not depend on the size of its buffer.
#[derive(Debug)]
struct WholeFile<R> {
    reader: Chain<Cursor<Vec<u8>>, R>,
    has_read_ahead: bool,
    /// An error in reading ahead waits until the bytes before it have been searched.
    error: Option<io::Error>,
}

impl<R: BufRead> Input for WholeFile<R> {}

impl<R: BufRead> BufRead for WholeFile<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        let (start, rest) = self.reader.get_mut();
        if !self.has_read_ahead {
            self.error = rest.take(START_LEN as u64).read_to_end(start.get_mut()).err();
            self.has_read_ahead = true;
        }
        if let Some(error) = self.error.take_if(|_| start.position() == start.get_ref().len() as u64) {
            return Err(error);
        }
        self.reader.fill_buf()
    }

    fn consume(&mut self, len: usize) {
        self.reader.consume(len);
    }
}

impl<R: BufRead> Read for WholeFile<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?.read(buffer).inspect(|&len| self.consume(len))
    }
}

#[derive(Debug, Default)]
struct Rows {
    ready: VecDeque<Result<Row, ReadError>>,
    /// The bytes of their texts.
    text_len: usize,
    /// The number and the name of the last row's record.
    last_record: Option<(u64, Arc<[u8]>)>,
}

impl Sink for Rows {
    type Stop = ReadError;

    fn site(&mut self, Record { number, lines }: Record, found: &Found) -> Result<bool, ReadError> {
        self.last_record.take_if(|(last, _)| *last != number);
        let (_, name) = self.last_record.get_or_insert_with(|| match name_of(lines) {
            [] => (number, format!("record{number}").as_bytes().into()),
            name => (number, name.into()),
        });
        self.text_len += found.letters.len();
        self.ready.push_back(Ok(Row {
            number,
            name: name.clone(),
            site: found.site,
            text: found.text(),
            alphabet: found.alphabet,
        }));
        Ok(true)
    }

    fn record(&mut self, _: Record, _: bool) -> Result<(), ReadError> {
        Ok(())
    }

    fn fail(&mut self, error: ReadError, _: bool) -> ReadError {
        error
    }

    fn needs_only_sites(&self) -> bool {
        true
    }

    fn is_full(&self) -> bool {
        self.ready.len() + self.text_len / 64 >= BATCH_LEN
    }
}

/// The sites of a [`Searcher`] in FASTA or FASTQ.
#[derive(Debug)]
pub struct ReadIter<R> {
    search: RecordSearch<WholeFile<R>>,
    rows: Rows,
}

impl Searcher {
    /// All sites in the FASTA or FASTQ that `reader` yields, by record, start, motif and strand.
    ///
    /// Lines may have any width and either kind of end. Memory is bounded however long a record is, unless a wildcard
    /// has `+` or `*`. An error ends the iteration, after the sites before it.
    ///
    /// ```
    /// let searcher = packmatch::sequence::SearcherBuilder::new().build(["GATTA"])?;
    /// let fasta = b">chr1 first\nCCGA\nTTAC\n>chr2\nTAATC\n";
    /// let mut rows = Vec::new();
    /// for row in searcher.read_iter(&fasta[..]) {
    ///     let row = row?;
    ///     rows.push(format!("{} {:?} {}", row.record_name().escape_ascii(), row.range(), row.strand()));
    /// }
    /// assert_eq!(rows, ["chr1 2..7 +", "chr2 0..5 -"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn read_iter<R: BufRead>(&self, reader: R) -> ReadIter<R> {
        let input = WholeFile { reader: Cursor::default().chain(reader), has_read_ahead: false, error: None };
        ReadIter { search: RecordSearch::new(self, input, Settings::default()), rows: Rows::default() }
    }
}

impl<R: BufRead> Iterator for ReadIter<R> {
    type Item = Result<Row, ReadError>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.rows.ready.is_empty() {
            self.rows.text_len = 0;
            match self.search.step(&mut self.rows) {
                Ok(true) => {}
                Ok(false) => return None,
                Err(error) => self.rows.ready.push_back(Err(error)),
            }
        }
        self.rows.ready.pop_front()
    }

    /// So many rows come without any reading.
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.rows.ready.len(), None)
    }
}

impl<R: BufRead> FusedIterator for ReadIter<R> {}
