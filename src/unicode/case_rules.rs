//! Folds every case of the patterns' characters to one form. ASCII letters are left to the dictionary.

use alloc::vec::Vec;

use super::cases::{Cases, Form};
use super::copy::{Folded, Rules};
use super::suspects::Suspects;
use crate::simd::Isa;

#[derive(Clone)]
pub(super) struct CaseRules {
    suspects: Suspects,
    /// The forms that are not folded, by the low six bits of their second byte.
    forms: [Vec<Folding>; 64],
}

/// A form, and what it becomes.
#[derive(Clone)]
struct Folding {
    form: Form,
    folded: Form,
}

impl CaseRules {
    pub(super) fn new(cases: &Cases, isa: Isa) -> CaseRules {
        let mut rules = CaseRules { suspects: Suspects::none(isa), forms: [const { Vec::new() }; 64] };
        for (form, folded) in cases.unfolded() {
            rules.suspects.add(form.bytes()[0], form.bytes()[1]);
            rules.forms[usize::from(form.bytes()[1] % 64)].push(Folding { form, folded });
        }
        rules
    }

    pub(super) fn memory_usage(&self) -> usize {
        let forms = self.forms.iter().map(|forms| size_of::<Folding>() * forms.capacity());
        size_of::<CaseRules>() + forms.sum::<usize>()
    }
}

impl Rules for CaseRules {
    fn suspects(&self) -> &Suspects {
        &self.suspects
    }

    #[inline]
    fn mend(&self, text: &[u8], at: usize, out: &mut Folded) -> usize {
        let rest = &text[at..out.span().end];
        let forms = &self.forms[usize::from(rest[1] % 64)];
        if let Some(Folding { form, folded }) = forms.iter().find(|folding| folding.form.starts(rest)) {
            out.replace(text, at..at + form.bytes().len(), folded.bytes(), false);
        }
        at + 1
    }
}
