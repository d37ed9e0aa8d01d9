//! Reads the keywords that say which errors a match may have.

use packmatch::query::Distance;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

use crate::value_error;

/// The keywords as Python gave them.
pub struct Keywords {
    pub mismatches: Option<isize>,
    pub edits: Option<isize>,
    pub swaps: bool,
    pub letters_per_error: Option<isize>,
    pub exact_ends: Option<[isize; 2]>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Errors {
    pub distance: Distance,
    pub swaps: bool,
    pub letters_per_error: Option<usize>,
    pub exact_ends: [usize; 2],
}

impl Keywords {
    /// `None` if there is no distance. `class` names the caller in an error.
    pub fn read(self, class: &str) -> PyResult<Option<Errors>> {
        let count = |name: &str, value: isize| {
            usize::try_from(value).map_err(|_| value_error(format!("{name} cannot be negative")))
        };
        let distance = match (self.mismatches, self.edits) {
            (Some(_), Some(_)) => {
                return Err(PyTypeError::new_err(format!("{class} takes either mismatches or edits")));
            }
            (_, None) if self.swaps => return Err(value_error("swaps needs edits")),
            (Some(errors), None) => Distance::Mismatches(count("a distance", errors)?),
            (None, Some(errors)) => Distance::Edits(count("a distance", errors)?),
            (None, None) => return Ok(None),
        };
        if self.letters_per_error.is_some_and(|letters| letters < 1) {
            return Err(value_error("letters_per_error must be at least 1"));
        }
        let [first, last] = self.exact_ends.unwrap_or_default();
        let exact_ends = [count("exact_ends", first)?, count("exact_ends", last)?];
        let letters_per_error = self.letters_per_error.map(isize::unsigned_abs);
        Ok(Some(Errors { distance, swaps: self.swaps, letters_per_error, exact_ends }))
    }
}

impl Errors {
    /// The keywords `mismatches` and `edits`.
    pub fn counts(self) -> [Option<usize>; 2] {
        match self.distance {
            Distance::Mismatches(errors) => [Some(errors), None],
            Distance::Edits(errors) => [None, Some(errors)],
            _ => [None, None],
        }
    }
}
