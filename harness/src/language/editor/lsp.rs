//! The language server: the reference's diagnostic, semantic tokens, an outline and folding.

use std::collections::HashMap;
use std::ops::Range;

use anyhow::{Context, Result};
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use lsp_types::{
    Diagnostic, DiagnosticSeverity, DidChangeTextDocumentParams, DidOpenTextDocumentParams, FoldingRange,
    NumberOrString, Position, PublishDiagnosticsParams, SemanticToken, SemanticTokens, SymbolKind,
};
use serde_json::{Value, json};
use tree_sitter::Query;

use super::highlight::{CLASSES, Colours};
use super::outline::{self, Definition};
use crate::base::locale::Locale;
use crate::base::source::Source;
use crate::language::Language;
use crate::language::reference::explain::Explanation;

struct Server<'a> {
    language: &'a Language,
    locale: Locale,
    colours: Colours,
    tags: Query,
    folds: Query,
    token_types: Vec<&'static str>,
    documents: HashMap<String, Document>,
}

struct Document {
    source: Source,
    /// Byte-order marks, which the editor counts on the first line and the source does not hold.
    marks: usize,
}

impl Document {
    fn new(text: &str) -> Self {
        Self { source: Source::new(text), marks: text.chars().take_while(|c| *c == '\u{FEFF}').count() }
    }

    /// The protocol counts lines from 0, and characters in UTF-16 units.
    fn position(&self, offset: usize) -> Position {
        let row = self.source.position(offset).line - 1;
        let units = self.source.text()[self.source.row_start(row)..offset].encode_utf16().count();
        Position::new(row as u32, (units + if row == 0 { self.marks } else { 0 }) as u32)
    }

    fn range(&self, range: &Range<usize>) -> lsp_types::Range {
        lsp_types::Range::new(self.position(range.start), self.position(range.end))
    }
}

/// Serves on standard input and output. `chosen` is a locale from the command line, which wins over the editor's.
pub fn serve(language: &Language, chosen: Option<Locale>) -> Result<()> {
    let mut token_types: Vec<&str> = CLASSES.iter().map(|class| class.semantic.0).collect();
    token_types.sort_unstable();
    token_types.dedup();
    let (colours, tags, folds) = (
        Colours::new(language)?,
        language.query("tags", &language.queries.tags)?,
        language.query("folds", &language.queries.folds)?,
    );
    let (connection, threads) = Connection::stdio();
    let client = connection.initialize(json!({
        "textDocumentSync": {"openClose": true, "change": lsp_types::TextDocumentSyncKind::FULL},
        "semanticTokensProvider": {"legend": {"tokenTypes": token_types, "tokenModifiers": ["readonly"]}, "full": true},
        "documentSymbolProvider": true,
        "foldingRangeProvider": true,
    }))?;
    let spanish_editor = client["locale"].as_str().is_some_and(|name| name.starts_with("es")).then_some(Locale::Es);
    let locale = chosen.or(spanish_editor).unwrap_or_else(Locale::from_environment);
    let mut server = Server { language, locale, colours, tags, folds, token_types, documents: HashMap::new() };
    for message in &connection.receiver {
        let answer = match message {
            Message::Request(request) if connection.handle_shutdown(&request)? => break,
            Message::Request(request) => Some(server.answer(&request).into()),
            Message::Notification(notification) if notification.method == "exit" => break,
            Message::Notification(notification) => server.note(notification).unwrap_or_else(|error| {
                eprintln!("pl1 lsp: {error:#}");
                None
            }),
            Message::Response(_) => None,
        };
        if let Some(answer) = answer {
            connection.sender.send(answer)?;
        }
    }
    drop(connection);
    Ok(threads.join()?)
}

impl Server<'_> {
    /// Follows a document, and returns its diagnostics if they may have changed.
    fn note(&mut self, Notification { method, params }: Notification) -> Result<Option<Message>> {
        let (uri, version, text) = match method.as_str() {
            "textDocument/didOpen" => {
                let opened = serde_json::from_value::<DidOpenTextDocumentParams>(params)?.text_document;
                (opened.uri, Some(opened.version), Some(opened.text))
            }
            "textDocument/didChange" => {
                let DidChangeTextDocumentParams { text_document, mut content_changes } =
                    serde_json::from_value(params)?;
                let Some(change) = content_changes.pop() else { return Ok(None) };
                (text_document.uri, Some(text_document.version), Some(change.text))
            }
            "textDocument/didClose" => (serde_json::from_value(params["textDocument"]["uri"].clone())?, None, None),
            _ => return Ok(None),
        };
        let document = text.as_deref().map(Document::new);
        let diagnostics = document.iter().filter_map(|document| self.diagnostic(document)).collect();
        match document {
            Some(document) => self.documents.insert(uri.to_string(), document),
            None => self.documents.remove(uri.as_str()),
        };
        Ok(Some(
            Notification::new(
                "textDocument/publishDiagnostics".into(),
                PublishDiagnosticsParams { uri, diagnostics, version },
            )
            .into(),
        ))
    }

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
                return Response::new_err(
                    request.id.clone(),
                    ErrorCode::MethodNotFound as i32,
                    format!("{other} is not supported"),
                );
            }
        };
        let document = request.params["textDocument"]["uri"].as_str().and_then(|uri| self.documents.get(uri));
        match document.context("that document is not open").and_then(|document| handler(self, document)) {
            Ok(result) => Response::new_ok(request.id.clone(), result),
            Err(error) => Response::new_err(request.id.clone(), ErrorCode::InvalidParams as i32, format!("{error:#}")),
        }
    }

    fn tokens(&self, document: &Document) -> Result<Value> {
        let mut data = Vec::new();
        let mut last = Position::new(0, 0);
        for (row, line) in self.colours.lines(&document.source)?.iter().enumerate() {
            let mut at = Position::new(row as u32, if row == 0 { document.marks as u32 } else { 0 });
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
        fn symbols(definitions: &[Definition], document: &Document) -> Value {
            let symbol = |definition: &Definition| {
                let kind = match definition.kind {
                    "module" => SymbolKind::MODULE,
                    "function" | "method" => SymbolKind::FUNCTION,
                    "constant" => SymbolKind::CONSTANT,
                    "type" | "class" | "interface" => SymbolKind::CLASS,
                    _ => SymbolKind::VARIABLE,
                };
                json!({
                    "name": document.source.text()[definition.name.clone()],
                    "kind": kind,
                    "range": document.range(&definition.whole),
                    "selectionRange": document.range(&definition.name),
                    "children": symbols(&definition.children, document),
                })
            };
            definitions.iter().map(symbol).collect()
        }
        Ok(symbols(
            &outline::definitions(&self.tags, &self.language.parse(&document.source), &document.source),
            document,
        ))
    }

    fn folds(&self, document: &Document) -> Result<Value> {
        let folds = outline::folds(&self.folds, &self.language.parse(&document.source), &document.source).into_iter();
        Ok(folds
            .map(|(first, last)| {
                json!(FoldingRange {
                    start_line: first as u32 - 1,
                    end_line: last as u32 - 1,
                    ..FoldingRange::default()
                })
            })
            .collect())
    }
}
