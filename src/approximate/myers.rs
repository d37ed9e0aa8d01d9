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
    /// With swaps, for each word of the column before: its equal rows, its level rows, and its diagonal's planes.
    history: Vec<u64>,
}

/// A bit for each row in which distance rises from one column to the next, and for each in which it falls.
#[derive(Clone, Copy)]
struct Change {
    rises: u64,
    falls: u64,
}

impl Change {
    #[inline(always)]
    fn between(before: usize, after: usize) -> Change {
        Change { rises: (after > before).into(), falls: (after < before).into() }
    }

    #[inline(always)]
    fn in_row(self, row: usize) -> Change {
        Change { rises: self.rises >> row & 1, falls: self.falls >> row & 1 }
    }
}

/// What moving one word of a column on has shown.
struct Step {
    /// The cells whose distance is that of their neighbour on the diagonal.
    level: u64,
    along_rows: Change,
}

/// Moves a word of a column on by a symbol. `above` is the change in the row above the word.
#[inline(always)]
fn step(equal: u64, rises: &mut u64, falls: &mut u64, above: Change) -> Step {
    let seeds = equal | above.falls;
    let level = ((seeds & *rises).wrapping_add(*rises) ^ *rises) | seeds | *falls;
    let along_rows = Change { rises: *falls | !(level | *rises), falls: *rises & level };
    let shifted = along_rows.rises << 1 | above.rises;
    *rises = along_rows.falls << 1 | above.falls | !(level | shifted);
    *falls = level & shifted;
    Step { level, along_rows }
}

impl Myers {
    /// Forgets the loaded pattern, whose finder may be another one next time.
    pub(super) fn forget(&mut self) {
        self.loaded = None;
    }

    pub(super) fn table_len(&self) -> usize {
        self.table.capacity()
    }

    /// Fills the table for the letters of the pattern at `index` that may have errors.
    pub(super) fn load(&mut self, finder: &Finder, index: usize) {
        if self.loaded == Some(index) {
            return;
        }
        let alphabet = &finder.alphabet;
        let len = finder.inexact_part(index).len();
        let letters_of = |index: usize| &finder.pattern(index)[finder.inexact_part(index)];
        let flip = |table: &mut [u64], pattern: &[LetterId]| {
            let words = pattern.len().div_ceil(64);
            operations::count(pattern.len());
            for (place, &letter) in pattern.iter().enumerate() {
                for &class in &alphabet.letters[usize::from(letter)].classes {
                    table[usize::from(class) * words + place / 64] ^= 1 << (place % 64);
                }
            }
        };
        // A large table is mostly zeros, so flipping the old pattern's bits back is quicker than clearing it.
        match self.loaded.replace(index) {
            Some(old) if self.table.len() > 256 => flip(&mut self.table, letters_of(old)),
            _ => self.table.clear(),
        }
        self.table.resize(self.table.len().max(len.div_ceil(64) * alphabet.class_count), 0);
        flip(&mut self.table, letters_of(index));
    }

    /// Reports the span and the distance of the best match at each end within the task's text.
    ///
    /// `nearest_start` maps a position to the nearest at which a match may start. It is asked in rising order.
    /// Without it, a match may start anywhere.
    pub(super) fn search(
        &mut self,
        task: &Task,
        mut nearest_start: Option<&mut dyn FnMut(usize) -> usize>,
        report: &mut dyn FnMut(Range<usize>, usize),
    ) {
        let nearest_start = |at: usize| nearest_start.as_mut().map_or(at, |nearest_start| nearest_start(at));
        let planes = (2 * task.errors).max(1).ilog2() as usize + 1;
        let words = task.pattern_len.div_ceil(64);
        // The usual column fits registers.
        if words == 1 && planes <= FEW_PLANES && !task.finder.swaps {
            let column =
                Column { cells: &mut [0; 2 + FEW_PLANES], history: &mut [], words: 1, planes: FEW_PLANES };
            return search(&self.table, column, task, nearest_start, report);
        }
        self.column.resize(words * (2 + planes), 0);
        self.history.clear();
        self.history.resize(if task.finder.swaps { self.column.len() } else { 0 }, 0);
        let column = Column { cells: &mut self.column, history: &mut self.history, words, planes };
        search(&self.table, column, task, nearest_start, report);
    }
}

/// One pattern against a part of a block.
pub(super) struct Task<'a> {
    pub(super) finder: &'a Finder,
    pub(super) block: &'a Block<'a>,
    pub(super) pattern_len: usize,
    pub(super) errors: usize,
    pub(super) text: Range<usize>,
    /// The diagonals to which alignments keep.
    pub(super) band: RangeInclusive<isize>,
}

/// A column of the table. Each of its `words` has two cells for the changes of distance, and then its `planes`.
struct Column<'a> {
    cells: &'a mut [u64],
    /// As many cells again with swaps, and otherwise none.
    history: &'a mut [u64],
    words: usize,
    planes: usize,
}

/// The starts of the alignments in one row: one column back, and in the current one.
#[derive(Clone, Copy)]
struct RowStarts {
    previous: usize,
    current: usize,
}

/// The low bits of the start in one row of a word.
#[inline(always)]
fn start_in_row(planes: &[u64], row: usize) -> usize {
    planes.iter().rev().fold(0, |low_bits, plane| 2 * low_bits + (plane >> row & 1) as usize)
}

/// Gives each cell of a word the start of the cell that gave its distance. Returns the starts in the word's last row.
///
/// `on_diagonal` is given each plane of the cells' neighbours on the diagonal, and may put other starts in their place.
#[inline(always)]
fn inherit_starts(
    planes: &mut [u64],
    from_left: u64,
    from_above: u64,
    above: RowStarts,
    mut on_diagonal: impl FnMut(usize, u64) -> u64,
) -> RowStarts {
    let bit_of = |position: usize, plane: usize| (position >> plane & 1) as u64;
    let previous = start_in_row(planes, 63);
    for (index, plane) in planes.iter_mut().enumerate() {
        let from_diagonal =
            !(from_left | from_above) & on_diagonal(index, *plane << 1 | bit_of(above.previous, index));
        let inherited = from_diagonal | (from_left & *plane);
        // A carry takes a bit down each run of cells that inherit from above.
        let seeds = (inherited << 1 | bit_of(above.current, index)) & from_above;
        *plane = inherited | (from_above & !from_above.wrapping_add(seeds));
    }
    RowStarts { previous, current: start_in_row(planes, 63) }
}

/// What a word passes to the one below it, about swaps.
#[derive(Clone, Copy, Default)]
struct SwapCarry {
    /// Whether its last row can be the first letter of a swapped pair.
    may_begin: u64,
    /// The low bits of the start on that row's diagonal, two columns back.
    start: usize,
}

/// Moves a word and its starts on by a symbol, where two neighbours may swap (Hyyrö's extension).
#[inline]
fn step_with_swaps(equal: u64, word: &mut [u64], history: &mut [u64], above: &mut Above) -> Option<Change> {
    let ([rises, falls, planes @ ..], [was_equal, was_level, diagonals @ ..]) = (word, history) else {
        return None;
    };
    let may_begin = equal & !*was_level;
    let swapped = (may_begin << 1 | above.swap.may_begin) & *was_equal & !equal;
    let fell = *falls;
    let moved = step(equal | swapped, rises, falls, above.change);
    let gaps = moved.level & !equal & !swapped;
    let carry = SwapCarry { may_begin: may_begin >> 63, start: start_in_row(diagonals, 63) };
    let on_diagonal = |plane: usize, bits: u64| {
        let two_back = diagonals[plane] << 1 | (above.swap.start >> plane & 1) as u64;
        diagonals[plane] = bits;
        (bits & !swapped) | (two_back & swapped)
    };
    above.starts = inherit_starts(planes, gaps & fell, gaps & !fell, above.starts, on_diagonal);
    above.swap = carry;
    *was_equal = equal;
    *was_level = moved.level;
    Some(moved.along_rows)
}

/// Moves a word and its starts on by a symbol.
#[inline(always)]
fn step_without_swaps(equal: u64, word: &mut [u64], above: &mut Above) -> Option<Change> {
    let [rises, falls, planes @ ..] = word else { return None };
    let fell = *falls;
    let moved = step(equal, rises, falls, above.change);
    let gaps = moved.level & !equal;
    above.starts = inherit_starts(planes, gaps & fell, gaps & !fell, above.starts, |_, bits| bits);
    Some(moved.along_rows)
}

/// The row above a word.
struct Above {
    change: Change,
    starts: RowStarts,
    swap: SwapCarry,
}

/// In the first column, distance rises in every row, and every alignment begins at `start`.
#[inline(always)]
fn fill_first_column(cells: &mut [u64], planes: usize, start: usize) {
    for word in cells.chunks_exact_mut(2 + planes) {
        word[0] = u64::MAX;
        word[1] = 0;
        (0..planes).for_each(|plane| word[2 + plane] = ((start >> plane & 1) as u64).wrapping_neg());
    }
}

/// The loop of [`Myers::search`], a column for each symbol.
///
/// The top row holds the distance to the nearest allowed start. By the triangle inequality, an alignment that begins
/// elsewhere and pays that distance is no better than one from the start itself, and the row changes by at most one
/// from column to column, as the algorithm needs.
#[inline(always)]
fn search(
    table: &[u64],
    Column { cells, history, words, planes }: Column,
    task: &Task,
    mut nearest_start: impl FnMut(usize) -> usize,
    mut report: impl FnMut(Range<usize>, usize),
) {
    let &Task { finder, block, pattern_len, errors, ref text, ref band } = task;
    let width = 2 + planes;
    // A swap looks at the diagonals on either side.
    let margin = isize::from(!history.is_empty());
    let mut top_start = nearest_start(text.start);
    fill_first_column(cells, planes, top_start);
    // The rows that have entered the band, and the distance in the last of them.
    let mut rows = 64.min(pattern_len);
    let mut distance = rows + top_start.abs_diff(text.start);
    for at in text.clone() {
        let end = at as isize + 1;
        while words > 1 && rows < pattern_len && (rows as isize) < end - band.start() + margin {
            let added = (pattern_len - rows).min(64);
            rows += added;
            distance += added;
        }
        let last_word = ((rows - 1) / 64).min(words - 1);
        let first_word = ((end - band.end() - 1 - margin).max(0) as usize / 64).min(last_word);
        let mut starts = RowStarts { previous: top_start, current: nearest_start(at + 1) };
        top_start = starts.current;
        let mut along_rows = Change::between(starts.previous.abs_diff(at), starts.current.abs_diff(at + 1));
        if first_word > 0 {
            // The row above has left the band. It goes on by insertions, and so keeps its start.
            let kept = start_in_row(&cells[first_word * width - planes..first_word * width], 63);
            starts = RowStarts { previous: kept, current: kept };
            along_rows = Change { rises: 1, falls: 0 };
        }
        let mut above = Above { change: along_rows, starts, swap: SwapCarry::default() };
        let equals = &table[usize::from(finder.alphabet.classes[block.symbol(at)]) * words..];
        for word in first_word..last_word + 1 {
            let cells = &mut cells[word * width..][..width];
            let change = match history.get_mut(word * width..(word + 1) * width) {
                Some(history) => step_with_swaps(equals[word], cells, history, &mut above),
                None => step_without_swaps(equals[word], cells, &mut above),
            };
            along_rows = change.unwrap_or(along_rows);
            above.change = along_rows.in_row(63);
            operations::count(1);
        }
        let bottom = along_rows.in_row((rows - 1) % 64);
        distance = distance + bottom.rises as usize - bottom.falls as usize;
        if distance <= errors && rows == pattern_len && band.contains(&(end - rows as isize)) {
            let low_bits = start_in_row(&cells[words * width - planes..], (rows - 1) % 64);
            let latest = at + 1 + errors - rows;
            report(latest - latest.wrapping_sub(low_bits) % (1 << planes)..at + 1, distance);
        }
    }
}
