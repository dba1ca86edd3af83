//! Fills in what a manifest leaves out, from the grammar and from the pack's own programs.
//!
//! A key that the manifest gives always wins, even if it is empty. The rest of pl1 cannot tell the two apart.

pub(crate) mod comments;
mod layout;
pub(crate) mod line_ends;
pub(crate) mod patterns;
mod tokens;
mod traits;
mod transparent;

use std::collections::BTreeMap;

use anyhow::Result;

use super::Language;
use patterns::Patterns;

/// How many small cases are generated at most. It is about what the built-in language has.
const CASES: usize = 900;
const TIGHT_BEFORE: [&str; 6] = [";", ",", ":", ".", ")", "]"];
const TIGHT_AFTER: [&str; 3] = ["(", "[", "."];
/// Signs, and those that are most often written for them by mistake.
const LOOKALIKES: [(&str, &[&str]); 6] =
    [(";", &[","]), (",", &[";"]), (":", &[";"]), ("=", &["==", ":="]), ("==", &["="]), (":=", &["=", "=="])];

/// `manifest` is the text that the language's manifest was read from.
pub(super) fn complete(language: &mut Language, manifest: &str) -> Result<()> {
    let given: toml::Table = manifest.parse()?;
    let lacks = |key: &str| !given.contains_key(key);
    let generate_lacks = |key: &str| given.get("generate").and_then(|table| table.get(key)).is_none();

    if lacks("line_ends") {
        let found = line_ends::of_plain_programs(language, &language.cases_folder());
        language.manifest.line_ends = found.unwrap_or_default();
        language.manifest.line_ends_are_assumed = found.is_none() && language.folder().is_some();
    }
    if lacks("ignore_case") {
        language.manifest.ignore_case = Patterns::of(language).keywords_take_any_case();
    }
    tokens::add_samples_and_names(language);
    complete_generation(language, generate_lacks);
    traits::add(language, lacks("traits"))
}

fn complete_generation(language: &mut Language, lacks: impl Fn(&str) -> bool) {
    let tokens = language.rules.tokens.clone();
    let known = |signs: &[&str]| signs.iter().filter_map(|sign| tokens.get(*sign)).cloned().collect::<Vec<_>>();
    let style = &mut language.manifest.generate;
    if lacks("cases") {
        style.cases = CASES;
    }
    if lacks("tight_before") {
        style.tight_before = known(&TIGHT_BEFORE);
    }
    if lacks("tight_after") {
        style.tight_after = known(&TIGHT_AFTER);
    }
    if lacks("lookalikes") {
        let of_language = LOOKALIKES.into_iter().filter(|(right, _)| tokens.contains(*right));
        style.lookalikes = of_language.map(|(right, wrong)| (right.into(), known(wrong))).collect::<BTreeMap<_, _>>();
    }
    if lacks("transparent") {
        language.manifest.generate.transparent = transparent::rules(language);
    }
    if lacks("lines") {
        let lines = layout::lines(language);
        if layout::line_breaks_are_space(language) {
            language.manifest.generate.lines = lines;
            language.manifest.generate.lines_are_inferred = true;
        } else {
            language.manifest.generate.statements = lines;
        }
    }
}
