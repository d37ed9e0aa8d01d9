//! Copies a slice or a stream, with replacements in place of its matches.

use alloc::collections::TryReserveError;
use alloc::vec::Vec;
use core::ops::Range;
use std::io::{self, BufWriter, Read, Write};

use super::decider::scan;
use super::window::{Next, Progress, ReadWindow};
use crate::engine::{Error, Input, Match, Strategy};

/// A copy starts with so many spare bytes, which keep a line with a few longer replacements from being moved.
pub(crate) const ROOM_TO_GROW: usize = 32;

/// Where a copy goes.
pub trait Sink {
    /// Why bytes could not be taken.
    type Error;

    /// Takes `bytes` after all earlier ones.
    fn put(&mut self, bytes: &[u8]) -> Result<(), Self::Error>;
}

impl Sink for Vec<u8> {
    type Error = TryReserveError;

    #[inline]
    fn put(&mut self, bytes: &[u8]) -> Result<(), TryReserveError> {
        self.try_reserve(bytes.len())?;
        self.extend_from_slice(bytes);
        Ok(())
    }
}

impl<W: Write> Sink for BufWriter<W> {
    type Error = io::Error;

    #[inline]
    fn put(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.write_all(bytes)
    }
}

/// Copies one text to a sink, as its matches become known. Every call must be given that text.
#[derive(Debug)]
pub struct Splicer<'s, S> {
    sink: &'s mut S,
    /// How much of the text has been copied or replaced.
    done: usize,
    replaced: u64,
}

impl<'s, S: Sink> Splicer<'s, S> {
    /// Begins at the offset `from` of the text.
    #[inline]
    pub fn new(sink: &'s mut S, from: usize) -> Self {
        Splicer { sink, done: from, replaced: 0 }
    }

    /// Copies the text before `span`, and puts `replacement` in the span's place. A span may overlap the last one.
    #[inline]
    pub fn replace(&mut self, text: &[u8], span: Range<usize>, replacement: &[u8]) -> Result<(), S::Error> {
        self.sink.put(&text[self.done..span.start.max(self.done)])?;
        self.done = span.end;
        self.replaced += 1;
        self.sink.put(replacement)
    }

    /// Copies the rest of `text`, and returns the number of replacements.
    #[inline]
    pub fn finish(self, text: &[u8]) -> Result<u64, S::Error> {
        self.sink.put(&text[self.done..])?;
        Ok(self.replaced)
    }
}

/// Refuses a number of replacements that is not that of the patterns.
pub(crate) fn check_count(patterns: usize, replacements: usize) -> Result<(), Error> {
    if replacements == patterns { Ok(()) } else { Err(Error::ReplacementCount { patterns, replacements }) }
}

/// A copy of `haystack` in which each of `matches` has become the replacement at its pattern's index.
#[inline]
pub(crate) fn replace_all(
    haystack: &[u8],
    matches: impl Iterator<Item = impl Into<Match>>,
    pattern_count: usize,
    replacements: &[impl AsRef<[u8]>],
) -> Result<Vec<u8>, Error> {
    check_count(pattern_count, replacements.len())?;
    let mut copy = Vec::new();
    copy.try_reserve(haystack.len() + ROOM_TO_GROW)?;
    let mut splicer = Splicer::new(&mut copy, 0);
    for found in matches.map(Into::into) {
        splicer.replace(haystack, found.range(), replacements[found.pattern()].as_ref())?;
    }
    splicer.finish(haystack)?;
    Ok(copy)
}

/// Copies all of `reader` to `writer`, with a replacement for each pattern, and returns the number of matches.
pub(crate) fn replace_stream(
    strategy: &impl Strategy,
    reader: impl Read,
    writer: impl Write,
    replacements: &[impl AsRef<[u8]>],
) -> io::Result<u64> {
    let context = strategy.profile().context;
    let mut writer = BufWriter::new(writer);
    let mut count = 0;
    Progress::new(context).run(&mut ReadWindow::new(reader, context), |window, progress| {
        let bytes = window.bytes();
        let mut splicer = Splicer::new(&mut writer, progress.from);
        let mut written = Ok(());
        progress.from =
            scan(strategy, Input::new(bytes, progress.from, false), progress.waiting_len(), |found| {
                written = splicer.replace(bytes, found.range(), replacements[found.pattern()].as_ref());
                written.is_ok()
            });
        written?;
        count += splicer.finish(&bytes[..progress.from.min(bytes.len())])?;
        Ok(Next::Continue)
    })?;
    writer.flush().map(|()| count)
}

/// A caller's mistake, as a reader reports it.
pub(crate) fn invalid_input(error: impl core::error::Error + Send + Sync + 'static) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidInput, error)
}
