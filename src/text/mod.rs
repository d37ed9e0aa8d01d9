//! What all engines share: UTF-8, the edges of words, a list of patterns, a moving window, and replacing.
//!
//! It is public only for this package's command and Python module, and may change in any release.

pub mod cases;
pub(crate) mod exact;
pub mod list;
pub(crate) mod positions;
pub mod replace;
pub(crate) mod sort;
pub mod utf8;
pub mod window;
pub(crate) mod words;
