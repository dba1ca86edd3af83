//! `pl1 language import`: writes a language pack from a model solution's scanner.flex and parser.cup.
//!
//! [`scanner`] and [`grammar`] carry the two over, [`pack`] writes the files, and [`check`] holds the result against
//! the built [`model`]. Whatever any of them could not carry over becomes a [`remark`], with its line in the model.

mod check;
mod destination;
mod findings;
mod grammar;
mod java;
mod line_ends;
mod model;
mod names;
mod pack;
mod programs;
mod remark;
mod report;
mod scanner;
#[cfg(test)]
mod tests;

use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::assessment::observation::{Patterns, Reader};
use crate::base::files::{self, TempFolder};
use crate::base::locale::{Locale, both};
use crate::cases::audit::audit;
use crate::cases::differences::automaton::Automaton;
use crate::language::manifest::is_extension;
use crate::runner::intake::Submission;
use crate::runner::skeleton::layout::Skeleton;
use crate::runner::store::Store;
use crate::runner::transcript::{End, Transcript};
use crate::runner::{Options, Runner};
use check::Check;
use destination::Destination;
use findings::Findings;
use model::Model;
use pack::{Symbols, Title};
use programs::Programs;
use remark::{Origin, Topic};
pub use report::Report;
use scanner::Lexer;

/// The extension of a language's files, if nothing tells it.
const DEFAULT_EXTENSION: &str = "txt";

pub struct Request<'a> {
    /// A zip or a folder.
    pub model: &'a Path,
    pub destination: &'a Path,
    /// By default, the destination's.
    pub name: Option<String>,
    /// By default, that of the model's test programs.
    pub extension: Option<String>,
    pub mutants: usize,
    /// Staff's patterns for the model's messages.
    pub patterns: &'a Patterns,
    /// The language of IMPORT.md.
    pub locale: Locale,
}

/// Writes the pack, or fails and writes nothing. The extension in `options` is not used.
pub fn import(request: &Request, options: Options) -> Result<Report> {
    let destination = Destination::new(request.destination)?;
    ensure!(
        request.extension.iter().all(|it| is_extension(it) && it != "case"),
        both!(
            "--extension lleva solo letras y dígitos, sin punto, y no puede ser `case`",
            "--extension takes letters and digits only, with no dot, and cannot be `case`"
        )
    );
    let work = TempFolder::new(&std::env::temp_dir())?;
    let name = request.name.clone().unwrap_or_else(|| destination.name());
    let folder = work.0.join("pack");
    let shown = request.model.display();
    let report = make(request, options, name, &work.0, &folder).context(both!("modelo {shown}", "model {shown}"))?;
    files::write(&folder.join("IMPORT.md"), report.text(request.locale))?;
    destination.fill_from(&folder)?;
    Ok(report)
}

fn make(request: &Request, options: Options, name: String, work: &Path, folder: &Path) -> Result<Report> {
    let mut findings = Findings::default();
    let submission = Submission::single(request.model)?;
    let unpacking = TempFolder::new(work)?;
    let root = submission.unpack(&unpacking.0, &Skeleton, &options.limits)?.root;
    let programs = Programs::find(&root, request.extension.as_deref(), &mut findings);
    note_lack_of_programs(&programs, &mut findings);
    let title = Title { name, extension: programs.extension.clone().unwrap_or(DEFAULT_EXTENSION.into()) };

    let store = Store::open(&work.join("store"))?;
    let runner = Runner::new(Options { extension: title.extension.clone(), ..options }, &store)?;
    let built = model::build(&runner, &submission)?;
    let reader = Reader { patterns: request.patterns, stop_at_first_error: true };
    let model = &mut Model::new(&runner, &built, reader)?;
    let parser = Automaton::new(model.tables()?);

    let is_complaint = &|message: &str| {
        let printed = Transcript { end: End::Exit(0), output: message.to_owned(), errors: String::new() };
        reader.observe(&printed, "").outcome.is_rejection()
    };
    let (specs, cup) = (model.specs.clone(), model.specs.grammar());
    let machine = scanner::read(&specs, &cup, is_complaint)?;
    let line_ends = line_ends::choose(model, &machine, &programs, &mut findings)?;
    let lexer = Lexer::new(machine, &specs, line_ends, &mut |texts| model.scan(texts), &mut findings)?;
    let generate =
        &mut |syntax: &grammar::Syntax| pack::write_parser(folder, &Symbols::new(&lexer, syntax, &cup), &title);
    let syntax = grammar::translate(&cup, &lexer.tokens, is_complaint, generate, &mut findings)?;
    let symbols = &Symbols::new(&lexer, &syntax, &cup);
    pack::write_scanner_and_colours(folder, symbols, &title)?;

    let check = Check { folder, symbols, title: &title, model, parser, findings: &mut findings };
    let tally = check.run(&programs.all, request.mutants)?;
    let failed = audit(Some(folder)).into_iter().filter_map(|(name, it)| Some(format!("{name}: {:#}", it.err()?)));
    let (rules, tokens, test_programs) = (syntax.rules.len(), symbols.used().count(), programs.all.len());
    Ok(Report { title, line_ends, rules, tokens, test_programs, tally, findings, failed_checks: failed.collect() })
}

fn note_lack_of_programs(programs: &Programs, findings: &mut Findings) {
    let origin = || Origin::new(programs::FOLDER, []);
    if programs.all.is_empty() {
        let what = both!(
            "no hay programas de prueba, así que la nota saldrá solo de casos pequeños. Pon algunos en corpus/whole-programs, en el paquete",
            "there are no test programs, so marks will come from small cases alone. Put some in the pack's corpus/whole-programs"
        );
        findings.note(Topic::Odd.at(origin(), what));
    }
    if programs.extension.is_none() {
        let what = both!(
            "nada dice la extensión de los programas, y se ha puesto .{DEFAULT_EXTENSION}; --extension da otra",
            "nothing tells the programs' extension, so it is .{DEFAULT_EXTENSION}; --extension gives another"
        );
        findings.note(Topic::Odd.at(origin(), what));
    }
}
