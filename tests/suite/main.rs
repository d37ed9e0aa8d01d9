//! The integration tests. They are one program, which builds faster than many.

#[path = "../common/mod.rs"]
mod common;

#[cfg(feature = "query")]
mod allocations;
mod api;
#[cfg(feature = "approximate")]
mod approximate;
mod bytes;
mod case_folding;
#[cfg(all(feature = "cli", any(target_os = "linux", windows)))]
mod cli;
#[cfg(feature = "dictionary")]
mod dictionary;
#[cfg(feature = "equivalence")]
mod equivalence;
#[cfg(feature = "factors")]
mod factors;
#[cfg(feature = "query")]
mod folding;
#[cfg(unix)]
mod guard_pages;
mod heap;
mod known_faults;
#[cfg(feature = "query")]
mod like;
mod oracle;
#[cfg(feature = "alloc")]
mod packed;
#[cfg(feature = "parallel")]
mod parallel;
mod primitives;
#[cfg(feature = "query")]
mod query;
#[cfg(feature = "query")]
mod query_api;
#[cfg(feature = "query")]
mod query_lines;
#[cfg(feature = "query")]
mod query_streams;
#[cfg(feature = "query")]
mod query_strings;
mod rows;
#[cfg(feature = "sequence")]
mod sequence;
#[cfg(feature = "wildcard")]
mod signatures;
#[cfg(feature = "std")]
mod stream;
#[cfg(feature = "unicode")]
mod unicode;
#[cfg(feature = "wildcard")]
mod wildcard;
