//! What the server says of a document in one language: its errors, colours, outline and folds.

use std::ops::Range;

use anyhow::Result;
use lsp_types::{Diagnostic, DiagnosticSeverity, NumberOrString, Position, SymbolKind};
use serde::Serialize;
use serde_json::{Value, json};
use tree_sitter::Query;

use super::document::{Document, units};
use crate::base::locale::{Locale, explain, tr};
use crate::base::source;
use crate::language::Language;
use crate::language::editor::highlight::{CLASSES, Colours};
use crate::language::editor::outline::{self, Definition};
use crate::language::reference::explain::Explanation;

/// A longer document gets only its first error, because recovering from each error takes a parse of its own.
const MAX_BYTES_FOR_ALL_ERRORS: usize = 64 << 10;

/// A language, with its queries compiled.
pub struct Features {
    language: Language,
    colours: Colours,
    tags: Query,
    folds: Query,
}

/// Five numbers for each token.
#[derive(Serialize)]
pub struct Tokens {
    data: Vec<u32>,
}

/// The legend of semantic tokens, sorted. A token names its type by an index into it.
pub fn token_types() -> Vec<&'static str> {
    let mut types: Vec<&str> = CLASSES.iter().map(|class| class.semantic.0).collect();
    types.sort_unstable();
    types.dedup();
    types
}

impl Features {
    pub fn new(language: Language) -> Result<Self> {
        Ok(Self {
            colours: Colours::new(&language)?,
            tags: language.query("tags", &language.queries.tags)?,
            folds: language.query("folds", &language.queries.folds)?,
            language,
        })
    }

    /// Whether an editor's name for a language, such as `compscript`, means this one.
    pub fn is_called(&self, id: &str) -> bool {
        self.language.manifest.name.eq_ignore_ascii_case(id)
    }

    pub fn has_extension_of(&self, uri: &str) -> bool {
        uri.rsplit_once('.')
            .is_some_and(|(_, extension)| extension.eq_ignore_ascii_case(&self.language.manifest.extension))
    }

    /// The error that `pl1 check` gives and, in a language that recovers, those after it.
    pub fn diagnostics(&self, document: &Document, locale: Locale) -> Vec<Diagnostic> {
        if let Some(refusal) = &document.refusal {
            let reason = explain(refusal, locale);
            let message = tr!(locale, "pl1 no lee este fichero: {reason}", "pl1 does not read this file: {reason}");
            let severity = Some(DiagnosticSeverity::WARNING);
            return vec![Diagnostic { severity, ..error(document, &(0..0), Value::Null, message) }];
        }
        let Some(fault) = self.language.check(&document.source) else { return Vec::new() };
        let message = Explanation::new(&self.language, &document.source, &fault, locale).message(locale);
        let first = error(document, &fault.token.span, json!(fault.verdict), message);
        [first].into_iter().chain(self.errors_after(fault.token.span.start, document, locale)).collect()
    }

    /// The lexical and syntax errors that the language's interpreter would list. Nothing is run.
    fn errors_after(&self, first: usize, document: &Document, locale: Locale) -> Vec<Diagnostic> {
        let (source, recovers) = (&document.source, !self.language.manifest.stop_at_first_error);
        let pack = self.language.interpreter().filter(|_| recovers && source.text().len() <= MAX_BYTES_FOR_ALL_ERRORS);
        let mut later = Vec::new();
        for found in pack.map(|pack| pack.check(source.text())).unwrap_or_default() {
            let offset = |column: usize| source.offset(source::Position { line: found.line, column });
            let bytes = offset(found.column)..offset(found.column + found.length);
            if bytes.start > first {
                let message = locale.pick(found.message.es.as_str(), &found.message.en).to_owned();
                later.push(error(document, &bytes, json!(found.kind), message));
            }
        }
        later
    }

    /// The colours. The protocol gives each token's position relative to the token before it.
    pub fn tokens(&self, document: &Document) -> Tokens {
        let (types, mut data) = (token_types(), Vec::new());
        let mut last = Position::new(0, 0);
        for (row, line) in self.colours.lines(&document.source).into_iter().enumerate() {
            let mut at = Position::new(row as u32, document.first_character(row));
            for span in line {
                let length = units(&document.source.text().as_bytes()[span.range]);
                if let Some((kind, readonly)) = span.class.map(|class| class.semantic) {
                    let from_last = at.character - if at.line == last.line { last.character } else { 0 };
                    let token_type = types.partition_point(|other| *other < kind) as u32;
                    data.extend([at.line - last.line, from_last, length, token_type, readonly.into()]);
                    last = at;
                }
                at.character += length;
            }
        }
        Tokens { data }
    }

    pub fn outline(&self, document: &Document) -> Value {
        let tree = self.language.parse(&document.source);
        document_symbols(&outline::definitions(&self.tags, &tree, &document.source), document)
    }

    pub fn folds(&self, document: &Document) -> Value {
        let tree = self.language.parse(&document.source);
        let rows = outline::folds(&self.folds, &tree, &document.source);
        rows.into_iter().map(|(first, last)| json!({"startLine": first, "endLine": last})).collect()
    }
}

/// `kind` is `lexical` or `syntax`, as in pl1's JSON.
fn error(document: &Document, bytes: &Range<usize>, kind: Value, message: String) -> Diagnostic {
    Diagnostic {
        range: document.range(bytes),
        severity: Some(DiagnosticSeverity::ERROR),
        code: kind.as_str().map(|code| NumberOrString::String(code.into())),
        source: Some("pl1".into()),
        message,
        ..Diagnostic::default()
    }
}

/// Definitions as the protocol's `DocumentSymbol`s.
fn document_symbols(definitions: &[Definition], document: &Document) -> Value {
    let symbol = |definition: &Definition| {
        json!({
            "name": document.source.text()[definition.name.clone()],
            "kind": symbol_kind(definition.kind),
            "range": document.range(&definition.whole),
            "selectionRange": document.range(&definition.name),
            "children": document_symbols(&definition.children, document),
        })
    };
    definitions.iter().map(symbol).collect()
}

/// The protocol's kind for one of the `tags` query's.
fn symbol_kind(tag: &str) -> SymbolKind {
    match tag {
        "module" => SymbolKind::MODULE,
        "function" | "method" => SymbolKind::FUNCTION,
        "constant" => SymbolKind::CONSTANT,
        "type" | "class" | "interface" => SymbolKind::CLASS,
        _ => SymbolKind::VARIABLE,
    }
}
