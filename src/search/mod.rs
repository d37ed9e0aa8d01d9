//! Runs a search for one needle, and chooses its filters. Every tuning constant is here.
//!
//! A search begins as a [quick](quick) one, which has no state to set up, and takes a [short](short) haystack in a
//! few steps. If that meets too many false candidates, or goes far, the [matcher](matcher) takes over: two-way behind
//! filters that learn.

#[cfg(test)]
mod complexity;
mod cursor;
mod failures;
mod guess;
mod kernels;
mod matcher;
mod outcome;
mod overhang;
mod plan;
mod quick;
mod rank;
mod selector;
mod short;
mod skipping;
mod tuning;
mod unfiltered;
mod verifier;

#[cfg(feature = "alloc")]
pub(crate) use cursor::KeptGrams;
pub(crate) use cursor::{Cursor, Tally};
pub(crate) use kernels::run_unplanned;
pub(crate) use outcome::Outcome;
pub(crate) use overhang::{Overhang, Seam};
#[cfg(feature = "dictionary")]
pub(crate) use plan::ForwardKernels;
pub(crate) use plan::{Options, Plan, find_once};
pub(crate) use rank::ByteClasses;
#[cfg(feature = "wildcard")]
pub(crate) use {failures::Failures, guess::rarest_among, selector::Selector};
