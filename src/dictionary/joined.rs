//! Patterns as they were given, in one allocation.

use alloc::vec::Vec;

use super::{Dictionary, Error};

/// Patterns side by side, within a dictionary's limits.
#[derive(Clone)]
pub(crate) struct Joined {
    pub(crate) bytes: Vec<u8>,
    ends: Vec<u32>,
}

impl Joined {
    pub(crate) fn new<P: AsRef<[u8]>>(
        patterns: impl IntoIterator<Item = P>,
        may_be_empty: bool,
    ) -> Result<Joined, Error> {
        let (mut bytes, mut ends) = (Vec::new(), Vec::new());
        for (index, pattern) in patterns.into_iter().enumerate() {
            let pattern = pattern.as_ref();
            if pattern.is_empty() && !may_be_empty {
                return Err(Error::EmptyPattern { index });
            }
            if index == Dictionary::MAX_PATTERNS || pattern.len() > Dictionary::MAX_TOTAL_LEN - bytes.len() {
                return Err(Error::TooLarge);
            }
            bytes.try_reserve(pattern.len())?;
            bytes.extend_from_slice(pattern);
            ends.try_reserve(1)?;
            ends.push(bytes.len() as u32);
        }
        Ok(Joined { bytes, ends })
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> &[u8] {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.bytes[start as usize..self.ends[index] as usize]
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[u8]> + Clone {
        (0..self.len()).map(|index| self.get(index))
    }
}
