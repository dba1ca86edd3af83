//! Runs a program with its language's reference interpreter, which a built-in pack supplies.

use std::collections::BTreeMap;
use std::io::{BufRead, Write};
use std::path::Path;

use anyhow::{Context, Result};
use pl1_runtime::{Limits, Outcome, Pack, Project, Request};

use super::{Language, built_in};
use crate::base::locale::both;
use crate::base::source::Source;
use crate::base::text;

/// What a test case may use. A student's interpreter is much slower than ours, and has only seconds.
const CASE_STEPS: u64 = 50_000_000;
const CASE_OUTPUT_BYTES: usize = 1 << 20;

impl Language {
    pub(crate) fn require_interpreter(&self) -> Result<&'static Pack> {
        let (name, others) = (&self.manifest.name, built_in::names());
        self.interpreter().with_context(|| {
            both!(
                "{name} no tiene intérprete de referencia; `pl1 check` dice si un programa es válido. Lo tienen: {others}",
                "{name} has no reference interpreter; `pl1 check` says whether a program is valid. These have one: {others}"
            )
        })
    }

    /// The built-in language whose programs have a file's extension.
    pub(crate) fn of_file(file: &Path) -> Result<Self> {
        if let Some(pack) = built_in::with_extension_of(file)? {
            return Self::of_pack(pack);
        }
        let (name, extensions) = (text::one_line(&file.to_string_lossy()), built_in::extensions()?);
        Some(Self::builtin()?).filter(|default| default.manifest.has_extension_of(file)).with_context(|| {
            both!(
                "{name}: su extensión no dice de qué lenguaje es ({extensions}); indícalo con --language",
                "{name}: its extension does not tell its language ({extensions}); name that with --language"
            )
        })
    }

    /// Runs a program that may import the files of its folder.
    pub(crate) fn run_in_folder(
        &self,
        name: &str,
        source: &Source,
        folder: &Path,
        input: &mut (dyn BufRead + Send),
        output: &mut (dyn Write + Send),
    ) -> Result<Outcome> {
        let project = &Project::Folder { path: folder.into(), decode: |bytes| text::decode(bytes).ok() };
        let request = Request { name, source: source.text(), input, output, project, limits: Limits::default() };
        Ok(self.require_interpreter()?.run(request)?)
    }

    /// Runs a test case's program, and gives what it printed.
    pub(crate) fn run_case(
        &self,
        name: &str,
        source: &Source,
        stdin: &str,
        files: BTreeMap<String, String>,
    ) -> Result<(String, Outcome)> {
        let (input, mut output, project) = (&mut stdin.as_bytes(), Vec::new(), &Project::Memory(files));
        let limits = Limits { steps: CASE_STEPS, output: CASE_OUTPUT_BYTES, ..Limits::default() };
        let request = Request { name, source: source.text(), input, output: &mut output, project, limits };
        let outcome = self.require_interpreter()?.run(request)?;
        Ok((String::from_utf8_lossy(&output).into(), outcome))
    }
}
