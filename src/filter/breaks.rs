//! Skipping for a periodic needle: no occurrence holds two different bytes that lie a period apart.
//!
//! Text that nearly keeps the needle's period passes every probe, and the *breaks* in it are all that
//! tells the two apart.

use crate::compare::Mode;
use crate::word::{bytes, operations};

/// A position from `pos` on before which a needle of `len` bytes does not occur. Its `period` is at most
/// half of that. Beyond a constant for each window skipped, it takes O(`len`/α) operations.
#[inline(never)]
pub(crate) fn skip_period_breaks<M: Mode>(
    haystack: &[u8],
    len: usize,
    period: usize,
    mut pos: usize,
    agreement_from_far_end: &dyn Fn(&[u8], &[u8]) -> usize,
) -> usize {
    let differs = |first: usize| M::symbol(haystack, first) != M::symbol(haystack, first + period);
    let mut previous = None;
    for _ in 0..3 {
        if pos + len + period > haystack.len() {
            break;
        }
        let window = M::span(haystack, pos, len);
        let kept = agreement_from_far_end(&window[period..], &window[..len - period]);
        let Some(first) = (len - period - kept).checked_sub(1).map(|last_break| pos + last_break) else {
            break;
        };
        // A foreign byte breaks the period on both of its sides.
        let again = if differs(first + period) { period } else { 0 };
        pos = first + again + 1;
        if let Some((previous_first, previous_again)) = previous.replace((first, again))
            && previous_again == again
        {
            return last_recurrence::<M>(haystack, first, first - previous_first, period, again) + again + 1;
        }
    }
    pos
}

/// Follows the breaks at `first` and `again` further on while the same bytes recur every `stride`. No load
/// waits for another here, which makes it ten times faster than searching each window.
fn last_recurrence<M: Mode>(
    haystack: &[u8],
    first: usize,
    stride: usize,
    period: usize,
    again: usize,
) -> usize {
    let (extent, end) = (again + period + 1, first + again + period + 1);
    let Some(before) = end.checked_sub(stride).filter(|_| stride >= extent.max(8)) else { return first };
    let rest = M::after(haystack, before);
    let repeats = match extent {
        ..=8 => repeats::<M>(rest, stride, |span| bytes::load(M::span(span, stride - 8, 8))),
        _ => repeats::<M>(rest, stride, |span| {
            let byte = |back: usize| u64::from(M::span(span, stride - back, 1)[0]);
            byte(1) | byte(1 + period) << 8 | byte(extent) << 16
        }),
    };
    first + repeats * stride
}

/// The number of spans of `stride` bytes, after the first, that have its `print`.
#[cfg_attr(optimised, inline(always))]
fn repeats<M: Mode>(text: &[u8], stride: usize, print: impl Fn(&[u8]) -> u64) -> usize {
    let (first, mut rest) = (print(M::span(text, 0, stride)), M::after(text, stride));
    let differs = |spans: &[u8], index: usize| print(M::span(spans, index * stride, stride)) ^ first;
    let mut count = 0;
    while rest.len() / 4 >= stride
        && differs(rest, 0) | differs(rest, 1) | differs(rest, 2) | differs(rest, 3) == 0
    {
        (count, rest) = (count + 4, M::after(rest, 4 * stride));
    }
    while rest.len() >= stride && differs(rest, 0) == 0 {
        (count, rest) = (count + 1, M::after(rest, stride));
    }
    operations::count(count + 1);
    count
}
