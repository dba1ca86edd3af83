//! The ways in which a model's answer can be other than the pack's, and what the lecturer is told of each.

use super::trial::{Standing, Trial};
use crate::assessment::observation::Outcome;
use crate::base::locale::{Text, both};
use crate::import::remark::Topic;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Discrepancy {
    Differs,
    ChecksMore,
    Throws,
    RefusesAll,
    WritesFinalCode,
    Unread,
    Unreported,
    OtherKind,
    OtherLine,
    Overruns,
    OverrunsWithinTheLine,
    ClaimsSuccess,
    NeverEnds,
    GoesOn,
}

impl Discrepancy {
    pub fn all_of(trial: &Trial) -> Vec<Self> {
        let observed = &trial.observed;
        let of_standing = match trial.standing {
            Standing::Agrees if !trial.overrun.is_empty() => Some(Self::OverrunsWithinTheLine),
            Standing::Agrees => None,
            Standing::OtherLine | Standing::OtherKind if !trial.overrun.is_empty() => Some(Self::Overruns),
            Standing::OtherLine => Some(Self::OtherLine),
            Standing::OtherKind => Some(Self::OtherKind),
            Standing::Unread => Some(Self::Unread),
            Standing::Unreported => Some(Self::Unreported),
            Standing::WritesFinalCode => Some(Self::WritesFinalCode),
            Standing::RefusesAll => Some(Self::RefusesAll),
            Standing::ChecksMore if observed.outcome == Outcome::Crashed => Some(Self::Throws),
            Standing::ChecksMore => Some(Self::ChecksMore),
            Standing::Differs => Some(Self::Differs),
        };
        let has_the_error = trial.standing <= Standing::OtherKind && observed.outcome.is_rejection();
        let afterwards = [
            (has_the_error && observed.success, Self::ClaimsSuccess),
            (has_the_error && observed.more_errors, Self::GoesOn),
            (trial.transcript.end.was_stopped(), Self::NeverEnds),
        ];
        of_standing.into_iter().chain(afterwards.into_iter().filter(|it| it.0).map(|it| it.1)).collect()
    }

    pub fn described(self) -> (Topic, Text) {
        let topic = match self {
            Self::Differs => Topic::Differs,
            Self::ChecksMore | Self::Throws => Topic::NotCarriedOver,
            Self::GoesOn => Topic::Odd,
            Self::OverrunsWithinTheLine => Topic::Dropped,
            _ => Topic::ModelFault,
        };
        (topic, self.words())
    }

    fn words(self) -> Text {
        match self {
            Self::Differs => both!("leen un programa de distinto modo", "they read a program differently"),
            Self::ChecksMore => both!(
                "las acciones del modelo rechazan programas que su gramática acepta, como al comprobar nombres o tipos",
                "the model's actions refuse programs that its grammar takes, as when they check names or types"
            ),
            Self::Throws => both!(
                "el modelo lanza una excepción con programas que su gramática acepta",
                "the model throws an exception on programs that its grammar takes"
            ),
            Self::RefusesAll => both!(
                "sus acciones no dejan pasar ninguno de sus programas válidos, así que el paquete sigue solo su gramática",
                "its actions let none of its valid programs through, so the pack follows its grammar alone"
            ),
            Self::WritesFinalCode => both!(
                "tras aceptar un programa llama a finalCodeFactory.create(…), que falla con SyntaxTestCase; comenta esa llamada",
                "after taking a program it calls finalCodeFactory.create(…), which fails under SyntaxTestCase; comment that call out"
            ),
            Self::Unread => both!(
                "pl1 no encuentra un veredicto en lo que imprime; `[patterns]`, en el fichero del curso, le enseña sus mensajes",
                "pl1 finds no verdict in what it prints; `[patterns]` in the course file teaches pl1 its messages"
            ),
            Self::Unreported => both!("no informa de un error", "it does not report an error"),
            Self::OtherKind => both!(
                "da un error de otro tipo, o no dice de qué tipo es",
                "it gives an error of another kind, or does not say of which"
            ),
            Self::OtherLine => both!(
                "da otra línea que la del error, o ninguna; el paquete cuenta bien las líneas",
                "it gives another line than the error's, or none; the pack counts lines rightly"
            ),
            Self::Overruns => both!(
                "por una producción omitida, no se detiene en el primer token que ningún programa válido tiene ahí; el paquete sí",
                "through a production that was left out, it gets past the first token that no valid program has there; the pack stops at it"
            ),
            Self::OverrunsWithinTheLine => both!(
                "por una producción omitida, el modelo se detiene algo después que el paquete, pero en una línea que vale",
                "through a production that was left out, the model stops a little later than the pack, but on a line that is right"
            ),
            Self::ClaimsSuccess => both!(
                "imprime su mensaje de éxito después de un error; para que eso no reste, pon `stopped = 0` en `[marks.parts]` del fichero del curso",
                "it prints its success message after an error; for that to cost nothing, set `stopped = 0` under `[marks.parts]` in the course file"
            ),
            Self::NeverEnds => both!("no termina, y hubo que detenerlo", "it does not end, and had to be stopped"),
            Self::GoesOn => both!(
                "el modelo sigue tras su primer error, así que el paquete lo permite; para exigir que un compilador se detenga, pon `stop_at_first_error = true` en language.toml",
                "the model goes on after its first error, so the pack allows that; to make compilers stop, set `stop_at_first_error = true` in language.toml"
            ),
        }
    }
}
