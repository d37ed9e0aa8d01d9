//! Threads against the sequential search, on a haystack repeated until it spans several blocks.

#![no_main]

use packmatch::memmem::FinderBuilder;
use packmatch_fuzz::texts::tiled;
use packmatch_fuzz::{Case, check};

libfuzzer_sys::fuzz_target!(|case: Case| {
    let builder = FinderBuilder::new().ascii_case_insensitive(case.fold).clone();
    check::parallel(&builder, &tiled(&case.haystack(5000), 1_100_000), &case.needle());
});
