//! `sql/diff.sql` on a user's own files.

use std::fs;
use std::process::Command;

use encoding_rs::WINDOWS_1252;

use super::saved::{Folder, every_way};
use crate::support::{Shell, Transcript};

/// A folder with the two versions, as `old file` and `new file`.
fn versions(old: impl AsRef<[u8]>, new: impl AsRef<[u8]>) -> Folder {
    let folder = Folder::new();
    folder.save("old file", old);
    folder.save("new file", new);
    folder
}

fn run(folder: &Folder, more: &[(&str, &str)]) -> Transcript {
    let [old, new] = ["old file", "new file"].map(|name| folder.path(name));
    Shell::recipe("diff.sql", &[&[(":old", old.as_str()), (":new", &new)], more].concat())
}

/// The lines in which the recipe marks the changed words.
fn marked(out: &str) -> Vec<&str> {
    out.lines().filter(|line| line.starts_with("line ")).collect()
}

#[test]
fn the_changed_words_are_the_same_however_the_versions_were_saved() {
    let new = "Café menu\nCrème brûlée: 5,00 €\n\nPâté\nTea";
    for (_, file) in every_way(new, WINDOWS_1252) {
        let Transcript { out, errors, .. } =
            run(&versions("Cafe\u{301} menu\nCrème brûlée: 5.00 €\nTea\n", &file), &[]);
        assert_eq!(marked(&out), ["line 2: Crème brûlée: 5[-.-]{+,+}00 €  {+Pâté+}"]);
        assert_eq!(errors.starts_with("The versions are saved differently"), file != new.as_bytes(), "{errors}");
    }
    let same = run(&versions(new, new), &[]);
    assert!(same.succeeded && same.out.is_empty() && same.errors == "The two versions are the same.\n");
    let errors = run(&versions("a\n", "\u{FEFF}a\r\n"), &[]).errors;
    assert!(errors.contains("old file is in UTF-8; ") && errors.contains("byte-order mark, with CRLF."), "{errors}");
}

#[test]
fn a_small_edit_is_marked_alone_and_a_rewritten_sentence_as_one_change() {
    for (old, new, right) in [
        ("九点出发，周日停航。", "十点出发，周日停航。", "[-九-]{+十+}点出发，周日停航。"),
        ("if (x < y) stop;", "if (x >= y) stop;", "if (x [-<-]{+>=+} y) stop;"),
        ("at\u{A0}nine", "at\u{A0}ten", "at [-nine-]{+ten+}"),
        ("a quick brown fox", "the quick brown dog", "[-a-]{+the+} quick brown [-fox-]{+dog+}"),
        ("one two is not a third", "one is not\ta third and more", "one [-two-] is not\ta third {+and more+}"),
        (
            "Boats leave the quay at dawn and return to the harbour by noon and tie up. Fares are 5 euros.",
            "Please keep the gangway clear and listen to the crew in fog and rain. Fares are 6 euros.",
            "[-Boats leave the quay at dawn and return to the harbour by noon and tie up-]\
             {+Please keep the gangway clear and listen to the crew in fog and rain+}. Fares are [-5-]{+6+} euros.",
        ),
        ("那年冬天的港口结冰了。", "我们喜欢的歌曲很好听。", "[-那年冬天的港口结冰了-]{+我们喜欢的歌曲很好听+}。"),
    ] {
        assert_eq!(marked(&run(&versions(old, new), &[]).clean()), [format!("line 1: {right}")]);
    }
}

#[test]
fn a_version_that_is_missing_or_not_text_is_named() {
    run(&versions("text", b"PK\x03\x04\x14\0"), &[]).refused(&["is a zip file", "new file' cannot be read as text"]);
    run(&versions("A line of a fixed width.\0\n", "text"), &[]).refused(&["old file' holds a NUL"]);
    let folder = versions("a", "b");
    Shell::recipe("diff.sql", &[(":old", &folder.path("old file"))]).refused(&[":new is not set"]);
    Shell::recipe("diff.sql", &[(":old", &folder.path("none")), (":new", &folder.path("new file"))]).refused(&["none"]);
}

#[test]
fn the_patch_is_written_to_no_folder_and_over_no_version() {
    let folder = versions("a", "b");
    for path in ["", "./old file", "new file"].map(|name| folder.path(name)) {
        run(&folder, &[(":patch", &path)]).refused(&["cannot be written to", &path]);
    }
    assert_eq!(["old file", "new file"].map(|name| fs::read(folder.path(name)).unwrap()), [b"a", b"b"]);
}

/// Asserts that `patch` and `git apply` both turn the old version into the new with the file `printed`.
#[track_caller]
fn assert_applies(folder: &Folder) {
    let [old, new] = ["old file", "new file"].map(|name| fs::read(folder.path(name)).unwrap());
    for program in [&["patch", "-p1", "-si"][..], &["git", "apply", "--whitespace=nowarn"]] {
        let mut command = Command::new(program[0]);
        assert!(command.args(&program[1..]).arg("printed").current_dir(folder.path("")).status().unwrap().success());
        assert!(fs::read(folder.path("old file")).unwrap() == new, "{program:?} on {:.200}", old.escape_ascii());
        folder.save("old file", &old);
    }
}

#[test]
#[ignore = "needs patch, git and Debian's common licences"]
fn all_that_it_prints_can_be_applied() {
    let licence = |name| fs::read_to_string(format!("/usr/share/common-licenses/{name}")).unwrap();
    let small = [["a\r\nb\r\n", "a\r\nc\r\n"], ["a\nb\n", "a\nb\r\n"], ["a\nb", "a\nc"], ["a\nb", "a\nb\n"], ["", "a"]];
    for [old, new] in small.map(|pair| pair.map(String::from)).into_iter().chain([["GPL-2", "GPL-3"].map(licence)]) {
        let folder = versions(old, new);
        folder.save("printed", run(&folder, &[]).out);
        assert_applies(&folder);
    }
    // A terminal cannot show every file, so these patches are written.
    for (_, file) in every_way("Café\nThé\n", WINDOWS_1252) {
        let folder = versions(&file[..file.len() - 2], &file);
        assert!(run(&folder, &[(":patch", &folder.path("printed"))]).succeeded);
        assert_applies(&folder);
    }
}
