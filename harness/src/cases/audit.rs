//! Checks a language pack for all that would make its marks wrong.

use std::fs;
use std::path::Path;

use anyhow::{Result, ensure};

use crate::base::source::Source;
use crate::cases::case::Case;
use crate::cases::coverage::Coverage;
use crate::cases::{self, generate};
use crate::language::editor::highlight::Colours;
use crate::language::manifest::Site;
use crate::language::reference::{END, Verdict};
use crate::language::{Language, node_of, pack};

/// How many faults of one kind are named.
const NAMED: usize = 8;

/// One check's name, and what it found: a summary if all is well.
pub type Finding = (&'static str, Result<String>);

/// The pack in a folder, or the built-in language.
pub fn audit(folder: Option<&Path>) -> Vec<Finding> {
    let mut findings: Vec<Finding> = folder.map(|folder| ("parser", is_fresh(folder))).into_iter().collect();
    let language = match folder.map_or_else(Language::builtin, Language::load) {
        Ok(language) => language,
        Err(error) => return findings.into_iter().chain([("loading", Err(error))]).collect(),
    };
    findings.extend([("manifest", names_exist(&language)), ("queries", queries_compile(&language))]);
    match cases::written_files(&language).and_then(|files| cases::read_all(&language, files)) {
        Ok(written) => {
            findings.push(("cases", Ok(format!("{} written cases agree with the grammar", written.len()))));
            findings.push(("coverage", coverage(&language, &written)));
            findings.push(("first errors", errors_are_exact(&language, &written)));
        }
        Err(error) => findings.push(("cases", Err(error))),
    }
    findings
}

fn none_of(faults: &[String], what: &str) -> Result<()> {
    let more = if faults.len() > NAMED { format!("\nand {} more", faults.len() - NAMED) } else { String::new() };
    ensure!(faults.is_empty(), "{what}:\n{}{more}", faults[..faults.len().min(NAMED)].join("\n"));
    Ok(())
}

fn is_fresh(folder: &Path) -> Result<String> {
    let fresh = tempfile::tempdir()?;
    pack::generate(folder, fresh.path())?;
    for name in ["grammar.json", "parser.c"] {
        let read =
            |folder: &Path| crate::base::text::unix_lines(&fs::read_to_string(folder.join(name)).unwrap_or_default());
        ensure!(
            read(&folder.join("src")) == read(fresh.path()),
            "src/{name} is stale, or was generated otherwise; run `pl1 language build`"
        );
    }
    Ok("src/parser.c is what grammar.js generates".into())
}

fn names_exist(language: &Language) -> Result<String> {
    let manifest = &language.manifest;
    let style = &manifest.generate;
    let traits = || manifest.open_points.values().chain(manifest.traits.values());
    let sites = manifest.hints.iter().map(|hint| &hint.when).chain(traits().flat_map(|it| &it.errors));
    let kinds = (manifest.tokens.keys().chain(manifest.lexical_errors.keys()).chain(&manifest.syntax_errors))
        .chain(sites.flat_map(|Site { token, previous, expects, .. }| [token, previous, expects]).flatten())
        .chain(traits().flat_map(|it| &it.lexemes).flat_map(|lexeme| &lexeme.token))
        .chain(style.transparent.iter().chain(&style.lines))
        .chain(style.lookalikes.iter().flat_map(|(right, wrong)| wrong.iter().chain([right])));
    let is_kind = |kind: &str| {
        kind == END || [true, false].iter().any(|&named| language.grammar.id_for_node_kind(kind, named) != 0)
    };
    let is_slot = |id: &str| {
        let slot = id.split(':').next().unwrap_or(id);
        is_kind(node_of(slot))
            && slot.split_once('.').is_none_or(|(_, field)| language.grammar.field_id_for_name(field).is_some())
    };
    let slots = manifest.constructs.keys().chain(style.fill.keys()).filter(|id| !is_slot(id));
    let unknown: Vec<String> =
        kinds.filter(|kind| !is_kind(kind)).chain(slots).map(|name| format!("`{name}`")).collect();
    none_of(&unknown, "language.toml names what the grammar does not have")?;
    let unsampled = language
        .rules
        .named_tokens
        .iter()
        .filter(|token| manifest.tokens.get(*token).is_none_or(|it| it.samples.is_empty()));
    none_of(
        &unsampled.map(|token| format!("`{token}`")).collect::<Vec<_>>(),
        "these tokens need `samples` under [tokens] in language.toml",
    )?;
    Ok("every name in language.toml is the grammar's".into())
}

fn queries_compile(language: &Language) -> Result<String> {
    Colours::new(language)?;
    language.query("tags", &language.queries.tags)?;
    language.query("folds", &language.queries.folds)?;
    let captured = language.open_points_query()?.capture_names().iter().filter(|name| !name.starts_with('_'));
    let unknown = captured.filter(|name| !language.manifest.open_points.contains_key(node_of(name)));
    none_of(
        &unknown.map(|name| format!("@{name}")).collect::<Vec<_>>(),
        "queries/open-points.scm captures what language.toml does not list",
    )?;
    Ok("they compile".into())
}

/// Every rule needs a written case: generated ones come from the grammar, and so cannot test it.
fn coverage(language: &Language, written: &[Case]) -> Result<String> {
    let by_hand = Coverage::of(language, written)?;
    none_of(
        &by_hand.missed_rules().iter().map(|rule| format!("`{rule}`")).collect::<Vec<_>>(),
        "no valid written case uses these rules",
    )?;
    let generated = generate::cases(language, 0, written)?;
    Ok(format!(
        "with {} generated cases, {}",
        generated.len(),
        Coverage::of(language, &[written, &generated].concat())?.summary()
    ))
}

/// Each token, put after each prefix of the valid programs, must be read whole, and be an error just when not expected.
fn errors_are_exact(language: &Language, written: &[Case]) -> Result<String> {
    let generated = generate::valid_cases(language)?;
    let mut tried = std::collections::HashSet::new();
    let mut faults = Vec::new();
    for case in written.iter().chain(&generated).filter(|case| case.verdict == Verdict::Valid) {
        let reading = language.read(&case.program);
        for token in reading.tokens.iter().filter(|token| !language.rules.extras.contains(&token.kind)) {
            let prefix = &reading.source.text()[..token.span.start];
            let Some(expected) = language.check(&Source::new(prefix)).map(|fault| fault.expected) else { continue };
            if !tried.insert(expected.clone()) {
                continue;
            }
            for kind in &language.rules.tokens {
                let sample = &language.samples(kind)[0];
                let text = format!("{prefix} {sample}");
                let at = language
                    .check(&Source::new(&text))
                    .filter(|fault| fault.token.kind != END)
                    .map(|fault| (fault.verdict, fault.token.span));
                if at != (!expected.contains(kind)).then_some((Verdict::Syntax, prefix.len() + 1..text.len())) {
                    let line = crate::base::text::one_line(text.lines().last().unwrap_or_default().trim());
                    let how = if expected.contains(kind) {
                        "is listed as expected but refused"
                    } else {
                        "is split, or read as another token"
                    };
                    faults.push(format!("`{sample}` {how} at the end of: {line}"));
                }
            }
        }
    }
    none_of(&faults, "the first error cannot be placed exactly (see \"Exact errors\" in docs/adding-a-language.md)")?;
    Ok(format!("exact for every token in {} situations", tried.len()))
}
