//! Where do a string's prefixes recur? Streams, factors and equivalence share these tables, of O(m) space.

mod automaton;
#[cfg(any(feature = "factors", feature = "equivalence"))]
mod lengths;

pub(crate) use automaton::PrefixAutomaton;
#[cfg(any(feature = "factors", feature = "equivalence"))]
pub(crate) use lengths::fill_prefix_lengths;
