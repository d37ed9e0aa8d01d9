//! Wildcard patterns against backtracking and the regex crate.

use crate::common::texts::{Rng, all_strings_up_to, tiled};
use crate::common::wildcard::{Token, check, check_with_regex};
use crate::common::{Case, property};
use packmatch::wildcard::{Error, ErrorKind, Pattern, Summary};

/// A pattern made from a piece of text, with roughly one token in `rarity` of each kind allowed.
/// The bits of `kinds` allow `?`, `+` and `*`, from the lowest up.
fn loosened(rng: &mut Rng, text: &[u8], kinds: u8, rarity: usize) -> Vec<Token> {
    let mut tokens = Vec::new();
    for &byte in text {
        match rng.below(3 * rarity) {
            0 if kinds & 1 != 0 => tokens.push(Token::Any),
            1 if kinds & 2 != 0 => tokens.push(Token::Repeat(byte)),
            2 if kinds & 4 != 0 => tokens.push(Token::Star),
            _ if tokens.last() == Some(&Token::Repeat(byte)) && rng.below(2) == 0 => {}
            _ => tokens.push(Token::Byte(byte)),
        }
    }
    tokens
}

fn stretched(rng: &mut Rng, text: &[u8], rarity: usize) -> Vec<u8> {
    text.iter()
        .flat_map(|&byte| vec![byte; if rng.below(rarity) == 0 { rng.pick(&[2, 3, 70, 200]) } else { 1 }])
        .collect()
}

#[test]
fn the_papers_examples() {
    assert!(Pattern::new("a?a").unwrap().find_overlapping_iter(b"abracadabra").unwrap().eq([3, 5]));
    assert!(Pattern::new("oo+k+ee+").unwrap().is_match(b"bookkeeper"));
    assert!(!Pattern::new("oo+kee+").unwrap().is_match(b"bookkeeper"));
}

#[test]
fn all_short_patterns_in_all_short_texts() {
    let kinds = [Token::Byte(b'a'), Token::Byte(b'b'), Token::Repeat(b'a'), Token::Any, Token::Star];
    for codes in all_strings_up_to(&[0, 1, 2, 3, 4], 4) {
        let tokens: Vec<Token> = codes.iter().map(|&code| kinds[usize::from(code)]).collect();
        for (index, text) in all_strings_up_to(b"ab", 6).enumerate() {
            check(&tokens, &text, 1 + index % 3);
        }
    }
}

#[test]
fn generated_patterns_of_every_kind() {
    fn holds(case: Case, kinds: u8) {
        let rng = &mut Rng::new(case.haystack.len() as u64);
        let rarity = rng.pick(&[1, 3, 20]);
        let block_len = rng.pick(&[1, 7, 100]);
        let tokens = loosened(rng, &case.needle[..case.needle.len().min(150)], kinds, rarity);
        check_with_regex(
            &tokens,
            &stretched(rng, &case.haystack[..case.haystack.len().min(800)], 200),
            block_len,
        );
    }
    property(1500, holds as fn(Case, u8));
}

#[test]
fn long_runs_across_many_blocks() {
    let rng = &mut Rng::new(1);
    for round in 0..1500 {
        let core = rng.text(2 + round % 6, b"aab");
        let text = rng.text(14, b"aabc");
        check(&loosened(rng, &core, 7, 1), &stretched(rng, &text, 3), 1 + round % 40);
    }
}

#[test]
fn long_patterns_of_runs() {
    let rng = &mut Rng::new(2);
    for round in 0..200 {
        let unit = rng.text(1 + round % 9, b"aab");
        let tokens = loosened(rng, &tiled(&unit, 140), 2, 1 + round % 5);
        check(&tokens, &stretched(rng, &tiled(&unit, 700), 150), 50);
    }
}

#[test]
fn probes_learn_and_convolution_takes_over() {
    let rng = &mut Rng::new(3);
    let dna = rng.text(100_000, b"ACGT");
    for kinds in [1, 3, 7] {
        check_with_regex(&loosened(rng, &dna[500..514], kinds, 1), &dna, 9000);
    }
    let mut text = tiled(b"a", 40_000);
    (0..6).for_each(|_| text[rng.below(40_000)] = b'b');
    let signature = "61 ?? 6? ".repeat(3000);
    let len = 9000;
    let expected: Vec<usize> = (0..=text.len() - len)
        .filter(|&at| text[at..at + len].iter().step_by(3).all(|&byte| byte == b'a'))
        .collect();
    for backend in packmatch::Backend::available() {
        let pattern = Pattern::from_hex(&signature).unwrap().with_backend(backend).unwrap();
        assert!(pattern.find_overlapping_iter(&text).unwrap().eq(expected.iter().copied()));
    }
}

#[test]
fn hex_signatures_match_by_half_bytes() {
    let every_byte: Vec<u8> = (0..=255).collect();
    let starts = |signature: &str| {
        Pattern::from_hex(signature).unwrap().find_overlapping_iter(&every_byte).unwrap().collect::<Vec<_>>()
    };
    assert_eq!(starts("4?"), (0x40..0x50).collect::<Vec<_>>());
    assert_eq!(starts("?f ?0").len(), 15);
    assert_eq!(starts(" 2a2B\t?? 2?\n"), [0x2A]);
    assert_eq!(starts("?? ??").len(), 255);
}

#[test]
fn malformed_patterns_give_their_position() {
    let fault = |result: Result<Pattern, Error>| {
        result.map(drop).map_err(|error| (error.kind(), error.position().unwrap()))
    };
    for (pattern, position) in [("+a", 0), ("a?+", 2), ("a*+", 2), ("a++", 2)] {
        assert_eq!(fault(Pattern::new(pattern)), Err((ErrorKind::NothingToRepeat, position)));
    }
    assert_eq!(fault(Pattern::new(r"a\\\")), Err((ErrorKind::TrailingBackslash, 3)));
    assert_eq!(fault(Pattern::from_hex("48 8 C3")), Err((ErrorKind::HalfHexByte, 3)));
    assert_eq!(fault(Pattern::from_hex("488")), Err((ErrorKind::HalfHexByte, 2)));
    assert_eq!(fault(Pattern::from_hex("48 0x")), Err((ErrorKind::NotHex, 4)));
    assert_eq!(
        fault(Pattern::new(vec![b'?'; Pattern::MAX_LEN + 1])),
        Err((ErrorKind::TooLong, Pattern::MAX_LEN))
    );
    assert_eq!(
        fault(Pattern::from_hex("00".repeat(Pattern::MAX_LEN + 1))),
        Err((ErrorKind::TooLong, 2 * Pattern::MAX_LEN))
    );
    assert!(Pattern::new("+").unwrap_err().to_string().starts_with("at offset 0 of the pattern: '+'"));
    assert_eq!(
        Pattern::new("a*").unwrap().find_overlapping_iter(b"").unwrap_err().kind(),
        ErrorKind::VariableLength
    );
}

#[test]
fn patterns_of_a_mebibyte() {
    let text = tiled(b"ab", 3 << 20);
    for unit in ["a?", "a+b", "a*b"] {
        let pattern = unit.repeat((1 << 20) / unit.len() + 1);
        assert_eq!(Pattern::new(&pattern).unwrap().find(&text), Some(0..2 * (pattern.len() / unit.len())));
        assert_eq!(Pattern::new(pattern + "aaa").unwrap().find(&text), None);
    }
}

#[test]
fn foreign_and_damaged_summaries_are_refused() {
    let pattern = Pattern::new("a*b").unwrap();
    let foreign = Pattern::new("a").unwrap();
    let kind = |summary: Summary, block: &'static str| {
        pattern.find_by_summaries(&[summary], |_| Ok::<_, Error>(block)).unwrap_err().kind()
    };
    assert_eq!(kind(foreign.summarize(b"ab"), "ab"), ErrorKind::BadSummary);
    assert_eq!(kind(pattern.summarize(b"ab"), "abc"), ErrorKind::BadSummary);
    let bytes = pattern.summarize(b"ab").to_bytes();
    assert!((0..bytes.len() - 2).all(|len| Summary::from_bytes(&bytes[..len]).is_err()));
}

#[test]
#[cfg(feature = "parallel")]
fn threads_give_the_sequential_answer() {
    let rng = &mut Rng::new(4);
    let text =
        [rng.text(700_000, b"ACGT"), tiled(b"N", 1_200_000), b"X".to_vec(), rng.text(700_000, b"ACGT")]
            .concat();
    for pattern in ["GA??TC?G", "NN?", "?N+X", "GATTACA*N+*NX*TTT", "GA+T+C+GG+A", "A*Z", "N+*N", "*X", ""] {
        let pattern = Pattern::new(pattern).unwrap();
        let expected: Vec<_> = pattern.find_iter(&text).collect();
        let (first, matches) =
            crate::common::check::on_threads(|| (pattern.par_find(&text), pattern.par_find_all(&text)));
        assert!(first.as_ref() == expected.first() && matches == expected, "{pattern:?}");
    }
}
