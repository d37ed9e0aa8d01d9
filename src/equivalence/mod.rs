//! Search for windows that are equivalent to a pattern, rather than equal to it.
//!
//! One duel-and-sweep [`Matcher`] serves every [`Relation`], with O(n) tests of a text of `n` elements.
//!
//! | Relation | A window matches if it has the pattern's |
//! |---|---|
//! | [`Exact`] | elements |
//! | [`Parameterized`] | elements, after a one-to-one renaming of the parameters |
//! | [`CartesianTree`] | arrangement of minima |
//! | [`OrderPreserving`] | order between every two elements |
//!
//! ```
//! use packmatch::equivalence::{Matcher, OrderPreserving};
//!
//! let dip_then_high = Matcher::new(OrderPreserving, &[2.0, 1.0, 3.0]);
//! assert!(dip_then_high.find_iter(&[9.5, 9.1, 9.9, 9.0, 9.4, 8.0, 12.5]).eq([0, 4]));
//! ```
//!
//! # The order of elements
//!
//! [`CartesianTree`] and [`OrderPreserving`] take any [`Ord`] type, and floats. NaN ranks above everything
//! else and ties with itself; `-0.0` ties with `0.0`. Other partial orders are not supported: as with
//! [`slice::sort_by`], the result is unspecified and preparing the pattern may panic.

mod matcher;
mod order;
mod parameterized;
mod piece;
mod relation;

pub use matcher::{FindIter, Matcher};
pub use order::{CartesianTree, OrderPreserving};
pub use parameterized::Parameterized;
pub use relation::{Exact, Relation};
