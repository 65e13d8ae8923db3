//! The recipes on a user's own files and tables, adapted as their notes say.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use encoding_rs::{GBK, WINDOWS_1252};

use super::saved::every_way;
use crate::support::{Shell, quote, repository};

/// A recipe with its own `.mode` left out, so that `|` separates the columns.
pub fn recipe(name: &str) -> String {
    let script = fs::read_to_string(repository().join("sql").join(name)).unwrap();
    script.lines().filter(|line| !line.starts_with(".mode")).map(|line| format!("{line}\n")).collect()
}

pub fn data(name: &str) -> PathBuf {
    let folder = std::env::var_os("SEGSUB_DATA").expect("SEGSUB_DATA must name the folder of outside data");
    std::path::absolute(folder).unwrap().join(name)
}

/// Two folders, for `shared-passages.sql`.
struct Class(tempfile::TempDir);

impl Class {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn save(&self, name: &str, file: impl AsRef<[u8]>) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, file).unwrap();
    }

    fn script(&self, essays: &str, sources: &str) -> String {
        let [essays, sources] = [essays, sources].map(|name| quote(&self.0.path().join(name)));
        recipe("shared-passages.sql")
            .replace("'sql/samples/essays'", &essays)
            .replace("'sql/samples/sources'", &sources)
    }

    /// The passages without their positions, and the ranking.
    fn report(&self) -> [Vec<String>; 2] {
        let out = Shell::new().run_file(&self.script("essays", "sources"));
        let (passages, ranking): (Vec<_>, Vec<_>) = out.lines().partition(|line| line.matches('|').count() >= 5);
        let unplaced = |line: &str| {
            let fields: Vec<_> = line.splitn(6, '|').collect();
            [0, 2, 4, 5].map(|column| fields[column]).join("|")
        };
        [passages.into_iter().map(unplaced).collect(), ranking.into_iter().map(String::from).collect()]
    }
}

#[test]
fn passages_are_the_same_however_the_essays_were_saved() {
    let french = [
        "Le port a gelé la deuxième semaine. Aucun navire n'a pu partir.",
        "Hélas, aucun navire n’a pu\npartir : le port a gelé la deuxième\nsemaine.\n",
    ];
    let chinese =
        ["港口在一月的第二个星期结冰了。", "那年冬天很冷，\n港口在一月的第二个星期结冰了，没有船能够离开。\n"];
    for ([source, essay], legacy, passages, share) in [
        (
            french,
            WINDOWS_1252,
            &["6|aucun navire n’a pu partir", "7|le port a gelé la deuxième semaine"][..],
            "14|13|92.9",
        ),
        (chinese, GBK, &["14|港口在一月的第二个星期结冰了"], "27|14|51.9"),
    ] {
        let class = Class::new();
        class.save("sources/s", source);
        let mut files: Vec<_> = every_way(essay, legacy).into_iter().map(|(_, file)| file).collect();
        files.push(essay.replace('é', "e\u{301}").into());
        let names: Vec<_> = (10..10 + files.len()).collect();
        names.iter().zip(files).for_each(|(name, file)| class.save(&format!("essays/{name}"), file));

        let [found, ranking] = class.report();
        let right = names.iter().flat_map(|name| passages.iter().map(move |passage| format!("{name}|s|{passage}")));
        assert!(found.iter().map(|row| row.replace("e\u{301}", "é")).eq(right), "{found:#?}");
        assert_eq!(ranking, names.iter().map(|name| format!("{name}|{share}|s")).collect::<Vec<_>>());
    }
}

#[test]
fn words_count_once_and_no_passage_joins_two_sources() {
    let class = Class::new();
    class.save("sources/1", "a b c d e f g. p q r");
    class.save("sources/2", "s t u. b c d e f g h i");
    class.save("essays/deep/both", "a b c d e f g h i, p q r s t u");
    class.save("essays/empty", "");
    class.save("essays/.DS_Store", b"\0\0\0\x01Bud1\xFF");
    assert_eq!(class.report()[1], ["deep/both|15|9|60.0|2", "empty|0|0|0.0|"]);

    let of_two_files = Shell::new().run_file(&class.script("essays/deep/both", "sources/1"));
    assert!(of_two_files.contains("both|15|7|46.7|"), "{of_two_files}");
    let among_themselves = Shell::new().run_file(&class.script("sources/", "sources/"));
    assert!(among_themselves.ends_with("1|10|6|60.0|2\n2|11|6|54.5|1\n"), "{among_themselves}");
}

#[test]
fn a_file_that_is_not_text_is_named_with_the_cause() {
    for name in ["a.docx", "z.docx"] {
        let class = Class::new();
        class.save("sources/s.txt", "text");
        class.save("essays/m.txt", "text");
        class.save(&format!("essays/{name}"), b"PK\x03\x04\x14\0");
        let transcript = Shell::finish(Shell::new().start(&class.script("essays", "sources")));
        assert!(transcript.errors.contains("is a zip file"), "{}", transcript.errors);
        assert!(transcript.out.ends_with(&format!("essays/{name}\n")), "{}", transcript.out);
    }
}

#[test]
#[ignore = "needs SEGSUB_DATA"]
fn all_95_essays_are_ranked_as_they_were_saved() {
    let (class, corpus, mut labels, mut not_utf8) = (Class::new(), data("reuse/clough"), HashMap::new(), 0);
    for line in fs::read_to_string(corpus.join("file_information.csv")).unwrap().lines().skip(1) {
        let [name, task, category] = line.split(',').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let file = fs::read(corpus.join(name)).unwrap();
        not_utf8 += usize::from(str::from_utf8(&file).is_err());
        class.save(&format!("{}/{name}", if category == "orig" { "sources" } else { "essays" }), file);
        labels.insert(name.to_owned(), (category.to_owned(), format!("orig_task{task}.txt")));
    }
    let report = class.report();
    assert_eq!((report[1].len(), not_utf8), (95, 17));
    for line in &report[1][..40] {
        let (category, source) = &labels[line.split('|').next().unwrap()];
        assert!(category != "non" && line.ends_with(source), "{line}");
    }

    for name in labels.keys().filter(|name| !name.starts_with("orig")) {
        let file = fs::read(corpus.join(name)).unwrap();
        let clean = String::from_utf8(file.clone()).unwrap_or_else(|_| WINDOWS_1252.decode(&file).0.into());
        let read = crate::support::Db::open().value("SELECT seg_text(?1)", &[crate::support::Value::Blob(file)]);
        assert_eq!(read.text(), clean.trim_start_matches('\u{FEFF}'), "{name}");
    }
}

/// What `diff.sql` prints for two files: by line, and by word.
fn diffs(old: &Path, new: &Path) -> [String; 2] {
    let own = format!("SELECT readfile({}), readfile({}) FROM revision AS a", quote(old), quote(new));
    let out = Shell::new().run_file(&recipe("diff.sql").replace("SELECT a.body, b.body FROM revision AS a", &own));
    out.split_once("\n\n").map_or_else(Default::default, |(lines, words)| [format!("{lines}\n"), words.into()])
}

#[test]
fn a_diff_is_the_same_however_the_versions_were_saved() {
    let folder = tempfile::tempdir().unwrap();
    let [old, new] = ["old", "new"].map(|name| folder.path().join(name));
    fs::write(&old, "Cafe\u{301} menu\nCrème brûlée: 5.00 €\nTea\n").unwrap();
    for (_, file) in every_way("Café menu\nCrème brûlée: 5,00 €\n\nPâté\nTea", WINDOWS_1252) {
        fs::write(&new, file).unwrap();
        let by_line = "@@ -2,1 +2,3 @@\n-Crème brûlée: 5.00 €\n+Crème brûlée: 5,00 €\n+\n+Pâté\n";
        assert_eq!(diffs(&old, &new), [by_line, "line 2: Crème brûlée: [-5.00-]{+5,00+} € {+ Pâté+}\n"]);
    }
    assert_eq!(diffs(&old, &old), ["", ""]);
    assert_eq!(diffs(&old, &folder.path().join("none")), ["A version is missing.\n", ""]);
}

#[test]
#[ignore = "needs patch and Debian's common licences"]
fn patch_turns_one_licence_into_the_next_with_the_diff() {
    let folder = tempfile::tempdir().unwrap();
    let [patch, result] = ["patch", "result"].map(|name| folder.path().join(name));
    for names in [["GPL-2", "GPL-3"], ["LGPL-2.1", "GPL-2"], ["GFDL-1.2", "GFDL-1.3"]] {
        let [old, new] = names.map(|name| Path::new("/usr/share/common-licenses").join(name));
        fs::write(&patch, &diffs(&old, &new)[0]).unwrap();
        let status = std::process::Command::new("patch").arg("-so").args([&result, &old, &patch]).status().unwrap();
        assert!(status.success() && fs::read(&result).unwrap() == fs::read(&new).unwrap(), "{names:?}");
    }
}
