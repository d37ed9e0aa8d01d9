//! The `factors` module against its definitions.

use crate::common::factors::{Picture, check_grids, check_index, check_palindromes, check_periods};
use crate::common::texts::{Rng, all_strings, all_strings_up_to, fibonacci, thue_morse, tiled};
use crate::common::{Case, naive, property};
use packmatch::factors::{self, Error, Grid, Index};

fn check(text: &[u8]) {
    check_index(text);
    check_periods(text);
    check_palindromes(text);
}

fn picture(cells: &[u8], width: usize) -> Picture {
    cells.chunks_exact(width).map(<[u8]>::to_vec).collect()
}

#[test]
fn all_short_strings() {
    all_strings_up_to(b"ab", 12).chain(all_strings_up_to(b"ab\xff", 8)).for_each(|text| check(&text));
}

#[test]
fn generated_strings() {
    fn holds(case: Case) {
        check(&case.haystack[..case.haystack.len().min(300)]);
    }
    property(300, holds as fn(Case));
    [fibonacci(600), thue_morse(512), vec![0; 257], (0..=255).chain(0..=255).collect()]
        .iter()
        .for_each(|text| check(text));
}

#[test]
fn squares_planted_in_a_square_free_word() {
    let free: Vec<u8> = thue_morse(300).windows(2).map(|pair| b'1' + pair[0] - pair[1]).collect();
    assert_eq!(factors::find_square(&free), Ok(None));
    for (start, half) in
        (0..90).step_by(7).flat_map(|start| (1..60).step_by(3).map(move |half| (start, half)))
    {
        let twice = [&free[start..start + half], b"x"].concat().repeat(2);
        check_periods(&[&free[..start], b"y", &twice, b"z", &free[..half]].concat());
    }
}

/// Large enough for the radix sorts and for threads.
#[test]
fn a_planted_repeat_in_a_large_text() {
    let rng = &mut Rng::new(1);
    let mut text = [rng.text(400_000, b"ACGT"), tiled(b"AC", 5000), rng.prose(100_000)].concat();
    text.copy_within(1000..8000, 300_000);
    text[299_999] = b'<';
    text[307_000] = b'>';
    let index = Index::new(&text).unwrap();
    assert_eq!(index.longest_repeat(), Some((1000..8000, 300_000..307_000)));
    assert_eq!(
        factors::longest_common(&text[..200_000], &text[200_000..]),
        Ok(Some((1000..8000, 100_000..107_000)))
    );
    for len in [1, 5, 12, 100] {
        let pattern = rng.slice(&text, len);
        assert!(index.occurrences(pattern) == naive::starts(&text, pattern));
    }
    #[cfg(feature = "parallel")]
    assert_eq!(
        crate::common::check::on_threads(|| Index::new(&text).unwrap().longest_repeat()),
        index.longest_repeat()
    );
}

#[test]
fn all_small_grids() {
    for (index, cells) in all_strings(b"ab", 12).enumerate() {
        check_grids(
            &picture(&cells, [3, 4, 6][index % 3]),
            &picture(&cells[index % 5..][..4], [1, 2, 4][index / 3 % 3]),
        );
    }
}

#[test]
fn generated_grids() {
    fn holds(case: Case, width: u8, second_width: u8) {
        let width = 1 + usize::from(width % 16);
        let second_width = 1 + usize::from(second_width % 16);
        let first = picture(
            &tiled(&[&case.needle[..], b"a"].concat(), width * (1 + case.haystack.len() % 16)),
            width,
        );
        let second: Picture =
            first.iter().skip(first.len() / 3).map(|row| tiled(&row[width / 3..], second_width)).collect();
        check_grids(&first, &second);
    }
    property(300, holds as fn(Case, u8, u8));
}

#[test]
fn a_repetitive_grid_is_searched_by_names() {
    let mut cells = vec![b'a'; 50 * 50];
    cells[44 * 50 + 31] = b'b';
    let first = picture(&cells, 50);
    check_grids(&first, &first[25..45].iter().map(|row| row[20..33].to_vec()).collect());
    check_grids(&first, &picture(&cells[..11 * 17], 11));
}

#[test]
fn bad_input_is_refused() {
    let index = Index::new("abc").unwrap();
    assert_eq!(index.equal(0..1, 2..4), Err(Error::OutOfRange));
    assert_eq!(index.compare(std::ops::Range { start: 2, end: 1 }, 0..0), Err(Error::OutOfRange));
    assert_eq!(index.longest_common_extension(0, 4), Err(Error::OutOfRange));
    assert_eq!(factors::split_into_palindromes(b"aaaaa", 5), Err(Error::PalindromeCount));
    for (width, height, stride) in [(0, 1, 1), (1, 0, 1), (2, 1, 1), (2, 3, 2), (1, 2, usize::MAX)] {
        assert_eq!(Grid::new(b"abcde", width, height, stride).unwrap_err(), Error::BadGrid);
    }
    #[cfg(target_pointer_width = "64")]
    assert_eq!(Index::new(&vec![0; factors::MAX_LEN + 1]).unwrap_err(), Error::TooLong);
}
