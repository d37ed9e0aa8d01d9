//! Packed and `u16` search against naive search.

#![no_main]

use packmatch_fuzz::{Case, check};

libfuzzer_sys::fuzz_target!(|input: (u8, Case)| {
    let (choice, case) = input;
    let skip = usize::from(choice / 4);
    let needle = case.needle();
    let haystack = case.haystack(8000);
    match choice % 4 {
        0 => check::packed::<1>(&haystack, &needle, skip),
        1 => check::packed::<2>(&haystack, &needle, skip),
        2 => check::packed::<4>(&haystack, &needle, skip),
        _ => check::units(&haystack, &needle),
    }
});
