//! Tests the bounds on a search's time by counting its operations on words.

use alloc::vec;
use alloc::vec::Vec;

use super::{Distance, Finder};
use crate::simd::on_every_backend;
use crate::texts::{Rng, fibonacci, tiled};
use crate::word::operations;

#[test]
fn no_text_costs_more_than_a_few_operations_for_each_byte_and_word_of_pattern() {
    on_every_backend(|| {
        let n = 100_000;
        for (m, k) in [(20, 3), (64, 20), (600, 2), (600, 100), (3000, 10)] {
            for text in [tiled(b"a", n), tiled(b"aaab", n), fibonacci(n), Rng::new(1).text(n, b"ab")] {
                for (count, flaws) in [(1, 0), (1, k), (1, k + 1), (20, 0), (20, k + 1)] {
                    let flawed = |at: usize| [&text[at..at + m - flaws], &vec![b'#'; flaws]].concat();
                    let patterns: Vec<_> = (0..count).map(flawed).collect();
                    let text = &text[..n.min(n / count + m)];
                    for distance in [Distance::Mismatches(k), Distance::Edits(k)] {
                        let finder = Finder::new(&patterns, distance).unwrap();
                        let (found, steps) =
                            operations::measure(|| finder.find_overlapping_iter(text).count());
                        let bound = 8 * count * text.len() * m.div_ceil(64);
                        assert!(
                            (found > 0) == (flaws <= k) && steps <= bound,
                            "{count} of {m}, {distance:?}: {steps} > {bound}"
                        );
                    }
                }
            }
        }
    });
}

#[test]
fn pieces_spare_a_set_its_scans() {
    on_every_backend(|| {
        let rng = &mut Rng::new(1);
        let text = rng.text(200_000, b"ACGT");
        let patterns = Vec::from_iter((0..1000).map(|_| rng.text(24, b"ACGT")));
        let finder = Finder::new(&patterns, Distance::Edits(1)).unwrap();
        let (_, steps) = operations::measure(|| finder.find_iter(&text).count());
        assert!(steps < 3 * text.len(), "{steps}");
    });
}

#[test]
fn the_pieces_of_a_rare_match_do_not_send_the_search_to_a_scan() {
    on_every_backend(|| {
        let text = Rng::new(1).text(400_000, b"ACGT");
        let finder = Finder::new([&text[100_000..100_150]], Distance::Edits(7)).unwrap();
        let steps_in = |text: &[u8]| operations::measure(|| finder.find_overlapping_iter(text).count());
        let (found, with_match) = steps_in(&text[..200_000]);
        let (_, without) = steps_in(&text[200_000..]);
        assert!(found > 0 && with_match < without + 5000, "{with_match} against {without}");
    });
}

#[test]
fn a_crowd_costs_far_less_than_a_scan_for_each_pattern() {
    on_every_backend(|| {
        let rng = &mut Rng::new(1);
        let text = rng.text(50_000, b"ACGT");
        let patterns = Vec::from_iter((0..1000).map(|_| rng.text(23, b"ACGT")));
        for distance in [Distance::Mismatches(3), Distance::Edits(3)] {
            let finder = Finder::new(&patterns, distance).unwrap();
            let (_, steps) =
                operations::measure(|| text.chunks(150).flat_map(|read| finder.find_iter(read)).count());
            assert!(steps < 10 * text.len(), "{distance:?}: {steps}");
        }
    });
}
