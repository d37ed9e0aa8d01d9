//! The search of a column for one needle, against a naive search of each row.

use packmatch::rows::{ErrorKind, Offset, Rows};

use crate::common::texts::{Rng, all_strings, all_strings_up_to};
use crate::common::{Case, check, naive, property, thinning};

fn check_as<O: Offset + TryFrom<usize>>(values: &[u8], offsets: &[usize], needle: &[u8], fold: bool) {
    let matches =
        |&row: &usize| !naive::byte_starts(&values[offsets[row]..offsets[row + 1]], needle, fold).is_empty();
    let expected = Vec::from_iter((0..offsets.len().saturating_sub(1)).filter(matches));
    let typed = Vec::from_iter(offsets.iter().filter_map(|&offset| O::try_from(offset).ok()));
    let rows = Rows::new(values, &typed).unwrap();
    for mut builder in check::builders() {
        let finder = builder.ascii_case_insensitive(fold).build_forward(needle);
        assert_eq!(
            Vec::from_iter(finder.matching_rows(rows)),
            expected,
            "{needle:?} in {values:?}, {offsets:?}"
        );
    }
}

#[test]
fn every_cut_of_every_short_string() {
    for values in all_strings(b"ab", 5).step_by(thinning()) {
        for needle in all_strings_up_to(b"ab", 3) {
            for cuts in 0..1 << 6 {
                let offsets = Vec::from_iter((0..=5).filter(|offset| cuts >> offset & 1 == 1));
                check_as::<i32>(&values, &offsets, &needle, false);
            }
        }
    }
}

#[test]
fn generated_columns_with_every_type_of_offset() {
    fn holds(Case { needle, haystack }: Case, fold: bool) {
        let rng = &mut Rng::new(haystack.len() as u64);
        let longest_row = rng.pick(&[2, 8, 40, 3 * needle.len() + 2]);
        let needle = &needle[..needle.len().min(rng.pick(&[1, 3, 1000]))];
        let check = rng.pick(&[
            check_as::<i32>,
            check_as::<i64>,
            check_as::<u32>,
            check_as::<u64>,
            check_as::<usize>,
        ]);
        let offsets =
            std::iter::successors(Some(rng.below(3)), |offset| Some(offset + rng.below(longest_row)));
        check(
            &haystack,
            &Vec::from_iter(offsets.take_while(|&offset| offset <= haystack.len())),
            needle,
            fold,
        );
    }
    property(1500, holds as fn(Case, bool));
}

#[test]
fn bad_offsets_name_their_row() {
    let fault = |offsets: &[i64]| Rows::new(b"abcd", offsets).err().map(|error| (error.row(), error.kind()));
    assert_eq!(fault(&[-1, 2]), Some((0, ErrorKind::Negative)));
    assert_eq!(fault(&[0, 2, -2]), Some((1, ErrorKind::Negative)));
    assert_eq!(fault(&[0, 1, 3, 2, 4]), Some((2, ErrorKind::Falling)));
    assert_eq!(fault(&[0, 4, 5]), Some((1, ErrorKind::BeyondValues)));
    assert_eq!(fault(&[0, 1 << 32, 4]), Some((0, ErrorKind::BeyondValues)));
    assert_eq!(fault(&[5]), Some((0, ErrorKind::BeyondValues)));
    assert_eq!([fault(&[]), fault(&[4]), fault(&[1, 1, 4])], [None; 3]);
    assert_eq!(Rows::new(b"ab", &[0, 2, 1]).unwrap_err().to_string(), "row 1 ends before it starts");
}
