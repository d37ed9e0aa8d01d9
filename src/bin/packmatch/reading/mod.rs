//! Turns files into bytes to search: opens, decompresses and decodes them, and holds a window of the result.

mod ahead;
mod bgzf;
mod bgzf_end;
mod compression;
mod decoders;
mod decoding;
mod extent;
mod file_range;
mod mapping;
mod parts;
mod source;

use std::fs::File;
use std::io::{self, Read};

pub use bgzf_end::MISSING_END_MARKER;
pub use compression::Compression;
pub use decoding::{Decoding, Findings, Mark, UTF8_BOM, encoding_named, looks_like_utf16, marked_encoding};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
pub use extent::Extent;
pub use file_range::{FileRange, read_at};
pub use mapping::forget_faults;
pub use parts::{SHORTEST_CUT, cut};
pub use source::{READ_LEN, Source};

pub type Reader = Box<dyn Read + Send>;

/// What lies between a file and the search.
#[derive(Clone, Copy)]
pub struct Layers {
    pub decompress: bool,
    pub decoding: Decoding,
    /// Whether CR and CRLF become LF.
    pub cr: bool,
    /// Whether a file with a NUL byte is left as it is, unless it is UTF-16.
    pub skips_binary: bool,
    pub threads: usize,
}

/// A file that is decoded only because of its byte-order mark.
pub struct Marked {
    pub encoding: &'static Encoding,
    /// The first bytes as they were.
    pub raw_start: Vec<u8>,
}

impl Layers {
    /// Puts the layers over `source`, and says if a byte-order mark has chosen its encoding.
    pub fn apply(self, source: &mut Source) -> io::Result<Option<Marked>> {
        source.fill_while(<[u8]>::is_empty);
        if self.decompress {
            source.fill_while(Compression::may_start);
            if let Some(compression) =
                Compression::of(source.bytes()).or_else(|| Compression::of_truncated(source.bytes()))
            {
                source.wrap(|reader, trace| {
                    compression.reader(reader, self.threads, trace.lacks_end_marker.clone())
                });
            }
        }
        let mut marked = None;
        if self.decoding == Decoding::Auto {
            source.fill_while(decoding::may_start_mark);
            let mark = marked_encoding(source.bytes())
                .map_err(|error| io::Error::other(format!("{error}, or use --encoding none")))?;
            marked = mark
                .filter(|mark| mark.encoding != UTF_8)
                .map(|mark| Marked { encoding: mark.encoding, raw_start: source.bytes().to_vec() });
        }
        let is_wide = matches!(self.decoding, Decoding::From(encoding) if [UTF_16LE, UTF_16BE].contains(&encoding))
            || Encoding::for_bom(source.bytes()).is_some_and(|(encoding, _)| encoding != UTF_8);
        if self.skips_binary && !is_wide && packmatch::bytes::memchr(0, source.bytes()).is_some() {
            return Ok(None);
        }
        if let (Decoding::From(encoding), _) | (_, &Some(Marked { encoding, .. })) = (self.decoding, &marked)
        {
            source.wrap(|reader, trace| decoding::decoded(reader, encoding, trace.decoding.clone()));
        }
        if self.cr {
            source.wrap(|reader, _| decoding::with_line_feeds(reader));
        }
        Ok(marked)
    }

    /// Whether a regular file is searched as it is.
    pub fn leave_alone(self, file: &File) -> bool {
        let mut start = [0; 16];
        let Ok(len) = file_range::read_at(file, &mut start, 0) else { return false };
        let decoded = match self.decoding {
            Decoding::Auto => !matches!(marked_encoding(&start[..len]), Ok(None | Some(Mark { len: 3, .. }))),
            decoding => decoding != Decoding::None,
        };
        !(decoded || self.cr || (self.decompress && Compression::of(&start[..len]).is_some()))
    }
}
