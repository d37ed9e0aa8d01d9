//! What the matcher needs to know about an equivalence.

use alloc::vec::Vec;

/// An equivalence `≈` between slices of equal length, given as one test for each element of a pattern.
///
/// # Laws
///
/// 1. `≈` is reflexive, symmetric and transitive.
/// 2. It carries over to parts: if `x ≈ y`, then `x[i..j] ≈ y[i..j]`.
/// 3. If `window ≈ pattern[..=i]`, then test `i` passes.
/// 4. If `window[..i] ≈ pattern[..i]` and test `i` passes, then `window ≈ pattern[..=i]`.
/// 5. A result never depends on what a note says about elements before the window.
///
/// Test `i` is also run on windows whose first `i` elements do not match, and may then give either answer.
/// Breaking a law gives wrong matches, but nothing worse.
///
/// # Example
///
/// ```
/// use packmatch::equivalence::{Matcher, Relation};
///
/// /// The same melody in any key.
/// struct Transposed;
///
/// impl Relation<i32> for Transposed {
///     type Test = i32;
///     type Note = ();
///
///     fn tests(&self, pattern: &[i32]) -> Vec<i32> {
///         pattern.iter().map(|pitch| pitch - pattern[0]).collect()
///     }
///
///     fn passes(&self, interval: &i32, window: &[i32], _: &[()]) -> bool {
///         window[window.len() - 1] - window[0] == *interval
///     }
/// }
///
/// assert!(Matcher::new(Transposed, &[60, 64, 67]).find_iter(&[62, 66, 69, 73, 76]).eq([0, 2]));
/// ```
pub trait Relation<T> {
    /// What is remembered about one element of a pattern.
    type Test;

    /// What is worked out beforehand about an element of a text, for tests to take constant time.
    /// Most relations need only `()`.
    type Note;

    /// One test for each element of `pattern`.
    fn tests(&self, pattern: &[T]) -> Vec<Self::Test>;

    /// A note for each element of a piece of text, or none at all, which is the default.
    fn notes(&self, text: &[T], pattern_len: usize) -> Vec<Self::Note> {
        let _ = (text, pattern_len);
        Vec::new()
    }

    /// Runs the test of element `i` on a `window` of `i + 1` elements. `notes` are those of the window,
    /// or empty if there are none.
    fn passes(&self, test: &Self::Test, window: &[T], notes: &[Self::Note]) -> bool;
}

/// Elements are equal by `==`, so a NaN matches nothing. For bytes, [`memmem`](crate::memmem) is faster.
#[derive(Clone, Copy, Debug, Default)]
pub struct Exact;

impl<T: PartialEq + Clone> Relation<T> for Exact {
    type Test = T;
    type Note = ();

    fn tests(&self, pattern: &[T]) -> Vec<T> {
        pattern.to_vec()
    }

    #[inline(always)]
    fn passes(&self, element: &T, window: &[T], _: &[()]) -> bool {
        window.last() == Some(element)
    }
}
