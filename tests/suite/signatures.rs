//! Signatures in YARA's syntax, sets, and case folding for wildcards.

use packmatch::wildcard::{ErrorKind, Pattern, Set};

use crate::common::found::Found;
use crate::common::property;
use crate::common::signature::{Part, check, check_set, generate};
use crate::common::texts::{Rng, all_strings_up_to, tiled};
use crate::common::wildcard::{Token, matches_at_each_start, spell};

#[test]
fn the_forms_that_people_write() {
    let text = b"\x90\x11\x22\x3A\x4B\x00\x5C";
    for source in [
        "? ? 3A 4B ? 5C",
        "11 [2] 4B",
        "{ 11 [1-3] 4B }",
        "11 ( 22 | 23 ) 3A",
        "{11~00[-]5C}",
        "11 /* any */ [2-] 5C // the end",
    ] {
        assert_eq!(Pattern::from_hex(source).unwrap().find(text).unwrap().start, 1, "{source}");
    }
}

#[test]
fn malformed_signatures_and_limits_are_named() {
    let deep = "(00|".repeat(33) + "00" + &")".repeat(33);
    for (source, kind) in [
        ("{ 00", ErrorKind::Unbalanced),
        ("00 | 01", ErrorKind::Unbalanced),
        ("00 [3-2] 00", ErrorKind::BadJump),
        ("[1-2] 00", ErrorKind::MisplacedJump),
        ("(00 [1-] 00 | 01)", ErrorKind::MisplacedJump),
        ("00 [99999999999999999999999] 00", ErrorKind::JumpTooLong),
        ("(00|)", ErrorKind::EmptyAlternative),
        ("~??", ErrorKind::NotAnyByte),
        (&deep, ErrorKind::TooDeep),
        (&"(00|01)".repeat(3000), ErrorKind::TooManyChoices),
    ] {
        assert_eq!(Pattern::from_hex(source).unwrap_err().kind(), kind, "{source}");
    }
}

#[test]
fn all_short_signatures_in_all_short_texts() {
    let byte = |value: u8| Part::Byte { value, mask: 0xFF, negated: false };
    let kinds = [
        byte(b'a'),
        Part::Byte { value: b'a', mask: 0xFF, negated: true },
        Part::Either(vec![vec![byte(b'a'), byte(b'b')], vec![byte(b'a')]]),
        Part::Jump { least: 0, most: Some(2) },
        Part::Jump { least: 1, most: None },
    ];
    for codes in
        all_strings_up_to(&[0, 1, 2, 3, 4], 3).filter(|codes| codes.last().is_some_and(|&code| code < 3))
    {
        let parts =
            [&[0], &codes[..]].concat().iter().map(|&code| kinds[usize::from(code)].clone()).collect();
        let signatures = [parts];
        for (index, text) in all_strings_up_to(b"ab", 5).enumerate() {
            check(&signatures, &text, 1 + index % 3);
        }
    }
}

#[test]
fn generated_sets_of_signatures() {
    fn holds(seed: u64) {
        let rng = &mut Rng::new(seed);
        let letters = rng.pick(&[&b"ab"[..], b"\0\0\0\0\0\x90\x01", b"abcdqrst"]);
        let lens: Vec<usize> = (0..1 + rng.below(5)).map(|_| 1 + rng.below(8)).collect();
        let signatures: Vec<_> = lens.into_iter().map(|len| generate(rng, letters, len, 0)).collect();
        let open = signatures.iter().flatten().any(|part| matches!(part, Part::Jump { most: None, .. }));
        let len = rng.pick(&[20, 150, if open { 200 } else { 3500 }]);
        check(&signatures, &rng.text(len, letters), rng.pick(&[3, 100]));
    }
    property(400, holds as fn(u64));
}

#[test]
fn generated_sets_of_wildcards_in_either_case() {
    fn holds(seed: u64) {
        let rng = &mut Rng::new(seed);
        let len = rng.pick(&[10, 60, 400]);
        let fold = rng.below(2) == 0;
        let runs = rng.text(len, b"aAbB!").into_iter().map(|byte| vec![byte; rng.pick(&[1, 1, 1, 1, 2, 9])]);
        let text = runs.flatten().collect::<Vec<u8>>();
        let seen = if fold { text.to_ascii_lowercase() } else { text.clone() };
        let mut patterns = Vec::new();
        let mut matches = Vec::new();
        let mut case = String::new();
        for index in 0..1 + rng.below(4) {
            let kinds = [
                Token::Byte(b'a'),
                Token::Byte(b'b'),
                Token::Repeat(b'a'),
                Token::Repeat(b'b'),
                Token::Any,
                Token::Star,
            ];
            let tokens: Vec<Token> = (0..1 + rng.below(5)).map(|_| rng.pick(&kinds)).collect();
            let source = if fold { spell(&tokens).to_ascii_uppercase() } else { spell(&tokens) };
            let pattern = Pattern::new(&source).unwrap();
            patterns.push(if fold { pattern.ignoring_ascii_case() } else { pattern });
            matches.extend(matches_at_each_start(&tokens, &seen).map(|span| Found::new(index, span)));
            case += &format!("{} ", source.escape_ascii());
        }
        check_set(&patterns, &text, matches, &format!("{case} in {}, {fold}", text.escape_ascii()));
    }
    property(400, holds as fn(u64));
}

#[test]
fn a_reader_gives_matches_longer_than_its_windows() {
    let text = [b"AC".to_vec(), tiled(b"Nn", 3 << 20), tiled(b"GT", 3 << 20), b"KKX".to_vec()].concat();
    let set = Set::new(["cn+g", "TG*K+"].map(|source| Pattern::new(source).unwrap().ignoring_ascii_case()))
        .unwrap();
    let spans = set.seek_iter(std::io::Cursor::new(&text)).unwrap().map(|found| found.unwrap().range());
    assert!(spans.eq([1..(3 << 20) + 3, (3 << 20) + 3..(6 << 20) + 4]));
}
