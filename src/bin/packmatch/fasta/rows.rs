//! Prints sites as BED6, and records as they are.

use std::io::{self, Write};

use super::motifs::Motifs;
use super::records::id_of;
use super::sites::Site;
use crate::args::Args;
use crate::printing::{Printer, json_bytes, write_number};

pub fn site(args: &Args, motifs: &Motifs, printer: &mut Printer, id: &[u8], site: Site) -> io::Result<()> {
    let Site { start, end, distance, .. } = site;
    let index = site.motif as usize / 2;
    let name = &motifs.list[index].name;
    let strand = ['+', '-'][site.motif as usize % 2];
    if args.json || args.with_filename {
        printer.begin_record(None)?;
    }
    if args.json {
        let distance = args.distance().map_or(String::new(), |_| format!(r#","distance":{distance}"#));
        let out = &mut *printer.sink;
        out.write_all(b",").and_then(|()| json_bytes(out, "record", id))?;
        write!(out, r#","start":{start},"end":{end},"strand":"{strand}","pattern":{index}{distance},"#)?;
        return json_bytes(out, "name", name).and_then(|()| out.write_all(b"}\n"));
    }
    printer.write_text(id, "")?;
    for offset in [start, end] {
        printer.sink.write_all(b"\t").and_then(|()| write_number(printer.sink, offset))?;
    }
    printer.sink.write_all(b"\t")?;
    printer.write_text(name, "")?;
    printer.sink.write_all(b"\t").and_then(|()| write_number(printer.sink, distance.into()))?;
    printer.sink.write_all(&[b'\t', strand as u8, b'\n'])
}

pub fn record(args: &Args, printer: &mut Printer, text: &[u8]) -> io::Result<()> {
    let lines = || {
        let mut start = 0;
        let ends = packmatch::memchr_iter(b'\n', text).map(|end| end + 1).chain([text.len()]);
        ends.map(move |end| &text[std::mem::replace(&mut start, end)..end])
            .filter(|line| !line.trim_ascii().is_empty())
    };
    if args.json {
        printer.begin_record(None)?;
        for (key, bytes) in [("record", id_of(text)), ("text", &Vec::from_iter(lines()).concat())] {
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
