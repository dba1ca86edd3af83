//! A built-in language pack, and the ways to use its interpreter.

use std::io::{self, BufRead, Write};
use std::{panic, thread};

use include_dir::{Dir, DirEntry};
use tree_sitter_language::LanguageFn;

use crate::limits::{Limits, STACK_BYTES};
use crate::lowering::Builder;
use crate::machine::{self, Context, Doubt, Rules};
use crate::outcome::{Diagnostic, Outcome};
use crate::project::Project;
use crate::syntax::{Dialect, Parsed, Reader, Recovery};
use crate::table_cases::CaseFile;

/// A language pack that is compiled into the program.
pub struct Pack {
    /// The name that `--language` takes.
    pub name: &'static str,
    /// The parser.
    pub grammar: LanguageFn,
    /// The text of `language.toml`.
    pub manifest: &'static str,
    /// The text of `src/grammar.json`.
    pub grammar_json: &'static str,
    /// The folder `queries`.
    pub queries: Dir<'static>,
    /// The folder `corpus`.
    pub corpus: Dir<'static>,
    /// What gives its programs a meaning.
    pub interpreter: Interpreter,
    /// Writes a test case for each cell of its type tables.
    pub table_cases: fn() -> Vec<CaseFile>,
    /// The ids of what were open points in an earlier release. A case file may still name one.
    pub settled_points: &'static [&'static str],
}

/// The parts of an interpreter that belong to one language.
pub struct Interpreter {
    /// How to go on after a syntax error. Without it, the first error of any kind ends the run.
    pub recovery: Option<&'static Recovery>,
    /// What its values do.
    pub rules: &'static dyn Rules,
    /// Turns the main file into instructions. The reader gives it any files that it imports.
    pub lower: fn(Parsed, &mut Reader<'_>, &mut Builder),
}

/// A program to run, and its surroundings.
pub struct Request<'a> {
    /// The name of its file, with no folder.
    pub name: &'a str,
    /// Its text, with any line ends.
    pub source: &'a str,
    /// Its standard input.
    pub input: &'a mut (dyn BufRead + Send),
    /// Where it prints. This is flushed before each read and at the end, so it may be buffered.
    pub output: &'a mut (dyn Write + Send),
    /// The files that it may import.
    pub project: &'a Project,
    /// How much it may use.
    pub limits: Limits,
}

impl Pack {
    /// Every file, by its path in the pack's folder, with `/` between the parts.
    pub fn files(&self) -> Vec<(String, &'static [u8])> {
        let mut files = vec![
            ("language.toml".to_owned(), self.manifest.as_bytes()),
            ("src/grammar.json".to_owned(), self.grammar_json.as_bytes()),
        ];
        for (folder, embedded) in [("queries", &self.queries), ("corpus", &self.corpus)] {
            let mut pending: Vec<&DirEntry> = embedded.entries().iter().collect();
            while let Some(entry) = pending.pop() {
                pending.extend(entry.children());
                let path = entry.path().to_string_lossy().replace('\\', "/");
                files.extend(entry.as_file().map(|file| (format!("{folder}/{path}"), file.contents())));
            }
        }
        files.sort();
        files
    }

    /// The lexical and syntax errors that a run of this text would list. It runs nothing and reads no import.
    pub fn check(&self, source: &str) -> Vec<Diagnostic> {
        let project = Project::default();
        let mut reader = self.reader(&project, Limits::default());
        reader.parse("", source);
        reader.outcome.errors
    }

    /// Runs a program.
    ///
    /// # Errors
    ///
    /// Only if its input or output fails, or no thread can be started. The program's own errors are in the outcome.
    pub fn run(&self, request: Request<'_>) -> io::Result<Outcome> {
        // The caller's stack may be too small for the deepest tree that is allowed.
        thread::scope(|scope| {
            let running = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, || self.run_here(request));
            running?.join().unwrap_or_else(|payload| panic::resume_unwind(payload))
        })
    }

    /// Runs a program that imports nothing, within the default limits, and gives what it printed.
    pub fn run_text(&self, source: &str, input: &str) -> (String, Outcome) {
        let mut output = Vec::new();
        let outcome = self.run(Request {
            name: "",
            source,
            input: &mut input.as_bytes(),
            output: &mut output,
            project: &Project::default(),
            limits: Limits::default(),
        });
        (String::from_utf8_lossy(&output).into_owned(), outcome.expect("a thread to run the program on"))
    }

    fn run_here(&self, request: Request<'_>) -> io::Result<Outcome> {
        let Interpreter { recovery, rules, lower } = self.interpreter;
        let mut reader = self.reader(request.project, request.limits);
        let mut builder = Builder::new(rules, recovery.is_some(), reader.dialect.ignore_case);
        let main = reader.parse(request.name, request.source);
        let runnable = main.map(|main| lower(main, &mut reader, &mut builder)).is_some();
        let mut context = Context::new(rules, request.limits, request.input, request.output, reader.outcome);
        if reader.guessed {
            context.doubt(Doubt::Recovery);
        }
        if runnable && context.outcome.limit.is_none() {
            return machine::run(&builder.finish(), context);
        }
        Ok(context.outcome)
    }

    fn reader<'a>(&self, project: &'a Project, limits: Limits) -> Reader<'a> {
        let dialect = Dialect::new(self.grammar.into(), self.manifest, self.grammar_json);
        Reader::new(dialect, self.interpreter.recovery, project, limits)
    }
}
