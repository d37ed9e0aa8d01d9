//! Every way of cutting a stream gives the slice search's matches.

#![no_main]

use packmatch_fuzz::{Case, check};

libfuzzer_sys::fuzz_target!(|input: ([u16; 4], Case)| {
    let (lengths, case) = input;
    let mut lengths = lengths.into_iter().map(usize::from).chain([40]).cycle();
    check::stream(&case.builder(), case.fold, &case.haystack(20_000), &case.needle(), || {
        lengths.next().unwrap()
    });
});
