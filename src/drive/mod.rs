//! Searches in windows, readers and pushed text, and replaces. Each is written once, for any engine.

mod decider;
mod pushed;
mod reader;
pub mod replace;
pub mod window;

pub(crate) use decider::Decider;
pub(crate) use pushed::PushedSearch;
pub(crate) use reader::ReaderSearch;
