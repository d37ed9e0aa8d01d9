//! Case folding, streams, packed alphabets and threads, each beside the plain search.

use std::cell::RefCell;
use std::hint::black_box;

use packmatch::memmem::{Finder, FinderBuilder};
use packmatch::{packed, stream};

use crate::Outcome;
use crate::corpus::Corpus;
use crate::race::{Job, Table, checksum, speeds};
use crate::substring::{CACHED, draw, job, ours};
use crate::texts::{Rng, tiled};

/// Rows of named speeds, a column for each length, and the first row over each of the others.
fn by_length(
    title: &str,
    names: &[&str],
    lengths: &[usize],
    measure: impl FnMut(&usize) -> Vec<f64>,
) -> String {
    let columns: Vec<Vec<f64>> = lengths.iter().map(measure).collect();
    let mut table = Table::new(title, lengths);
    for (index, name) in names.iter().enumerate() {
        table.row(name, columns.iter().map(|column| column[index]));
    }
    for (index, name) in names.iter().enumerate().skip(1) {
        table.row(format!("ratio to {name}"), columns.iter().map(|column| column[0] / column[index]));
    }
    table.finish()
}

pub fn folding(corpus: &Corpus) -> Outcome<String> {
    let text = &corpus.english[..CACHED];
    let rng = &mut Rng::new(6);
    Ok(by_length(
        "English: GB/s by needle length",
        &["ignoring case", "`regex` with `(?i-u)`", "exact"],
        &[4, 8, 16, 32, 64, 256],
        |&len| {
            let needles = draw(rng, text, len);
            let regex = |needle: &[u8]| {
                regex::bytes::Regex::new(&format!(
                    "(?i-u){}",
                    regex::escape(&String::from_utf8_lossy(needle))
                ))
                .expect("it is escaped")
            };
            let theirs = job(&needles, regex, |regex| {
                checksum(regex.find_iter(black_box(text)).map(|found| found.start()))
            });
            speeds(
                text.len() * needles.len(),
                2,
                &[
                    ours(FinderBuilder::new().ascii_case_insensitive(true), text, &needles),
                    theirs,
                    ours(&FinderBuilder::new(), text, &needles),
                ],
            )
        },
    ))
}

pub fn streams(corpus: &Corpus) -> Outcome<String> {
    let rng = &mut Rng::new(7);
    let table = |&(name, text): &(&str, &[u8])| {
        by_length(
            &format!("{name}: GB/s by needle length"),
            &[
                "`Searcher`, 64 KiB chunks",
                "one slice",
                "`Finder::stream`, 1,500 bytes",
                "`find_iter` on each 1,500",
            ],
            &[4, 16, 64, 256, 1024],
            |&len| {
                let needles = draw(rng, text, len);
                let pushed = job(
                    &needles,
                    |needle| RefCell::new(stream::Searcher::new(needle)),
                    |searcher| {
                        let searcher = &mut *searcher.borrow_mut();
                        searcher.reset();
                        black_box(text)
                            .chunks(64 << 10)
                            .map(|chunk| checksum(searcher.push(chunk).map(|at| at as usize)))
                            .sum()
                    },
                );
                let streamed = job(&needles, Finder::new, |finder| {
                    let mut stream = finder.stream();
                    let mut sum = 0;
                    for chunk in black_box(text).chunks(1500) {
                        stream.push(chunk, |start| sum += start as usize + 1);
                    }
                    sum
                });
                let separate = job(&needles, Finder::new, |finder| {
                    black_box(text).chunks(1500).map(|chunk| checksum(finder.find_iter(chunk))).sum()
                });
                let whole = ours(&FinderBuilder::new(), text, &needles);
                speeds(text.len() * needles.len(), 3, &[pushed, whole, streamed, separate])
            },
        )
    };
    Ok(corpus.texts()[..2].iter().map(table).collect::<Vec<_>>().join("\n"))
}

pub fn packed(corpus: &Corpus) -> Outcome<String> {
    let text = &corpus.dna;
    let genome = packed::pack_dna(&corpus.dna)?;
    let rng = &mut Rng::new(8);
    Ok(by_length(
        "DNA: 10⁹ bases a second, by needle length",
        &["2 bits a base", "bytes"],
        &[8, 16, 24, 32, 64, 100, 128, 256, 1024],
        |&len| {
            let needles = draw(rng, text, len);
            let finder = |needle| {
                packed::Finder::new(packed::pack_dna(needle).expect("it is part of the text").symbols())
            };
            let packed =
                job(&needles, finder, |finder| checksum(finder.find_iter(black_box(genome.symbols()))));
            speeds(text.len() * needles.len(), 2, &[packed, ours(&FinderBuilder::new(), text, &needles)])
        },
    ))
}

pub fn threads(corpus: &Corpus) -> Outcome<String> {
    let pool = &rayon::ThreadPoolBuilder::new().num_threads(2).build()?;
    let texts = [("2 letters", Rng::new(8).text(64 << 20, b"ab")), ("DNA", tiled(&corpus.dna, 64 << 20))];
    Ok(texts.map(|(name, text)| threads_on(pool, name, &text)).concat())
}

fn threads_on(pool: &rayon::ThreadPool, name: &str, text: &[u8]) -> String {
    let rng = &mut Rng::new(9);
    by_length(
        &format!("Counting in 64 MiB of {name}: GB/s by needle length"),
        &["two threads", "one thread"],
        &[4, 8, 16, 256],
        |&len| {
            let finder = &Finder::new(rng.slice(text, len));
            let jobs: [Job; 2] = [
                Box::new(|| pool.install(|| finder.par_count(black_box(text)))),
                Box::new(|| finder.find_iter(black_box(text)).count()),
            ];
            speeds(text.len(), 2, &jobs)
        },
    )
}
