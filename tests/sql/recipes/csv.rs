//! `sql/common/csv.sql`, through which every recipe reads a CSV file.

use encoding_rs::WINDOWS_1252;
use fastrand::Rng;
use serde_json::json;

use crate::documents::saved::every_way;
use crate::support::{Shell, Transcript, quote, random_text, rounds};

/// Reads each file in turn. For each, it prints a line with the names of the columns, and then the rows.
fn read_each(files: &[Vec<u8>], columns: &str) -> Transcript {
    let folder = tempfile::tempdir().unwrap();
    let mut script = String::from(
        ".load ./libsegsub
CREATE TEMP VIEW parameter(name, kind, need, value) AS SELECT 0, 0, 0, 0 WHERE 0;
.read sql/common/parameters.sql\n",
    );
    for (number, bytes) in files.iter().enumerate() {
        let path = folder.path().join(format!("list {number}.csv"));
        std::fs::write(&path, bytes).unwrap();
        script += &format!(
            "CREATE TEMP TABLE csv AS SELECT {} AS path, json_array({columns}) AS columns;
.read sql/common/csv.sql
SELECT json_group_array(name) FROM csv_column; SELECT fields FROM csv_row;\n",
            quote(&path)
        );
    }
    Shell::new().try_file(&script)
}

fn read(text: &str, columns: &str) -> Transcript {
    read_each(&[text.into()], columns)
}

fn lines(rows: &[Vec<String>]) -> String {
    rows.iter().map(|row| format!("{}\n", json!(row))).collect()
}

#[test]
fn every_encoding_line_end_and_separator_gives_the_same_rows() {
    let right = "[\"id\",\"name\"]\n[\"1\",\"Müller & Söhne für Straßen\"]\n[\"2\",\"two\\nlines, 5€\"]\n";
    for separator in [",", ";", "\t", "|"] {
        let text = "id~name\n1~Müller & Söhne für Straßen\n2~\"two\nlines, 5€\"\n".replace('~', separator);
        let files: Vec<_> = every_way(&text, WINDOWS_1252).into_iter().map(|(_, bytes)| bytes).collect();
        for columns in ["", "'id', 'name'"] {
            assert_eq!(read_each(&files, columns).clean(), right.repeat(files.len()), "{separator:?}");
        }
    }
}

#[test]
fn any_fields_come_back_as_they_were_written() {
    let (rng, mut files, mut right) = (&mut Rng::with_seed(22), Vec::new(), String::new());
    let mut whole = String::new();
    for _ in 0..rounds(60) {
        let (separator, width, quotes_all) = (rng.choice([",", ";", "\t", "|"]).unwrap(), rng.usize(2..5), rng.bool());
        let mut rows = vec![["a", "b", "c", "d"].map(String::from)[..width].to_vec()];
        for _ in 0..rng.usize(1..8) {
            let field = |_| {
                let len = rng.usize(0..6);
                random_text(rng, "xé\"\"\\u,;|\t\n ", len).trim_matches([' ', '\t']).to_owned()
            };
            rows.push((0..width).map(field).collect());
        }
        let written = |field: &String| {
            let needs_quotes =
                quotes_all || field.starts_with('"') || field.contains(separator) || field.contains('\n');
            if needs_quotes { format!("\"{}\"", field.replace('"', "\"\"")) } else { field.clone() }
        };
        let file: String =
            rows.iter().map(|row| row.iter().map(written).collect::<Vec<_>>().join(separator) + "\n").collect();
        files.push(file.into_bytes());
        rows.retain(|row| row.iter().any(|field| !field.is_empty()));
        whole += &lines(&rows);
        right += &lines(&rows.iter().map(|row| vec![row[1].clone(), row[0].clone()]).collect::<Vec<_>>());
    }
    assert_eq!(read_each(&files, "'b', NULL, 'a'").clean(), right);
    assert_eq!(read_each(&files, "").clean(), whole);
}

#[test]
fn what_surrounds_the_table_is_left_out() {
    let files = [
        "id,name\n1,Ann\n2,Bo",
        "id,name\n\n1,Ann\n  \n,\n2,Bo\n\n,\n\x1A",
        "id,name\r\r\n1,Ann\r\r\n2,Bo\r\r\n",
        "id , name \n 1, \"Ann\"\n2,\u{A0}Bo\t,\n",
        "sep=;\nid;name\n1;Ann\n2;Bo\n",
        "Staff;\n;\nid;name\n1;Ann\n2;Bo\n",
        "\"Staff\"\nSaved by Cy, on Monday\n\nid;name\n1;Ann\n2;Bo\n",
        "# Saved: Monday, 9:00\nid,name\n1,Ann\n2,Bo\n",
        "\u{FEFF}id,name\n1,Ann\n\u{FEFF}id,name\n2,Bo\n",
    ];
    for (file, columns) in files.iter().flat_map(|file| [(file, ""), (file, "'id', 'name'")]) {
        assert_eq!(read(file, columns).clean(), "[\"id\",\"name\"]\n[\"1\",\"Ann\"]\n[\"2\",\"Bo\"]\n", "{file:?}");
    }
}

#[test]
fn a_title_that_could_be_a_header_is_remarked_on() {
    let run = read("Saved by,Cy\n\nid,name,age\n1,Ann,30\n", "");
    assert_eq!(run.out, "[\"id\",\"name\",\"age\"]\n[\"1\",\"Ann\",\"30\"]\n");
    assert!(run.succeeded && run.errors.contains("row 3, and not: Saved by,Cy"), "{}", run.errors);
}

#[test]
fn a_comma_in_a_file_with_another_separator_or_one_column_is_text() {
    let both = "[\"Last, first\",\"n\"]\n[\"Poe, E\",\"1,5\"]\n";
    assert_eq!(read("Last, first;n\nPoe, E;1,5\n", "").clean(), both);
    assert_eq!(read("Last, first\tn\nPoe, E\t1,5\n", "").clean(), both);
    assert_eq!(read("\"Last, first\";n\nPoe, E;1,5\n", "").clean(), both);
    let decimals = read("n;kg\na;1,5\n\nb;2,5\n", "").clean();
    assert_eq!(decimals, "[\"n\",\"kg\"]\n[\"a\",\"1,5\"]\n[\"b\",\"2,5\"]\n");
    let after_a_blank = read("name,n\nAnn,1\n\n\"Poe, E, A\",2\n", "").clean();
    assert_eq!(after_a_blank, "[\"name\",\"n\"]\n[\"Ann\",\"1\"]\n[\"Poe, E, A\",\"2\"]\n");
    let one = "[\"full name\"]\n[\"Poe, E\"]\n[\"Eco, U\"]\n";
    assert_eq!(read("FullName\nPoe, E\nEco, U\n", "'full name'").clean(), one);
    assert_eq!(read("full name\n\"Poe, E\"\n\"Eco, U\"\n", "").clean(), one);
    read("full name\nPoe, E\nEco, U\n", "").refused(&["'full name'", "Name the column"]);
}

#[test]
fn a_file_that_cannot_be_read_for_sure_is_refused_with_the_cause() {
    for (file, words) in [
        ("\n\n", &["is empty"][..]),
        ("PK\x03\x04\x14\0", &["zip file"]),
        ("id,name\n1,Ann\0 and a long way on\n", &["zero bytes"]),
        ("Staff,\nid,nom\n1,Ann\n", &["'name'", "id,nom"]),
        ("name,Name\nAnn,Bo\n", &["exactly one column 'name'"]),
        ("id,name\n1,Ann\n\n2,Poe, E\n", &["Row 4", "more fields", "Poe"]),
        ("id,name\n1,\"Ann\n2,Bo\n", &["never closed", "\"Ann"]),
        ("id,name\n1,\"Ann\n2,\"Bo\"\n", &["never closed", "\"Ann"]),
    ] {
        read(file, "'name'").refused(&[words, &["list 0.csv"]].concat());
    }
}

#[test]
fn a_file_in_an_old_mac_or_dos_encoding_is_refused_and_not_misread() {
    for file in
        [&b"name\rM\x9Fller\r"[..], b"name\rJos\x8E\r", b"name\r\nCaf\x82 Ren\x82e\r\n", b"name\r\nSch\x84fer\r\n"]
    {
        read_each(&[file.into()], "").refused(&["Mac or DOS", "Row 2"]);
    }
    let files = [b"name\n\x8Akoda\x86\n".into(), "name\nJosŽ\n".into(), "\u{FEFF}name\nJosŽ\n".into()];
    let right = ["Škoda†", "JosŽ", "JosŽ"].map(|name| format!("[\"name\"]\n[\"{name}\"]\n"));
    assert_eq!(read_each(&files, "").clean(), right.concat());
}

#[test]
#[ignore = "needs SEGSUB_DATA"]
fn real_lists_give_the_rows_that_the_shell_imports() {
    for name in ["lists/abt-buy.b.csv", "lists/amazon-google.b.csv", "names/dblp-acm-dblp.csv"] {
        let import = format!(
            "CREATE TABLE t(a, b);\n.import --csv {} t\nSELECT json_array(trim(a), trim(b)) FROM t;",
            quote(&crate::data::path(name))
        );
        let right = Shell::new().run(&import);
        assert!(right.lines().count() > 1000 && read_each(&[crate::data::read(name)], "").clean() == right, "{name}");
    }
}
