//! Q2 to Q4: how high the wanted row ranks, by mean reciprocal rank: 1 for first, 1/2 for second, 0 if it is lost.

use std::fs;

use anyhow::{Context, Result, ensure};
use fastrand::Rng;

use super::fzf::Fzf;
use super::lists;
use super::typing::{self, STYLES, Typed};
use crate::row::{Rival, Row};
use crate::settings::Settings;
use crate::{data, host, report, units};

/// How far above fzf the mean over all styles should be, and the least mean with a typo.
const LEAD_OVER_FZF: f64 = 0.12;
const LEAST_WITH_TYPO: f64 = 0.7;

/// Both sides rank most titles and names first, so it takes many queries to tell them apart.
const QUERIES_PER_STYLE: usize = 200;

/// What one side made of one query.
#[derive(Clone, Copy)]
struct Found {
    reciprocal_rank: f64,
    rows: usize,
}

impl Found {
    fn among<'a>(rows: impl Iterator<Item = &'a str> + Clone, wanted: &str) -> Self {
        let place = rows.clone().position(|row| row == wanted);
        Self { reciprocal_rank: place.map_or(0.0, |place| 1.0 / (place + 1) as f64), rows: rows.count() }
    }
}

struct Outcome {
    style: String,
    ours: Found,
    fzf: Option<Found>,
}

fn lines(file: &str) -> Result<Option<Vec<String>>> {
    let Some(path) = data::folder().map(|folder| folder.join(file)) else { return Ok(None) };
    let bytes = fs::read(&path).with_context(|| format!("cannot read {}", path.display()))?;
    Ok(Some(String::from_utf8_lossy(&bytes).lines().map(String::from).collect()))
}

pub fn paths(settings: &Settings) -> Result<Vec<Row>> {
    const WHAT: &str = "the paths of Rails and Spring";
    let Some(table) = lines("search/queries.tsv")? else { return Ok(vec![Row::skipped(WHAT, "needs SEGSUB_DATA")]) };
    let mut outcomes = Vec::new();
    for list in ["rails", "spring-framework"] {
        let typed = |line: &String| match line.split('\t').collect::<Vec<_>>()[..] {
            [its_list, style, query, wanted] if its_list == list => {
                Some(Typed { style: style.into(), query: query.into(), wanted: wanted.into() })
            }
            _ => None,
        };
        let rows = lines(&format!("search/{list}.txt"))?.unwrap_or_default();
        outcomes.extend(search(settings, &rows, true, table.iter().filter_map(typed).collect())?);
    }
    Ok(summary(settings, WHAT, &outcomes))
}

pub fn titles(settings: &Settings) -> Result<Vec<Row>> {
    const WHAT: &str = "the titles of DBLP";
    let Some(table) = lines("names/dblp-acm-dblp.csv")? else {
        return Ok(vec![Row::skipped(WHAT, "needs SEGSUB_DATA")]);
    };
    let title = |line: &String| Some(line.split_once(',')?.1.trim_matches('"').replace("\"\"", "\""));
    let rows: Vec<String> = table.iter().skip(1).filter_map(title).collect();
    let queries = typing::queries(&mut Rng::with_seed(2), &rows, false, QUERIES_PER_STYLE);
    Ok(summary(settings, WHAT, &search(settings, &rows, false, queries)?))
}

pub fn commands_and_people(settings: &Settings) -> Result<Vec<Row>> {
    if settings.smoke {
        return Ok(vec![Row::skipped("commands and people's names", "the lists differ from machine to machine")]);
    }
    let mut all = Vec::new();
    for (what, rows, are_paths) in [("commands", lists::commands(), true), ("people's names", lists::people(), false)] {
        if rows.is_empty() {
            all.push(Row::skipped(what, "needs Debian's programs and changelogs"));
            continue;
        }
        let queries = typing::queries(&mut Rng::with_seed(3), &rows, are_paths, QUERIES_PER_STYLE);
        let what = format!("{} {what}", units::number(rows.len() as f64));
        all.extend(summary(settings, &what, &search(settings, &rows, are_paths, queries)?));
    }
    Ok(all)
}

fn search(settings: &Settings, rows: &[String], are_paths: bool, queries: Vec<Typed>) -> Result<Vec<Outcome>> {
    let (db, fzf) = (host::open()?, Fzf::new(rows, are_paths)?.filter(|_| !settings.ours_only));
    host::create_list(&db, "list", rows)?;
    let mut ranked =
        db.prepare("SELECT value FROM list WHERE seg_score(value, ?1) > 0 ORDER BY seg_score(value, ?1) DESC, rowid")?;
    let mut outcomes = Vec::new();
    for Typed { style, query, wanted } in queries.into_iter().step_by(if settings.smoke { 30 } else { 1 }) {
        let found: Vec<String> = ranked.query_map([&query], |row| row.get(0))?.collect::<Result<_, _>>()?;
        let ours = Found::among(found.iter().map(String::as_str), &wanted);
        ensure!(ours.reciprocal_rank > 0.0, "'{query}' misses {wanted}");
        let listing = fzf.as_ref().map(|fzf| fzf.filter(&query)).transpose()?;
        outcomes.push(Outcome { style, ours, fzf: listing.map(|listing| Found::among(listing.lines(), &wanted)) });
    }
    Ok(outcomes)
}

/// Our mean and fzf's, over one style or all. `None` if there are no such queries.
fn means(outcomes: &[Outcome], style: Option<&str>, of: fn(Found) -> f64) -> Option<(f64, Option<f64>)> {
    let chosen: Vec<_> = outcomes.iter().filter(|outcome| style.is_none_or(|style| outcome.style == style)).collect();
    let count = Some(chosen.len() as f64).filter(|&count| count > 0.0)?;
    let fzf: Option<f64> = chosen.iter().map(|outcome| outcome.fzf.map(of)).sum();
    Some((chosen.iter().map(|outcome| of(outcome.ours)).sum::<f64>() / count, fzf.map(|sum| sum / count)))
}

fn summary(settings: &Settings, what: &str, outcomes: &[Outcome]) -> Vec<Row> {
    const FZF: Rival = Rival::peer("fzf");
    let rank = |style| means(outcomes, style, |found| found.reciprocal_rank);
    let by_style: Vec<_> = STYLES.iter().filter_map(|&style| Some((style, rank(Some(style))?))).collect();
    if settings.verbose && !settings.json {
        let line = |&(style, (ours, fzf)): &(&str, (f64, Option<f64>))| {
            vec![style.into(), units::number(ours), fzf.map(units::number).unwrap_or_default()]
        };
        report::print_table(&["Style", "Mean reciprocal rank", "fzf's"], by_style.iter().map(line));
    }
    let row = |which: &str, (ours, fzf)| {
        Row::quality(&format!("Mean reciprocal rank in {what}, {which}"), ours).beside(FZF, fzf)
    };

    let mut rows = Vec::new();
    rows.extend(rank(None).map(|means| {
        let row = row(&format!("{} generated queries", units::number(outcomes.len() as f64)), means);
        Row { target: means.1.map(|fzf| fzf + LEAD_OVER_FZF), ..row }
    }));
    let lead = |&(_, (ours, fzf)): &(&str, (f64, Option<f64>))| ours - fzf.unwrap_or(0.0);
    let closest = by_style.iter().min_by(|one, other| lead(one).total_cmp(&lead(other)));
    rows.extend(closest.map(|&(style, means)| row(&format!("our worst style beside fzf ({style})"), means)));
    rows.extend(rank(Some("typo")).map(|means| row("with a typo", means).with_target(LEAST_WITH_TYPO)));
    if let Some((ours, Some(fzf))) = means(outcomes, None, |found| found.rows as f64) {
        let workload = format!("Times fewer rows than fzf returns from {what}, with no wanted one lost");
        rows.push(Row::quality(&workload, fzf / ours).with_target(1.0));
    }
    rows
}
