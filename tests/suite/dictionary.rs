//! Dictionaries against naive search and aho-corasick.

use std::io::{self, Read};

use crate::common::dictionary::check;
use crate::common::texts::{Rng, all_strings, all_strings_up_to, tiled};
use crate::common::{Case, property};
use packmatch::dictionary::{Dictionary, DictionaryBuilder, Error, MatchKind};

fn check_strs(patterns: &[&str], haystack: &str) {
    check(
        &patterns.iter().map(|pattern| pattern.as_bytes().to_vec()).collect::<Vec<_>>(),
        haystack.as_bytes(),
        false,
    );
}

/// Pieces of the text, some with a byte changed.
fn drawn(rng: &mut Rng, text: &[u8], count: usize, shortest: usize, longest: usize) -> Vec<Vec<u8>> {
    let draw = |_| {
        let len = (shortest + rng.below(longest - shortest + 1)).min(text.len());
        let mut pattern = rng.slice(text, len).to_vec();
        pattern[rng.below(len)] ^= rng.pick(&[0, 0, 1, 0x20]);
        pattern
    };
    (0..count).map(draw).collect()
}

#[test]
fn all_triples_of_short_patterns() {
    let patterns: Vec<_> = all_strings_up_to(b"ab", 3).skip(1).collect();
    let haystack = all_strings(b"abc", 4).collect::<Vec<_>>().concat();
    for code in 0..patterns.len().pow(3) {
        let triple = [1, 14, 196].map(|place| patterns[code / place % 14].clone());
        check(&triple, &haystack[code % 16..haystack.len() - code % 7], false);
    }
}

#[test]
fn generated_dictionaries() {
    fn holds(case: Case, fold: bool) {
        let text = [case.haystack, case.needle, b"-".to_vec()].concat();
        let rng = &mut Rng::new(text.len() as u64);
        let count = rng.pick(&[1, 2, 8, 17, 100]);
        let shortest = rng.pick(&[1, 2, 4, 6, 9, 20, 50]);
        let longest = shortest + rng.pick(&[0, 5, 300]);
        check(&drawn(rng, &text, count, shortest, longest), &text, fold);
    }
    property(500, holds as fn(Case, bool));
}

#[test]
fn long_texts_of_every_kind() {
    let rng = &mut Rng::new(1);
    let mixed =
        [rng.prose(60_000), tiled(b"ab", 30_000), rng.text(50_000, b"ACGT"), rng.bytes(60_000)].concat();
    for (count, shortest, longest) in
        [(1, 3, 3), (8, 6, 12), (64, 6, 12), (400, 1, 9), (400, 20, 20), (30, 40, 3000), (2500, 9, 30)]
    {
        check(&drawn(rng, &mixed, count, shortest, longest), &mixed, count == 64);
    }
    check(&(0..=255).map(|byte| vec![byte, 7]).collect::<Vec<_>>(), &mixed[150_000..], false);
}

#[test]
fn a_longer_pattern_that_fails_late_does_not_hide_a_shorter_one() {
    check_strs(&["abcdefgh", "cde", "ab"], "abcdefgX abcdefgh");
    check_strs(&["abcde", "bcd"], "abcd");
}

#[test]
fn patterns_that_are_suffixes_of_others() {
    check_strs(&["bcd", "cd", "abcd", "d"], "abcd bcd cd d xcd");
}

#[test]
fn a_match_pending_at_the_end_of_input() {
    check_strs(&["ab", "abcd"], "xxabc");
    check_strs(&["abcdef", "abcdefghij"], "------------------------abcdefghi");
}

#[test]
fn the_first_duplicate_wins_and_no_patterns_match_nothing() {
    assert_eq!(Dictionary::new(["x", "ab", "ab"]).unwrap().find(b"ab").unwrap().pattern(), 1);
    check_strs(&[], "anything");
    check_strs(&["a", "b"], "");
}

#[test]
fn patterns_that_begin_or_end_inside_characters() {
    let pieces: [&[u8]; 10] = [
        b"a",
        b"_",
        b" ",
        b"-",
        "é".as_bytes(),
        "—".as_bytes(),
        "語".as_bytes(),
        "𝒜".as_bytes(),
        b"\xC3",
        b"\x80",
    ];
    let rng = &mut Rng::new(1);
    for round in 0..crate::common::effort(300) {
        let unit: Vec<u8> = (0..2 + round % 30).flat_map(|_| rng.pick(&pieces)).copied().collect();
        let text = tiled(&unit, 150);
        let nested = (0..8).map(|_| text[round % 5..][..1 + rng.below(14)].to_vec()).collect();
        check(&[nested, drawn(rng, &text, 6, 1, 6)].concat(), &text, false);
    }
}

#[test]
fn options_by_example() {
    let spans = |builder: &mut DictionaryBuilder, patterns: &[&str], text: &str| -> Vec<_> {
        builder
            .build(patterns)
            .unwrap()
            .find_iter(text.as_bytes())
            .map(|found| (found.start(), found.end()))
            .collect()
    };
    let new = DictionaryBuilder::new;
    assert_eq!(spans(new().whole_words(true), &["new", "new york"], "new yorker"), [(0, 3)]);
    assert_eq!(spans(new().whole_words(true), &["caf"], "café caf² caf—caf"), [(12, 15), (18, 21)]);
    assert_eq!(spans(new().match_kind(MatchKind::LeftmostFirst), &["sam", "samwise"], "samwise"), [(0, 3)]);
}

#[test]
fn first_matches_allocate_nothing() {
    let rng = &mut Rng::new(1);
    let hostile = [[vec![b'a'; 300], vec![b'b']].concat(), b"aaaaaaaac".to_vec()];
    let text = [rng.prose(3000), vec![b'a'; 50_000], b"b".to_vec()].concat();
    for count in [0, 4, 1000] {
        let words: Vec<_> = (0..count).map(|_| rng.text(12, b"etaoin")).collect();
        let dictionary = Dictionary::new(words.iter().chain(&hostile)).unwrap();
        let before = crate::heap::allocations();
        assert!(dictionary.is_match(&text) && dictionary.find(&text).unwrap().end() == text.len());
        assert_eq!(crate::heap::allocations(), before);
    }
}

#[test]
fn the_wrong_number_of_replacements_gives_both_counts() {
    let dictionary = Dictionary::new(["a", "b", "a"]).unwrap();
    let message = "each pattern needs one replacement, but 2 were given for 3";
    assert_eq!(dictionary.replace_all(b"ab", &["x", "y"]).unwrap_err().to_string(), message);
    let error = dictionary.replace_stream(&b"ab"[..], Vec::new(), &["x", "y"]).unwrap_err();
    assert_eq!((error.kind(), &*error.to_string()), (io::ErrorKind::InvalidInput, message));
    let full = dictionary.replace_stream(&b"ab"[..], &mut [0][..], &["x", "y", "z"]).unwrap_err();
    assert_eq!(full.kind(), io::ErrorKind::WriteZero);
}

#[test]
fn errors_name_their_cause() {
    assert_eq!(Dictionary::new(["a", "b", ""]).unwrap_err().to_string(), "the pattern at index 2 is empty");
    assert_eq!(Dictionary::new([vec![0; Dictionary::MAX_TOTAL_LEN + 1]]).unwrap_err(), Error::TooLarge);
    assert_eq!(Dictionary::new(std::iter::repeat("a")).unwrap_err(), Error::TooLarge);
}

#[test]
fn a_read_error_follows_the_matches_that_are_certain() {
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::ErrorKind::TimedOut.into())
        }
    }
    let dictionary = Dictionary::new(["ab", "abcd"]).unwrap();
    let seen = dictionary
        .read_iter((&b"ab-ab"[..]).chain(Broken))
        .map(|item| item.map(|found| found.range()).map_err(|error| error.kind()));
    let mut written = Vec::new();
    dictionary.replace_stream((&b"ab--------ab"[..]).chain(Broken), &mut written, &["X", "Y"]).unwrap_err();
    assert_eq!(written, b"X-------");
    assert_eq!(seen.collect::<Vec<_>>(), [Ok(0..2), Err(io::ErrorKind::TimedOut)]);
}

#[test]
fn a_million_patterns() {
    let name = |index: usize| format!("<{}>", index * 7919);
    let dictionary = Dictionary::new((0..1_000_000).map(name)).unwrap();
    let haystack = [name(999_999), name(1_000_000), name(0), name(123_456)].concat();
    assert!(dictionary.find_iter(haystack.as_bytes()).map(|found| found.pattern()).eq([999_999, 0, 123_456]));
    assert!(dictionary.memory_usage() < 200 << 20);
}
