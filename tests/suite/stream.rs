//! Streams against the oracle, however they are cut.

use std::io::{self, ErrorKind, Read};

use crate::common::texts::{Rng, all_strings, all_strings_up_to, hostile};
use crate::common::{Case, check, property};
use packmatch::memmem::FinderBuilder;
use packmatch::stream::{self, Searcher};

#[test]
fn every_cut_of_every_short_string() {
    for needle in all_strings_up_to(b"ab", 4) {
        for haystack in all_strings(b"ab", 7) {
            for cuts in 0..1u32 << 6 {
                let ends: Vec<usize> =
                    (0..=7).filter(|end| end % 7 == 0 || cuts >> (end - 1) & 1 == 1).collect();
                let mut lengths = ends.windows(2).map(|pair| pair[1] - pair[0]).cycle();
                check::stream(&FinderBuilder::new(), false, &haystack, &needle, || lengths.next().unwrap());
            }
        }
    }
}

/// A shift after a mismatch depends only on the prefix that had matched, so this tries every short prefix.
#[test]
fn no_shift_passes_a_border() {
    let builder = FinderBuilder::new();
    for prefix in all_strings_up_to(b"ab", 12).chain(all_strings(b"abc", 8)) {
        let needle = [&prefix[..], b"$"].concat();
        for shift in (1..prefix.len()).filter(|&shift| prefix.starts_with(&prefix[shift..])) {
            let haystack = [&prefix[..shift], &needle].concat();
            for chunk_len in [1, prefix.len()] {
                check::stream(&builder, false, &haystack, &needle, || chunk_len);
            }
        }
    }
}

#[test]
fn generated_cases_on_every_backend() {
    fn holds(case: Case, fold: bool) {
        let rng = &mut Rng::new(case.haystack.len() as u64);
        for builder in check::builders() {
            let longest = rng.pick(&[3, 40, 700]);
            check::stream(&builder, fold, &case.haystack, &case.needle, || rng.below(longest));
        }
    }
    property(400, holds as fn(Case, bool));
}

#[test]
fn learned_state_carries_over_long_chunks() {
    let rng = &mut Rng::new(1);
    let mut cases: Vec<_> =
        (0..24).map(|round| Case::generate(rng, [6, 40, 900][round % 3], 200_000)).collect();
    cases.extend(hostile(70, 40_000).into_iter().map(|(_, needle, haystack)| Case { needle, haystack }));
    for (index, case) in cases.iter().enumerate() {
        for builder in check::builders() {
            check::stream(&builder, index % 4 == 0, &case.haystack, &case.needle, || {
                let longest = rng.pick(&[100, 3000, 30_000]);
                rng.below(longest)
            });
        }
    }
}

#[test]
fn a_dropped_iterator_still_consumes_its_chunk_and_reset_starts_over() {
    let mut searcher = Searcher::new("ab");
    assert_eq!(searcher.push(b"ababa").next(), Some(0));
    assert!(searcher.push(b"ba").eq([4]));
    searcher.reset();
    assert!(searcher.push(b"bab").eq([1]));
}

#[test]
fn offsets_pass_4_gib() {
    let mut searcher = Searcher::new(&[1; 2000]);
    let chunk = vec![0; 1 << 20];
    assert_eq!((0..4097).map(|_| searcher.push(&chunk).count()).sum::<usize>(), 0);
    assert!(searcher.push(&[1; 2000]).eq([4097 << 20]));
}

struct Script(std::vec::IntoIter<io::Result<&'static [u8]>>);

impl Read for Script {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.next().unwrap_or(Ok(b""))?.read(buffer)
    }
}

#[test]
fn interruptions_are_retried_and_errors_follow_earlier_matches() {
    let reads = vec![
        Ok(&b"ab a"[..]),
        Err(ErrorKind::Interrupted.into()),
        Ok(b"b"),
        Err(ErrorKind::TimedOut.into()),
        Ok(b"ab"),
    ];
    let seen: Vec<_> = stream::find_iter(Script(reads.into_iter()), "ab")
        .map(|item| item.map_err(|error| error.kind()))
        .collect();
    assert_eq!(seen, [Ok(0), Ok(3), Err(ErrorKind::TimedOut)]);
}

#[test]
fn readers_give_the_slice_searchs_matches() {
    let haystack = Rng::new(2).text(300_000, b"ab");
    for (haystack, needle) in [(&haystack[..], &b"abaab"[..]), (&haystack, b""), (b"", b""), (b"", b"a")] {
        let found = stream::find_iter(haystack, needle).map(|at| at.unwrap() as usize);
        assert!(found.eq(packmatch::memmem::find_iter(haystack, needle)));
    }
    assert!(Searcher::new("aa").overlapping(true).find_iter(&b"aaaa"[..]).map(Result::unwrap).eq([0, 1, 2]));
}
