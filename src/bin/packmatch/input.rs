//! Opens files and decodes them. Files are read, never mapped, so one that shrinks simply ends early.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::str::FromStr;
use std::sync::Arc;

use encoding_rs::{Decoder, Encoding, UTF_8, UTF_16BE, UTF_16LE};
use same_file::Handle;

use crate::args::Args;
use crate::parts::{self, Part};
use crate::threads::{self, Halves};

const RAW_READ_LEN: usize = 64 << 10;

/// The value of `--encoding`.
#[derive(Clone, Copy, Debug)]
pub enum Decoding {
    Auto,
    None,
    From(&'static Encoding),
}

impl FromStr for Decoding {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Decoding, Self::Err> {
        match name {
            "auto" => Ok(Decoding::Auto),
            "none" => Ok(Decoding::None),
            _ => Encoding::for_label_no_replacement(name.as_bytes())
                .map(Decoding::From)
                .ok_or("unknown encoding; try auto, none, utf-8, utf-16le, utf-16be, latin1, shift_jis or another WHATWG label"),
        }
    }
}

/// The encoding that a byte-order mark at the start of `bytes` names, and the mark's length.
pub fn marked_encoding(bytes: &[u8]) -> io::Result<Option<(&'static Encoding, usize)>> {
    if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
        return Err(io::Error::other("it is marked as UTF-32, which is not supported; convert it to UTF-8"));
    }
    Ok(Encoding::for_bom(bytes))
}

/// Opens a file, or standard input for `-`. The second value is the length of a regular file.
pub fn open_raw(path: &OsStr) -> io::Result<(Box<dyn Read>, Option<u64>)> {
    open_with(path, |file, _| Box::new(file))
}

fn open_with(
    path: &OsStr,
    reader: impl FnOnce(File, Option<u64>) -> Box<dyn Read>,
) -> io::Result<(Box<dyn Read>, Option<u64>)> {
    if path == "-" {
        return Ok((Box::new(io::stdin()), None));
    }
    let file = File::open(path)?;
    let len = file.metadata().ok().filter(|metadata| metadata.is_file()).map(|metadata| metadata.len());
    Ok((reader(file, len), len))
}

/// A file's bytes, decoded to UTF-8 if that is called for.
pub struct Input {
    source: Box<dyn Read>,
    len: Option<u64>,
    /// The file, if several threads may read it.
    shared: Option<Arc<File>>,
    bytes_read: u64,
    /// `None` once the first bytes have been looked at.
    decoding: Option<Decoding>,
    decoder: Option<Decoder>,
    /// Bytes that are ready, from `ready_from` on.
    ready: Vec<u8>,
    ready_from: usize,
    ended: bool,
    malformed_as: Option<&'static Encoding>,
}

impl Input {
    /// If `prints_content`, the file that output goes to is refused, since searching it would never end.
    pub fn open(path: &OsStr, args: &Args, prints_content: bool) -> io::Result<Input> {
        let mut shared = None;
        let (source, len) = open_with(path, |file, len| {
            if !len.is_some_and(|len| threads::share_reading(args, len)) {
                return Box::new(file);
            }
            Box::new(Halves(shared.insert(Arc::new(file)).clone(), 0))
        })?;
        let regular = |handle: io::Result<Handle>| {
            handle.ok().filter(|handle| handle.as_file().metadata().is_ok_and(|m| m.is_file()))
        };
        if prints_content && let Some(output) = regular(Handle::stdout()) {
            let input = if path == "-" {
                regular(Handle::stdin())
            } else {
                len.and_then(|_| Handle::from_path(path).ok())
            };
            if input == Some(output) {
                return Err(io::Error::other("input file is also the output"));
            }
        }
        let decoding = Some(if args.hex { Decoding::None } else { args.encoding.unwrap_or(Decoding::Auto) });
        Ok(Input { len, shared, decoding, ..Input::raw(source) })
    }

    pub fn raw(source: Box<dyn Read>) -> Input {
        Input {
            source,
            len: None,
            shared: None,
            bytes_read: 0,
            decoding: None,
            decoder: None,
            ready: Vec::new(),
            ready_from: 0,
            ended: false,
            malformed_as: None,
        }
    }

    /// In place of reading it, the parts of a file that threads share and that needs no decoding.
    pub fn parts(&mut self) -> io::Result<Option<impl Iterator<Item = Part> + use<>>> {
        let (Some(file), Some(len)) = (self.shared.clone(), self.len) else { return Ok(None) };
        self.choose_decoder()?;
        Ok(if self.decoder.is_none() { parts::cut(file, len) } else { None })
    }

    /// Records how much of the file its parts have read.
    pub fn set_bytes_read(&mut self, count: u64) {
        self.bytes_read = count;
    }

    pub fn len(&self) -> Option<u64> {
        self.len
    }

    /// The bytes taken from the file, before decoding.
    pub fn bytes_read(&self) -> u64 {
        self.bytes_read
    }

    pub fn warning(&self) -> Option<String> {
        let name = self.malformed_as?.name();
        Some(format!("bytes that are not {name} were read as U+FFFD; --encoding none searches the raw bytes"))
    }

    /// Reads what is available, and returns 0 only at the end.
    pub fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.choose_decoder()?;
        while self.ready_from == self.ready.len() && !self.ended {
            if self.decoder.is_none() {
                return self.read_raw(buffer);
            }
            let mut raw = [0; RAW_READ_LEN];
            let count = self.read_raw(&mut raw)?;
            self.make_ready(&raw[..count]);
        }
        let count = (&self.ready[self.ready_from..]).read(buffer)?;
        self.ready_from += count;
        Ok(count)
    }

    fn read_raw(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.source.read(buffer) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                outcome => {
                    return outcome.inspect(|&count| {
                        (self.bytes_read, self.ended) = (self.bytes_read + count as u64, count == 0)
                    });
                }
            }
        }
    }

    fn choose_decoder(&mut self) -> io::Result<()> {
        let Some(decoding) = self.decoding.take() else { return Ok(()) };
        let (mut start, mut count) = ([0; RAW_READ_LEN / 16], 0);
        let encoding = match decoding {
            Decoding::None => None,
            Decoding::From(encoding) => Some(encoding),
            Decoding::Auto => {
                // Wait for more only while a mark is still possible, so that a slow pipe is not held up.
                let marks = [b"\xFF\xFE\0\0", b"\0\0\xFE\xFF", b"\xFE\xFF\0\0"];
                while !self.ended && count < 4 && marks.iter().any(|mark| mark.starts_with(&start[..count])) {
                    count += self.read_raw(&mut start[count..])?;
                }
                let marked = marked_encoding(&start[..count])
                    .map_err(|error| io::Error::other(format!("{error}, or use --encoding none")))?;
                marked.map(|(encoding, _)| encoding).filter(|&encoding| encoding != UTF_8)
            }
        };
        // A mark overrides a named UTF-16 byte order, which "utf-16" leaves open.
        self.decoder = encoding.map(|encoding| match [UTF_16LE, UTF_16BE].contains(&encoding) {
            true => encoding.new_decoder(),
            false => encoding.new_decoder_with_bom_removal(),
        });
        self.make_ready(&start[..count]);
        Ok(())
    }

    fn make_ready(&mut self, raw: &[u8]) {
        self.ready_from = 0;
        let Some(decoder) = &mut self.decoder else { return raw.clone_into(&mut self.ready) };
        self.ready
            .resize(decoder.max_utf8_buffer_length(raw.len()).expect("a read's length cannot overflow"), 0);
        let (_, _, written, malformed) = decoder.decode_to_utf8(raw, &mut self.ready, self.ended);
        self.ready.truncate(written);
        if malformed {
            self.malformed_as = Some(decoder.encoding());
        }
    }
}
