//! Runs any engine on folded text, a window at a time, and gives its matches the original's offsets.

use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

use super::copy::{Folded, Rules};
use super::normaliser::Normaliser;
use super::units::MOST_PER_CHAR;
use crate::drive::Decider;
use crate::engine::{Input, Joints, Match, Profile, Strategy, Take};
use crate::text::Context;
use crate::text::utf8::char_around;
use crate::text::words::LOOK_AHEAD;

/// The length of a window grows from the first to the longest, so that a near match is found soon.
const FIRST_WINDOW_LEN: usize = 512;
const LONGEST_WINDOW_LEN: usize = 32 << 10;

/// The number of matches that an iterator finds at once grows likewise.
const FIRST_BATCH_LEN: usize = 16;
const LONGEST_BATCH_LEN: usize = 4096;

/// The text before a start that decides its unit and the edge of its word.
const KEPT_BEFORE: usize = 5 * MOST_PER_CHAR;

/// An engine whose patterns `normaliser` has folded.
pub(crate) struct Layer<S> {
    pub(crate) inner: S,
    pub(crate) normaliser: Normaliser,
    inner_profile: Profile,
    /// Whether every match is all of its haystack, with whatever is skipped at the ends.
    matches_whole: bool,
}

impl<S> fmt::Debug for Layer<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Layer").finish_non_exhaustive()
    }
}

impl<S: Strategy> Layer<S> {
    /// The most bytes of a folded match with a bound. A reader's buffer takes up to a thousand times as many.
    pub(crate) const LONGEST_MATCH: usize = 1 << 20;

    pub(crate) fn new(inner: S, normaliser: Normaliser, matches_whole: bool) -> Self {
        Layer { inner_profile: inner.profile(), inner, normaliser, matches_whole }
    }

    /// The units that lie within `span`, folded.
    pub(crate) fn fold(&self, text: &[u8], span: Range<usize>) -> Folded {
        let [start, end] = [span.start, span.end].map(|at| self.normaliser.table.unit_start(text, at));
        self.normaliser.folded(text, start..end.max(start))
    }

    /// What `judge` says of `found` in the known text from `start` to `count` characters beyond it, once that is folded.
    fn judge_folded(
        &self,
        text: &[u8],
        start: usize,
        found: Match,
        count: usize,
        judge: impl FnOnce(&[u8], Match) -> bool,
    ) -> bool {
        let table = self.normaliser.table;
        let known_len = table.known_len(text);
        if found.start() >= known_len || found.end() > known_len {
            return false;
        }
        let folded = self.fold(text, start..table.after(&text[..known_len], found.end(), count));
        let span = folded.offset_of(found.start())..folded.offset_of(found.end());
        judge(folded.bytes(text), Match::new(found.pattern(), span, found.distance()))
    }

    /// The inner engine's search, less the matches that start or end at a joint or within a character.
    fn search_folded(&self, input: Input, take: Take) {
        let Input { haystack, joints, overlapping, .. } = input;
        let is_edge = |at: usize| !joints.contains(at) && char_around(haystack, at).is_empty();
        let is_allowed = |found: Match| is_edge(found.start()) && is_edge(found.end());
        let mut refused = None;
        self.inner.search(input, &mut |found, place| {
            if is_allowed(found) {
                return take(found, place);
            }
            refused = (!overlapping).then_some(found.start());
            overlapping
        });
        // Starting again after each refusal could take quadratic time, so the rest is chosen among all matches.
        let Some(mut from) = refused else { return };
        let mut best: Option<Match> = None;
        let mut goes_on = true;
        self.inner.search(Input::new(haystack, from, true), &mut |found, _| {
            if let Some(chosen) = best.take_if(|best| best.start() < found.start()) {
                from = chosen.end();
                goes_on = take(chosen, chosen.start());
            }
            if goes_on && found.start() >= from && is_allowed(found) {
                best = self.inner_profile.kind.preferred(best.into_iter().chain([found]));
            }
            goes_on
        });
        if let Some(chosen) = best {
            take(chosen, chosen.start());
        }
    }
}

impl<S: Strategy> Strategy for Layer<S> {
    fn profile(&self) -> Profile {
        let Profile { longest_len, context, kind, .. } = self.inner_profile;
        Profile {
            longest_len: longest_len.map(|len| len * MOST_PER_CHAR),
            context: Context {
                before: (context.before + 2) * MOST_PER_CHAR,
                after: (context.after + 3) * MOST_PER_CHAR,
            },
            kind,
            counts_characters: true,
            sees_neighbours: true,
            kept_before: KEPT_BEFORE.min((context.before + 2) * MOST_PER_CHAR),
        }
    }

    fn heap_len(&self) -> usize {
        size_of::<Self>() + self.inner.heap_len() + self.normaliser.memory_usage()
    }

    fn search(&self, Input { haystack, starts, overlapping, .. }: Input, take: Take) {
        let mut walk = Walk::new(starts.start..haystack.len(), overlapping);
        let mut goes_on = true;
        while goes_on && walk.from < starts.end.min(haystack.len() + 1) {
            walk.advance(self, haystack, &mut |found, place| {
                goes_on = goes_on && take(found, place);
                goes_on
            });
        }
    }

    fn find_in(&self, haystack: &[u8], span: Range<usize>) -> Option<Match> {
        if haystack.len() <= FIRST_WINDOW_LEN && span.len() == haystack.len() {
            // A short row is one window, and mostly has no match for a walk to choose.
            let folded = self.normaliser.folded(haystack, span.clone());
            let bytes = folded.bytes(haystack);
            if folded.joints().is_empty() {
                self.inner.find_in(bytes, 0..bytes.len())?;
            }
        }
        if self.matches_whole && span.len() < haystack.len() {
            return None;
        }
        let table = self.normaliser.table;
        let end = table.unit_start(haystack, span.end);
        let haystack = &haystack[..table.after(haystack, end, LOOK_AHEAD)];
        let mut walk = Walk::new(span.start..end, false);
        let mut first = None;
        while first.is_none() && walk.from <= end {
            walk.advance(self, haystack, &mut |found, _| first.replace(found).is_some());
        }
        first.filter(|found| found.end() <= span.end)
    }

    fn is_settled(&self, text: &[u8], found: Match) -> bool {
        self.judge_folded(text, found.start(), found, LOOK_AHEAD, |bytes, found| {
            self.inner.is_settled(bytes, found)
        })
    }

    fn is_final(&self, text: &[u8], undecided: usize, found: Match) -> bool {
        let count = self.inner_profile.context.after + LOOK_AHEAD;
        self.judge_folded(text, undecided.min(found.start()), found, count, |bytes, found| {
            self.inner.is_final(bytes, 0, found)
        })
    }

    fn decided_len(&self, text: &[u8], _: usize) -> usize {
        let table = self.normaliser.table;
        table.before(text, table.known_len(text), self.inner_profile.context.after)
    }

    fn duplicates(&self, index: usize) -> Vec<usize> {
        self.inner.duplicates(index)
    }

    fn whole_matches(&self, haystack: &[u8], take: &mut dyn FnMut(Match) -> bool) {
        let whole = 0..haystack.len();
        let folded = self.normaliser.folded(haystack, whole.clone());
        let mut take_whole =
            |found: Match| take(Match::new(found.pattern(), whole.clone(), found.distance()));
        self.inner.whole_matches(folded.bytes(haystack), &mut take_whole);
    }

    fn occurring(&self, haystack: &[u8], _: Joints, take: &mut dyn FnMut(usize) -> bool) {
        if self.inner_profile.longest_len.is_some() {
            return self.search(Input::new(haystack, 0, true), &mut |found, _| take(found.pattern()));
        }
        let folded = self.normaliser.folded(haystack, 0..haystack.len());
        self.inner.occurring(folded.bytes(haystack), folded.joints(), take);
    }
}

/// A search in progress. Every call must be given the same layer and haystack.
#[derive(Clone, Debug)]
struct Walk {
    window: Folded,
    window_len: usize,
    /// The offset in the window from which to go on, unless the next window is due.
    resume_at: Option<usize>,
    /// The original offset from which to go on. It lies beyond the haystack once all is done.
    from: usize,
    /// Matches end by this original offset, at which a unit starts.
    end: usize,
    overlapping: bool,
}

impl Walk {
    fn new(span: Range<usize>, overlapping: bool) -> Walk {
        let Range { start: from, end } = span;
        Walk {
            window: Folded::default(),
            window_len: FIRST_WINDOW_LEN,
            resume_at: None,
            from,
            end,
            overlapping,
        }
    }

    /// Folds the next window, and returns the offset in it from which to search.
    fn fold_window<S: Strategy>(&mut self, layer: &Layer<S>, haystack: &[u8]) -> usize {
        let table = layer.normaliser.table;
        let Profile { longest_len, context, .. } = layer.inner_profile;
        // Text that folds to little may leave a window with nothing decided. The next is then longer.
        let last_span = self.window.span();
        let undecided_len = last_span.end.saturating_sub(self.from);
        let len = longest_len
            .map_or(haystack.len(), |_| self.window_len.max(4 * context.after).max(4 * undecided_len));
        self.window_len = LONGEST_WINDOW_LEN.min(4 * self.window_len);
        let span =
            table.before(haystack, self.from, context.before)..table.unit_start(haystack, self.from + len);
        layer.normaliser.fold(haystack, span.clone(), &mut self.window);
        if self.end < span.end {
            self.window.close_after(haystack, self.window.offset_of(self.end));
        }
        self.window.offset_of(self.from)
    }

    /// Reports the matches of one window, with their places. Once `report` has returned false, only those at the same
    /// place follow.
    fn advance<S: Strategy>(&mut self, layer: &Layer<S>, haystack: &[u8], report: Take) {
        let from = self.resume_at.take().unwrap_or_else(|| self.fold_window(layer, haystack));
        let window = &self.window;
        let bytes = window.bytes(haystack);
        let waiting_len = (window.span().end < haystack.len()).then_some(layer.inner_profile.context.after);
        let input = Input { joints: window.joints(), ..Input::new(bytes, from, self.overlapping) };
        let mut decider = Decider::new(&layer.inner, &input, waiting_len);
        let mut wants_more = true;
        let mut map = window.map_from(from);
        layer.search_folded(input, &mut |found, place| {
            decider.offer(found, place, |found| {
                let place = if layer.matches_whole { 0 } else { map.start(place) };
                let span = if layer.matches_whole { window.span() } else { map.span(found.range()) };
                wants_more &= report(Match::new(found.pattern(), span, found.distance()), place);
                wants_more
            })
        });
        let resume_at = decider.resume_at();
        self.from = window.map_from(resume_at).start(resume_at);
        self.resume_at = (!wants_more && resume_at <= bytes.len()).then_some(resume_at);
    }
}

/// The matches of a [`Layer`] in a slice.
#[derive(Debug)]
pub(crate) struct Matches<'l, 'h, S> {
    layer: &'l Layer<S>,
    haystack: &'h [u8],
    walk: Walk,
    /// Matches with their places.
    ready: VecDeque<(Match, usize)>,
    batch_len: usize,
    /// The place of the last match.
    pub(crate) place: usize,
}

impl<S> Clone for Matches<'_, '_, S> {
    fn clone(&self) -> Self {
        Matches { walk: self.walk.clone(), ready: self.ready.clone(), ..*self }
    }
}

impl<'l, 'h, S: Strategy> Matches<'l, 'h, S> {
    pub(crate) fn new(layer: &'l Layer<S>, haystack: &'h [u8], from: usize, overlapping: bool) -> Self {
        // A match of all of the haystack starts at 0, even if what lies there is skipped.
        let from = if layer.matches_whole && from > 0 { haystack.len() + 1 } else { from };
        let walk = Walk::new(from..haystack.len(), overlapping);
        Matches { layer, haystack, walk, ready: VecDeque::new(), batch_len: FIRST_BATCH_LEN, place: 0 }
    }

    #[inline]
    pub(crate) fn next(&mut self) -> Option<Match> {
        while self.ready.is_empty() && self.walk.from <= self.haystack.len() {
            self.find_batch();
        }
        let found;
        (found, self.place) = self.ready.pop_front()?;
        Some(found)
    }

    fn find_batch(&mut self) {
        self.walk.advance(self.layer, self.haystack, &mut |found, place| {
            self.ready.push_back((found, place));
            self.ready.len() < self.batch_len
        });
        // Without a bound, each batch may search all the rest of the text, so batches must keep growing.
        if self.batch_len < LONGEST_BATCH_LEN || self.layer.inner_profile.longest_len.is_none() {
            self.batch_len *= 4;
        }
    }
}
