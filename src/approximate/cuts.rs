//! Cuts patterns into pieces that are rare. Even pieces of prose or names are often as common as `the `.
//!
//! The text is taken to be like the patterns: a letter's chance depends on the two before it, as counted in them.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::Finder;
use super::alphabet::LetterId;
use super::scan::piece_of;

/// Only so many letters are counted.
const MOST_COUNTED: usize = 1 << 20;

const HASH_BITS: u32 = 18;

/// The chance with a shorter context weighs as much as this many letters counted.
const SMOOTHING: f64 = 8.0;

/// A cut moves at most this far from its even place.
const FURTHEST: usize = 2;
const CHOICES: usize = 2 * FURTHEST + 1;

/// Letters beyond this many add nothing to the estimate of a piece.
const LONGEST_ESTIMATED: usize = 12;

/// How often each run of up to three letters occurs in the patterns.
pub(super) struct Frequencies {
    counts: Vec<u32>,
}

fn slot(run: &[LetterId]) -> usize {
    let hash = run
        .iter()
        .fold(0u64, |hash, &letter| (hash + 1 + u64::from(letter)).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 1);
    (hash >> (63 - HASH_BITS)) as usize
}

/// The best way to end a piece at one place.
#[derive(Clone, Copy)]
struct Choice {
    /// The chances of all pieces so far, summed.
    rate: f64,
    /// Which of the choices before it leads here.
    previous: usize,
}

impl Frequencies {
    pub(super) fn new(finder: &Finder) -> Frequencies {
        let mut counts = vec![0; 1 << HASH_BITS];
        let counted = (0..finder.count()).take_while(|&index| finder.starts[index] as usize <= MOST_COUNTED);
        for pattern in counted.map(|index| finder.pattern(index)) {
            counts[slot(&[])] += pattern.len() as u32;
            (1..=3).flat_map(|len| pattern.windows(len)).for_each(|run| counts[slot(run)] += 1);
        }
        Frequencies { counts }
    }

    /// The chance of the last letter of `run` after the others. The occurrence asked about is left out of the counts.
    fn chance_of_last(&self, run: &[LetterId]) -> f64 {
        let Some((_, context)) = run.split_last() else { return 1.0 / 64.0 };
        let others = |run: &[LetterId]| f64::from(self.counts[slot(run)].saturating_sub(1));
        ((others(run) + SMOOTHING * self.chance_of_last(&run[1..])) / (others(context) + SMOOTHING)).min(1.0)
    }

    /// The chance that `piece` occurs at a position.
    pub(super) fn chance(&self, piece: &[LetterId]) -> f64 {
        (1..=piece.len().min(LONGEST_ESTIMATED))
            .map(|end| self.chance_of_last(&piece[end.saturating_sub(3)..end]))
            .product()
    }

    /// The `count` pieces of `pattern` whose chances have the least sum.
    pub(super) fn rarest_pieces(
        &self,
        finder: &Finder,
        pattern: &[LetterId],
        count: usize,
    ) -> Vec<Range<usize>> {
        let gap = usize::from(finder.swaps);
        // Where the piece at `index` starts. The last index is of a piece beyond the end.
        let start_of = |index: usize, choice: usize| match index {
            0 => 0,
            _ if index == count => pattern.len() + gap,
            _ => (piece_of(finder, pattern.len(), index, count).start + choice).saturating_sub(FURTHEST),
        };
        let span = |index: usize, previous: usize, choice: usize| {
            start_of(index, previous)..start_of(index + 1, choice).saturating_sub(gap)
        };
        let mut choices = vec![[Choice { rate: 0.0, previous: 0 }; CHOICES]];
        for index in 0..count {
            let best_for = |choice: usize| {
                let from = |previous: usize| {
                    let piece = pattern.get(span(index, previous, choice)).filter(|piece| !piece.is_empty());
                    Choice {
                        rate: choices[index][previous].rate
                            + piece.map_or(f64::INFINITY, |piece| self.chance(piece)),
                        previous,
                    }
                };
                (1..CHOICES)
                    .map(from)
                    .fold(from(0), |best, other| if other.rate < best.rate { other } else { best })
            };
            choices.push(core::array::from_fn(best_for));
        }
        let mut pieces = Vec::new();
        let mut choice = 0;
        for index in (0..count).rev() {
            let previous = choices[index + 1][choice].previous;
            pieces.push(span(index, previous, choice));
            choice = previous;
        }
        pieces
    }
}
