//! Verification of edits, by Myers' bit-vector algorithm on a band of diagonals.
//!
//! Each cell also inherits the start of its alignment from the cell that gave its distance. The starts' low bits lie
//! in bit planes, so they cost a few operations for each word, and no way back through the table.

use alloc::vec::Vec;
use core::ops::{Range, RangeInclusive};

use super::Finder;
use super::alphabet::LetterId;
use super::block::Block;
use crate::word::operations;

/// The planes that tell apart the starts of matches with up to three edits.
const FEW_PLANES: usize = 3;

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
        if self.loaded == Some(index) {
            return;
        }
        let (alphabet, len) = (&finder.alphabet, finder.pattern(index).len());
        let flip = |table: &mut [u64], pattern: &[LetterId]| {
            let words = pattern.len().div_ceil(64);
            operations::count(pattern.len());
            for (place, &letter) in pattern.iter().enumerate() {
                for &class in &alphabet.letters[usize::from(letter)].classes {
                    table[usize::from(class) * words + place / 64] ^= 1 << (place % 64);
                }
            }
        };
        // A large table is mostly zeros.
        match self.loaded.replace(index) {
            Some(old) if self.table.len() > 256 => flip(&mut self.table, finder.pattern(old)),
            _ => self.table.clear(),
        }
        self.table.resize(self.table.len().max(len.div_ceil(64) * alphabet.class_count), 0);
        flip(&mut self.table, finder.pattern(index));
    }

    /// Reports the span and the distance of the best match at each end within `text`, among the alignments that
    /// keep to `band`. Those may start anywhere, or only with `text` if it is `anchored`.
    pub(super) fn search(
        &mut self,
        task: (&Finder, &Block, usize),
        text: Range<usize>,
        band: &RangeInclusive<isize>,
        anchored: bool,
        report: impl FnMut(Range<usize>, usize),
    ) {
        let (planes, words) = ((2 * task.0.distance.errors()).ilog2() as usize + 1, task.2.div_ceil(64));
        // The usual column fits registers.
        if words == 1 && planes <= FEW_PLANES {
            let column = (&mut [0; 2 + FEW_PLANES][..], 1, FEW_PLANES);
            return search(&self.table, column, task, text, band, anchored, report);
        }
        let planes = if anchored { 0 } else { planes };
        self.column.resize(words * (2 + planes), 0);
        search(&self.table, (&mut self.column, words, planes), task, text, band, anchored, report);
    }
}

#[inline(always)]
fn search(
    table: &[u64],
    (column, words, planes): (&mut [u64], usize, usize),
    (finder, block, len): (&Finder, &Block, usize),
    text: Range<usize>,
    band: &RangeInclusive<isize>,
    anchored: bool,
    mut report: impl FnMut(Range<usize>, usize),
) {
    let (errors, width) = (finder.distance.errors(), 2 + planes);
    let bit_of = |position: usize, plane: usize| (position >> plane & 1) as u64;
    for word in column.chunks_exact_mut(width) {
        (word[0], word[1]) = (u64::MAX, 0);
        (0..planes).for_each(|plane| word[2 + plane] = bit_of(text.start, plane).wrapping_neg());
    }
    // The rows that have entered the band, and the distance in the last of them.
    let (mut rows, mut distance) = (len.min(64), len.min(64) as u64);
    for at in text.clone() {
        let end = at as isize + 1;
        while words > 1 && rows < len && (rows as isize) < end - band.start() {
            let added = (len - rows).min(64);
            (rows, distance) = (rows + added, distance + added as u64);
        }
        let last_word = ((rows - 1) / 64).min(words - 1);
        let first = ((end - band.end() - 1).max(0) as usize / 64).min(last_word);
        let equals = &table[usize::from(finder.alphabet.classes[block.symbol(at)]) * words..];
        let (mut above, mut last) = ((u64::from(anchored || first > 0), 0), (0, 0));
        // The starts in the row above the word, one column back and in this one.
        let (mut old_start, mut new_start) = (at, at + 1);
        for word in first..last_word + 1 {
            let [rises, falls, planes @ ..] = &mut column[word * width..][..width] else { break };
            let (equal, fell) = (equals[word], *falls);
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
        if distance <= errors as u64 && rows == len && band.contains(&(end - len as isize)) {
            let starts = column[words * width - planes..].iter().rev();
            let low = starts.fold(0, |low, plane| 2 * low + (plane >> bottom & 1) as usize);
            let latest = at + 1 + errors - len;
            let start = if anchored { text.start } else { latest - latest.wrapping_sub(low) % (1 << planes) };
            report(start..at + 1, distance as usize);
        }
    }
}
