//! What all engines share: one set of options, a list of patterns, one kind of match, and the contract that they keep.

mod config;
mod error;
mod exact;
mod found;
pub mod list;
mod strategy;

pub(crate) use config::{Config, LetterSet};
pub use config::{Distance, MatchKind};
pub use error::Error;
pub(crate) use exact::ExactOptions;
pub use found::{Best, Match, new_match};
pub(crate) use strategy::{Input, Joints, Profile, Strategy, Take};
