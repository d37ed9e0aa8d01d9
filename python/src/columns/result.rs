//! The result of a column's search, as Python sees it.

use arrow_buffer::bit_util;
use arrow_data::ArrayData;
use arrow_data::ffi::FFI_ArrowArray;
use arrow_schema::ffi::FFI_ArrowSchema;
use arrow_schema::{DataType, Field};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyCapsule, PyDict, PyIterator, PyString};

use crate::memory::new_bytes;
use crate::value_error;

/// An Arrow array. `pyarrow.array` and `polars.Series` take it as it is.
#[pyclass(frozen, module = "packmatch.columns")]
pub struct Column {
    pub array: ArrayData,
}

fn value<'py>(py: Python<'py>, array: &ArrayData, row: usize) -> PyResult<Bound<'py, PyAny>> {
    let span = || array.buffer::<i64>(0)[row] as usize..array.buffer::<i64>(0)[row + 1] as usize;
    match array.data_type() {
        _ if array.is_null(row) => Ok(py.None().into_bound(py)),
        DataType::Boolean => bit_util::get_bit(&array.buffers()[0], row).into_bound_py_any(py),
        DataType::Int64 => array.buffer::<i64>(0)[row].into_bound_py_any(py),
        DataType::LargeUtf8 => PyString::from_bytes(py, &array.buffers()[1][span()]).map(Bound::into_any),
        DataType::LargeBinary => new_bytes(py, &array.buffers()[1][span()]).map(Bound::into_any),
        DataType::Struct(fields) => {
            let members = PyDict::new(py);
            for (field, child) in fields.iter().zip(array.child_data()) {
                members.set_item(field.name(), value(py, child, row)?)?;
            }
            Ok(members.into_any())
        }
        _ => span()
            .map(|item| value(py, &array.child_data()[0], item))
            .collect::<PyResult<Vec<_>>>()?
            .into_bound_py_any(py),
    }
}

impl Column {
    fn flags<'py>(&self, py: Python<'py>, flag: impl Fn(usize) -> bool) -> PyResult<Bound<'py, PyAny>> {
        let bytes =
            PyByteArray::new(py, &Vec::from_iter((0..self.array.len()).map(|row| u8::from(flag(row)))));
        py.import("numpy")?.call_method1("frombuffer", (bytes, "bool"))
    }

    fn objects<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        py.import("numpy")?.call_method1("fromiter", (self.to_pylist(py)?, "object", self.array.len()))
    }
}

#[pymethods]
impl Column {
    fn __len__(&self) -> usize {
        self.array.len()
    }

    fn __repr__(&self) -> String {
        let name = match self.array.data_type() {
            DataType::Boolean => "bool",
            DataType::Int64 => "int64",
            DataType::LargeUtf8 => "string",
            DataType::LargeBinary => "binary",
            _ => "list",
        };
        format!("<packmatch.columns.Column of {} {name} rows>", self.array.len())
    }

    /// A type that is asked for is made by pyarrow, if that is in use. Otherwise the interface lets it be ignored.
    #[pyo3(signature = (requested_schema = None))]
    fn __arrow_c_array__<'py>(
        column: &Bound<'py, Column>,
        requested_schema: Option<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let py = column.py();
        if let Some(schema) = requested_schema
            && let Ok(pyarrow) = py.import("sys")?.getattr("modules")?.get_item("pyarrow")
        {
            return pyarrow.call_method1("array", (column,))?.call_method1("__arrow_c_array__", (schema,));
        }
        let array = &column.get().array;
        let schema = FFI_ArrowSchema::try_from(Field::new("", array.data_type().clone(), true))
            .map_err(value_error)?;
        let array = PyCapsule::new_with_value(py, FFI_ArrowArray::new(array), c"arrow_array")?;
        (PyCapsule::new_with_value(py, schema, c"arrow_schema")?, array).into_bound_py_any(py)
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
        let values = if self.array.null_count() == 0 { self.to_numpy(py)? } else { self.objects(py)? };
        py.import("numpy")?.call_method1("asarray", (values, dtype))
    }

    /// The values, with `None` for a null.
    fn to_pylist<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        (0..self.array.len()).map(|row| value(py, &self.array, row)).collect()
    }

    /// A NumPy copy. Among booleans and numbers a null is a row without a match, and text comes as objects.
    fn to_numpy<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        match self.array.data_type() {
            DataType::Boolean => self.flags(py, |row| bit_util::get_bit(&self.array.buffers()[0], row)),
            DataType::Int64 => py
                .import("numpy")?
                .call_method1("frombuffer", (PyByteArray::new(py, &self.array.buffers()[0]), "int64")),
            _ => self.objects(py),
        }
    }

    fn _nulls<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        self.flags(py, |row| self.array.is_null(row))
    }
}
