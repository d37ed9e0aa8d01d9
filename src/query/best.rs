//! The best match in a haystack, and where a match's errors lie.

use super::ties::find_best_of_groups;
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
        find_best_of_groups(self, haystack, &|pattern| pattern)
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
        let mut matched = haystack.get(found.range()).unwrap_or_default();
        let query = if found.is_in_string() { self.by_characters() } else { self };
        let folded;
        if let (Engine::Folded(layer), false) = (&query.engine, matched.is_empty()) {
            folded = layer.fold(haystack, found.range());
            matched = folded.bytes(haystack);
        }
        match query.engine.innermost() {
            Engine::Approximate(finder) => {
                finder.alignment(matched, Match::new(found.pattern(), 0..matched.len(), found.distance()))
            }
            _ if query.profile.counts_characters => Alignment::exact(count_characters(matched)),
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
