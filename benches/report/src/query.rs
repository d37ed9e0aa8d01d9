//! What `Query` costs over calling the engine that it picks, its replacement in lines, and its streams.

use std::hint::black_box;

use aho_corasick::{AhoCorasick, AhoCorasickKind, MatchKind};
use packmatch::dictionary::Dictionary;
use packmatch::memmem::Finder;
use packmatch::query::{FindIter, Query, QueryBuilder, Syntax};
use packmatch::unicode::Caseless;
use packmatch::wildcard::{Pattern, Set};

use crate::Outcome;
use crate::corpus::Corpus;
use crate::race::{Job, Table, checksum, speeds};
use crate::substring::CACHED;
use crate::texts::Rng;

/// About the payload of one packet.
const CHUNK_LEN: usize = 1500;

pub fn report(corpus: &Corpus) -> Outcome<String> {
    let text = &corpus.english[..CACHED];
    let columns = ["`find_iter`, long text", "`is_match`, rows", "`find`, rows", "`find_iter`, rows"];
    let mut table = Table::new("`Query`'s speed over the engine's", columns);
    macro_rules! row {
        ($name:literal, $query:expr, $engine:expr, $start:expr) => {{
            let query = $query;
            let engine = $engine;
            let rows = || black_box(text).chunks(100);
            let pairs: [[Job; 2]; 4] = [
                [
                    Box::new(|| checksum(query.find_iter(black_box(text)).map(|found| found.start()))),
                    Box::new(|| checksum(engine.find_iter(black_box(text)).map($start))),
                ],
                [
                    Box::new(|| rows().filter(|row| query.is_match(row)).count()),
                    Box::new(|| rows().filter(|row| engine.find(row).is_some()).count()),
                ],
                [
                    Box::new(|| {
                        checksum(rows().filter_map(|row| query.find(row)).map(|found| found.start()))
                    }),
                    Box::new(|| checksum(rows().filter_map(|row| engine.find(row)).map($start))),
                ],
                [
                    Box::new(|| {
                        rows().map(|row| checksum(query.find_iter(row).map(|found| found.start()))).sum()
                    }),
                    Box::new(|| rows().map(|row| checksum(engine.find_iter(row).map($start))).sum()),
                ],
            ];
            table.row($name, pairs.map(|jobs| speeds(1, 2, &jobs)).map(|speeds| speeds[0] / speeds[1]));
        }};
    }
    let words = corpus.some_words(100);
    let sets = ["M?s?s", "L?RD", "Egy?t"];
    let exact = QueryBuilder::new();
    let caseless = QueryBuilder::new().ignore_case(true).clone();
    let wildcards = QueryBuilder::new().syntax(Syntax::Wildcard).clone();
    row!("a rare literal", exact.build(["Abraham"])?, Finder::new("Abraham"), |start| start);
    row!("a frequent literal", exact.build(["the"])?, Finder::new("the"), |start| start);
    row!("100 words", exact.build(&words)?, Dictionary::new(&words)?, |found| found.start());
    row!("100 words, ignoring case", caseless.build(&words)?, Caseless::new(&words)?, |found| found.start());
    row!("a wildcard", wildcards.build(&sets[..1])?, Pattern::new(sets[0])?, |span| span.start);
    let set = Set::new(sets.iter().map(Pattern::new).collect::<Result<Vec<_>, _>>()?)?;
    row!("three wildcards", wildcards.build(sets)?, set, |found| found.start());
    Ok([table.finish(), replacement(corpus)?, streams(corpus)?].join("\n"))
}

fn replacement(corpus: &Corpus) -> Outcome<String> {
    let text = String::from_utf8_lossy(&corpus.english[..CACHED]).replace(|char: char| !char.is_ascii(), "?");
    let lines = Vec::from_iter((0..text.len() - 100).step_by(100).map(|start| &text[start..start + 100]));
    let mut table =
        Table::new("Replacing in lines of 100 bytes, GB/s", ["`replace_str`", "aho-corasick", "ratio"]);
    let names =
        ["Abraham", "Isaac", "Jacob", "Joseph", "Moses", "Aaron", "Pharaoh", "Egypt", "Israel", "LORD"];
    let common = ["the", "and", "that", "shall", "unto", "for", "his", "they", "him", "not"];
    let rare = Vec::from_iter(corpus.some_words(10).into_iter().filter_map(|word| str::from_utf8(word).ok()));
    for (name, patterns) in [("10 rare words", &rare[..]), ("10 names", &names), ("10 common words", &common)]
    {
        let replacements = vec!["[hidden]"; patterns.len()];
        let query = Query::new(patterns)?;
        let mut peer = AhoCorasick::builder();
        let peer =
            peer.match_kind(MatchKind::LeftmostLongest).kind(Some(AhoCorasickKind::DFA)).build(patterns)?;
        let jobs: [Job; 2] = [
            Box::new(|| {
                lines
                    .iter()
                    .flat_map(|line| query.replace_str(line, &replacements))
                    .map(|line| black_box(line).len())
                    .sum()
            }),
            Box::new(|| {
                lines.iter().map(|line| black_box(peer.replace_all(line, &replacements)).len()).sum()
            }),
        ];
        let speeds = speeds(text.len(), 2, &jobs);
        table.row(name, [speeds[0], speeds[1], speeds[0] / speeds[1]]);
    }
    Ok(table.finish())
}

/// The checksum of the ends of a stream's matches.
fn push_all(query: &Query, text: &[u8], overlapping: bool) -> usize {
    let mut sum = 0;
    let Ok(mut stream) = (if overlapping { query.overlapping_stream() } else { query.stream() }) else {
        return 0;
    };
    text.chunks(CHUNK_LEN).for_each(|chunk| stream.push(chunk, |found| sum += found.end() as usize + 1));
    stream.finish(|found| sum += found.end() as usize + 1);
    sum
}

fn streams(corpus: &Corpus) -> Outcome<String> {
    let columns = ["one slice", "`overlapping_stream`", "share", "Hyperscan", "ratio", "`stream`'s share"];
    let mut table = Table::new("Chunks of 1,500 bytes, GB/s", columns);
    let rng = &mut Rng::new(5);
    let mut signatures = |longest: usize| {
        Vec::from_iter(
            (0..500).map(|index| rng.text(8 + index % (longest - 7), b"abcdefghijklmnopqrstuvwxyz/.=%")),
        )
    };
    let words = Vec::from_iter(corpus.some_words(500).into_iter().map(Vec::from));
    for (name, patterns) in [
        ("500 words", words),
        ("500 of 8 to 24 bytes", signatures(24)),
        ("500 of 8 to 64 bytes", signatures(64)),
    ] {
        let text = &corpus.english[..CACHED];
        let query = Query::new(&patterns)?;
        let ends = |matches: FindIter| checksum(matches.map(|found| found.end()));
        let mut jobs: Vec<Job> = vec![
            Box::new(|| query.find_overlapping_iter(black_box(text)).map_or(0, ends)),
            Box::new(|| push_all(&query, black_box(text), true)),
            Box::new(|| ends(query.find_iter(black_box(text)))),
            Box::new(|| push_all(&query, black_box(text), false)),
        ];
        jobs.extend(hyperscan_stream(&patterns, text));
        let speeds = speeds(text.len(), 2, &jobs);
        let peer = speeds.get(4).copied().unwrap_or(f64::NAN);
        table.row(
            name,
            [speeds[0], speeds[1], speeds[1] / speeds[0], peer, speeds[1] / peer, speeds[3] / speeds[2]],
        );
    }
    Ok(table.finish())
}

#[cfg(feature = "hyperscan")]
fn hyperscan_stream<'a>(patterns: &[Vec<u8>], text: &'a [u8]) -> Option<Job<'a>> {
    let database =
        crate::hyperscan::Database::for_streams(&Vec::from_iter(patterns.iter().map(Vec::as_slice)))?;
    Some(Box::new(move || {
        let mut sum = 0;
        database.scan_chunks(black_box(text), CHUNK_LEN as u32, |end| sum += end + 1);
        sum
    }))
}

#[cfg(not(feature = "hyperscan"))]
fn hyperscan_stream<'a>(_: &[Vec<u8>], _: &'a [u8]) -> Option<Job<'a>> {
    None
}
