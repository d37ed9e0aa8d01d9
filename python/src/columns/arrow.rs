//! Borrows columns of strings through the Arrow PyCapsule interface.
//!
//! The interface gives no buffer's length, so it is trusted to be what the format says. All else is checked.

use std::borrow::Cow;
use std::ffi::{CStr, c_char, c_int, c_void};
use std::ptr;

use arrow_data::ffi::FFI_ArrowArray;
use arrow_schema::DataType;
use arrow_schema::ffi::FFI_ArrowSchema;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use super::chunk::{Chunk, Codes, ColumnChunk, Rows, Validity, malformed};
use crate::value_error;

/// The C stream interface, declared here because the Arrow crates read only streams of record batches.
#[repr(C)]
struct Stream {
    get_schema: Option<unsafe extern "C" fn(*mut Stream, *mut FFI_ArrowSchema) -> c_int>,
    get_next: Option<unsafe extern "C" fn(*mut Stream, *mut FFI_ArrowArray) -> c_int>,
    get_last_error: Option<unsafe extern "C" fn(*mut Stream) -> *const c_char>,
    release: Option<unsafe extern "C" fn(*mut Stream)>,
    private_data: *mut c_void,
}

#[derive(Clone, Copy)]
enum Layout {
    Null,
    Offsets,
    LargeOffsets,
    Views,
    Fixed(usize),
}

/// The integers by which rows name the values of a dictionary.
#[derive(Clone, Copy)]
struct CodeType {
    width: usize,
    is_signed: bool,
}

/// An imported column, which keeps its arrays alive.
pub struct Strings {
    layout: Layout,
    pub is_text: bool,
    /// Only a dictionary-encoded column has codes.
    codes: Option<CodeType>,
    arrays: Vec<FFI_ArrowArray>,
}

fn pointer<T>(capsule: &Bound<'_, PyAny>, name: &CStr) -> PyResult<*mut T> {
    Ok(capsule.cast::<PyCapsule>()?.pointer_checked(Some(name))?.as_ptr().cast())
}

/// Takes every array of a stream. The capsule keeps the stream, and releases it.
fn read_stream(capsule: &Bound<'_, PyAny>) -> PyResult<Strings> {
    let stream = pointer::<Stream>(capsule, c"arrow_array_stream")?;
    // SAFETY: a capsule of this name holds such a stream, and outlives this function.
    let Stream {
        get_schema: Some(get_schema),
        get_next: Some(get_next),
        get_last_error,
        release: Some(_),
        ..
    } = (unsafe { ptr::read(stream) })
    else {
        return Err(value_error("the Arrow stream has been released"));
    };
    let check = |status: c_int| {
        // SAFETY: after a failure the stream may be asked for a message, which is null or a C string.
        let message = || unsafe {
            let text = get_last_error.map_or(ptr::null(), |get| get(stream));
            (!text.is_null()).then(|| CStr::from_ptr(text).to_string_lossy().into_owned())
        };
        if status == 0 {
            Ok(())
        } else {
            Err(value_error(format!("the Arrow stream failed: {}", message().unwrap_or_default())))
        }
    };
    let mut schema = FFI_ArrowSchema::empty();
    // SAFETY: the stream is live, and writes a schema that is then ours to release.
    check(unsafe { get_schema(stream, &raw mut schema) })?;
    let mut strings = Strings::of_type(&schema)?;
    loop {
        let mut array = FFI_ArrowArray::empty();
        // SAFETY: the stream is live, and writes an array that is then ours to release, and outlives the stream.
        check(unsafe { get_next(stream, &raw mut array) })?;
        if array.is_released() {
            return Ok(strings);
        }
        strings.arrays.push(array);
    }
}

#[cold]
fn not_strings(schema: &FFI_ArrowSchema) -> PyErr {
    let (name, remedy) = match DataType::try_from(schema) {
        Ok(DataType::Struct(_)) => ("a table".into(), "pick a column"),
        Ok(data_type) => (data_type.to_string().to_lowercase(), "cast it first"),
        Err(_) => (schema.format().into(), "cast it first"),
    };
    PyTypeError::new_err(format!("packmatch searches string and binary columns, not {name}; {remedy}"))
}

impl Strings {
    pub fn import(column: &Bound<'_, PyAny>) -> PyResult<Strings> {
        if !column.hasattr("__arrow_c_array__")? {
            return read_stream(&column.call_method0("__arrow_c_stream__")?);
        }
        let (schema_capsule, array_capsule): (Bound<'_, PyAny>, Bound<'_, PyAny>) =
            column.call_method0("__arrow_c_array__")?.extract()?;
        let schema = pointer(&schema_capsule, c"arrow_schema")?;
        let array = pointer(&array_capsule, c"arrow_array")?;
        // SAFETY: a live capsule of this name holds a schema. Moving it out marks it as released.
        let schema = unsafe { FFI_ArrowSchema::from_raw(schema) };
        // SAFETY: a live capsule of this name holds an array. Moving it out marks it as released.
        let array = unsafe { FFI_ArrowArray::from_raw(array) };
        if schema.release().is_none() || array.is_released() {
            return Err(value_error("the Arrow array has been released"));
        }
        Ok(Strings { arrays: vec![array], ..Strings::of_type(&schema)? })
    }

    fn of_type(schema: &FFI_ArrowSchema) -> PyResult<Strings> {
        if let Some(values) = schema.dictionary().filter(|values| values.dictionary().is_none()) {
            // The formats of integers by rising width, each signed and then unsigned.
            let place = "cCsSiIlL".find(schema.format()).ok_or_else(malformed)?;
            let codes = CodeType { width: 1 << (place / 2), is_signed: place % 2 == 0 };
            return Ok(Strings { codes: Some(codes), ..Strings::of_type(values)? });
        }
        let layout = match schema.format() {
            "n" => Layout::Null,
            "u" | "z" => Layout::Offsets,
            "U" | "Z" => Layout::LargeOffsets,
            "vu" | "vz" => Layout::Views,
            format => {
                let width = format.strip_prefix("w:").and_then(|width| width.parse().ok());
                Layout::Fixed(width.ok_or_else(|| not_strings(schema))?)
            }
        };
        Ok(Strings {
            layout,
            is_text: schema.format().ends_with(['u', 'U']),
            codes: None,
            arrays: Vec::new(),
        })
    }

    /// The chunks that have rows.
    pub fn chunks(&self) -> PyResult<Vec<ColumnChunk<'_>>> {
        let chunk = |array| match self.codes {
            None => Some(ColumnChunk { values: Strings::chunk(self.layout, array)?, codes: None }),
            Some(CodeType { width, is_signed }) => {
                let codes = Codes { chunk: Strings::chunk(Layout::Fixed(width), array)?, is_signed };
                let values = Strings::chunk(self.layout, array.dictionary()?)?;
                Some(ColumnChunk { values, codes: Some(codes) })
            }
        };
        self.arrays
            .iter()
            .filter(|array| !array.is_empty())
            .map(|array| chunk(array).ok_or_else(malformed))
            .collect()
    }

    pub fn is_null(&self) -> bool {
        matches!(self.layout, Layout::Null)
    }

    /// `None` if the array is malformed.
    fn chunk<'a>(layout: Layout, array: &'a FFI_ArrowArray) -> Option<Chunk<'a>> {
        let start = array.offset();
        let len = array.len();
        let end = start.checked_add(len).filter(|&end| end < isize::MAX as usize / 16)?;
        let buffer = |index: usize, len: usize| -> Option<&'a [u8]> {
            let address =
                (index < array.num_buffers() && len <= isize::MAX as usize).then(|| array.buffer(index))?;
            // SAFETY: each caller asks for the length that the format gives this buffer. Buffers live until the
            // array is released, and the package's contract forbids writing to them meanwhile.
            (len == 0)
                .then_some(&[][..])
                .or_else(|| (!address.is_null()).then(|| unsafe { std::slice::from_raw_parts(address, len) }))
        };
        let rows = match layout {
            _ if len == 0 => Rows::Null,
            Layout::Null => return Some(Chunk { len, rows: Rows::Null, validity: None }),
            Layout::Offsets => {
                let offsets = &buffer(1, 4 * (end + 1))?.as_chunks().0[start..];
                Rows::Offsets(offsets, buffer(2, i32::from_ne_bytes(offsets[len]).try_into().ok()?)?)
            }
            Layout::LargeOffsets => {
                let offsets = &buffer(1, 8 * (end + 1))?.as_chunks().0[start..];
                Rows::LargeOffsets(offsets, buffer(2, i64::from_ne_bytes(offsets[len]).try_into().ok()?)?)
            }
            Layout::Views => {
                let count = array.num_buffers().checked_sub(3)?;
                let lens = buffer(2 + count, count.checked_mul(8)?)?.as_chunks().0.iter();
                let data = (2..)
                    .zip(lens)
                    .map(|(index, &len)| buffer(index, i64::from_ne_bytes(len).try_into().ok()?));
                Rows::Views(&buffer(1, 16 * end)?.as_chunks().0[start..], data.collect::<Option<_>>()?)
            }
            Layout::Fixed(width) => Rows::Fixed(width, &buffer(1, width.checked_mul(end)?)?[width * start..]),
        };
        let validity = (array.null_count_opt() != Some(0)).then(|| buffer(0, end.div_ceil(8))).flatten();
        Some(Chunk { len, rows, validity: validity.map(|bits| Validity { bits, offset: start }) })
    }
}

macro_rules! offsets_as {
    ($name:ident, $integer:ty) => {
        /// Offsets as integers. Arrow's need not be aligned, and are then copied.
        pub fn $name(offsets: &[[u8; size_of::<$integer>()]]) -> Cow<'_, [$integer]> {
            // SAFETY: any bytes are a valid integer.
            match unsafe { offsets.as_flattened().align_to() } {
                ([], aligned, []) => Cow::Borrowed(aligned),
                _ => offsets.iter().copied().map(<$integer>::from_ne_bytes).collect(),
            }
        }
    };
}
offsets_as!(offsets_32, i32);
offsets_as!(offsets_64, i64);
