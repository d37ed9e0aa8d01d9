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
mod short;

use alloc::vec::Vec;
use core::ops::Range;

use super::alphabet::{Letter, LetterId};
use super::block::Block;
use super::{Distance, Finder};
use crate::simd::{BLOCK, Isa};
use edits::Bitmaps;
use mismatches::Flags;
use padded::{Aligned, Padded, prefetch_ahead};

const PARTS: usize = 8;

/// 512 bits, which the compiler keeps in the backend's vectors.
type Words = [u64; PARTS];

/// A diagonal that a scan could not rule out.
#[derive(Clone, Copy)]
pub(super) struct Survivor {
    pub(super) diagonal: isize,
    /// The errors on it, if all rows were scanned.
    pub(super) errors: Option<usize>,
}

/// About the cycles that the scan of one pattern takes to start.
pub(super) const START_COST: f64 = 300.0;

/// The rows of a piece that make its scan worthwhile, and that reject nearly all that more would.
const SHORTEST_PIECE: usize = 6;
const LONGEST_PIECE: usize = 12;

/// With more errors, the scans of all pieces take longer than one scan for edits.
const MOST_ERRORS_BY_PIECES: usize = 3;

/// Verifying this many survivors costs about as much as noting further letters.
const SPARE_SURVIVORS: usize = 6;

/// A way to note where letters occur, with the scan that reads it.
trait Layout {
    /// Forgets all letters. At index 0 it notes a letter that matches everywhere, which fills up an odd last pair.
    fn reset(&mut self, text: &Padded);
    /// Notes where `letter` occurs, and returns the index of that note.
    fn add(&mut self, isa: Isa, text: &Padded, letter: &Letter) -> usize;
    /// Adds the survivors of `scan` to `out`. Returns false if it has to stop for want of more rows.
    fn run(&self, isa: Isa, scan: &mut Scan, out: &mut Vec<Survivor>) -> bool;
}

/// The state of one scan. A *row* of the table of distances is a letter of the pattern.
struct Scan<'a> {
    text: &'a Padded<'a>,
    /// Where the letters of each pair of rows are noted, from `first_row` on.
    rows: &'a [[usize; 2]],
    first_row: usize,
    /// Whether `rows` has all the rows that are to be scanned.
    is_complete: bool,
    errors: usize,
    swaps: bool,
    /// How far each part has got.
    at: usize,
    /// What is left of [`SPARE_SURVIVORS`].
    spare: usize,
}

impl Scan<'_> {
    /// Whether to report these survivors, rather than to come back to them with more rows.
    #[inline(always)]
    fn may_report(&mut self, at: usize, count: usize) -> bool {
        self.at = at;
        self.spare = self.spare.saturating_sub(count);
        self.is_complete || self.spare > 0
    }
}

/// Where letters occur in the current block, for those that scans have needed so far.
#[derive(Clone, Default)]
struct Notes<L> {
    layout: L,
    /// For each letter, where it is noted, or 0.
    starts: Vec<usize>,
    /// The letters that have been noted.
    present: Vec<LetterId>,
    /// Whether the notes are of the current block.
    is_current: bool,
    rows: Vec<[usize; 2]>,
    /// The pairs of rows that scans have lately needed, in sixteenths. It falls by one for each block.
    depth: usize,
}

impl<L: Layout> Notes<L> {
    /// Adds the diagonals on which `pattern[rows]` may have no more than `errors`.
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
            present.drain(..).for_each(|letter| starts[usize::from(letter)] = 0);
            starts.resize(starts.len().max(finder.alphabet.letters.len()), 0);
            layout.reset(text);
            self.depth = self.depth.saturating_sub(1);
        }
        let mut pairs = pattern[rows.clone()].chunks(2).peekable();
        let mut at = 0;
        self.rows.clear();
        loop {
            let least = (errors / 2 + 2).max(self.depth / 16).max(self.rows.len() + self.rows.len() / 8 + 1);
            let most = least + errors + 6;
            let is_noted =
                |starts: &[usize], pair: &[LetterId]| pair.iter().all(|&id| starts[usize::from(id)] != 0);
            while let Some(pair) =
                pairs.next_if(|pair| self.rows.len() < if is_noted(starts, pair) { most } else { least })
            {
                let mut noted = [0; 2];
                for (start, &id) in noted.iter_mut().zip(pair) {
                    if starts[usize::from(id)] == 0 {
                        starts[usize::from(id)] =
                            layout.add(finder.isa, text, &finder.alphabet.letters[usize::from(id)]);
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
                swaps: finder.swaps,
                at,
                spare: SPARE_SURVIVORS,
            };
            if layout.run(finder.isa, &mut scan, out) {
                text.ahead = None;
                return;
            }
            at = scan.at;
            self.depth = 16 * self.rows.len().min(errors + 8) + 31;
        }
    }
}

impl Notes<Flags> {
    /// Adds the diagonals on which a piece of `pattern` may be intact. Stops and returns false once they pass `most`.
    fn scan_pieces(
        &mut self,
        finder: &Finder,
        text: &mut Padded,
        pattern: &[LetterId],
        errors: usize,
        most: usize,
        out: &mut Vec<Survivor>,
    ) -> bool {
        let count = errors + 1;
        (0..count).all(|piece| {
            let Range { start, end } = piece_of(finder, pattern.len(), piece, count);
            self.scan(finder, text, pattern, start..end.min(start + LONGEST_PIECE), 0, out);
            out.len() <= most
        })
    }
}

impl Notes<Bitmaps> {
    /// Adds the diagonals on which `pattern` may match with edits, even more than one scan can count.
    fn scan_edits(
        &mut self,
        finder: &Finder,
        text: &mut Padded,
        pattern: &[LetterId],
        errors: usize,
        out: &mut Vec<Survivor>,
    ) {
        // Some stretch of the pattern has no more than its share of the edits.
        let stretches = errors / (edits::MOST_EDITS + 1) + 1;
        for stretch in 0..stretches {
            let rows = piece_of(finder, pattern.len(), stretch, stretches);
            self.scan(finder, text, pattern, rows, errors / stretches, out);
        }
    }
}

/// Chooses and runs a scan for each pattern, in memory that every block uses again.
#[derive(Clone, Default)]
pub(super) struct Scanner {
    /// The padded copy of a block that has no room around it.
    copy: Aligned,
    pages: Vec<u8>,
    flags: Notes<Flags>,
    bitmaps: Notes<Bitmaps>,
    survivors: Vec<Survivor>,
    /// The scans that pass before pieces are tried again.
    pause: u8,
}

impl Scanner {
    pub(super) fn reset(&mut self) {
        self.pause = 0;
    }

    /// Reports for each pattern some diagonal of each alignment that matches, and few others, which may leave the
    /// block. Returns false once `report` does.
    pub(super) fn scan(
        &mut self,
        finder: &Finder,
        block: &Block,
        patterns: &[u32],
        report: &mut dyn FnMut(u32, &[Survivor]) -> bool,
    ) -> bool {
        let Scanner { copy, pages, flags, bitmaps, survivors: out, pause } = self;
        let len = block.bytes.len();
        let slack = finder.distance.slack();
        let is_short = short::suits(finder, len, patterns.len());
        let mut patterns = patterns
            .iter()
            .copied()
            .filter(|&index| finder.pattern(index as usize).len() <= len + slack)
            .peekable();
        if patterns.peek().is_none() {
            return true;
        }
        if is_short {
            let padded = &mut copy.grow(len + BLOCK)[..len + BLOCK];
            padded[..len].copy_from_slice(block.bytes);
            return patterns.all(|index| {
                out.clear();
                short::scan(finder, index as usize, padded, out);
                out.is_empty() || report(index, out)
            });
        }
        let text = &mut Padded::new(finder, block, copy, pages);
        flags.is_current = false;
        bitmaps.is_current = false;
        patterns.all(|index| {
            let pattern = finder.pattern(index as usize);
            let errors = finder.errors_of(index as usize);
            out.clear();
            // Where letters are few, a piece that must be intact is a much quicker scan than edits.
            let suits_pieces = slack > 0
                && pattern.len() >= SHORTEST_PIECE * (errors + 1)
                && finder.alphabet.letters.len() <= 8;
            let tries_pieces = suits_pieces && errors <= MOST_ERRORS_BY_PIECES && *pause == 0;
            if slack == 0 {
                flags.scan(finder, text, pattern, 0..pattern.len(), errors, out);
            } else if !(tries_pieces && flags.scan_pieces(finder, text, pattern, errors, len / 256 + 4, out))
            {
                *pause = pause.checked_sub(1).unwrap_or(if suits_pieces { 3 } else { 0 });
                out.clear();
                bitmaps.scan_edits(finder, text, pattern, errors, out);
            }
            out.is_empty() || report(index, out)
        })
    }
}

/// About the cycles that each of `count` scans takes for a position, where two letters are equal with this chance.
pub(super) fn cost(distance: Distance, chance: f64, count: usize) -> f64 {
    let rows = (distance.errors() + 1) as f64 / (1.0 - chance) + 20.0 * chance;
    let (each_row, notes) = if distance.slack() > 0 { (0.05, 0.12 / chance) } else { (0.01, 0.045 / chance) };
    rows * each_row + notes / count as f64
}

/// One of `count` even pieces of a pattern of `len` letters. With swaps a letter lies between each two, so that no
/// error spoils both.
pub(super) fn piece_of(finder: &Finder, len: usize, index: usize, count: usize) -> Range<usize> {
    let gap = usize::from(finder.swaps);
    let edge = |index: usize| ((len + gap) as u64 * index as u64 / count as u64) as usize;
    edge(index)..edge(index + 1) - gap
}
