//! Input too large for a stored table: the memory it takes, and the work that is left undone.

use anyhow::Result;
use fastrand::Rng;
use rusqlite::params;
use rusqlite::types::ValueRef::Text;

use super::lcs::Solved;
use crate::host;
use crate::inputs;
use crate::race::{Answer, race};
use crate::row::{Rival, Row, Unit};
use crate::settings::Settings;
use crate::units::bytes;

pub fn books(settings: &Settings) -> Result<Vec<Row>> {
    const PASSAGES: usize = 5;
    let rng = &mut Rng::with_seed(22);
    let (len, passage) = (settings.size(1_000_000), settings.size(2_000));
    let [book, other_book] = [len; 2].map(|len| inputs::english(rng, len));
    let copier = inputs::with_passages(rng, &other_book, &book, PASSAGES, passage);

    let mut rows = Vec::new();
    for (kind, a, b, options, least) in [
        ("unrelated text", &book, &other_book, "", 1),
        ("text with five copied passages", &book, &copier, "", PASSAGES * passage),
    ] {
        let solved = Solved::alone(settings, &format!("generated {kind}, {} each", bytes(len)), [a, b], 8, options)?;
        solved.length.must_lie_in(least, len, &solved.length_workload)?;
        rows.push(Row::memory(&solved.blocks_workload, solved.blocks, 300.0));
    }
    Ok(rows)
}

pub fn first_window(settings: &Settings) -> Result<Vec<Row>> {
    // No generated word has a digit, so the windows are exactly the planted ones.
    const PLANTED: &[u8] = b"1234 then 5678";
    const WINDOWS: usize = 100;
    let len = settings.size(100_000_000);
    let mut chapter = inputs::english(&mut Rng::with_seed(23), len / WINDOWS);
    chapter[100..][..PLANTED.len()].copy_from_slice(PLANTED);
    let text = chapter.repeat(WINDOWS);

    let db = host::open()?;
    let query = |sql| host::query(&db, sql, params![Text(&text), "12345678"]);
    let sides = [
        query("SELECT text_pos FROM seg_matches(?, ?, 2) LIMIT 1")?,
        query("SELECT count(text_pos) FROM seg_matches(?, ?, 2)")?,
    ];
    let ([first, all], []) = race(settings, sides, [])?;
    first.must_be(101, "the first window's position")?;
    all.must_be(WINDOWS, "the number of windows")?;
    let workload = format!("`seg_matches`: the first window of {} of generated text", bytes(text.len()));
    Ok(vec![Row::faster(&workload, first, Rival::baseline("reading all its windows"), Some(all), 10.0)])
}

pub fn independent(settings: &Settings) -> Result<Vec<Row>> {
    let rng = &mut Rng::with_seed(24);
    let [a, b] = [1_000; 2].map(|len| inputs::dna(rng, settings.size(len)));
    let db = host::open()?;
    let mut rows = Vec::new();
    for f in [8, a.len() as i64 / 2] {
        let query = |sql, f: i64| host::query(&db, sql, params![Text(&a), Text(&b), f]);
        let ([ours], []) = race(settings, [query("SELECT seg_lcs_indep(?1, ?2, ?3, ?3)", f)?], [])?;
        // Cutting at the cuts of both sides gives common blocks, so `seg_lcs` bounds the answer from both ends.
        let bound = |f| query("SELECT seg_lcs(?, ?, ?)", f)?();
        if let (Answer::Number(least), Answer::Number(most)) = (bound(f)?, bound(2 * f - 1)?) {
            ours.must_lie_in(least as usize, most as usize, "seg_lcs_indep against seg_lcs")?;
        }
        let workload = format!("`seg_lcs_indep`: generated unrelated DNA, {} each, ({f}, {f})", bytes(a.len()));
        rows.push(Row::at_most(&workload, ours, Unit::Seconds, Some(ours.seconds), 1.0));
    }
    Ok(rows)
}
