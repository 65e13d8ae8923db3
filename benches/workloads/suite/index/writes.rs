//! I4: building an index, its size, and small transactions on it.

use anyhow::Result;

use super::files::{Built, once};
use super::paths::{self, Order};
use crate::race::Sample;
use crate::row::{Rival, Row};
use crate::settings::Settings;
use crate::{data, units};

const FTS5: Rival = Rival::peer("FTS5's trigram table");
const FTS5_MODULE: &str = "fts5(path, tokenize = trigram)";

const TRANSACTIONS: usize = 1000;
const BUILD_MEGABYTES: f64 = 256.0;

pub fn build_and_write(settings: &Settings) -> Result<Vec<Row>> {
    if data::folder().is_none() {
        return Ok(vec![Row::skipped("`seg_index`: building", "needs SEGSUB_DATA")]);
    }
    let (count, mut rows) = (paths::count(settings), Vec::new());
    for order in Order::BOTH {
        let (ours, paths) = (Built::index(count, order)?, paths::rows(count, order)?);
        // At the large size FTS5 takes minutes, and its targets are set at the usual one.
        let theirs =
            (!settings.ours_only && !settings.large).then(|| Built::new(FTS5_MODULE, &paths, "fts5")).transpose()?;
        ours.build.must_be(count, "the rows inserted")?;

        let table = format!("{} paths generated from real ones, {}", units::number(count as f64), order.name());
        let building = format!("`seg_index`: building, {table}");
        rows.push(match &theirs {
            Some(theirs) => Row::within(&building, ours.build, FTS5, Some(theirs.build), 1.0),
            None => Row::time(&building, ours.build),
        });
        rows.push(Row::memory(&building, ours.build, BUILD_MEGABYTES));
        let new = &paths[..TRANSACTIONS.min(count)];
        let workload = format!("`seg_index`: {} one-row transactions, on {table}", units::number(new.len() as f64));
        let our_writes = one_by_one(&ours, new)?;
        let Some(theirs) = theirs else {
            rows.push(Row::time(&workload, our_writes));
            continue;
        };
        rows.push(Row::within(&workload, our_writes, FTS5, Some(one_by_one(&theirs, new)?), 2.0));
        rows.push(Row::size(&format!("`seg_index`: the file, {table}"), ours.bytes, FTS5, theirs.bytes, 1.0));
        theirs.remove()?;
    }
    Ok(rows)
}

fn one_by_one(built: &Built, rows: &[String]) -> Result<Sample> {
    let db = built.open()?;
    let mut insert = db.prepare("INSERT INTO t(path) VALUES (?)")?;
    once(|| Ok(rows.iter().map(|row| insert.execute([row])).sum::<Result<usize, _>>()?))
}
