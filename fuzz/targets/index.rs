//! Any changes to the stored bytes of an index, under right checksums: it answers or says that it is damaged, and a
//! rebuild brings the right answers back.
#![no_main]

mod database;

use rusqlite::{Connection, ErrorCode, Result};

const ROWS: i64 = 500;

/// The writes take far longer than the queries, so only one input in this many goes on to them.
const RUNS_PER_WRITE: usize = 61;

/// An index that owns its rows, and one of two columns that follows a table with keys of text. Each has one batch, with
/// every kind of item and every form of set.
const SETUP: &str = "
    CREATE TABLE item(id TEXT PRIMARY KEY, value, note);
    WITH RECURSIVE c(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c LIMIT 500)
    INSERT INTO item(rowid, id, value, note)
    SELECT n * n, n, iif(n % 99, printf('d%d/%s.rs', n / 50, substr('ice_mapÉtéab', 1 + n % 11, 5)), 0.5), n % 7 FROM c;
    CREATE VIRTUAL TABLE own USING seg_index(value);
    INSERT INTO own(rowid, value) SELECT rowid, value FROM item;
    CREATE VIRTUAL TABLE follower USING seg_index(value, note, source = item)";

/// Each index, with the table that is written to and the one that holds its rows.
const FORMS: [[&str; 3]; 2] = [["own", "own", "own_rows"], ["follower", "item", "item"]];

/// The root is the page with this id. Its manifest follows a head of ten bytes, whose last gives the length of the rest
/// of the head.
const ROOT: i64 = -1;

/// The terms of a query, with `@` for the index, and the condition that must give the same rows.
const QUERIES: [[&str; 2]; 5] = [
    ["@ WHERE embeds = 'd1icem' AND f = 3", "seg_embed(value, 'd1icem', 3)"],
    ["(SELECT rowid FROM @ WHERE value MATCH 'icemap' ORDER BY score DESC LIMIT 999)", "seg_score(value, 'icemap')"],
    ["(SELECT rowid FROM @ WHERE overlaps = 'map d3' ORDER BY score DESC LIMIT 999)", "seg_overlap(value, 'map d3')"],
    ["@ WHERE resembles = 'd3/ice_m.r' AND f = 2 AND cutoff = 0.8", "seg_similarity(value, 'd3/ice_m.r', 2) >= 0.8"],
    [
        "@ WHERE resembles = 'rs ice d3' AND f = 2 AND cutoff = 0.8 AND options = 'sortwords'",
        "seg_similarity(value, 'rs ice d3', 2, 'sortwords') >= 0.8",
    ],
];

/// What to change, where in it, how many bytes to take out, and what to put in.
type Change<'a> = (u8, u16, u8, &'a [u8]);

/// The first of those picks a page of the batch, unless it is one of these.
const IN_MANIFEST: u8 = 255;
const IN_HEAD: u8 = 254;
const IN_KEYMAP: u8 = 253;
const IN_PENDING: u8 = 252;

fn spliced(bytes: &[u8], &(_, at, len, new): &Change) -> Vec<u8> {
    let at = usize::from(at) % (bytes.len() + 1);
    [&bytes[..at], new, &bytes[bytes.len().min(at + usize::from(len))..]].concat()
}

fn resealed(stored: &[u8], context: &[u8], change: &Change) -> Vec<u8> {
    let body = spliced(&stored[..stored.len() - 4], change);
    let mut crc = flate2::Crc::new();
    crc.update(context);
    crc.update(&body);
    [&body[..], &crc.sum().to_le_bytes()].concat()
}

fn total(db: &Connection, from: &str) -> Result<f64> {
    db.prepare_cached(&format!("SELECT total(rowid) FROM {from}"))?.query_row([], |row| row.get(0))
}

fn damage(db: &Connection, index: &str, changes: &[Change]) -> Result<()> {
    let root: Vec<u8> =
        db.query_row(&format!("SELECT page FROM {index}_pages WHERE id = ?"), [ROOT], |row| row.get(0))?;
    let (head, manifest) = root.split_at(10 + usize::from(root[9]));
    let put =
        |id: i64, page: Vec<u8>| db.execute(&format!("UPDATE {index}_pages SET page = ? WHERE id = ?"), (page, id));
    for change @ &(what, at, len, new) in changes {
        match what {
            IN_MANIFEST => put(ROOT, [head, &resealed(manifest, &[], change)].concat())?,
            IN_HEAD => put(ROOT, [&spliced(head, change), manifest].concat())?,
            IN_KEYMAP => {
                let number = i64::from(at).rotate_right(len.into());
                db.execute("REPLACE INTO follower_keymap VALUES (?, CAST(? AS TEXT))", (number, new))?
            }
            IN_PENDING => {
                db.execute("INSERT INTO follower_pending VALUES (CAST(? AS TEXT), nullif(?, 0))", (new, len))?
            }
            _ => {
                let batch = format!("FROM {index}_pages WHERE id >= 0");
                let pick = format!("SELECT id, page {batch} LIMIT 1 OFFSET ? % (SELECT count(*) {batch})");
                let (id, page): (i64, Vec<u8>) = db.query_row(&pick, [what], |row| Ok((row.get(0)?, row.get(1)?)))?;
                put(id, resealed(&page, &[&id.to_le_bytes(), &manifest[16..24], &ROWS.to_le_bytes()].concat(), change))?
            }
        };
    }
    Ok(())
}

fn run(db: &Connection, form @ [index, ..]: [&str; 3], changes: &[Change]) -> Result<()> {
    if !db.table_exists(None, "item")? {
        db.execute_batch(SETUP)?;
    }
    // A rollback of the schema has the table connect again, without what it had cached.
    db.execute_batch("BEGIN; CREATE TABLE unused(x)")?;
    damage(db, index, changes)?;
    for query in QUERIES.map(|[query, _]| query).into_iter().chain(["@ WHERE search = 'ice 3' AND score >= 0.5"]) {
        allow_damage(total(db, &query.replace('@', index)).map(drop));
    }
    if changes.iter().map(|change| usize::from(change.1)).sum::<usize>().is_multiple_of(RUNS_PER_WRITE) {
        write_and_rebuild(db, form)?;
    }
    db.execute_batch("ROLLBACK")
}

fn allow_damage(outcome: Result<()>) {
    if let Err(error) = outcome {
        assert_eq!(error.sqlite_error_code(), Some(ErrorCode::DatabaseCorrupt), "{error}");
    }
}

fn write_and_rebuild(db: &Connection, [index, written, rows]: [&str; 3]) -> Result<()> {
    let command = |command| db.execute_batch(&format!("INSERT INTO {index}({index}) VALUES ('{command}')"));
    allow_damage(command("integrity-check"));
    // So many writes are merged with the batch.
    allow_damage(db.execute_batch(&format!("UPDATE {written} SET value = 'ice/' || value WHERE rowid <= 260 * 260")));
    allow_damage(command("catch-up"));
    allow_damage(command("optimize"));
    command("rebuild")?;
    for [query, condition] in QUERIES {
        assert_eq!(total(db, &query.replace('@', index))?, total(db, &format!("{rows} WHERE {condition}"))?, "{query}");
    }
    Ok(())
}

libfuzzer_sys::fuzz_target!(|input: (bool, Vec<Change>)| {
    database::DB.with(|db| run(db, FORMS[usize::from(input.0)], &input.1).unwrap());
});
