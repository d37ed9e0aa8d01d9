//! Wildcards that count characters, against the regex crate, and the search of strings.

use std::io::Cursor;

use packmatch::Backend;
use packmatch::query::{MatchKind, Query, Syntax};
use regex::Regex;

use crate::common::property;
use crate::common::texts::{Rng, all_strings_up_to};

const LETTERS: [&str; 8] = ["a", "é", "𐐨", "É", "k", "\u{212A}", "A", "ж"];

fn as_regex(pattern: &str) -> String {
    pattern.replace('?', ".").replace('*', ".*?")
}

fn check(patterns: &[String], text: &str, ignore_case: bool) {
    let flags = if ignore_case { "(?si)" } else { "(?s)" };
    let compile = |source: String| Regex::new(&format!("{flags}{source}")).unwrap();
    let regex =
        compile(Vec::from_iter(patterns.iter().map(|pattern| format!("({})", as_regex(pattern)))).join("|"));
    // Unlike the regex crate, a query reports an empty match at the end of another.
    let mut expected = Vec::new();
    let mut from = 0;
    while let Some(groups) = (from <= text.len()).then(|| regex.captures_at(text, from)).flatten() {
        let (pattern, found) =
            groups.iter().skip(1).enumerate().find_map(|(at, found)| Some((at, found?))).unwrap();
        expected.push((pattern, found.range()));
        from = (found.end().max(found.start() + 1)..)
            .find(|&at| at > text.len() || text.is_char_boundary(at))
            .unwrap();
    }
    let whole =
        patterns.iter().position(|pattern| compile(format!("^(?:{})$", as_regex(pattern))).is_match(text));
    for backend in Backend::available() {
        let mut builder = Query::builder();
        builder.backend(backend).unwrap().syntax(Syntax::Wildcard).match_kind(MatchKind::LeftmostFirst);
        let query = builder.count_characters(true).ignore_case(ignore_case).build(patterns).unwrap();
        let found = Vec::from_iter(query.find_iter_str(text).map(|found| (found.pattern(), found.range())));
        assert_eq!(found, expected, "{patterns:?} in {text:?}");
        let sought = query.seek_iter(Cursor::new(text), false).unwrap().map(Result::unwrap);
        assert!(
            sought.map(|found| (found.pattern(), found.start() as usize..found.end() as usize)).eq(found)
        );
        assert_eq!(
            query.find_whole(text.as_bytes()).map(|found| found.pattern()),
            whole,
            "{patterns:?} in {text:?}"
        );
    }
}

#[test]
fn all_short_wildcards_in_all_short_texts() {
    let spelt = |tokens: [&str; 5], codes: Vec<u8>| {
        String::from_iter(codes.iter().map(|&code| tokens[usize::from(code)]))
    };
    for pattern in
        all_strings_up_to(&[0, 1, 2, 3, 4], 3).map(|codes| spelt(["a", "é", "é+", "?", "*"], codes))
    {
        for text in all_strings_up_to(&[0, 1], 3).map(|codes| spelt(["a", "é", "", "", ""], codes)) {
            check(std::slice::from_ref(&pattern), &text, false);
        }
    }
}

#[test]
fn generated_wildcards_across_words_and_chunks() {
    fn holds(seed: [u8; 8]) {
        let rng = &mut Rng::new(u64::from_le_bytes(seed));
        let letters = &LETTERS[..rng.pick(&[2, 3, 8])];
        let text = Vec::from_iter((0..rng.pick(&[200, 2000])).map(|_| rng.pick(letters)));
        let longest = rng.pick(&[4, 8, 70, 140]);
        let count = rng.pick(&[1, 3]);
        let kinds = rng.pick(&[1, 2, 3]);
        let pattern = |_| {
            let len = 1 + rng.below(longest);
            let token = |letter: &&str| match rng.below(12) {
                kind if kind < kinds => ["?".into(), format!("{letter}+"), "*".into()][kind].clone(),
                _ => letter.to_string(),
            };
            let start = len * 7 % (text.len() - len);
            String::from_iter(text[start..start + len].iter().map(token))
        };
        let patterns = Vec::from_iter((0..count).map(pattern));
        check(&patterns, &text.concat(), rng.below(2) == 0);
    }
    property(200, holds as fn([u8; 8]));
}

#[test]
fn a_pattern_may_have_thousands_of_characters() {
    let chars = Vec::from_iter(('\u{4E00}'..).take(3000));
    let pattern = String::from_iter(chars.iter().map(|char| format!("{char}+?")));
    let text = String::from_iter(chars.iter().map(|char| format!("{char}{char}é")));
    let query = Query::builder().syntax(Syntax::Wildcard).build([pattern]).unwrap();
    let before = query.memory_usage();
    assert_eq!(query.find_str(&text).map(|found| found.range()), Some(0..text.len()));
    assert!(query.memory_usage() > before + 3000 * 6000 / 8);
}

#[test]
fn a_malformed_byte_is_one_character() {
    let query = Query::builder().syntax(Syntax::Wildcard).count_characters(true).build([b"?\xA9"]).unwrap();
    assert!(query.find_iter(b"\xC3\xA9\xA9 \xE2\xA9").map(|found| found.range()).eq([0..3, 4..6]));
}

#[test]
fn no_match_in_a_string_splits_a_character() {
    let ranges = |query: Query| Vec::from_iter(query.find_iter_str("éa é").map(|found| found.range()));
    assert_eq!(ranges(Query::new([&b"\xA9a"[..], b"a", b" "]).unwrap()), [2..3, 3..4]);
    assert_eq!(ranges(Query::builder().syntax(Syntax::Hex).build(["?? ??"]).unwrap()), [0..2, 2..4, 4..6]);
    assert_eq!(ranges(Query::builder().syntax(Syntax::Hex).build(["??"]).unwrap()), [2..3, 3..4]);
}

#[test]
fn a_closure_may_stop_replacing() {
    let mut out = String::new();
    Query::new(["a"]).unwrap().replace_str_with("é a a", &mut out, |_, _, out| {
        out.push('b');
        false
    });
    assert_eq!(out, "é b a");
}

#[test]
fn an_alignment_counts_what_its_match_does() {
    use packmatch::query::Distance;

    let text = "Müller";
    let query = |edits| Query::builder().distance(Distance::Edits(edits)).build(["Muller"]).unwrap();
    for query in [query(1), query(2)] {
        assert_eq!(query.alignment(text.as_bytes(), query.find_str(text).unwrap()).to_string(), "1=1X4=");
    }
    let in_bytes = query(2).find_whole(text.as_bytes()).unwrap();
    assert_eq!(query(2).alignment(text.as_bytes(), in_bytes).to_string(), "1=1D1X4=");
}
