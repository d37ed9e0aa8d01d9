//! A match as the oracles for several patterns give it.

use std::ops::Range;

use packmatch::dictionary::Match;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Found {
    pub pattern: usize,
    pub start: usize,
    pub end: usize,
}

impl Found {
    pub fn new(pattern: usize, Range { start, end }: Range<usize>) -> Found {
        Found { pattern, start, end }
    }

    pub fn of(found: Match) -> Found {
        Found::new(found.pattern(), found.start()..found.end())
    }

    pub fn of_read(result: std::io::Result<Match<u64>>) -> Found {
        let found = result.unwrap();
        Found::new(found.pattern(), found.start() as usize..found.end() as usize)
    }

    pub fn range(&self) -> Range<usize> {
        self.start..self.end
    }

    /// The key that sorts by rising start, then by falling length, then by pattern.
    pub fn leftmost_longest(&self) -> impl Ord + use<> {
        (self.start, std::cmp::Reverse(self.end), self.pattern)
    }
}

/// Takes `matches` in the order given, dropping each that overlaps the last one kept or starts with it.
pub fn apart(matches: &[Found]) -> Vec<Found> {
    let mut kept = matches.to_vec();
    kept.dedup_by(|next, last| next.start < last.end.max(last.start + 1));
    kept
}
