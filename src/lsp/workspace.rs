//! The open documents, and the files that they use. An open buffer wins over the disk.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::SystemTime;

use lsp_types::{DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams, Location, Uri};
use tempfile::TempDir;

use super::text::Text;
use super::uri::{name_of, path_of, uri_of};
use crate::check::{Checker, Library, Options};
use crate::diagnostic::{Diagnostic, Source, Span};
use crate::files::{self, Disk};
use crate::logic::Prover;
use crate::system::{BUILT_IN, Import, Resolver, System};

/// The steps of work for a first check, and for each request.
const QUICK_FUEL: u64 = 100_000;
/// The prover's steps for each of their conditions. It cannot be interrupted, and neither can an outside solver.
const QUICK_PROVER_STEPS: usize = 1_000_000;

/// The check that a document is waiting for, the most urgent last.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Due {
    Nothing,
    Full,
    Quick,
}

/// Changes when a file does.
#[derive(PartialEq, Eq)]
pub enum Stamp {
    Open(u64),
    Saved(Option<(SystemTime, u64)>),
}

pub struct Document {
    pub uri: Uri,
    pub version: i32,
    pub is_rule_file: bool,
    pub text: Text,
    /// Its tidy text, under its one name.
    pub source: Arc<Source>,
    pub due: Due,
    /// What the last check found, unless the text has changed since.
    pub found: Vec<Diagnostic>,
    /// The files that the last check asked for, whether or not they were there.
    uses: Vec<(String, Stamp)>,
    /// When it was last changed, on the workspace's clock.
    changed: u64,
}

pub struct Workspace {
    pub options: Options,
    documents: Vec<Document>,
    clock: u64,
    /// Copies of the built-in rule files that have been jumped to.
    built_in: OnceLock<Option<TempDir>>,
}

impl Workspace {
    pub fn new(options: Options) -> Self {
        Self { options, documents: Vec::new(), clock: 0, built_in: OnceLock::new() }
    }

    pub fn document(&self, uri: &Uri) -> Option<&Document> {
        self.documents.iter().find(|document| document.uri == *uri)
    }

    fn named(&self, name: &str) -> Option<&Document> {
        self.documents.iter().find(|document| document.source.name == name)
    }

    fn take(&mut self, uri: &Uri) -> Option<Document> {
        let position = self.documents.iter().position(|document| document.uri == *uri)?;
        Some(self.documents.swap_remove(position))
    }

    fn put(&mut self, uri: Uri, version: i32, is_rule_file: bool, text: Text) {
        let name = path_of(&uri).map_or_else(|| uri.as_str().to_owned(), |path| name_of(&path));
        let source = Arc::new(Source { name, text: text.tidy().into() });
        self.clock += 1;
        let (due, found, uses, changed) = (Due::Quick, Vec::new(), Vec::new(), self.clock);
        self.documents.push(Document { uri, version, is_rule_file, text, source, due, found, uses, changed });
    }

    pub fn open(&mut self, DidOpenTextDocumentParams { text_document: opened }: DidOpenTextDocumentParams) {
        let is_rule_file = opened.language_id == "hence-rules" || opened.uri.path().as_str().ends_with(".rules");
        self.take(&opened.uri);
        self.put(opened.uri, opened.version, is_rule_file, Text::new(&opened.text));
    }

    pub fn change(&mut self, changed: DidChangeTextDocumentParams) {
        let Some(old) = self.take(&changed.text_document.uri) else { return };
        let text = changed.content_changes.into_iter().fold(old.text, |text, change| match change.range {
            Some(range) => text.changed(range, &change.text),
            None => Text::new(&change.text),
        });
        self.put(old.uri, changed.text_document.version, old.is_rule_file, text);
    }

    pub fn close(&mut self, closed: DidCloseTextDocumentParams) -> Option<Uri> {
        self.take(&closed.text_document.uri).map(|document| document.uri)
    }

    fn stamp(&self, name: &str) -> Stamp {
        let saved = || Path::new(name).metadata().ok().and_then(|file| Some((file.modified().ok()?, file.len())));
        self.named(name).map_or_else(|| Stamp::Saved(saved()), |document| Stamp::Open(document.changed))
    }

    /// The document to check next: quick checks come first, and among them the one that is being typed in.
    pub fn next_due(&mut self) -> Option<Uri> {
        for position in 0..self.documents.len() {
            if self.documents[position].uses.iter().any(|(name, stamp)| self.stamp(name) != *stamp) {
                self.documents[position].due = Due::Quick;
            }
        }
        let due = self.documents.iter().filter(|document| document.due != Due::Nothing);
        due.max_by_key(|document| (document.due, document.changed)).map(|document| document.uri.clone())
    }

    pub fn record(&mut self, uri: &Uri, due: Due, found: Vec<Diagnostic>, uses: Vec<(String, Stamp)>) {
        if let Some(document) = self.take(uri) {
            self.documents.push(Document { due, found, uses, ..document });
        }
    }

    pub fn files(&self) -> Files<'_> {
        Files { workspace: self, asked: Mutex::default() }
    }

    pub fn quick_options(&self) -> Options {
        let prover = Prover::default().with_steps(QUICK_PROVER_STEPS);
        Options { fuel: self.options.fuel.min(QUICK_FUEL), prover, ..self.options.clone() }
    }

    /// The system that a rule file defines, or that a proof uses.
    pub fn system(&self, document: &Document) -> Option<Arc<System>> {
        let files = self.files();
        let library = Library::new(&files);
        match document.is_rule_file {
            true => library.load(&Import::Path(document.source.name.clone()), None).ok(),
            false => library.system_of(&document.source, &self.options).ok(),
        }
    }

    /// Looks at a proof after a quick check. If it is drawn with bars, the checker's text is a transcript.
    pub fn inspect_any<T>(&self, source: &Source, look: impl FnOnce(&mut Checker) -> Option<T>) -> Option<T> {
        Library::new(&self.files()).inspect(source, &self.quick_options(), look).1?
    }

    /// The same, only if the checker's spans are those of the source.
    pub fn inspect<T>(&self, source: &Source, look: impl FnOnce(&mut Checker) -> Option<T>) -> Option<T> {
        self.inspect_any(source, |checker| if checker.transcript.is_none() { look(checker) } else { None })
    }

    /// Where a span of any source is for the editor.
    pub fn location(&self, source: &Source, span: Span) -> Option<Location> {
        if let Some(document) = self.named(&source.name) {
            return Some(Location::new(document.uri.clone(), document.text.range(span)));
        }
        let path = if is_built_in(source) { self.copy_of(source)? } else { source.name.clone().into() };
        // An editor hides a byte-order mark. A file in another encoding is placed by its tidy text.
        let saved = std::fs::read_to_string(&path).map(|raw| Text::new(raw.trim_start_matches('\u{feff}')));
        let text = saved.ok().filter(|text| text.tidy() == source.text).unwrap_or_else(|| Text::new(&source.text));
        Some(Location::new(uri_of(&path)?, text.range(span)))
    }

    /// Editors open only files, so a built-in one is written to a folder that lasts as long as the server.
    fn copy_of(&self, source: &Source) -> Option<PathBuf> {
        let folder = self.built_in.get_or_init(|| TempDir::with_prefix("hence-built-in-").ok()).as_ref()?;
        let path = folder.path().join(format!("{}.rules", source.name));
        if !path.exists() {
            std::fs::create_dir_all(path.parent()?).ok()?;
            files::write(&path, &source.text).ok()?;
            let mut permissions = path.metadata().ok()?.permissions();
            permissions.set_readonly(true);
            std::fs::set_permissions(&path, permissions).ok()?;
        }
        Some(path)
    }
}

fn is_built_in(source: &Source) -> bool {
    BUILT_IN.iter().any(|(name, _)| *name == source.name)
}

/// Finds rule files for one check, and remembers which it was asked for.
pub struct Files<'w> {
    workspace: &'w Workspace,
    asked: Mutex<Vec<(String, Stamp)>>,
}

impl Files<'_> {
    pub fn into_asked(self) -> Vec<(String, Stamp)> {
        self.asked.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Resolver for Files<'_> {
    fn read(&self, path: &str, from: Option<&str>) -> Result<Source, Diagnostic> {
        let name = match from.and_then(|from| Path::new(from).parent()) {
            None if self.workspace.named(path).is_some() => path.to_owned(),
            folder => name_of(&folder.unwrap_or(Path::new("")).join(path)),
        };
        self.asked.lock().unwrap_or_else(PoisonError::into_inner).push((name.clone(), self.workspace.stamp(&name)));
        let text = match self.workspace.named(&name) {
            Some(document) => document.source.text.clone(),
            None => Disk.read(&name, None)?.text,
        };
        Ok(Source { name, text })
    }
}
