//! Chooses for each pattern how its candidates are found: by search for its pieces, or by a vector scan.

use alloc::vec;
use alloc::vec::Vec;

use super::buckets::{Buckets, LONGEST_KEY, LOOKUP_COST};
use super::lanes::{LANES, LaneScan};
use super::pieces::{Budget, Needles, Pieces};
use super::plan::{DICTIONARY_HIT_COST, FEW_SPELLINGS, LONGEST_ANCHOR, NEEDLE_HIT_COST, Plan, Spelling};
use super::sieve::{CODE_MASK, Sieve};
use super::{Error, Finder, neighbours, scan};
use crate::dictionary::Dictionary;
use crate::engine::Config;
use crate::engine::list::PatternList;
use crate::engine::list::{END_OF_CHAIN, chain_equal_keys};

/// About the cycles that the quickest dictionary takes for each position, which is more than two needles do.
const LEAST_DICTIONARY_COST: f64 = 0.3;

/// About the cycles that the search for one needle takes for each position. A short needle is filtered by four
/// of its bytes.
fn needle_cost(len: usize, chance: f64) -> f64 {
    0.11 + if len < 8 { 80.0 * chance.powi(4) } else { 0.0 }
}

/// The patterns, divided between the filters.
#[derive(Clone, Default)]
pub(super) struct Filters {
    /// All patterns. The first `scanned_count` are always scanned, and `pieces` serves the others.
    pub(super) order: Vec<u32>,
    pub(super) scanned_count: usize,
    pub(super) pieces: Option<Pieces>,
    pub(super) sieve: Option<Sieve>,
    pub(super) lanes: Option<LaneScan>,
    /// About the cycles that the scan of one pattern takes for each position.
    pub(super) scan_cost: f64,
}

impl Plan {
    /// The search for exact spellings, if its cycles for each position may be under `to_beat`.
    fn needles(&self, plain: &Config, chance: f64, to_beat: f64) -> Result<Option<Needles>, Error> {
        if self.has_neighbours {
            return Ok(None);
        }
        let separate_cost: f64 =
            self.spellings.iter().map(|spelling| needle_cost(spelling.len(), chance)).sum();
        // A dictionary tells its cost once it is built, which is wasted where none could win.
        let may_win = separate_cost.min(to_beat - self.rate * DICTIONARY_HIT_COST) >= LEAST_DICTIONARY_COST;
        let joint = may_win.then(|| Dictionary::build(self.spellings.clone(), plain)).transpose()?;
        // A dictionary starts anew in each block, so it must win by a margin.
        let joint = joint
            .filter(|dictionary| dictionary.filter_cost() + LEAST_DICTIONARY_COST / 2.0 <= separate_cost);
        let cost = match &joint {
            Some(dictionary) => dictionary.filter_cost() + self.rate * DICTIONARY_HIT_COST,
            None => separate_cost + self.rate * NEEDLE_HIT_COST,
        };
        if cost > to_beat {
            return Ok(None);
        }
        let count = self.spellings.len();
        let (dictionaries, next_owners) = match joint {
            // A dictionary reports only the first of equal patterns.
            Some(dictionary) => {
                (vec![dictionary], chain_equal_keys(count, |index| self.spellings.get(index)))
            }
            None => {
                let each = self
                    .spellings
                    .iter()
                    .map(|spelling| Dictionary::build(PatternList::of([spelling], false)?, plain));
                (each.collect::<Result<_, _>>()?, vec![END_OF_CHAIN; count])
            }
        };
        Ok(Some(Needles { dictionaries, owners: self.owners.clone(), next_owners }))
    }

    /// For each length of anchor, that of its key. Each length of key costs a pass over the text, so an anchor takes
    /// a shorter one unless that would cost more in false candidates.
    fn key_lens(&self, chance: f64) -> [usize; LONGEST_ANCHOR + 1] {
        let mut counts = [0; LONGEST_ANCHOR + 1];
        self.spellings.iter().for_each(|spelling| counts[spelling.len()] += 1);
        let mut key_len = 0;
        core::array::from_fn(|len| {
            let waiting: usize = counts[len..].iter().sum();
            let false_cost = waiting as f64 * chance.powi(key_len as i32) * self.sifting_cost;
            if counts[len] > 0 && (key_len == 0 || false_cost > LOOKUP_COST || self.has_neighbours) {
                key_len = len.min(LONGEST_KEY);
            }
            key_len
        })
    }

    /// `None` if the pieces would not beat scans that cost `scan_cost` for each pattern and position.
    fn pieces(
        &self,
        finder: &Finder,
        config: &Config,
        chance: f64,
        scan_cost: f64,
    ) -> Result<Option<Pieces>, Error> {
        let plain = Config::plain(config.exact.folding(config.folds_ascii()));
        let by_scans = self.by_pieces.len() as f64 * scan_cost;
        let saving = by_scans - self.rate * self.sifting_cost;
        let key_lens = self.key_lens(chance);
        let passes = key_lens.windows(2).filter(|pair| pair[0] < pair[1]).count();
        let buckets_cost = passes as f64 * LOOKUP_COST;
        let needles = self.needles(&plain, chance, saving.min(2.0 * buckets_cost))?;
        // On a short text, buckets beat all else, since they have nothing to set up.
        let has_buckets = self.spellings.len() > FEW_SPELLINGS
            && Sieve::suits(finder)
            && (needles.is_some() || buckets_cost < saving);
        let keys = self.spellings.iter().map(|spelling| &spelling[..key_lens[spelling.len()]]);
        let byte_mask = match (self.has_neighbours, config.folds_ascii()) {
            (true, _) => CODE_MASK,
            (false, true) => !0x20,
            (false, false) => u8::MAX,
        };
        let buckets = has_buckets.then(|| Buckets::new(keys.zip(self.owners.iter().copied()), byte_mask));
        let needles = match needles {
            None if !has_buckets && buckets_cost < saving => self.needles(&plain, chance, saving)?,
            needles => needles,
        };
        let budget = Budget {
            sifted: by_scans / self.sifting_cost,
            verified: by_scans / self.verification_cost,
            for_needles: buckets_cost / 2.0 / DICTIONARY_HIT_COST,
        };
        Ok(Pieces::new(needles, buckets, budget))
    }
}

impl Filters {
    pub(super) fn choose(finder: &Finder, config: &Config) -> Result<Filters, Error> {
        let spelling = Spelling::new(finder, config);
        let sieve = Sieve::suits(finder).then(|| Sieve::new(finder));
        let scan_cost = scan::cost(finder.distance, spelling.chance, finder.count());
        let lane_cost = LaneScan::cost(finder, finder.count()) / finder.count().max(1) as f64;
        let least_cost = if LaneScan::suits(finder) && finder.count() >= LANES {
            scan_cost.min(lane_cost)
        } else {
            scan_cost
        };
        let mut plan = Plan::new(finder, &spelling, least_cost)?;
        if sieve.as_ref().is_some_and(Sieve::has_two_planes)
            && plan.cost(least_cost) > 2.0 * LOOKUP_COST
            && let Some(with_errors) = neighbours::plan(finder, least_cost)?
            && with_errors.cost(least_cost) + LOOKUP_COST < plan.cost(least_cost)
        {
            plan = with_errors;
        }
        let pieces = if plan.by_pieces.is_empty() {
            None
        } else {
            plan.pieces(finder, config, spelling.chance, least_cost)?
        };
        let scanned_count = if pieces.is_some() { plan.scanned.len() } else { finder.count() };
        let order = [plan.scanned, plan.by_pieces].concat();
        Ok(Filters { lanes: LaneScan::new(finder, &order), order, scanned_count, pieces, sieve, scan_cost })
    }

    pub(super) fn memory_usage(&self) -> usize {
        let of_pieces = self.pieces.as_ref().map_or(0, Pieces::memory_usage);
        let of_sieve = self.sieve.as_ref().map_or(0, Sieve::memory_usage);
        size_of_val(&*self.order)
            + of_pieces
            + of_sieve
            + self.lanes.as_ref().map_or(0, LaneScan::memory_usage)
    }
}
