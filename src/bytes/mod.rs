//! Search for one, two or three bytes, with the API and the results of memchr, and for any [set of bytes](ByteSet).
//!
//! ```
//! use packmatch::bytes::{ByteSet, memchr, memchr2_iter};
//!
//! assert_eq!(memchr(b'=', b"key=value"), Some(3));
//! assert!(memchr2_iter(b',', b'\n', b"a,b\nc").eq([1, 3]));
//! assert_eq!(ByteSet::new(b"<>&\"").count(b"a < b && c"), 3);
//! ```
//!
//! On x86, an iterator tests 64 bytes at once and keeps their answers, so it is much faster than a call for each
//! match. Elsewhere, searches for up to three bytes call memchr wherever that is no slower.

#![allow(clippy::needless_range_loop, reason = "iterators make vector code slower to compile")]

mod class;
mod cursor;
mod iterators;
mod kernels;
mod needles;
mod scan;
mod set;
#[cfg(test)]
mod tests;

pub(crate) use class::Needles;
pub use iterators::{Memchr, Memchr2, Memchr3};
pub use needles::{
    memchr, memchr_iter, memchr2, memchr2_iter, memchr3, memchr3_iter, memrchr, memrchr_iter, memrchr2,
    memrchr2_iter, memrchr3, memrchr3_iter,
};
pub(crate) use scan::find;
pub use set::{ByteSet, FindIter};
