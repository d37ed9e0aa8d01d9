//! What ends a long search early.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use pyo3::exceptions::PyInterruptedError;
use pyo3::prelude::*;

/// Taking the GIL from a busy thread takes 5 ms, so signals are not looked for more often than this.
const POLL_PAUSE: Duration = Duration::from_millis(50);

#[derive(Default)]
pub struct Clock<'a> {
    polled: Option<Instant>,
    /// On a thread of our own, which gets no signals: what ends the search instead.
    stop: Option<&'a AtomicBool>,
}

impl<'a> Clock<'a> {
    pub fn stopped_by(stop: &'a AtomicBool) -> Clock<'a> {
        Clock { polled: None, stop: Some(stop) }
    }

    /// Another for the same thread.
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
