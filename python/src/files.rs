//! Search in a binary file object, in bounded memory.

use std::io::{self, Read, Seek, SeekFrom};

use packmatch::internals::context_of;
use packmatch::internals::new_match;
use packmatch::internals::window::{Feed, Next, Progress};
use packmatch::query::{Match, Query};
use pyo3::exceptions::{PyBlockingIOError, PyTypeError};
use pyo3::prelude::*;

use crate::blocks::{LONGEST_BATCH, check_overlap, scan_blocks, scan_seekable};
use crate::haystack::{Encoding, Haystack, Text};
use crate::value_error;

pub const READ_LEN: usize = 256 << 10;

/// What `count` and `finditer` take.
pub enum Input {
    Memory(Haystack),
    File(FileSearch),
}

impl<'py> FromPyObject<'_, 'py> for Input {
    type Error = PyErr;

    #[inline]
    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        object
            .extract()
            .map(Input::Memory)
            .or_else(|error| FileSearch::instead_of(&object, error).map(Input::File))
    }
}

impl Input {
    pub fn kind(&self) -> Encoding {
        if let Input::Memory(haystack) = self { haystack.kind } else { Encoding::Bytes }
    }
}

/// A file object as a reader. Python's errors pass through it whole.
pub struct Reader<'a, 'py> {
    pub file: &'a Bound<'py, PyAny>,
}

impl Reader<'_, '_> {
    /// Appends up to `len` bytes, and returns how many.
    fn append(&self, len: usize, out: &mut Vec<u8>) -> PyResult<usize> {
        self.file.py().check_signals()?;
        let piece = self.file.call_method1("read", (len,))?;
        if piece.is_none() {
            return Err(PyBlockingIOError::new_err(
                "the file has no bytes ready; it must be one that blocks",
            ));
        }
        match piece.extract::<Haystack>()? {
            piece if piece.kind != Encoding::Bytes => {
                Err(PyTypeError::new_err("the file gives text; open it in binary mode"))
            }
            piece => Ok(piece.read(self.file.py(), |bytes| {
                out.extend_from_slice(bytes);
                bytes.len()
            })),
        }
    }
}

impl Read for Reader<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut piece = Vec::new();
        match self.append(buffer.len(), &mut piece).map_err(io::Error::other)? {
            len if len > buffer.len() => {
                Err(io::Error::other("the file gave more bytes than were asked for"))
            }
            _ => (&piece[..]).read(buffer),
        }
    }
}

impl Seek for Reader<'_, '_> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let (offset, whence) = match target {
            SeekFrom::Start(offset) => (i128::from(offset), 0),
            SeekFrom::Current(distance) => (distance.into(), 1),
            SeekFrom::End(distance) => (distance.into(), 2),
        };
        self.file
            .call_method1("seek", (offset, whence))
            .and_then(|_| self.file.call_method0("tell")?.extract())
            .map_err(io::Error::other)
    }
}

/// The bytes of a file that are at hand.
struct FileWindow<'a, 'py> {
    reader: Reader<'a, 'py>,
    bytes: &'a mut Vec<u8>,
}

impl Feed for FileWindow<'_, '_> {
    type Error = PyErr;

    fn refill(&mut self, dropped: usize, wanted_len: usize) -> PyResult<bool> {
        self.bytes.drain(..dropped);
        Ok(self.reader.append(READ_LEN.max(wanted_len), self.bytes)? == 0)
    }
}

/// A search of a file, which gives its matches in batches.
pub struct FileSearch {
    file: Py<PyAny>,
    window: Vec<u8>,
    /// `None` until the search begins.
    progress: Option<Progress>,
    /// Where reading started, if matches have no bound and the file is read more than once.
    start: Option<u64>,
}

impl FileSearch {
    /// Takes an object that is no haystack as a file. If it is no file either, gives back the haystack's `error`.
    #[cold]
    pub fn instead_of(object: &Bound<'_, PyAny>, error: PyErr) -> PyResult<FileSearch> {
        if !error.is_instance_of::<PyTypeError>(object.py()) || !object.hasattr("read")? {
            return Err(error);
        }
        let file = object.clone().unbind();
        Ok(FileSearch { file, window: Vec::new(), progress: None, start: None })
    }

    /// Refuses a search that the query or the file cannot do. It must come before the first `advance`.
    pub fn check(&mut self, py: Python<'_>, query: &Query, overlapping: bool) -> PyResult<()> {
        let file = self.file.bind(py);
        check_overlap(query, overlapping)?;
        if query.longest_len().is_none() {
            if !(file.hasattr("seekable")? && file.call_method0("seekable")?.is_truthy()?) {
                return Err(value_error("a pattern with +, * or an open jump needs a file that can seek"));
            }
            self.start = Some(Reader { file }.stream_position()?);
        }
        Ok(())
    }

    pub fn count(mut self, py: Python<'_>, query: &Query, overlapping: bool) -> PyResult<usize> {
        self.check(py, query, overlapping)?;
        let mut count = 0;
        let mut batch = Vec::new();
        while self.advance(py, query, overlapping, &mut batch)? {
            count += batch.drain(..).count();
        }
        Ok(count)
    }

    /// Fills the empty `batch`, and returns whether it has any matches.
    pub fn advance(
        &mut self,
        py: Python<'_>,
        query: &Query,
        overlapping: bool,
        batch: &mut Vec<Match>,
    ) -> PyResult<bool> {
        let mut reader = Reader { file: self.file.bind(py) };
        let progress = self.progress.get_or_insert_with(|| Progress::new(context_of(query)));
        if let Some(start) = self.start {
            let from = progress.from;
            if from < usize::MAX && start + from as u64 <= reader.seek(SeekFrom::End(0))?.max(start) {
                reader.seek(SeekFrom::Start(start + from as u64))?;
                let keep = |found| {
                    batch.push(found);
                    batch.len() < LONGEST_BATCH
                };
                progress.from = scan_seekable(query, reader, from..usize::MAX, overlapping, keep)?;
            }
            return Ok(!batch.is_empty());
        }
        progress.run(&mut FileWindow { reader, bytes: &mut self.window }, |window, progress| {
            let Progress { from, origin, is_last, .. } = *progress;
            let keep = |found: Match| {
                let span = origin as usize + found.start()..origin as usize + found.end();
                batch.push(new_match(found.pattern(), span, found.distance()));
                batch.len() < LONGEST_BATCH
            };
            let mut text = Text::of(window.bytes, Encoding::Bytes);
            progress.from = py.detach(|| scan_blocks(query, &mut text, from, overlapping, !is_last, keep))?;
            Ok(Next::after_batch(batch.len(), LONGEST_BATCH))
        })?;
        Ok(!batch.is_empty())
    }
}
