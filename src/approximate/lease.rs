//! Lends each search its working memory, so that calls on short haystacks allocate nothing after the first.

use alloc::boxed::Box;
use core::cell::Cell;
use core::ops::{Deref, DerefMut};

use super::search::Search;

/// A thread keeps memory for this many searches that run at once.
const SPARES: usize = 4;

std::thread_local! {
    static SPARE: [Cell<Option<Box<Search>>>; SPARES] = const { [const { Cell::new(None) }; SPARES] };
}

/// Working memory that returns to its thread's spares when it is dropped, unless it has grown large.
#[derive(Clone)]
pub(super) struct Lease {
    /// `None` only while it is dropped.
    search: Option<Box<Search>>,
}

impl Lease {
    #[inline]
    pub(super) fn new() -> Lease {
        // A thread that is ending has no spares.
        let spare = SPARE.try_with(|spares| spares.iter().find_map(Cell::take));
        let mut search = spare.ok().flatten().unwrap_or_default();
        search.reset();
        Lease { search: Some(search) }
    }
}

impl Drop for Lease {
    #[inline]
    fn drop(&mut self) {
        let mut search = self.search.take().filter(|search| search.is_small());
        let _ = SPARE.try_with(|spares| {
            // The last to return is the first to be lent again, since its memory is in the cache.
            for spare in spares {
                let Some(newer) = search.take() else { break };
                search = spare.replace(Some(newer));
            }
        });
    }
}

const PRESENT: &str = "a lease has its memory until it is dropped";

impl Deref for Lease {
    type Target = Search;

    #[inline]
    fn deref(&self) -> &Search {
        self.search.as_deref().expect(PRESENT)
    }
}

impl DerefMut for Lease {
    #[inline]
    fn deref_mut(&mut self) -> &mut Search {
        self.search.as_deref_mut().expect(PRESENT)
    }
}
