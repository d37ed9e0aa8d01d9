//! Every relation against its definition.

#![no_main]

use packmatch_fuzz::{Case, equivalence};

libfuzzer_sys::fuzz_target!(|case: Case| {
    let pattern = case.needle();
    equivalence::check(&pattern[..pattern.len().min(50)], &case.haystack(1500));
});
