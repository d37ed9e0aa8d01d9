//! What does a pattern say? Its items, the two parsers, and their errors.

mod error;
pub(super) mod glob;
pub(super) mod hex;
mod items;

pub use error::{Error, ErrorKind};
pub(super) use items::{Item, MAX_LEN, Node, Syntax, lengths};
