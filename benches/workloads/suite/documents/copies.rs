//! D3: `seg_copies` of a collection among itself, beside the short script that a user would write in its place.

use std::fs;
use std::process::{Command, Stdio};

use anyhow::{Context, Result};
use fastrand::Rng;
use serde_json::json;

use crate::race::{Answer, Sample, race};
use crate::row::{Rival, Row, Unit};
use crate::settings::Settings;
use crate::{data, host, inputs};

/// The words in a shingle, as in `sql/shared-passages.sql`.
const LEAST: usize = 6;

/// An essay of about 500 words.
const ESSAY_BYTES: usize = 3000;

const SPEEDUP: f64 = 3.0;

/// Ten times the documents may take so many times as long, or as much memory. Caches account for what is over ten.
const NEAR_LINEAR: f64 = 15.0;

/// It starts from the table, so the time includes making the JSON object.
const FROM: &str = "FROM (SELECT json_group_object(CAST(rowid AS TEXT), value) AS d FROM document),
    seg_copies(d, d, ?, 'words nocase')";

/// Makes one essay more, given those before it and a text that all may draw on.
type Writer = fn(&mut Rng, &[Vec<u8>], &[u8]) -> Vec<u8>;

const CLASSES: [(&str, Writer); 3] = [
    ("of which a third copy from another", |rng, earlier, _| {
        let own = inputs::english(rng, ESSAY_BYTES);
        match rng.choice(earlier).filter(|_| rng.u8(..3) == 0) {
            Some(source) => inputs::with_passages(rng, &own, source, 5, ESSAY_BYTES / 10),
            None => own,
        }
    }),
    ("that all share one passage", |rng, _, text| {
        [&text[..ESSAY_BYTES / 10], &inputs::english(rng, ESSAY_BYTES)].concat()
    }),
    ("that are all the same", |_, _, text| text.into()),
];

pub fn among_themselves(settings: &Settings) -> Result<Vec<Row>> {
    let mut rows = match data::folder() {
        Some(folder) => {
            let (db, mut texts) = (host::open()?, Vec::new());
            for entry in fs::read_dir(folder.join("reuse/clough"))? {
                let path = entry?.path();
                if path.extension().is_some_and(|extension| extension == "txt") {
                    texts.push(db.query_row("SELECT seg_text(?)", [fs::read(path)?], |row| row.get(0))?);
                }
            }
            texts.sort();
            beside_python(settings, &format!("Clough and Stevenson's {} essays and sources", texts.len()), &texts)?
                .into()
        }
        None => vec![Row::skipped("`seg_copies`: Clough and Stevenson's essays", "needs SEGSUB_DATA")],
    };
    let rng = &mut Rng::with_seed(43);
    for (class, write) in CLASSES {
        let (text, mut essays) = (inputs::english(rng, ESSAY_BYTES), Vec::new());
        for _ in 0..settings.size(1000) {
            essays.push(write(rng, &essays, &text));
        }
        let essays = essays.into_iter().map(String::from_utf8).collect::<Result<Vec<_>, _>>()?;
        let [few, all] = [&essays[..essays.len() / 10], &essays]
            .map(|essays| beside_python(settings, &format!("{} generated essays {class}", essays.len()), essays));
        let ([few, _], [all, with_every_column]) = (few?, all?);
        let growth = |what: &str, unit, ratio| {
            let workload = format!("`seg_copies`: {what} of ten times the generated essays {class}");
            Row::at_most(&workload, all.ours, unit, ratio, NEAR_LINEAR)
        };
        let time = growth("time", Unit::TimeRatio, Some(all.ours.seconds / few.ours.seconds));
        let peaks = all.ours.heap.zip(few.ours.heap);
        let memory = growth("peak memory", Unit::SizeRatio, peaks.map(|(all, few)| all.peak as f64 / few.peak as f64));
        rows.extend([few, all, with_every_column, time, memory]);
    }
    Ok(rows)
}

/// A row for the number of words copied, which is all that the script finds, and one for a query that reads every
/// column.
fn beside_python(settings: &Settings, collection: &str, texts: &[String]) -> Result<[Row; 2]> {
    let db = host::open()?;
    host::create_list(&db, "document", texts)?;
    let sides =
        ["new_symbols", "new_symbols * (length(a_name || b_name || segment) + a_pos + a_len + b_pos + b_len > 0)"];
    let [copied, every_column] =
        sides.map(|sum| host::query(&db, &format!("SELECT total({sum}) {FROM}"), &[&(LEAST as i64)]));
    let (ours, []) = race(settings, [copied?, every_column?], [])?;
    let python = std::env::var_os("SEGSUB_PYTHON").unwrap_or("python3".into());
    let theirs = if settings.ours_only { None } else { Some(shingles(Command::new(python), settings, texts)?) };
    let row = |ours: Sample, what: &str| {
        ours.must_match(theirs, &format!("words copied in {collection}, against Python"))?;
        let workload = format!("`seg_copies`, least = {LEAST}, {what}: {collection}");
        anyhow::Ok(Row::faster(&workload, ours, Rival::baseline("a dictionary of shingles in Python"), theirs, SPEEDUP))
    };
    Ok([row(ours[0], "the words copied")?, row(ours[1], "every column")?.without_target()])
}

/// The script times itself, so neither starting Python nor handing it the texts counts.
fn shingles(mut python: Command, settings: &Settings, texts: &[String]) -> Result<Sample> {
    python.args(["-c", include_str!("shingles.py")]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = python.spawn().context("D3 needs python3, or SEGSUB_PYTHON")?;
    let job = json!({"texts": texts, "least": LEAST, "runs": if settings.smoke { 1 } else { 3 }});
    serde_json::to_writer(std::io::BufWriter::new(child.stdin.take().context("no pipe")?), &job)?;
    let output = String::from_utf8(child.wait_with_output()?.stdout)?;
    let (seconds, copied) = output.trim().split_once(' ').context("the script gave no answer")?;
    Ok(Sample { answer: Answer::Number(copied.parse()?), seconds: seconds.parse()?, heap: None })
}
