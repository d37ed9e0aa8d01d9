//! Searches the whole lines of each window.

use std::io::Write;
use std::ops::Range;

use packmatch::bytes::{memchr_iter, memrchr, memrchr_iter};

use crate::args::{Args, Context, Report};
use crate::hints::{Watch, looks_binary};
use crate::matching::{Hit, Matcher, line_end, line_start};
use crate::printing::{Details, Place, Printer};
use crate::reading::{READ_LEN, Source};
use crate::schedule::Stop;

/// The most that is held of a line, with the context before it.
pub(super) const LONGEST_LINE: usize = 32 << 20;

/// Hints see this much of the text before each read, so that they miss nothing at its edge.
pub(super) const HINT_OVERLAP: usize = 256;

/// Lines that are printed as they are go out in pieces of about this length.
const COPIED_LEN: usize = 16 << 10;

fn count_lines(text: &[u8]) -> u64 {
    memchr_iter(b'\n', text).count() as u64
}

#[derive(Clone, Copy, Default)]
pub struct Tally {
    /// The number of lines. Where only matches are counted or printed, it may be theirs.
    pub selected: u64,
    pub matches: u64,
}

/// How far lines have been counted.
#[derive(Clone, Copy)]
struct LineCount {
    offset: u64,
    /// The number of the line at `offset`.
    number: u64,
}

pub struct LineSearch<'a, 'p, 's> {
    pub(super) args: &'a Args,
    pub(super) report: Report,
    pub(super) matcher: &'a Matcher<'a>,
    /// `None` once it has given a hint.
    watch: Option<&'a Watch<'a>>,
    pub printer: &'a mut Printer<'p, 's>,
    /// The file's length, if it is known.
    file_len: Option<u64>,
    pub tally: Tally,
    most_selected: u64,
    /// `None` unless line numbers are printed.
    counted: Option<LineCount>,
    context: Option<Context>,
    /// The offset after the last line printed.
    pub(super) printed_until: Option<u64>,
    /// The number of lines from there on that are still to be printed as context.
    pub(super) pending_context: u64,
    /// The end of the last lines that were too long to keep as context.
    pub(super) dropped_until: u64,
    refused: bool,
}

impl<'a, 'p, 's> LineSearch<'a, 'p, 's> {
    pub fn new(
        args: &'a Args,
        matcher: &'a Matcher<'a>,
        watch: &'a Watch,
        printer: &'a mut Printer<'p, 's>,
        file_len: Option<u64>,
    ) -> Self {
        let report = args.report();
        let most_selected = args.max_count().unwrap_or(u64::MAX);
        let is_numbered = (args.line_number || args.json) && !args.hex && report.prints_content();
        LineSearch {
            args,
            report,
            matcher,
            watch: Some(watch),
            file_len,
            tally: Tally::default(),
            printer,
            most_selected: if report.needs_one_match() { most_selected.min(1) } else { most_selected },
            counted: is_numbered.then_some(LineCount { offset: 0, number: 1 }),
            context: args.context(),
            printed_until: None,
            pending_context: 0,
            dropped_until: 0,
            refused: false,
        }
    }

    /// The number of line ends passed, if they are counted.
    pub fn lines_passed(&self) -> u64 {
        self.counted.map_or(0, |counted| counted.number - 1)
    }

    /// Searches window after window. `long_line` takes a window's first line in pieces.
    pub(super) fn run_with(
        &mut self,
        source: &mut Source,
        long_line: impl Fn(&mut Self, &mut Source) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let holds_lines = self.report == Report::Lines
            || self.context.is_some()
            || self.args.line_regexp
            || self.needs_best()
            || self.matcher.query.longest_len().is_none();
        self.counted = self.counted.map(|counted| LineCount { offset: source.offset(), ..counted });
        if self.args.passes_through() {
            self.printed_until = Some(source.offset());
            self.pending_context = u64::MAX;
        }
        self.watch = self.watch.filter(|_| !looks_binary(source.bytes()));
        self.look_for_hints(source, 0);
        // The first line that has not been searched starts at `from`, and has no end before `unbroken`.
        let mut from = 0;
        let mut unbroken = 0;
        loop {
            let bytes = source.bytes();
            let end = match (self.args.hex, source.ended()) {
                (true, _) => 0,
                (false, true) => bytes.len(),
                (false, false) => memrchr(b'\n', &bytes[unbroken..]).map_or(from, |at| unbroken + at + 1),
            };
            self.search_lines(source, from..end)?;
            let unfinished = bytes.len() - end;
            let mut kept_from = self.context_start(source, end);
            if bytes.len() - kept_from > LONGEST_LINE && kept_from < end {
                kept_from = end.min(line_end(bytes, (bytes.len() - LONGEST_LINE * 3 / 4).min(end - 1)) + 1);
                self.dropped_until = source.offset() + kept_from as u64;
            }
            self.consume(source, kept_from);
            from = end - kept_from;
            unbroken = source.bytes().len();
            let is_too_long = unfinished > LONGEST_LINE.max(self.matcher.query.longest_len().unwrap_or(0));
            if unfinished > 0 && (!holds_lines || is_too_long || source.ended()) {
                long_line(self, source)?;
                from = 0;
                unbroken = 0;
            } else if source.ended() {
                return Ok(());
            } else {
                self.fill(source, 0)?;
            }
        }
    }

    /// Whether what is printed depends on which match of a line is the best.
    pub(super) fn needs_best(&self) -> bool {
        self.args.best && (self.report.prints_content() || self.report == Report::MatchCount)
    }

    /// Passes on the output so far.
    pub(super) fn pass_on(&mut self) -> Result<(), Stop> {
        self.printer.sink.outcome().selected |= self.tally.selected > 0;
        self.printer.sink.pass_on()
    }

    #[inline]
    fn pass_on_if_due(&mut self) -> Result<(), Stop> {
        if self.printer.sink.is_filling_up() { self.pass_on() } else { Ok(()) }
    }

    pub(super) fn fill(&mut self, source: &mut Source, wanted: usize) -> Result<(), Stop> {
        self.pass_on()?;
        self.printer.show_progress(source.position(), self.file_len);
        let held = source.bytes().len();
        if held.max(wanted) > READ_LEN {
            self.printer.sink.wait_for_turn()?;
        }
        source.fill(wanted);
        self.look_for_hints(source, held);
        Ok(())
    }

    fn look_for_hints(&mut self, source: &Source, fresh: usize) {
        let text = &source.bytes()[fresh.saturating_sub(HINT_OVERLAP)..];
        if let Some(hint) = self.watch.and_then(|watch| watch.of_text(self.matcher, text, source.ended())) {
            hint.give(self.printer);
            self.watch = None;
        }
    }

    pub(super) fn consume(&mut self, source: &mut Source, count: usize) {
        self.place(source, count, false);
        source.consume(count);
    }

    #[inline]
    pub(super) fn count<Offset>(&mut self, hit: Hit<Offset>) {
        self.tally.matches += 1;
        if hit.is_tied { self.printer.count_tie() } else { self.printer.count(hit.pattern) }
    }

    pub(super) fn has_enough(&self) -> bool {
        self.tally.selected >= self.most_selected
    }

    fn search_lines(&mut self, source: &Source, lines: Range<usize>) -> Result<(), Stop> {
        let text = &source.bytes()[..lines.end];
        let matcher = self.matcher;
        let mut unmatched = lines.start;
        let in_bulk = self.most_selected == u64::MAX
            && !matcher.judges_lines()
            && matcher.query.longest_len().is_some();
        let needs_lines =
            self.args.invert_match || self.args.vimgrep || self.context.is_some() || lines.is_empty();
        let outcome = if self.has_enough() {
            Err(Stop)
        } else if self.report == Report::MatchCount && in_bulk {
            self.count_all(&text[lines.start..])
        } else if self.report == Report::Matches && in_bulk && !needs_lines {
            matcher.hits(&text[lines.start..], |hit| {
                self.tally.selected += 1;
                self.print_match(source, hit.moved(lines.start), false)
            })
        } else if self.args.invert_match {
            let select_before = |at, end: usize| {
                let from = std::mem::replace(&mut unmatched, end + 1);
                if at == from { Ok(()) } else { self.select_all(source, from..line_start(text, at)) }
            };
            matcher
                .matching_lines(text, lines.start, select_before)
                .and_then(|()| self.select_all(source, unmatched..lines.end))
        } else {
            matcher.matching_lines(text, lines.start, |at, end| self.select(source, at, end))
        };
        if outcome.is_ok() || (self.has_enough() && self.pending_context > 0) {
            self.print_pending_context(source, lines.end)?;
            if self.pending_context > 0 {
                return Ok(());
            }
        }
        outcome
    }

    /// Counts the matches in whole lines, without looking for the lines' ends.
    fn count_all(&mut self, text: &[u8]) -> Result<(), Stop> {
        let counts = &mut self.printer.counts[..];
        let mut total = 0;
        if counts.len() > 1 {
            self.matcher.hits(text, |hit| {
                total += 1;
                counts[hit.pattern] += 1;
                Ok::<_, Stop>(())
            })?;
        } else {
            // A sum in a register is quicker, and one pattern has all the matches.
            self.matcher.hits(text, |_| {
                total += 1;
                Ok::<_, Stop>(())
            })?;
            counts.iter_mut().for_each(|count| *count += total);
        }
        self.tally.matches += total;
        self.tally.selected = self.tally.matches;
        Ok(())
    }

    fn select_all(&mut self, source: &Source, mut lines: Range<usize>) -> Result<(), Stop> {
        let text = source.bytes();
        let copies = self.report == Report::Lines && self.context.is_none() && self.printer.is_bare();
        let in_bulk = self.most_selected == u64::MAX && (copies || self.report == Report::LineCount);
        while !lines.is_empty() {
            let piece = &text[lines.start..lines.end.min(lines.start + COPIED_LEN)];
            if in_bulk && let Some(last) = memrchr(b'\n', piece) {
                self.tally.selected += count_lines(piece);
                self.printer.sink.write_all(if copies { &piece[..=last] } else { b"" })?;
                self.pass_on_if_due()?;
                lines.start += last + 1;
                continue;
            }
            let end = line_end(text, lines.start);
            self.select(source, lines.start, end)?;
            lines.start = end + 1;
        }
        Ok(())
    }

    /// Selects the line that goes from before `at` to `end`.
    #[inline]
    fn select(&mut self, source: &Source, at: usize, end: usize) -> Result<(), Stop> {
        self.tally.selected += 1;
        if self.report.prints_content() || self.report == Report::MatchCount {
            let start = line_start(source.bytes(), at);
            self.print_before(source, start)?;
            self.print_line(source, start..end, false)?;
        }
        if self.has_enough() { Err(Stop) } else { Ok(()) }
    }

    /// Prints the context that precedes a selected line at `start`.
    #[inline]
    fn print_before(&mut self, source: &Source, start: usize) -> Result<(), Stop> {
        let Some(Context { before, after }) = self.context else { return Ok(()) };
        self.print_pending_context(source, start)?;
        let first = self.context_start(source, start);
        let offset = source.offset() + first as u64;
        if self.printed_until != Some(offset) {
            self.printer.separate_groups();
        }
        let count = count_lines(&source.bytes()[first..start]);
        if count < before
            && self.dropped_until > self.printed_until.unwrap_or(0)
            && self.dropped_until == offset
        {
            self.refuse(offset - 1);
        }
        self.printed_until = Some(offset);
        self.pending_context = count;
        self.print_pending_context(source, start)?;
        self.pending_context = after;
        Ok(())
    }

    /// Where the context of a line at `start` would begin.
    fn context_start(&self, source: &Source, start: usize) -> usize {
        let Some(Context { before: before @ 1.., .. }) = self.context else { return start };
        let floor = (self.printed_until.unwrap_or(0).saturating_sub(source.offset()) as usize).min(start);
        let mut ends = memrchr_iter(b'\n', &source.bytes()[floor..start]);
        ends.nth(before.try_into().unwrap_or(usize::MAX)).map_or(floor, |at| floor + at + 1)
    }

    fn print_pending_context(&mut self, source: &Source, limit: usize) -> Result<(), Stop> {
        let copies = self.args.passes_through() && !self.args.invert_match && self.printer.is_bare();
        while let (1.., Some(offset)) = (self.pending_context, self.printed_until)
            && let start = (offset - source.offset()) as usize
            && start < limit
        {
            let piece = &source.bytes()[start..limit.min(start + COPIED_LEN)];
            if copies && let Some(last) = memrchr(b'\n', piece) {
                self.printer.sink.write_all(&piece[..=last])?;
                self.printed_until = Some(offset + last as u64 + 1);
                self.pass_on_if_due()?;
                continue;
            }
            self.pending_context -= 1;
            self.print_line(source, start..line_end(source.bytes(), start), true)?;
        }
        Ok(())
    }

    fn print_line(&mut self, source: &Source, span: Range<usize>, is_context: bool) -> Result<(), Stop> {
        let line = &source.bytes()[span.clone()];
        let matcher = self.matcher;
        let may_match = is_context == self.args.invert_match;
        self.printed_until = Some(source.offset() + span.end as u64 + 1);
        self.printer.enter_line(source.offset() + span.start as u64, line);
        if self.report == Report::Lines && self.args.vimgrep && may_match {
            self.print_line_for_each_hit(source, span, is_context)?;
        } else if self.report == Report::Lines || (is_context && self.args.passes_through()) {
            let place = self.place(source, span.start, is_context);
            self.printer.begin_line(place, line)?;
            if may_match && self.printer.style.marks_matches() {
                let mark = |hit: Hit| {
                    if hit.is_tied {
                        self.printer.count_tie();
                    }
                    if hit.start() < hit.end() {
                        self.printer.match_in_line(line, hit, matcher.alignment(line, hit))
                    } else {
                        Ok(())
                    }
                };
                matcher.hits(line, mark)?;
            }
            self.printer.end_line(line, span.end < source.bytes().len())?;
        } else if may_match {
            matcher.hits(line, |hit| self.print_match(source, hit.moved(span.start), is_context))?;
        }
        self.pass_on_if_due()
    }

    /// Prints a line once for each match. A line that only an empty pattern selects is printed once.
    fn print_line_for_each_hit(
        &mut self,
        source: &Source,
        span: Range<usize>,
        is_context: bool,
    ) -> Result<(), Stop> {
        let line = &source.bytes()[span.clone()];
        let matcher = self.matcher;
        let mut print = |hit: Option<Hit>| {
            let place = self.place(source, span.start + hit.map_or(0, |hit| hit.start()), is_context);
            self.printer.begin_line(place, line)?;
            if let Some(hit) = hit {
                self.count(hit);
                self.printer.match_in_line(line, hit, None)?;
            }
            self.printer.end_line(line, true)?;
            self.pass_on_if_due()
        };
        let mut has_hit = false;
        matcher.hits(line, |hit| {
            has_hit |= hit.start() < hit.end();
            if hit.start() < hit.end() { print(Some(hit)) } else { Ok(()) }
        })?;
        if has_hit { Ok(()) } else { print(None) }
    }

    #[inline]
    pub(super) fn print_match(&mut self, source: &Source, hit: Hit, is_context: bool) -> Result<(), Stop> {
        if hit.start() < hit.end() {
            self.count(hit);
        }
        if self.report == Report::Matches && hit.start() < hit.end() {
            let text = &source.bytes()[hit.range()];
            let place = self.place(source, hit.start(), is_context);
            let details = Details::of(hit, self.matcher.alignment(source.bytes(), hit));
            self.printer.begin_match(place, text.len() as u64, &details)?;
            self.printer.match_text(self.printer.style.replacement(hit.pattern).unwrap_or(text))?;
            self.printer.end_match()?;
        }
        self.pass_on_if_due()
    }

    /// The place of the window's byte `at`. Lines are counted on the way, so calls must go forwards.
    pub(super) fn place(&mut self, source: &Source, at: usize, is_context: bool) -> Place {
        let offset = source.offset() + at as u64;
        if let Some(LineCount { offset: counted_until, number }) = &mut self.counted {
            let from = (counted_until.saturating_sub(source.offset()) as usize).min(at);
            *number += count_lines(&source.bytes()[from..at]);
            *counted_until = offset.max(*counted_until);
        }
        Place { line: self.counted.map(|counted| counted.number), offset, is_context }
    }

    /// Says, once for a file, that a line is too long for what is asked.
    pub(super) fn refuse(&mut self, offset: u64) {
        if !std::mem::replace(&mut self.refused, true) {
            let problem =
                match (self.args.line_regexp && self.matcher.query.longest_len().is_none(), self.context) {
                    _ if self.needs_best() => "cannot be searched for its best match",
                    (true, _) => "cannot be compared whole with a pattern that has + or *",
                    (false, Some(Context { before: 1.., .. })) => {
                        "cannot be printed, nor can so much context; use -o, -ob or -c"
                    }
                    (false, _) => "cannot be printed; use -o, -ob or -c",
                };
            let limit = LONGEST_LINE >> 20;
            self.printer
                .fail(&format!("the line around byte {offset} is longer than {limit} MiB and {problem}"));
        }
    }
}
