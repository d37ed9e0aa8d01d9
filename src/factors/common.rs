//! Finds the longest substring that two texts have in common.

use core::ops::Range;

use super::Error;
use super::doubling::Naming;

const SEPARATOR: usize = 256;

/// Where a longest common factor lies in `first`, and where in `second`.
///
/// It names the factors of both texts together, in O(n log n) time and about 20 bytes for each symbol.
///
/// # Errors
///
/// If the texts and a separator exceed [`MAX_LEN`](super::MAX_LEN), or memory cannot be reserved.
#[expect(clippy::type_complexity, reason = "a pair of ranges reads better than a name for it")]
pub fn longest_common(first: &[u8], second: &[u8]) -> Result<Option<(Range<usize>, Range<usize>)>, Error> {
    let second_start = first.len() + 1;
    let len = second_start.saturating_add(second.len());
    let symbol = |at: usize| match at.checked_sub(second_start) {
        Some(at) => second[at].into(),
        None => first.get(at).map_or(SEPARATOR, |&byte| byte.into()),
    };
    let mut naming = Naming::new(len, symbol, usize::MAX)?;
    while !naming.groups.is_empty() {
        naming.double()?;
    }
    // The answer starts at two neighbours in sorted order. A suffix shares with its neighbour at least
    // one byte less than the suffix before it did (Kasai).
    let sorted = naming.positions()?;
    let mut longest = 0;
    let mut best = None;
    let mut shared = 0;
    for (at, &rank) in naming.names.iter().enumerate() {
        let Some(&neighbour) = sorted.get(rank as usize + 1) else {
            shared = 0;
            continue;
        };
        let (a, b) = (at.min(neighbour as usize), at.max(neighbour as usize));
        shared += (shared..len - b).take_while(|offset| symbol(a + offset) == symbol(b + offset)).count();
        if a < second_start && b >= second_start && shared > longest {
            longest = shared;
            let in_second = b - second_start;
            best = Some((a..a + shared, in_second..in_second + shared));
        }
        shared = shared.saturating_sub(1);
    }
    Ok(best)
}
