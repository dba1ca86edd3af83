//! `language import`: a pack from a lecturer's model solution.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;

use super::options::RunFlags;
use super::{Context, Exit, print};
use crate::base::locale::tr;
use crate::base::text;
use crate::import::{Request, import};
use crate::runner::Confinement;

#[derive(Args)]
pub struct Import {
    /// The model solution, as a zip or a folder; it is only ever read
    model: PathBuf,
    /// The folder to write the pack in; it must be new or empty
    dir: PathBuf,
    /// The language's name [default: the folder's]
    #[arg(long)]
    name: Option<String>,
    /// The extension of its programs [default: that of the model's doc/test]
    #[arg(long, value_name = "EXT")]
    extension: Option<String>,
    /// How many mutated programs to compare the pack and the model on
    #[arg(long, value_name = "N", default_value_t = 2000, value_parser = clap::value_parser!(u32).range(..=1_000_000))]
    mutants: u32,
    #[command(flatten)]
    running: RunFlags,
}

impl Import {
    pub(super) fn run(self, context: &Context) -> Result<Exit> {
        self.running.start_threads()?;
        let locale = context.locale();
        eprintln!(
            "{}",
            locale.pick(
                "Compilando el modelo y comparándolo con el paquete…",
                "Building the model and comparing it with the pack…"
            )
        );
        let request = Request {
            model: &self.model,
            destination: &self.dir,
            name: self.name,
            extension: self.extension,
            mutants: self.mutants as usize,
            patterns: &context.course.patterns,
            locale,
        };
        let report = import(&request, self.running.options_for_any_language(context, Confinement::Required)?)?;
        let dir = text::one_line(&self.dir.to_string_lossy());
        print(report.text(locale))?;
        print(tr!(
            locale,
            "\nPaquete escrito en {dir}, con este informe en IMPORT.md. Úsalo con `--language {dir}`.\n",
            "\nWrote the pack to {dir}, with this report as IMPORT.md. Use it with `--language {dir}`.\n"
        ))?;
        Ok(Exit::faults_if(report.has_faults()))
    }
}
