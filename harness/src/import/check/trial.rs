//! Runs the model on one program, and says how its answer stands to the pack's.
//!
//! Where they differ, CUP's own tables are asked too. If those side with the pack, the cause is in the model's Java.

use anyhow::Result;

use crate::assessment::observation::{Crash, ErrorKind, Observation, Outcome};
use crate::base::source::Source;
use crate::cases::differences::automaton::Automaton;
use crate::import::model::Model;
use crate::import::scanner::Lexer;
use crate::import::scanner::machine::Meaning;
use crate::language::Language;
use crate::language::reference::Verdict;
use crate::runner::transcript::Transcript;
use crate::specs::cup::{EOF, ERROR};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    /// The same verdict, and the same line.
    Agrees,
    /// The same verdict, with another line or none.
    OtherLine,
    /// The model reports the error as one of another kind.
    OtherKind,
    /// pl1 finds no verdict in what the model prints.
    Unread,
    /// The model's parser meets the error, but it crashes or says nothing of it.
    Unreported,
    /// The model takes the program, and then crashes in the skeleton's call that writes the final code.
    WritesFinalCode,
    /// As `ChecksMore`, in a model that does so with every program. Its Java is then taken to be broken.
    RefusesAll,
    /// The model's Java refuses what its grammar takes, or crashes on it.
    ChecksMore,
    /// The model's scanner or its grammar is not the pack's.
    Differs,
}

impl Standing {
    /// Whether a student who did just as the model does would be wronged by scoring the program.
    pub fn is_unfair(self) -> bool {
        self >= Self::ChecksMore
    }
}

/// Whether the model's Java refuses every valid program among some trials, of which there is at least one.
pub fn refuses_all(trials: &[Trial]) -> bool {
    let valid = || trials.iter().filter(|trial| trial.verdict == Verdict::Valid);
    valid().next().is_some() && valid().all(|trial| trial.standing == Standing::ChecksMore)
}

/// Keeping to the programs that a broken model passes would leave none, so the pack then follows its grammar alone.
pub fn blame_the_model(trials: &mut [Trial]) {
    trials
        .iter_mut()
        .filter(|it| it.standing == Standing::ChecksMore)
        .for_each(|it| it.standing = Standing::RefusesAll);
}

pub struct Trial {
    /// As the model got it.
    pub program: String,
    pub verdict: Verdict,
    /// The line of the pack's first error.
    pub line: Option<usize>,
    pub observed: Observation,
    pub transcript: Transcript,
    pub standing: Standing,
    /// Whether CUP's tables stop at the very token at which the pack does. None for a valid program.
    pub is_at_same_token: Option<bool>,
    /// The productions in which the tables take that token, and so get past the error.
    pub overrun: Vec<usize>,
    /// Where in the program the tables stop.
    pub tables_stop: usize,
    /// The scanner's rule at which the built one reads the program otherwise, if it does.
    pub misread_by: Option<usize>,
}

pub struct Judge<'a> {
    pub language: &'a Language,
    pub lexer: &'a Lexer,
    /// The built model's tables.
    pub parser: &'a Automaton,
}

impl Judge<'_> {
    /// The standing is final only after [`Self::find_misreadings`].
    pub fn try_on(&self, model: &mut Model, program: &str) -> Result<Trial> {
        let source = Source::new(program);
        let fault = self.language.check(&source);
        let verdict = fault.as_ref().map_or(Verdict::Valid, |it| it.verdict);
        let line_of = |offset: usize| source.position(offset).line;
        let lines = fault.as_ref().map(|it| it.fair_lines(&source)).unwrap_or_default();
        let transcript = model.run(program)?;
        let observed = model.observe(&transcript, program);
        let (by_tables, tables_stop) = self.by_tables(program);
        let stop = Source::new(&program[..tables_stop]).text().len();
        let is_final_code = || Crash::of(&transcript.printed()).is_some_and(|crash| crash.is_final_code());
        let is_overrun = |at: &usize| verdict == Verdict::Syntax && *at < stop;
        let overrun = fault.as_ref().map(|it| it.token.span.start).filter(is_overrun);
        let is_at_same_token = fault.as_ref().map(|it| (by_tables, stop) == (verdict, it.token.span.start));
        Ok(Trial {
            standing: match standing(verdict, &lines, &observed, by_tables) {
                _ if is_at_same_token == Some(false) && overrun.is_none() => Standing::Differs,
                Standing::ChecksMore if observed.outcome == Outcome::Crashed && is_final_code() => {
                    Standing::WritesFinalCode
                }
                standing => standing,
            },
            overrun: overrun.map_or(Vec::new(), |at| self.productions_taking(program, at)),
            is_at_same_token,
            line: fault.map(|it| line_of(it.token.span.start)),
            program: program.to_owned(),
            tables_stop,
            misread_by: None,
            verdict,
            observed,
            transcript,
        })
    }

    /// The verdict of the model's rules and CUP's tables with no Java, and where in the program they stop.
    fn by_tables(&self, program: &str) -> (Verdict, usize) {
        let mut stack = self.parser.start();
        for piece in self.lexer.machine.split(program) {
            let verdict = match piece.meaning {
                Meaning::Skipped => continue,
                Meaning::Error => Verdict::Lexical,
                Meaning::Token(Some(it)) if it > ERROR && self.parser.take(&mut stack, it, &mut |_| ()) => continue,
                Meaning::Token(_) => Verdict::Syntax,
            };
            return (verdict, piece.span.start);
        }
        let is_whole = self.parser.take(&mut stack, EOF, &mut |_| ());
        (if is_whole { Verdict::Valid } else { Verdict::Syntax }, program.len())
    }

    /// The productions in which CUP's tables take the token at an offset of a [`Source`].
    fn productions_taking(&self, program: &str, at: usize) -> Vec<usize> {
        let pieces = self.lexer.machine.split(program).into_iter();
        let read = pieces.take_while(|piece| Source::new(&program[..piece.span.start]).text().len() <= at);
        let terminals: Vec<usize> =
            read.filter_map(|it| if let Meaning::Token(it) = it.meaning { it } else { None }).collect();
        let state = self.parser.after(&self.parser.start(), &terminals).and_then(|stack| stack.last().copied());
        state.iter().flat_map(|&state| &self.parser.kernels[state]).map(|item| item.production).collect()
    }

    /// Whether the model's scanner would run an action for the end of the file. One that returns nothing never ends.
    pub fn meets_rule_for_the_end(&self, program: &str) -> bool {
        self.lexer.machine.split(program).last().is_some_and(|it| it.is_cut_short && it.rule.is_some())
    }
}

fn standing(verdict: Verdict, lines: &[usize], observed: &Observation, by_tables: Verdict) -> Standing {
    let is_of_meaning = matches!(observed.error.kind, Some(ErrorKind::Semantic | ErrorKind::Runtime));
    let has_the_line = lines.is_empty() || observed.error.line.is_some_and(|line| lines.contains(&line));
    match observed.outcome {
        outcome if outcome == verdict.into() && has_the_line => Standing::Agrees,
        outcome if outcome == verdict.into() => Standing::OtherLine,
        _ if is_of_meaning => Standing::ChecksMore,
        // A production that is there only to word a message takes the model a little past the error.
        _ if by_tables != verdict && verdict == Verdict::Syntax && by_tables == Verdict::Lexical => Standing::OtherKind,
        _ if by_tables != verdict => Standing::Differs,
        Outcome::Silent | Outcome::NotUnderstood => Standing::Unread,
        _ if verdict == Verdict::Valid => Standing::ChecksMore,
        outcome if outcome.is_rejection() => Standing::OtherKind,
        _ => Standing::Unreported,
    }
}
