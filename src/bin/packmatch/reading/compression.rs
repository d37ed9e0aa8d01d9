//! Compressed files, known by their first bytes. All that precedes damage is given before the error.

use std::io::{self, BufRead, BufReader, ErrorKind, Read};

use flate2::bufread::GzDecoder;
use lzma_rust2::{Action, Status, XzStream};
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

/// Twice what `xz -9` needs. zstd's own default limit is the same.
const LARGEST_WINDOW_KIB: u32 = 129 << 10;

#[derive(Clone, Copy)]
pub enum Compression {
    Gzip,
    Zstd,
    Bzip2,
    Xz,
}

/// The second for zstd is a skippable frame, as pzstd writes it. `?` is any byte.
const MAGIC: [(&[u8], Compression); 6] = [
    (b"\x1F\x8B\x08", Compression::Gzip),
    (b"\x28\xB5\x2F\xFD", Compression::Zstd),
    (b"?\x2A\x4D\x18", Compression::Zstd),
    (b"BZh?1AY&SY", Compression::Bzip2),
    (b"BZh?\x17\x72\x45\x38", Compression::Bzip2),
    (b"\xFD7zXZ\0", Compression::Xz),
];

fn agrees(magic: &[u8], bytes: &[u8]) -> bool {
    magic.iter().zip(bytes).all(|(own, byte)| *own == b'?' || own == byte)
}

type Raw = BufReader<Box<dyn Read>>;

impl Compression {
    pub fn of(bytes: &[u8]) -> Option<Compression> {
        MAGIC.iter().find(|(magic, _)| bytes.len() >= magic.len() && agrees(magic, bytes)).map(|own| own.1)
    }

    pub fn may_start(bytes: &[u8]) -> bool {
        MAGIC.iter().any(|(magic, _)| bytes.len() < magic.len() && agrees(magic, bytes))
    }

    pub fn name(self) -> &'static str {
        ["gzip", "zstd", "bzip2", "xz"][self as usize]
    }

    pub fn reader(self, raw: Box<dyn Read>) -> Box<dyn Read> {
        let raw = BufReader::with_capacity(64 << 10, raw);
        let reader: Box<dyn Read> = match self {
            Compression::Gzip => Box::new(Gzip(Some(GzDecoder::new(raw)))),
            Compression::Zstd => Box::new(Zstd { raw, decoder: FrameDecoder::new(), damage: None }),
            Compression::Bzip2 => Box::new(bzip2::bufread::MultiBzDecoder::new(raw)),
            Compression::Xz => {
                Box::new(Xz { raw, decoder: XzStream::new_mem_limit(true, LARGEST_WINDOW_KIB) })
            }
        };
        Box::new(Named(reader, self))
    }
}

/// Names the format in errors.
struct Named(Box<dyn Read>, Compression);

impl Read for Named {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|error| match (error.kind(), self.1.name()) {
            _ if error.raw_os_error().is_some() => error,
            (ErrorKind::UnexpectedEof, name) => io::Error::other(format!("the {name} data is truncated")),
            (_, name) => io::Error::other(format!("the {name} data cannot be read: {error}")),
        })
    }
}

/// The library's own reader would refuse the zeros with which tapes and archives pad a file.
struct Gzip(Option<GzDecoder<Raw>>);

impl Read for Gzip {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            if let count @ 1.. = member.read(buffer)? {
                return Ok(count);
            }
            let raw = member.get_mut();
            while let zeros @ 1.. = raw.fill_buf()?.iter().take_while(|&&byte| byte == 0).count() {
                raw.consume(zeros);
            }
            let has_more = !raw.fill_buf()?.is_empty();
            self.0 = self.0.take().filter(|_| has_more).map(|member| GzDecoder::new(member.into_inner()));
        }
        Ok(0)
    }
}

/// The library's own reader would drop a truncated chunk, which may be all of a file.
struct Xz {
    raw: Raw,
    decoder: XzStream,
}

impl Read for Xz {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let input = self.raw.fill_buf()?;
            let mut step = self.decoder.process(input, buffer, Action::Run)?;
            if input.is_empty() && step.bytes_produced == 0 {
                step = self
                    .decoder
                    .process(input, buffer, Action::Finish)
                    .map_err(|_| ErrorKind::UnexpectedEof)?;
                if step.bytes_produced == 0 && step.status != Status::StreamEnd {
                    return Err(ErrorKind::UnexpectedEof.into());
                }
            }
            self.raw.consume(step.bytes_consumed);
            if step.bytes_produced > 0 || step.status == Status::StreamEnd {
                return Ok(step.bytes_produced);
            }
        }
    }
}

/// The library's own reader takes one frame, and would drop a window's worth of text before damage.
struct Zstd {
    raw: Raw,
    decoder: FrameDecoder,
    damage: Option<io::Error>,
}

impl Zstd {
    /// Returns false at the end of the last frame.
    fn decode_more(&mut self) -> Result<bool, Box<dyn std::error::Error + Send + Sync>> {
        if !self.decoder.is_finished() {
            self.decoder.decode_blocks(&mut self.raw, BlockDecodingStrategy::UptoBlocks(1))?;
            return Ok(true);
        }
        if self
            .decoder
            .get_checksum_from_data()
            .is_some_and(|sum| Some(sum) != self.decoder.get_calculated_checksum())
        {
            return Err("its checksum is wrong".into());
        }
        if self.raw.fill_buf()?.is_empty() {
            return Ok(false);
        }
        match self.decoder.reset(&mut self.raw) {
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length, ..
            })) => {
                let skipped = io::copy(&mut (&mut self.raw).take(length.into()), &mut io::sink())?;
                if skipped == u64::from(length) { Ok(true) } else { Err("a frame is truncated".into()) }
            }
            outcome => Ok(outcome.map(|()| true)?),
        }
    }
}

impl Read for Zstd {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.decoder.can_collect() == 0 {
            if let Some(damage) = self.damage.take() {
                return Err(damage);
            }
            match self.decode_more() {
                Ok(true) => {}
                Ok(false) => return Ok(0),
                Err(error) => {
                    let cut = !self.decoder.is_finished() && self.raw.fill_buf().is_ok_and(<[u8]>::is_empty);
                    self.damage =
                        Some(if cut { ErrorKind::UnexpectedEof.into() } else { io::Error::other(error) });
                    // An empty last block and a checksum make the decoder hand over its window.
                    let _ =
                        self.decoder.decode_blocks(&[1, 0, 0, 0, 0, 0, 0][..], BlockDecodingStrategy::All);
                }
            }
        }
        self.decoder.read(buffer)
    }
}
