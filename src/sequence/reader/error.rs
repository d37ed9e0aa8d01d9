//! What can be wrong with FASTA or FASTQ.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use std::io;

use super::records::LONGEST_HEADER;
use crate::sequence::Error;

/// The cause of a [`ReadError`].
#[derive(Debug)]
#[non_exhaustive]
pub enum ReadErrorKind {
    /// The reader has failed, or memory has run out.
    Io(io::Error),
    /// The input starts with neither `>` nor `@`.
    UnknownFormat,
    /// What follows a FASTQ record does not start with `@`.
    MissingHeader,
    /// A header has more than 1 MiB.
    HeaderTooLong,
    /// A sequence has a byte that is no letter or gap.
    BadLetter(u8),
    /// A FASTQ record ends before its `+` line.
    MissingQualities,
    /// A FASTQ record has more or fewer qualities than bases.
    #[non_exhaustive]
    QualityCount {
        /// The number of bases.
        bases: u64,
        /// The number of qualities, as far as they were read.
        qualities: u64,
    },
    /// The sequences are nucleotides, and a motif has a letter that has no complement.
    Motif(Error),
}

impl From<io::Error> for ReadErrorKind {
    fn from(error: io::Error) -> ReadErrorKind {
        ReadErrorKind::Io(error)
    }
}

impl fmt::Display for ReadErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            ReadErrorKind::Io(error) => error.fmt(f),
            ReadErrorKind::UnknownFormat => {
                f.write_str("it is neither FASTA nor FASTQ: its first record starts with neither '>' nor '@'")
            }
            ReadErrorKind::MissingHeader => f.write_str("the line after it does not start with '@'"),
            ReadErrorKind::HeaderTooLong => {
                write!(f, "its header is longer than {} MiB", LONGEST_HEADER >> 20)
            }
            ReadErrorKind::BadLetter(byte) => {
                write!(f, "its sequence has '{}', which is no letter or gap", byte.escape_ascii())
            }
            ReadErrorKind::MissingQualities => f.write_str("it is truncated before its '+' line"),
            ReadErrorKind::QualityCount { bases, qualities } if qualities < bases => {
                write!(f, "it is truncated, with {qualities} qualities for {bases} bases")
            }
            ReadErrorKind::QualityCount { bases, .. } => {
                write!(f, "its qualities are not as many as its {bases} bases")
            }
            ReadErrorKind::Motif(error) => error.fmt(f),
        }
    }
}

/// The search of FASTA or FASTQ has ended early.
#[derive(Debug)]
pub struct ReadError {
    pub(super) number: u64,
    pub(super) name: Vec<u8>,
    pub(super) kind: ReadErrorKind,
}

impl ReadError {
    /// The number of the record, from 1. It is 0 before the first.
    pub fn record_number(&self) -> u64 {
        self.number
    }

    /// The record's header up to its first white space.
    pub fn record_name(&self) -> &[u8] {
        &self.name
    }

    /// The cause.
    pub fn kind(&self) -> &ReadErrorKind {
        &self.kind
    }

    /// The cause, by value.
    pub fn into_kind(self) -> ReadErrorKind {
        self.kind
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.number > 0 {
            let name = String::from_utf8_lossy(&self.name[..self.name.len().min(80)]);
            write!(f, "record {} ({}): ", self.number, name.escape_debug())?;
        }
        self.kind.fmt(f)
    }
}

impl core::error::Error for ReadError {
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        match &self.kind {
            ReadErrorKind::Io(error) => Some(error),
            ReadErrorKind::Motif(error) => Some(error),
            _ => None,
        }
    }
}
