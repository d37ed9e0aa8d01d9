//! Repeats, periods and symmetries of strings and grids.
//!
//! [`Index`] is the dictionary of basic factors from Crochemore and Rytter's "Usefulness of the
//! Karp–Miller–Rosenberg algorithm in parallel computations on strings and arrays". The free functions
//! answer one question each and build no index, apart from [`longest_common`].
//!
//! ```
//! use packmatch::factors::{self, Index};
//!
//! assert_eq!(Index::new("banana")?.longest_repeat(), Some((1..4, 3..6)));
//! assert_eq!(factors::longest_palindrome(b"banana")?, 1..6);
//! # Ok::<(), factors::Error>(())
//! ```

mod common;
mod doubling;
mod error;
mod grid;
mod grid_names;
mod index;
mod lyndon;
mod palindromes;
mod periods;
mod radix;
mod squares;

pub use common::longest_common;
pub use error::{Error, MAX_LEN};
pub use grid::{Cell, Grid, Square};
pub use index::Index;
pub use lyndon::{lyndon_factors, maximal_suffix};
pub use palindromes::{is_even_palstar, longest_palindrome, palindrome_lengths, split_into_palindromes};
pub use periods::{Automaton, borders, periods};
pub use squares::find_square;
