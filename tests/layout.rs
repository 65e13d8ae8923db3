//! The source stays in layers. Each of `LAYERS` uses only those after it, `sqlite/raw` uses nothing else of the crate,
//! and no two files import each other. Test code is exempt.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// The folders of `src`, from the outermost to the innermost.
const LAYERS: [&str; 4] = ["sqlite", "index", "text", "algo"];

/// A path of modules from the crate's root, such as `["algo", "budget"]`.
type Module = Vec<String>;

/// Adds the code of each module under `path` to `modules`, leaving out tests and comments.
fn read_modules(path: &Path, module: &[String], modules: &mut BTreeMap<Module, String>) {
    for path in fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        let own = if ["mod", "lib"].contains(&name.as_str()) { module.into() } else { [module, &[name]].concat() };
        if own.last().is_some_and(|name| name == "tests") {
            continue;
        } else if path.is_dir() {
            read_modules(&path, &own, modules);
        } else {
            let code = fs::read_to_string(&path).unwrap();
            let code = code.split("#[cfg(test)]\nmod tests {").next().unwrap();
            modules
                .insert(own, code.lines().filter(|line| !line.trim().starts_with("//")).collect::<Vec<_>>().join("\n"));
        }
    }
}

/// The paths in a tree such as `a::{b, c::{self, d}}`.
fn paths(tree: &str) -> Vec<Module> {
    let (mut found, mut path, mut depths) = (Vec::new(), Module::new(), vec![0]);
    for token in
        tree.replace("::", " ").replace('{', " { ").replace('}', " , } ").replace(',', " , ").split_whitespace()
    {
        match token {
            "{" => depths.push(path.len()),
            "}" => drop(depths.pop()),
            "," => {
                found.extend((path.len() > *depths.last().unwrap()).then(|| path.clone()));
                path.truncate(*depths.last().unwrap());
            }
            name => path.push(name.into()),
        }
    }
    found.extend((!tree.contains('{')).then_some(path));
    found
}

/// The file that a `path` written in `module` leads to, unless it leads to another crate or stays in `module`.
fn resolve(module: &Module, path: Module, modules: &BTreeMap<Module, String>) -> Option<Module> {
    let mut at = module.clone();
    for (i, name) in path.into_iter().enumerate() {
        match name.as_str() {
            "crate" => at.clear(),
            "super" => drop(at.pop()),
            _ if modules.contains_key(&[&at[..], std::slice::from_ref(&name)].concat()) => at.push(name),
            _ if i == 0 => return None,
            _ => break,
        }
    }
    (at != *module).then_some(at)
}

/// The files that `module` takes something from with `use`. Handing an item on with `pub use` does not count.
fn imports(module: &Module, modules: &BTreeMap<Module, String>) -> BTreeSet<Module> {
    let trees = modules[module].split("\nuse ").skip(1).map(|rest| rest.split(';').next().unwrap());
    trees.flat_map(paths).filter_map(|path| resolve(module, path, modules)).collect()
}

/// The files that `module` names in any way: in a `use`, in a `pub use`, or by a path in the middle of its code.
fn mentions(module: &Module, modules: &BTreeMap<Module, String>) -> BTreeSet<Module> {
    let code = &modules[module];
    let is_in_path = |character: char| character.is_alphanumeric() || "_:".contains(character);
    let starts = code.match_indices("crate::").chain(code.match_indices("super::")).map(|(start, _)| start);
    // The path in `pub(in crate::algo)` only says who may see an item.
    let begins_a_use = |&start: &usize| !code[..start].ends_with(is_in_path) && !code[..start].ends_with("pub(in ");
    let trees = starts.filter(begins_a_use).map(|start| {
        let rest = &code[start..];
        let path = rest.split(|character| !is_in_path(character)).next().unwrap();
        if rest[path.len()..].starts_with('{') { rest.split(';').next().unwrap() } else { path }
    });
    trees.flat_map(paths).filter_map(|path| resolve(module, path, modules)).collect()
}

fn faults(modules: &BTreeMap<Module, String>) -> Vec<String> {
    let is_raw = |module: &Module| module.starts_with(&["sqlite".into(), "raw".into()]);
    // The crate's root has no layer. `None` is less than any `Some`, so no layer may use the root.
    let layer = |module: &Module| {
        module.first().map(|top| LAYERS.iter().position(|name| name == top).expect("each folder of src is a layer"))
    };
    let mut faults = Vec::new();
    for module in modules.keys() {
        for other in imports(module, modules) {
            if module < &other && imports(&other, modules).contains(module) {
                faults.push(format!("{} and {} import each other", module.join("/"), other.join("/")));
            }
        }
        for other in mentions(module, modules) {
            if layer(&other) < layer(module) || is_raw(module) && !is_raw(&other) {
                faults.push(format!("{} must not use crate::{}", module.join("/"), other.join("::")));
            }
        }
    }
    faults
}

#[test]
fn imports_run_one_way() {
    let mut modules = BTreeMap::new();
    read_modules(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &[], &mut modules);
    assert!(modules.keys().map(|module| imports(module, &modules).len()).sum::<usize>() > modules.len());
    assert_eq!(faults(&modules), [""; 0]);
}

/// The faults of a crate that has these files, each given as its path and its code.
fn faults_of(files: &[(&str, &str)]) -> Vec<String> {
    let folders = LAYERS.iter().chain(&["", "sqlite/raw"]).map(|&name| (name, ""));
    let module = |name: &str| name.split_terminator('/').map(String::from).collect();
    faults(&folders.chain(files.iter().copied()).map(|(name, code)| (module(name), code.into())).collect())
}

#[test]
fn two_files_that_import_each_other_are_noticed() {
    let files = [
        ("algo/a", "\nuse super::{b::{self, B}, c};"),
        ("algo/b", "\nuse crate::algo::a::A;"),
        ("algo/c", "\nuse std::fs;"),
    ];
    assert_eq!(faults_of(&files), ["algo/a and algo/b import each other"]);
}

#[test]
fn a_use_of_an_outer_layer_is_noticed_however_it_is_written() {
    for code in [
        "\nuse crate::index::Key;",
        "\nuse crate::{algo::Budget, index::{self, Key}};",
        "\npub(crate) use super::super::index::Key;",
        "fn f() {\n    use crate::index::Key;\n}",
        "fn f(key: crate::index::Key) {}",
    ] {
        assert_eq!(faults_of(&[("text/a", code)]), ["text/a must not use crate::index"], "{code}");
        assert_eq!(faults_of(&[("sqlite/a", code)]), [""; 0], "{code}");
    }
    assert_eq!(faults_of(&[("algo/a", "\nuse crate::sqlite3_segsub_init;")]), ["algo/a must not use crate::"]);
    assert_eq!(faults_of(&[("sqlite/raw/a", "crate::algo::f();")]), ["sqlite/raw/a must not use crate::algo"]);
    assert_eq!(faults_of(&[("sqlite/raw/a", "pub(in crate::sqlite) fn f() {}")]), [""; 0]);
}
