//! `applied-course.toml`: the course file of the last report, which the next one uses unless it is given another.
//!
//! Its last line is a comment that holds its seal.
//! Cut off or lost, the file would be a valid course with other weights.

use anyhow::{Result, anyhow, bail};

use super::file::Course;
use super::results::Run;
use crate::base::seal::{self, Damage};
use crate::base::text;
use crate::runner::store::Store;

const FILE: &str = "applied-course.toml";
const BEFORE_SEAL: &str = "\n# This is pl1's copy; to change it, pass --course. Seal: ";

pub fn write(store: &Store, run: &Run, course: &Course) -> Result<()> {
    // Staff may have named this very file with --course.
    let (text, _) = without_seal(course.file());
    store.write(FILE, format!("{text}{BEFORE_SEAL}{}\n", seal_of(run, text)))
}

pub fn read(store: &Store, run: &Run) -> Result<Course> {
    let path = store.root.join(FILE);
    let read = || {
        let file = text::unix_lines(&String::from_utf8_lossy(&seal::read(&path)?));
        match without_seal(&file) {
            (text, Some(seal)) if seal == seal_of(run, text) => Course::parse(&path, text),
            (text, None) if !run.sealed => Course::parse(&path, text),
            _ => bail!(Damage::Altered(path.clone())),
        }
    };
    read().map_err(|error| anyhow!("{error:#}\nName the course file with --course, or run `pl1 grade` again"))
}

/// A file's own text, and its seal if the last line holds one.
fn without_seal(file: &str) -> (&str, Option<&str>) {
    let split = file.trim_end().rsplit_once(BEFORE_SEAL).filter(|(_, seal)| !seal.contains('\n'));
    split.map_or((file, None), |(text, seal)| (text, Some(seal)))
}

fn seal_of(run: &Run, text: &str) -> String {
    text::digest([&run.corpus, &run.class, text])
}
