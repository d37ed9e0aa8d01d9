//! Refuses buffers that hold pointers, whose bytes are addresses and not text.

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyMemoryView, PyString};

fn refusal() -> PyErr {
    PyTypeError::new_err(
        "the array holds objects or pointers, not text; search its items, or use packmatch.columns",
    )
}

/// Whether a buffer's format has a pointer's code. The names of fields are between colons, and a `Z` before a
/// real type makes it complex.
fn names_pointers(format: &[u8]) -> bool {
    format.split(|&byte| byte == b':').step_by(2).any(|codes| {
        let is_wide_string =
            |at: usize| codes[at] == b'Z' && !codes.get(at + 1).is_some_and(|next| b"efdg".contains(next));
        (0..codes.len()).any(|at| b"OzP&X".contains(&codes[at]) || is_wide_string(at))
    })
}

/// The format that ctypes gives leaves out the fields of unions, of packed structures and of base classes.
fn has_pointer_fields(class: &Bound<'_, PyAny>) -> PyResult<bool> {
    if let Some(item) = class.getattr_opt("_type_")? {
        return match item.cast::<PyString>() {
            Ok(code) => Ok(names_pointers(code.to_str()?.as_bytes())),
            Err(_) => Ok(!class.hasattr("_length_")? || has_pointer_fields(&item)?),
        };
    }
    for base in class.getattr("__mro__")?.try_iter()? {
        for field in
            base?.getattr_opt("_fields_")?.map(|fields| fields.try_iter()).transpose()?.into_iter().flatten()
        {
            if has_pointer_fields(&field?.get_item(1)?)? {
                return Ok(true);
            }
        }
    }
    class.hasattr("_flags_")
}

/// Fails if the buffer of `object` holds pointers.
pub fn refuse(object: &Bound<'_, PyAny>, format: &[u8], item_size: usize) -> PyResult<()> {
    let hides_pointers = || {
        let owner =
            if object.is_instance_of::<PyMemoryView>() { object.getattr("obj")? } else { object.clone() };
        PyResult::Ok(owner.hasattr("_b_base_")? && has_pointer_fields(&owner.get_type())?)
    };
    if names_pointers(format) || (item_size > 1 && hides_pointers()?) { Err(refusal()) } else { Ok(()) }
}

/// NumPy exports no buffer of its strings of variable length, and calls that a `ValueError`.
#[cold]
pub fn explain(object: &Bound<'_, PyAny>, error: PyErr) -> PyErr {
    let has_objects = object.getattr("dtype").and_then(|dtype| dtype.getattr("hasobject")?.is_truthy());
    if has_objects.unwrap_or(false) { refusal() } else { error }
}
