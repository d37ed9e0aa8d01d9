//! Which positions can be skipped? Each filter owns its state, and none decides when it is used.
//!
//! [`Probes`] and [`Words`] test every position, a vector at a time, and [`Tests`] queues what passes.
//! [`ShortProbes`] test a short haystack whole. [`GramSet`] and [`skip_period_breaks`] pass over text without reading most of it.

#![allow(
    clippy::needless_range_loop,
    reason = "iterators make vector code slower to compile, and are not always inlined"
)]

mod breaks;
mod grams;
mod probes;
mod queue;
mod scan;
mod short;
#[cfg(test)]
mod tests;
mod vector;
mod words;

pub(crate) use breaks::skip_period_breaks;
pub(crate) use grams::{GramSet, Shape, Skipped};
pub(crate) use probes::Probes;
pub(crate) use queue::Queue;
pub(crate) use scan::{MOST_PROBES, Stretch, Tests};
pub(crate) use short::{Candidates, ShortProbes};
pub(crate) use vector::{NextGroup, VectorFilter, group_len};
pub(crate) use words::{WIDE_WORDS_FROM, WORDS_FROM, Words, has_words, spread_apart, wide_offsets};
