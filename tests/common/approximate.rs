//! Compares approximate search with the textbook table.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::ops::Range;

use packmatch::Backend;
use packmatch::approximate::{Distance, FinderBuilder, Match};

/// A match. The order of the fields is that in which overlapping matches are reported.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Found {
    pub end: usize,
    pub pattern: usize,
    pub distance: usize,
    pub start: usize,
}

impl Found {
    pub fn of(found: Match) -> Found {
        Found { end: found.end(), pattern: found.pattern(), distance: found.distance(), start: found.start() }
    }
}

/// A text as the search counts it: in bytes, or in characters.
pub struct Symbols {
    /// Each symbol's code, after case folding.
    pub codes: Vec<u32>,
    /// The byte offset of each symbol, and then of the text's end.
    pub offsets: Vec<usize>,
}

/// An entry of the table: the least distance, and where an alignment with that distance starts.
#[derive(Clone, Copy)]
pub struct Cell {
    pub distance: usize,
    start: usize,
}

impl Cell {
    fn plus(self, cost: usize) -> Cell {
        Cell { distance: self.distance + cost, ..self }
    }
}

/// The cost of a step that is not allowed.
const FORBIDDEN: usize = 1 << 16;

/// The patterns and options of one search.
#[derive(Clone, Debug)]
pub struct Task {
    pub patterns: Vec<Vec<u8>>,
    pub distance: Distance,
    pub ignores_case: bool,
    pub counts_characters: bool,
    /// Whether `b` in a pattern stands for `b` or `c`.
    pub has_set: bool,
}

impl Task {
    pub fn new(patterns: Vec<Vec<u8>>, distance: Distance) -> Task {
        Task { patterns, distance, ignores_case: false, counts_characters: false, has_set: false }
    }

    pub fn errors(&self) -> usize {
        let (Distance::Edits(errors) | Distance::Mismatches(errors)) = self.distance else { unreachable!() };
        errors
    }

    pub fn symbols(&self, text: &[u8]) -> Symbols {
        let mut symbols: Vec<(u32, usize)> = text.iter().map(|&byte| (byte.into(), 1)).collect();
        if self.counts_characters {
            let chunks = text.utf8_chunks().flat_map(|chunk| {
                let valid = chunk.valid().chars().map(|char| (u32::from(char), char.len_utf8()));
                valid.chain(chunk.invalid().iter().map(|&byte| (0x20_0000 + u32::from(byte), 1)))
            });
            symbols = chunks.collect();
        }
        let fold = |code: u32| match char::from_u32(code).filter(|_| self.ignores_case) {
            Some(char) if self.counts_characters => super::unicode::folded(char.to_ascii_lowercase()).into(),
            Some(char) => char.to_ascii_lowercase().into(),
            None => code,
        };
        let mut offsets = vec![0];
        for &(_, len) in &symbols {
            offsets.push(offsets.last().unwrap() + len);
        }
        Symbols { codes: symbols.iter().map(|&(code, _)| fold(code)).collect(), offsets }
    }

    /// The table's bottom row, with a cell for each end. Ties between steps are broken as the library does.
    /// [`distance`](Self::distance) checks each start by itself.
    pub fn table(&self, pattern: &[u32], text: &[u32], may_start: impl Fn(usize) -> bool) -> Vec<Cell> {
        let gap = if matches!(self.distance, Distance::Edits(_)) { 1 } else { FORBIDDEN };
        let top = |at: usize| {
            let near = (0..=self.errors()).flat_map(|away| [at.wrapping_sub(away), at + away]);
            let nearest = near.filter(|&start| start <= text.len()).find(|&start| may_start(start));
            match nearest {
                Some(start) => Cell { distance: gap * start.abs_diff(at), start },
                None => Cell { distance: FORBIDDEN, start: 0 },
            }
        };
        let mut column: Vec<_> = (0..=pattern.len()).map(|row| top(0).plus(row * gap)).collect();
        let mut bottom = vec![column[pattern.len()]];
        for (at, &symbol) in text.iter().enumerate() {
            let mut diagonal = column[0];
            column[0] = top(at + 1);
            for (row, &letter) in (1..).zip(pattern) {
                let fits = self.fits(letter, symbol);
                // Iterators here would take most of a fuzzer's time.
                let mut best = diagonal.plus(usize::from(!fits));
                diagonal = column[row];
                if diagonal.distance + gap < best.distance {
                    best = diagonal.plus(gap);
                }
                if column[row - 1].distance + gap < best.distance {
                    best = column[row - 1].plus(gap);
                }
                column[row] = best;
            }
            bottom.push(column[pattern.len()]);
        }
        bottom
    }

    fn fits(&self, letter: u32, symbol: u32) -> bool {
        letter == symbol || (self.has_set && letter == u32::from(b'b') && symbol == u32::from(b'c'))
    }

    /// The distance between a pattern and all of `text`, by the definition.
    pub fn distance(&self, pattern: &[u32], text: &[u32]) -> usize {
        if matches!(self.distance, Distance::Mismatches(_)) {
            assert_eq!(pattern.len(), text.len());
            return pattern.iter().zip(text).filter(|&(&letter, &symbol)| !self.fits(letter, symbol)).count();
        }
        let mut row: Vec<usize> = (0..=text.len()).collect();
        for &letter in pattern {
            let mut diagonal = row[0];
            row[0] += 1;
            for at in 0..text.len() {
                let substituted = diagonal + usize::from(!self.fits(letter, text[at]));
                diagonal = row[at + 1];
                row[at + 1] = substituted.min(row[at].min(diagonal) + 1);
            }
        }
        row[text.len()]
    }

    /// Whether the symbol at `at` is part of a word. Only counted characters form words.
    fn is_letter(&self, text: &[u32], at: usize) -> bool {
        let symbol = text.get(at).and_then(|&code| char::from_u32(code));
        self.counts_characters && symbol.is_some_and(|char| char.is_alphanumeric() || char == '_')
    }

    fn starts_word(&self, text: &[u32], start: usize) -> bool {
        self.is_letter(text, start) && !self.is_letter(text, start.wrapping_sub(1))
    }

    /// The best match for each end and pattern that lies `within` the text, in symbols.
    fn matches(&self, patterns: &[Vec<u32>], text: &[u32], within: Range<usize>) -> Vec<Found> {
        let from = within.start;
        let mut matches = Vec::new();
        for (index, pattern) in patterns.iter().enumerate() {
            let mut cells = self.table(pattern, &text[within.clone()], |_| true);
            if self.counts_characters {
                let from_words =
                    self.table(pattern, &text[within.clone()], |at| self.starts_word(text, from + at));
                for (cell, from_word) in cells.iter_mut().zip(from_words) {
                    if from_word.distance == cell.distance && !self.starts_word(text, from + cell.start) {
                        *cell = from_word;
                    }
                }
            }
            for (end, Cell { distance, start }) in (from..).zip(cells) {
                if distance <= self.errors() {
                    matches.push(Found { end, pattern: index, distance, start: from + start });
                }
            }
        }
        matches.sort_unstable();
        matches
    }

    /// The match to report among the `rivals` of one site.
    fn choose(&self, patterns: &[Vec<u32>], text: &[u32], rivals: &[Found]) -> Found {
        let rank = |&Found { end, pattern: index, distance, start }: &Found| {
            let ends_word = self.is_letter(text, end - 1) && !self.is_letter(text, end);
            let ragged_ends = usize::from(!self.starts_word(text, start)) + usize::from(!ends_word);
            (distance, ragged_ends, (end - start).abs_diff(patterns[index].len()), start, Reverse(end), index)
        };
        let mut best = rivals.iter().copied().min_by_key(rank).unwrap();
        loop {
            let inner = best;
            let inner_len = patterns[inner.pattern].len();
            let supersedes = |&Found { end, pattern: index, distance, start }: &Found| {
                let len = patterns[index].len();
                let contains = start <= inner.start && inner.end <= end;
                self.counts_characters
                    && contains
                    && len > inner_len
                    && len - distance > inner_len - inner.distance
            };
            match rivals.iter().copied().filter(supersedes).min_by_key(rank) {
                Some(outer) => best = outer,
                None => return best,
            }
        }
    }

    /// One match for each site, given all the `matches` in the text.
    fn sites(&self, patterns: &[Vec<u32>], text: &[u32], matches: &[Found]) -> Vec<Found> {
        let reach = patterns.iter().map(Vec::len).max().unwrap_or(0) + self.errors();
        let mut sites = Vec::new();
        let mut from = 0;
        // No match within the rest of the text ends before one within all of it.
        let mut first_end = 0;
        while let Some(&Found { end, .. }) = matches.iter().find(|found| found.end > from.max(first_end)) {
            first_end = end;
            let around = from.max(end.saturating_sub(reach))..text.len().min(end + reach);
            let mut rivals = self.matches(patterns, text, around);
            if rivals.first().is_some_and(|rival| rival.end == first_end) {
                rivals.retain(|rival| rival.start < first_end);
                let site = self.choose(patterns, text, &rivals);
                from = site.end;
                sites.push(site);
            }
        }
        sites
    }

    pub fn check(&self, haystack: &[u8]) {
        let patterns: Vec<_> = self.patterns.iter().map(|pattern| self.symbols(pattern).codes).collect();
        let Symbols { codes: text, offsets } = self.symbols(haystack);
        let matches = self.matches(&patterns, &text, 0..text.len());
        let sites = self.sites(&patterns, &text, &matches);
        // Equal spans have equal distances, and periodic texts have few that differ.
        let spans = matches
            .iter()
            .chain(&sites)
            .map(|found| (found.pattern, &text[found.start..found.end], found.distance));
        for (index, span, distance) in HashSet::<_>::from_iter(spans) {
            assert_eq!(self.distance(&patterns[index], span), distance, "{self:?}: {span:?}");
        }
        let in_bytes = |matches: &[Found]| {
            Vec::from_iter(matches.iter().map(|&found| Found {
                start: offsets[found.start],
                end: offsets[found.end],
                ..found
            }))
        };
        for backend in Backend::available() {
            let mut builder = FinderBuilder::new();
            builder.backend(backend).unwrap().count_characters(self.counts_characters);
            builder
                .ascii_case_insensitive(self.ignores_case)
                .ignore_case(self.ignores_case && self.counts_characters);
            if self.has_set {
                builder.letter_set(b'b', b"bc");
            }
            let finder = builder.build(&self.patterns, self.distance).unwrap();
            let case = || format!("{self:?} in \"{}\", {backend}", haystack.escape_ascii());
            assert_eq!(
                Vec::from_iter(finder.find_overlapping_iter(haystack).map(Found::of)),
                in_bytes(&matches),
                "{}",
                case()
            );
            assert_eq!(
                Vec::from_iter(finder.find_iter(haystack).map(Found::of)),
                in_bytes(&sites),
                "{}",
                case()
            );
            assert_eq!(finder.is_match(haystack), !matches.is_empty(), "{}", case());
        }
    }
}
