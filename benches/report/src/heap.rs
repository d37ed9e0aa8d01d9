//! Tracks the peak of allocated memory.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicBool, AtomicIsize, Ordering::Relaxed};

/// Counting takes longer than a small allocation does, so it is off while short calls are timed.
static IS_TRACKING: AtomicBool = AtomicBool::new(false);

/// The bytes in use, and the most that have been, beyond those at the start of tracking.
static IN_USE: AtomicIsize = AtomicIsize::new(0);
static PEAK: AtomicIsize = AtomicIsize::new(0);

struct Tracking;

#[global_allocator]
static ALLOCATOR: Tracking = Tracking;

fn resize(from: usize, to: usize) {
    if IS_TRACKING.load(Relaxed) {
        let change = to as isize - from as isize;
        PEAK.fetch_max(IN_USE.fetch_add(change, Relaxed) + change, Relaxed);
    }
}

// SAFETY: every call goes to the system allocator unchanged.
unsafe impl GlobalAlloc for Tracking {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        resize(0, layout.size());
        // SAFETY: the caller's guarantees are passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        resize(layout.size(), 0);
        // SAFETY: the caller's guarantees are passed on.
        unsafe { System.dealloc(pointer, layout) }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        resize(layout.size(), size);
        // SAFETY: the caller's guarantees are passed on.
        unsafe { System.realloc(pointer, layout, size) }
    }
}

/// The result of `work`, and the most bytes that it had allocated at once.
pub fn with_peak<T>(work: impl FnOnce() -> T) -> (T, usize) {
    IN_USE.store(0, Relaxed);
    PEAK.store(0, Relaxed);
    IS_TRACKING.store(true, Relaxed);
    let result = work();
    IS_TRACKING.store(false, Relaxed);
    (result, PEAK.load(Relaxed) as usize)
}
