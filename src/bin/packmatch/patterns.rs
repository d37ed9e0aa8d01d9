//! Gathers patterns from arguments and from files as people save them.

use std::borrow::Cow;
use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use packmatch::dictionary::Dictionary;
use unicode_normalization::UnicodeNormalization;

use crate::args::Args;
use crate::reading::{Compression, Decoding, MISSING_END_MARKER, Mark, looks_like_utf16, marked_encoding};
use crate::table::{self, Row};
use crate::terminal::{complain, escaped, shown};

/// Room for the largest dictionary in UTF-16.
const LONGEST_FILE: u64 = 2 * Dictionary::MAX_TOTAL_LEN as u64;

#[derive(Clone)]
pub struct Pattern<'a> {
    pub bytes: Vec<u8>,
    /// Its place among those given, which other spellings of it share.
    pub index: usize,
    /// `None` for a pattern on the command line.
    pub origin: Option<Origin<'a>>,
    /// What its row of a table calls it, which may be empty.
    pub name: Option<Box<[u8]>>,
}

/// The file and line that a pattern comes from.
#[derive(Clone, Copy)]
pub struct Origin<'a> {
    pub path: &'a Path,
    pub line: usize,
}

/// A line of a file of patterns, without its end.
pub struct Line<'a> {
    pub number: usize,
    pub bytes: &'a [u8],
    /// The line without the CRs that end it.
    pub without_cr: &'a [u8],
}

impl<'a> Pattern<'a> {
    /// How messages name it.
    pub fn named(&self) -> String {
        let origin = self.origin.map(|Origin { path, line }| format!("{}:{line}: ", shown(path.as_os_str())));
        format!("{}'{}'", origin.unwrap_or_default(), escaped(&self.bytes[..self.bytes.len().min(80)]))
    }

    /// Whether it is a line of a file of `-f`.
    pub fn is_from_list(&self) -> bool {
        self.origin.is_some() && self.name.is_none()
    }

    /// Its composed and decomposed forms, where they differ from it.
    pub fn other_forms(&self) -> impl Iterator<Item = Pattern<'a>> {
        let text = str::from_utf8(&self.bytes).ok().filter(|text| !text.is_ascii());
        let forms = text.into_iter().flat_map(|text| [text.nfc().collect(), text.nfd().collect::<String>()]);
        forms.map(String::into_bytes).filter(|form| *form != self.bytes).map(|bytes| Pattern {
            bytes,
            name: self.name.clone(),
            ..*self
        })
    }
}

/// The patterns of `-e`, then those of `-f`, and then those of `--table`.
pub fn gather(args: &Args) -> Result<Vec<Pattern<'_>>, String> {
    let mut patterns = Vec::new();
    for argument in &args.patterns {
        let bytes = of_argument(args, argument)?;
        // As in grep, a newline separates patterns. In a signature it is white space.
        for line in bytes.split(|&byte| byte == b'\n' && !args.hex) {
            patterns.push(Pattern { bytes: line.into(), index: patterns.len(), origin: None, name: None });
        }
    }
    let mut given = patterns.len();
    for path in &args.pattern_files {
        let name = shown(path.as_os_str());
        let bytes = read_file(path).map_err(|error| format!("{name}: {error}"))?;
        let readings = readings(&bytes, args).map_err(|error| format!("{name}: {error}"))?;
        let counts: Vec<usize> =
            readings.iter().map(|text| add_lines(text, path, given, args, &mut patterns)).collect();
        given += counts[0];
        // An empty list is usual in a difference of lists.
        if counts[0] == 0 && !(args.invert_match && bytes.is_empty()) {
            complain(format_args!("{name}: warning: it holds no patterns"));
        }
    }
    for path in &args.table {
        given += add_table(args, path, given, &mut patterns)
            .map_err(|cause| format!("{}: {cause}", shown(path.as_os_str())))?;
    }
    let is_padded = |pattern: &&Pattern| {
        pattern.origin.is_some()
            && pattern.bytes != trimmed(&pattern.bytes)
            && !pattern.bytes.ends_with(b"\r")
    };
    if let Some(padded) = patterns.iter().find(is_padded).filter(|_| !args.hex && !args.fasta) {
        complain(format_args!(
            "{}: warning: the white space around it must match too; --trim drops it",
            padded.named()
        ));
    }
    Ok(patterns)
}

/// Returns how many rows hold a pattern.
fn add_table<'a>(
    args: &Args,
    path: &'a Path,
    first_index: usize,
    patterns: &mut Vec<Pattern<'a>>,
) -> Result<usize, String> {
    let columns = args.columns.as_ref().ok_or("--table needs --columns")?;
    let bytes = read_file(path).map_err(|error| error.to_string())?;
    let texts = readings(&bytes, args).map_err(|error| error.to_string())?;
    let warn = |cause: &str| complain(format_args!("{}: warning: {cause}", shown(path.as_os_str())));
    let (rows, lacking): (Vec<Row>, Vec<Row>) =
        table::read(&texts[0], columns)?.into_iter().partition(|row| !trimmed(&row.pattern).is_empty());
    if let Some(row) = rows.iter().find(|row| !args.hex && trimmed(&row.pattern).contains(&b'\n')) {
        return Err(format!("the pattern at line {} has a line end, which no line can have", row.line));
    }
    match lacking.first() {
        _ if rows.is_empty() => warn("it holds no patterns"),
        Some(row) => warn(&format!(
            "rows without a pattern are skipped; there are {}, from line {} on",
            lacking.len(),
            row.line
        )),
        None => {}
    }
    let count = rows.len();
    // A second reading has other spellings of the same patterns.
    let mut other_rows = texts.get(1).and_then(|text| table::read(text, columns).ok()).unwrap_or_default();
    other_rows.retain(|row| !trimmed(&row.pattern).is_empty());
    for (index, row) in (first_index..).zip(rows).chain((first_index..first_index + count).zip(other_rows)) {
        let [bytes, name] =
            [&row.pattern, &row.name].map(|cell| if args.trim { trimmed(cell) } else { cell });
        patterns.push(Pattern {
            bytes: bytes.into(),
            index,
            origin: Some(Origin { path, line: row.line }),
            name: Some(name.into()),
        });
    }
    Ok(count)
}

/// What each of the patterns given is called: by its name, or else by itself.
pub fn names<'a>(patterns: &'a [Pattern]) -> Vec<&'a [u8]> {
    let mut names = vec![&[][..]; patterns.iter().map(|pattern| pattern.index + 1).max().unwrap_or(0)];
    // The first spelling of each is the one that was given.
    for pattern in patterns.iter().rev() {
        names[pattern.index] =
            pattern.name.as_deref().filter(|name| !name.is_empty()).unwrap_or(&pattern.bytes);
    }
    names
}

/// Adds what `--normalize` asks for.
pub fn with_other_forms<'a>(args: &Args, mut patterns: Vec<Pattern<'a>>) -> Vec<Pattern<'a>> {
    if args.normalize {
        patterns.extend(patterns.iter().flat_map(Pattern::other_forms).collect::<Vec<_>>());
    }
    patterns
}

/// An argument's bytes, decoded if they need to be.
pub fn of_argument<'a>(args: &Args, argument: &'a OsStr) -> Result<Cow<'a, [u8]>, String> {
    let bytes = argument.as_encoded_bytes();
    match args.pattern_encoding.filter(|_| str::from_utf8(bytes).is_err()) {
        Some(encoding) => decode(bytes, encoding).map_err(|error| format!("'{}': {error}", escaped(bytes))),
        None => Ok(bytes.into()),
    }
}

/// The lines of a file of patterns. In one that has no line feed, CRs end them.
pub fn lines(text: &[u8]) -> impl Iterator<Item = Line<'_>> {
    let line_end = if text.contains(&b'\n') { b'\n' } else { b'\r' };
    text.split_inclusive(move |&byte| byte == line_end).zip(1..).map(move |(line, number)| {
        let line = line.strip_suffix(&[line_end]).unwrap_or(line);
        let cr_count = line.iter().rev().take_while(|&&byte| byte == b'\r').count();
        Line { number, bytes: line, without_cr: &line[..line.len() - cr_count] }
    })
}

/// A line without the white space around it, no-break spaces included.
pub fn trimmed(line: &[u8]) -> &[u8] {
    let is_plain = |byte: Option<&u8>| byte.is_some_and(u8::is_ascii_graphic);
    if is_plain(line.first()) && is_plain(line.last()) {
        return line;
    }
    str::from_utf8(line).map_or(line.trim_ascii(), |text| text.trim().as_bytes())
}

/// Returns how many lines hold a pattern.
fn add_lines<'a>(
    text: &[u8],
    path: &'a Path,
    first_index: usize,
    args: &Args,
    patterns: &mut Vec<Pattern<'a>>,
) -> usize {
    let mut index = first_index;
    for Line { number, bytes: line, without_cr } in lines(text) {
        let mut add = |bytes: &[u8]| {
            patterns.push(Pattern {
                bytes: bytes.into(),
                index,
                origin: Some(Origin { path, line: number }),
                name: None,
            })
        };
        // Under -x a blank line matches only blank lines, and a CR what it would in grep.
        if args.line_regexp || !without_cr.trim_ascii().is_empty() {
            add(if args.trim { trimmed(without_cr) } else { without_cr });
            if args.line_regexp && without_cr != line {
                add(line);
            }
            index += 1;
        }
    }
    index - first_index
}

pub fn read_file(path: &Path) -> io::Result<Vec<u8>> {
    let too_long = || io::Error::other(format!("a pattern file may have at most {} MiB", LONGEST_FILE >> 20));
    let read = |reader: Box<dyn Read>| {
        let mut bytes = Vec::new();
        let len = reader.take(LONGEST_FILE + 1).read_to_end(&mut bytes)?;
        if len as u64 > LONGEST_FILE { Err(too_long()) } else { Ok(bytes) }
    };
    let bytes = match path.as_os_str() == "-" {
        true => read(Box::new(io::stdin()))?,
        false if path.metadata()?.len() > LONGEST_FILE => return Err(too_long()),
        false => read(Box::new(File::open(path)?))?,
    };
    let Some(compression) = Compression::of(&bytes).filter(|_| bytes.len() > 18 && bytes.contains(&0)) else {
        return Ok(bytes);
    };
    let lacks_end_marker = Arc::<AtomicBool>::default();
    let text = read(compression.reader(Box::new(io::Cursor::new(bytes)), 1, lacks_end_marker.clone()))?;
    if lacks_end_marker.load(Ordering::Relaxed) {
        complain(format_args!("{}: warning: {MISSING_END_MARKER}", shown(path.as_os_str())));
    }
    Ok(text)
}

fn decode<'a>(bytes: &'a [u8], encoding: &'static Encoding) -> io::Result<Cow<'a, [u8]>> {
    let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
    text.map(|text| text.into_owned().into_bytes().into())
        .ok_or_else(|| io::Error::other(format!("it is not valid {}", encoding.name())))
}

/// The texts that a file of patterns may mean. A byte-order mark decides, and then `--pattern-encoding`. Under
/// `--encoding`, a file that is valid both in that encoding and as UTF-8 is read both ways. Otherwise bytes stay raw.
pub fn readings<'a>(bytes: &'a [u8], args: &Args) -> io::Result<Vec<Cow<'a, [u8]>>> {
    let nuls = |parity: usize| bytes.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let is_wide = bytes.contains(&0) && bytes.len() >= 4 && nuls(0).abs_diff(nuls(1)) > bytes.len() / 3;
    let is_wide = is_wide || (looks_like_utf16(bytes).is_some() && bytes.len().is_multiple_of(2));
    let (encoding, body) = match (marked_encoding(bytes)?, args.pattern_encoding, args.encoding) {
        (Some(Mark { encoding, len }), ..) if encoding == UTF_8 => return Ok(vec![bytes[len..].into()]),
        (Some(Mark { encoding, len }), ..) => (encoding, &bytes[len..]),
        (None, Some(encoding), _) => (encoding, bytes),
        (None, None, Some(Decoding::From(encoding))) if !is_wide && str::from_utf8(bytes).is_ok() => {
            let decoded = decode(bytes, encoding).ok().filter(|decoded| **decoded != *bytes && !args.fasta);
            return Ok([bytes.into()].into_iter().chain(decoded).collect());
        }
        (None, None, Some(Decoding::From(encoding)))
            if !is_wide || [UTF_16LE, UTF_16BE].contains(&encoding) =>
        {
            (encoding, bytes)
        }
        (None, None, decoding) if is_wide && decoding != Some(Decoding::None) => {
            return Err(io::Error::other(
                "it looks like UTF-16 without a byte-order mark; name its order, as in --pattern-encoding utf-16le, or use --encoding none if these bytes are meant",
            ));
        }
        _ => return Ok(vec![bytes.into()]),
    };
    Ok(vec![decode(body, encoding)?])
}
