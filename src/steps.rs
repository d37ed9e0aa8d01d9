//! Counts operations in unit tests, so that complexity is tested without a clock.

#[cfg(test)]
std::thread_local!(static STEPS: core::cell::Cell<usize> = const { core::cell::Cell::new(0) });

/// Records `count` constant-time operations. Outside unit tests it compiles to nothing.
#[inline(always)]
pub(crate) fn add(count: usize) {
    #[cfg(test)]
    STEPS.set(STEPS.get() + count);
    let _ = count;
}

/// Runs `work` and returns its result with the operations that it took on this thread.
#[cfg(test)]
#[cfg_attr(packmatch_cross, allow(dead_code))]
pub(crate) fn measure<T>(work: impl FnOnce() -> T) -> (T, usize) {
    let before = STEPS.get();
    let result = work();
    (result, STEPS.get() - before)
}
