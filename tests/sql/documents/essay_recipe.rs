//! `sql/shared-passages.sql` on a user's own folders.

use std::collections::HashMap;
use std::fs;

use encoding_rs::{GBK, WINDOWS_1252};

use super::recipes::data;
use super::saved::{Folder, every_way};
use crate::support::{Db, Shell, Transcript, Value};

fn run(essays: &str, sources: &str, more: &[(&str, &str)]) -> Transcript {
    Shell::recipe("shared-passages.sql", &[&[(":essays", essays), (":sources", sources)], more].concat())
}

/// The lines that the recipe prints for the folders `essays` and `sources`.
fn report(class: &Folder, more: &[(&str, &str)]) -> Vec<String> {
    run(&class.path("essays"), &class.path("sources"), more).clean().lines().map(String::from).collect()
}

#[test]
fn the_report_is_the_same_however_the_essays_were_saved() {
    let french = [
        "Le port a gelé la deuxième semaine. Aucun navire n'a pu partir.",
        "Hélas, aucun navire n’a pu\npartir : oui, le port a gelé la deuxième\nsemaine.\n",
    ];
    let chinese =
        ["港口在一月的第二个星期结冰了。", "那年冬天很冷，\n港口在一月的第二个星期结冰了，没有船能够离开。\n"];
    let in_french = ["8|s|37|6|aucun navire n’a pu partir", "42|s|1|7|le port a gelé la deuxième semaine"];
    for ([source, essay], legacy, passages, share) in [
        (french, WINDOWS_1252, &in_french[..], "15|13|86.7"),
        (chinese, GBK, &["9|s|1|14|港口在一月的第二个星期结冰了"], "27|14|51.9"),
    ] {
        let (class, files) = (Folder::new(), every_way(essay, legacy));
        class.save("sources/s", source);
        let names = 10..10 + files.len();
        names.clone().zip(files).for_each(|(name, (_, file))| class.save(&format!("essays/{name}"), file));
        let ranking = names.clone().map(|name| format!("{name}|{share}|s|0"));
        let listing = names.flat_map(|name| passages.iter().map(move |passage| format!("{name}|{passage}")));
        let mut printed = report(&class, &[(":common", "1000")]);
        printed.retain(|line| !line.contains("at the top"));
        assert_eq!(printed, ranking.chain(listing).collect::<Vec<_>>());
    }
}

#[test]
fn words_count_once_and_no_passage_joins_two_sources() {
    let class = Folder::new();
    class.save("sources/1", "a b c d e f g. p q r");
    class.save("sources/2", "s t u. b c d e f g h i");
    class.save("essays/deep/both", "a b c d e f g h i, p q r s t u");
    class.save("essays/empty", "");
    class.save("essays/short", "a b c");
    for junk in [".DS_Store", "Thumbs.db", "deep/both~", "__MACOSX/._both"] {
        class.save(&format!("essays/{junk}"), b"\0\0\0\x01Bud1\xFF");
    }
    assert_eq!(report(&class, &[])[..3], ["deep/both|15|9|60.0|2|0", "empty|0|0|0.0||0", "short|3|0|0.0||0"]);
    let of_two_files = run(&class.path("essays/deep/both"), &class.path("sources/1"), &[]).clean();
    assert!(of_two_files.lines().next().unwrap().contains("both|15|7|46.7|"), "{of_two_files}");
}

#[test]
fn no_essay_is_its_own_source_however_its_folder_is_written() {
    let samples = "sql/samples/essays";
    let absolute = crate::support::repository().join(samples).display().to_string();
    let right = run(samples, samples, &[]).clean();
    assert_eq!(right, "first.txt|31|0|0.0||0\nsecond.txt|29|0|0.0||0\nthird.txt|13|0|0.0||0\n");
    for other in
        ["sql/samples/essays/", "./sql/samples/essays", "sql//samples/./essays", "src/../sql/samples/essays", &absolute]
    {
        assert_eq!(
            [run(samples, other, &[]).clean(), run(other, samples, &[]).clean()],
            [right.as_str(); 2],
            "{other}"
        );
    }
    // One of the two may lie inside the other.
    let alone = run("./sql/samples/essays/first.txt", &absolute, &[]).clean();
    assert_eq!(alone, "./sql/samples/essays/first.txt|31|0|0.0||0\n");
    assert!(run(samples, "sql/samples/", &[]).clean().starts_with("first.txt|31|22|71.0|sources/harbour.txt|0\n"));
}

#[test]
fn another_file_with_the_same_name_and_text_is_a_copy() {
    let class = Folder::new();
    ["ada/essay.txt", "ben/essay.txt"].iter().for_each(|name| class.save(name, "one two three four five six"));
    let ranking = "ada/essay.txt|6|6|100.0|ben/essay.txt|0\nben/essay.txt|6|6|100.0|ada/essay.txt|0\n";
    assert!(run(&class.path(""), &class.path("."), &[]).clean().starts_with(ranking));
    assert!(run(&class.path("ada"), &class.path("ben"), &[]).clean().starts_with("essay.txt|6|6|100.0|essay.txt|0\n"));
    #[cfg(unix)]
    {
        let elsewhere = Folder::new();
        std::os::unix::fs::symlink(class.path(""), elsewhere.path("link")).unwrap();
        assert!(run(&class.path(""), &elsewhere.path("link/"), &[]).clean().starts_with(ranking));
    }
}

const QUESTION: &str = "Explain in your own words why the harbour closed that winter.";

fn answers(answers: &[&str]) -> Folder {
    let class = Folder::new();
    (1..)
        .zip(answers)
        .for_each(|(name, answer)| class.save(&format!("essays/{name}"), format!("{QUESTION}\n{answer}")));
    class.save("sources/sheet", format!("{QUESTION} The ice was too thick for any ship."));
    class
}

#[test]
fn what_most_essays_share_is_left_out_and_shown() {
    let class = answers(&["Because the ice was too thick for any ship.", "Nobody had the money to keep it open."]);
    class.save("essays/3", format!("{QUESTION} I think nobody had the money to keep it open."));
    let left_out = "1|Explain in your own words why the harbour closed that winter";
    let copied = "1|71|sheet|63|8|the ice was too thick for any ship";
    assert_eq!(report(&class, &[]), ["1|9|8|88.9|sheet|11", "2|8|0|0.0||11", "3|10|0|0.0||11", left_out, copied]);
    let among_themselves = run(&class.path("essays"), &class.path("essays"), &[]).clean();
    assert!(among_themselves.starts_with("2|8|8|100.0|3|11\n3|10|8|80.0|2|11\n1|9|0|0.0||11\n"), "{among_themselves}");
}

#[test]
fn a_question_that_too_few_essays_repeat_is_pointed_out_and_can_be_named() {
    let class = answers(&["Thick ice kept every ship away.", "Nobody had the money to keep it open."]);
    class.save("question", QUESTION);
    let essays = class.path("essays");
    let out = run(&essays, &essays, &[]).clean();
    assert!(out.contains("1 and 2 both have \"Explain in your") && out.contains(":question"), "{out}");
    let out = run(&essays, &essays, &[(":question", &class.path("question"))]).clean();
    assert!(out.starts_with("1|6|0|0.0||11\n2|8|0|0.0||11\n") && !out.contains(":question"), "{out}");
}

#[test]
fn the_report_grows_with_the_essays_and_not_with_their_pairs() {
    let class = Folder::new();
    for name in 0..120 {
        class.save(
            &format!("essays/{name}"),
            format!("Essay {name}: one of three groups says {0} and {0} again.", name % 3),
        );
    }
    let out = run(&class.path("essays"), &class.path("essays"), &[(":least", "7")]).clean();
    let lines: Vec<_> = out.lines().filter(|line| line.contains('|')).collect();
    assert!(lines.len() == 2 * 120 && lines[..120].iter().all(|line| line.contains("|11|9|81.8|")), "{out}");
}

#[test]
fn a_file_that_is_not_plain_text_is_named_with_the_cause() {
    for (name, file, cause) in [
        ("a.docx", &b"PK\x03\x04\x14\0"[..], "is a zip file"),
        ("z.docx", b"PK\x03\x04\x14\0", "is a zip file"),
        ("z.txt", br"{\rtf1\ansi{\fonttbl\f0\fswiss Helvetica;} Hello}", "is RTF"),
        ("z.txt", b"A line of a fixed width.\0\n", "holds a NUL"),
        ("z.doc", b"\xEF\xBB\xBF\r\n<!DOCTYPE HTML><p>Hello", "is HTML"),
    ] {
        let class = Folder::new();
        class.save("sources/s.txt", "text");
        class.save("essays/m.txt", "text");
        class.save(&format!("essays/{name}"), file);
        let transcript = run(&class.path("essays"), &class.path("sources"), &[]);
        transcript.refused(&[&format!("essays/{name}'"), cause]);
        assert!(!transcript.errors.contains("m.txt") && !transcript.errors.contains("s.txt"), "{}", transcript.errors);
    }
    let class = Folder::new();
    class.save("essays/.hidden", "text");
    run(&class.path("essays"), "sql/samples/sources", &[]).refused(&["no file to read in", "essays'"]);
}

#[test]
#[ignore = "needs SEGSUB_DATA"]
fn all_95_essays_are_ranked_as_they_were_saved() {
    let (class, corpus, mut labels, mut not_utf8) = (Folder::new(), data("reuse/clough"), HashMap::new(), 0);
    for line in fs::read_to_string(corpus.join("file_information.csv")).unwrap().lines().skip(1) {
        let [name, task, category] = line.split(',').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let file = fs::read(corpus.join(name)).unwrap();
        not_utf8 += usize::from(str::from_utf8(&file).is_err());
        class.save(&format!("{}/{name}", if category == "orig" { "sources" } else { "essays" }), &file);
        labels.insert(name.to_owned(), (category.to_owned(), format!("|orig_task{task}.txt|0")));

        let clean = String::from_utf8(file.clone()).unwrap_or_else(|_| WINDOWS_1252.decode(&file).0.into());
        let read = Db::open().value("SELECT seg_text(?1)", &[Value::Blob(file)]);
        assert_eq!(read.text(), clean.trim_start_matches('\u{FEFF}'), "{name}");
    }
    let report = report(&class, &[]);
    let ranking: Vec<_> = report.iter().take_while(|line| line.ends_with("|0")).collect();
    assert_eq!((ranking.len(), not_utf8), (95, 17));
    for line in &ranking[..40] {
        let (category, source) = &labels[line.split('|').next().unwrap()];
        assert!(category != "non" && line.ends_with(source), "{line}");
    }
}
