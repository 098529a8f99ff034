//! Many steps: looks for a path from one term to another, breadth first, and makes a derivation of it.

use hashbrown::HashMap;

use super::{Derivation, Doubt, Outcome, Search};
use crate::kernel::Refusal;
use crate::limits::{Limit, Max};
use crate::system::{Closure, Relation};
use crate::term::Term;

/// The terms reached from a start, in order, each with the step that first led to it.
struct Reached {
    order: Vec<Term>,
    by: HashMap<Term, Option<Derivation>>,
    expanded: usize,
    doubt: Option<Doubt>,
}

impl Reached {
    fn new(start: Term) -> Self {
        Self { order: vec![start], by: [(start, None)].into_iter().collect(), expanded: 0, doubt: None }
    }

    /// Expands one more term and returns the new ones; `None` when there is none left, or no room.
    fn grow(&mut self, search: &mut Search, relation: &Relation) -> Option<Vec<Term>> {
        let term = *self.order.get(self.expanded).filter(|_| !matches!(self.doubt, Some(Doubt::Limit(_))))?;
        let (reducts, before) = (search.reducts(relation, term), self.order.len());
        self.expanded += 1;
        let limit = search.kernel.spend(1).err().or((before > Max::Reached.get()).then_some(Limit::Reached));
        self.doubt = limit.map(Doubt::Limit).or(reducts.doubt).or(self.doubt);
        for (target, step) in reducts.steps {
            if self.by.try_insert(target, Some(step)).is_ok() {
                self.order.push(target);
            }
        }
        Some(self.order[before..].to_vec())
    }

    /// The steps that lead to the term, last first.
    fn steps_to(&self, search: &Search, mut term: Term) -> Vec<Derivation> {
        let mut steps = Vec::new();
        while let Some(&Some(step)) = self.by.get(&term) {
            steps.push(step);
            term = search.ends(step)[0];
        }
        steps
    }
}

impl Search<'_> {
    /// The two sides of a step, or of a closure's judgment.
    pub fn ends(&self, step: Derivation) -> [Term; 2] {
        let parts = self.kernel.store.parts(self.derivations.judgment(step));
        [parts[0], parts[1]]
    }

    /// A shortest derivation of `from R* to`. If there is none, the goal that is stuck has the last term reached.
    pub fn reach(&mut self, relation: &Relation, from: Term, to: Term) -> Outcome<Derivation> {
        let mut reached = Reached::new(from);
        while !reached.by.contains_key(&to) {
            if reached.grow(self, relation).is_none() {
                let last = self.kernel.store.assemble(relation.many.op, &[reached.order[reached.order.len() - 1], to]);
                return reached.doubt.map_or(Outcome::Exhausted(Some(last)), Outcome::Stopped);
            }
        }
        let steps = reached.steps_to(self, to);
        self.join(&relation.many, to, &[], &steps)
    }

    /// A conversion between two terms, through a common reduct. Not finding one shows nothing.
    pub fn convert(&mut self, relation: &Relation, conversion: &Closure, from: Term, to: Term) -> Outcome<Derivation> {
        let mut sides = [Reached::new(from), Reached::new(to)];
        let mut common = (from == to).then_some(from);
        while common.is_none() {
            let new = [sides[0].grow(self, relation), sides[1].grow(self, relation)];
            if new == [None, None] {
                return Outcome::Stopped(sides[0].doubt.or(sides[1].doubt).unwrap_or(Doubt::Unexplored));
            }
            common =
                new.into_iter().flatten().flatten().find(|term| sides.iter().all(|side| side.by.contains_key(term)));
        }
        let [forth, mut back] = sides.map(|side| side.steps_to(self, common.unwrap_or(from)));
        back.reverse();
        self.join(conversion, to, &back, &forth)
    }

    /// Builds a closure's derivation from its end: first over steps taken backwards, then over steps taken forwards.
    fn join(&mut self, closure: &Closure, end: Term, back: &[Derivation], forth: &[Derivation]) -> Outcome<Derivation> {
        let mut whole = self.derivations.apply(&mut self.kernel, closure.reflexive, &[end], &[]);
        for (&step, backwards) in back.iter().map(|step| (step, true)).chain(forth.iter().map(|step| (step, false))) {
            let [from, to] = self.ends(step);
            let (rule, values) = closure
                .back
                .filter(|_| backwards)
                .map_or((closure.step, [from, to, end]), |rule| (rule, [to, from, end]));
            whole = whole.and_then(|rest| self.derivations.apply(&mut self.kernel, rule, &values, &[step, rest]));
        }
        match whole {
            Ok(derivation) => Outcome::Found(derivation),
            Err(Refusal::Limit(limit)) => Outcome::Stopped(Doubt::Limit(limit)),
            Err(_) => Outcome::Stopped(Doubt::Unexplored),
        }
    }
}
