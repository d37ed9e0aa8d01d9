//! Parses wildcard patterns and hex signatures into the items that the searches take.

mod error;
pub(super) mod glob;
pub(super) mod hex;
mod items;

pub use error::{Error, ErrorKind};
pub(super) use items::{Item, Lengths, MAX_LEN, Node, Syntax, lengths};
