//! The query: the pattern to report at each position where one starts, in linear time.
//!
//! The index verifies the positions that the filter passes. Where that costs more than reading every byte
//! would, the automaton takes over for a stretch.

use alloc::vec::Vec;
use core::ops::Range;

use super::automaton::Automaton;
use super::filter::Filter;
use super::patterns::NO_PATTERN;
use super::tables::Tables;
use crate::simd::{BLOCK, Simd, dispatch, vectorized};
use crate::word::low_bits;

/// The most blocks that are filtered at once.
const BLOCKS: usize = 32;

/// The steps of verification that each position pays for, and the most by which it may run ahead of them.
const ALLOWANCE: usize = 3;
pub(super) const MOST_DEBT: usize = 256;

/// The automaton's stretches double up to this, while verification keeps failing.
const LONGEST_STRETCH: usize = 64 << 10;

/// A search in progress. Every call must be given the same tables and text.
#[derive(Clone, Debug, Default)]
pub(super) struct Scanner {
    /// Whether the match kind applies.
    apart: bool,
    /// Whether only the first match will be asked for, so that nothing need be allocated.
    once: bool,
    /// The candidates left among the positions from `base` to `tested`.
    masks: [u64; BLOCKS],
    /// A bit for each mask that has any.
    occupied: u32,
    base: usize,
    tested: usize,
    /// The blocks filtered last time. Their number starts small, so that a near match is found soon.
    blocks: usize,
    /// The automaton's answers for the rest of its stretch, the last first.
    queue: Vec<(usize, u32)>,
    stretch_len: usize,
    stretch_end: usize,
    /// The steps of verification that the positions up to `charged_at` have not paid for.
    debt: usize,
    charged_at: usize,
}

impl Scanner {
    #[inline]
    pub(super) fn new(apart: bool, once: bool) -> Scanner {
        Scanner { apart, once, ..Scanner::default() }
    }

    /// The first of `starts` at which there is a pattern to report, and its rank.
    #[inline]
    pub(super) fn next(
        &mut self,
        tables: &Tables,
        text: &[u8],
        starts: Range<usize>,
    ) -> Option<(usize, u32)> {
        let starts = starts.start..starts.end.min(tables.end_of_starts(text));
        dispatch!(tables.engine, v => vectorized!(Scanner::search; v, self, tables, text, starts))
    }

    #[inline(always)]
    fn search<V: Simd>(
        v: V,
        this: &mut Scanner,
        tables: &Tables,
        text: &[u8],
        starts: Range<usize>,
    ) -> Option<(usize, u32)> {
        let Tables { patterns, choice, index, .. } = tables;
        while let Some(found) = this.queue.pop() {
            if found.0 >= starts.start {
                return Some(found);
            }
        }
        loop {
            // One loop serves all blocks, since the end of each would be a branch that no CPU predicts.
            let mut occupied = this.occupied;
            while occupied != 0 {
                let block = occupied.trailing_zeros() as usize % BLOCKS;
                let mask = this.masks[block];
                let at = this.base + block * BLOCK + mask.trailing_zeros() as usize;
                this.masks[block] = mask & (mask - 1);
                occupied &= occupied - u32::from(this.masks[block] == 0);
                let rest = &text[at..];
                let Some(probe) = index.probe(patterns, rest) else { continue };
                if at < starts.start || !choice.may_start(text, at) {
                    continue;
                }
                this.debt = this.debt.saturating_sub(ALLOWANCE.saturating_mul(at - this.charged_at));
                this.charged_at = at;
                if this.debt > MOST_DEBT + tables.longest_len
                    && let Some(automaton) = tables.automaton(core::mem::take(&mut this.debt))
                {
                    match this.read_stretch(tables, automaton, text, at..starts.end) {
                        None => break,
                        first => return first,
                    }
                }
                let longest = index.longest(patterns, rest, probe, &mut this.debt);
                let rank = choice.choose(patterns, longest, rest, this.apart);
                if rank != NO_PATTERN {
                    this.occupied = occupied;
                    return Some((at, rank));
                }
            }
            (this.occupied, this.base) = (0, this.tested.max(starts.start));
            if this.base >= starts.end {
                return None;
            }
            vectorized!(Scanner::filter; v, &mut *this, &tables.filter, text, starts.end);
        }
    }

    /// Filters from `base` on, until there are candidates or the starts end.
    #[inline(always)]
    fn filter<V: Simd>(v: V, this: &mut Scanner, filter: &Filter, text: &[u8], end: usize) {
        loop {
            let (rest, count) = (&text[this.base..], end - this.base);
            this.blocks =
                (2 * this.blocks + 2).min(BLOCKS).min(Filter::blocks_in(rest)).min(count.div_ceil(BLOCK));
            this.masks = [0; BLOCKS];
            match this.blocks {
                0 => (this.masks[0], this.blocks) = (filter.test_one(v, rest, count), 1),
                blocks => filter.test(v, rest, &mut this.masks[..blocks]),
            }
            this.masks[this.blocks - 1] &= low_bits(count - (this.blocks - 1) * BLOCK);
            this.occupied =
                (0..BLOCKS).fold(0, |bits, block| bits | u32::from(this.masks[block] != 0) << block);
            this.tested = end.min(this.base + this.blocks * BLOCK);
            if this.occupied != 0 || this.tested == end {
                return;
            }
            this.base = this.tested;
        }
    }

    /// Has the automaton answer the first of `starts`, and returns its first answer. A stretch depends on no
    /// other, and is longer than what is read beyond its end.
    #[inline(never)]
    fn read_stretch(
        &mut self,
        tables: &Tables,
        automaton: &Automaton,
        text: &[u8],
        starts: Range<usize>,
    ) -> Option<(usize, u32)> {
        let Tables { patterns, choice, longest_len, .. } = tables;
        let still_failing = starts.start < self.stretch_end + self.stretch_len + MOST_DEBT;
        self.stretch_len =
            if still_failing { LONGEST_STRETCH.min(2 * self.stretch_len) } else { 0 }.max(MOST_DEBT);
        let (from, mut first) = (starts.start, None);
        let end = starts.end.min(from + self.stretch_len.max(2 * longest_len));
        automaton.read(&text[from..text.len().min(end + longest_len - 1)], end - from, |offset, longest| {
            let (at, rank) =
                (from + offset, choice.choose(patterns, longest, &text[from + offset..], self.apart));
            if rank != NO_PATTERN && choice.may_start(text, at) {
                self.queue.extend(first.replace((at, rank)).filter(|_| !self.once));
            }
        });
        (self.occupied, self.tested, self.stretch_end) = (0, end, end);
        first
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec;

    use super::super::Dictionary;
    use crate::texts::{Rng, fibonacci, tiled};
    use crate::word::operations;

    #[test]
    fn hostile_dictionaries_take_a_few_steps_a_byte() {
        let run_then_b = |len: usize| [vec![b'a'; len], vec![b'b']].concat();
        for (n, m) in [(50_000, 100), (50_000, 1000), (500_000, 1000), (500_000, 20_000)] {
            let (run, fibonacci) = (tiled(b"a", n), fibonacci(n));
            let cases = [
                (vec![b"a".to_vec(), run_then_b(m)], &run),
                (vec![run_then_b(20), run_then_b(m)], &run),
                ((1..=m.min(1000)).map(|len| vec![b'a'; len]).collect(), &run),
                ((1..=m.min(1000)).map(run_then_b).collect(), &tiled(&[&run[..m], b"b"].concat(), n)),
                (vec![b"a".to_vec(), [b"b", &run[..m]].concat()], &tiled(&[&run[..m], b"c"].concat(), n)),
                ((0..20).map(|at| [&fibonacci[at..at + m], b"c"].concat()).collect(), &fibonacci),
            ];
            for (index, (patterns, text)) in cases.into_iter().enumerate() {
                let total_len: usize = patterns.iter().map(|own: &std::vec::Vec<u8>| own.len()).sum();
                let dictionary = Dictionary::new(patterns).unwrap();
                // The first searches may pay for the automaton.
                let (_, first) =
                    operations::measure(|| (0..40).map(|_| dictionary.longest_iter(text).count()).max());
                assert!(
                    first <= 40 * 5 * n + 4 * super::super::tables::BUILD_STEPS * total_len,
                    "case {index}: {first}"
                );
                let (_, apart) = operations::measure(|| dictionary.find_iter(text).count());
                let (_, all) = operations::measure(|| dictionary.longest_iter(text).count());
                assert!(
                    all >= n / 4 && apart.max(all) <= 5 * n,
                    "case {index}, n={n}, m={m}: {apart} and {all}"
                );
            }
        }
    }

    #[test]
    fn find_costs_in_proportion_to_the_distance_to_its_match() {
        let rng = &mut Rng::new(1);
        let words: std::vec::Vec<_> = (0..1000).map(|index| rng.text(3 + index % 9, b"abcdefgh")).collect();
        let hostile = [vec![b'a'; 50], vec![b'b']].concat();
        for (count, filler) in [(4, b'-'), (1000, b'-'), (4, b'a')] {
            let dictionary = Dictionary::new(words[..count].iter().chain([&hostile])).unwrap();
            for distance in [0, 10, 1000, 100_000] {
                let text =
                    [vec![filler; distance], vec![b'.'], words[3].clone(), vec![filler; 1 << 20]].concat();
                let (found, steps) = operations::measure(|| dictionary.find(&text));
                assert!(
                    found.unwrap().start() == distance + 1 && steps <= 100 + 12 * distance,
                    "{steps} for {distance}"
                );
            }
        }
    }

    #[test]
    fn a_short_pattern_slows_only_the_search_for_itself() {
        let rng = &mut Rng::new(1);
        let (text, words) = (
            rng.prose(1 << 20),
            (0..300).map(|_| rng.text(9, b"etaoinshrdlu")).collect::<std::vec::Vec<_>>(),
        );
        let cost = |extra: &[u8]| {
            let dictionary = Dictionary::new(words.iter().map(|word| &word[..]).chain([extra])).unwrap();
            operations::measure(|| dictionary.find_iter(&text).count()).1
        };
        assert!(cost(b"@") <= cost(b"@@@@@@@@@") + text.len() / 3);
    }

    #[test]
    fn whole_words_do_not_walk_every_prefix() {
        let (text, patterns) = (tiled(b"ab ", 100_000), (0..300).map(|count| tiled(b"ab ", 3 * count + 1)));
        let dictionary = super::super::DictionaryBuilder::new().whole_words(true).build(patterns).unwrap();
        let search = || dictionary.find_overlapping_iter(&text).count();
        // The first search pays for the automaton.
        let (count, steps) = (search(), operations::measure(search).1);
        assert!(count == 300 && steps <= 5 * text.len(), "{count} in {steps}");
    }

    #[test]
    fn the_filter_returns_after_a_hostile_stretch() {
        let rng = &mut Rng::new(1);
        let dictionary = Dictionary::new((0..100).map(|_| rng.bytes(40)).chain([vec![b'a'; 40]])).unwrap();
        let text = [tiled(b"a", 100_000), rng.bytes(4_000_000)].concat();
        let (_, steps) = operations::measure(|| dictionary.longest_iter(&text).count());
        assert!(steps < text.len() / 2, "{steps}");
    }
}
