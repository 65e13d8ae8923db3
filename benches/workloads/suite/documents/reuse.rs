//! How well the share that `sql/shared-passages.sql` reports separates the categories of Clough and Stevenson's corpus.

use std::fs;

use anyhow::Result;

use crate::row::Row;
use crate::settings::Settings;
use crate::{data, host};

/// The recipe's settings.
const SHARE: &str = "SELECT total(new_symbols) / seg_length(seg_text(?1), 'words nocase loose')
    FROM seg_passages(seg_text(?1), seg_text(?2), 6, 'words nocase loose')";

/// From the most copied to the least.
const CATEGORIES: [(&str, &str); 4] =
    [("cut", "near copies"), ("light", "light revisions"), ("heavy", "heavy revisions"), ("non", "original answers")];

/// The area under the ROC curve: how often one of `higher` beats one of `lower`, with a tie counted as half.
fn auc(higher: &[f64], lower: &[f64]) -> f64 {
    let wins = |x: &f64| lower.iter().map(|y| f64::from(x.total_cmp(y) as i8 + 1) / 2.0).sum::<f64>();
    higher.iter().map(wins).sum::<f64>() / (higher.len() * lower.len()) as f64
}

pub fn essays(_: &Settings) -> Result<Vec<Row>> {
    let Some(folder) = data::folder().map(|folder| folder.join("reuse/clough")) else {
        return Ok(vec![Row::skipped("Share copied in Clough and Stevenson's essays", "needs SEGSUB_DATA")]);
    };
    let (db, mut shares) = (host::open()?, CATEGORIES.map(|_| Vec::new()));
    for line in fs::read_to_string(folder.join("file_information.csv"))?.lines() {
        if let [file, task, category] = line.split(',').collect::<Vec<_>>()[..]
            && let Some(rank) = CATEGORIES.iter().position(|(label, _)| *label == category)
        {
            let files = [fs::read(folder.join(file))?, fs::read(folder.join(format!("orig_task{task}.txt")))?];
            shares[rank].push(db.query_row(SHARE, files, |row| row.get::<_, f64>(0))?);
        }
    }
    let mut rows = Vec::new();
    for (shares, (_, name)) in shares.iter_mut().zip(CATEGORIES) {
        shares.sort_by(f64::total_cmp);
        let median = shares[(shares.len() - 1) / 2].midpoint(shares[shares.len() / 2]);
        rows.push(Row::quality(&format!("Median share copied in runs of 6 words: {} {name}", shares.len()), median));
    }
    let against = |higher: &str, lower: &str| format!("AUC of that share: {higher} against {lower}");
    rows.push(Row::quality(&against("all plagiarised", CATEGORIES[3].1), auc(&shares[..3].concat(), &shares[3])));
    for (names, shares) in CATEGORIES.windows(2).zip(shares.windows(2)) {
        rows.push(Row::quality(&against(names[0].1, names[1].1), auc(&shares[0], &shares[1])));
    }
    Ok(rows)
}
