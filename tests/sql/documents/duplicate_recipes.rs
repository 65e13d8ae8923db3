//! The recipes that match rows through the index, against all pairs by `seg_similarity`.

use std::collections::HashSet;
use std::fs;

use super::recipes::{data, recipe};
use crate::support::{Shell, quote, utf16};

/// The rows of a recipe, with `own_data` run in place of its sample rows, and then those of `all_pairs`.
fn run(name: &str, own_data: &str, all_pairs: &str) -> [Vec<String>; 2] {
    let script = recipe(name).replacen("CREATE VIRTUAL", &format!("{own_data}\nCREATE VIRTUAL"), 1);
    let out = Shell::new().run_file(&format!("{script}.print ===\n{all_pairs}\n"));
    let (found, right) = out.split_once("===\n").unwrap();
    [found, right].map(|rows| rows.lines().map(String::from).collect())
}

fn import(file: &str, table: &str) -> String {
    format!("DELETE FROM {table};\n.import --csv --skip 1 --schema temp {} {table}\n", quote(&data(file)))
}

#[test]
fn blanks_do_not_pair() {
    let blanks = |table| {
        format!(
            "DELETE FROM {table};
             WITH n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 40)
             INSERT INTO {table}(name) SELECT column1 FROM n, (VALUES (''), ('  '), (char(160)), ('--'), (NULL), (x''));
             INSERT INTO {table} VALUES (1001, 'Zoë'), (1002, 'ZOE');"
        )
    };
    assert_eq!(run("near-duplicates.sql", &blanks("company"), "")[0], ["1001|Zoë|1002|ZOE|1.0"]);
    let [rows, _] = run("best-match.sql", &(blanks("wanted") + &blanks("known")), "");
    assert_eq!(rows.iter().filter(|row| row.ends_with("||||0")).count(), 240);
    assert_eq!(rows[240..], ["1001|Zoë|1001|Zoë|1.0|2", "1002|ZOE|1001|Zoë|1.0|2"]);
}

#[test]
fn a_csv_file_in_any_encoding_is_imported_through_seg_text() {
    let folder = tempfile::tempdir().unwrap();
    let [saved, clean] = ["saved.csv", "clean.csv"].map(|name| folder.path().join(name));
    fs::write(&saved, utf16("id,name\r\n1,Müller AG\r\n2,Muller AG\r\n", u16::to_le_bytes)).unwrap();
    let own_data = format!(
        "DELETE FROM company WHERE writefile({clean}, seg_text(readfile({})));\n.import --csv --skip 1 --schema temp {clean} company",
        quote(&saved),
        clean = quote(&clean)
    );
    assert_eq!(run("near-duplicates.sql", &own_data, "")[0], ["1|Müller AG|2|Muller AG|1.0"]);
}

#[test]
#[ignore = "needs SEGSUB_DATA"]
fn near_duplicates_among_the_acm_titles_are_those_of_all_pairs() {
    let [found, right] = run(
        "near-duplicates.sql",
        &import("names/dblp-acm-acm.csv", "company"),
        "SELECT a.*, b.*, round(seg_similarity(a.name, b.name, 3, 'nocase loose'), 2)
         FROM company a JOIN company b ON a.id < b.id AND seg_similarity(a.name, b.name, 3, 'nocase loose', 0.8)
         ORDER BY seg_similarity(a.name, b.name, 3, 'nocase loose') DESC, a.id, b.id;",
    );
    assert!(found.len() > 100 && found == right);
}

#[test]
#[ignore = "needs SEGSUB_DATA"]
fn nine_in_ten_true_pairs_of_dblp_and_acm_are_best_matches() {
    let own_data = import("names/dblp-acm-acm.csv", "wanted") + &import("names/dblp-acm-dblp.csv", "known");
    let [rows, _] = run("best-match.sql", &own_data, "");
    let truth = fs::read_to_string(data("names/dblp-acm-gt.csv")).unwrap();
    let truth: HashSet<&str> = truth.lines().skip(1).collect();
    let fields = rows.iter().map(|row| row.split('|').collect::<Vec<_>>());
    let pairs: Vec<_> = fields.filter(|row| !row[2].is_empty()).map(|row| format!("{},{}", row[2], row[0])).collect();
    let right = pairs.iter().filter(|pair| truth.contains(pair.as_str())).count();
    assert_eq!((rows.len(), truth.len()), (2294, 2224));
    assert!(10 * right >= 9 * truth.len().max(pairs.len()), "{right} of {}", pairs.len());
}
