//! Wildcard search on threads.

use alloc::vec::Vec;
use core::ops::Range;

use rayon::prelude::*;

use super::compose::Composed;
use crate::parallel::blocks::Blocks;
use crate::wildcard::chain::Chain;
use crate::wildcard::{Error, Pattern};

/// A summary searches its block once for each piece. With more pieces than this, one thread does less work.
const MOST_SUMMARIZED_PIECES: usize = 32;

impl Pattern {
    /// [`find`](Self::find), on threads.
    pub fn par_find(&self, haystack: &[u8]) -> Option<Range<usize>> {
        match (self.blocks(haystack), self.fixed_len()) {
            (None, _) => self.find(haystack),
            (Some(blocks), Some(len)) => blocks
                .ranges()
                .by_exponential_blocks()
                .find_map_first(|starts| self.fixed_matches(haystack, starts, len).next()),
            (Some(blocks), None) => self.by_summaries(haystack, blocks, 1).pop(),
        }
    }

    /// The matches of [`find_iter`](Self::find_iter), found on threads.
    ///
    /// With `+` or `*`, threads rule out the blocks without a match, and one thread searches the rest.
    pub fn par_find_all(&self, haystack: &[u8]) -> Vec<Range<usize>> {
        match (self.blocks(haystack), self.fixed_len()) {
            (None, _) | (_, Some(0)) => self.find_iter(haystack).collect(),
            (Some(blocks), Some(len)) => {
                let mut matches: Vec<_> = blocks
                    .ranges()
                    .flat_map_iter(|starts| self.fixed_matches(haystack, starts, len))
                    .collect();
                matches.dedup_by(|next, kept| next.start < kept.end);
                matches
            }
            (Some(blocks), None) => self.by_summaries(haystack, blocks, usize::MAX),
        }
    }

    fn blocks(&self, haystack: &[u8]) -> Option<Blocks> {
        Blocks::new(haystack.len(), self.longest_piece())
            .filter(|_| self.pieces.len() <= MOST_SUMMARIZED_PIECES)
    }

    /// All matches that begin in `starts`, of a pattern of `len` bytes.
    fn fixed_matches(
        &self,
        haystack: &[u8],
        starts: Range<usize>,
        len: usize,
    ) -> impl Iterator<Item = Range<usize>> {
        let found =
            self.find_overlapping_iter(&haystack[starts.start..haystack.len().min(starts.end + len - 1)]);
        found.into_iter().flatten().map(move |at| starts.start + at..starts.start + at + len)
    }

    fn by_summaries(&self, haystack: &[u8], blocks: Blocks, most: usize) -> Vec<Range<usize>> {
        let (blocks, summaries): (Vec<_>, Vec<_>) =
            blocks.ranges().map(|range| (&haystack[range.clone()], self.summarize(&haystack[range]))).unzip();
        const SUMMARIES_FIT: &str = "these summaries are of this pattern and these blocks";
        let mut source = Composed::new(self, &summaries, |index: usize| Ok::<_, Error>(blocks[index]))
            .expect(SUMMARIES_FIT);
        let mut chain = Chain::new(&self.pieces, source.len());
        let matches = core::iter::from_fn(|| chain.next(&mut source).expect(SUMMARIES_FIT));
        matches.take(most).map(|found| found.start as usize..found.end as usize).collect()
    }
}
