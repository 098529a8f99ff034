//! From a proof file, a document or a rule file to what the typesetter takes.
//! Invariant: the items are the same proof, right or wrong, with what the checker found marked on them.

mod items;
mod spelling;
#[cfg(test)]
mod tests;

use hashbrown::HashSet;
pub use items::{WrittenLine, program_lines};
pub use spelling::Speller;

use crate::check::{Checker, Library, Options, Report};
use crate::diagnostic::{Diagnostic, Source};
use crate::proof::{self, Notation, Proof};
use crate::syntax::Style;
use crate::system::System;
use crate::typeset::{self, Format, Item};
use crate::{export, handout};

pub struct Rendering {
    pub items: Vec<Item>,
    /// Has the system's keywords; the rest is the caller's to set.
    pub options: typeset::Options,
    /// What checking found. With no system it holds only what could not be read, and its verdict says no more.
    pub report: Report,
    pub is_checked: bool,
    /// The trees and their judgments, as the source has them.
    pub trees: usize,
    pub nodes: usize,
}

impl Rendering {
    /// Checks the source if a system is named, and else takes its judgments as they are. Fails if no item can be made.
    pub fn of(source: &Source, library: &Library, options: &Options, format: Format) -> Result<Self, Vec<Diagnostic>> {
        Self::by(source, library, options, |checker| checked(checker, options, format))
    }

    /// The same, with each annotated program as the derivation that was built for it.
    pub fn elaborated(
        source: &Source,
        library: &Library,
        options: &Options,
        format: Format,
    ) -> Result<Self, Vec<Diagnostic>> {
        Self::by(source, library, options, |checker| {
            let mut rendering = checked(checker, options, format);
            let programs = (0..checker.items.len())
                .filter(|&at| matches!(checker.proof.items[at].kind, proof::ItemKind::Program(_)));
            for (item, at) in rendering.items.iter_mut().filter(|item| matches!(item, Item::Program(_))).zip(programs) {
                checker.derivation(at).into_iter().for_each(|tree| *item = Item::Tree(tree));
            }
            rendering
        })
    }

    fn by(
        source: &Source,
        library: &Library,
        options: &Options,
        render: impl FnOnce(&mut Checker) -> Self,
    ) -> Result<Self, Vec<Diagnostic>> {
        let (report, seen) = library.inspect(source, options, render);
        let rendering = match seen {
            Some(rendering) => Self { report, ..rendering },
            None if report.diagnostics.iter().all(|error| error.code == "no-system") => unchecked(source, library),
            None => return Err(report.diagnostics),
        };
        if rendering.items.iter().all(|item| matches!(item, Item::Directive(_))) {
            let mut errors = rendering.report.diagnostics;
            let empty = || Diagnostic::error("empty", Default::default(), "there is no derivation in this file");
            errors.extend(errors.iter().all(|error| !error.is_error()).then(empty));
            return Err(errors);
        }
        Ok(rendering)
    }

    /// A whole rule file, as a handout.
    pub fn of_system(system: &System) -> Self {
        let (items, options) = (handout::handout(system, Style::WHOLE), export::options(system));
        Self { items, options, report: Report::default(), is_checked: false, trees: 0, nodes: 0 }
    }

    pub fn write(&self, format: Format) -> String {
        typeset::render(&self.items, format, &self.options)
    }

    fn new(items: Vec<Item>, proof: &Proof, transcript: Option<&proof::Transcript>) -> Self {
        let own = items.iter().filter(|item| matches!(item, Item::Tree(_))).count();
        let (trees, nodes) = transcript.map_or((own, proof.nodes.len()), proof::Transcript::size);
        Self { items, options: Default::default(), report: Report::default(), is_checked: false, trees, nodes }
    }
}

fn checked(checker: &mut Checker, options: &Options, format: Format) -> Rendering {
    let mut items = items::of_checked(checker, !format.is_text());
    if let Some(import) = &options.rules {
        items.retain(|item| !matches!(item, Item::Directive(line) if line.starts_with("use ")));
        items.insert(0, Item::Directive(import.use_line()));
    }
    let options = export::options(checker.system());
    Rendering { options, is_checked: true, ..Rendering::new(items, checker.proof, checker.transcript) }
}

fn unchecked(source: &Source, library: &Library) -> Rendering {
    let transcript = library.transcript(source);
    let (text, (proof, diagnostics)) = match &transcript {
        Some(transcript) => {
            let read = proof::read_figures(transcript, &mut NoSystem, None);
            let diagnostics = transcript.relocate([read.errors, read.remarks].concat(), &source.text);
            (&transcript.text, (read.proof, diagnostics))
        }
        None => (&source.text, proof::read(&source.text, &mut NoSystem)),
    };
    let report = match diagnostics.iter().any(Diagnostic::is_error) {
        true => Report::unreadable(diagnostics),
        false => Report { diagnostics, ..Report::default() },
    };
    Rendering { report, ..Rendering::new(items::of_unchecked(text, &proof), &proof, transcript.as_ref()) }
}

/// Guesses the frame of a proof from the look of its lines.
struct NoSystem;

impl Notation for NoSystem {
    fn step(&mut self, line: &str) -> Option<usize> {
        let word = &line[..line.find(char::is_whitespace)?];
        let arrows = ["→", "⟶", "↠", "↦", "⇒", "←", "->", "-->", "|->", "=>", "<-", "\\to", "\\rightarrow"];
        arrows.iter().any(|arrow| word.starts_with(arrow)).then_some(word.len())
    }

    /// Only arithmetic is sure to be whole.
    fn reads(&mut self, text: &str, _: &HashSet<&str>) -> bool {
        !text.contains(char::is_alphabetic) && !text.contains('\n') && text.contains(['=', '<', '>', '≤', '≥', '≠'])
    }

    fn is_exact(&self) -> bool {
        false
    }
}
