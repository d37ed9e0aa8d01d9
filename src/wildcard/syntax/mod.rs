//! Parses wildcard patterns and hex signatures into the items that the searches take.

mod characters;
mod error;
pub(crate) mod glob;
pub(super) mod hex;
mod items;

pub(crate) use characters::Folding;
pub(super) use characters::{Character, characters_of};
pub use error::{Error, ErrorKind};
pub(super) use items::{Item, Lengths, MAX_LEN, Node, Syntax, lengths};
