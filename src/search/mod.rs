//! Finds derivations and reducts from the rules alone. It is not trusted: each step that it records is the kernel's theorem.
//!
//! Where the known parts of a goal determine the rest, a table of answers does the work. Otherwise resolution with
//! unification does, and hands its subgoals to the table when it can. Both go deeper in rounds, so both are fair.

mod constraints;
mod derivations;
mod enter;
mod guess;
mod heap;
mod modes;
mod paths;
mod random;
mod reductions;
mod resolve;
mod schemes;
mod sketch;
mod table;
#[cfg(test)]
mod tests;
mod trace;
mod unify;

pub use derivations::{Derivation, Derivations};
pub use random::Chance;
use reductions::Reducer;
pub use resolve::{Query, Solution};
pub use sketch::{Justified, Obstacle, Sketch};
use table::{Breadth, Table};
pub use trace::{Ending, Trace};

use crate::kernel::Kernel;
use crate::limits::{Fuel, Limit};
use crate::system::{Relation, System};
use crate::term::{Op, OpKind, Pattern, Term};

/// Up to this many, `targets` keeps whole derivations, which also keep the bound names of each term as written.
const KEPT_DERIVATIONS: usize = 20_000;

pub struct Search<'s> {
    pub kernel: Kernel<'s>,
    pub derivations: Derivations,
    tables: [Table; 3],
    spare_heap: Option<heap::Heap>,
    /// Whether the system has an associative operator, for which a narrow search is worth trying first.
    associates: bool,
    /// For each relation that `targets` was asked about, its reducer, if its rules allow one.
    reducers: Vec<(Op, Option<Reducer<'s>>)>,
}

/// Why a search ended without an answer either way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Doubt {
    Limit(Limit),
    /// It depends on an arbitrary term in this.
    Open(Term),
    /// Some ways to apply a rule cannot be gone through.
    Unexplored,
    /// All the answers are there, but for the choice of the new names in them.
    Renamed,
}

pub enum Outcome<T> {
    Found(T),
    /// There is none. The deepest goal that no rule fits is given, with blanks for its unknown parts.
    Exhausted(Option<Term>),
    Stopped(Doubt),
}

impl<T> Outcome<T> {
    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> Outcome<U> {
        match self {
            Outcome::Found(found) => Outcome::Found(change(found)),
            Outcome::Exhausted(stuck) => Outcome::Exhausted(stuck),
            Outcome::Stopped(doubt) => Outcome::Stopped(doubt),
        }
    }
}

/// The one-step reducts of a term, each once.
pub struct Reducts {
    pub steps: Vec<(Term, Derivation)>,
    /// Why there may be more.
    pub doubt: Option<Doubt>,
}

impl<'s> Search<'s> {
    pub fn new(system: &'s System, fuel: Fuel) -> Self {
        let tables = [Breadth::Narrow, Breadth::Full, Breadth::EveryDerivation].map(Table::new);
        let associates = system.signature.operators.iter().any(|operator| operator.kind == OpKind::Associative);
        Self {
            kernel: Kernel::new(system, fuel),
            derivations: Derivations::default(),
            tables,
            spare_heap: None,
            associates,
            reducers: Vec::new(),
        }
    }

    /// Gives `work` at most `steps` of the fuel that is left.
    pub fn within<T>(&mut self, steps: u64, work: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.kernel.fuel.allow(steps.min(self.kernel.fuel.left()));
        let result = work(self);
        self.kernel.fuel.restore(mark);
        result
    }

    /// A derivation of a judgment with no unknowns.
    pub fn prove(&mut self, judgment: Term) -> Outcome<Derivation> {
        self.derive(&Query::first(&Pattern::Term(judgment), &[])).map(|(solutions, _)| solutions[0].derivation)
    }

    pub fn reducts(&mut self, relation: &Relation, term: Term) -> Reducts {
        self.reducts_by(Breadth::Full, relation, term)
    }

    /// Adds the reducts of a term, perhaps with repeats, and says why there may be more.
    pub fn targets(&mut self, relation: &Relation, term: Term, found: &mut Vec<Term>) -> Option<Doubt> {
        if self.derivations.len() > KEPT_DERIVATIONS && self.kernel.store.is_concrete(term) {
            let at = self.reducers.iter().position(|(step, _)| *step == relation.step).unwrap_or_else(|| {
                self.reducers.push((relation.step, Reducer::new(self.kernel.system, relation.step)));
                self.reducers.len() - 1
            });
            match self.reducers[at].1.as_mut().map(|reducer| reducer.targets(&mut self.kernel, term, found)) {
                Some(Ok(())) => return None,
                _ => self.reducers[at].1 = None,
            }
        }
        let reducts = self.reducts(relation, term);
        found.extend(reducts.steps.iter().map(|&(target, _)| target));
        reducts.doubt
    }

    /// The first reduct, by the order of the rules; or none, and why there might be one.
    pub fn first_reduct(&mut self, relation: &Relation, term: Term) -> Result<Option<(Term, Derivation)>, Doubt> {
        let narrow = self
            .associates
            .then(|| self.reducts_by(Breadth::Narrow, relation, term))
            .filter(|reducts| !reducts.steps.is_empty());
        let reducts = narrow.unwrap_or_else(|| self.reducts(relation, term));
        match (reducts.steps.first(), reducts.doubt) {
            (None, Some(doubt)) => Err(doubt),
            (first, _) => Ok(first.copied()),
        }
    }

    fn reducts_by(&mut self, breadth: Breadth, relation: &Relation, term: Term) -> Reducts {
        let goal = self.kernel.store.assemble(relation.step, &[term, Term::default()]);
        let (found, doubt) = match self.answers(breadth, goal, false) {
            Some(answers) => (answers.found, answers.doubt),
            None => {
                let goal = Pattern::Apply(relation.step, vec![Pattern::Term(term), Pattern::Meta(0)]);
                match self.derive(&Query { most: usize::MAX, ..Query::first(&goal, &[relation.sort]) }) {
                    Outcome::Found((solutions, doubt)) => {
                        (solutions.iter().map(|solution| solution.derivation).collect(), doubt)
                    }
                    Outcome::Exhausted(_) => (Vec::new(), None),
                    Outcome::Stopped(doubt) => (Vec::new(), Some(doubt)),
                }
            }
        };
        let target = |derivation| (self.kernel.store.parts(self.derivations.judgment(derivation))[1], derivation);
        Reducts { steps: found.into_iter().map(target).collect(), doubt }
    }

    /// The rules that some derivation of the judgment uses, outermost first, and why there may be more.
    pub fn rules_deriving(&mut self, judgment: Term) -> (Vec<usize>, Option<Doubt>) {
        match self.answers(Breadth::EveryDerivation, judgment, false) {
            Some(answers) => (self.derivations.rules_in(&answers.found), answers.doubt),
            None => (Vec::new(), Some(Doubt::Unexplored)),
        }
    }

    /// The answers to a goal that had none while names were taken fresh: its own names may be the ones that are needed.
    fn answers_with_own_names(&mut self, goal: Term) -> Option<table::Answers> {
        self.tables.iter().any(Table::chooses_names).then_some(())?;
        Table::with_names_of(goal).answers(&mut self.kernel, &mut self.derivations, goal, true)
    }

    /// The table's answers, unless the rules cannot be run in the goal's direction.
    fn answers(&mut self, breadth: Breadth, goal: Term, one_is_enough: bool) -> Option<table::Answers> {
        self.tables[breadth as usize].answers(&mut self.kernel, &mut self.derivations, goal, one_is_enough)
    }
}
