//! Myers' algorithm on 32 patterns at once, one in each lane, and the scan of a text that uses it.
//!
//! A lane holds the first [`LANE_LEN`] letters of a pattern, the last of them in its top bit. If those do not nearly
//! occur, the pattern does not. Edits include mismatches, so this rules those out too.

use alloc::vec;
use alloc::vec::Vec;

use super::Finder;
use super::candidate::Candidate;
use crate::simd::{Simd, dispatch_wide, vectorized};
use crate::word::operations;

pub(super) const LANES: usize = 32;
pub(super) const LANE_LEN: usize = u32::BITS as usize;

/// With more errors, too many stretches of a lane's length would match.
pub(super) const MOST_ERRORS: usize = 12;

/// The scan's tables take at most 64 MiB.
const MOST_ROWS: usize = (64 << 20) / size_of::<[u32; LANES]>();

/// A column of the table of distances, for each lane.
#[derive(Clone, Copy)]
pub(super) struct Columns {
    rises: [u32; LANES],
    falls: [u32; LANES],
    /// The distance in the last row, less the bound and one. It is negative where the pattern matches.
    excess: [u32; LANES],
    /// The letters that took the symbol before.
    previous: [u32; LANES],
}

impl Columns {
    /// Lanes that never match.
    pub(super) const IDLE: Columns = Columns {
        rises: [u32::MAX; LANES],
        falls: [0; LANES],
        excess: [1 << 20; LANES],
        previous: [0; LANES],
    };

    /// Starts a lane for `len` letters. The bits below theirs must take every symbol.
    #[inline(always)]
    pub(super) fn start(&mut self, lane: usize, len: usize, errors: usize) {
        self.rises[lane] = u32::MAX << (LANE_LEN - len);
        self.excess[lane] = (len - errors - 1) as u32;
    }

    /// Moves a lane on by a symbol that the letters in `equal` take. The result's top bit says if a match ends there.
    ///
    /// With `swaps` all ones, the second letter of a swapped pair counts as equal, so the pair costs one error.
    #[inline(always)]
    pub(super) fn step(&mut self, lane: usize, equal: u32, swaps: u32) -> u32 {
        let rise = self.rises[lane];
        let fall = self.falls[lane];
        let seeds = equal | (equal << 1 & self.previous[lane]);
        let level = ((seeds & rise).wrapping_add(rise) ^ rise) | seeds | fall;
        let row_rises = fall | !(level | rise);
        let row_falls = rise & level;
        self.previous[lane] = equal & swaps;
        self.rises[lane] = row_falls << 1 | !(level | row_rises << 1);
        self.falls[lane] = level & row_rises << 1;
        self.excess[lane] = self.excess[lane].wrapping_add(row_rises >> 31).wrapping_sub(row_falls >> 31);
        self.excess[lane]
    }
}

/// Scans a text for many patterns. It has nothing to set up, and its cost does not depend on the distance.
#[derive(Clone)]
pub(super) struct LaneScan {
    /// For each group of patterns and each class of symbols, the letters that take it.
    tables: Vec<[u32; LANES]>,
    first_columns: Vec<Columns>,
}

impl LaneScan {
    /// `None` if the patterns do not suit the lanes. They take lanes in the order given.
    pub(super) fn new(finder: &Finder, order: &[u32]) -> Option<LaneScan> {
        let alphabet = &finder.alphabet;
        let rows = order.len().div_ceil(LANES).saturating_mul(alphabet.class_count);
        if !LaneScan::suits(finder) || rows > MOST_ROWS {
            return None;
        }
        let mut tables = vec![[0; LANES]; rows];
        let mut first_columns = vec![Columns::IDLE; order.len().div_ceil(LANES)];
        for (place, &index) in order.iter().enumerate() {
            let pattern = finder.pattern(index as usize);
            let len = pattern.len().min(LANE_LEN);
            let lane = place % LANES;
            let table = &mut tables[place / LANES * alphabet.class_count..][..alphabet.class_count];
            table.iter_mut().for_each(|row| row[lane] = !(u32::MAX << (LANE_LEN - len)));
            for (bit, &letter) in (LANE_LEN - len..LANE_LEN).zip(pattern) {
                for &class in &alphabet.letters[usize::from(letter)].classes {
                    table[usize::from(class)][lane] |= 1 << bit;
                }
            }
            first_columns[place / LANES].start(lane, len, finder.errors_of(index as usize));
        }
        Some(LaneScan { tables, first_columns })
    }

    /// Whether lanes rule out nearly all that does not match.
    pub(super) fn suits(finder: &Finder) -> bool {
        let is_exact = finder.distance.slack() > 0 && finder.reach <= LANE_LEN + finder.distance.slack();
        let is_selective = finder.distance.errors() <= 8 && 4 * finder.distance.errors() <= finder.shortest;
        finder.count() > 2 && finder.distance.errors() <= MOST_ERRORS && (is_exact || is_selective)
    }

    /// About the cycles that `count` patterns take for each position.
    pub(super) fn cost(finder: &Finder, count: usize) -> f64 {
        (count.div_ceil(LANES) * (10 + 160 / finder.isa.lanes().max(16))) as f64
    }

    pub(super) fn memory_usage(&self) -> usize {
        size_of_val(&*self.tables) + size_of_val(&*self.first_columns)
    }

    /// Adds a candidate for each end of a match in one group's lanes. Its `pattern` is the lane, and its `diagonal`
    /// the position after the end. Stops and returns false once they are more than `most`.
    pub(super) fn scan(
        &self,
        finder: &Finder,
        group: usize,
        classes: &[u16],
        most: usize,
        out: &mut Vec<Candidate>,
    ) -> bool {
        let class_count = finder.alphabet.class_count;
        let table = &self.tables[group * class_count..][..class_count];
        let swaps = if finder.swaps { u32::MAX } else { 0 };
        let group = Group { table, first_columns: &self.first_columns[group], swaps };
        let is_complete =
            dispatch_wide!(finder.isa, v => vectorized!(scan; v, group, classes, most, &mut *out));
        let stopped_at = out.last().filter(|_| !is_complete).map(|last| last.diagonal as usize);
        operations::count(stopped_at.unwrap_or(classes.len()) * LANES / 2);
        is_complete
    }
}

struct Group<'a> {
    table: &'a [[u32; LANES]],
    first_columns: &'a Columns,
    swaps: u32,
}

#[inline(always)]
fn scan<V: Simd>(_: V, group: Group, classes: &[u16], most: usize, out: &mut Vec<Candidate>) -> bool {
    let mut columns = *group.first_columns;
    for (index, stretch) in classes.chunks(32).enumerate() {
        // For each lane, a bit for each end of a match, the last in the lowest.
        let mut ends = [0u32; LANES];
        for &class in stretch {
            let equals = &group.table[usize::from(class)];
            for lane in 0..LANES {
                ends[lane] = ends[lane] << 1 | columns.step(lane, equals[lane], group.swaps) >> 31;
            }
        }
        if ends.iter().fold(0, |any, &bits| any | bits) != 0 {
            report(ends, 32 * index + stretch.len(), out);
            if out.len() > most {
                return false;
            }
        }
    }
    true
}

#[inline(never)]
fn report(ends: [u32; LANES], last_end: usize, out: &mut Vec<Candidate>) {
    for (lane, mut bits) in (0..).zip(ends) {
        while bits != 0 {
            out.push(Candidate { pattern: lane, diagonal: last_end as i32 - bits.trailing_zeros() as i32 });
            bits &= bits - 1;
        }
    }
}
