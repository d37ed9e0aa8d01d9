//! A query with any options: its streams, readers and strings against its search of one slice.

#![no_main]

use packmatch_fuzz::query::{Options, check, check_rows, check_streams, spell};
use packmatch_fuzz::texts::Rng;

#[derive(Debug, arbitrary::Arbitrary)]
struct Input<'a> {
    /// Chooses the options and the cuts.
    seed: u32,
    patterns: Vec<&'a [u8]>,
    /// The haystack is made of patterns and of other bytes.
    parts: Vec<Result<u8, &'a [u8]>>,
}

libfuzzer_sys::fuzz_target!(|input: Input| {
    let rng = &mut Rng::new(input.seed.into());
    let options = Options::any(rng);
    let syntax = options.syntax;
    let patterns =
        Vec::from_iter(input.patterns.iter().take(6).map(|pattern| &pattern[..pattern.len().min(40)]));
    let pattern_at = |index: u8| patterns.get(usize::from(index) % 6).copied().unwrap_or(b" ");
    let parts = input.parts.iter().flat_map(|part| part.map_or_else(|bytes| bytes, pattern_at));
    let haystack = Vec::from_iter(parts.copied().take(1000));
    check(&options, &Vec::from_iter(patterns.iter().map(|pattern| spell(pattern, syntax))), &haystack, rng);
    let mut builder = options.builder;
    builder.normalize(true).ignore_accents(rng.below(2) == 0).loose(rng.below(2) == 0);
    if let Ok(query) = builder.build(&patterns) {
        check_streams(&query, &haystack, rng, "folded");
        check_rows(&query, &haystack, rng, "folded");
    }
});
