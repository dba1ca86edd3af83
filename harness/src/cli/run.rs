//! `run`: runs a program with its language's reference interpreter.

use std::io::{self, BufRead, BufReader, BufWriter, Cursor, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::Args;

use super::programs::read;
use super::{Context, Exit, Format};
use crate::base::locale::{both, tr};
use crate::base::{files, text};
use crate::language::Language;
use crate::reports::execution::{Execution, write_page};

#[derive(Args)]
pub struct Run {
    /// A program; its extension chooses the language, unless --language does
    file: PathBuf,
    /// With json, one object holds the output, the errors and the symbols
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Also write a page with the output, errors, symbols, syntax tree and flow charts
    #[arg(long, value_name = "DIR")]
    report: Option<PathBuf>,
}

impl Run {
    pub(super) fn run(self, context: &Context) -> Result<Exit> {
        let language = match context.pack() {
            Some(_) => context.language()?,
            None => Language::of_file(&self.file)?,
        };
        language.require_interpreter()?;
        if let Some(report) = &self.report {
            let name = text::one_line(&report.to_string_lossy());
            let complaint = both!(
                "--report pide una carpeta, y {name} es un fichero",
                "--report takes a folder, and {name} is a file"
            );
            ensure!(!report.is_file(), complaint);
        }
        let (source, locale) = (read(&self.file)?, context.locale());
        let (name, folder) = (files::name_of(&self.file), self.file.parent().unwrap_or(Path::new("")));
        let mut console =
            Console::new(self.format == Format::Text, self.format == Format::Json || self.report.is_some());
        let outcome =
            language.run_in_folder(&name, &source, folder, &mut BufReader::new(Input::default()), &mut console)?;
        console.flush()?;

        let output = &String::from_utf8_lossy(console.kept.as_deref().unwrap_or_default());
        let run = Execution { language: &language, name: &name, source: &source, output, outcome: &outcome, locale };
        match self.format {
            Format::Text => eprint!("{}", run.error_lines(folder)),
            Format::Json => writeln!(io::stdout().lock(), "{}", run.json())?,
        }
        if let Some(report) = &self.report {
            let (page, lacks) = write_page(&run, report)?;
            lacks.iter().for_each(|lack| eprintln!("pl1: {lack}"));
            let page = text::one_line(&page.to_string_lossy());
            eprintln!("{}", tr!(locale, "Informe: {page}", "Report: {page}"));
        }
        Ok(Exit::faults_if(!outcome.errors.is_empty()))
    }
}

/// Standard input, which is not touched until the program reads. A file that PowerShell wrote is in UTF-16.
#[derive(Default)]
struct Input {
    is_started: bool,
    decoded: Option<Cursor<String>>,
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut stdin = io::stdin().lock();
        if !std::mem::replace(&mut self.is_started, true)
            && matches!(stdin.fill_buf()?, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..])
        {
            let decoded = text::read_bytes(&mut stdin).and_then(|bytes| text::decode(&bytes));
            self.decoded = Some(Cursor::new(decoded.map_err(io::Error::other)?));
        }
        match &mut self.decoded {
            Some(decoded) => decoded.read(buffer),
            None => stdin.read(buffer),
        }
    }
}

/// Where a program's output goes: to standard output as it is printed, into memory, or both.
struct Console {
    shown: Option<BufWriter<io::Stdout>>,
    /// A person is watching, so nothing is held back, and no character may steer the terminal.
    is_terminal: bool,
    kept: Option<Vec<u8>>,
}

impl Console {
    fn new(is_shown: bool, is_kept: bool) -> Self {
        let shown = is_shown.then(|| BufWriter::new(io::stdout()));
        Self { shown, is_terminal: io::stdout().is_terminal(), kept: is_kept.then(Vec::new) }
    }
}

impl Write for Console {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.shown {
            Some(out) if self.is_terminal => {
                out.write_all(text::visible(&String::from_utf8_lossy(bytes)).as_bytes())?;
                out.flush()?;
            }
            Some(out) => out.write_all(bytes)?,
            None => {}
        }
        self.kept.iter_mut().for_each(|kept| kept.extend_from_slice(bytes));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.shown.iter_mut().try_for_each(Write::flush)
    }
}
