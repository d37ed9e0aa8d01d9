//! Long needles and long, repetitive haystacks, which reach the learning and skipping paths.

#![no_main]

use packmatch_fuzz::{Case, check};

libfuzzer_sys::fuzz_target!(|case: Case| {
    let needle = case.needle().into_boxed_slice();
    let haystack = case.haystack(40_000).into_boxed_slice();
    check::search_with(&[case.builder()], case.fold, &haystack, &needle);
});
