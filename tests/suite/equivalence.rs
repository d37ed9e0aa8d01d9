//! The `equivalence` module against each relation's definition, and its cost in comparisons.

use std::cell::Cell;
use std::cmp::Ordering;

use crate::common::equivalence::check;
use crate::common::texts::{Rng, all_strings, all_strings_up_to, hostile, tiled};
use crate::common::{Case, property};
use packmatch::equivalence::{CartesianTree, Exact, Matcher, OrderPreserving, Parameterized, Relation};

#[test]
fn all_short_patterns_in_all_short_windows() {
    let text = all_strings(b"abcd", 5).collect::<Vec<_>>().concat();
    for (index, pattern) in all_strings_up_to(b"abcd", 5).enumerate() {
        check(&pattern, &text);
        check(&pattern, &text[index..][..index % 7]);
    }
}

#[test]
fn generated_cases() {
    fn holds(case: Case) {
        check(&case.needle[..case.needle.len().min(70)], &case.haystack);
    }
    property(600, holds as fn(Case));
}

#[test]
fn periodic_texts_across_batches_pieces_and_threads() {
    hostile(40, 3000).iter().for_each(|(_, pattern, text)| check(pattern, text));
    let rising: Vec<u8> = (0..=255).collect();
    let text = [
        tiled(&rising, 70_000),
        tiled(b"a", 70_000),
        tiled(b"adb", 70_000),
        Rng::new(1).text(70_000, b"abc"),
    ]
    .concat();
    for pattern in [&b""[..], b"b", b"abdef", b"aaaaaa", b"adbadbad", b"abcab"] {
        check(pattern, &text);
    }
}

#[test]
fn nan_ranks_highest_and_zeros_tie() {
    let text = [f64::INFINITY, f64::NAN, -f64::NAN, 0.0, -0.0, 1.0];
    assert!(Matcher::new(OrderPreserving, &[1.0, 2.0]).find_iter(&text).eq([0, 4]));
    assert!(Matcher::new(OrderPreserving, &[f64::NAN, f64::NAN]).find_iter(&text).eq([1, 3]));
    assert!(Matcher::new(CartesianTree, &[2.0, 1.0]).find_iter(&text).eq([2]));
    assert!(Matcher::new(CartesianTree, &["b", "a"]).find_iter(&["x", "y", "w"]).eq([1]));
}

thread_local!(static COMPARISONS: Cell<usize> = const { Cell::new(0) });

#[derive(Clone, Debug, Eq)]
struct Counted(usize);

impl Ord for Counted {
    fn cmp(&self, other: &Self) -> Ordering {
        COMPARISONS.set(COMPARISONS.get() + 1);
        self.0.cmp(&other.0)
    }
}

impl PartialOrd for Counted {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Counted {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

fn assert_linear<R: Relation<Counted> + Copy>(relation: R, per_element: usize) {
    let series: [fn(usize) -> usize; 5] =
        [|at| at, |at| usize::MAX - at, |_| 7, |at| at % 2, |at| [3, 1, 4, 1, 5, 9, 2][at % 7]];
    for (index, value) in series.into_iter().enumerate() {
        for (m, n) in [(8, 20_000), (8, 200_000), (100, 200_000), (10_000, 200_000)] {
            let text: Vec<Counted> = (0..n).map(|at| Counted(value(at))).collect();
            for spoiled in [None, Some(m / 2), Some(m - 1)] {
                let mut pattern = text[..m].to_vec();
                spoiled.into_iter().for_each(|at| pattern[at] = Counted(5));
                let matcher = Matcher::new(relation, &pattern);
                COMPARISONS.set(0);
                let matches = matcher.find_iter(&text).count();
                let comparisons = COMPARISONS.get();
                assert!(spoiled.is_some() || matches > 0);
                assert!(
                    comparisons <= per_element * n,
                    "series {index}, m={m}, n={n}, {spoiled:?}: {comparisons}"
                );
            }
        }
    }
}

/// The matcher makes at most eight tests for each element, and a test of order makes four comparisons.
#[test]
fn comparisons_are_linear_on_monotone_constant_and_periodic_series() {
    assert_linear(Exact, 8);
    assert_linear(CartesianTree, 32);
    assert_linear(OrderPreserving, 32);
    assert_linear(Parameterized::new(|element: &Counted| element.0 < 9), 32);
}
