//! The command's threads. Copying a file from the cache takes longer than most searches, so two read it.

use std::fs::File;
use std::io::{self, Read};
use std::sync::{Arc, OnceLock};

use crate::args::Args;

/// A shorter file does not repay starting a thread.
const SHORTEST_SHARED_FILE: u64 = 16 << 20;

static STARTED: OnceLock<Result<(), String>> = OnceLock::new();

pub fn running() -> bool {
    STARTED.get().is_some_and(Result::is_ok)
}

/// Makes the calling thread one of `count`. Later calls give the first one's outcome.
pub fn start(count: u16) -> Result<(), String> {
    let build = || {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(count.into()).use_current_thread();
        pool.build_global().map_err(|error| format!("cannot start {count} threads: {error}"))
    };
    STARTED.get_or_init(build).clone()
}

/// Whether two threads are to read a regular file of `len` bytes. If so, they are running.
pub fn share_reading(args: &Args, len: u64) -> bool {
    let several_cores = || std::thread::available_parallelism().is_ok_and(|cores| cores.get() > 1);
    cfg!(unix)
        && len >= SHORTEST_SHARED_FILE
        && args.threads.map_or_else(several_cores, |count| count > 1)
        && start(2).is_ok()
}

#[cfg(unix)]
pub fn read_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
    std::os::unix::fs::FileExt::read_at(file, buffer, offset)
}

#[cfg(not(unix))]
pub fn read_at(_: &File, _: &mut [u8], _: u64) -> io::Result<usize> {
    Err(io::ErrorKind::Unsupported.into())
}

/// Reads a regular file from an offset on, each half of a read on its own thread.
pub struct Halves(pub Arc<File>, pub u64);

impl Read for Halves {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (Halves(file, position), half) = (self, buffer.len().div_ceil(2));
        let ((front, back), middle) = (buffer.split_at_mut(half), *position + half as u64);
        let (first, second) = rayon::join(|| read_at(file, front, *position), || read_at(file, back, middle));
        // The back half counts only if it follows on. Its error recurs in the next read.
        let count = first.map(|count| if count == half { half + second.unwrap_or(0) } else { count })?;
        *position += count as u64;
        Ok(count)
    }
}
