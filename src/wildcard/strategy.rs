//! A set of wildcards or signatures as an engine, which keeps its matches to words, lines or characters on request.

use alloc::boxed::Box;
use core::fmt;
use core::ops::Range;

use super::{FindIter, FindOverlappingIter, Pattern, Set, SetIter};
use crate::bytes::memchr;
use crate::engine::{Config, Input, Joints, Match, MatchKind, Profile, Strategy, Take};
use crate::text::Context;
use crate::text::utf8::{self, CHAR_LEN, char_around};
use crate::text::words::{self, WordRule};

#[derive(Clone)]
pub(crate) struct Wildcards {
    pub(crate) set: Set,
    kind: MatchKind,
    words: Option<WordRule>,
    within_lines: bool,
    /// Whether matches that would split a character are left out.
    pub(crate) keeps_characters_whole: bool,
}

impl fmt::Debug for Wildcards {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.set.fmt(f)
    }
}

impl Wildcards {
    pub(crate) fn new(set: Set, config: &Config) -> Wildcards {
        let Config { kind, within_lines, .. } = *config;
        Wildcards { set, kind, words: config.words(), within_lines, keeps_characters_whole: false }
    }

    /// The only pattern, if no option bears on whether it matches all of a text.
    #[inline(always)]
    pub(crate) fn lone_whole(&self) -> Option<&Pattern> {
        if let ([pattern], false) = (self.set.patterns(), self.within_lines) { Some(pattern) } else { None }
    }

    /// Whether the options rule out some matches that the set would report.
    #[inline]
    fn has_boundaries(&self) -> bool {
        self.words.is_some() || self.within_lines || self.keeps_characters_whole
    }

    /// The only pattern, if that is faster by itself. One that counts characters needs the set's atoms.
    fn lone_pattern(&self) -> Option<&Pattern> {
        let [pattern] = self.set.patterns() else { return None };
        (!self.set.counts_characters()).then_some(pattern)
    }

    /// Whether a `?` of a pattern that must stay within lines has matched the CR of a line's end.
    fn takes_line_end(&self, haystack: &[u8], found: Match) -> bool {
        self.within_lines
            && !found.range().is_empty()
            && words::ends_with_line_end(haystack, found.end())
            && self.set.patterns()[found.pattern()].ends_with_hole()
    }

    /// The matches that start from `from` on, which lies in the haystack. Only a text of characters has joints.
    #[inline]
    pub(crate) fn matches<'w, 'h>(
        &'w self,
        haystack: &'h [u8],
        from: usize,
        overlapping: bool,
        joints: Joints<'h>,
    ) -> Matches<'w, 'h> {
        let origin = if self.set.counts_characters() { char_around(haystack, from).end } else { from };
        let rest = &haystack[origin..];
        let needs_all = overlapping || self.has_boundaries();
        let kind = if overlapping { MatchKind::LeftmostLongest } else { self.kind };
        let source = match self.lone_pattern().map(|pattern| (pattern, pattern.fixed_len())) {
            Some((pattern, _)) if !needs_all => Source::Spans(pattern.find_iter(rest).into()),
            Some((pattern, Some(len))) => Source::Starts { starts: pattern.starts(rest).into(), len },
            _ => Source::Set(self.set.iter(rest, needs_all, kind).avoiding(joints, origin)),
        };
        let line_end = if self.within_lines { 0 } else { usize::MAX };
        Matches { wildcards: self, haystack, source, origin, overlapping, next_start: 0, line_end }
    }
}

impl Strategy for Wildcards {
    fn profile(&self) -> Profile {
        let longest_len = self.set.longest_len();
        let counts_characters = self.set.counts_characters();
        let Context { before, after } = words::context(longest_len.unwrap_or(0), self.words.as_ref());
        let char_len = if counts_characters { CHAR_LEN } else { 0 };
        // A CR ends a line only if a line feed follows.
        let context =
            Context { before: before + char_len, after: after + char_len + usize::from(self.within_lines) };
        Profile {
            longest_len,
            context,
            kind: self.kind,
            counts_characters,
            sees_neighbours: self.has_boundaries(),
            kept_before: 0,
        }
    }

    fn heap_len(&self) -> usize {
        size_of::<Wildcards>() + self.set.memory_usage()
    }

    fn search(&self, Input { haystack, starts, overlapping, joints }: Input, take: Take) {
        self.matches(haystack, starts.start, overlapping, joints).all(|found| take(found, found.start()));
    }

    fn find_in(&self, haystack: &[u8], Range { mut start, mut end }: Range<usize>) -> Option<Match> {
        if self.set.counts_characters() {
            start = char_around(haystack, start).end;
            end = char_around(haystack, end).start;
        }
        let inside = haystack.get(start..end)?;
        if !self.has_boundaries() {
            let found = match self.lone_pattern() {
                Some(pattern) => Match::new(0, pattern.find(inside)?, 0),
                None => self.set.iter(inside, false, self.kind).next()?.into(),
            };
            return Some(found.moved(start));
        }
        let text = &haystack[..haystack.len().min(end + words::LOOK_AHEAD)];
        let first = self.matches(text, start, false, Joints::default()).next()?;
        let fitting = self.first_ending_by(text, first, end);
        if first.end() <= end || !self.within_lines {
            return fitting;
        }
        let shorter_choices = self.set.patterns().iter().enumerate().filter_map(|(index, pattern)| {
            Some(Match::new(index, pattern.choice_within(text, first.start()..end)?, 0))
        });
        self.kind.preferred(shorter_choices.chain(fitting))
    }

    fn is_settled(&self, text: &[u8], found: Match) -> bool {
        let pattern = &self.set.patterns()[found.pattern()];
        let known_len = text.len() - usize::from(self.within_lines && words::may_end_line(text, text.len()));
        let longest_end = pattern.max_len().map(|len| found.start() + len);
        if found.end() > known_len || (pattern.may_prefer_later_end() && Some(known_len) < longest_end) {
            return false;
        }
        match &self.words {
            Some(rule) => rule.knows_edge(text, found.end()),
            None => !self.set.counts_characters() || found.end() <= utf8::complete_len(text),
        }
    }

    fn is_final(&self, _: &[u8], _: usize, _: Match) -> bool {
        false
    }

    fn whole_matches(&self, haystack: &[u8], take: &mut dyn FnMut(Match) -> bool) {
        if self.within_lines && haystack.contains(&b'\n') {
            return;
        }
        let patterns = self.set.patterns();
        for index in (0..patterns.len()).filter(|&index| patterns[index].matches_whole(haystack)) {
            let found = Match::new(index, 0..haystack.len(), 0);
            if !self.takes_line_end(haystack, found) && !take(found) {
                break;
            }
        }
    }

    fn occurring(&self, haystack: &[u8], joints: Joints, take: &mut dyn FnMut(usize) -> bool) {
        if self.has_boundaries() {
            self.matches(haystack, 0, true, joints).all(|found| take(found.pattern()));
        } else {
            self.set.occurring(haystack, joints, take);
        }
    }
}

/// The matches of [`Wildcards`]. With boundaries, it takes all of the set's, and chooses among those that keep to them.
#[derive(Clone, Debug)]
pub(crate) struct Matches<'w, 'h> {
    wildcards: &'w Wildcards,
    haystack: &'h [u8],
    source: Source<'w, 'h>,
    /// The offset from which the source counts.
    origin: usize,
    overlapping: bool,
    /// A match that starts earlier overlaps the last that passed.
    next_start: usize,
    /// The end of the line in which the last match started, or `usize::MAX` if lines do not matter.
    line_end: usize,
}

#[derive(Clone, Debug)]
enum Source<'w, 'h> {
    Spans(Box<FindIter<'w, 'h>>),
    Starts { starts: Box<FindOverlappingIter<'w, 'h>>, len: usize },
    Set(SetIter<'w, 'h>),
}

impl Matches<'_, '_> {
    #[inline(never)]
    fn keeps_boundaries(&mut self, found: Match) -> bool {
        let Matches { wildcards, haystack: text, .. } = *self;
        let Range { start, end } = found.range();
        if self.line_end <= start {
            self.line_end = memchr(b'\n', &text[start..]).map_or(text.len(), |at| start + at);
        }
        let is_word = |rule: &WordRule| {
            rule.is_whole_word(text, start, end) && !(start == end && utf8::splits_char(text, end))
        };
        let passes = start >= self.next_start
            && end <= self.line_end
            && !wildcards.takes_line_end(text, found)
            && wildcards.words.as_ref().is_none_or(is_word)
            && (!wildcards.keeps_characters_whole || utf8::whole_chars(text, start..end) == (start..end));
        if passes && !self.overlapping {
            self.next_start = end.max(start + 1);
        }
        passes
    }
}

impl Iterator for Matches<'_, '_> {
    type Item = Match;

    #[inline(always)]
    fn next(&mut self) -> Option<Match> {
        loop {
            let found = match &mut self.source {
                Source::Spans(spans) => Match::new(0, spans.next()?, 0),
                Source::Starts { starts, len } => Match::of_len(starts.next()?, *len),
                Source::Set(matches) => matches.next()?.into(),
            };
            let found = found.moved(self.origin);
            if !self.wildcards.has_boundaries() || self.keeps_boundaries(found) {
                return Some(found);
            }
        }
    }
}
