//! Spells pieces that may have one error, for patterns of four letters.
//!
//! In DNA, k + 1 exact pieces are so short that they occur everywhere. But a match also has a piece with at most one
//! error among half as many, or else one exact piece that is left over. A piece's *neighbours* are all strings of its
//! length that a text can have where it matches so. Their symbols are *codes* of two bits, so any text has only four.

use alloc::vec::Vec;
use core::ops::Range;

use super::candidate::Candidate;
use super::plan::{Plan, sifting_cost};
use super::sieve::CODE_MASK;
use super::{Error, Finder};

/// Longer pieces would have more neighbours, and are rare enough without their further letters.
const LONGEST_PIECE: usize = 12;

/// A piece with sets of letters may stand for at most this many strings.
const MOST_SPELLINGS: usize = 16;

/// Each neighbour takes about 64 bytes while the index is built, which holds that under 256 MiB.
const MOST_NEIGHBOURS: usize = 3 << 20;

/// A set of codes, with a bit for each.
type Codes = u8;
const ANY_CODE: Codes = 0b1111;

struct Piece {
    span: Range<usize>,
    may_have_error: bool,
}

/// About the number of neighbours of `len` plain letters.
fn neighbour_count(finder: &Finder, len: usize) -> usize {
    1 + len * if finder.distance.slack() > 0 { 9 } else { 3 }
}

/// The pieces that are least likely to occur by chance, unless the pattern is too short for them.
fn pieces_of(finder: &Finder, index: usize) -> Option<Vec<Piece>> {
    let inexact_count = finder.errors_of(index).div_ceil(2);
    let has_exact = finder.errors_of(index).is_multiple_of(2);
    let gap = usize::from(finder.swaps);
    let len = finder.pattern(index).len();
    let rest_start = |piece_len: usize| inexact_count * (piece_len + gap);
    let rest_len = |piece_len: usize| len.saturating_sub(rest_start(piece_len)).min(LONGEST_PIECE);
    // The chances are in units of 4^-LONGEST_PIECE.
    let chance = |&piece_len: &usize| {
        let of_inexact =
            (inexact_count * neighbour_count(finder, piece_len)) << (2 * (LONGEST_PIECE - piece_len));
        of_inexact + (usize::from(has_exact) << (2 * (LONGEST_PIECE - rest_len(piece_len))))
    };
    let fits = |&piece_len: &usize| {
        if has_exact { rest_len(piece_len) > 0 } else { rest_start(piece_len) <= len + gap }
    };
    let piece_len = (4..=LONGEST_PIECE).filter(fits).min_by_key(chance)?;
    let starts = (0..inexact_count).map(|piece| piece * (piece_len + gap));
    let inexact = starts.map(|start| Piece { span: start..start + piece_len, may_have_error: true });
    let rest = rest_start(piece_len)..rest_start(piece_len) + rest_len(piece_len);
    Some(inexact.chain(has_exact.then_some(Piece { span: rest, may_have_error: false })).collect())
}

/// Adds each string that takes one of its codes at each place. A string has two bits for each, the first lowest.
fn add_strings(places: &mut dyn Iterator<Item = Codes>, strings: &mut Vec<u64>) {
    let first = strings.len();
    strings.push(0);
    for (place, codes) in places.enumerate() {
        let prefixes = first..strings.len();
        let lowest = u64::from(codes.trailing_zeros());
        for code in (lowest + 1..4).filter(|code| codes >> code & 1 == 1) {
            prefixes.clone().for_each(|at| strings.push(strings[at] | code << (2 * place)));
        }
        strings[prefixes].iter_mut().for_each(|string| *string |= (lowest % 4) << (2 * place));
    }
}

/// Replaces `strings` with the distinct neighbours of a piece.
fn spell(finder: &Finder, letters: &[Codes], may_have_error: bool, strings: &mut Vec<u64>) {
    strings.clear();
    let mut add = |parts: [&[Codes]; 3]| {
        add_strings(&mut parts.into_iter().flatten().copied().take(letters.len()), strings)
    };
    add([letters, &[], &[]]);
    for at in (0..letters.len()).filter(|_| may_have_error) {
        let (before, from) = letters.split_at(at);
        add([before, &[ANY_CODE], &from[1..]]);
        if finder.distance.slack() > 0 {
            add([before, &from[1..], &[ANY_CODE]]);
        }
        // What is added before the piece is no error of it.
        if finder.distance.slack() > 0 && at > 0 {
            add([before, &[ANY_CODE], from]);
        }
        if finder.swaps && from.len() > 1 {
            add([before, &[from[1], from[0]], &from[2..]]);
        }
    }
    strings.sort_unstable();
    strings.dedup();
}

/// `None` if the neighbours would be too many. A scan costs `scan_cost` for each pattern and position.
pub(super) fn plan(finder: &Finder, scan_cost: f64) -> Result<Option<Plan>, Error> {
    let code_bit = |byte: &u8| 1 << ((byte & CODE_MASK) >> 1);
    let letters = finder.alphabet.letters.iter();
    let codes: Vec<Codes> =
        letters.map(|letter| letter.bytes.iter().map(code_bit).fold(0, |codes, bit| codes | bit)).collect();
    let least_count = finder.distance.errors().div_ceil(2)
        * neighbour_count(finder, finder.shortest.min(LONGEST_PIECE) / 2);
    let mut plan = Plan { has_neighbours: true, ..Plan::default() };
    let mut strings = Vec::new();
    for index in 0..finder.count() {
        if plan.owners.len() + (finder.count() - index).saturating_mul(least_count) > MOST_NEIGHBOURS {
            return Ok(None);
        }
        let letters = Vec::from_iter(finder.pattern(index).iter().map(|&letter| codes[usize::from(letter)]));
        let spellings = |piece: &Piece| {
            letters[piece.span.clone()].iter().map(|codes| codes.count_ones() as usize).product::<usize>()
        };
        let rate_of = |piece: &Piece| {
            let count = spellings(piece)
                * if piece.may_have_error { neighbour_count(finder, piece.span.len()) } else { 1 };
            count as f64 / (1 << (2 * piece.span.len())) as f64
        };
        let pieces = pieces_of(finder, index)
            .filter(|pieces| pieces.iter().all(|piece| spellings(piece) <= MOST_SPELLINGS));
        let rate = pieces.iter().flatten().map(rate_of).sum();
        let Some(pieces) = pieces.filter(|_| rate * sifting_cost(finder, letters.len()) < scan_cost) else {
            plan.scanned.push(index as u32);
            continue;
        };
        plan.admit(finder, index, rate);
        for Piece { span, may_have_error } in pieces {
            spell(finder, &letters[span.clone()], may_have_error, &mut strings);
            for string in &strings {
                let bytes: [u8; LONGEST_PIECE] =
                    core::array::from_fn(|place| (string >> (2 * place) << 1) as u8 & CODE_MASK);
                plan.spellings.push(&bytes[..span.len()])?;
                plan.owners.push(Candidate { pattern: index as u32, diagonal: -(span.start as i32) });
            }
        }
    }
    Ok(Some(plan))
}
