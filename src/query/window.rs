//! Searches one window of a longer text, which the caller refills.

use super::{Error, FindIter, Match, Query};
use crate::drive::Decider;
use crate::drive::window::{Context, Progress};
use crate::engine::Input;

/// What [`Query::scan`] searches.
#[derive(Clone, Copy, Debug)]
pub struct Window<'h> {
    bytes: &'h [u8],
    from: usize,
    overlapping: bool,
    partial: bool,
}

impl<'h> Window<'h> {
    /// The matches in `bytes` from `from` on. The bytes before that are [context](Query::look_behind).
    pub fn new(bytes: &'h [u8], from: usize) -> Self {
        Window { bytes, from, overlapping: false, partial: false }
    }

    /// Asks for all matches, as [`Query::find_overlapping_iter`] does.
    #[must_use]
    pub fn overlapping(self, overlapping: bool) -> Self {
        Window { overlapping, ..self }
    }

    /// Says that more text follows, so that the matches which it could change must wait.
    #[must_use]
    pub fn partial(self, partial: bool) -> Self {
        Window { partial, ..self }
    }
}

/// The window of a search in progress.
#[inline]
pub fn window_at<'h>(bytes: &'h [u8], progress: &Progress) -> Window<'h> {
    Window::new(bytes, progress.from).partial(!progress.is_last)
}

/// The text that can bear on a match, as if a pattern without a bound were empty.
#[inline]
pub fn context_of(query: &Query) -> Context {
    query.profile.context
}

impl Query {
    /// How many bytes before a [`Window`]'s starting point can bear on its matches.
    pub fn look_behind(&self) -> usize {
        self.profile.context.before
    }

    /// How many bytes at the end of a partial [`Window`] may wait for more, if matches have a bound.
    pub fn look_ahead(&self) -> Option<usize> {
        self.profile.longest_len.and(Some(self.profile.context.after))
    }

    /// Reports a window's matches in order, and returns the point from which to go on: beyond the bytes, if they
    /// are the last and all is done. Once `report` returns false, only matches at the same place follow.
    ///
    /// A partial window decides nothing unless matches have a [bound](Self::longest_len). For text that arrives in
    /// pieces, a [`Stream`](super::Stream) does all of the bookkeeping.
    ///
    /// ```
    /// use packmatch::query::{Query, Window};
    ///
    /// let query = Query::new(["ab", "abc"])?;
    /// let mut starts = Vec::new();
    /// let resume_at = query.scan(Window::new(b"ab ab", 0).partial(true), |found| {
    ///     starts.push(found.start());
    ///     true
    /// })?;
    /// assert_eq!((starts, resume_at), (vec![0], 3)); // the second may yet become "abc"
    /// # Ok::<(), packmatch::query::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If overlaps are asked of a pattern with `+` or `*`.
    #[inline]
    pub fn scan(&self, window: Window, mut report: impl FnMut(Match) -> bool) -> Result<usize, Error> {
        let Window { bytes, from, overlapping, partial } = window;
        if overlapping {
            self.check_overlap()?;
        }
        if from > bytes.len() || (partial && self.longest_len().is_none()) {
            return Ok(from);
        }
        let waiting_len = partial.then_some(self.profile.context.after);
        let mut decider = Decider::new(&self.engine, &Input::new(bytes, from, overlapping), waiting_len);
        // An iterator works less far ahead than an engine's own search, and callers often stop early.
        let mut matches = FindIter::new(&self.engine, bytes, from, overlapping);
        while matches.next().is_some_and(|found| decider.offer(found, matches.place_of(found), &mut report)) {
        }
        Ok(decider.resume_at())
    }
}
