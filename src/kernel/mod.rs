//! The only code that makes a theorem. It knows nothing of text, messages or search.
//!
//! Whoever wants a theorem hands over a rule, a value for each of its metavariables, and theorems for its premises.
//! The kernel computes the rule's instance and compares. How those values were found does not matter.

mod arrangements;
mod assumptions;
mod collections;
mod compute;
mod conditions;
mod functions;
mod irreducible;
mod matching;
mod reduction;
mod schemes;
mod scoping;
#[cfg(test)]
mod tests;
mod validity;

use hashbrown::HashMap;
pub use matching::{Flow, Frame, Host, Naming, run};
pub use reduction::{Attempt, Reduction};
pub use scoping::NamelessRule;

use crate::limits::{Fuel, Limit, Max};
use crate::system::System;
use crate::term::{Op, Pattern, Store, Term};

/// A judgment or condition that holds for every value of the arbitrary terms in it, given what it rests on.
#[derive(Clone, Copy, Debug)]
pub struct Theorem {
    statement: Term,
    /// It rests on something that was only supposed: a hole, or a wrong step.
    unproved: bool,
}

impl Theorem {
    pub fn statement(self) -> Term {
        self.statement
    }

    /// Whether it rests on nothing but the rules and the file's assumptions.
    pub fn is_proved(self) -> bool {
        !self.unproved
    }
}

/// Why a value could not be computed. The term is the operation that stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// It has no value.
    Undefined(Term),
    /// It depends on an arbitrary term.
    Open(Term),
    Limit(Limit),
}

impl From<Limit> for Stop {
    fn from(limit: Limit) -> Self {
        Stop::Limit(limit)
    }
}

/// Why there is no theorem.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    Wrong,
    /// It depends on this operation on arbitrary terms.
    Open(Term),
    Limit(Limit),
}

impl From<Stop> for Refusal {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Undefined(_) => Refusal::Wrong,
            Stop::Open(term) => Refusal::Open(term),
            Stop::Limit(limit) => Refusal::Limit(limit),
        }
    }
}

/// Theorems are only meaningful to the kernel that made them.
pub struct Kernel<'s> {
    pub system: &'s System,
    pub store: Store<'s>,
    pub fuel: Fuel,
    /// What is assumed of operations on arbitrary terms: the value of each.
    facts: HashMap<Term, Term>,
    pub arithmetic: validity::Arithmetic,
    /// How many calls of functions are under way.
    depth: usize,
}

impl<'s> Kernel<'s> {
    pub fn new(system: &'s System, fuel: Fuel) -> Self {
        Self {
            system,
            store: Store::new(&system.signature),
            fuel,
            facts: HashMap::new(),
            arithmetic: Default::default(),
            depth: 0,
        }
    }

    #[inline]
    pub fn spend(&mut self, steps: u64) -> Result<(), Limit> {
        if self.store.len() > Max::Terms.get() { Err(Limit::Memory) } else { self.fuel.spend(steps) }
    }

    /// The conclusion of the system's rule number `rule`, with `values` for its metavariables.
    pub fn apply(&mut self, rule: usize, values: &[Term], premises: &[Theorem]) -> Result<Theorem, Refusal> {
        let rule = &self.system.rules[rule];
        let well_sorted = values.len() == rule.metas.len()
            && values.iter().zip(&rule.metas).all(|(&value, meta)| self.store.is_of(value, meta.sort));
        if !well_sorted || premises.len() != rule.premises.len() {
            return Err(Refusal::Wrong);
        }
        for (pattern, premise) in rule.premises.iter().zip(premises) {
            if !self.is_instance(premise.statement, pattern, values)? {
                return Err(Refusal::Wrong);
            }
        }
        for condition in &rule.conditions {
            if !self.holds(condition, values)? {
                return Err(Refusal::Wrong);
            }
        }
        let statement = self.compute(&rule.conclusion, values)?;
        Ok(Theorem { statement, unproved: premises.iter().any(|premise| premise.unproved) })
    }

    /// A condition that stands on its own.
    pub fn verify(&mut self, condition: &Pattern) -> Result<Theorem, Refusal> {
        let holds = self.holds(condition, &[])?;
        holds.then(|| Theorem { statement: self.store.constant(Op::TRUE), unproved: false }).ok_or(Refusal::Wrong)
    }

    /// Stands in for a judgment that has no proof, so that what follows from it can still be checked.
    pub fn suppose(&self, statement: Term) -> Theorem {
        Theorem { statement, unproved: true }
    }

    /// A judgment that the file assumes. Whoever calls this must list the assumption with the verdict.
    pub fn assume(&self, statement: Term) -> Theorem {
        Theorem { statement, unproved: false }
    }
}
