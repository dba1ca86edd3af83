//! Writes the pack's cases: the model's test programs and, for a model that cannot pass every generated case, those
//! that it can.

use std::path::{Path, PathBuf};

use anyhow::Result;

use super::trial::Trial;
use crate::base::locale::{Text, both, tr};
use crate::base::sampling::in_turns;
use crate::base::{files, text};
use crate::cases::case::{Case, GENERATED, WHOLE_PROGRAMS};
use crate::import::findings::Findings;
use crate::import::programs::{self, Program};
use crate::import::remark::{Origin, Remark, Topic};
use crate::language::manifest::LineEnds;
use crate::language::reference::Verdict;

const FOLDER: &str = "corpus";
/// The open point of the test programs on which the model and the pack disagree.
const DISPUTED: &str = "model-disagrees";
/// So many invalid cases are kept for each valid one, so that refusing everything earns little.
const INVALID_FOR_EACH_VALID: usize = 2;

/// A plain program is labelled by the reference, and scored. A disputed one is kept as a case that is not.
pub fn write_programs(
    pack: &Path,
    programs: &[(&Program, &Trial)],
    extension: &str,
    findings: &mut Findings,
) -> Result<()> {
    let mut disputed = Vec::new();
    for &(program, trial) in programs {
        let file =
            |extension: &str| pack.join(FOLDER).join(WHOLE_PROGRAMS).join(format!("{}.{extension}", program.name));
        if !trial.standing.is_unfair() {
            files::write(&file(extension), &trial.program)?;
            findings.remarks.extend(remark_if_invalid(program, trial));
            continue;
        }
        disputed.push(program.path.rsplit('/').next().unwrap_or_default());
        if let Some(case) = case_file(&program.text, trial.verdict, trial.line) {
            files::write(&file("case"), format!("{case}open = \"{DISPUTED}\"\n"))?;
        }
    }
    if !disputed.is_empty() {
        let names = disputed.join(", ");
        let what = both!(
            "estos programas no puntúan, porque el modelo no les da el veredicto de su gramática: {names}",
            "these programs are not scored, since the model does not give them its grammar's verdict: {names}"
        );
        findings.note(Topic::NotCarriedOver.at(Origin::new(programs::FOLDER, []), what));
        let words = both!(
            "programas en que el modelo no coincide con la gramática",
            "programs on which the model disagrees with the grammar"
        );
        findings.leave_open(DISPUTED, words, None);
    }
    Ok(())
}

/// The lecturer may have meant it to be valid, and then the model has a fault that the pack would copy.
fn remark_if_invalid(program: &Program, trial: &Trial) -> Option<Remark> {
    let what = Text::new(|locale| {
        let error = trial.verdict.name(locale);
        tr!(
            locale,
            "tiene un {error}, así que los compiladores deberán rechazarlo",
            "it has a {error}, so compilers will have to reject it"
        )
    });
    (trial.verdict != Verdict::Valid).then(|| Topic::Odd.at(Origin::new(&program.path, trial.line), what))
}

/// None if the program has a line that would be taken for its end.
fn case_file(program: &str, verdict: Verdict, line: Option<usize>) -> Option<String> {
    let program = text::unix_lines(program);
    let expect = match verdict {
        Verdict::Valid => "valid",
        Verdict::Lexical => "lexical",
        Verdict::Syntax => "syntax",
    };
    let line = line.map(|line| format!("line = {line}\n")).unwrap_or_default();
    let (body, ending) = program.strip_suffix('\n').map_or((&*program, "final_newline = false\n"), |body| (body, ""));
    let is_writable = program.lines().all(|line| line.trim_end() != "---");
    is_writable.then(|| format!("{body}\n---\nexpect = \"{expect}\"\n{line}{ending}"))
}

/// The file of a generated case that is written out. Its name loses the mark of a generated one.
pub fn file_of(pack: &Path, id: &str) -> PathBuf {
    pack.join(FOLDER).join(format!("{}.case", id.replace(GENERATED, "/")))
}

/// Writes out some generated cases: every valid one, and invalid ones in proportion, from each group in turn.
pub fn write_vetted(pack: &Path, cases: &[&Case], line_ends: LineEnds) -> Result<()> {
    let is_as_delivered = |case: &&Case| line_ends.apply(&text::unix_lines(&case.program)) == case.program;
    let (valid, mut invalid): (Vec<&Case>, Vec<&Case>) =
        cases.iter().copied().filter(is_as_delivered).partition(|case| case.verdict == Verdict::Valid);
    invalid.sort_by_cached_key(|case| case.input_digest());
    let invalid = in_turns(invalid, |case| (case.group.clone(), case.verdict));
    for case in valid.iter().copied().chain(invalid.into_iter().take(INVALID_FOR_EACH_VALID * valid.len())) {
        if let Some(text) = case_file(&case.program, case.verdict, case.position.map(|at| at.line)) {
            files::write(&file_of(pack, &case.id), text)?;
        }
    }
    Ok(())
}
