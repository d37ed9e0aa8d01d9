//! Reads files of patterns as people save them: compressed, in any encoding, and with any line ends.

use std::borrow::Cow;
use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use packmatch::dictionary::Dictionary;

use crate::args::Args;
use crate::reading::{Compression, Decoding, MISSING_END_MARKER, Mark, looks_like_utf16, marked_encoding};
use crate::terminal::{complain, escaped, shown};

/// Room for the largest dictionary in UTF-16.
const LONGEST_FILE: u64 = 2 * Dictionary::MAX_TOTAL_LEN as u64;

/// A line of a file of patterns, without its end.
pub struct Line<'a> {
    pub number: usize,
    pub bytes: &'a [u8],
    /// The line without the CRs that end it.
    pub without_cr: &'a [u8],
}

pub fn warn(path: &Path, cause: impl std::fmt::Display) {
    complain(format_args!("{}: warning: {cause}", shown(path.as_os_str())));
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
    let Some(compression) = Compression::of(&bytes) else { return Ok(bytes) };
    // A list of patterns may itself begin with a format's first bytes, but is then short or has no NUL.
    let as_patterns = (bytes.len() <= 18 || !bytes.contains(&0)).then(|| bytes.clone());
    let lacks_end_marker = Arc::<AtomicBool>::default();
    let text = read(compression.reader(Box::new(io::Cursor::new(bytes)), 1, lacks_end_marker.clone()));
    if let (Err(error), Some(bytes)) = (&text, as_patterns) {
        warn(path, format_args!("{error}, so its bytes are taken as patterns"));
        return Ok(bytes);
    }
    if text.is_ok() && lacks_end_marker.load(Ordering::Relaxed) {
        warn(path, MISSING_END_MARKER);
    }
    text
}

fn decode<'a>(bytes: &'a [u8], encoding: &'static Encoding) -> io::Result<Cow<'a, [u8]>> {
    let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
    text.map(|text| text.into_owned().into_bytes().into())
        .ok_or_else(|| io::Error::other(format!("it is not valid {}", encoding.name())))
}

/// The texts that a file of patterns may mean. A byte-order mark decides, and then `--pattern-encoding`. Under
/// `--encoding`, a file that is valid both in that encoding and as UTF-8 is read both ways. Otherwise bytes stay raw.
pub fn readings<'a>(bytes: &'a [u8], path: &Path, args: &Args) -> io::Result<Vec<Cow<'a, [u8]>>> {
    let nuls = |parity: usize| bytes.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let is_wide = bytes.contains(&0) && bytes.len() >= 4 && nuls(0).abs_diff(nuls(1)) > bytes.len() / 3;
    let is_wide = is_wide || (looks_like_utf16(bytes).is_some() && bytes.len().is_multiple_of(2));
    let (encoding, body) = match (marked_encoding(bytes)?, args.pattern_encoding, args.encoding) {
        (Some(Mark { encoding, len }), ..) if encoding == UTF_8 => return Ok(vec![bytes[len..].into()]),
        (Some(Mark { encoding, len }), ..) => (encoding, &bytes[len..]),
        (None, Some(encoding), _) => {
            if encoding != UTF_8 && !bytes.is_ascii() && str::from_utf8(bytes).is_ok() {
                warn(
                    path,
                    format_args!("it is valid UTF-8, which --pattern-encoding {} garbles", encoding.name()),
                );
            }
            (encoding, bytes)
        }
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
