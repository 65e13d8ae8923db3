//! Counts allocations and peak bytes for the whole process.
//!
//! The library and SQLite each have an allocator of their own on top of `malloc`, so a Rust global allocator here
//! would see neither. On glibc this executable defines `malloc` itself; elsewhere there are no figures.
#![allow(unsafe_code)]

use std::sync::atomic::{AtomicBool, AtomicIsize, AtomicUsize, Ordering::Relaxed};

static COUNTING: AtomicBool = AtomicBool::new(false);
static ALLOCATIONS: AtomicUsize = AtomicUsize::new(0);
static LIVE: AtomicIsize = AtomicIsize::new(0);
static PEAK: AtomicIsize = AtomicIsize::new(0);

#[derive(Clone, Copy)]
pub struct Usage {
    pub allocations: usize,
    /// The most bytes held at once, beyond those held at the start.
    pub peak: usize,
}

/// Runs `work` and says what it allocated, if this platform can tell.
pub fn watch<T>(work: impl FnOnce() -> T) -> (T, Option<Usage>) {
    let visible = hooks::serve_libraries();
    ALLOCATIONS.store(0, Relaxed);
    LIVE.store(0, Relaxed);
    PEAK.store(0, Relaxed);
    COUNTING.store(true, Relaxed);
    let result = work();
    COUNTING.store(false, Relaxed);
    (result, visible.then(|| Usage { allocations: ALLOCATIONS.load(Relaxed), peak: PEAK.load(Relaxed) as usize }))
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
mod hooks {
    pub fn serve_libraries() -> bool {
        false
    }
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod hooks {
    use std::ffi::{c_int, c_void};

    use super::{ALLOCATIONS, COUNTING, LIVE, PEAK, Relaxed};

    unsafe extern "C" {
        safe fn __libc_malloc(size: usize) -> *mut c_void;
        safe fn __libc_calloc(count: usize, size: usize) -> *mut c_void;
        safe fn __libc_memalign(alignment: usize, size: usize) -> *mut c_void;
        fn __libc_realloc(block: *mut c_void, size: usize) -> *mut c_void;
        fn __libc_free(block: *mut c_void);
    }

    /// Whether a loaded library gets our `malloc`. If the linker hid it, every count would be a false zero.
    pub fn serve_libraries() -> bool {
        // SAFETY: the name is a C string.
        let found = unsafe { libc::dlsym(libc::RTLD_DEFAULT, c"malloc".as_ptr()) };
        found == malloc as *mut c_void
    }

    /// # Safety
    /// `block` is null or a live block of glibc's.
    unsafe fn counted_size(block: *mut c_void) -> isize {
        // SAFETY: the caller's promise.
        if COUNTING.load(Relaxed) { unsafe { libc::malloc_usable_size(block) as isize } } else { 0 }
    }

    /// Records what glibc has just returned, in place of a block of `replaced` bytes.
    fn record(block: *mut c_void, replaced: isize) -> *mut c_void {
        if COUNTING.load(Relaxed) && !block.is_null() {
            // SAFETY: every caller passes a block fresh from glibc.
            let growth = unsafe { counted_size(block) } - replaced;
            ALLOCATIONS.fetch_add(1, Relaxed);
            PEAK.fetch_max(LIVE.fetch_add(growth, Relaxed) + growth, Relaxed);
        }
        block
    }

    #[unsafe(no_mangle)]
    extern "C" fn malloc(size: usize) -> *mut c_void {
        record(__libc_malloc(size), 0)
    }

    #[unsafe(no_mangle)]
    extern "C" fn calloc(count: usize, size: usize) -> *mut c_void {
        record(__libc_calloc(count, size), 0)
    }

    /// Rust takes over-aligned memory, such as vectors of SIMD registers, from here.
    #[unsafe(no_mangle)]
    extern "C" fn posix_memalign(out: &mut std::mem::MaybeUninit<*mut c_void>, alignment: usize, size: usize) -> c_int {
        if out.write(record(__libc_memalign(alignment, size), 0)).is_null() { libc::ENOMEM } else { 0 }
    }

    #[unsafe(no_mangle)]
    unsafe extern "C" fn realloc(block: *mut c_void, size: usize) -> *mut c_void {
        // SAFETY: C's contract for `realloc` makes `block` null or live, and it is measured before it moves.
        unsafe {
            let replaced = counted_size(block);
            record(__libc_realloc(block, size), replaced)
        }
    }

    #[unsafe(no_mangle)]
    unsafe extern "C" fn free(block: *mut c_void) {
        // SAFETY: C's contract for `free` makes `block` null or live.
        unsafe {
            if COUNTING.load(Relaxed) {
                LIVE.fetch_sub(counted_size(block), Relaxed);
            }
            __libc_free(block);
        }
    }
}
