//! Search that ignores case in every script, by Unicode's simple case folding.
//!
//! ```
//! use packmatch::unicode::Caseless;
//!
//! let words = Caseless::new(["CAFÉ", "straße"])?;
//! let found: Vec<_> = words.find_iter("café, STRAẞE".as_bytes()).map(|m| m.range()).collect();
//! assert_eq!(found, [0..5, 7..15]);
//! # Ok::<(), packmatch::dictionary::Error>(())
//! ```
//!
//! Simple folding pairs one character with one: `ß` matches `ẞ`, but not `ss`. Offsets count the haystack's own
//! bytes, also where two cases differ in length. A malformed byte in the haystack matches nothing.

mod case_rules;
mod caseless;
mod cases;
#[cfg(test)]
mod complexity;
mod copy;
mod few;
mod forms;
pub(crate) mod layer;
mod memo;
mod normaliser;
pub(crate) mod seekable;
mod single;
mod spelling;
mod strategy;
mod suspects;
mod units;

pub use caseless::{Caseless, FindIter};
pub(crate) use cases::cases_of;
pub(crate) use forms::Level;
pub(crate) use normaliser::Normaliser;
#[cfg(feature = "wildcard")]
pub(crate) use single::Single;

pub use crate::dictionary::Match;
