//! Finds candidates by exact search for the pieces of patterns, and gives up where they flood.

use alloc::vec::Vec;

use super::Finder;
use super::buckets::{self, Buckets};
use super::candidate::Candidate;
use super::sieve::TextPlanes;
use crate::dictionary::{Dictionary, Reported};
use crate::word::operations;

/// Below this length of text, needles take longer to start than buckets do to finish.
const SHORT_LEN: usize = 128;

/// After needles have given too many candidates, so many blocks go to the buckets instead.
const PAUSE_BLOCKS: u8 = 15;

/// The exact search for every spelling of every anchor, which is fastest where those are rare.
#[derive(Clone)]
pub(super) struct Needles {
    /// One dictionary for all spellings, or one for each.
    pub(super) dictionaries: Vec<Dictionary>,
    /// For each spelling, the candidate that it gives at position 0, and the next equal spelling.
    pub(super) owners: Vec<Candidate>,
    pub(super) next_owners: Vec<u32>,
}

/// Numbers of candidates for each position.
#[derive(Clone)]
pub(super) struct Budget {
    /// Scans are cheaper than sifting more than this, or than verifying more than that.
    pub(super) sifted: f64,
    pub(super) verified: f64,
    /// Buckets are cheaper than needles that find more.
    pub(super) for_needles: f64,
}

#[derive(Clone)]
pub(super) struct Pieces {
    needles: Option<Needles>,
    buckets: Option<Buckets>,
    budget: Budget,
}

/// What the search of one block passes on to the next.
#[derive(Clone, Default)]
pub(super) struct Memory {
    buffers: buckets::Buffers,
    /// The blocks that pass before needles are tried again.
    pause: u8,
}

impl Memory {
    pub(super) fn reset(&mut self) {
        self.pause = 0;
    }
}

/// How a search for pieces has ended.
pub(super) enum Verdict {
    Found,
    /// A scan is cheaper on this text.
    Flooded,
    /// The candidates would take too much memory.
    TooMany,
}

impl Needles {
    /// Collects the candidates in `text`, and returns whether there were no more than `most`.
    fn find(&self, text: &[u8], most: usize, out: &mut Vec<Candidate>) -> bool {
        for (first_owner, dictionary) in self.dictionaries.iter().enumerate() {
            dictionary.for_each(text, 0..text.len(), Reported::All, |found| {
                let mut next = first_owner + found.pattern();
                while let Some(owner) = self.owners.get(next).filter(|_| out.len() <= most) {
                    operations::count(1);
                    out.push(Candidate { diagonal: owner.diagonal + found.start() as i32, ..*owner });
                    next = self.next_owners[next] as usize;
                }
                out.len() <= most
            });
        }
        out.len() <= most
    }
}

impl Pieces {
    /// `None` if there is neither way to find the pieces.
    pub(super) fn new(needles: Option<Needles>, buckets: Option<Buckets>, budget: Budget) -> Option<Pieces> {
        (needles.is_some() || buckets.is_some()).then_some(Pieces { needles, buckets, budget })
    }

    pub(super) fn memory_usage(&self) -> usize {
        let of_needles = |needles: &Needles| {
            let dictionaries = needles
                .dictionaries
                .iter()
                .map(|dictionary| size_of::<Dictionary>() + dictionary.memory_usage());
            dictionaries.sum::<usize>() + size_of_val(&*needles.owners) + size_of_val(&*needles.next_owners)
        };
        self.needles.as_ref().map_or(0, of_needles) + self.buckets.as_ref().map_or(0, Buckets::memory_usage)
    }

    /// Collects the candidates in `text` that are worth verifying, in no order.
    pub(super) fn find(
        &self,
        finder: &Finder,
        text: &[u8],
        memory: &mut Memory,
        planes: &mut TextPlanes,
        out: &mut Vec<Candidate>,
    ) -> Verdict {
        // The budgets err on the side of work already done.
        let allowed = |rate: f64| (1.5 * rate * (text.len() + 1024) as f64) as usize;
        let most_verified = allowed(self.budget.verified);
        let mut unsifted = allowed(self.budget.sifted);
        out.clear();
        let is_complete = match (&self.needles, &self.buckets) {
            (Some(needles), None) => {
                let is_complete = needles.find(text, unsifted.min(finder.most_entries), out);
                if is_complete {
                    finder.sift(text, planes, out);
                }
                is_complete
            }
            (Some(needles), Some(_))
                if text.len() >= SHORT_LEN
                    && memory.pause == 0
                    && needles.find(text, allowed(self.budget.for_needles).min(finder.most_entries), out) =>
            {
                finder.sift(text, planes, out);
                true
            }
            (_, buckets) => {
                memory.pause = memory.pause.checked_sub(1).unwrap_or(PAUSE_BLOCKS);
                out.clear();
                let sieve = finder.filters.sieve.as_ref();
                let mut keep_possible = |batch: &mut [Candidate]| {
                    let kept = sieve.map_or(batch.len(), |sieve| sieve.sift(finder, text, planes, batch));
                    out.extend_from_slice(&batch[..kept]);
                    unsifted = unsifted.saturating_sub(batch.len());
                    unsifted > 0 && out.len() <= most_verified.min(finder.most_entries)
                };
                buckets.as_ref().is_some_and(|buckets| {
                    buckets.find(finder.isa, text, &mut memory.buffers, &mut keep_possible)
                })
            }
        };
        // Each intact piece of a match gives the same candidate, which costs one verification.
        let pieces_of_one = finder.distance.errors() + 1;
        if out.len() > most_verified && out.len() / pieces_of_one <= most_verified {
            out.sort_unstable_by_key(Candidate::key);
            out.dedup_by_key(|candidate| candidate.key());
        }
        match out.len() {
            len if len > most_verified => Verdict::Flooded,
            _ if is_complete => Verdict::Found,
            len if len > finder.most_entries => Verdict::TooMany,
            _ => Verdict::Flooded,
        }
    }
}
