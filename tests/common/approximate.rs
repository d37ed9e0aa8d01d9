//! Compares approximate search with the textbook table.

use std::cmp::Reverse;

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
    pub fn table(
        &self,
        pattern: &[u32],
        text: &[u32],
        may_start: impl Fn(usize) -> bool,
    ) -> Vec<(usize, usize)> {
        let gap = if matches!(self.distance, Distance::Edits(_)) { 1 } else { 1 << 16 };
        let top = |at: usize| if may_start(at) { (0, at) } else { (1 << 16, 0) };
        let mut column: Vec<_> = (0..=pattern.len()).map(|row| (top(0).0 + row * gap, 0)).collect();
        let mut bottom = vec![column[pattern.len()]];
        for (at, &symbol) in text.iter().enumerate() {
            let mut diagonal = column[0];
            column[0] = top(at + 1).min((diagonal.0 + gap, diagonal.1));
            for (row, &letter) in (1..).zip(pattern) {
                let fits = letter == symbol
                    || (self.has_set && letter == u32::from(b'b') && symbol == u32::from(b'c'));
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

    /// In symbols, from `from` on.
    fn all(&self, patterns: &[Vec<u32>], text: &[u32], from: usize) -> Vec<Found> {
        let mut all = Vec::new();
        for (index, pattern) in patterns.iter().enumerate() {
            let cells = (from..)
                .zip(self.table(pattern, &text[from..], |_| true))
                .filter(|own| own.1.0 <= self.errors());
            all.extend(cells.map(|(end, (distance, start))| (end, index, distance, from + start)));
        }
        all.sort_unstable();
        all
    }

    pub fn check(&self, haystack: &[u8]) {
        let patterns: Vec<_> = self.patterns.iter().map(|own| self.symbols(own).0).collect();
        let (text, offsets) = self.symbols(haystack);
        let (all, reach) =
            (self.all(&patterns, &text, 0), patterns.iter().map(Vec::len).max().unwrap_or(0) + self.errors());
        let mut sites: Vec<Found> = Vec::new();
        // No match within the rest of the text ends before one within all of it.
        let (mut from, mut least_end) = (0, 0);
        while let Some(next) = all.iter().find(|own| own.0 > from.max(least_end)) {
            let near = self.all(
                &patterns,
                &text[..text.len().min(next.0 + reach)],
                from.max(next.0.saturating_sub(reach)),
            );
            least_end = next.0;
            if near.first().is_some_and(|first| first.0 == next.0) {
                let rank = |&(end, index, distance, start): &Found| {
                    (distance, (end - start).abs_diff(patterns[index].len()), start, Reverse(end), index)
                };
                sites.extend(near.into_iter().filter(|own| own.3 < next.0).min_by_key(rank));
                from = sites[sites.len() - 1].0;
            }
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
