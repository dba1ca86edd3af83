//! An interpreter's messages about running a program, which need not have the word "error". A parser prints none.

use std::sync::LazyLock;

use regex::Regex;

use super::fold::fold;
use super::lines::Line;
use super::message_kind::MessageKind;
use super::outcome::{ErrorKind, Report};
use super::place;

/// What a line says, given that it may be about running a program.
pub fn meaning(line: &Line) -> MessageKind {
    let semantic = |report: Report| MessageKind::Error(Report { kind: Some(ErrorKind::Semantic), ..report });
    let (text, (at, column)) = (fold(line.raw), place::in_text(line.raw));
    let is_labelled = at.is_some() && starts_with_the_kind(&text);
    match line.kind {
        MessageKind::Error(report) if is_labelled || report.kind.is_none() && complains(&text) => semantic(report),
        MessageKind::Unknown
        | MessageKind::Echo
        | MessageKind::Progress
        | MessageKind::Place(_)
        | MessageKind::Failed(None | Some(ErrorKind::Semantic))
            if is_labelled || complains(&text) =>
        {
            semantic(Report { line: at, column, ..Report::default() })
        }
        kind => kind,
    }
}

/// As in `[SEMÁNTICO] (3:5) …` or `2. Semántico - …`.
fn starts_with_the_kind(text: &str) -> bool {
    let text = text.trim_start_matches(|c: char| !c.is_alphabetic());
    ["semantic", "runtime"].iter().any(|kind| text.starts_with(kind))
}

fn complains(text: &str) -> bool {
    static COMPLAINT: LazyLock<Regex> = LazyLock::new(|| {
        let phrases = [
            r"(por|entre|by) (cero|zero|0)\b",
            r"fuera de(l| los)? (rango|limites?)|out of (range|bounds)",
            r"\bno (esta |fue |ha sido |se ha )?(declarad|definid)|sin (declarar|definir)|\bindefinid|\bno existe",
            r"\bun(declared|defined) \w|\bnot (declared|defined)|\bunknown (variable|name|function|procedure)",
            r"\bya (existe|(esta |fue |ha sido )?(declarad|definid))|already (declared|defined)",
            r"incompatible|type mismatch|error (matematico|de tipos?)",
        ];
        Regex::new(&phrases.join("|")).expect("a valid pattern")
    });
    COMPLAINT.is_match(text)
}
