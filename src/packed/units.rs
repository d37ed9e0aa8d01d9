//! Wider code units seen as the bytes that the kernels read.

#![allow(unsafe_code)]

/// The bytes of `units`, in memory order.
#[inline]
pub(crate) fn bytes_of(units: &[u16]) -> &[u8] {
    // SAFETY: the same memory is borrowed for as long. `u16` has no padding and `u8` needs no alignment.
    unsafe { core::slice::from_raw_parts(units.as_ptr().cast(), size_of_val(units)) }
}
