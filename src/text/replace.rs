//! Copies a slice or a stream, with replacements in place of its matches.

use alloc::collections::TryReserveError;
use alloc::vec::Vec;
use core::ops::Range;
use std::io::{self, BufWriter, Read, Write};

use super::window::{Context, Next, Progress, ReadWindow};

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

/// A copy of `haystack` with a replacement in place of each span.
#[inline]
pub(crate) fn replace_in_slice<'r>(
    haystack: &[u8],
    replacements: impl Iterator<Item = (Range<usize>, &'r [u8])>,
) -> Result<Vec<u8>, TryReserveError> {
    let mut copy = Vec::new();
    copy.try_reserve(haystack.len() + ROOM_TO_GROW)?;
    let mut splicer = Splicer::new(&mut copy, 0);
    for (span, replacement) in replacements {
        splicer.replace(haystack, span, replacement)?;
    }
    splicer.finish(haystack)?;
    Ok(copy)
}

/// Copies all of `reader` to `writer`, and returns the number of replacements.
///
/// `search` replaces the matches in a window, and returns the point from which to go on.
pub(crate) fn replace_in_stream<W: Write>(
    reader: impl Read,
    writer: W,
    context: Context,
    mut search: impl FnMut(&[u8], &Progress, &mut Splicer<BufWriter<W>>) -> io::Result<usize>,
) -> io::Result<u64> {
    let mut writer = BufWriter::new(writer);
    let mut count = 0;
    Progress::new(context).run(&mut ReadWindow::new(reader, context), |window, progress| {
        let bytes = window.bytes();
        let mut splicer = Splicer::new(&mut writer, progress.from);
        progress.from = search(bytes, progress, &mut splicer)?;
        count += splicer.finish(&bytes[..progress.from.min(bytes.len())])?;
        Ok(Next::Continue)
    })?;
    writer.flush().map(|()| count)
}
