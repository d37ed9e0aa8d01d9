//! Holds every way of running a query to its search of one slice, which the engines' own oracles check.

use std::io::Cursor;
use std::ops::Range;
use std::sync::LazyLock;

use packmatch::Backend;
use packmatch::query::{Distance, Match, MatchKind, Query, QueryBuilder, Syntax};
use packmatch::rows::Rows;
use packmatch::wildcard::Pattern;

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

/// A builder, and those of its options that decide which patterns it refuses.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub builder: QueryBuilder,
    pub syntax: Syntax,
    pub ignores_case: bool,
    pub counts_characters: bool,
    pub whole_words: bool,
    pub within_lines: bool,
    /// The errors that every pattern gets, if there is a distance.
    pub least_errors: Option<usize>,
}

impl Options {
    /// Options of any kind that suit each other.
    pub fn any(rng: &mut Rng) -> Options {
        let syntax = rng.pick(&[Syntax::Literal, Syntax::Literal, Syntax::Wildcard, Syntax::Hex]);
        let ignores_case = rng.below(4) == 0;
        let counts_characters = rng.below(2) == 0;
        let whole_words = syntax != Syntax::Hex && rng.below(3) == 0;
        let within_lines = rng.below(4) == 0;
        let letters_per_error = rng.pick(&[0, 0, 2]);
        let mut builder = QueryBuilder::new();
        builder.backend(rng.pick(&Vec::from_iter(Backend::available()))).unwrap().syntax(syntax);
        builder.ignore_case(ignores_case).ascii_case_insensitive(rng.below(4) == 0);
        builder.whole_words(whole_words).within_lines(within_lines).count_characters(counts_characters);
        builder.word_joiners(rng.pick(&["", "", " ", ".❤"]));
        builder.exact_ends(rng.pick(&[0, 0, 1]), rng.pick(&[0, 0, 1])).letters_per_error(letters_per_error);
        let errors = rng.below(3);
        let has_distance = syntax == Syntax::Literal && rng.below(2) == 0;
        match (has_distance, rng.below(2)) {
            (true, 0) => builder.distance(Distance::Edits(errors)).swaps(rng.below(2) == 0),
            (true, _) => builder.distance(Distance::Mismatches(errors)),
            (false, 0) => builder.match_kind(MatchKind::LeftmostFirst),
            (false, _) => &mut builder,
        };
        let least_errors = has_distance.then_some(if letters_per_error == 0 { errors } else { 0 });
        Options { builder, syntax, ignores_case, counts_characters, whole_words, within_lines, least_errors }
    }

    /// Whether the manual says that `pattern` is refused.
    fn refuses(&self, pattern: &[u8]) -> bool {
        let pattern = &without_surrogates(pattern)[..];
        let chars = || pattern.utf8_chunks().flat_map(|chunk| chunk.valid().chars());
        if let Some(errors) = self.least_errors {
            let malformed_len: usize = pattern.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
            let in_characters = self.counts_characters || self.ignores_case;
            return errors >= if in_characters { chars().count() + malformed_len } else { pattern.len() };
        }
        let parsed = match self.syntax {
            Syntax::Wildcard => Pattern::new(pattern),
            Syntax::Hex => Pattern::from_hex(pattern),
            _ => {
                return pattern.is_empty()
                    || (self.within_lines && pattern.contains(&b'\n'))
                    || (self.ignores_case && str::from_utf8(pattern).is_err());
            }
        };
        let folds_bytes = self.syntax == Syntax::Wildcard && self.ignores_case && !self.counts_characters;
        let needs_bound = self.whole_words || self.within_lines;
        parsed.map_or(true, |parsed| needs_bound && parsed.max_len().is_none())
            || (folds_bytes && chars().any(has_cases_beyond_ascii))
    }
}

/// A lone surrogate counts as one character without case, so it becomes such a character.
fn without_surrogates(pattern: &[u8]) -> Vec<u8> {
    let mut bytes = pattern.to_vec();
    for at in 0..bytes.len() {
        if let [0xED, 0xA0..0xC0, 0x80..0xC0, ..] = bytes[at..] {
            bytes[at] = 0xE5;
        }
    }
    bytes
}

/// Whether `char` is not ASCII, and simple folding pairs it with another character. Only Turkish pairs `ı`.
fn has_cases_beyond_ascii(char: char) -> bool {
    let folded = |char: char| String::from_iter(char.to_lowercase().flat_map(char::to_uppercase));
    fn maps(char: char) -> bool {
        char.to_lowercase().ne([char]) || char.to_uppercase().ne([char])
    }
    static CASED: LazyLock<Vec<char>> =
        LazyLock::new(|| ('\0'..'\u{20000}').filter(|&char| maps(char)).collect());
    let is_paired = || CASED.iter().any(|&other| other != char && folded(other) == folded(char));
    !char.is_ascii() && char != 'ı' && maps(char) && is_paired()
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
    // A reset must forget the tail and the offset.
    stream.push(chunks.last().copied().unwrap_or(b"a"), drop);
    stream.reset();
    let mut matches = Vec::new();
    let mut pushed_len = 0;
    for chunk in chunks {
        stream.push(chunk, |found| matches.push((Found::of_stream(found), pushed_len)));
        pushed_len += chunk.len();
    }
    stream.finish(|found| matches.push((Found::of_stream(found), pushed_len)));
    matches
}

pub fn check_streams(query: &Query, text: &[u8], rng: &mut Rng, case: &str) {
    let Some(longest_len) = query.longest_len() else { return assert!(query.stream().is_err()) };
    let longest_chunk = rng.pick(&[1, 4, 30, 400, 2000]);
    let mut rest = text;
    let next_chunk =
        || (!rest.is_empty()).then(|| rest.split_off(..rng.below(longest_chunk + 1).min(rest.len())))?;
    let chunks = Vec::from_iter(std::iter::from_fn(next_chunk));
    let replacements = Vec::from_iter((0..query.len()).map(|index| format!("<{index}>")));
    let mut replacer = query.replacer(&replacements).unwrap().into_owned();
    let mut replaced = Vec::new();
    chunks.iter().for_each(|chunk| replacer.push(chunk, &mut replaced));
    replacer.finish(&mut replaced);
    assert_eq!(replaced, query.replace_all(text, &replacements).unwrap(), "{case}");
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
    assert_eq!(query.count_str(text), query.find_iter_str(text).count(), "{case}");
    assert_eq!(query.is_match_str(text), query.count_str(text) > 0, "{case}");
    assert_eq!(query.replace_str(text, &replacements).unwrap(), expected, "{case}");
}

/// Cuts `text` into rows anywhere, also within characters, and checks the searches of that column.
pub fn check_rows(query: &Query, text: &[u8], rng: &mut Rng, case: &str) {
    let longest_row = rng.pick(&[3, 12, 80]);
    let next_offset = |&offset: &usize| Some(offset + rng.below(longest_row));
    let offsets =
        std::iter::successors(Some(text.len() % 3), next_offset).take_while(|&offset| offset <= text.len());
    let offsets = Vec::from_iter(offsets);
    let rows = Rows::new(text, &offsets).unwrap();
    let each_row = offsets.windows(2).map(|pair| &text[pair[0]..pair[1]]).enumerate();
    let matching = each_row.clone().filter(|(_, row)| query.is_match(row)).map(|(index, _)| index);
    assert!(query.matching_rows(rows).eq(matching), "{offsets:?}, {case}");
    let matches = each_row.flat_map(|(index, row)| query.find_iter(row).map(move |found| (index, found)));
    assert_eq!(Vec::from_iter(query.find_in_rows(rows)), Vec::from_iter(matches), "{offsets:?}, {case}");
}

/// If the options do not suit the patterns, checks only that they are refused.
pub fn check(options: &Options, patterns: &[Vec<u8>], text: &[u8], rng: &mut Rng) {
    let Options { ref builder, syntax, .. } = *options;
    let shown = Vec::from_iter(patterns.iter().map(|pattern| pattern.escape_ascii().to_string()));
    let case = format!("{builder:?}: {shown:?} in \"{}\"", text.escape_ascii());
    let built = builder.build(patterns);
    assert_eq!(built.is_err(), patterns.iter().any(|pattern| options.refuses(pattern)), "{built:?}, {case}");
    let Ok(query) = built else { return };
    check_streams(&query, text, rng, &case);
    check_rows(&query, text, rng, &case);
    check_string(builder, patterns, syntax, &String::from_utf8_lossy(text), &case);
    let sought =
        query.seek_iter(Cursor::new(text), false).unwrap().map(|found| Found::of_stream(found.unwrap()));
    assert!(sought.eq(query.find_iter(text).map(Found::of)), "{case}");
    let occurs = |&index: &usize| builder.build([&patterns[index]]).unwrap().is_match(text);
    assert_eq!(query.patterns_in(text), Vec::from_iter((0..patterns.len()).filter(occurs)), "{case}");
}
