//! Compares signatures and sets with a naive search that tries every alternative and every jump.

use std::io::Cursor;

use packmatch::Backend;
use packmatch::wildcard::{Error, Pattern, Set};

use super::found::{Found, apart};
use super::texts::Rng;

#[derive(Clone, Debug)]
pub enum Part {
    /// Only the bits of `mask` count.
    Byte {
        value: u8,
        mask: u8,
        negated: bool,
    },
    Jump {
        least: usize,
        most: Option<usize>,
    },
    Either(Vec<Vec<Part>>),
}

/// Roughly `len` parts over `letters`, which begin and end with a byte or with alternatives.
pub fn generate(rng: &mut Rng, letters: &[u8], len: usize, depth: usize) -> Vec<Part> {
    let part = |at: usize| match rng.below(12) {
        0..2 if at > 0 && at + 1 < len => {
            let least = rng.pick(&[0, 1, 2, 70]);
            let more = rng.pick(&[0, 1, 3, 100]);
            Part::Jump {
                least: least.max(usize::from(more == 0)),
                most: (depth > 0 || rng.below(4) > 0).then_some(least + more.max(1)),
            }
        }
        2 if depth < 2 => {
            let branches = (0..2 + rng.below(2)).map(|_| {
                let len = 1 + rng.below(3);
                generate(rng, letters, len, depth + 1)
            });
            Part::Either(branches.collect())
        }
        3 => Part::Byte { value: rng.pick(letters), mask: rng.pick(&[0xFF, 0x0F, 0xF0]), negated: true },
        4 => Part::Byte { value: rng.pick(letters), mask: rng.pick(&[0, 0x0F, 0xF0]), negated: false },
        _ => Part::Byte { value: rng.pick(letters), mask: 0xFF, negated: false },
    };
    (0..len).map(part).collect()
}

pub fn spell(parts: &[Part]) -> String {
    let digit = |value: u8, mask: u8| if mask & 0xF == 0 { "?".into() } else { format!("{:X}", value & 0xF) };
    let part = |part: &Part| match part {
        &Part::Byte { value, mask, negated } => {
            format!("{}{}{}", "~".repeat(negated.into()), digit(value >> 4, mask >> 4), digit(value, mask))
        }
        Part::Jump { least, most } => {
            format!("[{least}-{}]", most.map_or(String::new(), |most| most.to_string()))
        }
        Part::Either(branches) => {
            format!("( {} )", branches.iter().map(|branch| spell(branch)).collect::<Vec<_>>().join(" | "))
        }
    };
    parts.iter().map(part).collect::<Vec<_>>().join(" ")
}

/// Where the matches from `starts` end, the preferred first. They use only the bytes for whose position `may_take`
/// holds, which is also told whether a literal takes it.
pub fn ends(
    parts: &[Part],
    text: &[u8],
    starts: Vec<usize>,
    may_take: &dyn Fn(usize, bool) -> bool,
) -> Vec<usize> {
    parts.iter().fold(starts, |starts, part| {
        let mut seen = vec![false; if starts.is_empty() { 0 } else { text.len() + 1 }];
        let after = |at: usize| match *part {
            Part::Byte { value, mask, negated } => {
                let fits = text.get(at).is_some_and(|&byte| ((byte ^ value) & mask == 0) != negated);
                Vec::from_iter((fits && may_take(at, mask == 0xFF && !negated)).then_some(at + 1))
            }
            Part::Jump { least, most } => {
                let skipped = (at..text.len()).take(most.unwrap_or(usize::MAX));
                (at + least..=at + skipped.take_while(|&at| may_take(at, false)).count()).collect()
            }
            Part::Either(ref branches) => {
                branches.iter().flat_map(|branch| ends(branch, text, vec![at], may_take)).collect()
            }
        };
        starts.into_iter().flat_map(after).filter(|&end| !std::mem::replace(&mut seen[end], true)).collect()
    })
}

/// Checks `patterns` as a set. `matches` has each pattern's preferred match at each start.
pub fn check_set(patterns: &[Pattern], text: &[u8], mut matches: Vec<Found>, case: &str) {
    matches.sort_by_key(Found::leftmost_longest);
    for backend in Backend::available() {
        let set =
            Set::new(patterns.iter().map(|pattern| pattern.clone().with_backend(backend).unwrap())).unwrap();
        assert_eq!(set.find_iter(text).map(Found::of).collect::<Vec<_>>(), apart(&matches), "{case}");
        assert!(set.seek_iter(Cursor::new(text)).unwrap().map(Found::of_read).eq(apart(&matches)), "{case}");
        if let Ok(overlapping) = set.find_overlapping_iter(text) {
            assert_eq!(overlapping.map(Found::of).collect::<Vec<_>>(), matches, "{case}");
            let sought = set.seek_overlapping_iter(Cursor::new(text)).unwrap();
            assert!(sought.map(Found::of_read).eq(matches.clone()), "{case}");
        }
    }
}

/// Checks each signature alone, and all as a set.
pub fn check(signatures: &[Vec<Part>], text: &[u8], block_len: usize) {
    let sources: Vec<String> = signatures.iter().map(|parts| spell(parts)).collect();
    let patterns: Vec<Pattern> = sources.iter().map(|source| Pattern::from_hex(source).unwrap()).collect();
    let mut of_set = Vec::new();
    let blocks = text.chunks(block_len).collect::<Vec<_>>();
    for (index, (parts, pattern)) in signatures.iter().zip(&patterns).enumerate() {
        let case = format!("{} in \"{}\"", sources[index], text.escape_ascii());
        let at = |start: usize| {
            ends(parts, text, vec![start], &|_, _| true).first().map(|&end| Found::new(index, start..end))
        };
        let matches: Vec<Found> = (0..text.len()).filter_map(at).collect();
        for pattern in Backend::available().map(|backend| pattern.clone().with_backend(backend).unwrap()) {
            assert!(pattern.find_iter(text).eq(apart(&matches).iter().map(Found::range)), "{case}");
            assert!(
                pattern.find_overlapping_iter(text).unwrap().eq(matches.iter().map(|found| found.start)),
                "{case}"
            );
            assert_eq!(
                pattern.matches_whole(text),
                ends(parts, text, vec![0], &|_, _| true).contains(&text.len()),
                "{case}"
            );
        }
        let summaries: Vec<_> = blocks.iter().map(|block| pattern.summarize(block)).collect();
        let composed = pattern.find_by_summaries(&summaries, |index| Ok::<_, Error>(blocks[index])).unwrap();
        assert_eq!(
            composed,
            matches.first().map(|found| found.start as u64..found.end as u64),
            "by {block_len}: {case}"
        );
        of_set.extend(matches);
    }
    check_set(&patterns, text, of_set, &format!("{sources:?} in \"{}\"", text.escape_ascii()));
}
