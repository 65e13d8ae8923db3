//! S5: input on which a naive search or a naive common prefix goes quadratic.

use anyhow::Result;
use fastrand::Rng;
use rusqlite::params;
use rusqlite::types::ValueRef::Text;

use super::embedding;
use crate::host;
use crate::inputs::{self, periodic};
use crate::race::{Answer, Sample, race};
use crate::row::{Figure, Rival, Row};
use crate::settings::Settings;
use crate::units::bytes;

/// Makes a text and a pattern of about the given lengths.
type Generator = fn(usize, usize) -> (Vec<u8>, Vec<u8>);

/// Each needs more than two segments, so that `f <= 2` cannot stop at an early match.
const KINDS: [(&str, Generator); 6] = [
    ("one letter, broken once", |n, m| {
        let around = |middle: &[u8], len: usize| [periodic(b"a", len / 2), periodic(b"a", len / 2)].join(middle);
        (around(b"cbc", n), around(b"b", m))
    }),
    ("runs that fall short", |n, m| (periodic(&[periodic(b"a", m / 3), b"b".into()].concat(), n), periodic(b"a", m))),
    ("period 3 in period 2", |n, m| (periodic(b"ab", n), periodic(b"aab", m))),
    ("a tandem repeat with defects", |n, m| {
        (periodic(&[periodic(b"TTAGGG", m / 5), b"C".into()].concat(), n), periodic(b"TTAGGG", m))
    }),
    ("Fibonacci words", |n, m| {
        // The Fibonacci word never has two b's in a row.
        let piece = inputs::fibonacci(m / 4);
        (inputs::fibonacci(n), [&piece[..]; 4].join(&b"bb"[..]))
    }),
    ("the reduction", |n, _| {
        let rng = &mut Rng::with_seed(5);
        inputs::reduction(&inputs::random(rng, b"01", n / 40), &inputs::random(rng, b"01", n / 160))
    }),
];

pub fn all_kinds(settings: &Settings) -> Result<Vec<Row>> {
    let (n, m) = (settings.size(100_000), settings.size(2_000));
    let describe = |kind, (text, pat): &(Vec<u8>, Vec<u8>)| {
        format!("generated, {kind}, {} in {}", bytes(pat.len()), bytes(text.len()))
    };
    let db = host::open()?;
    let (mut speeds, mut growth_rows) = (Vec::new(), Vec::new());
    for (kind, generate) in KINDS {
        let (small, large) = (generate(n, m), generate(10 * n, 10 * m));
        let row = embedding::against_textbook(settings, &describe(kind, &small), &small.0, &small.1, 1.0)?;
        let needed = row.ours.answer;
        speeds.push(row);

        let mut growths = Vec::new();
        for f in [1u32, 2] {
            let embed = |(text, pat): &(Vec<u8>, Vec<u8>)| {
                host::query(&db, "SELECT seg_embed(?, ?, ?)", params![Text(text), Text(pat), f])
            };
            let ([once, tenfold], []) = race(settings, [embed(&small)?, embed(&large)?], [])?;
            if let Answer::Number(needed) = needed {
                once.must_be(usize::from(needed <= f.into()), &format!("seg_embed against min_segments on {kind}"))?;
            }
            tenfold.must_be(0, &format!("seg_embed at f = {f} on {kind}"))?;
            growths.push((once, tenfold));
        }
        let growth = |(once, tenfold): &(Sample, Sample)| match tenfold.answer {
            Answer::Refused => f64::INFINITY,
            _ => tenfold.seconds / once.seconds,
        };
        let worse = growths.into_iter().max_by(|one, other| growth(one).total_cmp(&growth(other)));
        let workload = format!("`seg_embed`: {}, f ≤ 2", describe(kind, &large));
        let rival = Rival::baseline("a tenth of the input, our worse f");
        growth_rows.extend(worse.map(|(once, tenfold)| Row::within(&workload, tenfold, rival, Some(once), 15.0)));
    }
    // Each kind is checked, and the worst of each measure is shown.
    let figure = |row: &Row, refused: f64| if let Figure::Value(value) = row.figure { value } else { refused };
    let slowest = speeds.into_iter().min_by(|one, other| figure(one, 0.0).total_cmp(&figure(other, 0.0)));
    let steepest =
        growth_rows.into_iter().max_by(|one, other| figure(one, f64::MAX).total_cmp(&figure(other, f64::MAX)));
    Ok(slowest.into_iter().chain(steepest).collect())
}
