//! A list of patterns in one buffer, its limits, and the chains of equal patterns.

use alloc::vec;
use alloc::vec::Vec;
use core::hash::{BuildHasher, Hash};
use std::hash::RandomState;

use super::Error;

/// The most patterns in a list.
pub const MAX_PATTERNS: usize = 50_000_000;
/// The most bytes that all patterns of a list have together.
pub const MAX_TOTAL_LEN: usize = 512 << 20;

/// Refuses `count` patterns of `total_len` bytes if they pass a limit.
pub fn check_limits(count: usize, total_len: usize) -> Result<(), Error> {
    if count > MAX_PATTERNS || total_len > MAX_TOTAL_LEN { Err(Error::TooLarge) } else { Ok(()) }
}

/// Patterns side by side, in the order given.
#[derive(Clone, Debug, Default)]
pub struct PatternList {
    bytes: Vec<u8>,
    ends: Vec<u32>,
}

impl PatternList {
    pub(crate) fn of<P: AsRef<[u8]>>(
        patterns: impl IntoIterator<Item = P>,
        may_be_empty: bool,
    ) -> Result<PatternList, Error> {
        let mut list = PatternList::default();
        for (index, pattern) in patterns.into_iter().enumerate() {
            let pattern = pattern.as_ref();
            if pattern.is_empty() && !may_be_empty {
                return Err(Error::EmptyPattern { index });
            }
            list.push(pattern)?;
        }
        Ok(list)
    }

    /// Adds a pattern at the end.
    pub fn push(&mut self, pattern: &[u8]) -> Result<(), Error> {
        check_limits(self.len() + 1, self.bytes.len() + pattern.len())?;
        self.bytes.try_reserve(pattern.len())?;
        self.ends.try_reserve(1)?;
        self.bytes.extend_from_slice(pattern);
        self.ends.push(self.bytes.len() as u32);
        Ok(())
    }

    /// The number of patterns.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether there are no patterns.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// The number of bytes in all patterns.
    pub fn total_len(&self) -> usize {
        self.bytes.len()
    }

    /// The bytes of heap memory in use.
    pub fn memory_usage(&self) -> usize {
        self.bytes.capacity() + size_of::<u32>() * self.ends.capacity()
    }

    /// Whether each pattern is valid UTF-8.
    pub fn is_utf8(&self) -> bool {
        self.bytes.is_ascii() || self.iter().all(|pattern| str::from_utf8(pattern).is_ok())
    }

    /// The pattern at `index`, which must exist.
    #[inline]
    pub fn get(&self, index: usize) -> &[u8] {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.bytes[start as usize..self.ends[index] as usize]
    }

    /// The patterns in order.
    pub fn iter(&self) -> impl Iterator<Item = &[u8]> + Clone {
        (0..self.len()).map(|index| self.get(index))
    }

    /// The bytes of all patterns, for a change that treats each byte alike.
    pub fn bytes_mut(&mut self) -> &mut [u8] {
        &mut self.bytes
    }

    /// The bytes of all patterns, end to end.
    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }
}

/// In the result of [`chain_equal_keys`], the mark of a key that no later one equals.
pub const END_OF_CHAIN: u32 = u32::MAX;

/// For each of `count` keys, the index of the next that equals it, or [`END_OF_CHAIN`].
///
/// A dictionary reports only the first of equal patterns, and these chains lead to the others.
pub fn chain_equal_keys<K: Hash + Eq>(count: usize, key: impl Fn(usize) -> K) -> Vec<u32> {
    // Sorting words, each a hash above an index, is much faster than sorting the keys.
    let hasher = RandomState::new();
    let mut entries: Vec<u64> =
        (0..count).map(|index| hasher.hash_one(key(index)) << 32 | index as u64).collect();
    entries.sort_unstable();
    let mut next = vec![END_OF_CHAIN; count];
    // For each distinct key with one hash, the last index so far. There is seldom more than one.
    let mut chain_ends: Vec<u32> = Vec::new();
    for same_hash in entries.chunk_by(|a, b| a >> 32 == b >> 32).filter(|group| group.len() > 1) {
        chain_ends.clear();
        for index in same_hash.iter().map(|&entry| entry as u32) {
            match chain_ends.iter_mut().find(|end| key(**end as usize) == key(index as usize)) {
                Some(end) => next[core::mem::replace(end, index) as usize] = index,
                None => chain_ends.push(index),
            }
        }
    }
    next
}
