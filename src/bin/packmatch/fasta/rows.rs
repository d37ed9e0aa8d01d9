//! Prints sites as BED6, and records as they are.

use std::io::{self, Write};

use packmatch::internals::records::{Found, LONGEST_COPY, name_of};
use packmatch::sequence::{Site, Strand};

use super::motifs::Motifs;
use crate::args::Args;
use crate::decimal::write_number;
use crate::json::json_bytes;
use crate::printing::{Details, Printer};
use crate::terminal::escaped;

/// What is printed of a site.
pub struct Row {
    site: Site<u64>,
    json: Option<Box<(Details, Vec<u8>)>>,
}

impl Row {
    #[inline]
    pub fn new(args: &Args, motifs: &Motifs, found: &Found) -> Row {
        let details = || Details {
            pattern: motifs.list[found.site.motif()].index,
            distance: found.site.distance(),
            alignment: args.distance().and_then(|_| found.alignment(&motifs.searcher)),
            is_tied: found.is_tied,
        };
        Row { site: found.site, json: args.json.then(|| (details(), found.text()).into()) }
    }

    /// About how much memory it has beyond its size.
    pub fn heap_len(&self) -> usize {
        self.json.as_ref().map_or(0, |json| 128 + json.1.len())
    }

    /// Its offsets count from `origin` in the record.
    pub fn print(
        &self,
        args: &Args,
        motifs: &Motifs,
        printer: &mut Printer,
        record: &[u8],
        origin: u64,
    ) -> io::Result<()> {
        let [start, end] = [self.site.range().start, self.site.range().end].map(|offset| origin + offset);
        let strand = self.site.strand();
        if args.json || args.with_filename {
            printer.begin_record(None)?;
        }
        if let Some((details, text)) = self.json.as_deref() {
            let out = &mut *printer.sink;
            out.write_all(b",").and_then(|()| json_bytes(out, "record", record))?;
            write!(out, r#","start":{start},"end":{end},"strand":"{strand}""#)?;
            printer.style.json_match(out, details)?;
            let name = motifs.list[self.site.motif()].name();
            for (key, bytes) in [("name", name), ("text", text)] {
                out.write_all(b",").and_then(|()| json_bytes(out, key, bytes))?;
            }
            return out.write_all(b"}\n");
        }
        printer.write_text(record, "")?;
        for offset in [start, end] {
            printer.sink.write_all(b"\t").and_then(|()| write_number(printer.sink, offset))?;
        }
        printer.sink.write_all(b"\t")?;
        printer.write_text(&motifs.bed_name(self.site.motif()), "")?;
        printer
            .sink
            .write_all(b"\t")
            .and_then(|()| write_number(printer.sink, self.site.distance() as u64))?;
        printer.sink.write_all(if strand == Strand::Plus { b"\t+\n" } else { b"\t-\n" })
    }
}

/// How messages name a record.
pub fn label(number: u64, name: &[u8]) -> String {
    format!("record {number} ({})", escaped(&name[..name.len().min(80)]))
}

pub fn record(args: &Args, printer: &mut Printer, number: u64, text: &[u8]) -> io::Result<()> {
    if text.len() > LONGEST_COPY {
        let label = label(number, name_of(text));
        printer.fail(&format!(
            "{label}: it is longer than {} MiB and cannot be printed; leave out --records",
            LONGEST_COPY >> 20
        ));
        return Ok(());
    }
    let lines = || {
        let mut start = 0;
        let ends = packmatch::bytes::memchr_iter(b'\n', text).map(|end| end + 1).chain([text.len()]);
        ends.map(move |end| &text[std::mem::replace(&mut start, end)..end])
            .filter(|line| !line.trim_ascii().is_empty())
    };
    if args.json {
        printer.begin_record(None)?;
        for (key, bytes) in [("record", name_of(text)), ("text", &Vec::from_iter(lines()).concat())] {
            printer.sink.write_all(b",").and_then(|()| json_bytes(printer.sink, key, bytes))?;
        }
        return printer.sink.write_all(b"}\n");
    }
    // Blank lines are skipped, but a read without bases must keep its two.
    let end: &[u8] = if text.starts_with(b"@") && lines().nth(2).is_none() { b"\n\n" } else { b"\n" };
    for line in lines().map(|line| line.strip_suffix(b"\n").unwrap_or(line)) {
        printer.write_text(line.strip_suffix(b"\r").unwrap_or(line), "")?;
        printer.sink.write_all(end)?;
    }
    Ok(())
}
