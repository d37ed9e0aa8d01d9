//! Compares a wildcard pattern with backtracking and with the regex crate.

use std::collections::HashSet;
use std::ops::Range;

use packmatch::Backend;
use packmatch::wildcard::{Error, Pattern, Summary};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Token {
    Byte(u8),
    Repeat(u8),
    Any,
    Star,
}

pub fn spell(tokens: &[Token]) -> Vec<u8> {
    let token = |token: &Token| match *token {
        Token::Byte(byte) if byte.is_ascii_alphabetic() => vec![byte],
        Token::Byte(byte) => vec![b'\\', byte],
        Token::Repeat(byte) => vec![b'\\', byte, b'+'],
        Token::Any => vec![b'?'],
        Token::Star => vec![b'*'],
    };
    tokens.iter().flat_map(token).collect()
}

/// Backtracks in the order of preference, remembering the states that have failed.
fn naive_end(
    tokens: &[Token],
    text: &[u8],
    start: usize,
    whole: bool,
    failed: &mut HashSet<(usize, usize)>,
) -> Option<usize> {
    let mut stack = vec![(0, start)];
    while let Some((index, at)) = stack.pop() {
        if !failed.insert((index, at)) {
            continue;
        }
        let byte = text.get(at).copied();
        match tokens.get(index) {
            None if !whole || at == text.len() => return Some(at),
            Some(Token::Star) => {
                stack.extend(byte.map(|_| (index, at + 1)).into_iter().chain([(index + 1, at)]))
            }
            Some(&Token::Repeat(repeated)) if byte == Some(repeated) => {
                stack.extend([(index + 1, at + 1), (index, at + 1)])
            }
            Some(&Token::Byte(literal)) if byte == Some(literal) => stack.push((index + 1, at + 1)),
            Some(Token::Any) if byte.is_some() => stack.push((index + 1, at + 1)),
            _ => {}
        }
    }
    None
}

fn naive_matches(tokens: &[Token], text: &[u8]) -> Vec<Range<usize>> {
    let mut matches = Vec::new();
    let mut start = 0;
    let mut failed = HashSet::new();
    while start <= text.len() {
        match naive_end(tokens, text, start, false, &mut failed) {
            Some(end) => {
                matches.push(start..end);
                start = end.max(start + 1);
                failed = HashSet::new();
            }
            None => start += 1,
        }
    }
    matches
}

pub fn matches_at_each_start(tokens: &[Token], text: &[u8]) -> impl Iterator<Item = Range<usize>> {
    (0..=text.len())
        .filter_map(|start| Some(start..naive_end(tokens, text, start, false, &mut HashSet::new())?))
}

pub fn as_regex(tokens: &[Token]) -> regex::bytes::Regex {
    let token = |token: &Token| match token {
        Token::Byte(byte) => format!(r"\x{byte:02x}"),
        Token::Repeat(byte) => format!(r"\x{byte:02x}+"),
        Token::Any => ".".into(),
        Token::Star => ".*?".into(),
    };
    regex::bytes::Regex::new(&format!("(?s-u){}", tokens.iter().map(token).collect::<String>())).unwrap()
}

/// Checks every search against backtracking, and returns the matches.
pub fn check(tokens: &[Token], text: &[u8], block_len: usize) -> Vec<Range<usize>> {
    let expected = naive_matches(tokens, text);
    let whole = naive_end(tokens, text, 0, true, &mut HashSet::new()).is_some();
    let spelling = spell(tokens);
    let case = || format!("\"{}\" in \"{}\"", spelling.escape_ascii(), text.escape_ascii());
    let pattern = Pattern::new(&spelling).unwrap();
    for pattern in Backend::available().map(|backend| pattern.clone().with_backend(backend).unwrap()) {
        assert_eq!(pattern.find_iter(text).collect::<Vec<_>>(), expected, "{}", case());
        assert_eq!(pattern.is_match(text), !expected.is_empty(), "{}", case());
        assert_eq!(pattern.matches_whole(text), whole, "whole: {}", case());
        if let Ok(starts) = pattern.find_overlapping_iter(text) {
            let fits = |window: &[u8]| {
                tokens
                    .iter()
                    .zip(window)
                    .all(|(&token, &byte)| token == Token::Any || token == Token::Byte(byte))
            };
            let positions = 0..(text.len() + 1).saturating_sub(tokens.len());
            assert!(starts.eq(positions.filter(|&at| fits(&text[at..]))), "overlapping: {}", case());
        }
    }
    let blocks: Vec<&[u8]> = text.chunks(block_len).collect();
    let summaries: Vec<_> = blocks
        .iter()
        .map(|block| Summary::from_bytes(&pattern.summarize(block).to_bytes()).unwrap())
        .collect();
    let composed = pattern.find_by_summaries(&summaries, |index| Ok::<_, Error>(blocks[index])).unwrap();
    assert_eq!(
        composed,
        expected.first().map(|first| first.start as u64..first.end as u64),
        "by {block_len}: {}",
        case()
    );
    expected
}

/// [`check`], with the regex crate as a second oracle.
pub fn check_with_regex(tokens: &[Token], text: &[u8], block_len: usize) {
    let regex = as_regex(tokens);
    assert!(regex.find_iter(text).map(|found| found.range()).eq(check(tokens, text, block_len)), "{regex}");
}
