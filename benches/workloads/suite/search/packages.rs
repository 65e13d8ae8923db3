//! Q6 and Q7: search in Debian's packages. How many rows does a common word bring up that do not contain it, and does
//! a package's name find that package first?

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Result, ensure};
use rusqlite::Connection;

use super::halves::{half, half_name};
use super::lists::{self, Package};
use super::rankers::CLOSE;
use crate::row::{Rival, Row};
use crate::settings::Settings;
use crate::{data, host, report, units};

/// A common word has at least this many letters, and at least so many descriptions have it as a word.
const LEAST_LETTERS: usize = 4;
const LEAST_DESCRIPTIONS: usize = 20;

/// How many words and names are tried, in both halves together. Each costs a scan of the table.
const WORDS: usize = 200;
const NAMES: usize = 600;

pub fn common_words(settings: &Settings) -> Result<Vec<Row>> {
    const WHAT: &str = "Close matches for a common word, over the package descriptions that contain it";
    if data::folder().is_none() {
        return Ok(vec![Row::skipped(WHAT, "needs SEGSUB_DATA")]);
    }
    let packages = packages(settings)?;
    let descriptions: Vec<String> = packages.iter().map(|package| package.description.to_lowercase()).collect();
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    for description in &descriptions {
        let words: BTreeSet<_> = description.split(|ch: char| !ch.is_alphabetic()).collect();
        words.into_iter().for_each(|word| *counts.entry(word).or_default() += 1);
    }
    counts.retain(|word, count| word.len() >= LEAST_LETTERS && *count >= LEAST_DESCRIPTIONS);
    let words = half(settings, spread(counts.into_keys().collect(), WORDS));
    ensure!(!words.is_empty(), "the descriptions have no common word");
    let containing = |word: &str| descriptions.iter().filter(|description| description.contains(word)).count() as f64;

    // The ratio of each word, from the least to the greatest.
    let ratios = |db: Connection, condition: &str| -> Result<Vec<(f64, &str)>> {
        lists::create_packages(&db, &packages)?;
        let mut count =
            db.prepare(&format!("SELECT count(*) FROM package WHERE seg_score(description, ?) {condition}"))?;
        let ratio = |&word| Ok((count.query_row([word], |row| row.get::<_, f64>(0))? / containing(word), word));
        let mut ratios = words.iter().map(ratio).collect::<Result<Vec<_>>>()?;
        ratios.sort_by(|(one, _), (other, _)| one.total_cmp(other));
        Ok(ratios)
    };
    let ours = ratios(host::open()?, &format!(">= {CLOSE}"))?;
    // The last release cannot tell a close match, so all its matches count.
    let released = last_release(settings)?.map(|db| ratios(db, "> 0")).transpose()?;
    ensure!(ours[0].0 >= 1.0, "a description that contains '{}' is no close match for it", ours[0].1);
    if settings.tuning && settings.verbose && !settings.json {
        let line = |&(ratio, word): &(f64, &str)| vec![word.into(), containing(word).to_string(), units::number(ratio)];
        report::print_table(&["Word", "Descriptions with it", "Close matches over those"], ours.iter().map(line));
    }

    let row = |(which, tenths, target): (&str, usize, f64)| {
        let decile = |ratios: &Vec<(f64, &str)>| ratios[ratios.len() * tenths / 10].0;
        let workload = format!("{WHAT}: the {which} of {} words, {}", words.len(), half_name(settings));
        let row = Row::excess(&workload, decile(&ours));
        row.beside(Rival::LAST_RELEASE, released.as_ref().map(decile)).with_target(target)
    };
    Ok([("median", 5, 1.5), ("ninth decile", 9, 4.0)].map(row).into())
}

pub fn own_names(settings: &Settings) -> Result<Vec<Row>> {
    const WHAT: &str = "Share of packages that their own name finds first, in name and description";
    if data::folder().is_none() {
        return Ok(vec![Row::skipped(WHAT, "needs SEGSUB_DATA")]);
    }
    let packages = packages(settings)?;
    let names = half(settings, spread(packages.iter().map(|package| &package.name).collect(), NAMES));

    // The names that find another package first, each with that package.
    let misses = |db: Connection, text: &str, options: &str| -> Result<Vec<Vec<String>>> {
        lists::create_packages(&db, &packages)?;
        db.execute_batch(&format!("CREATE TABLE list AS SELECT name, {text} AS text FROM package"))?;
        let mut best = db.prepare("SELECT name FROM list ORDER BY seg_score(text, ?, ?) DESC, rowid LIMIT 1")?;
        let found = |&name: &&String| Ok(vec![name.clone(), best.query_row([name, options], |row| row.get(0))?]);
        let mut pairs = names.iter().map(found).collect::<Result<Vec<_>>>()?;
        pairs.retain(|pair| pair[0] != pair[1]);
        Ok(pairs)
    };
    let share = |misses: &Vec<Vec<String>>| 1.0 - misses.len() as f64 / names.len() as f64;
    let ours = misses(host::open()?, "json_array(name, description)", "json")?;
    // The last release has no fields, so it searches the two joined.
    let released = last_release(settings)?.map(|db| misses(db, "name || ' ' || description", "")).transpose()?;

    let row = Row::quality(&format!("{WHAT}: {} names, {}", names.len(), half_name(settings)), share(&ours));
    if settings.tuning && settings.verbose && !settings.json {
        report::print_table(&["Name", "Found first"], ours);
    }
    Ok(vec![row.beside(Rival::LAST_RELEASE, released.as_ref().map(share)).with_target(0.99)])
}

fn packages(settings: &Settings) -> Result<Vec<Package>> {
    let all = lists::packages()?;
    let count = settings.size(all.len());
    Ok(spread(all, count))
}

fn last_release(settings: &Settings) -> Result<Option<Connection>> {
    if settings.ours_only { Ok(None) } else { host::open_last_release() }
}

/// Up to `count` of the items, at even distances.
fn spread<T>(items: Vec<T>, count: usize) -> Vec<T> {
    let stride = (items.len() / count).max(1);
    items.into_iter().step_by(stride).take(count).collect()
}
