//! Tests the bounds on a search's time by counting its operations.

use alloc::format;
use alloc::vec;
use alloc::vec::Vec;

use super::{Distance, SearcherBuilder};
use crate::simd::on_every_backend;
use crate::texts::Rng;
use crate::word::operations;

#[test]
fn a_gap_costs_the_logarithm_of_its_length() {
    on_every_backend(|| {
        let text = Rng::new(1).text(200_000, b"ACGT");
        for distance in [Distance::Mismatches(0), Distance::Mismatches(1), Distance::Edits(1)] {
            let [short, long] = [100, 10_000].map(|gap| {
                let motif = format!("TTGACAN{{0,{gap}}}TATAAT");
                let searcher = SearcherBuilder::new().iupac(true).distance(distance).build([motif]).unwrap();
                operations::measure(|| searcher.find_iter(&text).count()).1
            });
            assert!(long < 3 * short, "{distance:?}: {short}, {long}");
        }
    });
}

#[test]
fn sites_with_edits_cost_no_more_for_being_many() {
    on_every_backend(|| {
        let near_poly_a = |index: usize| {
            let mut motif = vec![b'A'; 20];
            motif[index % 20] = b"CGT"[index / 20 % 3];
            motif[(index % 20 + 1 + index / 60) % 20] = b'C';
            motif
        };
        let [few, many] = [20, 200].map(|count| {
            let motifs = Vec::from_iter((0..count).map(near_poly_a));
            let searcher = SearcherBuilder::new().distance(Distance::Edits(2)).build(motifs).unwrap();
            let (sites, steps) = operations::measure(|| searcher.find_iter(&[b'A'; 1000]).count());
            steps / sites
        });
        assert!(many < 4 * few, "{few}, {many}");
    });
}
