//! The state of an iteration over all matches.

use super::matcher::Search;
use super::opening::Opening;
use super::plan::Plan;
use crate::wssm::mode::{Backward, Forward, Mode};

/// Matches found by the opening alone, before the matcher's state is worth setting up.
const OPENINGS: u8 = 3;

/// Every call must be given the same plan, needle and text.
#[derive(Clone, Debug)]
pub(crate) struct Cursor {
    /// The first step at which the next match may lie.
    step: usize,
    openings: u8,
    search: Option<Search>,
}

impl Cursor {
    #[inline(always)]
    pub(crate) fn new() -> Cursor {
        Cursor { step: 0, openings: 0, search: None }
    }

    #[inline(always)]
    pub(crate) fn step(&self) -> usize {
        self.step
    }

    /// The step of the next match.
    #[inline(always)]
    pub(crate) fn next<const REVERSE: bool, const OVERLAPPING: bool>(
        &mut self,
        plan: &Plan,
        needle: &[u8],
        text: &[u8],
    ) -> Option<usize> {
        let found = match &mut self.search {
            Some(search) => match search.pop() {
                Some(found) => found,
                None => search.refill(needle, text)?,
            },
            None => {
                if self.step + needle.len() > text.len() {
                    return None;
                }
                let rest =
                    if REVERSE { Backward::after(text, self.step) } else { Forward::after(text, self.step) };
                let opening =
                    if self.openings < OPENINGS { plan.open(needle, rest) } else { Opening::Undecided(0) };
                self.openings = self.openings.saturating_add(u8::from(!needle.is_empty()));
                match opening {
                    Opening::Found(step) => self.step + step,
                    Opening::Undecided(step) => {
                        self.start_search(plan, needle, text, self.step + step, OVERLAPPING)?
                    }
                    Opening::Absent => {
                        self.step = text.len() + 1;
                        return None;
                    }
                }
            }
        };
        self.step = found + if OVERLAPPING { 1 } else { needle.len().max(1) };
        Some(found)
    }

    #[inline(never)]
    fn start_search(
        &mut self,
        plan: &Plan,
        needle: &[u8],
        text: &[u8],
        step: usize,
        overlapping: bool,
    ) -> Option<usize> {
        self.search.insert(Search::new(plan, needle, step, overlapping)).refill(needle, text)
    }

    /// The number of matches left. It counts whole masks where `next` takes them apart.
    #[inline]
    pub(crate) fn count<const REVERSE: bool, const OVERLAPPING: bool>(
        &mut self,
        plan: &Plan,
        needle: &[u8],
        text: &[u8],
    ) -> usize {
        let mut count = 0;
        while self.next::<REVERSE, OVERLAPPING>(plan, needle, text).is_some() {
            count += 1 + self.search.as_mut().map_or(0, Search::drain);
        }
        count
    }
}
