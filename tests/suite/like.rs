//! `LIKE`, and wildcards that match a whole text, against a table of which prefixes match.

use packmatch::Backend;
use packmatch::query::{Distance, Error, Query, Syntax};
use packmatch::rows::Rows;
use packmatch::wildcard::ErrorKind;

use crate::common::property;
use crate::common::query::check_rows;
use crate::common::texts::{Rng, all_strings_up_to};

/// The characters of the tests. Those of one group are cases of each other.
const GROUPS: [&[&[u8]]; 12] = [
    &[b"a", b"A"],
    &[b"b"],
    &[b"k", b"K", "\u{212A}".as_bytes()],
    &["я".as_bytes(), "Я".as_bytes()],
    &["\u{10428}".as_bytes(), "\u{10400}".as_bytes()],
    &[b"%"],
    &[b"*"],
    &[b"\n"],
    // Malformed by itself, and the first byte of я.
    &[b"\xD1"],
    // Like k, each of these has a case of another length.
    &["о".as_bytes(), "О".as_bytes(), "\u{1C82}".as_bytes()],
    &[b"s", b"S", "ſ".as_bytes()],
    &["å".as_bytes(), "Å".as_bytes(), "\u{212B}".as_bytes()],
];

#[derive(Clone, Copy, Debug)]
enum Token {
    Star,
    Hole,
    Char(&'static [u8]),
}

fn matches(pattern: &[Token], text: &[&[u8]], ignore_case: bool) -> bool {
    let is_same = |a: &[u8], b: &[u8]| {
        a == b || (ignore_case && GROUPS.iter().any(|group| group.contains(&a) && group.contains(&b)))
    };
    // Whether the tokens so far match each prefix of the text.
    let mut reached = Vec::from_iter((0..=text.len()).map(|len| len == 0));
    for token in pattern {
        reached = Vec::from_iter((0..=text.len()).map(|len| match *token {
            Token::Star => reached[..=len].contains(&true),
            Token::Hole => len > 0 && reached[len - 1],
            Token::Char(char) => len > 0 && reached[len - 1] && is_same(char, text[len - 1]),
        }));
    }
    reached[text.len()]
}

fn spell(pattern: &[Token], [star, hole]: [u8; 2]) -> Vec<u8> {
    let bytes = |token: &Token| match *token {
        Token::Star => vec![star],
        Token::Hole => vec![hole],
        Token::Char(char) if char == [star] => vec![b'\\', star],
        Token::Char(char) => char.into(),
    };
    pattern.iter().flat_map(bytes).collect()
}

fn check(pattern: &[Token], texts: &[Vec<&[u8]>], ignore_case: bool, rng: &mut Rng) {
    let mut builder = Query::text_builder();
    builder.backend(rng.pick(&Vec::from_iter(Backend::available()))).unwrap().ignore_case(ignore_case);
    let like = builder.syntax(Syntax::Like).build([spell(pattern, *b"%_")]).unwrap();
    let wildcard = builder.syntax(Syntax::Wildcard).build([spell(pattern, *b"*?")]).unwrap();
    for chars in texts {
        let text = chars.concat();
        let expected = matches(pattern, chars, ignore_case).then_some(0..text.len());
        for found in [
            like.find(&text),
            like.find_whole(&text),
            like.find_iter(&text).last(),
            wildcard.find_whole(&text),
        ] {
            assert_eq!(found.map(|found| found.range()), expected, "{pattern:?}, {chars:?}, {ignore_case}");
        }
    }
    let rows = Vec::from_iter(texts.iter().map(|chars| chars.concat()));
    let offsets =
        Vec::from_iter((0..=rows.len()).map(|count| rows[..count].iter().map(Vec::len).sum::<usize>()));
    let values = rows.concat();
    let expected = (0..texts.len()).filter(|&row| matches(pattern, &texts[row], ignore_case));
    assert!(like.matching_rows(Rows::new(&values, &offsets).unwrap()).eq(expected), "{pattern:?}, {texts:?}");
    check_rows(&like, &values, rng, &format!("{pattern:?}"));
}

#[test]
fn all_short_patterns_and_texts() {
    let chars = [&b"k"[..], "\u{212A}".as_bytes(), "я".as_bytes()];
    let tokens = [Token::Star, Token::Hole, Token::Char(chars[0]), Token::Char(chars[2])];
    let texts = all_strings_up_to(&[0, 1, 2], 4)
        .map(|codes| codes.iter().map(|&code| chars[usize::from(code)]).collect());
    let texts = Vec::from_iter(texts);
    for codes in all_strings_up_to(&[0, 1, 2, 3], 5) {
        let pattern = Vec::from_iter(codes.iter().map(|&code| tokens[usize::from(code)]));
        [false, true]
            .into_iter()
            .for_each(|ignore_case| check(&pattern, &texts, ignore_case, &mut Rng::new(1)));
    }
}

#[test]
fn generated_patterns_and_near_misses() {
    fn holds(seed: [u8; 8], ignore_case: bool) {
        let rng = &mut Rng::new(u64::from_le_bytes(seed));
        let groups = rng.pick(&[&GROUPS[..2], &GROUPS[..4], &GROUPS[2..4], &GROUPS[8..], &GROUPS]);
        let any_char = |rng: &mut Rng| {
            let group = rng.pick(groups);
            rng.pick(group)
        };
        let (len, star_odds) = rng.pick(&[(6, 3), (20, 5), (300, 80)]);
        let token = |rng: &mut Rng| match (rng.below(star_odds), rng.below(6)) {
            (0, _) => Token::Star,
            (_, 0) => Token::Hole,
            _ => Token::Char(any_char(rng)),
        };
        let mut pattern = Vec::from_iter((0..rng.below(len)).map(|_| token(rng)));
        if rng.below(3) == 0 {
            pattern = [&[Token::Star], &pattern[..], &[Token::Star]].concat();
        }
        let instance = |rng: &mut Rng| {
            let mut chars = Vec::new();
            for &token in &pattern {
                match token {
                    Token::Star => chars.extend((0..rng.pick(&[0, 2, 70])).map(|_| any_char(rng))),
                    Token::Char(char) if rng.below(2 * len) > 0 => {
                        let group = GROUPS.iter().find(|group| ignore_case && group.contains(&char));
                        chars.push(group.map_or(char, |group| rng.pick(group)));
                    }
                    _ => chars.push(any_char(rng)),
                }
            }
            chars
        };
        check(&pattern, &[(); 3].map(|()| instance(rng)), ignore_case, rng);
    }
    property(1500, holds as fn([u8; 8], bool));
}

#[test]
fn several_patterns_are_reported_by_index() {
    let query = Query::builder().syntax(Syntax::Like).build(["x%", "a_", r"%\_", "a+", "%"]).unwrap();
    assert!(query.find_iter(b"a_").map(|found| found.pattern()).eq([1]));
    assert!(query.find_overlapping_iter(b"a_").unwrap().map(|found| found.pattern()).eq([1, 2, 4]));
    assert_eq!(query.patterns_in(b"a+"), [1, 3, 4]);
    assert_eq!(query.find_in(b"a_", 1..2), None);
}

#[test]
fn what_has_no_meaning_is_refused() {
    let like = || Query::builder().syntax(Syntax::Like).clone();
    let Err(Error::Malformed { index: 1, error, .. }) = like().build(["a", r"a\"]) else {
        panic!("it was accepted")
    };
    assert_eq!((error.kind(), error.position()), (ErrorKind::TrailingBackslash, Some(1)));
    for builder in [like().whole_words(true), like().within_lines(true), like().distance(Distance::Edits(1))]
    {
        assert!(matches!(builder.build(["abc"]), Err(Error::Conflict(_, "Syntax::Like"))));
    }
    let query = like().build(["abc"]).unwrap();
    assert!(query.seek_iter(std::io::Cursor::new("abc"), false).is_err());
    assert!(query.stream().is_err() && query.read_iter(&b"abc"[..]).next().unwrap().is_err());
}
