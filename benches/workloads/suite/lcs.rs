//! L1 to L6: `seg_lcs`, and `seg_lcs_segments` beside it.

use anyhow::Result;
use fastrand::Rng;
use rapidfuzz::distance::lcs_seq;
use rusqlite::types::ValueRef::Text;
use rusqlite::{Connection, params};

use crate::host::{self, HUGE_F};
use crate::inputs::{self, BASES};
use crate::peers::aligners;
use crate::race::{Sample, Side, native, race};
use crate::row::{Rival, Row};
use crate::settings::Settings;
use crate::units::{bases, bytes};
use crate::{data, textbook};

const RAPIDFUZZ: Rival = Rival::peer("rapidfuzz's plain LCS");

/// The length and the blocks of one input, measured in one race and known to agree.
pub struct Solved {
    pub length_workload: String,
    pub blocks_workload: String,
    pub length: Sample,
    pub blocks: Sample,
}

impl Solved {
    fn race<'a, const M: usize>(
        settings: &Settings,
        input: &str,
        sides: [Side<'a>; 2],
        rivals: [Option<Side<'a>>; M],
    ) -> Result<(Self, [Option<Sample>; M])> {
        let ([length, blocks], rivals) = race(settings, sides, rivals)?;
        blocks.must_be(length.answer, &format!("seg_lcs_segments against seg_lcs on {input}"))?;
        let (length_workload, blocks_workload) =
            (format!("`seg_lcs`: {input}"), format!("`seg_lcs_segments`: {input}"));
        Ok((Self { length_workload, blocks_workload, length, blocks }, rivals))
    }

    /// Solves one pair with nothing to compare it to.
    pub fn alone(settings: &Settings, input: &str, [a, b]: [&[u8]; 2], f: usize, options: &str) -> Result<Self> {
        let db = host::open()?;
        Ok(Self::race(settings, &format!("{input}, f = {f}"), sides(&db, a, b, f, options)?, [])?.0)
    }

    fn faster(&self, rival: Rival, theirs: Option<Sample>, target: f64) -> Row {
        Row::faster(&self.length_workload, self.length, rival, theirs, target)
    }

    fn within(&self, rival: Rival, theirs: Option<Sample>, target: f64) -> Row {
        Row::within(&self.length_workload, self.length, rival, theirs, target)
    }

    fn against_textbook(&self, table: Option<Sample>, target: f64) -> Result<Row> {
        self.length.must_match(table, "seg_lcs against the textbook")?;
        Ok(self.faster(Rival::TEXTBOOK, table, target))
    }

    fn blocks_row(&self) -> Row {
        Row::within(&self.blocks_workload, self.blocks, Rival::baseline("`seg_lcs`"), Some(self.length), 5.0)
    }
}

/// The queries for the length and for the blocks' total.
fn sides<'db>(db: &'db Connection, a: &[u8], b: &[u8], f: usize, options: &str) -> Result<[Side<'db>; 2]> {
    let query = |sql| host::query(db, sql, params![Text(a), Text(b), f as i64, options]);
    Ok([query("SELECT seg_lcs(?, ?, ?, ?)")?, query("SELECT total(symbols) FROM seg_lcs_segments(?, ?, ?, ?)")?])
}

fn plain_lcs(a: &[u8], b: &[u8]) -> usize {
    lcs_seq::similarity(a.iter().copied(), b.iter().copied())
}

/// At one block more than there are changes, which is the kindest `f`, and at half of that.
pub fn near_equal(settings: &Settings) -> Result<Vec<Row>> {
    const CHANGES: usize = 50;
    let rng = &mut Rng::with_seed(11);
    let a = inputs::dna(rng, settings.size(100_000));
    let b = inputs::substituted(rng, &a, BASES, CHANGES);
    let most = if settings.ours_only { a.len() } else { plain_lcs(&a, &b) };

    let (db, mut rows) = (host::open()?, Vec::new());
    for f in [CHANGES + 1, CHANGES / 2] {
        let edlib = aligners::edlib_distance(&a, &b);
        let no_edlib = edlib.is_none();
        let input = format!("generated DNA, {}, {CHANGES} substitutions, f = {f}", bases(a.len()));
        let (solved, [edlib]) = Solved::race(settings, &input, sides(&db, &a, &b, f, "")?, [edlib])?;
        // The textbook would take minutes, but the longest unchanged stretches and the plain LCS bound the answer.
        solved.length.must_lie_in((a.len() - CHANGES) * f / (CHANGES + 1), most, "seg_lcs against its bounds")?;
        if let Some(edlib) = edlib {
            edlib.must_lie_in(a.len() - most, CHANGES, "edlib's distance against its bounds")?;
        }
        rows.push(
            solved.within(Rival::peer("edlib's distance"), edlib, 5.0).skipped_if(no_edlib, "install libedlib-dev"),
        );
    }
    Ok(rows)
}

pub fn few_blocks(settings: &Settings) -> Result<Vec<Row>> {
    const F: usize = 8;
    let rng = &mut Rng::with_seed(12);
    // `--scale` asks about the same sizes in another way.
    let sizes = if settings.scale { &[10_000, 1_000_000][..] } else { &[10_000, 1_000_000, 10_000_000] };
    let pairs: Vec<_> = sizes.iter().map(|&len| [len; 2].map(|len| inputs::dna(rng, settings.size(len)))).collect();
    let input = |a: &[u8]| format!("generated unrelated DNA, {} each, f = {F}", bases(a.len()));

    let db = host::open()?;
    let [a, b] = &pairs[0];
    let (solved, [table]) =
        Solved::race(settings, &input(a), sides(&db, a, b, F, "")?, [native(|| textbook::lcs(a, b, F))])?;
    let mut rows = vec![solved.against_textbook(table, 1_000.0)?];
    let [a, b] = &pairs[pairs.len() - 1];
    let tenth = pairs[1..].split_last().and_then(|(_, smaller)| smaller.first());
    let tenth = tenth.map(|[a, b]| sides(&db, a, b, F, "").map(|[length, _]| length)).transpose()?;
    let (solved, [tenth]) = Solved::race(settings, &input(a), sides(&db, a, b, F, "")?, [tenth])?;
    rows.push(solved.within(Rival::baseline("a tenth of the input"), tenth, 25.0));
    Ok(rows)
}

pub fn transcript(settings: &Settings) -> Result<Vec<Row>> {
    const F: usize = 15;
    let rng = &mut Rng::with_seed(13);
    let genome = inputs::dna(rng, settings.size(100_000));
    let exons = inputs::exons(rng, &genome, 10, settings.size(200));
    let read = inputs::substituted(rng, &exons, BASES, 5);

    let db = host::open()?;
    let input = format!(
        "{} of 10 exons, 5 substitutions, in {} of generated DNA, f = {F}",
        bases(read.len()),
        bases(genome.len())
    );
    let table = native(|| textbook::lcs(&read, &genome, F));
    let (solved, [table]) = Solved::race(settings, &input, sides(&db, &read, &genome, F, "")?, [table])?;
    Ok(vec![solved.against_textbook(table, 500.0)?])
}

pub fn many_blocks(settings: &Settings) -> Result<Vec<Row>> {
    let f = if settings.smoke { 10 } else { 200 };
    let rng = &mut Rng::with_seed(14);
    let [a, b] = [2_000; 2].map(|len| inputs::dna(rng, settings.size(len)));

    let db = host::open()?;
    let parasail = aligners::parasail_score(&a, &b);
    let no_parasail = parasail.is_none();
    let input = format!("generated unrelated DNA, {} each, f = {f}", bases(a.len()));
    let (solved, [table, parasail]) =
        Solved::race(settings, &input, sides(&db, &a, &b, f, "")?, [native(|| textbook::lcs(&a, &b, f)), parasail])?;
    if let Some(parasail) = parasail {
        // A match scores 2, so the longest common substring and the plain LCS bound the best local alignment.
        parasail.must_lie_in(
            2 * textbook::lcs(&a, &b, 1),
            2 * plain_lcs(&a, &b),
            "parasail's score against its bounds",
        )?;
    }
    let by_time = solved.within(Rival::peer("parasail's local alignment"), parasail, 1.0);
    Ok(vec![solved.against_textbook(table, 20.0)?, by_time.skipped_if(no_parasail, "install libparasail-dev")])
}

pub fn essays(settings: &Settings) -> Result<Vec<Row>> {
    const F: usize = 8;
    let (pairs, origin) = data::essays(settings)?;
    let db = host::open()?;
    db.execute("CREATE TABLE essays(essay TEXT, source TEXT)", [])?;
    for [essay, source] in &pairs {
        db.execute("INSERT INTO essays VALUES (?, ?)", [essay, source])?;
    }
    let sides = [
        host::query(&db, "SELECT total(seg_lcs(essay, source, ?)) FROM essays", params![F as i64])?,
        host::query(&db, "SELECT total(symbols) FROM essays, seg_lcs_segments(essay, source, ?)", params![F as i64])?,
    ];
    let decoded: Vec<[Vec<char>; 2]> =
        pairs.iter().map(|pair| pair.each_ref().map(|text| text.chars().collect())).collect();
    let table = native(|| decoded.iter().map(|[essay, source]| textbook::lcs(essay, source, F)).sum::<usize>());
    let mean = decoded.iter().map(|[essay, _]| essay.len()).sum::<usize>() / pairs.len();
    let input = format!("{} {origin} essays of about {} and their sources, f = {F}", pairs.len(), bytes(mean));
    let (solved, [table]) = Solved::race(settings, &input, sides, [table])?;
    Ok(vec![solved.against_textbook(table, 100.0)?, solved.blocks_row()])
}

pub fn unbounded(settings: &Settings) -> Result<Vec<Row>> {
    let rng = &mut Rng::with_seed(16);
    let [a, b] = [10_000; 2].map(|len| inputs::english(rng, settings.size(len)));
    let db = host::open()?;
    let [length, _] = sides(&db, &a, &b, HUGE_F, "")?;
    let ([ours], [rapidfuzz]) = race(settings, [length], [native(|| plain_lcs(&a, &b))])?;
    ours.must_match(rapidfuzz, "seg_lcs against rapidfuzz")?;
    let workload = format!("`seg_lcs`: generated unrelated text, {} each, huge f", bytes(a.len()));
    Ok(vec![Row::within(&workload, ours, RAPIDFUZZ, rapidfuzz, 1.5)])
}
