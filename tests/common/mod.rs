//! Oracles and generators that the tests share.

#![allow(dead_code, unused_imports, reason = "each feature set uses a part")]

#[cfg(feature = "approximate")]
pub mod approximate;
pub mod bytes;
pub mod check;
#[cfg(feature = "dictionary")]
pub mod dictionary;
#[cfg(feature = "equivalence")]
pub mod equivalence;
#[cfg(feature = "factors")]
pub mod factors;
#[cfg(all(feature = "cli", any(target_os = "linux", windows)))]
pub mod folder;
#[cfg(feature = "query")]
pub mod folding;
#[cfg(feature = "dictionary")]
pub mod found;
pub mod naive;
#[cfg(feature = "query")]
pub mod query;
#[cfg(feature = "sequence")]
pub mod records;
#[cfg(feature = "sequence")]
pub mod rivals;
#[cfg(feature = "sequence")]
pub mod sequence;
#[cfg(feature = "wildcard")]
pub mod signature;
pub mod texts;
#[cfg(feature = "unicode")]
pub mod unicode;
#[cfg(feature = "wildcard")]
pub mod wildcard;

use quickcheck::{Arbitrary, Gen, QuickCheck, Testable};
use texts::{Rng, tiled};
pub use texts::{effort, thinning};

/// Runs a quickcheck property, seeded by `PACKMATCH_SEED` or else by 1.
pub fn property(cases: usize, property: impl Testable) {
    let seed =
        std::env::var("PACKMATCH_SEED").map_or(1, |seed| seed.parse().expect("PACKMATCH_SEED is a number"));
    QuickCheck::new()
        .rng(Gen::from_size_and_seed(100, seed))
        .tests(effort(cases) as u64)
        .quickcheck(property);
}

/// A needle, often periodic, and a haystack made of its copies, near misses, prefixes and suffixes.
#[derive(Clone, Debug)]
pub struct Case {
    pub needle: Vec<u8>,
    pub haystack: Vec<u8>,
}

impl Case {
    pub fn generate(rng: &mut Rng, longest_needle: usize, haystack_len: usize) -> Case {
        let letters =
            rng.pick(&[&b"ab"[..], b"abc", b"ACGT", b"\0\x7f\x80\xff", b"aAzZ@`[{", b"etaoin shrdlu"]);
        let len = 1 + rng.below(longest_needle);
        let period = 1 + rng.pick(&[len, len, len / 2 + 1, 9, 3]).min(len);
        let period = 1 + rng.below(period);
        let unit = rng.text(period, letters);
        let mut needle = tiled(&unit, len);
        if rng.below(3) == 0 {
            let at = rng.below(len);
            needle[at] = rng.pick(letters);
        }
        let mut haystack = Vec::new();
        while haystack.len() < haystack_len {
            let cut = rng.below(len);
            let stretch = rng.below(2 * len + haystack_len / 8);
            match rng.below(8) {
                0 => haystack.extend(&needle),
                1 => haystack.extend(&needle[..cut]),
                2 => haystack.extend(&needle[cut..]),
                3 => haystack.extend(tiled(&unit, stretch)),
                4 => haystack.extend(rng.text(stretch, letters)),
                5 => haystack.extend(rng.bytes(stretch)),
                _ => haystack.extend([&needle[..cut], &[rng.pick(letters)], &needle[cut + 1..]].concat()),
            }
        }
        Case { needle, haystack }
    }
}

impl Arbitrary for Case {
    fn arbitrary(g: &mut Gen) -> Case {
        let rng = &mut Rng::new(u64::from_le_bytes(Arbitrary::arbitrary(g)));
        let longest_needle = rng.pick(&[4, 20, 80, 600]);
        let longest_haystack = rng.pick(&[40, 300, 3000]);
        let haystack_len = rng.below(longest_haystack);
        Case::generate(rng, longest_needle, haystack_len)
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Case>> {
        let pair = (self.needle.clone(), self.haystack.clone());
        Box::new(pair.shrink().map(|(needle, haystack)| Case { needle, haystack }))
    }
}
