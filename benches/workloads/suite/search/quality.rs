//! Q2 to Q5: how high the row that a person wanted ranks, and whether it is a close match.
//!
//! The figure for rank is the mean reciprocal rank. A query counts 1 if its wanted row comes first, 1/2 if it comes
//! second, and so on down to the last row that a search box shows. Below that it counts 0.

use std::collections::HashSet;

use anyhow::{Result, ensure};
use fastrand::Rng;

use super::halves::{half, half_name};
use super::lists;
use super::rankers::{self, CLOSE, FZF, OSA, Ranker, SHOWN};
use super::typing::{self, STYLES, Typed};
use crate::row::{Rival, Row};
use crate::settings::Settings;
use crate::{data, host, report, units};

/// Most rankers put most titles and names first, so it takes many queries to tell them apart.
const QUERIES_PER_STYLE: usize = 200;

/// The share of wanted rows that should be close matches, where the query is a misspelling or a plain abbreviation.
const LEAST_CLOSE: f64 = 0.88;

/// Under `--smoke`, a list keeps its wanted rows and one in this many of the others.
const SMOKE_ROW_STRIDE: usize = 100;

/// The mean reciprocal rank to reach.
#[derive(Clone, Copy)]
enum Target {
    Figure(f64),
    FigureOf(Rival),
    None,
}

/// The sets of `typed/queries.tsv`, each with its list, its target, and whether [`LEAST_CLOSE`] holds for it.
const TYPED_SETS: [(&str, &str, Target, bool); 5] = [
    ("misspelt words", "words", Target::FigureOf(OSA), true),
    ("shop queries", "shop", Target::Figure(0.96), true),
    ("dotted abbreviations", "journals", Target::Figure(0.97), true),
    ("Medline abbreviations", "medline", Target::Figure(0.92), false),
    ("acronyms", "classics", Target::Figure(0.70), false),
];

/// What came of one query.
struct Outcome {
    style: String,
    /// Our score of the wanted row.
    score: f64,
    /// Its reciprocal rank, by us and by each rival.
    ours: f64,
    rivals: Vec<(Rival, f64)>,
}

pub fn paths(settings: &Settings) -> Result<Vec<Row>> {
    const WHAT: &str = "the paths of Rails and Spring";
    if data::folder().is_none() {
        return Ok(vec![Row::skipped(WHAT, "needs SEGSUB_DATA")]);
    }
    let (table, mut outcomes) = (lists::records::<4>("search/queries.tsv")?, Vec::new());
    for list in ["rails", "spring-framework"] {
        let of_list = table.iter().filter(|[its_list, ..]| its_list == list).cloned();
        let queries = of_list.map(|[_, style, query, wanted]| Typed { style, query, wanted });
        outcomes.extend(search(settings, lists::lines(&format!("search/{list}.txt"))?, true, queries.collect())?);
    }
    generated_summary(settings, WHAT, &outcomes)
}

pub fn titles(settings: &Settings) -> Result<Vec<Row>> {
    const WHAT: &str = "the titles of DBLP";
    if data::folder().is_none() {
        return Ok(vec![Row::skipped(WHAT, "needs SEGSUB_DATA")]);
    }
    let title = |line: &String| Some(line.split_once(',')?.1.trim_matches('"').replace("\"\"", "\""));
    let rows: Vec<String> = lists::lines("names/dblp-acm-dblp.csv")?.iter().skip(1).filter_map(title).collect();
    let queries = typing::queries(&mut Rng::with_seed(2), &rows, false, QUERIES_PER_STYLE);
    generated_summary(settings, WHAT, &search(settings, rows, false, queries)?)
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
        all.extend(generated_summary(settings, &what, &search(settings, rows, are_paths, queries)?)?);
    }
    Ok(all)
}

pub fn typed_by_people(settings: &Settings) -> Result<Vec<Row>> {
    if data::folder().is_none() {
        return Ok(vec![Row::skipped("what people typed", "needs SEGSUB_DATA")]);
    }
    let (table, mut rows) = (lists::records::<4>("typed/queries.tsv")?, Vec::new());
    for (set, list, target, should_be_close) in TYPED_SETS {
        let of_set = table.iter().filter(|[its_set, its_list, ..]| its_set == set && its_list == list).cloned();
        let queries = of_set.map(|[style, _, query, wanted]| Typed { style, query, wanted });
        let outcomes = search(settings, lists::lines(&format!("typed/{list}.txt"))?, false, queries.collect())?;
        ensure!(!outcomes.is_empty(), "typed/queries.tsv has no {set}");
        let what = format!("{} {set}, {}", outcomes.len(), half_name(settings));
        rows.extend(rank_rows(&what, &Vec::from_iter(&outcomes), target));
        rows.push(Row { target: should_be_close.then_some(LEAST_CLOSE), ..close_row(&what, &outcomes) });
    }
    Ok(rows)
}

/// Runs the half of the queries that the settings choose. When tuning, `--verbose` lists those that went wrong.
fn search(settings: &Settings, mut rows: Vec<String>, are_paths: bool, queries: Vec<Typed>) -> Result<Vec<Outcome>> {
    let queries = half(settings, queries);
    if settings.smoke {
        let wanted: HashSet<_> = queries.iter().map(|typed| &typed.wanted).collect();
        let kept = |(place, row)| (place % SMOKE_ROW_STRIDE == 0 || wanted.contains(&row)).then_some(row);
        rows = rows.into_iter().enumerate().filter_map(kept).collect();
    }
    let (ours, rivals) = (rankers::seg_score(host::open()?, &rows)?, rankers::rivals(settings, &rows, are_paths)?);
    let db = host::open()?;
    let score = |row: &str, query: &str| db.query_row("SELECT seg_score(?, ?)", [row, query], |row| row.get(0));

    let (mut outcomes, mut wrong) = (Vec::new(), Vec::new());
    for Typed { style, query, wanted } in queries {
        let reciprocal_rank =
            |best: &[String]| best.iter().position(|row| *row == wanted).map_or(0.0, |place| 1.0 / (place + 1) as f64);
        let of_rival = |(rival, rank): &(Rival, Ranker)| Ok((*rival, reciprocal_rank(&rank(&query)?)));
        let (best, rivals) = (ours(&query)?, rivals.iter().map(of_rival).collect::<Result<_>>()?);
        let outcome = Outcome { style, score: score(&wanted, &query)?, ours: reciprocal_rank(&best), rivals };
        if outcome.ours < 1.0 || outcome.score < CLOSE {
            let first = best.into_iter().next().unwrap_or_default();
            let place = if outcome.ours > 0.0 { units::number(outcome.ours.recip()) } else { format!("> {SHOWN}") };
            let [wanted_score, first_score] = [outcome.score, score(&first, &query)?].map(units::number);
            wrong.push(vec![query, place, wanted_score, first_score, format!("{wanted} / {first}")]);
        }
        outcomes.push(outcome);
    }
    if settings.tuning && settings.verbose && !settings.json {
        report::print_table(&["Query", "Rank", "Score", "Best score", "Wanted row / best row"], wrong);
    }
    Ok(outcomes)
}

/// Our mean reciprocal rank, and each rival's. `None` if there are no outcomes.
fn means(outcomes: &[&Outcome]) -> Option<(f64, Vec<(Rival, f64)>)> {
    let mean = |of: &dyn Fn(&Outcome) -> f64| outcomes.iter().map(|one| of(one)).sum::<f64>() / outcomes.len() as f64;
    let rivals = outcomes.first()?.rivals.iter().enumerate();
    let rivals = rivals.map(|(place, &(rival, _))| (rival, mean(&|outcome| outcome.rivals[place].1)));
    Some((mean(&|outcome| outcome.ours), rivals.collect()))
}

/// A row for each rival, the strongest first, or one row if no rival ran. Only one of them bears the target.
fn rank_rows(what: &str, outcomes: &[&Outcome], target: Target) -> Vec<Row> {
    let Some((ours, mut rivals)) = means(outcomes) else { return Vec::new() };
    rivals.sort_by(|(_, one), (_, other)| other.total_cmp(one));
    let row = || Row::quality(&format!("Mean reciprocal rank: {what}"), ours);
    let beside = |(rival, theirs): (Rival, f64)| {
        let is_target = matches!(target, Target::FigureOf(to_reach) if to_reach.name == rival.name);
        Row { target: is_target.then_some(theirs), ..row().beside(rival, Some(theirs)) }
    };
    let mut rows: Vec<Row> = if rivals.is_empty() { vec![row()] } else { rivals.into_iter().map(beside).collect() };
    if let Target::Figure(figure) = target {
        rows[0].target = Some(figure);
    }
    rows
}

fn close_row(what: &str, outcomes: &[Outcome]) -> Row {
    let close = outcomes.iter().filter(|outcome| outcome.score >= CLOSE).count();
    Row::quality(&format!("Share of wanted rows that are close: {what}"), close as f64 / outcomes.len() as f64)
}

/// The figure for all styles, and that for the styles without a typo, which are all that fzf attempts.
fn generated_summary(settings: &Settings, list: &str, outcomes: &[Outcome]) -> Result<Vec<Row>> {
    let lost = outcomes.iter().filter(|outcome| outcome.score == 0.0).count();
    ensure!(lost == 0, "{lost} queries do not match the row of {list} that they were generated from");
    let of_styles = |wanted: &dyn Fn(&str) -> bool| Vec::from_iter(outcomes.iter().filter(|one| wanted(&one.style)));
    if settings.verbose && !settings.json {
        let line = |&style: &&str| {
            let (ours, rivals) = means(&of_styles(&|its_style| its_style == style))?;
            let figures = [ours].into_iter().chain(rivals.into_iter().map(|(_, theirs)| theirs));
            Some([style.to_owned()].into_iter().chain(figures.map(units::number)).collect())
        };
        let rivals = outcomes.iter().take(1).flat_map(|outcome| &outcome.rivals).map(|(rival, _)| rival.name);
        let heading: Vec<_> = ["Style", "Ours"].into_iter().chain(rivals).collect();
        report::print_table(&heading, STYLES.iter().filter_map(line));
    }

    let what =
        |count: usize, which: &str| format!("{count} generated queries{which} on {list}, {}", half_name(settings));
    let mut rows = Vec::new();
    for (which, chosen, target) in [
        ("", of_styles(&|_| true), Target::FigureOf(Rival::LAST_RELEASE)),
        (" without a typo", of_styles(&|style| style != "typo"), Target::FigureOf(FZF)),
        (" with a typo", of_styles(&|style| style == "typo"), Target::None),
    ] {
        rows.extend(rank_rows(&what(chosen.len(), which), &chosen, target));
    }
    rows.push(close_row(&what(outcomes.len(), ""), outcomes));
    Ok(rows)
}
