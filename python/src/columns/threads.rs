//! Runs tasks on several threads, while the calling one stays open to signals.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use pyo3::prelude::*;

use crate::clock::Clock;

/// The result of one task.
struct Finished<T> {
    index: usize,
    value: T,
}

/// The results of `0..count` in order, or the first error to happen. `work` must poll the clock that it is given.
pub fn map<T: Send>(
    count: usize,
    threads: usize,
    work: impl Fn(usize, &mut Clock) -> PyResult<T> + Sync,
) -> PyResult<Vec<T>> {
    let next = AtomicUsize::new(0);
    let stop = AtomicBool::new(false);
    let (sender, receiver) = mpsc::channel();
    let take_tasks = |clock: &mut Clock, sender: mpsc::Sender<_>| {
        while let index = next.fetch_add(1, Ordering::Relaxed)
            && index < count
            && !stop.load(Ordering::Relaxed)
        {
            let result = clock.poll().and_then(|()| work(index, clock));
            let has_failed = result.is_err();
            let _ = sender.send(result.map(|value| Finished { index, value }));
            stop.fetch_or(has_failed, Ordering::Relaxed);
        }
    };
    let mut results = thread::scope(|scope| {
        for sender in vec![sender.clone(); threads.min(count).saturating_sub(1)] {
            // Whatever threads the system grants do all the work.
            let _ = thread::Builder::new()
                .spawn_scoped(scope, || take_tasks(&mut Clock::stopped_by(&stop), sender));
        }
        let mut clock = Clock::default();
        let mut results = Vec::new();
        take_tasks(&mut clock, sender);
        loop {
            let outcome = match receiver.recv_timeout(Duration::from_millis(20)) {
                Ok(result) => result.map(|finished| results.push(finished)),
                Err(RecvTimeoutError::Timeout) => clock.poll(),
                Err(RecvTimeoutError::Disconnected) => return PyResult::Ok(results),
            };
            outcome.inspect_err(|_| stop.store(true, Ordering::Relaxed))?;
        }
    })?;
    results.sort_unstable_by_key(|finished| finished.index);
    Ok(results.into_iter().map(|finished| finished.value).collect())
}
