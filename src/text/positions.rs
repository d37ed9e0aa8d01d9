//! Sets of positions in a text, as rows of bits, so that each step of a search takes 64 positions at a time.

use alloc::vec;
use alloc::vec::Vec;

use crate::simd::{BLOCK, Isa, Simd, dispatch_wide, vectorized};
use crate::word::{low_bits, operations};

/// A bit for each position of a text, its end included.
#[derive(Clone)]
pub(crate) struct Positions {
    pub(crate) words: Vec<u64>,
}

impl Positions {
    pub(crate) fn none(text_len: usize) -> Positions {
        Positions { words: vec![0; text_len / BLOCK + 1] }
    }

    pub(crate) fn all(text_len: usize) -> Positions {
        let mut words = vec![u64::MAX; text_len / BLOCK + 1];
        words[text_len / BLOCK] = low_bits(text_len % BLOCK + 1);
        Positions { words }
    }

    pub(crate) fn end_of(text_len: usize) -> Positions {
        let mut end = Positions::none(text_len);
        end.words[text_len / BLOCK] = 1 << (text_len % BLOCK);
        end
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.words.iter().all(|&word| word == 0)
    }

    pub(crate) fn contains(&self, at: usize) -> bool {
        self.words.get(at / BLOCK).is_some_and(|word| word >> (at % BLOCK) & 1 == 1)
    }

    #[inline]
    pub(crate) fn first_from(&self, from: usize) -> Option<usize> {
        let mut words = self.words.iter().enumerate().skip(from / BLOCK);
        words.find_map(|(index, &word)| {
            let word = if index == from / BLOCK { word & !low_bits(from % BLOCK) } else { word };
            (word != 0).then(|| index * BLOCK + word.trailing_zeros() as usize)
        })
    }

    pub(crate) fn remove(&mut self, at: usize) {
        self.words[at / BLOCK] &= !(1 << (at % BLOCK));
    }

    pub(crate) fn add_all(&mut self, other: &Positions) {
        self.words.iter_mut().zip(&other.words).for_each(|(word, added)| *word |= added);
    }

    /// Keeps the positions that have one of `later` exactly `distance` after them.
    pub(crate) fn followed_by(mut self, isa: Isa, later: &Positions, distance: usize) -> Positions {
        operations::count(self.words.len());
        let later = later.words.get(distance / BLOCK..).unwrap_or_default();
        let shift = distance % BLOCK;
        dispatch_wide!(isa, v => vectorized!(keep_followed; v, &mut self.words[..], later, shift));
        self
    }

    /// Moves each position back over `count` bytes that are among `fitting`, or over any number up to that if the
    /// bytes `are_optional`. It takes steps that double.
    pub(crate) fn preceded_by(
        mut self,
        isa: Isa,
        fitting: &Positions,
        mut count: usize,
        are_optional: bool,
    ) -> Positions {
        // The starts of runs of `run_len` bytes that fit. For one byte, they are `fitting`.
        let mut runs = None::<Positions>;
        let mut run_len = 1;
        let mut step = 1;
        while count > 0 {
            // Steps of 1, 2, 4 and so on, and then what is left, add up to each number on the way.
            let taken = step.min(count);
            let known = runs.as_ref().unwrap_or(fitting);
            if taken > run_len {
                runs = Some(known.clone().followed_by(isa, known, taken - run_len));
            } else if taken < run_len {
                runs = Some(fitting.clone().preceded_by(isa, fitting, taken - 1, false));
            }
            run_len = taken;
            let moved = runs.as_ref().unwrap_or(fitting).clone().followed_by(isa, &self, taken);
            if are_optional {
                self.add_all(&moved);
            } else {
                self = moved;
            }
            count -= taken;
            step *= 2;
        }
        self
    }

    /// Like [`preceded_by`](Self::preceded_by) where every byte fits, which needs no copy.
    pub(crate) fn move_back(&mut self, count: usize, are_optional: bool) {
        if !are_optional {
            return self.shift_back(count, 0);
        }
        let count = count.min(self.words.len() * BLOCK);
        let mut covered = 0;
        while covered < count {
            let step = (covered + 1).min(count - covered);
            self.shift_back(step, u64::MAX);
            covered += step;
        }
    }

    /// With `kept` all ones, the old positions stay too.
    fn shift_back(&mut self, distance: usize, kept: u64) {
        operations::count(self.words.len());
        for index in 0..self.words.len() {
            let word = |index: usize| self.words.get(index + distance / BLOCK).copied().unwrap_or(0);
            let pair = u128::from(word(index + 1)) << BLOCK | u128::from(word(index));
            self.words[index] = self.words[index] & kept | (pair >> (distance % BLOCK)) as u64;
        }
    }
}

#[inline(always)]
fn keep_followed<V: Simd>(_: V, words: &mut [u64], later: &[u64], shift: usize) {
    let (with_next, rest) = words.split_at_mut(later.len().saturating_sub(1));
    for ((word, low), high) in with_next.iter_mut().zip(later).zip(later.get(1..).unwrap_or_default()) {
        *word &= low >> shift | high << 1 << (63 - shift);
    }
    rest[0] &= later.last().map_or(0, |last| last >> shift);
    rest[1..].fill(0);
}
