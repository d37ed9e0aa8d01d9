//! Compares approximate search with the textbook table.

use std::collections::HashSet;
use std::ops::Range;

use packmatch::Backend;
use packmatch::approximate::{Distance, Finder, FinderBuilder, Match};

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
    pub start: usize,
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
    /// Whether letters and symbols are sets of bits, and a letter stands for each of its subsets.
    pub takes_subsets: bool,
    pub swaps: bool,
    pub letters_per_error: usize,
    pub exact_ends: [usize; 2],
}

impl Task {
    pub fn new(patterns: Vec<Vec<u8>>, distance: Distance) -> Task {
        Task {
            patterns,
            distance,
            ignores_case: false,
            counts_characters: false,
            has_set: false,
            takes_subsets: false,
            swaps: false,
            letters_per_error: 0,
            exact_ends: [0, 0],
        }
    }

    /// The most errors of a pattern of `len` letters.
    pub fn errors_for(&self, len: usize) -> usize {
        let by_length = len.checked_div(self.letters_per_error).unwrap_or(len).min(len - 1);
        self.errors().min(by_length).min(len.saturating_sub(self.exact_ends[0] + self.exact_ends[1]))
    }

    /// The letters of a pattern that may have errors.
    fn inexact_part(&self, len: usize) -> Range<usize> {
        if self.errors_for(len) == 0 { 0..len } else { self.exact_ends[0]..len - self.exact_ends[1] }
    }

    fn is_swapped(&self, letters: &[u32], symbols: &[u32]) -> bool {
        let (&[.., first, second], &[.., left, right]) = (letters, symbols) else { return false };
        self.swaps
            && matches!(self.distance, Distance::Edits(_))
            && self.fits(first, right)
            && self.fits(second, left)
    }

    fn fits_exactly(&self, letters: &[u32], symbols: Option<&[u32]>) -> bool {
        symbols.is_some_and(|symbols| {
            letters.iter().zip(symbols).all(|(&letter, &symbol)| self.fits(letter, symbol))
        })
    }

    /// [`table`](Self::table) for a pattern with its exact ends.
    pub fn table_with_ends(
        &self,
        pattern: &[u32],
        text: &[u32],
        may_start: impl Fn(usize) -> bool,
    ) -> Vec<Cell> {
        let inexact = self.inexact_part(pattern.len());
        let head = &pattern[..inexact.start];
        let tail = &pattern[inexact.end..];
        let follows_head = |at: usize| {
            at >= head.len()
                && may_start(at - head.len())
                && self.fits_exactly(head, text.get(at - head.len()..at))
        };
        let cells = self.table(&pattern[inexact.clone()], text, follows_head);
        let with_tail = |end: usize| match end
            .checked_sub(tail.len())
            .filter(|&at| self.fits_exactly(tail, text.get(at..end)))
        {
            Some(at) => Cell { start: cells[at].start.saturating_sub(head.len()), ..cells[at] },
            None => Cell { distance: FORBIDDEN, start: 0 },
        };
        (0..=text.len()).map(with_tail).collect()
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
        let mut earlier = [column.clone(), column.clone()];
        for (at, &symbol) in text.iter().enumerate() {
            let mut diagonal = column[0];
            if self.swaps {
                earlier.swap(0, 1);
                earlier[1].clone_from(&column);
            }
            column[0] = top(at + 1);
            for (row, &letter) in (1..).zip(pattern) {
                let fits = self.fits(letter, symbol);
                // Iterators here would take most of a fuzzer's time.
                let mut best = diagonal.plus(usize::from(!fits));
                diagonal = column[row];
                if self.swaps
                    && self.is_swapped(&pattern[..row], &text[..=at])
                    && earlier[0][row - 2].distance + 1 < best.distance
                {
                    best = earlier[0][row - 2].plus(1);
                }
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
        letter == symbol
            || (self.takes_subsets && symbol & !letter == 0)
            || (self.has_set && letter == u32::from(b'b') && symbol == u32::from(b'c'))
    }

    /// The distance between a pattern and all of `text`, by the definition.
    pub fn distance(&self, pattern: &[u32], text: &[u32]) -> usize {
        let inexact = self.inexact_part(pattern.len());
        let (head, rest) = text.split_at(inexact.start);
        let (text, tail) = rest.split_at(rest.len() - (pattern.len() - inexact.end));
        assert!(
            self.fits_exactly(&pattern[..inexact.start], Some(head))
                && self.fits_exactly(&pattern[inexact.end..], Some(tail))
        );
        let pattern = &pattern[inexact];
        if matches!(self.distance, Distance::Mismatches(_)) {
            assert_eq!(pattern.len(), text.len());
            return pattern.iter().zip(text).filter(|&(&letter, &symbol)| !self.fits(letter, symbol)).count();
        }
        let mut rows: Vec<Vec<usize>> = vec![(0..=text.len()).collect()];
        for (index, &letter) in pattern.iter().enumerate() {
            let mut row = vec![index + 1];
            for at in 0..text.len() {
                let substituted = rows[index][at] + usize::from(!self.fits(letter, text[at]));
                let is_swapped = self.swaps && self.is_swapped(&pattern[..=index], &text[..=at]);
                let swapped = if is_swapped { rows[index - 1][at - 1] + 1 } else { substituted };
                row.push(substituted.min(swapped).min(row[at].min(rows[index][at + 1]) + 1));
            }
            rows.push(row);
        }
        rows[pattern.len()][text.len()]
    }

    /// The errors of a CIGAR string, if it leads through all of `pattern` and `text`.
    pub fn cost_of(&self, cigar: &str, pattern: &[u32], text: &[u32]) -> Option<usize> {
        let runs = cigar.split_inclusive(['=', 'X', 'I', 'D']).map(|run| run.split_at(run.len() - 1));
        let steps = Vec::from_iter(
            runs.flat_map(|(count, letter)| letter.repeat(count.parse().unwrap()).into_bytes()),
        );
        let inexact = self.inexact_part(pattern.len());
        let len_without = |skipped: u8| steps.iter().filter(|&&step| step != skipped).count();
        let mut exact_ends =
            steps.iter().take(inexact.start).chain(steps.iter().rev().take(pattern.len() - inexact.end));
        if len_without(b'D') != pattern.len()
            || len_without(b'I') != text.len()
            || exact_ends.any(|&step| step != b'=')
        {
            return None;
        }
        let mut row = 0;
        let mut at = 0;
        let mut cost = 0;
        let mut may_end_swap = false;
        for step in steps {
            row += usize::from(step != b'D');
            at += usize::from(step != b'I');
            if step == b'=' && !self.fits(pattern[row - 1], text[at - 1]) {
                return None;
            }
            let ends_swap = step == b'X' && may_end_swap && self.is_swapped(&pattern[..row], &text[..at]);
            cost += usize::from(step != b'=' && !ends_swap);
            may_end_swap = step == b'X' && !ends_swap;
        }
        Some(cost)
    }

    fn finder(&self, backend: Backend) -> Finder {
        let mut builder = FinderBuilder::new();
        builder.backend(backend).unwrap().count_characters(self.counts_characters);
        builder
            .ascii_case_insensitive(self.ignores_case)
            .ignore_case(self.ignores_case && self.counts_characters);
        builder
            .swaps(self.swaps)
            .letters_per_error(self.letters_per_error)
            .exact_ends(self.exact_ends[0], self.exact_ends[1]);
        if self.has_set {
            builder.letter_set(b'b', b"bc");
        }
        builder.build(&self.patterns, self.distance).unwrap()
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
            let mut cells = self.table_with_ends(pattern, &text[within.clone()], |_| true);
            if self.counts_characters {
                let from_words = self
                    .table_with_ends(pattern, &text[within.clone()], |at| self.starts_word(text, from + at));
                for (cell, from_word) in cells.iter_mut().zip(from_words) {
                    if from_word.distance == cell.distance && !self.starts_word(text, from + cell.start) {
                        *cell = from_word;
                    }
                }
            }
            for (end, Cell { distance, start }) in (from..).zip(cells) {
                if distance <= self.errors_for(pattern.len()) {
                    matches.push(Found { end, pattern: index, distance, start: from + start });
                }
            }
        }
        matches.sort_unstable();
        matches
    }

    /// The best of `rivals`, by the manual's criteria, each of which decides the ties that those before it leave.
    fn best_of(&self, patterns: &[Vec<u32>], text: &[u32], mut rivals: Vec<Found>) -> Option<Found> {
        let ends_word = |end: usize| self.is_letter(text, end - 1) && !self.is_letter(text, end);
        let criteria: [&dyn Fn(&Found) -> usize; 6] = [
            &|found| found.distance,
            &|found| usize::from(!self.starts_word(text, found.start)) + usize::from(!ends_word(found.end)),
            &|found| (found.end - found.start).abs_diff(patterns[found.pattern].len()),
            &|found| found.start,
            &|found| text.len() - found.end,
            &|found| found.pattern,
        ];
        for penalty in criteria {
            let least = rivals.iter().map(penalty).min()?;
            rivals.retain(|found| penalty(found) == least);
        }
        rivals.pop()
    }

    /// The match to report for a site. In text, one loses to a longer pattern's that contains it and has more letters right.
    fn report_of(&self, patterns: &[Vec<u32>], text: &[u32], site: &[Found]) -> Found {
        let len = |found: Found| patterns[found.pattern].len();
        let conqueror_of = |&inner: &Found| {
            let wins = |&outer: &Found| {
                let contains = outer.start <= inner.start && inner.end <= outer.end;
                contains
                    && len(outer) > len(inner)
                    && len(outer) - outer.distance > len(inner) - inner.distance
            };
            self.best_of(
                patterns,
                text,
                site.iter().copied().filter(|_| self.counts_characters).filter(wins).collect(),
            )
        };
        std::iter::successors(self.best_of(patterns, text, site.into()), conqueror_of).last().unwrap()
    }

    /// The match that ends first from `from` on, and all that start before its end.
    fn next_site(&self, patterns: &[Vec<u32>], text: &[u32], from: usize) -> Option<Vec<Found>> {
        let longest_len = patterns.iter().map(Vec::len).max().unwrap_or(0) + self.errors();
        // A search of all the rest for each site would take quadratic time, so the part searched doubles.
        let mut part_len = 2 * longest_len + 1;
        loop {
            let end = text.len().min(from + part_len);
            let mut matches = self.matches(patterns, text, from..end);
            let first_end = matches.first().map_or(end, |first| first.end);
            if end == text.len() || first_end + longest_len <= end {
                matches.retain(|found| found.start < first_end);
                return Some(matches).filter(|site| !site.is_empty());
            }
            part_len *= 2;
        }
    }

    /// One match for each site. The search goes on from that match's end.
    fn sites(&self, patterns: &[Vec<u32>], text: &[u32]) -> Vec<Found> {
        let next_from =
            |from: usize| Some(self.report_of(patterns, text, &self.next_site(patterns, text, from)?));
        std::iter::successors(next_from(0), |last| next_from(last.end)).collect()
    }

    pub fn check(&self, haystack: &[u8]) {
        let patterns: Vec<_> = self.patterns.iter().map(|pattern| self.symbols(pattern).codes).collect();
        let Symbols { codes: text, offsets } = self.symbols(haystack);
        let matches = self.matches(&patterns, &text, 0..text.len());
        let sites = self.sites(&patterns, &text);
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
        let best = self.best_of(&patterns, &text, matches.clone());
        let ties = |best: Found| {
            matches.iter().any(|other| other.distance == best.distance && other.pattern != best.pattern)
        };
        let best = best.map(|best| (in_bytes(&[best])[0], ties(best)));
        for backend in Backend::available() {
            let finder = self.finder(backend);
            let case = || format!("{self:?} in \"{}\", {backend}", haystack.escape_ascii());
            let overlapping = Vec::from_iter(finder.find_overlapping_iter(haystack));
            assert!(overlapping.iter().copied().map(Found::of).eq(in_bytes(&matches)), "{}", case());
            assert!(finder.find_iter(haystack).map(Found::of).eq(in_bytes(&sites)), "{}", case());
            assert_eq!(finder.is_match(haystack), !matches.is_empty(), "{}", case());
            assert_eq!(
                finder.find_best(haystack).map(|best| (Found::of(best.found()), best.is_tied())),
                best,
                "{}",
                case()
            );
            for (&found, expected) in overlapping.iter().zip(&matches).step_by(1 + matches.len() / 8) {
                let cigar = finder.alignment(haystack, found).to_string();
                let cost =
                    self.cost_of(&cigar, &patterns[expected.pattern], &text[expected.start..expected.end]);
                assert_eq!(cost, Some(expected.distance), "{cigar}: {}", case());
            }
        }
    }
}
