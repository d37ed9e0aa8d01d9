//! Promises about memory, checked by counting what each thread allocates.

use packmatch::query::Distance::{Edits, Mismatches};
use packmatch::query::{Query, Syntax};

use crate::common::texts::Rng;
use crate::heap::measure;

#[test]
fn approximate_calls_on_reads_allocate_nothing_after_the_first() {
    let rng = &mut Rng::new(1);
    for (count, errors) in [(1, 1), (2, 4), (8, 1), (96, 1), (96, 3), (96, 6)] {
        let patterns = Vec::from_iter((0..count).map(|_| rng.text(24, b"ACGT")));
        let read = [&rng.text(60, b"ACGT"), &patterns[0][..23], &rng.text(60, b"ACGT")].concat();
        for distance in [Edits(errors), Mismatches(errors)] {
            let query = Query::builder().distance(distance).build(&patterns).unwrap();
            let search = || (query.count(&read) > 0, query.is_match(&read), query.find_best(&read).is_some());
            search();
            let (found, usage) = measure(search);
            assert_eq!((found, usage.calls), ((true, true, true), 0), "{count}, {distance:?}");
        }
    }
}

#[test]
fn a_stream_keeps_128_bytes_and_twice_the_longest_match() {
    let text = Rng::new(1).text(5000, b"ab ");
    let builders = [
        Query::builder(),
        Query::builder().whole_words(true).clone(),
        Query::builder().distance(Edits(2)).clone(),
    ];
    for (builder, len) in builders.iter().flat_map(|builder| [3, 300].map(|len| (builder, len))) {
        let query = builder.build([&text[..len]]).unwrap();
        let run = || {
            let mut stream = query.stream().unwrap();
            text.chunks(700).for_each(|chunk| stream.push(chunk, |_| {}));
            stream
        };
        // The first run leaves the thread its working memory.
        run();
        let (stream, usage) = measure(run);
        assert!(
            size_of_val(&stream) + usage.bytes as usize <= 128 + 2 * query.longest_len().unwrap(),
            "{builder:?}"
        );
    }
}

#[test]
fn memory_usage_is_near_what_a_query_holds() {
    let rng = &mut Rng::new(1);
    let words = Vec::from_iter((0..3000).map(|_| rng.text(16, b"abcdefghijk?")));
    let mut builders = [(); 5].map(|()| Query::builder());
    builders[1].ignore_case(true);
    builders[2].syntax(Syntax::Wildcard);
    builders[3].syntax(Syntax::Wildcard).count_characters(true);
    builders[4].distance(Edits(2));
    for builder in builders {
        let (query, usage) = measure(|| builder.build(&words).unwrap());
        let ratio = query.memory_usage() as f64 / usage.bytes as f64;
        assert!((0.7..1.3).contains(&ratio), "{ratio}: {builder:?}");
    }
}

#[test]
fn the_index_of_spellings_stays_under_its_limit() {
    let rng = &mut Rng::new(1);
    for count in [12_000, 60_000] {
        let guides = Vec::from_iter((0..count).map(|_| rng.text(23, b"ACGT")));
        let (query, usage) = measure(|| Query::builder().distance(Edits(3)).build(&guides).unwrap());
        assert!(usage.peak < 256 << 20 && query.is_match(&guides[count - 1][2..]), "{}", usage.peak);
    }
}
