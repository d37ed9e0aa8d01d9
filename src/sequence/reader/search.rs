//! Searches records a step at a time: a batch of short ones, or a piece of a long one.

use alloc::borrow::ToOwned;
use alloc::vec::Vec;
use core::ops::Range;
use std::io;

use super::batch::{Batch, Entry, Gathered};
use super::records::{Input, Records, name_of, window};
use super::sink::{Record, Sink, Sites};
use super::{ReadError, ReadErrorKind};
use crate::sequence::alphabet::{alphabet_of, usual_alphabet};
use crate::sequence::found::Found;
use crate::sequence::letters::Survey;
use crate::sequence::scanner::{End, Flow, Scanner, out_of_memory};
use crate::sequence::spill::Spill;
use crate::sequence::{Alphabet, Searcher, Site};

/// How records are searched. The default suits all of a file.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// Whether a record's lines are kept.
    pub keeps_lines: bool,
    /// Whether only the best site of each record is reported.
    pub keeps_best: bool,
    /// Whether the text of sites is wanted, even from a temporary file.
    pub needs_text: bool,
    /// The alphabet of the file's first sequences, if the input does not start with them.
    pub usual: Option<Alphabet>,
    /// The letters before the input, if it starts within a record.
    pub lead: Option<Vec<u8>>,
    /// The letters after the input, if it ends within a record.
    pub following: Option<Vec<u8>>,
}

/// A record that goes on beyond the input.
#[derive(Clone, Debug, Default)]
pub struct OpenRecord {
    /// Its name.
    pub name: Vec<u8>,
    /// The number of its letters so far.
    pub len: u64,
    /// Whether they have a site.
    pub has_site: bool,
}

#[derive(Debug)]
enum Stage {
    Unstarted,
    BetweenRecords,
    /// The batch's records before `index` are done with, and so are the starts before `from` in its letters.
    InBatch {
        survey: Survey,
        index: usize,
        from: usize,
    },
    /// The record's next letters are to be read.
    Reading,
    /// The letters at hand are to be searched. If they are the last, the record ends so.
    Scanning(Option<Ending>),
    Done,
}

#[derive(Debug)]
enum Ending {
    Whole,
    Cut(u64),
    Damaged(ReadErrorKind),
}

/// The search of FASTA or FASTQ, or of a part of a file of them.
#[derive(Debug)]
pub struct RecordSearch<I> {
    records: Records<I>,
    scanner: Scanner,
    settings: Settings,
    stage: Stage,
    sites: Sites,
    batch: Batch,
    normalised: Vec<u8>,
    /// The records up to this number are read one at a time, since a batch of them was irregular.
    irregular_until: u64,
    /// What the letters have held so far.
    survey: Survey,
    /// The record that goes on beyond the input, once that has ended.
    pub open: Option<OpenRecord>,
}

/// Why a step ends early.
enum Halt<Stop> {
    Sink(Stop),
    Error(ReadErrorKind),
}

impl<Stop, E: Into<ReadErrorKind>> From<E> for Halt<Stop> {
    fn from(error: E) -> Self {
        Halt::Error(error.into())
    }
}

impl<I: Input> RecordSearch<I> {
    /// It reads nothing yet.
    pub fn new(searcher: &Searcher, input: I, settings: Settings) -> Self {
        let mut scanner = Scanner::new(searcher.clone());
        scanner.spill = I::NEW_FILE.map(|new_file| Spill::new(new_file, settings.needs_text));
        RecordSearch {
            records: Records::new(input, searcher.isa(), settings.keeps_lines),
            scanner,
            sites: Sites::new(settings.keeps_best),
            settings,
            stage: Stage::Unstarted,
            batch: Batch::default(),
            normalised: Vec::new(),
            irregular_until: 0,
            survey: Survey::default(),
            open: None,
        }
    }

    /// The input.
    pub fn input(&self) -> &I {
        &self.records.input
    }

    /// The number of records begun.
    pub fn record_count(&self) -> u64 {
        self.records.number
    }

    /// Whether any letter has been lower case.
    pub fn has_lower_case(&self) -> bool {
        self.survey.has_lower_case
    }

    /// Whether any sequence has had a mark for a gap, as those of an alignment do.
    pub fn has_gap(&self) -> bool {
        self.survey.has_gap
    }

    /// The alphabet of the first sequences.
    pub fn usual_alphabet(&self) -> Alphabet {
        self.scanner.usual
    }

    /// Whether the input has been [extended](Input::extend).
    pub fn has_overrun(&self) -> bool {
        self.records.has_overrun
    }

    /// The bytes that are kept of the current record's lines.
    pub fn kept_len(&self) -> usize {
        self.records.copy.as_ref().map_or(0, Vec::len)
    }

    /// Searches a little more, and returns whether there is more to search. Nothing follows an error.
    ///
    /// # Errors
    ///
    /// What the sink gives.
    pub fn step<S: Sink>(&mut self, sink: &mut S) -> Result<bool, S::Stop> {
        let next = match core::mem::replace(&mut self.stage, Stage::Done) {
            Stage::Unstarted => self.start().map_err(Halt::Error),
            Stage::BetweenRecords => self.begin_records().map_err(Halt::Error),
            Stage::InBatch { survey, index, from } => self.search_batch(sink, survey, index, from),
            Stage::Reading => self.read().map_err(Halt::Error),
            Stage::Scanning(ending) => self.scan(sink, ending),
            Stage::Done => return Ok(false),
        };
        self.stage = next.map_err(|halt| match halt {
            Halt::Sink(stop) => stop,
            Halt::Error(kind) => {
                let error = ReadError {
                    number: self.records.number,
                    name: name_of(&self.records.header).into(),
                    kind,
                };
                sink.fail(error, self.sites.has_any)
            }
        })?;
        Ok(true)
    }

    fn start(&mut self) -> Result<Stage, ReadErrorKind> {
        let searcher = self.scanner.searcher.clone();
        self.records.skip_mark()?;
        let has_records = self.settings.lead.is_some() || self.records.next_is_fastq()?.is_some();
        let given = searcher.options().alphabet.or(self.settings.usual);
        self.scanner.usual = match given {
            Some(usual) => usual,
            None => usual_alphabet(window(&mut self.records.input)?),
        };
        if has_records {
            searcher.check_alphabet(self.scanner.usual).map_err(ReadErrorKind::Motif)?;
        }
        let Some(lead) = self.settings.lead.take() else { return Ok(Stage::BetweenRecords) };
        self.records.marker = Some(b'>');
        self.scanner.resume(&lead);
        Ok(Stage::Reading)
    }

    /// Gathers a batch, or else begins one record.
    fn begin_records(&mut self) -> Result<Stage, ReadErrorKind> {
        let searcher = &self.scanner.searcher;
        let suits_batches = searcher.context().is_some() && !searcher.options().circular;
        if let Some(is_fastq) = self.records.next_is_fastq()?
            && suits_batches
            && self.records.number >= self.irregular_until
        {
            match self.batch.gather(searcher.isa(), window(&mut self.records.input)?, is_fastq) {
                Gathered::Regular(survey) => {
                    self.survey = self.survey.with(survey);
                    return Ok(Stage::InBatch { survey, index: 0, from: 0 });
                }
                Gathered::Irregular => {
                    self.irregular_until = self.records.number + self.batch.entries.len() as u64
                }
            }
        }
        self.scanner.begin();
        Ok(if self.records.begin()? { Stage::Reading } else { Stage::Done })
    }

    /// The alphabet of the batch's record at `first`, and the records from it on that have the same.
    fn run_from(&self, first: usize, survey: Survey) -> (Alphabet, Range<usize>) {
        let Batch { letters, entries } = &self.batch;
        let usual = self.scanner.usual;
        if self.scanner.searcher.options().alphabet.is_some()
            || (!survey.has_non_base && usual == Alphabet::Nucleotide)
        {
            return (usual, first..entries.len());
        }
        let of_entry = |entry: &Entry| alphabet_of(&letters[entry.letters.clone()], usual);
        let alphabet = of_entry(&entries[first]);
        (
            alphabet,
            first
                ..first
                    + 1
                    + entries[first + 1..].iter().take_while(|entry| of_entry(entry) == alphabet).count(),
        )
    }

    /// Searches the batch's records of one alphabet from `index` on, at the starts from `from` on.
    fn search_batch<S: Sink>(
        &mut self,
        sink: &mut S,
        survey: Survey,
        mut index: usize,
        from: usize,
    ) -> Result<Stage, Halt<S::Stop>> {
        let (alphabet, run) = self.run_from(index, survey);
        let RecordSearch { records, scanner: Scanner { searcher, .. }, sites, batch, normalised, .. } = self;
        let Batch { letters, entries } = batch;
        let lines = window(&mut records.input)?;
        let record_at = |index: usize| Record {
            number: records.number + 1 + index as u64,
            lines: &lines[entries[index].lines.clone()],
        };
        let origin = entries[index].letters.start;
        let (finder, changes) = searcher.finder(alphabet, survey).map_err(out_of_memory)?;
        let text =
            changes.apply(searcher.isa(), &letters[origin..entries[run.end - 1].letters.end], normalised);
        let mut end = text.len();
        let mut take = |site: Site<u64>| {
            let span = origin + site.start as usize..origin + site.end as usize;
            let passed = entries[index..].iter().take_while(|entry| entry.letters.end < span.start).count();
            sites.close_all(sink, index..index + passed, record_at)?;
            index += passed;
            let of_record = entries[index].letters.clone();
            let site = site.at((span.start - of_record.start) as u64);
            let found = Found { site, is_tied: false, letters: &letters[span], alphabet };
            sites.take(sink, record_at(index), &found)?;
            Ok(sink.is_full())
        };
        let mut outcome = Ok(false);
        finder.sites(text, from.saturating_sub(origin)..end, &mut |site| {
            if site.start < end as u64 {
                outcome = take(site);
                end = if matches!(outcome, Ok(true)) { site.start as usize + 1 } else { end };
            }
            outcome.is_ok() && site.start < end as u64
        });
        outcome.map_err(Halt::Sink)?;
        if end < text.len() {
            return Ok(Stage::InBatch { survey, index, from: origin + end });
        }
        sites.close_all(sink, index..run.end, record_at).map_err(Halt::Sink)?;
        self.after_run(survey, run.end).map_err(Halt::from)
    }

    /// Goes on with the batch's record at `index`, or leaves the batch if there is none.
    fn after_run(&mut self, survey: Survey, index: usize) -> io::Result<Stage> {
        let RecordSearch { records, batch: Batch { entries, .. }, .. } = self;
        if index < entries.len() {
            return Ok(Stage::InBatch { survey, index, from: 0 });
        }
        // An error between records names the last.
        let last = entries[index - 1].lines.clone();
        let mut lines = window(&mut records.input)?[last.clone()].split(|&byte| byte == b'\n');
        lines.next().unwrap_or_default().clone_into(&mut records.header);
        records.number += entries.len() as u64;
        records.input.consume(last.end);
        Ok(Stage::BetweenRecords)
    }

    /// Reads the record's next letters.
    fn read(&mut self) -> Result<Stage, ReadErrorKind> {
        let wanted = self.scanner.piece_len();
        let piece = self.records.read(&mut self.scanner.letters, wanted)?;
        self.scanner.note(piece.survey);
        self.survey = self.survey.with(piece.survey);
        if let Some(damage) = piece.damage {
            self.scanner.end(End::Damaged);
            return Ok(Stage::Scanning(Some(Ending::Damaged(damage))));
        }
        if !piece.is_last {
            // White space may have left the piece too short to tell its alphabet.
            return Ok(if self.scanner.letters.len() < wanted / 2 {
                Stage::Reading
            } else {
                Stage::Scanning(None)
            });
        }
        let ending = match &self.settings.following {
            Some(following) if !self.records.has_overrun && self.records.peek()?.is_none() => {
                // The next part takes its first record to be of the usual alphabet. Where that is in doubt, this one goes on.
                if !self.scanner.is_surely_usual() && self.records.overrun()? {
                    return Ok(Stage::Reading);
                }
                let len = self.scanner.len();
                self.scanner.end(End::Cut(following));
                Ending::Cut(len)
            }
            _ => {
                self.scanner.end(End::Whole);
                Ending::Whole
            }
        };
        Ok(Stage::Scanning(Some(ending)))
    }

    /// Searches the letters at hand, and closes the record if they are its last.
    fn scan<S: Sink>(&mut self, sink: &mut S, ending: Option<Ending>) -> Result<Stage, Halt<S::Stop>> {
        let RecordSearch { records, scanner, sites, .. } = self;
        let record =
            Record { number: records.number, lines: records.copy.as_ref().unwrap_or(&records.header) };
        let mut outcome = Ok(());
        let is_complete = scanner.scan(&mut |found| {
            outcome = sites.take(sink, record, found);
            match outcome {
                Ok(()) if !sites.is_skipped => {
                    if sink.is_full() {
                        Flow::Pause
                    } else {
                        Flow::Continue
                    }
                }
                _ => Flow::Skip,
            }
        });
        // A fault that has been seen is reported, even to a sink that has had enough.
        if !matches!(ending, Some(Ending::Damaged(_))) {
            outcome.map_err(Halt::Sink)?;
        }
        if !is_complete? {
            return Ok(Stage::Scanning(ending));
        }
        match ending {
            None => return Ok(Stage::Reading),
            Some(Ending::Damaged(damage)) => return Err(Halt::Error(damage)),
            Some(Ending::Cut(len)) => {
                self.open =
                    Some(OpenRecord { name: name_of(&records.header).into(), len, has_site: sites.has_any })
            }
            Some(Ending::Whole) => sites
                .close(sink, record)
                .and_then(|has_site| sink.record(record, has_site))
                .map_err(Halt::Sink)?,
        }
        Ok(Stage::BetweenRecords)
    }
}
