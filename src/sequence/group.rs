//! Finds the sites of motifs that share a method, a slice of starts at a time.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;

use super::gaps::GappedMotifs;
use super::matches::Matches;
use super::motif::Anchors;
use super::{Site, rivals};
use crate::approximate::{Finder, Match};
use crate::bytes::memchr_iter;
use crate::dictionary::{Dictionary, Reported};
use crate::query::Query;
use crate::text::Context;

/// A slice with more matches is given up for a shorter one, which bounds memory.
const MOST_MATCHES: usize = 1 << 14;

pub(super) enum GroupFinder {
    /// Many motifs of plain letters.
    Dictionary(Dictionary),
    /// Motifs with codes, errors or anchors, or a few plain ones. Their lengths come with them.
    Approximate(Box<Finder>, Vec<u32>),
    /// Wildcards. One with `+` or `*` has a group to itself.
    Wildcards(Query),
    Gaps(GappedMotifs),
}

/// Motifs that are found together.
pub(super) struct Group {
    pub(super) method: GroupFinder,
    /// The [number](Site::number) of each.
    pub(super) numbers: Vec<u32>,
    pub(super) anchors: Anchors,
    /// The most letters of a match, and the most edits.
    pub(super) longest_len: usize,
    pub(super) edits: usize,
}

impl Group {
    /// Replaces `out` with the sites at the first of `starts`, the last first, and returns the starts that it has
    /// covered. It tries `slice_len` of them, and sets that for the next time.
    pub(super) fn next_slice(
        &self,
        text: &[u8],
        starts: Range<usize>,
        slice_len: &mut usize,
        out: &mut Vec<Site<u64>>,
    ) -> Range<usize> {
        let Context { before, after } = rivals::context(self.longest_len, self.edits);
        loop {
            let slice = starts.start..starts.start + starts.len().min(*slice_len);
            let window = slice.start.saturating_sub(before)..text.len().min(slice.end + after);
            // A shorter slice would be mostly context.
            let shortest_len = before + after + 1;
            let most = if slice.len() <= shortest_len { usize::MAX } else { MOST_MATCHES };
            out.clear();
            let mut matches = Matches { numbers: &self.numbers, origin: window.start, found: out, most };
            if self.anchors == Anchors::default() {
                self.find(&text[window], &mut matches);
            } else {
                self.find_anchored(text, window, &mut matches);
            }
            if !matches.has_room() {
                *slice_len = shortest_len.max(slice.len() / 8);
                continue;
            }
            *slice_len = slice.len().saturating_mul(if out.len() < MOST_MATCHES / 3 { 2 } else { 1 });
            if self.edits > 0 {
                rivals::keep_sites(out, self.edits);
            }
            out.retain(|site| slice.contains(&(site.start as usize)));
            out.sort_unstable_by_key(|site| (site.start, site.number));
            out.reverse();
            return slice;
        }
    }

    /// Adds the matches in `text`. An anchor ties them to its start or end.
    fn find(&self, text: &[u8], matches: &mut Matches) {
        match &self.method {
            GroupFinder::Dictionary(dictionary) => {
                dictionary.for_each(text, 0..text.len(), Reported::All, |found| {
                    let mut equal =
                        [found.pattern()].into_iter().chain(dictionary.duplicates_of(found.pattern()));
                    equal.all(|index| matches.add(index, found.range(), 0, 0))
                })
            }
            GroupFinder::Wildcards(query) => {
                _ = query
                    .find_overlapping_iter(text)
                    .into_iter()
                    .flatten()
                    .all(|found| matches.add(found.pattern(), found.range(), 0, 0));
            }
            GroupFinder::Approximate(finder, lens) => {
                let mut add = |found: Match| {
                    let len_difference = found.range().len().abs_diff(lens[found.pattern()] as usize);
                    (self.anchors.end && found.end() < text.len())
                        || matches.add(found.pattern(), found.range(), found.distance(), len_difference)
                };
                if self.anchors.start {
                    finder.for_each_at_start(text, &mut |found| _ = add(found));
                } else {
                    finder.find_overlapping_iter(text).all(add);
                }
            }
            GroupFinder::Gaps(motifs) => motifs.find(text, self.anchors, matches),
        }
    }

    /// Adds the matches at the ends of the sequences in `window`, which line feeds separate.
    fn find_anchored(&self, text: &[u8], window: Range<usize>, matches: &mut Matches) {
        let is_start = |at: usize| at == 0 || text[at - 1] == b'\n';
        let is_last = |at: usize| text.get(at).is_none_or(|&byte| byte == b'\n');
        let skips_stop = self.anchors.end && !self.anchors.includes_stop;
        let is_final_stop = |at: usize| skips_stop && text.get(at) == Some(&b'*') && is_last(at + 1);
        let is_end = |at: usize| is_last(at) || is_final_stop(at);
        let mut start = window.start;
        for end in memchr_iter(b'\n', &text[window.clone()]).map(|at| window.start + at).chain([window.end]) {
            let mut sequence = core::mem::replace(&mut start, end + 1)..end;
            if !sequence.is_empty() && is_final_stop(end - 1) {
                sequence.end -= 1;
            }
            let end = sequence.end;
            let len = sequence.len().min(self.longest_len);
            let near = if self.anchors.start { sequence.start..sequence.start + len } else { end - len..end };
            if (!self.anchors.start || is_start(near.start))
                && (!self.anchors.end || is_end(near.end))
                && matches.has_room()
            {
                matches.origin = near.start;
                self.find(&text[near], matches);
            }
        }
    }
}
