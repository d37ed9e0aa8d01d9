//! Dictionary search on threads, each of which takes blocks of the text that depend on no others.

use alloc::vec::Vec;

use rayon::prelude::*;

use super::scanner::Reported;
use super::{Dictionary, FindIter, Match};
use crate::parallel::blocks::Blocks;

/// The least text worth a thread.
const SHORTEST_BLOCK: usize = 64 << 10;

impl Dictionary {
    /// The matches of [`longest_iter`](Self::longest_iter), found on threads.
    pub fn par_longest(&self, haystack: &[u8]) -> Vec<Match> {
        self.par_each(haystack, Reported::Longest)
    }

    fn par_each(&self, haystack: &[u8], kind: Reported) -> Vec<Match> {
        match Blocks::at_least(SHORTEST_BLOCK, haystack.len(), self.longest_len) {
            Some(blocks) => {
                blocks.ranges().flat_map_iter(|starts| FindIter::new(self, haystack, starts, kind)).collect()
            }
            None => FindIter::new(self, haystack, 0..haystack.len(), kind).collect(),
        }
    }

    /// The matches of [`find_iter`](Self::find_iter), found on threads.
    pub fn par_find_all(&self, haystack: &[u8]) -> Vec<Match> {
        let mut matches = self.par_each(haystack, Reported::Preferred);
        let mut open_from = 0;
        matches.retain(|found| {
            let apart = found.start >= open_from;
            if apart {
                open_from = found.end;
            }
            apart
        });
        matches
    }
}
