//! Wildcard patterns beside the equivalent byte regex.

use std::hint::black_box;

use packmatch::wildcard::Pattern;

use crate::Outcome;
use crate::corpus::Corpus;
use crate::race::{Job, Table, checksum, speeds};

pub fn report(corpus: &Corpus) -> Outcome<String> {
    let [english, dna, ..] = corpus.texts();
    let cases = [
        (english, "M?s?s sa?d"),
        (english, "go+d "),
        (english, "Moses*Aaron"),
        (dna, "GA??TC?G??AC"),
        (dna, "GA+T+C+GG+A"),
        (dna, "GA+?TC+?GGA"),
    ];
    let mut table = Table::new("GB/s", ["packmatch", "`regex::bytes`", "ratio"]);
    for ((name, text), source) in cases {
        let pattern = Pattern::new(source)?;
        let regex =
            regex::bytes::Regex::new(&format!("(?s-u){}", source.replace('?', ".").replace('*', ".*?")))?;
        let jobs: [Job; 2] = [
            Box::new(|| checksum(pattern.find_iter(black_box(text)).map(|found| found.start + found.end))),
            Box::new(|| checksum(regex.find_iter(black_box(text)).map(|found| found.start() + found.end()))),
        ];
        let speeds = speeds(text.len(), 2, &jobs);
        table.row(format!("`{source}` in {name}"), [speeds[0], speeds[1], speeds[0] / speeds[1]]);
    }
    Ok(table.finish())
}
