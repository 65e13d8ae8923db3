//! S3 and S4: `min_segments` on long DNA.

use anyhow::Result;
use fastrand::Rng;
use rusqlite::params;
use rusqlite::types::ValueRef::Text;

use crate::host;
use crate::race::{native, race};
use crate::row::{Rival, Row};
use crate::settings::Settings;
use crate::units::bases;
use crate::{inputs, textbook};

pub fn transcript(settings: &Settings) -> Result<Vec<Row>> {
    const EXONS: usize = 20;
    let rng = &mut Rng::with_seed(3);
    let genome = inputs::dna(rng, settings.size(1_000_000));
    let transcript = inputs::exons(rng, &genome, EXONS, settings.size(150));

    let db = host::open()?;
    let query = |sql| host::query(&db, sql, params![Text(&genome), Text(&transcript)]);
    let sides = [query("SELECT min_segments(?, ?)")?, query("SELECT count(segment) FROM seg_segments(?, ?)")?];
    let ([count, segments], [table]) =
        race(settings, sides, [native(|| textbook::min_segments(&genome, &transcript))])?;
    count.must_lie_in(1, EXONS, "min_segments against the exons")?;
    count.must_match(table, "min_segments against the textbook")?;
    segments.must_be(count.answer, "rows of seg_segments against min_segments")?;

    let input =
        format!("{EXONS} exons of {} in {} of generated DNA", bases(transcript.len() / EXONS), bases(genome.len()));
    Ok(vec![
        Row::faster(&format!("`min_segments`: {input}"), count, Rival::TEXTBOOK, table, 2_000.0),
        Row::within(&format!("`seg_segments`: {input}"), segments, Rival::baseline("`min_segments`"), Some(count), 5.0),
    ])
}

pub fn unrelated(settings: &Settings) -> Result<Vec<Row>> {
    let rng = &mut Rng::with_seed(4);
    let [text, pat] = [100_000, 2_000].map(|len| inputs::dna(rng, settings.size(len)));
    let input = format!("generated unrelated DNA, {} in {}", bases(pat.len()), bases(text.len()));
    Ok(vec![against_textbook(settings, &input, &text, &pat, 20.0)?])
}

/// `min_segments` should be at least `target` times as fast as the textbook.
pub fn against_textbook(settings: &Settings, input: &str, text: &[u8], pat: &[u8], target: f64) -> Result<Row> {
    let db = host::open()?;
    let side = host::query(&db, "SELECT min_segments(?, ?)", params![Text(text), Text(pat)])?;
    let ([ours], [table]) = race(settings, [side], [native(|| textbook::min_segments(text, pat))])?;
    ours.must_match(table, &format!("min_segments against the textbook on {input}"))?;
    Ok(Row::faster(&format!("`min_segments`: {input}"), ours, Rival::TEXTBOOK, table, target))
}
