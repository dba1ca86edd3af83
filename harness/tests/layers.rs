//! Holds the source to the map in docs/architecture.md: each part uses only the parts allowed to it, and no two
//! modules side by side use each other.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use regex::Regex;
use walkdir::WalkDir;

/// Each part, and the parts that it may use.
const PARTS: [(&str, &[&str]); 11] = [
    ("base", &[]),
    ("specs", &["base"]),
    ("language", &["base"]),
    ("cases", &["base", "specs", "language"]),
    // Without the language and the cases, the runner cannot know an expected result.
    ("runner", &["base", "specs"]),
    ("assessment", &["base", "specs", "language", "cases", "runner"]),
    ("course", &["base", "specs", "language", "cases", "runner", "assessment"]),
    ("reports", &["base", "specs", "language", "cases", "runner", "assessment", "course"]),
    ("similarity", &["base", "specs", "runner", "reports"]),
    ("import", &["base", "specs", "language", "cases", "runner", "assessment", "course"]),
    (
        "cli",
        &["base", "specs", "language", "cases", "runner", "assessment", "course", "reports", "similarity", "import"],
    ),
];

const FORMATS: [&str; 7] = ["execution", "html", "json", "junit", "spreadsheet", "terminal", "worksheet"];

type ModulePath = Vec<String>;

/// Every module's path and its code, without comments.
fn modules() -> BTreeMap<ModulePath, String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let files = WalkDir::new(&root).min_depth(2).into_iter().map(|entry| entry.unwrap().into_path());
    let module = |file: std::path::PathBuf| {
        let relative = file.strip_prefix(&root).unwrap().with_extension("");
        let path = relative.iter().map(|name| name.to_str().unwrap().to_owned()).filter(|name| name != "mod");
        let text = std::fs::read_to_string(&file).unwrap();
        let code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
        (path.collect(), code.collect::<Vec<_>>().join("\n"))
    };
    files.filter(|file| file.extension().is_some_and(|it| it == "rs")).map(module).collect()
}

/// The paths that a module's code names through `crate::` or `super::`, each written from the crate's root.
fn paths_named(module: &ModulePath, code: &str) -> Vec<ModulePath> {
    let pattern = Regex::new(r"\b((?:crate|super)(?:::\w+)*)(?:::\{([^;]*)\};)?").unwrap();
    let mut named = Vec::new();
    for found in pattern.captures_iter(code) {
        for item in found.get(2).map_or("", |list| list.as_str()).split(',') {
            let mut path = module.clone();
            for name in found[1].split("::").chain(item.split("::")).map(str::trim) {
                match name {
                    "crate" => path.clear(),
                    "super" => drop(path.pop()),
                    "" | "self" => {}
                    _ => path.push(name.into()),
                }
            }
            named.push(path);
        }
    }
    named.retain(|path| !path.is_empty());
    named
}

/// Every use, as the module that makes it and the path that it names.
fn uses() -> Vec<(ModulePath, ModulePath)> {
    let of_module = |(module, code): (ModulePath, String)| {
        paths_named(&module, &code).into_iter().map(move |named| (module.clone(), named))
    };
    modules().into_iter().flat_map(of_module).collect()
}

#[track_caller]
fn assert_no_use(is_forbidden: impl Fn(&ModulePath, &ModulePath) -> bool) {
    let forbidden = uses().into_iter().filter(|(from, to)| is_forbidden(from, to));
    let forbidden: Vec<_> = forbidden.map(|(from, to)| format!("{} uses {}", from.join("::"), to.join("::"))).collect();
    assert_eq!(forbidden, [""; 0]);
}

#[test]
fn paths_are_found_in_every_form() {
    let code = "use super::{self, a::B};\nuse crate::base::text;\nfn f() { super::super::c::g() }";
    let named = paths_named(&["x", "y", "z"].map(String::from).into(), code);
    assert_eq!(
        named.iter().map(|it| it.join("::")).collect::<Vec<_>>(),
        ["x::y", "x::y::a::B", "base::text", "x::c::g"]
    );
}

#[test]
fn each_part_uses_only_the_parts_allowed_to_it() {
    let allowed = BTreeMap::from(PARTS);
    assert_no_use(|from, to| from[0] != to[0] && !allowed[&*from[0]].contains(&&*to[0]));
}

#[test]
fn assessment_touches_no_process_or_file() {
    assert_no_use(|from, to| {
        let is_data = ["transcript", "record"].contains(&to.get(1).map_or("", String::as_str));
        from[0] == "assessment" && (to[0] == "runner" && !is_data || to.contains(&"files".into()))
    });
    let direct = Regex::new(r"std::(fs|process)\b").unwrap();
    for (module, code) in modules().iter().filter(|(module, _)| module[0] == "assessment") {
        assert!(!direct.is_match(code), "{module:?}");
    }
}

#[test]
fn no_report_format_uses_another() {
    let format =
        |path: &ModulePath| path.get(1).filter(|it| path[0] == "reports" && FORMATS.contains(&&***it)).cloned();
    assert_no_use(|from, to| format(from).zip(format(to)).is_some_and(|(user, used)| user != used));
}

#[test]
fn modules_side_by_side_form_no_circle() {
    let mut edges: BTreeSet<(ModulePath, ModulePath)> = BTreeSet::new();
    for (from, to) in uses() {
        if let Some(fork) = from.iter().zip(&to).position(|(a, b)| a != b) {
            edges.insert((from[..=fork].into(), to[..=fork].into()));
        }
    }
    // An edge that nothing leads into, or that leads to a dead end, is on no circle.
    loop {
        let before = edges.clone();
        edges.retain(|(from, to)| before.iter().any(|it| it.1 == *from) && before.iter().any(|it| it.0 == *to));
        if edges == before {
            break;
        }
    }
    assert_eq!(edges, BTreeSet::new());
}
