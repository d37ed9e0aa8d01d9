//! Finds a long piece of literals and `+` by the lengths of its runs (section 5 of the wildcards paper).
//!
//! The runs' letters must match exactly, which two-way decides. Their lengths are then compared by one
//! search with holes for each distinct length in the pattern.

use alloc::vec::Vec;
use core::ops::Range;

use super::fixed::{AllStarts, Fixed};
use super::found::Found;
use crate::simd::Isa;
use crate::wildcard::syntax::Item;
use crate::word::operations;

/// A text run's relation to a length is a byte: these bits say "at least" and "exactly".
const AT_LEAST: u8 = 0x01;
const EXACTLY: u8 = 0x11;

/// The most runs encoded at once, beyond twice the pattern's.
const MOST_EXTRA_RUNS: usize = 8192;

#[derive(Clone, Copy, Debug)]
struct Run {
    len: usize,
    repeats: bool,
}

#[derive(Clone)]
pub(crate) struct RunPattern {
    isa: Isa,
    letters: Fixed,
    runs: Vec<Run>,
    /// The distinct lengths that some text run could fail.
    lengths: Vec<usize>,
}

impl RunPattern {
    pub(crate) fn new(items: &[Item], isa: Isa) -> RunPattern {
        let groups = || items.chunk_by(|a, b| a.value == b.value);
        let letters: Vec<Item> = groups().map(|group| group[0]).collect();
        let runs: Vec<Run> = groups()
            .map(|group| Run { len: group.len(), repeats: group.iter().any(|item| item.repeats) })
            .collect();
        let mut lengths = Vec::new();
        for run in runs.iter().filter(|run| run.len > 1 || !run.repeats) {
            if let Err(place) = lengths.binary_search(&run.len) {
                lengths.insert(place, run.len);
            }
        }
        RunPattern { isa, letters: Fixed::new(&letters, isa), runs, lengths }
    }

    pub(crate) fn find(&self, text: &[u8], mut from: usize) -> Option<Found> {
        let count = self.runs.len();
        let mut extra = 2;
        loop {
            let mut letters = Vec::new();
            let mut bounds = alloc::vec![from];
            for run in text[from..].chunk_by(|a, b| a == b).take(2 * count + extra) {
                letters.push(run[0]);
                bounds.push(bounds[letters.len() - 1] + run.len());
            }
            operations::count(bounds[letters.len()] - from);
            if let Some(first) = self.first_match(&letters, &bounds) {
                return Some(self.offsets(
                    bounds[first]..bounds[first + 1],
                    bounds[first + count - 1]..bounds[first + count],
                ));
            }
            if bounds[letters.len()] == text.len() {
                return None;
            }
            from = bounds[letters.len() + 1 - count];
            extra = MOST_EXTRA_RUNS.min(2 * extra);
        }
    }

    /// The index of the first text run at which a match begins.
    fn first_match(&self, letters: &[u8], bounds: &[usize]) -> Option<usize> {
        let mut search = AllStarts::new();
        let mut survivors: Vec<usize> = core::iter::from_fn(|| search.next(&self.letters, letters)).collect();
        for &length in &self.lengths {
            let runs = *survivors.first()?..survivors.last()? + self.runs.len();
            let relation = |index: usize| match (bounds[index + 1] - bounds[index]).cmp(&length) {
                core::cmp::Ordering::Less => 0,
                core::cmp::Ordering::Equal => EXACTLY,
                core::cmp::Ordering::Greater => AT_LEAST,
            };
            operations::count(runs.len());
            let relations: Vec<u8> = runs.clone().map(relation).collect();
            let demands = Fixed::new(&self.demands(length), self.isa);
            let mut search = AllStarts::new();
            let mut passing = core::iter::from_fn(|| search.next(&demands, &relations))
                .map(|at| runs.start + at)
                .peekable();
            survivors.retain(|&survivor| {
                while passing.next_if(|&at| at < survivor).is_some() {}
                passing.peek() == Some(&survivor)
            });
        }
        survivors.first().copied()
    }

    /// What each run of the given length asks of the text. A match may begin and end inside a run.
    fn demands(&self, length: usize) -> Vec<Item> {
        let demand =
            |(index, run): (usize, &Run)| match run.repeats || index == 0 || index == self.runs.len() - 1 {
                _ if run.len != length => Item::ANY,
                true => Item::masked(AT_LEAST, 0x0F),
                false => Item::masked(EXACTLY, 0xFF),
            };
        self.runs.iter().enumerate().map(demand).collect()
    }

    /// The match whose first and last runs lie in these runs of the text.
    fn offsets(&self, first: Range<usize>, last: Range<usize>) -> Found {
        let head = self.runs[0];
        let tail = self.runs[self.runs.len() - 1];
        let earliest_end = last.start + tail.len;
        Found {
            start: if head.repeats { first.start } else { first.end - head.len },
            earliest_end,
            end: if tail.repeats { last.end } else { earliest_end },
        }
    }
}
