//! The source stays in layers: no two files import each other, and `sqlite/raw` imports nothing of the crate.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

type Module = Vec<String>;

/// The code of each module but the tests, without comments.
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

/// The files that `module` takes something from. To hand an item on with `pub use` is not to use it.
fn imports(module: &Module, modules: &BTreeMap<Module, String>) -> BTreeSet<Module> {
    let trees = modules[module].split("\nuse ").skip(1).map(|rest| rest.split(';').next().unwrap());
    let resolve = |path: Module| {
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
        Some(at)
    };
    trees.flat_map(paths).filter_map(resolve).filter(|other| other != module).collect()
}

fn faults(modules: &BTreeMap<Module, String>) -> Vec<String> {
    let is_raw = |module: &Module| module.starts_with(&["sqlite".into(), "raw".into()]);
    let mut faults = Vec::new();
    for module in modules.keys() {
        for other in imports(module, modules) {
            if module < &other && imports(&other, modules).contains(module) {
                faults.push(format!("{} and {} import each other", module.join("/"), other.join("/")));
            } else if is_raw(module) && !is_raw(&other) {
                faults.push(format!("{} imports {}", module.join("/"), other.join("/")));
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

#[test]
fn two_files_that_import_each_other_are_noticed() {
    let files =
        [("", ""), ("a", "\nuse super::{b::{self, B}, c};"), ("b", "\nuse crate::a::A;"), ("c", "\nuse std::fs;")];
    let modules = files.map(|(name, code)| (name.split_terminator('/').map(String::from).collect(), code.into()));
    assert_eq!(faults(&modules.into()), ["a and b import each other"]);
}
