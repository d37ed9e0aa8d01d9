//! Tells which matches in a window more text could still change.

use crate::engine::{Input, Match, Strategy};

/// Follows the matches of one search of a window, in their order.
pub(crate) struct Decider<'a, S> {
    strategy: &'a S,
    text: &'a [u8],
    overlapping: bool,
    /// The least start of a further match.
    from: usize,
    /// The text that follows cannot bear on matches at earlier places.
    decided: usize,
}

impl<'a, S: Strategy> Decider<'a, S> {
    /// The last `waiting_len` bytes of a window that more text follows are too few to decide a start.
    #[inline]
    pub(crate) fn new(strategy: &'a S, input: &Input<'a>, waiting_len: Option<usize>) -> Self {
        let text = input.haystack;
        let decided = waiting_len.map_or(text.len() + 1, |len| strategy.decided_len(text, len));
        let decided = decided.min(input.starts.end);
        Decider { strategy, text, overlapping: input.overlapping, from: input.starts.start, decided }
    }

    /// Reports `found` if it is decided, and returns whether the search should go on. Once `report` has returned false,
    /// only matches at the same place follow.
    #[inline]
    pub(crate) fn offer(&mut self, found: Match, place: usize, report: impl FnOnce(Match) -> bool) -> bool {
        let is_final = || !self.overlapping && self.strategy.is_final(self.text, self.resume_at(), found);
        if place >= self.decided && !is_final() {
            return false;
        }
        if !self.overlapping {
            self.from = found.end();
        }
        let wants_more = report(found);
        if !wants_more {
            self.decided = found.start() + 1;
        }
        wants_more || self.overlapping
    }

    /// The point from which the next search goes on: beyond the text, if that is the last and all is done.
    #[inline]
    pub(crate) fn resume_at(&self) -> usize {
        self.from.max(self.decided)
    }
}

/// Reports the matches of a window that are decided, and returns the point from which to go on.
#[inline]
pub(super) fn scan(
    strategy: &impl Strategy,
    input: Input,
    waiting_len: Option<usize>,
    mut report: impl FnMut(Match) -> bool,
) -> usize {
    let mut decider = Decider::new(strategy, &input, waiting_len);
    if input.starts.start <= input.haystack.len() {
        strategy.search(input, &mut |found, place| decider.offer(found, place, &mut report));
    }
    decider.resume_at()
}
