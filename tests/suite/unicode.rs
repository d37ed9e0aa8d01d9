//! Caseless search against a naive one and the regex crate.

use packmatch::dictionary::{DictionaryBuilder, Error};
use packmatch::unicode::Caseless;

use crate::common::texts::{Rng, all_strings_up_to};
use crate::common::unicode::{check, check_with_regex, spell};
use crate::common::{Case, property};

#[test]
fn all_short_patterns_in_all_short_texts() {
    let rng = &mut Rng::new(1);
    for pattern in all_strings_up_to(&[0, 7, 9], 3).skip(1) {
        for text in all_strings_up_to(&[0, 7, 9], 4) {
            let pattern = spell(&pattern, || rng.below(3));
            let text = spell(&text, || rng.below(3));
            check(&[pattern], text.as_bytes(), rng.below(2) == 0);
        }
    }
}

#[test]
fn generated_patterns_in_texts_with_malformed_bytes() {
    fn holds(case: Case, seed: u8) {
        let rng = &mut Rng::new(u64::from(seed) + case.haystack.len() as u64);
        let needle = &case.needle[..case.needle.len().clamp(1, 60)];
        let rarity = rng.pick(&[1, 100]);
        let mut patterns = vec![spell(needle, || rng.below(3))];
        for _ in 0..rng.pick(&[0, 0, 1, 5]) {
            let len = 1 + rng.below(needle.len());
            patterns.push(spell(rng.slice(needle, len), || rng.below(3)));
        }
        let mut cases = || if rng.below(rarity) == 0 { rng.below(3) } else { rng.below(2) };
        let mut text = spell(&case.haystack, &mut cases).into_bytes();
        for _ in 0..rng.below(4) {
            text.insert(rng.below(text.len() + 1), rng.pick(b"\xFF\xC0\xF8"));
        }
        check_with_regex(&patterns, &text);
        check(&patterns, &text, true);
    }
    property(400, holds as fn(Case, u8));
}

#[test]
fn an_odd_form_is_found_at_every_offset() {
    for (before, inside) in (0..200).flat_map(|before| (0..40).step_by(3).map(move |inside| (before, inside)))
    {
        let pattern = "é".repeat(inside / 2) + &" ".repeat(inside % 2) + "kр";
        let text = " ".repeat(before) + &pattern.replace('k', "\u{212A}") + &" ".repeat(before);
        for patterns in [&[&*pattern][..], &[&*pattern, "straße"]] {
            let found = Caseless::new(patterns).unwrap().find(text.as_bytes());
            assert_eq!(found.map(|found| found.range()), Some(before..text.len() - before));
        }
    }
}

#[test]
fn a_few_words_in_long_texts_with_rare_odd_forms() {
    let rng = &mut Rng::new(2);
    let codes = Vec::from_iter(0..12);
    for round in 0..150 {
        let letters = [&codes[..], &[0, 1, 2, 3, 4, 6, 9], &[2, 3, 6, 8]][round % 3];
        let text = rng.text(1500, letters);
        let mut word = |index: usize| spell(&text[rng.below(1400)..][..5 + index % 9], || rng.below(3));
        let patterns: Vec<String> = (0..2 + round % 15).map(&mut word).collect();
        let text = spell(&text, || if rng.below(150) == 0 { 2 } else { rng.below(2) });
        check(&patterns, text.as_bytes(), round % 4 == 0);
    }
}

#[test]
fn replacing_keeps_other_text_and_patterns_must_be_utf8() {
    let words = Caseless::new(["привет", "Straße"]).unwrap();
    assert_eq!(words.replace_all("ПРИВЕТ, STRAẞE Я".as_bytes(), &["a", "b"]).unwrap(), "a, b Я".as_bytes());
    assert!(matches!(words.replace_all(b"", &["a"]), Err(Error::ReplacementCount { .. })));
    assert!(matches!(Caseless::new([&b"a"[..], b"caf\xE9"]), Err(Error::NotUtf8 { index: 1, .. })));
    assert!(Caseless::new([b"A\xED\xA0\x80"]).unwrap().is_match(b"-a\xED\xA0\x80"));
}

#[test]
fn all_cases_of_a_character_make_the_same_edges_of_words() {
    // One word is sought in place, and overlapping matches of two in a folded copy.
    let mut builder = DictionaryBuilder::new();
    let in_place = builder.whole_words(true).build_caseless(["0"]).unwrap();
    for char in ('\0'..'\u{20000}').filter(|&char| char.to_uppercase().ne([char])) {
        let in_copy = builder.build_caseless(["0".into(), format!("{char}{char}")]).unwrap();
        for text in [format!("{char}0"), format!("0{char}")] {
            let text = text.as_bytes();
            assert_eq!(in_place.find(text), in_copy.find_overlapping_iter(text).next(), "{char:?}");
        }
    }
}
