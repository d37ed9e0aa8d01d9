//! Pushed streams, and the other ways of running a query with any options.

use packmatch::query::{Distance, Error, Query, Syntax};

use crate::common::property;
use crate::common::query::{Options, check, pushed, spell};
use crate::common::texts::{Rng, all_strings_up_to};

const TOKENS: [&[u8]; 14] = [
    b"a",
    b" ",
    b"b",
    b"\xC3\xA9",
    b"\xCC\x81",
    b"\r",
    b"\n",
    b"\xA9",
    b"\xE2\x84\xAA",
    b"k",
    b"\xC3\x89",
    b"\xF0\x9F",
    b"\xF0\x90\x90\xA8",
    b".",
];

const SPECIALS: [&[u8]; 4] = [b"?", b"?", b"*", b"\xC3\xA9+"];

#[test]
fn generated_options_and_cuts() {
    fn holds(seed: [u8; 8]) {
        let rng = &mut Rng::new(u64::from_le_bytes(seed));
        let options = Options::any(rng);
        let syntax = options.syntax;
        let tokens = &TOKENS[..rng.pick(&[3, 5, 8, 14])];
        let specials = &SPECIALS[..rng.pick(&[1, 4])];
        let count = rng.pick(&[1, 1, 2, 6]);
        let longest_text = rng.pick(&[12, 700]);
        let mut some = |most: usize, odds: usize| -> Vec<u8> {
            let len = 1 + rng.below(most);
            let token = |_| if rng.below(odds) == 0 { rng.pick(specials) } else { rng.pick(tokens) };
            (0..len).flat_map(token).copied().collect()
        };
        let odds = if syntax == Syntax::Literal { usize::MAX } else { 4 };
        let patterns = Vec::from_iter((0..count).map(|_| spell(&some(5, odds), syntax)));
        let text = some(longest_text, usize::MAX);
        check(&options, &patterns, &text, rng);
    }
    property(6000, holds as fn([u8; 8]));
}

#[test]
fn literals_are_reported_by_the_first_push_that_settles_them() {
    let words = Vec::from_iter(all_strings_up_to(b"ab", 3).skip(1));
    for patterns in words.iter().flat_map(|first| words.iter().map(move |second| [first, second])) {
        let query = Query::new(patterns).unwrap();
        for text in all_strings_up_to(b"ab", 5) {
            let bytes = Vec::from_iter(text.chunks(1));
            let ends = query.find_overlapping_iter(&text).unwrap().map(|found| found.end() - 1);
            let mut ends = Vec::from_iter(ends);
            ends.sort();
            assert!(pushed(&query, &bytes, true).into_iter().map(|(_, before)| before).eq(ends));
            for (place, (found, (_, before))) in
                query.find_iter(&text).zip(pushed(&query, &bytes, false)).enumerate()
            {
                let is_settled_by = |&len: &usize| {
                    let continued = |more: Vec<u8>| [&text[..len], &more].concat();
                    all_strings_up_to(b"ab", 2)
                        .map(continued)
                        .all(|text| query.find_iter(&text).nth(place) == Some(found))
                };
                let settling_len = (0..=text.len()).find(is_settled_by).unwrap_or(text.len() + 1);
                assert_eq!(before + 1, settling_len, "{patterns:?} in {text:?}");
            }
        }
    }
}

#[test]
fn a_long_pattern_holds_no_other_back() {
    let request = b"GET /../../etc/passwd";
    let patterns = [&request[..], &[b'x'; 64]];
    for builder in [Query::builder(), Query::builder().ignore_case(true).clone()] {
        for overlapping in [false, true] {
            let reports = pushed(&builder.build(patterns).unwrap(), &[request, b" "], overlapping);
            assert_eq!(Vec::from_iter(reports.into_iter().map(|(_, before)| before)), [0]);
        }
    }
    for builder in
        [Query::builder().syntax(Syntax::Wildcard), Query::builder().distance(Distance::Mismatches(1))]
    {
        assert_eq!(pushed(&builder.build(patterns).unwrap(), &[request, b" "], true)[0].1, 0);
    }
}

#[test]
fn marks_before_a_cut_still_belong_to_their_word() {
    let query = Query::builder().whole_words(true).build(["ka"]).unwrap();
    for marks in 30..35 {
        let text = format!("é{}ka ", "\u{1D165}".repeat(marks));
        for len in [1, 3, 50] {
            let chunks = Vec::from_iter(text.as_bytes().chunks(len));
            assert_eq!(pushed(&query, &chunks, false).len(), usize::from(marks > 32));
        }
    }
}

#[test]
fn patterns_without_a_bound_are_named() {
    let query = Query::builder().syntax(Syntax::Wildcard).build(["a?", "a+", "b", "c*d"]).unwrap();
    for error in [query.stream().unwrap_err(), query.overlapping_stream().unwrap_err()] {
        assert!(matches!(&error, Error::Unbounded { indices, .. } if indices == &[1, 3]));
        assert!(error.to_string().ends_with("index 1, index 3") && error.pattern() == Some(1), "{error}");
    }
}

#[test]
fn a_prefix_with_errors_must_start_the_haystack() {
    let query = Query::builder().distance(Distance::Edits(1)).build(["GET ", "POST "]).unwrap();
    let prefix =
        |text: &[u8]| query.find_prefix(text).map(|found| (found.pattern(), found.range(), found.distance()));
    assert_eq!(prefix(b"xGET /"), Some((0, 0..5, 1)));
    assert_eq!(prefix(b"POST /"), Some((1, 0..5, 0)));
    assert_eq!(prefix(b"xxGET /"), None);
}
