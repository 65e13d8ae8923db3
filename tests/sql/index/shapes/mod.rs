//! A term is never dropped in silence: however a statement is written, it gives the rows that its terms mean, each
//! once, or an error. The few exceptions that docs/seg-index.md lists are not generated, or not under this seed.
//!
//! SQLite rewrites a statement before the index sees it, and each version in its own way. So the statements here are
//! generated, and each is held against the same statement on an ordinary table, with scalar functions for the terms.

mod conditions;
mod forms;

use fastrand::Rng;

use crate::support::{Db, Failure, Row, render, rounds};
use conditions::{PARAMETERS, Writer};
use forms::Form;

/// Statements in which `{t}` is the table, `{id}` its key, and `{where}` the condition. `{terms}` and `{arguments}` are
/// the condition's two parts, for a statement that puts them in different clauses.
const READS: &[&str] = &[
    "SELECT {id} FROM {t} WHERE {where}",
    "SELECT {id}, t.name FROM {t} WHERE {where} ORDER BY 1 DESC LIMIT 3",
    "SELECT DISTINCT {id} FROM {t} WHERE {where}",
    "SELECT DISTINCT t.name FROM {t} WHERE {where}",
    "SELECT count(*) FROM {t} WHERE {where}",
    "SELECT t.name, count(*) FROM {t} WHERE {where} GROUP BY t.name",
    "SELECT {id}, {score} FROM {t} WHERE {where} ORDER BY {score} DESC, {id} LIMIT 2 OFFSET 1",
    "SELECT {score} FROM {t} WHERE {where} ORDER BY {score} DESC LIMIT 2",
    "SELECT id FROM (SELECT {id} AS id, {score} AS s FROM {t} WHERE {where}) WHERE s >= 0.5",
    "SELECT shelf.id FROM shelf JOIN {t} ON {id} = shelf.id WHERE {where} AND is_public = 1",
    "SELECT shelf.id FROM {t} JOIN shelf ON {id} = shelf.id WHERE is_public = 1 AND {where}",
    "SELECT shelf.id FROM shelf CROSS JOIN {t} ON {id} = shelf.id AND {terms} WHERE {arguments}",
    "SELECT shelf.id, {id} FROM shelf LEFT JOIN {t} ON {id} = shelf.id AND {where}",
    "SELECT shelf.id, {id} FROM {t} LEFT JOIN shelf ON {id} = shelf.id WHERE {where}",
    "SELECT id FROM shelf WHERE id IN (SELECT {id} FROM {t} WHERE {where})",
    "SELECT id FROM shelf WHERE id NOT IN (SELECT {id} FROM {t} WHERE {where})",
    "SELECT id FROM shelf WHERE NOT EXISTS (SELECT 1 FROM {t} WHERE {id} = shelf.id AND {where})",
    "SELECT id FROM shelf WHERE EXISTS (SELECT 1 FROM {t} WHERE {id} = shelf.id AND {where})",
    "WITH found AS (SELECT {id} AS id FROM {t} WHERE {where}) SELECT id FROM found JOIN shelf USING (id)",
    "SELECT {id} FROM {t} WHERE {where} UNION ALL SELECT {id} FROM {t} WHERE {where}",
];

/// Those that look for each `probe.text`.
const JOINS: &[&str] = &[
    "SELECT probe.rowid, {id} FROM probe JOIN {t} ON {where}",
    "SELECT probe.rowid, {id} FROM {t}, probe WHERE {where}",
    "SELECT probe.rowid, {id}, {score} FROM probe LEFT JOIN {t} ON {where}",
    "SELECT probe.rowid, {id} FROM probe LEFT JOIN {t} ON {where}",
    "SELECT probe.rowid FROM probe LEFT JOIN {t} ON {where} WHERE {id} IS NULL",
    "SELECT DISTINCT {id} FROM probe JOIN {t} ON {where}",
    "SELECT rowid, (SELECT count(*) FROM {t} WHERE {where}) FROM probe",
    "SELECT rowid, (SELECT {score} AS best FROM {t} WHERE {where} ORDER BY best DESC LIMIT 1) FROM probe",
    "SELECT rowid FROM probe WHERE EXISTS (SELECT 1 FROM {t} WHERE {where})",
];

/// Joins that the manual does not show, each with the oldest version of SQLite on which it is tried.
const ODD_JOINS: &[(&str, i32)] = &[
    ("SELECT probe.rowid, {id} FROM probe LEFT JOIN {t} ON {terms} WHERE {arguments}", 0),
    ("SELECT probe.rowid, {id} FROM probe LEFT JOIN {t} ON true WHERE {where}", 0),
    ("SELECT probe.rowid, {id} FROM {t} CROSS JOIN probe ON {where}", 0),
    // Older versions hand a MATCH of this ON clause to any virtual table on the left, as if it stood in the WHERE.
    ("SELECT probe.rowid, {id} FROM {t} LEFT JOIN probe ON {where}", 3_040_000),
    ("SELECT probe.rowid, {id} FROM {t} RIGHT JOIN probe ON {where}", 3_039_000),
    ("SELECT probe.rowid, {id} FROM probe FULL JOIN {t} ON {where}", 3_039_000),
];

/// `{written}` is the table that takes the writes, and `{key}` its key.
const WRITES: &[&str] = &[
    "UPDATE {written} SET name = 'map of ' || name WHERE {key} IN (SELECT {id} FROM {t} WHERE {where})",
    "DELETE FROM {written} WHERE {key} IN (SELECT {id} FROM {t} WHERE {where})",
    "DELETE FROM {written} WHERE {key} NOT IN (SELECT {id} FROM {t} WHERE {where})",
];

/// These write to the index itself, which only one without a source allows.
const OWN_WRITES: &[&str] = &["UPDATE {t} SET name = 'map of ' || name WHERE {where}", "DELETE FROM {t} WHERE {where}"];

/// A statement on the index, and the same on the table `plain`. After a write, the rows of `then` are compared.
struct Case {
    statements: [String; 2],
    then: Option<[String; 2]>,
}

fn case(writer: &mut Writer) -> Case {
    let form = writer.form;
    let odd_joins = ODD_JOINS.iter().filter(|(_, since)| rusqlite::version_number() >= *since).map(|&(join, _)| join);
    let shapes = match writer.rng.usize(..8) {
        _ if writer.joined && writer.strays(3) => odd_joins.collect(),
        _ if writer.joined => JOINS.to_vec(),
        0 => WRITES.to_vec(),
        1 if form.source_key.is_none() => OWN_WRITES.to_vec(),
        _ => READS.to_vec(),
    };
    let condition = writer.condition();
    let fits = |shape: &&str| {
        let unfit = [
            ("{score}", condition.score.is_none()),
            ("{t} CROSS JOIN probe", writer.written.two_probes || writer.written.match_and_score),
            ("{t} LEFT JOIN probe", writer.written.match_and_score),
            ("FULL JOIN", writer.written.match_and_score),
            ("UPDATE {t}", writer.written.hidden_options),
        ];
        !unfit.iter().any(|&(part, is_unfit)| is_unfit && shape.contains(part))
    };
    let shapes: Vec<_> = shapes.into_iter().filter(fits).collect();
    let shape = writer.pick(&shapes);

    let (all_terms, id, [written, key]) = (condition.all_terms(), format!("t.{}", form.key()), form.written());
    let (terms, arguments) = (condition.terms.join(" AND "), condition.arguments.join(" AND "));
    // The meaning is one condition, so all of it goes into the earlier clause. What is left for the later one is that
    // an argument is not true of the row of NULLs that an outer join makes.
    let (arguments, rest) = if arguments.is_empty() { ("true", "true") } else { (&*arguments, "t.id IS NOT NULL") };
    let score = format!("CASE WHEN t.id IS NOT NULL THEN {} END", condition.score.as_deref().unwrap_or_default());
    let fill = |shape: &str| {
        let mut statements = [shape.to_owned(), shape.to_owned()];
        for (place, values) in [
            ("{t}", ["t", "plain AS t"]),
            ("{id}", [&id, "t.id"]),
            ("{where}", [&all_terms, &condition.meaning]),
            ("{terms}", [&terms, &condition.meaning]),
            ("{arguments}", [arguments, rest]),
            ("{score}", ["t.score", &score]),
            ("{written}", [written, "plain"]),
            ("{key}", [key, "id"]),
        ] {
            statements = [0, 1].map(|side| statements[side].replace(place, values[side]));
        }
        statements
    };
    let is_write = shape.starts_with("UPDATE") || shape.starts_with("DELETE");
    Case { statements: fill(shape), then: is_write.then(|| fill("SELECT {id}, t.name FROM {t}")) }
}

/// The rows of one side of a case, in an order that does not depend on the plan. Any write is undone.
fn run(db: &Db, case: &Case, side: usize, parameters: &Row) -> Result<Vec<String>, Failure> {
    db.execute_batch("BEGIN").unwrap();
    let mut rows = db.try_rows(&case.statements[side], parameters);
    if let (Ok(_), Some(then)) = (&rows, &case.then) {
        rows = Ok(db.rows(&then[side], &[]));
    }
    db.execute_batch("ROLLBACK").unwrap();
    let mut rows: Vec<_> = rows?.into_iter().map(|row| render(&[row])).collect();
    rows.sort();
    Ok(rows)
}

/// Runs random statements on a form of the index, and gives the share of them that were errors.
fn share_of_errors(form: &Form, by_the_manual: bool) -> f64 {
    let (db, rng, count) = (form.open(), &mut Rng::with_seed(20), rounds(if by_the_manual { 400 } else { 1500 }));
    let parameters = db.row(&format!("SELECT {}", PARAMETERS.join(", ")), &[]);
    let (mut wrong, mut errors, mut with_rows) = (Vec::new(), 0, 0);
    for round in 0..count {
        if round == count / 2 {
            // Statistics change the order of joins.
            db.execute_batch("ANALYZE").unwrap();
        }
        let case = case(&mut Writer {
            joined: rng.usize(..4) == 0,
            rng,
            form,
            by_the_manual,
            plain_probes: false,
            written: Default::default(),
        });
        let [statement, meaning] = &case.statements;
        let right = run(&db, &case, 1, &parameters).unwrap_or_else(|failure| panic!("{meaning}: {failure:?}"));
        with_rows += usize::from(!right.is_empty());
        // SQLite itself refuses a MATCH that it cannot hand to the index, and a join that has no possible order.
        let says_why = |message: &str| {
            ["seg_index: ", "function MATCH", "no query solution"].iter().any(|part| message.contains(part))
        };
        match run(&db, &case, 0, &parameters) {
            Ok(rows) if rows == right => {}
            Err(failure) if !by_the_manual && says_why(&failure.message) => errors += 1,
            got => wrong.push((statement.len(), format!("{statement}\n  gives {got:?}\n  and not {right:?}"))),
        }
    }
    wrong.sort();
    let shortest: Vec<_> = wrong.iter().take(8).map(|(_, report)| report.as_str()).collect();
    assert!(wrong.is_empty(), "{} of {count} are wrong after {}:\n{}", wrong.len(), form.create(), shortest.join("\n"));
    assert!(with_rows > count / 2, "only {with_rows} of {count} statements have any row to lose");
    errors as f64 / count as f64
}

/// An index that refused everything would never be wrong. What the manual shows is never refused, and most else is not.
fn check(form: &Form) {
    // An older SQLite offers the index fewer of a statement's terms, so the index has to refuse more.
    let most_errors = if rusqlite::version_number() >= 3_055_000 { 0.35 } else { 0.5 };
    share_of_errors(form, true);
    let share = share_of_errors(form, false);
    assert!(share <= most_errors, "{share:.3} of the statements are errors");
}

#[test]
fn on_one_column() {
    check(&Form { columns: &["name"], source_key: None });
}

#[test]
fn on_two_columns() {
    check(&Form { columns: &["name", "note"], source_key: None });
}

#[test]
fn on_one_column_of_a_source() {
    check(&Form { columns: &["name"], source_key: Some("INTEGER") });
}

#[test]
fn on_two_columns_of_a_source() {
    check(&Form { columns: &["name", "note"], source_key: Some("INTEGER") });
}

#[test]
fn on_a_source_with_keys_of_text() {
    check(&Form { columns: &["name", "note"], source_key: Some("TEXT") });
}
