//! Compares a dictionary with naive search and with the aho-corasick crate.

use std::io::Read;

use aho_corasick::{AhoCorasick, MatchKind};
use packmatch::Backend;
use packmatch::dictionary::{DictionaryBuilder, FindIter, Match};

use super::naive;

/// A pattern's index, start and end.
type Found = (usize, usize, usize);

fn plain(found: Match) -> Found {
    (found.pattern(), found.start(), found.end())
}

/// All matches, by rising start and falling length, with only the first of equal patterns.
fn all_matches(patterns: &[Vec<u8>], haystack: &[u8], fold: bool) -> Vec<Found> {
    let of_pattern = |(index, pattern): (usize, &Vec<u8>)| {
        let len = pattern.len();
        naive::byte_starts(haystack, pattern, fold).into_iter().map(move |start| (index, start, start + len))
    };
    let mut all: Vec<Found> = patterns.iter().enumerate().flat_map(of_pattern).collect();
    all.sort_by_key(|&(index, start, end)| (start, std::cmp::Reverse(end), index));
    all.dedup_by_key(|&mut (_, start, end)| (start, end));
    all
}

/// Yields at most the given number of bytes at a time.
struct Trickle<'a>(&'a [u8], usize);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let len = buffer.len().min(self.1);
        self.0.read(&mut buffer[..len])
    }
}

pub fn check(patterns: &[Vec<u8>], haystack: &[u8], fold: bool) {
    let all = all_matches(patterns, haystack, fold);
    let mut longest = all.clone();
    longest.dedup_by_key(|found| found.1);
    let mut apart = longest.clone();
    apart.dedup_by(|next, kept| next.1 < kept.2);

    let listed = |iter: FindIter| iter.map(plain).collect::<Vec<_>>();
    for backend in Backend::available() {
        let dictionary = DictionaryBuilder::new()
            .backend(backend)
            .unwrap()
            .ascii_case_insensitive(fold)
            .build(patterns)
            .unwrap();
        assert_eq!(listed(dictionary.find_overlapping_iter(haystack)), all, "{backend}: {patterns:?}");
        assert_eq!(listed(dictionary.longest_iter(haystack)), longest, "{backend}: {patterns:?}");
        assert_eq!(listed(dictionary.find_iter(haystack)), apart, "{backend}: {patterns:?}");
        assert_eq!(dictionary.find(haystack).map(plain), apart.first().copied());
        assert_eq!(dictionary.is_match(haystack), !all.is_empty());
        if backend != Backend::best() {
            continue;
        }
        let narrowed = |found: std::io::Result<Match<u64>>| {
            found.map(|m| (m.pattern(), m.start() as usize, m.end() as usize)).unwrap()
        };
        for read_len in [1, usize::MAX] {
            assert!(
                dictionary.read_iter(Trickle(haystack, read_len)).map(narrowed).eq(apart.clone()),
                "{patterns:?}"
            );
            assert!(
                dictionary.read_overlapping_iter(Trickle(haystack, read_len)).map(narrowed).eq(all.clone())
            );
        }
        #[cfg(feature = "parallel")]
        if haystack.len() > 100_000 {
            let (each, chosen) = super::check::on_threads(|| {
                (dictionary.par_longest(haystack), dictionary.par_find_all(haystack))
            });
            assert!(
                each.into_iter().map(plain).eq(longest.clone())
                    && chosen.into_iter().map(plain).eq(apart.clone())
            );
        }
    }
    let mut builder = AhoCorasick::builder();
    builder.match_kind(MatchKind::LeftmostLongest).ascii_case_insensitive(fold).prefilter(false);
    let peer = builder.kind(Some(aho_corasick::AhoCorasickKind::NoncontiguousNFA)).build(patterns).unwrap();
    assert!(peer.find_iter(haystack).map(|m| (m.pattern().as_usize(), m.start(), m.end())).eq(apart));
}
