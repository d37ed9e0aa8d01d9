//! Substring search against naive search and memchr, on every backend.

use crate::common::texts::{Rng, all_strings, all_strings_up_to, hostile, tiled};
use crate::common::{Case, check, effort, naive, property, thinning};
use packmatch::memmem;

fn exhaustive(letters: &[u8], longest_needle: usize, longest_haystack: usize) {
    let stride = thinning();
    for needle in all_strings_up_to(letters, longest_needle) {
        for haystack in all_strings_up_to(letters, longest_haystack).step_by(stride) {
            check::search(&haystack, &needle);
        }
    }
}

#[test]
fn all_short_strings_of_two_letters() {
    exhaustive(b"ab", 5, 10);
}

#[test]
fn all_short_strings_of_three_letters() {
    exhaustive(b"abc", 3, 7);
}

/// Needles just over a word are the shortest that two-way handles.
#[test]
fn all_binary_needles_just_over_a_word() {
    let rng = &mut Rng::new(1);
    for (len, stride) in [(9, 1), (10, 1), (11, 1), (17, 13)] {
        for needle in all_strings(b"ab", len).step_by(stride * thinning()) {
            let mut haystack = Vec::new();
            for cut in 0..len {
                haystack.extend(&needle[..cut]);
                haystack.extend(&needle[rng.below(2) * rng.below(len)..]);
            }
            check::search(&haystack, &needle);
        }
    }
}

#[test]
fn generated_cases() {
    fn holds(case: Case) {
        check::search(&case.haystack, &case.needle);
    }
    property(4000, holds as fn(Case));
}

#[test]
fn the_generator_produces_matches_and_misses() {
    let rng = &mut Rng::new(1);
    let cases = (0..200).map(|_| Case::generate(rng, 80, 300));
    let matching = cases.filter(|case| !naive::starts(&case.haystack, &case.needle).is_empty()).count();
    assert!((100..195).contains(&matching), "{matching} of 200");
}

#[test]
fn agrees_with_memchr() {
    fn holds(Case { needle, haystack }: Case) {
        let mut ours = memmem::find_iter(&haystack, &needle);
        let mut theirs = memchr::memmem::find_iter(&haystack, &needle);
        loop {
            assert_eq!(ours.size_hint(), theirs.size_hint());
            let found = ours.next();
            assert_eq!(found, theirs.next());
            if found.is_none() {
                break;
            }
        }
        assert!(memmem::rfind_iter(&haystack, &needle).eq(memchr::memmem::rfind_iter(&haystack, &needle)));
    }
    property(2000, holds as fn(Case));
    for haystack in [&b""[..], b"a", b"abcdefgh"] {
        holds(Case { needle: Vec::new(), haystack: haystack.to_vec() });
    }
}

#[test]
fn lengths_around_word_and_block_sizes() {
    let lengths = || [8, 16, 32, 64, 256].into_iter().flat_map(|size| size - 2..=size + 2);
    let rng = &mut Rng::new(2);
    for needle_len in lengths() {
        for haystack_len in lengths().chain(lengths().map(|positions| positions + needle_len - 1)) {
            let haystack = rng.text(haystack_len.max(needle_len), b"ab");
            let last = haystack.len() - needle_len;
            for at in [0, rng.below(last + 1), last] {
                check::search(&haystack[..haystack_len], &haystack[at..][..needle_len]);
            }
        }
    }
}

/// A short search tests its positions in rounds, whose last overlaps the one before, and pads with zeros.
#[test]
fn one_match_among_near_misses_in_every_short_length() {
    let rng = &mut Rng::new(6);
    for needle_len in [1, 2, 3, 4, 9, 33, 70] {
        for positions in (1..=270).step_by(thinning()) {
            let needle = rng.text(needle_len, b"\0\0aBcdefg");
            for near_misses in [0, 1, 3] {
                let mut haystack = vec![b'.'; positions + needle_len - 1];
                for _ in 0..near_misses {
                    let near_miss = &mut haystack[rng.below(positions)..][..needle_len];
                    near_miss.copy_from_slice(&needle);
                    near_miss[rng.below(needle_len)] = b'.';
                }
                check::search(&haystack, &needle);
                for at in [0, rng.below(positions), positions - 1] {
                    let mut haystack = haystack.clone();
                    haystack[at..][..needle_len].copy_from_slice(&needle);
                    check::search(&haystack, &needle);
                    check::folded_search(&haystack.to_ascii_uppercase(), &needle);
                }
            }
        }
    }
}

/// Long enough for probes to be learned and dropped, and for gram skipping to start and to give up.
#[test]
fn long_haystacks_that_change_character() {
    let rng = &mut Rng::new(3);
    for round in 0..effort(96) {
        let case = Case::generate(rng, [6, 30, 150, 3000][round % 4], 150_000);
        check::search(&case.haystack, &case.needle);
    }
}

#[test]
fn needles_planted_at_every_phase_of_a_gram_stride() {
    let rng = &mut Rng::new(4);
    for (letters, len) in [(&b"ACGT"[..], 32), (b"ab", 40), (b"abcdefgh", 64), (b"ACGT", 130)] {
        let needle = rng.text(len, letters);
        let background = rng.text(24_000, letters);
        for phase in (0..len).step_by(thinning()) {
            let mut haystack = background.clone();
            for at in [11_000 + phase, haystack.len() - len - phase] {
                haystack[at..][..len].copy_from_slice(&needle);
            }
            check::search(&haystack, &needle);
        }
    }
}

#[test]
fn hostile_families() {
    for m in [3, 12, 17, 48, 130, 600] {
        for (_, needle, haystack) in hostile(m, effort(24_000).max(2 * m)) {
            check::search(&haystack, &needle);
        }
    }
}

#[test]
fn every_alignment_in_memory() {
    let text = tiled(&Rng::new(5).text(701, b"abcd"), 6000);
    for offset in 0..64 {
        for len in [2, 7, 40] {
            check::search(&text[offset..text.len() - offset], &text[100..100 + len]);
        }
    }
}
