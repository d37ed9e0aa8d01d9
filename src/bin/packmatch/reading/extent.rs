//! A regular file that is being searched, and the check that it has not shrunk meanwhile.

use std::fs::{File, Metadata};
use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::mapping;

#[derive(Clone)]
pub struct Extent {
    pub file: Arc<File>,
    /// Files with different numbers are different. It is 0 where the system has none.
    pub inode: u64,
    /// Where the file ended when it was opened.
    pub len: u64,
    /// Where the search ends even if the file goes on.
    pub limit: u64,
    /// The greatest length that any job has seen the file have.
    longest_len: Arc<AtomicU64>,
}

fn shrunk() -> io::Error {
    io::Error::other("it shrank or became unreadable during the search, which is incomplete")
}

impl Extent {
    /// All of `file`, if it is a regular one.
    pub fn of(file: Arc<File>) -> Option<Extent> {
        let metadata = file.metadata().ok().filter(Metadata::is_file)?;
        let len = metadata.len();
        #[cfg(unix)]
        let inode = std::os::unix::fs::MetadataExt::ino(&metadata);
        #[cfg(not(unix))]
        let inode = 0;
        Some(Extent { file, inode, len, limit: u64::MAX, longest_len: Arc::new(len.into()) })
    }

    pub fn up_to(&self, limit: u64) -> Extent {
        Extent { limit, ..self.clone() }
    }

    /// The file's length now. It is an error if the file has shrunk, or this thread has lost a mapped page.
    pub fn intact_len(&self) -> io::Result<u64> {
        // Another thread may see the file grow between these two steps, so their order matters.
        let longest_len = self.longest_len.load(Ordering::SeqCst);
        let len = self.file.metadata()?.len();
        if len < longest_len || mapping::has_faulted() {
            return Err(shrunk());
        }
        self.longest_len.fetch_max(len, Ordering::SeqCst);
        Ok(len)
    }
}
