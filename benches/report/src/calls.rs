//! The calls that programs make: one for each line or buffer, or a new one after each match.

use std::hint::black_box;

use packmatch::memmem;

use crate::corpus::Corpus;
use crate::race::{Case, checksum, race};
use crate::substring::{CACHED, draw, job, libc_find, restarting};
use crate::texts::Rng;

#[derive(Clone, Copy, PartialEq)]
pub enum Call {
    Prebuilt,
    Once,
    OnceAll,
    OnceLast,
    Restart,
}

fn measure(name: String, call: Call, haystacks: &[&[u8]], needles: &[&[u8]]) -> Case {
    fn each(haystacks: &[&[u8]], search: impl Fn(&[u8]) -> usize) -> usize {
        haystacks.iter().map(|&haystack| search(black_box(haystack))).fold(0, usize::wrapping_add)
    }
    macro_rules! over {
        ($prepare:expr, |$needle:ident, $haystack:ident| $search:expr) => {
            job(needles, $prepare, |$needle| each(haystacks, |$haystack| $search))
        };
    }
    macro_rules! by_memmem {
        ($($memmem:ident)::+) => {{
            use $($memmem)::+::{Finder, find, find_iter, rfind};
            match call {
                Call::Prebuilt => over!(Finder::new, |finder, text| checksum(finder.find(text))),
                Call::Once => over!(|needle| needle, |needle, text| checksum(find(text, needle))),
                Call::OnceAll => over!(|needle| needle, |needle, text| checksum(find_iter(text, needle))),
                Call::OnceLast => over!(|needle| needle, |needle, text| checksum(rfind(text, needle))),
                Call::Restart => over!(Finder::new, |finder, text| restarting(text, finder.needle().len(), |rest| finder.find(rest))),
            }
        }};
    }
    macro_rules! by_function {
        ($find:path) => {
            match call {
                Call::OnceAll | Call::Restart => {
                    over!(|needle| needle, |needle, text| restarting(text, needle.len(), |rest| $find(
                        rest, needle
                    )))
                }
                _ => over!(|needle| needle, |needle, text| checksum($find(text, needle))),
            }
        };
    }
    let mut peers = vec![("memchr", by_memmem!(memchr::memmem))];
    match call {
        Call::OnceLast => peers.push(("StringZilla", by_function!(stringzilla::sz::rfind))),
        _ => peers.extend([
            ("StringZilla", by_function!(stringzilla::sz::find)),
            ("glibc", by_function!(libc_find)),
        ]),
    }
    race(
        name,
        needles.len() * haystacks.iter().map(|text| text.len()).sum::<usize>(),
        by_memmem!(memmem),
        peers,
    )
}

fn pieces(corpus: &Corpus, call: Call, longest: usize, needle_lens: &[usize]) -> [Case; 4] {
    let function = match call {
        Call::Prebuilt | Call::Restart => "Finder::find",
        Call::Once => "memmem::find",
        Call::OnceAll => "memmem::find_iter",
        Call::OnceLast => "memmem::rfind",
    };
    corpus.texts().map(|(name, text)| {
        let rng = &mut Rng::new(longest as u64);
        let pool = rng.slice(text, 200_000);
        let lengths: Vec<usize> =
            (0..3000.min(1_000_000 / longest)).map(|_| longest - rng.below(longest * 2 / 3)).collect();
        let haystacks: Vec<&[u8]> = lengths.iter().map(|&len| rng.slice(pool, len)).collect();
        let needles: Vec<&[u8]> = needle_lens.iter().map(|&len| rng.slice(pool, len)).collect();
        measure(format!("`{function}` in {name} of up to {longest} bytes"), call, &haystacks, &needles)
    })
}

pub fn lines(corpus: &Corpus, call: Call) -> Vec<Case> {
    [24, 120, 1000].into_iter().flat_map(|longest| pieces(corpus, call, longest, &[4, 7, 10, 14])).collect()
}

/// A column of a table: so many rows, of such mixed lengths, that no branch on a length or a match is predicted.
pub fn cells(corpus: &Corpus) -> Vec<Case> {
    let rng = &mut Rng::new(7);
    let mut cases = Vec::new();
    for (name, text) in corpus.texts() {
        for longest in [30, 200] {
            let pool = rng.slice(text, 200_000);
            let lengths: Vec<usize> = (0..30_000).map(|_| rng.below(longest + 1)).collect();
            let rows: Vec<&[u8]> = lengths.iter().map(|&len| rng.slice(pool, len)).collect();
            for len in [1, 2, 3, 5, 10] {
                let name = format!("cells of up to {longest} bytes of {name}, needles of {len}");
                cases.push(measure(name, Call::Prebuilt, &rows, &draw(rng, pool, len)));
            }
        }
    }
    cases
}

pub fn buffers(corpus: &Corpus) -> Vec<Case> {
    let calls =
        [(Call::Prebuilt, [3000, 16_000]), (Call::OnceAll, [100, 3000]), (Call::OnceLast, [100, 3000])];
    let cases = calls.into_iter().flat_map(|(call, sizes)| sizes.map(|size| (call, size)));
    cases.flat_map(|(call, longest)| pieces(corpus, call, longest, &[4, 6, 9, 13, 18, 25, 34, 47])).collect()
}

pub fn restarts(corpus: &Corpus) -> Vec<Case> {
    let rng = &mut Rng::new(6);
    let mut case = |name: &str, text: &[u8], len: usize| {
        let text = rng.slice(text, CACHED);
        measure(format!("restarting in {name}, {len} bytes"), Call::Restart, &[text], &draw(rng, text, len))
    };
    corpus
        .texts()
        .into_iter()
        .flat_map(|(name, text)| [1, 2, 4, 8, 16].map(|len| case(name, text, len)))
        .collect()
}
