//! Each written case is a test of the reference.

mod support;

use std::path::Path;
use std::sync::Arc;

use libtest_mimic::{Arguments, Failed, Trial};
use pl1::{Case, Language};
use support::{Tree, repo};

fn check(language: &Language, path: &str, file: &str) -> Result<(), Failed> {
    // Without its `open` line, the case shows which points the reference finds by itself.
    let (declared, rest): (Vec<&str>, Vec<&str>) =
        file.split_inclusive('\n').partition(|line| line.starts_with("open = "));
    let case =
        Case::from_file(language, Path::new(path), rest.concat().as_bytes()).map_err(|error| format!("{error:#}"))?;
    let expected: Vec<&str> = declared.iter().filter_map(|line| line.split('"').nth(1)).collect();
    if case.open_points != expected {
        return Err(format!("it declares the open points {expected:?} but touches {:?}", case.open_points).into());
    }
    case.spec.map(drop).ok_or("it names no section of the specification".into())
}

fn main() -> std::process::ExitCode {
    let packs = ["carlos", "compscript", "olc"].map(|name| {
        let pack = repo("languages").join(name);
        (name, Language::load(&pack).unwrap(), pack.join("corpus"))
    });
    let mut trials = Vec::new();
    for (name, language, folder) in
        [("pl1", Language::builtin().unwrap(), repo("corpus/cases"))].into_iter().chain(packs)
    {
        let language = Arc::new(language);
        for (path, bytes) in Tree::read(&folder).0 {
            let language = Arc::clone(&language);
            trials
                .push(Trial::test(format!("{name}/{path}"), move || check(&language, &path, str::from_utf8(&bytes)?)));
        }
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}
