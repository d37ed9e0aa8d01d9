//! Searches a text in independent blocks: each is summarised, perhaps on a thread, and the summaries are composed.

mod compose;
mod summary;
#[cfg(feature = "parallel")]
mod threads;

pub use summary::Summary;
