//! Ties between groups of patterns, such as the spellings of one name. Patterns for which `group_of` is equal do not tie.

use super::{Best, Engine, FindIter, Match, Query};
use crate::engine::{Joints, Strategy};

/// [`Query::find_best`] for groups.
pub fn find_best_of_groups(
    query: &Query,
    haystack: &[u8],
    group_of: &dyn Fn(usize) -> usize,
) -> Option<Best> {
    if let Engine::Approximate(finder) = &query.engine {
        return finder.find_best_of_groups(haystack, Joints::default(), group_of);
    }
    if let Engine::Folded(layer) = &query.engine
        && let Engine::Approximate(finder) = &layer.inner
    {
        let folded = layer.fold(haystack, 0..haystack.len());
        let best = finder.find_best_of_groups(folded.bytes(haystack), folded.joints(), group_of)?;
        return Some(Best::new(folded.original_match(best.found()), best.is_tied()));
    }
    let first = query.find(haystack)?;
    let mut is_tied = false;
    query.for_each_occurring(haystack, &mut |other| {
        is_tied |= group_of(other) != group_of(first.pattern());
        !is_tied
    });
    Some(Best::new(first, is_tied))
}

/// Whether another group has a match at the best distance that no longer one contains. Among matches without a bound,
/// any tie counts.
pub fn has_rival(query: &Query, haystack: &[u8], best: Best, group_of: &dyn Fn(usize) -> usize) -> bool {
    if !best.is_tied() || query.longest_len().is_none() {
        return best.is_tied();
    }
    let found = best.found();
    let is_other = |pattern: usize| group_of(pattern) != group_of(found.pattern());
    let matches = FindIter::new(&query.engine, haystack, 0, true);
    // Matches come by start and then longest first, so the latest that no other contains ends last.
    let mut outermost = 0..0;
    matches.filter(|other| other.distance() == found.distance()).any(|other| {
        if other.end() > outermost.end {
            outermost = other.range();
        }
        other.range() == outermost && query.with_duplicates(other.pattern()).any(is_other)
    })
}

/// Whether another group matches all of `haystack` as well as `found` does.
pub fn is_whole_tied(
    query: &Query,
    haystack: &[u8],
    found: Match,
    group_of: &dyn Fn(usize) -> usize,
) -> bool {
    let mut is_tied = false;
    query.engine.whole_matches(haystack, &mut |other| {
        is_tied =
            other.distance() == found.distance() && group_of(other.pattern()) != group_of(found.pattern());
        !is_tied
    });
    is_tied
}
