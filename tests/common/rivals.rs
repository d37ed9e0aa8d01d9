//! Says, by comparing all pairs, which matches of a motif with edits are sites.

use super::sequence::Place;

/// A match, with what decides between equal distances.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rated {
    pub place: Place,
    /// How far its length is from the motif's or, where that varies, its added and missing letters.
    pub gaps: usize,
}

impl Rated {
    fn quality(&self) -> (usize, usize) {
        (self.place.distance, self.gaps)
    }

    fn is_rival_of(&self, other: &Rated, edits: usize) -> bool {
        let [this, other] = [self.place, other.place];
        let starts_apart = this.start.abs_diff(other.start);
        let is_near =
            starts_apart <= edits || (this.end.abs_diff(other.end) <= edits && starts_apart <= 3 * edits);
        is_near && this.start < other.end && other.start < this.end
    }
}

/// The sites among the matches of one motif on one strand. Without `edits`, each start's best match is one.
pub fn sites_among(mut matches: Vec<Rated>, edits: Option<usize>) -> Vec<Place> {
    matches.sort_by_key(|found| (found.place.start, found.quality(), found.place.end));
    matches.dedup_by_key(|found| found.place.start);
    let Some(edits) = edits else { return matches.iter().map(|found| found.place).collect() };
    let best_rival = |found: &Rated| {
        let rivals = matches.iter().filter(|other| found.is_rival_of(other, edits));
        *rivals.min_by_key(|rival| (rival.quality(), rival.place.start)).unwrap()
    };
    let winners = Vec::from_iter(matches.iter().filter(|found| best_rival(found) == **found));
    let is_site = |found: &&Rated| {
        let starts_inside =
            |winner: &&Rated| (winner.place.start..winner.place.end).contains(&found.place.start);
        let is_as_good = best_rival(found).quality() == found.quality();
        found.place.distance == 0
            || winners.contains(found)
            || (is_as_good && !winners.iter().any(starts_inside))
    };
    matches.iter().filter(is_site).map(|found| found.place).collect()
}
