//! Real paths and titles, against the scalar functions. They need `SEGSUB_DATA`.

use super::twins::{CHECK, CREATE, Question};
use crate::data::lines;
use crate::support::{Db, Value};

fn twins_of(rows: impl Iterator<Item = String>) -> Db {
    let db = Db::with(&format!("{CREATE} BEGIN"));
    rows.for_each(|row| drop(db.rows("INSERT INTO plain(value) VALUES (?)", &[row.into()])));
    db.execute_batch(&format!("INSERT INTO idx SELECT value FROM plain; COMMIT; {CHECK}")).unwrap();
    db
}

/// Returns whether any row matches.
fn ask(db: &Db, of_index: &str, of_plain: &str, probe: &str, options: &str) -> bool {
    let params = [probe.into(), options.into(), Value::Null, Value::Null];
    Question { of_index: of_index.into(), of_plain: of_plain.into(), params }.assert_same(db) > 0
}

#[test]
#[ignore = "needs SEGSUB_DATA"]
fn typed_queries_on_real_paths() {
    let chinese = lines("paths/doocs-leetcode.txt").into_iter().filter(|path| !path.is_ascii());
    let db = twins_of(lines("search/rails.txt").into_iter().chain(chinese));
    let queries = lines("search/queries.tsv");
    let typed = queries.iter().filter_map(|line| line.strip_prefix("rails\t")?.split('\t').nth(1)).step_by(4);
    let mut embedded = 0;
    for typed in typed.chain(["链表", "剑指 数组", "面试题readme"]) {
        let of_index = "SELECT rowid, score FROM idx WHERE search = ?1 ORDER BY score DESC LIMIT 20";
        let of_plain = "SELECT id, seg_score(value, ?1) AS s FROM plain WHERE s > 0 ORDER BY s DESC, id LIMIT 20";
        assert!(ask(&db, of_index, of_plain, typed, ""), "{typed}");
        let of_index = "SELECT rowid FROM idx WHERE embeds = ?1 AND f = 3 AND options = ?2";
        embedded +=
            usize::from(ask(&db, of_index, "SELECT id FROM plain WHERE seg_embed(value, ?1, 3, ?2)", typed, "nocase"));
    }
    assert!(embedded > 50);
}

#[test]
#[ignore = "needs SEGSUB_DATA"]
fn real_titles_resemble_each_other() {
    let titles = |file| lines(file).into_iter().skip(1).map(|line| line.split_once(',').unwrap().1.to_owned());
    let db = twins_of(titles("names/dblp-acm-acm.csv"));
    let of_index = "SELECT rowid, score FROM idx WHERE resembles = ?1 AND f = 3 AND cutoff = 0.7 AND options = ?2";
    let of_plain = "SELECT id, seg_similarity(value, ?1, 3, ?2, 0.7) AS s FROM plain WHERE s > 0";
    let probes = titles("names/dblp-acm-dblp.csv").step_by(40).zip(["nocase", "sortwords nocase loose"].iter().cycle());
    assert!(probes.filter(|(probe, options)| ask(&db, of_index, of_plain, probe, options)).count() > 40);
}
