//! `pl1 language check`: finds the mistakes in a language pack that would make its marks wrong.

use std::collections::HashSet;
use std::path::Path;

use anyhow::{Result, ensure};

use crate::base::source::Source;
use crate::base::text;
use crate::cases::case::Case;
use crate::cases::coverage::Coverage;
use crate::cases::{self, generate};
use crate::language::editor::highlight::Colours;
use crate::language::manifest::{Manifest, Site};
use crate::language::reference::{END, Verdict};
use crate::language::{Language, freshness, node_of};

/// A check lists at most this many mistakes, and counts the rest.
const MAX_LISTED: usize = 8;

/// A check's name, and either a summary of what passed or the mistakes that it found.
pub type Finding = (&'static str, Result<String>);

/// Checks the pack in a folder, or the built-in language. A check that needs a failed one is left out.
pub fn audit(folder: Option<&Path>) -> Vec<Finding> {
    let mut findings = Vec::new();
    if let Some(folder) = folder.filter(|it| it.is_dir()) {
        findings.push(("parser", freshness::check(folder)));
    }
    match folder.map_or_else(Language::builtin, Language::open) {
        Ok(language) => {
            findings.push(("manifest", check_manifest(&language)));
            findings.push(("queries", queries_compile(&language)));
            findings.extend(check_cases(&language));
        }
        Err(error) => findings.push(("loading", Err(error))),
    }
    findings
}

fn check_cases(language: &Language) -> Vec<Finding> {
    match cases::written_files(language).and_then(|files| cases::read_all(language, files)) {
        Ok(written) => vec![
            ("cases", Ok(format!("{} written cases agree with the grammar", written.len()))),
            ("coverage", coverage(language, &written)),
            ("first errors", errors_are_exact(language, &written)),
        ],
        Err(error) => vec![("cases", Err(error))],
    }
}

/// Fails if there are any mistakes, listing them under a heading.
fn require_none(mistakes: impl IntoIterator<Item = String>, heading: &str) -> Result<()> {
    let mut lines: Vec<String> = mistakes.into_iter().collect();
    if lines.len() > MAX_LISTED {
        let unlisted = lines.split_off(MAX_LISTED);
        lines.push(format!("and {} more", unlisted.len()));
    }
    ensure!(lines.is_empty(), "{heading}:\n{}", lines.join("\n"));
    Ok(())
}

fn quoted(name: impl std::fmt::Display) -> String {
    format!("`{name}`")
}

fn check_manifest(language: &Language) -> Result<String> {
    let manifest = &language.manifest;
    let style = &manifest.generate;
    let in_naming: Vec<String> = style.names.iter().flat_map(|it| it.grammar_names(&language.rules.start)).collect();
    let slots = manifest.constructs.keys().chain(style.fill.keys()).chain(&in_naming);
    let unknown_kinds = kinds_named(manifest).filter(|kind| !is_kind(language, kind));
    let unknown_slots = slots.filter(|slot| !is_kind(language, slot) && !is_slot(language, slot));
    require_none(unknown_kinds.chain(unknown_slots).map(quoted), "language.toml names what the grammar does not have")?;

    let lacks_samples = |token: &&String| manifest.tokens.get(*token).is_none_or(|it| it.samples.is_empty());
    let unsampled = language.rules.named_tokens.iter().filter(lacks_samples);
    require_none(unsampled.map(quoted), "these tokens need `samples` under [tokens] in language.toml")?;
    Ok("every name in language.toml is the grammar's".into())
}

/// Every kind of token or node that a manifest mentions.
fn kinds_named(manifest: &Manifest) -> impl Iterator<Item = &String> {
    let style = &manifest.generate;
    let traits = || manifest.open_points.values().chain(manifest.traits.values());
    let sites = manifest.hints.iter().map(|hint| &hint.when).chain(traits().flat_map(|it| &it.errors));
    let declared = manifest.tokens.keys().chain(manifest.lexical_errors.keys()).chain(&manifest.syntax_errors);
    let in_sites = sites.flat_map(|Site { token, previous, expects, .. }| [token, previous, expects]).flatten();
    let in_lexemes = traits().flat_map(|it| &it.lexemes).flat_map(|lexeme| &lexeme.token);
    let in_lookalikes = style.lookalikes.iter().flat_map(|(right, wrong)| wrong.iter().chain([right]));
    declared.chain(in_sites).chain(in_lexemes).chain(&style.transparent).chain(&style.lines).chain(in_lookalikes)
}

fn is_kind(language: &Language, kind: &str) -> bool {
    kind == END || [true, false].iter().any(|&named| language.grammar.id_for_node_kind(kind, named) != 0)
}

/// Whether the grammar has the node and the field of `node`, `node.field` or `node.field:child`.
fn is_slot(language: &Language, id: &str) -> bool {
    let slot = id.split_once(':').map_or(id, |(slot, _)| slot);
    let has_field = slot.split_once('.').is_none_or(|(_, field)| language.grammar.field_id_for_name(field).is_some());
    is_kind(language, node_of(slot)) && has_field
}

fn queries_compile(language: &Language) -> Result<String> {
    Colours::new(language)?;
    language.query("tags", &language.queries.tags)?;
    language.query("folds", &language.queries.folds)?;
    let captured = language.open_points_query()?.capture_names().iter().filter(|name| !name.starts_with('_'));
    let unknown = captured.filter(|name| !language.manifest.open_points.contains_key(node_of(name)));
    require_none(
        unknown.map(|name| format!("@{name}")),
        "queries/open-points.scm captures what language.toml does not list",
    )?;
    Ok("they compile".into())
}

/// Every rule needs a written case. Generated ones come from the grammar, so they cannot show that it is right.
fn coverage(language: &Language, written: &[Case]) -> Result<String> {
    let of_written = Coverage::of(language, written)?;
    require_none(of_written.missed_rules().into_iter().map(quoted), "no valid written case uses these rules")?;
    let generated = generate::cases(language, 0, written)?;
    let of_all = Coverage::of(language, &[written, &generated].concat())?;
    Ok(format!("with {} generated cases, {}", generated.len(), of_all.summary()))
}

/// Checks that the reference stops at the same token as a student's parser would.
///
/// It cuts the valid programs before each token, and tries every token of the language after each cut. Cuts at which
/// the parser expects the same tokens count as one situation, which is tried once.
fn errors_are_exact(language: &Language, written: &[Case]) -> Result<String> {
    let generated = generate::valid_cases(language)?;
    let mut situations = HashSet::new();
    let mut mistakes = Vec::new();
    for case in written.iter().chain(&generated).filter(|case| case.verdict == Verdict::Valid) {
        let reading = language.read(&case.program);
        for token in reading.tokens.iter().filter(|token| !language.rules.extras.contains(&token.kind)) {
            let prefix = &reading.source.text()[..token.span.start];
            let Some(expected) = language.check(&Source::new(prefix)).map(|fault| fault.expected) else { continue };
            if situations.insert(expected.clone()) {
                let kinds = language.rules.tokens.iter();
                mistakes.extend(kinds.filter_map(|kind| misreading(language, prefix, kind, expected.contains(kind))));
            }
        }
    }
    require_none(
        mistakes,
        "the first error cannot be placed exactly (see \"Exact errors\" in docs/writing-a-grammar.md)",
    )?;
    Ok(format!("exact for every token in {} situations", situations.len()))
}

/// What goes wrong, if anything, when a token follows a prefix. An expected token must be accepted, and any other
/// must be a syntax error that covers the whole token.
fn misreading(language: &Language, prefix: &str, kind: &String, is_expected: bool) -> Option<String> {
    let sample = &language.samples(kind)[0];
    let program = format!("{prefix} {sample}");
    let fault = language.check(&Source::new(&program)).filter(|fault| fault.token.kind != END);
    let found = fault.map(|fault| (fault.verdict, fault.token.span));
    let wanted = (!is_expected).then_some((Verdict::Syntax, prefix.len() + 1..program.len()));
    if found == wanted {
        return None;
    }
    let line = text::one_line(program.lines().last().unwrap_or_default().trim());
    let how = if is_expected { "is listed as expected but refused" } else { "is split, or read as another token" };
    Some(format!("`{sample}` {how} at the end of: {line}"))
}
