//! Every constant that trades one kind of work for another, with the measurement behind it.
//!
//! Costs are in bytes of haystack, or in *probes*: the time that one probe takes for a block. Cycles are those
//! of a Zen 4 core with text in L2, where a probe takes about 1.5 and a mispredicted candidate about 35.

use crate::filter::WORDS_FROM;
use crate::simd::BLOCK;

/// Ranking a byte takes 2 cycles, and the two rarest of 32 are rare enough.
pub(super) const MOST_RANKED: usize = 32;

/// Factorising takes 200 to 400 cycles up to this length, more than a short search, so it waits for a long one.
pub(super) const FACTORISED_LAZILY: usize = 64;

/// A false candidate costs as much as one more probe does over this many bytes.
pub(super) const FAILURE_COST: usize = 32 * BLOCK;

/// The quick search takes a stronger filter when false candidates come closer than this, beyond a first few.
pub(super) const WEAK_GAP: usize = 1024;
pub(super) const WEAK_FAILURES: usize = 1;

/// With its strongest filter, the quick search bears far more, since the matcher takes about 1,000 cycles
/// to start and to learn.
pub(super) const STRONG_GAP: usize = 160;
pub(super) const STRONG_FAILURES: usize = 24;

/// The vectors that a short search tests between two branches. A fourth of 64 bytes costs more than it saves.
#[inline(always)]
pub(super) const fn round_vectors(lanes: usize) -> usize {
    match lanes {
        64 => 3,
        32 => 4,
        _ => 2,
    }
}

/// Up to this distance, three probes find a match sooner than words do.
pub(super) const NEAR_LEN: usize = 8 * BLOCK;

/// Where those three probes find no match, they cost 25 cycles, which only a haystack this long can afford.
pub(super) const NEAR_FROM: usize = 8 << 10;

/// How far the quick search goes before starting the matcher is cheap. Long needles gain sooner, by skipping.
#[inline(always)]
pub(super) fn quick_reach(needle_len: usize) -> usize {
    if needle_len < BLOCK { 32 << 10 } else { 4 << 10 }
}

/// The matches that an iterator finds one by one, at about 30 cycles each, before it starts the matcher.
pub(super) const QUICK_MATCHES: usize = 12;

/// How many of [`QUICK_MATCHES`] one match counts as. The matcher does not take the empty needle. On the narrow vectors
/// of other CPUs than x86-64, words take three times as long as probes do to find a near match.
#[inline(always)]
pub(super) fn quick_match_cost(needle_len: usize) -> usize {
    match needle_len {
        0 => 0,
        WORDS_FROM.. if !cfg!(x86_vectors) => 3,
        _ => 1,
    }
}

/// The longest chunk of a stream for which the quick search beats a matcher that is already set up.
#[cfg(feature = "alloc")]
pub(super) const QUICK_CHUNK: usize = 2048;

/// For this many candidates in a block, comparing a needle of up to a block whole beats two-way's branches.
pub(super) const MOST_COMPARED_WHOLE: u32 = 4;

/// With candidates closer than this, queueing every block beats a branch that is mispredicted.
pub(super) const DENSE_GAP: usize = 400;

/// Verifying a block's candidates takes as long as one probe over this many bytes.
pub(super) const VERIFICATION_COST: usize = 768;

/// Words give way to probes if they still pass too much after being aimed at this many offsets of mismatches.
pub(super) const MOST_AIMS: u8 = 4;

/// Words of two bytes are 1.6 times as fast as those of four, and so are aimed this often before they give way.
pub(super) const SHORT_WORD_AIMS: u8 = 3;

/// The distance to the first review of the tests. A review that drops a test that is needed costs about
/// 600 cycles, the time of 12 KiB.
pub(super) const FIRST_REVIEW_PAUSE: u32 = 8 << 10;

/// The longest distance between two reviews of the tests.
pub(super) const LONGEST_REVIEW_PAUSE: u32 = 1 << 20;

/// The furthest that an iterator goes beyond a match that it has not yet reported.
pub(super) const LONGEST_LOOKAHEAD: usize = 512 << 10;

/// The text that must pass without a match before a gram set is built, which repays clearing it.
pub(super) const GRAM_WARM_UP: usize = 1 << 10;

/// A gram lookup takes as long as one probe over this many bytes, and four more for each byte hashed.
pub(super) const LOOKUP_COST: usize = 32;

/// A gram hit takes as long as one probe over this many bytes.
pub(super) const HIT_COST: usize = 4096;

/// A gram set that has covered this much has repaid building it.
pub(super) const FRUITFUL_DISTANCE: usize = 64 << 10;

/// The longest wait after grams have been given up.
pub(super) const LONGEST_GRAM_PAUSE: usize = 1 << 20;
