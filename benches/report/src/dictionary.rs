//! Leftmost-longest search beside aho-corasick, daachorse and Hyperscan.

use std::hint::black_box;

use aho_corasick::{AhoCorasick, AhoCorasickKind, MatchKind, packed};
use daachorse::DoubleArrayAhoCorasickBuilder;
use packmatch::dictionary::Dictionary;

use crate::Outcome;
use crate::corpus::Corpus;
use crate::race::{Job, Table, checksum, seconds, speeds};
use crate::texts::Rng;

#[cfg(feature = "hyperscan")]
fn hyperscan<'a>(patterns: &[&[u8]], text: &'a [u8]) -> Option<Job<'a>> {
    // Compiling more patterns takes minutes.
    let database = (patterns.len() <= 10_000).then(|| crate::hyperscan::Database::new(patterns))??;
    Some(Box::new(move || {
        let mut sum = 0;
        database.scan(text, |end| sum += end);
        sum
    }))
}

#[cfg(not(feature = "hyperscan"))]
fn hyperscan<'a>(_: &[&[u8]], _: &'a [u8]) -> Option<Job<'a>> {
    None
}

/// One row of the table. With a `row_len`, the text is cut into rows, and the jobs count the rows that match.
fn measure(mut patterns: Vec<&[u8]>, text: &[u8], row_len: Option<usize>) -> Outcome<Vec<f64>> {
    // daachorse refuses duplicates.
    patterns.sort_unstable();
    patterns.dedup();
    let build_peer = || AhoCorasick::builder().match_kind(MatchKind::LeftmostLongest).build(&patterns);
    let ours = Dictionary::new(&patterns)?;
    let aho = build_peer()?;
    let builder = DoubleArrayAhoCorasickBuilder::new().match_kind(daachorse::MatchKind::LeftmostLongest);
    let daac = builder.build::<_, _, u32>(&patterns).map_err(|error| error.to_string())?;
    let mut jobs: Vec<Job> = vec![
        Box::new(|| checksum(ours.find_iter(black_box(text)).map(|found| found.end()))),
        Box::new(|| checksum(aho.find_iter(black_box(text)).map(|found| found.end()))),
        Box::new(|| checksum(daac.leftmost_find_iter(black_box(text)).map(|found| found.end()))),
    ];
    match row_len {
        None => jobs.extend(hyperscan(&patterns, text)),
        Some(len) => {
            let ours = &ours;
            let aho = &aho;
            let daac = &daac;
            let rows = move || black_box(text).chunks(len);
            jobs = vec![
                Box::new(move || rows().filter(|row| ours.is_match(row)).count()),
                Box::new(move || rows().filter(|row| aho.is_match(row)).count()),
                Box::new(move || rows().filter(|row| daac.leftmost_find_iter(row).next().is_some()).count()),
            ];
        }
    }
    let mut row = speeds(text.len(), 3, &jobs);
    row.resize(4, f64::NAN);
    let building = seconds(&[
        Box::new(|| Dictionary::new(&patterns).iter().count()),
        Box::new(|| build_peer().iter().count()),
    ]);
    row.extend([row[0] / row[1].max(row[2]), building[0] * 1e3, building[0] / building[1]]);
    row.extend([ours.memory_usage() as f64 / 1e6, ours.memory_usage() as f64 / aho.memory_usage() as f64]);
    Ok(row)
}

/// The ends of all matches, by a call of `first_end` on what is left after each.
fn restarting(text: &[u8], first_end: impl Fn(&[u8]) -> Option<usize>) -> usize {
    let next = |&from: &usize| Some(from + first_end(black_box(&text[from..]))?);
    checksum(std::iter::successors(next(&0), next))
}

/// Our speed, the best of aho-corasick's three searchers and the ratio: by iterator, and then by `find`.
fn measure_few(words: &[&[u8]], text: &[u8]) -> Outcome<Vec<f64>> {
    let ours = Dictionary::new(words)?;
    let automaton =
        |kind| AhoCorasick::builder().match_kind(MatchKind::LeftmostLongest).kind(kind).build(words);
    let automata = [automaton(None)?, automaton(Some(AhoCorasickKind::DFA))?];
    let packed =
        packed::Config::new().match_kind(packed::MatchKind::LeftmostLongest).builder().extend(words).build();

    let mut iterating: Vec<Job> =
        vec![Box::new(|| checksum(ours.find_iter(black_box(text)).map(|found| found.end())))];
    let mut finding: Vec<Job> = vec![Box::new(|| restarting(text, |rest| Some(ours.find(rest)?.end())))];
    for peer in &automata {
        iterating.push(Box::new(|| checksum(peer.find_iter(black_box(text)).map(|found| found.end()))));
        finding.push(Box::new(|| restarting(text, |rest| Some(peer.find(rest)?.end()))));
    }
    if let Some(peer) = &packed {
        iterating.push(Box::new(|| checksum(peer.find_iter(black_box(text)).map(|found| found.end()))));
        finding.push(Box::new(|| restarting(text, |rest| Some(peer.find(rest)?.end()))));
    }
    let mut row = vec![ours.find_iter(text).count() as f64 / text.len() as f64 * 1e6];
    for jobs in [iterating, finding] {
        let speeds = speeds(text.len(), jobs.len(), &jobs);
        let best_peer = speeds[1..].iter().copied().fold(0.0, f64::max);
        row.extend([speeds[0], best_peer, speeds[0] / best_peer]);
    }
    Ok(row)
}

/// A few words that are drawn from the text, and so occur about as often as people would meet them.
pub fn few_words(corpus: &Corpus) -> Outcome<String> {
    let columns = ["matches in a MB", "iterator", "aho-corasick", "ratio", "`find`", "aho-corasick", "ratio"];
    let mut table = Table::new("GB/s", columns);
    let rng = &mut Rng::new(11);
    let text = &corpus.english[..corpus.english.len().min(2 << 20)];
    let words = text.split(|byte| !byte.is_ascii_alphabetic()).filter(|word| word.len() >= 4);
    let (capitalised, lowercase): (Vec<_>, Vec<_>) = words.partition(|word| word[0].is_ascii_uppercase());
    for (sort, words) in [("capitalised", capitalised), ("lowercase", lowercase)] {
        for count in [2, 3, 5, 8].into_iter().filter(|_| !words.is_empty()) {
            let drawn: Vec<_> = (0..count).map(|_| rng.pick(&words)).collect();
            table.row(format!("{count} {sort} words"), measure_few(&drawn, text)?);
        }
    }
    Ok(table.finish())
}

pub fn report(corpus: &Corpus) -> Outcome<String> {
    let columns = [
        "packmatch",
        "aho-corasick",
        "daachorse",
        "Hyperscan",
        "over the better crate",
        "build ms",
        "× aho-corasick's",
        "MB",
        "× aho-corasick's",
    ];
    let mut table = Table::new("GB/s", columns);
    let rng = &mut Rng::new(10);
    for count in [8, 64, 1000, 10_000, corpus.words.len()] {
        table.row(
            format!("{count} words in English"),
            measure(corpus.some_words(count), &corpus.english, None)?,
        );
    }
    let with_short = |count: usize, len: usize| {
        let short =
            corpus.english.chunks(len).step_by(997).filter(|piece| piece.iter().all(u8::is_ascii_lowercase));
        corpus.some_words(count).into_iter().chain(short.take(count / 100 + 1)).collect()
    };
    for count in [16, 1000] {
        let with_sign = corpus.some_words(count).into_iter().chain([&b"@"[..]]).collect();
        table.row(format!("{count} words and `@`"), measure(with_sign, &corpus.english, None)?);
        table.row(
            format!("{count} words, and 1% of three letters"),
            measure(with_short(count, 3), &corpus.english, None)?,
        );
        table.row(
            format!("{count} words, `is_match` on 100 bytes"),
            measure(corpus.some_words(count), &corpus.english, Some(100))?,
        );
    }
    for count in [100, 10_000] {
        table.row(
            format!("{count} 20-mers in DNA"),
            measure((0..count).map(|_| rng.slice(&corpus.dna, 20)).collect(), &corpus.dna, None)?,
        );
    }
    let executable = std::fs::read(std::env::current_exe()?)?;
    for count in [100, 10_000] {
        let signatures = (0..count).map(|index| rng.slice(&executable, 12 + index % 21)).collect();
        table.row(format!("{count} signatures in an executable"), measure(signatures, &executable, None)?);
    }
    Ok(table.finish())
}
