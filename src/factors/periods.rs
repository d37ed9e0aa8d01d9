//! Borders, periods and the matching automaton, in linear time.

use alloc::vec::Vec;

use super::Error;
use super::error::{gather, zeroed};
use crate::prefix::PrefixAutomaton;

/// At index `i`, the length of the longest proper prefix of `text[..=i]` that also ends it.
///
/// # Errors
///
/// If memory cannot be reserved.
pub fn borders(text: &[u8]) -> Result<Vec<usize>, Error> {
    let mut borders = zeroed::<usize>(text.len())?;
    for at in 1..text.len() {
        let mut border = borders[at - 1];
        while border > 0 && text[border] != text[at] {
            border = borders[border - 1];
        }
        borders[at] = border + usize::from(text[border] == text[at]);
    }
    Ok(borders)
}

/// At index `i`, the shortest period of `text[..=i]`.
///
/// # Errors
///
/// If memory cannot be reserved.
pub fn periods(text: &[u8]) -> Result<Vec<usize>, Error> {
    Ok(borders(text)?.into_iter().enumerate().map(|(at, border)| at + 1 - border).collect())
}

/// The minimal deterministic automaton that accepts the texts ending in a pattern, in linear space.
///
/// State `k` means that the longest prefix of the pattern that ends the text has `k` bytes, so state 0
/// is the start.
///
/// ```
/// let automaton = packmatch::factors::Automaton::new(b"aba")?;
/// let end = b"ababa".iter().try_fold(0, |state, &byte| automaton.next(state, byte));
/// assert_eq!(end, Some(automaton.accepting_state()));
/// # Ok::<(), packmatch::factors::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Automaton {
    edges: PrefixAutomaton,
    accepting_state: usize,
}

impl Automaton {
    /// Builds the automaton of `pattern`.
    ///
    /// # Errors
    ///
    /// If memory cannot be reserved.
    pub fn new(pattern: &[u8]) -> Result<Automaton, Error> {
        let edges = PrefixAutomaton::try_new(gather(pattern.len(), pattern.iter().copied())?)?;
        Ok(Automaton { edges, accepting_state: pattern.len() })
    }

    /// The last state, which is the pattern's length.
    pub fn accepting_state(&self) -> usize {
        self.accepting_state
    }

    /// The state after `byte`, or `None` if there is no such `state`.
    pub fn next(&self, state: usize, byte: u8) -> Option<usize> {
        (state <= self.accepting_state).then(|| self.edges.next(state, byte))
    }
}
