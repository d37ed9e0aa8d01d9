//! Signatures within lines, against trying every alternative and every jump.

use packmatch::Backend;
use packmatch::query::{Match, Query, Syntax};

use crate::common::found::{Found, apart};
use crate::common::signature::{Part, ends, generate, spell};
use crate::common::texts::{Rng, all_strings_up_to};
use crate::common::{property, query};

fn plain(found: Match) -> Found {
    Found::new(found.pattern(), found.range())
}

/// Each signature's preferred match at each start, among those that end by `limit`.
fn all_matches(signatures: &[Vec<Part>], text: &[u8], limit: usize) -> Vec<Found> {
    let may_take = |at: usize, is_literal: bool| {
        let ends_line = text[at] == b'\r' && text.get(at + 1).is_none_or(|&next| next == b'\n');
        at < limit && text[at] != b'\n' && (is_literal || !ends_line)
    };
    let mut matches = Vec::new();
    for (index, parts) in signatures.iter().enumerate() {
        let at = |start| Some(Found::new(index, start..*ends(parts, text, vec![start], &may_take).first()?));
        matches.extend((0..text.len()).filter_map(at));
    }
    matches.sort_by_key(Found::leftmost_longest);
    matches
}

fn check(signatures: &[Vec<Part>], text: &[u8], rng: &mut Rng) {
    let sources = Vec::from_iter(signatures.iter().map(|parts| spell(parts).into_bytes()));
    let case = format!("{} in {}", sources.join(&b',').escape_ascii(), text.escape_ascii());
    let matches = all_matches(signatures, text, text.len());
    let from = rng.below(text.len() + 1);
    let end = text.len().min(from + rng.below(8));
    let in_range = all_matches(signatures, text, end).into_iter().find(|found| found.start >= from);
    let mut builder = Query::builder();
    for backend in Backend::available() {
        let query =
            builder.backend(backend).unwrap().syntax(Syntax::Hex).within_lines(true).build(&sources).unwrap();
        assert_eq!(Vec::from_iter(query.find_overlapping_iter(text).unwrap().map(plain)), matches, "{case}");
        assert_eq!(Vec::from_iter(query.find_iter(text).map(plain)), apart(&matches), "{case}");
        assert_eq!(query.find_in(text, from..end).map(plain), in_range, "{from}..{end}: {case}");
    }
    let options = query::Options { builder, syntax: Syntax::Hex, within_lines: true, ..Default::default() };
    query::check(&options, &sources, text, rng);
}

#[test]
fn a_shorter_alternative_is_taken_where_the_longer_would_leave_the_line() {
    let any = Part::Byte { value: 0, mask: 0, negated: false };
    let letter = Part::Byte { value: b'A', mask: 0xFF, negated: false };
    let choice = Part::Either(vec![vec![any.clone(), any.clone()], vec![any.clone()]]);
    let rng = &mut Rng::new(1);
    for text in all_strings_up_to(b"A\r\n", 5) {
        check(&[vec![letter.clone(), choice.clone()]], &text, rng);
        check(&[vec![letter.clone(), any.clone()]], &text, rng);
    }
}

#[test]
fn generated_signatures_in_generated_lines() {
    fn holds(seed: u64) {
        let rng = &mut Rng::new(seed);
        let signature = |rng: &mut Rng| {
            let len = 1 + rng.below(4);
            let mut parts = generate(rng, b"aaab\r\n", len, 0);
            parts.retain(|part| !matches!(part, Part::Jump { most: None, .. }));
            parts
        };
        let signatures = [signature(rng), signature(rng)];
        let line_len = rng.pick(&[3, 10, 200]);
        let mut line = |_| {
            let len = rng.below(line_len);
            [&rng.text(len, b"aaab\r")[..], rng.pick(&[&b"\n"[..], b"\r\n", b""])].concat()
        };
        let text = Vec::from_iter((0..3).flat_map(&mut line));
        check(&signatures[..1 + rng.below(2)], &text, rng);
    }
    property(500, holds as fn(u64));
}
