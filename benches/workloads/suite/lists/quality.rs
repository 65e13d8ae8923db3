//! M2: how often the best row is the true one, as F1, for both terms of the index, TF-IDF and rapidfuzz.
//!
//! Each wanted row is paired with its best known row, if that reaches a cutoff. Precision is the share of those pairs
//! that are true. Recall is their number over that of the wanted rows that have a true pair.
//!
//! `overlaps` gets the cutoff of its recipe. Each rival gets the one cutoff that gives it the best mean F1, chosen with
//! the answers in hand, which flatters it.
//!
//! The rules of `seg_overlap` were tuned on the wanted rows with even ids of Abt-Buy and Amazon-Google. Those with odd
//! ids, the restaurants and DBLP-ACM were kept out.

use std::collections::HashSet;

use anyhow::Result;
use rusqlite::OptionalExtension;
use serde_json::json;

use super::labelled::{self, Lists};
use super::peers;
use crate::row::{Rival, Row};
use crate::settings::Settings;
use crate::{data, host};

/// The cutoffs of `sql/best-match.sql` and of `sql/near-duplicates.sql`.
const OVERLAPS_CUTOFF: f64 = 0.5;
const RESEMBLES_CUTOFF: f64 = 0.8;

const OVERLAPS: &str = "overlaps = ?";
/// The cutoff here is far below any that scores well.
const RESEMBLES: &str = "resembles = ? AND f = 3 AND cutoff = 0.2 AND options = 'nocase loose'";

/// In the order in which `peers.py` gives them.
const PEERS: [&str; 3] = ["TF-IDF on 3-grams", "rapidfuzz's `token_set_ratio`", "rapidfuzz's `ratio`"];

/// The first lists, which are of products, were tuned on in part.
const TUNED_LISTS: usize = 2;

/// The mean is over the first lists. Every method scores alike on the last, DBLP-ACM.
const LISTS_IN_THE_MEAN: usize = 3;

/// For each wanted row, the place of its best known row and the score, which is 0 if there is none.
type BestRows = Vec<(usize, f64)>;

pub fn best_match(settings: &Settings) -> Result<Vec<Row>> {
    if data::folder().is_none() {
        return Ok(vec![Row::skipped("F1 of the best match", "needs SEGSUB_DATA")]);
    }
    let mut all = labelled::shops_and_restaurants(settings)?;
    all.push(labelled::dblp_acm(settings)?);
    let through_index = |term| all.iter().map(|lists| best_rows(lists, term)).collect::<Result<Vec<_>>>();
    let (ours, resembles) = (through_index(OVERLAPS)?, through_index(RESEMBLES)?);
    let mut peers = PEERS.map(|_| Vec::new());
    for lists in &all {
        let job = json!({"probes": lists.wanted.names, "names": lists.known.names});
        let Some(found) = peers::call(settings, "best_rows", &job)? else { break };
        peers.iter_mut().zip(serde_json::from_value::<Vec<BestRows>>(found)?).for_each(|(peer, rows)| peer.push(rows));
    }
    let mut rivals: Vec<_> =
        PEERS.into_iter().map(Rival::peer).zip(&peers).map(|(it, rows)| (it, rows, None)).collect();
    rivals.retain(|(_, rows, _)| !rows.is_empty());
    rivals.push((Rival::baseline("`resembles`"), &resembles, None));
    rivals.push((Rival::baseline("`resembles` at its recipe's cutoff"), &resembles, Some(RESEMBLES_CUTOFF)));

    let mut rows = Vec::new();
    for (part, is_held_out) in [("all rows", false), ("rows not tuned on", true)] {
        // The F1 of each list, and then the mean.
        let figures = |found: &[BestRows], cutoff| {
            let f1 = |(at, (lists, found))| f1(lists, found, cutoff, is_held_out && at < TUNED_LISTS);
            let mut figures: Vec<f64> = all.iter().zip(found).enumerate().map(f1).collect();
            figures.push(figures[..LISTS_IN_THE_MEAN].iter().sum::<f64>() / LISTS_IN_THE_MEAN as f64);
            figures
        };
        let titles = || all.iter().map(|lists| lists.title).chain(["the mean of the products and restaurants"]);
        let ours = figures(&ours, OVERLAPS_CUTOFF);
        for &(rival, found, fixed_cutoff) in &rivals {
            let mean = |cutoff: &f64| figures(found, *cutoff)[all.len()];
            let hundredths = (1..=100).map(|percent| f64::from(percent) / 100.0);
            let cutoff = fixed_cutoff.or_else(|| hundredths.max_by(|a, b| mean(a).total_cmp(&mean(b)))).unwrap_or(0.0);
            for (at, (title, theirs)) in titles().zip(figures(found, cutoff)).enumerate() {
                let workload = format!("F1 of `overlaps` at {OVERLAPS_CUTOFF}, the rival at {cutoff}: {title}, {part}");
                let row = Row::quality(&workload, ours[at]).beside(rival, Some(theirs));
                rows.push(if at == all.len() { row } else { row.without_target() });
            }
        }
    }
    if !settings.ours_only && peers[0].is_empty() {
        rows.push(Row::skipped("F1 of TF-IDF and rapidfuzz", peers::MISSING));
    }
    Ok(rows)
}

/// A tie goes to the earlier row, for the peers too.
fn best_rows(lists: &Lists, term: &str) -> Result<BestRows> {
    let db = host::open()?;
    host::create_list(&db, "names", &lists.known.names)?;
    db.execute_batch(
        "CREATE VIRTUAL TABLE t USING seg_index(name); INSERT INTO t(rowid, name) SELECT rowid - 1, value FROM names",
    )?;
    let mut query =
        db.prepare(&format!("SELECT rowid, score FROM t WHERE {term} ORDER BY score DESC, rowid LIMIT 1"))?;
    let best = |name| query.query_row([name], |row| Ok((row.get::<_, u32>(0)? as usize, row.get(1)?))).optional();
    Ok(lists.wanted.names.iter().map(best).map(|best| best.map(Option::unwrap_or_default)).collect::<Result<_, _>>()?)
}

fn f1(lists: &Lists, found: &BestRows, cutoff: f64, only_odd_ids: bool) -> f64 {
    let with_a_pair: HashSet<usize> = lists.pairs.iter().map(|&(wanted, _)| wanted).collect();
    let (mut paired, mut right, mut pairable) = (0, 0, 0);
    for (&id, &(place, score)) in lists.wanted.ids.iter().zip(found).filter(|&(id, _)| !only_odd_ids || id % 2 == 1) {
        pairable += u32::from(with_a_pair.contains(&id));
        paired += u32::from(score >= cutoff);
        right += u32::from(score >= cutoff && lists.pairs.contains(&(id, lists.known.ids[place])));
    }
    2.0 * f64::from(right) / f64::from((paired + pairable).max(1))
}
