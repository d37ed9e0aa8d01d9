//! Where do two strings differ? Comparisons in bulk and of single bytes, written once for all backends,
//! both directions and case folding.

mod bulk;
mod mode;
mod probe;

pub(crate) use bulk::{agreement, differences, equal};
pub(crate) use mode::{Backward, Forward, Mode, Reading};
pub(crate) use probe::{Loaded, Probe, Verdicts, load_near};
