//! Approximate search against the textbook table.

#![no_main]

use packmatch::approximate::Distance;
use packmatch_fuzz::Case;
use packmatch_fuzz::approximate::Task;

#[derive(Debug, arbitrary::Arbitrary)]
struct Input {
    errors: u8,
    pattern_count: u8,
    has_edits: bool,
    ignores_case: bool,
    counts_characters: bool,
    has_set: bool,
    swaps: bool,
    letters_per_error: u8,
    exact_ends: [u8; 2],
    /// The errors of a copy of the first pattern that ends the haystack.
    planted: Vec<Edit>,
    case: Case,
}

#[derive(Debug, arbitrary::Arbitrary)]
struct Edit {
    place: u8,
    kind: u8,
}

fn damaged(pattern: &[u8], errors: &[Edit]) -> Vec<u8> {
    let mut copy = pattern.to_vec();
    for &Edit { place, kind } in errors.iter().take(pattern.len() - 1) {
        let at = usize::from(place) % copy.len();
        match kind % 4 {
            2 => copy.swap(at, at.saturating_sub(1)),
            0 => copy.insert(at, b'#'),
            1 => _ = copy.remove(at),
            _ => copy[at] = b'#',
        }
    }
    copy
}

libfuzzer_sys::fuzz_target!(|input: Input| {
    let Input { errors, pattern_count, has_edits, ignores_case, has_set, planted, case, .. } = input;
    let needle = case.needle();
    let patterns: Vec<_> =
        needle.chunks(200).take(1 + usize::from(pattern_count % 4)).map(<[u8]>::to_vec).collect();
    let Some(shortest) = patterns.iter().map(Vec::len).min() else { return };
    // A large distance matches everywhere, which takes the oracle seconds on a long text.
    let (errors, haystack_len) = if errors < 224 { (errors % 6, 800) } else { (errors - 218, 150) };
    let errors = usize::from(errors) % shortest;
    let haystack = [case.haystack(haystack_len), damaged(&patterns[0], &planted)].concat();
    let distance = if has_edits { Distance::Edits(errors) } else { Distance::Mismatches(errors) };
    // The oracle's words are letters and digits alone, without marks.
    let counts_characters = input.counts_characters && haystack.is_ascii() && needle.is_ascii();
    let task = Task {
        ignores_case,
        counts_characters,
        has_set,
        swaps: input.swaps,
        ..Task::new(patterns, distance)
    };
    let exact_ends = input.exact_ends.map(|len| usize::from(len % 4));
    Task { letters_per_error: usize::from(input.letters_per_error % 8), exact_ends, ..task }.check(&haystack);
});
