//! Approximate search, with mismatches beside triple_accel.

use std::hint::black_box;

use packmatch::approximate::{Distance, Finder};
use triple_accel::SearchType;
use triple_accel::hamming::hamming_search_simd_with_opts;

use crate::Outcome;
use crate::corpus::Corpus;
use crate::race::{Job, Table, checksum, speeds};
use crate::substring::CACHED;
use crate::texts::Rng;

pub fn report(corpus: &Corpus) -> Outcome<String> {
    let mut table = Table::new("GB/s", ["edits", "mismatches", "triple_accel", "ratio"]);
    let rng = &mut Rng::new(13);
    let of_dna = [
        (1, 20, 1),
        (1, 23, 3),
        (1, 23, 5),
        (1, 150, 7),
        (1, 150, 25),
        (96, 24, 2),
        (96, 23, 3),
        (1000, 20, 1),
    ];
    let shapes = [&of_dna[..], &[(1, 9, 1), (1, 14, 2), (100, 12, 1)], &[(1, 12, 2), (100, 20, 2)]];
    for ((name, text), shapes) in
        [("DNA", &corpus.dna), ("English", &corpus.english), ("protein", &corpus.protein)]
            .into_iter()
            .zip(shapes)
    {
        for &(count, len, errors) in shapes {
            let text = &text[..CACHED];
            let patterns: Vec<&[u8]> = (0..count).map(|_| rng.slice(text, len)).collect();
            let edits = Finder::new(&patterns, Distance::Edits(errors))?;
            let mismatches = Finder::new(&patterns, Distance::Mismatches(errors))?;
            let ours = |finder: &Finder| {
                checksum(finder.find_overlapping_iter(black_box(text)).map(|found| found.end()))
            };
            let theirs = |pattern| {
                hamming_search_simd_with_opts(pattern, black_box(text), errors as u32, SearchType::All)
            };
            let jobs: [Job; 3] = [
                Box::new(|| ours(&mismatches)),
                Box::new(|| checksum(patterns.iter().copied().flat_map(theirs).map(|found| found.end))),
                Box::new(|| ours(&edits)),
            ];
            let speeds = speeds(text.len(), 2, &jobs);
            table.row(
                format!("{name}, {count} of {len}, k = {errors}"),
                [speeds[2], speeds[0], speeds[1], speeds[0] / speeds[1]],
            );
        }
    }
    Ok(table.finish())
}
