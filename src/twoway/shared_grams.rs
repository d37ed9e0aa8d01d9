//! Gram skipping for several needles of one length at once.

use core::ops::Range;

use super::gram_set::{GramSet, Shape};
use crate::wssm::Wssm;
use crate::wssm::dispatch::{Engine, Task};
use crate::wssm::mode::Forward;

#[derive(Clone, Debug)]
pub(crate) struct SharedGrams {
    engine: Engine,
    set: GramSet,
}

impl SharedGrams {
    /// There are one to eight needles, of at least 16 bytes.
    pub(crate) fn new(engine: Engine, needles: &[&[u8]]) -> SharedGrams {
        let shape = Shape::new(needles[0].len(), false, 0).shared_by(needles.len());
        let mut set = GramSet::new(shape);
        needles.iter().for_each(|needle| set.add::<Forward>(needle, 0..shape.longest_stride));
        SharedGrams { engine, set }
    }

    /// A position from `starts.start` on before which no needle starts. Needles fit at all `starts`.
    pub(crate) fn first_hit(&self, text: &[u8], starts: Range<usize>) -> usize {
        self.engine.run(FirstHit(&self.set, text, starts))
    }
}

struct FirstHit<'a>(&'a GramSet, &'a [u8], Range<usize>);

impl Task for FirstHit<'_> {
    type Output = usize;

    #[inline(always)]
    fn run<W: Wssm>(self, w: W) -> usize {
        self.0.first_hit::<W, Forward>(w, self.1, self.2).unresolved.start
    }
}
