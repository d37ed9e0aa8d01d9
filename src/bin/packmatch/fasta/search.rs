//! Searches one file's records, and prints sites as BED6 or records as they are.

use std::fs::File;
use std::io::{self, Write};
use std::sync::Arc;

use super::anchors::Site;
use super::motifs::Motifs;
use super::records::{LONGEST_COPY, Records};
use crate::args::{Args, Report};
use crate::printing::{Printer, json_bytes, write_number};
use crate::reading::{READ_LEN, Source, Stretch};
use crate::schedule::Stop;

/// Why the search of a record ends early.
enum Halt {
    /// One site is all that is needed.
    Found,
    Output,
    Fault(String),
}

impl From<io::Error> for Halt {
    fn from(_: io::Error) -> Halt {
        Halt::Output
    }
}

impl From<Stop> for Halt {
    fn from(_: Stop) -> Halt {
        Halt::Output
    }
}

impl From<String> for Halt {
    fn from(cause: String) -> Halt {
        Halt::Fault(cause)
    }
}

struct FileSearch<'a, 'b, 'p, 's> {
    args: &'a Args,
    report: Report,
    motifs: &'a Motifs,
    longest_len: Option<usize>,
    records: Records<'a, 'b>,
    printer: &'a mut Printer<'p, 's>,
    file_len: Option<u64>,
    /// The letters that have not been searched to their end.
    letters: Vec<u8>,
    selected: u64,
    matches: u64,
}

/// Returns the number of records selected, and of sites.
pub fn search(
    args: &Args,
    motifs: &Motifs,
    source: &mut Source,
    printer: &mut Printer,
    file_len: Option<u64>,
) -> (u64, u64) {
    let (report, longest_len) = (args.report(), motifs.longest_len());
    let records = Records::new(source, args.ignore_case, motifs.are_bases, report == Report::Lines);
    let mut search = FileSearch {
        args,
        report,
        motifs,
        longest_len,
        records,
        printer,
        file_len,
        letters: Vec::new(),
        selected: 0,
        matches: 0,
    };
    if let Err(Halt::Fault(cause)) = search.run() {
        search.printer.fail(&cause);
    }
    search.give_hints();
    // The sites before a fault count, though their record was not finished.
    (search.selected.max(u64::from(search.matches > 0 && !args.invert_match)), search.matches)
}

impl FileSearch<'_, '_, '_, '_> {
    fn run(&mut self) -> Result<(), Halt> {
        let most = if self.report.needs_one_match() { 1 } else { u64::MAX }
            .min(self.args.max_count().unwrap_or(u64::MAX));
        let mut passed_on_at = 0;
        while self.selected < most && self.records.begin()? {
            let before = self.matches;
            match self.search_record() {
                Ok(()) | Err(Halt::Found) => {}
                halt => return halt,
            }
            if (self.matches > before) != self.args.invert_match {
                self.selected += 1;
                self.print_record()?;
            }
            if passed_on_at != self.records.source.position() {
                passed_on_at = self.records.source.position();
                self.pass_on()?;
            }
        }
        Ok(())
    }

    fn pass_on(&mut self) -> Result<(), Stop> {
        self.printer.sink.outcome().selected |= self.selected > 0;
        self.printer.show_progress(self.records.source.position(), self.file_len);
        // Only one thread at a time may hold a long record.
        if self.records.copy.as_ref().is_some_and(|copy| copy.len() > READ_LEN) {
            self.printer.sink.wait_for_turn()?;
        }
        self.printer.sink.pass_on()
    }

    fn search_record(&mut self) -> Result<(), Halt> {
        let (motifs, mut letters, mut origin) = (self.motifs, std::mem::take(&mut self.letters), 0);
        let (mut aside, mut is_settled) = (None::<File>, false);
        let unwritable =
            |error| Halt::Fault(format!("a long sequence cannot be copied to a temporary file: {error}"));
        letters.clear();
        loop {
            let is_over = self.records.read(&mut letters, READ_LEN.max(2 * self.longest_len.unwrap_or(0)))?;
            let decided = if is_over {
                letters.len()
            } else {
                (letters.len() + 1).saturating_sub(self.longest_len.unwrap_or(1))
            };
            if self.longest_len.is_none() && (!is_over || aside.is_some()) {
                let file = aside.take().map_or_else(tempfile::tempfile, Ok).map_err(unwritable)?;
                aside.insert(file).write_all(&letters).map_err(unwritable)?;
            } else if !is_settled {
                match motifs.sites(&letters, decided, |(start, number, end)| {
                    self.on_site((origin + start, number, origin + end))
                }) {
                    Err(Halt::Found) if !self.report.needs_one_match() || self.args.invert_match => {
                        is_settled = true
                    }
                    outcome => outcome?,
                }
            }
            origin += decided as u64;
            letters.drain(..decided);
            if is_over {
                break;
            }
            self.pass_on()?;
        }
        self.letters = letters;
        let Some(file) = aside else { return Ok(()) };
        let sequence = Stretch { file: Arc::new(file), rest: 0..origin };
        self.printer.sink.wait_for_turn()?;
        motifs.sites_in_file(&sequence, |site| self.on_site(site)).map_err(unwritable)?
    }

    fn on_site(&mut self, (start, number, end): Site) -> Result<(), Halt> {
        self.matches += 1;
        match self.report {
            Report::Matches => self.printer.sink.outcome().selected = true,
            Report::MatchCount => return Ok(()),
            _ => return Err(Halt::Found),
        }
        let (motif, id) = (&self.motifs.list[number], self.records.id());
        let strand = if motif.is_minus { '-' } else { '+' };
        if self.args.json || self.args.with_filename {
            self.printer.begin_record(None)?;
        }
        if self.args.json {
            let out = &mut *self.printer.sink;
            out.write_all(b",").and_then(|()| json_bytes(out, "record", id))?;
            write!(out, r#","start":{start},"end":{end},"strand":"{strand}","pattern":{},"#, motif.index)?;
            return Ok(json_bytes(out, "name", &motif.name).and_then(|()| out.write_all(b"}\n"))?);
        }
        self.printer.write_text(id, "")?;
        for offset in [start, end] {
            self.printer.sink.write_all(b"\t").and_then(|()| write_number(self.printer.sink, offset))?;
        }
        self.printer.sink.write_all(b"\t")?;
        self.printer.write_text(&motif.name, "")?;
        Ok(self.printer.sink.write_all(&[b'\t', b'0', b'\t', strand as u8, b'\n'])?)
    }

    fn print_record(&mut self) -> io::Result<()> {
        let Some(copy) = &self.records.copy else { return Ok(()) };
        self.printer.sink.outcome().selected = true;
        if copy.len() > LONGEST_COPY {
            let cause = format!(
                "it is longer than {} MiB and cannot be printed; leave out --records",
                LONGEST_COPY >> 20
            );
            self.printer.fail(&self.records.fault(cause));
        } else if self.args.json {
            self.printer.begin_record(None)?;
            let out = &mut *self.printer.sink;
            for (key, bytes) in [("record", self.records.id()), ("text", copy)] {
                out.write_all(b",").and_then(|()| json_bytes(out, key, bytes))?;
            }
            out.write_all(b"}\n")?;
        } else {
            // Blank lines are skipped, but a read without bases must keep its two.
            let blank: &[u8] =
                if copy.starts_with(b"@") && self.records.is_empty() { b"\n\n" } else { b"\n" };
            for line in copy.strip_suffix(b"\n").unwrap_or(copy).split(|&byte| byte == b'\n') {
                self.printer.write_text(line.strip_suffix(b"\r").unwrap_or(line), "")?;
                self.printer.sink.write_all(blank)?;
            }
        }
        Ok(())
    }

    fn give_hints(&mut self) {
        let (args, motifs, is_fruitless) = (self.args, self.motifs, self.matches == 0);
        if !args.ignore_case && self.records.has_lower_case {
            self.printer.warn("lower case", "it has lower-case bases, and case counts; -i ignores it");
        } else if !args.ignore_case && motifs.has_letter(u8::is_ascii_lowercase) {
            self.printer
                .warn("lower case", "its bases are upper case, and a pattern's are not; -i ignores case");
        }
        // An N may well be meant as itself.
        let is_code = |letter: &u8| {
            b"RYSWKMBDHVN"[..10 + usize::from(is_fruitless)].contains(&letter.to_ascii_uppercase())
        };
        if !args.iupac && !args.wildcard && motifs.are_bases && motifs.has_letter(is_code) {
            self.printer.warn(
                "codes",
                "codes such as R, Y and N in a pattern match only themselves; --iupac reads them",
            );
        }
        if !args.wildcard && is_fruitless && motifs.has_letter(|letter| b".?*".contains(letter)) {
            self.printer.warn(
                "signs",
                "'.', '?' and '*' in a pattern match only themselves; --wildcard reads ? and *",
            );
        }
    }
}
