//! Every sort of filter against a naive search, on stand-ins for the backends that this CPU may lack.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;
use core::cell::RefCell;
use core::ops::Range;

use super::{Filter, Tier};
use crate::dictionary::{Dictionary, DictionaryBuilder, Finders};
use crate::simd::on_every_backend;
use crate::texts::Rng;
use crate::word::operations;

fn filter_of(dictionary: &Dictionary) -> &Filter {
    let Finders::Many(tables) = &dictionary.method else { panic!("a single pattern has no filter") };
    &tables.filter
}

fn parts(filter: &Filter) -> impl Iterator<Item = &'static str> {
    let tiers = filter.tiers.iter().map(|tier| match tier {
        Tier::FirstBytes(_) => "first bytes",
        Tier::Triples(_) => "triples",
        Tier::Fdr(_) => "shift-or",
    });
    let teddy = filter.teddy.as_ref().map(|teddy| match teddy.is_one_table() {
        _ if !filter.tiers.is_empty() => "teddy beside grams",
        true => "one table",
        false => "several tables",
    });
    let coarse = filter.coarse.as_ref().map(|_| "coarse");
    let rare_bytes = filter.rare_bytes.as_ref().map(|_| "rare bytes");
    tiers.chain(teddy).chain(coarse).chain(rare_bytes)
}

/// The index and the place of the longest pattern at each position that has one.
fn naive_longest(patterns: &[Vec<u8>], text: &[u8], fold: bool) -> Vec<(usize, Range<usize>)> {
    let spelled = |bytes: &[u8]| if fold { bytes.to_ascii_lowercase() } else { bytes.to_vec() };
    let text = spelled(text);
    let patterns: Vec<_> = patterns.iter().map(|pattern| spelled(pattern)).collect();
    let longest_at = |start: usize| {
        let starting = patterns.iter().enumerate().filter(|(_, pattern)| text[start..].starts_with(pattern));
        let (index, pattern) = starting.rev().max_by_key(|(_, pattern)| pattern.len())?;
        Some((index, start..start + pattern.len()))
    };
    (0..text.len()).filter_map(longest_at).collect()
}

/// Sets of patterns with texts that change their nature halfway, so that what a search has learned misleads it.
fn cases() -> Vec<(Vec<Vec<u8>>, Vec<u8>)> {
    let rng = &mut Rng::new(1);
    let alphabets: [&[u8]; 4] = [b"ACGT", b"0123456789.", b"etaoinshrdluETAOIN ", "абвгдеёж".as_bytes()];
    let mut cases = Vec::new();
    for letters in alphabets {
        for (count, shortest, extra) in [(3, 7, 20), (12, 2, 3), (40, 4, 3), (100, 6, 30), (300, 8, 2)] {
            let len = |index: usize| shortest + index % extra;
            let mut patterns: Vec<_> = (0..count).map(|index| rng.text(len(index), letters)).collect();
            if count == 300 {
                patterns.push(b"@".to_vec());
            }
            let mut text = [rng.prose(7000), rng.text(7000, letters), rng.prose(5000)].concat();
            for _ in 0..12 {
                let pattern = &patterns[patterns.len() - 1 - rng.below(patterns.len().min(5))];
                let start = rng.below(text.len());
                text.splice(start..start, pattern.iter().copied());
            }
            text.extend(&patterns[0]);
            cases.push((patterns, text));
        }
    }
    cases
}

#[test]
fn every_sort_of_filter_is_chosen_and_loses_no_match() {
    let seen = RefCell::new(BTreeSet::new());
    for (case, (patterns, text)) in cases().into_iter().enumerate() {
        let fold = case % 3 == 0;
        let longest = naive_longest(&patterns, &text, fold);
        let first_from = |from: usize| longest.iter().find(|(_, range)| range.start >= from).cloned();
        let apart: Vec<_> =
            core::iter::successors(first_from(0), |(_, range)| first_from(range.end)).collect();
        on_every_backend(|| {
            let dictionary = DictionaryBuilder::new().ascii_case_insensitive(fold).build(&patterns).unwrap();
            seen.borrow_mut().extend(parts(filter_of(&dictionary)));
            let fields = |found: crate::dictionary::Match| (found.pattern(), found.range());
            assert!(dictionary.longest_iter(&text).map(fields).eq(longest.iter().cloned()), "case {case}");
            assert!(dictionary.find_iter(&text).map(fields).eq(apart.iter().cloned()), "case {case}");
            for from in (0..text.len()).step_by(997).chain(text.len() - 400..text.len()) {
                let found = dictionary.find(&text[from..]).map(fields);
                let found = found.map(|(index, range)| (index, from + range.start..from + range.end));
                assert_eq!(found, first_from(from), "case {case}, from {from}");
            }
        });
    }
    assert_eq!(seen.borrow().len(), 8, "{seen:?}");
}

#[test]
fn a_search_learns_the_lookups_that_its_text_needs() {
    let rng = &mut Rng::new(1);
    // The guesses go by the capitals and the rare letters, which this text is full of.
    let decoys = ["Zqxjazz ", "Xjqzoo ", "Zqxjeeta ", "Xjqzeett "];
    let text: Vec<u8> = (0..30_000).flat_map(|_| rng.pick(&decoys).bytes()).collect();
    on_every_backend(|| {
        let dictionary = Dictionary::new(["Zqxjeete", "Xjqzeete"]).unwrap();
        let (count, steps) = operations::measure(|| dictionary.find_iter(&text).count());
        let is_adjustable = filter_of(&dictionary).teddy.is_some();
        let limit = if is_adjustable { text.len() / 32 } else { 2 * text.len() };
        assert!(count == 0 && steps < limit, "{steps}");
    });
}

#[test]
fn a_coarse_filter_is_given_up_where_it_passes_too_much() {
    let rng = &mut Rng::new(1);
    let patterns: Vec<_> = (0..100).map(|_| rng.text(20, b"ACGT")).collect();
    let text = rng.text(500_000, b"ACGT");
    on_every_backend(|| {
        let dictionary = Dictionary::new(&patterns).unwrap();
        let (count, steps) = operations::measure(|| dictionary.find_iter(&text).count());
        assert!(count == 0 && steps < text.len() * 6 / 10, "{steps}");
    });
}

#[test]
fn a_rare_byte_spares_every_backend_the_filter() {
    let text = Rng::new(1).prose(500_000);
    on_every_backend(|| {
        let dictionary = Dictionary::new(["the other~", "then~", "and so on~"]).unwrap();
        let (count, steps) = operations::measure(|| dictionary.find_iter(&text).count());
        assert!(count == 0 && steps < text.len() / 60, "{steps}");
    });
}
