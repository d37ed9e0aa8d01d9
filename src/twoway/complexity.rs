//! The O(n/α + m/α + matches) bound, by counting word operations.

use std::vec::Vec;

use super::factorisation::Factorisation;
use super::matcher::{Search, Wanted};
use super::opening::{Open, Opening};
use super::rank::ByteClasses;
use super::{Options, Plan};
use crate::steps;
use crate::texts::{Rng, hostile, tiled};
use crate::wssm::Wssm;
use crate::wssm::counting::Counting;
use crate::wssm::dispatch::Routine;
use crate::wssm::mode::{Backward, Forward, Mode, Reading};

/// Operations allowed for each word of text. With the prefilter, up to 16 of them are probes.
fn allowance(prefilter: bool) -> usize {
    if prefilter { 28 } else { 12 }
}

/// The number of matches, and the operations that finding them took.
fn search<W: Wssm, M: Mode>(
    w: W,
    needle: &[u8],
    text: &[u8],
    prefilter: bool,
    overlapping: bool,
) -> (usize, usize) {
    let mut plan = Plan::new(
        needle,
        M::REVERSE,
        Options { prefilter, fold: M::FOLD, ..Options::default() },
        ByteClasses,
    );
    plan.factorisation = Some(Factorisation::new::<W, M>(w, needle));
    steps::measure(|| {
        let start = match prefilter.then(|| Opening::unpack(Open::<M>::run(w, &plan.seeds, needle, text))) {
            Some(Opening::Absent) => return 0,
            Some(Opening::Found(step) | Opening::Undecided(step)) => step,
            None => 0,
        };
        let wanted = if overlapping { Wanted::Overlapping } else { Wanted::Apart };
        let (mut search, mut matches) = (Search::new(&plan, needle, start, wanted), 0);
        while search.run::<W, M>(w, needle, text, &mut None).1 != 0 {
            let masks = (0..).map(|index| search.queued(index).1).take_while(|&mask| mask != 0);
            matches += masks.map(u64::count_ones).sum::<u32>() as usize;
        }
        matches
    })
}

fn assert_linear<W: Wssm, M: Mode>(w: W, m: usize, n: usize) {
    for (name, needle, text) in hostile(m, n) {
        for (prefilter, overlapping) in [(false, false), (false, true), (true, false), (true, true)] {
            let (matches, steps) = search::<W, M>(w, &needle, &text, prefilter, overlapping);
            // Overlapping matches come as whole masks, and cost nothing more.
            let bound = allowance(prefilter) * n / W::ALPHA + if overlapping { 0 } else { matches };
            let alpha = W::ALPHA;
            assert!(
                steps <= bound,
                "{name}, α={alpha} m={m} n={n}, {prefilter} {overlapping}: {steps} > {bound}"
            );
        }
    }
}

#[test]
fn hostile_searches_take_linear_word_operations() {
    for n in [12_000, 120_000] {
        for m in [5, 9, 17, 65, 130, 1000, 6000] {
            assert_linear::<_, Forward>(Counting::<8>, m, n);
            assert_linear::<_, Backward>(Counting::<16>, m, n);
            assert_linear::<_, Reading<false, true>>(Counting::<64>, m, n);
        }
    }
}

#[test]
fn a_megabyte_needle_in_a_hundred_megabytes() {
    let (text, w) = (tiled(b"abaab", 100_000_000), Counting::<64>);
    let mut needle = text[..1_000_000].to_vec();
    let (matches, steps) = search::<_, Forward>(w, &needle, &text, true, false);
    assert!(matches == 100 && steps < 3 * text.len() / 64, "{matches} in {steps}");
    needle[500_000] = b'b';
    let (matches, steps) = search::<_, Backward>(w, &needle, &text, true, false);
    assert!(matches == 0 && steps < 8 * text.len() / 64, "{matches} in {steps}");
}

#[test]
fn factorising_takes_a_few_operations_per_table_window() {
    for m in [600, 6000, 60_000] {
        let rising: Vec<u8> = (0..m).map(|at| (at * 256 / m) as u8).collect();
        let lengthening: Vec<u8> =
            (1..).flat_map(|run| (0..=run).map(|at| b"ab"[usize::from(at == 0)])).take(m).collect();
        for needle in hostile(m, m).into_iter().map(|case| case.1).chain([rising, lengthening]) {
            let (_, steps) = steps::measure(|| Factorisation::new::<_, Forward>(Counting::<64>, &needle));
            assert!(steps <= 16 * m / crate::wslm::WINDOW, "{steps} for {:?}", &needle[..20]);
        }
        let (_, steps) =
            steps::measure(|| Factorisation::new::<_, Forward>(Counting::<64>, &Rng::new(1).prose(m)));
        assert!(steps <= 200 + 16 * m / 64, "{steps} for prose of {m}");
    }
}

#[test]
fn long_needles_skip_most_of_the_text() {
    let (n, w) = (1 << 20, Counting::<64>);
    let (text, needle) = (Rng::new(1).text(n, b"ACGT"), Rng::new(2).text(1024, b"ACGT"));
    assert!(search::<_, Forward>(w, &needle, &text, true, false).1 < n / 64 / 2);
    assert!(search::<_, Backward>(w, &needle, &text, true, false).1 < n / 64 / 2);
    let runs = tiled(&[&[b'a'; 999][..], b"b"].concat(), n);
    assert!(search::<_, Forward>(w, &[b'a'; 1000], &runs, true, false).1 < n / 64 / 4);
}

#[test]
fn probes_are_learned_and_forgotten_as_the_text_changes() {
    let (rng, w) = (&mut Rng::new(1), Counting::<64>);
    let (needle, binary, prose) = (b"abbabaaabbabbba", rng.text(1 << 20, b"ab"), rng.prose(8 << 20));
    let cost = |text: &[u8]| search::<_, Forward>(w, needle, text, true, false).1;
    let (apart, joined) = (cost(&binary) + cost(&prose), cost(&[&binary[..], &prose].concat()));
    assert!(cost(&prose) < 4 * prose.len() / 64);
    assert!(joined < apart * 3 / 2, "{joined} against {apart}");
}
