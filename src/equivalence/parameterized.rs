//! The relation in which windows are equal up to a renaming of some elements.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::fmt;

use super::Relation;

/// Up to this length, looking back through a window is faster than a map of the text's parameters.
const LONGEST_SCANNED: usize = 32;

/// Windows are equal after a one-to-one renaming of the parameters. Other elements must be equal.
///
/// ```
/// use packmatch::equivalence::{Matcher, Parameterized};
///
/// let matcher = Matcher::new(Parameterized::new(u8::is_ascii_lowercase), b"x=x+y");
/// assert!(matcher.find_iter(b"a=a+b c=d+c e=e+e y=y+x").eq([0, 18]));
/// ```
#[derive(Clone, Copy)]
pub struct Parameterized<F> {
    is_parameter: F,
}

impl<F> Parameterized<F> {
    /// The elements for which `is_parameter` holds may be renamed.
    pub fn new<T>(is_parameter: F) -> Parameterized<F>
    where
        F: Fn(&T) -> bool,
    {
        Parameterized { is_parameter }
    }

    /// For each parameter, how far back it last occurred. It is `usize::MAX` for a first occurrence, and
    /// 0 for what is no parameter.
    fn distances<T: Ord>(&self, text: &[T]) -> Vec<usize>
    where
        F: Fn(&T) -> bool,
    {
        let mut last_seen = BTreeMap::new();
        let distance = |(at, element)| {
            if (self.is_parameter)(element) {
                last_seen.insert(element, at).map_or(usize::MAX, |last| at - last)
            } else {
                0
            }
        };
        text.iter().enumerate().map(distance).collect()
    }
}

impl<F> fmt::Debug for Parameterized<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parameterized").finish_non_exhaustive()
    }
}

/// The role of an element in a pattern.
#[derive(Clone, Debug)]
pub struct Role<T>(Occurrence<T>);

#[derive(Clone, Debug)]
enum Occurrence<T> {
    Constant(T),
    NewParameter,
    /// The same parameter as the earlier element at this index.
    SameAs(usize),
}

impl<T: Ord + Clone, F: Fn(&T) -> bool> Relation<T> for Parameterized<F> {
    type Test = Role<T>;
    type Note = usize;

    fn tests(&self, pattern: &[T]) -> Vec<Role<T>> {
        let kind = |(at, distance): (usize, usize)| match distance {
            0 => Occurrence::Constant(pattern[at].clone()),
            usize::MAX => Occurrence::NewParameter,
            _ => Occurrence::SameAs(at - distance),
        };
        self.distances(pattern).into_iter().enumerate().map(kind).map(Role).collect()
    }

    fn notes(&self, text: &[T], pattern_len: usize) -> Vec<usize> {
        if pattern_len > LONGEST_SCANNED { self.distances(text) } else { Vec::new() }
    }

    #[inline(always)]
    fn passes(&self, role: &Role<T>, window: &[T], distances: &[usize]) -> bool {
        let Some((last, earlier)) = window.split_last() else { return true };
        match (&role.0, distances.last()) {
            (Occurrence::Constant(constant), _) => last == constant,
            (&Occurrence::SameAs(at), _) => earlier.get(at) == Some(last),
            (Occurrence::NewParameter, Some(&distance)) => distance > earlier.len(),
            (Occurrence::NewParameter, None) => (self.is_parameter)(last) && !earlier.contains(last),
        }
    }
}
