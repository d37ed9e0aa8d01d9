//! The search of a stream in constant space.

use super::Finder;
use crate::compare::{Forward, Mode, Reading};
use crate::search::{Overhang, Seam};
use crate::simd::{Simd, dispatch};

/// Searches a stream that is pushed to it in chunks of any size. See [`Finder::stream`].
#[derive(Clone, Debug)]
pub struct Stream<'f> {
    finder: &'f Finder<'f>,
    overhang: Overhang,
    /// The bytes pushed, unless nothing has been.
    position: Option<u64>,
}

impl Finder<'_> {
    /// A search of a stream for non-overlapping matches, which holds a few words and never allocates.
    ///
    /// Its total time is linear, however the stream is cut. A single push can take time in proportion to the needle.
    ///
    /// ```
    /// let finder = packmatch::memmem::Finder::new("--end");
    /// let mut stream = finder.stream();
    /// let mut starts = Vec::new();
    /// stream.push(b"body --e", |start| starts.push(start));
    /// assert_eq!(stream.pending(), 3);
    /// stream.push(b"nd", |start| starts.push(start));
    /// assert_eq!(starts, [5]);
    /// ```
    #[inline]
    pub fn stream(&self) -> Stream<'_> {
        Stream { finder: self, overhang: Overhang::NONE, position: None }
    }
}

impl Stream<'_> {
    /// Appends `chunk`, and gives `on_match` the stream offset of each match that the chunk completes.
    #[inline]
    pub fn push(&mut self, chunk: &[u8], mut on_match: impl FnMut(u64)) {
        let options = self.finder.plan.options;
        dispatch!(options.isa(), v => match options.fold() {
            false => self.push_on::<_, Forward>(v, chunk, &mut on_match),
            true => self.push_on::<_, Reading<false, true>>(v, chunk, &mut on_match),
        });
    }

    #[inline(never)]
    fn push_on<V: Simd, M: Mode>(&mut self, v: V, chunk: &[u8], on_match: &mut impl FnMut(u64)) {
        let needle = self.finder.needle();
        let earlier = self.position;
        let position = earlier.unwrap_or(0);
        self.position = Some(position + chunk.len() as u64);
        if needle.is_empty() {
            // The match at this chunk's start was the previous chunk's last.
            let first = earlier.map_or(0, |position| position + 1);
            return (first..=position + chunk.len() as u64).for_each(on_match);
        }
        let mut from = match self.overhang.cross::<V, M>(v, needle, chunk) {
            Seam::Open => return,
            Seam::Passed(offset) => offset,
            Seam::Matched(end) => {
                on_match(position + end as u64 - needle.len() as u64);
                end
            }
        };
        // Most chunks have no match, and `find` has less to set up than an iterator.
        if let Some(first) = self.finder.find(&chunk[from..]).map(|offset| from + offset) {
            on_match(position + first as u64);
            let rest_start = first + needle.len();
            from = rest_start;
            for start in self.finder.find_iter(&chunk[rest_start..]).map(|offset| rest_start + offset) {
                on_match(position + start as u64);
                from = start + needle.len();
            }
        }
        let tail_len = (chunk.len() - from).min(needle.len() - 1);
        self.overhang = Overhang::of_tail::<V, M>(v, needle, chunk, tail_len);
    }

    /// How many of the last bytes pushed may still begin a match. All earlier bytes can be passed on.
    ///
    /// The count is exact: those bytes are the longest proper prefix of the needle that ends the stream and follows
    /// the last match.
    #[inline]
    pub fn pending(&self) -> usize {
        self.overhang.len
    }

    /// Returns to the start of a stream.
    #[inline]
    pub fn reset(&mut self) {
        *self = self.finder.stream();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::on_every_backend;
    use crate::texts::{effort, hostile};
    use crate::word::operations;

    #[test]
    fn the_work_for_each_byte_does_not_grow_with_the_needle() {
        on_every_backend(|| {
            for needle_len in [20, 500, 500 + effort(10_000)] {
                for (name, needle, text) in hostile(needle_len, 3 * needle_len + 2000) {
                    for chunk_len in [1, 7, needle_len - 1, needle_len + 1] {
                        let finder = Finder::new(&needle);
                        let mut stream = finder.stream();
                        let push_all = || text.chunks(chunk_len).for_each(|chunk| stream.push(chunk, drop));
                        let (_, steps) = operations::measure(push_all);
                        let linear = 1..=12 * text.len();
                        assert!(linear.contains(&steps), "{name}, {needle_len}, {chunk_len}: {steps} steps");
                    }
                }
            }
        });
    }
}
