//! Search that ignores case in every script, beside `regex` with `(?i)`.

use std::hint::black_box;

use packmatch::unicode::Caseless;

use crate::Outcome;
use crate::corpus::Corpus;
use crate::race::{Job, Table, checksum, geometric_mean, speeds};
use crate::texts::Rng;

pub fn report(corpus: &Corpus) -> Outcome<String> {
    let mut table = Table::new("GB/s", ["packmatch", "`regex`", "ratio", "least ratio"]);
    let rng = &mut Rng::new(12);
    for (language, text) in [("Russian", &corpus.russian), ("German", &corpus.german)] {
        let words: Vec<&str> = text.split(|char: char| !char.is_alphabetic()).collect();
        let long = |word: &&str| word.chars().count() >= 6 && !word.is_ascii();
        let long_words: Vec<&str> = words.iter().copied().filter(long).collect();
        for (name, count, joined) in [
            ("a word", 1, 1),
            ("a phrase", 1, 3),
            ("3 words", 3, 1),
            ("10 words", 10, 1),
            ("300 words", 300, 1),
        ] {
            let mut draws = Vec::new();
            for _ in 0..8 {
                let mut pattern = || {
                    if joined == 1 {
                        rng.pick(&long_words).into()
                    } else {
                        format!("{} {}", rng.pick(&long_words), rng.slice(&words, 2).join(" "))
                    }
                };
                let mut patterns: Vec<String> = (0..count).map(|_| pattern()).collect();
                patterns.sort_by_key(|pattern| std::cmp::Reverse(pattern.len()));
                let caseless = Caseless::new(&patterns)?;
                let regex = regex::Regex::new(&format!("(?i){}", patterns.join("|")))?;
                let jobs: [Job; 2] = [
                    Box::new(|| {
                        checksum(caseless.find_iter(black_box(text.as_bytes())).map(|found| found.end()))
                    }),
                    Box::new(|| checksum(regex.find_iter(black_box(text)).map(|found| found.end()))),
                ];
                draws.push(speeds(text.len(), 2, &jobs));
            }
            let [ours, theirs] = [0, 1].map(|index| geometric_mean(draws.iter().map(|speeds| speeds[index])));
            let least = draws.iter().map(|speeds| speeds[0] / speeds[1]).fold(f64::MAX, f64::min);
            table.row(format!("{name} in {language}"), [ours, theirs, ours / theirs, least]);
        }
    }
    Ok(table.finish())
}
