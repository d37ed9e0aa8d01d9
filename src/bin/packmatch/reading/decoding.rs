//! Recognises encodings, decodes them to UTF-8, and turns other line ends into line feeds.

use std::io::{self, BufRead, BufReader, Read};
use std::str::FromStr;
use std::sync::{Arc, Mutex, PoisonError};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use packmatch::internals::utf8::complete_len;

use super::Reader;

pub const UTF8_BOM: &[u8] = b"\xEF\xBB\xBF";

/// The value of `--encoding`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decoding {
    Auto,
    None,
    From(&'static Encoding),
}

pub fn encoding_named(name: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(name.as_bytes())
        .ok_or("unknown encoding; try utf-8, utf-16le, utf-16be, latin1, shift_jis or another WHATWG label")
}

impl FromStr for Decoding {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Decoding, Self::Err> {
        match name {
            "auto" => Ok(Decoding::Auto),
            "none" => Ok(Decoding::None),
            _ => encoding_named(name).map(Decoding::From),
        }
    }
}

pub fn may_start_mark(bytes: &[u8]) -> bool {
    bytes.len() < 4
        && [b"\xFF\xFE\0\0", b"\0\0\xFE\xFF", b"\xFE\xFF\0\0"].iter().any(|mark| mark.starts_with(bytes))
}

/// A byte-order mark.
pub struct Mark {
    pub encoding: &'static Encoding,
    pub len: usize,
}

/// The byte-order mark that `bytes` start with.
pub fn marked_encoding(bytes: &[u8]) -> io::Result<Option<Mark>> {
    if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
        return Err(io::Error::other("it is marked as UTF-32, which is not supported; convert it to UTF-8"));
    }
    Ok(Encoding::for_bom(bytes).map(|(encoding, len)| Mark { encoding, len }))
}

/// The byte order in which the start of `bytes` is plausible text. Either most of its characters lie below U+0900,
/// with a high byte that other text never has, or they are common Asian ones around a space or a line end.
pub fn looks_like_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(1024)];
    if sample.len() < 4 || sample.iter().copied().fold(u8::MAX, u8::min) >= b'\t' {
        return None;
    }
    let is_unlike_ascii = || sample.iter().filter(|byte| !byte.is_ascii()).count() > sample.len() / 8;
    let score = |unit: fn([u8; 2]) -> u16| {
        let units = || sample.as_chunks().0.iter().map(|&pair| unit(pair));
        let is_stray_control =
            |char: char| char.is_control() && !char.is_ascii_whitespace() && char != '\x1b';
        // The sample may end within a pair of surrogates.
        let is_text =
            char::decode_utf16(units()).take(250).all(|char| char.is_ok_and(|char| !is_stray_control(char)));
        if !is_text {
            return None;
        }
        let low = units().filter(|&unit| unit < 0x900).count();
        let is_rare = |unit: &u16| !matches!(unit, ..0x1100 | 0x2000..0x2070 | 0x3000..0x3100 | 0x4E00..0xA000 | 0xAC00..0xD7A4 | 0xFF00..);
        let is_asian = is_unlike_ascii()
            && units().any(|unit| unit == 0x0A || unit == 0x20)
            && units().filter(is_rare).count() <= sample.len() / 32;
        (4 * low > sample.len() || is_asian).then_some(low)
    };
    let big = score(u16::from_be_bytes);
    let little = score(u16::from_le_bytes);
    big.or(little).map(|_| if big > little { UTF_16BE } else { UTF_16LE })
}

/// A reader that `convert` makes from another's pieces. The last piece is empty.
struct Converted<F> {
    raw: BufReader<Reader>,
    convert: F,
    ready: Vec<u8>,
    ready_from: usize,
    ended: bool,
}

fn converted(raw: Reader, convert: impl FnMut(&[u8], &mut Vec<u8>) + Send + 'static) -> Reader {
    let raw = BufReader::with_capacity(64 << 10, raw);
    Box::new(Converted { raw, convert, ready: Vec::new(), ready_from: 0, ended: false })
}

impl<F: FnMut(&[u8], &mut Vec<u8>)> Read for Converted<F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.ready_from == self.ready.len() && !self.ended {
            let piece = self.raw.fill_buf()?;
            let len = piece.len();
            (self.convert)(piece, &mut self.ready);
            self.ready_from = 0;
            self.ended = len == 0;
            self.raw.consume(len);
        }
        (&self.ready[self.ready_from..]).read(buffer).inspect(|count| self.ready_from += count)
    }
}

/// What decoding has shown of a file so far.
#[derive(Clone, Copy, Default)]
pub struct Findings {
    /// The encoding, if some bytes were not valid in it.
    pub malformed_as: Option<&'static Encoding>,
    /// The encoding, if it is another than UTF-8, and all bytes were valid UTF-8 and not all ASCII.
    pub garbled_by: Option<&'static Encoding>,
}

/// Watches whether a text that comes in pieces is UTF-8.
#[derive(Default)]
struct Utf8Check {
    /// The start of a character that the last piece has cut.
    unchecked: Vec<u8>,
    has_wide_char: bool,
    is_malformed: bool,
}

impl Utf8Check {
    /// The last piece is empty.
    fn push(&mut self, piece: &[u8]) {
        if self.is_malformed || (self.unchecked.is_empty() && piece.is_ascii()) {
            return;
        }
        self.unchecked.extend_from_slice(piece);
        let len = if piece.is_empty() { self.unchecked.len() } else { complete_len(&self.unchecked) };
        self.is_malformed = simdutf8::basic::from_utf8(&self.unchecked[..len]).is_err();
        self.has_wide_char |= !self.unchecked[..len].is_ascii();
        self.unchecked.drain(..len);
    }
}

/// Decodes `raw` to UTF-8. A byte-order mark overrides `encoding`.
pub fn decoded(raw: Reader, encoding: &'static Encoding, findings: Arc<Mutex<Findings>>) -> Reader {
    let mut decoder = encoding.new_decoder();
    let mut check = Utf8Check::default();
    converted(raw, move |piece, ready| {
        ready
            .resize(decoder.max_utf8_buffer_length(piece.len()).expect("a read's length cannot overflow"), 0);
        let (_, _, written, malformed) = decoder.decode_to_utf8(piece, ready, piece.is_empty());
        ready.truncate(written);
        let encoding = decoder.encoding();
        if encoding != UTF_8 {
            check.push(piece);
        }
        let mut findings = findings.lock().unwrap_or_else(PoisonError::into_inner);
        findings.malformed_as = findings.malformed_as.or(malformed.then_some(encoding));
        findings.garbled_by = (check.has_wide_char && !check.is_malformed).then_some(encoding);
    })
}

pub fn with_line_feeds(raw: Reader) -> Reader {
    let mut after_cr = false;
    converted(raw, move |piece, ready| {
        ready.clear();
        let mut from = usize::from(after_cr && piece.starts_with(b"\n"));
        for cr in packmatch::bytes::memchr_iter(b'\r', piece) {
            ready.extend_from_slice(&piece[from..cr]);
            ready.push(b'\n');
            from = cr + 1 + usize::from(piece.get(cr + 1) == Some(&b'\n'));
        }
        ready.extend_from_slice(&piece[from..]);
        after_cr = piece.ends_with(b"\r");
    })
}
