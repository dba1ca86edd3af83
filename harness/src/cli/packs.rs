//! `language …`: the commands for whoever makes a language pack.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Subcommand;

use super::{Context, Exit, print};
use crate::cases::audit::audit;
use crate::language::{built_in, pack};
use crate::reports::view::text::indented;

#[derive(Subcommand)]
pub enum Packs {
    /// Write a pack from a model solution's scanner.flex and parser.cup
    Import(super::import::Import),
    /// Generate a pack's parser from its grammar.js (needs Node.js)
    Build { dir: PathBuf },
    /// Check a pack's parser, manifest, queries, cases, coverage and first errors
    Check {
        /// [default: the language in use]
        dir: Option<PathBuf>,
    },
    /// Write a pack as one file for students, without its hidden cases
    Pack(super::hand_out::HandOut),
}

impl Packs {
    pub(super) fn run(self, context: &Context) -> Result<Exit> {
        match self {
            Self::Import(command) => command.run(context),
            Self::Build { dir } => {
                pack::generate(&dir, &dir.join("src"))?;
                print(format!("Wrote {}\n", dir.join("src/parser.c").display()))?;
                Ok(Exit::Done)
            }
            Self::Pack(command) => command.run(context),
            Self::Check { dir } => {
                let folder = dir.as_ref().or(context.pack());
                ensure!(
                    folder.is_none_or(|it| it.join("language.toml").is_file() || built_in::meant_by(it).is_some()),
                    "that is not a language pack's folder: it has no language.toml"
                );
                let findings = audit(folder.map(PathBuf::as_path));
                for (name, finding) in &findings {
                    print(match finding {
                        Ok(passed) => {
                            let status = if passed.has_gaps { "note" } else { "ok" };
                            let remarks = passed.remarks.iter().map(|remark| indented(remark, "         "));
                            format!("{status:7}{name}: {}\n{}", passed.summary, remarks.collect::<String>())
                        }
                        Err(error) => format!("WRONG  {name}:\n{}", indented(&format!("{error:#}"), "         ")),
                    })?;
                }
                Ok(Exit::faults_if(findings.iter().any(|(_, finding)| finding.is_err())))
            }
        }
    }
}
