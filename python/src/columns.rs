//! The search of whole columns, and its result.

use arrow_buffer::{BooleanBufferBuilder, Buffer, NullBufferBuilder, bit_util};
use arrow_data::ArrayData;
use arrow_data::ffi::FFI_ArrowArray;
use arrow_schema::ffi::FFI_ArrowSchema;
use arrow_schema::{DataType, Field};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyCapsule, PyIterator};

use crate::arrow::{Chunk, Rows, Strings};
use crate::haystack::{Kind, Text, out_of_memory};
use crate::patterns::Syntax;
use crate::rows::{Question, RowSearch};
use crate::searcher::Searcher;
use crate::value_error;

/// An Arrow array of booleans or 64-bit integers. `pyarrow.array` and `polars.Series` take it without a copy.
#[pyclass(frozen, module = "packmatch.columns")]
pub struct Column(ArrayData);

fn filled<T: Clone>(value: T, len: usize) -> PyResult<Vec<T>> {
    let mut values = Vec::new();
    values.try_reserve_exact(len).map_err(out_of_memory)?;
    values.resize(len, value);
    Ok(values)
}

fn nulls(chunks: &[Chunk], len: usize) -> Option<arrow_buffer::NullBuffer> {
    let mut nulls = NullBufferBuilder::new(len);
    for chunk in chunks {
        match (&chunk.rows, chunk.validity) {
            (Rows::Null, _) => nulls.append_n_nulls(chunk.len),
            (_, None) => nulls.append_n_non_nulls(chunk.len),
            (_, Some((bits, offset))) => {
                let mut own = BooleanBufferBuilder::new(chunk.len);
                own.append_packed_range(offset..offset + chunk.len, bits);
                nulls.append_buffer(&own.finish().into());
            }
        }
    }
    nulls.finish()
}

/// With `wildcards_on_bytes`, wildcards, and patterns of which some are not UTF-8, take a string's bytes.
#[pyfunction]
pub fn _search_column(
    column: &Bound<'_, PyAny>,
    searcher: &Searcher,
    question: &str,
    wildcards_on_bytes: bool,
) -> PyResult<Column> {
    let question = match question {
        "contains" => Question::Contains,
        "count" => Question::Count,
        _ => Question::Find,
    };
    let (strings, patterns) = (Strings::import(column)?, &searcher.patterns);
    let (chunks, is_text) = (
        strings.chunks()?,
        strings.is_text
            && !(wildcards_on_bytes
                && (patterns.syntax == Syntax::Wildcard || patterns.query_for(Kind::Utf8).is_err())),
    );
    let len = chunks.iter().fold(0usize, |len, chunk| len.saturating_add(chunk.len));
    let search = || {
        let is_boolean = question == Question::Contains;
        let mut bits = filled(0u8, if is_boolean { len.div_ceil(8) } else { 0 })?;
        let mut numbers = filled(-i64::from(question == Question::Find), if is_boolean { 0 } else { len })?;
        let nulls = nulls(&chunks, len);
        // A null may have bytes under it.
        let answer = |row, value| match is_boolean {
            _ if nulls.as_ref().is_some_and(|nulls| nulls.is_null(row)) => {}
            true => bit_util::set_bit(&mut bits, row),
            false => numbers[row] = value as i64,
        };
        let (clock, narrowed) = (Text::of(b"", Kind::Bytes), Vec::new());
        let mut search = RowSearch { patterns, question, is_text, answer, clock, narrowed };
        chunks.iter().try_fold(0, |first, chunk| search.search(chunk, first).map(|()| first + chunk.len))?;
        let (data_type, values) = if is_boolean {
            (DataType::Boolean, Buffer::from_vec(bits))
        } else {
            (DataType::Int64, Buffer::from_vec(numbers))
        };
        ArrayData::builder(data_type).len(len).add_buffer(values).nulls(nulls).build().map_err(value_error)
    };
    column.py().detach(search).map(Column)
}

impl Column {
    fn is_boolean(&self) -> bool {
        *self.0.data_type() == DataType::Boolean
    }

    fn bit(&self, row: usize) -> bool {
        bit_util::get_bit(&self.0.buffers()[0], row)
    }
}

#[pymethods]
impl Column {
    fn __len__(&self) -> usize {
        self.0.len()
    }

    fn __repr__(&self) -> String {
        format!(
            "<packmatch.columns.Column of {} {} rows>",
            self.0.len(),
            if self.is_boolean() { "bool" } else { "int64" }
        )
    }

    /// The interface lets a producer ignore the schema that is asked for.
    #[pyo3(signature = (requested_schema = None))]
    fn __arrow_c_array__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<Bound<'py, PyAny>>,
    ) -> PyResult<(Bound<'py, PyCapsule>, Bound<'py, PyCapsule>)> {
        drop(requested_schema);
        let schema = FFI_ArrowSchema::try_from(Field::new("", self.0.data_type().clone(), true))
            .map_err(value_error)?;
        let array = PyCapsule::new_with_value(py, FFI_ArrowArray::new(&self.0), c"arrow_array")?;
        Ok((PyCapsule::new_with_value(py, schema, c"arrow_schema")?, array))
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyIterator>> {
        self.to_pylist(py)?.into_bound_py_any(py)?.try_iter()
    }

    /// With nulls, an array of objects, so that they stay `None`.
    #[pyo3(signature = (dtype = None, copy = None))]
    fn __array__<'py>(
        &self,
        py: Python<'py>,
        dtype: Option<Bound<'py, PyAny>>,
        copy: Option<bool>,
    ) -> PyResult<Bound<'py, PyAny>> {
        if copy == Some(false) {
            return Err(value_error("a column reaches NumPy only as a copy"));
        }
        let values = if self.0.null_count() == 0 {
            self.to_numpy(py)?
        } else {
            self.to_pylist(py)?.into_bound_py_any(py)?
        };
        py.import("numpy")?.call_method1("asarray", (values, dtype))
    }

    /// The values, with `None` for a null.
    fn to_pylist<'py>(&self, py: Python<'py>) -> PyResult<Vec<Option<Bound<'py, PyAny>>>> {
        let value = |row| {
            if self.is_boolean() {
                self.bit(row).into_bound_py_any(py)
            } else {
                self.0.buffer::<i64>(0)[row].into_bound_py_any(py)
            }
        };
        (0..self.0.len()).map(|row| self.0.is_valid(row).then(|| value(row)).transpose()).collect()
    }

    /// A NumPy copy, in which a null is a row without a match.
    fn to_numpy<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let (bytes, dtype) = match self.is_boolean() {
            true => (
                PyByteArray::new(py, &Vec::from_iter((0..self.0.len()).map(|row| u8::from(self.bit(row))))),
                "bool",
            ),
            false => (PyByteArray::new(py, &self.0.buffers()[0]), "int64"),
        };
        py.import("numpy")?.call_method1("frombuffer", (bytes, dtype))
    }
}
