//! Each format's decoder behind one reader. The libraries' own readers drop what a failing call has decoded.

use std::io::{self, BufRead, Read};

use flate2::FlushDecompress;
use liblzma::stream as xz;
use zstd_safe::{DCtx, InBuffer, OutBuffer};

use super::ahead::Ahead;
use super::{Compression, Reader};

/// Twice what `xz -9` needs. zstd's own default limit is the same.
const LARGEST_WINDOW: u64 = 129 << 20;

const TOO_WIDE: &str = "needs a window of more than 128 MiB";
const NO_MEMORY: &str = "needs more memory than there is";
const CORRUPT: &str = "is damaged";
const WRONG_SUM: &str = "is damaged: its checksum is wrong";

/// The bytes that a call took and gave, and whether the member is over, or what is wrong with it.
pub struct Step(usize, usize, Result<bool, &'static str>);

/// Decodes one *member*: a file can be several, end to end.
pub trait Decoder: Sized + Send + 'static {
    const FORMAT: Compression;
    /// The format's own tool takes multiples of so many zeros after a member, if any.
    const PADDING: Option<u64>;

    fn new() -> Option<Self>;
    fn step(&mut self, input: &[u8], output: &mut [u8]) -> Step;

    fn for_next_member(self) -> Option<Self> {
        drop(self);
        Self::new()
    }
}

/// Runs a decoder that counts its bytes, also when it fails.
macro_rules! counted {
    ($decoder:expr, $call:expr) => {{
        let before = ($decoder.total_in(), $decoder.total_out());
        let outcome = $call;
        Step(($decoder.total_in() - before.0) as usize, ($decoder.total_out() - before.1) as usize, outcome)
    }};
}

pub struct Gzip(flate2::Decompress);

impl Decoder for Gzip {
    const FORMAT: Compression = Compression::Gzip;
    const PADDING: Option<u64> = Some(1);

    fn new() -> Option<Self> {
        Some(Gzip(flate2::Decompress::new_gzip(15)))
    }

    fn step(&mut self, input: &[u8], output: &mut [u8]) -> Step {
        counted!(
            self.0,
            match self.0.decompress(input, output, FlushDecompress::None) {
                Ok(status) => Ok(status == flate2::Status::StreamEnd),
                Err(error) if error.message().is_some_and(|own| own.ends_with("check")) => Err(WRONG_SUM),
                Err(_) => Err(CORRUPT),
            }
        )
    }
}

pub struct Bzip2(bzip2::Decompress);

impl Decoder for Bzip2 {
    const FORMAT: Compression = Compression::Bzip2;
    const PADDING: Option<u64> = Some(1);

    fn new() -> Option<Self> {
        Some(Bzip2(bzip2::Decompress::new(false)))
    }

    fn step(&mut self, input: &[u8], output: &mut [u8]) -> Step {
        counted!(
            self.0,
            match self.0.decompress(input, output) {
                Ok(bzip2::Status::MemNeeded) => Err(NO_MEMORY),
                Ok(status) => Ok(status == bzip2::Status::StreamEnd),
                Err(_) => Err(CORRUPT),
            }
        )
    }
}

pub struct Xz(xz::Stream);

impl Decoder for Xz {
    const FORMAT: Compression = Compression::Xz;
    const PADDING: Option<u64> = Some(4);

    fn new() -> Option<Self> {
        xz::Stream::new_stream_decoder(LARGEST_WINDOW, 0).ok().map(Xz)
    }

    fn step(&mut self, input: &[u8], output: &mut [u8]) -> Step {
        counted!(
            self.0,
            match self.0.process(input, output, xz::Action::Run) {
                Ok(status) => Ok(status == xz::Status::StreamEnd),
                Err(xz::Error::MemLimit) => Err(TOO_WIDE),
                Err(xz::Error::Mem) => Err(NO_MEMORY),
                Err(xz::Error::Options) => Err("has options that are not supported"),
                Err(_) => Err(CORRUPT),
            }
        )
    }
}

pub struct Zstd(DCtx<'static>);

impl Zstd {
    fn call(&mut self, input: &[u8], output: &mut [u8]) -> Step {
        let (mut input, mut output) = (InBuffer::around(input), OutBuffer::around(output));
        let outcome = self.0.decompress_stream(&mut output, &mut input).map(|wanted| wanted == 0);
        let cause = |code| match zstd_safe::get_error_name(code) {
            name if name.contains("checksum") => WRONG_SUM,
            name if name.contains("too much memory") => TOO_WIDE,
            name if name.contains("Allocation") => NO_MEMORY,
            name if name.contains("Dictionary") => "needs a dictionary",
            _ => CORRUPT,
        };
        Step(input.pos(), output.pos(), outcome.map_err(cause))
    }
}

impl Decoder for Zstd {
    const FORMAT: Compression = Compression::Zstd;
    const PADDING: Option<u64> = None;

    fn new() -> Option<Self> {
        DCtx::try_create().map(Zstd)
    }

    /// A failing call does not say what it gave, so no call both decodes and gives.
    fn step(&mut self, input: &[u8], output: &mut [u8]) -> Step {
        match self.call(&[], output) {
            Step(_, 0, Ok(false)) if !input.is_empty() => self.call(input, &mut []),
            flushed => flushed,
        }
    }

    fn for_next_member(self) -> Option<Self> {
        Some(self)
    }
}

struct Decoded<D> {
    raw: Ahead,
    /// `None` once all is read.
    decoder: Option<D>,
    /// How the last call left the member.
    state: Result<bool, &'static str>,
}

/// The input starts with a member. With `threads`, one decodes and another reads for it.
pub fn decoded<D: Decoder>(raw: Reader, threads: bool) -> Reader {
    let decoder = D::new();
    let state = decoder.as_ref().map(|_| false).ok_or(NO_MEMORY);
    let text = Box::new(Decoded { raw: Ahead::new(raw, threads), decoder, state });
    if threads { Box::new(Ahead::new(text, true)) } else { text }
}

impl<D: Decoder> Decoded<D> {
    fn pass_to_next_member(&mut self) -> io::Result<Result<bool, &'static str>> {
        let mut zeros = 0;
        while let count @ 1.. = self.raw.fill_buf()?.iter().take_while(|&&byte| byte == 0).count() {
            self.raw.consume(count);
            zeros += count as u64;
        }
        let (decoder, next) = (self.decoder.take(), self.raw.fill_buf()?);
        let is_padding = D::PADDING.map_or(zeros == 0, |unit| zeros % unit == 0);
        if !is_padding || !D::FORMAT.may_be(next) {
            return Ok(Err("is followed by bytes that are not part of it"));
        }
        if !next.is_empty() {
            self.decoder = decoder.and_then(D::for_next_member);
            return Ok(self.decoder.as_ref().map(|_| false).ok_or(NO_MEMORY));
        }
        Ok(Ok(false))
    }
}

impl<D: Decoder> Read for Decoded<D> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut len = 0;
        // What is decoded never waits for input, which may be slow to come.
        while len < buffer.len() && (len == 0 || (self.state == Ok(false) && !self.raw.buffer().is_empty())) {
            match (self.state, &mut self.decoder) {
                (Err(cause), _) => {
                    return Err(io::Error::other(format!("the {} data {cause}", D::FORMAT.name())));
                }
                (Ok(true), _) => self.state = self.pass_to_next_member()?,
                (Ok(false), None) => break,
                (Ok(false), Some(decoder)) => {
                    let Step(taken, given, state) = decoder.step(self.raw.buffer(), &mut buffer[len..]);
                    self.raw.consume(taken);
                    (len, self.state) = (len + given, state);
                    if len == 0 && taken == 0 && state == Ok(false) && self.raw.fill_buf()?.is_empty() {
                        self.state = Err("is truncated");
                    }
                }
            }
        }
        Ok(len)
    }
}
