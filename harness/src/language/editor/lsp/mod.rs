//! `pl1 lsp`: a language server, so that any editor shows the reference's errors, colours, an outline and folds.

mod document;
mod features;
mod transport;

use std::collections::HashMap;
use std::io::{self, Write};

use anyhow::Result;
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId};
use lsp_types::{MessageType, TextDocumentSyncKind};
use serde::Serialize;
use serde_json::{Value, json};

use crate::base::locale::Locale;
use crate::language::Language;
use document::Document;
use features::Features;

struct Server<W> {
    output: W,
    /// The first serves any document that is in none of them.
    languages: Vec<Features>,
    /// A locale from the command line, which wins over the editor's.
    chosen_locale: Option<Locale>,
    locale: Locale,
    stage: Stage,
    /// The open documents, each with the index of its language. A URI is only a name here, and is given back as it
    /// came: editors differ in which characters they escape.
    documents: HashMap<String, (usize, Document)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Uninitialised,
    Serving,
    ShutDown,
}

/// Serves some languages, at least one, on standard input and output.
///
/// Says whether the editor shut the server down before it left, as the protocol asks.
pub fn serve(languages: Vec<Language>, chosen_locale: Option<Locale>) -> Result<bool> {
    let mut server = Server {
        output: io::stdout().lock(),
        languages: languages.into_iter().map(Features::new).collect::<Result<_>>()?,
        chosen_locale,
        locale: Locale::default(),
        stage: Stage::Uninitialised,
        documents: HashMap::new(),
    };
    let mut input = io::stdin().lock();
    while let Some(message) = transport::read(&mut input)? {
        match message {
            Ok(Message::Request(request)) => server.answer(&request)?,
            Ok(Message::Notification(notification)) if notification.method == "exit" => break,
            Ok(Message::Notification(notification)) => server.track_document(&notification)?,
            Ok(Message::Response(_)) => {}
            Err(complaint) => server.warn(&complaint)?,
        }
    }
    Ok(server.stage == Stage::ShutDown)
}

impl<W: Write> Server<W> {
    fn answer(&mut self, request: &Request) -> Result<()> {
        let id = &request.id;
        match (self.stage, request.method.as_str()) {
            (Stage::Uninitialised, "initialize") => {
                self.initialise(&request.params);
                self.reply(id, json!({"capabilities": capabilities()}))
            }
            (Stage::Uninitialised, _) => self.refuse(id, ErrorCode::ServerNotInitialized, "initialize must come first"),
            (Stage::ShutDown, _) => self.refuse(id, ErrorCode::InvalidRequest, "the server has been shut down"),
            (Stage::Serving, "shutdown") => {
                self.stage = Stage::ShutDown;
                self.reply(id, Value::Null)
            }
            (Stage::Serving, "textDocument/semanticTokens/full") => self.describe(request, Features::tokens),
            (Stage::Serving, "textDocument/documentSymbol") => self.describe(request, Features::outline),
            (Stage::Serving, "textDocument/foldingRange") => self.describe(request, Features::folds),
            (Stage::Serving, other) => self.refuse(id, ErrorCode::MethodNotFound, &format!("{other} is not supported")),
        }
    }

    fn initialise(&mut self, editor: &Value) {
        let spanish_editor = editor["locale"].as_str().is_some_and(|name| name.starts_with("es")).then_some(Locale::Es);
        self.locale = self.chosen_locale.or(spanish_editor).unwrap_or_else(Locale::from_environment);
        self.stage = Stage::Serving;
    }

    /// Answers a request about one document.
    fn describe<T: Serialize>(&mut self, request: &Request, feature: fn(&Features, &Document) -> T) -> Result<()> {
        match request.params["textDocument"]["uri"].as_str().and_then(|uri| self.documents.get(uri)) {
            Some((language, document)) => {
                let result = feature(&self.languages[*language], document);
                self.reply(&request.id, result)
            }
            None => self.refuse(&request.id, ErrorCode::InvalidParams, "that document is not open"),
        }
    }

    /// Records that a document was opened, changed or closed, and publishes its diagnostics.
    fn track_document(&mut self, Notification { method, params }: &Notification) -> Result<()> {
        let about = &params["textDocument"];
        let Some(uri) = about["uri"].as_str().filter(|_| self.stage == Stage::Serving) else { return Ok(()) };
        // Each change holds the whole text, so only the last matters.
        let changed = params["contentChanges"].as_array().and_then(|changes| changes.last()?["text"].as_str());
        match (method.as_str(), about["text"].as_str().or(changed)) {
            ("textDocument/didOpen" | "textDocument/didChange", Some(text)) => {
                let language = self.language_of(uri, about["languageId"].as_str());
                self.documents.insert(uri.to_owned(), (language, Document::new(text)));
            }
            ("textDocument/didClose", _) => drop(self.documents.remove(uri)),
            _ => return Ok(()),
        }
        let open = self.documents.get(uri);
        let diagnostics = open.map(|(language, document)| self.languages[*language].diagnostics(document, self.locale));
        let mut params = json!({"uri": uri, "diagnostics": diagnostics.unwrap_or_default()});
        if about["version"].is_number() {
            params["version"] = about["version"].clone();
        }
        self.notify("textDocument/publishDiagnostics", params)
    }

    /// The editor's word comes first. It gives that only on opening, and the document then keeps its language.
    fn language_of(&self, uri: &str, id: Option<&str>) -> usize {
        let known = match id {
            Some(id) => self.languages.iter().position(|language| language.is_called(id)),
            None => self.documents.get(uri).map(|(language, _)| *language),
        };
        known.or_else(|| self.languages.iter().position(|language| language.has_extension_of(uri))).unwrap_or(0)
    }

    fn reply(&mut self, id: &RequestId, result: impl Serialize) -> Result<()> {
        #[derive(Serialize)]
        struct Reply<'a, T> {
            id: &'a RequestId,
            result: T,
        }
        transport::write(&mut self.output, Reply { id, result })
    }

    fn refuse(&mut self, id: &RequestId, code: ErrorCode, message: &str) -> Result<()> {
        transport::write(&mut self.output, json!({"id": id, "error": {"code": code as i32, "message": message}}))
    }

    fn warn(&mut self, complaint: &str) -> Result<()> {
        self.notify("window/showMessage", json!({"type": MessageType::WARNING, "message": format!("pl1: {complaint}")}))
    }

    fn notify(&mut self, method: &str, params: Value) -> Result<()> {
        transport::write(&mut self.output, json!({"method": method, "params": params}))
    }
}

fn capabilities() -> Value {
    let legend = json!({"tokenTypes": features::token_types(), "tokenModifiers": ["readonly"]});
    json!({
        "textDocumentSync": {"openClose": true, "change": TextDocumentSyncKind::FULL},
        "semanticTokensProvider": {"legend": legend, "full": true},
        "documentSymbolProvider": true,
        "foldingRangeProvider": true,
    })
}
