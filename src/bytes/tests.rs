//! The vector loops on every backend, and on imitations of every width, against a naive search.

use std::collections::VecDeque;
use std::vec::Vec;

use super::class::{Class, Needles, Nibbles};
use super::cursor::Cursor;
use super::set::ByteSet;
use super::{kernels, scan};
use crate::compare::{Backward, Forward};
use crate::simd::{Backend, Counting, Isa, Simd, dispatch};
use crate::texts::{Rng, all_strings_up_to, effort, thinning};

/// `ends` has a bit for each step of the iteration, which says from which end it takes.
fn check_class<V: Simd>(v: V, class: impl Class, members: &[u8], haystack: &[u8], mut ends: u64) {
    let mut left: VecDeque<usize> =
        (0..haystack.len()).filter(|&at| members.contains(&haystack[at])).collect();
    let case = || std::format!("{} lanes, {members:?} in {haystack:?}", V::LANES);
    let within = |offset: usize| (offset < haystack.len()).then_some(offset);
    for from in [0, kernels::HEAD_LEN] {
        if left.front().is_none_or(|&first| first >= from) {
            let first = within(scan::find::<V, Forward, _>(v, class, haystack, from));
            assert_eq!(first, left.front().copied(), "{}", case());
        }
        if left.back().is_none_or(|&last| last + from < haystack.len()) {
            let last = within(scan::find::<V, Backward, _>(v, class, haystack, from));
            assert_eq!(last, left.back().copied(), "{}", case());
        }
    }
    assert_eq!(scan::count(v, class, haystack), left.len(), "{}", case());
    let mut cursor = Cursor::new(haystack);
    for _ in 0..left.len() + 2 {
        ends = ends.rotate_right(1);
        let (found, expected) = match ends & 1 {
            0 => (
                cursor.next::<Forward>(|rest| scan::next_block::<V, Forward>(v, class, rest)),
                left.pop_front(),
            ),
            _ => (
                cursor.next::<Backward>(|rest| scan::next_block::<V, Backward>(v, class, rest)),
                left.pop_back(),
            ),
        };
        assert_eq!(found, expected, "{}", case());
    }
}

fn check_on<V: Simd>(v: V, members: &[u8], haystack: &[u8], ends: u64) {
    match *members {
        [a] => check_class(v, Needles([a]), members, haystack, ends),
        [a, b] => check_class(v, Needles([a, b]), members, haystack, ends),
        [a, b, c] => check_class(v, Needles([a, b, c]), members, haystack, ends),
        _ => {}
    }
    check_class(v, Nibbles::new(&ByteSet::new(members).rows), members, haystack, ends);
}

fn check(members: &[u8], haystack: &[u8], ends: u64) {
    for backend in Backend::available() {
        dispatch!(Isa::new(backend).unwrap(), v => check_on(v, members, haystack, ends));
    }
    check_on(Counting::<16>, members, haystack, ends);
    check_on(Counting::<32>, members, haystack, ends);
    check_on(Counting::<64>, members, haystack, ends);
}

/// Forwards, backwards, and from the two ends in turn.
const ORDERS: [u64; 3] = [0, u64::MAX, u64::MAX / 3];

#[test]
fn all_small_cases() {
    for haystack in all_strings_up_to(b"\0a\x80", 6).step_by(thinning()) {
        for members in [&b""[..], b"\0", b"a", b"\x80\0", b"aa\x80"] {
            ORDERS.into_iter().for_each(|ends| check(members, &haystack, ends));
        }
    }
}

#[test]
fn a_lone_member_at_each_offset() {
    let mut haystack = [b'.'; 900];
    for len in (1..=130).chain([223, 224, 225, 479, 480, 481, 836]).step_by(thinning()) {
        for at in 0..len {
            // The start moves too, since the loops align their loads.
            let haystack = &mut haystack[(len + at) % 64..][..len];
            haystack[at] = 0;
            check(&b"\0ab"[..1 + at % 3], haystack, ORDERS[len % 3]);
            haystack[at] = b'.';
        }
    }
}

#[test]
fn each_byte_is_told_from_all_others() {
    let bytes: Vec<u8> = (0..=u8::MAX).collect();
    for &byte in bytes.iter().step_by(thinning()) {
        let others: Vec<u8> = bytes.iter().copied().filter(|&other| other != byte).collect();
        check(&[byte], &bytes, 0);
        check(&others, &bytes, 0);
    }
}

#[test]
fn random_sets_at_every_density() {
    let rng = &mut Rng::new(1);
    for _ in 0..effort(1000) {
        let count = rng.pick(&[1, 2, 3, 4, 20, 200]);
        let members = rng.bytes(count);
        let len = rng.below(1500);
        let mut haystack = rng.bytes(len);
        haystack.retain(|byte| !members.contains(byte));
        let gap = rng.pick(&[1, 3, 40, 300, 2000]);
        for byte in &mut haystack {
            if rng.below(gap) == 0 {
                *byte = rng.pick(&members);
            }
        }
        check(&members, &haystack, (rng.below(1 << 31) as u64).wrapping_mul(u64::MAX / 7));
    }
}
