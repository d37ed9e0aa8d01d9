//! Borrows the bytes of Python objects.

use pyo3::buffer::PyUntypedBuffer;
use pyo3::exceptions::{PyBufferError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyMemoryView, PyString};

/// Searching less than this takes no longer than handing over the GIL.
const WORTH_RELEASING: usize = 256 << 10;

/// The bytes of a contiguous buffer, which cannot be resized or freed while this lives.
pub struct Bytes<'py> {
    object: Bound<'py, PyAny>,
    /// `None` for a `bytes` object, which needs no export.
    buffer: Option<PyUntypedBuffer>,
}

impl<'py> FromPyObject<'_, 'py> for Bytes<'py> {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        if object.is_instance_of::<PyString>() {
            return Err(PyTypeError::new_err(
                "packmatch searches bytes, not str; encode it first, as in text.encode()",
            ));
        }
        let buffer =
            (!object.is_instance_of::<PyBytes>()).then(|| PyUntypedBuffer::get(&object)).transpose()?;
        if buffer.as_ref().is_some_and(|buffer| !buffer.is_c_contiguous()) {
            return Err(PyBufferError::new_err(
                "the buffer is not contiguous; copy it first, as in bytes(view)",
            ));
        }
        Ok(Bytes { object: object.to_owned(), buffer })
    }
}

impl Bytes<'_> {
    /// Runs `work`, which must not call Python, with the GIL held.
    pub fn read<R>(&self, work: impl FnOnce(&[u8]) -> R) -> R {
        work(match &self.buffer {
            None => self.object.cast::<PyBytes>().map_or(&[], |bytes| bytes.as_bytes()),
            Some(buffer) if buffer.len_bytes() == 0 => &[],
            // SAFETY: the export keeps these contiguous bytes alive. Python code cannot write through the
            // object meanwhile: the GIL is held, or `search` has found the object read-only. Writers that
            // no GIL restrains, such as those to a mapped file, are excluded by the package's contract.
            Some(buffer) => unsafe {
                std::slice::from_raw_parts(buffer.buf_ptr().cast(), buffer.len_bytes())
            },
        })
    }

    /// Like [`read`](Self::read), but lets other threads run if the bytes are many and read-only.
    /// Anything else that `work` borrows must be immutable too.
    pub fn search<R: Send>(&self, work: impl FnOnce(&[u8]) -> R + Send) -> R {
        let release =
            self.read(<[u8]>::len) >= WORTH_RELEASING && is_read_only(&self.object).unwrap_or(false);
        self.read(|bytes| if release { self.object.py().detach(|| work(bytes)) } else { work(bytes) })
    }

    /// [`search`](Self::search) with a needle, which is copied if it could change meanwhile.
    pub fn search_for<R: Send>(&self, needle: &Bytes<'_>, work: impl FnOnce(&[u8], &[u8]) -> R + Send) -> R {
        match needle.buffer {
            None => needle.read(|needle| self.search(|haystack| work(haystack, needle))),
            Some(_) => {
                let needle = needle.read(<[u8]>::to_vec);
                self.search(|haystack| work(haystack, &needle))
            }
        }
    }
}

/// A read-only view proves nothing, since what lies under it may be writable.
fn is_read_only(object: &Bound<'_, PyAny>) -> PyResult<bool> {
    if object.is_instance_of::<PyMemoryView>() {
        return is_read_only(&object.getattr("obj")?);
    }
    if object.is_instance_of::<PyBytes>() {
        return Ok(true);
    }
    Ok(object.get_type().is(object.py().import("mmap")?.getattr("mmap")?)
        && PyUntypedBuffer::get(object)?.readonly())
}

/// A copy of a pattern: the bytes of a buffer, or a `str` as UTF-8.
pub struct PatternBytes(pub Vec<u8>);

impl<'py> FromPyObject<'_, 'py> for PatternBytes {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        Ok(PatternBytes(match object.cast::<PyString>() {
            Ok(text) => text.to_str()?.into(),
            Err(_) => object.extract::<Bytes>()?.read(<[u8]>::to_vec),
        }))
    }
}
