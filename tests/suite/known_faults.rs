//! Kinds of fault that substring searchers have shipped. Quadratic time is in `src/search/complexity.rs`.

use crate::common::texts::{Rng, all_strings, tiled};
use crate::common::{check, thinning};

#[test]
fn the_empty_needle_fits_a_haystack_of_every_length() {
    (0..=300).for_each(|len| check::search(&vec![b'x'; len], b""));
}

#[test]
fn a_nul_needle_does_not_match_padding() {
    for haystack_len in 0..=140 {
        for needle_len in [1, 2, 3, 4, 8, 15, 16, 17, 33, 64, 65] {
            let nuls = vec![0; needle_len];
            let mut haystack = vec![b'x'; haystack_len];
            check::search(&haystack, &nuls);
            check::search(&haystack, &[b"x", &nuls[..]].concat());
            haystack.extend(&nuls[1..]);
            check::search(&haystack, &nuls);
            haystack.reverse();
            check::search(&haystack, &nuls);
        }
    }
}

#[test]
fn matches_at_and_just_beyond_either_end() {
    let rng = &mut Rng::new(1);
    for needle_len in (1..=70).chain([127, 128, 129, 300]).step_by(thinning()) {
        let needle = rng.text(needle_len, b"abc");
        for gap in (0..=130).chain([2047, 2048, 2049, 2300, 9000]) {
            let memory = [&needle[..], &vec![b'-'; gap], &needle].concat();
            check::search(&memory[1..memory.len() - 1], &needle);
            check::search(&memory[needle_len..], &needle);
            check::search(&memory[..needle_len + gap], &needle);
        }
    }
}

#[test]
fn high_bytes_in_broadcasts_and_in_the_alphabet_order() {
    for byte in 0x80..=0xFF {
        let haystack = tiled(&[byte ^ 0x80, byte, 0xFF, byte, byte, 0, byte ^ 1], 200);
        for needle_len in [1, 2, 5, 12, 40] {
            check::search(&haystack, &haystack[1..][..needle_len]);
        }
    }
    for unit in all_strings(b"\x01\x7f\x80\xff", 4) {
        let needle = [&tiled(&unit, 18)[..], &unit[1..]].concat();
        check::search(&[&needle[..20], &tiled(&unit, 40), &needle, &needle[3..]].concat(), &needle);
    }
}

#[test]
fn a_long_needle_whose_suffix_alone_matches_near_the_start() {
    let rng = &mut Rng::new(2);
    for needle_len in (257..=511).step_by(thinning()) {
        let needle = rng.text(needle_len, b"abcd");
        for (lead, suffix_len) in [(0, 255), (0, 256), (3, 256), (0, needle_len - 1), (1, needle_len - 1)] {
            let haystack =
                [&vec![b'-'; lead][..], &needle[needle_len - suffix_len..], &rng.text(700, b"abcd")];
            check::search(&haystack.concat(), &needle);
        }
    }
}

/// The first window fails in its left half, so two-way remembers a prefix. The later window lacks that prefix.
#[test]
fn a_remembered_prefix_does_not_survive_a_skip() {
    for unit in [&b"ab"[..], b"aab", b"abaab", b"abcdefghi", b"abababababababababac"] {
        for needle_len in [2 * unit.len() + 17, 70, 200] {
            let needle = tiled(unit, needle_len);
            for damage in (0..needle_len).step_by(thinning()) {
                let mut first = needle.clone();
                let mut later = needle.clone();
                first[0] = b'-';
                later[damage] = b'-';
                for gap in [1, 63, 64, needle_len, 2100] {
                    check::search(&[&needle[..], &first, &vec![b'-'; gap], &later].concat(), &needle);
                }
            }
        }
    }
}

#[test]
fn a_periodic_needle_is_found_after_a_partial_match() {
    for unit in (1..=4).flat_map(|len| all_strings(b"ab", len)) {
        for needle_len in [9, 17, 40, 70] {
            let needle = tiled(&unit, needle_len);
            for partial in (0..needle_len).step_by(thinning()) {
                check::search(&[&needle[..partial], &needle, &needle[partial..]].concat(), &needle);
                check::search(
                    &[b"-", &needle[partial..], &needle, &needle[..partial], b"-"].concat(),
                    &needle,
                );
            }
        }
    }
}
