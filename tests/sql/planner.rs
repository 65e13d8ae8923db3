//! The table-valued functions in every place where a table can stand.

use crate::support::{Db, Function};

fn documents() -> Db {
    Db::with(
        "CREATE TABLE doc(id INTEGER PRIMARY KEY, text, pat);
         INSERT INTO doc VALUES (1, 'ab_cd', 'abcd'), (2, 'abcd', 'bc'), (3, 'zz', 'abcd'), (4, NULL, 'a');
         CREATE TABLE query(word); INSERT INTO query VALUES ('ab'), ('zz');",
    )
}

/// Runs the cases for each table function. `CALL` looks for one whole `ab` in `doc.text`; `POS` is where it is.
#[track_caller]
fn check_each(setup: &str, cases: &[(&str, &str)]) {
    for table in Function::tables() {
        let call = table.call(&[("first", "doc.text"), ("second", "'ab'")]);
        let fill = |sql: &str| sql.replace("CALL", &call).replace("POS", table.columns[1]).replace("NAME", table.name);
        let db = documents();
        db.execute_batch(&fill(setup)).unwrap();
        cases.iter().for_each(|(sql, right)| db.check(&[(&fill(sql), right)]));
    }
}

#[test]
fn joins_work_in_either_order() {
    check_each(
        "",
        &[
            ("id, POS FROM doc, CALL", "1, 1; 2, 1"),
            ("id, POS FROM CALL, doc", "1, 1; 2, 1"),
            ("id, POS FROM CALL JOIN doc ON id = POS", "1, 1"),
            ("id, POS FROM doc CROSS JOIN CALL", "1, 1; 2, 1"),
            ("id, word FROM NAME(text, word, 1), query, doc WHERE POS = 1 ORDER BY id", "1, 'ab'; 2, 'ab'; 3, 'zz'"),
            ("count(*) FROM CALL AS one, doc, CALL AS other WHERE one.POS = other.POS", "2"),
        ],
    );
}

#[test]
fn a_left_join_keeps_rows_without_a_match() {
    check_each(
        "",
        &[
            ("id, POS FROM doc LEFT JOIN CALL", "1, 1; 2, 1; 3, NULL; 4, NULL"),
            ("id FROM doc LEFT JOIN CALL ON id = 2 WHERE POS IS NULL", "1; 3; 4"),
        ],
    );
}

#[test]
fn or_in_the_where_clause_does_not_lose_the_arguments() {
    check_each(
        "",
        &[
            ("id FROM doc, CALL WHERE POS = 1 OR POS = 4", "1; 2"),
            ("id FROM CALL, doc WHERE POS = 7 OR ordinal = 1", "1; 2"),
            ("id FROM CALL, doc WHERE (POS = 1 AND id = 2) OR ordinal > 5", "2"),
            ("id FROM doc, CALL WHERE arg_f = 2 OR POS = 9", "1; 2"),
            ("count(*) FROM NAME('ab', 'ab', 1) WHERE ordinal = 1 OR POS = 1", "1"),
        ],
    );
}

#[test]
fn the_sides_of_an_or_keep_their_rows_however_many_sets_of_arguments_there_are() {
    let side = |text: &str| format!("(arg_text = {text} AND arg_pat = 'ab' AND arg_f = 1)");
    let numbers = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 3000)";
    documents().check(&[
        (&format!("count(*) FROM seg_matches WHERE {} OR {}", side("'x73397ab'"), side("'x82372ab'")), "2"),
        (&format!("count(*) FROM seg_matches WHERE {} OR {}", side("'ab'"), side("x'6162'")), "2"),
        (&format!("{numbers} SELECT count(DISTINCT m.rowid) FROM n, seg_matches(i || 'abab', 'ab', 1) AS m"), "6000"),
        // The same arguments keep the same rowids throughout a statement.
        (
            &format!("{numbers} SELECT count(DISTINCT (SELECT rowid FROM seg_matches((i % 7) || 'a', 'a', 1))) FROM n"),
            "7",
        ),
    ]);
}

#[test]
fn a_collated_condition_on_an_argument_filters_and_does_not_replace_it() {
    documents().check(&[
        ("segment FROM seg_segments('ab', 'ab') WHERE arg_pat = 'AB' COLLATE NOCASE", "'ab'"),
        ("segment FROM seg_segments('ab', 'ab') WHERE 'AB' COLLATE NOCASE = arg_pat", "'ab'"),
        ("segment FROM seg_segments('ab', 'ab' COLLATE NOCASE) WHERE arg_pat = 'AB' COLLATE NOCASE", "'ab'"),
        ("segment FROM seg_segments('ab', 'ab') WHERE arg_text = 'ab  ' COLLATE RTRIM", "'ab'"),
        ("id, segment FROM seg_segments(text, pat), doc WHERE arg_pat = 'BC' COLLATE NOCASE", "2, 'bc'"),
        ("count(*) FROM seg_segments('ab', 'ab') WHERE arg_pat = 'X' COLLATE NOCASE", "0"),
    ]);
}

/// SQLite does not tell a table function of an argument that comes from a table which CROSS JOIN puts after it.
#[test]
fn an_optional_argument_from_a_later_table_works_in_the_joins_that_the_reference_gives() {
    Db::with("CREATE TABLE o(opt); INSERT INTO o VALUES ('nocase')").check(&[
        ("segment FROM o CROSS JOIN seg_segments('ABC', 'ac', 2, o.opt)", "'A'; 'C'"),
        ("segment FROM seg_segments('ABC', 'ac', 2, o.opt) JOIN o", "'A'; 'C'"),
        ("segment FROM seg_segments('ABC', 'ac', 2, o.opt), o", "'A'; 'C'"),
    ]);
}

#[test]
fn correlated_subqueries_start_afresh_for_each_row() {
    check_each(
        "",
        &[
            ("(SELECT count(*) FROM CALL) FROM doc", "1; 1; 0; 0"),
            ("id FROM doc WHERE EXISTS (SELECT 1 FROM CALL)", "1; 2"),
            ("id FROM doc WHERE id IN (SELECT POS FROM CALL)", "1"),
            // Each scan is left unfinished.
            ("(SELECT POS FROM NAME('_' || text, 'abcd', 2) LIMIT 1) FROM doc", "2; 2; NULL; NULL"),
        ],
    );
}

#[test]
fn views_and_triggers_may_use_them_in_an_untrusted_schema() {
    check_each(
        "PRAGMA trusted_schema = OFF;
         CREATE VIEW found AS SELECT id, POS AS pos FROM doc, CALL;
         CREATE TABLE log(id, pos);
         CREATE TRIGGER note AFTER INSERT ON doc BEGIN INSERT INTO log SELECT new.id, POS FROM NAME(new.text, 'ab', 1); END;
         INSERT INTO doc VALUES (5, '__ab', ''), (6, 'zz', '');",
        &[("* FROM found", "1, 1; 2, 1; 5, 3"), ("id FROM found WHERE pos = 3 OR id = 1", "1; 5"), ("* FROM log", "5, 3")],
    );
}

#[test]
fn one_table_function_may_feed_another() {
    documents().check(&[(
        "m.text_pos, s.segment FROM seg_segments(m.excerpt, 'abc') AS s, seg_matches('a_bc abc', 'abc', 2) AS m",
        "1, 'a'; 1, 'bc'; 6, 'abc'",
    )]);
}

#[test]
fn columns_named_like_arguments_are_not_ambiguous() {
    documents().check(&[("id, segment FROM doc, seg_segments(text, pat)", "1, 'ab'; 1, 'cd'; 2, 'bc'")]);
}

#[test]
fn hidden_columns_read_back() {
    documents().check(&[
        (
            "arg_text, arg_pat, arg_f, arg_options FROM seg_segments('Ab', x'61', 3, 'NOCASE')",
            "'Ab', x'61', 3, 'NOCASE'",
        ),
        ("arg_text, arg_pat, arg_f, arg_options FROM seg_segments(123, 2)", "123, 2, NULL, NULL"),
        ("arg_text, arg_pat, arg_f FROM seg_matches('aa', 'a', 1)", "'aa', 'a', 1; 'aa', 'a', 1"),
        ("arg_a, arg_b, arg_f, arg_options FROM seg_lcs_segments('ab', 'bc', 2, '')", "'ab', 'bc', 2, ''"),
        ("arg_text FROM doc, seg_segments(text, 'b')", "'ab_cd'; 'abcd'"),
    ]);
}

#[test]
fn arguments_may_be_given_as_constraints_in_any_order() {
    documents().check(&[
        ("segment FROM seg_segments WHERE arg_pat = 'abcd' AND arg_text = 'ab_cd'", "'ab'; 'cd'"),
        ("segment FROM seg_segments('AB', 'b') WHERE arg_options = 'nocase'", "'B'"),
        ("segment FROM seg_lcs_segments WHERE arg_f = 1 AND arg_b = 'abc' AND arg_a = 'a_bc'", "'bc'"),
        ("id FROM seg_matches, doc WHERE arg_text = text AND arg_pat = pat AND arg_f = 1", "2"),
        ("segment FROM seg_segments WHERE arg_text = 'abc' AND arg_pat IN ('c', 'a', 'x') ORDER BY 1", "'a'; 'c'"),
        // A second condition on an argument filters, like any other.
        ("count(*) FROM seg_segments('ab', 'a') WHERE arg_pat = 'b'", "0"),
        ("count(*) FROM seg_segments('ab', 'a', 2) WHERE arg_f > 2", "0"),
    ]);
}

#[test]
fn a_missing_argument_is_an_error_that_shows_the_signature() {
    let db = documents();
    for table in Function::all_tables() {
        let signature = format!("{}({}", table.name, table.args[..table.required].join(", "));
        let unbound = format!("{} WHERE arg_{} > 'a'", table.name, table.args[0]);
        let calls = (0..table.required).map(|count| table.call_with(count, &[]));
        for call in calls.chain([table.name.to_owned(), unbound]) {
            db.failure(&format!("SELECT * FROM {call}"), &[]).assert_mentions(&[&signature]);
            db.failure(&format!("SELECT * FROM doc, {call}"), &[]).assert_mentions(&[&signature]);
        }
    }
}

#[test]
fn order_by_is_obeyed_whether_or_not_it_is_the_natural_order() {
    let segments = "ordinal FROM seg_segments('ccc_a_bb', 'cccabb')";
    documents().check(&[
        (&format!("{segments} ORDER BY ordinal"), "1; 2; 3"),
        (&format!("{segments} ORDER BY ordinal DESC"), "3; 2; 1"),
        (&format!("{segments} ORDER BY text_pos DESC"), "3; 2; 1"),
        (&format!("{segments} ORDER BY text_len"), "2; 3; 1"),
        (&format!("{segments} ORDER BY segment, ordinal"), "2; 3; 1"),
        (&format!("{segments} ORDER BY ordinal LIMIT 1 OFFSET 1"), "2"),
        (&format!("{segments} WHERE ordinal > 1 LIMIT 1"), "2"),
        (
            "ordinal FROM seg_matches WHERE arg_text = 'abab' AND arg_pat IN ('a', 'b') AND arg_f = 1 ORDER BY 1",
            "1; 1; 2; 2",
        ),
        ("ordinal FROM doc, seg_segments(text, pat) ORDER BY ordinal", "1; 1; 2"),
        ("ordinal, count(*) FROM doc, seg_segments(text, pat) GROUP BY ordinal", "1, 2; 2, 1"),
    ]);
}

#[test]
fn ordering_by_ordinal_needs_no_sort() {
    let db = documents();
    for table in Function::all_tables() {
        let sorts = |order: &str| {
            let plan = db.rows(&format!("EXPLAIN QUERY PLAN {} ORDER BY {order}", table.query(&[])), &[]);
            plan.iter().any(|step| step[3].text().contains("B-TREE"))
        };
        assert!(!sorts("ordinal") && sorts("ordinal DESC"), "{}", table.name);
    }
}

#[test]
fn they_cannot_be_written_to_or_created() {
    let db = documents();
    for table in Function::all_tables() {
        db.failure(&format!("DELETE FROM {}", table.name), &[]).assert_mentions(&["may not be modified"]);
        db.failure(&format!("CREATE VIRTUAL TABLE copy USING {}", table.name), &[])
            .assert_mentions(&["no such module"]);
    }
}
