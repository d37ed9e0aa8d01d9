//! Caseless search against trying each pattern at each character.

#![no_main]

use packmatch_fuzz::Case;
use packmatch_fuzz::unicode::{check, spell};

libfuzzer_sys::fuzz_target!(|input: ([u8; 16], Option<u8>, bool, Case)| {
    let (cases, second_len, whole_words, case) = input;
    let mut cases = cases.into_iter().cycle().map(|choice| usize::from(choice % 3));
    let needle = case.needle();
    let lens = [100].into_iter().chain(second_len.map(|len| 1 + usize::from(len % 8)));
    let mut spelt = |codes: &[u8]| spell(codes, || cases.next().unwrap());
    let patterns: Vec<String> = lens.map(|len| spelt(&needle[..needle.len().min(len)])).collect();
    if !needle.is_empty() {
        check(&patterns, spelt(&case.haystack(600)).as_bytes(), whole_words);
    }
});
