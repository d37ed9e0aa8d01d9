//! A query with grep's notions of lines, of the empty pattern and of `-x`.

use std::io;
use std::ops::Range;

use packmatch::bytes::{memchr, memrchr};
use packmatch::internals::find_best_of_groups;
use packmatch::internals::has_rival;
use packmatch::internals::is_whole_tied;
use packmatch::internals::new_match;
use packmatch::query::{Alignment, Match, Query, Window};

use crate::reading::{FileRange, read_at};
use crate::ties::Ties;

pub fn line_end(text: &[u8], at: usize) -> usize {
    memchr(b'\n', &text[at..]).map_or(text.len(), |distance| at + distance)
}

pub fn line_start(text: &[u8], at: usize) -> usize {
    memrchr(b'\n', &text[..at]).map_or(0, |newline| newline + 1)
}

/// A match of a pattern that is not empty.
#[derive(Clone, Copy)]
pub struct Hit<Offset = usize> {
    /// The pattern's index among those given. The query has its own index for each spelling.
    pub pattern: usize,
    pub found: Match<Offset>,
    /// Under `--best`, whether another pattern matches as well.
    pub is_tied: bool,
}

impl<Offset: Copy> Hit<Offset> {
    pub fn start(&self) -> Offset {
        self.found.start()
    }

    pub fn end(&self) -> Offset {
        self.found.end()
    }

    pub fn range(&self) -> Range<Offset> {
        self.found.range()
    }
}

impl Hit {
    pub fn moved(self, by: usize) -> Hit {
        Hit {
            found: new_match(self.found.pattern(), self.start() + by..self.end() + by, self.found.distance()),
            ..self
        }
    }
}

/// A query for lines.
pub struct Matcher<'a> {
    pub query: Query,
    /// For each of the query's patterns, its index among those given, unless that is the same.
    pub(super) indices: Option<Vec<u32>>,
    /// With these, only patterns of different names tie, and a match that a longer one contains does not.
    pub ties: Option<&'a Ties>,
    /// The empty pattern, which selects lines but has no hits.
    pub(super) empty: Option<Query>,
    pub(super) overlapping: bool,
    pub(super) whole_lines: bool,
    /// Whether a line has one hit at most, which is its best match.
    pub(super) keeps_best: bool,
    /// Whether hits are printed with their alignments.
    pub(super) aligns: bool,
    /// Whether starting a search again costs more than passing over a line's other hits.
    pub(super) starts_slowly: bool,
    /// Whether the query is given each line without its CR. A query of bounded length avoids the CR by itself.
    pub(super) drops_cr: bool,
}

impl Matcher<'_> {
    /// Whether hits must be sought line by line, or a line may be selected without one or not selected with one.
    pub fn judges_lines(&self) -> bool {
        self.empty.is_some() || self.whole_lines || self.keeps_best
    }

    /// Whether an empty pattern matches in a window on a line that need not match whole.
    pub fn matches_nothing_in(&self, window: Window) -> bool {
        let mut found = false;
        let stop_at_first = |_| {
            found = true;
            false
        };
        self.empty.as_ref().is_some_and(|empty| empty.scan(window, stop_at_first).is_ok()) && found
    }

    fn matches_line(&self, line: &[u8]) -> bool {
        match self.whole_lines {
            true => (self.empty.is_some() && line.is_empty()) || self.whole(line).is_some(),
            false => {
                self.empty.as_ref().is_some_and(|empty| empty.is_match(line))
                    || self.query.is_match(self.searched(line))
            }
        }
    }

    /// The part of a line that the query is given.
    fn searched<'t>(&self, line: &'t [u8]) -> &'t [u8] {
        line.strip_suffix(b"\r").filter(|_| self.drops_cr).unwrap_or(line)
    }

    /// Reports a position within each matching line from `from` on, and the line's end.
    pub fn matching_lines<E>(
        &self,
        text: &[u8],
        mut from: usize,
        mut report: impl FnMut(usize, usize) -> Result<(), E>,
    ) -> Result<(), E> {
        let by_lines = self.empty.is_some() || self.query.longest_len().is_none();
        let origin = from;
        let mut running = (self.starts_slowly && !by_lines).then(|| self.query.find_iter(&text[origin..]));
        while from < text.len() {
            let found = match &mut running {
                _ if by_lines => Some(from..from),
                Some(matches) => matches
                    .map(|found| origin + found.start()..origin + found.end())
                    .find(|span| span.start >= from),
                None => self.query.find(&text[from..]).map(|found| from + found.start()..from + found.end()),
            };
            let Some(span) = found else { break };
            let end = line_end(text, span.end);
            if !(by_lines || self.whole_lines) || self.matches_line(&text[line_start(text, span.start)..end])
            {
                report(span.start, end)?;
            }
            from = end + 1;
        }
        Ok(())
    }

    fn index_of(&self, pattern: usize) -> usize {
        self.indices.as_ref().map_or(pattern, |indices| indices[pattern] as usize)
    }

    fn hit<Offset: Copy>(&self, found: Match<Offset>) -> Hit<Offset> {
        Hit { pattern: self.index_of(found.pattern()), found, is_tied: false }
    }

    /// Those of the query's patterns for which this is equal do not tie.
    fn group_of(&self, pattern: usize) -> usize {
        let index = self.index_of(pattern);
        self.ties.map_or(index, |ties| ties.group_of(index))
    }

    /// The best match in a line.
    fn best(&self, line: &[u8]) -> Option<Hit> {
        let group_of = &|pattern| self.group_of(pattern);
        let best = find_best_of_groups(&self.query, line, group_of)?;
        let is_tied =
            if self.ties.is_some() { has_rival(&self.query, line, best, group_of) } else { best.is_tied() };
        Some(Hit { is_tied, ..self.hit(best.found()) })
    }

    /// Where the errors of a hit in `text` lie, if that is printed.
    pub fn alignment(&self, text: &[u8], hit: Hit) -> Option<Alignment> {
        self.aligns.then(|| self.query.alignment(text, hit.found))
    }

    /// The match of a pattern with all of `text`.
    pub fn whole(&self, text: &[u8]) -> Option<Hit> {
        let found = self.query.find_whole(text)?;
        let is_tied =
            self.keeps_best && is_whole_tied(&self.query, text, found, &|pattern| self.group_of(pattern));
        // A CR is part of the line here, as in grep, but it must not be what a `?` needs.
        let searched = self.searched(text);
        (searched.len() == text.len() || self.query.find_whole(searched).is_some())
            .then(|| Hit { is_tied, ..self.hit(found) })
    }

    /// Reports in order the matches of patterns that are not empty. Under `-x` or `--best`, or without a bound on
    /// their length, `text` must be one line.
    pub fn hits<E>(&self, text: &[u8], report: impl FnMut(Hit) -> Result<(), E>) -> Result<(), E> {
        let only_hit = if self.whole_lines {
            self.whole(text)
        } else if self.keeps_best {
            self.best(self.searched(text))
        } else {
            return self.hits_in(Window::new(self.searched(text), 0), report).map(drop);
        };
        only_hit.map_or(Ok(()), report)
    }

    /// Reports the hits in a window, without `-x`. Returns the point from which to go on.
    pub fn hits_in<E>(
        &self,
        window: Window,
        mut report: impl FnMut(Hit) -> Result<(), E>,
    ) -> Result<usize, E> {
        let mut outcome = Ok(());
        let from = self.query.scan(window.overlapping(self.overlapping), |found| {
            if outcome.is_ok() {
                outcome = report(self.hit(found));
            }
            outcome.is_ok()
        });
        outcome.map(|()| from.expect("patterns that cannot overlap have been refused"))
    }

    /// The hits in a line that is too long to hold, by their distance from its start.
    pub fn hits_in_file(
        &self,
        mut line: FileRange,
    ) -> io::Result<impl Iterator<Item = io::Result<Hit<u64>>>> {
        if self.drops_cr && !line.rest.is_empty() {
            let mut last_byte = [0];
            read_at(&line.file, &mut last_byte, line.rest.end - 1)?;
            line.rest.end -= u64::from(last_byte == *b"\r");
        }
        Ok(self.query.seek_iter(line, self.overlapping)?.map(|found| found.map(|found| self.hit(found))))
    }
}
