//! `pl1 lsp`: a language server, so that any editor shows the reference's first error, colours, an outline and folds.

use std::collections::HashMap;
use std::ops::Range;

use anyhow::{Context, Result};
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use lsp_types::{
    Diagnostic, DiagnosticSeverity, DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams,
    FoldingRange, NumberOrString, Position, PublishDiagnosticsParams, SemanticToken, SemanticTokens, SymbolKind,
};
use serde_json::{Value, json};
use tree_sitter::Query;

use super::highlight::{CLASSES, Colours};
use super::outline::{self, Definition};
use crate::base::locale::Locale;
use crate::base::source::Source;
use crate::language::Language;
use crate::language::reference::explain::Explanation;

/// The state of the server: the language's compiled queries, and the open documents by their URI.
struct Server<'a> {
    language: &'a Language,
    locale: Locale,
    colours: Colours,
    tags: Query,
    folds: Query,
    /// The legend of semantic tokens, sorted. A token names its type by an index into it.
    token_types: Vec<&'static str>,
    documents: HashMap<String, Document>,
}

/// A file as the editor has it now, saved or not.
struct Document {
    source: Source,
    /// How many byte-order marks start the file. The editor counts them as characters, and `source` leaves them out.
    byte_order_marks: usize,
}

impl Document {
    fn new(text: &str) -> Self {
        Self { source: Source::new(text), byte_order_marks: text.chars().take_while(|c| *c == '\u{FEFF}').count() }
    }

    /// The protocol counts lines from 0, and characters in UTF-16 units.
    fn position(&self, offset: usize) -> Position {
        let row = self.source.position(offset).line - 1;
        let units = self.source.text()[self.source.row_start(row)..offset].encode_utf16().count();
        Position::new(row as u32, self.first_character(row) + units as u32)
    }

    /// The editor's number for the first character that `source` has in a row.
    fn first_character(&self, row: usize) -> u32 {
        if row == 0 { self.byte_order_marks as u32 } else { 0 }
    }

    fn range(&self, range: &Range<usize>) -> lsp_types::Range {
        lsp_types::Range::new(self.position(range.start), self.position(range.end))
    }
}

/// Serves on standard input and output. `chosen` is a locale from the command line, which wins over the editor's.
pub fn serve(language: &Language, chosen: Option<Locale>) -> Result<()> {
    let mut server = Server::new(language)?;
    let (connection, threads) = Connection::stdio();
    let editor = connection.initialize(server.capabilities())?;
    let spanish_editor = editor["locale"].as_str().is_some_and(|name| name.starts_with("es")).then_some(Locale::Es);
    server.locale = chosen.or(spanish_editor).unwrap_or_else(Locale::from_environment);
    server.run(&connection)?;
    // The thread that writes to the editor ends only when the connection is gone.
    drop(connection);
    Ok(threads.join()?)
}

impl<'a> Server<'a> {
    fn new(language: &'a Language) -> Result<Self> {
        let mut token_types: Vec<&str> = CLASSES.iter().map(|class| class.semantic.0).collect();
        token_types.sort_unstable();
        token_types.dedup();
        Ok(Self {
            language,
            locale: Locale::default(),
            colours: Colours::new(language)?,
            tags: language.query("tags", &language.queries.tags)?,
            folds: language.query("folds", &language.queries.folds)?,
            token_types,
            documents: HashMap::new(),
        })
    }

    fn capabilities(&self) -> Value {
        let legend = json!({"tokenTypes": self.token_types, "tokenModifiers": ["readonly"]});
        json!({
            "textDocumentSync": {"openClose": true, "change": lsp_types::TextDocumentSyncKind::FULL},
            "semanticTokensProvider": {"legend": legend, "full": true},
            "documentSymbolProvider": true,
            "foldingRangeProvider": true,
        })
    }

    /// Answers the editor's messages until it asks the server to stop.
    fn run(&mut self, connection: &Connection) -> Result<()> {
        for message in &connection.receiver {
            match message {
                Message::Request(request) if connection.handle_shutdown(&request)? => break,
                Message::Request(request) => connection.sender.send(self.answer(&request).into())?,
                Message::Notification(notification) if notification.method == "exit" => break,
                Message::Notification(notification) => match self.track_document(notification) {
                    Ok(Some(diagnostics)) => connection.sender.send(diagnostics.into())?,
                    Ok(None) => {}
                    Err(error) => eprintln!("pl1 lsp: {error:#}"),
                },
                Message::Response(_) => {}
            }
        }
        Ok(())
    }

    /// Records that a document was opened, changed or closed, and gives the diagnostics to publish for it.
    fn track_document(&mut self, Notification { method, params }: Notification) -> Result<Option<Notification>> {
        let (uri, version) = match method.as_str() {
            "textDocument/didOpen" => {
                let opened = serde_json::from_value::<DidOpenTextDocumentParams>(params)?.text_document;
                self.documents.insert(opened.uri.to_string(), Document::new(&opened.text));
                (opened.uri, Some(opened.version))
            }
            "textDocument/didChange" => {
                let DidChangeTextDocumentParams { text_document, content_changes } = serde_json::from_value(params)?;
                // Each change holds the whole text, so only the last matters.
                let Some(change) = content_changes.last() else { return Ok(None) };
                self.documents.insert(text_document.uri.to_string(), Document::new(&change.text));
                (text_document.uri, Some(text_document.version))
            }
            "textDocument/didClose" => {
                let closed = serde_json::from_value::<DidCloseTextDocumentParams>(params)?.text_document;
                self.documents.remove(closed.uri.as_str());
                (closed.uri, None)
            }
            _ => return Ok(None),
        };
        let diagnostic = self.documents.get(uri.as_str()).and_then(|document| self.diagnostic(document));
        let params = PublishDiagnosticsParams { uri, diagnostics: Vec::from_iter(diagnostic), version };
        Ok(Some(Notification::new("textDocument/publishDiagnostics".into(), params)))
    }

    /// The document's first error, if it has one.
    fn diagnostic(&self, document: &Document) -> Option<Diagnostic> {
        let fault = self.language.check(&document.source)?;
        Some(Diagnostic {
            range: document.range(&fault.token.span),
            severity: Some(DiagnosticSeverity::ERROR),
            code: json!(fault.verdict).as_str().map(|code| NumberOrString::String(code.into())),
            source: Some("pl1".into()),
            message: Explanation::new(self.language, &document.source, &fault, self.locale).message(self.locale),
            ..Diagnostic::default()
        })
    }

    fn answer(&self, request: &Request) -> Response {
        let handler: fn(&Self, &Document) -> Result<Value> = match request.method.as_str() {
            "textDocument/semanticTokens/full" => Self::tokens,
            "textDocument/documentSymbol" => Self::outline,
            "textDocument/foldingRange" => Self::folds,
            other => {
                let message = format!("{other} is not supported");
                return Response::new_err(request.id.clone(), ErrorCode::MethodNotFound as i32, message);
            }
        };
        let document = request.params["textDocument"]["uri"].as_str().and_then(|uri| self.documents.get(uri));
        match document.context("that document is not open").and_then(|document| handler(self, document)) {
            Ok(result) => Response::new_ok(request.id.clone(), result),
            Err(error) => Response::new_err(request.id.clone(), ErrorCode::InvalidParams as i32, format!("{error:#}")),
        }
    }

    /// The colours. The protocol gives each token's position relative to the token before it.
    fn tokens(&self, document: &Document) -> Result<Value> {
        let mut data = Vec::new();
        let mut last = Position::new(0, 0);
        for (row, line) in self.colours.lines(&document.source)?.iter().enumerate() {
            let mut at = Position::new(row as u32, document.first_character(row));
            for span in line {
                let length = document.source.text()[span.range.clone()].encode_utf16().count() as u32;
                if let Some((kind, readonly)) = span.class.map(|class| class.semantic) {
                    data.push(SemanticToken {
                        delta_line: at.line - last.line,
                        delta_start: at.character - if at.line == last.line { last.character } else { 0 },
                        length,
                        token_type: self.token_types.partition_point(|other| *other < kind) as u32,
                        token_modifiers_bitset: readonly.into(),
                    });
                    last = at;
                }
                at.character += length;
            }
        }
        Ok(json!(SemanticTokens { result_id: None, data }))
    }

    fn outline(&self, document: &Document) -> Result<Value> {
        let tree = self.language.parse(&document.source);
        Ok(document_symbols(&outline::definitions(&self.tags, &tree, &document.source), document))
    }

    fn folds(&self, document: &Document) -> Result<Value> {
        let tree = self.language.parse(&document.source);
        let folding_range = |(first, last): (usize, usize)| {
            json!(FoldingRange { start_line: first as u32 - 1, end_line: last as u32 - 1, ..FoldingRange::default() })
        };
        Ok(outline::folds(&self.folds, &tree, &document.source).into_iter().map(folding_range).collect())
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
