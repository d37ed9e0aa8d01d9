//! Raw bytes, on every backend, against naive search.

#![no_main]

use packmatch_fuzz::check;

libfuzzer_sys::fuzz_target!(|input: (u8, &[u8])| {
    let (needle_len, bytes) = input;
    let (needle, haystack) = bytes.split_at(bytes.len().min(needle_len.into()));
    // Separate allocations let AddressSanitizer see a read past either slice.
    let needle = Box::<[u8]>::from(needle);
    let haystack = Box::<[u8]>::from(haystack);
    check::search(&haystack, &needle);
    check::folded_search(&haystack, &needle);
});
