//! What surrounds the searches: summaries, causes of errors, ownership and small conveniences.

use std::error::Error;

use packmatch::dictionary::{self, Dictionary};
use packmatch::query::{Distance, Query, Syntax};
use packmatch::wildcard::{self, Pattern};
use packmatch::{memmem, packed, stream};

use crate::common::texts::{Rng, all_strings_up_to};
use crate::heap::measure;

fn large_queries() -> [Query; 4] {
    let rng = &mut Rng::new(1);
    let words = Vec::from_iter((0..2000).map(|_| rng.text(16, b"abcdefghijk")));
    let mut builders = [(); 4].map(|()| Query::builder());
    builders[1].ignore_case(true);
    builders[2].syntax(Syntax::Wildcard);
    builders[3].distance(Distance::Edits(1));
    builders.map(|builder| builder.build(&words).unwrap())
}

#[test]
fn debug_is_a_short_summary() {
    let needle = b"ACGT".repeat(10_000);
    let mut summaries = vec![
        format!("{:?}", memmem::Finder::new(&needle)),
        format!("{:?}", stream::Searcher::new(&needle)),
        format!("{:?}", packed::Finder::new(packed::pack_dna(&needle).unwrap().symbols())),
        format!("{:?}", stream::find_iter(std::io::empty(), &needle)),
    ];
    for query in large_queries() {
        summaries.extend([
            format!("{query:?} {:?}", query.stream()),
            format!("{:?}", query.read_iter(std::io::empty())),
        ]);
    }
    assert!(summaries.iter().all(|summary| summary.len() < 1000), "{summaries:?}");
}

#[test]
fn owned_streams_copy_no_table() {
    for query in large_queries() {
        let stream = query.stream().unwrap();
        let (_, usage) = measure(|| stream.into_owned());
        assert!(usage.peak < 1000, "{query:?}: {}", usage.peak);
    }
}

#[test]
fn a_replacer_outlives_its_query_and_leaks_no_start_of_a_match() {
    let query = Query::text_builder().distance(Distance::Edits(1)).build(["Muller"]).unwrap();
    assert!(query.replacer(&["a", "b"]).is_err());
    let mut replacer = query.replacer(&["X"]).unwrap().into_owned();
    drop(query);
    let task = std::thread::spawn(move || {
        let mut out = Vec::new();
        "Frau Müller kam.".as_bytes().chunks(1).for_each(|chunk| replacer.push(chunk, &mut out));
        replacer.finish(&mut out);
        out
    });
    assert_eq!(task.join().unwrap(), b"Frau X kam.");
}

#[test]
fn errors_lead_to_their_causes() {
    let malformed = Query::builder().syntax(Syntax::Wildcard).build(["+"]).unwrap_err();
    assert!(malformed.source().unwrap().is::<wildcard::Error>());
    assert!(Query::new([""]).unwrap_err().source().unwrap().is::<dictionary::Error>());
    assert!(Query::builder().swaps(true).build(["a"]).unwrap_err().source().is_none());
}

#[test]
fn an_escaped_literal_matches_only_itself() {
    let strings = Vec::from_iter(all_strings_up_to(br"a?+*\", 3));
    for literal in &strings {
        let pattern = Pattern::new(wildcard::escape(literal)).unwrap();
        assert!(strings.iter().filter(|text| pattern.matches_whole(text)).eq([literal]));
    }
}

#[test]
fn matches_have_lengths() {
    let dictionary = Dictionary::builder().build(["ab", "cde"]).unwrap();
    assert_eq!(dictionary.count(b"ab cde ab"), 3);
    assert_eq!(dictionary.find(b" cde").unwrap().len(), 3);
    let found = Query::new(["ab"]).unwrap().read_iter(&b"  ab"[..]).next().unwrap().unwrap();
    assert_eq!((found.len(), found.is_empty()), (2, false));
}

#[cfg(feature = "sequence")]
#[test]
fn sites_have_offsets_and_alignments_across_a_circles_origin() {
    use packmatch::sequence::Searcher;

    assert!(!Searcher::new(["GGGACC"]).unwrap().is_match(b"TCCAAAGGG"));
    let searcher =
        Searcher::builder().circular(true).distance(Distance::Mismatches(1)).build(["GGGACC"]).unwrap();
    let site = searcher.find_iter(b"TCCAAAGGG").next().unwrap();
    assert_eq!((site.start(), site.end(), site.len()), (6, 12, 6));
    assert_eq!(searcher.alignment(b"TCCAAAGGG", site).to_string(), "3=1X2=");
}
