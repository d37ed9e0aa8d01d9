//! The modules around the core, each beside its nearest alternative, on generated text.
//!
//! Run it with `cargo bench --bench modules --all-features`.

#[allow(dead_code)]
#[path = "../tests/common/texts.rs"]
mod texts;

use std::hint::black_box;
use std::time::Duration;

use aho_corasick::{AhoCorasick, MatchKind};
use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use packmatch::dictionary::Dictionary;
use packmatch::equivalence::{CartesianTree, Matcher, OrderPreserving};
use packmatch::memmem::{self, FinderBuilder};
use packmatch::{factors, packed, parallel, stream, wildcard};
use regex::bytes::Regex;
use texts::Rng;

const TEXT_LEN: usize = 4 << 20;

type Contestant<'a> = (&'a str, &'a dyn Fn(&[u8]) -> usize);

fn compare(c: &mut Criterion, name: &str, text: &[u8], contestants: &[Contestant]) {
    let mut group = c.benchmark_group(name);
    group.throughput(Throughput::BytesDecimal(text.len() as u64));
    for (contestant, search) in contestants {
        group.bench_function(*contestant, |b| b.iter(|| search(black_box(text))));
    }
}

fn substrings(c: &mut Criterion) {
    let rng = &mut Rng::new(1);
    let prose = rng.prose(TEXT_LEN);
    let dna = rng.text(TEXT_LEN, b"ACGT");
    let folded = FinderBuilder::new().ascii_case_insensitive(true).build_forward("the same");
    let regex = Regex::new("(?i-u)the same").unwrap();
    compare(
        c,
        "folding",
        &prose,
        &[
            ("packmatch", &|text| folded.find_iter(text).count()),
            ("regex", &|text| regex.find_iter(text).count()),
        ],
    );

    let motif = rng.slice(&dna, 20);
    let genome = packed::pack_dna(&dna).unwrap();
    let finder = packed::Finder::new(packed::pack_dna(motif).unwrap().symbols());
    let streamed = |text: &[u8]| {
        let mut searcher = stream::Searcher::new(motif);
        text.chunks(64 << 10).map(|chunk| searcher.push(chunk).count()).sum()
    };
    let contestants: [Contestant; 4] = [
        ("slice", &|text| memmem::find_iter(text, motif).count()),
        ("stream", &streamed),
        ("packed", &|_| finder.find_iter(black_box(genome.symbols())).count()),
        ("parallel", &|text| parallel::count(text, motif)),
    ];
    compare(c, "dna-20-mer", &dna, &contestants);
}

fn patterns(c: &mut Criterion) {
    let rng = &mut Rng::new(2);
    let prose = rng.prose(TEXT_LEN);
    let word_source = rng.prose(TEXT_LEN);
    let dna = rng.text(TEXT_LEN, b"ACGT");
    for count in [8, 64, 1000, 10_000] {
        let words: Vec<&[u8]> = (0..count).map(|index| rng.slice(&word_source, 6 + index % 7)).collect();
        let ours = Dictionary::new(&words).unwrap();
        let peer = AhoCorasick::builder().match_kind(MatchKind::LeftmostLongest).build(&words).unwrap();
        compare(
            c,
            &format!("dictionary-{count}"),
            &prose,
            &[
                ("packmatch", &|text| ours.find_iter(text).count()),
                ("aho-corasick", &|text| peer.find_iter(text).count()),
            ],
        );
    }
    for (name, source) in [("wildcard-holes", "GA??TC?G??AC"), ("wildcard-repeats", "GA+T+C+GG+A")] {
        let ours = wildcard::Pattern::new(source).unwrap();
        let peer = Regex::new(&format!("(?s-u){}", source.replace('?', "."))).unwrap();
        compare(
            c,
            name,
            &dna,
            &[
                ("packmatch", &|text| ours.find_iter(text).count()),
                ("regex", &|text| peer.find_iter(text).count()),
            ],
        );
    }
}

fn structure(c: &mut Criterion) {
    let rng = &mut Rng::new(3);
    let repeat =
        |text: &[u8]| factors::Index::new(text).unwrap().longest_repeat().map_or(0, |(first, _)| first.len());
    compare(
        c,
        "factors",
        &rng.prose(TEXT_LEN / 16),
        &[
            ("longest-repeat", &repeat),
            ("longest-palindrome", &|text| factors::longest_palindrome(text).unwrap().len()),
        ],
    );
    let shape = rng.bytes(12);
    let tree = Matcher::new(CartesianTree, &shape);
    let order = Matcher::new(OrderPreserving, &shape);
    compare(
        c,
        "equivalence",
        &rng.bytes(TEXT_LEN),
        &[
            ("cartesian-tree", &|text| tree.find_iter(text).count()),
            ("order-preserving", &|text| order.find_iter(text).count()),
        ],
    );
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(100)).measurement_time(Duration::from_millis(600));
    targets = substrings, patterns, structure
}
criterion_main!(benches);
