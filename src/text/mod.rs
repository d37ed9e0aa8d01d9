//! UTF-8, cases and the edges of words, which all engines share.

pub mod cases;
pub(crate) mod positions;
pub(crate) mod scripts;
pub(crate) mod sort;
pub mod utf8;
pub(crate) mod words;

/// How many bytes before a match's first byte can bear on the match, and how many after that byte.
#[derive(Clone, Copy, Debug)]
pub struct Context {
    /// The bytes before.
    pub before: usize,
    /// The bytes after.
    pub after: usize,
}
