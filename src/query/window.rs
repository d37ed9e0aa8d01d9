//! Searches one window of a longer text, and knows which matches more text could still change.

use super::{Engine, Error, FindIter, Match, Query};
use crate::text::utf8::{CHAR_LEN, complete_len, last_char};
use crate::text::window::{Context, Progress};
use crate::text::words;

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

    /// The window of a search in progress. It is for this package's command and Python module.
    #[doc(hidden)]
    pub fn at(bytes: &'h [u8], progress: &Progress) -> Self {
        Window::new(bytes, progress.from).partial(!progress.is_last)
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

impl Query {
    /// The text that can bear on a match, as if a pattern without a bound were empty. It is for this package's
    /// command and Python module.
    #[doc(hidden)]
    #[inline]
    pub fn context(&self) -> Context {
        self.context
    }

    pub(super) fn find_context(&self) -> Context {
        let longest_len = self.longest_len.unwrap_or(0);
        let (knows_words, further) = match &self.engine {
            // An approximate match has rivals on either side.
            Engine::Approximate(finder) => (finder.knows_words(), longest_len + CHAR_LEN),
            Engine::Wildcards(set) if set.counts_characters() => (self.whole_words, CHAR_LEN),
            _ => (self.whole_words, 0),
        };
        let Context { before, after } = words::context(longest_len, knows_words.then_some(&self.word_rule));
        // A CR ends a line only if a line feed follows.
        Context { before: before + further, after: after + further + usize::from(self.cuts_lines) }
    }

    /// How many bytes before a [`Window`]'s starting point can bear on its matches.
    pub fn look_behind(&self) -> usize {
        self.context.before
    }

    /// How many bytes at the end of a partial [`Window`] may wait for more, if matches have a bound.
    pub fn look_ahead(&self) -> Option<usize> {
        self.longest_len.and(Some(self.context.after))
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
    pub fn scan(&self, window: Window, report: impl FnMut(Match) -> bool) -> Result<usize, Error> {
        if window.overlapping {
            self.check_overlap()?;
        }
        Ok(self.scan_checked(window, report))
    }

    /// [`scan`](Self::scan), where any overlaps are known to be allowed.
    #[inline]
    pub(super) fn scan_checked(&self, window: Window, mut report: impl FnMut(Match) -> bool) -> usize {
        let Window { bytes, mut from, overlapping, partial } = window;
        if from > bytes.len() || (partial && self.longest_len.is_none()) {
            return from;
        }
        let mut decided =
            if partial { bytes.len().saturating_sub(self.context.after) } else { bytes.len() + 1 };
        let mut matches = FindIter::new(self, bytes, from, overlapping);
        while let Some(found) = matches.next() {
            if matches.place_of(found) >= decided
                && (overlapping || !self.is_final(bytes, from.max(decided), found))
            {
                break;
            }
            from = if overlapping { from } else { found.end() };
            if !report(found) {
                decided = found.start() + 1;
                if !overlapping {
                    break;
                }
            }
        }
        from.max(decided)
    }

    /// Whether a search without overlaps reports `found` next, however `text` goes on. All matches that start
    /// before `undecided` are known. In doubt, it says no.
    pub(super) fn is_final(&self, text: &[u8], undecided: usize, found: Match) -> bool {
        let starts = undecided..found.start() + 1;
        match &self.engine {
            Engine::Approximate(finder) => {
                found.end() + finder.longest_len() + self.word_rule.look_ahead() <= text.len()
            }
            Engine::Wildcards(_) => false,
            _ if !self.is_settled(text, found) => false,
            Engine::Literal(_) | Engine::Word(_) => true,
            Engine::Dictionary(dictionary) => !dictionary.may_outgrow(text, starts),
            Engine::Caseless(caseless) => !caseless.may_outgrow(text, starts),
        }
    }

    /// Whether `text` holds all that decides if `found` is among the overlapping matches.
    #[inline]
    pub(super) fn is_settled(&self, text: &[u8], found: Match) -> bool {
        let Some(before_end) = text.get(..found.end()) else { return false };
        let (counts_characters, minds_line_ends) = match &self.engine {
            Engine::Approximate(finder) => (finder.knows_words(), finder.is_within_lines()),
            Engine::Wildcards(set) => {
                let pattern = &set.patterns()[found.pattern()];
                // A last CR may yet turn out to end no line.
                let known_len = text.len() - usize::from(self.cuts_lines && text.ends_with(b"\r"));
                if pattern.may_prefer_later_end()
                    && Some(known_len) < pattern.max_len().map(|len| found.start() + len)
                {
                    return false;
                }
                (set.counts_characters(), self.cuts_lines)
            }
            _ => (false, false),
        };
        if minds_line_ends && found.end() == text.len() && before_end.ends_with(b"\r") {
            return false;
        }
        // Whether an approximate match of marks alone ends a word depends on what follows.
        let ends_with_mark = || {
            matches!(self.engine, Engine::Approximate(_)) && last_char(before_end).is_some_and(words::is_mark)
        };
        if self.whole_words || (counts_characters && ends_with_mark()) {
            return self.word_rule.knows_edge(text, found.end());
        }
        !counts_characters || found.end() <= complete_len(text)
    }
}
