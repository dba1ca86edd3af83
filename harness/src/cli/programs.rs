//! `check`, `highlight` and `tree`: the commands that take a program.

use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result};
use askama::Template;
use clap::Args;
use serde_json::json;

use super::{Context, Exit, Format, print};
use crate::base::source::Source;
use crate::base::text;
use crate::language::editor::listing::{Extent, Listing};
use crate::language::editor::{highlight::Colours, tree};
use crate::language::reference::Verdict;
use crate::language::reference::explain::{Explanation, success};

fn read(file: &Path) -> Result<Source> {
    let bytes = if file == "-" { text::read_bytes(std::io::stdin().lock()) } else { text::read_file(file) };
    bytes.and_then(|bytes| Source::decode(&bytes)).with_context(|| text::one_line(&file.to_string_lossy()))
}

#[derive(Args)]
pub struct Check {
    /// Programs of up to 8 MiB; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

impl Check {
    pub(super) fn run(self, context: &Context) -> Result<Exit> {
        let (language, locale) = (context.language()?, context.locale());
        let mut worst = Exit::Done;
        for file in &self.files {
            let Ok(source) = read(file).inspect_err(|error| context.complain(error)) else {
                worst = Exit::Failed;
                continue;
            };
            let name = file.to_string_lossy();
            let fault = language.check(&source);
            worst = worst.max(Exit::faults_if(fault.is_some()));
            let explained = fault.as_ref().map(|fault| Explanation::new(&language, &source, fault, locale));
            let line = match (self.format, fault.as_ref().zip(explained.as_ref())) {
                (Format::Text, Some((fault, explained))) => explained.render(&name, &source, fault, locale),
                (Format::Text, None) => format!("{}: {}", text::one_line(&name), success(locale)),
                (Format::Json, _) => json!({
                    "file": name,
                    "verdict": fault.as_ref().map_or(Verdict::Valid, |fault| fault.verdict),
                    "line": explained.as_ref().map(|it| it.position.line),
                    "column": explained.as_ref().map(|it| it.position.column),
                    "message": explained.as_ref().map_or_else(|| success(locale), |it| it.message(locale)),
                    "expected": fault.as_ref().map_or(&[][..], |fault| &fault.expected),
                    "hint": explained.as_ref().and_then(|it| it.hint.as_ref()),
                })
                .to_string(),
            };
            print(line + "\n")?;
        }
        Ok(worst)
    }
}

#[derive(Args)]
pub struct Highlight {
    /// A program; - is standard input
    file: PathBuf,
    /// [default: ansi on a terminal, else plain text]
    #[arg(long)]
    format: Option<Colouring>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Colouring {
    Ansi,
    /// A whole page, with its styles
    Html,
}

#[derive(Template)]
#[template(path = "listing.html")]
struct ListingPage {
    title: String,
    listing: String,
}

impl Highlight {
    pub(super) fn run(self, context: &Context) -> Result<Exit> {
        let (colours, source) = (Colours::new(&context.language()?)?, read(&self.file)?);
        let ansi = || anyhow::Ok(colours.ansi(&source)?.into_iter().map(|line| line + "\n").collect::<String>());
        match self.format {
            None => print(ansi()?)?,
            Some(Colouring::Ansi) => std::io::stdout().write_all(ansi()?.as_bytes())?,
            Some(Colouring::Html) => {
                let page = ListingPage {
                    title: text::one_line(&crate::base::files::name_of(&self.file)),
                    listing: Listing::new(&colours, &source, None)?.html(Extent::Whole),
                };
                print(page.render()? + "\n")?;
            }
        }
        Ok(Exit::Done)
    }
}

#[derive(Args)]
pub struct Tree {
    /// A program; - is standard input
    file: PathBuf,
    #[arg(long, value_enum, default_value_t)]
    format: tree::Format,
}

impl Tree {
    pub(super) fn run(self, context: &Context) -> Result<Exit> {
        let (language, locale, source) = (context.language()?, context.locale(), read(&self.file)?);
        let mut out = BufWriter::new(std::io::stdout().lock());
        tree::write(&mut out, &language.parse(&source), &source, self.format)?;
        out.flush()?;
        let fault = language.check(&source);
        if let Some(fault) = &fault {
            anstream::eprintln!(
                "{}",
                Explanation::new(&language, &source, fault, locale).render(
                    &self.file.to_string_lossy(),
                    &source,
                    fault,
                    locale
                )
            );
        }
        Ok(Exit::faults_if(fault.is_some()))
    }
}
