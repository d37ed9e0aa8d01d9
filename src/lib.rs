//! SIMD packed string matching, with a linear worst case in constant space.
//!
//! | To find | Use | Cargo feature |
//! |---|---|---|
//! | One needle | [`memmem`] | None |
//! | One, two or three bytes, or any set of bytes | [`bytes`] | None |
//! | The rows of a column that have a match | [`rows`] | None |
//! | Many patterns, whole words, any case, wildcards or near matches | [`Query`](query/struct.Query.html) | `query` |
//! | Motifs in DNA and proteins, also in FASTA and FASTQ | [`sequence`](sequence/index.html) | `sequence` |
//!
//! The crate has all of memchr's API. So the whole migration is this line of `Cargo.toml`, with the path of a checkout:
//!
//! ```toml
//! memchr = { package = "packmatch", version = "0.1", path = "../packmatch", features = ["byte-iterators"] }
//! ```
//!
//! ```
//! use packmatch::memmem;
//!
//! assert_eq!(memmem::find(b"GATTACA", b"TAC"), Some(3));
//!
//! let finder = memmem::Finder::new("ana");
//! assert!(finder.find_iter(b"banana").eq([1]));
//! assert!(finder.find_overlapping_iter(b"banana").eq([1, 3]));
//! ```
//!
//! # Engines and special searches
//!
//! A `Query` chooses among the engines `dictionary`, `unicode`, `wildcard` and `approximate`. A program that needs only
//! one of them can use it directly, and so compile less. Each has a cargo feature of its name.
//!
//! [`packed`] searches symbols of less than a byte, and `stream` finds one needle in a reader or in pushed chunks. Three
//! more modules have features of their names: `parallel` searches on threads, `factors` finds repeats and periods, and
//! `equivalence` finds renamed code and shapes in series.
//!
//! # Primitives
//!
//! The fastest [`Backend`] that the CPU runs is chosen at run time. [`wssm`] and [`word`] expose the
//! primitives of "Towards optimal packed string matching" (Ben-Kiki, Bille, Breslauer, Gąsieniec,
//! Grossi and Weimann, 2014), whose section and lemma numbers the core's comments cite.

#![no_std]
#![deny(unsafe_code)]
// A folder does not know its callers, so without the topmost feature some of its items have none.
#![cfg_attr(all(feature = "dictionary", not(feature = "sequence")), allow(dead_code, unused_imports))]
// On docs.rs, each item shows the feature that it needs.
#![cfg_attr(docsrs, feature(doc_cfg))]

#[cfg(target_pointer_width = "16")]
compile_error!("packmatch needs a target whose `usize` has at least 32 bits");

#[cfg(any(feature = "alloc", test))]
extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

#[cfg(feature = "approximate")]
pub mod approximate;
pub mod bytes;
mod compare;
#[cfg(feature = "dictionary")]
pub mod dictionary;
#[cfg(feature = "dictionary")]
mod drive;
#[cfg(feature = "dictionary")]
mod engine;
#[cfg(feature = "equivalence")]
pub mod equivalence;
#[cfg(feature = "factors")]
pub mod factors;
mod filter;
#[doc(hidden)]
pub mod internals;
pub mod memmem;
pub mod packed;
#[cfg(feature = "parallel")]
pub mod parallel;
#[cfg(feature = "alloc")]
mod prefix;
#[cfg(feature = "query")]
pub mod query;
pub mod rows;
mod search;
#[cfg(feature = "sequence")]
pub mod sequence;
mod simd;
#[cfg(feature = "alloc")]
pub mod stream;
#[cfg(feature = "dictionary")]
mod text;
#[cfg(test)]
#[path = "../tests/common/texts.rs"]
#[allow(dead_code, reason = "shared with the integration tests")]
mod texts;
mod twoway;
#[cfg(feature = "unicode")]
pub mod unicode;
#[cfg(feature = "wildcard")]
pub mod wildcard;
pub mod word;
mod wslm;
pub mod wssm;

// A program may rely on these types being memchr's own, so ours take their place only on request.
#[cfg(not(own_iterators))]
pub use ::memchr::{
    Memchr, Memchr2, Memchr3, memchr_iter, memchr2_iter, memchr3_iter, memrchr_iter, memrchr2_iter,
    memrchr3_iter,
};
#[cfg(own_iterators)]
pub use bytes::{
    Memchr, Memchr2, Memchr3, memchr_iter, memchr2_iter, memchr3_iter, memrchr_iter, memrchr2_iter,
    memrchr3_iter,
};
pub use bytes::{memchr, memchr2, memchr3, memrchr, memrchr2, memrchr3};
pub use memchr::arch;
pub use simd::{Backend, UnknownBackend, UnsupportedBackend};

/// Runs the manual's examples as tests.
#[cfg(doctest)]
#[cfg_attr(feature = "query", doc = include_str!("../README.md"))]
#[cfg_attr(feature = "query", doc = include_str!("../docs/guide.md"))]
#[cfg_attr(feature = "std", doc = include_str!("../docs/substring.md"))]
#[cfg_attr(feature = "query", doc = include_str!("../docs/query.md"))]
#[cfg_attr(feature = "dictionary", doc = include_str!("../docs/dictionary.md"))]
#[cfg_attr(feature = "wildcard", doc = include_str!("../docs/wildcard.md"))]
#[cfg_attr(feature = "approximate", doc = include_str!("../docs/approximate.md"))]
#[cfg_attr(feature = "sequence", doc = include_str!("../docs/sequence.md"))]
#[cfg_attr(feature = "factors", doc = include_str!("../docs/factors.md"))]
#[cfg_attr(feature = "equivalence", doc = include_str!("../docs/equivalence.md"))]
mod manual {}
