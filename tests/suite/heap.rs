//! Counts what each thread allocates.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

#[derive(Clone, Copy)]
pub struct Usage {
    pub calls: usize,
    /// The bytes in use, and the most that have been.
    pub bytes: isize,
    pub peak: isize,
}

thread_local! {
    static USAGE: Cell<Usage> = const { Cell::new(Usage { calls: 0, bytes: 0, peak: 0 }) };
}

fn note(calls: usize, change: isize) {
    let Usage { calls: earlier, bytes, peak } = USAGE.get();
    USAGE.set(Usage { calls: earlier + calls, bytes: bytes + change, peak: peak.max(bytes + change) });
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: every call goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        note(1, layout.size() as isize);
        // SAFETY: the caller's guarantees are passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        note(0, -(layout.size() as isize));
        // SAFETY: the caller's guarantees are passed on.
        unsafe { System.dealloc(pointer, layout) }
    }
}

/// How many allocations this thread has made so far.
pub fn allocations() -> usize {
    USAGE.get().calls
}

/// The result of `work`, and what it allocated.
#[cfg(feature = "query")]
pub fn measure<R>(work: impl FnOnce() -> R) -> (R, Usage) {
    USAGE.set(Usage { calls: 0, bytes: 0, peak: 0 });
    (work(), USAGE.get())
}
