//! The course file holds all that staff can set. A mistake in it is refused with its line, before any work is done.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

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
use crate::cases::open_examples::{self, point::Point};
use crate::language::Language;
use crate::language::built_in;
use crate::language::open_example::OpenExample;
use crate::runner::commands::Commands;
use crate::runner::intake::Submission;
use crate::runner::limits::Limits;
use crate::runner::record::Record;

#[derive(Debug, Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Course {
    #[serde(rename = "version")]
    _version: Version,
    pub locale: Option<Locale>,
    pub language: Option<PathBuf>,
    /// The skeleton that students were given.
    pub skeleton: Option<PathBuf>,
    /// Whether repairs are offered. Unset, `selfcheck` offers them and `grade` does on request.
    pub repairs: Option<bool>,
    pub commands: Commands,
    pub marks: Rubric,
    pub cases: Cases,
    pub patterns: Patterns,
    pub limits: Limits,
    overrides: Vec<Override>,
    student_commands: Vec<StudentCommands>,
    open_examples: Vec<Spanned<OpenExample>>,
    /// What those and the language's own stand for, worked out on first use.
    #[serde(skip)]
    points: OnceLock<Vec<Point>>,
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

/// How one student's work is built and run. What it leaves out is as for the class.
#[derive(Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
struct StudentCommands {
    student: Spanned<String>,
    build: Option<String>,
    run: Option<Spanned<String>>,
}

/// All that staff may call a submission: its name, its student's, and their number in Moodle.
struct Names<'a>(Vec<&'a String>);

impl<'a> Names<'a> {
    fn of_record(record: &'a Record) -> Self {
        Self([&record.name, &record.student].into_iter().chain(&record.participant).collect())
    }

    fn of_submission(submission: &'a Submission) -> Self {
        Self([&submission.name, &submission.student].into_iter().chain(&submission.participant).collect())
    }

    fn include(&self, student: &Spanned<String>) -> bool {
        self.0.iter().any(|name| name.nfkc().eq(student.get_ref().nfkc()))
    }
}

impl Course {
    pub fn load(path: &Path) -> Result<Self> {
        Self::parse(path, &text::read(path)?)
    }

    /// The course in `text`, which came from the file at `path`.
    pub fn parse(path: &Path, text: &str) -> Result<Self> {
        let name = path.display().to_string();
        let mut course =
            Self { name: name.clone(), text: text.to_owned(), ..toml::from_str(text).with_context(|| name)? };
        let folder = path.parent().unwrap_or(path);
        course.language = course.language.map(|given| built_in::locate(&given, folder));
        let cases = course.cases.extra.iter_mut().chain(&mut course.cases.must_accept);
        for relative in cases.chain(&mut course.commands.allow_read).chain(&mut course.skeleton) {
            *relative = folder.join(&*relative);
        }
        course.check_marks()?;
        course.check_student_commands()?;
        Ok(course)
    }

    /// The text of a file that would load as this course.
    pub fn file(&self) -> &str {
        if self.text.is_empty() { "version = 1\n" } else { &self.text }
    }

    /// The course that this file would give with more text at its end.
    pub fn extended(&self, more: &str) -> Result<Self> {
        Self::parse(Path::new(&self.name), &format!("{}\n{more}", self.file()))
    }

    /// The file's name and a line.
    fn place(&self, span: Range<usize>) -> String {
        format!("{}, line {}", self.name, self.text[..span.start].matches('\n').count() + 1)
    }

    fn mistake(&self, span: Range<usize>, what: &str) -> String {
        format!("{}: {what}", self.place(span))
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

    fn check_student_commands(&self) -> Result<()> {
        for StudentCommands { student, build, run } in &self.student_commands {
            self.require(build.is_some() || run.is_some(), student.span(), "give `build`, `run` or both")?;
            if let Some(run) = run {
                let what = "the run command must say where the program goes, with {file}";
                self.require(run.get_ref().contains("{file}"), run.span(), what)?;
            }
        }
        Ok(())
    }

    /// Whether it gives a group a weight, or excludes or hides any of its cases by the group's name.
    pub fn names_group(&self, group: &str) -> bool {
        let mut names = self.marks.groups.keys().chain(&self.cases.exclude).chain(&self.cases.hidden);
        names.any(|name| name.get_ref().split('/').next() == Some(group))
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
        let students: Vec<_> = self.overrides.iter().map(|given| &given.student).collect();
        let class: Vec<Names> = records.iter().map(|record| Names::of_record(record)).collect();
        self.check_students(&students, &class, whole, "an override")
    }

    /// The commands of each submission that has its own, by its name. `shared` are those of the class.
    ///
    /// It refuses commands that are not for exactly one submission. Those for nobody pass if the class is not `whole`.
    pub fn own_commands(
        &self,
        submissions: &[Submission],
        whole: bool,
        shared: &Commands,
    ) -> Result<BTreeMap<String, Commands>> {
        let students: Vec<_> = self.student_commands.iter().map(|given| &given.student).collect();
        let class: Vec<Names> = submissions.iter().map(Names::of_submission).collect();
        self.check_students(&students, &class, whole, "commands")?;
        let own = submissions.iter().zip(&class).filter_map(|(submission, names)| {
            let given = self.student_commands.iter().find(|given| names.include(&given.student))?;
            let build = given.build.clone().or_else(|| shared.build.clone());
            let run = given.run.clone().map(Spanned::into_inner).or_else(|| shared.run.clone());
            Some((submission.name.clone(), Commands { build, run, ..shared.clone() }))
        });
        Ok(own.collect())
    }

    /// Each of `students` must name one submission, and no two the same. `given` is what the file gives them.
    fn check_students(&self, students: &[&Spanned<String>], class: &[Names], whole: bool, given: &str) -> Result<()> {
        for (index, student) in students.iter().enumerate() {
            let matching: Vec<&Names> = class.iter().filter(|names| names.include(student)).collect();
            let require = |holds: bool, what: String| self.require(holds, student.span(), &what);
            require(!whole || !matching.is_empty(), format!("no submission is named `{student}`"))?;
            require(matching.len() < 2, format!("several submissions are named `{student}`; give the number"))?;
            let repeated = students[..index].iter().any(|earlier| matching.iter().any(|names| names.include(earlier)));
            require(!repeated, format!("`{student}` already has {given}"))?;
        }
        Ok(())
    }

    /// Whether two files ask for the same run, as far as can be told without their paths.
    pub fn runs_like(&self, other: &Self) -> bool {
        let run = |it: &Self| {
            let cases = (it.cases.seed, it.cases.extra.len(), it.cases.must_accept.len());
            (it.commands.build.clone(), it.commands.run.clone(), it.limits, cases, it.skeleton.is_some())
        };
        // Spanned values compare by their contents alone.
        run(self) == run(other) && self.student_commands == other.student_commands
    }

    pub fn has_open_examples(&self) -> bool {
        !self.open_examples.is_empty()
    }

    /// The points that this file and the language's manifest declare open by example.
    pub fn open_points(&self, language: &Language) -> Result<&[Point]> {
        if let Some(points) = self.points.get() {
            return Ok(points);
        }
        let own = self.open_examples.iter().map(|example| (example.get_ref(), self.place(example.span())));
        let points = open_examples::points(language, own)?;
        Ok(self.points.get_or_init(|| points))
    }

    /// The cases that count, each with the points declared by example among its open points.
    pub fn cases_to_mark(&self, language: &Language, cases: &[Case]) -> Result<Vec<Case>> {
        let mut cases = self.counted(cases)?;
        open_examples::apply(language, self.open_points(language)?, &mut cases)?;
        Ok(cases)
    }

    /// The cases that count: those not excluded, and the required ones for as long as this file requires any.
    pub fn counted(&self, cases: &[Case]) -> Result<Vec<Case>> {
        let excluded = self.globs(&self.cases.exclude)?;
        let is_lifted = |case: &Case| case.required && self.cases.must_accept.is_empty();
        Ok(cases.iter().filter(|case| !excluded.matches(case) && !is_lifted(case)).cloned().collect())
    }

    pub fn override_for(&self, record: &Record) -> Option<&Override> {
        self.overrides.iter().find(|given| Names::of_record(record).include(&given.student))
    }

    pub fn globs(&self, globs: &[Spanned<String>]) -> Result<Globs> {
        let texts: Vec<String> = globs.iter().map(|glob| glob.get_ref().clone()).collect();
        let span = globs.first().map_or(0..0, Spanned::span);
        Globs::new(&texts).map_err(|error| anyhow!(self.mistake(span, &error.to_string())))
    }
}
