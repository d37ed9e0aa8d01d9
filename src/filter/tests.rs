//! No filter may lose an occurrence, and each must reject what it claims to.

use std::vec::Vec;

use super::*;
use crate::compare::{Backward, Forward, Mode, Reading, agreement};
use crate::simd::{BLOCK, Backend, Counting, Isa, Simd, dispatch};
use crate::texts::{Rng, effort, tiled};

fn candidates<V: Simd, M: Mode>(
    v: V,
    tests: Tests,
    needle: &[u8],
    haystack: &[u8],
    dense: bool,
) -> Vec<usize> {
    let end = haystack.len() - needle.len() + 1;
    let mut found = Vec::new();
    let mut pos = 0;
    while pos < end {
        let mut queue = Queue::EMPTY;
        let mut stretch =
            Stretch { needle, haystack, pos, end, lookahead: 200, dense, queue: &mut queue, queued: 0 };
        assert!(tests.scan::<V, M>(v, &mut stretch));
        pos = stretch.pos;
        for (base, mask) in (0..stretch.queued).map(|index| queue.get(index)) {
            found.extend(
                (0..BLOCK).filter(|lane| M::reorder(mask, BLOCK) >> lane & 1 == 1).map(|lane| base + lane),
            );
        }
    }
    found.sort_unstable();
    found.dedup();
    found
}

fn check_tests<V: Simd, M: Mode>(v: V) {
    let rng = &mut Rng::new(1);
    for round in 0..effort(300) {
        let len = 8 + rng.below(70);
        let letters = if M::FOLD { &b"aAb"[..] } else { b"ab" };
        let haystack = rng.text(300 + round, letters);
        let needle = rng.slice(&haystack, len);
        let agreeing = |offsets: &[usize]| -> Vec<usize> {
            let agrees = |window: &[u8]| offsets.iter().all(|&at| M::fold(window[at]) == M::fold(needle[at]));
            (0..=haystack.len() - len).filter(|&pos| agrees(M::span(&haystack, pos, len))).collect()
        };
        let offsets: Vec<usize> = (0..=round % 8).map(|_| rng.below(len)).collect();
        let mut tests = Tests::default();
        offsets.iter().for_each(|&offset| tests.add_probe(offset));
        assert_eq!(candidates::<V, M>(v, tests, needle, &haystack, round % 3 == 0), agreeing(&offsets));
        for word_len in [2, 4].into_iter().filter(|_| has_words::<V>()) {
            let around = spread_apart([0; 2].map(|_| rng.below(len) as u32), word_len - 1, len as u32 - 1);
            let found = candidates::<V, M>(
                v,
                Tests::words(word_len as u8, around),
                needle,
                &haystack,
                round % 3 == 0,
            );
            let at_least = agreeing(&Vec::from_iter(0..len));
            let at_most = agreeing(&around.map(|at| at as usize));
            assert!(
                at_least.iter().all(|pos| found.contains(pos))
                    && found.iter().all(|pos| at_most.contains(pos))
            );
        }
    }
}

#[test]
fn probes_and_words_keep_every_occurrence() {
    fn in_every_mode<V: Simd>(v: V) {
        check_tests::<V, Forward>(v);
        check_tests::<V, Backward>(v);
        check_tests::<V, Reading<false, true>>(v);
        check_tests::<V, Reading<true, true>>(v);
    }
    in_every_mode(Counting::<64>);
    for backend in Backend::available() {
        dispatch!(wssm Isa::new(backend).unwrap(), v => in_every_mode(v));
    }
}

#[test]
fn skipping_by_breaks_passes_no_occurrence() {
    fn check<M: Mode>(needle: &[u8], period: usize, haystack: &[u8], from: usize) -> usize {
        let len = needle.len();
        let to = skip_period_breaks::<M>(haystack, len, period, from, &|a, b| {
            agreement::<_, M::Opposite>(Counting::<8>, a, b)
        });
        assert!(
            (from..to.min(haystack.len() + 1 - len)).all(|pos| M::span(haystack, pos, len) != needle),
            "{needle:?} in {haystack:?}"
        );
        to - from
    }
    let rng = &mut Rng::new(1);
    let mut skipped = 0;
    for round in 0..effort(20_000) {
        let period = 1 + round % 9;
        let needle = tiled(&rng.text(period, b"ab"), 2 * period + rng.below(30));
        let mut unit = tiled(&needle, (needle.len() + rng.below(5)).saturating_sub(3).max(1));
        *unit.last_mut().unwrap() = rng.pick(b"abc");
        let mut haystack = tiled(&unit, 400);
        haystack[rng.below(400 - needle.len())..][..needle.len()].copy_from_slice(&needle);
        let from = rng.below(50);
        skipped += check::<Forward>(&needle, period, &haystack, from)
            + check::<Backward>(&needle, period, &haystack, from);
    }
    assert!(skipped > 100 * effort(20_000), "{skipped}");
}
