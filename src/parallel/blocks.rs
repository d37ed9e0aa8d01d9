//! Cuts a range of positions into blocks for threads.

use core::ops::Range;

use rayon::prelude::*;

/// Searching less than this takes about as long as waking a thread.
const SHORTEST: usize = 512 << 10;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Blocks {
    positions: usize,
    block_len: usize,
}

impl Blocks {
    /// `None` if the calling thread should do the work. Each block will read `overlap` beyond its end,
    /// so blocks are made several times longer than that.
    pub(crate) fn new(positions: usize, overlap: usize) -> Option<Blocks> {
        Blocks::at_least(SHORTEST, positions, overlap)
    }

    /// Like [`new`](Self::new), for work of which `shortest` positions are worth a thread.
    pub(crate) fn at_least(shortest: usize, positions: usize, overlap: usize) -> Option<Blocks> {
        let shortest = shortest.max(overlap.saturating_mul(4));
        if positions / 2 < shortest || rayon::current_num_threads() == 1 {
            return None;
        }
        let even_share = positions.div_ceil(8 * rayon::current_num_threads());
        Some(Blocks { positions, block_len: even_share.clamp(shortest, shortest.saturating_mul(8)) })
    }

    pub(crate) fn ranges(self) -> impl IndexedParallelIterator<Item = Range<usize>> {
        let starts = (0..self.positions).into_par_iter().step_by(self.block_len);
        starts.map(move |start| start..self.positions.min(start + self.block_len))
    }
}
