//! `sql/common/parameters.sql`, through which every recipe takes its parameters.

use crate::support::{Shell, Transcript};

const RECIPE: &str = "
CREATE TEMP VIEW parameter(name, kind, need, value) AS VALUES
  (':file', 'file', 'required', 'README.md'), (':folder', 'path', 'optional', NULL), (':word', 'text', 'optional', NULL),
  (':count', 'count', 'optional', 3), (':share', 'number', 'optional', 0.5);
.read sql/common/parameters.sql
SELECT :file, :folder, :word, :count, :share;
";

/// Runs the recipe after `.param set` with each of `settings`, exactly as they are written.
fn with(settings: &[&str]) -> Transcript {
    settings
        .iter()
        .fold(Shell::new(), |shell, setting| shell.command(&format!(".param set {setting}")))
        .try_file(RECIPE)
}

#[test]
fn a_parameter_is_the_users_own_or_else_the_default_or_the_sample() {
    assert_eq!(with(&[]).clean(), "README.md|||3|0.5\n");
    assert_eq!(with(&[":file Makefile"]).clean(), "Makefile|||3|0.5\n");
    assert_eq!(with(&[":file Makefile", ":folder sql", ":word 'a b'", ":share 1"]).clean(), "Makefile|sql|a b|3|1\n");
}

#[test]
fn a_wrong_parameter_is_named_with_its_value() {
    with(&[":fiel Makefile"]).refused(&["no parameter :fiel", ":file, :folder"]);
    with(&["file Makefile"]).refused(&["no parameter file"]);
    with(&[":count 4"]).refused(&[":file is not set"]);
    with(&[":file NULL"]).refused(&[":file is not set"]);
    with(&[":file 'no such file'"]).refused(&[":file is 'no such file'"]);
    with(&[":file ~/Makefile"]).refused(&["the ~ in full"]);
    with(&[":file sql"]).refused(&[":file is 'sql'"]);
    with(&[":file Makefile", ":folder nowhere"]).refused(&["nowhere"]);
    for (name, value) in [(":count", "1.5"), (":count", "-1"), (":count", "two"), (":share", "0,8"), (":share", "NULL")]
    {
        with(&[":file Makefile", &format!("{name} {value}")]).refused(&[&format!("{name} must be"), value]);
    }
}

/// The shell prints its help for such a command, sets nothing, and goes on.
#[test]
#[cfg(unix)]
fn a_value_with_a_space_or_none_at_all_stops_the_recipe() {
    for (settings, name) in
        [(&[":file my file.txt"][..], ":file"), (&[":file "], ":file"), (&[":file Makefile", ":word a b"], ":word")]
    {
        let run = with(settings);
        assert!(!run.succeeded && !run.out.contains("|3|"), "{}", run.out);
        assert!(run.errors.contains(&format!("did not set {name}")), "{}", run.errors);
    }
}

#[test]
fn text_that_the_shell_took_for_a_sum_is_remarked_on() {
    let run = with(&[":file Makefile", ":word 2024-03"]);
    assert!(run.errors.contains(":word as the number 2021"), "{}", run.errors);
    assert_eq!(with(&[":file Makefile", ":word \"'2024-03'\""]).clean(), "Makefile||2024-03|3|0.5\n");
}
