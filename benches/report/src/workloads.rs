//! Substring search in harder settings: structured, hostile and huge texts, backwards, and many short calls.

use std::hint::black_box;

use packmatch::memmem::{self, FinderBuilder};

use crate::Outcome;
use crate::calls;
use crate::corpus::Corpus;
use crate::race::{Case, Table, checksum, geometric_mean, race};
use crate::substring::{CACHED, PEERS, draw, job, losses, ours, peers};
use crate::texts::{Rng, hostile, tiled};

fn forward(name: &str, text: &[u8], needles: &[&[u8]]) -> Case {
    let name = format!("{name}, {} bytes", needles[0].len());
    race(name, text.len() * needles.len(), ours(&FinderBuilder::new(), text, needles), peers(text, needles))
}

fn backward(name: &str, text: &[u8], needles: &[&[u8]]) -> Case {
    let restarting = |needle: &&[u8]| {
        let rfind = |end: usize| stringzilla::sz::rfind(&text[..end], needle);
        checksum(std::iter::successors(rfind(black_box(text.len())), |&last| rfind(last)))
    };
    let peers = vec![
        (
            "memchr",
            job(needles, memchr::memmem::FinderRev::new, |finder| {
                checksum(finder.rfind_iter(black_box(text)))
            }),
        ),
        ("StringZilla", job(needles, |needle| needle, restarting)),
    ];
    let ours = job(needles, memmem::FinderRev::new, |finder| checksum(finder.rfind_iter(black_box(text))));
    race(format!("{name} backwards, {} bytes", needles[0].len()), text.len() * needles.len(), ours, peers)
}

fn structured_texts(corpus: &Corpus) -> Outcome<Vec<(&'static str, Vec<u8>)>> {
    let rng = &mut Rng::new(4);
    let words: Vec<_> = corpus.some_words(500).into_iter().map(String::from_utf8_lossy).collect();
    let mut lines = |line: &dyn Fn(usize, &str) -> String| {
        (0..12_000).flat_map(|_| line(rng.below(1 << 24), &words[rng.below(500)]).into_bytes()).collect()
    };
    let html =
        lines(&|id, word| format!("<tr class=\"row\"><td><a href=\"/item/{id}\">{word}</a></td></tr>\n"));
    let log = lines(&|id, word| {
        format!(
            "2025-03-01T10:{:02}:{:02}Z INFO request id={id:08x} path=/{word} status=200\n",
            id % 60,
            id / 60 % 60
        )
    });
    let executable = std::fs::read(std::env::current_exe()?)?.split_off(1 << 20);
    let changing = corpus.texts().iter().flat_map(|(_, text)| &text[..CACHED / 4]).copied().collect();
    let utf16 = corpus.english.iter().flat_map(|&byte| [byte, 0]).collect();
    Ok(vec![
        ("HTML", html),
        ("log", log),
        ("executable", executable),
        ("UTF-16", utf16),
        ("changing text", changing),
    ])
}

pub fn report(corpus: &Corpus) -> Outcome<String> {
    let rng = &mut Rng::new(5);
    let mut structured = Vec::new();
    let mut reversed = Vec::new();
    let mut hostiles = Vec::new();
    let mut large = Vec::new();
    for len in [4, 16, 64, 256] {
        structured.extend(
            structured_texts(corpus)?
                .iter()
                .map(|(name, text)| forward(name, &text[..CACHED], &draw(rng, &text[..CACHED], len))),
        );
        reversed.extend(
            corpus
                .texts()
                .map(|(name, text)| backward(name, &text[..CACHED], &draw(rng, &text[..CACHED], len))),
        );
    }
    for len in [12, 48, 600] {
        let mut families = hostile(len, CACHED);
        families.dedup_by_key(|(name, ..)| *name);
        hostiles.extend(families.iter().map(|(name, needle, text)| forward(name, text, &[needle])));
        reversed.extend(families.iter().map(|(name, needle, text)| backward(name, text, &[needle])));
    }
    for (name, text) in &corpus.texts()[..2] {
        let huge = tiled(text, 256 << 20);
        large.extend(
            [16, 256].map(|len| forward(&format!("256 MiB of {name}"), &huge, &[rng.slice(text, len)])),
        );
    }
    let groups: [(&str, Vec<Case>); 9] = [
        ("HTML, log, executable, UTF-16, changing text", structured),
        ("hostile", hostiles),
        ("backwards, ordinary and hostile", reversed),
        ("lines of up to 1,000 bytes, prebuilt finder", calls::lines(corpus, calls::Call::Prebuilt)),
        ("the same, `memmem::find`", calls::lines(corpus, calls::Call::Once)),
        ("cells of mixed lengths, needles of 1 to 10 bytes", calls::cells(corpus)),
        ("buffers of 100 bytes to 16 KB, three calls", calls::buffers(corpus)),
        ("`Finder::find` again after each match", calls::restarts(corpus)),
        ("256 MiB, out of cache", large),
    ];
    Ok(table_of_ratios(&groups) + &losses(groups.into_iter().flat_map(|(_, cases)| cases)))
}

/// A row for each named group of cases, with our speed over each peer's.
fn table_of_ratios(groups: &[(&str, Vec<Case>)]) -> String {
    let columns = PEERS.into_iter().chain(["best of each case", "worst against memchr"]);
    let mut table = Table::new("our speed over the peer's, geometric mean", columns);
    for (group, cases) in groups {
        let over = |peer: &'static str| cases.iter().filter_map(move |case| case.ratio_to(peer));
        let over_best =
            geometric_mean(cases.iter().filter_map(|case| Some(case.our_speed / case.fastest_peer()?.speed)));
        let worst = over("memchr").fold(f64::MAX, f64::min);
        table.row(group, PEERS.map(|peer| geometric_mean(over(peer))).into_iter().chain([over_best, worst]));
    }
    table.finish()
}
