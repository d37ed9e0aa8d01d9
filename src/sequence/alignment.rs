//! Works out where the errors of a site lie.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::RangeInclusive;

use super::alphabet::{Letters, meanings};
use super::letters::Normalisation;
use super::motif::{Element, Motif};
use super::{Alignment, Alphabet, SearcherBuilder, gaps};
use crate::approximate::Rules;

/// Aligns `motif` with all of `text`, which it matches with so many `errors`.
pub(super) fn align(
    options: &SearcherBuilder,
    mut motif: Motif,
    mut text: Vec<u8>,
    errors: usize,
    alphabet: Alphabet,
) -> Option<Alignment> {
    if errors == 0 {
        return Some(Alignment::exact(text.len()));
    }
    let changes =
        Normalisation { to_upper_case: options.ignores_case, to_dna: alphabet == Alphabet::Nucleotide };
    text.iter_mut().for_each(|letter| *letter = changes.of_letter(*letter));
    let kind = if alphabet == Alphabet::Protein { Letters::Protein } else { Letters::Nucleotides };
    if alphabet == Alphabet::Nucleotide {
        motif.make_dna(options.iupac);
    }
    // For each code that the motif has, the letters that it matches.
    let mut members = vec![Vec::new(); 128];
    for &code in &motif.letters {
        let letters = &mut members[usize::from(code)];
        if letters.is_empty() {
            *letters = meanings(code, kind)
                .filter(|_| options.iupac)
                .unwrap_or_else(|| vec![changes.of_letter(code)]);
        }
    }
    if !motif.elements.is_empty() {
        let matches = |motif: &Motif| {
            gaps::distance(options, motif, &members, &text).is_some_and(|distance| distance <= errors)
        };
        let lens = text.len().saturating_sub(errors)..=text.len() + errors;
        shorten_repeats(&mut motif, lens, matches);
        motif.letters = motif.spelled_out();
    }
    let letters = motif.letters;
    let [first, last] = options.config.exact_ends;
    let rules = Rules {
        pattern_len: letters.len(),
        inexact: first..letters.len().checked_sub(last).filter(|&end| first <= end)?,
        errors,
        has_gaps: options.allowed().slack() > 0,
        swaps: options.config.swaps,
    };
    rules.align(text.len(), &|row, at| members[usize::from(letters[row])].contains(&text[at]))
}

/// Lowers each repeat's greatest length, by binary search, as far as the motif still `matches`. A match then needs
/// just that length of each. The motif's whole length must be among `lens`, which leaves the last repeat few choices.
fn shorten_repeats(motif: &mut Motif, lens: RangeInclusive<usize>, matches: impl Fn(&Motif) -> bool) {
    // The fewest and the most letters of the motif, given the lengths that have been chosen.
    let mut shortest_len = motif.shortest_len();
    let mut longest_len = motif.longest_len();
    for index in 0..motif.elements.len() {
        let Element { least, most, .. } = motif.elements[index];
        let mut low = least.max(lens.start().saturating_sub(longest_len - most));
        let mut high = most.min(least + lens.end().saturating_sub(shortest_len));
        while low < high {
            let middle = low.midpoint(high);
            motif.elements[index].most = middle;
            if matches(motif) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        motif.elements[index].most = high;
        shortest_len += high - least;
        longest_len -= most - high;
    }
}
