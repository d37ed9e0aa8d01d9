//! The best match in a haystack, and where a match's errors lie.

use super::{Alignment, Best, Engine, Match, Query};
use crate::text::utf8::decode;

impl Query {
    /// The match with [the least distance](crate::approximate::Finder::find_best) in all of the haystack. Without a
    /// distance it is the first match, which is tied if another pattern occurs.
    ///
    /// ```
    /// use packmatch::query::{Distance, Query};
    ///
    /// let names = Query::builder().distance(Distance::Edits(1)).build(["Meier", "Mayer"])?;
    /// let best = names.find_best(b"Maier").unwrap();
    /// assert!(best.found().distance() == 1 && best.is_tied());
    /// # Ok::<(), packmatch::query::Error>(())
    /// ```
    pub fn find_best(&self, haystack: &[u8]) -> Option<Best> {
        self.find_best_of_groups(haystack, &|pattern| pattern)
    }

    /// [`find_best`](Self::find_best), where patterns for which `group_of` is equal do not tie. It is for this
    /// package's command, which has several spellings of one pattern.
    #[doc(hidden)]
    pub fn find_best_of_groups(&self, haystack: &[u8], group_of: &dyn Fn(usize) -> usize) -> Option<Best> {
        if let Engine::Approximate(finder) = &self.engine {
            return finder.find_best_of_groups(haystack, group_of);
        }
        let first = self.find(haystack)?;
        let is_tied =
            self.patterns_in(haystack).into_iter().any(|other| group_of(other) != group_of(first.pattern()));
        Some(Best::new(first, is_tied))
    }

    /// Whether a pattern of another group matches all of `haystack` as well as `found` does. It is for this package's
    /// command.
    #[doc(hidden)]
    pub fn is_whole_tied(&self, haystack: &[u8], found: Match, group_of: &dyn Fn(usize) -> usize) -> bool {
        let is_other = |pattern: usize| group_of(pattern) != group_of(found.pattern());
        match &self.engine {
            Engine::Approximate(finder) => finder
                .whole_matches(haystack)
                .into_iter()
                .any(|other| other.distance() == found.distance() && is_other(other.pattern())),
            Engine::Wildcards(set) => set
                .patterns()
                .iter()
                .enumerate()
                .any(|(index, pattern)| is_other(index) && pattern.matches_whole(haystack)),
            _ => self
                .dictionary()
                .is_some_and(|dictionary| dictionary.duplicates_of(found.pattern()).any(is_other)),
        }
    }

    /// Where the errors of `found` lie. It must be a match of this query in the bytes of `haystack`.
    ///
    /// ```
    /// use packmatch::query::{Distance, Query};
    ///
    /// let query = Query::builder().distance(Distance::Edits(1)).swaps(true).build(["friend"])?;
    /// let found = query.find(b"a freind").unwrap();
    /// assert_eq!(query.alignment(b"a freind", found).to_string(), "2=2X2=");
    /// # Ok::<(), packmatch::query::Error>(())
    /// ```
    pub fn alignment(&self, haystack: &[u8], found: Match) -> Alignment {
        let matched = haystack.get(found.range()).unwrap_or_default();
        match &self.engine {
            Engine::Approximate(finder) => finder.alignment(haystack, found),
            Engine::Caseless(_) => Alignment::exact(count_characters(matched)),
            Engine::Wildcards(set) if set.counts_characters() => Alignment::exact(count_characters(matched)),
            _ => Alignment::exact(matched.len()),
        }
    }
}

fn count_characters(text: &[u8]) -> usize {
    let next_start = |&at: &usize| (at < text.len()).then(|| at + decode(&text[at..]).len);
    core::iter::successors(Some(0), next_start).count() - 1
}
