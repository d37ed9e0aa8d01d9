//! Chooses filters by estimating their cost, in cycles for each byte of text.
//!
//! The text is taken to have the patterns' own letters. The constants were measured on an Emerald Rapids core.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::shift_or::{COLUMNS, LARGE, SMALL, Shape};
use super::shuffles::{LOW_COLUMNS, WHOLE_COLUMNS};
use crate::dictionary::patterns::Patterns;
use crate::simd::Engine;
#[cfg(any(x86_vectors, test))]
use crate::simd::Permutes;

const BUCKETS: usize = 8;

/// No filter reads further into a pattern.
const LONGEST: usize = 8 + COLUMNS - 1;

/// A position that passes by chance is dropped without a branch. One that starts as a pattern does costs more.
const CANDIDATE_COST: f64 = 26.0;

/// For each shuffle of 32 bytes, and for each lookup of a triple.
const SHUFFLE_COST: f64 = 0.03;
#[cfg(any(x86_vectors, test))]
const TRIPLE_COST: f64 = 0.026;
const TABLE_COST: f64 = 0.04;
const MOST_TABLES: usize = 4;

const LOOKUP_COSTS: [(u32, f64); 2] = [(SMALL, 1.8), (LARGE, 2.4)];

/// The offsets that each column of triples hashes. One that is repeated makes a pair, for short patterns.
#[cfg(any(x86_vectors, test))]
pub(super) const TRIPLES: [[usize; 3]; 12] = [
    [0, 1, 2],
    [1, 2, 3],
    [0, 3, 4],
    [2, 4, 5],
    [0, 1, 1],
    [0, 2, 3],
    [1, 3, 5],
    [1, 2, 4],
    [1, 2, 2],
    [0, 1, 4],
    [0, 2, 5],
    [3, 4, 5],
];

/// Real text repeats its patterns' grams more often than their letters suggest, by this much for each byte.
const CORRELATION: f64 = 1.5;

/// Neighbours in a bucket share grams, and many in the text hold a separator, so fewer fit than letters suggest.
const DISTINCT_GRAMS: f64 = 0.3;

/// With fewer patterns, a large table would take more memory than all else.
const LARGE_FROM: usize = 2000;

/// Each of several `tables` has eight buckets.
#[derive(Clone, Copy)]
pub(super) enum Kind {
    LowHalves {
        columns: usize,
        tables: usize,
    },
    WholeBytes(usize),
    #[cfg(any(x86_vectors, test))]
    Triples {
        columns: usize,
        tables: usize,
        permutes: Permutes,
    },
    Grams(Shape),
}

impl Kind {
    pub(super) fn tables(self) -> usize {
        match self {
            Kind::LowHalves { tables, .. } => tables,
            #[cfg(any(x86_vectors, test))]
            Kind::Triples { tables, .. } => tables,
            _ => 1,
        }
    }
}

/// The filters that vectors run, each with its cost.
fn vector_kinds(engine: Engine) -> Vec<(Kind, f64)> {
    let lanes = engine.lanes();
    let shuffles = |count: usize| (TABLE_COST + SHUFFLE_COST * count as f64) * 32.0 / lanes.min(48) as f64;
    let mut kinds =
        Vec::from(WHOLE_COLUMNS.map(|columns| (Kind::WholeBytes(columns), shuffles(2 * columns + 1))));
    for tables in 1..=MOST_TABLES {
        kinds.extend(
            LOW_COLUMNS
                .map(|columns| (Kind::LowHalves { columns, tables }, shuffles(columns) * tables as f64)),
        );
        #[cfg(any(x86_vectors, test))]
        if let Some(permutes) = Permutes::new(engine) {
            let cost = |columns: usize| (TABLE_COST + TRIPLE_COST * (columns + 3) as f64) * tables as f64;
            kinds.extend(
                [4, 8, 12].map(|columns| (Kind::Triples { columns, tables, permutes }, cost(columns))),
            );
        }
    }
    kinds.retain(|_| lanes >= 16);
    kinds
}

/// One filter, for the patterns whose lengths, cut to `LONGEST`, lie in `lens`.
pub(super) struct Plan {
    pub(super) kind: Kind,
    lens: Range<usize>,
    /// By rising length.
    classes: Vec<Class>,
    pub(super) cost: f64,
}

/// The patterns that a filter sees `len` bytes of.
#[derive(Clone, Copy)]
struct Class {
    len: usize,
    patterns: usize,
    buckets: usize,
}

pub(super) struct Model {
    by_len: [usize; LONGEST + 1],
    /// The chances that two bytes of the patterns are equal, and that their low halves are.
    collision: f64,
    low_collision: f64,
    vector_kinds: Vec<(Kind, f64)>,
}

impl Model {
    pub(super) fn new(patterns: &Patterns, engine: Engine) -> Model {
        let (mut by_len, mut bytes, mut low_halves) = ([0; LONGEST + 1], [0usize; 256], [0usize; 16]);
        for pattern in patterns.iter() {
            by_len[pattern.len().min(LONGEST)] += 1;
            pattern.iter().take(LONGEST).for_each(|&byte| bytes[usize::from(byte)] += 1);
        }
        bytes.iter().enumerate().for_each(|(byte, count)| low_halves[byte % 16] += count);
        let collision = |counts: &[usize]| {
            let pairs = |count: usize| count as f64 * (count as f64 - 1.0);
            // A few patterns say little, so they are blended with the rate of English.
            let equal = counts.iter().map(|&count| pairs(count)).sum::<f64>() + 6.0;
            (equal / (pairs(counts.iter().sum()) + 100.0)).max(1.0 / counts.len() as f64)
        };
        Model {
            by_len,
            collision: collision(&bytes),
            low_collision: collision(&low_halves),
            vector_kinds: vector_kinds(engine),
        }
    }

    /// One filter for all, or one for the shortest patterns and one for the rest.
    pub(super) fn best_tiers(&self) -> Vec<Plan> {
        let mut lens = (1..=LONGEST).filter(|&len| self.by_len[len] > 0);
        let shortest = lens.next().unwrap_or(1);
        let splits = lens
            .filter(|&len| len <= 8)
            .map(|len| vec![self.best(shortest..len), self.best(len..LONGEST + 1)]);
        let cost = |plans: &[Plan]| plans.iter().map(|plan| plan.cost).sum::<f64>();
        splits.fold(vec![self.best(shortest..LONGEST + 1)], |best, split| {
            if cost(&split) < cost(&best) { split } else { best }
        })
    }

    fn best(&self, lens: Range<usize>) -> Plan {
        let count: usize = self.by_len[lens.clone()].iter().sum();
        let grams =
            LOOKUP_COSTS[..1 + usize::from(count >= LARGE_FROM)].iter().flat_map(|&(hash_bits, cost)| {
                let shapes = (1..=lens.start.min(8))
                    .rev()
                    .flat_map(|gram_len| [4, 2, 1].map(|stride| (gram_len, stride)));
                shapes.map(move |(gram_len, stride)| {
                    (
                        Kind::Grams(Shape { gram_len, stride, hash_bits }),
                        2.0 * TABLE_COST + cost / stride as f64,
                    )
                })
            });
        let mut best =
            Plan { kind: Kind::WholeBytes(1), lens: lens.clone(), classes: Vec::new(), cost: f64::MAX };
        for (kind, cost) in self.vector_kinds.iter().copied().chain(grams) {
            if cost < best.cost {
                let (classes, rate) = self.share_buckets(kind, lens.clone());
                if cost + CANDIDATE_COST * rate < best.cost {
                    best = Plan { kind, lens: lens.clone(), classes, cost: cost + CANDIDATE_COST * rate };
                }
            }
        }
        best
    }

    /// Gives each length a bucket, and the rest to those that gain most. Returns the share of text that passes.
    fn share_buckets(&self, kind: Kind, lens: Range<usize>) -> (Vec<Class>, f64) {
        let seen = match kind {
            Kind::LowHalves { columns, .. } | Kind::WholeBytes(columns) => columns,
            #[cfg(any(x86_vectors, test))]
            Kind::Triples { .. } => 6,
            Kind::Grams(shape) => shape.gram_len + COLUMNS - 1,
        };
        let mut classes: Vec<Class> = Vec::with_capacity(BUCKETS);
        for len in lens.filter(|&len| self.by_len[len] > 0) {
            match classes.last_mut() {
                Some(last) if last.len == len.min(seen) => last.patterns += self.by_len[len],
                _ => classes.push(Class { len: len.min(seen), patterns: self.by_len[len], buckets: 1 }),
            }
        }
        let with_one_more = |class: &Class| self.rate(kind, Class { buckets: class.buckets + 1, ..*class });
        let mut rates = [(0.0, 0.0); BUCKETS];
        rates
            .iter_mut()
            .zip(&classes)
            .for_each(|(rates, class)| *rates = (self.rate(kind, *class), with_one_more(class)));
        for _ in classes.len()..BUCKETS * kind.tables() {
            let gain = |index: &usize| rates[*index].0 - rates[*index].1;
            let index = (0..classes.len()).max_by(|a, b| gain(a).total_cmp(&gain(b))).unwrap_or(0);
            classes[index].buckets += 1;
            rates[index] = (rates[index].1, with_one_more(&classes[index]));
        }
        (classes, rates.iter().map(|rates| rates.0).sum())
    }

    /// The share of positions that a class's buckets pass.
    fn rate(&self, kind: Kind, Class { len, patterns, buckets }: Class) -> f64 {
        let per_bucket = patterns.div_ceil(buckets) as i32;
        let any_fits = |chance: f64| 1.0 - (1.0 - chance.min(1.0)).powi(per_bucket);
        let recurs =
            |bytes: usize| self.collision * (CORRELATION * self.collision).min(1.0).powi(bytes as i32 - 1);
        let per_bucket = match kind {
            #[cfg(any(x86_vectors, test))]
            Kind::Triples { columns, .. } => {
                let seen = TRIPLES[..columns].iter().filter(|offsets| offsets[2] < len);
                seen.map(|offsets| any_fits(recurs(2 + usize::from(offsets[1] != offsets[2])) + 1.0 / 64.0))
                    .product::<f64>()
                    + any_fits(recurs(len))
            }
            Kind::LowHalves { .. } => any_fits(self.low_collision).powi(len as i32) + any_fits(recurs(len)),
            Kind::WholeBytes(_) => {
                any_fits(self.collision * if per_bucket > 2 { 1.3 } else { 1.0 }).powi(len as i32)
                    + any_fits(recurs(len))
            }
            Kind::Grams(Shape { gram_len, stride, hash_bits }) => {
                let distinct = if gram_len > 2 { DISTINCT_GRAMS } else { 1.0 };
                let fits = any_fits(distinct * recurs(gram_len) + 1.0 / f64::from(1 << hash_bits));
                let by_phase = (0..stride).map(|phase| {
                    match (len - gram_len + 1).saturating_sub(phase).div_ceil(stride) {
                        0 => 1.0,
                        columns => {
                            fits.powi(columns as i32) + any_fits(recurs(gram_len + (columns - 1) * stride))
                        }
                    }
                });
                by_phase.sum::<f64>() / stride as f64
            }
        };
        per_bucket * buckets.min(patterns) as f64
    }
}

impl Plan {
    /// This filter's patterns, each with its bucket. Neighbours in sorted order share one, as they share bytes.
    pub(super) fn assign<'p>(
        &self,
        sorted: impl Iterator<Item = &'p [u8]>,
    ) -> impl Iterator<Item = (u8, &'p [u8])> {
        let mut assigned = [0; BUCKETS];
        sorted.filter(|pattern| self.lens.contains(&pattern.len().min(LONGEST))).map(move |pattern| {
            let index = self.classes.iter().rposition(|class| class.len <= pattern.len()).unwrap_or(0);
            let (class, earlier) =
                (self.classes[index], self.classes[..index].iter().map(|class| class.buckets));
            assigned[index] += 1;
            ((earlier.sum::<usize>() + (assigned[index] - 1) * class.buckets / class.patterns) as u8, pattern)
        })
    }
}
