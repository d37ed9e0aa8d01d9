//! The prepared motifs, and the finder that suits each kind of letters.

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;
use std::sync::OnceLock;

use super::alphabet::{Letters, alphabet_of, complement};
use super::found::Found;
use super::grouping;
use super::letters::{Normalisation, Survey};
use super::motif::{Anchors, Motif};
use super::sites::SiteFinder;
use super::sources::Sources;
use super::{Alignment, Alphabet, Error, SearcherBuilder, Site, alignment, gaps, rivals};
use crate::simd::Isa;
use crate::text::Context;

struct Shared {
    options: SearcherBuilder,
    sources: Sources,
    /// The letters before a site's start, and after it, that bear on the site. `None` if it can be of any length.
    context: Option<Context>,
    /// What a sequence is taken for if its letters do not tell.
    usual: Alphabet,
    /// One for each kind of [`Letters`], built on first use.
    finders: [OnceLock<Result<SiteFinder, Error>>; 3],
}

/// Motifs and their options, prepared for search. [`SearcherBuilder`] makes one, and its clones share their memory.
#[derive(Clone)]
pub struct Searcher {
    shared: Arc<Shared>,
}

impl Searcher {
    /// Prepares motifs of exact letters, on both strands.
    ///
    /// # Errors
    ///
    /// If a motif is bad, or a limit is passed.
    pub fn new<M: AsRef<[u8]>>(motifs: impl IntoIterator<Item = M>) -> Result<Searcher, Error> {
        SearcherBuilder::new().build(motifs)
    }

    /// A builder with the default options.
    pub fn builder() -> SearcherBuilder {
        SearcherBuilder::new()
    }

    pub(super) fn build(options: SearcherBuilder, sources: Sources) -> Result<Searcher, Error> {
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
        let finders: [OnceLock<Result<SiteFinder, Error>>; 3] = Default::default();
        let first = grouping::site_finder(&options, &sources, letters)?;
        if let Some(error) = first.letter_error.clone().filter(|_| options.alphabet.is_some()) {
            return Err(error);
        }
        finders[letters as usize].get_or_init(|| Ok(first));
        Ok(Searcher { shared: Arc::new(Shared { options, sources, context, usual, finders }) })
    }

    /// The number of motifs given.
    pub fn len(&self) -> usize {
        self.shared.sources.len()
    }

    /// Whether there are no motifs.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Where the errors of `site` lie, read along its strand. It must be a site of this searcher in `letters`. Each repeat
    /// is as short as the distance allows.
    ///
    /// ```
    /// use packmatch::sequence::{Distance, Searcher};
    ///
    /// let searcher = Searcher::builder().distance(Distance::Mismatches(1)).build(["GATTACA"])?;
    /// let site = searcher.find_iter(b"CCTGTAAGC").next().unwrap();
    /// assert_eq!(searcher.alignment(b"CCTGTAAGC", site).to_string(), "1=1X5=");
    /// # Ok::<(), packmatch::sequence::Error>(())
    /// ```
    pub fn alignment(&self, letters: &[u8], site: Site) -> Alignment {
        let alphabet = self.options().alphabet.unwrap_or_else(|| alphabet_of(letters, self.shared.usual));
        // A site on a circle may go on at the sequence's start.
        let around = letters.get(site.start..).unwrap_or_default().iter().chain(letters);
        let letters = &Vec::from_iter(around.copied().take(site.len()));
        let site = site.with_range(site.start as u64..site.end as u64);
        Found { site, is_tied: false, letters, alphabet }.alignment(self).unwrap_or_default()
    }

    /// The letters that bear on a site, unless it can be of any length.
    pub(crate) fn context(&self) -> Option<Context> {
        self.shared.context
    }

    pub(super) fn options(&self) -> &SearcherBuilder {
        &self.shared.options
    }

    pub(super) fn isa(&self) -> Isa {
        self.options().config.exact.isa
    }

    pub(super) fn usual_alphabet(&self) -> Alphabet {
        self.shared.usual
    }

    /// The finder for letters of an alphabet, and how they must be changed for it. Only memory can be lacking.
    pub(super) fn finder(
        &self,
        alphabet: Alphabet,
        survey: Survey,
    ) -> Result<(&SiteFinder, Normalisation), Error> {
        let Shared { options, sources, finders, .. } = &*self.shared;
        let letters = match alphabet {
            Alphabet::Protein => Letters::Protein,
            _ if options.iupac && survey.has_non_base => Letters::Nucleotides,
            _ => Letters::Bases,
        };
        let finder =
            finders[letters as usize].get_or_init(|| grouping::site_finder(options, sources, letters));
        let changes = Normalisation {
            to_upper_case: options.ignores_case && survey.has_lower_case,
            to_dna: alphabet == Alphabet::Nucleotide && survey.has_u,
        };
        Ok((finder.as_ref().map_err(Error::clone)?, changes))
    }

    /// Why a motif cannot be searched in sequences of an alphabet, if one cannot.
    pub(super) fn check_alphabet(&self, alphabet: Alphabet) -> Result<(), Error> {
        let (finder, _) = self.finder(alphabet, Survey::default())?;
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
