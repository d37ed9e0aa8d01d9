//! What all engines share: UTF-8, the edges of words, a list of patterns, a window on a reader, and replacing.
//!
//! It is public only for this package's command and Python module, and may change in any release.

pub mod cases;
pub mod list;
pub mod replace;
pub mod utf8;
pub(crate) mod window;
pub(crate) mod words;
