//! Real genes, paths and essays, against answers that come from elsewhere. They need `SEGSUB_DATA`.

use std::collections::HashMap;
use std::fs;
use std::path::PathBuf;

use crate::support::{Db, HUGE, Shell, Value, quote};

pub fn path(name: &str) -> PathBuf {
    let folder = std::env::var_os("SEGSUB_DATA").expect("SEGSUB_DATA must name the folder of outside data");
    std::path::absolute(folder).unwrap().join(name)
}

pub fn read(name: &str) -> Vec<u8> {
    fs::read(path(name)).unwrap_or_else(|error| panic!("{}: {error}", path(name).display()))
}

pub fn lines(name: &str) -> Vec<String> {
    String::from_utf8(read(name)).unwrap().lines().map(String::from).collect()
}

/// The rows of a tab-separated file, each by its column names.
pub fn records(name: &str) -> Vec<HashMap<String, String>> {
    let lines = lines(name);
    let fields = |line: &str| line.split('\t').map(String::from).collect::<Vec<_>>();
    lines[1..].iter().map(|line| fields(&lines[0]).into_iter().zip(fields(line)).collect()).collect()
}

#[test]
#[ignore = "needs SEGSUB_DATA"]
fn all_29_genes_need_as_many_segments_as_they_have_exons() {
    let (db, loci, genes) = (Db::open(), records("dna/loci.tsv"), records("dna/genes.tsv"));
    assert_eq!(genes.len(), 29);
    for gene in genes {
        let locus = loci.iter().find(|locus| locus["locus"] == gene["locus"]).unwrap();
        let spliced = gene["spliced_forward_strand"].as_str();
        let exons: usize = gene["n_exons"].parse().unwrap();
        let row = db.row(
            "SELECT min_segments(?1, ?2), min_segments(seg_revcomp(?1), seg_revcomp(?2)), count(*),
                    seg_embed(?1, ?2, ?3 - 1), seg_lcs(?1, ?2, ?3), group_concat(substr(?1, text_pos, text_len), '')
             FROM seg_segments(?1, ?2)",
            &[locus["sequence"].as_str().into(), spliced.into(), exons.into()],
        );
        let right = [exons.into(), exons.into(), exons.into(), 0.into(), spliced.len().into(), spliced.into()];
        assert_eq!(row, right, "{}", gene["exons"]);
    }
}

#[test]
#[ignore = "needs SEGSUB_DATA"]
fn all_92822_paths_agree_with_instr_and_glob() {
    let db = Db::with("CREATE TABLE file(path); BEGIN");
    for path in [lines("paths/test262.txt"), lines("paths/doocs-leetcode.txt")].concat() {
        db.rows("INSERT INTO file VALUES (?1)", &[path.into()]);
    }
    db.check(&[("count(*) FROM file", "92822")]);

    let mut patterns =
        ["e", ".js", "test", "README", "Solution.py", "arrproto", "regexpuni", "zzq", "面试题", "剑指II", "二树"]
            .map(String::from)
            .to_vec();
    // Whole paths, the longest among them, and every third character of each.
    let sample = "SELECT path FROM file WHERE rowid % 9000 = 0 OR length(path) = (SELECT max(length(path)) FROM file)";
    for row in db.rows(sample, &[]) {
        patterns.extend([row[0].text().into(), row[0].text().chars().step_by(3).collect()]);
    }
    for pat in patterns {
        let glob = pat.chars().fold(String::from("*"), |glob, character| match character {
            '*' | '?' | '[' => format!("{glob}[{character}]*"),
            _ => format!("{glob}{character}*"),
        });
        let row = db.row(
            "SELECT sum(seg_embed(path, ?1, 1) IS NOT (instr(path, ?1) > 0)),
                    sum(seg_embed(path, ?1, ?3) IS NOT (path GLOB ?2)),
                    sum((min_segments(path, ?1) IS NOT NULL) IS NOT (path GLOB ?2)),
                    max(path GLOB ?2)
             FROM file",
            &[pat.as_str().into(), glob.into(), HUGE.into()],
        );
        assert_eq!(row, [0, 0, 0, 1].map(Value::from), "{pat}");
    }
}

#[test]
#[ignore = "needs SEGSUB_DATA"]
fn all_37_vectors_of_other_libraries_agree() {
    let (db, vectors) = (Db::open(), lines("lcs/peer_vectors.jsonl"));
    assert_eq!(vectors.len(), 37);
    for line in vectors {
        let vector: serde_json::Value = serde_json::from_str(&line).unwrap();
        let [kind, a, b] = ["kind", "a", "b"].map(|key| vector[key].as_str().unwrap());
        let f = HashMap::from([("lcs", HUGE), ("substring", 1)])[kind];
        let sql = "SELECT seg_lcs(?1, ?2, ?3), seg_lcs_indep(?1, ?2, ?3, ?3), ifnull(sum(symbols), 0) FROM seg_lcs_segments(?1, ?2, ?3)";
        let right = Value::Integer(vector["length"].as_i64().unwrap());
        assert_eq!(db.row(sql, &[a.into(), b.into(), f.into()]), vec![right; 3], "{line}");
    }
}

/// The record of each essay, with the names of its file and of its source.
fn essays() -> Vec<(HashMap<String, String>, [String; 2])> {
    let essays = records("reuse/word_lcs.tsv");
    assert_eq!(essays.len(), 95);
    let files = |essay: &HashMap<_, _>| {
        [format!("reuse/clough/{}", essay["file"]), format!("reuse/clough/orig_task{}.txt", essay["task"])]
    };
    essays.into_iter().map(|essay| (essay.clone(), files(&essay))).collect()
}

#[test]
#[ignore = "needs SEGSUB_DATA"]
fn all_95_essays_have_their_published_word_lcs() {
    let db = Db::open();
    // As the published figures were made: invalid bytes dropped, and all but a-z and 0-9 turned into spaces.
    let cleaned = |name: String| {
        let text = read(&name).utf8_chunks().map(|chunk| chunk.valid().to_lowercase()).collect::<String>();
        Value::from(text.replace(|character: char| !character.is_ascii_alphanumeric(), " "))
    };
    for (essay, files) in essays() {
        let row = db.row("SELECT seg_length(?1, 'words'), seg_lcs(?1, ?2, 1000000, 'words')", &files.map(cleaned));
        let right = ["answer_words", "lcs_words"].map(|column| Value::Integer(essay[column].parse().unwrap()));
        assert_eq!(row, right, "{}", essay["file"]);
    }
}

#[test]
#[ignore = "needs SEGSUB_DATA"]
fn all_95_essays_run_as_they_are_through_readfile() {
    let essays = essays();
    let query = |(_, files): &(_, [String; 2])| {
        let [a, b] = files.each_ref().map(|name| format!("readfile({})", quote(&path(name))));
        format!(
            "SELECT seg_lcs({a}, {b}, 1000000, 'words nocase'), sum(symbols), min(substr({a}, a_pos, a_len) = segment)
             FROM seg_lcs_segments({a}, {b}, 1000000, 'words nocase');\n"
        )
    };
    let out = Shell::new().run(&essays.iter().map(query).collect::<String>());
    assert_eq!(out.lines().count(), 95);
    for (line, (essay, files)) in out.lines().zip(&essays) {
        let numbers: Vec<usize> = line.split('|').map(|number| number.parse().unwrap()).collect();
        assert_eq!(numbers[1..], [numbers[0], 1], "{}", essay["file"]);
        // The published figures drop or split at each run of other bytes. Each run changes two words at most.
        let runs = |name: &String| {
            read(name).chunk_by(|a, b| a.is_ascii() == b.is_ascii()).filter(|run| !run.is_ascii()).count()
        };
        let slack = 2 * files.iter().map(runs).sum::<usize>();
        assert!(numbers[0].abs_diff(essay["lcs_words"].parse().unwrap()) <= slack, "{}: {line}", essay["file"]);
    }
}
