//! `selfcheck --grammar`: the productions without their Java, for the written report. Nothing is built or run.

use anyhow::{Context as _, Result};

use crate::base::files::{self, TempFolder};
use crate::base::locale::both;
use crate::base::text;
use crate::cli::{Context, Exit, Format, print};
use crate::runner::intake::Submission;
use crate::runner::skeleton::layout::Skeleton;
use crate::specs::PARSER;
use crate::specs::cup::listing::listing;
use crate::specs::cup::{Grammar, Symbol};

/// Prints as much as can be read. What CUP would refuse goes to standard error, and is a fault.
pub fn print_grammar(submission: &Submission, format: Format, context: &Context) -> Result<Exit> {
    let grammar = Grammar::read(&parser_text(submission, context)?);
    print(match format {
        Format::Text => listing(&grammar),
        Format::Json => grammar.written().map(|(index, _)| json_line(&grammar, index)).collect(),
    })?;
    for problem in &grammar.problems {
        anstream::eprintln!("{}", grammar.place(problem.span.clone(), problem.what.clone()).render(context.locale()));
    }
    Ok(Exit::faults_if(!grammar.problems.is_empty()))
}

/// The submission's `parser.cup`, or the file itself if a `.cup` file was named.
fn parser_text(submission: &Submission, context: &Context) -> Result<String> {
    let named = &submission.paths[0];
    if named.is_file() && files::has_extension(named, "cup") {
        return text::read(named);
    }
    let scratch = TempFolder::new(&std::env::temp_dir())?;
    let root = submission.unpack(&scratch.0, &Skeleton, &context.course.limits.for_build())?.root;
    text::read(&files::find(&root, PARSER).context(both!("falta {PARSER}", "{PARSER} is missing"))?)
}

fn json_line(grammar: &Grammar, index: usize) -> String {
    let production = &grammar.productions[index];
    let object = serde_json::json!({
        "left": grammar.name(Symbol::Nonterminal(production.left)),
        "right": grammar.written_parts(index).map(|part| grammar.name(part.symbol)).collect::<Vec<_>>(),
        "line": grammar.file.line_of(production.span.start),
    });
    format!("{object}\n")
}
