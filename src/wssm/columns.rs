//! A fixed number of probes, held in registers beside the stretch of text that each one reads.

use super::compare::{Probe, Verdicts, load_near};
use super::kernel::Lanes;
use super::mode::Mode;
use crate::word::low_bits;

/// For each probe, its byte and the text from its offset on. All the slices have one length, so the
/// compiler merges their bounds checks.
pub(crate) struct Columns<'a, W: Lanes, const K: usize>([(Probe<W::Vector>, &'a [u8]); K]);

impl<'a, W: Lanes, const K: usize> Columns<'a, W, K> {
    /// `None` if an offset leaves the text at one of the positions.
    #[inline(always)]
    pub(crate) fn new<M: Mode>(
        w: W,
        offsets: [usize; K],
        bytes: [u8; K],
        text: &'a [u8],
        positions: usize,
    ) -> Option<Self> {
        let mut columns = [(Probe::new::<W, M>(w, 0), text); K];
        for index in 0..K {
            columns[index] = (Probe::new::<W, M>(w, bytes[index]), column(text, offsets[index], positions)?);
        }
        Some(Columns(columns))
    }

    /// Tests the `count` vectors of positions from `at` on.
    #[inline(always)]
    pub(crate) fn test<M: Mode>(&self, w: W, at: usize, count: usize) -> Verdicts<W> {
        let lanes = at..at + count * W::LANES;
        let mut verdicts = Verdicts::new::<M>(w, self.0[0].0, &self.0[0].1[lanes.clone()], count);
        for &(probe, text) in &self.0[1..] {
            verdicts.narrow::<M>(w, probe, &text[lanes.clone()]);
        }
        verdicts
    }
}

#[inline(always)]
fn column(text: &[u8], offset: usize, positions: usize) -> Option<&[u8]> {
    if offset > text.len().checked_sub(positions)? { None } else { text.get(offset..)?.get(..positions) }
}

/// A mask of the positions that pass the probes, where they are too few to fill a vector.
#[inline(always)]
pub(crate) fn test_few<W: Lanes, M: Mode, const K: usize>(
    w: W,
    offsets: [usize; K],
    bytes: [u8; K],
    text: &[u8],
    positions: usize,
) -> u64 {
    let mut mask = low_bits(positions);
    if text.len() < W::LANES {
        let whole = w.load_padded(text);
        for index in 0..K {
            mask &= w.bits(Probe::new::<W, M>(w, bytes[index]).test::<W, M>(w, whole)) >> offsets[index];
        }
    } else {
        for index in 0..K {
            let (near, skip) = load_near(w, text, offsets[index]);
            mask &= w.bits(Probe::new::<W, M>(w, bytes[index]).test::<W, M>(w, near)) >> skip;
        }
    }
    mask
}

/// Like [`test_few`], for vectors of 64 bytes, text that is shorter than two, and offsets below 64.
#[inline(always)]
pub(crate) fn test_two_blocks<W: Lanes, M: Mode, const K: usize>(
    w: W,
    offsets: [usize; K],
    bytes: [u8; K],
    text: &[u8],
    positions: usize,
) -> [u64; 2] {
    let (low, high) = (w.load(text), w.load_padded(&text[W::LANES..]));
    let mut masks = [low_bits(positions), low_bits(positions.saturating_sub(64))];
    for index in 0..K {
        let (probe, offset) = (Probe::new::<W, M>(w, bytes[index]), offsets[index] % 64);
        let [low, high] = [w.bits(probe.test::<W, M>(w, low)), w.bits(probe.test::<W, M>(w, high))];
        masks[0] &= ((u128::from(high) << 64 | u128::from(low)) >> offset) as u64;
        masks[1] &= high >> offset;
        // On a large alphabet, two probes nearly always settle it.
        if index == 1 && masks[0] | masks[1] == 0 {
            break;
        }
    }
    masks
}
