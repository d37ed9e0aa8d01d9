//! The cases of each character.

use alloc::vec;
use alloc::vec::Vec;
use std::collections::HashMap;

use unicode_normalization::char::is_combining_mark;

use crate::text::sort::sort_few_by_key;
use crate::text::utf8::{decode, first_char};

/// One character in UTF-8.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Form {
    bytes: [u8; 4],
    len: u8,
}

impl Form {
    /// The character that `text` starts with. A lone surrogate counts as one, since Python's strings can hold it.
    pub(super) fn first_of(text: &[u8]) -> Option<Form> {
        let decoded = (!text.is_empty()).then(|| decode(text)).filter(|decoded| !decoded.is_malformed())?;
        let len = decoded.len;
        let mut bytes = [0; 4];
        bytes[..len].copy_from_slice(&text[..len]);
        Some(Form { bytes, len: len as u8 })
    }

    fn of(char: char) -> Form {
        let mut bytes = [0; 4];
        Form { len: char.encode_utf8(&mut bytes).len() as u8, bytes }
    }

    #[inline]
    pub(super) fn bytes(&self) -> &[u8] {
        &self.bytes[..usize::from(self.len)]
    }

    #[inline]
    pub(super) fn starts(&self, text: &[u8]) -> bool {
        text.len() >= usize::from(self.len)
            && self.bytes().iter().zip(text).all(|(expected, byte)| expected == byte)
    }
}

/// The characters met so far, each with all that fold as it does.
#[derive(Default)]
pub(super) struct Cases {
    by_form: HashMap<Form, Vec<Form>>,
}

impl Cases {
    /// All cases of `form`. The first is the *folded* form: one of the shortest, and in lower case if possible.
    pub(super) fn of(&mut self, form: Form) -> &[Form] {
        self.by_form.entry(form).or_insert_with(|| {
            let Some(char) = first_char(form.bytes()) else {
                return vec![form];
            };
            cases_of(char).into_iter().map(Form::of).collect()
        })
    }

    /// Every form beyond ASCII that is not folded, with its folded form.
    pub(super) fn unfolded(&self) -> HashMap<Form, Form> {
        let pairs = self.by_form.values().flat_map(|forms| forms[1..].iter().map(|&form| (form, forms[0])));
        pairs.filter(|(form, _)| form.len > 1).collect()
    }
}

/// Each character that has other cases, in rising order, with the next of them in a ring. `build.rs` writes it.
static NEXT_CASES: &[(char, char)] = &include!(concat!(env!("OUT_DIR"), "/next_cases.rs"));

/// All the characters that fold as `char` does, the folded one first.
pub(crate) fn cases_of(char: char) -> Vec<char> {
    let next_case = |&case: &char| {
        let place = NEXT_CASES.binary_search_by_key(&case, |&(key, _)| key).ok()?;
        Some(NEXT_CASES[place].1).filter(|&next| next != char)
    };
    let mut chars: Vec<char> = core::iter::successors(Some(char), next_case).collect();
    sort_few_by_key(&mut chars, |&case| {
        (case.len_utf8(), is_combining_mark(case), !case.is_lowercase(), case)
    });
    chars
}

#[cfg(all(test, not(packmatch_cross)))]
mod tests {
    use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

    use super::*;

    #[test]
    fn cases_are_those_of_unicodes_simple_folding() {
        // The two sides may follow different versions of Unicode, so only characters that both have are compared.
        let known = regex_syntax::parse(r"\p{Age=16.0}").unwrap();
        let HirKind::Class(Class::Unicode(known)) = known.kind() else { panic!("a class") };
        let is_known = |char: &char| known.iter().any(|range| (range.start()..=range.end()).contains(char));
        for char in known.iter().flat_map(|range| range.start()..=range.end()) {
            let mut class = ClassUnicode::new([ClassUnicodeRange::new(char, char)]);
            class.case_fold_simple();
            let mut cases = cases_of(char);
            cases.retain(|case| *case == char || is_known(case));
            cases.sort();
            assert!(class.iter().flat_map(|range| range.start()..=range.end()).eq(cases), "{char:?}");
        }
    }
}
