//! Names for the equal-sized rectangles of one or more grids, grown by doubling.

use alloc::vec::Vec;

use super::error::{check_len, gather, zeroed};
use super::radix::{self, entry, position_of};
use super::{Cell, Error, Grid};

/// Rectangles have the same name exactly if they are equal, whichever grid they are in.
#[derive(Clone)]
pub(super) struct Names {
    /// The height and width of the rectangles.
    pub(super) size: (usize, usize),
    /// For each grid, the rows and columns of places at which a rectangle fits.
    places: Vec<(usize, usize)>,
    /// Grid by grid and row by row. Each is below `name_bound`.
    names: Vec<u32>,
}

impl Names {
    /// Names single cells. A grid that comes with `true` is turned by half a circle.
    pub(super) fn of_cells(grids: &[(Grid<'_>, bool)]) -> Result<Names, Error> {
        let len =
            grids.iter().fold(0usize, |len, (grid, _)| len.saturating_add(grid.height() * grid.width()));
        check_len(len)?;
        let mut names = gather(len, [])?;
        for (grid, turned) in grids {
            let start = names.len();
            names.extend(grid.rows().flatten().map(|&byte| u32::from(byte)));
            if *turned {
                names[start..].reverse();
            }
        }
        Ok(Names {
            size: (1, 1),
            places: grids.iter().map(|(grid, _)| (grid.height(), grid.width())).collect(),
            names,
        })
    }

    pub(super) fn name_bound(&self) -> usize {
        self.names.len().max(256)
    }

    pub(super) fn of_grid(&self, grid: usize) -> &[u32] {
        let count = |&(rows, columns): &(usize, usize)| rows * columns;
        &self.names[self.places[..grid].iter().map(count).sum()..][..count(&self.places[grid])]
    }

    /// The top left cell of a grid's `index`th rectangle.
    pub(super) fn cell(&self, grid: usize, index: usize) -> Cell {
        Cell { row: index / self.places[grid].1, column: index % self.places[grid].1 }
    }

    /// Names rectangles of `size`, which is no smaller either way.
    pub(super) fn grown(&self, size: (usize, usize)) -> Result<Names, Error> {
        let step = |names: &Names| match size.0 - names.size.0 {
            0 => names.joined(0, names.size.1.min(size.1 - names.size.1)),
            missing => names.joined(names.size.0.min(missing), 0),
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
            .map(|&(rows, columns)| (rows.saturating_sub(down), columns.saturating_sub(right)))
            .collect();
        let len = places.iter().map(|(rows, columns)| rows * columns).sum();
        let mut pairs = gather(len, [])?;
        for (grid, &(rows, columns)) in places.iter().enumerate().filter(|(_, places)| places.1 > 0) {
            let (names, pitch) = (self.of_grid(grid), self.places[grid].1);
            let starts = (0..rows).flat_map(|row| row * pitch..row * pitch + columns);
            pairs.extend(starts.map(|at| (names[at], names[at + down * pitch + right])));
        }
        let mut order = gather(len, pairs.iter().enumerate().map(|(at, pair)| entry(pair.1, at)))?;
        radix::sort(&mut order)?;
        order.iter_mut().for_each(|slot| *slot = entry(pairs[position_of(*slot)].0, position_of(*slot)));
        radix::sort_stably(&mut order)?;
        let mut names = zeroed(len)?;
        for (name, same) in (0..).zip(order.chunk_by(|&a, &b| pairs[position_of(a)] == pairs[position_of(b)]))
        {
            same.iter().for_each(|&slot| names[position_of(slot)] = name);
        }
        Ok(Names { size: (self.size.0 + down, self.size.1 + right), places, names })
    }

    /// The answer for the largest squares that have one, among sides that rise from the present by `step`.
    /// Smaller sides must have an answer whenever larger ones do.
    pub(super) fn largest<T>(
        self,
        step: usize,
        answer: impl Fn(&Names) -> Result<Option<T>, Error>,
    ) -> Result<Option<T>, Error> {
        let Some(mut best) = answer(&self)? else { return Ok(None) };
        let (mut names, mut too_large) = (self, usize::MAX);
        loop {
            let side = names.size.0;
            let next = side + ((too_large - side) / step / 2).min(side.div_ceil(step)) * step;
            if next == side {
                return Ok(Some(best));
            }
            let grown = names.grown((next, next))?;
            match answer(&grown)? {
                Some(found) => (best, names) = (found, grown),
                None => too_large = next,
            }
        }
    }
}
