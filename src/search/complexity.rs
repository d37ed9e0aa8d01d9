//! The O(n/α + m/α + matches) bound on searching and the O(m/6) on factorising, by counting word operations.

use std::vec::Vec;

use super::unfiltered::{Unfiltered, count, scan_anchors};
use super::{ByteClasses, Cursor, Options, Plan};
use crate::compare::{Backward, Forward, Mode, Reading};
use crate::simd::{Counting, Simd, on_named_backend};
use crate::texts::{Rng, effort, hostile, tiled};
use crate::twoway::Factorisation;
use crate::word::operations;

fn measure<T>(work: impl FnOnce() -> T) -> (T, usize) {
    on_named_backend(|| operations::measure(work))
}

/// Operations allowed for each word of text. With the prefilter, up to 14 of them are its loads.
fn allowance(prefilter: bool) -> usize {
    if prefilter { 28 } else { 12 }
}

struct Measured {
    matches: usize,
    /// The operations that finding the matches took.
    steps: usize,
}

fn search<const N: usize, M: Mode>(
    _: Counting<N>,
    needle: &[u8],
    text: &[u8],
    prefilter: bool,
    overlapping: bool,
) -> Measured {
    let unfiltered = &const {
        Unfiltered {
            scan: |_, _, _, factorisation, stretch| {
                scan_anchors::<_, M>(Counting::<N>, factorisation, stretch)
            },
            count: |_, _, needle, haystack| count::<_, M>(Counting::<N>, needle, haystack),
        }
    };
    let unfiltered = (!prefilter).then_some(unfiltered);
    let options = Options::with_kernels(|_, _, _| Counting::<N>.tagged::<M>(), M::FOLD, unfiltered);
    let plan = Plan::new(needle, M::REVERSE, options, ByteClasses);
    let mut cursor = Cursor::<()>::new();
    let (matches, steps) = measure(|| match (M::REVERSE, overlapping) {
        (false, false) => cursor.tally::<false, false>(&plan, needle, text).count,
        (false, true) => cursor.tally::<false, true>(&plan, needle, text).count,
        (true, false) => cursor.tally::<true, false>(&plan, needle, text).count,
        (true, true) => cursor.tally::<true, true>(&plan, needle, text).count,
    });
    Measured { matches, steps }
}

fn assert_linear<const N: usize, M: Mode>(w: Counting<N>, m: usize, n: usize) {
    for (name, needle, text) in hostile(m, n) {
        for (prefilter, overlapping) in [(false, false), (false, true), (true, false), (true, true)] {
            let Measured { matches, steps } = search::<N, M>(w, &needle, &text, prefilter, overlapping);
            // Overlapping matches come as whole masks, and cost nothing more.
            let bound = allowance(prefilter) * n / N + if overlapping { 0 } else { matches };
            assert!(
                steps <= bound,
                "{name}, α={N} m={m} n={n}, {prefilter} {overlapping}: {steps} > {bound}"
            );
        }
    }
}

#[test]
fn hostile_searches_take_linear_word_operations() {
    for n in [12_000, 120_000].into_iter().take(effort(2)) {
        for m in [5, 9, 17, 65, 130, 1000, 6000] {
            assert_linear::<_, Forward>(Counting::<8>, m, n);
            assert_linear::<_, Backward>(Counting::<16>, m, n);
            assert_linear::<_, Reading<false, true>>(Counting::<64>, m, n);
        }
    }
}

#[test]
fn a_megabyte_needle_in_a_hundred_megabytes() {
    let text = tiled(b"abaab", 100_000_000);
    let w = Counting::<64>;
    let mut needle = text[..1_000_000].to_vec();
    let Measured { matches, steps } = search::<_, Forward>(w, &needle, &text, true, false);
    assert!(matches == 100 && steps < 3 * text.len() / 64, "{matches} in {steps}");
    needle[500_000] = b'b';
    let Measured { matches, steps } = search::<_, Backward>(w, &needle, &text, true, false);
    assert!(matches == 0 && steps < 8 * text.len() / 64, "{matches} in {steps}");
}

#[test]
fn factorising_takes_a_few_operations_per_table_window() {
    for m in [600, 6000, 60_000] {
        let rising: Vec<u8> = (0..m).map(|at| (at * 256 / m) as u8).collect();
        let lengthening: Vec<u8> =
            (1..).flat_map(|run| (0..=run).map(|at| b"ab"[usize::from(at == 0)])).take(m).collect();
        for needle in hostile(m, m).into_iter().map(|(_, needle, _)| needle).chain([rising, lengthening]) {
            let (_, steps) = measure(|| Factorisation::new::<_, Forward>(Counting::<64>, &needle));
            assert!(steps <= 16 * m / crate::wslm::WINDOW, "{steps} for {:?}", &needle[..20]);
        }
        let (_, steps) = measure(|| Factorisation::new::<_, Forward>(Counting::<64>, &Rng::new(1).prose(m)));
        assert!(steps <= 200 + 16 * m / 64, "{steps} for prose of {m}");
    }
}

#[test]
fn long_needles_skip_most_of_the_text() {
    let n = 1 << 20;
    let w = Counting::<64>;
    let text = Rng::new(1).text(n, b"ACGT");
    let needle = Rng::new(2).text(1024, b"ACGT");
    assert!(search::<_, Forward>(w, &needle, &text, true, false).steps < n / 64 / 2);
    assert!(search::<_, Backward>(w, &needle, &text, true, false).steps < n / 64 / 2);
    let runs = tiled(&[&[b'a'; 999][..], b"b"].concat(), n);
    assert!(search::<_, Forward>(w, &[b'a'; 1000], &runs, true, false).steps < n / 64 / 4);
}

#[test]
fn probes_are_learned_and_forgotten_as_the_text_changes() {
    let rng = &mut Rng::new(1);
    let w = Counting::<64>;
    let needle = b"abbabaaabbabbba";
    let binary = rng.text(1 << 20, b"ab");
    let prose = rng.prose(8 << 20);
    let cost = |text: &[u8]| search::<_, Forward>(w, needle, text, true, false).steps;
    let apart = cost(&binary) + cost(&prose);
    let joined = cost(&[&binary[..], &prose].concat());
    assert!(cost(&prose) < 4 * prose.len() / 64);
    assert!(joined < apart * 3 / 2, "{joined} against {apart}");
}
