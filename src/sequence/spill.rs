//! Keeps a long sequence in a temporary file, for sites that may be of any length.

use alloc::{format, vec};
use std::fs::File;
use std::io::{self, Read, Write};

use super::found::Found;
use super::letters::Normalisation;
use super::sites::{FileReader, SiteFinder};
use super::{Alphabet, Site};

/// The most letters of a site that are read back.
const LONGEST_READ_BACK: u64 = 16 << 20;

/// Makes a temporary file.
pub type NewFile = fn() -> io::Result<File>;

#[derive(Debug)]
pub(super) struct Spill {
    new_file: NewFile,
    /// Whether the letters of sites are read back.
    reads_back: bool,
    file: Option<File>,
}

fn explained(error: io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("a long sequence cannot be copied to a temporary file: {error}"))
}

impl Spill {
    pub(super) fn new(new_file: NewFile, reads_back: bool) -> Spill {
        Spill { new_file, reads_back, file: None }
    }

    pub(super) fn is_in_use(&self) -> bool {
        self.file.is_some()
    }

    pub(super) fn clear(&mut self) {
        self.file = None;
    }

    pub(super) fn append(&mut self, letters: &[u8]) -> io::Result<()> {
        let file = self.file.take().map_or_else(self.new_file, Ok).map_err(explained)?;
        self.file.insert(file).write_all(letters).map_err(explained)
    }

    /// Reports the sites of the whole sequence, until `report` returns false.
    pub(super) fn search(
        &self,
        finder: &SiteFinder,
        changes: Normalisation,
        alphabet: Alphabet,
        report: &mut dyn FnMut(&Found) -> bool,
    ) -> io::Result<()> {
        let Some(file) = &self.file else { return Ok(()) };
        let mut read_back = Ok(());
        let searched =
            finder.sites_in_file(FileReader { file, position: 0, changes }, &mut |site: Site<u64>| {
                let len = site.end - site.start;
                let mut letters =
                    vec![0; if self.reads_back && len <= LONGEST_READ_BACK { len as usize } else { 0 }];
                read_back = FileReader { file, position: site.start, changes: Normalisation::default() }
                    .read_exact(&mut letters);
                read_back.is_ok() && report(&Found { site, is_tied: false, letters: &letters, alphabet })
            });
        searched.and(read_back).map_err(explained)
    }
}
