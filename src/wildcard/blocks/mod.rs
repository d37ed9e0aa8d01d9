//! What does a block tell by itself? Summaries, composing them, and threads.

mod compose;
mod summary;
#[cfg(feature = "parallel")]
mod threads;

pub use summary::Summary;
