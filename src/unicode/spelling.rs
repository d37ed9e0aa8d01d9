//! A pattern as the forms of its characters, for the searches that do not fold the text.

use alloc::vec::Vec;
use core::ops::Range;

use super::cases::{Cases, Form};
use crate::text::words;
use crate::word::operations;

/// The forms of each character, the folded one first. No character has more than four, and fewer are repeated.
#[derive(Clone, Default)]
pub(super) struct Spelling(pub(super) Vec<[Form; 4]>);

pub(super) enum Outcome {
    /// A pattern's index, and its match.
    Found(usize, Range<usize>),
    /// Folding will cost less. No match starts before this position.
    GaveUp(usize),
    None,
}

/// The forms that are as long as the folded one, and a byte that gives away each of the *odd* others, such as the
/// Kelvin sign for `k`.
pub(super) fn even_and_odd(forms: &[Form; 4]) -> (Vec<&[u8]>, Vec<u8>) {
    let (even, odd): (Vec<&[u8]>, Vec<&[u8]>) =
        forms.iter().map(Form::bytes).partition(|form| form.len() == forms[0].bytes().len());
    // Dashes and quotation marks start with 0xE2 too.
    (even, odd.iter().map(|form| if form[0] == 0xE2 { form[2] } else { form[0] }).collect())
}

impl Spelling {
    pub(super) fn new(mut pattern: &[u8], cases: &mut Cases) -> Option<Spelling> {
        let mut chars = Vec::new();
        while let Some(form) = Form::first_of(pattern) {
            let forms = Some(cases.of(form)).filter(|forms| forms.len() <= 4)?;
            chars.push([0, 1, 2, 3].map(|at| forms[at % forms.len()]));
            pattern = &pattern[form.bytes().len()..];
        }
        Some(Spelling(chars))
    }

    /// The end of the match at `start`, if there is one. Adds the characters compared to `debt`.
    #[inline]
    pub(super) fn verify(
        &self,
        text: &[u8],
        start: usize,
        whole_words: bool,
        debt: &mut usize,
    ) -> Option<usize> {
        let end = self.0.iter().try_fold(start, |at, forms| {
            operations::count(1);
            *debt += 1;
            forms.iter().find(|form| form.starts(&text[at..])).map(|form| at + form.bytes().len())
        })?;
        (!whole_words || words::is_whole_word(text, start, end)).then_some(end)
    }
}
