//! edlib and parasail, from the system's shared libraries, so that building the benchmark needs neither.
#![allow(unsafe_code)]

use std::ffi::{c_char, c_int, c_void};
use std::ptr;

use anyhow::ensure;
use libloading::{Library, library_filename};

use crate::race::{Answer, Side};

/// `EdlibAlignConfig` of `edlib.h`.
#[repr(C)]
pub struct EdlibConfig {
    pub max_distance: c_int,
    pub mode: c_int,
    pub task: c_int,
    pub equalities: *const c_void,
    pub equality_count: c_int,
}

/// `EdlibAlignResult` of `edlib.h`.
#[repr(C)]
pub struct EdlibResult {
    pub status: c_int,
    pub distance: c_int,
    ends: *mut c_int,
    starts: *mut c_int,
    location_count: c_int,
    alignment: *mut u8,
    alignment_len: c_int,
    alphabet_len: c_int,
}

pub type EdlibAlign = unsafe extern "C" fn(*const u8, c_int, *const u8, c_int, EdlibConfig) -> EdlibResult;
pub type EdlibFree = unsafe extern "C" fn(EdlibResult);
type MatrixCreate = unsafe extern "C" fn(*const c_char, c_int, c_int) -> *mut c_void;
type Striped = unsafe extern "C" fn(*const u8, c_int, *const u8, c_int, c_int, c_int, *const c_void) -> *mut c_void;
type ReadResult = unsafe extern "C" fn(*const c_void) -> c_int;
type Free = unsafe extern "C" fn(*mut c_void);

/// The global edit distance alone, with edlib's default settings; `None` if edlib is not installed.
pub fn edlib_distance<'a>(a: &'a [u8], b: &'a [u8]) -> Option<Side<'a>> {
    let library = open("edlib")?;
    // SAFETY: the types are those of `edlib.h`.
    let (align, free) = unsafe {
        (*library.get::<EdlibAlign>("edlibAlign").ok()?, *library.get::<EdlibFree>("edlibFreeAlignResult").ok()?)
    };
    Some(Box::new(move || {
        let config = EdlibConfig { max_distance: -1, mode: 0, task: 0, equalities: ptr::null(), equality_count: 0 };
        // SAFETY: each pointer comes with its length, and the result is freed once, after its last use.
        let (status, distance) = unsafe {
            let result = align(a.as_ptr(), a.len().try_into()?, b.as_ptr(), b.len().try_into()?, config);
            let outcome = (result.status, result.distance);
            free(result);
            outcome
        };
        ensure!(status == 0, "edlib failed");
        Ok(Answer::Number(distance.into()))
    }))
}

/// The striped 16-bit Smith-Waterman score of two DNA strings, with BLASTN's scores; `None` if parasail is not
/// installed. It picks its own SIMD level.
pub fn parasail_score<'a>(a: &'a [u8], b: &'a [u8]) -> Option<Side<'a>> {
    let library = open("parasail")?;
    // SAFETY: the types are those of `parasail.h`, and the alphabet is a C string. The matrix is never freed.
    let (matrix, align, score, free) = unsafe {
        (
            library.get::<MatrixCreate>("parasail_matrix_create").ok()?(c"ACGT".as_ptr(), 2, -3),
            *library.get::<Striped>("parasail_sw_striped_16").ok()?,
            *library.get::<ReadResult>("parasail_result_get_score").ok()?,
            *library.get::<Free>("parasail_result_free").ok()?,
        )
    };
    Some(Box::new(move || {
        // SAFETY: each pointer comes with its length, and the result is checked, then freed after its last use.
        unsafe {
            let result = align(a.as_ptr(), a.len().try_into()?, b.as_ptr(), b.len().try_into()?, 7, 2, matrix);
            ensure!(!result.is_null(), "parasail failed");
            let score = score(result);
            free(result);
            Ok(Answer::Number(score.into()))
        }
    }))
}

/// The library stays loaded, so its function pointers stay valid.
pub fn open(name: &str) -> Option<&'static Library> {
    // SAFETY: neither library does anything on loading that could harm the process.
    let library = unsafe { Library::new(library_filename(name)) }.ok()?;
    Some(Box::leak(Box::new(library)))
}
