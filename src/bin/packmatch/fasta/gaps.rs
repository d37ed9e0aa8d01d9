//! Finds motifs in which a letter repeats a variable number of times.
//!
//! A set of positions is a row of bits. Going through the motif backwards turns the positions at which its rest
//! matches into those at which one more letter does, 64 at a time.

use std::collections::HashMap;
use std::ops::Range;

use super::bases::meanings;
use super::spelling::Element;
use crate::args::SequenceKind;

type Positions = Vec<u64>;

/// Where each code fits in a text. All motifs share it.
pub struct Fits<'a> {
    text: &'a [u8],
    alphabet: SequenceKind,
    known: HashMap<u8, Positions>,
}

impl<'a> Fits<'a> {
    pub fn new(text: &'a [u8], alphabet: SequenceKind) -> Self {
        Fits { text, alphabet, known: HashMap::new() }
    }

    fn of(&mut self, code: u8) -> &[u64] {
        self.known.entry(code).or_insert_with(|| {
            let mut positions = vec![0; self.text.len() / 64 + 1];
            for letter in meanings(code, self.alphabet).unwrap_or_default() {
                for (word, letters) in positions.iter_mut().zip(self.text.chunks(64)) {
                    let mut flags = [0; 64];
                    flags.iter_mut().zip(letters).for_each(|(flag, &byte)| *flag = u8::from(byte == letter));
                    // The product gathers eight flags in its top byte.
                    let gathered = |flags: &[u8; 8]| {
                        u64::from_le_bytes(*flags).wrapping_mul(0x0102_0408_1020_4080) >> 56
                    };
                    *word |=
                        flags.as_chunks().0.iter().rev().fold(0, |bits, eight| bits << 8 | gathered(eight));
                }
            }
            positions
        })
    }
}

/// The positions in `here` that have a position in `there` exactly `distance` after them.
fn followed_by(here: &[u64], there: &[u64], distance: usize) -> Positions {
    let there = there.get(distance / 64..).unwrap_or_default();
    let shift = distance % 64;
    let mut moved: Positions = Vec::with_capacity(here.len());
    moved.extend(there.windows(2).map(|pair| pair[0] >> shift | pair[1] << 1 << (63 - shift)));
    moved.extend(there.last().map(|last| last >> shift));
    moved.resize(here.len(), 0);
    moved.iter_mut().zip(here).for_each(|(word, here)| *word &= here);
    moved
}

/// Puts `count` letters that fit before each of `rest`, or any number up to that. It takes steps that double.
fn preceded(mut rest: Positions, fits: &[u64], mut count: usize, is_optional: bool) -> Positions {
    let mut runs = fits.to_vec();
    let mut run_len = 1;
    let mut step = 1;
    while count > 0 {
        // Steps of 1, 2, 4 and so on, and then what is left, add up to each number on the way.
        let taken = step.min(count);
        if taken != run_len {
            runs = if taken > run_len {
                followed_by(&runs, &runs, taken - run_len)
            } else {
                preceded(fits.to_vec(), fits, taken - 1, false)
            };
            run_len = taken;
        }
        let longer = followed_by(&runs, &rest, taken);
        if is_optional {
            rest.iter_mut().zip(longer).for_each(|(word, longer)| *word |= longer);
        } else {
            rest = longer;
        }
        count -= taken;
        step *= 2;
    }
    rest
}

fn first_from(positions: &[u64], from: usize) -> Option<usize> {
    let mut words = positions.iter().enumerate().skip(from / 64);
    words.find_map(|(index, &word)| {
        let word = if index == from / 64 { word >> (from % 64) << (from % 64) } else { word };
        (word != 0).then(|| 64 * index + word.trailing_zeros() as usize)
    })
}

/// Each start of the motif, with its earliest end.
pub fn spans<'m>(
    motif: &'m [Element],
    fits: &mut Fits,
) -> Option<impl Iterator<Item = Range<usize>> + use<'m>> {
    let mut starts = vec![u64::MAX; fits.text.len() / 64 + 1];
    let mut rests = Vec::new();
    for element in motif.iter().rev() {
        let fits = fits.of(element.letter);
        if element.is_variable() {
            rests.push(starts.clone());
            starts = preceded(starts, fits, element.most - element.least, true);
        }
        starts = preceded(starts, fits, element.least, false);
    }
    let first = first_from(&starts, 0)?;
    let each_start = std::iter::successors(Some(first), move |&last| first_from(&starts, last + 1));
    Some(each_start.map(move |start| {
        let mut rests = rests.iter().rev();
        let pass = |at: usize, element: &Element| match element.is_variable() {
            true => rests.next().and_then(|rest| first_from(rest, at + element.least)).unwrap_or(at),
            false => at + element.least,
        };
        start..motif.iter().fold(start, pass)
    }))
}
