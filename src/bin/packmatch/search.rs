//! Searches one file through a window of bounded size, and maps matches to lines.

use std::io;
use std::ops::Range;

use packmatch::{memchr, memchr_iter, memrchr};
use rayon::prelude::*;

use crate::args::{Args, Report};
use crate::input::Input;
use crate::matcher::{Hit, Matcher};
use crate::output::{Place, Printer};
use crate::parts::Part;
use crate::threads;

/// The longest line that is held in memory, without its newline.
const LONGEST_LINE: usize = 32 << 20;

const PAGE: usize = 4096;

/// The most that the windows of all threads may take together.
const ALL_WINDOWS_LEN: usize = 16 << 20;

/// The parts that each thread counts in between two reports of progress.
const PARTS_IN_A_ROUND: usize = 32;

/// Why a search ended before its file did.
pub enum Stop {
    Enough,
    Read(io::Error),
    Write(io::Error),
}

/// The bytes in memory.
#[derive(Clone, Copy)]
struct Window<'a> {
    bytes: &'a [u8],
    /// Matches that start from here on wait for more input.
    decided: usize,
    /// Whether the last line may go on.
    open_ended: bool,
}

pub struct FileSearch<'a> {
    args: &'a Args,
    report: Report,
    matcher: &'a Matcher,
    printer: &'a mut Printer,
    /// Whether each window is searched on several threads.
    threaded: bool,
    /// The file offset of the window.
    origin: u64,
    /// Whether the window starts inside a line, and whether that line has matched.
    mid_line: bool,
    line_matched: bool,
    /// The window offset at which the next match may start.
    open_from: usize,
    /// The number of the line at a window offset, if line numbers are printed.
    numbered: Option<(usize, u64)>,
    /// The line being printed, and the window offset after the last line that has matched.
    printing: Option<Range<usize>>,
    matched_until: usize,
    lines: u64,
    matches: u64,
    /// The file offset within the first line that was too long.
    refused_at: Option<u64>,
}

impl<'a> FileSearch<'a> {
    pub fn new(args: &'a Args, matcher: &'a Matcher, printer: &'a mut Printer) -> Self {
        let report = args.report();
        let numbered =
            (args.line_number || args.json) && !args.hex && matches!(report, Report::Lines | Report::Matches);
        FileSearch {
            args,
            report,
            matcher,
            printer,
            threaded: threads::running(),
            origin: 0,
            mid_line: false,
            line_matched: false,
            open_from: 0,
            numbered: numbered.then_some((0, 1)),
            printing: None,
            matched_until: 0,
            lines: 0,
            matches: 0,
            refused_at: None,
        }
    }

    pub fn matched(&self) -> bool {
        self.lines > 0
    }

    /// Prints the file's count or name. Returns a message if a line was refused.
    pub fn finish(self) -> io::Result<Option<String>> {
        match self.report {
            Report::FileNames if self.matched() => self.printer.file_name()?,
            Report::LineCount => self.printer.count(self.lines)?,
            Report::MatchCount => self.printer.count(self.matches)?,
            _ => {}
        }
        self.printer.flush()?;
        let problem = match self.matcher.longest_len() {
            Some(_) => "cannot be printed; use -o, -ob or -c",
            None => "cannot be searched for a pattern with + or *",
        };
        Ok(self.refused_at.map(|at| {
            format!("the line around byte {at} is longer than {} MiB and {problem}", LONGEST_LINE >> 20)
        }))
    }

    pub fn run(&mut self, input: &mut Input, storage: &mut Vec<u8>) -> Result<(), Stop> {
        let counts_in_lines = matches!(self.report, Report::LineCount | Report::MatchCount) && !self.args.hex;
        // Each thread has a window of its own, and a pattern with no bound makes that a whole line.
        let window_len = self.matcher.longest_len().map(|longest| self.matcher.read_len(false) + 2 * longest);
        let fits = |len: usize| len.saturating_mul(rayon::current_num_threads()) <= ALL_WINDOWS_LEN;
        if counts_in_lines
            && self.threaded
            && window_len.is_some_and(fits)
            && let Some(parts) = input.parts().map_err(Stop::Read)?
        {
            return self.count_in_parts(parts, input);
        }
        self.run_by_windows(input, storage)
    }

    /// The patterns have a bound, so no line is held or refused, and offsets do not matter.
    fn count_in_parts(
        &mut self,
        mut parts: impl Iterator<Item = Part>,
        whole: &mut Input,
    ) -> Result<(), Stop> {
        let (args, matcher, mut bytes_read) = (self.args, self.matcher, 0);
        let count = |storage: &mut Vec<u8>, part: Part| {
            // Counting prints nothing, so this printer stays unused.
            let (mut printer, mut input) = (Printer::new(args, false), Input::raw(Box::new(part)));
            let mut search = FileSearch { threaded: false, ..FileSearch::new(args, matcher, &mut printer) };
            let outcome = search.run_by_windows(&mut input, storage);
            (search.lines, search.matches, input.bytes_read(), outcome)
        };
        loop {
            let round: Vec<Part> =
                parts.by_ref().take(PARTS_IN_A_ROUND * rayon::current_num_threads()).collect();
            if round.is_empty() {
                return Ok(());
            }
            let counts: Vec<_> = round.into_par_iter().map_init(Vec::new, count).collect();
            for (lines, matches, bytes, outcome) in counts {
                (self.lines, self.matches) = (self.lines + lines, self.matches + matches);
                bytes_read += bytes;
                whole.set_bytes_read(bytes_read);
                outcome?;
            }
            self.printer.show_progress(bytes_read);
        }
    }

    fn run_by_windows(&mut self, input: &mut Input, storage: &mut Vec<u8>) -> Result<(), Stop> {
        let (longest, read_len) = (self.matcher.longest_len(), self.matcher.read_len(self.threaded));
        let (mut padding, mut filled) = (0, 0);
        let holds_lines = self.report == Report::Lines || longest.is_none();
        loop {
            // A long pattern gets long reads, so that the bytes kept for it are not searched too often.
            let room = filled..filled + read_len.max(longest.unwrap_or(0));
            storage.resize(storage.len().max(PAGE + room.end), 0);
            let buffer = &mut storage[padding..];
            let count = input.read(&mut buffer[room.clone()]).map_err(Stop::Read)?;
            filled += count;
            let fresh = &buffer[room.start..filled];
            let whole_lines =
                if self.args.hex { None } else { memrchr(b'\n', fresh).map(|at| room.start + at + 1) };
            let in_pieces =
                !holds_lines || (whole_lines.is_none() && (self.mid_line || filled > LONGEST_LINE));
            let decided = match whole_lines.unwrap_or(0) {
                _ if count == 0 => filled,
                whole if in_pieces => whole.max((filled + 1).saturating_sub(longest.unwrap_or(1))),
                whole => whole,
            };
            if decided > 0 {
                let bytes = &buffer[..if in_pieces { filled } else { decided }];
                self.search(Window { bytes, decided, open_ended: count > 0 })?;
                let kept = padding + decided..padding + filled;
                // The system copies faster to the start of a page, so the kept bytes end at one.
                (padding, filled) =
                    ((storage.as_ptr().addr() + kept.len()).wrapping_neg() % PAGE, kept.len());
                storage.copy_within(kept, padding);
            }
            self.printer.flush().map_err(Stop::Write)?;
            self.printer.show_progress(input.bytes_read());
            if count == 0 {
                return Ok(());
            }
        }
    }

    fn search(&mut self, window: Window) -> Result<(), Stop> {
        self.matched_until = if self.line_matched { self.line_end(window, 0) + 1 } else { 0 };
        if self.matcher.matches_every_line || self.matcher.longest_len().is_none() {
            let mut start = 0;
            while start < window.decided {
                let end = self.line_end(window, start);
                if self.matcher.matches_every_line {
                    self.on_hit(window, Hit { start, end: start, pattern: 0 })?;
                }
                if self.matcher.longest_len().is_some() || self.is_whole(window, start..end) {
                    self.search_part(window, start..end)?;
                }
                start = end + 1;
            }
        } else {
            self.search_part(window, 0..window.bytes.len())?;
        }
        self.end_line(window)?;
        self.line_number(window, window.decided);
        self.numbered = self.numbered.map(|(_, number)| (0, number));
        self.mid_line = window.bytes[window.decided - 1] != b'\n';
        self.line_matched = self.mid_line && self.matched_until >= window.decided;
        self.open_from = self.open_from.saturating_sub(window.decided);
        self.origin += window.decided as u64;
        Ok(())
    }

    fn search_part(&mut self, window: Window, part: Range<usize>) -> Result<(), Stop> {
        let skipped = if self.report == Report::LineCount { self.matched_until } else { self.open_from };
        let from = part.start.max(skipped);
        let Some(text) = window.bytes.get(from..part.end) else { return Ok(()) };
        // Threads hold all their matches, which a long line has too many of.
        let threaded = self.threaded && text.len() <= self.matcher.read_len(true) + 16 * PAGE;
        self.matcher.search(text, threaded, |hit| match from + hit.start {
            start if start < window.decided => self.on_hit(window, Hit { start, end: from + hit.end, ..hit }),
            _ => Ok(()),
        })
    }

    #[inline]
    fn on_hit(&mut self, window: Window, hit: Hit) -> Result<(), Stop> {
        if hit.start >= self.matched_until {
            self.on_line(window, hit.start)?;
        }
        if hit.start == hit.end {
            return Ok(());
        }
        self.matches += 1;
        if !self.args.overlapping {
            self.open_from = hit.end;
        }
        let printed = match (self.report, self.printing.clone()) {
            (Report::Matches, _) => {
                let place = self.place(window, hit.start);
                self.printer.single_match(place, &window.bytes[hit.start..hit.end], hit.pattern)
            }
            (_, Some(line)) => self.printer.match_in_line(
                &window.bytes[line.clone()],
                hit.start - line.start..hit.end - line.start,
                hit.pattern,
            ),
            _ => Ok(()),
        };
        printed.map_err(Stop::Write)
    }

    /// Called at the first match of each line.
    fn on_line(&mut self, window: Window, at: usize) -> Result<(), Stop> {
        self.lines += 1;
        if matches!(self.report, Report::Nothing | Report::FileNames) {
            return Err(Stop::Enough);
        }
        self.end_line(window)?;
        let end = self.line_end(window, at);
        self.matched_until = end + 1;
        if self.report == Report::Lines {
            let start = memrchr(b'\n', &window.bytes[..at]).map_or(0, |newline| newline + 1);
            if self.is_whole(window, start..end) {
                let place = self.place(window, start);
                self.printing = Some(start..end);
                self.printer.begin_line(place, &window.bytes[start..end]).map_err(Stop::Write)?;
            }
        }
        Ok(())
    }

    fn end_line(&mut self, window: Window) -> Result<(), Stop> {
        self.printing
            .take()
            .map_or(Ok(()), |line| self.printer.end_line(&window.bytes[line]).map_err(Stop::Write))
    }

    /// Whether a line that is needed whole is within the limit. If not, it is noted as refused.
    fn is_whole(&mut self, window: Window, line: Range<usize>) -> bool {
        let cut = (line.start == 0 && self.mid_line) || (line.end == window.bytes.len() && window.open_ended);
        let whole = !cut && line.len() <= LONGEST_LINE;
        if !whole {
            self.refused_at.get_or_insert(self.origin + line.start as u64);
        }
        whole
    }

    /// Raw bytes count as one line.
    fn line_end(&self, window: Window, at: usize) -> usize {
        let newline = if self.args.hex { None } else { memchr(b'\n', &window.bytes[at..]) };
        newline.map_or(window.bytes.len(), |distance| at + distance)
    }

    fn place(&mut self, window: Window, at: usize) -> Place {
        Place { line: self.line_number(window, at), offset: self.origin + at as u64 }
    }

    /// `at` never falls within a window.
    fn line_number(&mut self, window: Window, at: usize) -> Option<u64> {
        let (counted, number) = self.numbered.as_mut()?;
        *number += memchr_iter(b'\n', &window.bytes[*counted..at]).count() as u64;
        *counted = at;
        Some(*number)
    }
}
