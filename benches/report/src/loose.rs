//! The levels of folding, beside `ignore_case`, StringZilla's caseless search, and folding all of the text first.

use std::hint::black_box;

use aho_corasick::{AhoCorasick, MatchKind};
use packmatch::query::{Query, QueryBuilder};
use stringzilla::sz::Utf8UncasedMatches;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::Outcome;
use crate::corpus::Corpus;
use crate::race::{Job, Table, checksum, geometric_mean, speeds};
use crate::texts::Rng;

const COLUMNS: [&str; 6] =
    ["`ignore_case`", "`normalize`", "`ignore_accents`", "`loose`", "fold first", "StringZilla"];

fn folded(text: &str) -> String {
    text.nfkd().filter(|&char| !is_combining_mark(char)).flat_map(char::to_lowercase).collect()
}

/// The speeds for [`COLUMNS`], as far as they apply.
fn measure(words: &[&str], text: &str) -> Outcome<Vec<f64>> {
    let options = [
        QueryBuilder::ignore_case,
        QueryBuilder::normalize,
        QueryBuilder::ignore_accents,
        QueryBuilder::loose,
    ];
    let mut jobs: Vec<Job> = Vec::new();
    for option in options {
        let query = option(&mut Query::text_builder(), true).build(words)?;
        jobs.push(Box::new(move || checksum(query.find_iter_str(black_box(text)).map(|found| found.end()))));
    }
    let peer = AhoCorasick::builder()
        .match_kind(MatchKind::LeftmostLongest)
        .build(words.iter().map(|word| folded(word)))?;
    jobs.push(Box::new(move || checksum(peer.find_iter(&folded(black_box(text))).map(|found| found.end()))));
    if let [word] = words {
        jobs.push(Box::new(|| Utf8UncasedMatches::new(black_box(text.as_bytes()), word.as_bytes()).count()));
    }
    Ok(speeds(text.len(), 1, &jobs))
}

pub fn report(corpus: &Corpus) -> Outcome<String> {
    let ratios = ["`loose` over `ignore_case`", "`loose` over fold first"];
    let mut table = Table::new("GB/s", COLUMNS.iter().chain(&ratios));
    let english = String::from_utf8_lossy(&corpus.english[..512 << 10]);
    let decomposed = String::from_iter(corpus.german.nfd());
    let rng = &mut Rng::new(13);
    let texts = [
        ("English", &*english),
        ("German", &corpus.german),
        ("decomposed German", &decomposed),
        ("Russian", &corpus.russian),
    ];
    for (language, text) in texts {
        let words = text.split(|char: char| !char.is_alphabetic() && !is_combining_mark(char));
        let words = Vec::from_iter(words.filter(|word| word.chars().count() >= 6));
        for (name, count) in [("a word", 1), ("1,000 words", 1000)] {
            let draw = |_| measure(&Vec::from_iter((0..count).map(|_| rng.pick(&words))), text);
            let draws = (0..8).map(draw).collect::<Outcome<Vec<_>>>()?;
            let mean =
                |column: usize| geometric_mean(draws.iter().filter_map(|speeds| speeds.get(column).copied()));
            let means = (0..COLUMNS.len()).map(mean).chain([mean(3) / mean(0), mean(3) / mean(4)]);
            table.row(format!("{name} in {language}"), means);
        }
    }
    Ok(table.finish())
}
