//! Two copies of SQLite in one process, as when two packages each bundle their own.
#![allow(unsafe_code)]

use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::ptr::{null, null_mut};

use libloading::os::unix::{Library, RTLD_NOW};

use crate::support::{Db, dna, in_own_process, library};

type Handle = *mut c_void;
type OnRow = unsafe extern "C" fn(*mut String, c_int, *const *const c_char, *const *const c_char) -> c_int;
type Exec = unsafe extern "C" fn(Handle, *const c_char, OnRow, *mut String, *mut *mut c_char) -> c_int;

/// A connection of the system's SQLite, which shares nothing with the one linked into this binary.
struct Other {
    sqlite: Library,
    db: Handle,
}

unsafe extern "C" fn append(out: *mut String, _: c_int, row: *const *const c_char, _: *const *const c_char) -> c_int {
    // SAFETY: `Other::run` passes its own string, and its queries give one column that is never NULL.
    unsafe { (*out).push_str(&CStr::from_ptr(*row).to_string_lossy()) };
    0
}

impl Other {
    fn open() -> Self {
        let path = CString::new(library().to_str().unwrap()).unwrap();
        let mut db = null_mut();
        // SAFETY: each symbol is given the signature that sqlite3.h declares, and valid arguments.
        unsafe {
            let sqlite = Library::open(Some("libsqlite3.so.0"), RTLD_NOW | libc::RTLD_DEEPBIND).unwrap();
            let open = sqlite.get::<unsafe extern "C" fn(*const c_char, *mut Handle) -> c_int>(b"sqlite3_open");
            assert_eq!(open.unwrap()(c":memory:".as_ptr(), &mut db), 0);
            let enable = sqlite.get::<unsafe extern "C" fn(Handle, c_int) -> c_int>(b"sqlite3_enable_load_extension");
            assert_eq!(enable.unwrap()(db, 1), 0);
            type Load = unsafe extern "C" fn(Handle, *const c_char, *const c_char, Handle) -> c_int;
            assert_eq!(
                sqlite.get::<Load>(b"sqlite3_load_extension").unwrap()(db, path.as_ptr(), null(), null_mut()),
                0
            );
            Self { sqlite, db }
        }
    }

    /// The first column of every row, run together, or the error.
    fn run(&self, sql: &str) -> String {
        let (sql, mut out) = (CString::new(sql).unwrap(), String::new());
        // SAFETY: as in `open`, and the connection is still open.
        unsafe {
            if self.sqlite.get::<Exec>(b"sqlite3_exec").unwrap()(self.db, sql.as_ptr(), append, &mut out, null_mut())
                != 0
            {
                let message = self.sqlite.get::<unsafe extern "C" fn(Handle) -> *const c_char>(b"sqlite3_errmsg");
                out = CStr::from_ptr(message.unwrap()(self.db)).to_string_lossy().into_owned();
            }
        }
        out
    }
}

#[test]
#[ignore = "needs the system's libsqlite3.so.0"]
fn two_copies_of_sqlite_share_one_library() {
    in_own_process("two_sqlites::two_copies_of_sqlite_share_one_library", || {
        let earlier = Db::open();
        let other = Other::open();
        let later = Db::open();
        let long = format!("SELECT CAST(seg_lcs('{}', '{}', 60) AS TEXT)", dna(1, 2000), dna(2, 2000));
        for _ in 0..20 {
            for db in [&earlier, &later] {
                for sql in [
                    "SELECT seg_highlight('Ab_cd', 'abcd', '[', ']', 'nocase')",
                    "SELECT group_concat(segment || arg_pat) FROM seg_segments('ab_cd', 'abcd')",
                    "SELECT group_concat(seg_embed(column1, 'ab', 1)) FROM (VALUES ('ab'), ('b'), (x'6162'))",
                    "SELECT * FROM seg_matches('a', 'a', '%s')",
                    "SELECT seg_lcs('a', 'a', 0)",
                    &long,
                ] {
                    let here =
                        db.try_rows(sql, &[]).map_or_else(|failure| failure.message, |rows| rows[0][0].text().into());
                    assert_eq!(other.run(sql), here, "{sql:.80}");
                }
            }
        }
        assert_eq!(other.run("SELECT min_segments('ab_cd', 'abcd')"), "2");
    });
}
