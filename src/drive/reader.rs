//! Searches all that a reader yields, in bounded memory.

use alloc::collections::VecDeque;
use std::io::{self, Read};

use super::decider::scan;
use super::window::{Next, Progress, ReadWindow};
use crate::engine::{Input, Match, Strategy};
use crate::text::Context;

/// Matches are found about this many at a time.
const BATCH_LEN: usize = 1024;

/// A search in progress. Every call must be given the same engine, whose matches have a bound.
#[derive(Debug)]
pub(crate) struct ReaderSearch<R> {
    window: ReadWindow<R>,
    progress: Progress,
    overlapping: bool,
    ready: VecDeque<Match<u64>>,
}

impl<R: Read> ReaderSearch<R> {
    pub(crate) fn new(reader: R, context: Context, overlapping: bool) -> Self {
        let window = ReadWindow::new(reader, context);
        ReaderSearch { window, progress: Progress::new(context), overlapping, ready: VecDeque::new() }
    }

    #[inline]
    pub(crate) fn next(&mut self, strategy: &impl Strategy) -> Option<io::Result<Match<u64>>> {
        if self.ready.is_empty()
            && let Err(error) = self.find_batch(strategy)
        {
            return Some(Err(error));
        }
        self.ready.pop_front().map(Ok)
    }

    /// Finds at least one more match, if there is any.
    fn find_batch(&mut self, strategy: &impl Strategy) -> io::Result<()> {
        self.progress.run(&mut self.window, |window, progress| {
            let input = Input::new(window.bytes(), progress.from, self.overlapping);
            progress.from = scan(strategy, input, progress.waiting_len(), |found| {
                self.ready.push_back(found.in_stream(progress.origin));
                self.ready.len() < BATCH_LEN
            });
            Ok(Next::after_batch(self.ready.len(), BATCH_LEN))
        })
    }
}
