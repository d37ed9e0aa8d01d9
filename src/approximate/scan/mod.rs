//! The vector scans: one pattern against 512 alignments at once, a letter at a time.
//!
//! A bit stands for a *diagonal* of the table of distances: a text position less a pattern position. Distance never
//! falls along a diagonal, so each has a counter, and a scan moves on once all have passed the bound (Ukkonen's
//! cut-off). A block is cut into eight parts, which are scanned side by side. Where a letter occurs in it is worked
//! out when a scan first gets to that letter, and serves all patterns.

mod counters;
mod edits;
mod mismatches;
mod padded;

use alloc::vec::Vec;
use core::ops::Range;

use super::alphabet::{Letter, LetterId};
use super::block::Block;
use super::{Distance, Finder, sieve};
use crate::simd::Engine;
use edits::Bitmaps;
use mismatches::Flags;
use padded::{Aligned, Padded, fetch};

const PARTS: usize = 8;

/// 512 bits, which the compiler keeps in the backend's vectors.
type Words = [u64; PARTS];

/// A diagonal, and the errors on it if all rows were scanned.
pub(super) type Survivor = (isize, Option<usize>);

/// The rows of a piece that make its scan worthwhile, and that reject nearly all that more would.
const SHORTEST_PIECE: usize = 6;
const LONGEST_PIECE: usize = 12;

/// Verifying this many survivors costs about as much as noting further letters.
const SPARE_SURVIVORS: usize = 6;

/// A way to note where letters occur, with the scan that reads it.
trait Layout {
    /// Forgets all letters, and notes one that is everywhere at 0.
    fn reset(&mut self, text: &Padded);
    /// Returns where the letter is noted.
    fn add(&mut self, engine: Engine, text: &Padded, letter: &Letter) -> usize;
    /// Returns false if it has to stop for want of more rows.
    fn run(&self, engine: Engine, scan: &mut Scan, out: &mut Vec<Survivor>) -> bool;
}

struct Scan<'a> {
    text: &'a Padded<'a>,
    /// Where the letters are noted, from `first_row` on, and whether these are all.
    rows: &'a [[usize; 2]],
    first_row: usize,
    is_complete: bool,
    errors: usize,
    /// How far each part has got.
    at: usize,
    spare: usize,
}

impl Scan<'_> {
    /// Whether to report these survivors, rather than to come back to them with more rows.
    #[inline(always)]
    fn may_report(&mut self, at: usize, count: usize) -> bool {
        (self.at, self.spare) = (at, self.spare.saturating_sub(count));
        self.is_complete || self.spare > 0
    }
}

#[derive(Clone, Default)]
struct Notes<L> {
    layout: L,
    /// For each letter, where it is noted, or 0.
    starts: Vec<usize>,
    present: Vec<LetterId>,
    is_current: bool,
    rows: Vec<[usize; 2]>,
    /// The pairs of rows that scans have lately needed, in sixteenths. It falls by one for each block.
    depth: usize,
}

impl<L: Layout> Notes<L> {
    fn scan(
        &mut self,
        finder: &Finder,
        text: &mut Padded,
        pattern: &[LetterId],
        rows: Range<usize>,
        errors: usize,
        out: &mut Vec<Survivor>,
    ) {
        let Notes { layout, starts, present, .. } = self;
        if !core::mem::replace(&mut self.is_current, true) {
            starts.resize(finder.alphabet.letters.len(), 0);
            present.drain(..).for_each(|letter| starts[usize::from(letter)] = 0);
            layout.reset(text);
            self.depth = self.depth.saturating_sub(1);
        }
        let (mut pairs, mut at) = (pattern[rows.clone()].chunks(2).peekable(), 0);
        self.rows.clear();
        loop {
            let least = (errors / 2 + 2).max(self.depth / 16).max(self.rows.len() + self.rows.len() / 8 + 1);
            let most = least + errors + 6;
            let is_noted =
                |starts: &[usize], pair: &[LetterId]| pair.iter().all(|&own| starts[usize::from(own)] != 0);
            while let Some(pair) =
                pairs.next_if(|pair| self.rows.len() < if is_noted(starts, pair) { most } else { least })
            {
                let mut noted = [0; 2];
                for (start, &id) in noted.iter_mut().zip(pair) {
                    if starts[usize::from(id)] == 0 {
                        starts[usize::from(id)] =
                            layout.add(finder.engine, text, &finder.alphabet.letters[usize::from(id)]);
                        present.push(id);
                    }
                    *start = starts[usize::from(id)];
                }
                self.rows.push(noted);
            }
            let mut scan = Scan {
                text,
                rows: &self.rows,
                first_row: rows.start,
                is_complete: pairs.peek().is_none(),
                errors,
                at,
                spare: SPARE_SURVIVORS,
            };
            if layout.run(finder.engine, &mut scan, out) {
                text.ahead = None;
                return;
            }
            (at, self.depth) = (scan.at, 16 * self.rows.len().min(errors + 8) + 31);
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct Scanner {
    /// For a block that has no room around it.
    copy: Aligned,
    pages: Vec<u8>,
    flags: Notes<Flags>,
    bitmaps: Notes<Bitmaps>,
    survivors: Vec<Survivor>,
    /// The scans that pass before pieces are tried again.
    rest: u8,
}

impl Scanner {
    /// Reports for each pattern some diagonal of each alignment that matches, and few others, which may leave the
    /// block. Returns false once `report` does.
    pub(super) fn scan(
        &mut self,
        finder: &Finder,
        block: &Block,
        patterns: impl Iterator<Item = u32>,
        mut report: impl FnMut(u32, &[Survivor]) -> bool,
    ) -> bool {
        let Scanner { copy, pages, flags, bitmaps, survivors: out, rest } = self;
        let (len, errors, slack) = (block.bytes.len(), finder.distance.errors(), finder.distance.slack());
        let mut patterns =
            patterns.filter(|&own| finder.pattern(own as usize).len() <= len + slack).peekable();
        if patterns.peek().is_none() {
            return true;
        }
        let text = &mut Padded::new(finder, block, copy, pages);
        (flags.is_current, bitmaps.is_current) = (false, false);
        patterns.all(|number| {
            let pattern = finder.pattern(number as usize);
            out.clear();
            // Where letters are few, a piece that must be intact is a much quicker scan than edits.
            let suits_pieces = slack > 0
                && pattern.len() >= SHORTEST_PIECE * (errors + 1)
                && finder.alphabet.letters.len() <= 8;
            let mut pieces = (0..=errors).map(|piece| share(pattern.len(), piece, errors + 1));
            let mut is_rare = |rows: Range<usize>| {
                flags.scan(
                    finder,
                    text,
                    pattern,
                    rows.start..rows.end.min(rows.start + LONGEST_PIECE),
                    0,
                    out,
                );
                out.len() <= len / 256 + 4
            };
            if slack == 0 {
                flags.scan(finder, text, pattern, 0..pattern.len(), errors, out);
            } else if !(suits_pieces && errors <= sieve::MOST_EDITS && *rest == 0 && pieces.all(&mut is_rare))
            {
                *rest = rest.checked_sub(1).unwrap_or(if suits_pieces { 3 } else { 0 });
                out.clear();
                // Some stretch of the pattern has no more than its share of the edits.
                let stretches = errors / (edits::MOST_EDITS + 1) + 1;
                for stretch in 0..stretches {
                    bitmaps.scan(
                        finder,
                        text,
                        pattern,
                        share(pattern.len(), stretch, stretches),
                        errors / stretches,
                        out,
                    );
                }
            }
            report(number, out)
        })
    }
}

/// About the cycles that each of `count` scans takes for a position, where two letters are equal with this chance.
pub(super) fn cost(distance: Distance, chance: f64, count: usize) -> f64 {
    let rows = (distance.errors() + 1) as f64 / (1.0 - chance) + 20.0 * chance;
    let (each_row, notes) = if distance.slack() > 0 { (0.05, 0.12 / chance) } else { (0.01, 0.045 / chance) };
    rows * each_row + notes / count as f64
}

/// One of `count` even shares of `0..len`.
pub(super) fn share(len: usize, index: usize, count: usize) -> Range<usize> {
    let edge = |index: usize| (len as u64 * index as u64 / count as u64) as usize;
    edge(index)..edge(index + 1)
}
