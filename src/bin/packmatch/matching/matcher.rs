//! One interface to the library's searchers.

use std::io;

use packmatch::dictionary::{Dictionary, Match};
use packmatch::memmem::Finder;
use packmatch::unicode::Caseless;
use packmatch::wildcard::Set;

use super::edges::{is_touched, line_end, line_start, word_ends_at};
use crate::reading::Stretch;

#[derive(Clone, Copy, Debug)]
pub struct Hit<Offset = usize> {
    pub start: Offset,
    pub end: Offset,
    /// The pattern's index among those given.
    pub pattern: usize,
}

pub(super) enum Method {
    Literal(Finder<'static>),
    Dictionary(Dictionary),
    Caseless(Box<Caseless>),
    Wildcards(Set),
}

pub struct Matcher {
    pub(super) method: Method,
    /// The indices of the patterns that are not empty.
    pub(super) indices: Vec<usize>,
    pub(super) has_empty: bool,
    pub(super) longest_len: Option<usize>,
    pub(super) overlapping: bool,
    pub(super) whole_words: bool,
    pub(super) whole_lines: bool,
    pub(super) by_lines: bool,
}

impl Matcher {
    /// The length of the longest match, if there is a bound.
    pub fn longest_len(&self) -> Option<usize> {
        self.longest_len
    }

    /// Whether a line may be selected without a [hit](Self::hits), or not selected with one.
    pub fn judges_lines(&self) -> bool {
        self.has_empty || self.whole_lines
    }

    /// Whether an empty pattern matches at one of these positions of a line.
    pub fn matches_nothing_at(&self, line: &[u8], mut positions: impl Iterator<Item = usize>) -> bool {
        let is_bare = |at: usize| {
            line.get(at).is_none_or(|byte| byte & 0xC0 != 0x80 || at == 0 || line[at - 1].is_ascii())
                && !is_touched(line, at, at)
        };
        self.has_empty
            && if self.whole_lines { line.is_empty() } else { !self.whole_words || positions.any(is_bare) }
    }

    /// Reports a position within each matching line from `from` on, and the line's end.
    pub fn matching_lines<E>(
        &self,
        text: &[u8],
        mut from: usize,
        mut report: impl FnMut(usize, usize) -> Result<(), E>,
    ) -> Result<(), E> {
        let has_hit = |line: &[u8]| self.hits(line, 0, |_| Err(())).is_err();
        if self.has_empty || self.longest_len.is_none() {
            while from < text.len() {
                let line = &text[from..line_end(text, from)];
                if self.matches_nothing_at(line, 0..=line.len()) || has_hit(line) {
                    report(from, from + line.len())?;
                }
                from += line.len() + 1;
            }
        } else if let Method::Wildcards(_) = &self.method {
            // Starting a set's search again would cost more than passing over a line's other hits.
            self.chosen_hits(text, from, |hit| {
                if hit.start >= from {
                    let end = line_end(text, hit.end);
                    from = end + 1;
                    if !self.whole_lines || has_hit(&text[line_start(text, hit.start)..end]) {
                        return report(hit.start, end);
                    }
                }
                Ok(())
            })?;
        } else {
            while let Some(Hit { start, end: hit_end, .. }) =
                text.get(from..).and_then(|rest| self.first(rest))
            {
                let end = line_end(text, from + hit_end);
                if !self.whole_lines
                    || (end == from + hit_end && (start == 0 || text[from + start - 1] == b'\n'))
                {
                    report(from + start, end)?;
                }
                from = end + 1;
            }
        }
        Ok(())
    }

    /// The first hit of literal patterns, by their place in `indices`.
    #[inline]
    fn first(&self, text: &[u8]) -> Option<Hit> {
        let found = match &self.method {
            Method::Literal(finder) => {
                let len = finder.needle().len();
                let start = match self.whole_words {
                    true => finder.find_overlapping_iter(text).find(|&at| !is_touched(text, at, at + len)),
                    false => finder.find(text),
                };
                return start.map(|start| Hit { start, end: start + len, pattern: 0 });
            }
            Method::Dictionary(dictionary) => dictionary.find(text),
            Method::Caseless(caseless) => caseless.find(text),
            Method::Wildcards(set) => set.find(text),
        };
        found.map(|found| Hit { start: found.start(), end: found.end(), pattern: found.pattern() })
    }

    /// Reports in order the matches that are not empty and start from `from` on. Under `-x`, or without a
    /// [bound](Self::longest_len), `text` must be one line.
    pub fn hits<E>(
        &self,
        text: &[u8],
        mut from: usize,
        mut report: impl FnMut(Hit) -> Result<(), E>,
    ) -> Result<(), E> {
        if self.whole_lines {
            let pattern = match &self.method {
                Method::Wildcards(set) => set.patterns().iter().position(|own| own.matches_whole(text)),
                _ => self.first(text).filter(|hit| hit.end - hit.start == text.len()).map(|hit| hit.pattern),
            };
            return pattern
                .map_or(Ok(()), |own| report(Hit { start: 0, end: text.len(), pattern: self.indices[own] }));
        }
        if let (Method::Wildcards(_), Some(_), _) | (Method::Literal(_), _, true) =
            (&self.method, self.longest_len, self.whole_words)
        {
            return self.chosen_hits(text, from, report);
        }
        // The library would take `from` for the text's start, and so for the edge of a word.
        while self.whole_words
            && from < text.len()
            && (word_ends_at(text, from)
                || text[from] & 0xC0 == 0x80 && from > 0 && !text[from - 1].is_ascii())
        {
            from += 1;
        }
        let rest = &text[from..];
        let mut hit = |start: usize, end: usize, pattern: usize| {
            report(Hit { start: from + start, end: from + end, pattern: self.indices[pattern] })
        };
        let mut found = |found: Match| hit(found.start(), found.end(), found.pattern());
        match (&self.method, self.overlapping) {
            (Method::Dictionary(own), false) => own.find_iter(rest).try_for_each(&mut found),
            (Method::Dictionary(own), true) => own.find_overlapping_iter(rest).try_for_each(&mut found),
            (Method::Caseless(own), false) => own.find_iter(rest).try_for_each(&mut found),
            (Method::Caseless(own), true) => own.find_overlapping_iter(rest).try_for_each(&mut found),
            (Method::Wildcards(set), true) => {
                set.find_overlapping_iter(rest).into_iter().flatten().try_for_each(&mut found)
            }
            (Method::Wildcards(set), false) => match set.patterns() {
                [one] => one.find_iter(rest).try_for_each(|span| hit(span.start, span.end, 0)),
                _ => set.find_iter(rest).try_for_each(&mut found),
            },
            (Method::Literal(own), false) => {
                own.find_iter(rest).try_for_each(|at| hit(at, at + own.needle().len(), 0))
            }
            (Method::Literal(own), true) => {
                own.find_overlapping_iter(rest).try_for_each(|at| hit(at, at + own.needle().len(), 0))
            }
        }
    }

    /// Chooses among all matches as a dictionary would, less those that cross a line's end or fail `-w`.
    fn chosen_hits<E>(
        &self,
        text: &[u8],
        from: usize,
        mut report: impl FnMut(Hit) -> Result<(), E>,
    ) -> Result<(), E> {
        let (mut open_from, mut limit) = (from, if self.by_lines { 0 } else { usize::MAX });
        let mut hit = |start: usize, end: usize, pattern: usize| {
            let (start, end) = (from + start, from + end);
            if limit <= start {
                limit = line_end(text, start);
            }
            if start < open_from || end > limit || (self.whole_words && is_touched(text, start, end)) {
                return Ok(());
            }
            open_from = if self.overlapping { start } else { end };
            report(Hit { start, end, pattern: self.indices[pattern] })
        };
        let rest = &text[from..];
        let set = match &self.method {
            Method::Wildcards(set) => set,
            Method::Literal(own) => {
                return own
                    .find_overlapping_iter(rest)
                    .try_for_each(|at| hit(at, at + own.needle().len(), 0));
            }
            Method::Dictionary(_) | Method::Caseless(_) => unreachable!("these choose their own matches"),
        };
        if let [one] = set.patterns()
            && let Some(len) = one.fixed_len()
        {
            return one
                .find_overlapping_iter(rest)
                .into_iter()
                .flatten()
                .try_for_each(|at| hit(at, at + len, 0));
        }
        let all = if self.by_lines || self.overlapping { set.find_overlapping_iter(rest).ok() } else { None };
        all.unwrap_or_else(|| set.find_iter(rest))
            .try_for_each(|own| hit(own.start(), own.end(), own.pattern()))
    }

    /// The hits of patterns without a bound in a line that is too long to hold, by their distance from its start.
    pub fn hits_in_file(&self, line: Stretch) -> io::Result<impl Iterator<Item = io::Result<Hit<u64>>>> {
        let Method::Wildcards(set) = &self.method else { return Err(io::ErrorKind::Unsupported.into()) };
        let matches = if self.overlapping { set.seek_overlapping_iter(line)? } else { set.seek_iter(line)? };
        let hit = |own: Match<u64>| Hit {
            start: own.start(),
            end: own.end(),
            pattern: self.indices[own.pattern()],
        };
        Ok(matches.map(move |found| found.map(hit)))
    }
}
