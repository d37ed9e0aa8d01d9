//! One set of cases for every engine behind `Query`, with the regex crate as the oracle.

use std::cmp::Reverse;
use std::io::{self, Cursor};

use packmatch::Backend;
use packmatch::query::{Match, MatchKind, Query, QueryBuilder, Syntax, Window};
use regex::bytes::Regex;

use crate::common::dictionary::{Trickle, is_touched};
use crate::common::property;
use crate::common::texts::{Rng, all_strings_up_to};

/// A start, an end and a pattern's index.
type Found = (usize, usize, usize);

const TOKENS: [&str; 14] =
    ["a", " ", "\u{301}", "é", "❤", "A", "k", "\u{212A}", "É", "\n", "\u{200D}", "स", "्", "ि"];

#[derive(Clone, Copy, Debug)]
struct Options {
    syntax: Syntax,
    ignore_case: bool,
    whole_words: bool,
    within_lines: bool,
    kind: MatchKind,
}

fn plain(found: Match) -> Found {
    (found.start(), found.end(), found.pattern())
}

/// A pattern in the given syntax, and as an anchored regex. `?` is a hole, but in a literal.
fn spell(tokens: &str, options: Options) -> (String, Regex) {
    let hex = |byte: u8| if byte == b'?' { "?? ".into() } else { format!("{byte:02x} ") };
    let escaped = |byte: u8| if byte == b'?' { ".".into() } else { format!(r"\x{byte:02x}") };
    let (flags, body) = match options.syntax {
        Syntax::Literal => ("", regex::escape(tokens)),
        _ => ("(?s-u)", tokens.bytes().map(escaped).collect()),
    };
    let regex =
        Regex::new(&format!("{}{flags}^{body}", if options.ignore_case { "(?i)" } else { "" })).unwrap();
    (if options.syntax == Syntax::Hex { tokens.bytes().map(hex).collect() } else { tokens.into() }, regex)
}

/// The first of `all` inside a range.
fn first_in(all: &[Found], from: usize, end: usize, kind: MatchKind) -> Option<Found> {
    let fitting = all.iter().copied().filter(|found| found.0 >= from && found.1 <= end);
    fitting.min_by_key(|found| (found.0, if kind == MatchKind::LeftmostFirst { found.2 } else { 0 }))
}

fn in_windows(query: &Query, text: &[u8], overlapping: bool, step: usize) -> Vec<Found> {
    let (mut all, mut from, mut end) = (Vec::new(), 0, 0);
    while from <= text.len() {
        end = text.len().min(end + step);
        let origin = from.saturating_sub(query.look_behind());
        let window =
            Window::new(&text[origin..end], from - origin).overlapping(overlapping).partial(end < text.len());
        let keep = |own: Match| {
            (all.push((origin + own.start(), origin + own.end(), own.pattern())), all.len() % 3 > 0).1
        };
        from = origin + query.scan(window, keep).unwrap();
    }
    all
}

fn check(patterns: &[String], text: &[u8], options: Options, rng: &mut Rng) {
    let (sources, regexes): (Vec<_>, Vec<_>) = patterns.iter().map(|own| spell(own, options)).unzip();
    let mut all: Vec<Found> = Vec::new();
    for (start, (index, regex)) in
        (0..text.len()).flat_map(|at| regexes.iter().enumerate().map(move |own| (at, own)))
    {
        all.extend(regex.find(&text[start..]).map(|own| (start, start + own.len(), index)));
    }
    all.retain(|&(start, end, _)| !(options.whole_words && is_touched(text, start, end)));
    all.retain(|&(start, end, _)| !(options.within_lines && text[start..end].contains(&b'\n')));
    all.sort_by_key(|&(start, end, index)| (start, Reverse(end), index));
    all.dedup_by(|a, b| options.syntax == Syntax::Literal && (a.0, a.1) == (b.0, b.1));
    let next = |from: usize| first_in(&all, from, text.len(), options.kind);
    let apart: Vec<Found> = std::iter::successors(next(0), |last| next(last.1)).collect();
    let (mut replaced, replacements) =
        (text.to_vec(), Vec::from_iter((0..patterns.len()).map(|index| "#".repeat(index))));
    apart.iter().rev().for_each(|own| drop(replaced.splice(own.0..own.1, replacements[own.2].bytes())));

    let case = (patterns, String::from_utf8_lossy(text), options);
    for backend in Backend::available() {
        let mut builder = QueryBuilder::new();
        builder
            .backend(backend)
            .unwrap()
            .syntax(options.syntax)
            .ignore_case(options.ignore_case)
            .match_kind(options.kind);
        let query =
            match builder.whole_words(options.whole_words).within_lines(options.within_lines).build(&sources)
            {
                Ok(query) => query,
                Err(error) => {
                    let has = |letters: &str| {
                        error.pattern().is_some_and(|at| patterns[at].contains(|own| letters.contains(own)))
                    };
                    let is_due = match options.syntax {
                        Syntax::Literal => options.within_lines && has("\n"),
                        Syntax::Wildcard => options.ignore_case && has("éÉ\u{212A}"),
                        _ => options.whole_words,
                    };
                    return assert!(is_due, "{error}: {case:?}");
                }
            };
        assert_eq!(Vec::from_iter(query.find_iter(text).map(plain)), apart, "{case:?}");
        assert_eq!(Vec::from_iter(query.find_overlapping_iter(text).unwrap().map(plain)), all, "{case:?}");
        assert_eq!(
            (query.find(text).map(plain), query.is_match(text)),
            (next(0), !all.is_empty()),
            "{case:?}"
        );
        assert_eq!(
            (query.count(text), query.find_overlapping_iter(text).unwrap().count()),
            (apart.len(), all.len())
        );
        assert_eq!(
            query.find_whole(text).map(plain),
            all.iter().copied().find(|own| own.1 - own.0 == text.len()),
            "{case:?}"
        );
        assert!(all.iter().all(|own| Some(own.1 - own.0) <= query.longest_len()), "{case:?}");
        for _ in 0..8 {
            let from = rng.below(text.len() + 2);
            let end = (from + rng.below(30)).saturating_sub(1);
            assert_eq!(
                query.find_in(text, from..end).map(plain),
                first_in(&all, from, end, options.kind),
                "{from}..{end}: {case:?}"
            );
        }
        let narrowed = |found: io::Result<Match<u64>>| {
            found.map(|m| (m.start() as usize, m.end() as usize, m.pattern())).unwrap()
        };
        let (step, mut written) = (rng.pick(&[1, 2, 7, 1000]), Vec::new());
        assert!(query.read_iter(Trickle(text, step)).map(narrowed).eq(apart.clone()), "{case:?}");
        assert!(query.read_overlapping_iter(Trickle(text, step)).map(narrowed).eq(all.clone()), "{case:?}");
        assert!(
            query.seek_iter(Cursor::new(text), false).unwrap().map(narrowed).eq(apart.clone()),
            "{case:?}"
        );
        assert_eq!(
            (in_windows(&query, text, false, step), in_windows(&query, text, true, step)),
            (apart.clone(), all.clone())
        );
        assert_eq!(
            query.replace_stream(Trickle(text, step), &mut written, &replacements).unwrap(),
            apart.len() as u64
        );
        assert!(
            written == replaced && query.replace_all(text, &replacements).unwrap() == replaced,
            "{case:?}"
        );
    }
}

fn any_options(rng: &mut Rng) -> Options {
    let [ignore_case, whole_words, within_lines] = [2, 2, 4].map(|odds| rng.below(odds) == 0);
    let syntax = rng.pick(&[Syntax::Literal, Syntax::Literal, Syntax::Wildcard, Syntax::Hex]);
    Options {
        syntax,
        ignore_case,
        whole_words,
        within_lines,
        kind: rng.pick(&[MatchKind::LeftmostLongest, MatchKind::LeftmostFirst]),
    }
}

#[test]
fn all_short_words_in_all_short_texts() {
    let (rng, spelt) = (&mut Rng::new(1), |codes: Vec<u8>| {
        String::from_iter(codes.iter().map(|&own| TOKENS[usize::from(own)]))
    });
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
        let (patterns, text) = ([(); 5].map(|()| some(3, "?")), some(300, "  "));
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
                within_lines: false,
                ..any_options(rng)
            };
            check(&Vec::from_iter(patterns.iter().map(|own| own.to_string())), text.as_bytes(), options, rng);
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
    assert!(query.find_iter("ινα Ι".as_bytes()).map(plain).eq([(7, 9, 0)]));
}

#[test]
fn unbounded_patterns_need_a_reader_that_seeks() {
    let mut builder = QueryBuilder::new();
    let query =
        builder.syntax(Syntax::Wildcard).match_kind(MatchKind::LeftmostFirst).build(["ab+", "a*c"]).unwrap();
    let (text, regex) = (b"abbc ac ab", Regex::new("ab+|a.*?c").unwrap());
    let expected = Vec::from_iter(regex.find_iter(text).map(|own| own.range()));
    assert!(query.find_iter(text).map(|own| own.range()).eq(expected.clone()));
    let sought = query.seek_iter(Cursor::new(text), false).unwrap().map(Result::unwrap);
    assert!(sought.map(|own| own.start() as usize..own.end() as usize).eq(expected));
    let items = Vec::from_iter(query.read_iter(&text[..]).map(|own| own.unwrap_err().kind()));
    assert!(items == [io::ErrorKind::InvalidInput] && query.longest_len().is_none());
    assert!(query.find_overlapping_iter(text).is_err() && query.seek_iter(Cursor::new(text), true).is_err());
}

#[test]
fn a_reader_with_many_matches_and_then_an_error() {
    let (query, text) = (QueryBuilder::new().build(["a", "aa"]).unwrap(), vec![b'a'; 100_000]);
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
