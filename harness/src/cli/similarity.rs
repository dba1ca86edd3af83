//! `similarity`: reads a class and lists the pairs of submissions that may be copies.

use std::path::PathBuf;

use anyhow::{Context as _, Result, ensure};
use clap::Args;
use rayon::prelude::*;

use super::{Context, Exit, Format, print};
use crate::base::files::{self, TempFolder};
use crate::runner::intake::{Submission, class};
use crate::runner::skeleton::layout;
use crate::similarity::{Scope, Work, rank, report};

#[derive(Args)]
pub struct Similarity {
    /// A folder of zips or folders, or Moodle's bulk download
    class: PathBuf,
    /// The code that students were given, as a zip or a folder; nothing in it counts
    #[arg(long, value_name = "PATH")]
    skeleton: Option<PathBuf>,
    /// Compare every source file, even in a class that has the skeleton's scanner.flex and parser.cup
    #[arg(long)]
    sources: bool,
    /// Write similarity.html there, with all the matching parts side by side
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// How many pairs to list
    #[arg(long, value_name = "N", default_value_t = 20)]
    top: usize,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

impl Similarity {
    pub(super) fn run(self, context: &Context) -> Result<Exit> {
        let (limits, locale) = (&context.course.limits, context.locale());
        let scratch = TempFolder::new(&std::env::temp_dir())?;
        let submissions = class::list(&self.class, &scratch.0, limits, layout::is_root)?;
        let scope = if self.sources { Scope::Sources } else { Scope::of(&submissions, &scratch.0, limits) };
        let read = |submission: &Submission| Work::read(submission, scope, &scratch.0, limits);
        let skeleton = self.skeleton.or(context.course.skeleton.clone());
        let skeleton = skeleton.map(|path| read(&Submission::single(&path)?)).transpose().context("--skeleton")?;
        let readable = |submission: &Submission| {
            read(submission)
                .with_context(|| format!("left out {}", submission.name))
                .inspect_err(|error| context.complain(error))
                .ok()
        };
        let works: Vec<Work> = submissions.par_iter().filter_map(readable).collect();
        ensure!(works.len() > 1, "fewer than two submissions in {} can be compared", self.class.display());
        let pairs = rank(&works, skeleton.as_ref(), self.top);
        if let Some(page) = self.out.map(|out| out.join("similarity.html")) {
            files::write(&page, report::html(&pairs, &works, scope, locale)?)?;
            eprintln!("Wrote {}", page.display());
        }
        match self.format {
            Format::Text => print(report::text(&pairs, scope, locale))?,
            Format::Json => pairs.iter().try_for_each(|pair| print(serde_json::to_string(pair)? + "\n"))?,
        }
        Ok(Exit::Done)
    }
}
