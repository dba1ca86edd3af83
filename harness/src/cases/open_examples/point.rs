//! Works out which open point an example stands for.
//!
//! An invalid program stands for its first error. A valid one shows dozens of forms, nearly all of which any program
//! might, so it stands for the one that is rarest in the language's own cases.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use anyhow::{Context, Result, bail, ensure};
use rayon::prelude::*;

use crate::base::locale::{Text, both};
use crate::base::source::Source;
use crate::base::text;
use crate::cases::differences::forms::{Form, FormFinder, Sort};
use crate::language::Language;
use crate::language::manifest::LineEnds;
use crate::language::open_example::OpenExample;
use crate::language::reference::Verdict;

/// Added to the number of cases that show a form, so that having none does not outweigh what sort of form it is.
const SMOOTHING: usize = 3;
/// A form gives way to a nesting that always comes with it and is in at most this many times as many cases.
const WIDENING: usize = 3;

/// An open point that an example declares.
#[derive(Clone, Debug)]
pub struct Point {
    /// What a case lists among its open points: the name that staff gave, or else the key.
    pub id: String,
    /// Of the form or the grouping that is open.
    pub key: String,
    pub description: Text,
    pub example: OpenExample,
    /// Where it is declared, for messages.
    pub origin: String,
}

impl Point {
    /// Whether pl1 chose its form, so that staff should check it.
    pub fn is_inferred(&self) -> bool {
        self.example.program.is_some() && self.example.form.is_none()
    }
}

pub struct ExampleReader<'a> {
    language: &'a Language,
    finder: FormFinder<'a>,
    /// The keys of each of the language's own cases, made on first use.
    census: OnceLock<Vec<BTreeSet<String>>>,
}

impl<'a> ExampleReader<'a> {
    pub fn new(language: &'a Language) -> Result<Self> {
        Ok(Self { language, finder: FormFinder::new(language)?, census: OnceLock::new() })
    }

    pub fn point(&self, example: &OpenExample, origin: String) -> Result<Point> {
        let (key, description) = self.subject(example).with_context(|| origin.clone())?;
        let name = example.name.as_deref().map(str::trim).filter(|name| !name.is_empty());
        Ok(Point { id: name.map_or(key.clone(), String::from), key, description, example: example.clone(), origin })
    }

    fn subject(&self, example: &OpenExample) -> Result<(String, Text)> {
        match (&example.program, &example.grouping, &example.form) {
            (Some(program), None, form) => {
                ensure!(!program.trim().is_empty() || form.is_some(), "`program` is empty");
                let form = form.as_ref().map_or_else(|| self.inferred(program), |key| self.named(program, key))?;
                Ok((form.key, form.name))
            }
            (None, Some(expression), None) => {
                let key = self.finder.grouping_key(expression);
                let shown = text::one_line(expression);
                let key = key.with_context(|| format!("`{shown}` is not an expression with two operators"))?;
                Ok((key, both!("cómo se agrupa `{shown}`", "how `{shown}` is grouped")))
            }
            (None, Some(_), Some(_)) => bail!("`form` goes with `program`, and not with `grouping`"),
            _ => bail!("an open example needs either `program` or `grouping`"),
        }
    }

    /// The forms of an example that is delivered with some line ends, each once.
    fn forms(&self, program: &str, line_ends: LineEnds) -> Result<Vec<Form>> {
        let mut forms = self.finder.forms(&line_ends.apply(&text::unix_lines(program)))?;
        let mut seen = BTreeSet::new();
        forms.retain(|form| seen.insert(form.key.clone()));
        Ok(forms)
    }

    /// A file does not keep an example's line ends, so a form that is about them is looked for with each kind.
    fn named(&self, program: &str, key: &str) -> Result<Form> {
        for line_ends in [LineEnds::Lf, LineEnds::Crlf, LineEnds::Cr] {
            if let Some(form) = self.forms(program, line_ends)?.into_iter().find(|form| form.key == key) {
                return Ok(form);
            }
        }
        let choices: Vec<String> = self.choices(program)?.iter().map(|form| format!("  {}", form.key)).collect();
        bail!("the program does not show the form “{}”. It shows:\n{}", text::one_line(key), choices.join("\n"))
    }

    fn inferred(&self, program: &str) -> Result<Form> {
        self.ensure_is_a_program(program)?;
        let forms = self.choices(program)?;
        let first = &forms[0];
        if first.sort == Sort::Error {
            return Ok(first.clone());
        }
        // An example of nested subprograms has to pick one kind, and that kind alone is rarer than the point is.
        let own = self.cases_with(first)?;
        let mut widest = (own.len(), first);
        for form in forms.iter().filter(|form| form.sort == Sort::Nesting && !own.is_empty()) {
            let cases = self.cases_with(form)?;
            if cases.len() > widest.0 && cases.len() <= WIDENING * own.len() && cases.is_superset(&own) {
                widest = (cases.len(), form);
            }
        }
        Ok(widest.1.clone())
    }

    /// A bare statement is wrong at its first token, and would be taken for an example of that.
    fn ensure_is_a_program(&self, program: &str) -> Result<()> {
        let fault = self.language.check(&Source::new(program));
        let is_fragment = fault.is_some_and(|it| it.previous.is_none() && it.verdict == Verdict::Syntax);
        ensure!(
            !is_fragment,
            "`program` is wrong from its first token; write a whole program, or give `form` if that token is the point"
        );
        Ok(())
    }

    /// The forms that an example may stand for, the likeliest first. There is always one, the program itself.
    pub fn choices(&self, program: &str) -> Result<Vec<Form>> {
        let mut forms = self.forms(program, self.language.manifest.line_ends)?;
        if forms[0].sort == Sort::Error {
            forms.retain(|form| matches!(form.sort, Sort::Error | Sort::Program));
            return Ok(forms);
        }
        let mut ranked = Vec::new();
        for form in forms {
            let count = self.cases_with(&form)?.len() + SMOOTHING;
            let commonness = match form.sort {
                Sort::Error | Sort::Construct | Sort::Nesting | Sort::Spelling => (0, count),
                Sort::Placement => (0, 3 * count),
                Sort::Operand => (0, 8 * count),
                Sort::Incidental => (1, count),
                Sort::Program => (2, count),
            };
            ranked.push((commonness, form));
        }
        ranked.sort_by_key(|(commonness, form)| (*commonness, form.sort));
        Ok(ranked.into_iter().map(|(_, form)| form).collect())
    }

    /// Which of the language's cases show a form.
    /// They are those of seed 0, so that no seed or `--case` changes a point.
    fn cases_with(&self, form: &Form) -> Result<BTreeSet<usize>> {
        if self.census.get().is_none() {
            let cases = crate::cases::of_language(self.language, 0)?;
            let census = cases.par_iter().filter_map(|case| self.finder.keys(&case.program).ok()).collect();
            self.census.get_or_init(|| census);
        }
        let census = self.census.get().into_iter().flatten().enumerate();
        Ok(census.filter(|(_, keys)| keys.contains(&form.key)).map(|(index, _)| index).collect())
    }
}
