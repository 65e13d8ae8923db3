//! Floors for the quality of search on real data, so that a change of prices cannot quietly make it worse.
//!
//! These are the benchmark's workloads Q5 to Q8, on the held-out half of each set: the queries with odd numbers.
//! Of the packages' names and common words they take another sample than the benchmark does, and a larger one.

#[path = "../../../benches/workloads/suite/search/keyboards.rs"]
mod keyboards;

use crate::data::{lines, records};
use crate::support::{Db, Value};

/// An index of a list. It gives the scores of `seg_score`, and far sooner.
fn index_of(columns: &str, rows: impl Iterator<Item = Vec<Value>>) -> Db {
    let db = Db::with(&format!("CREATE VIRTUAL TABLE list USING seg_index({columns}); BEGIN"));
    for row in rows {
        db.rows(&format!("INSERT INTO list VALUES ({})", vec!["?"; row.len()].join(", ")), &row);
    }
    db.execute_batch("COMMIT").unwrap();
    db
}

fn held_out<T>(queries: impl IntoIterator<Item = T>) -> impl Iterator<Item = T> {
    queries.into_iter().skip(1).step_by(2)
}

fn mean(figures: impl Iterator<Item = f64>) -> f64 {
    let figures: Vec<f64> = figures.collect();
    assert!(figures.len() >= 100, "{} figures are too few to judge by", figures.len());
    figures.iter().sum::<f64>() / figures.len() as f64
}

fn share_close<'a>(cases: impl Iterator<Item = [&'a String; 2]>) -> f64 {
    let db = Db::open();
    mean(
        cases.map(|case| {
            db.value("SELECT seg_score(?2, ?1) >= 0.5", &case.map(|text| text.as_str().into())).count() as f64
        }),
    )
}

#[test]
#[ignore = "needs SEGSUB_DATA"]
fn what_people_typed_finds_the_row_that_they_meant() {
    let queries = records("typed/queries.tsv");
    // Each floor is a little below the figure in docs/performance.md.
    for (list, least_rank, least_close) in [
        ("words", 0.93, 0.88),
        ("shop", 0.955, 0.88),
        ("journals", 0.97, 0.88),
        ("medline", 0.915, 0.92),
        ("classics", 0.73, 0.78),
    ] {
        let db = index_of("text", lines(&format!("typed/{list}.txt")).into_iter().map(|row| vec![row.into()]));
        let of_list = queries.iter().filter(|case| case["list"] == list);
        let cases: Vec<_> = held_out(of_list).map(|case| [&case["query"], &case["wanted"]]).collect();
        let rank = mean(cases.iter().map(|[query, wanted]| {
            let best = db
                .rows("SELECT text FROM list WHERE search = ? ORDER BY score DESC LIMIT 20", &[query.as_str().into()]);
            best.iter().position(|row| row[0].text() == *wanted).map_or(0.0, |place| 1.0 / (place + 1) as f64)
        }));
        let close = share_close(cases.into_iter());
        assert!(rank >= least_rank && close >= least_close, "{list}: mean reciprocal rank {rank}, share close {close}");
    }
}

#[test]
#[ignore = "needs SEGSUB_DATA"]
fn a_package_is_found_by_its_name_and_a_word_brings_up_little_else() {
    let packages = records("typed/packages.tsv");
    let row = |package: &std::collections::HashMap<_, String>| {
        ["name", "description"].map(|column| package[column].as_str().into()).into()
    };
    let db = index_of("name, description", packages.iter().map(row));

    let finds_itself = "SELECT name = ?1 FROM list WHERE search = ?1 ORDER BY score DESC LIMIT 1";
    let names = held_out(packages.iter().step_by(50)).map(|package| package["name"].as_str().into());
    let first = mean(names.map(|name| db.value(finds_itself, &[name]).count() as f64));
    assert!(first >= 0.99, "{first} of the names find their package first");

    let descriptions: Vec<_> = packages.iter().map(|package| package["description"].to_lowercase()).collect();
    let words = descriptions.iter().flat_map(|description| description.split(|ch: char| !ch.is_alphabetic()));
    let mut words: Vec<_> = words.filter(|word| word.len() >= 4).collect();
    words.sort_unstable();
    let common = words.chunk_by(|one, next| one == next).filter(|uses| uses.len() >= 20).map(|uses| uses[0]);
    let ratio = |word: &str| {
        let close = db.value("SELECT count(*) FROM list WHERE description MATCH ? AND score >= 0.5", &[word.into()]);
        close.count() as f64 / descriptions.iter().filter(|description| description.contains(word)).count() as f64
    };
    let mut ratios: Vec<_> = held_out(common.step_by(8)).map(ratio).collect();
    ratios.sort_by(f64::total_cmp);
    let [least, median, ninth_decile] = [0, 5, 9].map(|tenths| ratios[ratios.len() * tenths / 10]);
    assert!(
        least >= 1.0 && median <= 1.6 && ninth_decile <= 6.0,
        "close over containing: {least}, {median}, {ninth_decile}"
    );
}

#[test]
#[ignore = "needs Debian's iso-codes"]
fn names_typed_on_other_keyboards_are_close() {
    for keyboard in keyboards::KEYBOARDS {
        let cases = keyboard.cases().expect("iso-codes must be installed");
        let close = share_close(held_out(&cases).map(|case| case.each_ref()));
        assert!(close >= 0.98, "{}: {close}", keyboard.name);
    }
}

#[test]
fn the_rule_for_korean_follows_the_keyboard() {
    assert_eq!(keyboards::korean_keystrokes("도서관").join(" "), "ㄷ 도 돗 도서 도석 도서고 도서과 도서관");
    assert_eq!(
        keyboards::korean_keystrokes("달걀 닭").join(", "),
        "ㄷ, 다, 달, 닭, 달갸, 달걀, 달걀 ㄷ, 달걀 다, 달걀 달, 달걀 닭"
    );
}
