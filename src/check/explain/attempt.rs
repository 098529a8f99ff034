//! Fits a rule to a step as well as it goes, and lists what does not fit.

use super::terms::instance;
use crate::kernel::{Kernel, Stop};
use crate::syntax::{Style, print};
use crate::system::Rule;
use crate::term::{Builtin, Occurs, OpKind, Pattern, Store, Term, Terms};

/// The most combinations of bound names and groupings that are tried for one rule.
const MOST_ATTEMPTS: usize = 48;

/// A part of the conclusion, or of the premise at this position among those written.
#[derive(Clone, Debug, Default)]
pub struct Place {
    pub premise: Option<usize>,
    pub path: Vec<usize>,
    /// Whether the path still follows the text.
    is_exact: bool,
}

impl Place {
    fn of(premise: Option<usize>) -> Self {
        Self { premise, path: Vec::new(), is_exact: true }
    }

    fn inside(&self, position: usize, is_exact: bool) -> Self {
        let is_exact = is_exact && self.is_exact;
        Self {
            premise: self.premise,
            path: self.path.iter().copied().chain(is_exact.then_some(position)).collect(),
            is_exact,
        }
    }
}

#[derive(Clone)]
pub enum Flaw<'r> {
    Shape {
        pattern: &'r Pattern,
        found: Term,
        place: Place,
    },
    Sort {
        meta: usize,
        found: Term,
        place: Place,
    },
    /// The pattern has a value, and it is another.
    Differs {
        pattern: &'r Pattern,
        wanted: Term,
        found: Term,
        place: Place,
    },
    Undefined {
        operation: Term,
    },
    Captured {
        name: Term,
        binder: Term,
    },
    /// By position in the rule.
    Missing(usize),
    /// By position among those written.
    Extra(usize),
    Condition(&'r Pattern),
}

impl Flaw<'_> {
    /// Whether the rule is not even for judgments like this one.
    pub fn rules_out(&self) -> bool {
        matches!(self, Flaw::Shape { place, .. } | Flaw::Sort { place, .. } if place.premise.is_none())
    }

    fn weight(&self) -> usize {
        match self {
            Flaw::Shape { place, .. } if self.rules_out() => 100 - 10 * place.path.len().min(5),
            Flaw::Sort { .. } if self.rules_out() => 40,
            Flaw::Missing(_) | Flaw::Extra(_) | Flaw::Shape { .. } => 4,
            Flaw::Differs { .. } | Flaw::Sort { .. } | Flaw::Undefined { .. } => 3,
            Flaw::Condition(_) => 2,
            Flaw::Captured { .. } => 1,
        }
    }
}

#[derive(Clone)]
pub struct Attempt<'r> {
    pub rule: &'r Rule,
    pub values: Vec<Option<Term>>,
    /// Where each value was read.
    pub places: Vec<Option<Place>>,
    pub flaws: Vec<Flaw<'r>>,
    /// For each premise that is written, its position in the rule.
    pub positions: Vec<Option<usize>>,
    /// What cannot be compared until more is known.
    waiting: Vec<(&'r Pattern, Term, Place)>,
    /// The names to try for a bound one.
    names: Vec<Term>,
    /// The way taken at each choice, and how many there were.
    choices: Vec<(usize, usize)>,
    next_choice: usize,
}

impl<'r> Attempt<'r> {
    /// The attempt with the lightest flaws.
    pub fn best(kernel: &mut Kernel, rule: &'r Rule, conclusion: Term, premises: &[Term]) -> Self {
        let mut names = kernel.store.free_names(&premises[..premises.len().min(16)]);
        names.reverse();
        let (values, places, positions) =
            (vec![None; rule.metas.len()], vec![None; rule.metas.len()], vec![None; premises.len()]);
        let mut blank = Self {
            rule,
            values,
            places,
            flaws: Vec::new(),
            positions,
            waiting: Vec::new(),
            names,
            choices: Vec::new(),
            next_choice: 0,
        };
        let mut best: Option<Self> = None;
        for _ in 0..MOST_ATTEMPTS {
            let mut attempt = blank.clone();
            attempt.run(kernel, conclusion, premises);
            blank.choices = attempt.choices[..attempt.next_choice].to_vec();
            best = Some(best.filter(|best| best.weight() <= attempt.weight()).unwrap_or(attempt));
            while blank.choices.pop_if(|(taken, ways)| *taken + 1 >= *ways).is_some() {}
            let Some((taken, _)) = blank.choices.last_mut() else { break };
            *taken += 1;
        }
        best.unwrap_or(blank)
    }

    pub fn weight(&self) -> usize {
        self.flaws.iter().map(Flaw::weight).sum()
    }

    fn choose(&mut self, ways: usize) -> usize {
        if self.next_choice == self.choices.len() {
            self.choices.push((0, ways));
        }
        self.next_choice += 1;
        self.choices[self.next_choice - 1].0.min(ways - 1)
    }

    /// The last part of a judgment is most often its result, so it is compared last, with what the premises give.
    fn run(&mut self, kernel: &mut Kernel, conclusion: Term, premises: &[Term]) {
        let (patterns, parts) = (self.rule.conclusion.parts(), Terms::from_slice(kernel.store.parts(conclusion)));
        let inputs = parts.len().saturating_sub(1).max(parts.len().min(1));
        let fit_parts = |this: &mut Self, kernel: &mut Kernel, range: std::ops::Range<usize>| {
            range.for_each(|at| this.fit(kernel, &patterns[at], parts[at], Place::of(None).inside(at, true)));
        };
        fit_parts(self, kernel, 0..inputs);
        self.settle(kernel);
        self.fit_premises(kernel, premises);
        fit_parts(self, kernel, inputs..parts.len());
        self.settle(kernel);
        let mut conditions: Vec<&Pattern> = self.rule.conditions.iter().collect();
        for _ in 0..conditions.len() {
            conditions.retain(|condition| !self.test(kernel, condition));
            self.settle(kernel);
        }
        self.read_replacements(kernel);
    }

    /// Where nothing else gives the `t` of `A[t/x]`, takes what stands at the first `x`.
    fn read_replacements(&mut self, kernel: &mut Kernel) {
        for (pattern, found, place) in std::mem::take(&mut self.waiting) {
            if let (true, [body, Pattern::Meta(meta), Pattern::Meta(name)]) =
                (pattern.is(Builtin::Substitute), pattern.parts())
                && let (None, Some(name)) = (self.values[*meta], self.values[*name])
                && let Some(Ok(body)) = self.known(body).map(|values| kernel.compute(body, &values))
                && self.flaws.is_empty()
            {
                let part = facing(&mut kernel.store, body, name, found);
                let part = part.filter(|&part| kernel.store.is_of(part, self.rule.metas[*meta].sort));
                self.values[*meta] = part.or(Some(name));
            }
            self.fit(kernel, pattern, found, place);
        }
    }

    /// Premises that fit exactly are paired first, so that a missing one does not shift the blame onto the others.
    fn fit_premises(&mut self, kernel: &mut Kernel, premises: &[Term]) {
        let mut unpaired: Vec<usize> = (0..self.rule.premises.len()).collect();
        for exact in [true, false] {
            unpaired.retain(|&position| {
                let pattern = &self.rule.premises[position];
                let free = (0..premises.len()).filter(|&written| {
                    self.positions[written].is_none() && kernel.store.op(premises[written]) == pattern.op()
                });
                let tried: Vec<usize> = free.take(16).collect();
                let trials = tried.into_iter().map(|written| {
                    let mut trial = self.clone();
                    trial.positions[written] = Some(position);
                    trial.fit(kernel, pattern, premises[written], Place::of(Some(written)));
                    trial.settle(kernel);
                    // A premise about the wrong thing says nothing of the result that the right one would have.
                    let is_input = |place: &Place| place.premise == Some(written) && place.path.first().is_some_and(|&part| part + 1 < pattern.parts().len());
                    if trial.flaws.iter().any(|flaw| matches!(flaw, Flaw::Differs { place, .. } | Flaw::Shape { place, .. } if is_input(place))) {
                        trial.values.clone_from(&self.values);
                    }
                    (trial.weight() + trial.waiting.len(), written.abs_diff(position), trial)
                });
                let best = trials
                    .min_by_key(|trial| (trial.0, trial.1))
                    .filter(|trial| !exact || trial.0 <= self.weight() + self.waiting.len());
                best.map(|(.., trial)| *self = trial).is_none()
            });
        }
        self.flaws.extend(unpaired.into_iter().map(Flaw::Missing));
        self.flaws
            .extend((0..premises.len()).filter(|&written| self.positions[written].is_none()).take(3).map(Flaw::Extra));
    }

    pub fn known(&self, pattern: &Pattern) -> Option<Vec<Term>> {
        pattern
            .metas()
            .all(|meta| self.values[meta].is_some())
            .then(|| self.values.iter().map(|value| value.unwrap_or_default()).collect())
    }

    /// A premise as text, with `?` for what is not known.
    fn as_goal(&self, kernel: &mut Kernel, premise: &Pattern) -> String {
        let system = kernel.system;
        let known = |part: &Pattern| {
            part.op().is_none_or(|op| !system.signature.operator(op).is_computed()) || self.known(part).is_some()
        };
        let parts =
            premise.parts().iter().map(|part| if known(part) { part.clone() } else { Pattern::Meta(usize::MAX) });
        let goal = Pattern::Apply(premise.op().unwrap_or_default(), parts.collect());
        let term = instance(kernel, &goal, &[], &self.values, true);
        print(&system.grammar, &kernel.store, term, Style { most: 10_000, ..Style::WHOLE })
    }

    fn fit(&mut self, kernel: &mut Kernel, pattern: &'r Pattern, found: Term, place: Place) {
        let operator = pattern.op().map(|op| kernel.system.signature.operator(op));
        let is_rigid = operator
            .is_some_and(|operator| matches!(operator.kind, OpKind::Plain | OpKind::Associative | OpKind::Unordered));
        match (pattern, operator) {
            (&Pattern::Meta(meta), _) if self.values[meta].is_none() => {
                if !kernel.store.sorts(found).has(self.rule.metas[meta].sort) {
                    self.flaws.push(Flaw::Sort { meta, found, place: place.clone() });
                }
                (self.values[meta], self.places[meta]) = (Some(found), Some(place));
            }
            _ if is_rigid
                && kernel.store.op(found) != pattern.op()
                && (place.premise.is_none() || self.known(pattern).is_none()) =>
            {
                self.flaws.push(Flaw::Shape { pattern, found, place });
            }
            (_, Some(operator))
                if is_rigid
                    && kernel.store.op(found) == pattern.op()
                    && (self.known(pattern).is_none() || (operator.kind == OpKind::Plain && !operator.is_binder())) =>
            {
                let parts = self.parts(kernel, pattern, found);
                for (at, (part, term)) in pattern.parts().iter().zip(parts).enumerate() {
                    self.fit(kernel, part, term, place.inside(at, operator.kind == OpKind::Plain));
                }
            }
            _ => match self.known(pattern).map(|values| kernel.compute(pattern, &values)) {
                None => self.waiting.push((pattern, found, place)),
                Some(Ok(wanted)) if wanted != found => self.flaws.push(Flaw::Differs { pattern, wanted, found, place }),
                Some(Err(Stop::Undefined(operation))) => self.flaws.push(Flaw::Undefined { operation }),
                Some(_) => {}
            },
        }
    }

    /// The parts of a term with the pattern's constructor, in one of the ways to take it apart.
    fn parts(&mut self, kernel: &mut Kernel, pattern: &Pattern, term: Term) -> Terms {
        let (op, store) = (pattern.op().unwrap_or_default(), &mut kernel.store);
        let (operator, mut parts) = (store.signature.operator(op), Terms::from_slice(store.parts(term)));
        match operator.kind {
            OpKind::Unordered => parts.rotate_left(self.choose(2)),
            OpKind::Associative => {
                let items = store.chain(op, term);
                let (first, second) = items.split_at(1 + self.choose(items.len() - 1));
                parts = [first, second]
                    .map(|items| {
                        items
                            .iter()
                            .rev()
                            .copied()
                            .reduce(|rest, item| store.assemble(op, &[item, rest]))
                            .unwrap_or(term)
                    })
                    .into_iter()
                    .collect();
            }
            _ if operator.is_binder() => {
                let Some(opened) = store.open_afresh(term, &[]) else { return parts };
                parts = opened;
                for slot in (0..parts.len()).filter(|&slot| operator.binds(slot)) {
                    let names: Vec<Term> = [parts[slot]]
                        .into_iter()
                        .chain(
                            self.names
                                .iter()
                                .copied()
                                .filter(|&name| name != parts[slot] && store.is_of(name, operator.slots[slot])),
                        )
                        .collect();
                    let name = pattern.parts()[slot]
                        .metas()
                        .next()
                        .and_then(|meta| self.values[meta])
                        .unwrap_or_else(|| names[self.choose(names.len())]);
                    if store.occurs(name, term) == Occurs::Yes {
                        self.flaws.push(Flaw::Captured { name, binder: term });
                    }
                    let fresh = std::mem::replace(&mut parts[slot], name);
                    for body in (0..parts.len()).filter(|&body| operator.scope(body).contains(&slot)) {
                        parts[body] = store.substitute(parts[body], fresh, name);
                    }
                }
            }
            _ => {}
        }
        parts
    }

    /// Compares what has become known, and reads a missing value of an extended dictionary off the whole.
    fn settle(&mut self, kernel: &mut Kernel) {
        for (pattern, found, place) in std::mem::take(&mut self.waiting) {
            if let (true, [_, key, value]) =
                (pattern.is(Builtin::Extend) || pattern.is(Builtin::Update), pattern.parts())
                && self.known(value).is_none()
                && let Some(entry) = self
                    .known(key)
                    .and_then(|values| kernel.compute(key, &values).ok())
                    .and_then(|key| kernel.store.entry(found, key))
                && matches!(value, Pattern::Meta(_))
            {
                self.fit(kernel, value, entry, place.inside(0, false));
            }
            self.fit(kernel, pattern, found, place);
        }
    }

    /// Returns whether the condition could be seen to.
    fn test(&mut self, kernel: &mut Kernel, condition: &'r Pattern) -> bool {
        if let Some(values) = self.known(condition) {
            self.flaws.extend((kernel.holds(condition, &values) != Ok(true)).then_some(Flaw::Condition(condition)));
            return true;
        }
        let ([one, other], true) = (condition.parts(), condition.is(Builtin::Equal)) else { return false };
        let Some((values, known, unknown)) = [(one, other), (other, one)]
            .into_iter()
            .find_map(|(known, unknown)| Some((self.known(known)?, known, unknown)))
        else {
            return false;
        };
        match kernel.compute(known, &values) {
            Ok(value) => self.fit(kernel, unknown, value, Place::default()),
            Err(Stop::Undefined(operation)) => self.flaws.push(Flaw::Undefined { operation }),
            Err(_) => {}
        }
        true
    }
}

/// A rule whose conclusion has the form of a goal.
pub struct Expansion {
    pub rule: usize,
    /// Its premises for this goal, with `?` for what they must find out.
    pub premises: Vec<String>,
}

/// Looks at the form alone, so that it does not give away which rule leads to a proof.
pub fn expansions(kernel: &mut Kernel, goal: Term) -> Vec<Expansion> {
    let system = kernel.system;
    let rules = system.rules_for(kernel.store.op(goal).unwrap_or_default());
    let expansion = |&rule: &usize| {
        let attempt = Attempt::best(kernel, &system.rules[rule], goal, &[]);
        attempt
            .flaws
            .iter()
            .all(|flaw| !flaw.rules_out() && !matches!(flaw, Flaw::Differs { pattern: Pattern::Meta(_), .. }))
            .then_some(())?;
        let premises = attempt.rule.premises.iter().map(|premise| attempt.as_goal(kernel, premise));
        Some(Expansion { rule, premises: premises.collect() })
    };
    rules.iter().filter_map(expansion).collect()
}

/// The premises that a rule needs for a goal beside those written, each with the written one that should follow it.
pub fn missing(kernel: &mut Kernel, rule: usize, goal: Term, written: &[Term]) -> Vec<(Option<usize>, String)> {
    let attempt = Attempt::best(kernel, &kernel.system.rules[rule], goal, written);
    let lacking = attempt.rule.premises.iter().enumerate().filter(|&(at, _)| !attempt.positions.contains(&Some(at)));
    let next = |at: usize| attempt.positions.iter().position(|&other| other > Some(at));
    lacking.map(|(at, premise)| (next(at), attempt.as_goal(kernel, premise))).collect()
}

/// For each premise that is written, the position in the rule that it comes closest to.
pub fn positions(kernel: &mut Kernel, rule: usize, goal: Term, written: &[Term]) -> Vec<Option<usize>> {
    Attempt::best(kernel, &kernel.system.rules[rule], goal, written).positions
}

/// The part of `other` that stands where `term` first has the name. Bound variables in it become names.
fn facing(store: &mut Store, mut term: Term, name: Term, mut other: Term) -> Option<Term> {
    while term != name {
        let op = store.op(term).filter(|&op| store.op(other) == Some(op))?;
        let slot = store.parts(term).iter().position(|&part| store.occurs(name, part) == Occurs::Yes)?;
        let others = match store.signature.operator(op).is_binder() {
            true => store.open_afresh(other, &[])?,
            false => Terms::from_slice(store.parts(other)),
        };
        (term, other) = (store.parts(term)[slot], *others.get(slot)?);
    }
    Some(other)
}
