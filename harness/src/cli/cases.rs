//! `corpus` and `init`: the commands about the cases themselves.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context as _, Result};
use clap::{Args, Subcommand};

use super::options::CaseFlags;
use super::{Context, Exit, print};
use crate::base::locale::Locale;
use crate::cases::coverage::Coverage;
use crate::cases::export::export;
use crate::course::template;

#[derive(Subcommand)]
pub enum Corpus {
    /// Write the cases exactly as compilers get them, and cases.jsonl
    Export {
        dir: PathBuf,
        #[command(flatten)]
        cases: CaseFlags,
    },
    /// Say how much of the grammar the valid cases use
    Coverage {
        #[command(flatten)]
        cases: CaseFlags,
    },
}

impl Corpus {
    pub(super) fn run(self, context: &Context) -> Result<Exit> {
        let language = context.language()?;
        let (Self::Export { cases, .. } | Self::Coverage { cases }) = &self;
        let cases = context.course.cases_to_mark(&language, &cases.load(context, &language)?)?;
        let scored = cases.iter().filter(|case| case.scored()).count();
        if let Self::Export { dir, .. } = &self {
            export(&cases, &language.manifest.extension, dir)?;
            print(format!("Wrote {} cases, {scored} of them scored, to {}\n", cases.len(), dir.display()))?;
            return Ok(Exit::Done);
        }
        let coverage = Coverage::of(&language, &cases)?;
        print(format!("{} cases, {scored} of them scored, use {}\n", cases.len(), coverage.summary()))?;
        for (label, features) in [("only in open points", &coverage.open), ("in no case", &coverage.missed)] {
            features
                .iter()
                .try_for_each(|feature| print(format!("  {label}: {}\n", feature.describe(&language, Locale::En))))?;
        }
        Ok(Exit::Done)
    }
}

#[derive(Args)]
pub struct Init {
    /// Where to write it; an existing file is never replaced
    #[arg(default_value = "course.toml")]
    file: PathBuf,
}

impl Init {
    pub(super) fn run(self, context: &Context) -> Result<Exit> {
        let language = context.language()?;
        let template =
            template::for_cases(&CaseFlags::default().load(context, &language)?, language.location().as_deref());
        let path = if self.file.is_dir() { self.file.join("course.toml") } else { self.file };
        let written = std::fs::File::create_new(&path).and_then(|mut file| file.write_all(template.as_bytes()));
        written.with_context(|| format!("writing {}", path.display()))?;
        print(format!("Wrote {0}. Edit it, and pass it with --course {0}\n", path.display()))?;
        Ok(Exit::Done)
    }
}
