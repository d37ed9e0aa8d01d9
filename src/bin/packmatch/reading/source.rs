//! A window that moves through the input.

use std::io::{self, Cursor, ErrorKind, Read, Write};
use std::mem;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, Mutex};

use super::Reader;
use super::decoding::Findings;
use super::extent::Extent;
use super::file_range::FileRange;
use super::mapping::Mapping;

/// The bytes that a window gains at once. They stay in the second-level cache.
pub const READ_LEN: usize = 256 << 10;
const SHORTEST_MAPPED: u64 = 2 << 20;
const MAPPED_LEN: u64 = 12 << 20;
const PAGE: usize = 4096;
const SECTOR: usize = 512;

/// What the layers of a reader leave behind.
#[derive(Default)]
pub struct Trace {
    /// The bytes taken from the file, once there is a layer.
    raw_len: Option<Arc<AtomicU64>>,
    pub decoding: Arc<Mutex<Findings>>,
    pub lacks_end_marker: Arc<AtomicBool>,
}

/// A reader that adds up the bytes that it gives.
struct Counted {
    inner: Reader,
    total: Arc<AtomicU64>,
}

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(buffer)?;
        self.total.fetch_add(count as u64, Relaxed);
        Ok(count)
    }
}

/// Where a mapping that goes `beyond` an offset ends: between huge pages, so that those are mapped whole.
fn mapping_end(extent: &Extent, beyond: u64) -> io::Result<u64> {
    Ok(extent.intact_len()?.min(extent.limit).min(beyond / SHORTEST_MAPPED * SHORTEST_MAPPED + MAPPED_LEN))
}

/// A window on the input. An error ends the input, and is [kept](Self::take_error) for afterwards.
pub struct Source<'a> {
    reader: Reader,
    /// The regular file that the reader reads as it is, if that is known.
    pub file: Option<Extent>,
    mapping: Option<Mapping>,
    storage: &'a mut Vec<u8>,
    /// The window's place in the storage and in the input, and its length.
    start: usize,
    offset: u64,
    len: usize,
    ended: bool,
    error: Option<io::Error>,
    pub trace: Trace,
}

impl<'a> Source<'a> {
    /// `offset` is that of the reader's first byte.
    pub fn new(reader: Reader, file: Option<Extent>, offset: u64, storage: &'a mut Vec<u8>) -> Self {
        Source {
            reader,
            file,
            mapping: None,
            storage,
            start: 0,
            offset,
            len: 0,
            ended: false,
            error: None,
            trace: Trace::default(),
        }
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        match &self.mapping {
            Some(mapping) => mapping.bytes(self.offset, self.len),
            None => &self.storage[self.start..][..self.len],
        }
    }

    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// Whether the window reaches the input's end.
    pub fn ended(&self) -> bool {
        self.ended
    }

    /// How far the file has been read, before any decoding.
    pub fn position(&self) -> u64 {
        self.trace.raw_len.as_ref().map_or(self.offset + self.len as u64, |len| len.load(Relaxed))
    }

    pub fn take_error(&mut self) -> Option<io::Error> {
        self.error.take()
    }

    /// Drops the window's first bytes.
    #[inline]
    pub fn consume(&mut self, count: usize) {
        self.start += count;
        self.offset += count as u64;
        self.len -= count;
    }

    /// Adds what is available, or finds the end. It makes room for at least `wanted` bytes.
    pub fn fill(&mut self, wanted: usize) {
        if !self.ended {
            // What is kept must not be moved too often.
            let room = READ_LEN.max(wanted).max((self.len / 2).min(8 * READ_LEN));
            let count = if self.mapping.is_some() { self.map_more(room) } else { self.read_more(room) };
            let count = count.unwrap_or_else(|error| {
                self.error = Some(error);
                0
            });
            self.len += count;
            // A short read has seen the end. A mapping has not, and the file may have grown since.
            let end = self.offset + self.len as u64;
            let is_short = count < room && self.mapping.is_none();
            let at_known_end = |extent: &Extent| end == extent.limit || (is_short && end == extent.len);
            self.ended = count == 0 || self.file.as_ref().is_some_and(at_known_end);
        }
    }

    /// Fills the window for the first time, and returns whether that has taken all of the input. On a local disk,
    /// a read that stops within a sector has found the end.
    pub fn read_if_short(&mut self, is_local: bool) -> bool {
        self.fill(0);
        self.ended |= is_local && !self.len.is_multiple_of(SECTOR);
        while !self.ended && self.len < READ_LEN {
            match self.reader.read(&mut self.storage[self.start..][self.len..READ_LEN]) {
                Ok(0) => self.ended = true,
                Ok(count) => self.len += count,
                // The next fill meets the error again, and deals with it.
                Err(_) => break,
            }
        }
        self.ended
    }

    /// Waits for more only while the window is undecided, so that a slow pipe is not held up.
    pub fn fill_while(&mut self, is_undecided: impl Fn(&[u8]) -> bool) {
        while !self.ended && is_undecided(self.bytes()) {
            self.fill(0);
        }
    }

    fn read_more(&mut self, room: usize) -> io::Result<usize> {
        self.storage.resize(self.storage.len().max(PAGE + self.len + room), 0);
        // The system copies faster to the start of a page, so the kept bytes end at one.
        let start = (self.storage.as_ptr().addr() + self.len).wrapping_neg() % PAGE;
        self.storage.copy_within(self.start..self.start + self.len, start);
        self.start = start;
        loop {
            match self.reader.read(&mut self.storage[start + self.len..][..room]) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                outcome => return outcome,
            }
        }
    }

    /// Goes on through mappings, if the input is a long file and the system allows.
    pub fn prefer_mapping(&mut self) {
        let end = self.offset + self.len as u64;
        if let Some(extent) = self
            .file
            .as_ref()
            .filter(|extent| extent.len.min(extent.limit) > end + SHORTEST_MAPPED && !self.ended)
            && let Ok(mapped_end) = mapping_end(extent, end)
            && mapped_end > end
        {
            self.mapping = Mapping::new(&extent.file, self.offset..mapped_end).ok();
        }
    }

    /// A mapping is given whole, since each break in the search costs a restart of the hardware's prefetching.
    /// For a long line, or if the system refuses, reading takes over.
    fn map_more(&mut self, room: usize) -> io::Result<usize> {
        let (Some(extent), Some(mapping)) = (self.file.clone(), &self.mapping) else {
            return Ok(0);
        };
        let end = self.offset + self.len as u64;
        if mapping.end() > end {
            return Ok((mapping.end() - end) as usize);
        }
        let kept = self.bytes().to_vec();
        let mapped_end = mapping_end(&extent, end)?;
        if mapped_end <= end {
            return Ok(0);
        }
        self.mapping = None;
        if room.max(kept.len()) <= READ_LEN {
            self.mapping = Mapping::new(&extent.file, self.offset..mapped_end).ok();
        }
        if self.mapping.is_some() {
            return Ok((mapped_end - end) as usize);
        }
        *self.storage = kept;
        self.start = 0;
        self.reader = Box::new(FileRange { file: extent.file, rest: end..extent.limit });
        self.read_more(room)
    }

    /// Goes on past the end of a part, to that of its file. Returns false if there was no such limit.
    pub fn lift_limit(&mut self) -> bool {
        let Some(extent) = self.file.as_mut().filter(|extent| extent.limit != u64::MAX) else { return false };
        let rest = self.offset + self.len as u64..u64::MAX;
        extent.limit = u64::MAX;
        self.ended = false;
        self.reader = Box::new(FileRange { file: extent.file.clone(), rest });
        true
    }

    /// Puts a layer over all that is not consumed, and fills the window from it.
    pub fn wrap(&mut self, layer: impl FnOnce(Reader, &Trace) -> Reader) {
        let mut reader = mem::replace(&mut self.reader, Box::new(io::empty()));
        if self.ended {
            reader = Box::new(io::empty());
        }
        if self.trace.raw_len.is_none() {
            let raw_len = Arc::new(AtomicU64::new(self.position()));
            reader = Box::new(Counted { inner: reader, total: self.trace.raw_len.insert(raw_len).clone() });
        }
        self.reader = layer(Box::new(Cursor::new(self.bytes().to_vec()).chain(reader)), &self.trace);
        self.file = None;
        self.len = 0;
        self.ended = false;
        self.fill(0);
    }

    /// Consumes the input up to `terminator` or its end, and returns that stretch. Unless the input is a plain
    /// file, it is copied to a temporary one.
    pub fn spill(&mut self, terminator: Option<u8>) -> io::Result<FileRange> {
        let start = self.offset;
        let is_copy = self.file.is_none();
        let file = match &self.file {
            Some(extent) => extent.file.clone(),
            None => Arc::new(tempfile::tempfile()?),
        };
        loop {
            let end = terminator.and_then(|byte| packmatch::bytes::memchr(byte, self.bytes()));
            if is_copy {
                (&*file).write_all(&self.bytes()[..end.unwrap_or(self.len)])?;
            }
            self.consume(end.unwrap_or(self.len));
            if end.is_some() || self.ended {
                return Ok(FileRange {
                    file,
                    rest: if is_copy { 0..self.offset - start } else { start..self.offset },
                });
            }
            self.fill(0);
        }
    }
}

/// The room that a long line took is given back, since another thread may need as much.
impl Drop for Source<'_> {
    fn drop(&mut self) {
        if self.storage.len() > 4 * READ_LEN {
            *self.storage = Vec::new();
        }
    }
}
