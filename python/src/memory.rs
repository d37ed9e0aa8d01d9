//! Allocations that raise `MemoryError` when they fail, and do not end the process.

use std::collections::TryReserveError;

use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

pub fn out_of_memory(_: TryReserveError) -> PyErr {
    PyMemoryError::new_err(())
}

/// `PyBytes::new`, but with an error in place of its panic.
pub fn new_bytes<'py>(py: Python<'py>, bytes: &[u8]) -> PyResult<Bound<'py, PyBytes>> {
    PyBytes::new_with(py, bytes.len(), |room| {
        room.copy_from_slice(bytes);
        Ok(())
    })
}

#[inline]
pub fn append<T: Copy>(items: &mut Vec<T>, more: &[T]) -> PyResult<()> {
    items.try_reserve(more.len()).map_err(out_of_memory)?;
    items.extend_from_slice(more);
    Ok(())
}
