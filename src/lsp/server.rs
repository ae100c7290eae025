//! The state of a session, and the answer to each message.

use std::collections::BTreeMap;
use std::path::Path;
use std::rc::Rc;

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{
    DidChangeTextDocument, DidChangeWatchedFiles, DidCloseTextDocument, DidOpenTextDocument,
    DidSaveTextDocument, Notification as _, PublishDiagnostics,
};
use lsp_types::request::{
    Completion, Formatting, GotoDefinition, HoverRequest, Initialize, Request as _, Shutdown,
};
use lsp_types::{
    CompletionItem, DidChangeTextDocumentParams, DidCloseTextDocumentParams,
    DidOpenTextDocumentParams, DocumentFormattingParams, Hover, Location, PublishDiagnosticsParams,
    TextDocumentPositionParams as Cursor, TextDocumentSyncKind, Url,
};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::buffers::Buffers;
use super::lines::Lines;
use super::lookup::{self, Scope};
use super::site::closed_blocks;
use super::symbols::{self, Symbol};
use super::{Reveal, completion, diagnostics};
use crate::check::Analysis;
use crate::model::{Source, SourceId};
use crate::world::World;

type Answer = Result<Value, (ErrorCode, String)>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    New,
    Running,
    ShutDown,
}

pub struct Server<'a> {
    buffers: Buffers<'a>,
    reveal: Reveal<'a>,
    phase: Phase,
    /// Whether anything has changed since diagnostics were last sent.
    stale: bool,
    /// Those made since the last change. One file's change can touch any other.
    analyses: BTreeMap<Url, Rc<Analysis>>,
    /// The shifts, people and skills of each model when it last had no error.
    wards: BTreeMap<Url, Vec<Symbol>>,
}

impl<'a> Server<'a> {
    pub fn new(world: &'a dyn World, reveal: Reveal<'a>) -> Self {
        let (buffers, analyses, wards) = (Buffers::new(world), BTreeMap::new(), BTreeMap::new());
        Self { buffers, reveal, phase: Phase::New, stale: false, analyses, wards }
    }

    pub fn is_stale(&self) -> bool {
        self.stale && self.phase == Phase::Running
    }

    pub fn is_shut_down(&self) -> bool {
        self.phase == Phase::ShutDown
    }

    pub fn handle(&mut self, message: Message) -> Vec<Message> {
        match message {
            Message::Request(Request { id, method, params }) => {
                let response = match self.answer(&method, params) {
                    Ok(result) => Response::new_ok(id, result),
                    Err((code, message)) => Response::new_err(id, code as i32, message),
                };
                vec![response.into()]
            }
            Message::Notification(note) if self.phase == Phase::Running => {
                self.take_note(note).unwrap_or_default()
            }
            _ => Vec::new(),
        }
    }

    fn answer(&mut self, method: &str, params: Value) -> Answer {
        match (self.phase, method) {
            (Phase::New, Initialize::METHOD) => {
                self.phase = Phase::Running;
                Ok(introduction())
            }
            (Phase::New, _) => Err((ErrorCode::ServerNotInitialized, "initialize first".into())),
            (Phase::ShutDown, _) | (_, Initialize::METHOD) => {
                Err((ErrorCode::InvalidRequest, format!("it is too late for {method}")))
            }
            (_, Shutdown::METHOD) => {
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            (_, HoverRequest::METHOD) => with(params, |cursor| self.hover(&cursor)),
            (_, GotoDefinition::METHOD) => with(params, |cursor| self.definition(&cursor)),
            (_, Completion::METHOD) => with(params, |cursor| self.completion(&cursor)),
            (_, Formatting::METHOD) => with(params, |it: DocumentFormattingParams| {
                self.buffers.open.get(&it.text_document.uri)?.formatting()
            }),
            _ => Err((ErrorCode::MethodNotFound, format!("there is no method {method}"))),
        }
    }

    /// Nothing if the notification is unknown or malformed, since it cannot be answered.
    fn take_note(&mut self, Notification { method, params }: Notification) -> Option<Vec<Message>> {
        let mut replies = Vec::new();
        match method.as_str() {
            DidOpenTextDocument::METHOD => {
                let opened: DidOpenTextDocumentParams = serde_json::from_value(params).ok()?;
                self.buffers.add(opened.text_document);
            }
            DidChangeTextDocument::METHOD => {
                let changed: DidChangeTextDocumentParams = serde_json::from_value(params).ok()?;
                let buffer = self.buffers.open.get_mut(&changed.text_document.uri)?;
                buffer.version = changed.text_document.version;
                changed.content_changes.into_iter().for_each(|change| buffer.change(change));
            }
            DidCloseTextDocument::METHOD => {
                let closed: DidCloseTextDocumentParams = serde_json::from_value(params).ok()?;
                let uri = closed.text_document.uri;
                self.buffers.open.remove(&uri)?;
                self.wards.remove(&uri);
                replies.push(published(PublishDiagnosticsParams::new(uri, Vec::new(), None)));
            }
            DidSaveTextDocument::METHOD | DidChangeWatchedFiles::METHOD => {}
            _ => return None,
        }
        self.analyses.clear();
        self.stale = true;
        Some(replies)
    }

    /// The diagnostics of every open file.
    pub fn publish(&mut self) -> Vec<Message> {
        self.stale = false;
        let uris: Vec<_> = self.buffers.open.keys().cloned().collect();
        let each = uris.into_iter().filter_map(|uri| {
            let analysis = self.analysis(&uri)?;
            let found = diagnostics::all(&analysis, &|source| self.uri_of(source));
            let version = self.buffers.open[&uri].version;
            Some(published(PublishDiagnosticsParams::new(uri, found, Some(version))))
        });
        each.collect()
    }

    fn analysis(&mut self, uri: &Url) -> Option<Rc<Analysis>> {
        let path = &self.buffers.open.get(uri)?.path;
        let analysis = self.analyses.entry(uri.clone()).or_insert_with(|| {
            let mut analysis = Analysis::new(&self.buffers, path);
            if let Some(model) = analysis.model.take() {
                self.wards.insert(uri.clone(), symbols::of_model(&model));
            }
            Rc::new(analysis)
        });
        Some(analysis.clone())
    }

    fn uri_of(&self, source: &Source) -> Option<Url> {
        if source.built_in {
            return self.buffers.uri(&(self.reveal)(&source.name, &source.text)?);
        }
        self.buffers.uri(Path::new(&source.name))
    }

    fn scope<'s>(&'s self, analysis: &'s Analysis, cursor: &Cursor) -> Option<Scope<'s>> {
        let ward = self.wards.get(&cursor.text_document.uri).map_or(&[][..], |ward| ward);
        Scope::new(analysis, ward, cursor.position)
    }

    fn hover(&mut self, cursor: &Cursor) -> Option<Hover> {
        let analysis = self.analysis(&cursor.text_document.uri)?;
        lookup::hover(&self.scope(&analysis, cursor)?)
    }

    fn definition(&mut self, cursor: &Cursor) -> Option<Location> {
        let analysis = self.analysis(&cursor.text_document.uri)?;
        let (source, span): (SourceId, _) = lookup::definition(&self.scope(&analysis, cursor)?)?;
        let source = &analysis.sources[source];
        Some(Location::new(self.uri_of(source)?, Lines::new(&source.text).range(span.range())))
    }

    fn completion(&mut self, cursor: &Cursor) -> Option<Vec<CompletionItem>> {
        let uri = &cursor.text_document.uri;
        let buffer = self.buffers.open.get_mut(uri)?;
        let offset = Lines::new(&buffer.text).offset(cursor.position);
        let analysis = match closed_blocks(&buffer.text, offset) {
            None => self.analysis(uri)?,
            Some(mended) => {
                let (typed, path) =
                    (std::mem::replace(&mut buffer.text, mended), buffer.path.clone());
                let analysis = Analysis::new(&self.buffers, &path);
                self.buffers.open.get_mut(uri)?.text = typed;
                Rc::new(analysis)
            }
        };
        Some(completion::items(&self.scope(&analysis, cursor)?))
    }
}

fn with<P: DeserializeOwned, R: Serialize>(params: Value, work: impl FnOnce(P) -> R) -> Answer {
    let params = serde_json::from_value(params);
    Ok(json!(work(params.map_err(|error| (ErrorCode::InvalidParams, error.to_string()))?)))
}

fn published(params: PublishDiagnosticsParams) -> Message {
    Notification::new(PublishDiagnostics::METHOD.into(), params).into()
}

fn introduction() -> Value {
    json!({
        "serverInfo": {"name": "roster", "version": env!("CARGO_PKG_VERSION")},
        "capabilities": {
            "positionEncoding": "utf-16",
            "textDocumentSync": {
                "openClose": true,
                "change": TextDocumentSyncKind::FULL,
                "save": {"includeText": false},
            },
            "hoverProvider": true,
            "definitionProvider": true,
            "completionProvider": {"triggerCharacters": ["."]},
            "documentFormattingProvider": true,
        },
    })
}
