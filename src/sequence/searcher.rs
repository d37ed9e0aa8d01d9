//! The prepared motifs, and the finder that suits each kind of letters.

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;
use std::sync::OnceLock;

use super::alphabet::{Letters, complement};
use super::grouping;
use super::letters::{Normalisation, Survey};
use super::motif::{Anchors, Motif};
use super::sites::SiteFinder;
use super::{Alignment, Alphabet, Error, ErrorKind, SearcherBuilder, alignment, gaps, rivals};
use crate::simd::Isa;
use crate::text::window::Context;

/// The motifs as they were given. Unlike a list of patterns, they have no limit.
#[derive(Default)]
pub(super) struct Sources {
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl Sources {
    pub(super) fn push(&mut self, source: &[u8]) {
        self.bytes.extend_from_slice(source);
        self.ends.push(self.bytes.len());
    }

    fn get(&self, index: usize) -> Option<&[u8]> {
        let start = index.checked_sub(1).map_or(Some(&0), |before| self.ends.get(before))?;
        Some(&self.bytes[*start..*self.ends.get(index)?])
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.ends.len()).filter_map(|index| self.get(index))
    }
}

struct Shared {
    options: SearcherBuilder,
    sources: Sources,
    /// The letters before a site's start, and after it, that bear on the site. `None` if it can be of any length.
    context: Option<Context>,
    /// What a sequence is taken for if its letters do not tell.
    usual: Alphabet,
    /// One for each kind of [`Letters`], built on first use.
    finders: [OnceLock<SiteFinder>; 3],
}

/// Motifs and their options, prepared for search. [`SearcherBuilder`] makes one, and its clones share their memory.
#[derive(Clone)]
pub struct Searcher {
    shared: Arc<Shared>,
}

impl Searcher {
    pub(super) fn new(options: SearcherBuilder, sources: Sources) -> Result<Searcher, Error> {
        let mut motif = Motif::default();
        let mut longest_len = Some(1);
        let mut has_anchors = false;
        for (index, source) in sources.iter().enumerate() {
            let checked = motif.read(&options, source).and_then(|()| gaps::check(&options, &motif));
            checked.map_err(|kind| Error { motif: Some(index), kind })?;
            longest_len = longest_len.filter(|_| !motif.is_unbounded).map(|len| motif.longest_len().max(len));
            has_anchors |= motif.anchors != Anchors::default();
        }
        let edits = options.allowed().slack();
        // With more letters on each side, the ends of a piece are never taken for those of its sequence.
        let margin = if has_anchors { Anchors::CONTEXT_LEN } else { 0 };
        let widened = |Context { before, after }| Context { before: before + margin, after: after + margin };
        let context = longest_len.map(|len| widened(rivals::context(len + edits, edits)));
        let is_inosine = |letter: u8| options.iupac && letter.eq_ignore_ascii_case(&b'I');
        let is_amino_acid =
            |&byte: &u8| byte.is_ascii_alphabetic() && complement(byte).is_none() && !is_inosine(byte);
        let has_amino_acid = sources.bytes.iter().any(is_amino_acid);
        let usual =
            options.alphabet.unwrap_or(if has_amino_acid { Alphabet::Protein } else { Alphabet::Nucleotide });
        let letters = if usual == Alphabet::Protein { Letters::Protein } else { Letters::Bases };
        let finders: [OnceLock<SiteFinder>; 3] = Default::default();
        let first =
            grouping::site_finder(&options, &sources, letters).map_err(|kind| Error { motif: None, kind })?;
        if let Some(error) = first.letter_error.clone().filter(|_| options.alphabet.is_some()) {
            return Err(error);
        }
        finders[letters as usize].get_or_init(|| first);
        Ok(Searcher { shared: Arc::new(Shared { options, sources, context, usual, finders }) })
    }

    /// The number of motifs given.
    pub fn len(&self) -> usize {
        self.shared.sources.ends.len()
    }

    /// Whether there are no motifs.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The letters that bear on a site, unless it can be of any length. It is for this package's command.
    #[doc(hidden)]
    pub fn context(&self) -> Option<Context> {
        self.shared.context
    }

    pub(super) fn options(&self) -> &SearcherBuilder {
        &self.shared.options
    }

    pub(super) fn isa(&self) -> Isa {
        self.options().approximate.exact.isa
    }

    pub(super) fn usual_alphabet(&self) -> Alphabet {
        self.shared.usual
    }

    /// The finder for letters of an alphabet, and how they must be changed for it.
    pub(super) fn finder(&self, alphabet: Alphabet, survey: Survey) -> (&SiteFinder, Normalisation) {
        let Shared { options, sources, finders, .. } = &*self.shared;
        let letters = match alphabet {
            Alphabet::Protein => Letters::Protein,
            _ if options.iupac && survey.has_non_base => Letters::Nucleotides,
            _ => Letters::Bases,
        };
        let build = || {
            grouping::site_finder(options, sources, letters)
                .expect("the motifs are checked, so only memory can fail")
        };
        let changes = Normalisation {
            to_upper_case: options.ignores_case && survey.has_lower_case,
            to_dna: alphabet == Alphabet::Nucleotide && survey.has_u,
        };
        (finders[letters as usize].get_or_init(build), changes)
    }

    /// Why a motif cannot be searched in sequences of an alphabet, if one cannot.
    pub(super) fn check_alphabet(&self, alphabet: Alphabet) -> Result<(), Error> {
        let (finder, _) = self.finder(alphabet, Survey::default());
        finder.letter_error.clone().map_or(Ok(()), Err)
    }

    /// Aligns a motif with the letters of its site, read along its strand.
    pub(super) fn align(
        &self,
        index: usize,
        text: Vec<u8>,
        errors: usize,
        alphabet: Alphabet,
    ) -> Option<Alignment> {
        let mut motif = Motif::default();
        motif.read(self.options(), self.shared.sources.get(index)?).ok()?;
        alignment::align(self.options(), motif, text, errors, alphabet)
    }
}

impl fmt::Debug for Searcher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Searcher")
            .field("len", &self.len())
            .field("options", self.options())
            .finish_non_exhaustive()
    }
}

/// The fault of a letter that nucleotides lack.
pub(super) fn no_complement(index: usize, letter: u8) -> Error {
    Error { motif: Some(index), kind: ErrorKind::NoComplement(letter) }
}
