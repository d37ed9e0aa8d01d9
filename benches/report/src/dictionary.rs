//! Leftmost-longest search beside aho-corasick, daachorse and Hyperscan.

use std::hint::black_box;

use aho_corasick::{AhoCorasick, MatchKind};
use daachorse::DoubleArrayAhoCorasickBuilder;
use packmatch::dictionary::Dictionary;

use crate::Outcome;
use crate::corpus::Corpus;
use crate::race::{Job, Table, checksum, seconds, speeds};
use crate::texts::Rng;

#[cfg(feature = "hyperscan")]
fn hyperscan<'a>(patterns: &[&[u8]], text: &'a [u8]) -> Option<Job<'a>> {
    // Compiling more takes minutes.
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

fn measure(mut patterns: Vec<&[u8]>, text: &[u8]) -> Outcome<Vec<f64>> {
    // daachorse refuses duplicates.
    patterns.sort_unstable();
    patterns.dedup();
    let build_peer = || AhoCorasick::builder().match_kind(MatchKind::LeftmostLongest).build(&patterns);
    let (ours, aho) = (Dictionary::new(&patterns)?, build_peer()?);
    let builder = DoubleArrayAhoCorasickBuilder::new().match_kind(daachorse::MatchKind::LeftmostLongest);
    let daac = builder.build::<_, _, u32>(&patterns).map_err(|error| error.to_string())?;
    let mut jobs: Vec<Job> = vec![
        Box::new(|| checksum(ours.find_iter(black_box(text)).map(|found| found.end()))),
        Box::new(|| checksum(aho.find_iter(black_box(text)).map(|found| found.end()))),
        Box::new(|| checksum(daac.leftmost_find_iter(black_box(text)).map(|found| found.end()))),
    ];
    jobs.extend(hyperscan(&patterns, text));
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
    let (mut table, rng) = (Table::new("GB/s", columns), &mut Rng::new(10));
    for count in [8, 64, 1000, 10_000, corpus.words.len()] {
        table.row(format!("{count} words in English"), measure(corpus.some_words(count), &corpus.english)?);
    }
    for count in [100, 10_000] {
        table.row(
            format!("{count} 20-mers in DNA"),
            measure((0..count).map(|_| rng.slice(&corpus.dna, 20)).collect(), &corpus.dna)?,
        );
    }
    let executable = std::fs::read(std::env::current_exe()?)?;
    for count in [100, 10_000] {
        let signatures = (0..count).map(|index| rng.slice(&executable, 12 + index % 21)).collect();
        table.row(format!("{count} signatures in an executable"), measure(signatures, &executable)?);
    }
    Ok(table.finish())
}
