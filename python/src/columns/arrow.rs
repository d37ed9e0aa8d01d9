//! Borrows columns of strings through the Arrow PyCapsule interface.
//!
//! The interface gives no buffer's length, so it is trusted to be what the format says. All else is checked.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::ptr;

use arrow_data::ffi::FFI_ArrowArray;
use arrow_schema::ffi::FFI_ArrowSchema;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use super::chunk::{Chunk, Codes, Rows};
use crate::value_error;

/// The C stream interface. The libraries read only streams of record batches.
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

pub struct Strings {
    layout: Layout,
    pub is_text: bool,
    /// If rows are codes for the values of a dictionary: their width, and whether they have a sign.
    codes: Option<(usize, bool)>,
    arrays: Vec<FFI_ArrowArray>,
}

pub fn malformed() -> PyErr {
    value_error("the Arrow array is malformed: its offsets or buffers do not fit")
}

fn pointer<T>(capsule: &Bound<'_, PyAny>, name: &CStr) -> PyResult<*mut T> {
    Ok(capsule.cast::<PyCapsule>()?.pointer_checked(Some(name))?.as_ptr().cast())
}

/// The capsule keeps the stream, and releases it.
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
        // SAFETY: likewise for an array, which outlives the stream.
        check(unsafe { get_next(stream, &raw mut array) })?;
        if array.is_released() {
            return Ok(strings);
        }
        strings.arrays.push(array);
    }
}

impl Strings {
    pub fn import(column: &Bound<'_, PyAny>) -> PyResult<Strings> {
        if !column.hasattr("__arrow_c_array__")? {
            return read_stream(&column.call_method0("__arrow_c_stream__")?);
        }
        let (schema, array): (Bound<'_, PyAny>, Bound<'_, PyAny>) =
            column.call_method0("__arrow_c_array__")?.extract()?;
        let (schema, array) = (
            pointer(&schema, c"arrow_schema").map(|own| (own, schema))?,
            pointer(&array, c"arrow_array").map(|own| (own, array))?,
        );
        // SAFETY: live capsules of these names hold these structures. Moving them out marks them as released.
        let (schema, array) =
            unsafe { (FFI_ArrowSchema::from_raw(schema.0), FFI_ArrowArray::from_raw(array.0)) };
        if schema.release().is_none() || array.is_released() {
            return Err(value_error("the Arrow array has been released"));
        }
        Ok(Strings { arrays: vec![array], ..Strings::of_type(&schema)? })
    }

    fn of_type(schema: &FFI_ArrowSchema) -> PyResult<Strings> {
        if let Some(values) = schema.dictionary().filter(|values| values.dictionary().is_none()) {
            let place = "cCsSiIlL".find(schema.format()).ok_or_else(malformed)?;
            return Ok(Strings {
                codes: Some((1 << (place / 2), place % 2 == 0)),
                ..Strings::of_type(values)?
            });
        }
        let layout = match schema.format() {
            "n" => Layout::Null,
            "u" | "z" => Layout::Offsets,
            "U" | "Z" => Layout::LargeOffsets,
            "vu" | "vz" => Layout::Views,
            format => Layout::Fixed(
                format.strip_prefix("w:").and_then(|width| width.parse().ok()).ok_or_else(|| {
                    let (name, remedy) = match arrow_schema::DataType::try_from(schema) {
                        Ok(arrow_schema::DataType::Struct(_)) => ("a table".into(), "pick a column"),
                        named => (
                            named.map_or(format.into(), |own| own.to_string().to_lowercase()),
                            "cast it first",
                        ),
                    };
                    PyTypeError::new_err(format!(
                        "packmatch searches string and binary columns, not {name}; {remedy}"
                    ))
                })?,
            ),
        };
        Ok(Strings {
            layout,
            is_text: schema.format().ends_with(['u', 'U']),
            codes: None,
            arrays: Vec::new(),
        })
    }

    /// Each chunk's values, and its rows' codes for them if the values are not the rows.
    pub fn chunks(&self) -> PyResult<Vec<(Chunk<'_>, Option<Codes<'_>>)>> {
        let chunk = |array| match self.codes {
            None => Some((Strings::chunk(self.layout, array)?, None)),
            Some((width, is_signed)) => {
                let codes = Codes { chunk: Strings::chunk(Layout::Fixed(width), array)?, is_signed };
                Some((Strings::chunk(self.layout, array.dictionary()?)?, Some(codes)))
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

    fn chunk<'a>(layout: Layout, array: &'a FFI_ArrowArray) -> Option<Chunk<'a>> {
        let (start, len) = (array.offset(), array.len());
        let end = start.checked_add(len).filter(|&end| end < isize::MAX as usize / 16)?;
        let buffer = |index: usize, len: usize| -> Option<&'a [u8]> {
            let address =
                (index < array.num_buffers() && len <= isize::MAX as usize).then(|| array.buffer(index))?;
            // SAFETY: each caller asks for the length that the format gives this buffer. Buffers live until the array is
            // released, and the package's contract forbids writing to them meanwhile.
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
        Some(Chunk { len, rows, validity: validity.map(|bits| (bits, start)) })
    }
}
