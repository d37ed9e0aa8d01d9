//! Runs tasks on several threads, while the calling one stays open to signals.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use pyo3::prelude::*;

use crate::clock::Clock;

/// The results of `0..count` in order, or the first error to happen. `work` must poll the clock that it is given.
pub fn map<T: Send>(
    count: usize,
    threads: usize,
    work: impl Fn(usize, &mut Clock) -> PyResult<T> + Sync,
) -> PyResult<Vec<T>> {
    let (next, stop, (sender, receiver)) = (AtomicUsize::new(0), AtomicBool::new(false), mpsc::channel());
    let take_tasks = |clock: &mut Clock, sender: mpsc::Sender<_>| {
        while let index = next.fetch_add(1, Ordering::Relaxed)
            && index < count
            && !stop.load(Ordering::Relaxed)
        {
            let result = clock.poll().and_then(|()| work(index, clock));
            let has_failed = result.is_err();
            let _ = sender.send(result.map(|own| (index, own)));
            stop.fetch_or(has_failed, Ordering::Relaxed);
        }
    };
    let mut results = thread::scope(|scope| {
        for sender in vec![sender.clone(); threads.min(count).saturating_sub(1)] {
            // Whatever threads the system grants do all the work.
            let _ = thread::Builder::new()
                .spawn_scoped(scope, || take_tasks(&mut Clock::stopped_by(&stop), sender));
        }
        let (mut clock, mut results) = (Clock::default(), Vec::new());
        take_tasks(&mut clock, sender);
        loop {
            let outcome = match receiver.recv_timeout(Duration::from_millis(20)) {
                Ok(result) => result.map(|own| results.push(own)),
                Err(RecvTimeoutError::Timeout) => clock.poll(),
                Err(RecvTimeoutError::Disconnected) => return PyResult::Ok(results),
            };
            outcome.inspect_err(|_| stop.store(true, Ordering::Relaxed))?;
        }
    })?;
    results.sort_unstable_by_key(|own| own.0);
    Ok(results.into_iter().map(|own| own.1).collect())
}
