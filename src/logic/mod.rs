//! Decides assertions about integers. This code is trusted, and uses nothing else in the crate but `limits::deep`.
//!
//! `Valid` rests on a proof that covers every state. `Invalid` comes with a state in which the formula was evaluated
//! and found false, whatever values `x / 0` and its like may have. All else is `Unknown`.
//!
//! A formula is negated and put in normal form (`translate`, `terms`, `props`), then split into conjunctions (`cases`,
//! `quantifiers`). Linear arithmetic refutes each or gives a model (`omega`, `simplex`). If that model is no
//! counterexample, `nonlinear` tries to refute the case and `witness` looks for a better one.

mod ast;
mod budget;
mod cases;
mod evaluate;
mod functions;
mod instances;
mod lemmas;
mod nonlinear;
mod omega;
mod products;
mod props;
mod quantifiers;
mod shrink;
mod simplex;
mod smtlib;
mod solver;
mod sum;
mod sweep;
mod termination;
mod terms;
#[cfg(test)]
mod tests;
mod translate;
mod witness;

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use ast::Part;
pub use ast::{Comparison, Connective, Equation, Expr, Formula, MAX_DEPTH, Operator, State};
use budget::{Budget, Exhausted, Work};
use dashu_int::IBig;
use evaluate::Evaluator;
pub use functions::{Functions, Refusal};
use props::Prop;
pub use smtlib::smtlib;
use solver::{Reply, Solver};
use sum::{Id, Sum};
use sweep::sweep;
use terms::Store;
use translate::Scope;
use witness::{Finding, Search};

/// The steps that deciding one formula may take, unless the prover is given another number.
const DEFAULT_STEPS: usize = 40_000_000;
/// The further steps for making a counterexample small.
const SHRINK_STEPS: usize = 2_000_000;
/// The steps that `holds` may take.
const EVALUATION_STEPS: usize = 5_000_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Decision {
    Valid(By),
    /// A value for each free variable, sorted by name.
    Invalid(Vec<(String, IBig)>),
    /// The reason, as a clause about the formula.
    Unknown(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum By {
    BuiltIn,
    Solver(String),
}

/// The built-in procedure, and an outside solver if one is added.
#[derive(Clone, Debug)]
pub struct Prover {
    steps: usize,
    /// The steps that are left for all formulas together.
    pool: Option<Arc<AtomicUsize>>,
    solver: Option<Solver>,
}

impl Default for Prover {
    fn default() -> Prover {
        Prover { steps: DEFAULT_STEPS, pool: None, solver: None }
    }
}

impl Prover {
    pub fn with_steps(self, steps: usize) -> Prover {
        Prover { steps, ..self }
    }

    /// Bounds the steps of all the formulas that this prover and its clones decide.
    pub fn with_pool(self, steps: usize) -> Prover {
        Prover { pool: Some(Arc::new(AtomicUsize::new(steps))), ..self }
    }

    pub fn steps(&self) -> usize {
        self.steps
    }

    /// Asks the named solver, or else z3 or cvc5 from the PATH, about what the built-in procedure leaves open.
    pub fn with_solver(self, program: Option<&str>, limit: Duration) -> Prover {
        Prover { solver: Some(Solver::new(program, limit)), ..self }
    }

    /// Whether `formula` holds for all values of its free variables.
    pub fn decide(&self, formula: &Formula, functions: &Functions) -> Decision {
        if Part::Formula(formula).is_deeper_than(MAX_DEPTH) {
            return Decision::Unknown(format!("it is nested more than {MAX_DEPTH} deep"));
        }
        let steps = self.pool.as_ref().map_or(self.steps, |pool| pool.load(Ordering::Relaxed).min(self.steps));
        let budget = Budget::new(steps);
        let mut store = Store::new(functions, &budget);
        let negation = Negation::new(&mut store, formula);
        let oversized = store.oversized;
        let mut unknown_in = None;
        let mut refutes = |state: &State| {
            let mut evaluator = Evaluator::new(functions, &budget);
            let truth = budget.share(4, || evaluator.holds(formula, state));
            if truth.is_none() && evaluator.met_unknown {
                unknown_in.get_or_insert_with(|| state.clone());
            }
            truth == Some(false)
        };
        let finding = negation.and_then(|it| Search::new(&it.variables, &mut refutes).run(&mut store, it.goal));
        if let Some(pool) = &self.pool {
            pool.fetch_sub(steps - budget.left(), Ordering::Relaxed);
        }
        let finding = match finding {
            Ok(Finding::Nothing) | Err(Exhausted) if let Some(state) = sweep(formula, functions, steps / 64) => {
                Ok(Finding::Witness(state))
            }
            other => other,
        };
        let reason = match finding {
            Ok(Finding::Impossible) => return Decision::Valid(By::BuiltIn),
            Ok(Finding::Witness(state)) => return invalid(formula, functions, state),
            // A solver would only spend its time limit on the same number.
            _ if oversized => return Decision::Unknown("it holds a number too large to compute".into()),
            _ if let Some(state) = unknown_in => unknown_value(&state),
            Ok(Finding::Nothing) => "neither a proof nor a counterexample was found".into(),
            Err(Exhausted) => format!("neither a proof nor a counterexample was found in {steps} steps"),
        };
        let Some((name, reply)) = self.solver.as_ref().and_then(|solver| solver.ask(formula, functions)) else {
            return Decision::Unknown(reason);
        };
        match reply {
            Ok(Reply::Valid) => Decision::Valid(By::Solver(name)),
            Ok(Reply::FailsIn(state)) if holds(formula, &state, functions) == Some(false) => {
                invalid(formula, functions, state)
            }
            Ok(Reply::FailsIn(_)) => {
                Decision::Unknown(format!("{reason}; {name} gave a state that does not refute it"))
            }
            Err(trouble) => Decision::Unknown(format!("{reason}; {name} {trouble}")),
        }
    }
}

/// What a counterexample to a formula must satisfy, and the variables that it must give values to.
struct Negation {
    goal: Prop,
    variables: Vec<(String, Id)>,
}

impl Negation {
    fn new(store: &mut Store, formula: &Formula) -> Work<Negation> {
        let names = Part::Formula(formula).free_variables();
        let variables: Vec<(String, Id)> = names.into_iter().map(|name| (name.to_owned(), store.fresh())).collect();
        let mut scope = Scope::default();
        scope.names.extend(variables.iter().map(|(name, id)| (name.clone(), Sum::term(*id))));
        Ok(Negation { goal: !scope.formula(store, formula)?, variables })
    }
}

fn unknown_value(state: &State) -> String {
    let values: Vec<String> = state.iter().map(|(name, value)| format!("{name} = {value}")).collect();
    let when = if values.is_empty() { String::new() } else { format!("when {} ", values.join(", ")) };
    format!("{when}it needs a value that is not known, such as x / 0, (−1)! or a function outside its equations")
}

/// The verdict for a formula that is false in `state`, with as small a state as can be found.
fn invalid(formula: &Formula, functions: &Functions, mut state: State) -> Decision {
    let budget = Budget::new(SHRINK_STEPS);
    let mut store = Store::new(functions, &budget);
    let mut refutes = |state: &State| Evaluator::new(functions, &budget).holds(formula, state) == Some(false);
    // Running out of steps leaves a larger counterexample, but still a true one.
    let _ = Negation::new(&mut store, formula)
        .and_then(|it| shrink::shrink(&mut store, &mut Search::new(&it.variables, &mut refutes), it.goal, &mut state));
    Decision::Invalid(state.into_iter().collect())
}

/// Whether a formula holds in a state; `None` if that depends on an unknown value or an unset variable, or is too
/// much work.
pub fn holds(formula: &Formula, state: &State, functions: &Functions) -> Option<bool> {
    Evaluator::new(functions, &Budget::new(EVALUATION_STEPS)).holds(formula, state)
}
