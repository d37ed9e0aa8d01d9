//! The search for lines: selects them, and prints them with their context.

mod long_line;
mod passing;
mod pieces;
mod search;

pub use search::{LineSearch, Tally};
