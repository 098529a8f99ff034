//! Splits propositions into cases, each a conjunction of literals, and closes those that linear arithmetic refutes.
//! A split that a conflict does not depend on is not tried further.

use dashu_int::IBig;
use dashu_int::ops::BitTest;
use foldhash::HashMap;

use super::budget::Work;
use super::omega::{self, Answer, Constraint, Reasons};
use super::props::{Node, Prop};
use super::quantifiers;
use super::sum::{Id, Model, Sum};
use super::terms::{Head, Store, Term};
use crate::limits::deep;

/// The failed alternatives of a choice whose negations are assumed in the later ones.
const MAX_REFUTED: usize = 4;

#[derive(Clone)]
pub struct Fact {
    pub prop: Prop,
    pub reasons: Reasons,
}

impl From<Prop> for Fact {
    fn from(prop: Prop) -> Fact {
        Fact { prop, reasons: Reasons::ZERO }
    }
}

/// Literals, and the universal statements that could not be eliminated.
/// The model satisfies the literals, but takes each term that is not linear for an unknown of its own.
pub struct Case {
    pub facts: Vec<Fact>,
    pub model: Model,
}

impl Case {
    /// The outcome that closes this case and no other.
    pub fn closed(&self) -> Outcome {
        Outcome::Closed(self.facts.iter().fold(Reasons::ZERO, |all, fact| all | &fact.reasons))
    }
}

pub enum Outcome {
    /// The facts that depend on these splits alone cannot all hold.
    Closed(Reasons),
    Open,
}

/// What to do with a case that linear arithmetic allows.
pub type Visit<'a> = dyn FnMut(&mut Store, Case) -> Work<Outcome> + 'a;

/// Goes through the cases of `facts` until `visit` leaves one open.
pub fn split(store: &mut Store, facts: Vec<Fact>, visit: &mut Visit) -> Work<Outcome> {
    let depth = facts.iter().map(|fact| fact.reasons.bit_len()).max().unwrap_or(0);
    deep(|| Branch::default().explore(store, facts, &Model::default(), depth, visit))
}

/// Open if linear arithmetic allows `prop` beside `facts`.
pub fn allows(store: &mut Store, facts: &[Fact], prop: Prop) -> Work<Outcome> {
    split(store, [facts, &[prop.into()]].concat(), &mut |_, _| Ok(Outcome::Open))
}

/// The equalities and inequalities among `facts`.
pub fn constraints(store: &Store, facts: &[Fact]) -> Vec<Constraint> {
    let constraint = |fact: &Fact| match &*store.node(fact.prop) {
        Node::Zero(sum) => Some(Constraint { sum: sum.clone(), equality: true, reasons: fact.reasons.clone() }),
        Node::NonNegative(sum) => Some(Constraint { sum: sum.clone(), equality: false, reasons: fact.reasons.clone() }),
        _ => None,
    };
    facts.iter().filter_map(constraint).collect()
}

/// What fixes the value of a maximum, or of a quotient by a number.
pub fn definition(store: &mut Store, id: Id) -> Option<Prop> {
    let Term::Apply(head, arguments) = &*store.term(id) else { return None };
    let this = Sum::term(id);
    match (head, &arguments[..]) {
        (Head::Quotient(divisor), [dividend]) => {
            let remainder = dividend.plus_times(&-divisor, &this);
            let bounds = [store.at_least(&remainder, 0), !store.at_least(&remainder, divisor.clone())];
            Some(store.all(bounds))
        }
        (Head::Max, [a, b]) => {
            let reached = [store.at_most(&this, a), store.at_most(&this, b)];
            let parts = [store.at_most(a, &this), store.at_most(b, &this), store.any(reached)];
            Some(store.all(parts))
        }
        _ => None,
    }
}

/// Tells which propositions a model satisfies. It satisfies no quantifier.
pub struct Truths<'a> {
    model: &'a Model,
    known: HashMap<Prop, bool>,
}

impl Truths<'_> {
    pub fn new(model: &Model) -> Truths<'_> {
        Truths { model, known: HashMap::default() }
    }

    pub fn holds(&mut self, store: &Store, prop: Prop) -> Work<bool> {
        let node = store.node(prop);
        store.budget.spend(node.sum().map_or(1, |sum| sum.terms.len()))?;
        let (parts, decisive) = match &*node {
            Node::NonNegative(sum) => return Ok(sum.value(self.model) >= IBig::ZERO),
            Node::Zero(sum) => return Ok(sum.value(self.model).is_zero()),
            Node::NonZero(sum) => return Ok(!sum.value(self.model).is_zero()),
            Node::Exists(..) | Node::Forall(..) => return Ok(false),
            Node::All(parts) => (parts, false),
            Node::Any(parts) => (parts, true),
        };
        if let Some(truth) = self.known.get(&prop) {
            return Ok(*truth);
        }
        let mut truth = !decisive;
        for part in parts {
            if deep(|| self.holds(store, *part))? == decisive {
                truth = decisive;
                break;
            }
        }
        self.known.insert(prop, truth);
        Ok(truth)
    }
}

/// A disjunction, or a disequality seen as `<` or `>`.
struct Choice {
    prop: Prop,
    alternatives: Vec<Prop>,
}

/// What is assumed on the way to a case.
#[derive(Default)]
struct Branch {
    assumed: HashMap<Prop, Reasons>,
    trail: Vec<Prop>,
    facts: Vec<Fact>,
    choices: Vec<Choice>,
}

impl Branch {
    /// Adds `new` facts and goes through the cases. `model` satisfies the earlier ones; bit `depth` is unused so far.
    fn explore(
        &mut self,
        store: &mut Store,
        new: Vec<Fact>,
        model: &Model,
        depth: usize,
        visit: &mut Visit,
    ) -> Work<Outcome> {
        let (trail, facts, choices) = (self.trail.len(), self.facts.len(), self.choices.len());
        let outcome = match self.assume(store, new)? {
            Some(reasons) => Outcome::Closed(reasons),
            None => match self.solve(store, facts, model)? {
                None => self.choose(store, model, depth, visit)?,
                Some(Answer::Solution(model)) => self.choose(store, &model, depth, visit)?,
                Some(Answer::Conflict(reasons)) => Outcome::Closed(reasons),
            },
        };
        for prop in self.trail.drain(trail..) {
            self.assumed.remove(&prop);
        }
        self.facts.truncate(facts);
        self.choices.truncate(choices);
        Ok(outcome)
    }

    /// Takes facts apart as far as no choice is needed. Returns the reasons for a plain contradiction.
    fn assume(&mut self, store: &mut Store, mut pending: Vec<Fact>) -> Work<Option<Reasons>> {
        pending.reverse();
        while let Some(Fact { prop, reasons }) = pending.pop() {
            store.budget.spend(4 + reasons.bit_len() / 512)?;
            if let Some(opposite) = self.assumed.get(&!prop) {
                return Ok(Some(reasons | opposite));
            } else if prop == Prop::FALSE {
                return Ok(Some(reasons));
            } else if self.assumed.contains_key(&prop) {
                continue;
            }
            self.assumed.insert(prop, reasons.clone());
            self.trail.push(prop);
            let follows = |prop: Prop| Fact { prop, reasons: reasons.clone() };
            match &*store.node(prop) {
                Node::All(parts) => pending.extend(parts.iter().rev().copied().map(follows)),
                Node::Any(_) => self.choices.push(Choice { prop, alternatives: store.disjuncts(prop)? }),
                Node::Exists(variable, body) => {
                    let witness = Sum::term(store.fresh());
                    pending.push(follows(store.replace(*body, *variable, &witness)?));
                }
                Node::Forall(..) => match quantifiers::try_eliminate(store, prop) {
                    simpler if simpler != prop => pending.push(follows(simpler)),
                    _ => self.facts.push(follows(prop)),
                },
                node @ (Node::NonNegative(sum) | Node::Zero(sum) | Node::NonZero(sum)) => {
                    self.facts.push(follows(prop));
                    pending.extend(sum.ids().filter_map(|id| definition(store, id)).map(Fact::from));
                    if let Node::NonZero(_) = node {
                        let alternatives = vec![store.at_least(sum, 1), !store.at_least(sum, 0)];
                        self.choices.push(Choice { prop, alternatives });
                    }
                }
            }
        }
        Ok(None)
    }

    /// `None` if `model` also satisfies the constraints from index `new` on.
    fn solve(&self, store: &Store, new: usize, model: &Model) -> Work<Option<Answer>> {
        for Fact { prop, .. } in &self.facts[new..] {
            let is_constraint = matches!(*store.node(*prop), Node::NonNegative(_) | Node::Zero(_));
            if is_constraint && !Truths::new(model).holds(store, *prop)? {
                return omega::solve(constraints(store, &self.facts), store.budget).map(Some);
            }
        }
        Ok(None)
    }

    /// The next choice to split on, with the alternatives that the model satisfies first.
    /// Choices that are forced or that the model breaks come first, as they lead to conflicts.
    fn next_choice(&self, store: &Store, model: &Model) -> Work<Option<Choice>> {
        let mut truths = Truths::new(model);
        let mut ranked = Vec::new();
        for choice in &self.choices {
            store.budget.spend(choice.alternatives.len() / 2)?;
            if choice.alternatives.iter().any(|prop| self.assumed.contains_key(prop)) {
                continue;
            }
            let left = choice.alternatives.iter().filter(|prop| !self.assumed.contains_key(&!**prop)).count();
            let satisfied = truths.holds(store, choice.prop)?;
            if !satisfied || store.node(choice.prop).sum().is_none() {
                ranked.push(((satisfied && left > 1, left), choice));
            }
        }
        let Some((_, choice)) = ranked.into_iter().min_by_key(|(rank, _)| *rank) else { return Ok(None) };
        let (mut first, mut last) = (Vec::new(), Vec::new());
        for prop in &choice.alternatives {
            if truths.holds(store, *prop)? { &mut first } else { &mut last }.push(*prop);
        }
        Ok(Some(Choice { prop: choice.prop, alternatives: [first, last].concat() }))
    }

    fn choose(&mut self, store: &mut Store, model: &Model, depth: usize, visit: &mut Visit) -> Work<Outcome> {
        let Some(choice) = self.next_choice(store, model)? else {
            store.budget.spend(self.facts.len())?;
            return visit(store, Case { facts: self.facts.clone(), model: model.clone() });
        };
        let mut all_reasons = self.assumed[&choice.prop].clone();
        let mut refuted: Vec<Fact> = Vec::new();
        for prop in choice.alternatives {
            let new = [&[Fact { prop, reasons: Reasons::ONE << depth }], &refuted[..]].concat();
            match deep(|| self.explore(store, new, model, depth + 1, visit))? {
                Outcome::Closed(mut reasons) if reasons.bit(depth) => {
                    reasons.clear_bit(depth);
                    all_reasons |= &reasons;
                    if refuted.len() < MAX_REFUTED
                        && matches!(*store.node(prop), Node::NonNegative(_) | Node::NonZero(_))
                    {
                        refuted.push(Fact { prop: !prop, reasons });
                    }
                }
                outcome => return Ok(outcome),
            }
        }
        Ok(Outcome::Closed(all_reasons))
    }
}
