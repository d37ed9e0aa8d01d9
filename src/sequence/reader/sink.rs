//! Hands sites and records to whoever drives a search, or only the best site of each record.

use alloc::borrow::ToOwned;
use alloc::vec::Vec;
use core::ops::Range;

use super::ReadError;
use crate::sequence::Alphabet;
use crate::sequence::best::Contest;
use crate::sequence::found::Found;

/// A record.
#[derive(Clone, Copy, Debug)]
pub struct Record<'a> {
    /// Its number, from 1. One that began before the input has the number 0.
    pub number: u64,
    /// Its lines if [those are kept](super::Settings::keeps_lines), and otherwise at least its header.
    pub lines: &'a [u8],
}

/// Takes what a search finds.
pub trait Sink {
    /// Why it takes no more.
    type Stop;

    /// Takes a site, and returns whether the record's further sites matter.
    fn site(&mut self, record: Record, found: &Found) -> Result<bool, Self::Stop>;

    /// Takes a record that is over.
    fn record(&mut self, record: Record, has_site: bool) -> Result<(), Self::Stop>;

    /// The error that ends the search, as a reason to stop. `has_site` is of the record that it names.
    fn fail(&mut self, error: ReadError, has_site: bool) -> Self::Stop;

    /// Whether it may be spared the records that have no site.
    fn needs_only_sites(&self) -> bool {
        false
    }

    /// The motifs of one group do not tie with each other for a record's best site.
    fn group_of(&self, motif: usize) -> usize {
        motif
    }

    /// Whether the step should end soon.
    fn is_full(&self) -> bool {
        false
    }
}

/// What is known of the current record's sites.
#[derive(Debug, Default)]
pub(super) struct Sites {
    keeps_best: bool,
    pub(super) has_any: bool,
    pub(super) is_skipped: bool,
    contest: Option<Contest<u64>>,
    /// What a [`Found`] says of the best beside its site.
    best_letters: Vec<u8>,
    best_alphabet: Option<Alphabet>,
}

impl Sites {
    pub(super) fn new(keeps_best: bool) -> Sites {
        Sites { keeps_best, ..Sites::default() }
    }

    #[inline]
    pub(super) fn take<S: Sink>(
        &mut self,
        sink: &mut S,
        record: Record,
        found: &Found,
    ) -> Result<(), S::Stop> {
        self.has_any = true;
        if !self.keeps_best {
            self.is_skipped = self.is_skipped || !sink.site(record, found)?;
        } else if Contest::enter(&mut self.contest, found.site, |motif| sink.group_of(motif)) {
            found.letters.clone_into(&mut self.best_letters);
            self.best_alphabet = Some(found.alphabet);
        }
        Ok(())
    }

    /// Hands over the records at `indices`, which are over. Only the first can have a site.
    #[inline]
    pub(super) fn close_all<'a, S: Sink>(
        &mut self,
        sink: &mut S,
        indices: Range<usize>,
        record_at: impl Fn(usize) -> Record<'a>,
    ) -> Result<(), S::Stop> {
        let count = if sink.needs_only_sites() { usize::from(self.has_any) } else { indices.len() };
        for record in indices.take(count).map(record_at) {
            let has_site = self.close(sink, record)?;
            sink.record(record, has_site)?;
        }
        Ok(())
    }

    /// Reports the best site, if that is wanted, and returns whether the record had any.
    #[inline]
    pub(super) fn close<S: Sink>(&mut self, sink: &mut S, record: Record) -> Result<bool, S::Stop> {
        if let (Some(best), Some(alphabet)) = (self.contest.take().map(Contest::best), self.best_alphabet) {
            sink.site(
                record,
                &Found { site: best.site(), is_tied: best.is_tied(), letters: &self.best_letters, alphabet },
            )?;
        }
        self.is_skipped = false;
        Ok(core::mem::take(&mut self.has_any))
    }
}
