//! Lets signals end a long search: polls for them, and sizes the blocks between polls.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use packmatch::query::Query;
use pyo3::exceptions::PyInterruptedError;
use pyo3::prelude::*;

/// Taking the GIL from a busy thread takes 5 ms, so signals are not looked for more often than this.
const POLL_PAUSE: Duration = Duration::from_millis(50);

/// Knows when a search should next look for signals.
#[derive(Default)]
pub struct Clock<'a> {
    polled: Option<Instant>,
    /// A worker thread gets no signals, so this flag ends its search instead.
    stop: Option<&'a AtomicBool>,
}

impl<'a> Clock<'a> {
    pub fn stopped_by(stop: &'a AtomicBool) -> Clock<'a> {
        Clock { polled: None, stop: Some(stop) }
    }

    /// Another clock for the same thread.
    pub fn fork(&self) -> Clock<'a> {
        Clock { polled: None, stop: self.stop }
    }

    /// Runs signal handlers now and then, so that Ctrl-C ends a long search.
    pub fn poll(&mut self) -> PyResult<()> {
        if let Some(stop) = self.stop {
            return if stop.load(Ordering::Relaxed) { Err(PyInterruptedError::new_err(())) } else { Ok(()) };
        }
        if self.polled.get_or_insert_with(Instant::now).elapsed() > POLL_PAUSE {
            // At the interpreter's exit, a daemon thread cannot attach.
            Python::try_attach(|py| py.check_signals()).transpose()?;
            self.polled = None;
        }
        Ok(())
    }
}

/// The most bytes that are searched between two polls.
pub const BLOCK_LEN: usize = 2 << 20;

/// A *step* compares 64 letters of one pattern at one place. So many take a tenth of a second if all are matches.
const FIRST_STEPS: u64 = 1 << 21;
/// So many steps take a tenth of a second if none is a match.
const MOST_STEPS: u64 = 1 << 32;

/// Sizes the blocks of a search so that none takes long. The work that the patterns can cause sets the limits, and the
/// time that blocks take moves between them.
pub struct Pace {
    pub block_len: usize,
    shortest: usize,
    pub longest: usize,
}

impl Pace {
    #[inline]
    pub fn new(query: &Query) -> Pace {
        let longest_match = query.longest_len().unwrap_or(1);
        let steps_per_byte = (query.len() as u64 * longest_match.div_ceil(64) as u64).max(1);
        // The end of each block is searched again with the next.
        let least_len = 256 + 2 * query.look_ahead().unwrap_or(0);
        let block_for = |steps: u64| ((steps / steps_per_byte).min(BLOCK_LEN as u64) as usize).max(least_len);
        let shortest = block_for(FIRST_STEPS);
        Pace { block_len: shortest, shortest, longest: block_for(MOST_STEPS).max(4 * least_len) }
    }

    /// Whether `len` bytes may be searched without a poll.
    #[inline]
    pub fn is_short(query: &Query, len: usize) -> bool {
        len <= 256 || len <= Pace::new(query).block_len
    }

    /// Takes note of the time that a block took.
    pub fn adjust(&mut self, took: Duration) {
        let wanted = if took < POLL_PAUSE / 4 { 4 * self.block_len } else { self.block_len };
        let wanted = if took > POLL_PAUSE { self.block_len / 4 } else { wanted };
        self.block_len = wanted.clamp(self.shortest, self.longest);
    }
}
