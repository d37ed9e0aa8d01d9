//! Compares the answers about factors with their definitions.

use std::ops::Range;

use packmatch::factors::{self, Automaton, Cell, Grid, Index, Square};

use super::naive;
use super::texts::Rng;

fn common_prefix_len(a: &[u8], b: &[u8]) -> usize {
    a.iter().zip(b).take_while(|(a, b)| a == b).count()
}

fn is_palindrome(text: &[u8]) -> bool {
    text.iter().eq(text.iter().rev())
}

fn all_ranges(len: usize) -> impl Iterator<Item = Range<usize>> {
    (0..len).flat_map(move |start| (start + 1..=len).map(move |end| start..end))
}

pub fn check_index(text: &[u8]) {
    let index = Index::new(text).unwrap();
    let len = text.len();
    let rng = &mut Rng::new(1);
    let longest = all_ranges(len)
        .map(|pair| common_prefix_len(&text[pair.start..], &text[pair.end..]))
        .max()
        .unwrap_or(0);
    let repeat = index.longest_repeat();
    assert_eq!(repeat.as_ref().map_or(0, |(a, _)| a.len()), longest, "{text:?}");
    assert!(repeat.is_none_or(|(a, b)| a.start < b.start && !a.is_empty() && text[a] == text[b]));
    for _ in 0..40 {
        let a = rng.below(len + 1);
        let b = rng.below(len + 1);
        let common = common_prefix_len(&text[a..], &text[b..]);
        assert_eq!(index.longest_common_extension(a, b), Ok(common), "{a} and {b} in {text:?}");
        let mut from =
            |start: usize| start..len.min(start + [common, common + 1, rng.below(len + 1)][rng.below(3)]);
        let a = from(a);
        let b = from(b);
        assert_eq!(
            index.compare(a.clone(), b.clone()),
            Ok(text[a.clone()].cmp(&text[b.clone()])),
            "{a:?} and {b:?} in {text:?}"
        );
        assert_eq!(index.equal(a.clone(), b.clone()), Ok(text[a.clone()] == text[b]));
        let pattern = [&text[a], &rng.text(1, b"ab")[..rng.below(2)]].concat();
        assert_eq!(index.occurrences(&pattern), naive::starts(text, &pattern));
    }
    let (first, second) = text.split_at(rng.below(len + 1));
    let starts = (0..first.len()).flat_map(|a| (0..second.len()).map(move |b| (a, b)));
    let common = factors::longest_common(first, second).unwrap();
    assert_eq!(
        common.as_ref().map_or(0, |(a, _)| a.len()),
        starts.map(|(a, b)| common_prefix_len(&first[a..], &second[b..])).max().unwrap_or(0)
    );
    assert!(common.is_none_or(|(a, b)| !a.is_empty() && first[a] == second[b]));
}

pub fn check_periods(text: &[u8]) {
    let len = text.len();
    let borders: Vec<usize> = (1..=len)
        .map(|end| (0..end).rfind(|&border| text[..end].ends_with(&text[..border])).unwrap())
        .collect();
    assert!(
        factors::periods(text).unwrap().into_iter().eq((1..).zip(&borders).map(|(end, border)| end - border))
    );
    assert_eq!(factors::borders(text).unwrap(), borders);
    let automaton = Automaton::new(text).unwrap();
    for (state, byte) in
        (0..=len).flat_map(|state| text.iter().take(4).chain(b"ab").map(move |&byte| (state, byte)))
    {
        let read = [&text[..state], &[byte]].concat();
        assert_eq!(automaton.next(state, byte), (0..=len).rfind(|&prefix| read.ends_with(&text[..prefix])));
    }
    assert_eq!((automaton.accepting_state(), automaton.next(len + 1, 0)), (len, None));

    let is_square = |range: Range<usize>| {
        !range.is_empty()
            && range.len().is_multiple_of(2)
            && text[range.clone()].ends_with(&text[range.start..][..range.len() / 2])
    };
    assert_eq!(
        factors::find_square(text).unwrap().map(is_square),
        all_ranges(len).any(is_square).then_some(true),
        "{text:?}"
    );

    let words: Vec<&[u8]> = factors::lyndon_factors(text).map(|range| &text[range]).collect();
    assert!(words.concat() == text && words.is_sorted_by(|a, b| a >= b), "{text:?}");
    assert!(
        words.iter().all(|&word| !word.is_empty() && (1..word.len()).all(|cut| word < &word[cut..])),
        "{text:?}"
    );
    assert_eq!(factors::maximal_suffix(text), (0..len).max_by_key(|&start| &text[start..]).unwrap_or(0));
}

/// The ways in which a prefix splits into palindromes.
#[derive(Clone, Copy, Default)]
struct Splits {
    /// Bit `k` is set if `k` palindromes make the prefix.
    counts: u8,
    /// Whether palindromes of even length make the prefix.
    into_even: bool,
}

pub fn check_palindromes(text: &[u8]) {
    let len = text.len();
    let palindromes: Vec<Range<usize>> =
        all_ranges(len).filter(|range| is_palindrome(&text[range.clone()])).collect();
    let mut lengths = vec![0; 2 * len + 1];
    let mut splits = vec![Splits::default(); len + 1];
    splits[0] = Splits { counts: 1, into_even: true };
    for range in &palindromes {
        lengths[range.start + range.end] = range.len().max(lengths[range.start + range.end]);
        let before = splits[range.start];
        splits[range.end].counts |= before.counts << 1;
        splits[range.end].into_even |= before.into_even && range.len().is_multiple_of(2);
    }
    assert_eq!(factors::palindrome_lengths(text).unwrap(), lengths);
    assert_eq!(
        factors::longest_palindrome(text).unwrap(),
        palindromes.iter().rev().max_by_key(|range| range.len()).cloned().unwrap_or(0..0)
    );
    assert_eq!(factors::is_even_palstar(text), Ok(splits[len].into_even), "{text:?}");
    for count in 1..=4 {
        let valid = |parts: Vec<Range<usize>>| {
            parts.len() == count
                && parts.iter().all(|part| palindromes.contains(part))
                && parts.into_iter().flatten().eq(0..len)
        };
        let possible = splits[len].counts >> count & 1 == 1;
        assert_eq!(
            factors::split_into_palindromes(text, count).unwrap().map(valid),
            possible.then_some(true),
            "{count} of {text:?}"
        );
    }
}

/// Rows of cells.
pub type Picture = Vec<Vec<u8>>;

fn part(picture: &Picture, Cell { row, column }: Cell, height: usize, width: usize) -> Vec<u8> {
    picture[row..row + height].iter().flat_map(|cells| &cells[column..column + width]).copied().collect()
}

fn corners(picture: &Picture, height: usize, width: usize) -> impl Iterator<Item = Cell> {
    let columns = (picture[0].len() + 1).saturating_sub(width);
    (0..(picture.len() + 1).saturating_sub(height))
        .flat_map(move |row| (0..columns).map(move |column| Cell { row, column }))
}

pub fn check_grids(first: &Picture, second: &Picture) {
    let bytes = [first, second].map(|picture| picture.join(&b'\n'));
    let grid = |index: usize, picture: &Picture| {
        Grid::new(&bytes[index], picture[0].len(), picture.len(), picture[0].len() + 1).unwrap()
    };
    let a = grid(0, first);
    let b = grid(1, second);
    let found = corners(first, b.height(), b.width())
        .filter(|&corner| part(first, corner, b.height(), b.width()) == second.concat());
    assert_eq!(a.find(b).unwrap(), found.collect::<Vec<_>>());

    let squares = |picture: &Picture, side: usize| {
        corners(picture, side, side).map(|corner| part(picture, corner, side, side)).collect::<Vec<_>>()
    };
    let largest = |holds: &dyn Fn(usize) -> bool| (1..=first.len()).rfind(|&side| holds(side));
    let content = |picture: &Picture, square: Square| part(picture, square.corner, square.side, square.side);

    let repeated = a.largest_repeated_square().unwrap();
    let repeats =
        |squares: Vec<Vec<u8>>| (1..squares.len()).any(|index| squares[..index].contains(&squares[index]));
    assert_eq!(
        repeated.map(|(square, _)| square.side),
        largest(&|side| repeats(squares(first, side))),
        "{first:?}"
    );
    assert!(repeated.is_none_or(|(x, y)| x != y && content(first, x) == content(first, y)));

    let common = a.largest_common_square(b).unwrap();
    let share = |of_first: Vec<Vec<u8>>, of_second: Vec<Vec<u8>>| {
        of_first.iter().any(|square| of_second.contains(square))
    };
    assert_eq!(
        common.map(|(square, _)| square.side),
        largest(&|side| share(squares(first, side), squares(second, side)))
    );
    assert!(common.is_none_or(|(x, y)| content(first, x) == content(second, y)));

    let symmetric = a.largest_symmetric_square().unwrap();
    assert_eq!(
        Some(symmetric.side),
        largest(&|side| squares(first, side).iter().any(|square| is_palindrome(square))),
        "{first:?}"
    );
    assert!(is_palindrome(&content(first, symmetric)));
}
