//! Finds the patterns in bytes, and the lines that have them.

mod choice;
mod edges;
mod matcher;

pub use choice::wildcard;
pub use edges::{CHAR_LEN, line_end, line_start};
pub use matcher::{Hit, Matcher};
