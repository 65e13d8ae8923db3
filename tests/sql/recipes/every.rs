//! The rule that every recipe keeps: once a user has given any parameter, it does not answer from its samples.

use std::fs;

use super::script;
use crate::support::{Shell, repository};

/// The demo is a tour, and takes no input.
fn recipes() -> Vec<String> {
    let names = fs::read_dir(repository().join("sql")).unwrap().map(|entry| entry.unwrap().file_name());
    let names = names.map(|name| name.into_string().unwrap());
    names.filter(|name| name.ends_with(".sql") && name != "demo.sql").collect()
}

struct Parameter {
    name: String,
    is_required: bool,
    is_path: bool,
    /// Its sample or default if it has one, and else a value of its kind.
    value: String,
}

fn parameters_of(recipe: &str) -> Vec<Parameter> {
    let script = script(recipe);
    let (list, _) = script.split_once(".read sql/common/parameters.sql").unwrap_or_else(|| panic!("{recipe}"));
    let query =
        "SELECT name, need, kind, ifnull(value, iif(kind IN ('file', 'path'), 'LICENSE-MIT', 1)) FROM parameter;";
    let parameter = |line: &str| {
        let [name, need, kind, value] = line.splitn(4, '|').collect::<Vec<_>>()[..] else { panic!("{line}") };
        assert!(["required", "optional"].contains(&need), "{recipe}: {line}");
        assert!(["file", "path", "count", "number", "text"].contains(&kind), "{recipe}: {line}");
        let is_path = ["file", "path"].contains(&kind);
        Parameter { name: name.into(), is_required: need == "required", is_path, value: value.into() }
    };
    Shell::new().run_file(&format!("{list}.mode list\n{query}")).lines().map(parameter).collect()
}

#[test]
fn no_recipe_answers_from_its_samples_once_a_parameter_is_given() {
    let recipes = recipes();
    assert!(recipes.len() >= 9);
    for recipe in &recipes {
        Shell::recipe(recipe, &[(":misspelt", "1")]).refused(&["no parameter :misspelt"]);
        if cfg!(unix) {
            let run = Shell::new().command(".param set :file my file.txt").try_file(&script(recipe));
            assert!(!run.succeeded && run.errors.contains("did not set :file"), "{recipe}: {}", run.errors);
        }

        let parameters = parameters_of(recipe);
        let has_input = parameters.iter().any(|parameter| parameter.is_required && parameter.is_path);
        assert!(has_input || parameters.is_empty(), "{recipe} has options, but only its samples to use them on");
        for left_out in parameters.iter().filter(|parameter| parameter.is_required) {
            let others = parameters.iter().filter(|other| other.name != left_out.name);
            let mut given: Vec<_> = others.map(|other| (&*other.name, &*other.value)).collect();
            if !given.is_empty() {
                Shell::recipe(recipe, &given).refused(&[&format!("{} is not set", left_out.name)]);
            }
            if left_out.is_path {
                given.push((&left_out.name, "no such file"));
                Shell::recipe(recipe, &given).refused(&["no such file"]);
            }
        }
        for optional in parameters.iter().filter(|parameter| !parameter.is_required) {
            assert!(
                !optional.value.starts_with("sql/samples"),
                "{recipe} has a sample as the default of {}",
                optional.name
            );
        }
    }
}
