//! The public searches for bytes. Their unit tests cover every backend.

use std::any::TypeId;
use std::fmt::Debug;
use std::iter::FusedIterator;
use std::panic::{RefUnwindSafe, UnwindSafe};

use packmatch::bytes::{self, ByteSet};

use crate::common::bytes::check;
use crate::common::{Case, property, thinning};

#[test]
fn members_at_each_pair_of_offsets() {
    for len in (0..=100).step_by(thinning()) {
        for (first, last) in (0..len).flat_map(|last| (0..=last).map(move |first| (first, last))) {
            let mut haystack = vec![b'.'; len];
            let members = &b"\0\xffa"[..1 + (first + last) % 3];
            haystack[first] = members[0];
            haystack[last] = members[members.len() - 1];
            check(members, &haystack, len as u64);
        }
    }
}

#[test]
fn random_cases() {
    fn agrees(case: Case, count: u8, ends: u64) {
        let count = case.needle.len().min(usize::from(count % 6));
        check(&case.needle[..count], &case.haystack, ends);
    }
    property(2000, agrees as fn(_, _, _));
}

#[test]
fn sets_are_built_in_constants() {
    const HIGH_AND_DASH: ByteSet = ByteSet::new(b"--").with_range(0x80..=0xFF);
    const OTHERS: ByteSet = HIGH_AND_DASH.negated();
    for byte in 0..=u8::MAX {
        let is_member = byte == b'-' || byte >= 0x80;
        assert_eq!([HIGH_AND_DASH.contains(byte), OTHERS.contains(byte)], [is_member, !is_member]);
    }
    assert_eq!(OTHERS.negated(), HIGH_AND_DASH);
    assert_eq!(format!("{:?}", ByteSet::new(b"b\na")), r#"ByteSet(b"\nab")"#);
}

#[test]
fn iterators_have_the_traits_of_memchrs() {
    fn is_empty<I>(mut iter: I) -> bool
    where
        I: DoubleEndedIterator<Item = usize> + FusedIterator + Clone + Debug,
        I: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe,
    {
        iter.next().is_none()
    }
    assert!(is_empty(bytes::Memchr::new(1, b"a")));
    assert!(is_empty(bytes::Memchr2::new(1, 2, b"a")));
    assert!(is_empty(bytes::Memchr3::new(1, 2, 3, b"a")));
    assert!(is_empty(ByteSet::new(b"").find_iter(b"a")));
}

#[test]
fn the_roots_iterators_are_ours_only_with_the_feature() {
    macro_rules! types {
        ($($module:ident)::+) => {{
            use $($module)::+::{Memchr, Memchr2, Memchr3};
            [TypeId::of::<Memchr>(), TypeId::of::<Memchr2>(), TypeId::of::<Memchr3>()]
        }};
    }
    let expected = if cfg!(feature = "byte-iterators") { types!(packmatch::bytes) } else { types!(memchr) };
    assert_eq!(types!(packmatch), expected);
}
