use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use rusqlite::{Connection, ErrorCode, ffi};

use super::{connect, number};
use crate::sqlite::entry::register;

/// More than any allocation of a fixed size.
const LARGE: usize = 16 << 10;

thread_local! {
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
    /// How many large allocations this thread may yet make.
    static LARGE_LEFT: Cell<usize> = const { Cell::new(usize::MAX) };
}

struct Watched;

// SAFETY: it is the system's allocator, except that it may refuse.
unsafe impl GlobalAlloc for Watched {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        if layout.size() >= LARGE && LARGE_LEFT.replace(LARGE_LEFT.get().saturating_sub(1)) == 0 {
            return std::ptr::null_mut();
        }
        // SAFETY: the caller's promise.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller's promise.
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Watched = Watched;

/// The allocations of a query, in Rust and in SQLite. SQLite counts each request to its small-block pool.
fn allocations(db: &Connection, sql: &str) -> usize {
    let requests = || {
        [ffi::SQLITE_DBSTATUS_LOOKASIDE_HIT, ffi::SQLITE_DBSTATUS_LOOKASIDE_MISS_FULL].map(|counter| {
            let (mut unused, mut count) = (0, 0);
            // SAFETY: the connection is open.
            unsafe { ffi::sqlite3_db_status(db.handle(), counter, &raw mut unused, &raw mut count, 0) };
            count as usize
        })
    };
    let before = (ALLOCATIONS.get(), requests().iter().sum::<usize>());
    assert!(number(db, sql).unwrap() > 0, "{sql}");
    let in_sqlite = requests().iter().sum::<usize>() - before.1;
    assert!(in_sqlite > 0, "SQLite is not counting");
    ALLOCATIONS.get() - before.0 + in_sqlite
}

#[test]
fn short_rows_and_short_pairs_are_not_allocated_for() {
    let db = connect(register);
    db.execute_batch(
        "CREATE TABLE t AS WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 150)
         SELECT iif(i % 3, 'Anna Smith ', 'Zoe' || char(776) || ' Müller 東京 ') || (i * 7919) AS name FROM n;
         ALTER TABLE t ADD fields; UPDATE t SET fields = json_array(name, iif(rowid % 2, rowid, NULL))",
    )
    .unwrap();
    for call in [
        "seg_similarity(a.name, b.name, 3) > 0.5",
        "seg_similarity(a.name, b.name, 3, 'nocase noaccent', 0.5) > 0",
        "seg_similarity(a.name, b.name, 3, 'words') > 0.5",
        "seg_embed(a.name, b.name, 3, 'smartcase')",
        "seg_lcs(a.name, b.name, b.rowid % 3 + 1)",
        "seg_embed(iif(a.rowid, b.name, ''), 'mller', 3, 'nocase')",
        "min_segments(iif(a.rowid, b.name, ''), '東京')",
        "seg_score(iif(a.rowid, b.name, ''), 'muller') > 0",
        "seg_score(iif(a.rowid, b.name, ''), 'Smiht, ana ana') > 0",
        "seg_score(iif(a.rowid, b.fields, ''), 'muller 1', 'json') > 0",
    ] {
        let count = allocations(&db, &format!("SELECT sum({call}) FROM t a, t b"));
        assert!(count < 300, "{count} allocations for 22,500 calls of {call}");
    }
}

#[test]
fn each_large_allocation_may_fail() {
    let db = connect(register);
    let words = String::from_iter((0..6000).map(|n| format!("é{n}\n")));
    let marks = format!("a{}", "\u{301}\u{323}".repeat(3000));
    let members = String::from_iter((0..3000).map(|n| format!("\"{}\":1,", 9999 - n)));
    let json = format!("[1,{{{members}\"{marks}{marks}\":{}}},[{}0]]", "7".repeat(20_000), "0,".repeat(20_000));
    let han = String::from_iter(('\u{4E00}'..).take(200)).repeat(100);
    let dna = "ACGT".repeat(9000);
    let documents = String::from_iter((0..3000).map(|n| format!("\"{n}\":\"the question {0}:{0}:{0}\",", n / 2 * 37)));
    let documents = format!("{{{documents}\"last\":null}}");
    for (sql, input) in [
        ("SELECT seg_lcs(?1, ?1, 1, 'words nocase')", &words),
        ("SELECT count(excerpt) FROM seg_matches(?1, 'é5999', 1, 'lines')", &words),
        ("SELECT length(seg_highlight(?1, 'É12', '<', '>', 'nocase html'))", &words),
        ("SELECT seg_length(?1, 'nfc')", &marks),
        ("SELECT length(segment) FROM seg_segments(?1, ?1, 1, 'json')", &json),
        ("SELECT min_segments(?1, ?1)", &han),
        ("SELECT seg_overlap(?1, ?1) = 1", &words),
        ("SELECT length(seg_revcomp(?1))", &dna),
        ("SELECT seg_similarity(?1, ?1, 1, 'sortwords loose') > 0", &words),
        ("SELECT length(seg_score_highlight(?1, 'e5999 e12', '<', '>', 'html'))", &words),
        ("SELECT length(seg_text(CAST(?1 AS BLOB), 'latin1'))", &words),
        ("SELECT count(segment) FROM seg_passages(?1, substr(?1, 99), 3, 'words')", &words),
        ("SELECT count(segment) FROM seg_passages(?1, substr(?1, 99), 20)", &dna),
        ("SELECT count(a_text) FROM seg_diff(?1, replace(?1, '777', ''), 'lines nospace')", &words),
        ("SELECT count(*) FROM seg_diff(?1, replace(?1, 'é5999', 'é5998' || char(10) || 'é5999'), 'lines')", &words),
        ("SELECT length(seg_patch(?1, replace(?1, '77', '')))", &words),
        ("SELECT sum(b_pos) FROM seg_copies(json_object('p', ?1), json_object('q', ?1), 3, 'words')", &words),
        ("SELECT sum(b_pos) FROM seg_copies(?1, ?1, 9, 'common=2')", &documents),
        ("SELECT length(sequence) FROM seg_fasta('>one' || char(10) || ?1)", &dna),
        ("SELECT count(*) FROM seg_exons(?1, substr(?1, 1, 200) || 'TTGACCA')", &dna),
        ("SELECT count(*) FROM seg_segments(?1, substr(?1, 1, 100) || 'NTT', 9, 'dna mismatches=1 maxgap=9')", &dna),
    ] {
        let mut statement = db.prepare(sql).unwrap();
        let mut run = |allowed| {
            LARGE_LEFT.set(allowed);
            let result = statement.query_row([input], |row| row.get::<_, i64>(0));
            LARGE_LEFT.set(usize::MAX);
            result.map_err(|error| error.sqlite_error_code())
        };
        let expected = run(usize::MAX).unwrap();
        let (failures, answer) =
            (0..).map(|n| (n, run(n))).find(|(_, it)| *it != Err(Some(ErrorCode::OutOfMemory))).unwrap();
        assert!(failures > 0, "{sql}");
        assert_eq!(answer, Ok(expected), "{sql}");
    }
}
