//! The best match in a haystack, and where a match's errors lie.

use super::{Alignment, Best, Engine, FindIter, Match, Query};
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
        let mut is_tied = false;
        self.for_each_occurring(haystack, &mut |other| {
            is_tied |= group_of(other) != group_of(first.pattern());
            !is_tied
        });
        Some(Best::new(first, is_tied))
    }

    /// Whether a pattern of another group has a match at the best distance that no longer one contains. Among
    /// matches without a bound, any tie counts. It is for this package's command.
    #[doc(hidden)]
    pub fn has_rival(&self, haystack: &[u8], best: Best, group_of: &dyn Fn(usize) -> usize) -> bool {
        if !best.is_tied() || self.longest_len.is_none() {
            return best.is_tied();
        }
        let found = best.found();
        let is_other = |pattern: usize| group_of(pattern) != group_of(found.pattern());
        let matches = FindIter::new(self, haystack, 0, true);
        // Matches come by start and then longest first, so the latest that no other contains ends last.
        let mut outermost = 0..0;
        matches.filter(|other| other.distance() == found.distance()).any(|other| {
            if other.end() > outermost.end {
                outermost = other.range();
            }
            other.range() == outermost && self.with_duplicates(other.pattern()).any(is_other)
        })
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
            _ => self.with_duplicates(found.pattern()).any(is_other),
        }
    }

    /// Where the errors of `found` lie. It must be a match of this query in `haystack`. For a match in a
    /// [string](Self::find_str), lengths count characters if its errors do.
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
        let query = if found.is_in_string() { self.by_characters() } else { self };
        match &query.engine {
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

#[cfg(test)]
mod tests {
    use alloc::vec;

    use super::Query;
    use crate::simd::on_every_backend;
    use crate::word::operations;

    #[test]
    fn a_search_for_the_best_ends_at_the_first_tie() {
        on_every_backend(|| {
            let runs = (1..=160).map(|len| vec![b'a'; len]);
            let query = Query::new(runs.chain([b"absent".into()])).unwrap();
            let steps_in = |len| operations::measure(|| query.find_best(&vec![b'a'; len]).unwrap().is_tied());
            steps_in(1 << 20);
            let (is_tied, steps) = steps_in(1 << 20);
            assert!(is_tied && steps < 1 << 17, "{steps}");
        });
    }
}
