//! Searches the records of a file, or of a part of one.

use std::io::{self, BufRead, Read};

use packmatch::internals::records::{Input, NewFile, RecordSearch, Settings};

use super::motifs::Motifs;
use super::parts::Part;
use super::reporter::{Halt, Reporter};
use crate::args::{Args, Report};
use crate::lines::Tally;
use crate::printing::Printer;
use crate::reading::{READ_LEN, Source};

/// A source as the library's input. The source keeps its errors to itself, for the end.
pub struct Window<'a, 'b>(pub &'a mut Source<'b>);

impl BufRead for Window<'_, '_> {
    #[inline]
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.0.fill_while(<[u8]>::is_empty);
        Ok(self.0.bytes())
    }

    #[inline]
    fn consume(&mut self, len: usize) {
        self.0.consume(len);
    }
}

impl Read for Window<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?.read(buffer).inspect(|&len| self.consume(len))
    }
}

impl Input for Window<'_, '_> {
    const NEW_FILE: Option<NewFile> = Some(tempfile::tempfile);

    fn extend(&mut self) -> bool {
        self.0.lift_limit()
    }
}

/// Prepares the search of a part.
pub fn begin<'a, 'b>(
    args: &Args,
    motifs: &Motifs,
    source: &'a mut Source<'b>,
    part: &Part,
) -> RecordSearch<Window<'a, 'b>> {
    let settings = Settings {
        keeps_lines: args.report() == Report::Lines,
        keeps_best: args.best,
        needs_text: args.json,
        usual: part.usual,
        lead: part.lead.clone(),
        following: part.following.clone(),
    };
    RecordSearch::new(&motifs.searcher, Window(source), settings)
}

/// Returns the file's tally, unless this is a part and not the last.
pub fn search(
    args: &Args,
    motifs: &Motifs,
    source: &mut Source,
    part: &Part,
    printer: &mut Printer,
    file_len: Option<u64>,
) -> Option<Tally> {
    let mut search = begin(args, motifs, source, part);
    let mut reporter = Reporter::new(args, motifs, printer, part);
    let is_wanted = !reporter.is_file_closed() && args.max_count() != Some(0);
    let outcome = if is_wanted { run(&mut search, &mut reporter, file_len) } else { Ok(()) };
    let is_closed = outcome.is_err() || search.has_overrun();
    let mut progress = reporter.close(outcome, search.record_count(), search.open.take());
    progress.is_closed |= is_closed;
    progress.has_lower_case |= search.has_lower_case();
    progress.has_gap |= search.has_gap();
    (!part.has_successor).then(|| {
        let alphabet = part.usual.unwrap_or(search.usual_alphabet());
        super::give_hints(args, motifs, alphabet, &progress, printer);
        Tally { selected: progress.selected, matches: progress.sites }
    })
}

fn run(
    search: &mut RecordSearch<Window>,
    reporter: &mut Reporter,
    file_len: Option<u64>,
) -> Result<(), Halt> {
    let mut passed_on_at = 0;
    while search.step(reporter)? {
        let Window(source) = search.input();
        // The next read may wait for a slow pipe.
        if source.offset() >= passed_on_at + READ_LEN as u64 / 4 || source.bytes().is_empty() {
            passed_on_at = source.offset();
            reporter.printer.show_progress(source.position(), file_len);
            // Only one thread at a time may hold a long record.
            reporter.pass_on(search.kept_len() > READ_LEN)?;
        }
    }
    Ok(())
}
