//! Guesses, from the needle alone, which of its bytes a search should test first.

use memchr::arch::all::packedpair::HeuristicFrequencyRank;

use super::tuning::MOST_RANKED;
use crate::filter::spread_apart;
use crate::simd::BLOCK;

/// The quick search's whole state, which fits a register.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(8))]
pub(super) struct Guess {
    /// The first of the two probes that join the needle's first byte in a short haystack. It and the second lie where
    /// one instruction takes them from the register.
    second_short_probe: u8,
    /// Whether the alphabet seems small, so that the strongest filter is called for.
    pub(super) strong: bool,
    /// Whether the probes were chosen by the bytes' ranks.
    pub(super) is_ranked: bool,
    /// The two most promising probes, the best first.
    rarest: [u8; 2],
    /// Those two, moved off the needle's ends to make room for words of two bytes.
    words: [u8; 2],
    third_short_probe: u8,
}

impl Guess {
    /// Three probes within the first block. They cover a needle of up to three bytes.
    #[inline(always)]
    pub(super) fn short_probes(self) -> [usize; 3] {
        [0, self.second_short_probe.into(), self.third_short_probe.into()]
    }

    #[inline(always)]
    pub(super) fn rarest_probes(self) -> [usize; 2] {
        [self.rarest[0].into(), self.rarest[1].into()]
    }

    #[inline(always)]
    pub(super) fn words(self) -> [usize; 2] {
        [self.words[0].into(), self.words[1].into()]
    }

    /// Probes at the needle's ends and middle, which take no time to choose.
    #[inline(always)]
    pub(super) fn spread(needle: &[u8]) -> Guess {
        static BY_LEN: [Guess; BLOCK + 1] = {
            let mut guesses = [Guess {
                second_short_probe: 0,
                third_short_probe: 0,
                rarest: [0; 2],
                strong: false,
                words: [1; 2],
                is_ranked: false,
            }; BLOCK + 1];
            let mut last = 1;
            while last < BLOCK as u8 {
                let guess = &mut guesses[last as usize + 1];
                guess.second_short_probe = last / 2;
                guess.third_short_probe = last;
                guess.rarest = [0, last];
                guess.words = [1, last - 1];
                last += 1;
            }
            guesses
        };
        BY_LEN[needle.len().min(BLOCK)]
    }

    /// Probes at the two rarest bytes, and a third that lies apart from them where possible.
    #[inline]
    pub(super) fn rarest(needle: &[u8], fold: bool, ranker: impl HeuristicFrequencyRank) -> Guess {
        let spread = Guess::spread(needle);
        if needle.len() < 2 {
            return spread;
        }
        // Among equal ranks take the first and the last, since neighbouring bytes tend to go together.
        let mut earliest = u32::MAX;
        let mut latest = u32::MAX;
        let mut next_latest = u32::MAX;
        let mut alphabet = 0u64;
        for (offset, &byte) in (0..MOST_RANKED as u32).zip(needle) {
            let key =
                u32::from(ranker.rank(if fold { byte.to_ascii_lowercase() } else { byte })) << 8 | offset;
            earliest = earliest.min(key);
            let previous_latest = latest;
            latest = latest.min(key ^ 0xFF);
            next_latest = next_latest.min(previous_latest.max(key ^ 0xFF));
            alphabet |= 1 << (byte % 64);
        }
        let a = earliest as u8;
        let b = !(if latest ^ 0xFF == earliest { next_latest } else { latest }) as u8;
        let Guess { second_short_probe: middle, third_short_probe: last, .. } = spread;
        let [second_short_probe, third_short_probe] = match [a.min(b), a.max(b)] {
            [0, later] if later == last => [middle, last],
            [0, later] => [later, last],
            both => both,
        };
        let words = spread_apart([b.into(), a.into()], 1, last.into()).map(|offset| offset as u8);
        let strong = needle.len() >= 8 && alphabet.count_ones() <= 4;
        Guess { second_short_probe, third_short_probe, rarest: [a, b], words, strong, is_ranked: true }
    }
}

/// The two of `offsets` at which `needle` has its rarest bytes, the rarest last. There is at least one.
#[cfg(feature = "wildcard")]
pub(crate) fn rarest_among(needle: &[u8], offsets: &[usize]) -> [usize; 2] {
    let bytes: alloc::vec::Vec<u8> = offsets.iter().take(MOST_RANKED).map(|&offset| needle[offset]).collect();
    let [a, b] = Guess::rarest(&bytes, false, super::rank::ByteClasses).rarest_probes();
    [offsets[b], offsets[a]]
}
