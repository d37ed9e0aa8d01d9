//! One set of cases for every engine behind `Query`, with the regex crate as the oracle.

use std::io::{self, Cursor};
use std::ops::Range;

use packmatch::Backend;
use packmatch::query::{Match, MatchKind, Query, QueryBuilder, Syntax, Window};
use regex::bytes::Regex;

use crate::common::dictionary::{Trickle, is_touched};
use crate::common::found::Found;
use crate::common::property;
use crate::common::texts::{Rng, all_strings_up_to};

const TOKENS: [&str; 14] =
    ["a", " ", "\u{301}", "é", "❤", "A", "k", "\u{212A}", "É", "\n", "\u{200D}", "स", "्", "ि"];

#[derive(Clone, Copy, Debug)]
struct Options {
    syntax: Syntax,
    ignore_case: bool,
    whole_words: bool,
    joiners: &'static str,
    within_lines: bool,
    kind: MatchKind,
}

fn plain(found: Match) -> Found {
    Found::new(found.pattern(), found.range())
}

fn plain_read(result: io::Result<Match<u64>>) -> Found {
    let found = result.unwrap();
    Found::new(found.pattern(), found.start() as usize..found.end() as usize)
}

/// A pattern in the given syntax. Except in a literal, `?` matches any byte.
fn spell(tokens: &str, syntax: Syntax) -> String {
    let hex = |byte: u8| if byte == b'?' { "?? ".into() } else { format!("{byte:02x} ") };
    if syntax == Syntax::Hex { tokens.bytes().map(hex).collect() } else { tokens.into() }
}

/// The regex that matches what the pattern does, at the start of a text.
fn anchored_regex(tokens: &str, options: Options) -> Regex {
    let escaped = |byte: u8| if byte == b'?' { ".".into() } else { format!(r"\x{byte:02x}") };
    let (flags, body) = match options.syntax {
        Syntax::Literal => ("", regex::escape(tokens)),
        _ => ("(?s-u)", tokens.bytes().map(escaped).collect()),
    };
    Regex::new(&format!("{}{flags}^{body}", if options.ignore_case { "(?i)" } else { "" })).unwrap()
}

/// Where the joiners lie that have a word on both sides.
fn joiners_within_words(text: &[u8], joiners: &str) -> Vec<Range<usize>> {
    let places = str::from_utf8(text).unwrap().match_indices(|char| joiners.contains(char));
    let is_within = |joiner: &Range<usize>| {
        is_touched(&text[..joiner.start], joiner.start, joiner.start) && is_touched(&text[joiner.end..], 0, 0)
    };
    places.map(|(at, joiner)| at..at + joiner.len()).filter(is_within).collect()
}

/// The overlapping matches, by the regex crate.
fn all_matches(patterns: &[String], text: &[u8], options: Options) -> Vec<Found> {
    let mut matches = Vec::new();
    for (index, pattern) in patterns.iter().enumerate() {
        let regex = anchored_regex(pattern, options);
        for start in 0..text.len() {
            matches.extend(
                regex.find(&text[start..]).map(|found| Found::new(index, start..start + found.len())),
            );
        }
    }
    matches.retain(|found| !(options.whole_words && is_touched(text, found.start, found.end)));
    let joiners = joiners_within_words(text, options.joiners);
    let is_joined = |found: &Found| {
        let len = found.end - found.start;
        let ends_in_word = is_touched(&text[found.range()], len, len);
        joiners.iter().any(|joiner| joiner.end == found.start || (joiner.start == found.end && ends_in_word))
    };
    matches.retain(|found| !(options.whole_words && is_joined(found)));
    matches.retain(|found| !(options.within_lines && text[found.range()].contains(&b'\n')));
    matches.sort_by_key(Found::leftmost_longest);
    if options.syntax == Syntax::Literal {
        matches.dedup_by_key(|found| found.range());
    }
    matches
}

/// The first of `matches` inside a range.
fn first_in(matches: &[Found], from: usize, end: usize, kind: MatchKind) -> Option<Found> {
    let fitting = matches.iter().copied().filter(|found| found.start >= from && found.end <= end);
    fitting
        .min_by_key(|found| (found.start, if kind == MatchKind::LeftmostFirst { found.pattern } else { 0 }))
}

/// The matches that `scan` gives when the text grows by `step` bytes, and every third match stops it.
fn in_windows(query: &Query, text: &[u8], overlapping: bool, step: usize) -> Vec<Found> {
    let mut matches = Vec::new();
    let mut from = 0;
    let mut end = 0;
    while from <= text.len() {
        end = text.len().min(end + step);
        let origin = from.saturating_sub(query.look_behind());
        let window =
            Window::new(&text[origin..end], from - origin).overlapping(overlapping).partial(end < text.len());
        let keep = |found: Match| {
            matches.push(Found::new(found.pattern(), origin + found.start()..origin + found.end()));
            matches.len() % 3 > 0
        };
        from = origin + query.scan(window, keep).unwrap();
    }
    matches
}

/// Whether the options give a reason to refuse the `pattern` that an error names.
fn may_be_refused(pattern: Option<&String>, options: Options) -> bool {
    let has = |letters: &str| pattern.is_some_and(|pattern| pattern.contains(|char| letters.contains(char)));
    match options.syntax {
        Syntax::Literal => options.within_lines && has("\n"),
        Syntax::Wildcard => options.ignore_case && has("éÉ\u{212A}"),
        _ => options.whole_words,
    }
}

/// A search, and what each way of running it must find.
struct Expected<'a> {
    text: &'a [u8],
    kind: MatchKind,
    overlapping: Vec<Found>,
    /// The matches that `find_iter` gives.
    apart: Vec<Found>,
    replacements: Vec<String>,
    /// Describes the search when an assertion fails.
    case: String,
}

impl<'a> Expected<'a> {
    fn new(patterns: &[String], text: &'a [u8], options: Options) -> Self {
        let overlapping = all_matches(patterns, text, options);
        let next = |from: usize| first_in(&overlapping, from, text.len(), options.kind);
        let apart = std::iter::successors(next(0), |last| next(last.end)).collect();
        let replacements = (0..patterns.len()).map(|index| "#".repeat(index)).collect();
        let case = format!("{:?}", (patterns, String::from_utf8_lossy(text), options));
        Expected { text, kind: options.kind, overlapping, apart, replacements, case }
    }

    fn check_slices(&self, query: &Query) {
        let Expected { text, overlapping, apart, case, .. } = self;
        assert_eq!(Vec::from_iter(query.find_iter(text).map(plain)), *apart, "{case}");
        assert_eq!(
            Vec::from_iter(query.find_overlapping_iter(text).unwrap().map(plain)),
            *overlapping,
            "{case}"
        );
        assert_eq!(query.find(text).map(plain), apart.first().copied(), "{case}");
        assert_eq!(query.is_match(text), !overlapping.is_empty(), "{case}");
        assert_eq!(query.count(text), apart.len());
        assert_eq!(query.find_overlapping_iter(text).unwrap().count(), overlapping.len());
        assert_eq!(
            query.find_prefix(text).map(plain),
            apart.first().copied().filter(|found| found.start == 0)
        );
        let whole = overlapping.iter().copied().find(|found| found.range().len() == text.len());
        assert_eq!(query.find_whole(text).map(plain), whole, "{case}");
        assert!(overlapping.iter().all(|found| Some(found.range().len()) <= query.longest_len()), "{case}");
    }

    fn check_ranges(&self, query: &Query, rng: &mut Rng) {
        for _ in 0..8 {
            let from = rng.below(self.text.len() + 2);
            let end = (from + rng.below(30)).saturating_sub(1);
            let first = first_in(&self.overlapping, from, end, self.kind);
            assert_eq!(query.find_in(self.text, from..end).map(plain), first, "{from}..{end}: {}", self.case);
        }
    }

    fn check_readers(&self, query: &Query, step: usize) {
        let Expected { text, overlapping, apart, case, .. } = self;
        let reader = || Trickle::new(text, step);
        assert!(query.read_iter(reader()).map(plain_read).eq(apart.clone()), "{case}");
        assert!(query.read_overlapping_iter(reader()).map(plain_read).eq(overlapping.clone()), "{case}");
        assert!(
            query.seek_iter(Cursor::new(*text), false).unwrap().map(plain_read).eq(apart.clone()),
            "{case}"
        );
        assert_eq!(in_windows(query, text, false, step), *apart);
        assert_eq!(in_windows(query, text, true, step), *overlapping);
    }

    fn check_replacement(&self, query: &Query, step: usize) {
        let Expected { text, apart, replacements, case, .. } = self;
        let mut replaced = text.to_vec();
        for found in apart.iter().rev() {
            replaced.splice(found.range(), replacements[found.pattern].bytes());
        }
        let mut written = Vec::new();
        let count = query.replace_stream(Trickle::new(text, step), &mut written, replacements).unwrap();
        assert_eq!(count, apart.len() as u64);
        let mut appended = b"> ".to_vec();
        query.replace_with(text, &mut appended, |found, matched, out| {
            assert_eq!(matched, &text[found.range()]);
            out.extend(replacements[found.pattern()].bytes());
        });
        assert_eq!(appended[2..], replaced);
        assert!(written == replaced && query.replace_all(text, replacements).unwrap() == replaced, "{case}");
    }
}

fn check(patterns: &[String], text: &[u8], options: Options, rng: &mut Rng) {
    let sources = Vec::from_iter(patterns.iter().map(|pattern| spell(pattern, options.syntax)));
    let expected = Expected::new(patterns, text, options);
    for backend in Backend::available() {
        let mut builder = QueryBuilder::new();
        builder.backend(backend).unwrap().syntax(options.syntax).ignore_case(options.ignore_case);
        builder.match_kind(options.kind).whole_words(options.whole_words).within_lines(options.within_lines);
        let query = match builder.word_joiners(options.joiners).build(&sources) {
            Ok(query) => query,
            Err(error) => {
                let pattern = error.pattern().map(|index| &patterns[index]);
                assert!(may_be_refused(pattern, options), "{error}: {}", expected.case);
                return;
            }
        };
        expected.check_slices(&query);
        expected.check_ranges(&query, rng);
        let step = rng.pick(&[1, 2, 7, 1000]);
        expected.check_readers(&query, step);
        expected.check_replacement(&query, step);
    }
}

fn any_options(rng: &mut Rng) -> Options {
    let [ignore_case, whole_words, within_lines] = [2, 2, 4].map(|odds| rng.below(odds) == 0);
    let syntax = rng.pick(&[Syntax::Literal, Syntax::Literal, Syntax::Wildcard, Syntax::Hex]);
    Options {
        syntax,
        ignore_case,
        whole_words,
        joiners: rng.pick(&["", " ", "❤", " ❤"]),
        within_lines,
        kind: rng.pick(&[MatchKind::LeftmostLongest, MatchKind::LeftmostFirst]),
    }
}

#[test]
fn all_short_words_in_all_short_texts() {
    let rng = &mut Rng::new(1);
    let spelt = |codes: Vec<u8>| String::from_iter(codes.iter().map(|&code| TOKENS[usize::from(code)]));
    for pattern in all_strings_up_to(&[0, 2, 4], 2).skip(1).map(spelt) {
        for text in all_strings_up_to(&[0, 2, 4], 4).map(spelt) {
            let patterns = [pattern.clone(), "a❤".into()];
            check(
                &patterns[..1 + rng.below(2)],
                text.as_bytes(),
                Options { whole_words: true, ..any_options(rng) },
                rng,
            );
        }
    }
}

#[test]
fn generated_patterns_and_options() {
    fn holds(seed: [u8; 8]) {
        let rng = &mut Rng::new(u64::from_le_bytes(seed));
        let tokens = &TOKENS[..rng.pick(&[3, 6, 14])];
        let mut some = |most: usize, hole: &'static str| -> String {
            (0..=rng.below(most)).map(|_| if rng.below(8) == 0 { hole } else { rng.pick(tokens) }).collect()
        };
        let patterns = [(); 5].map(|()| some(3, "?"));
        let text = some(300, "  ");
        check(&patterns[..rng.pick(&[0, 1, 1, 2, 5])], text.as_bytes(), any_options(rng), rng);
    }
    property(600, holds as fn([u8; 8]));
}

#[test]
fn marks_belong_to_a_word_up_to_their_bound_wherever_text_is_cut() {
    let rng = &mut Rng::new(1);
    for (base, marks, padding) in [("é", 32, 0), ("é", 33, 0), ("❤", 5, 0), ("𐐨", 32, 140), ("𐐨", 32, 250)]
    {
        let text = format!("{}{base}{}ka é", " ".repeat(padding), "\u{1D165}".repeat(marks));
        for (patterns, ignore_case) in
            [(&["ka"][..], false), (&["ka"], true), (&["ka", "é"], false), (&["ka", "é"], true)]
        {
            let options = Options {
                syntax: Syntax::Literal,
                ignore_case,
                whole_words: true,
                joiners: "",
                within_lines: false,
                ..any_options(rng)
            };
            check(
                &Vec::from_iter(patterns.iter().map(|pattern| pattern.to_string())),
                text.as_bytes(),
                options,
                rng,
            );
        }
        assert_eq!(
            QueryBuilder::new().whole_words(true).build(["ka"]).unwrap().is_match(text.as_bytes()),
            marks != 32
        );
    }
}

#[test]
fn a_folded_iota_is_still_a_letter() {
    let query = QueryBuilder::new().ignore_case(true).whole_words(true).build(["ι", "να"]).unwrap();
    assert!(query.find_iter("ινα Ι".as_bytes()).map(plain).eq([Found::new(0, 7..9)]));
}

#[test]
fn unbounded_patterns_need_a_reader_that_seeks() {
    let mut builder = QueryBuilder::new();
    let query =
        builder.syntax(Syntax::Wildcard).match_kind(MatchKind::LeftmostFirst).build(["ab+", "a*c"]).unwrap();
    let text = b"abbc ac ab";
    let regex = Regex::new("ab+|a.*?c").unwrap();
    let expected = Vec::from_iter(regex.find_iter(text).map(|found| found.range()));
    assert!(query.find_iter(text).map(|found| found.range()).eq(expected.clone()));
    let sought = query.seek_iter(Cursor::new(text), false).unwrap().map(Result::unwrap);
    assert!(sought.map(|found| found.start() as usize..found.end() as usize).eq(expected));
    let items = Vec::from_iter(query.read_iter(&text[..]).map(|item| item.unwrap_err().kind()));
    assert!(items == [io::ErrorKind::InvalidInput] && query.longest_len().is_none());
    assert!(query.find_overlapping_iter(text).is_err() && query.seek_iter(Cursor::new(text), true).is_err());
}

#[test]
fn a_reader_with_many_matches_and_then_an_error() {
    let query = QueryBuilder::new().build(["a", "aa"]).unwrap();
    let text = vec![b'a'; 100_000];
    let failing = io::Read::chain(&text[..], std::fs::File::open(".").unwrap());
    let (found, errors): (Vec<_>, Vec<_>) = query.read_overlapping_iter(failing).partition(Result::is_ok);
    assert_eq!((found.len(), errors.len()), (2 * (text.len() - 1), 1));
}

#[test]
fn errors_name_both_options_or_the_pattern() {
    let refusal = |builder: &mut QueryBuilder, pattern: &[u8], words: &[&str], index| {
        let error = builder.build([b"61", pattern]).unwrap_err();
        assert!(
            words.iter().all(|word| error.to_string().contains(word)) && error.pattern() == index,
            "{error}"
        );
    };
    let with = |syntax| QueryBuilder::new().syntax(syntax).clone();
    refusal(with(Syntax::Hex).whole_words(true), b"62", &["whole_words", "Hex"], None);
    refusal(
        with(Syntax::Wildcard).whole_words(true),
        b"a*",
        &["whole_words", "Wildcard", "index 1"],
        Some(1),
    );
    refusal(with(Syntax::Wildcard).ignore_case(true), "é?".as_bytes(), &["ignore_case", "Wildcard"], Some(1));
    refusal(&mut with(Syntax::Hex), b"6", &["index 1", "half a hex byte"], Some(1));
    refusal(&mut with(Syntax::Literal), b"", &["index 1", "empty"], Some(1));
    refusal(with(Syntax::Literal).ignore_case(true), b"\xFF", &["index 1", "UTF-8"], Some(1));
}
