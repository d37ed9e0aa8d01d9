//! What `Query` costs over calling the engine that it picks.

use std::hint::black_box;

use packmatch::dictionary::Dictionary;
use packmatch::memmem::Finder;
use packmatch::query::{QueryBuilder, Syntax};
use packmatch::unicode::Caseless;
use packmatch::wildcard::{Pattern, Set};

use crate::Outcome;
use crate::corpus::Corpus;
use crate::race::{Job, Table, checksum, speeds};
use crate::substring::CACHED;

pub fn report(corpus: &Corpus) -> Outcome<String> {
    let text = &corpus.english[..CACHED];
    let columns = ["`find_iter`, long text", "`is_match`, rows", "`find`, rows", "`find_iter`, rows"];
    let mut table = Table::new("`Query`'s speed over the engine's", columns);
    macro_rules! row {
        ($name:literal, $query:expr, $engine:expr, $start:expr) => {{
            let query = $query;
            let engine = $engine;
            let rows = || black_box(text).chunks(100);
            let pairs: [[Job; 2]; 4] = [
                [
                    Box::new(|| checksum(query.find_iter(black_box(text)).map(|found| found.start()))),
                    Box::new(|| checksum(engine.find_iter(black_box(text)).map($start))),
                ],
                [
                    Box::new(|| rows().filter(|row| query.is_match(row)).count()),
                    Box::new(|| rows().filter(|row| engine.find(row).is_some()).count()),
                ],
                [
                    Box::new(|| {
                        checksum(rows().filter_map(|row| query.find(row)).map(|found| found.start()))
                    }),
                    Box::new(|| checksum(rows().filter_map(|row| engine.find(row)).map($start))),
                ],
                [
                    Box::new(|| {
                        rows().map(|row| checksum(query.find_iter(row).map(|found| found.start()))).sum()
                    }),
                    Box::new(|| rows().map(|row| checksum(engine.find_iter(row).map($start))).sum()),
                ],
            ];
            table.row($name, pairs.map(|jobs| speeds(1, 2, &jobs)).map(|speeds| speeds[0] / speeds[1]));
        }};
    }
    let words = corpus.some_words(100);
    let sets = ["M?s?s", "L?RD", "Egy?t"];
    let exact = QueryBuilder::new();
    let caseless = QueryBuilder::new().ignore_case(true).clone();
    let wildcards = QueryBuilder::new().syntax(Syntax::Wildcard).clone();
    row!("a rare literal", exact.build(["Abraham"])?, Finder::new("Abraham"), |start| start);
    row!("a frequent literal", exact.build(["the"])?, Finder::new("the"), |start| start);
    row!("100 words", exact.build(&words)?, Dictionary::new(&words)?, |found| found.start());
    row!("100 words, ignoring case", caseless.build(&words)?, Caseless::new(&words)?, |found| found.start());
    row!("a wildcard", wildcards.build(&sets[..1])?, Pattern::new(sets[0])?, |span| span.start);
    let set = Set::new(sets.iter().map(Pattern::new).collect::<Result<Vec<_>, _>>()?)?;
    row!("three wildcards", wildcards.build(sets)?, set, |found| found.start());
    Ok(table.finish())
}
