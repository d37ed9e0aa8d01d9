//! Counts and prints what the search of a file finds. In a part, rows are held until it is known what came before.

use std::io;
use std::ops::Range;
use std::sync::{MutexGuard, PoisonError};

use super::motifs::Motifs;
use super::parts::{Open, Part, Progress};
use super::records::LONGEST_COPY;
use super::rows;
use super::sites::Site;
use crate::args::{Args, Report};
use crate::printing::Printer;
use crate::schedule::Stop;
use crate::terminal::escaped;

/// The bytes that held rows may take.
const MOST_HELD: usize = 1 << 20;

/// A longer record may not fit into what a job can hold back.
const LONGEST_HELD_RECORD: usize = 16 << 10;

/// Why a search ends early.
pub enum Halt {
    /// It has all that is needed.
    Enough,
    /// No more output is wanted.
    Output,
    /// What is wrong with the current record, or with the search of the file.
    Damage(String),
    Fault(String),
}

/// Only a temporary file is read while sites are found.
impl From<io::Error> for Halt {
    fn from(error: io::Error) -> Halt {
        Halt::Fault(format!("a long sequence cannot be copied to a temporary file: {error}"))
    }
}

impl From<Stop> for Halt {
    fn from(_: Stop) -> Halt {
        Halt::Output
    }
}

/// A record's name, and its number within the part. The one that began before the part has the number 0.
#[derive(Clone, Copy)]
pub struct Label<'a>(pub &'a [u8], pub u64);

pub struct Ledger<'a, 'p, 's> {
    args: &'a Args,
    report: Report,
    motifs: &'a Motifs<'a>,
    pub printer: &'a mut Printer<'p, 's>,
    part: &'a Part,
    pub selected: u64,
    pub sites: u64,
    /// Each row's name in `names`, its record's number, and its site.
    held: Vec<(Range<usize>, u64, Site)>,
    names: Vec<u8>,
    /// The first letters of record 0, and whether it has a site in this part.
    pub first_letters: Vec<u8>,
    pub first_has_site: bool,
    /// Once the part has the turn: the records before it, and the one that is open.
    earlier: Option<(u64, Open)>,
}

impl<'a, 'p, 's> Ledger<'a, 'p, 's> {
    pub fn new(
        args: &'a Args,
        motifs: &'a Motifs,
        printer: &'a mut Printer<'p, 's>,
        part: &'a Part,
        is_first: bool,
    ) -> Self {
        let (report, (held, names, first_letters), earlier) =
            (args.report(), Default::default(), is_first.then(Default::default));
        Ledger {
            args,
            report,
            motifs,
            printer,
            part,
            selected: 0,
            sites: 0,
            held,
            names,
            first_letters,
            first_has_site: false,
            earlier,
        }
    }

    fn progress(&self) -> MutexGuard<'a, Progress> {
        self.part.progress.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn is_moot(&self) -> bool {
        self.progress().is_closed
    }

    /// Returns whether the record's further sites matter.
    pub fn site(&mut self, label: Label, site: Site) -> Result<bool, Halt> {
        self.sites += 1;
        if self.report != Report::Matches {
            return Ok(self.report == Report::MatchCount);
        }
        if self.earlier.is_none() && self.names.len() + size_of_val(&self.held[..]) < MOST_HELD {
            let known = self.held.last().filter(|last| last.1 == label.1).map(|last| last.0.clone());
            let name = known.unwrap_or_else(|| {
                (self.names.len()..self.names.len() + label.0.len(), self.names.extend(label.0)).0
            });
            self.held.push((name, label.1, site));
            return Ok(true);
        }
        self.catch_up()?;
        self.print(label, site).map(|()| true)
    }

    fn print(&mut self, Label(id, number): Label, site: Site) -> Result<(), Halt> {
        let Some((records, open)) = &self.earlier else { return Ok(()) };
        let (id, site) =
            if number == 0 { (&open.id[..], site.at(open.origin + site.start)) } else { (id, site) };
        // BED needs a name.
        let made = id.is_empty().then(|| format!("record{}", records + number));
        self.printer.sink.outcome().selected = true;
        rows::site(self.args, self.motifs, self.printer, made.as_ref().map_or(id, String::as_bytes), site)
            .map_err(|_| Halt::Output)
    }

    /// Counts a record that is over, and prints its `text` if that is asked for.
    #[inline]
    pub fn record(&mut self, label: Label, has_site: bool, text: &[u8]) -> Result<(), Halt> {
        if has_site == self.args.invert_match { Ok(()) } else { self.select(label, text) }
    }

    fn select(&mut self, label: Label, text: &[u8]) -> Result<(), Halt> {
        self.selected += 1;
        if self.report == Report::Lines {
            if self.earlier.is_none()
                && (text.len() > LONGEST_HELD_RECORD || self.printer.sink.is_filling_up())
            {
                self.catch_up()?;
            }
            if text.len() > LONGEST_COPY {
                self.fail(
                    label,
                    &format!(
                        "it is longer than {} MiB and cannot be printed; leave out --records",
                        LONGEST_COPY >> 20
                    ),
                );
            } else {
                rows::record(self.args, self.printer, text).map_err(|_| Halt::Output)?;
            }
        }
        let has_enough =
            self.report.needs_one_match() || self.args.max_count().is_some_and(|most| self.selected >= most);
        if has_enough { Err(Halt::Enough) } else { Ok(()) }
    }

    /// It must have caught up.
    pub fn fail(&mut self, Label(id, number): Label, cause: &str) {
        let Some((records, open)) = &self.earlier else { return };
        let id = if number == 0 { &open.id } else { id };
        let message = match records + number {
            0 => cause.into(),
            number => format!("record {number} ({}): {cause}", escaped(&id[..id.len().min(80)])),
        };
        self.printer.fail(&message);
    }

    /// Passes on the output so far. A job that `needs_turn`, to hold much, waits for that.
    pub fn pass_on(&mut self, needs_turn: bool) -> Result<(), Halt> {
        if self.earlier.is_none() && !needs_turn && !self.printer.sink.has_turn() {
            return Ok(());
        }
        self.catch_up()?;
        self.printer.sink.outcome().selected |= self.selected > 0;
        Ok(if needs_turn { self.printer.sink.wait_for_turn() } else { self.printer.sink.pass_on() }?)
    }

    /// Waits for the earlier parts, and prints the sites across the cut and the rows that were held.
    pub fn catch_up(&mut self) -> Result<(), Halt> {
        if self.earlier.is_some() {
            return Ok(());
        }
        self.printer.sink.wait_quietly()?;
        if self.is_moot() {
            self.printer.sink.discard();
            return Err(Halt::Output);
        }
        let mut open = self.progress().open.take();
        let records = self.progress().records;
        let mut seam = open.as_mut().map(|open| std::mem::take(&mut open.letters));
        let open = &self.earlier.insert((records, open.unwrap_or_default())).1;
        if let Some(seam) = &mut seam {
            let (searcher, from, kept) =
                (self.motifs.searcher(self.part.usual).map_err(Halt::Fault)?, open.from, seam.len());
            seam.append(&mut self.first_letters);
            searcher.sites(seam, from..kept + searcher.context.map_or(0, |own| own.0), |site| {
                self.first_has_site = true;
                self.site(Label(b"", 0), site).map(drop)
            })?;
            self.earlier.iter_mut().for_each(|own| own.1.origin += kept as u64);
        }
        let names = std::mem::take(&mut self.names);
        std::mem::take(&mut self.held)
            .into_iter()
            .try_for_each(|(name, number, site)| self.print(Label(&names[name], number), site))
    }

    /// Adds this part to the earlier ones. `open` is the record that goes on, and `records` the number begun here.
    pub fn close(
        &mut self,
        records: u64,
        mut open: Option<Open>,
        has_lower_case: bool,
        is_closed: bool,
    ) -> MutexGuard<'a, Progress> {
        let mut progress = self.progress();
        if let Some((_, first)) = self.earlier.take() {
            progress.selected += self.selected + u64::from(self.first_has_site && !first.has_site);
            if let Some(open) = open.as_mut().filter(|_| records == 0) {
                (open.id, open.origin) = (first.id, first.origin + open.origin);
                open.has_site = self.first_has_site || first.has_site;
            }
            (progress.records, progress.sites) = (progress.records + records, progress.sites + self.sites);
            (progress.open, progress.is_closed) = (open, is_closed);
            progress.has_lower_case |= has_lower_case;
        }
        progress
    }
}
