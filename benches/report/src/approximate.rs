//! Approximate search, with edits beside sassy and with mismatches beside triple_accel.

use std::hint::black_box;

use packmatch::approximate::{Distance, Finder};
use triple_accel::SearchType;
use triple_accel::hamming::hamming_search_simd_with_opts;

use crate::Outcome;
use crate::corpus::Corpus;
use crate::race::{Job, Table, checksum, speeds};
use crate::substring::CACHED;
use crate::texts::Rng;

/// A text's name, the number of patterns, their length, the distance, and the length of each call's haystack.
type Shape = (&'static str, usize, usize, usize, usize);

const LONG_TEXTS: [Shape; 13] = [
    ("DNA", 1, 20, 1, CACHED),
    ("DNA", 1, 23, 3, CACHED),
    ("DNA", 1, 23, 5, CACHED),
    ("DNA", 1, 150, 7, CACHED),
    ("DNA", 1, 150, 25, CACHED),
    ("DNA", 96, 24, 2, CACHED),
    ("DNA", 96, 23, 3, CACHED),
    ("DNA", 1000, 20, 1, CACHED),
    ("English", 1, 9, 1, CACHED),
    ("English", 1, 14, 2, CACHED),
    ("English", 100, 12, 1, CACHED),
    ("protein", 1, 12, 2, CACHED),
    ("protein", 100, 20, 2, CACHED),
];

const READS: [Shape; 7] = [
    ("DNA", 1, 20, 2, 150),
    ("DNA", 2, 24, 4, 150),
    ("DNA", 96, 16, 1, 150),
    ("DNA", 96, 24, 3, 150),
    ("DNA", 96, 24, 6, 150),
    ("English", 1, 9, 1, 40),
    ("English", 100, 12, 1, 40),
];

const CROWDS: [Shape; 5] = [
    ("DNA", 1000, 23, 3, 1 << 15),
    ("DNA", 1000, 23, 4, 1 << 15),
    ("DNA", 10_000, 20, 2, 1 << 15),
    ("English", 2000, 12, 2, 1 << 15),
    ("protein", 10_000, 10, 2, 1 << 15),
];

pub fn report(corpus: &Corpus) -> Outcome<String> {
    let tables = [
        table(corpus, "One long text, MB/s", &LONG_TEXTS, CACHED)?,
        table(corpus, "A call for each row, MB/s", &READS, 1 << 16)?,
        table(corpus, "Crowds, MB/s", &CROWDS, 1 << 15)?,
    ];
    Ok(tables.join("\n"))
}

fn table(corpus: &Corpus, title: &str, shapes: &[Shape], text_len: usize) -> Outcome<String> {
    let mut table = Table::new(title, ["edits", "sassy", "ratio", "mismatches", "triple_accel", "ratio"]);
    let rng = &mut Rng::new(13);
    for &(name, count, len, errors, row_len) in shapes {
        let source =
            corpus.texts().into_iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).ok_or(name)?.1;
        let rows = Vec::from_iter(source[..text_len].chunks(row_len));
        let patterns: Vec<&[u8]> = (0..count).map(|_| rng.slice(&source[..CACHED], len)).collect();
        let edits = Finder::new(&patterns, Distance::Edits(errors))?;
        let mismatches = Finder::new(&patterns, Distance::Mismatches(errors))?;
        let ours = |finder: &Finder| {
            checksum(
                black_box(&rows)
                    .iter()
                    .flat_map(|row| finder.find_overlapping_iter(row))
                    .map(|found| found.end()),
            )
        };
        let in_row = |&row: &&'_ [u8]| {
            let search =
                |pattern| hamming_search_simd_with_opts(pattern, row, errors as u32, SearchType::All);
            checksum(patterns.iter().copied().flat_map(search).map(|found| found.end))
        };
        let jobs: [Job; 2] =
            [Box::new(|| ours(&mismatches)), Box::new(|| black_box(&rows).iter().map(in_row).sum())];
        let of_mismatches = speeds(1000 * text_len, 2, &jobs);
        let mut jobs: Vec<Job> = vec![Box::new(|| ours(&edits))];
        jobs.extend(sassy_jobs(&patterns, &rows, errors, name == "DNA"));
        let of_edits = speeds(1000 * text_len, 2, &jobs);
        let sassy = of_edits[1..].iter().copied().reduce(f64::max).unwrap_or(f64::NAN);
        let rows = if row_len < text_len { format!(", rows of {row_len}") } else { String::new() };
        table.row(
            format!("{name}, {count} of {len}, k = {errors}{rows}"),
            [
                of_edits[0],
                sassy,
                of_edits[0] / sassy,
                of_mismatches[0],
                of_mismatches[1],
                of_mismatches[0] / of_mismatches[1],
            ],
        );
    }
    Ok(table.finish())
}

/// sassy's search for one pattern at a time, and for DNA its search for many at once.
#[cfg(feature = "sassy")]
fn sassy_jobs<'a>(patterns: &'a [&[u8]], rows: &'a [&[u8]], errors: usize, is_dna: bool) -> Vec<Job<'a>> {
    use std::cell::RefCell;

    use sassy::Searcher;
    use sassy::profiles::{CaseSensitiveAscii, Dna, Iupac, Profile};

    fn one_by_one<'a, P: Profile + 'a>(patterns: &'a [&[u8]], rows: &'a [&[u8]], errors: usize) -> Job<'a> {
        let searcher = RefCell::new(Searcher::<P>::new_fwd().without_trace());
        Box::new(move || {
            let searcher = &mut *searcher.borrow_mut();
            let pairs =
                black_box(rows).iter().flat_map(|&row| patterns.iter().map(move |pattern| (pattern, row)));
            checksum(
                pairs
                    .flat_map(|(pattern, row)| searcher.search_all(pattern, row, errors))
                    .map(|found| found.text_end),
            )
        })
    }
    if !is_dna {
        return vec![one_by_one::<CaseSensitiveAscii>(patterns, rows, errors)];
    }
    let mut jobs = vec![one_by_one::<Dna>(patterns, rows, errors)];
    if patterns[0].len() <= 64 {
        let searcher = Searcher::<Iupac>::new_fwd().without_trace();
        let encoded =
            searcher.encode_patterns(&Vec::from_iter(patterns.iter().map(|pattern| pattern.to_vec())));
        let searcher = RefCell::new(searcher);
        jobs.push(Box::new(move || {
            let searcher = &mut *searcher.borrow_mut();
            let in_row = |row: &&[u8]| {
                checksum(
                    searcher
                        .search_all_encoded_patterns(&encoded, row, errors)
                        .iter()
                        .map(|found| found.text_end),
                )
            };
            black_box(rows).iter().map(in_row).sum()
        }));
    }
    jobs
}

#[cfg(not(feature = "sassy"))]
fn sassy_jobs<'a>(_: &[&[u8]], _: &[&[u8]], _: usize, _: bool) -> Vec<Job<'a>> {
    Vec::new()
}
