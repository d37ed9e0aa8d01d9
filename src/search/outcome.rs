//! What a quick search has found out.

/// A position, or [`ABSENT`](Self::ABSENT), or with the top bit a position before which there is no match.
///
/// As it fits one register, a search can end by jumping to the next search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Outcome(usize);

/// An [`Outcome`], unpacked.
pub(super) enum Answer {
    /// The first match, if there is one.
    Settled(Option<usize>),
    /// The matcher must go on from this position.
    UndecidedFrom(usize),
}

impl Outcome {
    const UNDECIDED: usize = 1 << (usize::BITS - 1);
    pub(crate) const ABSENT: Outcome = Outcome(usize::MAX);

    #[inline(always)]
    pub(super) fn found(pos: usize) -> Outcome {
        Outcome(pos)
    }

    /// `usize::MAX` stands for no match.
    #[inline(always)]
    pub(super) fn found_or_absent(pos: usize) -> Outcome {
        Outcome(pos)
    }

    #[inline(always)]
    pub(super) fn undecided(pos: usize) -> Outcome {
        Outcome(Outcome::UNDECIDED | pos)
    }

    /// This outcome in a haystack that begins so many `positions` sooner.
    #[inline(always)]
    pub(super) fn moved_by(self, positions: usize) -> Outcome {
        Outcome(self.0.saturating_add(positions))
    }

    #[inline(always)]
    pub(super) fn answer(self) -> Answer {
        match self.0 as isize {
            ..-1 => Answer::UndecidedFrom(self.0 - Outcome::UNDECIDED),
            signed => Answer::Settled((signed != -1).then_some(self.0)),
        }
    }
}
