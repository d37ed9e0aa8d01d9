//! Compares a dictionary with naive search and with the aho-corasick crate.

use std::io::Read;
use std::sync::LazyLock;

use aho_corasick::AhoCorasick;
use packmatch::Backend;
use packmatch::dictionary::{Dictionary, DictionaryBuilder, FindIter, MatchKind};
use regex::bytes::Regex;

use super::found::{Found, apart};
use super::naive;

#[derive(Clone, Copy, Debug)]
struct Options {
    fold: bool,
    whole_words: bool,
    kind: MatchKind,
}

/// A search, and what each way of running it must find.
struct Expected<'a> {
    patterns: &'a [Vec<u8>],
    haystack: &'a [u8],
    options: Options,
    overlapping: &'a [Found],
    /// The longest match at each start.
    longest: Vec<Found>,
    /// The matches that `find_iter` gives.
    apart: Vec<Found>,
}

/// All matches, by rising start and falling length, with only the first of equal patterns.
fn all_matches(patterns: &[Vec<u8>], haystack: &[u8], fold: bool) -> Vec<Found> {
    let mut matches = Vec::new();
    for (index, pattern) in patterns.iter().enumerate() {
        let starts = naive::byte_starts(haystack, pattern, fold);
        matches.extend(starts.into_iter().map(|start| Found::new(index, start..start + pattern.len())));
    }
    matches.sort_by_key(Found::leftmost_longest);
    matches.dedup_by_key(|found| found.range());
    matches
}

/// A reader that yields at most `step` bytes at a time.
pub struct Trickle<'a> {
    rest: &'a [u8],
    step: usize,
}

impl<'a> Trickle<'a> {
    pub fn new(text: &'a [u8], step: usize) -> Self {
        Trickle { rest: text, step }
    }
}

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let len = buffer.len().min(self.step);
        self.rest.read(&mut buffer[..len])
    }
}

/// Whether a letter, a digit or `_` touches a match, with the marks that belong to it.
pub fn is_touched(text: &[u8], start: usize, end: usize) -> bool {
    const LETTER: &str = r"[[\p{Alphabetic}\p{N}_]--\p{M}]";
    const MARK: &str = r"[\p{M}\x{200C}\x{200D}]";
    static RULES: LazyLock<[Regex; 3]> = LazyLock::new(|| {
        [format!("{LETTER}{MARK}{{0,32}}$"), format!("^{LETTER}"), format!("^{MARK}")]
            .map(|source| Regex::new(&source).unwrap())
    });
    let [ends_in_word, letter, mark] = &*RULES;
    let is_ascii = |at: usize| text.get(at).is_none_or(u8::is_ascii);
    if is_ascii(start.wrapping_sub(1)) && is_ascii(end) {
        let is_word =
            |at: usize| text.get(at).is_some_and(|&byte| byte.is_ascii_alphanumeric() || byte == b'_');
        return is_word(start.wrapping_sub(1)) || is_word(end);
    }
    let extends =
        mark.find(&text[end..]).is_some_and(|found| ends_in_word.is_match(&text[start..end + found.len()]));
    ends_in_word.is_match(&text[..start]) || letter.is_match(&text[end..]) || extends
}

pub fn check(patterns: &[Vec<u8>], haystack: &[u8], fold: bool) {
    let matches = all_matches(patterns, haystack, fold);
    let words: Vec<Found> =
        matches.iter().copied().filter(|found| !is_touched(haystack, found.start, found.end)).collect();
    for kind in [MatchKind::LeftmostLongest, MatchKind::LeftmostFirst] {
        for (whole_words, overlapping) in [(false, &matches), (true, &words)] {
            Expected::new(patterns, haystack, Options { fold, whole_words, kind }, overlapping).check();
        }
    }
}

impl<'a> Expected<'a> {
    fn new(patterns: &'a [Vec<u8>], haystack: &'a [u8], options: Options, overlapping: &'a [Found]) -> Self {
        let mut longest = overlapping.to_vec();
        longest.dedup_by_key(|found| found.start);
        let mut by_preference = overlapping.to_vec();
        if options.kind == MatchKind::LeftmostFirst {
            by_preference.sort_by_key(|found| (found.start, found.pattern));
        }
        Expected { patterns, haystack, options, overlapping, longest, apart: apart(&by_preference) }
    }

    fn check(&self) {
        let Options { fold, whole_words, kind } = self.options;
        for backend in Backend::available() {
            let mut builder = DictionaryBuilder::new();
            builder
                .backend(backend)
                .unwrap()
                .ascii_case_insensitive(fold)
                .whole_words(whole_words)
                .match_kind(kind);
            let dictionary = builder.build(self.patterns).unwrap();
            self.check_slices(&dictionary, backend);
            if backend == Backend::best() {
                self.check_readers_and_replacement(&dictionary);
                #[cfg(feature = "parallel")]
                if self.haystack.len() > 100_000 {
                    self.check_threads(&dictionary);
                }
            }
        }
        if !whole_words {
            self.check_aho_corasick();
        }
    }

    fn check_slices(&self, dictionary: &Dictionary, backend: Backend) {
        let haystack = self.haystack;
        let case = (backend, self.options, self.patterns);
        let listed = |iter: FindIter| iter.map(Found::of).collect::<Vec<_>>();
        assert_eq!(listed(dictionary.find_overlapping_iter(haystack)), self.overlapping, "{case:?}");
        assert_eq!(listed(dictionary.longest_iter(haystack)), self.longest, "{case:?}");
        assert_eq!(listed(dictionary.find_iter(haystack)), self.apart, "{case:?}");
        assert_eq!(dictionary.find(haystack).map(Found::of), self.apart.first().copied(), "{case:?}");
        assert_eq!(dictionary.is_match(haystack), !self.overlapping.is_empty(), "{case:?}");
        // A word's edge depends on the text before it, which a restart does not see.
        for pair in self.apart.windows(2).take(if self.options.whole_words { 0 } else { 200 }) {
            let from = pair[0].end;
            let next = dictionary
                .find(&haystack[from..])
                .map(|found| Found::new(found.pattern(), from + found.start()..from + found.end()));
            assert_eq!(next, Some(pair[1]), "{case:?}");
        }
    }

    fn check_readers_and_replacement(&self, dictionary: &Dictionary) {
        let haystack = self.haystack;
        let case = (Backend::best(), self.options, self.patterns);
        let replacements: Vec<String> = (0..self.patterns.len()).map(|index| "#".repeat(index % 3)).collect();
        let mut replaced = Vec::new();
        let mut from = 0;
        for found in &self.apart {
            replaced.extend([&haystack[from..found.start], replacements[found.pattern].as_bytes()].concat());
            from = found.end;
        }
        replaced.extend(&haystack[from..]);
        assert_eq!(dictionary.replace_all(haystack, &replacements).unwrap(), replaced);
        for read_len in [1, usize::MAX] {
            let reader = || Trickle::new(haystack, read_len);
            assert!(dictionary.read_iter(reader()).map(Found::of_read).eq(self.apart.clone()), "{case:?}");
            let overlapping = dictionary.read_overlapping_iter(reader()).map(Found::of_read);
            assert!(overlapping.eq(self.overlapping.to_vec()), "{case:?}");
            let mut written = Vec::new();
            let count = dictionary.replace_stream(reader(), &mut written, &replacements).unwrap();
            assert!(count == self.apart.len() as u64 && written == replaced, "{case:?}");
        }
    }

    #[cfg(feature = "parallel")]
    fn check_threads(&self, dictionary: &Dictionary) {
        super::check::on_threads(|| {
            assert!(
                dictionary.par_longest(self.haystack).into_iter().map(Found::of).eq(self.longest.clone())
            );
            assert!(dictionary.par_find_all(self.haystack).into_iter().map(Found::of).eq(self.apart.clone()));
        });
    }

    fn check_aho_corasick(&self) {
        let mut builder = AhoCorasick::builder();
        builder.ascii_case_insensitive(self.options.fold).prefilter(false).match_kind(
            match self.options.kind {
                MatchKind::LeftmostFirst => aho_corasick::MatchKind::LeftmostFirst,
                _ => aho_corasick::MatchKind::LeftmostLongest,
            },
        );
        let peer =
            builder.kind(Some(aho_corasick::AhoCorasickKind::NoncontiguousNFA)).build(self.patterns).unwrap();
        let matches =
            peer.find_iter(self.haystack).map(|found| Found::new(found.pattern().as_usize(), found.range()));
        assert!(matches.eq(self.apart.clone()));
    }
}
