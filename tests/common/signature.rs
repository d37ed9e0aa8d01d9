//! Compares signatures and sets with following every choice.

use std::cmp::Reverse;
use std::io::Cursor;

use packmatch::Backend;
use packmatch::wildcard::{Error, Match, Pattern, Set};

use super::texts::Rng;

#[derive(Clone, Debug)]
pub enum Part {
    /// A value, the bits of it that count, and whether it is negated.
    Byte(u8, u8, bool),
    Jump(usize, Option<usize>),
    Either(Vec<Vec<Part>>),
}

/// Roughly `len` parts over `letters`, which begin and end with a byte or with alternatives.
pub fn generate(rng: &mut Rng, letters: &[u8], len: usize, depth: usize) -> Vec<Part> {
    let part = |at: usize| match rng.below(12) {
        0..2 if at > 0 && at + 1 < len => {
            let (least, more) = (rng.pick(&[0, 1, 2, 70]), rng.pick(&[0, 1, 3, 100]));
            Part::Jump(
                least.max(usize::from(more == 0)),
                (depth > 0 || rng.below(4) > 0).then_some(least + more.max(1)),
            )
        }
        2 if depth < 2 => {
            let branches = (0..2 + rng.below(2)).map(|_| {
                let len = 1 + rng.below(3);
                generate(rng, letters, len, depth + 1)
            });
            Part::Either(branches.collect())
        }
        3 => Part::Byte(rng.pick(letters), rng.pick(&[0xFF, 0x0F, 0xF0]), true),
        4 => Part::Byte(rng.pick(letters), rng.pick(&[0, 0x0F, 0xF0]), false),
        _ => Part::Byte(rng.pick(letters), 0xFF, false),
    };
    (0..len).map(part).collect()
}

pub fn spell(parts: &[Part]) -> String {
    let digit = |value: u8, mask: u8| if mask & 0xF == 0 { "?".into() } else { format!("{:X}", value & 0xF) };
    let part = |part: &Part| match part {
        &Part::Byte(value, mask, negated) => {
            format!("{}{}{}", "~".repeat(negated.into()), digit(value >> 4, mask >> 4), digit(value, mask))
        }
        Part::Jump(least, most) => format!("[{least}-{}]", most.map_or(String::new(), |own| own.to_string())),
        Part::Either(branches) => {
            format!("( {} )", branches.iter().map(|own| spell(own)).collect::<Vec<_>>().join(" | "))
        }
    };
    parts.iter().map(part).collect::<Vec<_>>().join(" ")
}

/// Where the matches from `starts` end, the preferred first.
fn ends(parts: &[Part], text: &[u8], starts: Vec<usize>) -> Vec<usize> {
    parts.iter().fold(starts, |starts, part| {
        let mut seen = vec![false; if starts.is_empty() { 0 } else { text.len() + 1 }];
        let after = |at: usize| match *part {
            Part::Byte(value, mask, negated) => Vec::from_iter(
                text.get(at).filter(|&byte| ((byte ^ value) & mask == 0) != negated).map(|_| at + 1),
            ),
            Part::Jump(least, most) => {
                (at + least..=text.len().min(at + most.unwrap_or(text.len()))).collect()
            }
            Part::Either(ref branches) => branches.iter().flat_map(|own| ends(own, text, vec![at])).collect(),
        };
        starts.into_iter().flat_map(after).filter(|&end| !std::mem::replace(&mut seen[end], true)).collect()
    })
}

/// A pattern's index, start and end.
pub type Found = (usize, usize, usize);

pub fn apart(matches: &[Found]) -> Vec<Found> {
    let mut from = 0;
    matches
        .iter()
        .copied()
        .filter(|found| found.1 >= from && (from = found.2.max(found.1 + 1), true).1)
        .collect()
}

fn triple(found: Match) -> Found {
    (found.pattern(), found.start(), found.end())
}

fn narrowed(found: std::io::Result<Match<u64>>) -> Found {
    found.map(|found| (found.pattern(), found.start() as usize, found.end() as usize)).unwrap()
}

/// `matches` has each pattern's preferred match at each start.
pub fn check_set(patterns: &[Pattern], text: &[u8], mut matches: Vec<Found>, case: &str) {
    matches.sort_by_key(|&(pattern, start, end)| (start, Reverse(end), pattern));
    for backend in Backend::available() {
        let set = Set::new(patterns.iter().map(|own| own.clone().with_backend(backend).unwrap())).unwrap();
        assert_eq!(set.find_iter(text).map(triple).collect::<Vec<_>>(), apart(&matches), "{case}");
        assert!(set.seek_iter(Cursor::new(text)).unwrap().map(narrowed).eq(apart(&matches)), "{case}");
        if let Ok(all) = set.find_overlapping_iter(text) {
            assert_eq!(all.map(triple).collect::<Vec<_>>(), matches, "{case}");
            let sought = set.seek_overlapping_iter(Cursor::new(text)).unwrap();
            assert!(sought.map(narrowed).eq(matches.clone()), "{case}");
        }
    }
}

/// Checks each signature alone, and all as a set.
pub fn check(signatures: &[Vec<Part>], text: &[u8], block_len: usize) {
    let sources: Vec<String> = signatures.iter().map(|own| spell(own)).collect();
    let patterns: Vec<Pattern> = sources.iter().map(|own| Pattern::from_hex(own).unwrap()).collect();
    let (mut all, blocks) = (Vec::new(), text.chunks(block_len).collect::<Vec<_>>());
    for (index, (parts, pattern)) in signatures.iter().zip(&patterns).enumerate() {
        let case = format!("{} in \"{}\"", sources[index], text.escape_ascii());
        let at = |start: usize| ends(parts, text, vec![start]).first().map(|&end| (index, start, end));
        let matches: Vec<Found> = (0..text.len()).filter_map(at).collect();
        for pattern in Backend::available().map(|backend| pattern.clone().with_backend(backend).unwrap()) {
            assert!(pattern.find_iter(text).eq(apart(&matches).iter().map(|own| own.1..own.2)), "{case}");
            assert!(
                pattern.find_overlapping_iter(text).unwrap().eq(matches.iter().map(|own| own.1)),
                "{case}"
            );
            assert_eq!(
                pattern.matches_whole(text),
                ends(parts, text, vec![0]).contains(&text.len()),
                "{case}"
            );
        }
        let summaries: Vec<_> = blocks.iter().map(|block| pattern.summarize(block)).collect();
        let composed = pattern.find_by_summaries(&summaries, |index| Ok::<_, Error>(blocks[index])).unwrap();
        assert_eq!(composed, matches.first().map(|own| own.1 as u64..own.2 as u64), "by {block_len}: {case}");
        all.extend(matches);
    }
    check_set(&patterns, text, all, &format!("{sources:?} in \"{}\"", text.escape_ascii()));
}
