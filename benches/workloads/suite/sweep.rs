//! R1: `seg_lcs` and its blocks on real pairs, at every `f`, beside edlib's edit distance.

use anyhow::{Result, ensure};
use rusqlite::params;
use rusqlite::types::ValueRef::Text;

use crate::host::{self, HUGE_F};
use crate::peers::aligners;
use crate::race::{Answer, Sample, race_many};
use crate::row::{Rival, Row};
use crate::settings::Settings;
use crate::{real_pairs, report, units};

const LADDER: [usize; 11] = [1, 3, 10, 30, 100, 300, 1_000, 3_000, 10_000, 30_000, 100_000];

/// Hundredths of the least `f` that reaches the plain LCS. Below it the penalty is under one symbol, and ties abound.
const AROUND: [usize; 20] = [50, 55, 60, 65, 70, 75, 80, 85, 88, 90, 92, 94, 96, 98, 99, 100, 101, 105, 110, 120];

/// Without `--full`, a pair longer than this is timed for its blocks alone, and at one in five of those values.
const LONG: usize = 50_000;

/// Laps after the first run. A sweep has too many sides for more.
const LAPS: usize = 3;

const LENGTH: &str = "SELECT seg_lcs(?, ?, ?)";
const TOTAL: &str = "SELECT total(symbols) FROM seg_lcs_segments(?, ?, ?)";

pub fn real_pairs(settings: &Settings) -> Result<Vec<Row>> {
    let texts = real_pairs::texts().into_iter().map(|pair| (pair.name, pair.files));
    let genomes = real_pairs::dna().into_iter().map(|pair| (pair.name.clone(), pair.bases()));
    let shrunk = |side: Vec<u8>| if settings.smoke { side[..side.len().min(5_000)].to_vec() } else { side };
    let rows = texts.chain(genomes).map(|(name, pair)| sweep(settings, &name, &pair.map(shrunk)));
    let rows = rows.collect::<Result<Vec<_>>>()?;
    Ok(if rows.is_empty() { vec![Row::skipped("`seg_lcs` on real pairs", "none is on this machine")] } else { rows })
}

fn sweep(settings: &Settings, name: &str, [a, b]: &[Vec<u8>; 2]) -> Result<Row> {
    let db = host::open()?;
    let query = |sql, f: usize| host::query(&db, sql, params![Text(a), Text(b), f as i64]);
    let Answer::Number(fewest) = query("SELECT count(*) FROM seg_lcs_segments(?, ?, ?)", HUGE_F)?()? else {
        anyhow::bail!("{name}: the plain LCS was refused");
    };
    let is_whole = !settings.smoke && (settings.full || b.len() <= LONG);
    let around = AROUND.iter().rev().skip(4).step_by(5).chain(if is_whole { &AROUND[..] } else { &[] });
    let mut bounds: Vec<_> =
        around.map(|hundredths| (fewest as usize * hundredths / 100).max(1)).chain(LADDER).collect();
    bounds.sort_unstable();
    bounds.dedup();

    let queries = if is_whole || settings.smoke { &[TOTAL, LENGTH][..] } else { &[TOTAL] };
    let sides = bounds.iter().flat_map(|&f| queries.iter().map(move |&sql| query(sql, f)));
    let mut sides = sides.collect::<Result<Vec<_>>>()?;
    let count = sides.len();
    sides.extend(aligners::edlib_distance(a, b).filter(|_| !settings.ours_only));
    let mut samples = race_many(sides, if settings.smoke { 0 } else { LAPS })?;
    let edlib = samples.drain(count..).next();

    let mut slower: Vec<(usize, Sample)> = Vec::new();
    for (&f, both) in bounds.iter().zip(samples.chunks(queries.len())) {
        both[0].must_match(both.get(1).copied(), &format!("{name}: seg_lcs_segments against seg_lcs at f = {f}"))?;
        let cost = |sample: &Sample| if sample.answer == Answer::Refused { f64::INFINITY } else { sample.seconds };
        slower.extend(both.iter().max_by(|one, other| cost(one).total_cmp(&cost(other))).map(|&sample| (f, sample)));
    }
    let lengths = slower.iter().filter_map(|(_, sample)| sample.number());
    ensure!(lengths.clone().is_sorted(), "{name}: a larger f gave a shorter answer");
    if let (Some(edlib), Some(plain)) = (edlib, lengths.clone().next_back().map(|plain| plain as usize)) {
        // An alignment matches no more than the plain LCS does, and the plain LCS is an alignment.
        edlib.must_lie_in(a.len().max(b.len()) - plain, a.len() + b.len() - 2 * plain, "edlib's distance")?;
    }
    if settings.verbose && !settings.json {
        let line = |(f, sample): &(usize, Sample)| {
            vec![f.to_string(), sample.answer.to_string(), units::seconds(sample.seconds)]
        };
        report::print_table(&[&format!("f, for {name}"), "Length", "Time"], slower.iter().map(line));
    }

    let refused = slower.iter().find(|(_, sample)| sample.answer == Answer::Refused);
    let slowest = slower.iter().max_by(|one, other| one.1.seconds.total_cmp(&other.1.seconds));
    let &(f, ours) = refused.or(slowest).expect("there is a ladder");
    let pair = format!("{name}, {} and {}", units::bytes(a.len()), units::bytes(b.len()));
    let workload = format!("{pair}: the slowest of {} f, {}", bounds.len(), units::number(f as f64));
    let row = Row::within(&workload, ours, Rival::peer("edlib's distance"), edlib, 5.0);
    let curve = slower.iter().filter_map(|&(f, sample)| sample.number().map(|_| (f, sample.seconds))).collect();
    Ok(Row {
        curve,
        ..row.skipped_if(edlib.is_none() && refused.is_none() && !settings.ours_only, "install libedlib-dev")
    })
}
