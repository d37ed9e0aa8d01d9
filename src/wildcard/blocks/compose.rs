//! Composes the summaries of consecutive blocks into a search of the whole text.
//!
//! The runs at the blocks' ends compose into each block's continuation, and so tell which pieces cross
//! each edge. A chain of pieces then passes over every block but the few in which a piece may start.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use crate::wildcard::chain::{Chain, Source};
use crate::wildcard::piece::{Abridged, Found, Run, Scratch};
use crate::wildcard::{Error, ErrorKind, Pattern, Summary};

impl Pattern {
    /// The first match in a text that is given as the [summaries](Self::summarize) of its blocks.
    ///
    /// The match may span any number of blocks, which may have any lengths. To place it exactly, `read` is
    /// asked for the bytes of a block, by its index: about once for each part between stars, and a
    /// logarithmic number of times more if a `+` has to give bytes back.
    ///
    /// # Errors
    ///
    /// Those of `read`, and [`ErrorKind::BadSummary`] if a summary does not fit the pattern or its block.
    ///
    /// ```
    /// use packmatch::wildcard::{Error, Pattern};
    ///
    /// let pattern = Pattern::new("ab+c*e")?;
    /// let blocks = ["-ab", "bbb", "bc-", "---", "-e-"];
    /// let summaries = blocks.map(|block| pattern.summarize(block.as_bytes()));
    /// assert_eq!(pattern.find_by_summaries(&summaries, |index| Ok::<_, Error>(blocks[index]))?, Some(1..14));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn find_by_summaries<B: AsRef<[u8]>, E: From<Error>>(
        &self,
        summaries: &[Summary],
        read: impl FnMut(usize) -> Result<B, E>,
    ) -> Result<Option<Range<u64>>, E> {
        let mut source = Composed::new(self, summaries, read)?;
        Chain::new(&self.pieces, source.len()).next(&mut source)
    }
}

pub(super) struct Composed<'a, R> {
    pattern: &'a Pattern,
    summaries: &'a [Summary],
    read: R,
    /// Each block's offset, then the text's length.
    offsets: Vec<u64>,
    /// The runs that follow each block, as far as a piece can reach.
    continuations: Vec<Vec<Run>>,
    /// The bytes kept at each end of a run: more than any piece's reach.
    kept: usize,
    loaded: Option<Loaded>,
    window: Abridged,
}

/// What the window holds: a block and its continuation, as far as `limit`.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Loaded {
    block: usize,
    limit: u64,
}

impl<'a, R> Composed<'a, R> {
    pub(super) fn new(pattern: &'a Pattern, summaries: &'a [Summary], read: R) -> Result<Self, Error> {
        let reach = pattern.longest_piece();
        let mut offsets = vec![0u64];
        for summary in summaries {
            let end = offsets[offsets.len() - 1].checked_add(summary.len).filter(|&end| end < u64::MAX);
            offsets.push(
                end.filter(|_| summary.contains.len() == pattern.pieces.len())
                    .ok_or(Error::of_kind(ErrorKind::BadSummary))?,
            );
        }
        let mut continuations: Vec<Vec<Run>> = vec![Vec::new(); summaries.len()];
        for (index, summary) in summaries.iter().enumerate().skip(1).rev() {
            let mut runs = summary.head.clone();
            if runs.iter().map(|run| run.len).sum::<u64>() == summary.len {
                for &run in &continuations[index] {
                    match runs.last_mut() {
                        Some(last) if last.byte == run.byte => last.len += run.len,
                        _ => runs.push(run),
                    }
                }
                runs.truncate(reach);
            }
            continuations[index - 1] = runs;
        }
        Ok(Composed {
            pattern,
            summaries,
            read,
            offsets,
            continuations,
            kept: reach + 1,
            loaded: None,
            window: Abridged::default(),
        })
    }

    pub(super) fn len(&self) -> u64 {
        self.offsets[self.summaries.len()]
    }

    fn may_start_in(&self, block: usize, piece: usize) -> bool {
        self.summaries[block].contains[piece] || {
            let mut seam = Abridged::default();
            seam.append(&self.summaries[block].tail, self.kept, u64::MAX);
            let tail_len = seam.bytes.len();
            seam.append(&self.continuations[block], self.kept, u64::MAX);
            self.pattern.pieces[piece]
                .find(&mut Scratch::default(), &seam.bytes, 0)
                .is_some_and(|found| found.start < tail_len)
        }
    }
}

impl<B: AsRef<[u8]>, E: From<Error>, R: FnMut(usize) -> Result<B, E>> Composed<'_, R> {
    /// Puts a block and its continuation into the window, as far as `limit`.
    fn load(&mut self, block: usize, limit: u64) -> Result<(), E> {
        if self.loaded == Some(Loaded { block, limit }) {
            return Ok(());
        }
        let bytes = (self.read)(block)?;
        let len = self.summaries[block].len;
        let room = limit - self.offsets[block];
        if bytes.as_ref().len() as u64 != len {
            return Err(Error::of_kind(ErrorKind::BadSummary).into());
        }
        self.window = Abridged::new(&bytes.as_ref()[..len.min(room) as usize]);
        self.window.append(&self.continuations[block], self.kept, room.saturating_sub(len));
        self.loaded = Some(Loaded { block, limit });
        Ok(())
    }
}

impl<B: AsRef<[u8]>, E: From<Error>, R: FnMut(usize) -> Result<B, E>> Source for Composed<'_, R> {
    type Error = E;

    fn find(&mut self, piece: usize, from: u64, limit: u64) -> Result<Option<Found<u64>>, E> {
        if self.pattern.pieces[piece].reach == 0 {
            return Ok((from <= limit).then_some(Found { start: from, earliest_end: from, end: from }));
        }
        for block in self.offsets.partition_point(|&offset| offset <= from) - 1..self.summaries.len() {
            let origin = self.offsets[block];
            if origin.max(from) >= limit {
                break;
            }
            if self.loaded == Some(Loaded { block, limit }) || self.may_start_in(block, piece) {
                self.load(block, limit)?;
                let found = self.pattern.pieces[piece].find(
                    &mut Scratch::default(),
                    &self.window.bytes,
                    from.saturating_sub(origin) as usize,
                );
                if let Some(found) = found.filter(|found| (found.start as u64) < self.summaries[block].len) {
                    return Ok(Some(found.map(|offset| origin + self.window.true_offset(offset))));
                }
            }
        }
        Ok(None)
    }
}
