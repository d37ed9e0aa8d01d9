//! Chooses the best of a sequence's sites as they come, and knows whether it has a rival.

use super::Site;

/// The site with the least distance in a sequence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Best<Offset = usize> {
    site: Site<Offset>,
    is_tied: bool,
}

impl<Offset: Copy> Best<Offset> {
    /// The site.
    pub fn site(&self) -> Site<Offset> {
        self.site
    }

    /// Whether another motif has a site at the same distance that no longer one contains.
    pub fn is_tied(&self) -> bool {
        self.is_tied
    }
}

/// The best site so far. Sites must come by rising start.
#[derive(Clone, Copy, Debug)]
pub(super) struct Contest<Offset> {
    leader: Site<Offset>,
    /// The latest site at the leader's distance that no other contains. A longer one at its start may yet come.
    latest: Site<Offset>,
    /// Whether a rival has the range of `latest`, and whether one has an earlier start.
    has_latest_rival: bool,
    has_earlier_rival: bool,
}

impl<Offset: Copy + Ord> Contest<Offset> {
    /// Takes the next site into account, and returns whether it leads. Motifs for which `group_of` is equal are no
    /// rivals.
    #[inline]
    pub(super) fn enter(
        contest: &mut Option<Self>,
        site: Site<Offset>,
        group_of: impl Fn(usize) -> usize,
    ) -> bool {
        let Some(so_far) = contest.as_mut().filter(|so_far| !beats(site, so_far.leader)) else {
            *contest = Some(Contest {
                leader: site,
                latest: site,
                has_latest_rival: false,
                has_earlier_rival: false,
            });
            return true;
        };
        if site.distance > so_far.leader.distance || beats(so_far.latest, site) {
            return false;
        }
        if site.start != so_far.latest.start {
            so_far.has_earlier_rival |= so_far.has_latest_rival;
        }
        let is_rival = group_of(site.motif()) != group_of(so_far.leader.motif());
        so_far.has_latest_rival =
            is_rival || (so_far.has_latest_rival && site.range() == so_far.latest.range());
        so_far.latest = site;
        false
    }

    pub(super) fn best(self) -> Best<Offset> {
        Best { site: self.leader, is_tied: self.has_earlier_rival || self.has_latest_rival }
    }
}

/// Whether `site` has fewer errors than `other`, or as many and is longer and contains it.
fn beats<Offset: Copy + Ord>(site: Site<Offset>, other: Site<Offset>) -> bool {
    let contains = site.start <= other.start && other.end <= site.end && site.range() != other.range();
    site.distance < other.distance || (site.distance == other.distance && contains)
}
