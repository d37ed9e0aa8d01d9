//! Decides which matches of one motif on one strand are sites.
//!
//! Each start has one match at most: its best. With edits, matches that nearly coincide are *rivals*, and the best of
//! them, the *winner*, is a site. So is every exact match. In a repeat, each of many may be as good as the one before,
//! and then those that no winner overlaps are sites too.

use alloc::vec::Vec;

use super::Site;
use crate::text::Context;
use crate::word::operations;

/// The letters that bear on a site, if matches have up to `longest_len` letters and so many `edits`.
pub(super) fn context(longest_len: usize, edits: usize) -> Context {
    Context {
        before: if edits > 0 { longest_len + 5 * edits } else { 0 },
        after: longest_len - 1 + 3 * edits,
    }
}

fn are_rivals(a: &Site<u64>, b: &Site<u64>, edits: u64) -> bool {
    operations::count(1);
    a.start.abs_diff(b.start).min(a.end.abs_diff(b.end)) <= edits && a.start < b.end && b.start < a.end
}

/// Keeps the matches that are sites, in no order.
pub(super) fn keep_sites(matches: &mut Vec<Site<u64>>, edits: usize) {
    let edits = edits as u64;
    let quality = |found: &Site<u64>| (found.distance, found.len_difference);
    matches.sort_unstable_by_key(|found| (found.number, found.start, quality(found), found.end));
    matches.dedup_by_key(|found| (found.number, found.start));
    let mut is_site = Vec::with_capacity(matches.len());
    for of_motif in matches.chunk_by(|a, b| a.number == b.number) {
        let mut winners_end = 0;
        for (place, found) in of_motif.iter().enumerate() {
            let is_near = |other: &&Site<u64>| other.start.abs_diff(found.start) <= 3 * edits;
            let near = of_motif[..place]
                .iter()
                .rev()
                .take_while(is_near)
                .chain(of_motif[place..].iter().take_while(is_near));
            let rivals = near.filter(|other| are_rivals(found, other, edits));
            let best = rivals.min_by_key(|rival| (quality(rival), rival.start)).unwrap_or(found);
            is_site.push(
                found.distance == 0
                    || best == found
                    || (quality(best) == quality(found) && winners_end <= found.start),
            );
            if best == found {
                winners_end = winners_end.max(found.end);
            }
        }
    }
    let mut is_site = is_site.into_iter();
    matches.retain(|_| is_site.next() == Some(true));
}
