//! Counts and prints what the search of a file finds. In a part, rows are held until it is known what came before.

use std::ops::Range;
use std::sync::{MutexGuard, PoisonError};

use packmatch::internals::records::{Found, OpenRecord, Record, Sink, name_of};
use packmatch::sequence::{ReadError, ReadErrorKind};

use super::motifs::Motifs;
use super::parts::{Part, Progress};
use super::rows::{self, Row};
use crate::args::{Args, Report};
use crate::printing::Printer;
use crate::schedule::Stop;

/// The bytes that held rows may take.
const MOST_HELD: usize = 1 << 20;

/// A longer record may not fit into what a job can hold back.
const LONGEST_HELD_RECORD: usize = 16 << 10;

/// Why a search ends early.
pub enum Halt {
    /// The search has found all that is needed, or no more output is wanted.
    Enough,
    Fault(Box<ReadError>),
}

impl From<Stop> for Halt {
    fn from(_: Stop) -> Halt {
        Halt::Enough
    }
}

/// A row that waits for the earlier parts.
struct HeldRow {
    /// The place of its record's name in [`Reporter::names`].
    name: Range<usize>,
    record_number: u64,
    row: Row,
}

/// What the earlier parts have left.
#[derive(Default)]
struct Earlier {
    records: u64,
    open: OpenRecord,
}

pub struct Reporter<'a, 'r, 'p, 's> {
    args: &'a Args,
    report: Report,
    motifs: &'a Motifs<'a>,
    pub printer: &'r mut Printer<'p, 's>,
    part: &'a Part,
    selected: u64,
    sites: u64,
    ties: u64,
    held: Vec<HeldRow>,
    held_len: usize,
    /// The counts of `--tally`, while it is not known that this part is wanted. Otherwise it is empty.
    held_counts: Vec<u64>,
    /// The names of the held rows' records, end to end.
    names: Vec<u8>,
    /// Whether the record that began before this part has a site in it.
    first_has_site: bool,
    /// `None` until the part has the turn.
    earlier: Option<Earlier>,
}

impl Sink for Reporter<'_, '_, '_, '_> {
    type Stop = Halt;

    fn site(&mut self, record: Record, found: &Found) -> Result<bool, Halt> {
        self.sites += 1;
        self.first_has_site |= record.number == 0;
        match self.held_counts.get_mut(found.site.motif()) {
            _ if found.is_tied => self.ties += 1,
            Some(count) => *count += 1,
            None => self.printer.count(found.site.motif()),
        }
        if self.report.needs_one_match() && !self.args.invert_match {
            self.selected += 1;
            return Err(Halt::Enough);
        }
        if self.report != Report::Matches {
            return Ok(self.report == Report::MatchCount);
        }
        let row = Row::new(self.args, self.motifs, found);
        if self.earlier.is_none() && self.held_len + self.names.len() < MOST_HELD {
            self.hold(record, row);
            return Ok(true);
        }
        self.catch_up()?;
        self.print(name_of(record.lines), record.number, &row).map(|()| true)
    }

    #[inline]
    fn record(&mut self, record: Record, has_site: bool) -> Result<(), Halt> {
        if has_site == self.args.invert_match || record.number == 0 { Ok(()) } else { self.select(record) }
    }

    fn group_of(&self, motif: usize) -> usize {
        self.printer.style.ties.map_or(motif, |ties| ties.group_of(motif))
    }

    fn needs_only_sites(&self) -> bool {
        !self.args.invert_match
    }

    fn fail(&mut self, error: ReadError, has_site: bool) -> Halt {
        // The sites before a fault count, though their record was not finished.
        self.selected += u64::from(has_site && !self.args.invert_match && error.record_number() > 0);
        Halt::Fault(error.into())
    }
}

impl<'a, 'r, 'p, 's> Reporter<'a, 'r, 'p, 's> {
    pub fn new(args: &'a Args, motifs: &'a Motifs, printer: &'r mut Printer<'p, 's>, part: &'a Part) -> Self {
        Reporter {
            args,
            report: args.report(),
            motifs,
            held_counts: vec![0; if part.has_predecessor { printer.counts.len() } else { 0 }],
            printer,
            part,
            selected: 0,
            sites: 0,
            ties: 0,
            held: Vec::new(),
            held_len: 0,
            names: Vec::new(),
            first_has_site: false,
            earlier: (!part.has_predecessor).then(Earlier::default),
        }
    }

    fn progress(&self) -> MutexGuard<'a, Progress> {
        self.part.progress.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether an earlier part has failed or has taken all the rest, so that this one is not wanted.
    pub fn is_file_closed(&self) -> bool {
        self.progress().is_closed
    }

    fn hold(&mut self, record: Record, row: Row) {
        let name = match self.held.last() {
            Some(last) if last.record_number == record.number => last.name.clone(),
            _ => {
                let start = self.names.len();
                self.names.extend(name_of(record.lines));
                start..self.names.len()
            }
        };
        self.held_len += size_of::<HeldRow>() + row.heap_len();
        self.held.push(HeldRow { name, record_number: record.number, row });
    }

    fn print(&mut self, name: &[u8], number: u64, row: &Row) -> Result<(), Halt> {
        let Some(Earlier { records, open }) = &self.earlier else { return Ok(()) };
        let (name, origin) = if number == 0 { (&open.name[..], open.len) } else { (name, 0) };
        // BED needs a name.
        let default_name = name.is_empty().then(|| format!("record{}", records + number));
        let name = default_name.as_ref().map_or(name, String::as_bytes);
        self.printer.sink.outcome().selected = true;
        row.print(self.args, self.motifs, self.printer, name, origin).map_err(|_| Halt::Enough)
    }

    /// Counts a record, and prints it if that is asked for.
    fn select(&mut self, record: Record) -> Result<(), Halt> {
        self.selected += 1;
        if self.report == Report::Lines {
            if record.lines.len() > LONGEST_HELD_RECORD || self.printer.sink.is_filling_up() {
                self.catch_up()?;
            }
            let before = self.earlier.as_ref().map_or(0, |earlier| earlier.records);
            rows::record(self.args, self.printer, before + record.number, record.lines)
                .map_err(|_| Halt::Enough)?;
        }
        if self.args.has_enough(self.selected) { Err(Halt::Enough) } else { Ok(()) }
    }

    /// Passes on the output so far. A job that is about to hold much `needs_turn`, and waits for it.
    pub fn pass_on(&mut self, needs_turn: bool) -> Result<(), Halt> {
        if self.earlier.is_none() && !needs_turn && !self.printer.sink.has_turn() {
            return Ok(());
        }
        self.catch_up()?;
        self.printer.sink.outcome().selected |= self.selected > 0;
        Ok(if needs_turn { self.printer.sink.wait_for_turn() } else { self.printer.sink.pass_on() }?)
    }

    /// Waits for the earlier parts, and prints the rows that were held.
    fn catch_up(&mut self) -> Result<(), Halt> {
        if self.earlier.is_some() {
            return Ok(());
        }
        self.printer.sink.wait_quietly()?;
        let mut progress = self.progress();
        if progress.is_closed {
            self.printer.sink.discard();
            return Err(Halt::Enough);
        }
        self.earlier =
            Some(Earlier { records: progress.records, open: progress.open.take().unwrap_or_default() });
        drop(progress);
        for (total, count) in self.printer.counts.iter_mut().zip(std::mem::take(&mut self.held_counts)) {
            *total += count;
        }
        let names = std::mem::take(&mut self.names);
        std::mem::take(&mut self.held)
            .into_iter()
            .try_for_each(|held| self.print(&names[held.name], held.record_number, &held.row))
    }

    /// Reports any fault, and adds this part to the earlier ones. `records` have begun in it, and `open` goes on.
    pub fn close(
        mut self,
        outcome: Result<(), Halt>,
        records: u64,
        mut open: Option<OpenRecord>,
    ) -> MutexGuard<'a, Progress> {
        let _ = self.catch_up();
        let mut progress = self.progress();
        let Some(Earlier { open: first, .. }) = self.earlier.take() else { return progress };
        if let Err(Halt::Fault(error)) = outcome {
            let name = if error.record_number() == 0 { &first.name } else { error.record_name() };
            let number = progress.records + error.record_number();
            report_fault(self.motifs, self.printer, number, name, error.kind());
        }
        // A record that a cut runs through is counted by the first part in which it has a site.
        progress.selected += self.selected + u64::from(self.first_has_site && !first.has_site);
        match &mut open {
            Some(open) if records == 0 => {
                *open = OpenRecord {
                    name: first.name,
                    len: first.len + open.len,
                    has_site: first.has_site || open.has_site,
                };
            }
            Some(open) => progress.selected += u64::from(open.has_site),
            None => {}
        }
        progress.records += records;
        progress.sites += self.sites;
        self.printer.style.ties.iter().for_each(|ties| ties.add(self.ties));
        progress.open = open;
        progress
    }
}

/// Reports what has ended the search at the record with that number and name.
pub fn report_fault(motifs: &Motifs, printer: &mut Printer, number: u64, name: &[u8], kind: &ReadErrorKind) {
    printer.fail(&match kind {
        ReadErrorKind::Motif(error) => motifs.explained(error),
        _ if number == 0 => kind.to_string(),
        _ => format!("{}: {kind}", rows::label(number, name)),
    });
}
