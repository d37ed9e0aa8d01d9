//! Decodes gzip on several threads. The members that bgzip writes state their lengths, so batches of them are
//! decoded side by side. From the first batch that is anything else, or damaged, the ordinary decoder takes over.

use std::collections::VecDeque;
use std::io::{self, Cursor, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread::{self, JoinHandle};

use super::decoders::{Gzip, decoded};
use super::{READ_LEN, Reader};

/// The text in a batch, which may be passed by one member's 64 KiB.
const BATCH_LEN: usize = 768 << 10;

/// All files share so many batches beyond the first of each, which bounds memory.
const MOST_BATCHES: usize = 12;
static BATCHES: AtomicUsize = AtomicUsize::new(0);

struct Batch {
    raw: Arc<[u8]>,
    text: JoinHandle<Option<Vec<u8>>>,
    _permit: Permit,
}

/// One batch's share of [`BATCHES`].
struct Permit;

impl Drop for Permit {
    fn drop(&mut self) {
        BATCHES.fetch_sub(1, Ordering::Relaxed);
    }
}

struct Bgzf {
    input: Reader,
    /// The bytes that have been read, and are in no batch yet.
    raw: Vec<u8>,
    /// Whether the last read was short, so that the next may wait.
    is_drained: bool,
    batches: VecDeque<Batch>,
    most_batches: usize,
    text: Cursor<Vec<u8>>,
    ordinary: Option<Reader>,
}

pub fn reader(input: Reader, threads: usize) -> Reader {
    Box::new(Bgzf {
        input,
        raw: Vec::new(),
        is_drained: false,
        batches: VecDeque::new(),
        most_batches: threads + 1,
        text: Cursor::default(),
        ordinary: None,
    })
}

pub(super) const HEADER_LEN: usize = 18;

/// The length of the block that has this header, unless it is no header of BGZF.
pub(super) fn block_len(header: &[u8; HEADER_LEN]) -> Option<usize> {
    let len = usize::from(u16::from_le_bytes([header[16], header[17]])) + 1;
    (header.starts_with(b"\x1F\x8B\x08\x04") && header[10..16] == *b"\x06\0BC\x02\0" && len >= 26)
        .then_some(len)
}

/// The lengths of a member and of its text.
struct Member {
    len: usize,
    text_len: usize,
}

/// Why some bytes do not start with a member.
enum NoMember {
    /// More bytes could help.
    Incomplete,
    NotBgzf,
}

/// The member that `raw` starts with.
fn member(raw: &[u8]) -> Result<Member, NoMember> {
    let len = block_len(raw.first_chunk().ok_or(NoMember::Incomplete)?).ok_or(NoMember::NotBgzf)?;
    let last_word = raw.get(..len).and_then(<[u8]>::last_chunk).ok_or(NoMember::Incomplete)?;
    let text_len = u32::from_le_bytes(*last_word) as usize;
    if text_len <= 1 << 16 { Ok(Member { len, text_len }) } else { Err(NoMember::NotBgzf) }
}

fn decode(mut raw: &[u8], mut text: Vec<u8>, text_len: usize) -> Option<Vec<u8>> {
    let mut decoder = libdeflater::Decompressor::new();
    let mut filled = 0;
    text.resize(text_len, 0);
    while let Ok(Member { len, text_len: room_len }) = member(raw) {
        let body = &raw[18..len - 8];
        let sum = &raw[len - 8..len - 4];
        let room = &mut text[filled..filled + room_len];
        if decoder.deflate_decompress(body, room) != Ok(room_len)
            || libdeflater::crc32(room).to_le_bytes() != sum
        {
            return None;
        }
        raw = &raw[len..];
        filled += room_len;
    }
    Some(text)
}

impl Bgzf {
    /// Returns whether it has started a batch. It waits for input only if nothing else is under way.
    fn start_batch(&mut self, spare: &mut Vec<u8>) -> io::Result<bool> {
        let permit = Permit;
        let other_batches = BATCHES.fetch_add(1, Ordering::Relaxed);
        let is_idle = self.batches.is_empty();
        let mut len = 0;
        let mut text_len = 0;
        while text_len < BATCH_LEN && len < BATCH_LEN && (is_idle || other_batches < MOST_BATCHES) {
            match member(&self.raw[len..]) {
                Ok(next) => {
                    len += next.len;
                    text_len += next.text_len;
                }
                Err(NoMember::Incomplete) if !self.is_drained || (is_idle && len == 0) => {
                    let held = self.raw.len();
                    self.raw.resize(held + READ_LEN, 0);
                    let count = self.input.read(&mut self.raw[held..]);
                    self.raw.truncate(held + *count.as_ref().unwrap_or(&0));
                    self.is_drained = self.raw.len() - held < READ_LEN;
                    // An error comes again once the batches before it are read.
                    let count = if is_idle && len == 0 { count? } else { count.unwrap_or(0) };
                    if count == 0 {
                        break;
                    }
                }
                Err(_) => break,
            }
        }
        if len == 0 {
            return Ok(false);
        }
        let raw = Arc::<[u8]>::from(&self.raw[..len]);
        let buffer = std::mem::take(spare);
        let shared_raw = raw.clone();
        let Ok(text) = thread::Builder::new().spawn(move || decode(&shared_raw, buffer, text_len)) else {
            return Ok(false);
        };
        self.raw.drain(..len);
        self.batches.push_back(Batch { raw, text, _permit: permit });
        Ok(true)
    }

    /// Hands the `failed` batch, and all that follows it, to the ordinary decoder.
    fn give_up(&mut self, failed: &[u8]) {
        // An empty member goes first, so that what follows counts as coming after one.
        let mut raw = [b"\x1F\x8B\x08\0\0\0\0\0\0\xFF\x03\0\0\0\0\0\0\0\0\0", failed].concat();
        self.batches.drain(..).for_each(|batch| raw.extend_from_slice(&batch.raw));
        raw.extend(std::mem::take(&mut self.raw));
        let input = Cursor::new(raw).chain(std::mem::replace(&mut self.input, Box::new(io::empty())));
        self.ordinary = Some(decoded::<Gzip>(Box::new(input), true));
    }
}

impl Read for Bgzf {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            if let Some(ordinary) = &mut self.ordinary {
                return ordinary.read(buffer);
            }
            if let count @ 1.. = self.text.read(buffer)? {
                return Ok(count);
            }
            let mut spare = std::mem::take(&mut self.text).into_inner();
            while self.batches.len() < self.most_batches && self.start_batch(&mut spare)? {}
            match self.batches.pop_front().map(|batch| (batch.text.join(), batch.raw)) {
                Some((Ok(Some(text)), _)) => self.text = Cursor::new(text),
                Some((_, raw)) => self.give_up(&raw),
                None => self.give_up(&[]),
            }
        }
    }
}
