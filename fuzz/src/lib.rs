//! Inputs that a few fuzzer bytes expand into long, repetitive cases, and the tests' oracles.

#[path = "../../tests/common/approximate.rs"]
pub mod approximate;
#[path = "../../tests/common/bytes.rs"]
pub mod bytes;
#[path = "../../tests/common/check.rs"]
pub mod check;
#[path = "../../tests/common/dictionary.rs"]
pub mod dictionary;
#[path = "../../tests/common/equivalence.rs"]
pub mod equivalence;
#[path = "../../tests/common/factors.rs"]
pub mod factors;
#[path = "../../tests/common/found.rs"]
pub mod found;
#[path = "../../tests/common/naive.rs"]
pub mod naive;
#[path = "../../tests/common/query.rs"]
pub mod query;
#[path = "../../tests/common/records.rs"]
pub mod records;
#[path = "../../tests/common/rivals.rs"]
pub mod rivals;
#[path = "../../tests/common/sequence.rs"]
pub mod sequence;
#[path = "../../tests/common/signature.rs"]
pub mod signature;
#[path = "../../tests/common/texts.rs"]
pub mod texts;
#[path = "../../tests/common/unicode.rs"]
pub mod unicode;
#[path = "../../tests/common/wildcard.rs"]
pub mod wildcard;

use arbitrary::Arbitrary;
use packmatch::memmem::FinderBuilder;
use texts::{Rng, tiled};

/// A string: a repeated unit or random letters, with a few bytes changed.
#[derive(Arbitrary, Debug)]
pub struct Recipe {
    unit: [u8; 12],
    unit_len: u8,
    random: Option<u8>,
    len: u16,
    edits: [Option<Edit>; 2],
}

#[derive(Arbitrary, Clone, Copy, Debug)]
struct Edit {
    at: u16,
    byte: u8,
}

impl Recipe {
    fn letters(&self) -> &[u8] {
        &self.unit[..=usize::from(self.unit_len) % self.unit.len()]
    }

    fn of_len(&self, len: usize) -> Vec<u8> {
        match self.random {
            Some(seed) => Rng::new(seed.into()).text(len, self.letters()),
            None => tiled(self.letters(), len),
        }
    }

    /// From 1 to `longest` bytes.
    pub fn build(&self, longest: usize) -> Vec<u8> {
        let mut bytes = self.of_len(1 + usize::from(self.len) % longest);
        for Edit { at, byte } in self.edits.into_iter().flatten() {
            let at = usize::from(at) % bytes.len();
            bytes[at] = byte;
        }
        bytes
    }
}

/// A stretch of a haystack. All but the last kind are made from the needle.
#[derive(Arbitrary, Debug)]
enum Piece {
    Copies(u8),
    Prefix(u16),
    Suffix(u16),
    Damaged { at: u16, byte: u8, copies: u8 },
    NeedlePeriod(u16),
    NeedleLetters { seed: u8, len: u16 },
    Unrelated(Recipe),
}

/// A needle, and a haystack pieced together from it.
#[derive(Arbitrary, Debug)]
pub struct Case {
    builder: u8,
    pub fold: bool,
    long_needle: bool,
    needle: Recipe,
    pieces: Vec<Piece>,
}

impl Case {
    /// One backend and prefilter setting, which keeps long cases quick.
    pub fn builder(&self) -> FinderBuilder {
        let builders = check::builders();
        builders[usize::from(self.builder) % builders.len()].clone().ascii_case_insensitive(self.fold).clone()
    }

    pub fn needle(&self) -> Vec<u8> {
        self.needle.build(if self.long_needle { 2500 } else { 70 })
    }

    pub fn haystack(&self, longest: usize) -> Vec<u8> {
        let needle = self.needle();
        let mut haystack = Vec::new();
        let cut = |at: u16| usize::from(at) % needle.len();
        for piece in &self.pieces {
            haystack.extend(match *piece {
                Piece::Copies(copies) => needle.repeat(1 + usize::from(copies % 40)),
                Piece::Prefix(at) => needle[..cut(at)].to_vec(),
                Piece::Suffix(at) => needle[cut(at)..].to_vec(),
                Piece::Damaged { at, byte, copies } => [&needle[..cut(at)], &[byte], &needle[cut(at) + 1..]]
                    .concat()
                    .repeat(1 + usize::from(copies % 40)),
                Piece::NeedlePeriod(len) => self.needle.of_len(usize::from(len) % longest),
                Piece::NeedleLetters { seed, len } => {
                    Rng::new(seed.into()).text(usize::from(len) % longest, &needle)
                }
                Piece::Unrelated(ref recipe) => recipe.build(longest),
            });
            if haystack.len() >= longest {
                haystack.truncate(longest);
                break;
            }
        }
        haystack
    }
}
