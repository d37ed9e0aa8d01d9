//! Karp–Miller–Rosenberg naming: the names of factors of one length give those of twice the length.
//!
//! The text is padded with an end marker that ranks highest. A factor's name is the number of positions
//! with a smaller factor. That orders names as the paper's ranks do, and lets a factor that has become
//! unique keep its name, so that each round sorts only the groups of positions that still share one.

use alloc::vec::Vec;
use core::ops::Range;

use super::Error;
use super::error::{check_len, gather, zeroed};
use super::radix::{self, entry, name_of, position_of};

const END: u32 = u32::MAX;

/// Symbols are bytes, or 256 for a separator.
const SYMBOLS: usize = 257;

pub(super) struct Naming {
    /// The length of the factors named, a power of two.
    pub(super) width: usize,
    pub(super) names: Vec<u32>,
    /// The positions in order of name, each with the key that last sorted it.
    order: Vec<u64>,
    /// The stretches of `order` that share a name.
    pub(super) groups: Vec<Range<u32>>,
}

impl Naming {
    /// Names at once the longest factors, up to `widest`, whose symbols fit 32 bits.
    pub(super) fn new(len: usize, symbol: impl Fn(usize) -> usize, widest: usize) -> Result<Naming, Error> {
        check_len(len)?;
        let mut codes = [0u64; SYMBOLS];
        (0..len).for_each(|at| codes[symbol(at)] = 1);
        let marker = codes.iter_mut().fold(0, |next, used| next + core::mem::replace(used, next));
        let bits = marker.max(1).ilog2() as usize + 1;
        let width = widest.min(1 << (32 / bits).ilog2());
        let shift_in = |key: u64, at: usize| {
            (key << bits | if at < len { codes[symbol(at)] } else { marker }) & ((1 << (bits * width)) - 1)
        };
        let mut key = (0..width - 1).fold(0, shift_in);
        let entries = (0..len).map(|at| {
            key = shift_in(key, at + width - 1);
            entry(key as u32, at)
        });
        let mut order = gather(len, entries)?;
        radix::sort(&mut order)?;
        let mut naming = Naming { width, names: zeroed(len)?, order, groups: Vec::new() };
        naming.split(core::slice::from_ref(&(0..len as u32)))?;
        Ok(naming)
    }

    /// Doubles the width, and returns the groups that there were before.
    pub(super) fn double(&mut self) -> Result<Vec<Range<u32>>, Error> {
        let groups = core::mem::take(&mut self.groups);
        sort_groups(&mut self.order, 0, &groups, self.names.get(self.width..).unwrap_or_default())?;
        self.split(&groups)?;
        self.width *= 2;
        Ok(groups)
    }

    /// Gives new names within the sorted `groups`, and keeps the groups that remain.
    fn split(&mut self, groups: &[Range<u32>]) -> Result<(), Error> {
        for group in groups {
            let mut start = group.start;
            for same in self.order[group.start as usize..group.end as usize]
                .chunk_by(|&a, &b| name_of(a) == name_of(b))
            {
                if start > group.start {
                    same.iter().for_each(|&entry| self.names[position_of(entry)] = start);
                }
                let end = start + same.len() as u32;
                if same.len() > 1 {
                    self.groups.try_reserve(1)?;
                    self.groups.push(start..end);
                }
                start = end;
            }
        }
        Ok(())
    }

    /// The positions in order of name.
    pub(super) fn positions(&self) -> Result<Vec<u32>, Error> {
        gather(self.order.len(), self.order.iter().map(|&entry| position_of(entry) as u32))
    }
}

/// Sorts each group by the names of its factors' second halves. `order` begins at index `origin`.
fn sort_groups(
    order: &mut [u64],
    origin: usize,
    groups: &[Range<u32>],
    second_names: &[u32],
) -> Result<(), Error> {
    #[cfg(feature = "parallel")]
    if order.len() > 1 << 16 && groups.len() > 64 {
        let (left_groups, right_groups) = groups.split_at(groups.len() / 2);
        let middle = right_groups[0].start as usize;
        let (left, right) = order.split_at_mut(middle - origin);
        let (left, right) = rayon::join(
            || sort_groups(left, origin, left_groups, second_names),
            || sort_groups(right, middle, right_groups, second_names),
        );
        return left.and(right);
    }
    groups.iter().try_for_each(|group| {
        let group = &mut order[group.start as usize - origin..group.end as usize - origin];
        for slot in group.iter_mut() {
            let position = position_of(*slot);
            *slot = entry(second_names.get(position).copied().unwrap_or(END), position);
        }
        radix::sort(group)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The paper's tables `name` and `pos`, which count from 1 and leave no name unused.
    fn tables(naming: &Naming) -> (Vec<usize>, Vec<u32>) {
        let mut distinct = naming.names.clone();
        distinct.sort_unstable();
        distinct.dedup();
        let positions = naming.positions().unwrap();
        let ranks = naming.names.iter().map(|name| distinct.binary_search(name).unwrap() + 1);
        (ranks.collect(), distinct.iter().map(|&name| positions[name as usize] + 1).collect())
    }

    #[test]
    fn figure_1() {
        let mut naming = Naming::new(8, |at| b"abaabbaa"[at].into(), 1).unwrap();
        assert_eq!(tables(&naming), ([1, 2, 1, 1, 2, 2, 1, 1].into(), [1, 2].into()));
        naming.double().unwrap();
        assert_eq!(tables(&naming), ([2, 4, 1, 2, 5, 4, 1, 3].into(), [3, 1, 8, 2, 5].into()));
        naming.double().unwrap();
        assert_eq!(tables(&naming), ([3, 6, 1, 4, 8, 7, 2, 5].into(), [3, 7, 1, 4, 8, 2, 6, 5].into()));
        assert!(naming.groups.is_empty());
    }
}
