//! A pattern as the UTF-8 of every case of each character, for the searches that do not fold the text.

use alloc::vec::Vec;
use core::ops::Range;

use super::cases::{Cases, Form};
use crate::text::words::WordRule;
use crate::word::operations;

#[derive(Clone, Default)]
pub(super) struct Spelling {
    /// The forms of each character, the folded one first. None has more than four, and fewer are repeated.
    pub(super) chars: Vec<[Form; 4]>,
}

/// How a search without folding ended.
pub(super) enum Outcome {
    Found {
        pattern: usize,
        span: Range<usize>,
    },
    /// Folding will cost less. No match starts before this position.
    GaveUp(usize),
    None,
}

/// The forms of one character, divided by whether they are as long as the folded one.
pub(super) struct FormsByLength<'a> {
    /// The forms of that length, the folded one first.
    pub(super) even: Vec<&'a [u8]>,
    /// A byte that gives away each *odd* form: one of another length, such as the Kelvin sign for `k`.
    pub(super) odd_bytes: Vec<u8>,
}

impl FormsByLength<'_> {
    pub(super) fn new(forms: &[Form; 4]) -> FormsByLength<'_> {
        let (even, odd): (Vec<&[u8]>, Vec<&[u8]>) =
            forms.iter().map(Form::bytes).partition(|form| form.len() == forms[0].bytes().len());
        // Dashes and quotation marks start with 0xE2 too.
        let odd_bytes = odd.iter().map(|form| if form[0] == 0xE2 { form[2] } else { form[0] }).collect();
        FormsByLength { even, odd_bytes }
    }
}

impl Spelling {
    pub(super) fn new(mut pattern: &[u8], cases: &mut Cases) -> Option<Spelling> {
        let mut chars = Vec::new();
        while let Some(form) = Form::first_of(pattern) {
            let forms = Some(cases.of(form)).filter(|forms| forms.len() <= 4)?;
            chars.push([0, 1, 2, 3].map(|at| forms[at % forms.len()]));
            pattern = &pattern[form.bytes().len()..];
        }
        Some(Spelling { chars })
    }

    /// The end of the match at `start`, if there is one. Adds the characters compared to `debt`.
    #[inline]
    pub(super) fn verify(
        &self,
        text: &[u8],
        start: usize,
        words: Option<&WordRule>,
        debt: &mut usize,
    ) -> Option<usize> {
        let end = self.chars.iter().try_fold(start, |at, forms| {
            operations::count(1);
            *debt += 1;
            forms.iter().find(|form| form.starts(&text[at..])).map(|form| at + form.bytes().len())
        })?;
        words.is_none_or(|words| words.is_whole_word(text, start, end)).then_some(end)
    }
}
