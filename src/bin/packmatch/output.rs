//! Writes results as grep does, or as JSON Lines.

use std::ffi::OsStr;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::ops::Range;

use base64::prelude::BASE64_STANDARD;

use crate::args::Args;
use crate::terminal::{self, Screen};

const MATCH_COLOUR: &str = "1;31";
const NAME_COLOUR: &str = "35";
const NUMBER_COLOUR: &str = "32";

#[derive(Clone, Copy)]
pub struct Place {
    pub line: Option<u64>,
    pub offset: u64,
}

pub struct Printer {
    out: BufWriter<Screen>,
    json: bool,
    hex: bool,
    names: bool,
    offsets: bool,
    escaping: bool,
    colouring: bool,
    name: Vec<u8>,
    /// The current line's offset, and how far it has been written. In JSON, how many of its matches have.
    line_offset: u64,
    written: usize,
}

impl Printer {
    pub fn new(args: &Args, shows_progress: bool) -> Printer {
        let on_terminal = io::stdout().is_terminal();
        Printer {
            out: BufWriter::with_capacity(64 << 10, Screen::new(shows_progress)),
            json: args.json,
            hex: args.hex,
            names: args.with_filename || (args.operands.len() > 1 && !args.no_filename),
            offsets: args.byte_offset,
            escaping: on_terminal,
            colouring: on_terminal && terminal::colour_is_wanted(),
            name: Vec::new(),
            line_offset: 0,
            written: 0,
        }
    }

    pub fn begin_file(&mut self, name: &OsStr, len: Option<u64>) {
        self.name = name.as_encoded_bytes().to_vec();
        self.out.get_mut().begin_file(name, len);
    }

    pub fn show_progress(&mut self, bytes_read: u64) {
        self.out.get_mut().show_progress(bytes_read);
    }

    pub fn hide_progress(&mut self) {
        self.out.get_mut().hide_progress();
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }

    pub fn file_name(&mut self) -> io::Result<()> {
        if self.json {
            self.begin_record(None)?;
            return self.out.write_all(b"}\n");
        }
        self.write_name()?;
        self.out.write_all(b"\n")
    }

    pub fn count(&mut self, count: u64) -> io::Result<()> {
        self.begin_record(None)?;
        if self.json { writeln!(self.out, r#","count":{count}}}"#) } else { writeln!(self.out, "{count}") }
    }

    pub fn single_match(&mut self, place: Place, bytes: &[u8], pattern: usize) -> io::Result<()> {
        self.begin_record(Some(place))?;
        if self.json {
            write!(self.out, r#","end":{},"pattern":{pattern},"#, place.offset + bytes.len() as u64)?;
            json_bytes(&mut self.out, "text", bytes)?;
            self.out.write_all(b"}")?;
        } else if self.hex {
            write!(self.out, "{}", place.offset)?;
        } else {
            self.write_text(bytes, Some(MATCH_COLOUR))?;
        }
        self.out.write_all(b"\n")
    }

    pub fn begin_line(&mut self, place: Place, line: &[u8]) -> io::Result<()> {
        (self.line_offset, self.written) = (place.offset, 0);
        self.begin_record(Some(place))?;
        if self.json {
            self.out.write_all(b",")?;
            json_bytes(&mut self.out, "text", line)?;
            self.out.write_all(br#","matches":["#)?;
        }
        Ok(())
    }

    pub fn match_in_line(&mut self, line: &[u8], span: Range<usize>, pattern: usize) -> io::Result<()> {
        if self.json {
            let [start, end] = [span.start, span.end].map(|at| self.line_offset + at as u64);
            let separator = if self.written > 0 { "," } else { "" };
            self.written += 1;
            write!(self.out, r#"{separator}{{"start":{start},"end":{end},"pattern":{pattern}}}"#)?;
        } else if self.colouring && span.end > self.written {
            // Colour whole characters, since half of one would be escaped.
            let inside_character = |at: usize| line.get(at).is_some_and(|byte| byte & 0xC0 == 0x80);
            let start = (self.written..=span.start)
                .rev()
                .take(4)
                .find(|&at| !inside_character(at))
                .unwrap_or(span.start.max(self.written));
            let end = (span.end..).take(4).find(|&at| !inside_character(at)).unwrap_or(span.end);
            self.write_text(&line[self.written..start], None)?;
            self.write_text(&line[start..end], Some(MATCH_COLOUR))?;
            self.written = end;
        }
        Ok(())
    }

    pub fn end_line(&mut self, line: &[u8]) -> io::Result<()> {
        if self.json {
            return self.out.write_all(b"]}\n");
        }
        let rest = &line[self.written..];
        self.write_text(rest.strip_suffix(b"\r").filter(|_| self.escaping).unwrap_or(rest), None)?;
        self.out.write_all(b"\n")
    }

    /// Writes the file's name, the line number and the offset, as far as they are wanted.
    fn begin_record(&mut self, place: Option<Place>) -> io::Result<()> {
        let (line, offset) = (place.and_then(|place| place.line), place.map(|place| place.offset));
        if self.json {
            self.out.write_all(b"{")?;
            json_bytes(&mut self.out, "path", &self.name)?;
            line.map_or(Ok(()), |line| write!(self.out, r#","line":{line}"#))?;
            return offset.map_or(Ok(()), |offset| write!(self.out, r#","start":{offset}"#));
        }
        if self.names {
            self.write_name()?;
            self.out.write_all(b":")?;
        }
        for number in line.into_iter().chain(offset.filter(|_| self.offsets && !self.hex)) {
            match self.colouring {
                true => write!(self.out, "\x1b[{NUMBER_COLOUR}m{number}\x1b[0m:")?,
                false => write!(self.out, "{number}:")?,
            }
        }
        Ok(())
    }

    fn write_name(&mut self) -> io::Result<()> {
        let name = std::mem::take(&mut self.name);
        let written = self.write_text(&name, Some(NAME_COLOUR));
        self.name = name;
        written
    }

    fn write_text(&mut self, bytes: &[u8], colour: Option<&str>) -> io::Result<()> {
        match colour.filter(|_| self.colouring) {
            _ if !self.escaping => self.out.write_all(bytes),
            Some(colour) => write!(self.out, "\x1b[{colour}m{}\x1b[0m", terminal::escaped(bytes)),
            None => write!(self.out, "{}", terminal::escaped(bytes)),
        }
    }
}

/// A member `key` for UTF-8, and `key_base64` for other bytes.
fn json_bytes(out: &mut impl Write, key: &str, bytes: &[u8]) -> io::Result<()> {
    let Ok(text) = str::from_utf8(bytes) else {
        return write!(
            out,
            r#""{key}_base64":"{}""#,
            base64::display::Base64Display::new(bytes, &BASE64_STANDARD)
        );
    };
    write!(out, r#""{key}":"#)?;
    // JSON leaves DEL and the C1 controls as they are, but a terminal would act on them.
    match text.contains(|c| ('\x7f'..='\u{9f}').contains(&c)) {
        true => serde_json::to_string(text)?.chars().try_for_each(|c| {
            if c.is_control() { write!(out, "\\u{:04x}", u32::from(c)) } else { write!(out, "{c}") }
        }),
        false => Ok(serde_json::to_writer(out, text)?),
    }
}
