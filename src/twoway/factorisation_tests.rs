//! Checks the factorisation against its definition, on every backend and in every mode.

use std::vec::Vec;

use super::*;
use crate::Backend;
use crate::compare::{Backward, Forward, Reading};
use crate::simd::{BitParallel, Isa, dispatch};
use crate::texts::{Rng, all_strings, effort, hostile, tiled};

fn period(symbols: &[u8]) -> usize {
    (1..=symbols.len()).find(|&shift| symbols.starts_with(&symbols[shift..])).unwrap()
}

fn local_period(symbols: &[u8], cut: usize) -> usize {
    let repeats = |shift: usize| {
        (cut.saturating_sub(shift)..cut)
            .all(|at| symbols.get(at + shift).is_none_or(|&later| later == symbols[at]))
    };
    (1..).find(|&shift| repeats(shift)).unwrap()
}

fn check_on<W: Simd, M: Mode>(w: W, needle: &[u8]) {
    let len = needle.len();
    let symbols: Vec<u8> = (0..len).map(|pos| M::symbol(needle, pos)).collect();
    for order in [Order::Ascending, Order::Descending] {
        let ranked: Vec<u8> = symbols.iter().map(|symbol| symbol ^ order as u8).collect();
        let start = (0..len).max_by_key(|&start| &ranked[start..]).unwrap();
        let expected = Suffix { start, period: period(&symbols[start..]) };
        assert_eq!(maximal_suffix::<W, M>(w, needle, order), expected, "{symbols:?}, {order:?}");
    }
    let found = Factorisation::new::<W, M>(w, needle);
    let period = period(&symbols);
    let cut = found.cut;
    let shift = found.shift.get();
    let overlap = found.overlap(len);
    assert_eq!(local_period(&symbols, cut), period, "{symbols:?} is not critical at {cut}");
    assert!(cut < period && shift <= period, "{symbols:?}");
    assert!(
        if overlap > 0 { (shift, overlap) == (period, len - period) } else { 2 * shift > len },
        "{symbols:?}"
    );
}

fn check(needle: &[u8], fold: bool) {
    for isa in Backend::available().map(|backend| Isa::new(backend).unwrap()) {
        dispatch!(wssm isa, w => if fold {
            check_on::<_, Reading<false, true>>(w, needle);
            check_on::<_, Reading<true, true>>(w, needle);
        } else {
            check_on::<_, Forward>(w, needle);
            check_on::<_, Backward>(w, needle);
        });
    }
}

#[test]
fn figure_1() {
    assert_eq!([1, 2, 3].map(|cut| local_period(b"abaaaba", cut)), [2, 4, 1]);
    let found = Factorisation::new::<_, Forward>(BitParallel, b"abaaaba");
    assert_eq!((found.cut, found.shift.get()), (2, 4));
}

#[test]
fn all_short_needles() {
    (1..=10 + effort(4)).flat_map(|len| all_strings(b"ab", len)).for_each(|needle| check(&needle, false));
    (1..=6 + effort(3))
        .flat_map(|len| all_strings(b"\0\x7f\x80", len))
        .for_each(|needle| check(&needle, false));
    (1..=4 + effort(2)).flat_map(|len| all_strings(b"aZ_B", len)).for_each(|needle| check(&needle, true));
}

#[test]
fn long_needles_with_nested_periods() {
    let rng = &mut Rng::new(1);
    for round in 0..effort(3000) {
        let letters = rng.pick(&[&b"ab"[..], b"aAbB", b"\0\x01\x80\xff"]);
        let mut needle = rng.text(1 + round % 9, letters);
        for _ in 0..3 {
            needle = tiled(&needle, needle.len() + rng.below(60));
            needle.extend(rng.text(round % 3, letters));
        }
        check(&needle, round % 2 == 0);
    }
    hostile(300, 300).iter().for_each(|(_, needle, _)| check(needle, false));
}
