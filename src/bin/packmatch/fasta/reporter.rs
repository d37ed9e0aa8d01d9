//! Counts and prints what the search of a file finds. In a part, rows are held until it is known what came before.

use std::io;
use std::ops::Range;
use std::sync::{MutexGuard, PoisonError};

use super::motifs::Motifs;
use super::parts::{OpenRecord, Part, Progress};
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
    /// The search has found all that is needed.
    Enough,
    /// No more output is wanted.
    Output,
    /// What is wrong with the current record.
    Damage(String),
    /// What is wrong with the search of the file.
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
pub struct Label<'a> {
    pub id: &'a [u8],
    pub number: u64,
}

/// A row that waits for the earlier parts.
struct HeldRow {
    /// The place of its record's name in [`Reporter::names`].
    name: Range<usize>,
    record_number: u64,
    site: Site,
}

/// What the earlier parts have left.
#[derive(Default)]
struct Earlier {
    records: u64,
    open: OpenRecord,
}

pub struct Reporter<'a, 'p, 's> {
    args: &'a Args,
    report: Report,
    motifs: &'a Motifs<'a>,
    pub printer: &'a mut Printer<'p, 's>,
    part: &'a Part,
    pub selected: u64,
    pub sites: u64,
    held: Vec<HeldRow>,
    /// The names of the held rows' records, end to end.
    names: Vec<u8>,
    /// The first letters of record 0, and whether it has a site in this part.
    pub first_letters: Vec<u8>,
    pub first_has_site: bool,
    /// `None` until the part has the turn.
    earlier: Option<Earlier>,
}

impl<'a, 'p, 's> Reporter<'a, 'p, 's> {
    pub fn new(
        args: &'a Args,
        motifs: &'a Motifs,
        printer: &'a mut Printer<'p, 's>,
        part: &'a Part,
        is_first: bool,
    ) -> Self {
        Reporter {
            args,
            report: args.report(),
            motifs,
            printer,
            part,
            selected: 0,
            sites: 0,
            held: Vec::new(),
            names: Vec::new(),
            first_letters: Vec::new(),
            first_has_site: false,
            earlier: is_first.then(Earlier::default),
        }
    }

    fn progress(&self) -> MutexGuard<'a, Progress> {
        self.part.progress.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether an earlier part has failed or has taken all the rest, so that this one is not wanted.
    pub fn is_file_closed(&self) -> bool {
        self.progress().is_closed
    }

    /// Returns whether the record's further sites matter.
    pub fn site(&mut self, label: Label, site: Site) -> Result<bool, Halt> {
        self.sites += 1;
        if self.report != Report::Matches {
            return Ok(self.report == Report::MatchCount);
        }
        if self.earlier.is_none() && self.names.len() + size_of_val(&self.held[..]) < MOST_HELD {
            let name = match self.held.last() {
                Some(last) if last.record_number == label.number => last.name.clone(),
                _ => {
                    let start = self.names.len();
                    self.names.extend(label.id);
                    start..self.names.len()
                }
            };
            self.held.push(HeldRow { name, record_number: label.number, site });
            return Ok(true);
        }
        self.catch_up()?;
        self.print(label, site).map(|()| true)
    }

    fn print(&mut self, label: Label, site: Site) -> Result<(), Halt> {
        let Label { id, number } = label;
        let Some(Earlier { records, open }) = &self.earlier else { return Ok(()) };
        let (id, site) =
            if number == 0 { (&open.id[..], site.at(open.origin + site.start)) } else { (id, site) };
        // BED needs a name.
        let default_id = id.is_empty().then(|| format!("record{}", records + number));
        self.printer.sink.outcome().selected = true;
        rows::site(
            self.args,
            self.motifs,
            self.printer,
            default_id.as_ref().map_or(id, String::as_bytes),
            site,
        )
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

    /// Reports what is wrong with a record. It does nothing before [`catch_up`](Self::catch_up).
    pub fn fail(&mut self, label: Label, cause: &str) {
        let Label { id, number } = label;
        let Some(Earlier { records, open }) = &self.earlier else { return };
        let id = if number == 0 { &open.id } else { id };
        let message = match records + number {
            0 => cause.into(),
            number => format!("record {number} ({}): {cause}", escaped(&id[..id.len().min(80)])),
        };
        self.printer.fail(&message);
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

    /// Waits for the earlier parts, and prints the sites across the cut and the rows that were held.
    pub fn catch_up(&mut self) -> Result<(), Halt> {
        if self.earlier.is_some() {
            return Ok(());
        }
        self.printer.sink.wait_quietly()?;
        if self.is_file_closed() {
            self.printer.sink.discard();
            return Err(Halt::Output);
        }
        let mut open = self.progress().open.take();
        let records = self.progress().records;
        let mut seam = open.as_mut().map(|open| std::mem::take(&mut open.letters));
        let earlier = self.earlier.insert(Earlier { records, open: open.unwrap_or_default() });
        if let Some(seam) = &mut seam {
            let finder = self.motifs.finder(self.part.usual).map_err(Halt::Fault)?;
            let kept = seam.len();
            let starts = earlier.open.from..kept + finder.context.unwrap_or_default().behind;
            seam.append(&mut self.first_letters);
            finder.sites(seam, starts, |site| {
                self.first_has_site = true;
                self.site(Label { id: b"", number: 0 }, site).map(drop)
            })?;
            self.earlier.iter_mut().for_each(|earlier| earlier.open.origin += kept as u64);
        }
        let names = std::mem::take(&mut self.names);
        std::mem::take(&mut self.held).into_iter().try_for_each(|row| {
            self.print(Label { id: &names[row.name], number: row.record_number }, row.site)
        })
    }

    /// Adds this part to the earlier ones. `open` is the record that goes on, and `records` the number begun here.
    pub fn close(
        &mut self,
        records: u64,
        mut open: Option<OpenRecord>,
        has_lower_case: bool,
        is_closed: bool,
    ) -> MutexGuard<'a, Progress> {
        let mut progress = self.progress();
        if let Some(Earlier { open: first, .. }) = self.earlier.take() {
            progress.selected += self.selected + u64::from(self.first_has_site && !first.has_site);
            if let Some(open) = open.as_mut().filter(|_| records == 0) {
                open.id = first.id;
                open.origin += first.origin;
                open.has_site = self.first_has_site || first.has_site;
            }
            progress.records += records;
            progress.sites += self.sites;
            progress.open = open;
            progress.is_closed = is_closed;
            progress.has_lower_case |= has_lower_case;
        }
        progress
    }
}
