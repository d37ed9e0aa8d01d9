//! Raw bytes, on every backend, against naive search.

#![no_main]

use packmatch_fuzz::check;

libfuzzer_sys::fuzz_target!(|input: (u8, &[u8])| {
    let (needle, haystack) = input.1.split_at(input.1.len().min(input.0.into()));
    // Separate allocations let AddressSanitizer see a read past either slice.
    let (needle, haystack) = (Box::<[u8]>::from(needle), Box::<[u8]>::from(haystack));
    check::search(&haystack, &needle);
    check::folded_search(&haystack, &needle);
});
