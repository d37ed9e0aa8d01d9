//! Searches one sequence whose letters come in pieces. It keeps those that the next piece needs, and closes a circle.

use alloc::vec::Vec;
use std::io;

use super::alphabet::{SAMPLE_LEN, alphabet_of};
use super::found::Found;
use super::letters::Survey;
use super::spill::Spill;
use super::{Alphabet, Error, Searcher, Site};
use crate::text::Context;

/// The letters of a long sequence that are searched at once. They stay in the second-level cache.
const PIECE_LEN: usize = 96 << 10;

/// A longer sequence whose sites have no bound goes to a file, if there is a way to make one.
const LONGEST_HELD: usize = 256 << 10;

/// What follows a site.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Flow {
    Continue,
    /// The scan returns once the sites at this start are reported.
    Pause,
    /// No further site of this sequence is wanted.
    Skip,
}

/// How a sequence ends.
pub(super) enum End<'a> {
    Whole,
    /// Its further letters are lost.
    Damaged,
    /// Another search takes it over. These letters follow.
    Cut(&'a [u8]),
}

/// Where the letters at hand lie in their sequence. All other offsets of a scanner count from the first of those.
#[derive(Clone, Copy, Debug, Default)]
struct Frame {
    /// The letters that have been dropped.
    dropped: u64,
    /// The first letters, which belong to an earlier search and count in no offset.
    lead_len: u64,
    /// The length of a circle that has been closed.
    circle_len: Option<u64>,
}

impl Frame {
    /// The site with its sequence's offsets, unless it goes more than once round a circle.
    #[inline]
    fn place(self, site: Site<u64>) -> Option<Site<u64>> {
        let start = self.dropped + site.start - self.lead_len;
        match self.circle_len {
            None => Some(site.at(start)),
            Some(len) => (site.len() <= len).then(|| site.at(start % len)),
        }
    }
}

/// How far the search of one sequence has come.
#[derive(Debug, Default)]
struct Progress {
    frame: Frame,
    /// The first start that has not been searched.
    from: usize,
    /// Once the sequence has ended, the start after its last.
    starts_end: Option<usize>,
    survey: Survey,
    alphabet: Option<Alphabet>,
    is_skipped: bool,
}

#[derive(Debug)]
pub(super) struct Scanner {
    pub(super) searcher: Searcher,
    /// What a sequence is taken for if its letters do not tell.
    pub(super) usual: Alphabet,
    /// Where a long sequence can go if its sites have no bound.
    pub(super) spill: Option<Spill>,
    /// The letters at hand, which have not been searched to their end.
    pub(super) letters: Vec<u8>,
    progress: Progress,
    /// The first letters of a circle.
    first_letters: Vec<u8>,
    normalised: Vec<u8>,
}

/// A finder for further letters could not be built.
pub(super) fn out_of_memory(error: Error) -> io::Error {
    io::Error::new(io::ErrorKind::OutOfMemory, error)
}

impl Scanner {
    pub(super) fn new(searcher: Searcher) -> Scanner {
        let mut scanner = Scanner {
            usual: searcher.usual_alphabet(),
            searcher,
            spill: None,
            letters: Vec::new(),
            progress: Progress::default(),
            first_letters: Vec::new(),
            normalised: Vec::new(),
        };
        scanner.begin();
        scanner
    }

    fn context(&self) -> Context {
        self.searcher.context().unwrap_or(Context { before: 0, after: 0 })
    }

    /// Begins a new sequence.
    pub(super) fn begin(&mut self) {
        let options = self.searcher.options();
        // On a circle, the starts that lack the letters before them come round again.
        let from = if options.circular { self.context().before } else { 0 };
        self.progress = Progress { from, alphabet: options.alphabet, ..Progress::default() };
        self.letters.clear();
        self.first_letters.clear();
        self.spill.iter_mut().for_each(Spill::clear);
    }

    /// Goes on with a sequence of the usual alphabet that another search has begun, and whose last letters are `lead`.
    pub(super) fn resume(&mut self, lead: &[u8]) {
        self.begin();
        self.append(lead);
        self.progress.from = lead.len();
        self.progress.frame.lead_len = lead.len() as u64;
        self.progress.alphabet = Some(self.usual);
    }

    /// The length of `letters` at which a scan is due.
    pub(super) fn piece_len(&self) -> usize {
        match self.searcher.context() {
            Some(Context { before, after }) => PIECE_LEN.max(4 * (before + after)),
            None if self.spill.is_some() => LONGEST_HELD,
            None => usize::MAX,
        }
    }

    pub(super) fn append(&mut self, letters: &[u8]) {
        self.letters.extend_from_slice(letters);
        self.note(Survey::of(self.searcher.isa(), letters));
    }

    /// Takes note of what has been added to `letters`.
    pub(super) fn note(&mut self, survey: Survey) {
        self.progress.survey = self.progress.survey.with(survey);
    }

    /// The number of letters so far, before the sequence has ended.
    pub(super) fn len(&self) -> u64 {
        self.progress.frame.dropped + self.letters.len() as u64 - self.progress.frame.lead_len
    }

    /// Whether the sequence is known to be of the usual alphabet, however it goes on.
    pub(super) fn is_surely_usual(&self) -> bool {
        let told = || (self.letters.len() >= SAMPLE_LEN).then(|| alphabet_of(&self.letters, self.usual));
        self.progress.alphabet.or_else(told) == Some(self.usual)
    }

    /// Looks at the first letters, before any are dropped.
    fn settle(&mut self) -> Alphabet {
        if self.searcher.options().circular && self.first_letters.is_empty() {
            let Context { before, after } = self.context();
            self.first_letters.extend(self.letters.iter().take(before + after));
        }
        *self.progress.alphabet.get_or_insert_with(|| alphabet_of(&self.letters, self.usual))
    }

    /// Ends the sequence, so that the next scans find all sites that are left.
    pub(super) fn end(&mut self, end: End) {
        self.settle();
        self.progress.starts_end = Some(self.letters.len());
        match end {
            End::Whole if self.searcher.options().circular && self.len() > 0 => self.close_circle(),
            End::Cut(following) => self.append(following),
            _ => {}
        }
    }

    fn close_circle(&mut self) {
        let Context { before, after } = self.context();
        let len = self.len();
        self.progress.frame.circle_len = Some(len);
        self.progress.starts_end = Some(self.letters.len() + before);
        self.letters.extend(self.first_letters.iter().cycle().take(before + after));
        if self.progress.frame.dropped == 0 {
            // With the whole sequence at hand, the circle is turned so that the sites at its origin come first.
            let turn = len - before as u64 % len;
            self.progress.frame.dropped = turn;
            let turned = self.letters[..len as usize].iter().cycle().skip(turn as usize);
            self.letters = turned.take(self.letters.len()).copied().collect();
        }
    }

    /// Reports the sites that are decided, and drops the letters that no others need. Returns false after a pause.
    ///
    /// # Errors
    ///
    /// Those of a temporary file, or a lack of memory.
    pub(super) fn scan(&mut self, report: &mut dyn FnMut(&Found) -> Flow) -> io::Result<bool> {
        let alphabet = self.settle();
        let has_ended = self.progress.starts_end.is_some();
        let is_spilled = self.spill.as_ref().is_some_and(Spill::is_in_use);
        if self.searcher.context().is_none() && (!has_ended || is_spilled) {
            return self.scan_by_file(alphabet, report).map(|()| true);
        }
        let Context { before, after } = self.context();
        let decided = self.progress.starts_end.unwrap_or(self.letters.len().saturating_sub(after));
        let decided = decided.max(self.progress.from);
        let searched =
            if self.progress.is_skipped { decided } else { self.report_up_to(decided, alphabet, report)? };
        self.progress.from = searched;
        if searched == decided && !has_ended {
            let needless = searched.saturating_sub(before).min(self.letters.len());
            self.letters.drain(..needless);
            self.progress.frame.dropped += needless as u64;
            self.progress.from -= needless;
        }
        Ok(searched == decided)
    }

    /// Reports the sites that start before `decided`, and returns the start at which it has stopped.
    fn report_up_to(
        &mut self,
        decided: usize,
        alphabet: Alphabet,
        report: &mut dyn FnMut(&Found) -> Flow,
    ) -> io::Result<usize> {
        let Scanner { searcher, letters, progress, normalised, .. } = self;
        let (finder, changes) = searcher.finder(alphabet, progress.survey).map_err(out_of_memory)?;
        let text = changes.apply(searcher.isa(), letters, normalised);
        // A wildcard without a bound would be searched from the start again.
        let may_pause = searcher.context().is_some();
        let mut end = decided;
        finder.sites(text, progress.from..decided, &mut |site| {
            if site.start >= end as u64 {
                return false;
            }
            let Some(placed) = progress.frame.place(site) else { return true };
            let letters = &letters[site.start as usize..site.end as usize];
            match report(&Found { site: placed, is_tied: false, letters, alphabet }) {
                Flow::Pause if may_pause => end = site.start as usize + 1,
                Flow::Skip => progress.is_skipped = true,
                _ => {}
            }
            !progress.is_skipped
        });
        Ok(if progress.is_skipped { decided } else { end })
    }

    /// A site may be of any length, so the sequence is collected in a file and searched when it has ended.
    fn scan_by_file(&mut self, alphabet: Alphabet, report: &mut dyn FnMut(&Found) -> Flow) -> io::Result<()> {
        let Some(spill) = &mut self.spill else { return Ok(()) };
        spill.append(&self.letters)?;
        self.progress.frame.dropped += self.letters.len() as u64;
        self.letters.clear();
        if self.progress.starts_end.is_none() {
            return Ok(());
        }
        let (finder, changes) =
            self.searcher.finder(alphabet, self.progress.survey).map_err(out_of_memory)?;
        spill.search(finder, changes, alphabet, &mut |found| report(found) != Flow::Skip)
    }
}
