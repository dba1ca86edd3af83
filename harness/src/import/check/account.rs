//! Turns the trials of a model into remarks: one for each way in which its answers are not the pack's.

use std::collections::BTreeSet;

use super::discrepancy::Discrepancy;
use super::trial::{Standing, Trial};
use crate::assessment::observation::{Crash, Outcome};
use crate::base::locale::{Locale, Text, tr};
use crate::import::findings::Findings;
use crate::import::java::{self, Members};
use crate::import::remark::{Origin, Remark, Topic};
use crate::import::scanner::Lexer;
use crate::language::reference::Verdict;
use crate::specs::Specs;
use crate::specs::cup::{ERROR, Symbol};
use crate::specs::java::code;

pub struct Account<'a> {
    pub trials: &'a [Trial],
    pub specs: &'a Specs,
    pub lexer: &'a Lexer,
}

impl Account<'_> {
    pub fn note(&self, findings: &mut Findings) {
        let discrepancies: BTreeSet<Discrepancy> = self.trials.iter().flat_map(Discrepancy::all_of).collect();
        for discrepancy in discrepancies {
            let (topic, what) = discrepancy.described();
            let shows_it = |trial: &Trial| Discrepancy::all_of(trial).contains(&discrepancy);
            findings.remarks.extend(self.remark(topic, shows_it, what));
            findings.goes_on |= discrepancy == Discrepancy::GoesOn;
        }
        findings.needs_vetted_cases |= self.trials.iter().any(|trial| trial.standing.is_unfair());
    }

    /// One remark for all the trials that pass a test, with the shortest as its example.
    fn remark(&self, topic: Topic, test: impl Fn(&Trial) -> bool, what: Text) -> Option<Remark> {
        let chosen: Vec<&Trial> = self.trials.iter().filter(|trial| test(trial)).collect();
        // Only a valid program shows plainly that the model refuses more than its grammar does.
        let is_unclear = |it: &Trial| {
            it.program.trim().is_empty() || it.standing == Standing::ChecksMore && it.verdict != Verdict::Valid
        };
        let shortest = *chosen.iter().min_by_key(|trial| (is_unclear(trial), trial.program.len()))?;
        let (count, all) = (chosen.len(), self.trials.len());
        let text = Text::new(|locale| {
            let (what, pack, model) =
                (what.get(locale), expectation(shortest, locale), shortest.observed.describe(locale));
            tr!(
                locale,
                "{what} ({count} de {all} programas). En este, paquete: {pack}; modelo: {model}",
                "{what} ({count} of {all} programs). On this one, pack: {pack}; model: {model}"
            )
        });
        Some(
            topic
                .at(self.origin(shortest), text)
                .shown_by(&shortest.program, shortest.line.or(shortest.observed.error.line)),
        )
    }

    /// The place in the model that is likeliest to be the cause.
    fn origin(&self, trial: &Trial) -> Origin {
        let frames = Crash::of(&trial.transcript.printed()).map(|crash| crash.frames).unwrap_or_default();
        let thrown_at =
            frames.iter().find_map(|it| self.specs.place_of_frame(&it.class, &it.file, it.line?, Text::default()));
        let last_piece = self.lexer.machine.split(&trial.program).pop();
        let of_rule = |rule: Option<usize>| Origin::scanner(rule.map(|rule| self.lexer.machine.rules[rule].line));
        match thrown_at {
            _ if trial.misread_by.is_some() => of_rule(trial.misread_by),
            Some(place) if trial.observed.outcome == Outcome::Crashed => Origin::new(&place.file, [place.line]),
            _ if matches!(trial.standing, Standing::ChecksMore | Standing::RefusesAll) => self.actions_that_complain(),
            _ if !trial.overrun.is_empty() => {
                let grammar = self.specs.grammar();
                Origin::parser(trial.overrun.iter().map(|&it| grammar.file.line_of(grammar.productions[it].span.start)))
            }
            _ if trial.verdict == Verdict::Lexical => of_rule(last_piece.and_then(|it| it.rule)),
            _ if trial.observed.outcome == Outcome::Lexical => of_rule(None),
            _ => self.handlers_of_errors(),
        }
    }

    /// The lines on which the action of an ordinary production may report an error.
    fn actions_that_complain(&self) -> Origin {
        let grammar = self.specs.grammar();
        let is_ordinary = |host: usize| grammar.written_parts(host).all(|part| part.symbol != Symbol::Terminal(ERROR));
        let ordinary =
            grammar.productions.iter().enumerate().filter(|(index, it)| is_ordinary(it.host.unwrap_or(*index)));
        let lines = ordinary.filter_map(|(_, production)| production.action.clone()).flat_map(|action| {
            let tokens: Vec<_> = code(grammar.file.text(), action).collect();
            let calls = tokens.windows(2).filter(|call| java::reports_error(call, &Members::default(), &|_| false));
            calls.map(|call| grammar.file.line_of(call[0].span.start)).collect::<Vec<_>>()
        });
        Origin::parser(lines)
    }

    /// The line of the parser's `syntax_error` method.
    fn handlers_of_errors(&self) -> Origin {
        let grammar = self.specs.grammar();
        let tokens = grammar.code.iter().flat_map(|span| code(grammar.file.text(), span.clone()));
        Origin::parser(
            tokens.filter(|it| it.text == "syntax_error").take(1).map(|it| grammar.file.line_of(it.span.start)),
        )
    }
}

fn expectation(trial: &Trial, locale: Locale) -> String {
    let verdict = trial.verdict.name(locale);
    trial
        .line
        .map_or(verdict.to_owned(), |line| tr!(locale, "{verdict} en la línea {line}", "{verdict} at line {line}"))
}
