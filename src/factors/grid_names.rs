//! Names for the equal-sized rectangles of one or more grids, grown by doubling.

use alloc::vec::Vec;

use super::error::{check_len, gather, zeroed};
use super::radix::{self, entry, position_of};
use super::{Cell, Error, Grid};

/// A number of rows and of columns.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Size {
    pub(super) rows: usize,
    pub(super) columns: usize,
}

impl Size {
    pub(super) fn square(side: usize) -> Size {
        Size { rows: side, columns: side }
    }

    fn area(&self) -> usize {
        self.rows * self.columns
    }
}

/// A grid, and the way round in which it is named.
#[derive(Clone, Copy)]
pub(super) enum Oriented<'a> {
    Upright(Grid<'a>),
    /// Turned by half a circle.
    Turned(Grid<'a>),
}

impl<'a> Oriented<'a> {
    fn grid(self) -> Grid<'a> {
        match self {
            Oriented::Upright(grid) | Oriented::Turned(grid) => grid,
        }
    }
}

/// The names of two rectangles that are joined into one.
#[derive(PartialEq, Eq)]
struct Pair {
    first: u32,
    second: u32,
}

/// Rectangles have the same name exactly if they are equal, whichever grid they are in.
#[derive(Clone)]
pub(super) struct Names {
    /// The size of the rectangles.
    pub(super) size: Size,
    /// For each grid, the rows and columns of places at which a rectangle fits.
    places: Vec<Size>,
    /// Grid by grid and row by row. Each is below `name_bound`.
    names: Vec<u32>,
}

impl Names {
    /// Names single cells.
    pub(super) fn of_cells(grids: &[Oriented<'_>]) -> Result<Names, Error> {
        let places: Vec<Size> = grids.iter().map(|oriented| oriented.grid().size()).collect();
        let len = places.iter().map(Size::area).fold(0, usize::saturating_add);
        check_len(len)?;
        let mut names = gather(len, [])?;
        for oriented in grids {
            let start = names.len();
            names.extend(oriented.grid().rows().flatten().map(|&byte| u32::from(byte)));
            if matches!(oriented, Oriented::Turned(_)) {
                names[start..].reverse();
            }
        }
        Ok(Names { size: Size::square(1), places, names })
    }

    pub(super) fn name_bound(&self) -> usize {
        self.names.len().max(256)
    }

    pub(super) fn of_grid(&self, grid: usize) -> &[u32] {
        let start: usize = self.places[..grid].iter().map(Size::area).sum();
        &self.names[start..][..self.places[grid].area()]
    }

    /// The top left cell of a grid's `index`th rectangle.
    pub(super) fn cell(&self, grid: usize, index: usize) -> Cell {
        Cell { row: index / self.places[grid].columns, column: index % self.places[grid].columns }
    }

    /// Names rectangles of `size`, which is no smaller either way.
    pub(super) fn grown(&self, size: Size) -> Result<Names, Error> {
        let step = |names: &Names| match size.rows - names.size.rows {
            0 => names.joined(0, names.size.columns.min(size.columns - names.size.columns)),
            missing => names.joined(names.size.rows.min(missing), 0),
        };
        let mut names = step(self)?;
        while names.size != size {
            names = step(&names)?;
        }
        Ok(names)
    }

    /// Names each rectangle together with the one `down` and `right` of it, which it touches or overlaps.
    fn joined(&self, down: usize, right: usize) -> Result<Names, Error> {
        let places: Vec<_> = self
            .places
            .iter()
            .map(|places| Size {
                rows: places.rows.saturating_sub(down),
                columns: places.columns.saturating_sub(right),
            })
            .collect();
        let len = places.iter().map(Size::area).sum();
        let mut pairs = gather(len, [])?;
        for (grid, &Size { rows, columns }) in
            places.iter().enumerate().filter(|(_, places)| places.columns > 0)
        {
            let names = self.of_grid(grid);
            let pitch = self.places[grid].columns;
            let starts = (0..rows).flat_map(|row| row * pitch..row * pitch + columns);
            pairs
                .extend(starts.map(|at| Pair { first: names[at], second: names[at + down * pitch + right] }));
        }
        let mut order = gather(len, pairs.iter().enumerate().map(|(at, pair)| entry(pair.second, at)))?;
        radix::sort(&mut order)?;
        order.iter_mut().for_each(|slot| *slot = entry(pairs[position_of(*slot)].first, position_of(*slot)));
        radix::sort_stably(&mut order)?;
        let mut names = zeroed(len)?;
        for (name, same) in (0..).zip(order.chunk_by(|&a, &b| pairs[position_of(a)] == pairs[position_of(b)]))
        {
            same.iter().for_each(|&slot| names[position_of(slot)] = name);
        }
        Ok(Names {
            size: Size { rows: self.size.rows + down, columns: self.size.columns + right },
            places,
            names,
        })
    }

    /// The answer for the largest squares that have one, among sides that rise from the present by `step`.
    /// Smaller sides must have an answer whenever larger ones do.
    pub(super) fn largest<T>(
        self,
        step: usize,
        answer: impl Fn(&Names) -> Result<Option<T>, Error>,
    ) -> Result<Option<T>, Error> {
        let Some(mut best) = answer(&self)? else { return Ok(None) };
        let mut names = self;
        let mut too_large = usize::MAX;
        loop {
            let side = names.size.rows;
            let next = side + ((too_large - side) / step / 2).min(side.div_ceil(step)) * step;
            if next == side {
                return Ok(Some(best));
            }
            let grown = names.grown(Size::square(next))?;
            match answer(&grown)? {
                Some(found) => {
                    best = found;
                    names = grown;
                }
                None => too_large = next,
            }
        }
    }
}
