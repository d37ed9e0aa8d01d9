//! Finds motifs in DNA, RNA and proteins: on both strands, with IUPAC codes, gaps and errors, and in FASTA and FASTQ.
//!
//! ```
//! use packmatch::sequence::{SearcherBuilder, Strand};
//!
//! let searcher = SearcherBuilder::new().iupac(true).build(["GGRT"])?;
//! let sites = searcher.find_iter(b"TGGATCATCC").map(|site| (site.range(), site.strand()));
//! assert!(sites.eq([(1..5, Strand::Plus), (6..10, Strand::Minus)]));
//! # Ok::<(), packmatch::sequence::Error>(())
//! ```
//!
//! A *motif* is what is searched for, and a *site* is where one occurs. The minus strand is searched by looking for
//! each motif's reverse complement, so all offsets count along the plus strand.

mod alignment;
mod alphabet;
mod best;
mod builder;
#[cfg(test)]
mod complexity;
mod error;
mod found;
mod gaps;
mod group;
mod grouping;
mod letters;
mod matches;
mod motif;
mod reader;
mod rivals;
mod scanner;
mod searcher;
mod sites;
mod sources;
mod spill;
mod stream;

pub use alphabet::Alphabet;
pub use best::Best;
pub use builder::SearcherBuilder;
pub use error::{Error, ErrorKind};
pub use found::{Site, Strand};
pub use reader::{ReadError, ReadErrorKind, ReadIter, Row};
pub use searcher::Searcher;
pub use stream::{FindIter, Stream};

pub use crate::approximate::{Alignment, Distance};

/// The search of records, step by step and in parts of a file.
pub(crate) mod records {
    pub use super::alphabet::{alphabet_of, as_dna, complement, is_in_sequences, usual_alphabet};
    pub use super::found::Found;
    pub use super::reader::{
        Input, LONGEST_COPY, OpenRecord, Record, RecordSearch, Settings, Sink, name_of, read_of_four_lines,
    };
    pub use super::spill::NewFile;

    /// The letters that bear on a site, unless it can be of any length.
    pub fn context_of(searcher: &super::Searcher) -> Option<crate::text::Context> {
        searcher.context()
    }
}
