//! C2: `seg_span` on periodic text, where minimal windows overlap by the hundred.

use anyhow::Result;
use fastrand::Rng;
use rusqlite::params;
use rusqlite::types::ValueRef::Text;

use crate::race::{Answer, race};
use crate::row::{Rival, Row};
use crate::settings::Settings;
use crate::units::bytes;
use crate::{host, inputs};

/// The period of the text and of the pattern. In the last, each segment more makes the window shorter.
const KINDS: [(&str, &str); 4] =
    [("aab", "ab"), ("ab", "aab"), ("TTAGGGTTAGGGC", "TTAGGG"), ("abcabxxabc_a_b_c", "abc")];

pub fn span(settings: &Settings) -> Result<Vec<Row>> {
    let (n, m) = (settings.size(30_000), settings.size(600));
    let (db, rng, mut rows) = (host::open()?, &mut Rng::with_seed(10), Vec::new());
    for (defects, described) in [(0, "exact"), (n / 1000 + 1, "0.1% changed"), (n / 100 + 1, "1% changed")] {
        let mut samples = Vec::new();
        for (period, unit) in KINDS {
            let text = inputs::substituted(rng, &inputs::periodic(period.as_bytes(), n), unit.as_bytes(), defects);
            let pat = inputs::periodic(unit.as_bytes(), m);
            let inputs = params![Text(&text), Text(&pat)];
            let fewest: u32 = db.query_row("SELECT min_segments(?, ?)", inputs, |row| row.get(0))?;
            let span = |f: usize| host::query(&db, &format!("SELECT seg_span(?, ?, {f})"), inputs);
            let best =
                host::query(&db, "SELECT max(text_pos + text_len) - min(text_pos) FROM seg_segments(?, ?)", inputs)?;
            let fewest = fewest as usize;
            let sides = [best, span(fewest)?, span(fewest + 1)?, span(fewest * 5 / 4)?, span(host::HUGE_F)?];
            let ([best, spans @ ..], []) = race(settings, sides, [])?;
            spans[0].must_be(best.answer, "seg_span at the fewest segments against seg_segments")?;
            for pair in spans.windows(2).filter(|_| fewest >= 4) {
                if let Answer::Number(longer) = pair[0].answer {
                    pair[1].must_lie_in(m, longer as usize, "seg_span against a lower f")?;
                }
            }
            samples.extend(spans.map(|span| (span, best)));
        }
        let worst =
            samples.into_iter().max_by(|x, y| (x.0.seconds / x.1.seconds).total_cmp(&(y.0.seconds / y.1.seconds)));
        let workload = format!(
            "`seg_span`: {} in {} of generated periodic text, {described}, our worst kind and f",
            bytes(m),
            bytes(n)
        );
        rows.extend(
            worst.map(|(span, best)| Row::within(&workload, span, Rival::baseline("`seg_segments`"), Some(best), 10.0)),
        );
    }
    Ok(rows)
}
