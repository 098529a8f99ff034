//! From a proof file or a document to its report: finds its system, reads its frame, checks it.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use hashbrown::HashMap;

use super::restated::Recalled;
use super::{Checker, Options, Report, Trees, Verdict, WithSystem};
use crate::diagnostic::{Diagnostic, Source, Span};
use crate::document::{self, Kind};
use crate::proof::{self, Transcript};
use crate::system::{Import, Resolver, System};

/// A system, and the folder that its path counts from.
type Request = (Import, Option<String>);
type Loaded = Result<Arc<System>, Vec<Diagnostic>>;

/// Loads each system once, for all threads.
pub struct Library<'r> {
    pub resolver: &'r dyn Resolver,
    systems: Mutex<HashMap<Request, Arc<OnceLock<Loaded>>>>,
    /// The files that documents have brought in.
    included: Mutex<BTreeSet<String>>,
}

impl<'r> Library<'r> {
    pub fn new(resolver: &'r dyn Resolver) -> Self {
        Self { resolver, systems: Mutex::default(), included: Mutex::default() }
    }

    /// The system, where a path counts from the file named `from`.
    pub fn load(&self, import: &Import, from: Option<&str>) -> Loaded {
        let folder = from
            .filter(|_| matches!(import, Import::Path(_)))
            .map(|from| from.rsplit_once(['/', '\\']).map_or("", |(folder, _)| folder).to_owned());
        let slot = self
            .systems
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .entry((import.clone(), folder))
            .or_default()
            .clone();
        slot.get_or_init(|| System::load(import, from, self.resolver).map(Arc::new)).clone()
    }

    /// The names of the rule files and included files that have been read, whether or not they were right.
    pub fn files_read(&self) -> Vec<String> {
        let systems = self.systems.lock().unwrap_or_else(PoisonError::into_inner);
        let mut names = Vec::from_iter(self.included.lock().unwrap_or_else(PoisonError::into_inner).clone());
        for loaded in systems.values().filter_map(|slot| slot.get()) {
            match loaded {
                Ok(system) => names.extend(system.sources.iter().map(|source| source.name.clone())),
                Err(errors) => {
                    names.extend(errors.iter().filter_map(|error| Some(error.source.as_ref()?.name.clone())))
                }
            }
        }
        names.sort_unstable();
        names
    }

    /// What a document holds; `None` for a proof file without bars.
    pub fn transcript(&self, source: &Source) -> Option<Transcript> {
        let loader = |path: &str| {
            let file = self.resolver.read(path, Some(&source.name)).ok()?;
            self.included.lock().unwrap_or_else(PoisonError::into_inner).insert(file.name);
            Some(file.text)
        };
        let kind = kind_of(source)?;
        let reading = document::read(&source.text, kind, &loader);
        // A proof file is often saved as plain text.
        (kind != Kind::Text || !reading.is_empty()).then(|| Transcript::new(reading))
    }

    /// Whether a file that was found in a folder has something to check.
    pub fn holds_proofs(&self, source: &Source) -> bool {
        self.transcript(source).map_or_else(|| starts_with_use(&source.text), |transcript| transcript.holds_proofs())
    }

    /// The system of a source: the one in the options, else the one that it names.
    pub fn system_of(&self, source: &Source, options: &Options) -> Loaded {
        let transcript = if options.rules.is_some() { None } else { self.transcript(source) };
        self.named_system(source, transcript.as_ref(), options)
    }

    fn named_system(&self, source: &Source, transcript: Option<&Transcript>, options: &Options) -> Loaded {
        if let Some(import) = &options.rules {
            return self.load(import, None);
        }
        let text = transcript.map_or(&source.text, |transcript| &transcript.text);
        let Some(named) = transcript.map_or_else(|| proof::named_system(text), Transcript::named_system) else {
            let line = match kind_of(source).filter(|_| transcript.is_some()) {
                None | Some(Kind::Bars) => "start it with a line such as `use fun`",
                Some(Kind::Latex | Kind::Text) => "add a comment such as `% hence: use fun`",
                Some(Kind::Markdown) => "add a comment such as `<!-- hence: use fun -->`",
                Some(Kind::Typst) => "add a comment such as `// hence: use fun`",
            };
            let error = Diagnostic::error("no-system", Span::default(), "this file does not say which rules it uses");
            return Err(vec![error.help(format!("{line}, or pass `--rules fun`; `hence rules` lists the systems"))]);
        };
        let place = transcript.map_or(named, |transcript| transcript.place(named));
        let at_use = |error: Diagnostic| if error.source.is_none() { error.moved(|_| place) } else { error };
        self.load(&Import::new(&text[named.range()]), Some(&source.name))
            .map_err(|errors| errors.into_iter().map(at_use).collect())
    }

    /// Checks a proof file or a document, and lets `inspect` see all that the checker knows of it. The spans that it
    /// sees are in the checker's text, and those of the returned report are in the source.
    pub fn inspect<T>(
        &self,
        source: &Source,
        options: &Options,
        inspect: impl FnOnce(&mut Checker) -> T,
    ) -> (Report, Option<T>) {
        let transcript = self.transcript(source);
        let system = match self.named_system(source, transcript.as_ref(), options) {
            Ok(system) => system,
            Err(errors) => return (Report::unreadable(errors), None),
        };
        if let Some(transcript) = &transcript {
            let (report, seen) = inspect_document(&system, source, transcript, options, inspect);
            return (report, Some(seen));
        }
        let (proof, unread) = proof::read(&source.text, &mut WithSystem::new(&system));
        let mut checker = Checker::check(&system, &source.text, &proof, unread, options);
        let seen = inspect(&mut checker);
        (checker.report, Some(seen))
    }
}

/// The frame of the proof that a document holds.
pub fn read_document(system: &System, transcript: &Transcript) -> proof::Read {
    proof::read_figures(transcript, &mut WithSystem::new(system), Some(&mut Recalled::new(system)))
}

fn inspect_document<T>(
    system: &System,
    source: &Source,
    transcript: &Transcript,
    options: &Options,
    inspect: impl FnOnce(&mut Checker) -> T,
) -> (Report, T) {
    let read = read_document(system, transcript);
    let mut checker = Checker::check(system, &transcript.text, &read.proof, read.errors, options);
    let trees = Trees { checked: transcript.size().0 - read.passed_over, passed_over: read.passed_over };
    (checker.transcript, checker.report.trees) = (Some(transcript), Some(trees));
    checker.explain_slips(transcript);
    checker.report.diagnostics.extend(read.remarks);
    if transcript.is_partial {
        checker.report.verdict = checker.report.verdict.max(Verdict::Unknown);
    }
    checker.report.diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
    let seen = inspect(&mut checker);
    let mut report = checker.report;
    report.conditions.iter_mut().for_each(|condition| condition.span = transcript.place(condition.span));
    report.diagnostics = transcript.relocate(report.diagnostics, &source.text);
    (report, seen)
}

/// By its ending or, failing that, by how it starts.
fn kind_of(source: &Source) -> Option<Kind> {
    let by_ending = source.name.rsplit_once('.').and_then(|(_, ending)| Kind::from_extension(ending));
    let kind = by_ending.filter(|&kind| kind != Kind::Text || !starts_with_use(&source.text));
    kind.or_else(|| Kind::from_start(&source.text)).or_else(|| document::uses_bars(&source.text).then_some(Kind::Bars))
}

/// Whether a text opens as a proof file does, and not as prose that has a line starting with "use".
fn starts_with_use(text: &str) -> bool {
    let is_name = |name: &str| name.starts_with('"') || !name.contains(' ');
    let is_first = |at: usize| proof::without_comments(&text[..at]) == "use";
    proof::named_system(text).is_some_and(|name| is_first(name.start) && is_name(&text[name.range()]))
}

pub fn check_source(source: &Source, library: &Library, options: &Options) -> Report {
    library.inspect(source, options, |_| ()).0
}
