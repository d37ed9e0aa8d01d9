//! Finds patterns, and repeated, common or symmetric squares, in grids of bytes.

use alloc::vec::Vec;

use super::Error;
use super::error::{gather, zeroed};
use super::grid_names::Oriented::{Turned, Upright};
use super::grid_names::{Names, Size};
use crate::memmem::Finder;

/// Comparing this many rows for each cell costs about as much as naming would.
const ROWS_COMPARED_PER_CELL: usize = 4;

/// A place in a grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cell {
    /// Counted from the top, from 0.
    pub row: usize,
    /// Counted from the left, from 0.
    pub column: usize,
}

/// A square part of a grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Square {
    /// Its top left cell.
    pub corner: Cell,
    /// Its height and width.
    pub side: usize,
}

/// A borrowed rectangle of bytes, such as a grey image.
///
/// For `n` cells, each question takes O(n log n) time and at most 48 bytes for each cell.
///
/// ```
/// use packmatch::factors::{Cell, Grid};
///
/// let picture = Grid::new(b".#.\n###\n.#.\n", 3, 3, 4)?;
/// assert_eq!(picture.find(Grid::new(b"###.", 2, 2, 2)?)?, [Cell { row: 1, column: 1 }]);
/// assert_eq!(picture.largest_symmetric_square()?.side, 3);
/// # Ok::<(), packmatch::factors::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Grid<'a> {
    bytes: &'a [u8],
    width: usize,
    height: usize,
    stride: usize,
}

impl<'a> Grid<'a> {
    /// A grid whose rows start `stride` bytes apart. The last row needs no padding.
    ///
    /// # Errors
    ///
    /// If the width or height is 0, the stride is less than the width, or `bytes` is too short.
    pub fn new(bytes: &'a [u8], width: usize, height: usize, stride: usize) -> Result<Grid<'a>, Error> {
        let len = || {
            height
                .checked_sub(1)?
                .checked_mul(stride)?
                .checked_add(width)
                .filter(|_| (1..=stride).contains(&width))
        };
        Ok(Grid {
            bytes: len().and_then(|len| bytes.get(..len)).ok_or(Error::BadGrid)?,
            width,
            height,
            stride,
        })
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.width
    }

    /// The number of rows.
    pub fn height(&self) -> usize {
        self.height
    }

    pub(super) fn size(&self) -> Size {
        Size { rows: self.height, columns: self.width }
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = &'a [u8]> {
        (0..self.height).map(|row| self.row(row))
    }

    fn row(&self, row: usize) -> &'a [u8] {
        &self.bytes[row * self.stride..][..self.width]
    }

    /// The top left cells of all occurrences of `pattern`, row by row.
    ///
    /// # Errors
    ///
    /// If memory cannot be reserved, or repetitive grids have over [`MAX_LEN`](super::MAX_LEN) cells.
    pub fn find(&self, pattern: Grid<'_>) -> Result<Vec<Cell>, Error> {
        if let Some(cells) = self.find_by_rows(pattern)? {
            return Ok(cells);
        }
        let names = Names::of_cells(&[Upright(*self), Upright(pattern)])?.grown(pattern.size())?;
        let wanted = names.of_grid(1)[0];
        let rectangles = names.of_grid(0);
        let cells = || {
            (0..rectangles.len())
                .filter(|&index| rectangles[index] == wanted)
                .map(|index| names.cell(0, index))
        };
        gather(cells().count(), cells())
    }

    /// Searches for the pattern's first row and compares the others. `None` if that becomes too slow.
    fn find_by_rows(&self, pattern: Grid<'_>) -> Result<Option<Vec<Cell>>, Error> {
        let first_row = Finder::new(pattern.row(0));
        let mut cells = Vec::new();
        let mut budget = (self.height * self.width).saturating_mul(ROWS_COMPARED_PER_CELL);
        for row in 0..(self.height + 1).saturating_sub(pattern.height) {
            for column in first_row.find_overlapping_iter(self.row(row)) {
                let equal = (1..pattern.height)
                    .take_while(|&down| self.row(row + down)[column..].starts_with(pattern.row(down)))
                    .count()
                    + 1;
                let Some(left) = budget.checked_sub(equal * pattern.width.div_ceil(64)) else {
                    return Ok(None);
                };
                budget = left;
                if equal == pattern.height {
                    cells.try_reserve(1)?;
                    cells.push(Cell { row, column });
                }
            }
        }
        Ok(Some(cells))
    }

    /// Two places, which may overlap, of a largest square that occurs twice.
    ///
    /// # Errors
    ///
    /// If there are over [`MAX_LEN`](super::MAX_LEN) cells, or memory cannot be reserved.
    pub fn largest_repeated_square(&self) -> Result<Option<(Square, Square)>, Error> {
        Names::of_cells(&[Upright(*self)])?.largest(1, |names| equal_squares(names, 0))
    }

    /// A largest square that both grids have: its place in this one, and in the `other`.
    ///
    /// # Errors
    ///
    /// If there are over [`MAX_LEN`](super::MAX_LEN) cells in all, or memory cannot be reserved.
    pub fn largest_common_square(&self, other: Grid<'_>) -> Result<Option<(Square, Square)>, Error> {
        Names::of_cells(&[Upright(*self), Upright(other)])?.largest(1, |names| equal_squares(names, 1))
    }

    /// The first of the largest squares that look the same after half a turn.
    ///
    /// # Errors
    ///
    /// If there are over half of [`MAX_LEN`](super::MAX_LEN) cells, or memory cannot be reserved.
    pub fn largest_symmetric_square(&self) -> Result<Square, Error> {
        let symmetric = |names: &Names| {
            let index = names
                .of_grid(0)
                .iter()
                .zip(names.of_grid(1).iter().rev())
                .position(|(upright, turned)| upright == turned);
            Ok(index.map(|index| Square { corner: names.cell(0, index), side: names.size.rows }))
        };
        // Peeling a symmetric square leaves another, so odd and even sides are searched apart.
        let cells = || Names::of_cells(&[Upright(*self), Turned(*self)]);
        let odd = cells()?.largest(2, symmetric)?;
        let even = cells()?.grown(Size::square(2))?.largest(2, symmetric)?;
        let single = Square { corner: Cell { row: 0, column: 0 }, side: 1 };
        Ok(odd.into_iter().chain(even).max_by_key(|square| square.side).unwrap_or(single))
    }
}

/// Two different places of one square: in grid 0, and in `second_grid`.
fn equal_squares(names: &Names, second_grid: usize) -> Result<Option<(Square, Square)>, Error> {
    let mut first_places = zeroed::<u32>(names.name_bound())?;
    names
        .of_grid(0)
        .iter()
        .enumerate()
        .rev()
        .for_each(|(index, &name)| first_places[name as usize] = index as u32 + 1);
    let square =
        |grid: usize, index: usize| Square { corner: names.cell(grid, index), side: names.size.rows };
    Ok(names.of_grid(second_grid).iter().enumerate().find_map(|(index, &name)| {
        let first = (first_places[name as usize] as usize).checked_sub(1)?;
        (second_grid != 0 || first != index).then(|| (square(0, first), square(second_grid, index)))
    }))
}
