//! How Moodle names the entries of "download all submissions".

use std::sync::LazyLock;

use regex::Regex;

/// `<name>_<number>_assignsubmission_<plugin>`, and then, in a download without folders, `_<file>`.
pub struct MoodleName<'a> {
    /// A student's or a group's.
    pub name: &'a str,
    /// The default group has none.
    pub number: Option<&'a str>,
    /// If not, it is online text or the like, which the student typed into the page.
    pub is_upload: bool,
    /// Empty for a folder.
    pub file: &'a str,
}

impl<'a> MoodleName<'a> {
    pub fn parse(entry: &'a str) -> Option<Self> {
        static PATTERN: LazyLock<Regex> = LazyLock::new(|| {
            Regex::new(r"(?s)^(.*?)(?:_([0-9]+))?_assignsubmission_([a-z0-9]*)_?(.*)$").expect("a valid pattern")
        });
        let found = PATTERN.captures(entry)?;
        let part = |group: usize| found.get(group).map(|it| it.as_str());
        Some(Self { name: part(1)?, number: part(2), is_upload: part(3)? == "file", file: part(4)? })
    }
}
