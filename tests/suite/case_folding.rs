//! ASCII case-insensitive search against naive search of lowercased copies.

use crate::common::texts::{Rng, all_strings_up_to};
use crate::common::{Case, check, effort, property, thinning};

fn with_random_case(rng: &mut Rng, bytes: &[u8]) -> Vec<u8> {
    bytes.iter().map(|byte| rng.pick(&[byte.to_ascii_lowercase(), byte.to_ascii_uppercase()])).collect()
}

#[test]
fn all_short_strings() {
    for needle in all_strings_up_to(b"aA@`", 3) {
        for haystack in all_strings_up_to(b"aA@`", 5).step_by(thinning()) {
            check::folded_search(&haystack, &needle);
        }
    }
}

#[test]
fn only_letters_fold_at_any_needle_length() {
    for byte in 0..=255u8 {
        for len in [1, 3, 7, 16, 40, 100] {
            let mut needle = vec![b'k'; len];
            needle[len / 2] = byte;
            let mut haystack = vec![b'-'; 3000 * usize::from(byte % 32 < 2)];
            for variant in [byte ^ 0x20, byte ^ 0x80, byte ^ 0xA0, byte] {
                haystack.extend(needle.iter().map(|&letter| if letter == byte { variant } else { b'K' }));
            }
            check::folded_search(&haystack, &needle);
        }
    }
}

#[test]
fn generated_cases() {
    fn holds(case: Case) {
        let rng = &mut Rng::new(case.haystack.len() as u64);
        check::folded_search(&with_random_case(rng, &case.haystack), &with_random_case(rng, &case.needle));
    }
    property(2000, holds as fn(Case));
}

#[test]
fn long_haystacks() {
    let rng = &mut Rng::new(1);
    for round in 0..effort(48) {
        let case = Case::generate(rng, [6, 30, 150, 2000][round % 4], 100_000);
        check::folded_search(&with_random_case(rng, &case.haystack), &with_random_case(rng, &case.needle));
    }
}
