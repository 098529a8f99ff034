//! The kernel, asked directly: it must refuse whatever its callers could get wrong, and they would hide a lax kernel.

mod assumptions;
mod conditions;
mod functions;
mod instances;
mod irreducible;
mod limits;
mod reductions;
mod rules;
mod validity;

use std::sync::LazyLock;

use super::{Kernel, Refusal, Theorem};
use crate::check::Reading;
use crate::system::System;
use crate::term::{Pattern, Sort, Term};
use crate::testing::{from_text, kernel, sort};

static WORKBENCH: LazyLock<System> = LazyLock::new(|| from_text(include_str!("workbench.rules")));

/// One arbitrary term of each sort of the workbench. `x1` is an arbitrary name, and `x`, `y` and `z` are particular.
const ARBITRARY: &str = "e e2 v k k2 x1 σ s m Γ L P";

/// A kernel, and a reader of its system's notation.
struct Bench<'s> {
    kernel: Kernel<'s>,
    reading: Reading<'s>,
}

impl<'s> Bench<'s> {
    fn new(system: &'s System) -> Self {
        Self { kernel: kernel(system), reading: Reading::new(system) }
    }

    fn given(mut self, metavariables: &str) -> Self {
        for name in metavariables.split_whitespace() {
            let sort = sort(self.kernel.system, name);
            self.reading.give(&mut self.kernel, name, sort);
        }
        self
    }

    fn assuming(mut self, facts: &[&str]) -> Self {
        facts.iter().for_each(|fact| assert_eq!(self.assume(fact), "yes", "{fact}"));
        self
    }

    fn condition(&mut self, text: &str) -> Pattern {
        let read = self.reading.pattern(text, self.kernel.system.goals.line);
        read.unwrap_or_else(|error| panic!("{text}: {}", error.message))
    }

    fn term(&mut self, text: &str, sort: Sort) -> Term {
        self.reading.term(&mut self.kernel, text, sort).unwrap_or_else(|error| panic!("{text}: {}", error.message))
    }

    fn judgment(&mut self, text: &str) -> Term {
        self.term(text, Sort::JUDGMENT)
    }

    fn assume(&mut self, text: &str) -> &'static str {
        let fact = self.condition(text);
        word(self.kernel.assume_fact(&fact))
    }

    /// The answer to a condition, or to `t ↛` with the relation's symbol, as in `t ↛ →v`.
    fn ask(&mut self, text: &str) -> &'static str {
        let theorem = if let Some((term, symbol)) = text.split_once('↛') {
            let system = self.kernel.system;
            let relation = system.relation(symbol).unwrap_or(&system.relations[0]);
            let term = self.term(term, relation.sort);
            self.kernel.irreducible(relation.step, term)
        } else {
            let condition = self.condition(text);
            self.kernel.verify(&condition)
        };
        assert!(theorem.ok().is_none_or(Theorem::is_proved), "{text}");
        word(theorem)
    }

    fn expect(mut self, table: &str) {
        expect(table, |text| self.ask(text));
    }
}

/// With arbitrary terms, `yes` and `no` both mean "for every value".
fn word<T>(result: Result<T, Refusal>) -> &'static str {
    match result {
        Ok(_) => "yes",
        Err(Refusal::Wrong) => "no",
        Err(Refusal::Open(_)) => "open",
        Err(Refusal::Limit(_)) => "limit",
    }
}

/// A table has an answer before each question. Line ends and `‖` part the questions.
fn expect(table: &str, mut answer: impl FnMut(&str) -> &'static str) {
    let rows = table.split(['\n', '‖']).filter_map(|row| row.trim().split_once(' '));
    let answered = rows.map(|(wanted, question)| (wanted, answer(question.trim()), question.trim()));
    let wrong = answered.filter(|(wanted, found, _)| wanted != found);
    let wrong = Vec::from_iter(wrong.map(|(wanted, found, question)| format!("{question}: {found}, not {wanted}")));
    assert!(wrong.is_empty(), "\n{}", wrong.join("\n"));
}
