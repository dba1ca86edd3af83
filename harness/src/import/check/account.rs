//! Turns the trials of a model into remarks: one for each way in which its answers are not the pack's.

use super::trial::{Standing, Trial};
use crate::assessment::observation::{Crash, Outcome};
use crate::base::locale::{Locale, Text, both, tr};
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
        let stands = |standing: Standing| move |trial: &Trial| trial.standing == standing;
        let has_crashed = |trial: &Trial| trial.observed.outcome == Outcome::Crashed;
        let remarks = [
            self.remark(Topic::Differs, stands(Standing::Differs), both!("dan veredictos distintos", "they give different verdicts")),
            self.remark(
                Topic::NotCarriedOver,
                |it| stands(Standing::ChecksMore)(it) && !has_crashed(it),
                both!(
                    "las acciones del modelo rechazan programas que su gramática acepta, como al comprobar nombres o tipos",
                    "the model's actions refuse programs that its grammar takes, as when they check names or types"
                ),
            ),
            self.remark(
                Topic::NotCarriedOver,
                |it| stands(Standing::ChecksMore)(it) && has_crashed(it),
                both!("el modelo lanza una excepción con programas que su gramática acepta", "the model throws an exception on programs that its grammar takes"),
            ),
            self.remark(
                Topic::ModelFault,
                stands(Standing::Unread),
                both!(
                    "pl1 no encuentra un veredicto en lo que imprime; `[patterns]`, en el fichero del curso, le enseña sus mensajes",
                    "pl1 finds no verdict in what it prints; `[patterns]` in the course file teaches pl1 its messages"
                ),
            ),
            self.remark(Topic::ModelFault, stands(Standing::Unreported), both!("no informa de un error", "it does not report an error")),
            self.remark(
                Topic::ModelFault,
                stands(Standing::OtherKind),
                both!("da un error de otro tipo, o no dice de qué tipo es", "it gives an error of another kind, or does not say of which"),
            ),
            self.remark(
                Topic::ModelFault,
                stands(Standing::OtherLine),
                both!(
                    "da otra línea que la del primer token que no puede seguir, o ninguna; el paquete pide la de ese token",
                    "it gives another line than that of the first token that cannot go on, or none; the pack asks for that token's"
                ),
            ),
            self.remark(
                Topic::ModelFault,
                |it| it.observed.outcome.is_rejection() && it.observed.success,
                both!(
                    "imprime su mensaje de éxito después de un error; para que eso no reste, pon `stopped = 0` en `[marks.parts]` del fichero del curso",
                    "it prints its success message after an error; for that to cost nothing, set `stopped = 0` under `[marks.parts]` in the course file"
                ),
            ),
            self.remark(Topic::ModelFault, |it| it.transcript.end.was_stopped(), both!("no termina, y hubo que detenerlo", "it does not end, and had to be stopped")),
            self.remark(
                Topic::Odd,
                goes_on,
                both!(
                    "el modelo sigue tras su primer error, así que el paquete lo permite; para exigir que un compilador se detenga, pon `stop_at_first_error = true` en language.toml",
                    "the model goes on after its first error, so the pack allows that; to make compilers stop, set `stop_at_first_error = true` in language.toml"
                ),
            ),
        ];
        remarks.into_iter().flatten().for_each(|remark| findings.note(remark));
        findings.goes_on |= self.trials.iter().any(goes_on);
        findings.needs_vetted_cases |= self.trials.iter().any(|trial| trial.standing.is_unfair());
    }

    /// One remark for all the trials that pass a test, with the shortest as its example.
    fn remark(&self, topic: Topic, test: impl Fn(&Trial) -> bool, what: Text) -> Option<Remark> {
        let chosen: Vec<&Trial> = self.trials.iter().filter(|trial| test(trial)).collect();
        let shortest = *chosen.iter().min_by_key(|trial| (trial.program.trim().is_empty(), trial.program.len()))?;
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
        Some(topic.at(self.origin(shortest), text).shown_by(&shortest.program))
    }

    /// The place in the model that is likeliest to be the cause.
    fn origin(&self, trial: &Trial) -> Origin {
        let frames = Crash::of(&trial.transcript.printed()).map(|crash| crash.frames).unwrap_or_default();
        let thrown_at =
            frames.iter().find_map(|it| self.specs.place_of_frame(&it.class, &it.file, it.line?, Text::default()));
        let last_piece = self.lexer.machine.split(&trial.program).pop();
        match thrown_at {
            Some(place) if trial.observed.outcome == Outcome::Crashed => Origin::new(&place.file, [place.line]),
            _ if trial.standing == Standing::ChecksMore => self.actions_that_complain(),
            _ if trial.verdict == Verdict::Lexical => {
                Origin::scanner(last_piece.and_then(|it| it.rule).map(|rule| self.lexer.machine.rules[rule].line))
            }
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

fn goes_on(trial: &Trial) -> bool {
    trial.observed.more_errors && !trial.standing.is_unfair()
}

fn expectation(trial: &Trial, locale: Locale) -> String {
    let verdict = trial.verdict.name(locale);
    trial
        .line
        .map_or(verdict.to_owned(), |line| tr!(locale, "{verdict} en la línea {line}", "{verdict} at line {line}"))
}
