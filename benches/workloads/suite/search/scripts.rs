//! Q8: the share of wanted rows that are close matches for what people type on other keyboards.

use anyhow::{Result, ensure};
use rusqlite::Connection;

use super::halves::{half, half_name};
use super::keyboards::KEYBOARDS;
use super::rankers::CLOSE;
use crate::row::{Rival, Row};
use crate::settings::Settings;
use crate::{host, report};

pub fn other_keyboards(settings: &Settings) -> Result<Vec<Row>> {
    let (db, released) = (host::open()?, host::open_last_release()?.filter(|_| !settings.ours_only));
    let mut rows = Vec::new();
    for keyboard in KEYBOARDS {
        let Some(cases) = keyboard.cases().map(|cases| half(settings, cases)) else {
            rows.push(Row::skipped(keyboard.name, "needs Debian's iso-codes"));
            continue;
        };
        ensure!(!cases.is_empty(), "iso-codes has no name for {}", keyboard.name);
        let misses = |db: &Connection, condition: &str| -> Result<Vec<Vec<String>>> {
            let mut finds = db.prepare(&format!("SELECT seg_score(?2, ?1) {condition}"))?;
            let mut misses = Vec::new();
            for [query, name] in &cases {
                if !finds.query_row([query, name], |row| row.get::<_, bool>(0))? {
                    misses.push(vec![query.clone(), name.clone()]);
                }
            }
            Ok(misses)
        };
        let share = |misses: &Vec<Vec<String>>| 1.0 - misses.len() as f64 / cases.len() as f64;
        let ours = misses(&db, &format!(">= {CLOSE}"))?;
        // The last release cannot tell a close match, so all its matches count.
        let theirs = released.as_ref().map(|db| misses(db, "> 0")).transpose()?;

        let what = format!("{} generated queries of {}, {}", cases.len(), keyboard.name, half_name(settings));
        let row = Row::quality(&format!("Share of wanted rows that are close: {what}"), share(&ours));
        rows.push(row.beside(Rival::LAST_RELEASE, theirs.as_ref().map(share)).with_target(0.98));
        if settings.tuning && settings.verbose && !settings.json {
            report::print_table(&["Query", "Wanted row, which is not close"], ours);
        }
    }
    Ok(rows)
}
