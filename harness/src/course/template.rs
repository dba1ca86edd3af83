//! The course file that `pl1 init` writes: every setting explained, with its default in a comment.

use std::collections::BTreeSet;
use std::path::Path;

use crate::assessment::marks::Check;
use crate::cases::case::{Case, WHOLE_PROGRAMS};

pub fn for_cases(cases: &[Case], pack: Option<&Path>) -> String {
    let language = match pack {
        Some(pack) => format!("language = {}", toml::Value::from(pack.display().to_string())),
        None => "# language = \"my-language\"".into(),
    };
    include_str!("../../templates/course.toml.txt").replace("{language}", &language).replace("{groups}", &groups(cases))
}

/// A line for each group's default weight.
fn groups(cases: &[Case]) -> String {
    let weighed = cases.iter().filter(|case| case.earns_credit());
    let groups: BTreeSet<&str> = weighed.map(|case| case.group.as_str()).collect();
    let weight = |group: &str| if group == WHOLE_PROGRAMS { (groups.len() - 1).max(1) } else { 1 };
    // The template has the comparison's groups already, and a folder of cases may share a name with one.
    let own = groups.iter().filter(|group| Check::ALL.iter().all(|check| check.name() != **group));
    own.map(|group| format!("# {} = {}\n", toml_key(group), weight(group))).collect()
}

fn toml_key(name: &str) -> String {
    let is_bare = name.chars().all(|c| c.is_ascii_alphanumeric() || c == '-');
    if is_bare { name.to_owned() } else { format!("{name:?}") }
}
