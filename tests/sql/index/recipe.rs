//! `sql/indexed-table.sql` on Debian's packages. The manual shows it on its own few rows.

use crate::data;
use crate::support::{Shell, quote, repository};

#[test]
#[ignore = "needs SEGSUB_DATA"]
fn the_recipe_gives_the_rows_of_a_scan_on_real_packages() {
    let recipe = std::fs::read_to_string(repository().join("sql/indexed-table.sql")).unwrap();
    let real_rows = format!(
        ".mode ascii\n.separator \"\\t\" \"\\n\"\n.import {} real\n.mode list\n.headers off
INSERT OR IGNORE INTO package(name, description, section, installs) SELECT name, description, section, kilobytes FROM real;
CREATE VIRTUAL TABLE",
        quote(&data::path("typed/packages.tsv"))
    );
    let scan = "SELECT count(*) FROM package WHERE seg_score(json_array(name, description), 'chess', 'json') >= 0.5;
        SELECT count(*) FROM sqlite_master WHERE name LIKE 'package_search%';";
    let out = Shell::new().run_file(&(recipe.replace("CREATE VIRTUAL TABLE", &real_rows) + scan));

    let lines: Vec<_> = out.lines().collect();
    assert_eq!(lines[1], "chess|The board game", "{out}");
    assert!(out.contains("\ngnuchess|"), "{out}");
    let [by_index, by_scan, left_behind] = lines.last_chunk().unwrap().map(|line| line.parse::<usize>().unwrap());
    assert_eq!((by_index, left_behind), (by_scan, 0));
    assert!(by_scan > 40, "{out}");
}
