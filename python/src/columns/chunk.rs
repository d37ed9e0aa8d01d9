//! Rows of text in memory: Arrow's, or copies of Python's values.

use std::ops::Range;

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyString};

use crate::haystack::{Encoding, Haystack};
use crate::memory::append;
use crate::value_error;

/// A row of up to this length lies within its view, and not in a buffer.
pub const INLINE_LEN: usize = 12;

/// A chunk's rows. Offsets and views are in native byte order, and need not be aligned.
#[derive(PartialEq)]
pub enum Rows<'a> {
    Null,
    Offsets(&'a [[u8; 4]], &'a [u8]),
    LargeOffsets(&'a [[u8; 8]], &'a [u8]),
    Views(&'a [[u8; 16]], Vec<&'a [u8]>),
    Fixed(usize, &'a [u8]),
}

#[derive(PartialEq)]
pub struct Chunk<'a> {
    pub len: usize,
    pub rows: Rows<'a>,
    /// `None` if no row is marked as null.
    pub validity: Option<Validity<'a>>,
}

/// A bit for each row, which is set unless the row is null.
#[derive(Clone, Copy, PartialEq)]
pub struct Validity<'a> {
    pub bits: &'a [u8],
    /// The index of the first row's bit.
    pub offset: usize,
}

/// A chunk of a column. Its rows are `values`, or else `codes` that pick among them.
pub struct ColumnChunk<'a> {
    pub values: Chunk<'a>,
    pub codes: Option<Codes<'a>>,
}

impl ColumnChunk<'_> {
    /// The number of rows.
    pub fn len(&self) -> usize {
        self.codes.as_ref().map_or(self.values.len, |codes| codes.chunk.len)
    }
}

/// A 32-bit field of a view, by its index. Only a row longer than `INLINE_LEN` has a buffer and an offset.
#[derive(Clone, Copy)]
pub enum ViewField {
    Len = 0,
    Buffer = 2,
    Offset = 3,
}

impl ViewField {
    #[inline]
    pub fn of(self, view: &[u8; 16]) -> usize {
        u32::from_ne_bytes(view.as_chunks().0[self as usize]) as usize
    }
}

pub fn malformed() -> PyErr {
    value_error("the Arrow array is malformed: its offsets or buffers do not fit")
}

impl<'a> Chunk<'a> {
    #[inline]
    pub fn is_valid(&self, row: usize) -> bool {
        let is_set = |Validity { bits, offset }| bits[(offset + row) / 8] >> ((offset + row) % 8) & 1 == 1;
        !matches!(self.rows, Rows::Null) && self.validity.is_none_or(is_set)
    }

    /// A row's bytes. A negative offset becomes too large, and so is refused.
    #[inline]
    pub fn row(&self, row: usize) -> PyResult<&'a [u8]> {
        let bytes = match self.rows {
            Rows::Null => None,
            Rows::Offsets(offsets, data) => data.get(
                i32::from_ne_bytes(offsets[row]) as usize..i32::from_ne_bytes(offsets[row + 1]) as usize,
            ),
            Rows::LargeOffsets(offsets, data) => data.get(
                i64::from_ne_bytes(offsets[row]) as usize..i64::from_ne_bytes(offsets[row + 1]) as usize,
            ),
            Rows::Fixed(width, data) => data.get(row * width..(row + 1) * width),
            Rows::Views(views, ref buffers) => match (&views[row], ViewField::Len.of(&views[row])) {
                (view, len @ ..=INLINE_LEN) => Some(&view[4..4 + len]),
                (view, len) => buffers
                    .get(ViewField::Buffer.of(view))
                    .and_then(|buffer| buffer.get(ViewField::Offset.of(view)..)?.get(..len)),
            },
        };
        bytes.ok_or_else(malformed)
    }

    /// Estimates the number of bytes in `rows` from a sample.
    pub fn estimated_bytes(&self, rows: Range<usize>) -> usize {
        let sample = rows.clone().step_by(rows.len().div_ceil(64).max(1));
        let lens =
            sample.clone().filter(|&row| self.is_valid(row)).map(|row| self.row(row).map_or(0, <[u8]>::len));
        (lens.sum::<usize>() / sample.len().max(1)).saturating_mul(rows.len())
    }
}

/// Integers that stand for the values of a dictionary.
pub struct Codes<'a> {
    pub chunk: Chunk<'a>,
    pub is_signed: bool,
}

impl Codes<'_> {
    /// A row's code, or `None` for a null. A code must be less than `count`.
    pub fn get(&self, row: usize, count: usize) -> PyResult<Option<usize>> {
        if !self.chunk.is_valid(row) {
            return Ok(None);
        }
        let bytes = self.chunk.row(row)?;
        let shift_in = |code: u64, &byte: &u8| code << 8 | u64::from(byte);
        let code = if cfg!(target_endian = "little") {
            bytes.iter().rev().fold(0, shift_in)
        } else {
            bytes.iter().fold(0, shift_in)
        };
        let is_negative = self.is_signed && code >> (8 * bytes.len() - 1) == 1;
        if is_negative || code >= count as u64 { Err(malformed()) } else { Ok(Some(code as usize)) }
    }
}

/// The values of a Python sequence.
pub struct Copied {
    offsets: Vec<[u8; 8]>,
    data: Vec<u8>,
    validity: Vec<u8>,
    pub is_text: bool,
}

/// Whether a value is `None`, NaN, or pandas' `NA` or `NaT`.
fn is_null(value: &Bound<'_, PyAny>) -> PyResult<bool> {
    let is_nan =
        || value.hasattr("is_integer").unwrap_or(false) && value.extract::<f64>().is_ok_and(f64::is_nan);
    Ok(value.is_none() || is_nan() || ["NAType", "NaTType"].contains(&value.get_type().name()?.to_str()?))
}

impl Copied {
    pub fn new(values: &Bound<'_, PyAny>) -> PyResult<Copied> {
        let mut offsets = vec![[0; 8]];
        let mut data = Vec::new();
        let mut validity = Vec::new();
        let mut has_text = false;
        let mut has_bytes = false;
        for (row, value) in values.try_iter()?.enumerate() {
            let value = value?;
            if row % 8 == 0 {
                value.py().check_signals()?;
                validity.push(0);
            }
            let is_string = value.is_instance_of::<PyString>()
                || value.is_instance_of::<PyBytes>()
                || value.is_instance_of::<PyByteArray>();
            if is_string {
                let text: Haystack = value.extract()?;
                text.read(value.py(), |bytes| append(&mut data, bytes))?;
                validity[row / 8] |= 1 << (row % 8);
                has_text |= text.kind != Encoding::Bytes;
                has_bytes |= text.kind == Encoding::Bytes;
            }
            if (has_text && has_bytes) || !(is_string || is_null(&value)?) {
                let found = value.get_type().name()?;
                let fault = if is_string { "unlike the rows before it" } else { "not text" };
                return Err(PyTypeError::new_err(format!("row {row} is {found}, {fault}")));
            }
            append(&mut offsets, &[(data.len() as i64).to_ne_bytes()])?;
        }
        Ok(Copied { offsets, data, validity, is_text: !has_bytes })
    }

    pub fn chunk(&self) -> Chunk<'_> {
        Chunk {
            len: self.offsets.len() - 1,
            rows: Rows::LargeOffsets(&self.offsets, &self.data),
            validity: Some(Validity { bits: &self.validity, offset: 0 }),
        }
    }
}
