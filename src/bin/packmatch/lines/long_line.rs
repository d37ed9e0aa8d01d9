//! Searches a line without holding it: one that is too long, one whose end has not arrived, or all of a file under
//! `--hex`.

use std::io::{self, Read};
use std::ops::Range;

use packmatch::internals::window_at;
use packmatch::query::Window;

use super::search::{LONGEST_LINE, LineSearch};
use crate::args::{Context, Report};
use crate::matching::Hit;
use crate::printing::{Details, Place, Printer};
use crate::reading::{FileRange, READ_LEN, Source};
use crate::schedule::Stop;

/// What is known of the line so far.
struct Line {
    start: u64,
    matched: bool,
    /// Whether it is printed as context if it is not selected.
    is_after_context: bool,
}

impl LineSearch<'_, '_, '_> {
    /// Searches all of `source`, or until there is enough.
    pub fn run(&mut self, source: &mut Source) {
        let _ = self.run_with(source, Self::search_long_line);
        let _ = self.pass_on();
    }

    /// Searches the line that the window starts with.
    fn search_long_line(&mut self, source: &mut Source) -> Result<(), Stop> {
        let mut line =
            Line { start: source.offset(), matched: false, is_after_context: self.pending_context > 0 };
        self.printer.enter_line(line.start, source.bytes());
        let only_context = self.has_enough();
        let passes = self.args.passes_through() && self.report == Report::Lines;
        match self.matcher.query.longest_len() {
            _ if self.needs_best() => {
                self.refuse(line.start);
                // Whether the line matches is not known, so it is never selected.
                line.matched = self.args.invert_match;
                self.in_pieces(source, |_, _, piece, _| Ok(piece.len()))?
            }
            _ if passes => {
                let passed = self.pass_long_line(source, &mut line.matched, only_context);
                // The output may close before the line ends, and a match still decides the status.
                self.printer.sink.outcome().selected |= line.matched && !self.args.invert_match;
                passed?
            }
            Some(_) => self.search_pieces(source, &mut line, only_context)?,
            None => self.search_spilled(source, &mut line, only_context)?,
        }
        let is_selected = line.matched != self.args.invert_match && !only_context;
        if is_selected && (self.args.invert_match || passes) {
            self.begin_selected(&line)?;
        }
        let is_due = if self.report == Report::Lines {
            is_selected || line.is_after_context
        } else {
            !is_selected && self.args.passes_through()
        };
        if is_due && !passes {
            self.refuse(line.start);
        }
        self.consume(source, source.bytes().len().min(1));
        if is_selected || line.is_after_context {
            self.pending_context -= u64::from(!is_selected);
            self.printed_until = Some(source.offset());
        }
        self.dropped_until = source.offset();
        if self.has_enough() && self.pending_context == 0 { Err(Stop) } else { Ok(()) }
    }

    fn begin_selected(&mut self, line: &Line) -> Result<(), Stop> {
        self.tally.selected += 1;
        if let Some(Context { after, .. }) = self.args.context() {
            if self.printed_until != Some(line.start) {
                self.printer.separate_groups();
            }
            self.pending_context = after;
        }
        if self.report.needs_one_match() { Err(Stop) } else { Ok(()) }
    }

    /// Called before each hit. Returns whether the hit is to be printed or counted.
    fn admit(&mut self, line: &mut Line, only_context: bool) -> Result<bool, Stop> {
        if self.args.hex && self.has_enough() {
            return Err(Stop);
        }
        if (!line.matched || self.args.hex) && !self.args.invert_match && !only_context {
            self.begin_selected(line)?;
        }
        line.matched = true;
        let is_shown = if self.args.invert_match { line.is_after_context } else { !only_context };
        Ok(is_shown && matches!(self.report, Report::Matches | Report::MatchCount))
    }

    /// Consumes the line but for its end.
    fn search_pieces(
        &mut self,
        source: &mut Source,
        line: &mut Line,
        only_context: bool,
    ) -> Result<(), Stop> {
        let matcher = self.matcher;
        // Under -x, only lines that are longer than any pattern come here.
        let mut is_settled = self.args.line_regexp;
        self.in_pieces(source, |search, source, piece, progress| {
            let window = window_at(piece, progress);
            if !is_settled && !line.matched && matcher.matches_nothing_in(window) {
                is_settled = !search.admit(line, only_context)?;
            }
            if is_settled {
                return Ok(piece.len());
            }
            let resumed = matcher.hits_in(window, |hit| {
                is_settled = !search.admit(line, only_context)?;
                if is_settled { Err(Stop) } else { search.print_match(source, hit, search.args.invert_match) }
            });
            match resumed {
                _ if search.args.hex && search.has_enough() => Err(Stop),
                Err(Stop) if is_settled => Ok(piece.len()),
                resumed => resumed,
            }
        })
    }

    /// Consumes the line but for its end. A match may be of any length, so the line is read again from a file.
    fn search_spilled(
        &mut self,
        source: &mut Source,
        line: &mut Line,
        only_context: bool,
    ) -> Result<(), Stop> {
        let matcher = self.matcher;
        let place = self.place(source, 0, self.args.invert_match);
        if self.args.hex && source.ended() {
            let found = |hit| match self.admit(line, false)? {
                true => self.print_match(source, hit, false),
                false => Ok(()),
            };
            return matcher.hits(source.bytes(), found).and(Err(Stop));
        }
        let stretch = self.spill(source)?;
        if self.args.line_regexp {
            self.refuse(line.start);
            // Whether the line matches is not known, so it is never selected.
            line.matched = self.args.invert_match;
            return Ok(());
        }
        if matcher.matches_nothing_in(Window::new(b"", 0)) && !self.admit(line, only_context)? {
            return Ok(());
        }
        for hit in matcher.hits_in_file(stretch.clone()).map_err(|error| self.fail_to_read(&error))? {
            let hit = hit.map_err(|error| self.fail_to_read(&error))?;
            if !self.admit(line, only_context)? {
                break;
            }
            self.print_match_from(&stretch, hit, Place { offset: place.offset + hit.start(), ..place })?;
        }
        Ok(())
    }

    /// Consumes the line but for its end, and returns where a file has it.
    pub(super) fn spill(&mut self, source: &mut Source) -> Result<FileRange, Stop> {
        source.spill((!self.args.hex).then_some(b'\n')).map_err(|error| {
            self.printer.fail(&format!("a long line cannot be copied to a temporary file: {error}"));
            Stop
        })
    }

    /// Gives `print` the `span` of a line that is in a file, in pieces of up to `piece_len` bytes.
    pub(super) fn copy_from(
        &mut self,
        line: &FileRange,
        span: Range<u64>,
        piece_len: u64,
        print: fn(&mut Printer, &[u8]) -> io::Result<()>,
    ) -> Result<(), Stop> {
        let mut text =
            FileRange { rest: line.rest.start + span.start..line.rest.start + span.end, ..line.clone() };
        while !text.rest.is_empty() {
            let mut piece = vec![0; (text.rest.end - text.rest.start).min(piece_len) as usize];
            text.read_exact(&mut piece).map_err(|error| self.fail_to_read(&error))?;
            print(self.printer, &piece)?;
        }
        Ok(())
    }

    fn print_match_from(&mut self, line: &FileRange, hit: Hit<u64>, place: Place) -> Result<(), Stop> {
        let len = hit.end() - hit.start();
        let json = self.args.json;
        if len > 0 {
            self.count(hit);
        }
        if self.report != Report::Matches || len == 0 {
            return Ok(());
        }
        if json && len > LONGEST_LINE as u64 / 2 {
            self.printer.fail(&format!("the match at byte {} is too long for JSON; use -ob", place.offset));
            return Ok(());
        }
        self.printer.begin_match(place, len, &Details::of(hit, None))?;
        if let Some(replacement) = self.printer.style.replacement(hit.pattern) {
            self.printer.match_text(replacement)?;
        } else if json || !self.args.hex {
            let piece_len = if json { len } else { READ_LEN as u64 };
            self.copy_from(line, hit.range(), piece_len, |printer, piece| printer.match_text(piece))?;
        }
        Ok(self.printer.end_match()?)
    }

    pub(super) fn fail_to_read(&mut self, error: &io::Error) -> Stop {
        self.printer.fail_to_read(error);
        Stop
    }
}
