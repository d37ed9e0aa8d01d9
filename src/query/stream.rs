//! Searches text that is not all in memory: a window at a time, or from a reader.

use alloc::boxed::Box;
use alloc::collections::VecDeque;
use core::iter::FusedIterator;
use std::io::{self, Read, Seek, Write};

use super::{Engine, Error, FindIter, Match, MatchKind, Query};
use crate::dictionary;
use crate::text::replace::replace_in_stream;
use crate::text::utf8::CHAR_LEN;
use crate::text::window::{Context, ReadWindow};
use crate::text::words;

/// A reader's matches are found about this many at a time.
const BATCH_LEN: usize = 4096;

/// What [`Query::scan`] searches.
#[derive(Clone, Copy, Debug)]
pub struct Window<'h> {
    bytes: &'h [u8],
    from: usize,
    overlapping: bool,
    partial: bool,
}

impl<'h> Window<'h> {
    /// The matches in `bytes` from `from` on. The bytes before that are [context](Query::look_behind).
    pub fn new(bytes: &'h [u8], from: usize) -> Self {
        Window { bytes, from, overlapping: false, partial: false }
    }

    /// Asks for all matches, as [`Query::find_overlapping_iter`] does.
    #[must_use]
    pub fn overlapping(self, overlapping: bool) -> Self {
        Window { overlapping, ..self }
    }

    /// Says that more text follows, so that the matches which it could change must wait.
    #[must_use]
    pub fn partial(self, partial: bool) -> Self {
        Window { partial, ..self }
    }
}

fn invalid(error: impl Into<Error>) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidInput, error.into())
}

/// How many bytes on each side of a match's start can bear on it.
struct Margins {
    before: usize,
    /// `None` if matches have no bound on their length.
    after: Option<usize>,
}

impl Query {
    fn margins(&self) -> Margins {
        let longest_len = self.longest_len.unwrap_or(0);
        let (knows_words, rivals) = match &self.engine {
            // An approximate match has rivals on either side.
            Engine::Approximate(finder) => (finder.knows_words(), longest_len + CHAR_LEN),
            _ => (self.whole_words, 0),
        };
        let Context { before, after } = words::context(longest_len, knows_words);
        // A CR ends a line only if a line feed follows.
        let after = after + usize::from(self.cuts_lines);
        Margins { before: before + rivals, after: self.longest_len.and(Some(after + rivals)) }
    }

    /// How many bytes before a [`Window`]'s starting point can bear on its matches.
    pub fn look_behind(&self) -> usize {
        self.margins().before
    }

    /// How many bytes at the end of a partial [`Window`] wait for more, if matches have a bound.
    pub fn look_ahead(&self) -> Option<usize> {
        self.margins().after
    }

    /// Reports a window's matches in order, and returns the point from which to go on: beyond the bytes, if they
    /// are the last and all is done. Once `report` returns false, only matches at the same place follow.
    ///
    /// A partial window decides nothing unless matches have a [bound](Self::longest_len).
    ///
    /// # Errors
    ///
    /// If overlaps are asked of a pattern with `+` or `*`.
    #[inline]
    pub fn scan(&self, window: Window, mut report: impl FnMut(Match) -> bool) -> Result<usize, Error> {
        let Window { bytes, mut from, overlapping, partial } = window;
        if overlapping {
            self.check_overlap()?;
        }
        let waiting = || self.margins().after.unwrap_or(usize::MAX);
        let mut decided = if partial { bytes.len().saturating_sub(waiting()) } else { bytes.len() + 1 };
        if from >= decided {
            return Ok(from);
        }
        let mut matches = FindIter::new(self, bytes, from, overlapping);
        while let Some(found) = matches.next() {
            if matches.place_of(found) >= decided {
                break;
            }
            from = if overlapping { from } else { found.end() };
            if !report(found) {
                decided = found.start() + 1;
                if !overlapping {
                    break;
                }
            }
        }
        Ok(from.max(decided))
    }

    /// The matches of [`find_iter`](Self::find_iter) in all that `reader` yields, in bounded memory.
    ///
    /// A read that is interrupted is retried. Any other error ends the iteration, after the matches that no further
    /// input could have changed. Without a [bound](Self::longest_len) on matches, the only item is an
    /// [`InvalidInput`](io::ErrorKind::InvalidInput): use [`seek_iter`](Self::seek_iter).
    pub fn read_iter<R: Read>(&self, reader: R) -> ReadIter<'_, R> {
        ReadIter::new(self, reader, false)
    }

    /// Like [`read_iter`](Self::read_iter), for [`find_overlapping_iter`](Self::find_overlapping_iter).
    pub fn read_overlapping_iter<R: Read>(&self, reader: R) -> ReadIter<'_, R> {
        ReadIter::new(self, reader, true)
    }

    /// Like [`read_iter`](Self::read_iter) or [`read_overlapping_iter`](Self::read_overlapping_iter), for matches of
    /// any length, in all that follows the position of a reader that can seek.
    ///
    /// # Errors
    ///
    /// The reader's, or [`InvalidInput`](io::ErrorKind::InvalidInput) if overlaps are asked of a pattern with `+` or `*`.
    pub fn seek_iter<'q>(
        &'q self,
        reader: impl Read + Seek + 'q,
        overlapping: bool,
    ) -> io::Result<Box<dyn Iterator<Item = io::Result<Match<u64>>> + 'q>> {
        let (Engine::Wildcards(set), None) = (&self.engine, self.longest_len) else {
            return Ok(Box::new(ReadIter::new(self, reader, overlapping)));
        };
        let kind = if overlapping {
            self.check_overlap().map(|()| MatchKind::LeftmostLongest)
        } else {
            Ok(self.kind)
        };
        Ok(Box::new(
            set.seek(reader, overlapping, kind.map_err(invalid)?)?.map(|found| found.map(Match::from)),
        ))
    }

    /// Like [`replace_all`](Self::replace_all) from a reader to a writer, in bounded memory. Neither needs
    /// buffering. Returns the number of matches.
    ///
    /// # Errors
    ///
    /// The writer's, or as for [`read_iter`](Self::read_iter); bytes that might have begun a match are then not
    /// written. The wrong number of replacements is [`InvalidInput`](io::ErrorKind::InvalidInput).
    pub fn replace_stream(
        &self,
        reader: impl Read,
        writer: impl Write,
        replacements: &[impl AsRef<[u8]>],
    ) -> io::Result<u64> {
        dictionary::check_count(self.len, replacements.len()).map_err(invalid)?;
        replace_in_stream(self.read_window(reader)?, writer, |window, starts, splicer| {
            let bytes = window.bytes();
            let mut written = Ok(());
            let replace = |found: Match| {
                written = splicer.replace(bytes, found.range(), replacements[found.pattern()].as_ref());
                written.is_ok()
            };
            let searched = self.scan(Window::new(bytes, starts.start).partial(!window.is_last()), replace);
            written.and(searched.map_err(invalid))
        })
    }

    fn read_window<R: Read>(&self, reader: R) -> io::Result<ReadWindow<R>> {
        let Margins { before, after: Some(after) } = self.margins() else {
            return Err(invalid(Error::Conflict(
                "a pattern with +, * or an open jump",
                "a reader that cannot seek",
            )));
        };
        Ok(ReadWindow::new(reader, Context { before, after }))
    }
}

/// The matches of a [`Query`] in a reader.
#[derive(Debug)]
pub struct ReadIter<'q, R> {
    query: &'q Query,
    /// The window on the reader, or why the query cannot search one. The error is taken as it is reported.
    buffer: Result<ReadWindow<R>, Option<io::Error>>,
    from: usize,
    overlapping: bool,
    /// Whether the window may have further matches.
    is_paused: bool,
    ready: VecDeque<Match<u64>>,
}

impl<'q, R: Read> ReadIter<'q, R> {
    fn new(query: &'q Query, reader: R, overlapping: bool) -> Self {
        let buffer = query.read_window(reader).map_err(Some);
        ReadIter { query, buffer, from: 0, overlapping, is_paused: false, ready: VecDeque::new() }
    }
}

impl<R: Read> Iterator for ReadIter<'_, R> {
    type Item = io::Result<Match<u64>>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.ready.is_empty() {
            let buffer = match &mut self.buffer {
                Ok(buffer) => buffer,
                Err(error) => return error.take().map(Err),
            };
            if !self.is_paused {
                let Some(starts) = buffer.refill(self.from) else { return buffer.error.take().map(Err) };
                self.from = starts.start;
            }
            let window = Window::new(buffer.bytes(), self.from)
                .overlapping(self.overlapping)
                .partial(!buffer.is_last());
            let keep = |found: Match| {
                self.ready.push_back(found.in_stream(buffer.origin));
                self.ready.len() < BATCH_LEN
            };
            // The scan cannot fail: a reader's patterns have a bound, so their matches may overlap.
            self.from = self.query.scan(window, keep).ok()?;
            self.is_paused = self.ready.len() >= BATCH_LEN;
        }
        self.ready.pop_front().map(Ok)
    }
}

impl<R: Read> FusedIterator for ReadIter<'_, R> {}
