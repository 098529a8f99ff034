//! Exercises that ask for a counterexample. The answer is a `def EXERCISE.m = term` for each metavariable `m` of the property.

use super::answer::Judgment;
use super::course::Course;
use super::marks::{Points, Verdict};
use super::model::Draft;
use super::setting::Checked;
use super::sheet::{Exercise, Placed, refusal};
use crate::check::explain;
use crate::diagnostic::{Diagnostic, Span};
use crate::proof::ItemKind;
use crate::refute::{self, Conjecture, Judged};
use crate::syntax::{is_word_character, spelling};
use crate::system::System;
use crate::words::{closest, list, quote, single_spaced};

pub struct Refutation {
    conjecture: Conjecture,
    statement: String,
}

impl Refutation {
    /// From the name of a property of the system, or from a statement.
    pub fn new(system: &System, exercise: &Exercise, property: &Placed) -> Result<Self, Diagnostic> {
        let is_name = |text: &str| text.chars().all(|c| is_word_character(c) || c == '-');
        if !is_name(&exercise.name.text) {
            return Err(refusal(
                exercise.name.span,
                "this name is part of the answer's `def` lines, so it must be one word",
            ));
        }
        let (claim, statement) = match system.properties.iter().find(|own| own.name == property.text) {
            Some(named) => (system.claim(named)?, &named.text),
            None if is_name(&property.text) => {
                let meant = closest(&property.text, system.properties.iter().map(|own| &*own.name));
                let error = refusal(property.span, format!("there is no property called {}", quote(&property.text)));
                return Err(error.help_if(meant.map(|meant| format!("did you mean `{meant}`?"))));
            }
            None => (system.read_claim(&property.text).map_err(|error| property.blame(error))?, &property.text),
        };
        let conjecture = Conjecture::new(system, claim).map_err(|error| property.blame(error))?;
        Ok(Self { conjecture, statement: single_spaced(statement) })
    }

    pub fn draft(&self, course: &Course, exercise: &Exercise) -> Draft {
        let (name, statement) = (&exercise.name.text, &self.statement);
        let blanks = self.conjecture.variables().map(|meta| format!("// def {name}.{} =\n", meta.name));
        let starter = format!(
            "// Refute {statement}\n// Fill in each line below, and remove its //.\n{}",
            String::from_iter(blanks)
        );
        let options = refute::Options { fuel: course.sheet.fuel, ..Default::default() };
        let found = refute::refute(&course.system, &self.conjecture, &options).counterexample;
        let lines = found
            .map(|found| found.bindings.iter().map(|(meta, term)| format!("def {name}.{meta} = {term}\n")).collect());
        let warning =
            Diagnostic::warning("no-model", exercise.task.placed().span, "no counterexample to this was found");
        Draft {
            starter,
            solution: lines
                .ok_or(warning.help("if there is one, raise `fuel`, or write it in the file that `solutions` names")),
        }
    }

    /// `None` if the paper has no line for it.
    pub fn judge(&self, checked: &mut Checked, exercise: &Exercise) -> Option<Judgment> {
        let (checker, name) = (&mut *checked.checker, &exercise.name.text);
        let (text, proof) = (checker.text, checker.proof);
        let line_of = |meta: &str| {
            let wanted = spelling::identifier(meta);
            let is_wanted = |own: Span| {
                text[own.range()]
                    .rsplit_once('.')
                    .is_some_and(|(own, meta)| own == name && spelling::identifier(meta) == wanted)
            };
            proof.items.iter().zip(&checked.origins).rev().find_map(|(item, origin)| match item.kind {
                ItemKind::Def(body) if item.name.is_some_and(is_wanted) => Some(((*origin)?, item.span, body)),
                _ => None,
            })
        };
        let lines: Vec<_> = self.conjecture.variables().map(|meta| line_of(&meta.name)).collect();
        let mut given: Vec<_> = lines.iter().flatten().collect();
        given.sort_by_key(|(origin, ..)| *origin);
        let span = Span::new(given.first()?.1.start, given.last()?.1.end);
        let items: Vec<usize> = given.iter().map(|(origin, ..)| *origin).collect();
        let judgment = |verdict, said: Option<Diagnostic>| {
            let look = said.as_ref().filter(|_| verdict == Verdict::Unknown).map(|doubt| doubt.message.clone());
            let points = if verdict == Verdict::Valid { exercise.points } else { Points::default() };
            Some(Judgment {
                verdict,
                points,
                reason: None,
                look,
                said: said.into_iter().collect(),
                span,
                items: items.clone(),
                model: None,
            })
        };
        let mut terms = Vec::new();
        for (meta, line) in self.conjecture.variables().zip(&lines) {
            let Some(&(_, _, body)) = line.as_ref() else {
                let message = format!("the counterexample lacks a line `def {name}.{} = …`", meta.name);
                return judgment(Verdict::Incomplete, Some(Diagnostic::warning("hole", span, message)));
            };
            match checker.reading.term(&mut checker.search.kernel, &text[body.range()], meta.sort) {
                Ok(term) if checker.search.kernel.store.is_concrete(term) => terms.push(Some(term)),
                Ok(_) => {
                    return judgment(
                        Verdict::Invalid,
                        Some(super::setting::not_allowed(body, "an arbitrary term in a counterexample")),
                    );
                }
                Err(error) => {
                    let verdict = if error.is_error() { Verdict::Unreadable } else { Verdict::Unknown };
                    return judgment(verdict, Some(error.moved(|inner| inner.shifted(body.start))));
                }
            }
        }
        let wrong = |why: String| {
            Some(
                Diagnostic::error("no-counterexample", span, why)
                    .help(format!("the property is {}", quote(&self.statement))),
            )
        };
        match refute::judge(&mut checker.search, &self.conjecture, &terms) {
            Judged::Refutes => judgment(Verdict::Valid, None),
            Judged::PremisesFail(why) => judgment(
                Verdict::Invalid,
                wrong(format!("these terms do not meet the premises: {}", list(&why, "and"))),
            ),
            Judged::ConclusionHolds => judgment(Verdict::Invalid, wrong("the conclusion holds of these terms".into())),
            Judged::Undecided(doubt) => {
                judgment(Verdict::Unknown, Some(explain::undecided(&checker.search.kernel, span, doubt)))
            }
        }
    }
}
