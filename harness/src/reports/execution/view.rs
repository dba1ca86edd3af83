//! One run of a program, in the words that the terminal, the JSON and the page share.

use std::path::Path;

use pl1_runtime::{Diagnostic, ErrorKind, Outcome, Symbol};
use serde_json::{Value, json};

use crate::base::locale::{Locale, tr};
use crate::base::source::Source;
use crate::base::text::one_line;
use crate::language::Language;

pub struct Execution<'a> {
    pub language: &'a Language,
    /// The program's file name, as its errors and symbols have it.
    pub name: &'a str,
    pub source: &'a Source,
    pub output: &'a str,
    pub outcome: &'a Outcome,
    pub locale: Locale,
}

impl Execution<'_> {
    /// A line for each error. `folder` goes before each file's name, so that editors and terminals can open it.
    pub fn error_lines(&self, folder: &Path) -> String {
        let line = |error: &Diagnostic| {
            let (file, Diagnostic { line, column, .. }) = (folder.join(&error.file), error);
            let (kind, message) = (self.kind(error), self.message(error));
            let kind = tr!(self.locale, "error {kind}", "{kind} error");
            one_line(&format!("{}:{line}:{column}: {kind}: {message}", file.display())) + "\n"
        };
        self.outcome.errors.iter().map(line).collect()
    }

    pub fn json(&self) -> Value {
        let error = |error: &Diagnostic| {
            json!({
                "kind": error.kind,
                "line": error.line,
                "column": error.column,
                "message": self.message(error),
                "file": error.file,
            })
        };
        let symbol = |symbol: &Symbol| {
            json!({
                "name": symbol.name,
                "kind": symbol.kind,
                "type": symbol.type_name,
                "scope": symbol.scope,
                "value": symbol.value,
                "line": symbol.line,
                "column": symbol.column,
                "file": symbol.file,
            })
        };
        json!({
            "output": self.output,
            "errors": self.outcome.errors.iter().map(error).collect::<Value>(),
            "symbols": self.outcome.symbols.iter().map(symbol).collect::<Value>(),
        })
    }

    pub(super) fn kind(&self, error: &Diagnostic) -> &'static str {
        match error.kind {
            ErrorKind::Lexical => self.locale.pick("léxico", "lexical"),
            ErrorKind::Syntax => self.locale.pick("sintáctico", "syntax"),
            ErrorKind::Semantic => self.locale.pick("semántico", "semantic"),
        }
    }

    pub(super) fn message<'e>(&self, error: &'e Diagnostic) -> &'e str {
        self.locale.pick(&error.message.es, &error.message.en)
    }
}
