//! Threads give the sequential results.

use crate::common::texts::{Rng, hostile, tiled};
use crate::common::{Case, check, naive, property};
use packmatch::memmem::FinderBuilder;
use packmatch::parallel;

const BLOCK: usize = 512 << 10;

#[test]
fn generated_cases_repeated_over_several_blocks() {
    fn holds(case: Case, backend: u8, fold: bool) {
        let builders = check::builders();
        let builder =
            builders[usize::from(backend) % builders.len()].clone().ascii_case_insensitive(fold).clone();
        check::parallel(&builder, &tiled(&case.haystack, 3 * BLOCK + 5), &case.needle);
    }
    property(100, holds as fn(Case, u8, bool));
}

#[test]
fn periodic_needles_across_block_edges() {
    for (_, needle, haystack) in [3, 7, 100, 30_001].into_iter().flat_map(|m| hostile(m, 4 * BLOCK)) {
        check::parallel(&FinderBuilder::new(), &haystack, &needle);
    }
}

#[test]
fn runs_of_every_length_at_every_offset_from_an_edge() {
    for (before, after) in
        (0..8).flat_map(|before| [0, 1, 2, 3, 4, 5, 95, 96, 97, 99, 200].map(|after| (before, after)))
    {
        for follower in [false, true] {
            let mut haystack = vec![b'-'; 2 * BLOCK + 10];
            haystack[BLOCK - before..BLOCK + after].fill(b'a');
            haystack[BLOCK + 1000..][..3 * usize::from(follower)].fill(b'a');
            check::parallel(&FinderBuilder::new(), &haystack, b"aaa");
        }
    }
}

#[test]
fn free_functions_agree_with_naive_search_at_any_size() {
    let text = Rng::new(1).text(3 * BLOCK, b"ab");
    for (haystack, needle) in
        [(&text[..], "abaab"), (&text, ""), (&text[..50], "ab"), (b"a", "ab"), (b"", "")]
    {
        let expected = naive::apart(naive::starts(haystack, needle.as_bytes()), needle.len());
        assert!(parallel::find_all(haystack, needle) == expected);
        assert_eq!(
            (parallel::count(haystack, needle), parallel::find(haystack, needle)),
            (expected.len(), expected.first().copied())
        );
    }
}
