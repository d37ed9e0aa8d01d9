//! Compares caseless search with trying each pattern at each character, and with the regex crate.

use packmatch::Backend;
use packmatch::dictionary::{DictionaryBuilder, MatchKind};

use super::found::{Found, apart};

/// Each string holds characters that fold alike, of equal and of different lengths.
pub const CASES: [&str; 12] =
    ["kK\u{212A}", "sSſ", "дДᲁ", "рР", "éÉ", "ßẞ", "σΣς", "ⱥȺ", "𐐨𐐀", " ", "—", "åÅ\u{212B}"];

pub fn folded(char: char) -> char {
    CASES.iter().find(|cases| cases.contains(char)).map_or(char, |cases| cases.chars().next().unwrap())
}

fn all_matches(patterns: &[String], text: &[u8], whole_words: bool) -> Vec<Found> {
    let patterns: Vec<Vec<char>> =
        patterns.iter().map(|pattern| pattern.chars().map(folded).collect()).collect();
    let mut chars = Vec::new();
    let mut offsets = vec![0];
    let mut matches = Vec::new();
    for chunk in text.utf8_chunks() {
        let valid = chunk.valid().chars().map(|char| (folded(char), char.len_utf8()));
        for (char, len) in valid.chain(chunk.invalid().iter().map(|_| ('\0', 1))) {
            chars.push(char);
            offsets.push(offsets.last().unwrap() + len);
        }
    }
    let is_letter = |at: usize| chars.get(at).is_some_and(|char| char.is_alphanumeric());
    for at in 0..chars.len() {
        for (index, pattern) in patterns.iter().enumerate() {
            let touched = is_letter(at.wrapping_sub(1)) || is_letter(at + pattern.len());
            if chars[at..].starts_with(pattern)
                && !patterns[..index].contains(pattern)
                && !(whole_words && touched)
            {
                matches.push(Found::new(index, offsets[at]..offsets[at + pattern.len()]));
            }
        }
    }
    matches
}

/// The patterns and the text take their characters from [`CASES`]; the text may also have malformed bytes.
pub fn check(patterns: &[String], text: &[u8], whole_words: bool) {
    let case = || format!("{patterns:?} in {:?}, {whole_words}", String::from_utf8_lossy(text));
    let mut matches = all_matches(patterns, text, whole_words);
    let first = apart(&matches);
    matches.sort_by_key(Found::leftmost_longest);
    for backend in Backend::available() {
        let mut builder = DictionaryBuilder::new();
        let longest =
            builder.backend(backend).unwrap().whole_words(whole_words).build_caseless(patterns).unwrap();
        assert!(longest.find_overlapping_iter(text).map(Found::of).eq(matches.clone()), "{}", case());
        assert!(longest.find_iter(text).map(Found::of).eq(apart(&matches)), "{}", case());
        assert_eq!(longest.find(text).map(Found::of), matches.first().copied(), "{}", case());
        assert!(matches.iter().all(|found| found.range().len() <= longest.longest_len()), "{}", case());
        let earliest = builder.match_kind(MatchKind::LeftmostFirst).build_caseless(patterns).unwrap();
        assert!(earliest.find_iter(text).map(Found::of).eq(first.clone()), "{}", case());
    }
}

pub fn check_with_regex(patterns: &[String], text: &[u8]) {
    let regex = regex::bytes::Regex::new(&format!("(?i){}", patterns.join("|"))).unwrap();
    let spans = apart(&all_matches(patterns, text, false)).into_iter().map(|found| found.range());
    assert!(regex.find_iter(text).map(|found| found.range()).eq(spans), "{regex}");
    check(patterns, text, false);
}

/// A character for each code. The code picks a string of [`CASES`], and `case` picks a character of it.
pub fn spell(codes: &[u8], mut case: impl FnMut() -> usize) -> String {
    let char = |&code: &u8| CASES[usize::from(code) % CASES.len()].chars().cycle().nth(case()).unwrap();
    codes.iter().map(char).collect()
}
