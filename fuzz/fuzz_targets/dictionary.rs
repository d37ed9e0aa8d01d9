//! Dictionaries of pieces of the haystack, against naive search and aho-corasick.

#![no_main]

use packmatch_fuzz::{Case, dictionary};

libfuzzer_sys::fuzz_target!(|input: (u8, Vec<(u16, u8, bool)>, Case)| {
    let (shortest, pieces, case) = input;
    let haystack = [case.haystack(3000), case.needle()].concat();
    let piece = |&(at, len, damaged): &(u16, u8, bool)| {
        let from = &haystack[usize::from(at) % haystack.len()..];
        let mut pattern = from[..from.len().min(1 + usize::from(shortest % 40) + usize::from(len))].to_vec();
        let last = pattern.len() - 1;
        pattern[last] ^= u8::from(damaged);
        pattern
    };
    dictionary::check(&pieces.iter().take(40).map(piece).collect::<Vec<_>>(), &haystack, case.fold);
});
