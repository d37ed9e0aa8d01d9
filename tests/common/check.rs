//! Compares every way of running a substring search with the oracle.

use packmatch::Backend;
use packmatch::memmem::{self, FinderBuilder, Prefilter};

use super::naive;

/// A builder for each backend of this CPU, with and without the prefilter.
pub fn builders() -> Vec<FinderBuilder> {
    let builder =
        |backend, prefilter| FinderBuilder::new().backend(backend).unwrap().prefilter(prefilter).clone();
    Backend::available()
        .flat_map(|backend| [Prefilter::Auto, Prefilter::None].map(|p| builder(backend, p)))
        .collect()
}

/// Checks exact search, on every backend and in both directions.
pub fn search(haystack: &[u8], needle: &[u8]) {
    search_with(&builders(), false, haystack, needle);
}

/// Checks ASCII case-insensitive search likewise.
pub fn folded_search(haystack: &[u8], needle: &[u8]) {
    search_with(&builders(), true, haystack, needle);
}

pub fn search_with(builders: &[FinderBuilder], fold: bool, haystack: &[u8], needle: &[u8]) {
    let starts = naive::byte_starts(haystack, needle, fold);
    if !fold {
        assert_eq!(memmem::find(haystack, needle), starts.first().copied());
        assert_eq!(memmem::rfind(haystack, needle), starts.last().copied());
    }
    let rising = naive::apart(starts.iter().copied(), needle.len());
    let falling = naive::apart(starts.iter().rev().copied(), needle.len());
    for mut builder in builders.iter().cloned() {
        builder.ascii_case_insensitive(fold);
        let (forward, reverse) = (builder.build_forward(needle), builder.build_reverse(needle));
        let case =
            || format!("{builder:?}: \"{}\" in \"{}\"", needle.escape_ascii(), haystack.escape_ascii());
        assert_eq!(forward.find(haystack), rising.first().copied(), "{}", case());
        assert_eq!(reverse.rfind(haystack), falling.first().copied(), "{}", case());
        assert!(forward.find_iter(haystack).eq(rising.iter().copied()), "find_iter, {}", case());
        assert!(reverse.rfind_iter(haystack).eq(falling.iter().copied()), "rfind_iter, {}", case());
        assert!(
            forward.find_overlapping_iter(haystack).eq(starts.iter().copied()),
            "overlapping, {}",
            case()
        );
        assert_eq!(forward.find_iter(haystack).count(), rising.len(), "{}", case());
    }
}
