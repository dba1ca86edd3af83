//! Chooses the line ends with which the pack delivers its programs.
//!
//! They are those of the model's test programs, unless the model does better with the others: version control often
//! turns CRLF into LF, and many scanners take only one of the two.

use anyhow::Result;

use super::findings::{Findings, Test};
use super::model::Model;
use super::programs::Programs;
use super::remark::{Origin, Topic};
use super::scanner;
use super::scanner::machine::{Machine, Meaning, Rule};
use crate::assessment::observation::Outcome;
use crate::base::locale::both;
use crate::language::manifest::LineEnds;

pub fn choose(model: &mut Model, machine: &Machine, programs: &Programs, findings: &mut Findings) -> Result<LineEnds> {
    if is_cr_skipped_before_a_token(machine) {
        return Ok(LineEnds::Lf);
    }
    // With no programs to go by, they are the course's.
    let usual = programs.line_ends.unwrap_or(LineEnds::Crlf);
    let other = usual.other();
    let mut merit = |line_ends: LineEnds| {
        let mut taken = 0;
        for program in programs.all.iter().map(|it| line_ends.apply(&it.text)) {
            let transcript = model.run(&program)?;
            taken += usize::from(!matches!(
                model.observe(&transcript, &program).outcome,
                Outcome::Lexical | Outcome::Syntax
            ));
        }
        anyhow::Ok((taken, scanner::ease_with(machine, line_ends)))
    };
    let (with_usual, with_other) = (merit(usual)?, merit(other)?);
    let chosen = if with_other > with_usual { other } else { usual };
    if with_other != with_usual {
        note_preference(machine, chosen, findings);
    }
    Ok(chosen)
}

/// Such a model takes both line ends alike. The pack's scanner can give only one piece for a line end, so it gets LF.
fn is_cr_skipped_before_a_token(machine: &Machine) -> bool {
    let meanings: Vec<Meaning> = machine.split("\r\n").iter().map(|piece| piece.meaning).collect();
    matches!(meanings[..], [Meaning::Skipped, Meaning::Token(_)])
}

fn note_preference(machine: &Machine, chosen: LineEnds, findings: &mut Findings) {
    let (taken, refused, pattern) = match chosen {
        LineEnds::Crlf => ("CRLF", "LF", r"(^|[^\r])\n|\r([^\n]|$)"),
        _ => ("LF", "CRLF", r"\r"),
    };
    // The rules that spell out a line end, and take the chosen one only.
    let ends = |text: &str| [text.to_owned(), format!("a{text}")];
    let is_choosy = |rule: &&Rule| {
        let samples = rule.pattern.samples().into_iter().chain(ends(&chosen.apply("\n")));
        let mut lines =
            samples.filter(|it| it.ends_with('\n') && LineEnds::of(it) == chosen && rule.pattern.matches(it));
        let other_way =
            |text: &str| if chosen == LineEnds::Crlf { text.replace('\r', "") } else { text.replace('\n', "\r") };
        lines.any(|text| !rule.pattern.matches(&other_way(&text)))
    };
    let what = both!(
        "el modelo lee bien las líneas que acaban en {taken}, pero no las que acaban en {refused}. Los casos se entregan con {taken}, y {refused} no puntúa",
        "the model reads lines that end in {taken}, but not those that end in {refused}. Cases are delivered with {taken}, and {refused} is not scored"
    );
    findings.note(Topic::Odd.at(Origin::scanner(machine.rules.iter().filter(is_choosy).map(|it| it.line)), what));
    let words = both!("líneas que no acaban en {taken}", "lines that do not end in {taken}");
    findings.leave_open("line-ends", words, Some(Test::Text(pattern.into())));
}
