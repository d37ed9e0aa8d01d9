//! Packed and `u16` search against naive search.

#![no_main]

use packmatch_fuzz::{Case, check};

libfuzzer_sys::fuzz_target!(|input: (u8, Case)| {
    let (skip, needle, haystack) = (usize::from(input.0 / 4), input.1.needle(), input.1.haystack(8000));
    match input.0 % 4 {
        0 => check::packed::<1>(&haystack, &needle, skip),
        1 => check::packed::<2>(&haystack, &needle, skip),
        2 => check::packed::<4>(&haystack, &needle, skip),
        _ => check::units(&haystack, &needle),
    }
});
