//! A4: what the index of an application's table adds to its writes and to its file, beside FTS5's trigram index.

use anyhow::{Result, ensure};

use super::application::{self, Application, CATCH_UP, Packages, SEG_INDEX};
use super::files::once;
use crate::race::Sample;
use crate::row::{Rival, Row};
use crate::settings::Settings;
use crate::{data, units};

const FTS5: Rival = Rival::peer("FTS5's trigrams, with external content and triggers");

const TRANSACTIONS: usize = 1000;

/// The updates add this word to descriptions, and both sides must then find it in the rows that a scan does.
const ADDED: &str = "superseded";

/// What differs between the sides.
struct Side<'a> {
    create: &'a str,
    /// What has to run before each commit for the index to be complete.
    before_commit: Option<&'a str>,
    /// A condition for the rows whose description contains [`ADDED`].
    has_added: String,
}

struct Measured {
    writes: [Sample; 4],
    bytes: usize,
}

pub fn through_triggers(settings: &Settings) -> Result<Vec<Row>> {
    const WHAT: &str = "Writes to an indexed table";
    if data::folder().is_none() {
        return Ok(vec![Row::skipped(WHAT, "needs SEGSUB_DATA")]);
    }
    let (packages, count) = (Packages::new(settings)?, settings.size(TRANSACTIONS));
    let has_added = format!("embeds = '{ADDED}' AND f = 1 AND options = 'nocase column=2'");
    let ours = measure(&packages, count, &Side { create: SEG_INDEX, before_commit: Some(CATCH_UP), has_added })?;
    let fts5 = application::fts5("trigram");
    let fts5 = Side { create: &fts5, before_commit: None, has_added: format!("description MATCH '{ADDED}'") };
    let theirs = (!settings.ours_only).then(|| measure(&packages, count, &fts5)).transpose()?;

    let count = units::number(count as f64);
    let writes = [
        "inserting every row in one transaction".into(),
        "updating a tenth of the rows in one transaction".into(),
        format!("{count} transactions that insert one row"),
        format!("{count} transactions that update one row"),
    ];
    let mut rows = Vec::new();
    for (step, write) in writes.iter().enumerate() {
        let workload = format!("{WHAT} of {}, `'catch-up'` included: {write}", packages.name);
        rows.push(Row::within(
            &workload,
            ours.writes[step],
            FTS5,
            theirs.as_ref().map(|theirs| theirs.writes[step]),
            1.0,
        ));
    }
    if let Some(theirs) = theirs {
        let workload = format!("The file of an indexed table of {}, after those writes", packages.name);
        rows.push(Row::size(&workload, ours.bytes, FTS5, theirs.bytes, 1.0));
    }
    Ok(rows)
}

fn measure(packages: &Packages, transactions: usize, side: &Side) -> Result<Measured> {
    let application = Application::new(packages)?;
    let db = &application.db;
    db.execute_batch(side.create)?;
    let commit = |write: &dyn Fn() -> Result<usize>| -> Result<usize> {
        db.prepare_cached("BEGIN")?.execute([])?;
        let changed = write()?;
        for sql in side.before_commit.into_iter().chain(["COMMIT"]) {
            db.prepare_cached(sql)?.execute([])?;
        }
        Ok(changed)
    };
    // The rows that are written one by one lie all over the table.
    let one_by_one = |sql: &str| {
        let id = |number: usize| (1 + number * packages.rows.len() / transactions) as i64;
        let write = |number| commit(&|| Ok(db.prepare_cached(sql)?.execute([id(number)])?));
        once(|| (0..transactions).map(write).sum::<Result<usize>>())
    };
    let update = format!("UPDATE package SET description = description || ' ({ADDED})'");
    let writes = [
        once(|| commit(&|| application.insert("true")))?,
        once(|| commit(&|| Ok(db.execute(&format!("{update} WHERE id % 10 = 0"), [])?)))?,
        one_by_one("INSERT INTO package(name, description) SELECT name, description FROM staged WHERE id = ?")?,
        one_by_one(&format!("{update} WHERE id = ?"))?,
    ];
    for (write, rows) in writes.iter().zip([packages.rows.len(), packages.rows.len() / 10, transactions, transactions])
    {
        write.must_be(rows, "the rows written")?;
    }

    let sum = |rows: String| db.query_row(&format!("SELECT total(rowid) FROM {rows}"), [], |row| row.get::<_, f64>(0));
    let found = sum(format!("package_search WHERE {}", side.has_added))?;
    let right = sum(format!("package WHERE description LIKE '%{ADDED}%'"))?;
    ensure!(found == right, "the ids where {} sum to {found}, and those of a scan to {right}", side.has_added);
    Ok(Measured { writes, bytes: application.bytes()? })
}
