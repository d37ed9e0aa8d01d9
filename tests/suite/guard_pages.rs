//! No search reads outside its slices, and offsets are right beyond 4 GiB.

use std::ptr::null_mut;

use crate::common::check;
use crate::common::texts::{Rng, tiled};

/// Zeroed memory between two pages that fault when touched.
struct Guarded {
    mapping: *mut u8,
    page: usize,
    len: usize,
}

impl Guarded {
    fn new(at_least: usize) -> Guarded {
        // SAFETY: the calls create a fresh anonymous mapping and change the protection of its middle only.
        unsafe {
            let page = libc::sysconf(libc::_SC_PAGESIZE) as usize;
            let len = at_least.next_multiple_of(page);
            let flags = libc::MAP_PRIVATE | libc::MAP_ANON | libc::MAP_NORESERVE;
            let mapping = libc::mmap(null_mut(), len + 2 * page, libc::PROT_NONE, flags, -1, 0);
            assert_ne!(mapping, libc::MAP_FAILED);
            assert_eq!(libc::mprotect(mapping.byte_add(page), len, libc::PROT_READ | libc::PROT_WRITE), 0);
            Guarded { mapping: mapping.cast(), page, len }
        }
    }

    fn bytes(&mut self) -> &mut [u8] {
        // SAFETY: this range is mapped, writable and initialised, and `self` is borrowed for as long.
        unsafe { std::slice::from_raw_parts_mut(self.mapping.add(self.page), self.len) }
    }

    /// A copy of `content` that touches the first or the last guard page.
    fn place(&mut self, content: &[u8], at_end: bool) -> &[u8] {
        let start = if at_end { self.len - content.len() } else { 0 };
        let place = &mut self.bytes()[start..start + content.len()];
        place.copy_from_slice(content);
        place
    }
}

impl Drop for Guarded {
    fn drop(&mut self) {
        // SAFETY: this is the whole mapping, and no slice of it outlives `self`.
        unsafe { libc::munmap(self.mapping.cast(), self.len + 2 * self.page) };
    }
}

#[test]
fn streams_stay_within_each_chunk() {
    let rng = &mut Rng::new(5);
    let page = &mut Guarded::new(300);
    for len in 0..=300 {
        let needle = rng.text(len + 1, b"ab");
        for (builder, at_end) in check::builders().iter().zip([false, true].into_iter().cycle()) {
            check::stream(builder, len % 2 == 0, page.place(&needle[..len], at_end), &needle, || len);
        }
    }
}

fn check_against_both_guards(pages: &mut [Guarded; 2], haystack: &[u8], needle: &[u8]) {
    for at_end in [false, true] {
        let [first, second] = pages;
        let haystack = first.place(haystack, at_end);
        let needle = second.place(needle, at_end);
        check::search(haystack, needle);
        check::folded_search(haystack, needle);
    }
}

#[test]
fn every_pair_of_lengths_up_to_300() {
    let rng = &mut Rng::new(1);
    let pages = &mut [Guarded::new(300), Guarded::new(300)];
    let stride = crate::common::thinning();
    for haystack_len in 0..=300 {
        let haystack = rng.text(haystack_len, b"ab");
        for needle_len in (haystack_len % stride..=haystack_len).step_by(stride) {
            let mut needle = match rng.below(2) {
                0 => haystack[..needle_len].to_vec(),
                _ => haystack[haystack_len - needle_len..].to_vec(),
            };
            if needle_len > 0 && rng.below(2) == 0 {
                needle[rng.below(needle_len)] = b'c';
            }
            check_against_both_guards(pages, &haystack, &needle);
        }
        check_against_both_guards(pages, &haystack[..haystack_len / 2], &haystack);
    }
}

#[test]
fn long_haystacks_end_in_the_unrolled_and_skipping_loops() {
    let rng = &mut Rng::new(2);
    let pages = &mut [Guarded::new(20_000), Guarded::new(300)];
    for extra in 0..crate::common::effort(300) {
        let needle_len = 1 + rng.below(300);
        check_against_both_guards(pages, &rng.text(16_000 + extra, b"ACGT"), &rng.text(needle_len, b"ACGT"));
        let run = vec![b'a'; needle_len];
        check_against_both_guards(pages, &tiled(&[&run[1..], b"b"].concat(), 6000 + extra), &run);
    }
}

#[test]
fn searches_for_bytes_at_every_length_up_to_1200() {
    let rng = &mut Rng::new(4);
    let page = &mut Guarded::new(1200);
    for len in (0..=1200).step_by(crate::common::thinning()) {
        let haystack = rng.text(len, b"abc");
        for members in [&b"a"[..], b"\0", b"\0x", b"\0xy"] {
            for at_end in [false, true] {
                crate::common::bytes::check(members, page.place(&haystack, at_end), len as u64);
            }
        }
    }
}

#[test]
#[cfg(target_pointer_width = "64")]
fn offsets_past_4_gib() {
    use packmatch::Backend;
    use packmatch::memmem::FinderBuilder;

    const FAR: usize = (1 << 32) + 12_345;
    let mut sparse = Guarded::new(FAR + 8000);
    let haystack = sparse.bytes();
    let long = Rng::new(3).prose(2000);
    haystack[100..2100].copy_from_slice(&long);
    haystack[FAR..FAR + 2000].copy_from_slice(&long);
    haystack[FAR + 4000] = 1;
    assert_eq!(packmatch::bytes::memchr_iter(1, haystack).next(), Some(FAR + 4000));
    assert_eq!(packmatch::memrchr2(1, 2, haystack), Some(FAR + 4000));
    for backend in Backend::available() {
        let builder = FinderBuilder::new().backend(backend).unwrap().clone();
        // A short needle reads every byte, which only a fast backend has the time for.
        let needles = if backend == Backend::best() { crate::common::effort(2) } else { 1 };
        for needle in [&long[..], &long[..8]].into_iter().take(needles) {
            assert!(builder.build_forward(needle).find_iter(haystack).eq([100, FAR]), "{backend}");
            assert!(builder.build_reverse(needle).rfind_iter(haystack).eq([FAR, 100]), "{backend}");
            assert_eq!(builder.build_forward(needle).find(&haystack[101..]), Some(FAR - 101), "{backend}");
        }
    }
}
