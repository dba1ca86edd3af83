//! Runs cases with the language's reference interpreter, to learn what they do and to hold written ones to that.

use std::collections::BTreeMap;

use anyhow::{Context, Result, bail, ensure};
use pl1_runtime::{Diagnostic, ErrorKind, Outcome};
use rayon::prelude::*;
use serde::Deserialize;

use super::behaviour::{Behaviour, ExpectedError, Output, Phase};
use super::case::{Case, Ending, Run};
use crate::base::locale::Locale;
use crate::base::source::Source;
use crate::base::text;
use crate::language::Language;
use crate::language::manifest::LineEnds;
use crate::language::reference::Verdict;
use crate::language::running::Spacing;

/// Two decimals are enough.
const DEFAULT_TOLERANCE: f64 = 0.005;
/// The name, less its extension, under which a submission gets each program.
const PROGRAM: &str = "input";
/// How much of an output a refusal quotes, in characters.
const QUOTED: usize = 400;

/// What a case file says of its run. All that it leaves out is the reference interpreter's to say.
#[derive(Default)]
pub struct Stated {
    pub stdin: String,
    pub files: BTreeMap<String, String>,
    pub output: Option<String>,
    pub spacing: Option<Spacing>,
    pub tolerance: Option<f64>,
    pub errors: StatedErrors,
}

#[derive(Default)]
pub enum StatedErrors {
    #[default]
    Unstated,
    /// The first one alone is asked for.
    First(StatedError),
    All(Vec<StatedError>),
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct StatedError {
    pub kind: Phase,
    pub line: usize,
    /// Other lines on which it is as fairly reported, such as that of a call.
    #[serde(default)]
    pub or_lines: Vec<usize>,
}

/// Runs the cases that have not been run: plain programs, generated cases, and whole programs with an error put in.
pub fn label_all(language: &Language, mut cases: Vec<Case>) -> Result<Vec<Case>> {
    if language.interpreter().is_none() {
        return Ok(cases);
    }
    let unrun = cases.iter().filter(|case| case.run.is_none());
    let programs: BTreeMap<String, String> = unrun.map(|case| (case.id.clone(), case.program.clone())).collect();
    let label_one = |case: &mut Case| label(language, case, &programs).with_context(|| format!("case {}", case.id));
    let results: Vec<Result<()>> = cases.par_iter_mut().filter(|case| case.run.is_none()).map(label_one).collect();
    results.into_iter().collect::<Result<()>>().map(|()| cases)
}

/// `programs` are those that it may import, by their ids.
fn label(language: &Language, case: &mut Case, programs: &BTreeMap<String, String>) -> Result<()> {
    let given = case.origin().and_then(|valid| valid.run.clone()).map(|run| (run.stdin, run.files));
    let (stdin, files) = given.unwrap_or_default();
    let mut stated = Stated { stdin, files, ..Stated::default() };
    let neighbours = named_neighbours(language, case, programs);
    if case.verdict == Verdict::Valid && !neighbours.is_empty() && !run(language, case, &stated)?.1.errors.is_empty() {
        stated.files = neighbours;
    }
    hold(language, case, stated)
}

/// The programs in a case's folder whose names are words of it, or of one another: all that it could be importing.
fn named_neighbours(language: &Language, case: &Case, programs: &BTreeMap<String, String>) -> BTreeMap<String, String> {
    let folder = case.id.rsplit_once('/').map_or("", |(folder, _)| folder);
    let mut files = BTreeMap::new();
    let mut unread = vec![&case.program];
    while let Some(program) = unread.pop() {
        for word in program.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| *word != PROGRAM) {
            let id = format!("{folder}/{word}");
            if let Some(neighbour) = programs.get(&id).filter(|_| id != case.id)
                && files.insert(format!("{word}.{}", language.manifest.extension), neighbour.clone()).is_none()
            {
                unread.push(neighbour);
            }
        }
    }
    files
}

/// Gives a case the behaviour of the reference interpreter, and refuses it if it states another.
pub fn hold(language: &Language, case: &mut Case, mut stated: Stated) -> Result<()> {
    for (name, text) in &mut stated.files {
        check_file_name(name, &language.manifest.extension)?;
        *text = LineEnds::of(&case.program).apply(&text::unix_lines(text));
    }
    let needs_a_run =
        case.verdict == Verdict::Valid || stated.output.is_some() || matches!(stated.errors, StatedErrors::All(_));
    let (output, mut errors) = match needs_a_run {
        true => behaviour_of(language, case, &stated)?,
        false => (None, vec![grammars_error(case)]),
    };
    let running = language.manifest.running;
    if !running.error_lines {
        errors.iter_mut().for_each(|error| error.lines.clear());
    }
    case.lines = errors.first().map(|error| error.lines.clone()).unwrap_or_default();
    let behaviour = Behaviour { output, errors, needs_kind: running.error_kinds, needs_line: running.error_lines };
    case.run = Some(Run { stdin: stated.stdin, files: stated.files, ends: Ending::Behaviour(behaviour) });
    Ok(())
}

/// A file goes beside the program, so its name must be neither a path nor the program's own.
fn check_file_name(name: &str, extension: &str) -> Result<()> {
    let stem = name.strip_suffix(extension).and_then(|rest| rest.strip_suffix('.')).unwrap_or_default();
    ensure!(
        !stem.is_empty() && stem.chars().all(|c| c.is_alphanumeric() || "_-".contains(c)),
        "`files` has `{name}`; a name is letters, digits, `_` or `-`, and then `.{extension}`"
    );
    ensure!(!stem.eq_ignore_ascii_case(PROGRAM), "`files` has `{name}`, which is the name that the program gets");
    Ok(())
}

/// The first error of an invalid program.
fn grammars_error(case: &Case) -> ExpectedError {
    let kind = if case.verdict == Verdict::Lexical { Phase::Lexical } else { Phase::Syntax };
    ExpectedError { kind, lines: case.lines.clone() }
}

fn run(language: &Language, case: &Case, stated: &Stated) -> Result<(String, Outcome)> {
    let files = stated.files.iter().map(|(name, text)| (name.clone(), Source::new(text).text().to_owned())).collect();
    let name = format!("{PROGRAM}.{}", language.manifest.extension);
    language.run_case(&name, &Source::new(&case.program), &stated.stdin, files)
}

/// The output and the errors to ask for. It also notes the open points that the run touches.
fn behaviour_of(language: &Language, case: &mut Case, stated: &Stated) -> Result<(Option<Output>, Vec<ExpectedError>)> {
    let (printed, outcome) = run(language, case, stated)?;
    if let Some(last) = outcome.errors.last().filter(|_| outcome.limit.is_some()) {
        bail!("the reference interpreter cannot finish it: {}", last.message.en);
    }
    // Staff settle a point by taking it out of their copy of the manifest.
    for point in outcome.open_points.iter().filter(|point| language.manifest.open_points.contains_key(**point)) {
        if !case.open_points.iter().any(|known| known == point) {
            case.open_points.push((*point).to_owned());
        }
    }
    let errors = errors_to_ask(language, case, &outcome.errors, &stated.errors)?;
    let spacing = stated.spacing.unwrap_or(language.manifest.running.spacing);
    let output = Output { text: printed, spacing, tolerance: stated.tolerance.unwrap_or(DEFAULT_TOLERANCE) };
    if let Some(written) = stated.output.as_ref().filter(|written| !output.matches(written)) {
        let [written, printed] = [written, &output.text].map(|text| text::shorten(text, QUOTED));
        bail!("it disagrees with the reference: the case says it prints {written:?}, the reference prints {printed:?}");
    }
    let is_labelled_in_full = matches!(stated.errors, StatedErrors::Unstated) && !language.manifest.stop_at_first_error;
    let is_asked_for = errors.is_empty() || stated.output.is_some() || is_labelled_in_full;
    Ok((is_asked_for.then_some(output), errors))
}

fn errors_to_ask(
    language: &Language,
    case: &Case,
    found: &[Diagnostic],
    stated: &StatedErrors,
) -> Result<Vec<ExpectedError>> {
    let mut errors = distinct(found, &language.manifest.extension);
    let stated = match stated {
        StatedErrors::Unstated => return Ok(in_order(errors, case)),
        StatedErrors::First(first) => {
            errors.truncate(1);
            std::slice::from_ref(first)
        }
        StatedErrors::All(all) => all,
    };
    let fits =
        |error: &ExpectedError, it: &StatedError| error.kind == it.kind && error.lines.iter().all(|at| *at == it.line);
    let is_stated = |error: &ExpectedError| stated.iter().any(|it| fits(error, it));
    if errors.len() != stated.len() || !errors.iter().all(is_stated) {
        let says = stated.iter().map(|it| ExpectedError { kind: it.kind, lines: vec![it.line] }.describe(Locale::En));
        let finds =
            found.iter().map(|it| format!("{} at line {} ({})", phase(it).name(Locale::En), it.line, it.message.en));
        bail!("it disagrees with the reference: the case says {}, the reference says {}", listed(says), listed(finds));
    }
    for error in errors.iter_mut().filter(|error| !error.lines.is_empty()) {
        let others = stated.iter().find(|it| fits(error, it)).map(|it| it.or_lines.clone());
        error.lines.extend(others.unwrap_or_default());
    }
    Ok(in_order(errors, case))
}

/// One error for each kind and line, in the order found. One in an imported file may be reported on any line.
fn distinct(found: &[Diagnostic], extension: &str) -> Vec<ExpectedError> {
    let own_file = format!("{PROGRAM}.{extension}");
    let mut errors: Vec<ExpectedError> = Vec::new();
    for error in found {
        let lines = if error.file == own_file { vec![error.line] } else { Vec::new() };
        let error = ExpectedError { kind: phase(error), lines };
        if !errors.contains(&error) {
            errors.push(error);
        }
    }
    errors
}

/// The first error of an invalid program takes the grammar's lines too, since a missing `;` is fairly put on either.
fn in_order(mut errors: Vec<ExpectedError>, case: &Case) -> Vec<ExpectedError> {
    errors.sort_by_key(|error| (error.kind == Phase::Semantic, error.lines.first().copied()));
    if let Some(first) = errors.first_mut().filter(|_| case.verdict != Verdict::Valid) {
        first.lines = if case.lines.is_empty() { Vec::new() } else { [&first.lines[..], &case.lines].concat() };
    }
    for error in &mut errors {
        error.lines.sort_unstable();
        error.lines.dedup();
    }
    errors
}

fn phase(error: &Diagnostic) -> Phase {
    match error.kind {
        ErrorKind::Lexical => Phase::Lexical,
        ErrorKind::Syntax => Phase::Syntax,
        ErrorKind::Semantic => Phase::Semantic,
    }
}

fn listed(errors: impl Iterator<Item = String>) -> String {
    let all = errors.collect::<Vec<_>>().join(" and ");
    if all.is_empty() { "no error".into() } else { text::shorten(&all, QUOTED).into() }
}
