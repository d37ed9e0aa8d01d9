//! What is worked out about a needle before any haystack is seen.

use memchr::arch::all::packedpair::HeuristicFrequencyRank;

use super::factorisation::{Factorisation, Factorise};
use super::matcher::{Search, Wanted};
use super::opening::{self, Opening, Openings};
use super::probes::Seeds;
use crate::wssm::dispatch::{Engine, Entries};
use crate::wssm::mode::{Reading, with_mode};

/// Up to this length, factorising costs more than a typical short search, so it waits for a long one.
const FACTORISED_LAZILY: usize = 32;

/// The choices that a builder offers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Options {
    pub(crate) engine: Engine,
    pub(crate) prefilter: bool,
    pub(crate) fold: bool,
}

impl Default for Options {
    #[inline]
    fn default() -> Options {
        Options { engine: Engine::best(), prefilter: true, fold: false }
    }
}

/// A prepared search for one needle in one direction. Every call must be given that same needle.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Plan {
    openings: Entries<Seeds, usize>,
    pub(super) seeds: Seeds,
    pub(super) factorisation: Option<Factorisation>,
    pub(crate) options: Options,
    pub(super) reverse: bool,
}

impl Plan {
    #[inline]
    pub(crate) fn new(
        needle: &[u8],
        reverse: bool,
        options: Options,
        ranker: impl HeuristicFrequencyRank,
    ) -> Plan {
        Plan::with_seeds(needle, reverse, options, Seeds::rarest(needle, options.fold, ranker))
    }

    #[inline]
    fn with_seeds(needle: &[u8], reverse: bool, options: Options, seeds: Seeds) -> Plan {
        let factorisation = (needle.len() > FACTORISED_LAZILY).then(|| factorise(needle, reverse, options));
        Plan { openings: openings(needle, reverse, options), seeds, factorisation, options, reverse }
    }

    /// The step of the first match.
    #[inline(always)]
    pub(crate) fn find(&self, needle: &[u8], text: &[u8]) -> Option<usize> {
        match self.open(needle, text) {
            Opening::Found(step) => Some(step),
            Opening::Absent => None,
            Opening::Undecided(step) => self.find_from(needle, text, step),
        }
    }

    #[inline(always)]
    pub(super) fn open(&self, needle: &[u8], text: &[u8]) -> Opening {
        Opening::unpack(self.openings.call(&self.seeds, needle, text))
    }

    #[cold]
    #[inline(never)]
    pub(super) fn find_from(&self, needle: &[u8], text: &[u8], step: usize) -> Option<usize> {
        let (base, mask) = Search::new(self, needle, step, Wanted::First).refill(needle, text, &mut None);
        (mask != 0).then(|| base + mask.trailing_zeros() as usize)
    }
}

// These two are not generic, so the kernels are compiled here and not again in each calling crate.

#[inline(never)]
fn openings(
    needle: &[u8],
    reverse: bool,
    Options { engine, prefilter, fold }: Options,
) -> Entries<Seeds, usize> {
    if prefilter || needle.is_empty() {
        with_mode!(reverse, fold, M => engine.entries::<Openings<M>, _, _>())
    } else {
        engine.entries::<opening::Skipped, _, _>()
    }
}

#[inline(never)]
pub(super) fn factorise(needle: &[u8], reverse: bool, options: Options) -> Factorisation {
    with_mode!(reverse, options.fold, M => options.engine.run(Factorise::<M>(needle, Reading)))
}
