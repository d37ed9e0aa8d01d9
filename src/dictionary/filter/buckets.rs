//! Sorts patterns into the buckets of a Teddy filter, so that the buckets pass little else.

use alloc::vec::Vec;

use super::REACH;
use super::frequencies::Frequencies;
use crate::dictionary::patterns::Patterns;

/// The offsets by which patterns are judged alike. Filters seldom test more.
const COMPARED: usize = 5;

/// What a group of patterns accepts at each offset: a bit for each low nibble of a byte, and for each high nibble.
#[derive(Clone, Copy)]
pub(super) struct Bucket {
    pub(super) lows: [u16; REACH],
    pub(super) highs: [u16; REACH],
}

impl Bucket {
    pub(super) fn new(patterns: &Patterns, pattern: &[u8]) -> Bucket {
        let mut bucket = Bucket { lows: [u16::MAX; REACH], highs: [u16::MAX; REACH] };
        for (offset, &byte) in pattern.iter().take(REACH).enumerate() {
            let [lower, upper] = patterns.spellings(byte);
            bucket.lows[offset] = 1 << (byte % 16);
            bucket.highs[offset] = 1 << (lower / 16) | 1 << (upper / 16);
        }
        bucket
    }

    fn union(&self, other: &Bucket) -> Bucket {
        Bucket {
            lows: core::array::from_fn(|offset| self.lows[offset] | other.lows[offset]),
            highs: core::array::from_fn(|offset| self.highs[offset] | other.highs[offset]),
        }
    }
}

/// The share of the text for any set of nibbles, from a table for each byte of the set.
struct HalfShares([[f32; 256]; 2]);

impl HalfShares {
    fn new(share_of: impl Fn(u16) -> f32) -> HalfShares {
        HalfShares([0, 8].map(|first_nibble| {
            let singles: [f32; 8] = core::array::from_fn(|bit| share_of(1 << (first_nibble + bit)));
            let mut sums = [0.0; 256];
            for set in 1..sums.len() {
                sums[set] = sums[set & (set - 1)] + singles[set.trailing_zeros() as usize];
            }
            sums
        }))
    }

    fn of(&self, set: u16) -> f32 {
        self.0[0][usize::from(set % 256)] + self.0[1][usize::from(set / 256)]
    }
}

/// A bucket, and what it knows of those before it.
struct Cluster {
    bucket: Bucket,
    /// The share of positions that it passes.
    rate: f32,
    /// For each earlier cluster, how many more positions would pass if the two were merged.
    losses: Vec<f32>,
}

/// Agglomerative clustering: the two buckets that lose least by it are merged, again and again.
pub(super) struct Clusters {
    lows: HalfShares,
    highs: HalfShares,
    clusters: Vec<Cluster>,
}

impl Clusters {
    /// Sorts patterns that have a bucket each in `singles` into at most `count` buckets.
    pub(super) fn new(singles: &[Bucket], frequencies: &Frequencies, count: usize) -> Clusters {
        let mut clusters = Clusters {
            lows: HalfShares::new(|lows| frequencies.of_nibbles(lows, u16::MAX)),
            highs: HalfShares::new(|highs| frequencies.of_nibbles(u16::MAX, highs)),
            clusters: Vec::new(),
        };
        for &single in singles {
            clusters.add(single);
            clusters.reduce_to(count);
        }
        clusters
    }

    fn rate(&self, bucket: &Bucket) -> f32 {
        let at = |offset: usize| self.lows.of(bucket.lows[offset]) * self.highs.of(bucket.highs[offset]);
        (0..COMPARED).map(at).product()
    }

    fn add(&mut self, bucket: Bucket) {
        let rate = self.rate(&bucket);
        let loss = |earlier: &Cluster| self.rate(&bucket.union(&earlier.bucket)) - rate - earlier.rate;
        let losses = self.clusters.iter().map(loss).collect();
        self.clusters.push(Cluster { bucket, rate, losses });
    }

    fn remove(&mut self, index: usize) -> Bucket {
        for later in &mut self.clusters[index + 1..] {
            later.losses.remove(index);
        }
        self.clusters.remove(index).bucket
    }

    /// Merges buckets until at most `count` are left, which is at least 1.
    pub(super) fn reduce_to(&mut self, count: usize) {
        while self.clusters.len() > count {
            let mut least_loss = f32::MAX;
            let mut pair = (0, 1);
            for (later, cluster) in self.clusters.iter().enumerate() {
                for (earlier, &loss) in cluster.losses.iter().enumerate() {
                    if loss < least_loss {
                        least_loss = loss;
                        pair = (earlier, later);
                    }
                }
            }
            let (earlier, later) = pair;
            let merged = self.remove(later).union(&self.remove(earlier));
            self.add(merged);
        }
    }

    pub(super) fn buckets(&self) -> Vec<Bucket> {
        self.clusters.iter().map(|cluster| cluster.bucket).collect()
    }
}
