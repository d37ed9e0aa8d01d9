//! Chooses for each pattern how its candidates are found: by exact search for its pieces, or by a vector scan.
//!
//! A match with k errors leaves one of any k + 1 pieces of its pattern intact, and in a set a dictionary finds those.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::alphabet::LetterId;
use super::candidate::Candidate;
use super::scan::{self, share};
use super::{Error, Finder, FinderBuilder, precheck};
use crate::dictionary::{self, Dictionary, DictionaryBuilder};
use crate::text::list::{END_OF_CHAIN, PatternList, chain_equal_keys};
use crate::word::operations;

/// A piece is found by a part of it that has at most this many spellings and letters: its *anchor*.
const MOST_SPELLINGS: usize = 64;
const LONGEST_ANCHOR: usize = 24;

/// About the cycles that the quickest dictionary takes for each position, which is more than two needles do.
const LEAST_DICTIONARY_COST: f64 = 0.3;

/// About the cycles that the search for one needle takes for each position. A short needle is filtered by four
/// of its bytes.
fn needle_cost(len: usize, chance: f64) -> f64 {
    0.11 + if len < 8 { 80.0 * chance.powi(4) } else { 0.0 }
}

/// About the cycles for each occurrence of a piece.
const HIT_COST: f64 = 60.0;

/// The pattern that a spelling of an anchor belongs to.
#[derive(Clone, Copy)]
struct Owner {
    pattern: u32,
    /// Where the anchor starts in the pattern.
    offset: u32,
    /// The next owner of the same spelling, or [`END_OF_CHAIN`].
    next: u32,
}

/// The filter that finds candidates by exact search for the anchors of pieces.
#[derive(Clone)]
pub(super) struct Pieces {
    /// One dictionary for all spellings, or one for each.
    dictionaries: Vec<Dictionary>,
    /// The owner of each spelling.
    owners: Vec<Owner>,
    /// The patterns that this filter serves.
    pub(super) patterns: Vec<u32>,
    /// The number of candidates for each position above which the scans are cheaper.
    break_even: f64,
}

/// The patterns, divided between the two filters.
#[derive(Clone, Default)]
pub(super) struct Filters {
    pub(super) pieces: Option<Pieces>,
    /// The patterns that `pieces` does not serve.
    pub(super) scanned: Vec<u32>,
}

/// About the cycles that verifying one candidate takes.
fn verification_cost(finder: &Finder, len: usize) -> f64 {
    match finder.distance.slack() {
        0 => HIT_COST + len as f64 / 2.0,
        slack @ ..=precheck::MOST_EDITS => HIT_COST + (3 * (len.min(32) + 2 * slack)) as f64,
        slack => (len * (40 + slack)) as f64,
    }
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

/// The part of a piece that is searched for.
struct Anchor {
    /// Where it lies in the pattern.
    span: Range<usize>,
    /// The chance that it occurs at a given position.
    likelihood: f64,
}

/// The part of `pattern[piece]` that is least likely to occur by chance.
fn rarest_anchor(pattern: &[LetterId], piece: Range<usize>, letter_bytes: &[Vec<u8>], chance: f64) -> Anchor {
    let mut best = Anchor { span: piece.start..piece.start, likelihood: f64::MAX };
    for start in piece.clone() {
        let mut spellings = 1;
        let mut likelihood = 1.0;
        for (len, &letter) in (1..=LONGEST_ANCHOR).zip(&pattern[start..piece.end]) {
            let choices = letter_bytes[usize::from(letter)].len();
            spellings *= choices;
            likelihood = likelihood * choices as f64 * chance;
            if spellings > MOST_SPELLINGS {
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
fn letter_bytes(finder: &Finder, options: &FinderBuilder) -> Vec<Vec<u8>> {
    let is_needed = |byte: &u8| !(options.folds_ascii() && byte.is_ascii_uppercase());
    let letters = finder.alphabet.letters.iter();
    letters.map(|letter| letter.bytes.iter().copied().filter(is_needed).collect()).collect()
}

/// Which patterns are cheaper by pieces than by a scan, before the cost of searching for the pieces is counted.
#[derive(Default)]
struct Plan {
    by_pieces: Vec<u32>,
    scanned: Vec<u32>,
    /// Every spelling of every anchor of `by_pieces`, and the owner of each.
    spellings: PatternList,
    owners: Vec<Owner>,
    /// The cycles for each position that pieces save over scans.
    saving: f64,
    /// The most cycles that one candidate takes.
    dearest_candidate: f64,
}

impl Plan {
    fn new(finder: &Finder, letter_bytes: &[Vec<u8>], chance: f64, scan_cost: f64) -> Result<Plan, Error> {
        let piece_count = finder.distance.errors() + 1;
        // More than two pieces mostly go to a dictionary, which takes longer over an occurrence than a needle.
        let lookup_cost = if finder.count() * piece_count > 2 { 200.0 } else { 0.0 };
        let mut plan = Plan::default();
        let mut anchors = Vec::new();
        for index in 0..finder.count() {
            let pattern = finder.pattern(index);
            let pieces = (0..piece_count).map(|piece| share(pattern.len(), piece, piece_count));
            anchors.clear();
            anchors.extend(pieces.map(|piece| rarest_anchor(pattern, piece, letter_bytes, chance)));
            let candidate_cost = verification_cost(finder, pattern.len()) + lookup_cost;
            let cost: f64 = anchors.iter().map(|anchor| anchor.likelihood * candidate_cost).sum();
            if cost >= scan_cost || !plan.has_room_for(piece_count) {
                plan.scanned.push(index as u32);
                continue;
            }
            plan.by_pieces.push(index as u32);
            plan.saving = plan.saving + scan_cost - cost;
            plan.dearest_candidate = candidate_cost.max(plan.dearest_candidate);
            for Anchor { span, .. } in &anchors {
                let owner = Owner { pattern: index as u32, offset: span.start as u32, next: END_OF_CHAIN };
                plan.add_spellings(&pattern[span.clone()], letter_bytes, owner)?;
            }
        }
        Ok(plan)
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
        owner: Owner,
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
            self.spellings.push(spelling).map_err(dictionary::Error::from)?;
            self.owners.push(owner);
        }
        Ok(())
    }

    /// Links the owners of equal spellings, since a dictionary reports only the first of equal patterns.
    fn chain_owners(&mut self) {
        let chains = chain_equal_keys(self.spellings.len(), |index| self.spellings.get(index));
        for (owner, next) in self.owners.iter_mut().zip(chains) {
            owner.next = next;
        }
    }
}

impl Filters {
    pub(super) fn choose(finder: &Finder, options: &FinderBuilder) -> Result<Filters, Error> {
        let letter_bytes = letter_bytes(finder, options);
        let chance = chance(finder, &letter_bytes);
        let scan_cost = scan::cost(finder.distance, chance, finder.count());
        let mut plan = Plan::new(finder, &letter_bytes, chance, scan_cost)?;

        let mut builder = DictionaryBuilder { exact: options.exact, ..DictionaryBuilder::new() };
        builder.ascii_case_insensitive(options.folds_ascii());
        let separate_cost: f64 =
            plan.spellings.iter().map(|spelling| needle_cost(spelling.len(), chance)).sum();
        // A dictionary tells its cost once it is built, which is wasted where none could win.
        let may_win = separate_cost.min(plan.saving) >= LEAST_DICTIONARY_COST;
        let joint = may_win.then(|| builder.build(plan.spellings.iter())).transpose()?;
        // A dictionary starts anew in each block, so it must win by a margin.
        let joint = joint
            .filter(|dictionary| dictionary.filter_cost() + LEAST_DICTIONARY_COST / 2.0 <= separate_cost);
        let search_cost = joint.as_ref().map_or(separate_cost, Dictionary::filter_cost);
        if plan.by_pieces.is_empty() || plan.saving < search_cost {
            return Ok(Filters { pieces: None, scanned: (0..finder.count() as u32).collect() });
        }

        let dictionaries = if let Some(dictionary) = joint {
            plan.chain_owners();
            vec![dictionary]
        } else {
            plan.spellings.iter().map(|spelling| builder.build([spelling])).collect::<Result<_, _>>()?
        };
        let break_even = plan.by_pieces.len() as f64 * scan_cost / plan.dearest_candidate;
        let pieces = Pieces { dictionaries, owners: plan.owners, patterns: plan.by_pieces, break_even };
        Ok(Filters { pieces: Some(pieces), scanned: plan.scanned })
    }
}

impl Pieces {
    /// How many candidates in `len` symbols are worth verifying. It errs on the side of work already done.
    pub(super) fn budget(&self, len: usize) -> usize {
        (1.5 * self.break_even * (len + 1024) as f64) as usize
    }

    /// Collects the candidates in `text`, in no order, and returns whether there were no more than `most`.
    pub(super) fn find(&self, text: &[u8], most: usize, out: &mut Vec<Candidate>) -> bool {
        out.clear();
        self.dictionaries.iter().enumerate().all(|(first_owner, dictionary)| {
            for found in dictionary.find_overlapping_iter(text) {
                let mut next = first_owner + found.pattern();
                while let Some(owner) = self.owners.get(next) {
                    if out.len() == most {
                        return false;
                    }
                    operations::count(1);
                    let diagonal = found.start() as i32 - owner.offset as i32;
                    out.push(Candidate { pattern: owner.pattern, diagonal });
                    next = owner.next as usize;
                }
            }
            true
        })
    }
}
