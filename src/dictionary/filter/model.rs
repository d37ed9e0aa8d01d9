//! Chooses among the filters that hash grams, by estimating their cost in cycles for each byte of text.
//!
//! The text is taken to have the patterns' own letters. The constants were measured on an Emerald Rapids core.

use alloc::vec::Vec;
use core::ops::Range;

use super::BUCKETS;
use super::fdr::{COLUMNS, LARGE, SMALL, Shape};
use crate::dictionary::patterns::Patterns;
use crate::simd::Isa;
#[cfg(any(x86_vectors, test))]
use crate::simd::Permutes;

/// No such filter reads further into a pattern.
pub(super) const LONGEST: usize = 8 + COLUMNS - 1;

/// For each lookup of a triple.
#[cfg(any(x86_vectors, test))]
const TRIPLE_COST: f64 = 0.026;
const TABLE_COST: f64 = 0.04;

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
pub(super) enum GramFilter {
    #[cfg(any(x86_vectors, test))]
    Triples {
        columns: usize,
        tables: usize,
        permutes: Permutes,
    },
    Fdr(Shape),
}

impl GramFilter {
    pub(super) fn tables(self) -> usize {
        match self {
            #[cfg(any(x86_vectors, test))]
            GramFilter::Triples { tables, .. } => tables,
            GramFilter::Fdr(_) => 1,
        }
    }
}

/// The filters of triples that `isa` runs, each with its cost.
fn triple_kinds(isa: Isa) -> Vec<(GramFilter, f64)> {
    #[cfg(any(x86_vectors, test))]
    if let Some(permutes) = Permutes::new(isa) {
        let with_cost = |columns: usize, tables: usize| {
            let table_cost = TABLE_COST + TRIPLE_COST * (columns + 3) as f64;
            (GramFilter::Triples { columns, tables, permutes }, table_cost * tables as f64)
        };
        let with_tables = |tables| [4, 8, 12].map(|columns| with_cost(columns, tables));
        return (1..=super::MOST_TABLES).flat_map(with_tables).collect();
    }
    let _ = isa;
    Vec::new()
}

/// One filter, for the patterns whose lengths, cut to `LONGEST`, lie in `lens`.
pub(super) struct GramPlan {
    pub(super) kind: GramFilter,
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
    /// The chance that two bytes of the patterns are equal.
    collision: f64,
    triple_kinds: Vec<(GramFilter, f64)>,
    candidate_cost: f64,
}

impl Model {
    /// `byte_counts` tells how often the patterns have each byte.
    pub(super) fn new(
        patterns: &Patterns,
        byte_counts: &[usize; 256],
        isa: Isa,
        candidate_cost: f32,
    ) -> Model {
        let mut by_len = [0; LONGEST + 1];
        for pattern in patterns.iter() {
            by_len[pattern.len().min(LONGEST)] += 1;
        }
        let pairs = |count: usize| count as f64 * (count as f64 - 1.0);
        // A few patterns say little, so they are blended with the rate of English.
        let equal_pairs = byte_counts.iter().map(|&count| pairs(count)).sum::<f64>() + 6.0;
        let all_pairs = pairs(byte_counts.iter().sum()) + 100.0;
        Model {
            by_len,
            collision: (equal_pairs / all_pairs).max(1.0 / 256.0),
            triple_kinds: triple_kinds(isa),
            candidate_cost: candidate_cost.into(),
        }
    }

    /// The number of patterns whose lengths, cut to `LONGEST`, lie in `lens`.
    pub(super) fn count(&self, lens: Range<usize>) -> usize {
        self.by_len[lens].iter().sum()
    }

    /// The chance that a position has a given gram of the patterns.
    fn chance_of_gram(&self, len: usize) -> f64 {
        self.collision * (CORRELATION * self.collision).min(1.0).powi(len as i32 - 1)
    }

    /// The share of positions at which a pattern with one of `lens` starts, which no filter can reject.
    pub(super) fn match_rate(&self, lens: Range<usize>) -> f32 {
        let rate: f64 = lens.map(|len| self.by_len[len] as f64 * self.chance_of_gram(len)).sum();
        1.0 - (-rate as f32).exp()
    }

    /// The cheapest filter for the patterns with one of `lens`, which begins with the length of the shortest.
    pub(super) fn best(&self, lens: Range<usize>) -> GramPlan {
        let count = self.count(lens.clone());
        let tables = &LOOKUP_COSTS[..1 + usize::from(count >= LARGE_FROM)];
        let grams = tables.iter().flat_map(|&(hash_bits, lookup_cost)| {
            let with_cost = move |gram_len: usize, stride: usize| {
                let cost = 2.0 * TABLE_COST + lookup_cost / stride as f64;
                (GramFilter::Fdr(Shape { gram_len, stride, hash_bits }), cost)
            };
            let gram_lens = (1..=lens.start.min(8)).rev();
            gram_lens.flat_map(move |gram_len| [4, 2, 1].map(|stride| with_cost(gram_len, stride)))
        });
        let kind = GramFilter::Fdr(Shape { gram_len: 1, stride: 1, hash_bits: SMALL });
        let mut best = GramPlan { kind, lens: lens.clone(), classes: Vec::new(), cost: f64::MAX };
        for (kind, scan_cost) in self.triple_kinds.iter().copied().chain(grams) {
            if scan_cost < best.cost {
                let (classes, rate) = self.share_buckets(kind, lens.clone());
                let cost = scan_cost + self.candidate_cost * rate;
                if cost < best.cost {
                    best = GramPlan { kind, lens: lens.clone(), classes, cost };
                }
            }
        }
        best
    }

    /// Gives each length a bucket, and the rest to those that gain most. Returns the share of text that passes.
    fn share_buckets(&self, kind: GramFilter, lens: Range<usize>) -> (Vec<Class>, f64) {
        let seen = match kind {
            #[cfg(any(x86_vectors, test))]
            GramFilter::Triples { .. } => 6,
            GramFilter::Fdr(shape) => shape.gram_len + COLUMNS - 1,
        };
        let mut classes: Vec<Class> = Vec::with_capacity(BUCKETS);
        for len in lens.filter(|&len| self.by_len[len] > 0) {
            match classes.last_mut() {
                Some(last) if last.len == len.min(seen) => last.patterns += self.by_len[len],
                _ => classes.push(Class { len: len.min(seen), patterns: self.by_len[len], buckets: 1 }),
            }
        }
        let with_one_more = |class: &Class| self.rate(kind, Class { buckets: class.buckets + 1, ..*class });
        let mut rates = [0.0; BUCKETS];
        let mut rates_with_one_more = [0.0; BUCKETS];
        for (index, class) in classes.iter().enumerate() {
            rates[index] = self.rate(kind, *class);
            rates_with_one_more[index] = with_one_more(class);
        }
        for _ in classes.len()..BUCKETS * kind.tables() {
            let gain = |&index: &usize| rates[index] - rates_with_one_more[index];
            let index = (0..classes.len()).max_by(|a, b| gain(a).total_cmp(&gain(b))).unwrap_or(0);
            classes[index].buckets += 1;
            rates[index] = rates_with_one_more[index];
            rates_with_one_more[index] = with_one_more(&classes[index]);
        }
        (classes, rates.iter().sum())
    }

    /// The share of positions that a class's buckets pass.
    fn rate(&self, kind: GramFilter, Class { len, patterns, buckets }: Class) -> f64 {
        let per_bucket = patterns.div_ceil(buckets) as i32;
        let any_fits = |chance: f64| 1.0 - (1.0 - chance.min(1.0)).powi(per_bucket);
        let recurs = |len: usize| self.chance_of_gram(len);
        let per_bucket = match kind {
            #[cfg(any(x86_vectors, test))]
            GramFilter::Triples { columns, .. } => {
                let seen = TRIPLES[..columns].iter().filter(|offsets| offsets[2] < len);
                seen.map(|offsets| any_fits(recurs(2 + usize::from(offsets[1] != offsets[2])) + 1.0 / 64.0))
                    .product::<f64>()
                    + any_fits(recurs(len))
            }
            GramFilter::Fdr(Shape { gram_len, stride, hash_bits }) => {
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

impl GramPlan {
    /// This filter's patterns, each with its bucket. Neighbours in sorted order share one, as they share bytes.
    pub(super) fn assign<'p>(
        &self,
        sorted: impl Iterator<Item = &'p [u8]>,
    ) -> impl Iterator<Item = (usize, &'p [u8])> {
        let mut assigned = [0; BUCKETS];
        sorted.filter(|pattern| self.lens.contains(&pattern.len().min(LONGEST))).map(move |pattern| {
            let index = self.classes.iter().rposition(|class| class.len <= pattern.len()).unwrap_or(0);
            let class = self.classes[index];
            let first_bucket: usize = self.classes[..index].iter().map(|class| class.buckets).sum();
            let bucket = first_bucket + assigned[index] * class.buckets / class.patterns;
            assigned[index] += 1;
            (bucket, pattern)
        })
    }
}
