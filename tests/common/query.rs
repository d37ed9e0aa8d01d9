//! Holds every way of running a query to its search of one slice, which the engines' own oracles check.

use std::io::Cursor;
use std::ops::Range;

use packmatch::Backend;
use packmatch::query::{Distance, Match, MatchKind, Query, QueryBuilder, Syntax};

use super::dictionary::Trickle;
use super::texts::Rng;

/// The bytes after a match that can decide whether it is one.
const EDGE_LEN: usize = 12;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Found {
    start: usize,
    end: usize,
    pattern: usize,
    distance: usize,
}

impl Found {
    pub fn of(found: Match) -> Found {
        Found { start: found.start(), end: found.end(), pattern: found.pattern(), distance: found.distance() }
    }

    pub fn of_stream(found: Match<u64>) -> Found {
        let Range { start, end } = found.range();
        Found {
            start: start as usize,
            end: end as usize,
            pattern: found.pattern(),
            distance: found.distance(),
        }
    }
}

/// Options of any kind, which may conflict.
pub fn any_builder(rng: &mut Rng) -> (QueryBuilder, Syntax) {
    let mut builder = QueryBuilder::new();
    let syntax = rng.pick(&[Syntax::Literal, Syntax::Literal, Syntax::Wildcard, Syntax::Hex]);
    builder.backend(rng.pick(&Vec::from_iter(Backend::available()))).unwrap().syntax(syntax);
    builder.ignore_case(rng.below(4) == 0).ascii_case_insensitive(rng.below(4) == 0);
    builder.whole_words(syntax != Syntax::Hex && rng.below(3) == 0).within_lines(rng.below(4) == 0);
    builder.word_joiners(rng.pick(&["", "", " ", ".❤"]));
    builder.count_characters(rng.below(2) == 0);
    builder.exact_ends(rng.pick(&[0, 0, 1]), rng.pick(&[0, 0, 1])).letters_per_error(rng.pick(&[0, 0, 2]));
    match rng.below(4) {
        0 => builder.match_kind(MatchKind::LeftmostFirst),
        1 if syntax == Syntax::Literal => {
            builder.distance(Distance::Edits(rng.below(3))).swaps(rng.below(2) == 0)
        }
        2 if syntax == Syntax::Literal => builder.distance(Distance::Mismatches(rng.below(2))),
        _ => &mut builder,
    };
    (builder, syntax)
}

/// A pattern in the given syntax. In a signature, a `?` becomes a choice of one byte or two.
pub fn spell(pattern: &[u8], syntax: Syntax) -> Vec<u8> {
    let hex = |(at, &byte): (usize, &u8)| match byte {
        b'?' if at % 2 == 0 => "(?? 61 | ??) ".into(),
        b'?' => "?? [0-2] ?? ".into(),
        _ => format!("{byte:02x} "),
    };
    if syntax == Syntax::Hex {
        String::from_iter(pattern.iter().enumerate().map(hex)).into()
    } else {
        pattern.into()
    }
}

/// The matches of a stream, each with the number of bytes that had been pushed before its report.
pub fn pushed(query: &Query, chunks: &[&[u8]], overlapping: bool) -> Vec<(Found, usize)> {
    let mut stream = if overlapping { query.overlapping_stream() } else { query.stream() }.unwrap();
    let mut matches = Vec::new();
    let mut pushed_len = 0;
    for chunk in chunks {
        stream.push(chunk, |found| matches.push((Found::of_stream(found), pushed_len)));
        pushed_len += chunk.len();
    }
    stream.finish(|found| matches.push((Found::of_stream(found), pushed_len)));
    matches
}

fn check_streams(query: &Query, text: &[u8], rng: &mut Rng, case: &str) {
    let Some(longest_len) = query.longest_len() else { return assert!(query.stream().is_err()) };
    let longest_chunk = rng.pick(&[1, 4, 30, 400, 2000]);
    let mut rest = text;
    let next_chunk =
        || (!rest.is_empty()).then(|| rest.split_off(..rng.below(longest_chunk + 1).min(rest.len())))?;
    let chunks = Vec::from_iter(std::iter::from_fn(next_chunk));
    for overlapping in [false, true] {
        let matches =
            if overlapping { query.find_overlapping_iter(text).unwrap() } else { query.find_iter(text) };
        let mut expected = Vec::from_iter(matches.map(Found::of));
        let reader = Trickle::new(text, longest_chunk);
        let read = if overlapping { query.read_overlapping_iter(reader) } else { query.read_iter(reader) };
        assert_eq!(Vec::from_iter(read.map(|found| Found::of_stream(found.unwrap()))), expected, "{case}");
        let mut streamed = pushed(query, &chunks, overlapping);
        assert!(
            streamed.iter().all(|(found, before)| *before <= found.end + longest_len + EDGE_LEN),
            "late: {case}"
        );
        if overlapping {
            expected.sort();
            streamed.sort();
        }
        assert_eq!(
            Vec::from_iter(streamed.into_iter().map(|(found, _)| found)),
            expected,
            "{chunks:?}: {case}"
        );
    }
}

fn check_string(builder: &QueryBuilder, patterns: &[Vec<u8>], syntax: Syntax, text: &str, case: &str) {
    let query = builder.build(patterns).unwrap();
    let matches = Vec::from_iter(query.find_iter_str(text));
    assert_eq!(query.find_str(text), matches.first().copied(), "{case}");
    if syntax != Syntax::Hex
        && patterns.iter().all(|pattern| str::from_utf8(pattern).is_ok())
        && let Ok(by_characters) = builder.clone().count_characters(true).build(patterns)
    {
        assert_eq!(Vec::from_iter(by_characters.find_iter(text.as_bytes())), matches, "{case}");
        for found in matches.iter().copied().chain(query.find_str(text)).take(20) {
            let expected = by_characters.alignment(text.as_bytes(), found);
            assert_eq!(query.alignment(text.as_bytes(), found), expected, "{case}");
        }
    }
    let replacements = Vec::from_iter((0..patterns.len()).map(|index| format!("<{index}>")));
    let mut expected = String::from(text);
    // This panics if a match splits a character.
    matches
        .iter()
        .rev()
        .for_each(|found| expected.replace_range(found.range(), &replacements[found.pattern()]));
    assert_eq!(query.replace_str(text, &replacements).unwrap(), expected, "{case}");
}

/// Does nothing if the options do not suit the patterns.
pub fn check(builder: &QueryBuilder, syntax: Syntax, patterns: &[Vec<u8>], text: &[u8], rng: &mut Rng) {
    let Ok(query) = builder.build(patterns) else { return };
    let shown = Vec::from_iter(patterns.iter().map(|pattern| pattern.escape_ascii().to_string()));
    let case = format!("{builder:?}: {shown:?} in \"{}\"", text.escape_ascii());
    check_streams(&query, text, rng, &case);
    check_string(builder, patterns, syntax, &String::from_utf8_lossy(text), &case);
    let sought =
        query.seek_iter(Cursor::new(text), false).unwrap().map(|found| Found::of_stream(found.unwrap()));
    assert!(sought.eq(query.find_iter(text).map(Found::of)), "{case}");
    let occurs = |&index: &usize| builder.build([&patterns[index]]).unwrap().is_match(text);
    assert_eq!(query.patterns_in(text), Vec::from_iter((0..patterns.len()).filter(occurs)), "{case}");
}
