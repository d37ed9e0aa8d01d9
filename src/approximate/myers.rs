//! Verification of edits, by Myers' bit-vector algorithm on a band of diagonals.
//!
//! Each cell also inherits the start of its alignment from the cell that gave its distance. The starts' low bits lie
//! in bit planes, so they cost a few operations for each word, and no way back through the table.

use alloc::vec::Vec;
use core::ops::{Range, RangeInclusive};

use super::Finder;
use super::block::Block;
use crate::word::operations;

#[derive(Clone, Default)]
pub(super) struct Myers {
    /// The pattern whose places are in `table`.
    loaded: Option<usize>,
    /// For each class of symbols, a bit for each place that takes it.
    table: Vec<u64>,
    /// For each word of a column: where distance rises on the way down, where it falls, and the planes.
    column: Vec<u64>,
}

/// One word of a column, and how distance changes along each of its rows.
struct Step {
    /// The cells whose distance is that of their neighbour on the diagonal.
    level: u64,
    row_rises: u64,
    row_falls: u64,
}

/// Moves a word of a column on by a symbol. `above` says whether distance rises or falls in the row above the word.
#[inline(always)]
fn step(equal: u64, rises: &mut u64, falls: &mut u64, above: (u64, u64)) -> Step {
    let seeds = equal | above.1;
    let level = ((seeds & *rises).wrapping_add(*rises) ^ *rises) | seeds | *falls;
    let (row_rises, row_falls) = (*falls | !(level | *rises), *rises & level);
    let shifted = row_rises << 1 | above.0;
    (*rises, *falls) = (row_falls << 1 | above.1 | !(level | shifted), level & shifted);
    Step { level, row_rises, row_falls }
}

impl Myers {
    pub(super) fn load(&mut self, finder: &Finder, index: usize) {
        let mut flip = |index: usize| {
            let (pattern, alphabet) = (finder.pattern(index), &finder.alphabet);
            let words = pattern.len().div_ceil(64);
            self.table.resize(self.table.len().max(words * alphabet.class_count), 0);
            operations::count(pattern.len());
            for (place, &letter) in pattern.iter().enumerate() {
                for &class in &alphabet.letters[usize::from(letter)].classes {
                    self.table[usize::from(class) * words + place / 64] ^= 1 << (place % 64);
                }
            }
        };
        if self.loaded != Some(index) {
            self.loaded.replace(index).into_iter().chain([index]).for_each(&mut flip);
        }
    }

    /// Reports the span and the distance of the best match at each end within `text`, among the alignments that
    /// keep to `band`. Those may start anywhere, or only with `text` if it is `anchored`.
    pub(super) fn search(
        &mut self,
        (finder, block, len): (&Finder, &Block, usize),
        text: Range<usize>,
        band: &RangeInclusive<isize>,
        anchored: bool,
        mut report: impl FnMut(Range<usize>, usize),
    ) {
        let (errors, words) = (finder.distance.errors(), len.div_ceil(64));
        let planes = if anchored { 0 } else { (2 * errors).ilog2() as usize + 1 };
        let (width, bit_of) = (2 + planes, |position: usize, plane: usize| (position >> plane & 1) as u64);
        // The rows that have entered the band, and the distance in the last of them.
        let (mut rows, mut distance) = (0, 0);
        self.column.clear();
        for at in text.clone() {
            let end = at as isize + 1;
            while rows < len && (rows as isize) < end - band.start() {
                self.column.extend([u64::MAX, 0]);
                self.column.extend((0..planes).map(|plane| bit_of(text.start, plane).wrapping_neg()));
                let added = (len - rows).min(64);
                (rows, distance) = (rows + added, distance + added as u64);
            }
            let first = ((end - band.end() - 1).max(0) as usize).min(rows - 1) / 64;
            let equals =
                &self.table[usize::from(finder.alphabet.classes[block.symbol(at)]) * words..][first..];
            let (mut above, mut last) = ((u64::from(anchored || first > 0), 0), (0, 0));
            // The starts in the row above the word, one column back and in this one.
            let (mut old_start, mut new_start) = (at, at + 1);
            for (word, &equal) in self.column[first * width..].chunks_exact_mut(width).zip(equals) {
                let [rises, falls, planes @ ..] = word else { break };
                let fell = *falls;
                let Step { level, row_rises, row_falls } = step(equal, rises, falls, above);
                (above, last) = ((row_rises >> 63, row_falls >> 63), (row_rises, row_falls));
                let gaps = level & !equal;
                let (from_left, from_above, mut starts) = (gaps & fell, gaps & !fell, (0, 0));
                for (index, plane) in planes.iter_mut().enumerate() {
                    let own = (!gaps & (*plane << 1 | bit_of(old_start, index))) | (from_left & *plane);
                    // A carry takes a bit down each run of cells that inherit from above.
                    let seeds = (own << 1 | bit_of(new_start, index)) & from_above;
                    let new = own | (from_above & !from_above.wrapping_add(seeds));
                    starts = (starts.0 | (*plane >> 63) << index, starts.1 | (new >> 63) << index);
                    *plane = new;
                }
                (old_start, new_start) = (starts.0 as usize, starts.1 as usize);
                operations::count(1);
            }
            let bottom = (rows - 1) % 64;
            distance = distance + (last.0 >> bottom & 1) - (last.1 >> bottom & 1);
            if rows == len && distance <= errors as u64 && band.contains(&(end - len as isize)) {
                let low = self
                    .column
                    .iter()
                    .rev()
                    .take(planes)
                    .fold(0, |low, plane| 2 * low + (plane >> bottom & 1) as usize);
                let latest = at + 1 + errors - len;
                let start =
                    if anchored { text.start } else { latest - latest.wrapping_sub(low) % (1 << planes) };
                report(start..at + 1, distance as usize);
            }
        }
    }
}
