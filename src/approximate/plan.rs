//! Cuts patterns into pieces, spells those, and estimates how often they occur.
//!
//! This is the pigeonhole filter: a match with k errors leaves one of any k + 1 pieces of its pattern intact.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::alphabet::LetterId;
use super::candidate::Candidate;
use super::cuts::Frequencies;
use super::scan::piece_of;
use super::sieve::Sieve;
use super::{Error, Finder};
use crate::dictionary::Dictionary;
use crate::engine::Config;
use crate::engine::list::PatternList;

/// A piece is found by a part of it that has at most this many spellings and letters: its *anchor*.
const MOST_SPELLINGS: usize = 64;
pub(super) const LONGEST_ANCHOR: usize = 24;

/// Anchors get fewer spellings, and so get shorter, if all together might pass this number. It holds their index
/// under 256 MiB, unless the patterns are so many that one spelling for each piece is more.
const MOST_SPELLINGS_IN_ALL: usize = 1 << 20;

/// Longer pieces are rare enough however a pattern is cut.
const LONGEST_CUT: usize = 7;

/// Up to this many spellings are found by needles or a dictionary alone.
pub(super) const FEW_SPELLINGS: usize = 12;

/// About the cycles that a dictionary takes over an occurrence of a piece, and that a needle does.
pub(super) const DICTIONARY_HIT_COST: f64 = 200.0;
pub(super) const NEEDLE_HIT_COST: f64 = 60.0;

/// About the cycles that verifying one candidate takes.
fn verification_cost(finder: &Finder, len: usize) -> f64 {
    match finder.distance.slack() {
        0 => 20.0 + len as f64 / 2.0,
        slack => (len * (40 + slack)) as f64,
    }
}

/// About the cycles that rejecting one candidate takes.
pub(super) fn sifting_cost(finder: &Finder, len: usize) -> f64 {
    if Sieve::suits(finder) { Sieve::cost(finder, len) } else { verification_cost(finder, len) }
}

/// The chance that a symbol of the text equals a given letter. It takes the text to be like the patterns, and no more
/// varied than prose.
fn chance(finder: &Finder, letter_bytes: &[Vec<u8>]) -> f64 {
    let mut counts = vec![0.0; letter_bytes.len()];
    for letter in finder.pattern_letters.iter().map(|&letter| usize::from(letter)) {
        if letter_bytes[letter].len() == 1 {
            counts[letter] += 1.0;
        }
    }
    let pairs = |count: &f64| count * (count - 1.0);
    (counts.iter().map(pairs).sum::<f64>() / pairs(&counts.iter().sum()).max(1.0)).clamp(0.1, 0.5)
}

/// How anchors are spelled.
pub(super) struct Spelling {
    /// For each letter, the bytes that spell it.
    letter_bytes: Vec<Vec<u8>>,
    pub(super) chance: f64,
    /// The most spellings of one anchor.
    most_spellings: usize,
}

impl Spelling {
    pub(super) fn new(finder: &Finder, config: &Config) -> Spelling {
        let letter_bytes = letter_bytes(finder, config);
        let anchors = finder.count().saturating_mul(finder.distance.errors() + 1).max(1);
        let most_spellings = (MOST_SPELLINGS_IN_ALL / anchors).clamp(1, MOST_SPELLINGS);
        Spelling { chance: chance(finder, &letter_bytes), letter_bytes, most_spellings }
    }

    /// Whether the patterns are plain letters of prose or the like, and enough to tell which of their parts are common.
    fn suits_frequencies(&self, finder: &Finder) -> bool {
        (200..200_000).contains(&finder.count())
            && self.chance < 0.2
            && self.letter_bytes.iter().all(|bytes| bytes.len() == 1)
    }
}

/// The part of a piece that is searched for.
struct Anchor {
    /// Where it lies in the pattern.
    span: Range<usize>,
    /// The chance that it occurs at a given position.
    likelihood: f64,
}

/// The part of `pattern[piece]` that is least likely to occur by chance.
fn rarest_anchor(pattern: &[LetterId], piece: Range<usize>, spelling: &Spelling) -> Anchor {
    let Spelling { letter_bytes, chance, most_spellings } = spelling;
    let mut best = Anchor { span: piece.start..piece.start, likelihood: f64::MAX };
    for start in piece.clone() {
        let mut spellings = 1;
        let mut likelihood = 1.0;
        for (len, &letter) in (1..=LONGEST_ANCHOR).zip(&pattern[start..piece.end]) {
            let choices = letter_bytes[usize::from(letter)].len();
            spellings *= choices;
            likelihood = likelihood * choices as f64 * chance;
            if spellings > *most_spellings {
                break;
            }
            if likelihood < best.likelihood {
                best = Anchor { span: start..start + len, likelihood };
            }
        }
        if spellings == 1 {
            break;
        }
    }
    best
}

/// For each letter, the bytes that spell it. Where case is folded, the dictionary supplies the capitals.
fn letter_bytes(finder: &Finder, config: &Config) -> Vec<Vec<u8>> {
    let is_needed = |byte: &u8| !(config.folds_ascii() && byte.is_ascii_uppercase());
    let letters = finder.alphabet.letters.iter();
    letters.map(|letter| letter.bytes.iter().copied().filter(is_needed).collect()).collect()
}

/// Which patterns are cheaper by pieces than by a scan, before the cost of searching for the pieces is counted.
#[derive(Default)]
pub(super) struct Plan {
    pub(super) by_pieces: Vec<u32>,
    pub(super) scanned: Vec<u32>,
    /// Every spelling of every anchor of `by_pieces`, and the candidate that each gives at position 0.
    pub(super) spellings: PatternList,
    pub(super) owners: Vec<Candidate>,
    /// Whether the spellings are [neighbours](super::neighbours) of the pieces, and not bytes of a text.
    pub(super) has_neighbours: bool,
    /// The candidates that are expected for each position.
    pub(super) rate: f64,
    /// The most cycles that the sieve, and the verifier, take for one candidate.
    pub(super) sifting_cost: f64,
    pub(super) verification_cost: f64,
}

impl Plan {
    pub(super) fn new(finder: &Finder, spelling: &Spelling, scan_cost: f64) -> Result<Plan, Error> {
        let hit_cost = match finder.count() * (finder.distance.errors() + 1) {
            ..=2 => NEEDLE_HIT_COST,
            3..=FEW_SPELLINGS => DICTIONARY_HIT_COST,
            _ => 0.0,
        };
        let mut plan = Plan::default();
        let mut anchors = Vec::new();
        let frequencies = spelling.suits_frequencies(finder).then(|| Frequencies::new(finder));
        for index in 0..finder.count() {
            let pattern = finder.pattern(index);
            let piece_count = finder.errors_of(index) + 1;
            let pieces = (0..piece_count).map(|piece| piece_of(finder, pattern.len(), piece, piece_count));
            anchors.clear();
            anchors.extend(pieces.map(|piece| rarest_anchor(pattern, piece, spelling)));
            if let Some(frequencies) = &frequencies
                && pattern.len() >= 2 * piece_count
                && pattern.len() <= LONGEST_CUT * piece_count
            {
                let anchor_of = |span: Range<usize>| Anchor {
                    likelihood: frequencies.chance(&pattern[span.clone()]),
                    span,
                };
                anchors = frequencies
                    .rarest_pieces(finder, pattern, piece_count)
                    .into_iter()
                    .map(anchor_of)
                    .collect();
            }
            let rate: f64 = anchors.iter().map(|anchor| anchor.likelihood).sum();
            if rate * (hit_cost + sifting_cost(finder, pattern.len())) >= scan_cost
                || !plan.has_room_for(piece_count)
            {
                plan.scanned.push(index as u32);
                continue;
            }
            plan.admit(finder, index, rate);
            for Anchor { span, .. } in &anchors {
                let owner = Candidate { pattern: index as u32, diagonal: -(span.start as i32) };
                plan.add_spellings(&pattern[span.clone()], &spelling.letter_bytes, owner)?;
            }
        }
        Ok(plan)
    }

    /// Gives the pattern at `index` to the pieces, which bring `rate` candidates for each position.
    pub(super) fn admit(&mut self, finder: &Finder, index: usize, rate: f64) {
        let len = finder.pattern(index).len();
        self.by_pieces.push(index as u32);
        self.rate += rate;
        self.sifting_cost = sifting_cost(finder, len).max(self.sifting_cost);
        self.verification_cost = verification_cost(finder, len).max(self.verification_cost);
    }

    /// About the cycles for each position, but for those of finding the pieces.
    pub(super) fn cost(&self, scan_cost: f64) -> f64 {
        self.rate * self.sifting_cost + self.scanned.len() as f64 * scan_cost
    }

    /// Whether a dictionary can take so many more anchors, however they are spelled.
    fn has_room_for(&self, anchors: usize) -> bool {
        let spellings = anchors * MOST_SPELLINGS;
        self.spellings.len() + spellings <= Dictionary::MAX_PATTERNS
            && self.spellings.total_len() + spellings * LONGEST_ANCHOR <= Dictionary::MAX_TOTAL_LEN
    }

    /// Adds each string of bytes that the letters of `anchor` accept.
    fn add_spellings(
        &mut self,
        anchor: &[LetterId],
        letter_bytes: &[Vec<u8>],
        owner: Candidate,
    ) -> Result<(), Error> {
        let choices = || anchor.iter().map(|&letter| &letter_bytes[usize::from(letter)]);
        let spelling = &mut [0; LONGEST_ANCHOR][..anchor.len()];
        // Each letter takes one digit of `number`, whose base is the count of the letter's bytes.
        for mut number in 0..choices().map(Vec::len).product() {
            for (byte, bytes) in spelling.iter_mut().zip(choices()) {
                if let [only] = bytes[..] {
                    *byte = only;
                } else {
                    *byte = bytes[number % bytes.len()];
                    number /= bytes.len();
                }
            }
            self.spellings.push(spelling)?;
            self.owners.push(owner);
        }
        Ok(())
    }
}
