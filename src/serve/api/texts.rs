//! The texts that a request brings. They are all that checking can reach, beside the built-in rule files.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::{Value, json};

use super::places::Text;
use super::{Budget, Refusal, for_page};
use crate::check::{Checker, Library, Report};
use crate::diagnostic::{Diagnostic, Lines, Source, Span};
use crate::system::Resolver;
use crate::words::quote;

/// The most messages sent for one text.
const MAX_MESSAGES: usize = 1000;

/// Rule files, by the name that `use` gives them. One with a built-in system's name stands in for it.
#[derive(Default, Deserialize)]
pub struct Files(BTreeMap<String, Text>);

#[derive(Deserialize)]
pub struct Texts {
    pub proof: Text,
    #[serde(default)]
    pub files: Files,
}

impl Resolver for Files {
    fn read(&self, path: &str, _: Option<&str>) -> Result<Source, Diagnostic> {
        self.stand_in(path).ok_or_else(|| {
            Diagnostic::error("unreadable-file", Span::default(), format!("there is no file {} here", quote(path)))
                .help("write it under Rule file, or choose Open files in the gallery")
        })
    }

    fn stand_in(&self, name: &str) -> Option<Source> {
        self.0.get(name).map(|file| Source { name: name.into(), text: file.tidy().into() })
    }
}

impl Files {
    /// Lets `work` count places in a rule file: as it was typed, or else as it is built in.
    pub fn with_typed<T>(&self, source: &Source, work: impl FnOnce(&Text) -> T) -> T {
        match self.0.get(&source.name) {
            Some(typed) => work(typed),
            None => work(&Text::from(source.text.clone())),
        }
    }

    /// Diagnostics that name no rule file are about `proof`. Errors are the last to be left out.
    pub fn messages(&self, diagnostics: &[Diagnostic], proof: &Text) -> Vec<Value> {
        let mut sent: Vec<&Diagnostic> = diagnostics.iter().collect();
        sent.sort_by_key(|diagnostic| !diagnostic.is_error());
        let lines = Lines::new(proof.tidy());
        let placed = |diagnostic: &Diagnostic| match &diagnostic.source {
            Some(source) => self.with_typed(source, |typed| message(diagnostic, typed, &Lines::new(typed.tidy()))),
            None => message(diagnostic, proof, &lines),
        };
        sent.into_iter().take(MAX_MESSAGES).map(placed).collect()
    }
}

fn message(diagnostic: &Diagnostic, typed: &Text, lines: &Lines) -> Value {
    let labels = diagnostic.labels.iter().map(|(span, text)| typed.placed(*span, json!({ "text": text })));
    let fields = json!({
        "severity": diagnostic.severity.name(),
        "code": diagnostic.code,
        "message": for_page(&diagnostic.message),
        "line": lines.line(diagnostic.span.start),
        "file": diagnostic.source.as_ref().map(|source| &source.name),
        "labels": Vec::from_iter(labels),
        "help": diagnostic.help.as_deref().map(for_page),
        "figure": diagnostic.figure,
        "fix": diagnostic.fix.as_ref().map(|fix| typed.placed(fix.span, json!({ "insert": fix.text }))),
    });
    typed.placed(diagnostic.span, fields)
}

impl Texts {
    pub fn source(&self) -> Source {
        Source { name: "proof".into(), text: self.proof.tidy().into() }
    }

    /// Checks the proof. `inspect` is not called if its system cannot be loaded.
    pub fn check<T>(&self, budget: &Budget, inspect: impl FnOnce(&mut Checker) -> T) -> (Report, Option<T>) {
        Library::new(&self.files).inspect(&self.source(), &budget.options(), inspect)
    }

    /// Does work that needs the proof's declarations more than its verdict: most of the budget is kept for the work.
    pub fn work<T>(
        &self,
        budget: &Budget,
        work: impl FnOnce(&mut Checker) -> Result<T, Refusal>,
    ) -> Result<T, Refusal> {
        let reading = Budget { steps: budget.steps / 100, watcher: budget.watcher.clone() };
        let (report, done) = self.check(&reading, |checker| {
            checker.search.kernel.fuel = budget.fuel();
            work(checker)
        });
        done.unwrap_or_else(|| Err(Refusal::from(&report.diagnostics[0])))
    }
}
