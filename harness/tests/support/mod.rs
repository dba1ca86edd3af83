//! What the tests and the benchmarks share: running `pl1`, and making submissions.
#![allow(dead_code, reason = "each test and benchmark uses a part")]

pub mod seeded;
mod slips;

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;
use walkdir::WalkDir;

pub const SCANNER: &str = "doc/specs/scanner.flex";
pub const PARSER: &str = "doc/specs/parser.cup";

/// A path in the checkout.
pub fn repo(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap().join(path)
}

/// A submission: paths and their bytes.
#[derive(Clone, Default)]
pub struct Tree(pub std::collections::BTreeMap<String, Vec<u8>>);

impl Tree {
    pub fn read(root: &Path) -> Self {
        let files =
            WalkDir::new(root).follow_links(true).into_iter().map(Result::unwrap).filter(|it| it.file_type().is_file());
        Self(
            files
                .map(|it| {
                    (it.path().strip_prefix(root).unwrap().to_str().unwrap().into(), fs::read(it.path()).unwrap())
                })
                .collect(),
        )
    }

    pub fn sample(name: &str) -> Self {
        Self::read(&repo("submissions").join(name))
    }

    /// A compiler that is one shell script, for `--run 'sh run.sh {file}'`.
    pub fn script(text: &str) -> Self {
        Self::default().with("run.sh", text)
    }

    pub fn text(&self, path: &str) -> &str {
        str::from_utf8(&self.0[path]).unwrap()
    }

    pub fn with(mut self, path: &str, content: impl AsRef<[u8]>) -> Self {
        self.0.insert(path.into(), content.as_ref().into());
        self
    }

    pub fn without(mut self, path: &str) -> Self {
        self.0.remove(path).unwrap();
        self
    }

    /// Replaces text that must be there.
    pub fn edit(self, path: &str, old: &str, new: &str) -> Self {
        assert!(self.text(path).contains(old), "{path} lacks {old:?}");
        let edited = self.text(path).replacen(old, new, 1);
        self.with(path, edited)
    }

    pub fn renamed(&self, rename: impl Fn(&str) -> String) -> Self {
        Self(self.0.iter().map(|(path, bytes)| (rename(path), bytes.clone())).collect())
    }

    pub fn zip(&self) -> Vec<u8> {
        let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
        for (path, bytes) in &self.0 {
            zip.start_file(path, zip::write::SimpleFileOptions::default().compression_level(Some(1))).unwrap();
            zip.write_all(bytes).unwrap();
        }
        zip.finish().unwrap().into_inner()
    }

    pub fn write(&self, root: &Path) {
        for (path, bytes) in &self.0 {
            fs::create_dir_all(root.join(path).parent().unwrap()).unwrap();
            fs::write(root.join(path), bytes).unwrap();
        }
    }
}

/// A temporary folder in which `pl1` is run, in English.
pub struct Desk(pub TempDir, Vec<(&'static str, String)>);

pub struct Ran {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Desk {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap(), Vec::new())
    }

    /// Sets an environment variable for every `pl1` that is run here.
    pub fn with_env(mut self, name: &'static str, value: &str) -> Self {
        self.1.push((name, value.into()));
        self
    }

    pub fn path(&self, relative: &str) -> PathBuf {
        self.0.path().join(relative)
    }

    pub fn put(&self, relative: &str, content: impl AsRef<[u8]>) -> &Self {
        Tree::default().with(relative, content).write(self.0.path());
        self
    }

    pub fn read(&self, relative: &str) -> String {
        fs::read_to_string(self.path(relative)).unwrap_or_else(|error| panic!("{relative}: {error}"))
    }

    /// Adds a folder to the class.
    pub fn hand_in(&self, name: &str, tree: &Tree) -> &Self {
        tree.write(&self.path("class").join(name));
        self
    }

    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_pl1"));
        command
            .args(args)
            .current_dir(self.0.path())
            .env("LC_ALL", "C.UTF-8")
            .env_remove("LANGUAGE")
            .envs(self.1.iter().cloned())
            .stdin(Stdio::null());
        command
    }

    pub fn pl1(&self, args: &[&str]) -> Ran {
        Ran::of(&mut self.command(args))
    }

    /// Grades `class` into `out`, as JSON.
    pub fn grade(&self, args: &[&str]) -> Ran {
        self.pl1(&[&["grade", "class", "--out", "out", "--format", "json"], args].concat()).expect(0)
    }

    /// Grades a class of scripts on a few cases.
    pub fn grade_scripts(&self, args: &[&str]) -> Ran {
        self.grade(&[&SCRIPTS[..], args].concat())
    }
}

/// The `lf` group: three valid cases, one syntax error and one lexical error.
pub const SCRIPTS: [&str; 4] = ["--run", "sh run.sh {file}", "--case", "lf"];

/// A script that gets every case of `lf` right.
pub const PERFECT: &str = r#"
if grep -q '\$' "$1"; then echo "Lexical error at line 6"
elif grep -q '1 2' "$1"; then echo "Syntax error at line 6"
else echo "Parsing process ended."; fi
"#;

impl Ran {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap_or_else(|error| {
            panic!("{:?}: {error}; scripts/setup installs what the tests need", command.get_program())
        });
        let text = |bytes: Vec<u8>| String::from_utf8(bytes).unwrap();
        Self { status: output.status.code().unwrap_or(-1), out: text(output.stdout), err: text(output.stderr) }
    }

    #[track_caller]
    pub fn expect(self, status: i32) -> Self {
        assert_eq!(self.status, status, "stdout:\n{:.3000}\nstderr:\n{:.3000}", self.out, self.err);
        self
    }

    pub fn rows(&self) -> Vec<Value> {
        json_lines(&self.out)
    }

    #[track_caller]
    pub fn row(&self, name: &str) -> Value {
        self.rows()
            .into_iter()
            .find(|row| row["name"] == name)
            .unwrap_or_else(|| panic!("no row for {name} in {:.2000}", self.out))
    }
}

pub fn json_lines(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

pub fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("not a list: {value}"))
}

pub fn strings(value: &Value) -> Vec<&str> {
    list(value).iter().map(|it| it.as_str().unwrap()).collect()
}

/// The ids of a row's failed scored cases.
pub fn failed(row: &Value) -> Vec<&str> {
    let cases = list(&row["cases"]).iter().filter(|case| case["scored"] == true && case["passed"] == false);
    cases.map(|case| case["id"].as_str().unwrap()).collect()
}

pub fn outcomes(row: &Value) -> Vec<&str> {
    list(&row["cases"]).iter().map(|case| case["observed"]["outcome"].as_str().unwrap()).collect()
}

#[track_caller]
pub fn assert_has(text: impl ToString, wanted: &str) {
    let text = text.to_string();
    assert!(text.contains(wanted), "{wanted:?} is not in:\n{text:.4000}");
}

/// A `sleep` command that no other process has.
pub fn unique_sleep() -> String {
    format!("sleep 600.{}", fastrand::u64(..))
}

pub fn is_running(command: &str) -> bool {
    let wanted = format!("{}\0", command.replace(' ', "\0"));
    fs::read_dir("/proc")
        .unwrap()
        .flatten()
        .any(|process| fs::read(process.path().join("cmdline")).is_ok_and(|line| line == wanted.as_bytes()))
}

/// Waits for something that must come; the bound only keeps a broken test from hanging.
#[track_caller]
pub fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    let came = (0..6000).any(|_| {
        std::thread::sleep(std::time::Duration::from_millis(20));
        holds()
    });
    assert!(came, "never happened: {what}");
}
