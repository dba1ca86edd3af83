//! A case file: a program, a line `---`, and what is expected of it in TOML.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;

use super::behaviour::Phase;
use super::case::{Case, Ending, Run, Spacing};
use super::reference_runs::{self, Stated, StatedError, StatedErrors};
use crate::base::locale::Locale;
use crate::base::text;
use crate::base::version::Version;
use crate::language::Language;
use crate::language::manifest::LineEnds;
use crate::language::reference::Verdict;

/// The group of a file that is in no folder.
const DEFAULT_GROUP: &str = "extra";
const DEFAULT_TOLERANCE: f64 = 0.001;

/// What a case file says under its `---`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Trailer {
    #[serde(default, rename = "version")]
    _version: Version,
    expect: Expect,
    line: Option<usize>,
    column: Option<usize>,
    spec: Option<String>,
    open: Option<String>,
    line_ends: Option<LineEnds>,
    final_newline: Option<bool>,
    #[serde(default)]
    bom: bool,
    #[serde(default)]
    stdin: String,
    output: Option<String>,
    spacing: Option<Spacing>,
    tolerance: Option<f64>,
    #[serde(default)]
    errors: Vec<StatedError>,
    #[serde(default)]
    files: BTreeMap<String, String>,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Expect {
    Valid,
    Lexical,
    Syntax,
    Output,
    Semantic,
    Runtime,
    Errors,
}

impl Case {
    /// Reads a case file, and refuses it if the reference disagrees with it.
    ///
    /// `path` is relative to its corpus: the first folder is the group.
    pub fn from_file(language: &Language, path: &Path, bytes: &[u8]) -> Result<Self> {
        let (text, trailer) = split(&text::unix_lines(&text::decode(bytes)?))?;
        let mut case = Self::label(language, id_for(path), trailer.as_delivered(&text, language))?;
        trailer.agrees_with(&case)?;
        if language.interpreter().is_some() {
            reference_runs::hold(language, &mut case, trailer.stated())?;
        } else {
            case.run = trailer.run()?;
            // The line of an error that only running the program shows.
            case.lines.extend(trailer.line.filter(|_| case.verdict == Verdict::Valid));
        }
        trailer.annotate(language, case)
    }

    /// Reads a case file that staff keep outside the pack. A later reference may take the other side of an open point,
    /// so a case that touches one, and is therefore not scored, gets the reference's result instead of a refusal.
    pub(super) fn from_staff_file(language: &Language, path: &Path, bytes: &[u8]) -> Result<Self> {
        Self::from_file(language, path, bytes).or_else(|refusal| {
            let relabelled = Self::with_references_result(language, path, bytes).ok();
            relabelled.filter(|case| !case.open_points.is_empty()).ok_or(refusal)
        })
    }

    fn with_references_result(language: &Language, path: &Path, bytes: &[u8]) -> Result<Self> {
        let (text, trailer) = split(&text::unix_lines(&text::decode(bytes)?))?;
        let mut case = Self::label(language, id_for(path), trailer.as_delivered(&text, language))?;
        if language.interpreter().is_some() {
            let Stated { stdin, files, .. } = trailer.stated();
            reference_runs::hold(language, &mut case, Stated { stdin, files, ..Stated::default() })?;
        }
        trailer.annotate(language, case)
    }
}

/// The program, without its last line end, and what follows the `---`.
fn split(file: &str) -> Result<(String, Trailer)> {
    let lines: Vec<&str> = file.split('\n').collect();
    let rule = lines.iter().position(|line| line.trim_end() == "---").context(
        "it states no result; end it with a line `---` and then, for instance, `expect = \"valid\"`, or give it the \
             language's extension to have the reference label it",
    )?;
    // Blank lines in place of the program keep the line numbers of TOML's errors true.
    let trailer = toml::from_str(&("\n".repeat(rule + 1) + &lines[rule + 1..].join("\n")))?;
    Ok((lines[..rule].join("\n"), trailer))
}

/// `group/name`, from a file's path within its corpus.
pub(super) fn id_for(path: &Path) -> String {
    let mut names: Vec<String> = path.with_extension("").iter().map(|name| name.to_string_lossy().into()).collect();
    if names.len() == 1 {
        names.insert(0, DEFAULT_GROUP.into());
    }
    names.join("/")
}

impl Trailer {
    /// The program as a compiler gets it.
    fn as_delivered(&self, text: &str, language: &Language) -> String {
        let bom = if self.bom { "\u{FEFF}" } else { "" };
        let end = if self.final_newline == Some(false) { "" } else { "\n" };
        self.line_ends.unwrap_or(language.manifest.line_ends).apply(&format!("{bom}{text}{end}"))
    }

    /// Gives a case the section and the open point that its file names.
    fn annotate(self, language: &Language, mut case: Case) -> Result<Case> {
        let is_settled = |point: &str| language.interpreter().is_some_and(|pack| pack.settled_points.contains(&point));
        if let Some(point) = self.open.filter(|point| !case.open_points.contains(point) && !is_settled(point)) {
            let known = &language.manifest.open_points;
            ensure!(known.contains_key(&point), "`{point}` is not an open point; the language has {:?}", known.keys());
            case.open_points.push(point);
        }
        case.spec = self.spec;
        Ok(case)
    }

    fn agrees_with(&self, case: &Case) -> Result<()> {
        let lists_errors = self.expect == Expect::Errors;
        ensure!(lists_errors != self.errors.is_empty(), "`expect = \"errors\"` and a list of `errors` go together");
        if lists_errors {
            ensure!(self.line.is_none(), "each of the `errors` has its own `line`");
            return Ok(());
        }
        let stated = match self.expect {
            Expect::Lexical => Verdict::Lexical,
            Expect::Syntax => Verdict::Syntax,
            _ => Verdict::Valid,
        };
        let errs = !matches!(self.expect, Expect::Valid | Expect::Output);
        ensure!(self.line.is_some() == errs, "`line` goes with an expected error, and only with one");
        let place = |line: Option<usize>, column: Option<usize>| {
            let parts =
                line.map(|it| format!(" at line {it}")).into_iter().chain(column.map(|it| format!(", column {it}")));
            parts.collect::<String>()
        };
        let same_place =
            case.position.is_none_or(|at| Some(at.line) == self.line && self.column.is_none_or(|it| it == at.column));
        ensure!(
            stated == case.verdict && same_place,
            "it disagrees with the reference: the case says {}{}, the reference says {}{}",
            stated.name(Locale::En),
            place(self.line.filter(|_| stated != Verdict::Valid), self.column),
            case.verdict.name(Locale::En),
            place(case.position.map(|at| at.line), case.position.map(|at| at.column)),
        );
        Ok(())
    }

    /// What the reference interpreter must bear out.
    fn stated(&self) -> Stated {
        let errors = match (self.expect, self.line) {
            (Expect::Output | Expect::Errors, _) => StatedErrors::All(self.errors.clone()),
            (Expect::Semantic | Expect::Runtime, Some(line)) => {
                StatedErrors::First(StatedError { kind: Phase::Semantic, line, or_lines: Vec::new() })
            }
            _ => StatedErrors::Unstated,
        };
        let (stdin, files, output) = (self.stdin.clone(), self.files.clone(), self.output.clone());
        Stated { stdin, files, output, spacing: self.spacing, tolerance: self.tolerance, errors }
    }

    /// For a language with no reference interpreter.
    fn run(&self) -> Result<Option<Run>> {
        ensure!(
            self.errors.is_empty() && self.files.is_empty(),
            "`errors` and `files` need a language with a reference interpreter"
        );
        let ends = match (self.expect, &self.output) {
            (Expect::Valid | Expect::Output, Some(text)) => Ending::Output {
                text: text.clone(),
                spacing: self.spacing.unwrap_or_default(),
                tolerance: self.tolerance.unwrap_or(DEFAULT_TOLERANCE),
                required: self.expect == Expect::Output,
            },
            (Expect::Output, None) => bail!("`expect = \"output\"` needs `output`"),
            (_, Some(_)) => bail!("`output` does not go with an expected error"),
            (Expect::Semantic, None) => Ending::SemanticError,
            (Expect::Runtime, None) => Ending::RuntimeError,
            _ if self.stdin.is_empty() => return Ok(None),
            _ => bail!("`stdin` needs `output`, or a semantic or run-time error"),
        };
        // A compiler that prints nothing would match.
        ensure!(self.output.as_ref().is_none_or(|text| !text.trim().is_empty()), "`output` is empty");
        Ok(Some(Run { stdin: self.stdin.clone(), files: Default::default(), ends }))
    }
}
