//! `seg_patch`: its format, and what `patch` and `git apply` make of it.

use std::fs;
use std::path::Path;
use std::process::Command;

use fastrand::Rng;
use rusqlite::ErrorCode;
use rusqlite::limits::Limit;

use crate::support::{Db, Value, check, rounds};

/// The patch as bytes, since it is only valid UTF-8 if the inputs are.
fn patch(db: &Db, [a, b]: &[Vec<u8>; 2], context: usize) -> Vec<u8> {
    let params = [Value::Blob(a.clone()), Value::Blob(b.clone()), format!("context={context}").into()];
    let Value::Text(patch) = db.value("SELECT seg_patch(?, ?, ?)", &params) else { panic!("not TEXT") };
    patch
}

fn lines(file: &[u8]) -> impl Iterator<Item = &[u8]> {
    file.split_inclusive(|&byte| byte == b'\n')
}

/// Pairs of versions, in which each file has each of the kinds of line end, or a mix, with and without a final one.
fn versions(seed: u64, rounds: usize) -> Vec<[Vec<u8>; 2]> {
    const ENDS: [&[&str]; 4] = [&["\n"], &["\r\n"], &["\r"], &["\n", "\r\n", "\r"]];
    // Some look like the format's own lines, and some are equal only once they are decoded or normalised.
    const LINES: [&[u8]; 14] = [
        b"",
        b"a",
        b"  b",
        b"}",
        b"a ",
        b"-- a/file",
        b"++ b",
        b"@@ -1 +1 @@",
        b"\\ No newline at end of file",
        b"\xC3\xA9",
        b"e\xCC\x81",
        b"\xE9",
        b"\xEF\xBB\xBFa",
        b"\x0C",
    ];
    let (rng, mut pairs) = (&mut Rng::with_seed(seed), Vec::new());
    let styles: Vec<_> = ENDS.iter().flat_map(|ends| [(ends, true), (ends, false)]).collect();
    for styles in
        styles.iter().flat_map(|a| styles.iter().map(move |b| [a, b])).cycle().take(styles.len().pow(2) * rounds)
    {
        let (kinds, longest) = (rng.usize(2..=LINES.len()), rng.choice([2, 6, 40]).unwrap());
        let line = |rng: &mut Rng| (LINES[rng.usize(..kinds)], rng.usize(..3));
        let old: Vec<_> = (0..rng.usize(..=longest)).map(|_| line(rng)).collect();
        let mut new = old.clone();
        for _ in 0..rng.usize(..4) {
            let at = rng.usize(..=new.len());
            new.splice(at..new.len().min(at + rng.usize(..3)), (0..rng.usize(..3)).map(|_| line(rng)));
        }
        pairs.push([(old, styles[0]), (new, styles[1])].map(|(lines, &(ends, has_final_end))| {
            let mut parts: Vec<_> =
                lines.iter().flat_map(|&(line, end)| [line, ends[end % ends.len()].as_bytes()]).collect();
            if !has_final_end {
                parts.pop();
            }
            parts.concat()
        }));
    }
    pairs
}

/// Applies a patch from the definition of the format, and asserts that its numbers and its context are right.
fn applied(old: &[u8], patch: &[u8]) -> Vec<u8> {
    let old: Vec<_> = lines(old).collect();
    let (mut new, mut read, mut ends) = (Vec::<&[u8]>::new(), 0, [0, 0]);
    let mut patch = lines(patch).peekable();
    while let Some(line) = patch.next() {
        if line[0] == b'@' {
            assert_eq!([read, new.len()], ends);
            let [removed, added] = [1, 2].map(|field| {
                let field = &str::from_utf8(line).unwrap().split(' ').nth(field).unwrap()[1..];
                let (first, len) = field.split_once(',').unwrap_or((field, "1"));
                let [first, len] = [first, len].map(|number| number.parse::<usize>().unwrap());
                if len == 0 { first..first } else { first - 1..first - 1 + len }
            });
            new.extend(&old[read..removed.start]);
            (read, ends) = (removed.start, [removed.end, added.end]);
            assert_eq!(new.len(), added.start);
            continue;
        }
        let text = &line[1..line.len() - usize::from(patch.next_if(|next| next[0] == b'\\').is_some())];
        if line[0] != b'+' {
            assert_eq!(text, old[read]);
            read += 1;
        }
        if line[0] != b'-' {
            new.push(text);
        }
    }
    assert_eq!([read, new.len()], ends);
    [new.concat(), old[read..].concat()].concat()
}

#[test]
fn a_patch_is_shortest_and_gives_the_second_input_byte_for_byte() {
    let (db, rng) = (Db::open(), &mut Rng::with_seed(1));
    for pair in versions(2, rounds(40)) {
        let patch = patch(&db, &pair, rng.choice([0, 1, 3, i32::MAX as usize]).unwrap());
        assert_eq!(applied(&pair[0], &patch), pair[1], "{}", patch.escape_ascii());
        let [old, new] = pair.each_ref().map(|file| lines(file).collect::<Vec<_>>());
        let mut known = [&old[..], &new].concat();
        known.sort_unstable();
        let [old, new] = [old, new]
            .map(|file| file.iter().map(|line| known.partition_point(|it| it < line) as u32).collect::<Vec<_>>());
        let changed = lines(&patch).filter(|line| b"-+".contains(&line[0])).count();
        assert_eq!(changed, rapidfuzz::distance::indel::distance(old, new), "{}", patch.escape_ascii());
        assert_eq!(patch.is_empty(), pair[0] == pair[1]);
    }
}

/// Runs `program` once, on one patch for all the pairs, and asserts that it makes the second file of each from the
/// first.
fn check_program(program: &[&str], pairs: &[[Vec<u8>; 2]], context: usize) {
    let (db, folder, mut all) = (Db::open(), tempfile::tempdir().unwrap(), Vec::new());
    let pairs = || pairs.iter().enumerate().filter(|(_, [old, new])| old != new);
    for (name, pair) in pairs() {
        fs::write(folder.path().join(name.to_string()), &pair[0]).unwrap();
        all.extend(format!("--- a/{name}\n+++ b/{name}\n").bytes().chain(patch(&db, pair, context)));
    }
    fs::write(folder.path().join("all.patch"), all).unwrap();
    let mut command = Command::new(program[0]);
    // The user's own settings might have git convert line ends.
    command.env("GIT_CONFIG_GLOBAL", Path::new("/dev/null")).env("GIT_CONFIG_NOSYSTEM", "1");
    let output = command.args(&program[1..]).arg("all.patch").current_dir(&folder).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&[output.stdout, output.stderr].concat()));
    for (name, pair) in pairs() {
        let result = fs::read(folder.path().join(name.to_string())).unwrap();
        assert!(result == pair[1], "{program:?} misapplies {}", patch(&db, pair, context).escape_ascii());
    }
}

#[test]
#[ignore = "needs patch and git"]
fn patch_and_git_apply_it_under_every_mix_of_line_ends() {
    for context in [0, 1, 3] {
        let pairs = versions(context as u64, rounds(15));
        check_program(&["patch", "-p1", "--fuzz=0", "--batch", "-i"], &pairs, context);
        let git = ["git", "apply", "--unidiff-zero"];
        check_program(if context == 0 { &git } else { &git[..2] }, &pairs, context);
    }
}

#[test]
fn the_format_is_that_of_diff_u() {
    let numbers = "'1\n2\n3\n4\n5\n6\n7\n8\n9\n'";
    let changed =
        |options| format!("seg_patch({numbers}, replace(replace({numbers}, '2', 'x'), '7\n', ''), '{options}')");
    check(&[
        ("seg_patch('a\nb', 'a\nb\n')", "'@@ -1,2 +1,2 @@\n a\n-b\n\\ No newline at end of file\n+b\n'"),
        ("seg_patch('a\n', 'a\n'), seg_patch('', '')", "'', ''"),
        ("seg_patch('', 'a\n'), seg_patch('a\nb\n', '')", "'@@ -0,0 +1 @@\n+a\n', '@@ -1,2 +0,0 @@\n-a\n-b\n'"),
        ("seg_patch('a\r\n', 'a\n')", "'@@ -1 +1 @@\n-a\r\n+a\n'"),
        (&changed("context=0"), "'@@ -2 +2 @@\n-2\n+x\n@@ -7 +6,0 @@\n-7\n'"),
        (&changed("context=1"), "'@@ -1,3 +1,3 @@\n 1\n-2\n+x\n 3\n@@ -6,3 +6,2 @@\n 6\n-7\n 8\n'"),
        (&changed("context=2"), "'@@ -1,9 +1,8 @@\n 1\n-2\n+x\n 3\n 4\n 5\n 6\n-7\n 8\n 9\n'"),
        (
            &format!("seg_patch({numbers}, replace({numbers}, '5\n', ''))"),
            "'@@ -2,7 +2,6 @@\n 2\n 3\n 4\n-5\n 6\n 7\n 8\n'",
        ),
        (
            "seg_patch('[\n {\n  1\n }\n]\n', '[\n {\n  0\n },\n {\n  1\n }\n]\n', 'context=0')",
            "'@@ -1,0 +2,3 @@\n+ {\n+  0\n+ },\n'",
        ),
    ]);
}

#[test]
fn options_that_would_hide_a_change_and_results_that_are_too_long_are_errors() {
    let db = Db::open();
    db.failure("SELECT seg_patch('a', 'A', 'nocase')", &[])
        .assert_mentions(&["does not apply", "context=N, unlimited"]);
    db.failure("SELECT seg_patch('a', 'b', 'context=-1')", &[]).assert_mentions(&["'context' takes one whole number"]);
    db.set_limit(Limit::SQLITE_LIMIT_LENGTH, 1000).unwrap();
    assert_eq!(db.failure("SELECT seg_patch('', ?)", &["\n".repeat(600).into()]).code, ErrorCode::TooBig);
}

#[test]
fn a_utf16_database_refuses_a_patch_whose_bytes_it_cannot_keep() {
    let db = Db::with("PRAGMA encoding = 'UTF-16le'");
    db.check(&[("seg_patch(x'', x'C3A90A')", "'@@ -0,0 +1 @@\n+é\n'")]);
    db.failure("SELECT seg_patch(x'', x'E90A')", &[]).assert_mentions(&["seg_patch: a UTF-16 database"]);
}
