//! Maps a piece of a file, which spares copying it.
//!
//! Touching a page that has left the file, or that the disk cannot give, raises SIGBUS. A handler puts zeros
//! there and notes it, and the job's output is dropped once it [asks](has_faulted).

pub use system::{Mapping, forget_faults, has_faulted};

#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
mod system {
    use std::ffi::{c_int, c_void};
    use std::fs::File;
    use std::marker::PhantomData;
    use std::ops::Range;
    use std::sync::OnceLock;
    use std::sync::atomic::Ordering::SeqCst;
    use std::sync::atomic::{AtomicBool, AtomicUsize};
    use std::{hint, io, mem, ptr};

    use memmap2::{Mmap, MmapOptions};

    /// A multiple of every page size.
    const ALIGNMENT: u64 = 256 << 10;

    const FAULT_AROUND: usize = 64 << 10;

    /// What the handler needs to know of a thread's mapping.
    struct Current {
        address: AtomicUsize,
        /// It is 0 while the thread has no mapping.
        len: AtomicUsize,
        has_faulted: AtomicBool,
    }

    thread_local! {
        static CURRENT: Current = const {
            Current { address: AtomicUsize::new(0), len: AtomicUsize::new(0), has_faulted: AtomicBool::new(false) }
        };
    }

    /// A mapped piece of a file. A thread has one at a time, and keeps it to itself.
    pub struct Mapping {
        map: Mmap,
        start: u64,
        _on_one_thread: PhantomData<*const u8>,
    }

    extern "C" fn on_bus_error(signal: c_int, info: *mut libc::siginfo_t, _: *mut c_void) {
        // SAFETY: under `SA_SIGINFO` the system passes a valid record.
        let address = unsafe { (*info).si_addr() }.addr();
        let mended = CURRENT.with(|current| {
            let start = current.address.load(SeqCst);
            let len = current.len.load(SeqCst);
            let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_FIXED;
            current.has_faulted.store(true, SeqCst);
            address.wrapping_sub(start) < len
                // SAFETY: this replaces the pages of a live mapping, and no others, by readable ones.
                && unsafe { libc::mmap(ptr::without_provenance_mut(start), len, libc::PROT_READ, flags, -1, 0) }
                    != libc::MAP_FAILED
        });
        if !mended {
            // SAFETY: both calls are allowed in a handler, and end the process as if there were none.
            unsafe {
                libc::signal(signal, libc::SIG_DFL);
                libc::raise(signal);
            }
        }
    }

    fn install_handler() -> bool {
        // SAFETY: zeros are a valid `sigaction`, and the handler has the type that `SA_SIGINFO` asks for.
        unsafe {
            let mut action: libc::sigaction = mem::zeroed();
            action.sa_sigaction = on_bus_error as *const () as usize;
            action.sa_flags = libc::SA_SIGINFO;
            libc::sigaction(libc::SIGBUS, &action, ptr::null_mut()) == 0
        }
    }

    /// A parent process may have blocked the signal, which would then kill this one.
    fn unblock_signal() -> bool {
        // SAFETY: zeros are a valid set of signals, and the calls only read and write that.
        unsafe {
            let mut signals: libc::sigset_t = mem::zeroed();
            libc::sigaddset(&raw mut signals, libc::SIGBUS);
            libc::pthread_sigmask(libc::SIG_UNBLOCK, &raw const signals, ptr::null_mut()) == 0
        }
    }

    impl Mapping {
        /// `range` is not empty.
        pub fn new(file: &File, range: Range<u64>) -> io::Result<Mapping> {
            static HANDLED: OnceLock<bool> = OnceLock::new();
            if !HANDLED.get_or_init(install_handler)
                || !unblock_signal()
                || CURRENT.with(|current| current.len.load(SeqCst)) != 0
            {
                return Err(io::ErrorKind::Unsupported.into());
            }
            let start = range.start / ALIGNMENT * ALIGNMENT;
            // SAFETY: the pages stay readable whatever happens to the file, by the handler. Another process can
            // change their bytes, as under any mapping, which can change results but no bounds: unchecked indices
            // depend on lengths alone, and only copies are decoded as UTF-8.
            let map =
                unsafe { MmapOptions::new().offset(start).len((range.end - start) as usize).map(file) }?;
            CURRENT.with(|current| {
                current.address.store(map.as_ptr().addr(), SeqCst);
                current.len.store(map.len(), SeqCst);
            });
            // Each fault maps the pages around it. Taking them all now is faster than `MAP_POPULATE`, and than
            // interrupting the search.
            map.iter().step_by(FAULT_AROUND).for_each(|byte| _ = hint::black_box(*byte));
            Ok(Mapping { map, start, _on_one_thread: PhantomData })
        }

        pub fn end(&self) -> u64 {
            self.start + self.map.len() as u64
        }

        pub fn bytes(&self, offset: u64, len: usize) -> &[u8] {
            &self.map[(offset - self.start) as usize..][..len]
        }
    }

    /// Whether a mapping of this thread has lost a page since [`forget_faults`].
    pub fn has_faulted() -> bool {
        CURRENT.with(|current| current.has_faulted.load(SeqCst))
    }

    pub fn forget_faults() {
        CURRENT.with(|current| current.has_faulted.store(false, SeqCst));
    }

    impl Drop for Mapping {
        fn drop(&mut self) {
            CURRENT.with(|current| current.len.store(0, SeqCst));
        }
    }
}

#[cfg(not(target_os = "linux"))]
mod system {
    pub enum Mapping {}

    impl Mapping {
        pub fn new(_: &std::fs::File, _: std::ops::Range<u64>) -> std::io::Result<Mapping> {
            Err(std::io::ErrorKind::Unsupported.into())
        }

        pub fn end(&self) -> u64 {
            match *self {}
        }

        pub fn bytes(&self, _: u64, _: usize) -> &[u8] {
            match *self {}
        }
    }

    pub fn has_faulted() -> bool {
        false
    }

    pub fn forget_faults() {}
}
