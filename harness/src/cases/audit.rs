//! `pl1 language check`: finds the mistakes in a language pack that would make its marks wrong.

mod corpus;
mod finding;
mod first_errors;

use std::path::Path;

use anyhow::Result;

use crate::language::editor::highlight::Colours;
use crate::language::manifest::{Manifest, Site};
use crate::language::reference::END;
use crate::language::{Language, freshness, node_of};
use corpus::Corpus;
pub use finding::Passed;
use finding::{quoted, require_none};

/// A check's name, and either what passed or the mistakes that it found.
pub type Finding = (&'static str, Result<Passed>);

/// Checks the pack in a folder, or the built-in language. A check that needs a failed one is left out.
pub fn audit(folder: Option<&Path>) -> Vec<Finding> {
    let mut findings = Vec::new();
    if let Some(folder) = folder.filter(|it| it.is_dir()) {
        findings.push(("parser", freshness::check(folder).map(Passed::from)));
    }
    match folder.map_or_else(Language::builtin, Language::open) {
        Ok(language) => {
            findings.push(("manifest", check_manifest(&language).map(Passed::from)));
            findings.push(("queries", queries_compile(&language).map(Passed::from)));
            findings.extend(check_cases(&language));
        }
        Err(error) => findings.push(("loading", Err(error))),
    }
    findings
}

fn check_cases(language: &Language) -> Vec<Finding> {
    let corpus = match Corpus::of(language) {
        Ok(corpus) => corpus,
        Err(error) => return vec![("cases", Err(error))],
    };
    vec![
        ("cases", corpus.is_fair()),
        ("coverage", corpus.covers_the_grammar()),
        ("first errors", first_errors::are_exact(language, &corpus).map(Passed::from)),
    ]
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
