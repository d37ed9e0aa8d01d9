//! A Hyperscan database of literals.

use std::ffi::{c_int, c_uint, c_void};
use std::ptr::{null, null_mut};

type Opaque = *mut c_void;
type Handler = extern "C" fn(id: c_uint, from: u64, to: u64, flags: c_uint, context: Opaque) -> c_int;

const HS_MODE_BLOCK: c_uint = 1;
const HS_MODE_STREAM: c_uint = 2;

#[link(name = "hs")]
unsafe extern "C" {
    fn hs_compile_lit_multi(
        literals: *const *const u8,
        flags: *const c_uint,
        ids: *const c_uint,
        lens: *const usize,
        count: c_uint,
        mode: c_uint,
        platform: *const c_void,
        database: &mut Opaque,
        error: &mut Opaque,
    ) -> c_int;
    fn hs_alloc_scratch(database: Opaque, scratch: &mut Opaque) -> c_int;
    fn hs_scan(
        database: Opaque,
        text: *const u8,
        len: c_uint,
        flags: c_uint,
        scratch: Opaque,
        handler: Handler,
        context: Opaque,
    ) -> c_int;
    fn hs_open_stream(database: Opaque, flags: c_uint, stream: &mut Opaque) -> c_int;
    fn hs_scan_stream(
        stream: Opaque,
        text: *const u8,
        len: c_uint,
        flags: c_uint,
        scratch: Opaque,
        handler: Handler,
        context: Opaque,
    ) -> c_int;
    fn hs_close_stream(stream: Opaque, scratch: Opaque, handler: Handler, context: Opaque) -> c_int;
    fn hs_free_scratch(scratch: Opaque) -> c_int;
    fn hs_free_database(database: Opaque) -> c_int;
}

extern "C" fn handler<F: FnMut(usize)>(_: c_uint, _: u64, to: u64, _: c_uint, context: Opaque) -> c_int {
    // SAFETY: the context is a closure of this type, which outlives the scan.
    unsafe { (*context.cast::<F>())(to as usize) };
    0
}

pub struct Database {
    compiled: Opaque,
    scratch: Opaque,
}

impl Database {
    /// `None` if Hyperscan refuses the literals. Version 5.4 cuts them at a NUL, so those are refused too.
    pub fn new(literals: &[&[u8]]) -> Option<Database> {
        Database::compile(literals, HS_MODE_BLOCK)
    }

    /// Like [`new`](Self::new), for [`scan_chunks`](Self::scan_chunks).
    pub fn for_streams(literals: &[&[u8]]) -> Option<Database> {
        Database::compile(literals, HS_MODE_STREAM)
    }

    fn compile(literals: &[&[u8]], mode: c_uint) -> Option<Database> {
        let terminated: Vec<_> =
            literals.iter().map(|&literal| std::ffi::CString::new(literal).ok()).collect::<Option<_>>()?;
        let pointers: Vec<*const u8> = terminated.iter().map(|literal| literal.as_ptr().cast()).collect();
        let (lens, ids): (Vec<usize>, Vec<c_uint>) =
            literals.iter().map(|literal| literal.len()).zip(0..).unzip();
        let mut database = Database { compiled: null_mut(), scratch: null_mut() };
        // SAFETY: the three arrays have `ids.len()` entries, and each literal has the length given.
        let status = unsafe {
            let count = ids.len() as c_uint;
            hs_compile_lit_multi(
                pointers.as_ptr(),
                null(),
                ids.as_ptr(),
                lens.as_ptr(),
                count,
                mode,
                null(),
                &mut database.compiled,
                &mut null_mut(),
            )
        };
        // SAFETY: the database was just compiled.
        (status == 0 && unsafe { hs_alloc_scratch(database.compiled, &mut database.scratch) } == 0)
            .then_some(database)
    }

    /// Calls `on_end` with the end of every match, overlapping or not.
    pub fn scan<F: FnMut(usize)>(&self, text: &[u8], mut on_end: F) {
        let len = text.len().try_into().expect("texts are under 4 GiB");
        // SAFETY: the handles are live, and `Database` is not `Sync`, so the scratch is not shared.
        let status = unsafe {
            hs_scan(
                self.compiled,
                text.as_ptr(),
                len,
                0,
                self.scratch,
                handler::<F>,
                (&raw mut on_end).cast(),
            )
        };
        assert_eq!(status, 0);
    }

    /// Like [`scan`](Self::scan), in streaming mode.
    pub fn scan_chunks<F: FnMut(usize)>(&self, text: &[u8], chunk_len: u32, mut on_end: F) {
        let context = (&raw mut on_end).cast();
        let mut stream = null_mut();
        // SAFETY: as for `scan`. The stream is used only between its opening and its closing.
        unsafe {
            assert_eq!(hs_open_stream(self.compiled, 0, &mut stream), 0);
            for chunk in text.chunks(chunk_len as usize) {
                let len = chunk.len() as c_uint;
                assert_eq!(
                    hs_scan_stream(stream, chunk.as_ptr(), len, 0, self.scratch, handler::<F>, context),
                    0
                );
            }
            assert_eq!(hs_close_stream(stream, self.scratch, handler::<F>, context), 0);
        }
    }
}

impl Drop for Database {
    fn drop(&mut self) {
        // SAFETY: each handle is null, which is allowed, or was allocated by Hyperscan.
        unsafe {
            hs_free_scratch(self.scratch);
            hs_free_database(self.compiled);
        }
    }
}
