//! Which filter suits each pattern. A match with k errors leaves one of any k + 1 pieces of its pattern intact, and
//! in a set a dictionary finds those.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::alphabet::LetterId;
use super::scan::{self, share};
use super::{Error, Finder, FinderBuilder, sieve};
use crate::dictionary::{self, Dictionary, DictionaryBuilder};
use crate::word::operations;

/// A piece is found by a part of it that has at most this many spellings and letters: its *anchor*.
const MOST_SPELLINGS: usize = 64;
const LONGEST_ANCHOR: usize = 24;

/// About the cycles that the quickest dictionary takes for each position, which is more than two needles do.
const LEAST_DICTIONARY_COST: f64 = 0.3;

/// The same for one needle. A short one is filtered by four of its bytes.
fn needle_cost(len: usize, chance: f64) -> f64 {
    0.11 + if len < 8 { 80.0 * chance.powi(4) } else { 0.0 }
}

/// About the cycles for each occurrence of a piece.
const HIT_COST: f64 = 60.0;

const NO_OWNER: u32 = u32::MAX;

/// What a spelling of an anchor belongs to.
#[derive(Clone, Copy)]
struct Owner {
    pattern: u32,
    offset: u32,
    /// The next with the same spelling.
    next: u32,
}

#[derive(Clone)]
pub(super) struct Pieces {
    /// One for all spellings, or one for each.
    dictionaries: Vec<Dictionary>,
    owners: Vec<Owner>,
    pub(super) patterns: Vec<u32>,
    /// The occurrences for each position from which the scans are the cheaper.
    flood: f64,
}

#[derive(Clone, Default)]
pub(super) struct Filters {
    pub(super) pieces: Option<Pieces>,
    /// The other patterns.
    pub(super) scanned: Vec<u32>,
}

/// A pattern, and a diagonal on which a piece of it occurs.
pub(super) type Candidate = (u32, i32);

/// About the cycles that verifying one candidate takes.
fn verification_cost(finder: &Finder, len: usize) -> f64 {
    match finder.distance.slack() {
        0 => HIT_COST + len as f64 / 2.0,
        slack @ ..=sieve::MOST_EDITS => HIT_COST + (3 * (len.min(32) + 2 * slack)) as f64,
        slack => (len * (40 + slack)) as f64,
    }
}

/// The chance that a symbol is a given one of the patterns'. It takes the text to be like them, and no more varied
/// than prose.
fn chance(finder: &Finder, spellings: &[Vec<u8>]) -> f64 {
    let mut counts = vec![0.0; spellings.len()];
    finder
        .places
        .iter()
        .filter(|&&own| spellings[usize::from(own)].len() == 1)
        .for_each(|&own| counts[usize::from(own)] += 1.0);
    let pairs = |count: &f64| count * (count - 1.0);
    (counts.iter().map(pairs).sum::<f64>() / pairs(&counts.iter().sum()).max(1.0)).clamp(0.1, 0.5)
}

/// The part of a piece that is least likely to occur by chance, with that chance.
fn anchor(piece: &[LetterId], spellings: &[Vec<u8>], chance: f64) -> (f64, Range<usize>) {
    let mut best = (f64::MAX, 0..0);
    for start in 0..piece.len() {
        let (mut count, mut likelihood) = (1, 1.0);
        for (len, &letter) in (1..=LONGEST_ANCHOR).zip(&piece[start..]) {
            let choices = spellings[usize::from(letter)].len();
            (count, likelihood) = (count * choices, likelihood * choices as f64 * chance);
            if count > MOST_SPELLINGS {
                break;
            }
            if likelihood < best.0 {
                best = (likelihood, start..start + len);
            }
        }
        if count == 1 {
            break;
        }
    }
    best
}

impl Filters {
    pub(super) fn choose(finder: &Finder, options: &FinderBuilder) -> Result<Filters, Error> {
        let is_folded = |byte: &u8| !(options.folds_ascii() && byte.is_ascii_uppercase());
        let spellings: Vec<Vec<u8>> = finder
            .alphabet
            .letters
            .iter()
            .map(|own| own.bytes.iter().copied().filter(is_folded).collect())
            .collect();
        let (chance, count) = (chance(finder, &spellings), finder.distance.errors() + 1);
        let scan_cost = scan::cost(finder.distance, chance, finder.count());
        let (mut bytes, mut ends, mut owners, mut scanned, mut anchors) =
            (Vec::new(), vec![0], Vec::new(), Vec::new(), Vec::new());
        let (mut patterns, mut saving, mut verification) = (Vec::new(), 0.0, 0.0);
        for index in 0..finder.count() {
            let pattern = finder.pattern(index);
            anchors.clear();
            anchors.extend((0..count).map(|piece| share(pattern.len(), piece, count)).map(|piece| {
                let (likelihood, part) = anchor(&pattern[piece.clone()], &spellings, chance);
                (likelihood, piece.start + part.start..piece.start + part.end)
            }));
            // More than two pieces mostly go to a dictionary, which takes longer over an occurrence than a needle.
            let each = verification_cost(finder, pattern.len())
                + if finder.count() * count > 2 { 200.0 } else { 0.0 };
            let cost = anchors.iter().map(|own| own.0 * each).sum::<f64>();
            let is_full = owners.len() + count * MOST_SPELLINGS > Dictionary::MAX_PATTERNS
                || bytes.len() + count * MOST_SPELLINGS * LONGEST_ANCHOR > Dictionary::MAX_TOTAL_LEN;
            if cost >= scan_cost || is_full {
                scanned.push(index as u32);
                continue;
            }
            patterns.push(index as u32);
            (saving, verification) = (saving + scan_cost - cost, each.max(verification));
            for (_, part) in &anchors {
                let choices = || pattern[part.clone()].iter().map(|&letter| &spellings[usize::from(letter)]);
                for mut number in 0..choices().map(Vec::len).product() {
                    bytes.try_reserve(part.len()).map_err(dictionary::Error::from)?;
                    bytes.extend(choices().map(|own| match own[..] {
                        [only] => only,
                        _ => (own[number % own.len()], number /= own.len()).0,
                    }));
                    ends.push(bytes.len() as u32);
                    owners.push(Owner { pattern: index as u32, offset: part.start as u32, next: NO_OWNER });
                }
            }
        }
        let all = || ends.windows(2).map(|pair| &bytes[pair[0] as usize..pair[1] as usize]);
        let mut builder = DictionaryBuilder { finder: options.exact.clone(), ..DictionaryBuilder::new() };
        builder.ascii_case_insensitive(options.folds_ascii());
        let apart_cost: f64 = all().map(|spelling| needle_cost(spelling.len(), chance)).sum();
        // A dictionary tells its cost once it is built, which is wasted where none could win.
        let may_win = apart_cost.min(saving) >= LEAST_DICTIONARY_COST;
        let joint =
            may_win.then(|| builder.build(all())).transpose()?.filter(|own| own.filter_cost() <= apart_cost);
        if patterns.is_empty() || saving < joint.as_ref().map_or(apart_cost, Dictionary::filter_cost) {
            return Ok(Filters { pieces: None, scanned: (0..finder.count() as u32).collect() });
        }
        let dictionaries = if let Some(dictionary) = joint {
            // A dictionary reports only the first of equal patterns.
            for (index, spelling) in all().enumerate() {
                if let Some(first) =
                    dictionary.find(spelling).map(|own| own.pattern()).filter(|&first| first != index)
                {
                    owners[index].next = core::mem::replace(&mut owners[first].next, index as u32);
                }
            }
            vec![dictionary]
        } else {
            all().map(|spelling| builder.build([spelling])).collect::<Result<_, _>>()?
        };
        let flood = patterns.len() as f64 * scan_cost / verification;
        Ok(Filters { pieces: Some(Pieces { dictionaries, owners, patterns, flood }), scanned })
    }
}

impl Pieces {
    /// How many candidates in `len` symbols are worth verifying. It errs on the side of work already done.
    pub(super) fn budget(&self, len: usize) -> usize {
        (1.5 * self.flood * (len + 1024) as f64) as usize
    }

    /// Collects the candidates in `text`, and returns whether there were no more than `most`.
    pub(super) fn find(&self, text: &[u8], most: usize, out: &mut Vec<Candidate>) -> bool {
        out.clear();
        self.dictionaries.iter().enumerate().all(|(first, dictionary)| {
            for found in dictionary.find_overlapping_iter(text) {
                let mut next = first + found.pattern();
                while let Some(owner) = self.owners.get(next) {
                    if out.len() == most {
                        return false;
                    }
                    operations::count(1);
                    out.push((owner.pattern, found.start() as i32 - owner.offset as i32));
                    next = owner.next as usize;
                }
            }
            true
        })
    }
}
