//! Recognises compressed files by their first bytes.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::decoders::{Bzip2, Gzip, Xz, Zstd, decoded};
use super::{Reader, bgzf, bgzf_end};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Compression {
    Gzip,
    Zstd,
    Bzip2,
    Xz,
}

/// How each format starts, where `?` is any byte and `_` any from 50 to 5F. The second entry for zstd is a
/// skippable frame, as pzstd writes it.
const MAGIC: [(&[u8], Compression); 6] = [
    (b"\x1F\x8B\x08", Compression::Gzip),
    (b"\x28\xB5\x2F\xFD", Compression::Zstd),
    (b"_\x2A\x4D\x18", Compression::Zstd),
    (b"BZh?1AY&SY", Compression::Bzip2),
    (b"BZh?\x17\x72\x45\x38", Compression::Bzip2),
    (b"\xFD7zXZ\0", Compression::Xz),
];

fn agrees(magic: &[u8], bytes: &[u8]) -> bool {
    magic.iter().zip(bytes).all(|(expected, byte)| {
        *expected == b'?' || expected == byte || (*expected == b'_' && byte >> 4 == 5)
    })
}

impl Compression {
    pub fn of(bytes: &[u8]) -> Option<Compression> {
        MAGIC
            .iter()
            .find(|(magic, _)| bytes.len() >= magic.len() && agrees(magic, bytes))
            .map(|&(_, format)| format)
    }

    /// The format of a file that ends within its magic number. Too few bytes could as well be text.
    pub fn of_truncated(bytes: &[u8]) -> Option<Compression> {
        let is_telling = bytes.len() >= if bytes.is_ascii() { 5 } else { 2 };
        MAGIC.iter().find(|(magic, _)| is_telling && agrees(magic, bytes)).map(|&(_, format)| format)
    }

    pub fn may_start(bytes: &[u8]) -> bool {
        MAGIC.iter().any(|(magic, _)| bytes.len() < magic.len() && agrees(magic, bytes))
    }

    /// Whether `bytes` start as this format does, as far as they go.
    pub fn may_be(self, bytes: &[u8]) -> bool {
        MAGIC.iter().any(|&(magic, format)| format == self && agrees(magic, bytes))
    }

    pub fn name(self) -> &'static str {
        ["gzip", "zstd", "bzip2", "xz"][self as usize]
    }

    /// All that precedes damage is given before the error. With threads, decoding runs beside the search.
    pub fn reader(self, raw: Reader, threads: usize, lacks_end_marker: Arc<AtomicBool>) -> Reader {
        let raw = if self == Compression::Gzip { bgzf_end::watched(raw, lacks_end_marker) } else { raw };
        match self {
            Compression::Gzip if threads > 1 => bgzf::reader(raw, threads),
            Compression::Gzip => decoded::<Gzip>(raw, threads > 1),
            Compression::Zstd => decoded::<Zstd>(raw, threads > 1),
            Compression::Bzip2 => decoded::<Bzip2>(raw, threads > 1),
            Compression::Xz => decoded::<Xz>(raw, threads > 1),
        }
    }
}
