//! What is worked out about a needle before any haystack is seen.

use memchr::arch::all::packedpair::HeuristicFrequencyRank;

use super::guess::Guess;
use super::kernels::{self, Kernels, Quick, Select};
use super::matcher::{Matcher, Wanted, may_overlap_itself};
use super::outcome::{Answer, Outcome};
use super::rank::ByteClasses;
use super::tuning::FACTORISED_LAZILY;
use super::unfiltered::Unfiltered;
use crate::filter::{GramSet, Stretch};
use crate::simd::Isa;
use crate::twoway::Factorisation;

/// The choices that a builder offers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Options {
    /// Finds the kernels. Naming them only when an option needs them keeps them out of programs without it.
    select: Select,
    /// `None` means that there is a prefilter.
    unfiltered: Option<&'static Unfiltered>,
    /// `None` means the best that the CPU runs.
    isa: Option<Isa>,
    fold: bool,
}

/// The backends that a forward search can have kernels for.
#[cfg(feature = "dictionary")]
#[derive(Clone, Copy, Debug)]
pub(crate) struct ForwardKernels(Select);

#[cfg(feature = "dictionary")]
impl ForwardKernels {
    /// `Scalar` gets the kernels of `BitParallel`.
    pub(crate) const BEST: ForwardKernels = ForwardKernels(kernels::best_forward);
    pub(crate) const ANY: ForwardKernels = ForwardKernels(kernels::any_forward);
}

impl Default for Options {
    #[inline(always)]
    fn default() -> Options {
        Options { select: kernels::best, isa: None, fold: false, unfiltered: None }
    }
}

impl Options {
    /// Options that only a forward search may be given. They keep the reverse kernels out of a program.
    #[cfg(feature = "dictionary")]
    pub(crate) fn forward(kernels: ForwardKernels, isa: Isa, fold: bool) -> Options {
        Options { select: kernels.0, isa: Some(isa), fold, unfiltered: None }
    }

    #[inline]
    pub(crate) fn set_isa(&mut self, isa: Isa) {
        self.isa = Some(isa);
        self.select = kernels::any as Select;
    }

    #[inline]
    pub(crate) fn set_fold(&mut self, fold: bool) {
        self.fold = fold;
        if self.isa.is_none() {
            self.select = if fold { kernels::best_folded } else { kernels::best };
        }
    }

    #[inline]
    pub(crate) fn set_prefilter(&mut self, prefilter: bool) {
        self.unfiltered = if prefilter { None } else { Some(Unfiltered::ON_ANY_BACKEND) };
    }

    #[inline]
    pub(crate) fn isa(&self) -> Isa {
        self.isa.unwrap_or_else(Isa::best)
    }

    #[inline]
    pub(crate) fn fold(&self) -> bool {
        self.fold
    }
}

/// A prepared search for one needle in one direction. Every call must be given that same needle.
///
/// Its padding is kept apart from what follows it in an iterator. Otherwise the compiler builds the two in a
/// temporary, and the copy waits for that.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub(crate) struct Plan {
    reverse: bool,
    ranked: bool,
    pub(crate) options: Options,
    factorisation: Option<Factorisation>,
    quick: Quick,
    guess: Guess,
}

impl Plan {
    /// A plan that takes no time to make, for a needle that may meet only a few bytes.
    #[inline(always)]
    pub(crate) fn unprepared(needle: &[u8], reverse: bool) -> Plan {
        let quick = kernels::unplanned(needle.len(), reverse);
        let guess = Guess::spread(needle);
        Plan { quick, guess, factorisation: None, options: Options::default(), reverse, ranked: false }
    }

    #[inline]
    pub(crate) fn new(
        needle: &[u8],
        reverse: bool,
        options: Options,
        ranker: impl HeuristicFrequencyRank,
    ) -> Plan {
        let kernels = (options.select)(options.isa(), reverse, options.fold);
        let guess = Guess::rarest(needle, options.fold, ranker);
        let filtered = options.unfiltered.is_none() || needle.is_empty();
        let quick = if filtered { kernels.quick(needle.len(), guess) } else { Quick::UNDECIDED };
        let factorisation =
            (needle.len() > FACTORISED_LAZILY || !filtered).then(|| kernels.factorise(needle));
        Plan { quick, guess, factorisation, options, reverse, ranked: true }
    }

    /// The position of the first match.
    #[inline(always)]
    pub(crate) fn find(&self, needle: &[u8], haystack: &[u8]) -> Option<usize> {
        if haystack.len() < needle.len() {
            return None;
        }
        match self.quick(needle, haystack).answer() {
            Answer::Settled(found) => found,
            Answer::UndecidedFrom(pos) => self.find_from(needle, haystack, pos),
        }
    }

    #[inline(always)]
    pub(super) fn quick(&self, needle: &[u8], haystack: &[u8]) -> Outcome {
        self.quick.run(needle, haystack, self.guess)
    }

    pub(super) fn kernels(&self) -> &'static dyn Kernels {
        (self.options.select)(self.options.isa(), self.reverse, self.options.fold)
    }

    /// Without a prefilter, has WSSM queue the candidates. Returns whether it did.
    fn scan_anchors(&self, stretch: &mut Stretch) -> bool {
        let (Some(unfiltered), Some(factorisation)) = (self.options.unfiltered, self.factorisation) else {
            return false;
        };
        (unfiltered.scan)(self.options.isa(), self.reverse, self.options.fold, factorisation, stretch);
        true
    }

    /// The number of matches from `pos` on, if there is no prefilter and WSSM alone can tell it.
    #[inline]
    pub(crate) fn count_by_wssm(
        &self,
        needle: &[u8],
        haystack: &[u8],
        pos: usize,
        overlapping: bool,
    ) -> Option<usize> {
        let unfiltered = self.options.unfiltered?;
        if self.reverse || (!overlapping && may_overlap_itself(needle)) {
            return None;
        }
        (unfiltered.count)(self.options.isa(), self.options.fold, needle, haystack.get(pos..)?)
    }

    pub(super) fn matcher(&self, needle: &[u8], wanted: Wanted) -> Matcher {
        let guess = if self.ranked { self.guess } else { Guess::rarest(needle, false, ByteClasses) };
        let guess = self.options.unfiltered.is_none().then_some(guess);
        let mut matcher = Matcher::new(self.kernels().traits(), guess, needle, wanted);
        matcher.verifier.factorisation = self.factorisation;
        matcher
    }

    /// Replaces the matcher's queue with the next blocks of matches.
    pub(super) fn refill(
        &self,
        matcher: &mut Matcher,
        grams: &mut Option<GramSet>,
        needle: &[u8],
        haystack: &[u8],
    ) {
        matcher.refill(self.kernels(), |stretch| self.scan_anchors(stretch), grams, needle, haystack);
    }

    #[cold]
    #[inline(never)]
    fn find_from(&self, needle: &[u8], haystack: &[u8], pos: usize) -> Option<usize> {
        let mut matcher = self.matcher(needle, Wanted::First);
        matcher.verifier.progress.skip_to(pos);
        self.refill(&mut matcher, &mut None, needle, haystack);
        let (base, mask) = matcher.queue.get(0);
        (mask != 0).then(|| base + mask.trailing_zeros() as usize)
    }
}

/// The position of the first match, with a plan made only if the quick search does not settle it.
#[inline(always)]
pub(crate) fn find_once(needle: &[u8], haystack: &[u8], reverse: bool) -> Option<usize> {
    #[cold]
    #[inline(never)]
    fn plan_and_find(needle: &[u8], haystack: &[u8], reverse: bool, pos: usize) -> Option<usize> {
        Plan::unprepared(needle, reverse).find_from(needle, haystack, pos)
    }
    match kernels::run_unplanned(needle, haystack, reverse).answer() {
        Answer::Settled(found) => found,
        Answer::UndecidedFrom(pos) => plan_and_find(needle, haystack, reverse, pos),
    }
}

#[cfg(test)]
impl Options {
    /// Options for a backend that has no [`Isa`].
    pub(super) fn with_kernels(
        select: Select,
        fold: bool,
        unfiltered: Option<&'static Unfiltered>,
    ) -> Options {
        Options { select, isa: None, fold, unfiltered }
    }
}
