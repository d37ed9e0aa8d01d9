//! Rows of text in memory: Arrow's, or copies of Python's values.

use std::ops::Range;

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyString};

use super::arrow::malformed;
use crate::haystack::{Haystack, Kind};
use crate::replace::append;

/// A view holds a row of up to this length itself.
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
    /// The bits of the rows that are not null, and the first row's place among them.
    pub validity: Option<(&'a [u8], usize)>,
}

/// A view's length, prefix, buffer or offset.
#[inline]
pub fn word(view: &[u8; 16], index: usize) -> usize {
    u32::from_ne_bytes(view.as_chunks().0[index]) as usize
}

impl<'a> Chunk<'a> {
    #[inline]
    pub fn is_valid(&self, row: usize) -> bool {
        let is_set =
            |(bits, offset): (&[u8], usize)| bits[(offset + row) / 8] >> ((offset + row) % 8) & 1 == 1;
        !matches!(self.rows, Rows::Null) && self.validity.is_none_or(is_set)
    }

    /// A negative offset becomes too large.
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
            Rows::Views(views, ref buffers) => match (&views[row], word(&views[row], 0)) {
                (view, len @ ..=INLINE_LEN) => Some(&view[4..4 + len]),
                (view, len) => {
                    buffers.get(word(view, 2)).and_then(|buffer| buffer.get(word(view, 3)..)?.get(..len))
                }
            },
        };
        bytes.ok_or_else(malformed)
    }

    /// About the bytes of some rows, by a sample.
    pub fn weight(&self, rows: Range<usize>) -> usize {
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
    /// `None` for a null. A code must be less than `count`.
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

/// `None`, NaN, and pandas' own two.
fn is_null(value: &Bound<'_, PyAny>) -> PyResult<bool> {
    let is_nan =
        || value.hasattr("is_integer").unwrap_or(false) && value.extract::<f64>().is_ok_and(f64::is_nan);
    Ok(value.is_none() || is_nan() || ["NAType", "NaTType"].contains(&value.get_type().name()?.to_str()?))
}

impl Copied {
    pub fn new(values: &Bound<'_, PyAny>) -> PyResult<Copied> {
        let (mut all, mut kinds) = (
            Copied { offsets: vec![[0; 8]], data: Vec::new(), validity: Vec::new(), is_text: true },
            [false; 2],
        );
        for (row, value) in values.try_iter()?.enumerate() {
            let value = value?;
            if row % 8 == 0 {
                value.py().check_signals()?;
                all.validity.push(0);
            }
            let is_string = value.is_instance_of::<PyString>()
                || value.is_instance_of::<PyBytes>()
                || value.is_instance_of::<PyByteArray>();
            if is_string {
                let text: Haystack = value.extract()?;
                text.read(value.py(), |bytes| append(&mut all.data, bytes))?;
                all.validity[row / 8] |= 1 << (row % 8);
                kinds[usize::from(text.kind == Kind::Bytes)] = true;
            }
            if kinds == [true; 2] || !(is_string || is_null(&value)?) {
                let (found, wanted) = (
                    value.get_type().name()?,
                    if is_string { "unlike the rows before it" } else { "not text" },
                );
                return Err(PyTypeError::new_err(format!("row {row} is {found}, {wanted}")));
            }
            append(&mut all.offsets, &[(all.data.len() as i64).to_ne_bytes()])?;
        }
        Ok(Copied { is_text: !kinds[1], ..all })
    }

    pub fn chunk(&self) -> Chunk<'_> {
        Chunk {
            len: self.offsets.len() - 1,
            rows: Rows::LargeOffsets(&self.offsets, &self.data),
            validity: Some((&self.validity, 0)),
        }
    }
}
