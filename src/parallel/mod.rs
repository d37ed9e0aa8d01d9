//! Substring search on rayon's current thread pool, with the results of the sequential search.
//!
//! A haystack of under a mebibyte is searched on the calling thread. For options such as case folding,
//! build a [`Finder`] and use its `par_` methods.
//!
//! ```
//! let haystack = b"ab".repeat(2_000_000);
//! assert_eq!(packmatch::parallel::count(&haystack, b"aba"), 1_000_000);
//! ```

pub(crate) mod blocks;
mod chain;

use alloc::vec::Vec;

use rayon::prelude::*;

use crate::memmem::Finder;
use blocks::Blocks;
use chain::chains;

/// The offset of the first occurrence.
pub fn find<B: ?Sized + AsRef<[u8]>>(haystack: &[u8], needle: &B) -> Option<usize> {
    Finder::new(needle).par_find(haystack)
}

/// The number of non-overlapping occurrences.
pub fn count<B: ?Sized + AsRef<[u8]>>(haystack: &[u8], needle: &B) -> usize {
    Finder::new(needle).par_count(haystack)
}

/// The offsets of non-overlapping occurrences, in rising order.
pub fn find_all<B: ?Sized + AsRef<[u8]>>(haystack: &[u8], needle: &B) -> Vec<usize> {
    Finder::new(needle).par_find_all(haystack)
}

impl Finder<'_> {
    /// [`find`](Self::find), on threads.
    ///
    /// ```
    /// assert_eq!(packmatch::memmem::Finder::new("na").par_find(b"banana"), Some(2));
    /// ```
    pub fn par_find(&self, haystack: &[u8]) -> Option<usize> {
        let Some(blocks) = self.blocks(haystack) else { return self.find(haystack) };
        blocks.ranges().by_exponential_blocks().find_map_first(|starts| {
            self.find(&haystack[starts.start..starts.end + self.needle().len() - 1])
                .map(|at| starts.start + at)
        })
    }

    /// The number of matches of [`find_iter`](Self::find_iter), counted on threads.
    ///
    /// ```
    /// assert_eq!(packmatch::memmem::Finder::new("na").par_count(b"banana"), 2);
    /// ```
    pub fn par_count(&self, haystack: &[u8]) -> usize {
        match self.blocks(haystack) {
            Some(blocks) => chains(self, haystack, blocks, false).iter().map(|chain| chain.count).sum(),
            None => self.find_iter(haystack).count(),
        }
    }

    /// The matches of [`find_iter`](Self::find_iter), found on threads.
    ///
    /// ```
    /// assert_eq!(packmatch::memmem::Finder::new("na").par_find_all(b"banana"), [2, 4]);
    /// ```
    pub fn par_find_all(&self, haystack: &[u8]) -> Vec<usize> {
        match self.blocks(haystack) {
            Some(blocks) => chains(self, haystack, blocks, true)
                .into_iter()
                .map(|chain| chain.listed)
                .collect::<Vec<_>>()
                .concat(),
            None => self.find_iter(haystack).collect(),
        }
    }

    /// The blocks of positions at which a match can start, if threads are worth using.
    fn blocks(&self, haystack: &[u8]) -> Option<Blocks> {
        let len = self.needle().len();
        Blocks::new(haystack.len().checked_sub(len).filter(|_| len > 0)? + 1, len)
    }
}
