//! The vector scans: one pattern against 512 alignments at once, a letter at a time.
//!
//! A bit stands for a *diagonal* of the table of distances: a text position less a pattern position. Distance never
//! falls along a diagonal, so each has a counter, and a scan moves on once all have passed the bound (Ukkonen's
//! cut-off). A block is cut into eight parts, which are scanned side by side. Where a letter occurs in it is worked
//! out when a scan first gets to that letter, and serves all patterns.

mod counters;
mod edits;
mod mismatches;

use alloc::vec::Vec;
use core::ops::Range;

use super::alphabet::{Letter, LetterId};
use super::block::Block;
use super::{Distance, Finder};
use crate::simd::{BLOCK, Engine, prefetch};
use edits::Bitmaps;
use mismatches::Flags;

const PARTS: usize = 8;

/// 512 bits, which the compiler keeps in the backend's vectors.
type Words = [u64; PARTS];

/// A diagonal, and the errors on it if all rows were scanned.
pub(super) type Survivor = (isize, Option<usize>);

/// Verifying this many survivors costs about as much as noting further letters.
const SPARE_SURVIVORS: usize = 6;

/// Bytes that start with a cache line.
#[derive(Clone, Default)]
struct Aligned {
    storage: Vec<u8>,
    start: usize,
}

impl Aligned {
    /// Makes room for `len` bytes, and keeps those it has.
    fn grow(&mut self, len: usize) -> &mut [u8] {
        if self.storage.len() < len + BLOCK {
            let kept = self.start..self.storage.len().saturating_sub(BLOCK) + self.start;
            self.storage.resize(2 * len + BLOCK, 0);
            self.start = self.storage.as_ptr().addr().wrapping_neg() % BLOCK;
            self.storage.copy_within(kept, self.start);
        }
        &mut self.storage[self.start..]
    }

    fn get(&self) -> &[u8] {
        &self.storage[self.start..]
    }
}

/// A copy of a block with room on both sides, so that no load needs an edge case.
#[derive(Clone, Default)]
struct Padded {
    bytes: Aligned,
    pages: Vec<u8>,
    /// The block starts here. No diagonal of a match lies further before it.
    margin: usize,
    /// Part `i` has the diagonals from `i * span - margin` on, and `width` symbols that its scans may read.
    span: usize,
    width: usize,
    /// The address of the next block, until a scan has fetched it into the cache.
    ahead: Option<usize>,
}

/// Fetches as much of the next block as a step scans.
#[inline(always)]
fn fetch(ahead: Option<usize>, at: usize) {
    if let Some(address) = ahead {
        (0..PARTS).for_each(|line| prefetch(core::ptr::without_provenance(address.wrapping_add(PARTS * at + BLOCK * line))));
    }
}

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
    text: &'a Padded,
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
    fn scan(&mut self, finder: &Finder, text: &Padded, pattern: &[LetterId], rows: Range<usize>, errors: usize, out: &mut Vec<Survivor>) {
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
            let is_noted = |starts: &[usize], pair: &[LetterId]| pair.iter().all(|&own| starts[usize::from(own)] != 0);
            while let Some(pair) = pairs.next_if(|pair| self.rows.len() < if is_noted(starts, pair) { most } else { least }) {
                let mut noted = [0; 2];
                for (start, &id) in noted.iter_mut().zip(pair) {
                    if starts[usize::from(id)] == 0 {
                        starts[usize::from(id)] = layout.add(finder.engine, text, &finder.alphabet.letters[usize::from(id)]);
                        present.push(id);
                    }
                    *start = starts[usize::from(id)];
                }
                self.rows.push(noted);
            }
            let mut scan = Scan { text, rows: &self.rows, first_row: rows.start, is_complete: pairs.peek().is_none(), errors, at, spare: SPARE_SURVIVORS };
            if layout.run(finder.engine, &mut scan, out) {
                return;
            }
            (at, self.depth) = (scan.at, 16 * self.rows.len().min(errors + 8) + 31);
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct Scanner {
    text: Padded,
    flags: Notes<Flags>,
    bitmaps: Notes<Bitmaps>,
}

impl Scanner {
    pub(super) fn reset(&mut self, finder: &Finder, block: &Block) {
        let (text, margin) = (&mut self.text, finder.distance.slack());
        (text.margin, text.span) = (margin, (block.bytes.len() + 2 * margin).div_ceil(PARTS).next_multiple_of(BLOCK));
        text.ahead = Some(block.bytes.as_ptr_range().end.addr());
        text.width = (text.span + finder.reach).next_multiple_of(BLOCK);
        let len = (PARTS - 1) * text.span + text.width + 3 * BLOCK;
        text.bytes.grow(len)[margin..][..block.bytes.len()].copy_from_slice(block.bytes);
        text.pages.clear();
        if finder.alphabet.has_pages() {
            text.pages.resize(len, 0);
            text.pages[margin..][..block.pages.len()].copy_from_slice(block.pages);
        }
        (self.flags.is_current, self.bitmaps.is_current) = (false, false);
    }

    /// Adds each diagonal on which these rows have at most so many mismatches, some that leave the block,
    /// and a few that are unproven.
    pub(super) fn mismatches(&mut self, finder: &Finder, pattern: &[LetterId], rows: Range<usize>, errors: usize, out: &mut Vec<Survivor>) {
        self.flags.scan(finder, &self.text, pattern, rows, errors, out);
        self.text.ahead = None;
    }

    /// Adds some diagonal of each alignment that matches with edits, and few others.
    pub(super) fn edits(&mut self, finder: &Finder, pattern: &[LetterId], out: &mut Vec<Survivor>) {
        // Some stretch of the pattern has no more than its share of the edits.
        let errors = finder.distance.errors();
        let stretches = errors / (edits::MOST_EDITS + 1) + 1;
        for stretch in 0..stretches {
            self.bitmaps.scan(finder, &self.text, pattern, share(pattern.len(), stretch, stretches), errors / stretches, out);
            self.text.ahead = None;
        }
    }
}

/// About the cycles that a scan takes for each position of a text, where two letters are equal with this chance.
pub(super) fn cost(distance: Distance, chance: f64) -> f64 {
    let rows = (distance.errors() + 1) as f64 / (1.0 - chance) + 20.0 * chance;
    rows * if distance.slack() > 0 { 0.045 } else { 0.008 }
}

/// One of `count` even shares of `0..len`.
pub(super) fn share(len: usize, index: usize, count: usize) -> Range<usize> {
    let edge = |index: usize| (len as u64 * index as u64 / count as u64) as usize;
    edge(index)..edge(index + 1)
}
