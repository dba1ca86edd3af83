//! Checks a pack's cases as a whole: that they have both sides, and that they try all of the grammar.

use std::collections::BTreeSet;

use anyhow::Result;

use super::finding::{Passed, quoted, remark, require_none};
use crate::base::locale::Locale;
use crate::base::text;
use crate::cases::case::Case;
use crate::cases::coverage::{Coverage, unused_tokens};
use crate::cases::{self, balance, generate, plain, reference_runs};
use crate::language::Language;
use crate::language::reference::Verdict;

/// A pack's cases, by where they come from.
pub struct Corpus<'a> {
    language: &'a Language,
    /// Those whose files state a result.
    stated: Vec<Case>,
    plain: Vec<Case>,
    /// What a compiler is graded on, with the default seed.
    all: Vec<Case>,
    /// Every valid program that the generator can write, whatever its budget.
    pub writable: Vec<Case>,
}

impl<'a> Corpus<'a> {
    pub fn of(language: &'a Language) -> Result<Self> {
        let files = cases::written_files(language)?.into_iter();
        let (plain, stated) = files.partition(|(path, bytes)| plain::is_plain(language, path, bytes));
        Ok(Self {
            language,
            stated: cases::read_all(language, stated)?,
            plain: reference_runs::label_all(language, cases::read_all(language, plain)?)?,
            all: cases::select(cases::of_language(language, 0)?, &[])?,
            writable: generate::valid_cases(language)?,
        })
    }

    pub fn written(&self) -> impl Iterator<Item = &Case> {
        self.stated.iter().chain(&self.plain)
    }

    pub fn is_fair(&self) -> Result<Passed> {
        balance::require_both_sides(self.language, &self.all)?;
        let [stated, plain] = match self.language.interpreter() {
            Some(_) => {
                ["written cases agree with the grammar and the interpreter", "plain programs are labelled by them"]
            }
            None => ["written cases agree with the grammar", "plain programs are labelled by it"],
        };
        let counts = [(self.stated.len(), stated), (self.plain.len(), plain)];
        let sources = counts.iter().filter(|(count, _)| *count > 0).map(|(count, what)| format!("{count} {what}"));
        let line_ends = self.language.manifest.line_ends.name();
        let lines = sources.chain([format!("in all, {}, with {line_ends} line ends", balance::summary(&self.all))]);
        // A grammar that refuses all of a course's programs is more likely wrong than they are.
        let has_gaps = !self.plain.is_empty() && !self.has_valid_whole_program();
        Ok(Passed { summary: lines.collect::<Vec<_>>().join("; "), remarks: self.remarks(), has_gaps })
    }

    fn has_valid_whole_program(&self) -> bool {
        self.all.iter().any(|case| case.is_whole_program() && case.scored() && !case.expects_error())
    }

    /// Nobody has said what a plain program should give, so an unexpected verdict may be a fault of the grammar.
    fn remarks(&self) -> Vec<String> {
        let name = |case: &Case| text::one_line(&case.id[case.group.len() + "/".len()..]);
        let invalid = self.plain.iter().filter(|case| case.scored() && case.expects_error());
        let invalid = invalid.map(|case| format!("{} ({})", name(case), case.expectation(Locale::En)));
        let open = self.plain.iter().filter(|case| !case.scored());
        let (silent, open): (Vec<&Case>, Vec<&Case>) = open.partition(|case| case.open_points.is_empty());
        let open = open.into_iter().map(|case| format!("{} ({})", name(case), case.open_points.join(", ")));
        let no_whole = format!(
            "there is no valid whole program, so a compiler that lacks a whole construct loses little; add some .{} files",
            self.language.manifest.extension
        );
        let remarks = [
            remark(invalid, "compilers must reject these plain programs")
                .map(|line| line + "; if one is meant to be valid, `pl1 check` shows what the grammar refuses"),
            remark(open, "these plain programs touch an open point, and are not scored"),
            remark(silent.into_iter().map(name), "these plain programs print nothing, and are not scored"),
            (!self.has_valid_whole_program()).then_some(no_whole),
        ];
        remarks.into_iter().flatten().collect()
    }

    pub fn covers_the_grammar(&self) -> Result<Passed> {
        let of_written = Coverage::of(self.language, &Vec::from_iter(self.written().cloned()))?;
        let unwritten = || of_written.missed_rules().into_iter().map(quoted);
        if self.is_written_by_hand() {
            require_none(unwritten(), "no valid written case uses these rules")?;
        }
        let of_all = Coverage::of(self.language, &self.all)?;
        let gaps = self.gaps(&of_all)?;
        let only_generated = of_written.missed_rules().into_iter().filter(|it| !of_all.missed_rules().contains(it));
        let heading = "only generated cases use these rules, so nothing shows that the grammar has them right";
        let remarks = gaps.iter().cloned().chain(remark(only_generated.map(quoted), heading));
        let generated = self.all.iter().filter(|case| case.is_generated()).count();
        let summary = format!("with {generated} generated cases, {}", of_all.summary());
        Ok(Passed { summary, has_gaps: gaps.is_some(), remarks: remarks.collect() })
    }

    /// Whoever writes small valid cases, in place of giving whole programs, means them to test every rule.
    fn is_written_by_hand(&self) -> bool {
        !self.written().any(Case::is_whole_program) && self.stated.iter().any(|case| case.verdict == Verdict::Valid)
    }

    /// A line on the rules and tokens that no valid case has. They are a mistake if a larger budget would bring them.
    fn gaps(&self, of_all: &Coverage) -> Result<Option<String>> {
        let language = self.language;
        let missing = |coverage: &Coverage, cases: &[Case]| -> BTreeSet<String> {
            unused_tokens(language, cases.iter()).into_iter().chain(coverage.missed_rules()).map(quoted).collect()
        };
        let untried = missing(of_all, &self.all);
        if untried.is_empty() {
            return Ok(None);
        }
        if language.manifest.interpreted {
            return Ok(remark(untried, "no valid case has these, and none is generated for an interpreted language"));
        }
        let unwritable = missing(&Coverage::of(language, &self.writable)?, &self.writable);
        require_none(
            untried.difference(&unwritable).cloned(),
            "no valid case has these; write some, or remove or raise `cases` under [generate] in language.toml",
        )?;
        let heading = "no case has these, since each program written with one was invalid or touched an open point; \
                       a written case or a `fill` may help";
        Ok(remark(untried, heading))
    }
}
