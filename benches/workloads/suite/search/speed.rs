//! Q1: the best 20 rows of a table of paths, for typed queries of every style.

use std::time::Instant;

use anyhow::{Result, ensure};
use fastrand::Rng;
use rusqlite::{Connection, params};

use super::fzf::Fzf;
use super::nucleo;
use super::typing::{self, Typed};
use crate::race::{Answer, Sample, Side};
use crate::row::{Rival, Row};
use crate::settings::Settings;
use crate::{data, host, report, units};

/// Queries differ far more than two runs of one do, so the time goes into many queries and few rounds.
const QUERIES_PER_STYLE: usize = 4;
const ROUNDS: usize = 3;

const RIVALS: [(Rival, f64); 2] =
    [(Rival::peer("nucleo, geometric mean"), 1.0), (Rival::peer("`fzf --filter`, geometric mean"), 4.0)];

pub fn top_twenty(settings: &Settings) -> Result<Vec<Row>> {
    let (paths, origin) = data::paths(settings)?;
    let (db, fzf) = (host::open()?, Fzf::new(&paths, true)?);
    host::create_list(&db, "paths", &paths)?;

    let count = if settings.smoke { 1 } else { QUERIES_PER_STYLE };
    let queries = typing::queries(&mut Rng::with_seed(1), &paths, true, count);
    let races = queries.iter().map(|typed| race_one(settings, &db, fzf.as_ref(), typed)).collect::<Result<Vec<_>>>()?;
    if settings.verbose && !settings.json {
        let line = |(typed, (ours, rivals)): (&Typed, &(Sample, [Option<Sample>; 2]))| {
            let time = |side: Option<Sample>| side.map(|side| units::seconds(side.seconds)).unwrap_or_default();
            vec![typed.style.clone(), typed.query.clone(), time(Some(*ours)), time(rivals[0]), time(rivals[1])]
        };
        report::print_table(&["Style", "Query", "Ours", "nucleo", "fzf"], queries.iter().zip(&races).map(line));
    }

    let workload = format!("Top 20 by `seg_score` of {} {origin} paths", units::number(paths.len() as f64));
    let ours = geometric_mean(races.iter().map(|(ours, _)| Some(*ours))).expect("our side always runs");
    let against = |(index, (rival, target)): (usize, (Rival, f64))| {
        let theirs = geometric_mean(races.iter().map(|(_, rivals)| rivals[index]));
        Row::faster(&workload, ours, rival, theirs, target).skipped_if(index == 1 && fzf.is_none(), "needs fzf")
    };
    Ok(RIVALS.into_iter().enumerate().map(against).collect())
}

#[allow(unsafe_code)]
fn race_one(
    settings: &Settings,
    db: &Connection,
    fzf: Option<&Fzf>,
    Typed { style, query, wanted }: &Typed,
) -> Result<(Sample, [Option<Sample>; 2])> {
    // SAFETY: every path comes from a Rust string.
    unsafe { nucleo::register(db, query)? };
    let top = |function: &str| {
        let score = format!("{function}(value, ?1)");
        let best = format!("SELECT value FROM paths WHERE {score} > 0 ORDER BY {score} DESC LIMIT 20");
        host::query(db, &format!("SELECT count(*) FROM ({best})"), params![query])
    };
    let by_fzf = fzf.map(|fzf| -> Side { Box::new(move || Ok(fzf.filter(query)?.lines().take(20).count().into())) });
    let [by_nucleo, by_fzf] = [Some(top("nucleo_score")?), by_fzf].map(|side| side.filter(|_| !settings.ours_only));
    let [ours, rivals @ ..] = medians([Some(top("seg_score")?), by_nucleo, by_fzf])?;
    let ours = ours.expect("our side always runs");

    // The sides match different rows, but each must find the one that was typed for, unless it allows no typo.
    let finds = |function| db.query_row(&format!("SELECT {function}(?, ?) > 0"), [wanted, query], |row| row.get(0));
    ensure!(finds("seg_score")? && (style == "typo" || finds("nucleo_score")?), "'{query}' misses {wanted}");
    for side in rivals.iter().flatten().filter(|_| style != "typo").chain([&ours]) {
        side.must_lie_in(1, 20, &format!("the best rows for '{query}'"))?;
    }
    Ok((ours, rivals))
}

/// Runs the sides in turn, round after round.
fn medians(mut sides: [Option<Side>; 3]) -> Result<[Option<Sample>; 3]> {
    let mut samples = [const { Vec::new() }; 3];
    for _ in 0..ROUNDS {
        for (side, samples) in sides.iter_mut().zip(&mut samples) {
            let start = Instant::now();
            let answer: Option<Answer> = side.as_mut().map(|run| run()).transpose()?;
            samples.extend(answer.map(|answer| Sample { answer, seconds: start.elapsed().as_secs_f64(), heap: None }));
        }
    }
    Ok(samples.map(|mut samples| {
        samples.sort_by(|one, other| one.seconds.total_cmp(&other.seconds));
        samples.get(ROUNDS / 2).copied()
    }))
}

/// `None` if a sample is missing.
fn geometric_mean(samples: impl Iterator<Item = Option<Sample>>) -> Option<Sample> {
    let samples: Vec<Sample> = samples.collect::<Option<_>>()?;
    let seconds = (samples.iter().map(|sample| sample.seconds.ln()).sum::<f64>() / samples.len() as f64).exp();
    Some(Sample { seconds, ..*samples.first()? })
}
