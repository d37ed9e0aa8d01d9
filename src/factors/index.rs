//! An index that compares substrings and finds repeats: the paper's dictionary of basic factors.

use alloc::vec::Vec;
use core::cmp::{Ordering, Reverse};
use core::fmt;
use core::ops::Range;

use super::Error;
use super::doubling::Naming;
use super::error::gather;

/// Shorter factors are compared directly, in a word or two, so their names are not kept.
const SHORTEST_NAMED: usize = 32;

/// An index of all factors (substrings) of one text.
///
/// With a longest repeat of `r` bytes, building takes O(n log r) time and about `16 + 4 * log2(r / 8)`
/// bytes for each symbol. Under the `parallel` feature it uses rayon's threads.
#[derive(Clone)]
pub struct Index<'t> {
    text: &'t [u8],
    /// The names of the factors of `SHORTEST_NAMED << level` bytes. Those of the last level all differ.
    levels: Vec<Vec<u32>>,
    /// The positions, in the order of their suffixes with an end marker that ranks highest.
    sorted: Vec<u32>,
    /// The stretches of `sorted` that were the last to share a name.
    deepest: Vec<Range<u32>>,
}

impl<'t> Index<'t> {
    /// Indexes `text`.
    ///
    /// # Errors
    ///
    /// If it is longer than [`MAX_LEN`](super::MAX_LEN), or memory cannot be reserved.
    pub fn new<B: ?Sized + AsRef<[u8]>>(text: &'t B) -> Result<Index<'t>, Error> {
        let text = text.as_ref();
        let mut naming = Naming::new(text.len(), |at| text[at].into(), SHORTEST_NAMED)?;
        let mut levels = Vec::new();
        let mut deepest = alloc::vec![0..text.len() as u32; 1];
        while !naming.groups.is_empty() {
            if naming.width >= SHORTEST_NAMED {
                levels.push(gather(text.len(), naming.names.iter().copied())?);
            }
            deepest = naming.double()?;
        }
        let sorted = naming.positions()?;
        levels.push(naming.names);
        Ok(Index { text, levels, sorted, deepest })
    }

    /// Whether two factors are equal, in constant time.
    ///
    /// # Errors
    ///
    /// If a range is not within the text.
    pub fn equal(&self, a: Range<usize>, b: Range<usize>) -> Result<bool, Error> {
        self.compare(a, b).map(Ordering::is_eq)
    }

    /// The order of two factors, as slices are ordered, in constant time.
    ///
    /// # Errors
    ///
    /// If a range is not within the text.
    pub fn compare(&self, a: Range<usize>, b: Range<usize>) -> Result<Ordering, Error> {
        let (Some(first), Some(second)) = (self.text.get(a.clone()), self.text.get(b.clone())) else {
            return Err(Error::OutOfRange);
        };
        let len = first.len().min(second.len());
        let Some(level) = (len / SHORTEST_NAMED).checked_ilog2() else { return Ok(first.cmp(second)) };
        let level = (level as usize).min(self.levels.len() - 1);
        // Two basic factors, which may overlap, cover each side.
        let names =
            |start: usize| [start, start + len - (SHORTEST_NAMED << level)].map(|at| self.levels[level][at]);
        Ok(names(a.start).cmp(&names(b.start)).then(first.len().cmp(&second.len())))
    }

    /// The number of bytes for which the text from `a` on equals that from `b` on, in O(log n) time.
    ///
    /// # Errors
    ///
    /// If a position lies beyond the text's end.
    pub fn longest_common_extension(&self, a: usize, b: usize) -> Result<usize, Error> {
        match self.text.len().checked_sub(a.max(b)) {
            None => Err(Error::OutOfRange),
            Some(rest) if a == b => Ok(rest),
            Some(_) => Ok(self.extension(a, b)),
        }
    }

    /// The longest common extension of two positions that differ.
    fn extension(&self, a: usize, b: usize) -> usize {
        let mut len = 0;
        for (level, names) in self.levels.iter().enumerate().rev() {
            if names.get(a + len).is_some_and(|name| Some(name) == names.get(b + len)) {
                len += SHORTEST_NAMED << level;
            }
        }
        len + self.text[a + len..].iter().zip(&self.text[b + len..]).take_while(|(a, b)| a == b).count()
    }

    /// The starts of all occurrences of `pattern`, in rising order, by binary search.
    pub fn occurrences<B: ?Sized + AsRef<[u8]>>(&self, pattern: &B) -> Vec<usize> {
        let pattern = pattern.as_ref();
        let order = |&start: &u32| {
            let suffix = &self.text[start as usize..];
            let len = suffix.len().min(pattern.len());
            suffix[..len].cmp(&pattern[..len]).then(pattern.len().cmp(&len))
        };
        let from = &self.sorted[self.sorted.partition_point(|start| order(start).is_lt())..];
        let matching =
            from[..from.partition_point(|start| order(start).is_eq())].iter().map(|&start| start as usize);
        let mut starts: Vec<usize> = matching.chain(pattern.is_empty().then_some(self.text.len())).collect();
        starts.sort_unstable();
        starts
    }

    /// Two occurrences, which may overlap, of a longest factor that occurs twice. The earlier is first.
    pub fn longest_repeat(&self) -> Option<(Range<usize>, Range<usize>)> {
        let neighbours = self
            .deepest
            .iter()
            .flat_map(|group| self.sorted[group.start as usize..group.end as usize].windows(2));
        let pairs = neighbours.map(|pair| (pair[0].min(pair[1]) as usize, pair[0].max(pair[1]) as usize));
        let (len, Reverse((a, b))) = pairs.map(|(a, b)| (self.extension(a, b), Reverse((a, b)))).max()?;
        (len > 0).then_some((a..a + len, b..b + len))
    }
}

impl fmt::Debug for Index<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Index")
            .field("len", &self.text.len())
            .field("levels", &self.levels.len())
            .finish_non_exhaustive()
    }
}
