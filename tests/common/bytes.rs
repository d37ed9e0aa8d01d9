//! Compares the public searches for bytes with a naive search.

use std::collections::VecDeque;

use packmatch::bytes::{self, ByteSet};

/// `ends` has a bit for each step of an iteration, which says from which end it takes.
pub fn check(members: &[u8], haystack: &[u8], ends: u64) {
    let offsets: Vec<usize> = (0..haystack.len()).filter(|&at| members.contains(&haystack[at])).collect();
    let outermost = [offsets.first().copied(), offsets.last().copied()];
    macro_rules! family {
        ($find:ident, $rfind:ident, $iter:ident, $riter:ident, $($needle:ident),+) => {{
            assert_eq!([bytes::$find($($needle,)+ haystack), bytes::$rfind($($needle,)+ haystack)], outermost);
            assert!(bytes::$riter($($needle,)+ haystack).eq(offsets.iter().rev().copied()));
            check_iterator(bytes::$iter($($needle,)+ haystack), &offsets, haystack.len(), ends);
        }};
    }
    match *members {
        [a] => family!(memchr, memrchr, memchr_iter, memrchr_iter, a),
        [a, b] => family!(memchr2, memrchr2, memchr2_iter, memrchr2_iter, a, b),
        [a, b, c] => family!(memchr3, memrchr3, memchr3_iter, memrchr3_iter, a, b, c),
        _ => {}
    }
    let set = ByteSet::new(members);
    assert_eq!([set.find(haystack), set.rfind(haystack)], outermost);
    assert_eq!(set.count(haystack), offsets.len());
    assert_eq!(set.negated().count(haystack), haystack.len() - offsets.len());
    check_iterator(set.find_iter(haystack), &offsets, haystack.len(), ends);
}

fn check_iterator(
    mut iter: impl DoubleEndedIterator<Item = usize> + Clone,
    offsets: &[usize],
    haystack_len: usize,
    mut ends: u64,
) {
    assert!(iter.clone().eq(offsets.iter().copied()));
    let mut left = VecDeque::from(offsets.to_vec());
    // As in memchr, the upper bound is the number of bytes between the offsets that the two ends have yielded.
    let mut between = 0..haystack_len;
    for step in 0..offsets.len() + 2 {
        assert_eq!(iter.size_hint(), (0, Some(between.len())));
        if step < 3 || step % 50 == 0 || left.len() < 2 {
            assert_eq!(iter.clone().count(), left.len());
        }
        ends = ends.rotate_right(1);
        if ends & 1 == 0 {
            between.start = left.front().map_or(between.start, |offset| offset + 1);
            assert_eq!(iter.next(), left.pop_front());
        } else {
            between.end = left.back().copied().unwrap_or(between.end);
            assert_eq!(iter.next_back(), left.pop_back());
        }
    }
}
