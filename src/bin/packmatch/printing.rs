//! Writes one file's results as grep does, or as JSON Lines.

use std::io::{self, IsTerminal, Write};
use std::ops::Range;

use packmatch::internals::utf8::whole_chars;
use packmatch::query::Alignment;

use crate::args::{Args, Report, When};
use crate::decimal::write_number;
use crate::json::{copied_pieces, json_bytes};
use crate::matching::Hit;
use crate::patterns::Patterns;
use crate::reading::{Decoding, UTF8_BOM};
use crate::replacements::Replacements;
use crate::schedule::{Note, Sink};
use crate::tallies::Tallies;
use crate::terminal::{self, escaped};
use crate::ties::Ties;

/// What goes around each kind of text.
struct Palette {
    hit: &'static str,
    name: &'static str,
    number: &'static str,
    end: &'static str,
    /// After a selected line's fields, after a context line's, and between groups of lines.
    separators: [&'static str; 3],
}

const PLAIN: Palette = Palette { hit: "", name: "", number: "", end: "", separators: [":", "-", "--\n"] };
const TERMINAL: Palette =
    Palette { hit: "\x1b[1;31m", name: "\x1b[35m", number: "\x1b[32m", end: "\x1b[0m", ..PLAIN };
/// Under `--color`, programs may be reading, so these are grep's to the byte.
const GREP: Palette = Palette {
    hit: "\x1b[01;31m\x1b[K",
    name: "\x1b[35m\x1b[K",
    number: "\x1b[32m\x1b[K",
    end: "\x1b[m\x1b[K",
    separators: [
        "\x1b[36m\x1b[K:\x1b[m\x1b[K",
        "\x1b[36m\x1b[K-\x1b[m\x1b[K",
        "\x1b[36m\x1b[K--\x1b[m\x1b[K\n",
    ],
};

/// What all files' output has in common.
pub struct Style<'a> {
    args: &'a Args,
    palette: &'static Palette,
    escaping: bool,
    replacements: Option<&'a Replacements>,
    patterns: &'a Patterns<'a>,
    tallies: Option<&'a Tallies>,
    pub ties: Option<&'a Ties>,
}

impl<'a> Style<'a> {
    pub fn new(
        args: &'a Args,
        replacements: Option<&'a Replacements>,
        patterns: &'a Patterns,
        tallies: Option<&'a Tallies>,
        ties: Option<&'a Ties>,
    ) -> Self {
        let on_terminal = io::stdout().is_terminal();
        let palette = match (args.color, on_terminal && terminal::colour_is_wanted()) {
            (Some(When::Always), _) | (Some(When::Auto), true) => &GREP,
            (None, true) => &TERMINAL,
            _ => &PLAIN,
        };
        Style { args, palette, escaping: on_terminal, replacements, patterns, tallies, ties }
    }

    /// Whether the matches within a printed line are wanted.
    pub fn marks_matches(&self) -> bool {
        self.args.json || self.args.vimgrep || !self.palette.hit.is_empty() || self.replacements.is_some()
    }

    pub fn replacement(&self, pattern: usize) -> Option<&'a [u8]> {
        self.replacements.map(|replacements| replacements.get(pattern))
    }

    /// What is replaced for a match: whole characters, so that UTF-8 stays valid, unless raw bytes were asked for.
    pub fn replaced_span(&self, text: &[u8], span: Range<usize>) -> Range<usize> {
        if self.args.encoding == Some(Decoding::None) { span } else { whole_chars(text, span) }
    }

    /// Writes the members of a match that follow its place.
    pub fn json_match(&self, out: &mut impl Write, details: &Details) -> io::Result<()> {
        write!(out, r#","pattern":{}"#, details.pattern)?;
        if !self.args.table.is_empty() && !self.args.fasta {
            let name = self.patterns.label(details.pattern);
            out.write_all(b",").and_then(|()| json_bytes(out, "name", name))?;
        }
        if self.args.distance().is_some() {
            write!(out, r#","distance":{}"#, details.distance)?;
        }
        if let Some(alignment) = &details.alignment {
            write!(out, r#","cigar":"{alignment}""#)?;
        }
        if self.args.best { write!(out, r#","tied":{}"#, details.is_tied) } else { Ok(()) }
    }
}

/// What JSON says of a match, beside its place.
pub struct Details {
    pub pattern: usize,
    pub distance: usize,
    pub alignment: Option<Alignment>,
    pub is_tied: bool,
}

impl Details {
    pub fn of<Offset: Copy>(hit: Hit<Offset>, alignment: Option<Alignment>) -> Details {
        Details { pattern: hit.pattern, distance: hit.found.distance(), alignment, is_tied: hit.is_tied }
    }
}

/// Where a line or a match lies, as its prefix says.
#[derive(Clone, Copy)]
pub struct Place {
    pub line: Option<u64>,
    pub offset: u64,
    pub is_context: bool,
}

pub struct Printer<'a, 's> {
    pub sink: &'a mut Sink<'s>,
    pub style: &'a Style<'a>,
    pub name: &'a [u8],
    prints_name: bool,
    /// Whether line numbers count from the end of the job before.
    pub continues_file: bool,
    /// The current line's offset.
    line_offset: u64,
    /// The offset of its first column.
    column_origin: u64,
    /// How much of the current line has been written: bytes, or in JSON matches.
    written: usize,
    /// Under `--tally`, the matches of each pattern. Otherwise it is empty.
    pub counts: Vec<u64>,
}

impl Drop for Printer<'_, '_> {
    fn drop(&mut self) {
        if let Some(tallies) = self.style.tallies {
            tallies.take_back(std::mem::take(&mut self.counts));
        }
    }
}

impl<'a, 's> Printer<'a, 's> {
    pub fn new(sink: &'a mut Sink<'s>, style: &'a Style, name: &'a [u8], in_folder: bool) -> Self {
        let args = style.args;
        let is_one_of_several = in_folder || (args.operands.len() > 1 && !args.paired);
        let prints_name = args.with_filename || (!args.no_filename && is_one_of_several);
        let counts = style.tallies.map(Tallies::lend).unwrap_or_default();
        Printer {
            sink,
            style,
            name,
            prints_name,
            continues_file: false,
            line_offset: 0,
            column_origin: 0,
            written: 0,
            counts,
        }
    }

    /// Moves to the line at `offset`, which starts with `bytes`. Editors give a file's byte-order mark no column.
    #[inline]
    pub fn enter_line(&mut self, offset: u64, bytes: &[u8]) {
        let has_mark = offset == 0 && bytes.starts_with(UTF8_BOM);
        self.line_offset = offset;
        self.column_origin = if has_mark { UTF8_BOM.len() as u64 } else { offset };
    }

    /// Counts a match for `--tally`.
    #[inline]
    pub fn count(&mut self, pattern: usize) {
        if let Some(count) = self.counts.get_mut(pattern) {
            *count += 1;
        }
    }

    /// Counts a tie of `--best`.
    pub fn count_tie(&self) {
        self.style.ties.iter().for_each(|ties| ties.add(1));
    }

    /// Whether a line that has no match is printed just as it is.
    pub fn is_bare(&self) -> bool {
        let Style { args, escaping, .. } = self.style;
        !(self.prints_name || *escaping || args.line_number || args.byte_offset || args.json)
    }

    pub fn show_progress(&self, bytes_read: u64, len: Option<u64>) {
        self.sink.show_progress(self.name, bytes_read, len);
    }

    /// A warning that is given for every file that it fits.
    pub fn remark(&mut self, text: &str) {
        self.sink.note(Note::Message(format!("{}: warning: {text}", escaped(self.name))));
    }

    /// A warning that is given once for each cause.
    pub fn warn(&mut self, cause: &'static str, text: &str) {
        self.sink.note(Note::Warning(cause, format!("{}: warning: {text}", escaped(self.name))));
    }

    pub fn fail(&mut self, text: &str) {
        self.sink.outcome().failed = true;
        self.sink.note(Note::Message(format!("{}: {text}", escaped(self.name))));
    }

    /// As [`fail`](Self::fail), but `-s` silences the system's errors.
    pub fn fail_to_read(&mut self, error: &io::Error) {
        self.sink.outcome().failed = true;
        let args = self.style.args;
        let is_folder = error.kind() == io::ErrorKind::IsADirectory;
        match is_folder {
            _ if args.no_messages && (is_folder || error.raw_os_error().is_some()) => {}
            true if args.paired => self.fail("Is a directory"),
            true => self.fail("Is a directory; -r searches the files in it"),
            false => self.fail(&error.to_string()),
        }
    }

    /// The file's count or name, if that is what is reported.
    pub fn summary(&mut self, selected: u64, matches: u64) -> io::Result<()> {
        let json = self.style.args.json;
        let report = self.style.args.report();
        let count = match report {
            Report::FileNames { matching } if matching == (selected > 0) && json => {
                return self.begin_record(None).and_then(|()| self.sink.write_all(b"}\n"));
            }
            Report::FileNames { matching } if matching == (selected > 0) => return self.write_name("\n"),
            Report::LineCount => selected,
            Report::MatchCount if !self.style.args.tally => matches,
            _ => return Ok(()),
        };
        self.begin_record(None)?;
        if json { writeln!(self.sink, r#","count":{count}}}"#) } else { writeln!(self.sink, "{count}") }
    }

    pub fn separate_groups(&mut self) {
        if !self.style.args.json && !self.style.args.passes_through() {
            self.sink.note(Note::Separator(self.style.palette.separators[2]));
        }
    }

    /// A match's text may follow in several [pieces](Self::match_text), unless it is JSON.
    pub fn begin_match(&mut self, place: Place, len: u64, details: &Details) -> io::Result<()> {
        self.begin_record(Some(place))?;
        if self.style.args.json {
            write!(self.sink, r#","end":{}"#, place.offset + len)?;
            self.style.json_match(self.sink, details)?;
            self.sink.write_all(b",")?;
        } else if self.style.args.hex {
            write_number(self.sink, place.offset)?;
        }
        Ok(())
    }

    pub fn match_text(&mut self, bytes: &[u8]) -> io::Result<()> {
        match self.style.args {
            Args { json: true, .. } => json_bytes(self.sink, "text", bytes),
            Args { hex: true, .. } => Ok(()),
            _ => self.write_text(bytes, self.style.palette.hit),
        }
    }

    pub fn end_match(&mut self) -> io::Result<()> {
        self.sink.write_all(if self.style.args.json { b"}\n" } else { b"\n" })
    }

    pub fn begin_line(&mut self, place: Place, line: &[u8]) -> io::Result<()> {
        self.written = 0;
        self.begin_record(Some(place))?;
        if self.style.args.json {
            self.sink.write_all(b",")?;
            json_bytes(self.sink, "text", line)?;
            self.sink.write_all(br#","matches":["#)?;
        }
        Ok(())
    }

    pub fn match_in_line(&mut self, line: &[u8], hit: Hit, alignment: Option<Alignment>) -> io::Result<()> {
        if self.style.args.json {
            let [start, end] = [hit.start(), hit.end()].map(|at| self.line_offset + at as u64);
            let separator = if self.written > 0 { "," } else { "" };
            self.written += 1;
            write!(self.sink, r#"{separator}{{"start":{start},"end":{end}"#)?;
            self.style.json_match(self.sink, &Details::of(hit, alignment))?;
            return self.sink.write_all(b"}");
        }
        let mut written = self.written;
        self.write_up_to_match(line, &mut written, hit)?;
        self.written = written;
        Ok(())
    }

    /// Writes `text` from `written` to the end of a match, which is coloured or replaced. What has been written is
    /// not written again.
    pub fn write_up_to_match(&mut self, text: &[u8], written: &mut usize, hit: Hit) -> io::Result<()> {
        let replacement = self.style.replacement(hit.pattern);
        let span = match replacement {
            Some(_) => self.style.replaced_span(text, hit.range()),
            // Half of a character would be escaped.
            None if self.style.escaping => whole_chars(text, hit.range()),
            None => hit.range(),
        };
        if span.end > *written {
            let start = span.start.max(*written);
            self.write_text(&text[*written..start], "")?;
            self.write_text(replacement.unwrap_or(&text[start..span.end]), self.style.palette.hit)?;
            *written = span.end;
        }
        Ok(())
    }

    pub fn end_line(&mut self, line: &[u8], has_end: bool) -> io::Result<()> {
        if self.style.args.json {
            return self.sink.write_all(b"]}\n");
        }
        let rest = &line[self.written..];
        self.write_text(rest.strip_suffix(b"\r").filter(|_| self.style.escaping).unwrap_or(rest), "")?;
        self.write_line_end(has_end)
    }

    /// `--passthru` adds no line feed to a file that lacks its last, unless the next file's name would follow.
    pub fn write_line_end(&mut self, has_end: bool) -> io::Result<()> {
        if has_end || self.prints_name || !self.style.args.passes_through() {
            self.sink.write_all(b"\n")
        } else {
            Ok(())
        }
    }

    /// Writes the file's name, the line number and the offset, as far as they are wanted.
    pub fn begin_record(&mut self, place: Option<Place>) -> io::Result<()> {
        let Style { args, palette, .. } = self.style;
        let is_context = place.is_some_and(|place| place.is_context);
        let line = place.and_then(|place| place.line);
        let offset = place.map(|place| place.offset);
        if args.json {
            self.sink.write_all(b"{")?;
            json_bytes(self.sink, "path", self.name)?;
            self.sink.write_all(if is_context { br#","context":true"# } else { b"" })?;
            line.map_or(Ok(()), |line| self.write_field(r#","line":"#, line, self.continues_file, ["", ""]))?;
            return offset.map_or(Ok(()), |offset| self.write_field(r#","start":"#, offset, false, ["", ""]));
        }
        let separator = palette.separators[usize::from(is_context)];
        if self.prints_name {
            self.write_name(separator)?;
        }
        if let Some(line) = line {
            self.write_field(palette.number, line, self.continues_file, [palette.end, separator])?;
        }
        if let Some(offset) = offset.filter(|_| args.vimgrep && is_context == args.invert_match) {
            let column = offset.saturating_sub(self.column_origin) + 1;
            self.write_field(palette.number, column, false, [palette.end, separator])?;
        }
        let offset = offset.filter(|_| args.byte_offset && !args.hex);
        offset.map_or(Ok(()), |offset| {
            self.write_field(palette.number, offset, false, [palette.end, separator])
        })
    }

    #[inline]
    fn write_field(&mut self, before: &str, number: u64, deferred: bool, after: [&str; 2]) -> io::Result<()> {
        self.sink.write_all(before.as_bytes())?;
        if deferred {
            self.sink.write_line_number(number)?;
        } else {
            write_number(self.sink, number)?;
        }
        after.iter().try_for_each(|text| self.sink.write_all(text.as_bytes()))
    }

    fn write_name(&mut self, separator: &str) -> io::Result<()> {
        self.write_text(self.name, self.style.palette.name)?;
        self.sink.write_all(if self.style.args.null { b"\0" } else { separator.as_bytes() })
    }

    /// On a terminal, the text is escaped.
    #[inline]
    pub fn write_text(&mut self, bytes: &[u8], colour: &str) -> io::Result<()> {
        self.sink.write_all(colour.as_bytes())?;
        if self.style.escaping {
            copied_pieces(bytes).try_for_each(|piece| write!(self.sink, "{}", escaped(&piece)))?;
        } else {
            self.sink.write_all(bytes)?;
        }
        if colour.is_empty() { Ok(()) } else { self.sink.write_all(self.style.palette.end.as_bytes()) }
    }
}
