//! An editor that talks to the built command, and counts positions in its own way.

use std::io::BufReader;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use lsp_server::{Message, Notification, Request, ResponseError};
use serde_json::{Value, json};
use tempfile::TempDir;

/// Only a server that hangs takes this long.
const PATIENCE: Duration = Duration::from_secs(120);
/// Stands for the cursor in a text.
const CURSOR: char = '‸';

pub struct Editor {
    pub server: Child,
    folder: TempDir,
    messages: Receiver<Message>,
    /// What has been published and not yet looked at.
    published: Vec<Value>,
    counter: i32,
}

impl Editor {
    pub fn start(arguments: &[&str]) -> Self {
        let folder = TempDir::with_prefix("hence é #").unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_hence"));
        command.arg("lsp").args(arguments).env("PATH", folder.path()).env("TMPDIR", folder.path());
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut output, (sender, messages)) = (BufReader::new(server.stdout.take().unwrap()), channel());
        std::thread::spawn(move || {
            std::iter::from_fn(|| Message::read(&mut output).ok()?).try_for_each(|it| sender.send(it).ok())
        });
        Self { server, folder, messages, published: Vec::new(), counter: 0 }
    }

    pub fn with(arguments: &[&str]) -> Self {
        let mut editor = Self::start(arguments);
        editor.request("initialize", json!({ "capabilities": {} })).unwrap();
        editor.notify("initialized", json!({}));
        editor
    }

    pub fn new() -> Self {
        Self::with(&[])
    }

    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    pub fn uri(&self, name: &str) -> String {
        let path = self.folder().canonicalize().unwrap().join(name);
        format!("file://{}", path.display()).replace(' ', "%20").replace('é', "%C3%A9").replace('#', "%23")
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        Message::from(Notification::new(method.into(), params)).write(self.server.stdin.as_mut().unwrap()).unwrap();
    }

    fn receive(&mut self) -> Option<Result<Value, ResponseError>> {
        match self.messages.recv_timeout(PATIENCE).unwrap() {
            Message::Response(response) => return Some(response.response_result),
            Message::Notification(notice) => self.published.push(notice.params),
            Message::Request(request) => panic!("unexpected {request:?}"),
        }
        None
    }

    pub fn request(&mut self, method: &str, params: Value) -> Result<Value, ResponseError> {
        self.counter += 1;
        let request = Message::from(Request::new(self.counter.into(), method.into(), params));
        request.write(self.server.stdin.as_mut().unwrap()).unwrap();
        std::iter::repeat_with(|| self.receive()).flatten().next().unwrap()
    }

    pub fn open(&mut self, name: &str, text: &str) {
        self.counter += 1;
        let document = json!({ "uri": self.uri(name), "languageId": "", "version": self.counter, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    pub fn change(&mut self, name: &str, change: Value) -> i32 {
        self.counter += 1;
        let document = json!({ "uri": self.uri(name), "version": self.counter });
        self.notify("textDocument/didChange", json!({ "textDocument": document, "contentChanges": [change] }));
        self.counter
    }

    pub fn close(&mut self, name: &str) {
        self.notify("textDocument/didClose", json!({ "textDocument": { "uri": self.uri(name) } }));
    }

    /// The diagnostics in the next publication for a file that is as wanted.
    pub fn awaited(&mut self, name: &str, is_wanted: impl Fn(&Value) -> bool) -> Vec<Value> {
        let uri = self.uri(name);
        loop {
            if let Some(found) = self.published.extract_if(.., |it| it["uri"] == uri).find(&is_wanted) {
                return found["diagnostics"].as_array().unwrap().clone();
            }
            self.receive();
        }
    }

    pub fn next(&mut self, name: &str) -> Vec<Value> {
        self.awaited(name, |_| true)
    }

    /// Opens a text, and waits until nothing in it is still being checked.
    pub fn check(&mut self, name: &str, text: &str) -> Vec<Value> {
        self.open(name, text);
        let version = self.counter;
        self.awaited(name, |it| {
            it["version"] == version && !codes(it["diagnostics"].as_array().unwrap()).contains(&"checking")
        })
    }

    /// Opens a text, and asks about it at its cursor.
    pub fn ask(&mut self, method: &str, name: &str, marked: &str) -> Value {
        let before = marked.split(CURSOR).next().unwrap();
        let at = json!({ "line": before.matches('\n').count(), "character": before.rsplit('\n').next().unwrap().encode_utf16().count() });
        self.open(name, &unmarked(marked));
        let params = json!({
            "textDocument": { "uri": self.uri(name) },
            "position": at,
            "range": { "start": at, "end": at },
            "context": { "diagnostics": [], "triggerKind": 1 },
            "options": { "tabSize": 2, "insertSpaces": true },
        });
        self.request(&format!("textDocument/{method}"), params).unwrap()
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        drop(self.server.stdin.take());
        let _ = self.server.wait();
    }
}

pub fn unmarked(text: &str) -> String {
    text.replace(CURSOR, "")
}

pub fn codes(diagnostics: &[Value]) -> Vec<&str> {
    diagnostics.iter().map(|diagnostic| diagnostic["code"].as_str().unwrap()).collect()
}

/// One field of each element.
pub fn each<'v>(list: &'v Value, field: &str) -> Vec<&'v str> {
    list.as_array().unwrap().iter().map(|element| element[field].as_str().unwrap()).collect()
}

fn bytes(text: &str, range: &Value) -> std::ops::Range<usize> {
    let [start, end] = ["start", "end"].map(|side| {
        let [line, character] = ["line", "character"].map(|field| range[side][field].as_u64().unwrap() as usize);
        let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
        let units: Vec<u16> = text[start..].lines().next().unwrap_or_default().encode_utf16().collect();
        start + String::from_utf16(&units[..character]).unwrap().len()
    });
    start..end
}

pub fn at<'t>(text: &'t str, range: &Value) -> &'t str {
    &text[bytes(text, range)]
}

pub fn edited(text: &str, edits: &Value) -> String {
    let (mut result, mut done) = (String::new(), 0);
    for edit in edits.as_array().unwrap() {
        let range = bytes(text, &edit["range"]);
        result.extend([&text[done..range.start], edit["newText"].as_str().unwrap()]);
        done = range.end;
    }
    result + &text[done..]
}
