//! The course file holds all that staff can set. A mistake in it is refused with its line, before any work is done.

use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use serde::Deserialize;
use toml::Spanned;
use unicode_normalization::UnicodeNormalization;

use crate::assessment::marks::{Amount, Check, Rubric};
use crate::assessment::observation::Patterns;
use crate::base::locale::Locale;
use crate::base::text;
use crate::base::version::Version;
use crate::cases::Globs;
use crate::cases::case::{Case, GENERATED};
use crate::runner::commands::Commands;
use crate::runner::limits::Limits;
use crate::runner::record::Record;

#[derive(Debug, Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Course {
    #[serde(rename = "version")]
    _version: Version,
    pub locale: Option<Locale>,
    pub language: Option<PathBuf>,
    /// Whether repairs are offered. Unset, `selfcheck` offers them and `grade` does on request.
    pub repairs: Option<bool>,
    pub commands: Commands,
    pub marks: Rubric,
    pub cases: Cases,
    pub patterns: Patterns,
    pub limits: Limits,
    overrides: Vec<Override>,
    /// The file's name and text, for naming the line of a mistake.
    #[serde(skip)]
    name: String,
    #[serde(skip)]
    text: String,
}

#[derive(Debug, Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Cases {
    pub seed: u64,
    pub extra: Vec<PathBuf>,
    pub must_accept: Vec<PathBuf>,
    pub exclude: Vec<Spanned<String>>,
    pub hidden: Vec<Spanned<String>>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Override {
    student: Spanned<String>,
    pub mark: Spanned<Amount>,
    pub reason: Spanned<String>,
}

impl Override {
    fn is_for(&self, record: &Record) -> bool {
        let student = self.student.get_ref();
        [&record.name, &record.student]
            .into_iter()
            .chain(&record.participant)
            .any(|name| name.nfkc().eq(student.nfkc()))
    }
}

impl Course {
    pub fn load(path: &Path) -> Result<Self> {
        let text = text::read(path)?;
        let name = path.display().to_string();
        let mut course =
            Self { name: name.clone(), text: text.clone(), ..toml::from_str(&text).with_context(|| name)? };
        let folder = path.parent().unwrap_or(path);
        let cases = course.cases.extra.iter_mut().chain(&mut course.cases.must_accept);
        for relative in course.language.iter_mut().chain(cases).chain(&mut course.commands.allow_read) {
            *relative = folder.join(&*relative);
        }
        course.check_marks()?;
        Ok(course)
    }

    /// The text of a file that would load as this course.
    pub fn file(&self) -> &str {
        if self.text.is_empty() { "version = 1\n" } else { &self.text }
    }

    /// What is wrong, after the file's name and the line.
    fn mistake(&self, span: Range<usize>, what: &str) -> String {
        format!("{}, line {}: {what}", self.name, self.text[..span.start].matches('\n').count() + 1)
    }

    fn require(&self, holds: bool, span: Range<usize>, what: &str) -> Result<()> {
        ensure!(holds, self.mistake(span, what));
        Ok(())
    }

    fn check_marks(&self) -> Result<()> {
        let marks = &self.marks;
        self.require(marks.scale() > 0.0, marks.scale.span(), "`scale` must be more than 0")?;
        self.require(
            marks.valid.get_ref().0 + marks.invalid.get_ref().0 > 0.0,
            marks.valid.span(),
            "`valid` and `invalid` cannot both be 0",
        )?;
        self.require(marks.parts.get_ref().total() > 0.0, marks.parts.span(), "the parts cannot all weigh 0")?;
        for mark in marks.pass.iter().chain(self.overrides.iter().map(|it| &it.mark)) {
            self.require(
                mark.get_ref().0 <= marks.scale(),
                mark.span(),
                &format!("this mark is over the scale of {}", marks.scale()),
            )?;
        }
        for Override { reason, .. } in &self.overrides {
            self.require(!reason.get_ref().trim().is_empty(), reason.span(), "an override needs a reason")?;
        }
        Ok(())
    }

    /// Refuses names that match no case, which are likely slips. `cases` must be the whole corpus.
    pub fn check_cases(&self, cases: &[Case]) -> Result<()> {
        for group in self.marks.groups.keys() {
            let known = cases.iter().any(|case| case.group == *group.get_ref())
                || Check::ALL.iter().any(|check| check.name() == group.get_ref());
            self.require(known, group.span(), &format!("there is no group `{group}`; `pl1 init` lists them"))?;
        }
        for glob in self.cases.exclude.iter().chain(&self.cases.hidden) {
            let one = self.globs(std::slice::from_ref(glob))?;
            if cases.iter().any(|case| one.matches(case)) {
                continue;
            }
            let mistake = self.mistake(glob.span(), &format!("no case matches `{glob}`"));
            // A file that was right for another seed or release must still open.
            ensure!(glob.get_ref().contains(GENERATED), mistake);
            eprintln!("pl1: {}; generated cases differ between seeds and releases", text::one_line(&mistake));
        }
        Ok(())
    }

    /// Refuses an override that is not for exactly one submission. One for nobody passes if the class is not `whole`.
    pub fn check_overrides(&self, records: &[&Record], whole: bool) -> Result<()> {
        for (index, given) in self.overrides.iter().enumerate() {
            let matching: Vec<&&Record> = records.iter().filter(|record| given.is_for(record)).collect();
            let (span, student) = (given.student.span(), given.student.get_ref());
            self.require(!whole || !matching.is_empty(), span.clone(), &format!("no submission is named `{student}`"))?;
            self.require(
                matching.len() < 2,
                span.clone(),
                &format!("several submissions are named `{student}`; give the number"),
            )?;
            let repeated =
                self.overrides[..index].iter().any(|earlier| matching.iter().any(|record| earlier.is_for(record)));
            self.require(!repeated, span, &format!("`{student}` already has an override"))?;
        }
        Ok(())
    }

    /// Whether two files ask for the same run, as far as can be told without their paths.
    pub fn runs_like(&self, other: &Self) -> bool {
        let run = |it: &Self| {
            let cases = (it.cases.seed, it.cases.extra.len(), it.cases.must_accept.len());
            (it.commands.build.clone(), it.commands.run.clone(), it.limits, cases)
        };
        run(self) == run(other)
    }

    /// The cases that count: those not excluded, and the required ones for as long as this file requires any.
    pub fn counted(&self, cases: &[Case]) -> Result<Vec<Case>> {
        let excluded = self.globs(&self.cases.exclude)?;
        let is_lifted = |case: &Case| case.required && self.cases.must_accept.is_empty();
        Ok(cases.iter().filter(|case| !excluded.matches(case) && !is_lifted(case)).cloned().collect())
    }

    pub fn override_for(&self, record: &Record) -> Option<&Override> {
        self.overrides.iter().find(|given| given.is_for(record))
    }

    pub fn globs(&self, globs: &[Spanned<String>]) -> Result<Globs> {
        let texts: Vec<String> = globs.iter().map(|glob| glob.get_ref().clone()).collect();
        let span = globs.first().map_or(0..0, Spanned::span);
        Globs::new(&texts).map_err(|error| anyhow!(self.mistake(span, &error.to_string())))
    }
}
