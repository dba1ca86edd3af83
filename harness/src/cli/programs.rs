//! `check`, `highlight`, `tree` and `lsp`: the commands that take a program.

use std::collections::hash_map::{Entry, HashMap};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result};
use askama::Template;
use clap::Args;
use serde_json::{Value, json};

use super::{Context, Exit, Format, print};
use crate::base::locale::Locale;
use crate::base::source::Source;
use crate::base::{files, text};
use crate::language::editor::listing::{Extent, Listing};
use crate::language::editor::{highlight::Colours, lsp, tree};
use crate::language::reference::explain::{Explanation, success};
use crate::language::reference::{Fault, Verdict};
use crate::language::{Language, built_in};

pub(super) fn read(file: &Path) -> Result<Source> {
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
        let (mut languages, locale) = (HashMap::new(), context.locale());
        let mut worst = Exit::Done;
        for file in &self.files {
            let language = match languages.entry(file.extension()) {
                Entry::Occupied(loaded) => loaded.into_mut(),
                Entry::Vacant(entry) => entry.insert(context.language_of(file)?),
            };
            let Ok(source) = read(file).inspect_err(|error| context.complain(error)) else {
                worst = Exit::Failed;
                continue;
            };
            let checked = Checked::new(language, file, source, locale);
            worst = worst.max(Exit::faults_if(checked.error.is_some()));
            let line = match self.format {
                Format::Text => checked.text(),
                Format::Json => checked.json().to_string(),
            };
            print(line + "\n")?;
        }
        Ok(worst)
    }
}

/// A program and the reference's verdict on it.
struct Checked {
    name: String,
    source: Source,
    error: Option<(Fault, Explanation)>,
    locale: Locale,
}

impl Checked {
    fn new(language: &Language, file: &Path, source: Source, locale: Locale) -> Self {
        let explained = |fault: Fault| {
            let explanation = Explanation::new(language, &source, &fault, locale);
            (fault, explanation)
        };
        let error = language.check(&source).map(explained);
        Self { name: file.to_string_lossy().into(), source, error, locale }
    }

    fn text(&self) -> String {
        match &self.error {
            Some((fault, explanation)) => explanation.render(&self.name, &self.source, fault, self.locale),
            None => format!("{}: {}", text::one_line(&self.name), success(self.locale)),
        }
    }

    fn json(&self) -> Value {
        let (fault, explanation) = self.error.as_ref().map(|(fault, explanation)| (fault, explanation)).unzip();
        json!({
            "file": self.name,
            "verdict": fault.map_or(Verdict::Valid, |fault| fault.verdict),
            "line": explanation.map(|it| it.position.line),
            "column": explanation.map(|it| it.position.column),
            "message": explanation.map_or_else(|| success(self.locale), |it| it.message(self.locale)),
            "expected": fault.map_or(&[][..], |fault| &fault.expected),
            "hint": explanation.and_then(|it| it.hint.as_ref()),
        })
    }
}

#[derive(Args)]
pub struct Highlight {
    /// A program of up to 8 MiB; - is standard input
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
        let (colours, source) = (Colours::new(&context.language_of(&self.file)?)?, read(&self.file)?);
        let ansi = || colours.ansi(&source).into_iter().map(|line| line + "\n").collect::<String>();
        match self.format {
            None => print(ansi())?,
            Some(Colouring::Ansi) => std::io::stdout().write_all(ansi().as_bytes())?,
            Some(Colouring::Html) => {
                let page = ListingPage {
                    title: text::one_line(&files::name_of(&self.file)),
                    listing: Listing::new(&colours, &source, None).html(Extent::Whole),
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
        let (language, locale, source) = (context.language_of(&self.file)?, context.locale(), read(&self.file)?);
        let mut out = BufWriter::new(std::io::stdout().lock());
        tree::write(&mut out, &language.parse(&source), &source, self.format)?;
        out.flush()?;
        let checked = Checked::new(&language, &self.file, source, locale);
        if checked.error.is_some() {
            anstream::eprintln!("{}", checked.text());
        }
        Ok(Exit::faults_if(checked.error.is_some()))
    }
}

/// Serves the language that was named, or else all that are built in.
/// The protocol asks for status 1 without a shutdown.
pub(super) fn serve_editor(context: &Context) -> Result<Exit> {
    let mut languages = vec![context.language()?];
    for pack in built_in::PACKS.iter().filter(|_| context.pack().is_none()) {
        languages.push(Language::of_pack(pack)?);
    }
    Ok(Exit::faults_if(!lsp::serve(languages, context.chosen_locale())?))
}
