//! Borrows the bytes of Python objects. A `str` gives its UTF-8.

use std::marker::PhantomData;
use std::ops::Range;

use packmatch::internals::utf8::{continues_char, whole_chars};
use pyo3::buffer::PyUntypedBuffer;
use pyo3::exceptions::PyBufferError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyMemoryView, PyString};

use crate::clock::Clock;
use crate::memory::new_bytes;
use crate::pointers;

/// Searching less than this takes no longer than handing over the GIL.
pub const WORTH_RELEASING: usize = 256 << 10;

/// What a haystack's bytes stand for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    Bytes,
    Ascii,
    /// Text beyond ASCII. Lone surrogates are encoded like any character.
    Utf8,
}

/// Contiguous bytes. An export forbids resizing them while this lives; only `ctypes.resize` ignores that.
pub struct Haystack {
    owner: Owner,
    bytes: Pointer,
    pub kind: Encoding,
}

enum Owner {
    /// A `bytes` or a `str`.
    Immutable(#[allow(dead_code, reason = "it keeps the bytes alive")] Py<PyAny>),
    Export(#[allow(dead_code, reason = "it keeps the bytes alive")] PyUntypedBuffer, Py<PyAny>),
}

#[derive(Clone, Copy)]
struct Pointer(*const [u8]);

// SAFETY: the bytes are only read, by a thread that holds the GIL unless they are read-only.
unsafe impl Send for Pointer {}
// SAFETY: as for `Send`.
unsafe impl Sync for Pointer {}

impl<'py> FromPyObject<'_, 'py> for Haystack {
    type Error = PyErr;

    #[inline]
    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        if let Ok(bytes) = object.cast_exact::<PyBytes>() {
            return Ok(Haystack::of_bytes(bytes.to_owned(), Encoding::Bytes));
        }
        let Ok(text) = object.cast::<PyString>() else { return Haystack::of_buffer(&object) };
        // Python keeps the UTF-8 with the string, and for ASCII it is the string.
        let Ok(utf8) = text.to_str() else { return Haystack::with_surrogates(&text) };
        let kind = if utf8.len() == char_count(&text) { Encoding::Ascii } else { Encoding::Utf8 };
        Ok(Haystack {
            bytes: Pointer(utf8.as_bytes()),
            owner: Owner::Immutable(object.to_owned().unbind()),
            kind,
        })
    }
}

/// The bytes of a short `bytes` or ASCII `str`. Most calls have such a haystack, and their time is mostly overhead.
#[inline(always)]
pub fn short_and_plain<'a>(object: &'a Bound<'_, PyAny>) -> Option<(&'a [u8], Encoding)> {
    let (bytes, kind) = if object.is_exact_instance_of::<PyBytes>() {
        (object.cast_exact::<PyBytes>().ok()?.as_bytes(), Encoding::Bytes)
    } else if object.is_exact_instance_of::<PyString>() {
        let text = object.cast_exact::<PyString>().ok()?;
        let len = Some(char_count(text)).filter(|&len| len < WORTH_RELEASING)?;
        (text.to_str().ok().filter(|utf8| utf8.len() == len)?.as_bytes(), Encoding::Ascii)
    } else {
        return None;
    };
    (bytes.len() < WORTH_RELEASING).then_some((bytes, kind))
}

/// Python's `len` of a `str`, in a way that a subclass cannot override.
#[inline]
pub fn char_count(text: &Bound<'_, PyString>) -> usize {
    // SAFETY: the pointer is to a live `str`, for which the call cannot fail.
    unsafe { pyo3::ffi::PyUnicode_GetLength(text.as_ptr()) as usize }
}

impl Haystack {
    #[inline]
    pub fn of_bytes(bytes: Bound<'_, PyBytes>, kind: Encoding) -> Haystack {
        Haystack {
            bytes: Pointer(bytes.as_bytes()),
            owner: Owner::Immutable(bytes.into_any().unbind()),
            kind,
        }
    }

    #[cold]
    fn with_surrogates(text: &Bound<'_, PyString>) -> PyResult<Haystack> {
        let encoded =
            text.py().get_type::<PyString>().call_method1("encode", (text, "utf-8", "surrogatepass"))?;
        Ok(Haystack::of_bytes(encoded.cast_into()?, Encoding::Utf8))
    }

    fn of_buffer(object: &Bound<'_, PyAny>) -> PyResult<Haystack> {
        let buffer = match PyUntypedBuffer::get(object) {
            Ok(buffer) => {
                pointers::refuse(object, buffer.format().to_bytes(), buffer.item_size()).map(|()| buffer)?
            }
            // ctypes leaves out the strides, and a scalar the shape. A view has both.
            Err(error) if error.is_instance_of::<PyBufferError>(object.py()) => {
                let view = PyMemoryView::from(object)?;
                pointers::refuse(
                    object,
                    view.getattr("format")?.extract::<String>()?.as_bytes(),
                    view.getattr("itemsize")?.extract()?,
                )?;
                let is_scalar = view.getattr("ndim")?.extract::<usize>()? == 0;
                PyUntypedBuffer::get(&if is_scalar {
                    view.call_method1("cast", ("B",))?
                } else {
                    view.into_any()
                })?
            }
            Err(error) => return Err(pointers::explain(object, error)),
        };
        if !buffer.is_c_contiguous() {
            return Err(PyBufferError::new_err(
                "the buffer is not contiguous; copy it first, as in bytes(view)",
            ));
        }
        let bytes = match buffer.len_bytes() {
            0 => &[],
            len => std::ptr::slice_from_raw_parts(buffer.buf_ptr().cast::<u8>().cast_const(), len),
        };
        Ok(Haystack {
            owner: Owner::Export(buffer, object.clone().unbind()),
            bytes: Pointer(bytes),
            kind: Encoding::Bytes,
        })
    }

    pub fn len(&self) -> usize {
        self.bytes.0.len()
    }

    /// Runs `work`, which must not call Python, with the GIL held.
    #[inline]
    pub fn read<R>(&self, _: Python<'_>, work: impl FnOnce(&[u8]) -> R) -> R {
        work(self.text().bytes())
    }

    fn text(&self) -> Text<'_> {
        Text { bytes: self.bytes, kind: self.kind, clock: Clock::default(), haystack: PhantomData }
    }

    /// Like [`read`](Self::read), but lets other threads run if the bytes are many and read-only.
    /// Anything else that `work` borrows must be immutable too.
    #[inline]
    pub fn search<R: Send>(&self, py: Python<'_>, work: impl FnOnce(&mut Text) -> R + Send) -> R {
        let release = self.len() >= WORTH_RELEASING
            && match &self.owner {
                Owner::Immutable(_) => true,
                Owner::Export(_, object) => is_read_only(object.bind(py)).unwrap_or(false),
            };
        if release { py.detach(|| work(&mut self.text())) } else { work(&mut self.text()) }
    }

    /// The same bytes, copied if they could change.
    #[inline]
    pub fn frozen(self, py: Python<'_>) -> PyResult<Haystack> {
        match self.owner {
            Owner::Immutable(_) => Ok(self),
            // Making `bytes` runs no Python code.
            Owner::Export(..) => {
                Ok(Haystack::of_bytes(self.read(py, |bytes| new_bytes(py, bytes))?, self.kind))
            }
        }
    }
}

/// Whether an object's bytes cannot change. A read-only view proves nothing, since what lies under it may be
/// writable.
fn is_read_only(object: &Bound<'_, PyAny>) -> PyResult<bool> {
    if object.is_instance_of::<PyMemoryView>() {
        return is_read_only(&object.getattr("obj")?);
    }
    if object.is_exact_instance_of::<PyBytes>() {
        return Ok(true);
    }
    Ok(object.get_type().is(object.py().import("mmap")?.getattr("mmap")?)
        && PyUntypedBuffer::get(object)?.readonly())
}

/// A haystack during a search.
pub struct Text<'a> {
    bytes: Pointer,
    pub kind: Encoding,
    clock: Clock<'a>,
    haystack: PhantomData<&'a [u8]>,
}

impl<'a> Text<'a> {
    pub fn of(bytes: &'a [u8], kind: Encoding) -> Text<'a> {
        Text::with_clock(bytes, kind, Clock::default())
    }

    pub fn with_clock(bytes: &'a [u8], kind: Encoding, clock: Clock<'a>) -> Text<'a> {
        Text { bytes: Pointer(bytes), kind, clock, haystack: PhantomData }
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        // SAFETY: the haystack keeps these bytes alive. Python code cannot write through the object while they
        // are borrowed: the GIL is held or the object is read-only, and `poll` takes `&mut self`. Writers that no
        // GIL restrains, such as those to a mapped file, are excluded by the package's contract.
        unsafe { &*self.bytes.0 }
    }

    pub fn part(&mut self, range: Range<usize>) -> Text<'_> {
        Text {
            bytes: Pointer(&self.bytes()[range]),
            kind: self.kind,
            clock: self.clock.fork(),
            haystack: PhantomData,
        }
    }

    /// [`Clock::poll`], during which the bytes cannot be borrowed.
    pub fn poll(&mut self) -> PyResult<()> {
        self.clock.poll()
    }
}

/// The offset in UTF-8 of the character at `index`, which may be the end.
pub fn char_offset(text: &[u8], index: usize) -> Option<usize> {
    (0..=text.len()).filter(|&at| !text.get(at).copied().is_some_and(continues_char)).nth(index)
}

/// Turns offsets in UTF-8 into indices of characters, at a cost that depends on the distance from the last offset.
#[derive(Default)]
pub struct CharCounter {
    offset: usize,
    index: usize,
}

impl CharCounter {
    /// The characters of a span of bytes, which must not start before the last span did. A span that cuts
    /// characters grows to hold them.
    pub fn span(&mut self, text: &[u8], bytes: Range<usize>) -> Range<usize> {
        let Range { start, end } = whole_chars(text, bytes);
        self.index += bytecount::num_chars(&text[self.offset..start]);
        self.offset = start;
        self.index..self.index + bytecount::num_chars(&text[start..end])
    }
}
