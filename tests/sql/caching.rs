//! What a statement remembers from one row never changes the answer for the next.

use fastrand::Rng;

use crate::support::{Db, FUNCTIONS, Function, Row, Value, rounds, utf16};

/// Values for an argument. Many share their bytes and differ in type, or share their length and differ in bytes.
fn choices(arg: &str) -> Vec<Value> {
    let both_types = |texts: &[&str]| -> Vec<Value> {
        texts.iter().flat_map(|&text| [text.into(), Value::Blob(text.into())]).chain([Value::Null]).collect()
    };
    match arg {
        "f" | "fa" | "fb" | "least" => vec![1.into(), 2.into(), Value::Real(3.0), "9".into(), Value::Null],
        "options" => {
            let paper = ",,,nocase,noaccent,words,lines,json,smartcase,words nocase";
            let newer = "loose,nospace,sortwords,mismatches=1,maxgap=2,f=1,notypos";
            paper.split(',').chain(newer.split(',')).map(Value::from).collect()
        }
        "documents" => both_types(&[r#"{"p":"[1,2]","q":"[2,1]"}"#, r#"{"q":"[1,2]"}"#, r#"{"p":"[\"É\"]"}"#, "{}"]),
        "cutoff" => vec![0.into(), Value::Real(0.8)],
        "open" | "close" => vec!["<".into(), "»".into()],
        _ => {
            let mut texts =
                both_types(&[r#"["é"]"#, r#"["e"]"#, r#"["É"]"#, r#"["è©"]"#, r#"[1,"e",2,"é"]"#, "[1,2]", "[2,1]"]);
            texts.extend([Value::Text(b"[\"\xE9\"]".into()), Value::Blob(utf16("[1,2]", u16::to_le_bytes))]);
            texts.extend([12.into(), "".into(), format!("[{}1,\"é\"]", "0,".repeat(150)).into()]);
            texts
        }
    }
}

fn names(function: &Function, sql: impl Fn(usize) -> String) -> String {
    format!("{}({})", function.name, (0..function.args.len()).map(sql).collect::<Vec<_>>().join(", "))
}

/// The answer from a statement that has seen no other row.
fn fresh(db: &Db, function: &Function, args: &[Value]) -> Option<Vec<Row>> {
    let sql = function.select(&names(function, |i| format!("?{}", i + 1)));
    Db::run(&mut db.prepare(&sql).unwrap(), args).ok()
}

#[test]
fn any_arguments_may_be_constant_while_the_others_vary() {
    let (db, mut rng) = (Db::with("CREATE TABLE varying(c0, c1, c2, c3, c4)"), Rng::with_seed(5));
    for function in FUNCTIONS.iter().filter(|it| it.args.contains(&"options") && it.name != "seg_exons") {
        let is_documents = |arg: &str| function.name == "seg_copies" && matches!(arg, "a" | "b");
        let pool = |&arg: &&str| choices(if is_documents(arg) { "documents" } else { arg });
        let pools: Vec<_> = function.args.iter().map(pool).collect();
        let mut draw = |i: usize| pools[i][rng.usize(..pools[i].len())].clone();
        let mut answers = 0;
        for constant in 0..1u32 << pools.len() {
            let is_constant = |i: usize| constant >> i & 1 == 1;
            let call = names(function, |i| if is_constant(i) { format!("?{}", i + 1) } else { format!("c{i}") });
            let sql = if function.is_table() {
                format!("SELECT found.* FROM varying, {call} AS found")
            } else {
                format!("SELECT {call} FROM varying")
            };
            // The statement is kept between rounds, so its constants are bound anew too.
            for _ in 0..rounds(40) {
                let constants: Row = (0..pools.len()).map(&mut draw).collect();
                let mut right = Vec::new();
                db.rows("DELETE FROM varying", &[]);
                for _ in 0..12 {
                    let mut args: Row =
                        (0..pools.len()).map(|i| if is_constant(i) { constants[i].clone() } else { draw(i) }).collect();
                    let Some(rows) = fresh(&db, function, &args) else { continue };
                    right.extend(rows);
                    args.resize(5, Value::Null);
                    db.rows("INSERT INTO varying VALUES (?, ?, ?, ?, ?)", &args);
                }
                if db.rows("SELECT 1 FROM varying", &[]).is_empty() {
                    // The constants are an error, which an old SQLite raises even for no rows.
                    continue;
                }
                answers += right.len();
                let table = || db.rows("SELECT * FROM varying", &[]);
                assert_eq!(db.rows(&sql, &constants), right, "{sql} with {constants:?} over {:?}", table());
            }
        }
        assert!(answers > 10, "{} was hardly tested", function.name);
    }
}

#[test]
fn a_literal_pattern_follows_the_type_and_options_of_each_row() {
    Db::open().check(&[
        ("min_segments(column1, x'C3A9') FROM (VALUES (x'C3A8C2A9'), ('è©'), ('é'), (x'C3A8C2A9'))", "2; NULL; 1; 2"),
        ("seg_embed('AB', 'ab', 1, column1) FROM (VALUES (''), ('nocase'), (''), ('smartcase'))", "0; 1; 0; 1"),
        ("seg_embed('Ab', column1, 1, 'smartcase') FROM (VALUES ('ab'), ('aB'), ('ab'))", "1; 0; 1"),
        ("seg_embed('a_b_c', 'abc', column1) FROM (VALUES (3), (2), (3), (1))", "1; 0; 1; 0"),
    ]);
}

#[test]
fn two_calls_in_one_statement_keep_their_own_patterns() {
    let calls = "seg_embed(column1, 'ab', 1), seg_embed(column1, 'cd', 1), seg_embed(column1, 'ab', 1, 'nocase')";
    Db::open().check(&[(&format!("{calls} FROM (VALUES ('ab'), ('cd'), ('AB'))"), "1, 0, 1; 0, 1, 0; 0, 0, 1")]);
}

#[test]
fn words_of_earlier_rows_do_not_crowd_out_the_constant_side() {
    let rows = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 1000) SELECT";
    Db::open().check(&[
        (&format!("{rows} sum(seg_lcs('w' || i || ' x' || i, 'w700 x700 x3', 2, 'words')) FROM n"), "3"),
        (&format!("{rows} sum(seg_embed('w700 x700 x3', 'w' || i || ' x' || i, 2, 'words')) FROM n"), "1"),
    ]);
}
