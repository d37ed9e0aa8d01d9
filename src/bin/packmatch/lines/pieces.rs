//! Feeds a line that is not held whole to the library's moving window.

use packmatch::bytes::memchr;
use packmatch::internals::context_of;
use packmatch::internals::window::{Context, Feed, Next, Progress};

use super::search::{HINT_OVERLAP, LineSearch};
use crate::reading::Source;
use crate::schedule::Stop;

/// The part of a line that the source has at hand. Under `--hex`, all of the file is the line.
struct LineFeed<'f, 'a, 'p, 's, 'b> {
    search: &'f mut LineSearch<'a, 'p, 's>,
    source: &'f mut Source<'b>,
    /// `None` until the bytes that the source already has are taken.
    len: Option<usize>,
}

impl Feed for LineFeed<'_, '_, '_, '_, '_> {
    type Error = Stop;

    fn refill(&mut self, dropped: usize, wanted_len: usize) -> Result<bool, Stop> {
        if self.len.is_some() {
            self.search.consume(self.source, dropped);
            self.search.fill(self.source, wanted_len / 2)?;
        }
        let bytes = self.source.bytes();
        let newline = if self.search.args.hex { None } else { memchr(b'\n', bytes) };
        self.len = Some(newline.unwrap_or(bytes.len()));
        Ok(newline.is_some() || self.source.ended())
    }
}

impl LineSearch<'_, '_, '_> {
    /// Consumes the line but for its end. `scan` is given each piece, and returns the point from which to go on.
    pub(super) fn in_pieces(
        &mut self,
        source: &mut Source,
        mut scan: impl FnMut(&mut Self, &Source, &[u8], &Progress) -> Result<usize, Stop>,
    ) -> Result<(), Stop> {
        let Context { before, after } = context_of(&self.matcher.query);
        let mut feed = LineFeed { search: self, source, len: None };
        Progress::new(Context { before: before.max(HINT_OVERLAP), after }).run(
            &mut feed,
            |feed, progress| {
                let piece = &feed.source.bytes()[..feed.len.unwrap_or(0)];
                progress.from = scan(feed.search, feed.source, piece, progress)?;
                Ok(Next::Continue)
            },
        )?;
        let len = feed.len.unwrap_or(0);
        self.consume(source, len);
        Ok(())
    }
}
