//! Approximate search against the textbook table.

use packmatch::approximate::Distance::{self, Edits, Mismatches};
use packmatch::approximate::{Error, Finder, FinderBuilder};

use crate::common::approximate::{Found, Task};
use crate::common::texts::{Rng, all_strings_up_to};
use crate::common::unicode::spell;
use crate::common::{Case, property};

const KINDS: [fn(usize) -> Distance; 2] = [Mismatches, Edits];

fn damaged(rng: &mut Rng, original: &[u8], errors: usize, letters: &[u8]) -> Vec<u8> {
    let mut copy = original.to_vec();
    let has_gaps = rng.below(2) == 0;
    for _ in 0..errors.min(original.len() - 1) {
        let at = rng.below(copy.len());
        let letter = rng.pick(letters);
        match rng.below(4) {
            2 if has_gaps && at > 0 => copy.swap(at - 1, at),
            0 if has_gaps => copy.insert(at, letter),
            1 if has_gaps => drop(copy.remove(at)),
            _ => copy[at] = letter,
        }
    }
    copy
}

#[test]
fn all_short_patterns_in_all_short_texts() {
    for pattern in all_strings_up_to(b"ab", 4).skip(1) {
        for text in all_strings_up_to(b"ab", 5) {
            for (errors, kind) in (0..pattern.len()).flat_map(|errors| KINDS.map(|kind| (errors, kind))) {
                Task::new(vec![pattern.clone()], kind(errors)).check(&text);
            }
        }
    }
}

/// Gives `task` swaps, exact ends and errors by length, each at random.
fn with_any_rules(rng: &mut Rng, task: Task) -> Task {
    let exact_ends = [(); 2].map(|()| rng.pick(&[0, 0, 0, 1, 3]));
    Task { swaps: rng.below(2) == 0, letters_per_error: rng.pick(&[0, 0, 1, 4, 9]), exact_ends, ..task }
}

#[test]
fn all_short_patterns_with_swaps_and_exact_ends() {
    let rng = &mut Rng::new(1);
    for pattern in all_strings_up_to(b"ab", 4).skip(3) {
        for text in all_strings_up_to(b"ab", 5) {
            for exact_ends in [[0, 0], [1, 0], [0, 1], [1, 2]] {
                let distance = Edits(1 + rng.below(pattern.len() - 1));
                let swaps = exact_ends == [0, 0] || rng.below(2) == 0;
                Task { swaps, exact_ends, ..Task::new(vec![pattern.clone()], distance) }.check(&text);
            }
        }
    }
}

#[test]
fn crowds_in_reads_and_in_longer_texts() {
    fn holds(seed: u32) {
        let rng = &mut Rng::new(seed.into());
        let letters = rng.pick(&[&b"ACGT"[..], b"acgtb", b"etaoin shrdlucmb"]);
        let count = rng.pick(&[3, 31, 33, 100, 300]);
        let shortest = rng.pick(&[6, 12, 20, 31]);
        let spread = rng.pick(&[1, 4]);
        let errors = 1 + rng.below(shortest / 4);
        let patterns = Vec::from_iter((0..count).map(|index| rng.text(shortest + index % spread, letters)));
        let len = rng.pick(&[40, 150, 700, 100_000 / count / 8]);
        let mut text = Vec::new();
        while text.len() < len {
            let index = rng.below(count);
            let gap = rng.below(60);
            text.extend(rng.text(gap, letters));
            text.extend(damaged(rng, &patterns[index], errors, b"ACGTNe"));
        }
        let task = Task {
            has_set: rng.below(2) == 0,
            ignores_case: rng.below(3) == 0,
            ..Task::new(patterns, rng.pick(&KINDS)(errors))
        };
        with_any_rules(rng, task).check(&text);
    }
    property(300, holds as fn(u32));
}

#[test]
fn what_is_no_match_has_no_alignment() {
    let found = Finder::new(["abcd", "efgh"], Edits(1)).unwrap().find(b"--efgh").unwrap();
    for (patterns, haystack) in
        [(&["efgh"][..], "--efgh"), (&["ab", "efgh"], "efgh"), (&["ab", "efgh"], "------")]
    {
        assert_eq!(
            Finder::new(patterns, Edits(1)).unwrap().alignment(haystack.as_bytes(), found).to_string(),
            "*"
        );
    }
}

#[test]
fn generated_patterns_with_every_option() {
    fn holds(case: Case, seed: u8) {
        let rng = &mut Rng::new(u64::from(seed) + case.haystack.len() as u64);
        let needle = &case.needle[..case.needle.len().min(150)];
        let mut text = case.haystack[..case.haystack.len().min(1200)].to_vec();
        let shortest = 1 + rng.below(needle.len());
        let mut patterns = vec![needle.to_vec()];
        for _ in 0..rng.pick(&[0, 0, 1, 4]) {
            let len = shortest + rng.below(needle.len() + 1 - shortest);
            patterns.push(rng.slice(needle, len).to_vec());
        }
        let most = rng.pick(&[2, 4, 9, 80]).min(shortest);
        let errors = rng.below(most);
        let counts_characters = rng.below(3) == 0;
        if counts_characters {
            patterns.iter_mut().for_each(|pattern| *pattern = spell(pattern, || rng.below(2)).into_bytes());
            text = spell(&text, || rng.below(3)).into_bytes();
            (0..rng.below(4))
                .for_each(|_| text.insert(rng.below(text.len() + 1), rng.pick(b"\xFF\xC0\x80\xE2")));
        }
        let distance = rng.pick(&KINDS)(errors);
        let ignores_case = rng.below(2) == 0;
        let has_set = rng.below(3) == 0;
        with_any_rules(
            rng,
            Task { ignores_case, counts_characters, has_set, ..Task::new(patterns, distance) },
        )
        .check(&text);
    }
    property(400, holds as fn(Case, u8));
}

#[test]
fn damaged_copies_in_long_texts_by_every_filter() {
    let rng = &mut Rng::new(2);
    let shapes = [
        (1, 20, 1),
        (1, 20, 2),
        (1, 23, 5),
        (2, 64, 4),
        (1, 65, 20),
        (1, 200, 40),
        (1, 300, 9),
        (30, 18, 1),
        (12, 40, 3),
    ];
    for (count, len, errors) in shapes {
        for (letters, kind) in [&b"abcd"[..], b"abcdefghijklmnop"]
            .into_iter()
            .flat_map(|letters| KINDS.map(|kind| (letters, kind)))
        {
            let mut patterns: Vec<_> = (0..count).map(|_| rng.text(len, letters)).collect();
            patterns.extend(patterns.get(5).cloned());
            let mut text = Vec::new();
            while text.len() < 20_000 {
                let index = rng.below(count);
                let flaws = rng.below(errors + 2);
                let gap = rng.pick(&[0, 1, 300, 2000]);
                // A stretch of nothing but copies floods the filter that looks for pieces of the patterns.
                for _ in 0..if rng.below(40) == 0 { 2000 / len } else { 1 } {
                    text.extend(damaged(rng, &patterns[index], flaws, letters));
                }
                text.extend(rng.text(gap, letters));
            }
            Task {
                has_set: rng.below(2) == 0,
                swaps: rng.below(3) == 0,
                ..Task::new(patterns, kind(errors))
            }
            .check(&text);
        }
    }
}

/// Errors of one kind alone take an alignment to the very edge of its band.
#[test]
fn errors_of_each_single_kind_in_patterns_around_whole_words_of_bits() {
    let rng = &mut Rng::new(4);
    let letters = b"abcdefghijklmnopqrstuvwxyz ";
    let kinds: [fn(&mut Vec<u8>, usize); 4] = [
        |copy, at| copy.swap(at - 1, at),
        |copy, at| copy.insert(at, b'#'),
        |copy, at| _ = copy.remove(at),
        |copy, at| copy[at] = b'#',
    ];
    for len in [64, 128, 192].into_iter().flat_map(|bits| bits - 1..bits + 4) {
        for (errors, plant) in [1, 2, 5].into_iter().flat_map(|errors| kinds.map(|plant| (errors, plant))) {
            let pattern = rng.text(len, letters);
            let mut text = Vec::new();
            // The errors lie at the start, at the end, anywhere, or where two words of bits meet.
            for places in [1..8, len - 14..len - 6, 1..len - 6, 62.min(len - 7)..66.min(len - 6)] {
                let mut copy = pattern.clone();
                (0..errors).for_each(|_| plant(&mut copy, places.start + rng.below(places.len())));
                text.extend(copy);
                text.extend(rng.text(len / 2, letters));
            }
            Task {
                counts_characters: rng.below(2) == 0,
                swaps: rng.below(2) == 0,
                ..Task::new(vec![pattern], Edits(errors))
            }
            .check(&text);
        }
    }
}

#[test]
fn all_short_patterns_among_short_words() {
    let patterns: Vec<_> = all_strings_up_to(b"ab ", 3).filter(|pattern| pattern.len() > 1).collect();
    for (index, pattern) in patterns.iter().enumerate() {
        let pair = vec![pattern.clone(), patterns[index * 7 % patterns.len()].clone()];
        let task = Task { counts_characters: true, ..Task::new(pair, Edits(1)) };
        all_strings_up_to(b"ab ", 5).for_each(|text| task.check(&text));
    }
}

#[test]
fn matches_in_text_keep_to_the_edges_of_words() {
    let cases: [(&[&str], &str, &str); 8] = [
        (&["color"], "colour", "colour"),
        (&["London"], "to Londo by bus", "Londo"),
        (&["London"], "to ondon by bus", "ondon"),
        (&["London"], "to Lxondon by bus", "Lxondon"),
        (&["North", "North Dakota"], "North Dakotta", "North Dakotta"),
        (&["Dakota", "North Dakota"], "in Nrth Dakota now", "Nrth Dakota"),
        (&["cats", "cat"], "cat", "cat"),
        (&["cats", "cat"], "cat s", "cat"),
    ];
    for (patterns, text, expected) in cases {
        let finder = FinderBuilder::new().count_characters(true).build(patterns, Edits(1)).unwrap();
        let spans = Vec::from_iter(finder.find_iter(text.as_bytes()).map(|found| &text[found.range()]));
        assert_eq!(spans, [expected], "{patterns:?}");
    }
    // Bytes form no words.
    assert_eq!(
        Finder::new(["color"], Edits(1)).unwrap().find(b"colour").map(|found| found.range()),
        Some(0..5)
    );
}

#[test]
fn patterns_may_have_more_characters_than_a_byte_can_number() {
    let rng = &mut Rng::new(3);
    let han = |codes: &[usize]| {
        String::from_iter(codes.iter().map(|&code| char::from_u32(0x4E00 + code as u32).unwrap()))
    };
    let codes: Vec<usize> = (0..600).collect();
    for (len, kind) in [6, 300].into_iter().flat_map(|len| KINDS.map(|kind| (len, kind))) {
        let text: Vec<usize> = codes
            .iter()
            .cycle()
            .take(1500)
            .map(|&code| (code + 128 * usize::from(rng.below(len) == 0)) % 700)
            .collect();
        let patterns = codes.chunks(len).map(|chunk| han(chunk).into_bytes()).collect();
        Task { counts_characters: true, ..Task::new(patterns, kind(2)) }
            .check((han(&text) + &"a".repeat(3000)).as_bytes());
    }
}

#[test]
fn an_exact_occurrence_is_reported_with_its_exact_span() {
    let finder = Finder::new(["color", "colour", "Muller"], Edits(2)).unwrap();
    let expected = [
        Found { pattern: 1, start: 2, end: 8, distance: 0 },
        Found { pattern: 2, start: 13, end: 19, distance: 0 },
    ];
    assert!(finder.find_iter(b"a colour for Muller.").map(Found::of).eq(expected));
    let name = FinderBuilder::new().count_characters(true).build(["Muller"], Edits(1)).unwrap();
    assert_eq!(
        name.find("Herr Müller".as_bytes()).map(Found::of),
        Some(Found { pattern: 0, start: 5, end: 12, distance: 1 })
    );
}

#[test]
fn a_flood_of_matches_is_taken_in_shorter_blocks() {
    let finder = Finder::new(vec!["aa"; 1300], Mismatches(1)).unwrap();
    assert_eq!(finder.find_overlapping_iter(&[b'a'; 1000]).count(), 1300 * 999);
}

#[test]
fn errors_name_the_pattern_or_the_limit() {
    let error = Finder::new(["abcd", "ab"], Edits(2)).unwrap_err();
    assert_eq!(error.pattern(), Some(1));
    assert_eq!(
        error.to_string(),
        "the pattern at index 1 has length 2, so at distance 2 it would match everywhere"
    );
    assert_eq!(
        FinderBuilder::new().count_characters(true).build(["éé"], Edits(2)).unwrap_err().pattern(),
        Some(0)
    );
    assert_eq!(Finder::new(["a"], Edits(usize::MAX)).unwrap_err().pattern(), Some(0));
    assert_eq!(Finder::new([vec![0; 5000]], Mismatches(4001)).unwrap_err(), Error::TooFar);
    assert!(matches!(Finder::new([vec![0; (1 << 20) + 1]], Edits(1)), Err(Error::TooLong { index: 0, .. })));
    let beyond_ascii =
        FinderBuilder::new().count_characters(true).letter_set(b'a', &[200]).build(["aa"], Edits(1));
    assert_eq!(beyond_ascii.unwrap_err(), Error::SetBeyondAscii);
    let many = String::from_iter((0x2_0000..0x2_8000).filter_map(char::from_u32));
    assert_eq!(
        FinderBuilder::new().count_characters(true).build([many], Edits(1)).unwrap_err(),
        Error::TooManyCharacters
    );
    assert!(!Finder::new([""; 0], Edits(1)).unwrap().is_match(b"anything"));
}

#[cfg(feature = "query")]
mod query {
    use std::cmp::Reverse;

    use packmatch::query::{Match, Query, QueryBuilder, Syntax};

    use super::*;
    use crate::common::approximate::Symbols;
    use crate::common::dictionary::Trickle;

    /// A search, with the options that only `Query` has.
    #[derive(Debug)]
    struct Search {
        task: Task,
        haystack: Vec<u8>,
        whole_words: bool,
        within_lines: bool,
    }

    impl Search {
        fn generate(rng: &mut Rng, pattern_count: usize) -> Search {
            let mut prose = |len: usize, letters: &[&str]| {
                String::from_iter((0..len).map(|_| rng.pick(letters))).into_bytes()
            };
            let patterns = Vec::from_iter(
                (0..pattern_count).map(|index| prose(3 + 2 * index, &["a", "a", "b", "é", " "])),
            );
            let haystack = prose(300, &["a", "a", "a", "b", "b", "é", "é", " ", " ", "—", "\n"]);
            let task =
                Task { counts_characters: true, ..Task::new(patterns, rng.pick(&KINDS)(rng.below(3))) };
            Search { task, haystack, whole_words: rng.below(2) == 0, within_lines: rng.below(2) == 0 }
        }

        fn query(&self) -> Query {
            let mut builder = QueryBuilder::new();
            builder.distance(self.task.distance).count_characters(true);
            builder.whole_words(self.whole_words).within_lines(self.within_lines);
            builder.build(&self.task.patterns).unwrap()
        }

        /// Compares the overlapping `matches` with the textbook table.
        fn check_overlapping(&self, matches: &[Match]) {
            let task = &self.task;
            let Symbols { codes: text, offsets } = task.symbols(&self.haystack);
            let is_letter = |at: usize| {
                self.whole_words
                    && text.get(at).is_some_and(|&code| char::from_u32(code).unwrap().is_alphabetic())
            };
            let mut expected = Vec::new();
            for (index, pattern) in
                task.patterns.iter().map(|pattern| task.symbols(pattern).codes).enumerate()
            {
                for end in (1..=text.len()).filter(|&end| !is_letter(end)) {
                    let line_feed =
                        text[..end].iter().rposition(|&code| self.within_lines && code == u32::from('\n'));
                    let from = line_feed.map_or(0, |at| at + 1).max(end.saturating_sub(12));
                    let table =
                        task.table(&pattern, &text[from..end], |at| !is_letter((from + at).wrapping_sub(1)));
                    let distance = table[end - from].distance;
                    if distance <= task.errors() {
                        expected.push((offsets[end], index, distance));
                    }
                }
            }
            assert!(matches.is_sorted_by_key(|found| (found.start(), Reverse(found.end()), found.pattern())));
            for found in matches {
                let pattern = task.symbols(&task.patterns[found.pattern()]).codes;
                let span = task.symbols(&self.haystack[found.range()]).codes;
                assert_eq!(task.distance(&pattern, &span), found.distance());
                let start = offsets.binary_search(&found.start()).unwrap();
                assert!(!is_letter(start.wrapping_sub(1)), "{task:?}: {found:?}");
            }
            let mut ends =
                Vec::from_iter(matches.iter().map(|found| (found.end(), found.pattern(), found.distance())));
            ends.sort_unstable();
            expected.sort_unstable();
            assert_eq!(ends, expected, "{task:?}, {}, {}", self.whole_words, self.within_lines);
        }

        /// Compares ranges, replacement and a reader of `step` bytes at a time with `find_iter`.
        fn check_sites(&self, query: &Query, step: usize) {
            let haystack = &self.haystack[..];
            let sites = Vec::from_iter(query.find_iter(haystack));
            let mut from = 0;
            let mut replaced = Vec::new();
            for &site in &sites {
                assert_eq!(query.find_in(haystack, from..haystack.len()), Some(site));
                let whole = query.find_whole(&haystack[site.range()]);
                assert!(whole.is_some_and(|found| found.distance() <= site.distance()));
                replaced.extend([&haystack[from..site.start()], b"#"].concat());
                from = site.end();
            }
            assert_eq!(query.find_in(haystack, from..haystack.len()), None);
            replaced.extend(&haystack[from..]);
            let marks = vec!["#"; self.task.patterns.len()];
            let mut streamed = Vec::new();
            query.replace_stream(Trickle::new(haystack, step), &mut streamed, &marks).unwrap();
            assert_eq!((&query.replace_all(haystack, &marks).unwrap(), &streamed), (&replaced, &replaced));
            let read = query.read_iter(Trickle::new(haystack, step));
            assert!(read.map(of_read).eq(sites.into_iter().map(Found::of)));
        }
    }

    fn of_read(result: std::io::Result<Match<u64>>) -> Found {
        let found = result.unwrap();
        Found {
            end: found.end() as usize,
            pattern: found.pattern(),
            distance: found.distance(),
            start: found.start() as usize,
        }
    }

    #[test]
    fn words_lines_readers_and_replacement() {
        fn holds(seed: u32) {
            let rng = &mut Rng::new(seed.into());
            let search = Search::generate(rng, 1 + seed as usize % 3);
            let query = search.query();
            let matches: Vec<Match> = query.find_overlapping_iter(&search.haystack).unwrap().collect();
            search.check_overlapping(&matches);
            let step = 1 + rng.below(90);
            search.check_sites(&query, step);
            let read = query.read_overlapping_iter(Trickle::new(&search.haystack, step));
            assert!(read.map(of_read).eq(matches.into_iter().map(Found::of)));
        }
        property(400, holds as fn(u32));
    }

    #[test]
    fn options_without_a_meaning_are_named() {
        let message = |builder: &mut QueryBuilder| builder.build(["ab"]).unwrap_err().to_string();
        assert_eq!(
            message(QueryBuilder::new().distance(Edits(1)).syntax(Syntax::Hex)),
            "distance cannot be used with Syntax::Hex"
        );
        assert!(message(QueryBuilder::new().letter_set(b'a', b"ab")).starts_with("letter_set"));
        assert_eq!(QueryBuilder::new().distance(Edits(1)).build(["ab", ""]).unwrap_err().pattern(), Some(1));
    }
}
