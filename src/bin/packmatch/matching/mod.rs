//! Finds the patterns in bytes, and the lines that have them.

mod matcher;
mod options;

pub use matcher::{Hit, Matcher, line_end, line_start};
pub use options::Supposed;
