//! `best-match.sql` and `near-duplicates.sql`, on CSV files as people save them and on real lists.

use std::collections::HashSet;
use std::fs;

use encoding_rs::WINDOWS_1252;
use tempfile::TempDir;

use super::recipes::data;
use crate::support::{Shell, Transcript, quote, utf16};

/// Runs a recipe on files with these contents, and with these other parameters.
fn run(recipe: &str, files: &[(&str, &[u8])], others: &[(&str, &str)]) -> Transcript {
    let folder = TempDir::new().unwrap();
    let save = |(name, contents): &(&str, &[u8])| {
        let path = folder.path().join(format!("my {}.csv", &name[1..]));
        fs::write(&path, contents).unwrap();
        path.display().to_string()
    };
    let paths: Vec<String> = files.iter().map(save).collect();
    let files = files.iter().zip(&paths).map(|((name, _), path)| (*name, path.as_str()));
    Shell::recipe(recipe, &files.chain(others.iter().copied()).collect::<Vec<_>>())
}

fn best_match(wanted: impl AsRef<[u8]>, known: impl AsRef<[u8]>, others: &[(&str, &str)]) -> Transcript {
    run("best-match.sql", &[(":wanted", wanted.as_ref()), (":known", known.as_ref())], others)
}

fn near_duplicates(list: impl AsRef<[u8]>, others: &[(&str, &str)]) -> Transcript {
    run("near-duplicates.sql", &[(":list", list.as_ref())], others)
}

/// The rows of CSV after its header, with `|` between the fields and no quotes, which shells place differently.
fn rows(csv: &str) -> Vec<String> {
    let row = |line: &str| {
        let pieces = line.split('"').enumerate();
        pieces.map(|(at, piece)| if at % 2 == 0 { piece.replace(',', "|") } else { piece.into() }).collect()
    };
    csv.lines().skip(1).map(row).collect()
}

const KNOWN: &str = "name\nMüller AG\n\"Smith, Ada\"\nOak shelf 60\nOak shelf 90\n";

#[test]
fn each_row_gets_its_best_two_and_a_verdict() {
    let wanted = "name,n\nAG Muller,1\nShelf oak,1\nMilk & honey,1\nZzz,1\n-,1\n,1\n";
    assert_eq!(
        rows(&best_match(wanted, KNOWN, &[]).clean()),
        [
            "2|AG Muller|match|2|Müller AG|1.0|3|Smith, Ada|0.1",
            "3|Shelf oak|check|4|Oak shelf 60|0.8|5|Oak shelf 90|0.8",
            "4|Milk & honey|weak|2|Müller AG|0.1|||",
            "5|Zzz|none||||||",
            "6|-|none||||||",
            "7||none||||||",
        ]
    );
    let verdicts = |others| -> Vec<String> {
        rows(&best_match(wanted, KNOWN, others).clean())
            .iter()
            .map(|row| row.split('|').nth(2).unwrap().into())
            .collect()
    };
    assert_eq!(verdicts(&[(":cutoff", "0.9")])[..3], ["match", "weak", "weak"]);
    assert_eq!(verdicts(&[(":cutoff", "0"), (":lead", "0")])[..3], ["match", "match", "match"]);
}

#[test]
fn a_file_as_a_spreadsheet_saves_it_gives_the_result_of_a_clean_one() {
    let clean = "id,name\n1,Müller AG\n2,\"Müller, AG\"\n";
    let semicolons = "ID;Name\r\n1; Müller AG\r\n2;Müller, AG\r\n;\r\n\r\n";
    let expected = [best_match(clean, clean, &[]).clean(), near_duplicates(clean, &[]).clean()];
    assert_eq!(rows(&expected[1]), ["2|Müller AG|3|Müller, AG|0.95"]);
    for saved in [
        format!("\u{FEFF}{clean}").into_bytes(),
        clean.replace('\n', "\r").into_bytes(),
        WINDOWS_1252.encode(semicolons).0.into_owned(),
        utf16(&semicolons.replace(';', "\t"), u16::to_le_bytes),
    ] {
        assert_eq!([best_match(&saved, &saved, &[]).clean(), near_duplicates(&saved, &[]).clean()], expected);
    }
}

#[test]
fn names_may_span_columns_and_rows_may_have_keys() {
    let (wanted, known) = ("No.;Last name;First name\n007;Smith;Ada\n", "person,ref\nAda Smith,A-1\n");
    let columns = [(":wanted_column", "first name+last name"), (":known_column", "Person")];
    let keys = [(":wanted_key", "No."), (":known_key", "ref")];
    let found = best_match(wanted, known, &[columns, keys].concat()).clean();
    assert_eq!(rows(&found), ["007|Ada Smith|match|A-1|Ada Smith|1.0|||"]);
    let people = "id,name\nx,Ada Smith\ny,\"Smith, Ada\"\n";
    let found = near_duplicates(people, &[(":key", "id"), (":options", "sortwords")]).clean();
    assert_eq!(rows(&found), ["x|Ada Smith|y|Smith, Ada|1.0"]);
}

#[test]
fn what_cannot_be_read_without_a_guess_is_refused_with_its_cause() {
    best_match("sku,product\n1,Oak\n", KNOWN, &[]).refused(&[":wanted_column", "'sku', 'product'"]);
    best_match(KNOWN, "name,title\nAda,Dr\n", &[]).refused(&[":known_column"]);
    best_match(KNOWN, KNOWN, &[(":known_column", "nmae")]).refused(&["nmae"]);
    best_match(KNOWN, KNOWN, &[(":wanted_key", "id")]).refused(&["no column 'id'"]);
    best_match(KNOWN, "name\n", &[]).refused(&["known.csv", "no rows"]);
    best_match(KNOWN, KNOWN, &[(":cutoff", "80")]).refused(&[":cutoff", "80"]);
    best_match(KNOWN, KNOWN, &[(":cutof", "0.5")]).refused(&[":cutof"]);
    run("best-match.sql", &[(":wanted", KNOWN.as_bytes())], &[]).refused(&[":known is not set"]);
    near_duplicates(KNOWN, &[(":cutoff", "80")]).refused(&["cutoff", "80"]);
    near_duplicates(KNOWN, &[(":options", "nocsae")]).refused(&["nocsae"]);
}

#[test]
fn a_first_row_that_may_be_a_name_is_not_dropped_in_silence() {
    let found = best_match("Ada Smith\nMuller AG\n", KNOWN, &[]);
    assert!(found.succeeded && found.errors.contains("'Ada Smith', is taken for a header"), "{}", found.errors);
    assert_eq!(rows(&found.out).len(), 1);
}

#[test]
fn blanks_are_not_near_duplicates() {
    let list = format!("name,n\n{}Zoë,1\nZOE,1\n", ",1\n  ,1\n\u{A0},1\n--,1\n".repeat(10));
    assert_eq!(rows(&near_duplicates(list, &[]).clean()), ["42|Zoë|43|ZOE|1.0"]);
}

#[test]
#[ignore = "needs SEGSUB_DATA"]
fn near_duplicates_among_the_acm_titles_are_those_of_all_pairs() {
    let file = data("names/dblp-acm-acm.csv");
    let found = rows(&near_duplicates(fs::read(&file).unwrap(), &[(":key", "id")]).clean());
    let all_pairs = Shell::new().run(&format!(
        ".import --csv {} title\n.mode csv\n.headers on
         SELECT a.id, trim(a.name), b.id, trim(b.name), round(seg_similarity(trim(a.name), trim(b.name), 3, 'nocase loose'), 2)
         FROM title a JOIN title b ON a.rowid < b.rowid AND seg_similarity(trim(a.name), trim(b.name), 3, 'nocase loose', 0.8)
         ORDER BY seg_similarity(trim(a.name), trim(b.name), 3, 'nocase loose') DESC, a.rowid, b.rowid;",
        quote(&file)
    ));
    assert!(found.len() > 100 && found == rows(&all_pairs));
}

/// The floors are a little below the figures of `docs/duplicates.md`. The titles are looked up the other way round
/// here, so that more of them have no true pair.
#[test]
#[ignore = "needs SEGSUB_DATA"]
fn the_best_matches_of_real_lists_are_mostly_the_true_pairs() {
    let lists = |name: &str| ["a", "b", "pairs"].map(|part| format!("lists/{name}.{part}.csv"));
    let titles = ["dblp", "acm", "gt"].map(|part| format!("names/dblp-acm-{part}.csv"));
    for (files, floor) in
        [(lists("abt-buy"), 0.91), (lists("amazon-google"), 0.65), (lists("restaurants"), 0.84), (titles, 0.9)]
    {
        let [wanted, known, truth] = files.each_ref().map(|file| fs::read_to_string(data(file)).unwrap());
        let found = rows(&best_match(&wanted, known, &[(":wanted_key", "id"), (":known_key", "id")]).clean());
        assert_eq!(found.len(), wanted.lines().count() - 1);
        let truth: HashSet<_> = truth.lines().skip(1).filter_map(|pair| pair.split_once(',')).collect();
        let pairable = truth.iter().map(|pair| pair.0).collect::<HashSet<_>>().len();
        let pairs = found.iter().filter_map(|row| {
            let (before, after) = row.split_once("|match|").or_else(|| row.split_once("|check|"))?;
            Some((before.split('|').next()?, after.split('|').next()?))
        });
        let right = pairs.clone().filter(|pair| truth.contains(pair)).count();
        let f1 = 2.0 * right as f64 / (pairs.count() + pairable) as f64;
        assert!(f1 >= floor, "{} has an F1 of {f1}", files[0]);
    }
}
