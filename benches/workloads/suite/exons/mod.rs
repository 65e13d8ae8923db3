//! Spliced placement, beside minimap2.

mod minimap2;
mod sets;

use std::collections::HashMap;
use std::fs;

use anyhow::{Result, ensure};
use rusqlite::Connection;
use sets::{Introns, Set};

use super::Workload;
use crate::race::{Answer, Side, race};
use crate::row::{Rival, Row};
use crate::settings::Settings;
use crate::{data, host};

pub const WORKLOADS: &[Workload] = &[("E1", ests), ("exons", annotated_genes), ("megabase", megabase)];

const MINIMAP2: Rival = Rival::baseline("`minimap2 -ax splice -t1`, as a process");

/// Like minimap2, it starts from the files. A transcript that is not placed has no entry.
fn place(db: &Connection, set: &Set) -> Result<HashMap<String, Introns>> {
    let mut statement = db.prepare_cached(
        "SELECT t.name, genome_pos, genome_pos + genome_len - 1
         FROM seg_fasta(?) AS c CROSS JOIN seg_fasta(?) AS t CROSS JOIN seg_exons(c.sequence, t.sequence)",
    )?;
    let mut rows = statement.query([fs::read(&set.genome)?, fs::read(&set.transcripts)?])?;
    let mut exons = HashMap::<String, Vec<_>>::new();
    while let Some(row) = rows.next()? {
        exons.entry(row.get(0)?).or_default().push((row.get(1)?, row.get(2)?));
    }
    Ok(exons.into_iter().map(|(name, exons)| (name, sets::introns(&exons))).collect())
}

fn number(answer: Answer) -> f64 {
    if let Answer::Number(number) = answer { number } else { 0.0 }
}

/// The time, and the count of transcripts for which `is_right(found, known)`. Each has minimap2's as its target.
fn contest(
    settings: &Settings,
    set: &Set,
    counted: &str,
    is_right: fn(&Introns, &Introns) -> bool,
) -> Result<[Row; 2]> {
    let (db, has_minimap2) = (host::open()?, minimap2::is_installed());
    let count = |found: HashMap<String, Introns>| {
        let is_right = |(name, known): &(&String, &Introns)| found.get(*name).is_some_and(|it| is_right(it, known));
        Answer::from(set.known.iter().filter(is_right).count())
    };
    let theirs = has_minimap2.then(|| Box::new(|| minimap2::place(set).map(count)) as Side);
    let ([ours], [theirs]) = race(settings, [Box::new(|| place(&db, set).map(count))], [theirs])?;
    let quality =
        Row::quality(&format!("`seg_exons`: {counted}, of {} {}", set.known.len(), set.name), number(ours.answer));
    let time = Row::within(&format!("`seg_exons`: {}", set.name), ours, MINIMAP2, theirs, 30.0);
    Ok([time.skipped_if(!has_minimap2, "needs minimap2"), quality.beside(MINIMAP2, theirs.map(|it| number(it.answer)))])
}

fn every_intron(settings: &Settings, set: &Set) -> Result<[Row; 2]> {
    contest(settings, set, "every intron right", Introns::eq)
}

fn without_data() -> Result<Vec<Row>> {
    Ok(vec![Row::skipped("`seg_exons`", "needs SEGSUB_DATA")])
}

fn ests(settings: &Settings) -> Result<Vec<Row>> {
    let Some(folder) = data::folder() else { return without_data() };
    let [time, quality] = every_intron(settings, &sets::ests(&folder)?)?;
    let time = Row { workload: "`seg_exons`: 99 Arabidopsis ESTs on their BAC".into(), ..time };
    Ok(vec![time, Row { target: quality.target.map(|theirs| 1.1 * theirs), ..quality }])
}

fn annotated_genes(settings: &Settings) -> Result<Vec<Row>> {
    let Some(folder) = data::folder() else { return without_data() };
    // Only the counts are wanted, so one round will do.
    let once = Settings { smoke: true, ours_only: settings.ours_only, ..Settings::default() };
    let all_right = |set: &Set, [_, quality]: [Row; 2]| quality.with_target(set.known.len() as f64);
    let mut rows = Vec::new();
    for set in std::iter::once(sets::human(&folder)?).chain(sets::nuclear_genes(&folder)?) {
        rows.push(all_right(&set, every_intron(&once, &set)?));
    }
    let set = sets::chloroplast_genes(&folder)?;
    let as_many = |found: &Introns, known: &Introns| found.len() == known.len();
    rows.push(all_right(&set, contest(&once, &set, "the count of exons right", as_many)?));
    Ok(rows)
}

/// The time grows with the errors, and is longest when there is nothing to find.
fn megabase(settings: &Settings) -> Result<Vec<Row>> {
    let Some(folder) = data::folder() else { return without_data() };
    let mut rows = Vec::new();
    for set in sets::long_reads(&folder, if settings.smoke { &[0] } else { &[0, 1, 5] })? {
        let [time, quality] = every_intron(settings, &set)?;
        ensure!(time.ours.answer == Answer::from(1), "{}: an intron is wrong", quality.workload);
        rows.push(time.without_target());
    }
    if !settings.smoke {
        let [time, _] = contest(settings, &sets::unrelated(&folder)?, "placed", |_, _| true)?;
        time.ours.must_be(0, "placements of an unrelated transcript")?;
        rows.push(time.without_target());
    }
    Ok(rows)
}
