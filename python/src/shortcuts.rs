//! `find`, `rfind` and `count` for the usual call: a short `bytes` or `str`, and no keywords.
//!
//! Such a call is mostly overhead, and PyO3's handling of arguments would be a fifth of it. Every other call goes
//! on to the general function.

use std::ffi::CString;
use std::sync::OnceLock;
use std::{ptr, slice};

use packmatch::memmem;
use pyo3::ffi::{self, PyCFunctionFastWithKeywords, PyObject};
use pyo3::prelude::*;

use crate::haystack::WORTH_RELEASING;

const NAMES: [&str; 3] = ["find", "rfind", "count"];
const FIND: usize = 0;
const RFIND: usize = 1;
const COUNT: usize = 2;
const FLAGS: i32 = ffi::METH_FASTCALL | ffi::METH_KEYWORDS;

/// The functions that PyO3 made, in the order of `NAMES`.
static GENERAL: [OnceLock<PyCFunctionFastWithKeywords>; 3] = [const { OnceLock::new() }; 3];

/// The bytes of a `bytes` or the UTF-8 of a `str`. A `str` with a lone surrogate has none.
///
/// # Safety
///
/// The GIL is held, and `object` is a `str` if `is_text` and else a `bytes`, which lives for `'a`.
#[inline(always)]
unsafe fn bytes_of<'a>(object: *mut PyObject, is_text: bool) -> Option<&'a [u8]> {
    let mut start = ptr::null_mut();
    let mut len = 0;
    // SAFETY: each call suits the object's type, and gives bytes that the object keeps and never changes.
    unsafe {
        if is_text {
            start = ffi::PyUnicode_AsUTF8AndSize(object, &raw mut len).cast_mut();
        } else {
            ffi::PyBytes_AsStringAndSize(object, &raw mut start, &raw mut len);
        }
        if start.is_null() {
            ffi::PyErr_Clear();
            return None;
        }
        Some(slice::from_raw_parts(start.cast(), len as usize))
    }
}

/// The result of a usual call, or `None` if the general function must answer.
///
/// # Safety
///
/// The GIL is held, and the arguments are live objects.
#[inline(always)]
unsafe fn answer<const FUNCTION: usize>(arguments: &[*mut PyObject]) -> Option<isize> {
    let (&[haystack, needle], bounds) =
        arguments.split_first_chunk().filter(|(_, bounds)| bounds.len() <= 2)?;
    // SAFETY: the caller's promise covers every call, and each type is checked before it is relied on.
    unsafe {
        let is_text = ffi::PyUnicode_CheckExact(haystack) != 0;
        if ffi::Py_TYPE(haystack) != ffi::Py_TYPE(needle)
            || !(is_text || ffi::PyBytes_CheckExact(haystack) != 0)
        {
            return None;
        }
        // With bounds, the general function converts no more of a long text than it needs.
        if is_text && !bounds.is_empty() && ffi::PyUnicode_GetLength(haystack) > 4096 {
            return None;
        }
        let text = bytes_of(haystack, is_text)?;
        let needle = bytes_of(needle, is_text)?;
        let is_beyond_ascii = || is_text && ffi::PyUnicode_GetLength(haystack) as usize != text.len();
        let mut range = [0, text.len()];
        for (limit, &bound) in range.iter_mut().zip(bounds) {
            let index = (ffi::PyLong_CheckExact(bound) != 0).then(|| ffi::PyLong_AsSsize_t(bound))?;
            // An overflow gives -1 too.
            *limit = usize::try_from(index).inspect_err(|_| ffi::PyErr_Clear()).ok()?;
        }
        let [start, end] = range;
        let part = text.get(start..end.min(text.len())).filter(|part| part.len() < WORTH_RELEASING)?;
        if needle.is_empty() || (!bounds.is_empty() && is_beyond_ascii()) {
            return None;
        }
        let found = if FUNCTION == RFIND { memmem::rfind(part, needle) } else { memmem::find(part, needle) };
        Some(match found {
            None => -isize::from(FUNCTION != COUNT),
            Some(at) if FUNCTION == COUNT => {
                1 + memmem::find_iter(&part[at + needle.len()..], needle).count() as isize
            }
            Some(at) if is_beyond_ascii() => bytecount::num_chars(&part[..at]) as isize,
            Some(at) => (start + at) as isize,
        })
    }
}

unsafe extern "C" fn call<const FUNCTION: usize>(
    module: *mut PyObject,
    arguments: *const *mut PyObject,
    count: ffi::Py_ssize_t,
    keywords: *mut PyObject,
) -> *mut PyObject {
    // SAFETY: Python calls this with the GIL held and `count` live arguments, as `FLAGS` ask. The general
    // function has the same flags, and was stored before this one could be called.
    unsafe {
        let is_usual = keywords.is_null() && count >= 2;
        match is_usual.then(|| answer::<FUNCTION>(slice::from_raw_parts(arguments, count as usize))).flatten()
        {
            Some(answer) => ffi::PyLong_FromSsize_t(answer),
            None => GENERAL[FUNCTION].wait()(module, arguments, count, keywords),
        }
    }
}

/// Puts the shortcuts in front of the module's functions, under the same names and documentation.
pub fn install(module: &Bound<'_, PyModule>) -> PyResult<()> {
    let shortcuts: [PyCFunctionFastWithKeywords; 3] = [call::<FIND>, call::<RFIND>, call::<COUNT>];
    for ((name, shortcut), stored) in NAMES.into_iter().zip(shortcuts).zip(&GENERAL) {
        let general = module.getattr(name)?.cast_into::<pyo3::types::PyCFunction>()?;
        // SAFETY: the object is a built-in function.
        let flags = unsafe { ffi::PyCFunction_GetFlags(general.as_ptr()) };
        // SAFETY: the object is a built-in function.
        let pointer = unsafe { ffi::PyCFunction_GetFunction(general.as_ptr()) };
        let Some(pointer) = pointer.filter(|_| flags & !ffi::METH_STATIC == FLAGS) else { continue };
        // SAFETY: the flags say that this is the pointer's true type.
        stored.get_or_init(|| unsafe {
            ffi::PyMethodDefPointer { PyCFunction: pointer }.PyCFunctionFastWithKeywords
        });
        let doc = format!(
            "{name}{}\n--\n\n{}",
            general.getattr("__text_signature__")?,
            general.getattr("__doc__")?
        );
        let definition = Box::leak(Box::new(ffi::PyMethodDef {
            ml_name: CString::new(name)?.into_raw(),
            ml_meth: ffi::PyMethodDefPointer { PyCFunctionFastWithKeywords: shortcut },
            ml_flags: FLAGS,
            ml_doc: CString::new(doc)?.into_raw(),
        }));
        let module_name = module.name()?;
        // SAFETY: the definition and its strings live for ever, and the call returns a new reference or null.
        let function = unsafe {
            Bound::from_owned_ptr_or_err(
                module.py(),
                ffi::PyCFunction_NewEx(definition, module.as_ptr(), module_name.as_ptr()),
            )
        };
        module.setattr(name, function?)?;
    }
    Ok(())
}
