//! A guess at how often each byte occurs in the text that some patterns will be sought in.

use memchr::arch::all::packedpair::HeuristicFrequencyRank;

use super::{REACH, ones};
use crate::dictionary::patterns::Patterns;
use crate::search::ByteClasses;

/// How much commoner a byte of ASCII is than one of the rank below.
const GROWTH_PER_RANK: f32 = 1.0253;

/// In text that is not ASCII, the shares of a continuation byte, of a leading byte that the patterns have, and of
/// any other byte above 0x7F.
const CONTINUATION_SHARE: f32 = 0.01;
const KNOWN_LEAD_SHARE: f32 = 0.1;
const OTHER_SHARE: f32 = 0.001;

/// The general guess weighs at most as much as this many bytes of patterns.
const PRIOR_WEIGHT: f32 = 40.0;

/// The share of the text that each byte has.
pub(crate) struct Frequencies([f32; 256]);

impl Frequencies {
    /// What holds for most text in the patterns' script.
    pub(crate) fn general(counts: &[usize; 256]) -> Frequencies {
        let total: usize = counts.iter().sum();
        let beyond_ascii = (counts[0x80..].iter().sum::<usize>() as f32 / total as f32).clamp(0.01, 0.9);
        let mut shares: [f32; 256] = core::array::from_fn(|byte| match byte as u8 {
            // A zero ranks high for binary files, whose patterns tend to have zeros themselves.
            0 if counts[0] == 0 => 1.0,
            byte @ ..0x80 => GROWTH_PER_RANK.powi(ByteClasses.rank(byte).into()),
            0x80..0xC0 => CONTINUATION_SHARE,
            _ if counts[byte] > 0 => KNOWN_LEAD_SHARE,
            _ => OTHER_SHARE,
        });
        for (nibble, share) in shares.chunks_mut(0x80).zip([1.0 - beyond_ascii, beyond_ascii]) {
            let scale = share / nibble.iter().sum::<f32>();
            nibble.iter_mut().for_each(|weight| *weight *= scale);
        }
        Frequencies(shares)
    }

    /// The guess once the patterns are taken as a sample of the text. A byte that they have only once says nothing.
    pub(crate) fn with_sample(&self, counts: &[usize; 256]) -> Frequencies {
        // Patterns with few distinct bytes, as in DNA, say more about their text.
        let distinct = counts.iter().filter(|&&count| count > 0).count() as f32;
        let weight = counts.iter().sum::<usize>() as f32 + PRIOR_WEIGHT.min(distinct * distinct / 2.0);
        let sampled = counts.map(|count| count.saturating_sub(1) as f32 / weight);
        let rest = 1.0 - sampled.iter().sum::<f32>();
        Frequencies(core::array::from_fn(|byte| sampled[byte] + rest * self.0[byte]))
    }

    pub(super) fn of(&self, byte: u8) -> f32 {
        self.0[usize::from(byte)]
    }

    /// The share of the bytes whose low nibble has its bit in `lows`, and whose high nibble has its bit in `highs`.
    pub(crate) fn of_nibbles(&self, lows: u16, highs: u16) -> f32 {
        let of_row = |high: usize| ones(lows.into()).map(|low| self.0[16 * high + low]).sum::<f32>();
        ones(highs.into()).map(of_row).sum()
    }
}

/// How often each byte occurs in the parts of the patterns that filters see.
pub(super) fn count_bytes(patterns: &Patterns) -> [usize; 256] {
    let mut counts = [0; 256];
    for pattern in patterns.iter() {
        for &byte in pattern.iter().take(REACH) {
            counts[usize::from(byte)] += 1;
        }
    }
    counts
}
