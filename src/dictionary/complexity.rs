//! The linear bound, and the cost of ordinary searches, by counting steps.

use alloc::vec;
use alloc::vec::Vec;

use super::tables::BUILD_STEPS;
use super::{Dictionary, DictionaryBuilder};
use crate::simd::on_every_backend;
use crate::texts::{Rng, fibonacci, tiled};
use crate::word::operations;

#[test]
fn hostile_dictionaries_take_a_few_steps_a_byte() {
    on_every_backend(|| {
        let run_then_b = |len: usize| [vec![b'a'; len], vec![b'b']].concat();
        for (n, m) in [(10_000, 100), (10_000, 1000), (100_000, 5000)] {
            let run = tiled(b"a", n);
            let fibonacci = fibonacci(n);
            let cases = [
                (vec![b"a".to_vec(), run_then_b(m)], &run),
                (vec![run_then_b(20), run_then_b(m)], &run),
                ((1..=m.min(1000)).map(|len| vec![b'a'; len]).collect(), &run),
                ((1..=m.min(1000)).map(run_then_b).collect(), &tiled(&[&run[..m], b"b"].concat(), n)),
                (vec![b"a".to_vec(), [b"b", &run[..m]].concat()], &tiled(&[&run[..m], b"c"].concat(), n)),
                ((0..20).map(|at| [&fibonacci[at..at + m], b"c"].concat()).collect(), &fibonacci),
            ];
            for (index, (patterns, text)) in cases.into_iter().enumerate() {
                let total_len: usize = patterns.iter().map(Vec::len).sum();
                let dictionary = Dictionary::new(patterns).unwrap();
                // The first searches may pay for the automaton.
                let (_, first) =
                    operations::measure(|| (0..40).map(|_| dictionary.longest_iter(text).count()).max());
                assert!(first <= 40 * 5 * n + 4 * BUILD_STEPS * total_len, "case {index}: {first}");
                let (_, apart) = operations::measure(|| dictionary.find_iter(text).count());
                let (_, all) = operations::measure(|| dictionary.longest_iter(text).count());
                assert!(
                    all >= n / 4 && apart.max(all) <= 5 * n,
                    "case {index}, n={n}, m={m}: {apart} and {all}"
                );
            }
        }
    });
}

#[test]
fn find_costs_in_proportion_to_the_distance_to_its_match() {
    on_every_backend(|| {
        let rng = &mut Rng::new(1);
        let words: Vec<_> = (0..1000).map(|index| rng.text(3 + index % 9, b"abcdefgh")).collect();
        let hostile = [vec![b'a'; 50], vec![b'b']].concat();
        for (count, filler) in [(4, b'-'), (1000, b'-'), (4, b'a')] {
            let dictionary = Dictionary::new(words[..count].iter().chain([&hostile])).unwrap();
            for distance in [0, 10, 1000, 100_000] {
                let text =
                    [vec![filler; distance], vec![b'.'], words[3].clone(), vec![filler; 1 << 20]].concat();
                let (found, steps) = operations::measure(|| dictionary.find(&text));
                assert!(
                    found.unwrap().start() == distance + 1 && steps <= 100 + 12 * distance,
                    "{steps} for {distance}"
                );
            }
        }
    });
}

#[test]
fn a_short_pattern_slows_only_the_search_for_itself() {
    on_every_backend(|| {
        let rng = &mut Rng::new(1);
        let text = rng.prose(1 << 20);
        let words: Vec<_> = (0..300).map(|_| rng.text(9, b"etaoinshrdlu")).collect();
        let cost = |extra: &[u8]| {
            let dictionary = Dictionary::new(words.iter().map(|word| &word[..]).chain([extra])).unwrap();
            operations::measure(|| dictionary.find_iter(&text).count()).1
        };
        let (with_short, with_long) = (cost(b"@"), cost(b"@@@@@@@@@"));
        assert!(with_short <= with_long + text.len() / 3, "{with_short} against {with_long}");
    });
}

#[test]
fn whole_words_do_not_walk_every_prefix() {
    on_every_backend(|| {
        let text = tiled(b"ab ", 100_000);
        let patterns = (0..300).map(|count| tiled(b"ab ", 3 * count + 1));
        let dictionary = DictionaryBuilder::new().whole_words(true).build(patterns).unwrap();
        let search = || dictionary.find_overlapping_iter(&text).count();
        // The first search pays for the automaton.
        let count = search();
        let (_, steps) = operations::measure(search);
        assert!(count == 300 && steps <= 5 * text.len(), "{count} in {steps}");
    });
}

#[test]
fn the_filter_returns_after_a_hostile_stretch() {
    on_every_backend(|| {
        let rng = &mut Rng::new(1);
        let dictionary = Dictionary::new((0..100).map(|_| rng.bytes(40)).chain([vec![b'a'; 40]])).unwrap();
        let text = [tiled(b"a", 100_000), rng.bytes(2_000_000)].concat();
        let cost = |text| operations::measure(|| dictionary.longest_iter(text).count()).1;
        let (whole, ordinary_part) = (cost(&text), cost(&text[100_000..]));
        // The automaton would take a step for each ordinary byte.
        assert!(whole < ordinary_part + 6 * 100_000, "{whole} against {ordinary_part}");
    });
}
