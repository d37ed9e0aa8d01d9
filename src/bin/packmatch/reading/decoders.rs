//! Puts each format's decoder behind one reader. The libraries' own readers drop what a failing call has decoded.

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

/// How a call leaves a member.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum State {
    Unfinished,
    Finished,
    /// What is wrong with the data.
    Failed(&'static str),
}

impl State {
    fn finished_if(is_over: bool) -> State {
        if is_over { State::Finished } else { State::Unfinished }
    }

    /// The state at a member's start, where a decoder is missing only for lack of memory.
    fn at_start<D>(decoder: Option<&D>) -> State {
        decoder.map_or(State::Failed(NO_MEMORY), |_| State::Unfinished)
    }
}

/// The numbers of bytes that a call took and gave, and how it left the member.
pub struct Step {
    taken: usize,
    given: usize,
    state: State,
}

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
        let taken_before = $decoder.total_in();
        let given_before = $decoder.total_out();
        let state = $call;
        let taken = ($decoder.total_in() - taken_before) as usize;
        let given = ($decoder.total_out() - given_before) as usize;
        Step { taken, given, state }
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
                Ok(status) => State::finished_if(status == flate2::Status::StreamEnd),
                Err(error) if error.message().is_some_and(|message| message.ends_with("check")) =>
                    State::Failed(WRONG_SUM),
                Err(_) => State::Failed(CORRUPT),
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
                Ok(bzip2::Status::MemNeeded) => State::Failed(NO_MEMORY),
                Ok(status) => State::finished_if(status == bzip2::Status::StreamEnd),
                Err(_) => State::Failed(CORRUPT),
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
                Ok(status) => State::finished_if(status == xz::Status::StreamEnd),
                Err(xz::Error::MemLimit) => State::Failed(TOO_WIDE),
                Err(xz::Error::Mem) => State::Failed(NO_MEMORY),
                Err(xz::Error::Options) => State::Failed("has options that are not supported"),
                Err(_) => State::Failed(CORRUPT),
            }
        )
    }
}

pub struct Zstd(DCtx<'static>);

impl Zstd {
    fn call(&mut self, input: &[u8], output: &mut [u8]) -> Step {
        let mut input = InBuffer::around(input);
        let mut output = OutBuffer::around(output);
        let outcome = self.0.decompress_stream(&mut output, &mut input).map(|wanted| wanted == 0);
        let cause = |code| match zstd_safe::get_error_name(code) {
            name if name.contains("checksum") => WRONG_SUM,
            name if name.contains("too much memory") => TOO_WIDE,
            name if name.contains("Allocation") => NO_MEMORY,
            name if name.contains("Dictionary") => "needs a dictionary",
            _ => CORRUPT,
        };
        let state = outcome.map_or_else(|code| State::Failed(cause(code)), State::finished_if);
        Step { taken: input.pos(), given: output.pos(), state }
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
            Step { given: 0, state: State::Unfinished, .. } if !input.is_empty() => self.call(input, &mut []),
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
    state: State,
}

/// The input starts with a member. With `threads`, one decodes and another reads for it.
pub fn decoded<D: Decoder>(raw: Reader, threads: bool) -> Reader {
    let decoder = D::new();
    let state = State::at_start(decoder.as_ref());
    let text = Box::new(Decoded { raw: Ahead::new(raw, threads), decoder, state });
    if threads { Box::new(Ahead::new(text, true)) } else { text }
}

impl<D: Decoder> Decoded<D> {
    fn pass_to_next_member(&mut self) -> io::Result<State> {
        let mut zeros = 0;
        while let count @ 1.. = self.raw.fill_buf()?.iter().take_while(|&&byte| byte == 0).count() {
            self.raw.consume(count);
            zeros += count as u64;
        }
        let decoder = self.decoder.take();
        let next = self.raw.fill_buf()?;
        let is_padding = D::PADDING.map_or(zeros == 0, |unit| zeros % unit == 0);
        if !is_padding || !D::FORMAT.may_be(next) {
            return Ok(State::Failed("is followed by bytes that are not part of it"));
        }
        if !next.is_empty() {
            self.decoder = decoder.and_then(D::for_next_member);
            return Ok(State::at_start(self.decoder.as_ref()));
        }
        Ok(State::Unfinished)
    }
}

impl<D: Decoder> Read for Decoded<D> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut len = 0;
        // What is decoded never waits for input, which may be slow to come.
        while len < buffer.len()
            && (len == 0 || (self.state == State::Unfinished && !self.raw.buffer().is_empty()))
        {
            match (self.state, &mut self.decoder) {
                (State::Failed(cause), _) => {
                    return Err(io::Error::other(format!("the {} data {cause}", D::FORMAT.name())));
                }
                (State::Finished, _) => self.state = self.pass_to_next_member()?,
                (State::Unfinished, None) => break,
                (State::Unfinished, Some(decoder)) => {
                    let Step { taken, given, state } = decoder.step(self.raw.buffer(), &mut buffer[len..]);
                    self.raw.consume(taken);
                    len += given;
                    self.state = state;
                    if len == 0 && taken == 0 && state == State::Unfinished && self.raw.fill_buf()?.is_empty()
                    {
                        self.state = State::Failed("is truncated");
                    }
                }
            }
        }
        Ok(len)
    }
}
