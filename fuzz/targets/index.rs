//! Any changes to the stored bytes of an index, under right checksums: it answers or says that it is damaged, and a
//! rebuild brings the right answers back.
#![no_main]

mod database;

use rusqlite::{Connection, ErrorCode, Result};

const ROWS: i64 = 500;

/// The writes take far longer than the queries, so only one input in this many goes on to them.
const RUNS_PER_WRITE: usize = 61;

/// One batch, with every kind of item and every form of set.
const SETUP: &str = "
    CREATE VIRTUAL TABLE t USING seg_index(path);
    WITH RECURSIVE c(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c LIMIT 500)
    INSERT INTO t(rowid, path)
    SELECT n * n, iif(n % 99, printf('d%d/%s.rs', n / 50, substr('ice_mapÉtéab', 1 + n % 11, 5)), 0.5) FROM c";

/// Each with the query that must give the same.
const QUERIES: [[&str; 2]; 4] = [
    ["t WHERE embeds = 'd1icem' AND f = 3", "t_rows WHERE seg_embed(value, 'd1icem', 3)"],
    [
        "(SELECT rowid FROM t WHERE search = 'icemap' ORDER BY score DESC LIMIT 999)",
        "t_rows WHERE seg_score(value, 'icemap')",
    ],
    [
        "t WHERE resembles = 'd3/ice_m.r' AND f = 2 AND cutoff = 0.8",
        "t_rows WHERE seg_similarity(value, 'd3/ice_m.r', 2) >= 0.8",
    ],
    [
        "t WHERE resembles = 'rs ice d3' AND f = 2 AND cutoff = 0.8 AND options = 'sortwords'",
        "t_rows WHERE seg_similarity(value, 'rs ice d3', 2, 'sortwords') >= 0.8",
    ],
];

/// Which page, where in it, how many bytes to take out, and what to put in.
type Change<'a> = (u8, u16, u8, &'a [u8]);

fn changed(stored: &[u8], context: &[u8], &(_, at, len, new): &Change) -> Vec<u8> {
    let mut body = stored[..stored.len() - 4].to_vec();
    let at = usize::from(at) % (body.len() + 1);
    body.splice(at..body.len().min(at + usize::from(len)), new.iter().copied());
    let mut crc = flate2::Crc::new();
    crc.update(context);
    crc.update(&body);
    [&body[..], &crc.sum().to_le_bytes()].concat()
}

fn total(db: &Connection, from: &str) -> Result<f64> {
    db.prepare_cached(&format!("SELECT total(rowid) FROM {from}"))?.query_row([], |row| row.get(0))
}

fn run(db: &Connection, changes: &[Change]) -> Result<()> {
    if !db.table_exists(None, "t")? {
        db.execute_batch(SETUP)?;
    }
    // A rollback of the schema has the table connect again, without what it had cached.
    db.execute_batch("BEGIN; CREATE TABLE unused(x)")?;
    let manifest: Vec<u8> = db.query_row("SELECT manifest FROM t_root", [], |row| row.get(0))?;
    for change in changes {
        if change.0 == u8::MAX {
            db.execute("UPDATE t_root SET manifest = ?", [changed(&manifest, &[], change)])?;
            continue;
        }
        let pick = "SELECT id, page FROM t_pages LIMIT 1 OFFSET ? % (SELECT count(*) FROM t_pages)";
        let (id, page): (i64, Vec<u8>) = db.query_row(pick, [change.0], |row| Ok((row.get(0)?, row.get(1)?)))?;
        let context = [&id.to_le_bytes(), &manifest[16..24], &ROWS.to_le_bytes()].concat();
        db.execute("UPDATE t_pages SET page = ? WHERE id = ?", (changed(&page, &context, change), id))?;
    }
    for [query, _] in QUERIES {
        allow_damage(total(db, query).map(drop));
    }
    if changes.iter().map(|change| usize::from(change.1)).sum::<usize>().is_multiple_of(RUNS_PER_WRITE) {
        write_and_rebuild(db)?;
    }
    db.execute_batch("ROLLBACK")
}

fn allow_damage(outcome: Result<()>) {
    if let Err(error) = outcome {
        assert_eq!(error.sqlite_error_code(), Some(ErrorCode::DatabaseCorrupt), "{error}");
    }
}

fn write_and_rebuild(db: &Connection) -> Result<()> {
    allow_damage(db.execute_batch("INSERT INTO t(t) VALUES ('integrity-check')"));
    // After a query, so many writes are indexed at once, and merged with the batch.
    allow_damage(
        db.execute_batch("INSERT INTO t SELECT value FROM t_rows LIMIT 260; INSERT INTO t(t) VALUES ('optimize')"),
    );
    db.execute_batch("INSERT INTO t(t) VALUES ('rebuild')")?;
    for [query, scan] in QUERIES {
        assert_eq!(total(db, query)?, total(db, scan)?, "{query}");
    }
    Ok(())
}

libfuzzer_sys::fuzz_target!(|changes: Vec<Change>| database::DB.with(|db| run(db, &changes).unwrap()));
