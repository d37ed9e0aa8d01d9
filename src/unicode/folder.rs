//! Folds text, as far as the patterns' characters go. ASCII letters are left to the dictionary.

use alloc::vec::Vec;

use super::cases::{Cases, Form};
use crate::dictionary::{Dictionary, DictionaryBuilder, Error};
use crate::simd::Engine;
use crate::word::operations;

#[derive(Clone)]
pub(super) struct Folder {
    unfolded: Dictionary,
    /// What each of those becomes.
    folded: Vec<Form>,
}

/// A folded copy of some text.
#[derive(Clone, Debug, Default)]
pub(super) struct Folded {
    pub(super) bytes: Vec<u8>,
    /// The offsets after characters that became shorter, each with the bytes lost up to there.
    cuts: Vec<(usize, usize)>,
}

impl Folded {
    pub(super) fn clear(&mut self) {
        self.bytes.clear();
        self.cuts.clear();
    }

    pub(super) fn original_offset(&self, offset: usize) -> usize {
        offset + self.cuts[..self.cuts.partition_point(|cut| cut.0 <= offset)].last().map_or(0, |cut| cut.1)
    }
}

impl Folder {
    pub(super) fn new(cases: &Cases, engine: Engine) -> Result<Folder, Error> {
        let (unfolded, folded): (Vec<Form>, Vec<Form>) = cases.unfolded().into_iter().unzip();
        let mut builder = DictionaryBuilder::new();
        builder.finder.options.set_engine(engine);
        Ok(Folder { unfolded: builder.build(unfolded.iter().map(Form::bytes))?, folded })
    }

    pub(super) fn changes(&self, text: &[u8]) -> bool {
        self.unfolded.is_match(text)
    }

    pub(super) fn append(&self, text: &[u8], out: &mut Folded) {
        operations::count(text.len());
        let (mut from, mut lost) = (0, out.cuts.last().map_or(0, |cut| cut.1));
        out.bytes.reserve(text.len());
        for found in self.unfolded.find_iter(text) {
            let form = self.folded[found.pattern()].bytes();
            out.bytes.extend_from_slice(&text[from..found.start()]);
            out.bytes.extend(form);
            if form.len() < found.range().len() {
                lost += found.range().len() - form.len();
                out.cuts.push((out.bytes.len(), lost));
            }
            from = found.end();
        }
        out.bytes.extend_from_slice(&text[from..]);
    }
}
