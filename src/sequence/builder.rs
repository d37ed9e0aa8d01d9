//! The options of a search of sequences.

use super::sources::Sources;
use super::{Alphabet, Distance, Error, ErrorKind, Searcher, Strand};
use crate::approximate;
use crate::engine::Config;
use crate::{Backend, UnsupportedBackend};

/// Builds a [`Searcher`].
#[derive(Clone, Debug)]
pub struct SearcherBuilder {
    pub(super) iupac: bool,
    pub(super) wildcards: bool,
    pub(super) ignores_case: bool,
    pub(super) circular: bool,
    /// Whether the plus strand is searched, and whether the minus strand is.
    pub(super) strands: [bool; 2],
    pub(super) alphabet: Option<Alphabet>,
    /// The backend, the distance and the rules for errors.
    pub(super) config: Config,
}

impl Default for SearcherBuilder {
    fn default() -> SearcherBuilder {
        SearcherBuilder {
            iupac: false,
            wildcards: false,
            ignores_case: false,
            circular: false,
            strands: [true; 2],
            alphabet: None,
            config: Config::default(),
        }
    }
}

impl SearcherBuilder {
    /// The defaults: exact letters, both strands, linear sequences, and an alphabet that is told by the letters.
    ///
    /// ```
    /// let searcher = packmatch::sequence::SearcherBuilder::new().build(["GAATTC"])?;
    /// assert_eq!(searcher.find_iter(b"TTGAATTCA").count(), 2); // a palindrome is on both strands
    /// # Ok::<(), packmatch::sequence::Error>(())
    /// ```
    pub fn new() -> SearcherBuilder {
        SearcherBuilder::default()
    }

    /// Reads IUPAC codes in motifs, and `{n}` or `{m,n}` after a letter as its repeats. A code matches a sequence's
    /// code if it includes all of that one's bases, so `N` matches any, and `A` does not match `N`.
    ///
    /// ```
    /// use packmatch::sequence::SearcherBuilder;
    ///
    /// let searcher = SearcherBuilder::new().iupac(true).build(["TTGN{2,4}TAY"])?;
    /// assert_eq!(searcher.find_iter(b"CTTGGNGTATC").count(), 1);
    /// # Ok::<(), packmatch::sequence::Error>(())
    /// ```
    pub fn iupac(&mut self, yes: bool) -> &mut SearcherBuilder {
        self.iupac = yes;
        self
    }

    /// Reads motifs as [wildcards](crate::wildcard). The sites of one with `+` or `*` do not overlap, and its search
    /// holds each sequence whole.
    ///
    /// ```
    /// use packmatch::sequence::SearcherBuilder;
    ///
    /// let searcher = SearcherBuilder::new().wildcards(true).build(["AN+G"])?;
    /// assert_eq!(searcher.find_iter(b"GANNNG").next().map(|site| site.range()), Some(1..6));
    /// # Ok::<(), packmatch::sequence::Error>(())
    /// ```
    pub fn wildcards(&mut self, yes: bool) -> &mut SearcherBuilder {
        self.wildcards = yes;
        self
    }

    /// Makes lower case, as in a soft-masked genome, match upper case.
    ///
    /// ```
    /// use packmatch::sequence::SearcherBuilder;
    ///
    /// let searcher = SearcherBuilder::new().ignore_case(true).build(["GATTA"])?;
    /// assert_eq!(searcher.find_iter(b"GAtta").count(), 1);
    /// # Ok::<(), packmatch::sequence::Error>(())
    /// ```
    pub fn ignore_case(&mut self, yes: bool) -> &mut SearcherBuilder {
        self.ignores_case = yes;
        self
    }

    /// Searches only one strand, or those of a list.
    ///
    /// ```
    /// use packmatch::sequence::{SearcherBuilder, Strand};
    ///
    /// let searcher = SearcherBuilder::new().strands(Strand::Minus).build(["AAC"])?;
    /// assert_eq!(searcher.find_iter(b"AAC-GTT").count(), 1);
    /// # Ok::<(), packmatch::sequence::Error>(())
    /// ```
    pub fn strands(&mut self, strands: impl AsRef<[Strand]>) -> &mut SearcherBuilder {
        self.strands = [Strand::Plus, Strand::Minus].map(|strand| strands.as_ref().contains(&strand));
        self
    }

    /// Lets a site cross from a sequence's end to its start. None is longer than the sequence.
    ///
    /// ```
    /// use packmatch::sequence::SearcherBuilder;
    ///
    /// let searcher = SearcherBuilder::new().circular(true).build(["GGAA"])?;
    /// assert_eq!(searcher.find_iter(b"AACGG").next().map(|site| site.range()), Some(3..7));
    /// # Ok::<(), packmatch::sequence::Error>(())
    /// ```
    pub fn circular(&mut self, yes: bool) -> &mut SearcherBuilder {
        self.circular = yes;
        self
    }

    /// Says what the sequences are. Otherwise each is told by its first 1,000 letters.
    ///
    /// ```
    /// use packmatch::sequence::{Alphabet, SearcherBuilder};
    ///
    /// let searcher = SearcherBuilder::new().alphabet(Alphabet::Protein).build(["GAT"])?;
    /// assert_eq!(searcher.find_iter(b"GATC").count(), 1);
    /// # Ok::<(), packmatch::sequence::Error>(())
    /// ```
    pub fn alphabet(&mut self, alphabet: Alphabet) -> &mut SearcherBuilder {
        self.alphabet = Some(alphabet);
        self
    }

    /// Lets a site differ from its motif. With edits, only the best of a motif's matches that nearly coincide is a site.
    ///
    /// ```
    /// use packmatch::sequence::{Distance, SearcherBuilder};
    ///
    /// let searcher = SearcherBuilder::new().distance(Distance::Edits(1)).build(["GATTACA"])?;
    /// assert_eq!(searcher.find_iter(b"CCGATACACC").count(), 1);
    /// # Ok::<(), packmatch::sequence::Error>(())
    /// ```
    pub fn distance(&mut self, distance: Distance) -> &mut SearcherBuilder {
        self.config.distance = Some(distance);
        self
    }

    /// Makes [two neighbours that have changed places](approximate::FinderBuilder::swaps) one edit.
    ///
    /// ```
    /// use packmatch::sequence::{Distance, SearcherBuilder};
    ///
    /// let searcher = SearcherBuilder::new().distance(Distance::Edits(1)).swaps(true).build(["GGATCCCA"])?;
    /// assert_eq!(searcher.find_iter(b"GGTACCCA").count(), 1);
    /// # Ok::<(), packmatch::sequence::Error>(())
    /// ```
    pub fn swaps(&mut self, yes: bool) -> &mut SearcherBuilder {
        self.config.swaps = yes;
        self
    }

    /// Gives a motif [one error for so many letters](approximate::FinderBuilder::letters_per_error) of its least length.
    ///
    /// ```
    /// use packmatch::sequence::{Distance, SearcherBuilder};
    ///
    /// let searcher = SearcherBuilder::new().distance(Distance::Mismatches(2)).letters_per_error(5).build(["GGA", "CCCAC"])?;
    /// assert_eq!(searcher.find_iter(b"GGC-CCTAC").count(), 1);
    /// # Ok::<(), packmatch::sequence::Error>(())
    /// ```
    pub fn letters_per_error(&mut self, letters: usize) -> &mut SearcherBuilder {
        self.config.letters_per_error = letters;
        self
    }

    /// Keeps errors out of [a motif's first and last letters](approximate::FinderBuilder::exact_ends). On the minus strand too, they
    /// are the motif's own.
    ///
    /// ```
    /// use packmatch::sequence::{Distance, SearcherBuilder};
    ///
    /// let searcher = SearcherBuilder::new().distance(Distance::Mismatches(1)).exact_ends(0, 2).build(["AACAGG"])?;
    /// assert_eq!(searcher.find_iter(b"TACAGG-AACAGT").count(), 1);
    /// # Ok::<(), packmatch::sequence::Error>(())
    /// ```
    pub fn exact_ends(&mut self, first: usize, last: usize) -> &mut SearcherBuilder {
        self.config.exact_ends = [first, last];
        self
    }

    /// Chooses the backend.
    ///
    /// ```
    /// let mut builder = packmatch::sequence::SearcherBuilder::new();
    /// assert!(builder.backend(packmatch::Backend::BitParallel).is_ok());
    /// ```
    ///
    /// # Errors
    ///
    /// If this CPU cannot run it.
    #[inline]
    pub fn backend(&mut self, backend: Backend) -> Result<&mut SearcherBuilder, UnsupportedBackend> {
        self.config.exact.set_backend(backend)?;
        Ok(self)
    }

    /// Prepares `motifs`. A `^` before one ties it to a sequence's start, and a `$` after it to the end. On the minus
    /// strand those change places.
    ///
    /// ```
    /// let barcodes = packmatch::sequence::SearcherBuilder::new().build(["^ACGG", "^TTCA"])?;
    /// assert!(barcodes.find_iter(b"TTCAACGGA").map(|site| site.motif()).eq([1]));
    /// # Ok::<(), packmatch::sequence::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If options conflict, a motif is bad, or a limit is passed.
    pub fn build<M: AsRef<[u8]>>(&self, motifs: impl IntoIterator<Item = M>) -> Result<Searcher, Error> {
        self.check().map_err(|kind| Error { motif: None, kind })?;
        let mut sources = Sources::default();
        motifs.into_iter().for_each(|motif| sources.push(motif.as_ref()));
        Searcher::build(self.clone(), sources)
    }

    fn check(&self) -> Result<(), ErrorKind> {
        if let Some((first, second)) = self.config.conflict() {
            return Err(ErrorKind::Conflict(first, second));
        }
        Err(match self.config.distance {
            _ if self.iupac && self.wildcards => ErrorKind::Conflict("iupac", "wildcards"),
            Some(_) if self.wildcards => ErrorKind::Conflict("distance", "wildcards"),
            Some(distance) if distance.errors() > approximate::Finder::MAX_DISTANCE => {
                ErrorKind::Approximate(approximate::Error::TooFar)
            }
            _ => return Ok(()),
        })
    }

    /// The distance, which in an exact search is no mismatches.
    pub(super) fn allowed(&self) -> Distance {
        self.config.distance.unwrap_or(Distance::Mismatches(0))
    }
}
