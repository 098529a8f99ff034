//! Evaluates a formula: true, false or undecided. It is false only if every way to satisfy it has been ruled out.

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::answers::{Answers, Matchers, Reached};
use super::conjecture::{Conjecture, Formula, Values};
use super::dice::Dice;
use crate::generate::{Enumeration, FREE_NAMES, Vocabulary};
use crate::kernel::Flow;
use crate::limits::deep;
use crate::search::{Derivation, Doubt, Search};
use crate::term::{Builtin, Op, Pattern, Term};

/// How many answers of one premise, or terms of one reduction, are looked at.
const PREMISE_HORIZON: usize = 128;
/// The same for a conclusion, which is tried again with a wider horizon while that may help.
const FIRST_HORIZON: usize = 4;
/// How many values are tried for a metavariable that nothing determines.
const GUESSES: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Truth {
    Yes,
    No,
    Undecided(Doubt),
}

/// A judgment or a condition that holds. Conditions and closures come without a derivation.
pub(super) type Fact<'a> = (&'a Formula, Option<Derivation>);

type Goals<'a> = SmallVec<[&'a Formula; 6]>;
type Visit<'v, S> = &'v mut dyn FnMut(&S, &Values) -> Flow;

pub(super) struct Solver<'a, 's> {
    pub search: &'a mut Search<'s>,
    pub conjecture: &'a Conjecture,
    pub dice: Dice<'a>,
    pub enumeration: Enumeration<'a>,
    /// The judgments that were derived at random, which a search might not find again.
    pub derived: HashMap<Term, Derivation>,
    /// The derivations that have been found since this was last emptied.
    pub touched: Vec<Derivation>,
    /// What each term reaches, by the relation's step.
    pub reached: HashMap<(Op, Term), Reached>,
    pub matchers: Matchers,
    pub horizon: usize,
    /// Whether the horizon has hidden anything.
    pub cut: bool,
    /// How many answers of each goal are followed.
    breadth: usize,
    /// What holds on the way to the current goal.
    facts: Vec<Fact<'a>>,
}

impl<'a, 's> Solver<'a, 's> {
    pub fn new(search: &'a mut Search<'s>, conjecture: &'a Conjecture, words: &'a Vocabulary<'a>, seed: u64) -> Self {
        let (dice, enumeration) = (Dice::new(words, seed), Enumeration::new(words, FREE_NAMES));
        let (derived, touched, reached, matchers, facts) = Default::default();
        let (horizon, cut, breadth) = (PREMISE_HORIZON, false, usize::MAX);
        Self {
            search,
            conjecture,
            dice,
            enumeration,
            derived,
            touched,
            reached,
            matchers,
            horizon,
            cut,
            breadth,
            facts,
        }
    }

    /// Ways to extend the values so that the formula holds, following `breadth` answers of each goal; and why there
    /// may be more.
    pub fn solutions(&mut self, formula: &'a Formula, values: &Values, breadth: usize) -> (Vec<Values>, Option<Doubt>) {
        let mut found = Vec::new();
        (self.horizon, self.breadth) = (PREMISE_HORIZON, breadth);
        let truth = self.satisfy(Goals::from_slice(&[formula]), values, &mut |_, values| {
            found.push(values.clone());
            if found.len() >= breadth.saturating_mul(breadth) { Flow::Break(()) } else { Flow::Continue(()) }
        });
        let doubt = match truth {
            Truth::Yes => Some(Doubt::Unexplored),
            Truth::No => None,
            Truth::Undecided(doubt) => Some(doubt),
        };
        (found, doubt)
    }

    pub fn decide(&mut self, formula: &'a Formula, values: &Values) -> Truth {
        self.widening(formula, values, &mut |_, _| Flow::Break(()))
    }

    /// What makes a true formula true.
    pub fn witness(&mut self, formula: &'a Formula, values: &Values) -> Option<(Values, Vec<Fact<'a>>)> {
        let mut found = None;
        self.widening(formula, values, &mut |solver, values| {
            found = Some((values.clone(), solver.facts.clone()));
            Flow::Break(())
        });
        found
    }

    fn widening(&mut self, formula: &'a Formula, values: &Values, visit: Visit<Self>) -> Truth {
        (self.horizon, self.breadth) = (FIRST_HORIZON, usize::MAX);
        loop {
            self.cut = false;
            match self.satisfy(Goals::from_slice(&[formula]), values, visit) {
                Truth::Undecided(_) if self.cut && self.search.kernel.spend(self.horizon as u64).is_ok() => {
                    self.horizon *= 8;
                }
                truth => return truth,
            }
        }
    }

    /// Hands each solution of all the goals to `visit`. It is true if `visit` stops at one.
    fn satisfy(&mut self, mut goals: Goals<'a>, values: &Values, visit: Visit<Self>) -> Truth {
        let Some(next) = (0..goals.len()).min_by_key(|&goal| lateness(goals[goal], values)) else {
            return if visit(self, values).is_break() { Truth::Yes } else { Truth::No };
        };
        if let Err(limit) = self.search.kernel.spend(2) {
            return Truth::Undecided(Doubt::Limit(limit));
        }
        let goal = goals.remove(next);
        let answers = match goal {
            Formula::All(parts) => {
                goals.insert_many(next, parts);
                return deep(|| self.satisfy(goals, values, visit));
            }
            Formula::Any(parts) => {
                return any(Truth::No, parts, |part| {
                    deep(|| self.satisfy([part].into_iter().chain(goals.iter().copied()).collect(), values, visit))
                });
            }
            Formula::Not(inner, free) => {
                free.iter().all(|&meta| values[meta].is_some()).then(|| self.negate(inner, values))
            }
            Formula::Judgment(judgment) => self.judgment(judgment, values),
            Formula::Condition(condition) => self.condition(condition, values),
        };
        let Some(Answers { mut rows, mut doubt }) = answers else { return self.guess(goal, goals, values, visit) };
        if rows.len() > self.breadth {
            self.dice.sample(&mut rows, self.breadth);
            doubt = doubt.or(Some(Doubt::Unexplored));
        }
        // What is undecided cannot save a conjunction whose other parts are false.
        if doubt.is_some() && rows.is_empty() && !goals.is_empty() && lateness(goal, values) <= GROUND {
            let rest = deep(|| self.satisfy(goals.clone(), values, &mut |_, _| Flow::Break(())));
            doubt = doubt.filter(|_| rest != Truth::No);
        }
        any(doubt.map_or(Truth::No, Truth::Undecided), rows, |(values, derivation)| {
            self.facts.push((goal, derivation));
            let truth = deep(|| self.satisfy(goals.clone(), &values, visit));
            self.facts.pop();
            truth
        })
    }

    fn negate(&mut self, inner: &'a Formula, values: &Values) -> Answers {
        let breadth = std::mem::replace(&mut self.breadth, usize::MAX);
        let truth = deep(|| self.satisfy(Goals::from_slice(&[inner]), values, &mut |_, _| Flow::Break(())));
        self.breadth = breadth;
        match truth {
            Truth::Yes => Answers::default(),
            Truth::No => Answers::only(values, None),
            Truth::Undecided(doubt) => Answers::doubtful(doubt),
        }
    }

    /// Tries small values for one of the goal's metavariables. They can show that it holds, never that it does not.
    fn guess(&mut self, goal: &'a Formula, mut goals: Goals<'a>, values: &Values, visit: Visit<Self>) -> Truth {
        let undecided = Truth::Undecided(Doubt::Unexplored);
        let unknown = match goal {
            Formula::Not(_, free) => free.iter().copied().find(|&meta| values[meta].is_none()),
            _ => goal.pattern().and_then(|pattern| pattern.metas().find(|&meta| values[meta].is_none())),
        };
        let Some(meta) = unknown else { return undecided };
        let (store, sort) = (&mut self.search.kernel.store, self.conjecture.metas[meta].sort);
        let mut guesses: Vec<Term> = values.iter().flatten().copied().filter(|&term| store.is_of(term, sort)).collect();
        guesses.extend(self.enumeration.first(store, sort, &[], GUESSES));
        goals.insert(0, goal);
        any(undecided, guesses, |guess| {
            let mut values = values.clone();
            values[meta] = Some(guess);
            deep(|| self.satisfy(goals.clone(), &values, visit))
        })
    }
}

/// True if one item is; else undecided if one is, or if `otherwise` is.
fn any<T>(mut otherwise: Truth, items: impl IntoIterator<Item = T>, mut truth: impl FnMut(T) -> Truth) -> Truth {
    for item in items {
        match truth(item) {
            Truth::Yes => return Truth::Yes,
            Truth::No => {}
            undecided => otherwise = undecided,
        }
    }
    otherwise
}

pub(super) fn is_known(pattern: &Pattern, values: &Values) -> bool {
    pattern.metas().all(|meta| values[meta].is_some())
}

/// The greatest lateness of a goal that has no unknowns.
const GROUND: u8 = 1;

/// Tests go first, then the goals that can give values, and last those that need a guess.
fn lateness(goal: &Formula, values: &Values) -> u8 {
    let known = |pattern: &Pattern| is_known(pattern, values);
    match goal {
        Formula::All(_) => 0,
        Formula::Condition(condition) if known(condition) => 0,
        Formula::Judgment(judgment) if known(judgment) => GROUND,
        Formula::Not(_, free) if free.iter().all(|&meta| values[meta].is_some()) => GROUND,
        Formula::Condition(condition) if condition.is(Builtin::Equal) && condition.parts().iter().any(known) => 2,
        Formula::Judgment(judgment)
            if judgment.parts().split_last().is_some_and(|(_, inputs)| inputs.iter().all(known)) =>
        {
            3
        }
        Formula::Judgment(_) | Formula::Any(_) => 4,
        Formula::Condition(_) => 5,
        Formula::Not(..) => 6,
    }
}
