//! The program that `.ci/weigh` builds on memchr and on this crate. Its argument is the stack in KiB.

use std::{env, thread};

use memchr::memmem;

fn search(haystack: &[u8]) {
    for len in [1, 4, 12, 50, 500] {
        let needle = &haystack[haystack.len() / 2..][..len];
        let first = memmem::Finder::new(needle).find(haystack);
        assert_eq!(first, memmem::find(haystack, needle));
        assert_eq!(first, memmem::find_iter(haystack, needle).min());
        assert!(first <= memmem::rfind(haystack, needle));
    }
}

fn main() {
    let kib: usize = env::args().nth(1).and_then(|kib| kib.parse().ok()).expect("a stack size");
    // Two letters make many false candidates, which lead to the deepest calls.
    let letters = |count: u32| (0..200_000u32).map(|at| (at.wrapping_mul(at) / 97 % count) as u8).collect();
    let haystacks: [Vec<u8>; 2] = [2, 251].map(letters);
    let work = move || haystacks.iter().for_each(|haystack| search(haystack));
    thread::Builder::new()
        .stack_size(kib << 10)
        .spawn(work)
        .expect("a thread")
        .join()
        .expect("right answers");
}
