//! Counts word operations in unit tests, so that complexity is tested without a clock.

#[cfg(test)]
std::thread_local!(static COUNT: core::cell::Cell<usize> = const { core::cell::Cell::new(0) });

/// Records constant-time operations. Outside unit tests it compiles to nothing.
#[inline(always)]
pub(crate) fn count(operations: usize) {
    #[cfg(test)]
    COUNT.set(COUNT.get() + operations);
    let _ = operations;
}

/// Runs `work` and returns its result with the operations that it took on this thread.
///
/// Counts differ between backends, so it refuses to run on whichever the CPU happens to have.
#[cfg(test)]
#[cfg_attr(packmatch_cross, allow(dead_code))]
pub(crate) fn measure<T>(work: impl FnOnce() -> T) -> (T, usize) {
    assert!(crate::simd::is_fixed(), "operations are counted within `on_every_backend`");
    let before = COUNT.get();
    let result = work();
    (result, COUNT.get() - before)
}
