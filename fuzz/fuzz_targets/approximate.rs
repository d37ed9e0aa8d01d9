//! Approximate search against the textbook table.

#![no_main]

use packmatch::approximate::Distance;
use packmatch_fuzz::Case;
use packmatch_fuzz::approximate::Task;

libfuzzer_sys::fuzz_target!(|input: (u8, u8, [bool; 3], Case)| {
    let (errors, count, [has_edits, ignores_case, has_set], case) = input;
    let needle = case.needle();
    let patterns: Vec<_> = needle.chunks(90).take(1 + usize::from(count % 4)).map(<[u8]>::to_vec).collect();
    if let Some(shortest) = patterns.iter().map(Vec::len).min() {
        // A large distance matches everywhere, which takes the oracle seconds on a long text.
        let (errors, len) = if errors < 224 { (errors % 6, 1200) } else { (errors - 218, 150) };
        let distance =
            if has_edits { Distance::Edits } else { Distance::Mismatches }(usize::from(errors) % shortest);
        Task { ignores_case, has_set, ..Task::new(patterns, distance) }.check(&case.haystack(len));
    }
});
