//! Compares the matcher with each relation's definition.

use packmatch::equivalence::{CartesianTree, Exact, Matcher, OrderPreserving, Parameterized, Relation};

fn all_pairs(len: usize, holds: impl Fn(usize, usize) -> bool) -> bool {
    (0..len).all(|later| (0..=later).rev().all(|earlier| holds(earlier, later)))
}

fn same_tree(a: &[u8], b: &[u8]) -> bool {
    let least = |values: &[u8]| (0..values.len()).min_by_key(|&at| values[at]);
    least(a) == least(b)
        && least(a)
            .is_none_or(|root| same_tree(&a[..root], &b[..root]) && same_tree(&a[root + 1..], &b[root + 1..]))
}

fn check_one<R: Relation<u8, Test: Sync> + Sync>(
    relation: R,
    pattern: &[u8],
    text: &[u8],
    equivalent: impl Fn(&[u8]) -> bool,
) {
    let positions = (text.len() + 1).saturating_sub(pattern.len());
    let expected: Vec<usize> =
        (0..positions).filter(|&at| equivalent(&text[at..at + pattern.len()])).collect();
    let matcher = Matcher::new(relation, pattern);
    assert!(
        matcher.find_iter(text).eq(expected.iter().copied()),
        "{}: {pattern:?} in {text:?}",
        std::any::type_name::<R>()
    );
    assert_eq!(
        (matcher.find(text), matcher.find_iter(text).count()),
        (expected.first().copied(), expected.len())
    );
    #[cfg(feature = "parallel")]
    if text.len() > 100_000 {
        super::check::on_threads(|| {
            assert!(matcher.par_find_all(text) == expected && matcher.par_count(text) == expected.len())
        });
    }
}

/// Every byte but `c` and 0 is a parameter.
pub fn check(pattern: &[u8], text: &[u8]) {
    let len = pattern.len();
    let is_parameter = |byte: &u8| !b"c\0".contains(byte);
    check_one(Exact, pattern, text, |window| window == pattern);
    check_one(CartesianTree, pattern, text, |window| same_tree(window, pattern));
    check_one(OrderPreserving, pattern, text, |window| {
        all_pairs(len, |i, j| window[i].cmp(&window[j]) == pattern[i].cmp(&pattern[j]))
    });
    check_one(Parameterized::new(is_parameter), pattern, text, |window| {
        let same_kind = |at: usize| {
            window[at] == pattern[at] || (is_parameter(&window[at]) && is_parameter(&pattern[at]))
        };
        all_pairs(len, |i, j| same_kind(j) && (window[i] == window[j]) == (pattern[i] == pattern[j]))
    });
}
