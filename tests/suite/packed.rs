//! Packed alphabets and `u16` text against naive search of the unpacked symbols.

use crate::common::texts::{Rng, all_strings_up_to, hostile};
use crate::common::{Case, check, effort, property, thinning};
use packmatch::packed::{Buffer, Symbols, pack_dna};

fn check_all_widths(haystack: &[u8], needle: &[u8], skip: usize) {
    check::packed::<1>(haystack, needle, skip);
    check::packed::<2>(haystack, needle, skip);
    check::packed::<4>(haystack, needle, skip);
    check::units(haystack, needle);
}

#[test]
fn all_short_strings_at_every_offset() {
    for needle in all_strings_up_to(&[0, 15], 4) {
        for (index, haystack) in all_strings_up_to(&[0, 15], 9).enumerate().step_by(thinning()) {
            check_all_widths(&haystack, &needle, (index + needle.len()) % 9);
        }
    }
}

#[test]
fn generated_cases() {
    fn holds(case: Case, skip: u8) {
        check_all_widths(&case.haystack, &case.needle, usize::from(skip % 20));
    }
    property(1000, holds as fn(Case, u8));
}

#[test]
fn every_needle_length_in_every_phase_at_both_ends() {
    let rng = &mut Rng::new(1);
    for len in (1..300).step_by(thinning()) {
        let needle = rng.bytes(len);
        for gap in 2000..2008 {
            check_all_widths(&[&needle[..], &rng.bytes(gap), &needle].concat(), &needle, len % 11);
        }
    }
}

#[test]
fn hostile_families() {
    for (_, needle, haystack) in [20, 250, 1000].into_iter().flat_map(|m| hostile(m, effort(16_000))) {
        check_all_widths(&haystack, &needle, 3);
    }
}

#[test]
fn no_match_in_the_middle_of_a_unit_hides_a_true_one() {
    check::units(&[0, 1, 1, 1, 1, 0], &[1, 1]);
    check::units(&[0, 1, 2, 0], &[1, 2]);
}

#[test]
fn the_documented_bit_order() {
    assert_eq!(pack_dna(b"ACGTtgcaC").unwrap().as_bytes(), [0b00_01_10_11, 0b11_10_01_00, 0b01_00_00_00]);
    assert_eq!(Buffer::<1>::pack(&[1, 1, 0, 1]).unwrap().as_bytes(), [0b1101_0000]);
    assert!(Symbols::<4>::new(&[0x12, 0x34], 1..4).unwrap().iter().eq([2, 3, 4]));
}

#[test]
fn errors_name_the_position() {
    for byte in (0..=255).filter(|byte| !b"ACGTacgt".contains(byte)) {
        assert!(pack_dna(&[b'A', b'c', byte, b'N']).unwrap_err().to_string().contains("at position 2 "));
    }
    assert_eq!(
        Buffer::<2>::pack(&[3, 4]).unwrap_err().to_string(),
        "the symbol 4 at position 1 does not fit the width"
    );
    assert_eq!(
        Symbols::<2>::new(&[0], 2..5).unwrap_err().to_string(),
        "the range 2..5 is not within 4 symbols"
    );
    assert!(Symbols::<2>::new(&[0], std::ops::Range { start: 3, end: 2 }).is_err());
}
