//! Compares approximate search with the textbook table.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::ops::Range;

use packmatch::Backend;
use packmatch::approximate::{Distance, FinderBuilder, Match};

/// The end, the pattern, the distance and the start.
pub type Found = (usize, usize, usize, usize);

pub fn found(own: Match) -> Found {
    (own.end(), own.pattern(), own.distance(), own.start())
}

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

    /// Each symbol's folded code, and the offsets between them.
    pub fn symbols(&self, text: &[u8]) -> (Vec<u32>, Vec<usize>) {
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
        let ends = symbols.iter().scan(0, |end, own| (*end += own.1, Some(*end)).1);
        (symbols.iter().map(|own| fold(own.0)).collect(), [0].into_iter().chain(ends).collect())
    }

    /// For each end, the least distance and the start that the product's choice among equal steps leads to.
    /// [`distance`](Self::distance) checks each start by itself.
    pub fn table(
        &self,
        pattern: &[u32],
        text: &[u32],
        may_start: impl Fn(usize) -> bool,
    ) -> Vec<(usize, usize)> {
        let gap = if matches!(self.distance, Distance::Edits(_)) { 1 } else { 1 << 16 };
        let top = |at: usize| {
            let near = (0..=self.errors()).flat_map(|away| [at.wrapping_sub(away), at + away]);
            let nearest = near.filter(|&start| start <= text.len()).find(|&start| may_start(start));
            nearest.map_or((1 << 16, 0), |start| (gap * start.abs_diff(at), start))
        };
        let mut column: Vec<_> = (0..=pattern.len()).map(|row| (top(0).0 + row * gap, top(0).1)).collect();
        let mut bottom = vec![column[pattern.len()]];
        for (at, &symbol) in text.iter().enumerate() {
            let mut diagonal = column[0];
            column[0] = top(at + 1);
            for (row, &letter) in (1..).zip(pattern) {
                let fits = self.fits(letter, symbol);
                // Iterators here would take most of a fuzzer's time.
                let mut best = (diagonal.0 + usize::from(!fits), diagonal.1);
                diagonal = column[row];
                if diagonal.0 + gap < best.0 {
                    best = (diagonal.0 + gap, diagonal.1);
                }
                if column[row - 1].0 + gap < best.0 {
                    best = (column[row - 1].0 + gap, column[row - 1].1);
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
    fn all(&self, patterns: &[Vec<u32>], text: &[u32], within: Range<usize>) -> Vec<Found> {
        let from = within.start;
        let mut all = Vec::new();
        for (index, pattern) in patterns.iter().enumerate() {
            let mut cells = self.table(pattern, &text[within.clone()], |_| true);
            if self.counts_characters {
                let from_words =
                    self.table(pattern, &text[within.clone()], |at| self.starts_word(text, from + at));
                for (cell, from_word) in cells.iter_mut().zip(from_words) {
                    if from_word.0 == cell.0 && !self.starts_word(text, from + cell.1) {
                        *cell = from_word;
                    }
                }
            }
            let matching = (from..).zip(cells).filter(|&(_, (distance, _))| distance <= self.errors());
            all.extend(matching.map(|(end, (distance, start))| (end, index, distance, from + start)));
        }
        all.sort_unstable();
        all
    }

    /// The match to report among the `rivals` of one site.
    fn choose(&self, patterns: &[Vec<u32>], text: &[u32], rivals: &[Found]) -> Found {
        let rank = |&(end, index, distance, start): &Found| {
            let ends_word = self.is_letter(text, end - 1) && !self.is_letter(text, end);
            let ragged_ends = usize::from(!self.starts_word(text, start)) + usize::from(!ends_word);
            (distance, ragged_ends, (end - start).abs_diff(patterns[index].len()), start, Reverse(end), index)
        };
        let mut best = rivals.iter().copied().min_by_key(rank).unwrap();
        loop {
            let (inner_end, inner_index, inner_distance, inner_start) = best;
            let inner_len = patterns[inner_index].len();
            let supersedes = |&(end, index, distance, start): &Found| {
                let len = patterns[index].len();
                let contains = start <= inner_start && inner_end <= end;
                self.counts_characters
                    && contains
                    && len > inner_len
                    && len - distance > inner_len - inner_distance
            };
            match rivals.iter().copied().filter(supersedes).min_by_key(rank) {
                Some(outer) => best = outer,
                None => return best,
            }
        }
    }

    /// One match for each site, given `all` matches.
    fn sites(&self, patterns: &[Vec<u32>], text: &[u32], all: &[Found]) -> Vec<Found> {
        let reach = patterns.iter().map(Vec::len).max().unwrap_or(0) + self.errors();
        let mut sites = Vec::new();
        let mut from = 0;
        // No match within the rest of the text ends before one within all of it.
        let mut first_end = 0;
        while let Some(&(end, ..)) = all.iter().find(|&&(end, ..)| end > from.max(first_end)) {
            first_end = end;
            let around = from.max(end.saturating_sub(reach))..text.len().min(end + reach);
            let mut rivals = self.all(patterns, text, around);
            if rivals.first().is_some_and(|&(end, ..)| end == first_end) {
                rivals.retain(|&(.., start)| start < first_end);
                let site = self.choose(patterns, text, &rivals);
                from = site.0;
                sites.push(site);
            }
        }
        sites
    }

    pub fn check(&self, haystack: &[u8]) {
        let patterns: Vec<_> = self.patterns.iter().map(|pattern| self.symbols(pattern).0).collect();
        let (text, offsets) = self.symbols(haystack);
        let all = self.all(&patterns, &text, 0..text.len());
        let sites = self.sites(&patterns, &text, &all);
        // Equal spans have equal distances, and periodic texts have few that differ.
        let spans = all
            .iter()
            .chain(&sites)
            .map(|&(end, index, distance, start)| (index, &text[start..end], distance));
        for (index, span, distance) in HashSet::<_>::from_iter(spans) {
            assert_eq!(self.distance(&patterns[index], span), distance, "{self:?}: {span:?}");
        }
        let in_bytes = |all: &[Found]| {
            Vec::from_iter(all.iter().map(|own| (offsets[own.0], own.1, own.2, offsets[own.3])))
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
                Vec::from_iter(finder.find_overlapping_iter(haystack).map(found)),
                in_bytes(&all),
                "{}",
                case()
            );
            assert_eq!(Vec::from_iter(finder.find_iter(haystack).map(found)), in_bytes(&sites), "{}", case());
            assert_eq!(finder.is_match(haystack), !all.is_empty(), "{}", case());
        }
    }
}
