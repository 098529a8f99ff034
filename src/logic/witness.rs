//! Looks for a state that satisfies a proposition. A witness is always one that the caller's own test accepted;
//! "impossible" always rests on a proof that covers every case.

use std::collections::{BTreeMap, VecDeque};

use dashu_int::IBig;

use super::ast::State;
use super::budget::Work;
use super::cases::{self, Case, Fact, Outcome};
use super::nonlinear::{self, ROUNDS};
use super::props::{Node, Prop};
use super::sum::{Id, Model, Sum};
use super::terms::{Store, Term};

/// How far from their first guesses the variables of a case stray, in total, before a long proof is tried.
const FIRST_REACH: usize = 4;
/// And at the very most.
const LAST_REACH: usize = 1 << 12;

/// An attempt beyond linear arithmetic may never end, so it gets one of this many shares of the steps.
const SHARES: usize = 8;

pub enum Finding {
    Witness(State),
    Impossible,
    Nothing,
}

pub struct Search<'a> {
    pub variables: &'a [(String, Id)],
    accept: &'a mut dyn FnMut(&State) -> bool,
    found: Option<State>,
    /// How many cases were passed over without a proof.
    skipped: usize,
    /// How many of those a longer reach might settle.
    cut_short: usize,
}

impl<'a> Search<'a> {
    pub fn new(variables: &'a [(String, Id)], accept: &'a mut dyn FnMut(&State) -> bool) -> Search<'a> {
        Search { variables, accept, found: None, skipped: 0, cut_short: 0 }
    }

    pub fn run(&mut self, store: &mut Store, goal: Prop) -> Work<Finding> {
        let mut open = Vec::new();
        cases::split(store, vec![goal.into()], &mut |store, case| {
            Ok(self.settle(store, &case).unwrap_or_else(|| {
                // Only set aside: the goal is not impossible until these cases are refuted too.
                let outcome = case.closed();
                open.push(case);
                outcome
            }))
        })?;
        let is_refuted = store.budget.share(SHARES, || self.exhausts_all(store, open)).unwrap_or(false);
        Ok(match self.found.take() {
            Some(state) => Finding::Witness(state),
            None if is_refuted => Finding::Impossible,
            None => Finding::Nothing,
        })
    }

    /// Closes a case, or leaves it open once a witness is found. The cheaper attempts come first.
    fn settle(&mut self, store: &mut Store, case: &Case) -> Option<Outcome> {
        let budget = store.budget;
        let refute = |store: &mut Store, rounds| {
            let outcome = budget.share(SHARES, || nonlinear::refute(store, case, rounds));
            outcome.ok().filter(|outcome| matches!(outcome, Outcome::Closed(_)))
        };
        if self.try_model(&case.model) {
            Some(Outcome::Open)
        } else if let Some(closed) = refute(store, 0) {
            Some(closed)
        } else if budget.share(4 * SHARES, || self.exhausts(store, case, FIRST_REACH)).unwrap_or(false) {
            Some(case.closed())
        } else if self.found.is_some() {
            Some(Outcome::Open)
        } else {
            refute(store, ROUNDS)
        }
    }

    /// Tries values further and further out in each case in turn, and tells whether that refuted them all.
    fn exhausts_all(&mut self, store: &mut Store, mut open: Vec<Case>) -> Work<bool> {
        let mut reach = FIRST_REACH;
        while self.found.is_none() && !open.is_empty() && reach < LAST_REACH {
            reach += reach / 2;
            let before = self.cut_short;
            for case in std::mem::take(&mut open) {
                if self.found.is_some() || !self.exhausts(store, &case, reach)? {
                    open.push(case);
                }
            }
            if self.cut_short == before {
                break;
            }
        }
        Ok(open.is_empty())
    }

    /// A short search that proves nothing.
    pub fn glance(&mut self, store: &mut Store, goal: Prop) -> Work<Option<State>> {
        self.guess(store, vec![goal.into()], FIRST_REACH)?;
        Ok(self.found.take())
    }

    pub fn accepts(&mut self, state: &State) -> bool {
        (self.accept)(state)
    }

    fn try_model(&mut self, model: &Model) -> bool {
        let value = |(name, id): &(String, Id)| (name.clone(), model.get(id).cloned().unwrap_or_default());
        let state = self.variables.iter().map(value).collect();
        if self.accepts(&state) {
            self.found = Some(state);
        }
        self.found.is_some()
    }

    /// Tries values, and tells whether those were all that the case allows and each was refuted.
    fn exhausts(&mut self, store: &mut Store, case: &Case, reach: usize) -> Work<bool> {
        let before = self.skipped;
        self.fix_a_variable(store, case, reach)?;
        Ok(self.found.is_none() && self.skipped == before)
    }

    fn guess(&mut self, store: &mut Store, facts: Vec<Fact>, reach: usize) -> Work<Outcome> {
        cases::split(store, facts, &mut |store, case| {
            store.budget.spend(4 * self.variables.len())?;
            if !self.try_model(&case.model) {
                self.fix_a_variable(store, &case, reach)?;
            }
            Ok(if self.found.is_some() { Outcome::Open } else { case.closed() })
        })
    }

    /// Gives a variable one value after another, outwards from a first guess, which brings the case nearer to linear.
    fn fix_a_variable(&mut self, store: &mut Store, case: &Case, reach: usize) -> Work<()> {
        let Some(id) = most_entangled(store, &case.facts)? else {
            self.skipped += 1;
            return Ok(());
        };
        let x = Sum::term(id);
        let allows = |store: &mut Store, prop| Ok(matches!(cases::allows(store, &case.facts, prop)?, Outcome::Open));
        let at_zero = store.zero(x.clone());
        let first = if allows(store, at_zero)? { IBig::ZERO } else { x.value(&case.model) };
        // The next value in each direction that the facts may still allow.
        let mut fronts = VecDeque::from([(first.clone(), 1), (first - 1, -1)]);
        let mut tried = 0;
        while let Some((value, direction)) = fronts.pop_front().filter(|_| self.found.is_none()) {
            let onwards = store.at_least(&(&x * &IBig::from(direction)), &value * direction);
            if !allows(store, onwards)? {
                continue;
            } else if tried > reach {
                self.skipped += 1;
                self.cut_short += 1;
                break;
            }
            let number = Sum::number(value.clone());
            let mut facts = vec![Fact::from(store.equal(&x, &number))];
            for fact in &case.facts {
                facts.push(store.replace(fact.prop, id, &number)?.into());
            }
            self.guess(store, facts, reach - tried)?;
            fronts.push_back((value + direction, direction));
            tried += 1;
        }
        Ok(())
    }
}

/// The variable that does most to keep the facts from being linear: arguments first, then factors.
fn most_entangled(store: &Store, facts: &[Fact]) -> Work<Option<Id>> {
    let props: Vec<Prop> = facts.iter().map(|fact| fact.prop).collect();
    let mut scores: BTreeMap<Id, (usize, usize)> = BTreeMap::new();
    for id in store.terms_in(&props)?.into_iter().filter(|id| !store.term(*id).is_linear()) {
        for inner in store.subterms([id])? {
            let (arguments, factors) = scores.entry(inner).or_default();
            *if matches!(*store.term(id), Term::Product(_)) { factors } else { arguments } += 1;
        }
    }
    let universals: Vec<Prop> =
        props.into_iter().filter(|prop| matches!(*store.node(*prop), Node::Forall(..))).collect();
    for id in store.terms_in(&universals)? {
        scores.entry(id).or_default();
    }
    scores.retain(|id, _| matches!(*store.term(*id), Term::Variable(_)));
    Ok(scores.into_iter().rev().max_by_key(|(_, score)| *score).map(|(id, _)| id))
}
