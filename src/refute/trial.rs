//! One batch of attempts from one source. A batch has a search and a seed of its own, so its result depends on its
//! number alone.

use std::sync::atomic::{AtomicBool, Ordering};

use hashbrown::HashSet;

use super::answers::extended;
use super::conjecture::{Conjecture, Formula, Implication, Values, closure_of};
use super::evidence::{self, Counterexample};
use super::measure::{Measures, fingerprint};
use super::solve::{Solver, Truth};
use super::{Options, Source, tidy};
use crate::generate::{Enumeration, FREE_NAMES, Vocabulary};
use crate::limits::Fuel;
use crate::search::{Chance, Derivation, Doubt, Search};
use crate::term::{Pattern, Shape};

const ENUMERATED_PER_BATCH: u64 = 400;
const DRAWN_PER_BATCH: usize = 100;
/// A batch ends early after this much work, and more for each case, so that a barren source wastes little.
const BARREN_WORK: u64 = 40_000;
const WORK_PER_CASE: u64 = 15_000;
const MOST_WORK: u64 = 200_000;
/// Random terms grow to this size as the run goes on.
const LARGEST: usize = 64;
/// Most random terms stay within this size, where most faults already show.
const SMALL: usize = 14;
/// How many answers of each premise are followed in one attempt.
const BREADTH: usize = 3;
/// The work that an attempt is charged for being made at all, for each node.
const WORK_PER_NODE: u64 = 4;

/// The fuel of a case's premises, and again of its conclusion.
pub(super) fn fuel_for(size: u32) -> u64 {
    3_000 + 200 * u64::from(size.min(10_000))
}

/// What all the batches of a run share.
pub(super) struct Run<'a> {
    pub conjecture: &'a Conjecture,
    pub vocabulary: &'a Vocabulary<'a>,
    pub options: &'a Options,
    /// The sources of successive batches.
    pub cycle: Vec<Source>,
    /// The rules whose use is recorded.
    pub rules: Vec<usize>,
    /// Set when no more results are wanted.
    pub ended: AtomicBool,
}

/// A case that met the premises.
pub(super) struct Case {
    pub fingerprint: u64,
    pub size: u32,
    pub undecided: bool,
}

pub(super) struct Batch {
    pub source: Source,
    pub implication: usize,
    pub cases: Vec<Case>,
    /// Each rule that was used, with the number of cases that came before its first use.
    pub used: Vec<(usize, usize)>,
    pub work: u64,
    /// What the last case was shrunk to, if it refutes the conjecture.
    pub counterexample: Option<Counterexample>,
}

pub(super) struct Trial<'a, 's> {
    pub solver: Solver<'a, 's>,
    pub implication: &'a Implication,
    pub measures: Measures,
    pub work: u64,
    cases: Vec<Case>,
    seen: HashSet<u64>,
    unused: Vec<usize>,
    used: Vec<(usize, usize)>,
    walked: HashSet<Derivation>,
}

impl Run<'_> {
    pub fn batch(&self, number: usize) -> Batch {
        let (place, cycles) = (number % self.cycle.len(), number / self.cycle.len());
        let (source, implications) = (self.cycle[place], &self.conjecture.implications);
        let (implication, round) = (cycles % implications.len(), cycles / implications.len());
        let mut search = Search::new(self.vocabulary.system, Fuel::new(0));
        let seed = fingerprint((self.options.seed, number as u64));
        let (measures, cases, seen, used, walked) = Default::default();
        let mut trial = Trial {
            solver: Solver::new(&mut search, self.conjecture, self.vocabulary, seed),
            implication: &implications[implication],
            measures,
            work: 0,
            cases,
            seen,
            unused: self.rules.clone(),
            used,
            walked,
        };
        let found = match source {
            Source::Enumeration => self.enumerate(&mut trial, round),
            _ => self.draw(&mut trial, source, round),
        };
        let counterexample = found.and_then(|case| {
            let case = trial.shrink(case, &self.ended);
            self.present(&mut trial, &case)
        });
        Batch { source, implication, cases: trial.cases, used: trial.used, work: trial.work, counterexample }
    }

    /// Gathers the evidence in a new search, where no name is left over from other cases; or else in the trial's own,
    /// which has the derivations that were found by chance.
    fn present(&self, trial: &mut Trial, case: &Values) -> Option<Counterexample> {
        let (rank, implication, style) = (trial.rank(case), trial.implication, self.options.style);
        let mut search = Search::new(self.vocabulary.system, Fuel::new(evidence::FUEL));
        let copy = tidy::copy(self.vocabulary, &mut trial.solver.search.kernel.store, case, &mut search.kernel.store);
        let mut solver = Solver::new(&mut search, self.conjecture, self.vocabulary, 0);
        let is_the_same = |copy: &Values| solver.decide(&implication.conclusion, copy) == Truth::No;
        let copy = copy.filter(is_the_same);
        copy.and_then(|copy| evidence::gather(&mut solver, implication, &copy, rank, style))
            .or_else(|| trial.fueled(evidence::FUEL, |solver| evidence::gather(solver, implication, case, rank, style)))
    }

    fn is_over(&self, trial: &Trial) -> bool {
        let allowed = MOST_WORK.min(BARREN_WORK + WORK_PER_CASE * trial.cases.len() as u64);
        trial.work > allowed || self.ended.load(Ordering::Relaxed)
    }

    fn enumerate(&self, trial: &mut Trial, round: usize) -> Option<Values> {
        // Closed terms are far fewer than open ones, so they get every other turn and reach larger sizes.
        let has_binders = self.vocabulary.system.signature.operators.iter().any(|operator| operator.is_binder());
        let (free_names, turn) = if has_binders { (round % 2 * FREE_NAMES, round / 2) } else { (FREE_NAMES, round) };
        let (mut enumeration, inputs) = (Enumeration::new(self.vocabulary, free_names), &trial.implication.inputs);
        let sorts: Vec<Shape> = inputs.iter().map(|&meta| Shape::Sort(self.conjecture.metas[meta].sort)).collect();
        for index in (turn as u64 * ENUMERATED_PER_BATCH..).take(ENUMERATED_PER_BATCH as usize) {
            let terms = enumeration.tuple(&mut trial.solver.search.kernel.store, &sorts, index)?;
            let found = trial.attempt(extended(&self.conjecture.no_values(), inputs, &terms), 1);
            if found.is_some() || self.is_over(trial) {
                return found;
            }
        }
        None
    }

    fn draw(&self, trial: &mut Trial, source: Source, round: usize) -> Option<Values> {
        let conjuncts = trial.implication.premises.conjuncts();
        let judgments: Vec<&Pattern> = conjuncts.iter().filter_map(Formula::judgment).collect();
        let mut ceiling = LARGEST.min(8 + 4 * round);
        for _ in 0..DRAWN_PER_BATCH {
            let (dice, cases, work) = (&mut trial.solver.dice, trial.cases.len(), trial.work);
            let largest = if dice.below(3) == 0 { ceiling } else { ceiling.min(SMALL) };
            let size = self.options.size.unwrap_or_else(|| 1 + dice.below(largest));
            dice.vary(size);
            // The first premise usually says most about a case.
            let premise = if dice.below(4) == 0 { dice.below(judgments.len()) } else { 0 };
            let none = self.conjecture.no_values();
            let values = match judgments.get(premise).filter(|_| source == Source::Derivation) {
                Some(judgment) => trial.derive(judgment, &none, size),
                None => Some(none),
            };
            let found = values.and_then(|values| trial.attempt(values, size));
            if trial.cases.len() == cases && trial.work - work > fuel_for(size as u32) {
                ceiling = (ceiling * 2 / 3).max(SMALL / 3);
            }
            if found.is_some() || self.is_over(trial) {
                return found;
            }
        }
        None
    }
}

impl<'a, 's> Trial<'a, 's> {
    pub fn fueled<T>(&mut self, steps: u64, work: impl FnOnce(&mut Solver<'a, 's>) -> T) -> T {
        self.solver.search.kernel.fuel.allow(steps);
        let result = work(&mut self.solver);
        self.work += steps - self.solver.search.kernel.fuel.left();
        result
    }

    /// Gives the premise's unknown metavariables their values in a random derivation of it.
    pub fn derive(&mut self, premise: &Pattern, values: &Values, size: usize) -> Option<Values> {
        // Many steps are left to the search, from a term that is sure to take one.
        let closure = closure_of(self.solver.search.kernel.system, premise);
        let (mut goal, unknowns, mut sorts) =
            self.solver.conjecture.goal(closure.map_or(premise, |_| &premise.parts()[0]), values);
        if let Some(relation) = closure {
            goal = Pattern::Apply(relation.step, vec![goal, Pattern::Meta(sorts.len())]);
            sorts.push(relation.sort);
        }
        self.work += WORK_PER_NODE * size as u64;
        self.fueled(8 * fuel_for(size as u32), |Solver { search, dice, derived, .. }| {
            let solution = search.derive_at_random(&goal, &sorts, size, dice)?;
            derived.insert(search.derivations.judgment(solution.derivation), solution.derivation);
            Some(extended(values, &unknowns, &solution.values))
        })
    }

    /// Draws from the grammar those of the metavariables that have no value. They share the size.
    fn complete(&mut self, values: &mut Values, metas: &[usize], size: usize) -> Option<()> {
        let Solver { search, dice, conjecture, .. } = &mut self.solver;
        let is_alone = metas.len() == 1;
        for &meta in metas {
            if values[meta].is_none() {
                let (sort, store) = (conjecture.metas[meta].sort, &mut search.kernel.store);
                let is_collection = store.signature.sort(sort).kind.empty().is_some();
                let size = if is_alone { size } else { 1 + dice.below(if is_collection { SMALL } else { size }) };
                values[meta] = Some(dice.sized(store, sort, size, &[])?);
            }
        }
        Some(())
    }

    /// The size of the inputs.
    pub fn size(&mut self, values: &Values) -> u32 {
        let (store, inputs) = (&self.solver.search.kernel.store, self.implication.inputs.iter());
        inputs
            .filter_map(|&meta| values[meta])
            .fold(0, |size, term| size.saturating_add(self.measures.of(store, term).size))
    }

    /// The cases that extend the values and meet the premises, and why there may be more.
    pub fn meet(&mut self, values: &Values, breadth: usize) -> (Vec<Values>, Option<Doubt>) {
        let (size, premises, conjecture) = (self.size(values), &self.implication.premises, self.solver.conjecture);
        self.work += WORK_PER_NODE * u64::from(size.min(LARGEST as u32 * 8) + 1);
        self.solver.reached.clear();
        self.solver.touched.clear();
        let (mut cases, doubt) = self.fueled(fuel_for(size), |solver| solver.solutions(premises, values, breadth));
        cases.retain_mut(|case| self.complete(case, &conjecture.universal, SMALL).is_some());
        (cases, doubt)
    }

    pub fn conclude(&mut self, case: &Values) -> Truth {
        let (size, conclusion) = (self.size(case), &self.implication.conclusion);
        self.fueled(2 * fuel_for(size), |solver| solver.decide(conclusion, case))
    }

    /// Tests the cases that extend the values, and returns the first that fails.
    fn attempt(&mut self, mut values: Values, size: usize) -> Option<Values> {
        self.complete(&mut values, &self.implication.inputs, size)?;
        for case in self.meet(&values, BREADTH).0 {
            let (store, universal) = (&self.solver.search.kernel.store, self.solver.conjecture.universal.iter());
            let terms = universal.filter_map(|&meta| case[meta]);
            let fingerprint =
                terms.fold(0, |hash, term| fingerprint((hash, self.measures.of(store, term).fingerprint)));
            if self.seen.insert(fingerprint) {
                let (truth, size) = (self.conclude(&case), self.size(&case));
                self.note_rules();
                self.cases.push(Case { fingerprint, size, undecided: matches!(truth, Truth::Undecided(_)) });
                if truth == Truth::No {
                    return Some(case);
                }
            }
        }
        None
    }

    fn note_rules(&mut self) {
        let Solver { search, touched, .. } = &mut self.solver;
        while let Some(derivation) = touched.pop().filter(|_| !self.unused.is_empty()) {
            if self.walked.insert(derivation) {
                let rule = search.derivations.rule(derivation);
                if let Ok(place) = self.unused.binary_search(&rule) {
                    self.used.push((self.unused.remove(place), self.cases.len()));
                }
                touched.extend(search.derivations.premises(derivation));
            }
        }
    }
}
