//! Searches one sequence whose letters come in pieces. It keeps those that the next piece needs, and closes a circle.

use alloc::vec;
use alloc::vec::Vec;
use std::fs::File;
use std::io::{self, Read, Write};

use super::alphabet::{SAMPLE_LEN, alphabet_of};
use super::found::Found;
use super::letters::{Normalisation, Survey};
use super::sites::FileReader;
use super::{Alphabet, Searcher, Site};
use crate::text::window::Context;

/// The letters of a long sequence that are searched at once. They stay in the second-level cache.
const PIECE_LEN: usize = 96 << 10;

/// A longer sequence whose sites have no bound goes to a file, if there is a way to make one.
const LONGEST_HELD: usize = 256 << 10;

/// The most letters of a site that are read back from a file.
const LONGEST_READ_BACK: u64 = 16 << 20;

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

#[derive(Debug)]
pub(super) struct Scanner {
    pub(super) searcher: Searcher,
    /// What a sequence is taken for if its letters do not tell.
    pub(super) usual: Alphabet,
    /// Makes a temporary file.
    pub(super) new_file: Option<fn() -> io::Result<File>>,
    /// Whether the letters of sites are read back from that file.
    pub(super) reads_back: bool,
    /// The letters that have not been searched to their end. They start at `origin` in the sequence.
    pub(super) letters: Vec<u8>,
    origin: u64,
    /// The letters at the start that belong to an earlier search, and count in no offset.
    lead_len: u64,
    /// The first start in `letters` that has not been searched, and once the sequence has ended the one after the last.
    from: usize,
    last_start: Option<usize>,
    survey: Survey,
    alphabet: Option<Alphabet>,
    is_skipped: bool,
    /// The length of a circle that has been closed, or else `u64::MAX`.
    circle_len: u64,
    /// The first letters of a circle.
    first_letters: Vec<u8>,
    file: Option<File>,
    normalised: Vec<u8>,
}

impl Scanner {
    pub(super) fn new(searcher: Searcher) -> Scanner {
        let mut scanner = Scanner {
            usual: searcher.usual_alphabet(),
            searcher,
            new_file: None,
            reads_back: false,
            letters: Vec::new(),
            origin: 0,
            lead_len: 0,
            from: 0,
            last_start: None,
            survey: Survey::default(),
            alphabet: None,
            is_skipped: false,
            circle_len: u64::MAX,
            first_letters: Vec::new(),
            file: None,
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
        self.letters.clear();
        self.origin = 0;
        self.lead_len = 0;
        // On a circle, the starts that lack the letters before them come round again.
        self.from = if self.searcher.options().circular { self.context().before } else { 0 };
        self.last_start = None;
        self.survey = Survey::default();
        self.alphabet = self.searcher.options().alphabet;
        self.is_skipped = false;
        self.circle_len = u64::MAX;
        self.first_letters.clear();
        self.file = None;
    }

    /// Goes on with a sequence of the usual alphabet that another search has begun, and whose last letters are `lead`.
    pub(super) fn resume(&mut self, lead: &[u8]) {
        self.begin();
        self.append(lead);
        self.from = lead.len();
        self.lead_len = lead.len() as u64;
        self.alphabet = Some(self.usual);
    }

    /// The length of `letters` at which a scan is due.
    pub(super) fn piece_len(&self) -> usize {
        match self.searcher.context() {
            Some(Context { before, after }) => PIECE_LEN.max(4 * (before + after)),
            None if self.new_file.is_some() => LONGEST_HELD,
            None => usize::MAX,
        }
    }

    pub(super) fn append(&mut self, letters: &[u8]) {
        self.letters.extend_from_slice(letters);
        self.note(Survey::of(self.searcher.isa(), letters));
    }

    /// Takes note of what has been added to `letters`.
    pub(super) fn note(&mut self, survey: Survey) {
        self.survey = self.survey.with(survey);
    }

    /// The number of letters so far, before the sequence has ended.
    pub(super) fn len(&self) -> u64 {
        self.origin + self.letters.len() as u64 - self.lead_len
    }

    /// Whether the sequence is known to be of the usual alphabet, however it goes on.
    pub(super) fn is_surely_usual(&self) -> bool {
        let told = || (self.letters.len() >= SAMPLE_LEN).then(|| alphabet_of(&self.letters, self.usual));
        self.alphabet.or_else(told) == Some(self.usual)
    }

    /// Looks at the first letters, before any are dropped.
    fn settle(&mut self) -> Alphabet {
        if self.searcher.options().circular && self.first_letters.is_empty() {
            let Context { before, after } = self.context();
            self.first_letters.extend(self.letters.iter().take(before + after));
        }
        *self.alphabet.get_or_insert_with(|| alphabet_of(&self.letters, self.usual))
    }

    /// Ends the sequence, so that the next scans find all sites that are left.
    pub(super) fn end(&mut self, end: End) {
        self.settle();
        self.last_start = Some(self.letters.len());
        match end {
            End::Whole if self.searcher.options().circular && self.len() > 0 => self.close_circle(),
            End::Cut(following) => self.append(following),
            _ => {}
        }
    }

    fn close_circle(&mut self) {
        let Context { before, after } = self.context();
        let len = self.len();
        self.circle_len = len;
        self.last_start = Some(self.letters.len() + before);
        self.letters.extend(self.first_letters.iter().cycle().take(before + after));
        if self.origin == 0 {
            // With the whole sequence at hand, the circle is turned so that the sites at its origin come first.
            self.origin = len - before as u64 % len;
            let turned = self.letters[..len as usize].iter().cycle().skip(self.origin as usize);
            self.letters = turned.take(self.letters.len()).copied().collect();
        }
    }

    /// Reports the sites that are decided, and drops the letters that no others need. Returns false after a pause.
    ///
    /// # Errors
    ///
    /// Those of a temporary file.
    pub(super) fn scan(&mut self, report: &mut dyn FnMut(&Found) -> Flow) -> io::Result<bool> {
        let alphabet = self.settle();
        if self.searcher.context().is_none() && (self.last_start.is_none() || self.file.is_some()) {
            return self.scan_by_file(alphabet, report).map(|()| true);
        }
        let Context { before, after } = self.context();
        let decided = self.last_start.unwrap_or(self.letters.len().saturating_sub(after)).max(self.from);
        let mut end = decided;
        if !self.is_skipped {
            let (finder, changes) = self.searcher.finder(alphabet, self.survey);
            let text = changes.apply(self.searcher.isa(), &self.letters, &mut self.normalised);
            finder.sites(text, self.from..decided, &mut |site| {
                if site.start >= end as u64 || site.end - site.start > self.circle_len {
                    return site.start < end as u64;
                }
                let letters = &self.letters[site.start as usize..site.end as usize];
                let moved = site.at((self.origin + site.start - self.lead_len) % self.circle_len);
                match report(&Found { site: moved, is_tied: false, letters, alphabet }) {
                    // A wildcard without a bound would be searched from the start again.
                    Flow::Pause if self.searcher.context().is_some() => end = site.start as usize + 1,
                    Flow::Skip => self.is_skipped = true,
                    _ => {}
                }
                !self.is_skipped
            });
        }
        self.from = if self.is_skipped { decided } else { end };
        if self.from == decided && self.last_start.is_none() {
            let done = self.from.saturating_sub(before).min(self.letters.len());
            self.letters.drain(..done);
            self.origin += done as u64;
            self.from -= done;
            return Ok(true);
        }
        Ok(self.from == decided)
    }

    /// A site may be of any length, so the sequence is collected in a file and searched when it has ended.
    fn scan_by_file(&mut self, alphabet: Alphabet, report: &mut dyn FnMut(&Found) -> Flow) -> io::Result<()> {
        let Some(new_file) = self.new_file else { return Ok(()) };
        let (finder, changes) = self.searcher.finder(alphabet, self.survey);
        let mut file = self.file.take().map_or_else(new_file, Ok)?;
        file.write_all(&self.letters)?;
        self.origin += self.letters.len() as u64;
        self.letters.clear();
        let file = &*self.file.insert(file);
        let mut failure = Ok(());
        let mut report_with_letters = |site: Site<u64>| {
            let len = site.end - site.start;
            let mut letters =
                vec![0; if self.reads_back && len <= LONGEST_READ_BACK { len as usize } else { 0 }];
            failure = FileReader { file, position: site.start, changes: Normalisation::default() }
                .read_exact(&mut letters);
            failure.is_ok()
                && report(&Found { site, is_tied: false, letters: &letters, alphabet }) != Flow::Skip
        };
        if self.last_start.is_some() {
            finder.sites_in_file(FileReader { file, position: 0, changes }, &mut report_with_letters)?;
        }
        failure
    }
}
