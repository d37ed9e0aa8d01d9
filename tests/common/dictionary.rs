//! Compares a dictionary with naive search and with the aho-corasick crate.

use std::io::Read;
use std::sync::LazyLock;

use aho_corasick::AhoCorasick;
use packmatch::Backend;
use packmatch::dictionary::{DictionaryBuilder, FindIter, Match, MatchKind};
use regex::bytes::Regex;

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
pub struct Trickle<'a>(pub &'a [u8], pub usize);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let len = buffer.len().min(self.1);
        self.0.read(&mut buffer[..len])
    }
}

/// Whether a letter, a digit or `_` touches a match, with the marks that belong to it.
pub fn is_touched(text: &[u8], start: usize, end: usize) -> bool {
    const LETTER: &str = r"[[\p{Alphabetic}\p{N}_]--\p{M}]";
    const MARK: &str = r"[\p{M}\x{200C}\x{200D}]";
    static RULES: LazyLock<[Regex; 3]> = LazyLock::new(|| {
        [format!("{LETTER}{MARK}{{0,32}}$"), format!("^{LETTER}"), format!("^{MARK}")]
            .map(|own| Regex::new(&own).unwrap())
    });
    let [ends_in_word, letter, mark] = &*RULES;
    let is_ascii = |at: usize| text.get(at).is_none_or(u8::is_ascii);
    if is_ascii(start.wrapping_sub(1)) && is_ascii(end) {
        let is_word =
            |at: usize| text.get(at).is_some_and(|&byte| byte.is_ascii_alphanumeric() || byte == b'_');
        return is_word(start.wrapping_sub(1)) || is_word(end);
    }
    let extends =
        mark.find(&text[end..]).is_some_and(|own| ends_in_word.is_match(&text[start..end + own.len()]));
    ends_in_word.is_match(&text[..start]) || letter.is_match(&text[end..]) || extends
}

pub fn check(patterns: &[Vec<u8>], haystack: &[u8], fold: bool) {
    let all = all_matches(patterns, haystack, fold);
    let words: Vec<Found> =
        all.iter().copied().filter(|&(_, start, end)| !is_touched(haystack, start, end)).collect();
    for kind in [MatchKind::LeftmostLongest, MatchKind::LeftmostFirst] {
        check_options(patterns, haystack, &all, (fold, false, kind));
        check_options(patterns, haystack, &words, (fold, true, kind));
    }
}

fn check_options(patterns: &[Vec<u8>], haystack: &[u8], all: &[Found], options: (bool, bool, MatchKind)) {
    let (fold, whole_words, kind) = options;
    let (mut longest, mut apart) = (all.to_vec(), all.to_vec());
    longest.dedup_by_key(|found| found.1);
    if kind == MatchKind::LeftmostFirst {
        apart.sort_by_key(|&(index, start, _)| (start, index));
    }
    apart.dedup_by(|next, kept| next.1 < kept.2);

    let listed = |iter: FindIter| iter.map(plain).collect::<Vec<_>>();
    for backend in Backend::available() {
        let mut builder = DictionaryBuilder::new();
        builder
            .backend(backend)
            .unwrap()
            .ascii_case_insensitive(fold)
            .whole_words(whole_words)
            .match_kind(kind);
        let (dictionary, case) = (builder.build(patterns).unwrap(), (backend, options, patterns));
        assert_eq!(listed(dictionary.find_overlapping_iter(haystack)), all, "{case:?}");
        assert_eq!(listed(dictionary.longest_iter(haystack)), longest, "{case:?}");
        assert_eq!(listed(dictionary.find_iter(haystack)), apart, "{case:?}");
        assert_eq!(dictionary.find(haystack).map(plain), apart.first().copied(), "{case:?}");
        assert_eq!(dictionary.is_match(haystack), !all.is_empty(), "{case:?}");
        // A word's edge depends on the text before it, which a restart does not see.
        for pair in apart.windows(2).take(if whole_words { 0 } else { 200 }) {
            let (_, _, from) = pair[0];
            let found = dictionary.find(&haystack[from..]).map(plain);
            assert_eq!(
                found.map(|(index, start, end)| (index, from + start, from + end)),
                Some(pair[1]),
                "{case:?}"
            );
        }
        if backend != Backend::best() {
            continue;
        }
        let replacements: Vec<String> = (0..patterns.len()).map(|index| "#".repeat(index % 3)).collect();
        let (mut replaced, mut from) = (Vec::new(), 0);
        for &(index, start, end) in &apart {
            replaced.extend([&haystack[from..start], replacements[index].as_bytes()].concat());
            from = end;
        }
        replaced.extend(&haystack[from..]);
        assert_eq!(dictionary.replace_all(haystack, &replacements).unwrap(), replaced);
        let narrowed = |found: std::io::Result<Match<u64>>| {
            found.map(|m| (m.pattern(), m.start() as usize, m.end() as usize)).unwrap()
        };
        for read_len in [1, usize::MAX] {
            let (reader, mut written) = (|| Trickle(haystack, read_len), Vec::new());
            assert!(dictionary.read_iter(reader()).map(narrowed).eq(apart.clone()), "{case:?}");
            assert!(dictionary.read_overlapping_iter(reader()).map(narrowed).eq(all.to_vec()), "{case:?}");
            let count = dictionary.replace_stream(reader(), &mut written, &replacements).unwrap();
            assert!(count == apart.len() as u64 && written == replaced, "{case:?}");
        }
        #[cfg(feature = "parallel")]
        if haystack.len() > 100_000 {
            let (each, chosen) = super::check::on_threads(|| {
                (dictionary.par_longest(haystack), dictionary.par_find_all(haystack))
            });
            assert!(each.into_iter().map(plain).eq(longest.clone()));
            assert!(chosen.into_iter().map(plain).eq(apart.clone()));
        }
    }
    if !whole_words {
        let mut builder = AhoCorasick::builder();
        builder.ascii_case_insensitive(fold).prefilter(false).match_kind(match kind {
            MatchKind::LeftmostFirst => aho_corasick::MatchKind::LeftmostFirst,
            _ => aho_corasick::MatchKind::LeftmostLongest,
        });
        let peer =
            builder.kind(Some(aho_corasick::AhoCorasickKind::NoncontiguousNFA)).build(patterns).unwrap();
        assert!(peer.find_iter(haystack).map(|m| (m.pattern().as_usize(), m.start(), m.end())).eq(apart));
    }
}
