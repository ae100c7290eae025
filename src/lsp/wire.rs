//! Messages on a stream. `lsp_server` has a reader too, but that allocates whatever length a header
//! claims, and gives up at the first message that it does not understand.

use std::io::{BufRead, Read, Write};

use lsp_server::{ErrorCode, Message};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::diagnostic::Diagnostic;

pub const HELP: &str = "`roster lsp` speaks the Language Server Protocol; let an editor start it";

/// Room for the largest source file, with escapes.
const BODY_BYTES: u64 = 128 << 20;
const HEADER_BYTES: u64 = 8 << 10;

pub enum Incoming {
    Message(Message),
    /// One that makes no sense, and the reply to it. The next one can still be found.
    Malformed(Value),
    /// There is no telling where the next one starts.
    Lost(Diagnostic),
    /// The `exit` notification, or the end of the stream.
    End,
}

pub fn read(input: &mut impl BufRead) -> Incoming {
    let body = match body(input) {
        Ok(Some(body)) => body,
        Ok(None) => return Incoming::End,
        Err(fault) => {
            let error = Diagnostic::error(format!("cannot read the editor's message: {fault}"));
            return Incoming::Lost(error.with_help(HELP));
        }
    };
    let refuse = |id: &Value, code: ErrorCode, message: String| {
        Incoming::Malformed(json!({"id": id, "error": {"code": code as i32, "message": message}}))
    };
    let value: Value = match serde_json::from_slice(&body) {
        Ok(value) => value,
        Err(error) => return refuse(&Value::Null, ErrorCode::ParseError, error.to_string()),
    };
    match Message::deserialize(&value) {
        Ok(Message::Notification(note)) if note.method == "exit" => Incoming::End,
        // A request with a strange ID would pass for a notification, and never be answered.
        Ok(message)
            if value.is_object()
                && (value["id"].is_null() || !matches!(message, Message::Notification(_))) =>
        {
            Incoming::Message(message)
        }
        _ => refuse(&value["id"], ErrorCode::InvalidRequest, "this is not a request".into()),
    }
}

fn body(input: &mut impl BufRead) -> Result<Option<Vec<u8>>, String> {
    let (mut header, mut length) = (input.take(HEADER_BYTES), None);
    loop {
        let mut line = String::new();
        match header.read_line(&mut line).map_err(|error| error.kind().to_string())? {
            0 if header.limit() == HEADER_BYTES => return Ok(None),
            _ if line.ends_with('\n') && line.trim().is_empty() => break,
            _ => {}
        }
        let (name, value) = line.split_once(':').ok_or("it has no proper header")?;
        if name.eq_ignore_ascii_case("Content-Length") {
            length = value.trim().parse::<u64>().ok();
        }
    }
    let length = length.ok_or("its header gives no `Content-Length`")?;
    if length > BODY_BYTES {
        return Err(format!("it is larger than {} MiB", BODY_BYTES >> 20));
    }
    let mut body = Vec::new();
    match input.take(length).read_to_end(&mut body) {
        Ok(read) if read as u64 == length => Ok(Some(body)),
        _ => Err("it is cut short".into()),
    }
}

pub fn write(output: &mut dyn Write, message: &impl Serialize) -> Result<(), Diagnostic> {
    let mut message = json!(message);
    message["jsonrpc"] = "2.0".into();
    let body = message.to_string();
    let written = write!(output, "Content-Length: {}\r\n\r\n{body}", body.len());
    written
        .and_then(|()| output.flush())
        .map_err(|error| Diagnostic::error(format!("cannot write to the editor: {}", error.kind())))
}
