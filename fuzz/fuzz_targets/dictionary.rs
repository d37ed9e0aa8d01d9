//! Dictionaries of pieces of the haystack, against naive search and aho-corasick.

#![no_main]

use packmatch_fuzz::{Case, dictionary};

/// A pattern that is cut from the haystack.
#[derive(Debug, arbitrary::Arbitrary)]
struct Piece {
    at: u16,
    len: u8,
    damaged: bool,
}

libfuzzer_sys::fuzz_target!(|input: (u8, Vec<Piece>, Case)| {
    let (shortest, pieces, case) = input;
    let haystack = [case.haystack(3000), case.needle()].concat();
    let piece = |&Piece { at, len, damaged }: &Piece| {
        let from = &haystack[usize::from(at) % haystack.len()..];
        let mut pattern = from[..from.len().min(1 + usize::from(shortest % 40) + usize::from(len))].to_vec();
        let last = pattern.len() - 1;
        pattern[last] ^= u8::from(damaged);
        pattern
    };
    dictionary::check(&pieces.iter().take(40).map(piece).collect::<Vec<_>>(), &haystack, case.fold);
});
