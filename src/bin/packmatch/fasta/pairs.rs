//! `--paired`: selects reads together with their mates, which are in a second file or follow them.

use std::collections::VecDeque;
use std::ops::Range;

use packmatch::internals::records::{Found, Record, RecordSearch, Sink, name_of};
use packmatch::sequence::ReadError;

use super::motifs::Motifs;
use super::parts::{Part, Progress};
use super::reporter::report_fault;
use super::rows;
use super::search::{Window, begin};
use crate::args::{Args, Report};
use crate::lines::Tally;
use crate::printing::Printer;
use crate::reading::Source;
use crate::terminal::escaped;

struct Mate {
    number: u64,
    /// The place of its lines in [`Queue::lines`].
    lines: Range<usize>,
    has_site: bool,
}

/// The records that have been searched, and wait for their mates.
#[derive(Default)]
struct Queue {
    mates: VecDeque<Mate>,
    lines: Vec<u8>,
    /// What has ended the search after them.
    fault: Option<ReadError>,
}

impl Sink for Queue {
    type Stop = ();

    fn site(&mut self, _: Record, _: &Found) -> Result<bool, ()> {
        Ok(false)
    }

    fn record(&mut self, Record { number, lines }: Record, has_site: bool) -> Result<(), ()> {
        let start = self.lines.len();
        self.lines.extend_from_slice(lines);
        self.mates.push_back(Mate { number, lines: start..self.lines.len(), has_site });
        Ok(())
    }

    fn fail(&mut self, error: ReadError, _: bool) {
        self.fault = Some(error);
    }
}

/// One of the files.
struct Side<'a, 'b, 'p> {
    name: &'p [u8],
    search: RecordSearch<Window<'a, 'b>>,
    queue: Queue,
}

impl Side<'_, '_, '_> {
    /// Searches until `count` records wait, or there are no more.
    fn fill(&mut self, count: usize) {
        let Queue { mates, lines, .. } = &mut self.queue;
        let done = mates.front().map_or(lines.len(), |mate| mate.lines.start);
        lines.drain(..done);
        mates.iter_mut().for_each(|mate| mate.lines = mate.lines.start - done..mate.lines.end - done);
        while self.queue.mates.len() < count && self.search.step(&mut self.queue) == Ok(true) {}
    }
}

/// Whether two names differ only in the number that tells mates apart, such as the last of `S.7.1` and `S.7.2`.
fn are_mates(first: &[u8], second: &[u8]) -> bool {
    match (first, second) {
        _ if first == second => true,
        ([stem @ .., b'1'..=b'3'], [other @ .., b'1'..=b'3']) if stem == other => {
            matches!(stem.last(), Some(b'/' | b'.' | b'_'))
        }
        ([stem @ .., b'/', b'1' | b'2'], other) | (other, [stem @ .., b'/', b'1' | b'2'])
            if stem == other =>
        {
            true
        }
        _ => false,
    }
}

/// Searches one interleaved file, or two. Each comes with its name.
pub fn search_pairs<'p>(
    args: &Args,
    motifs: &Motifs,
    files: Vec<(&'p [u8], &mut Source)>,
    printer: &mut Printer<'p, '_>,
) -> Tally {
    let side_of = |(name, source)| Side {
        name,
        search: begin(args, motifs, source, &Part::default()),
        queue: Queue::default(),
    };
    let mut sides = Vec::from_iter(files.into_iter().map(side_of));
    let mut progress = Progress::default();
    if select_pairs(args, &mut sides, printer, &mut progress).is_some() {
        report_end(motifs, &sides, printer);
    }
    printer.name = sides[0].name;
    progress.has_lower_case = sides.iter().any(|side| side.search.has_lower_case());
    progress.has_gap = sides.iter().any(|side| side.search.has_gap());
    super::give_hints(args, motifs, sides[0].search.usual_alphabet(), &progress, printer);
    Tally { selected: progress.selected, matches: progress.sites }
}

/// Goes on until a file has no more records. It gives `None` if it stops before that.
fn select_pairs<'p>(
    args: &Args,
    sides: &mut [Side<'_, '_, 'p>],
    printer: &mut Printer<'p, '_>,
    progress: &mut Progress,
) -> Option<()> {
    let places = [0, sides.len() - 1];
    let needed = 2 / sides.len();
    while args.max_count() != Some(0) {
        for side in sides.iter_mut().filter(|side| side.queue.mates.len() < needed) {
            printer.sink.outcome().selected |= progress.selected > 0;
            printer.sink.pass_on().ok()?;
            side.fill(needed);
        }
        if sides.iter().any(|side| side.queue.mates.len() < needed) {
            return Some(());
        }
        let mates = [sides[places[0]].queue.mates.pop_front()?, sides[places[1]].queue.mates.pop_front()?];
        let lines = [0, 1].map(|which| &sides[places[which]].queue.lines[mates[which].lines.clone()]);
        if !are_mates(name_of(lines[0]), name_of(lines[1])) {
            let [first, second] = [0, 1].map(|which| rows::label(mates[which].number, name_of(lines[which])));
            printer.name = sides[0].name;
            printer.fail(&format!(
                "{first} and {second} of {} are no mates, since their names differ",
                escaped(sides[places[1]].name)
            ));
            return None;
        }
        let has_site = mates.iter().any(|mate| mate.has_site);
        progress.records += 2;
        progress.sites += u64::from(has_site);
        if has_site != args.invert_match {
            progress.selected += 1;
            for which in (0..2).filter(|_| args.report() == Report::Lines) {
                printer.name = sides[places[which]].name;
                rows::record(args, printer, mates[which].number, lines[which]).ok()?;
            }
            (!args.has_enough(progress.selected)).then_some(())?;
        }
    }
    None
}

/// Reports the fault that has ended a file, or else a record that is left over.
fn report_end<'p>(motifs: &Motifs, sides: &[Side<'_, '_, 'p>], printer: &mut Printer<'p, '_>) {
    let has_run_out = |side: &&Side| side.queue.mates.len() < 2 / sides.len();
    let fault = sides.iter().filter(has_run_out).find_map(|side| Some((side, side.queue.fault.as_ref()?)));
    if let Some((side, error)) = fault {
        printer.name = side.name;
        report_fault(motifs, printer, error.record_number(), error.record_name(), error.kind());
    } else if let Some((side, mate)) = sides.iter().find_map(|side| Some((side, side.queue.mates.front()?))) {
        let cause = if sides.len() == 1 {
            "the number of records is odd"
        } else {
            "the other file has fewer records"
        };
        printer.name = side.name;
        printer.fail(&format!(
            "{} has no mate: {cause}",
            rows::label(mate.number, name_of(&side.queue.lines[mate.lines.clone()]))
        ));
    }
}
