//! The hot loop: runs a set of tests over the haystack, and queues the blocks that have candidates.

use super::probes::Probes;
use super::queue::Queue;
use super::vector::{NextGroup, VectorFilter, group_len};
use super::words::{Words, has_words};
use crate::compare::{Mode, Probe};
use crate::simd::{BLOCK, Simd};
use crate::word::low_bits;

/// Twelve probes leave one position in 4,096 even of random binary text.
pub(crate) const MOST_PROBES: usize = 12;

/// What a position must pass: [`Words`] or probes. With neither, every position is a candidate.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tests {
    /// The length of the words, or 0.
    pub(crate) word_len: u8,
    len: u8,
    /// The probes, oldest first, or else the two needle bytes around which the words lie.
    offsets: [u32; MOST_PROBES],
}

/// One scan. Blocks are queued with 64 lanes in memory order, and may begin before `pos`.
pub(crate) struct Stretch<'a> {
    pub(crate) needle: &'a [u8],
    pub(crate) haystack: &'a [u8],
    /// The next position to test.
    pub(crate) pos: usize,
    /// No group is begun from this position on. It and `pos` lie under 2 GiB from any queued block.
    pub(crate) end: usize,
    /// How far to go on after the first candidate.
    pub(crate) lookahead: usize,
    /// Whether to queue every block without a branch, which beats mispredicting frequent candidates.
    pub(crate) dense: bool,
    pub(crate) queue: &'a mut Queue,
    pub(crate) queued: usize,
}

impl Tests {
    pub(crate) fn words(word_len: u8, around: [u32; 2]) -> Tests {
        let mut offsets = [0; MOST_PROBES];
        offsets[..2].copy_from_slice(&around);
        Tests { word_len, len: 0, offsets }
    }

    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn probes(&self) -> &[u32] {
        &self.offsets[..MOST_PROBES.min(self.len.into())]
    }

    pub(crate) fn is_full(&self) -> bool {
        self.probes().len() == MOST_PROBES
    }

    /// Adds a probe, at the expense of the oldest if there is no room.
    pub(crate) fn add_probe(&mut self, offset: usize) {
        if let Ok(offset) = u32::try_from(offset)
            && !self.probes().contains(&offset)
        {
            if self.is_full() {
                self.drop_oldest_probe();
            }
            self.offsets[usize::from(self.len)] = offset;
            self.len += 1;
        }
    }

    /// Returns the probe's offset.
    pub(crate) fn drop_oldest_probe(&mut self) -> u32 {
        let oldest = self.offsets[0];
        self.offsets.copy_within(1.., 0);
        self.len -= 1;
        oldest
    }

    /// Scans until the stretch ends or the queue is full. Returns whether the tests were applied, which
    /// takes a group's worth of positions.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn scan<V: Simd, M: Mode>(&self, v: V, stretch: &mut Stretch) -> bool {
        stretch.begin();
        macro_rules! scan_by {
            ($filter:ident, $size:literal, $further:expr) => {
                v.vectorized_with(
                    self,
                    &mut *stretch,
                    (),
                    (),
                    #[cfg_attr(optimised, inline(always))]
                    |v, tests, stretch, (), ()| {
                        let filter = $filter::<V, $size>::new::<M>(
                            v,
                            tests.first_offsets(),
                            stretch.needle,
                            stretch.haystack,
                        )?;
                        stretch.scan_groups::<V, M>(
                            v,
                            filter,
                            if $further { &tests.probes()[1..] } else { &[] },
                        )
                    },
                )
            };
        }
        // Probes in registers are worth their code where they are few, or the vectors are the main ones.
        let applied = match self.len {
            _ if const { has_words::<V>() } && self.word_len == 2 => scan_by!(Words, 2, false),
            _ if const { has_words::<V>() } && self.word_len == 4 => scan_by!(Words, 4, false),
            0 => None,
            1 if V::PREFERRED => scan_by!(Probes, 1, false),
            2 if cfg!(optimised) => scan_by!(Probes, 2, false),
            3 if V::PREFERRED => scan_by!(Probes, 3, false),
            4 if V::PREFERRED => scan_by!(Probes, 4, false),
            _ => scan_by!(Probes, 1, true),
        };
        if applied.is_none() {
            stretch.pass_all(M::REVERSE);
        }
        applied.is_some()
    }

    #[cfg_attr(optimised, inline(always))]
    fn first_offsets<const K: usize>(&self) -> [usize; K] {
        core::array::from_fn(|index| self.offsets[index] as usize)
    }
}

impl Stretch<'_> {
    /// Readies the queue for blocks near `pos`.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn begin(&mut self) {
        if self.queued == 0 {
            self.queue.origin = self.pos.saturating_sub(2 * BLOCK);
        }
    }

    /// Queues the blocks that pass `filter` and the `further` probes, which are broadcast anew for each group.
    #[cfg_attr(optimised, inline(always))]
    fn scan_groups<V: Simd, M: Mode>(
        &mut self,
        v: V,
        filter: impl VectorFilter<V>,
        further: &[u32],
    ) -> Option<()> {
        let Stretch { needle, haystack, pos, end, lookahead, dense, mut queued, .. } = *self;
        let width = group_len::<V>();
        let positions = filter.first_column().len();
        let last = positions.checked_sub(width)?;
        let (mut pos, mut end) = match pos.checked_sub(filter.misalignment::<M>(pos)) {
            Some(aligned) => (aligned, end),
            None => (pos, pos + 1),
        };
        let queue = &mut *self.queue;
        end = end.min(positions);
        while pos < end {
            if !dense && further.is_empty() {
                match filter.next_group::<M, true>(v, width, pos..end, 0) {
                    NextGroup::Found(group) => pos = group,
                    NextGroup::NoneBefore(reached) => {
                        pos = reached;
                        break;
                    }
                }
            }
            // The last group ends with the haystack, and so overlaps the one before.
            let base = pos.min(last);
            let at = M::offset(positions, base, width);
            pos = base + width;
            filter.prefetch::<M>(at, width);
            let mut verdicts = filter.test::<M>(v, at, width / V::LANES);
            for &offset in further {
                let probe = Probe::new::<M>(v, needle[offset as usize]);
                verdicts.narrow::<M>(v, probe, &haystack[at + offset as usize..], width / V::LANES);
            }
            if dense || further.is_empty() || verdicts.any(v, width / V::LANES) {
                for block in 0..width / BLOCK {
                    let mask = verdicts.block(v, M::offset(width / BLOCK, block, 1));
                    queue.push(&mut queued, base + block * BLOCK, mask);
                }
                if Queue::is_full(queued) {
                    break;
                }
                end = end.min(pos + lookahead);
            }
        }
        self.pos = pos;
        self.queued = queued;
        Some(())
    }

    /// Makes every position a candidate.
    #[inline(never)]
    fn pass_all(&mut self, reverse: bool) {
        let positions = self.haystack.len() - self.needle.len() + 1;
        let end = self.pos + 1 + self.lookahead;
        while self.pos < self.end.min(end) && !Queue::is_full(self.queued) {
            let width = BLOCK.min(positions - self.pos);
            let mask = low_bits(width) << if reverse { BLOCK - width } else { 0 };
            self.queue.push(&mut self.queued, self.pos, mask);
            self.pos += width;
        }
    }
}
