//! `seg_similarity`: what a cutoff saves, and what a join of short strings allocates.

use anyhow::Result;
use fastrand::Rng;
use rusqlite::params;
use rusqlite::types::ValueRef::Text;

use crate::host;
use crate::race::{Answer, native, race};
use crate::row::{Rival, Row, Unit};
use crate::settings::Settings;
use crate::{inputs, textbook, units};

pub fn cutoff(settings: &Settings) -> Result<Vec<Row>> {
    const CUTOFF: f64 = 0.8;
    let rng = &mut Rng::with_seed(31);
    let texts = [100_000; 2].map(|len| inputs::english(rng, settings.size(len)));
    let genes = [2_000; 2].map(|len| inputs::dna(rng, settings.size(len)));

    let db = host::open()?;
    let mut rows = Vec::new();
    for (kind, [a, b], f) in [("text", texts, 8), ("DNA", genes, 200)] {
        let sides = [
            host::query(&db, "SELECT seg_similarity(?, ?, ?, '', ?)", params![Text(&a), Text(&b), f, CUTOFF])?,
            host::query(&db, "SELECT seg_similarity(?, ?, ?)", params![Text(&a), Text(&b), f])?,
        ];
        let ([cut, full], []) = race(settings, sides, [])?;
        let below = matches!(full.answer, Answer::Number(similarity) if similarity < CUTOFF);
        cut.must_be(if below { Answer::Number(0.0) } else { full.answer }, "seg_similarity with a cutoff")?;
        let workload = format!(
            "`seg_similarity`: generated unrelated {kind}, {} each, f = {f}, cutoff {CUTOFF}",
            units::bytes(a.len())
        );
        rows.push(Row::faster(&workload, cut, Rival::baseline("no cutoff"), Some(full), 1.0));
    }
    Ok(rows)
}

pub fn all_pairs(settings: &Settings) -> Result<Vec<Row>> {
    const F: usize = 3;
    // Room for the statement's own allocations, and none for one a pair.
    const ALLOWANCE: f64 = 0.01;
    const JOIN: &str = "SELECT count(*) FROM names a JOIN names b ON a.rowid < b.rowid
        WHERE seg_similarity(a.value, b.value, ?, ?) >= 0.5";
    let rng = &mut Rng::with_seed(32);
    let names: Vec<_> = (0..settings.size(2_000)).map(|_| inputs::name(rng)).collect();
    let folded: Vec<_> = names.iter().map(|name| name.to_ascii_lowercase()).collect();
    let pairs = names.len() * (names.len() - 1) / 2;

    let db = host::open()?;
    host::create_list(&db, "names", &names)?;
    let similar_pairs = || {
        let all = folded.iter().enumerate().flat_map(|(index, a)| folded[..index].iter().map(move |b| (a, b)));
        all.filter(|(a, b)| 4 * textbook::lcs(a, b, F) >= a.len() + b.len()).count()
    };
    let join = host::query(&db, JOIN, params![F as i64, "nocase"])?;
    let ([ours], [table]) = race(settings, [join], [native(similar_pairs)])?;
    ours.must_match(table, "similar pairs against the textbook")?;
    let count = units::number(names.len() as f64);
    let workload = format!("`seg_similarity`: all pairs of {count} generated names, f = {F}, `nocase`");
    let per_pair = ours.heap.map(|heap| heap.allocations as f64 / pairs as f64);
    Ok(vec![
        Row::at_most(&workload, ours, Unit::AllocationsPerPair, per_pair, ALLOWANCE),
        Row::faster(&workload, ours, Rival::TEXTBOOK, table, 1.0),
    ])
}
