//! The manual is run: every example that shows a result must give it in the real shell.
//!
//! An example is an `sql` block, or an `sh` block of the form `sqlite3 < FILE`, with a `text` or unlabelled block right
//! after it. Earlier examples of the page, and earlier `sql` blocks that start with `CREATE`, set the scene.

use std::fs;
use std::path::PathBuf;

use crate::support::{FUNCTIONS, Shell, repository};

struct Block {
    language: String,
    body: String,
    /// Whether only blank lines lie between this block and the one before it.
    adjoins: bool,
}

fn blocks(page: &str) -> Vec<Block> {
    let (mut blocks, mut lines, mut adjoins) = (Vec::new(), page.lines(), false);
    while let Some(line) = lines.next() {
        if let Some(language) = line.trim_start().strip_prefix("```") {
            let body = lines.by_ref().take_while(|line| line.trim() != "```").map(|line| format!("{line}\n")).collect();
            blocks.push(Block { language: language.to_owned(), body, adjoins });
            adjoins = true;
        } else if !line.trim().is_empty() {
            adjoins = false;
        }
    }
    blocks
}

/// The words of each line, without the rules and bars that differ between output modes and shell versions.
fn cells(output: &str) -> Vec<String> {
    let is_rule = |line: &&str| line.chars().all(|character| matches!(character, '-' | '+' | '|' | ' ' | '─'..='╿'));
    let words = |line: &str| line.replace(['|', '│'], " ").split_whitespace().collect::<Vec<_>>().join(" ");
    output.lines().filter(|line| !is_rule(line)).map(words).collect()
}

/// What `script` prints after `scene` has run, errors included, without the shell's note of the line.
fn output(scene: &str, script: &str, headers: &str) -> Vec<String> {
    const CURTAIN: &str = "=== example ===";
    let transcript =
        Shell::finish(Shell::new().start(&format!("{scene}.print {CURTAIN}\n.headers {headers}\n{script}")));
    let (_, out) = transcript.out.split_once(CURTAIN).unwrap();
    let errors = transcript
        .errors
        .lines()
        .map(|line| format!("Error: {}\n", line.split_once(": ").map_or(line, |parts| parts.1)));
    cells(&(out.to_owned() + &errors.collect::<String>()))
}

/// Runs the examples of a page. Returns how many there were, and a report of those that are wrong.
fn run_examples(page: &str) -> (usize, String) {
    let (blocks, mut scene, mut count, mut wrong) = (blocks(page), String::new(), 0, String::new());
    for (i, block) in blocks.iter().enumerate() {
        let result = blocks.get(i + 1).filter(|next| next.adjoins && ["", "text"].contains(&next.language.as_str()));
        let script = match (block.language.as_str(), block.body.trim().strip_prefix("sqlite3 < ")) {
            ("sql", _) => block.body.clone(),
            ("sh", Some(file)) if result.is_some() => fs::read_to_string(repository().join(file)).unwrap(),
            _ => continue,
        };
        let mut sets_the_scene = script.starts_with("CREATE");
        if let Some(result) = result {
            let shown = cells(&result.body.replace("Runtime error: ", "Error: "));
            let got = output(&scene, &script, "on");
            if got != shown && output(&scene, &script, "off") != shown {
                wrong += &format!("\n{}shows\n{}but gives\n{}\n", block.body, result.body, got.join("\n"));
            }
            sets_the_scene = block.language == "sql" && !got.iter().any(|line| line.starts_with("Error: "));
            count += 1;
        }
        if sets_the_scene {
            scene += &script;
        }
    }
    (count, wrong)
}

fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(repository().join(folder)).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|found| found == extension)).collect()
}

fn pages() -> Vec<PathBuf> {
    [files("docs", "md"), files("docs/algorithms", "md"), vec![repository().join("README.md")]].concat()
}

fn whole_manual() -> String {
    pages().iter().map(|path| fs::read_to_string(path).unwrap()).collect()
}

#[test]
fn every_example_gives_the_result_it_shows() {
    let (mut examples, mut report) = (0, String::new());
    for path in pages() {
        let (count, wrong) = run_examples(&fs::read_to_string(&path).unwrap());
        examples += count;
        if !wrong.is_empty() {
            report += &format!("\n{}:{wrong}", path.display());
        }
    }
    assert!(report.is_empty(), "{report}");
    assert!(examples >= FUNCTIONS.len());
}

#[test]
fn a_wrong_example_is_noticed() {
    let is_right = |sql: &str, shown: &str| {
        run_examples(&format!("```sql\n{sql}\n```\n\n```text\n{shown}\n```\n")) == (1, String::new())
    };
    let sql = "SELECT min_segments('a_b', 'ab') AS n;";
    assert!(is_right(sql, "2") && is_right(sql, "┌───┐\n│ n │\n├───┤\n│ 2 │\n└───┘"));
    assert!(!is_right(sql, "3") && !is_right(sql, "m\n2") && !is_right("SELECT 2; SELECT seg_nothing();", "2"));
}

#[test]
fn every_function_has_a_reference_entry_with_its_signature_and_an_example() {
    let reference = whole_manual();
    for function in FUNCTIONS {
        let heading = format!("\n### {}\n", function.name);
        let (_, rest) = reference.split_once(&heading).unwrap_or_else(|| panic!("{} has no entry", function.name));
        let entry = rest.split("\n#").next().unwrap();
        let signature = format!("`{}({})`", function.name, function.args.join(", "));
        assert!(entry.replace(" [", "").replace(']', "").contains(&signature), "no {signature}");
        assert!(function.columns.iter().all(|column| entry.contains(&format!("`{column}`"))), "{}", function.name);
        let is_example = |pair: &[Block]| pair[0].body.contains(function.name) && pair[1].adjoins;
        assert!(blocks(entry).windows(2).any(is_example), "{} has no example", function.name);
    }
}

#[test]
fn every_recipe_is_shown_with_its_output() {
    let blocks = blocks(&whole_manual());
    for recipe in files("sql", "sql").iter().filter(|path| !path.ends_with("demo.sql")) {
        let command = format!("sqlite3 < sql/{}\n", recipe.file_name().unwrap().display());
        assert!(blocks.windows(2).any(|pair| pair[0].body == command && pair[1].adjoins), "{command}");
    }
}
