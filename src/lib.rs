//! Exact subsequence matching and LCS with a bound on the number of segments, as a SQLite extension and a library.
//!
//! A pattern *embeds with `f` segments* in a text when it can be cut into at most `f` pieces that occur in the text in
//! order, without overlapping. The problems are those of "Subsequence Matching and LCS with Segment Number
//! Constraints" by Yuki Yonemoto, Takuya Mieno, Shunsuke Inenaga, Ryo Yoshinaka and Ayumi Shinohara.
//!
//! # As a library
//!
//! The functions take slices of `u8` or `u32` symbols, and a [`Budget`] that bounds their work. With
//! `default-features = false` they are all there is to the crate.
//!
//! ```
//! use segsub::{Block, Budget};
//!
//! let budget = &mut Budget::default();
//! assert_eq!(segsub::min_segments(b"src/main_map.rs", b"mainrs", budget)?, Some(2));
//! assert_eq!(
//!     segsub::lcs_blocks(b"abc-def+WXYZ", b"WXYZ=abc_def", 2, budget)?,
//!     [Block { a: 0, b: 5, len: 3 }, Block { a: 4, b: 9, len: 3 }],
//! );
//! # Ok::<(), segsub::Error>(())
//! ```
//!
//! # In SQLite
//!
//! The default feature `extension` adds the SQL functions. To have them on every connection that a Rust program opens,
//! with no shared object, register the entry point once. This works with any version of `rusqlite`:
//!
//! ```
//! # #[cfg(feature = "extension")] {
//! // SAFETY: the function is an entry point, which is what SQLite will call it as.
//! unsafe {
//!     rusqlite::ffi::sqlite3_auto_extension(Some(std::mem::transmute(segsub::sqlite3_segsub_init as *const ())));
//! }
//! let db = rusqlite::Connection::open_in_memory()?;
//! let pieces: i64 = db.query_row("SELECT min_segments('src/Main_map.rs', 'mainrs', 'nocase')", [], |row| row.get(0))?;
//! assert_eq!(pieces, 2);
//! # }
//! # Ok::<(), rusqlite::Error>(())
//! ```
//!
//! Your workspace's root `Cargo.toml` must also have `sqlite3ext-sys = { git = "..." }` under `[patch.crates-io]`, with
//! the URL that you use for segsub. The `sqlite3ext-sys` of crates.io needs libclang and brings a second SQLite, whose
//! symbols clash with those of yours. Leave `panic` at `"unwind"`, so that a bug here is an SQL error and not the end
//! of your process.
//!
//! Add the feature `static` if your SQLite was built without extension loading, or if the program links another
//! extension that defines `sqlite3_extension_init`.

// Data flows one way: `sqlite` reads SQL values, `text` turns them into symbols, `algo` finds the answer, `text` turns
// that into positions, and `sqlite` returns them. `index` picks the rows of a table that are worth reading. Each module
// uses only those that are declared after it here, which tests/layout.rs checks.
#[cfg(feature = "extension")]
mod sqlite;

#[cfg(feature = "extension")]
mod index;

#[cfg(feature = "extension")]
mod text;

// Some of the algorithms are used only by the SQL functions.
#[cfg_attr(not(feature = "extension"), allow(dead_code, unused_imports))]
mod algo;

pub use algo::{
    Block, Budget, Error, Symbol, Window, embeds, lcs, lcs_at_least, lcs_blocks, lcs_indep, min_segments, segments,
    span, windows,
};
#[cfg(feature = "extension")]
pub use sqlite::sqlite3_segsub_init;
