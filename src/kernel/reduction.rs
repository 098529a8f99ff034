//! Theorems of single steps, for graphs of millions of them: no judgment is built, and no binder is opened.

use smallvec::SmallVec;

use super::scoping::{NamelessRule, definition};
use super::{Kernel, Stop};
use crate::system::Rule;
use crate::term::{Builtin, Op, OpKind, Pattern, Store, Term, Terms};

/// That one term steps to another. An index that points outside them stands for a fresh name.
#[derive(Clone, Copy, Debug)]
pub struct Reduction {
    step: Op,
    from: Term,
    to: Term,
}

impl Reduction {
    pub fn target(self) -> Term {
        self.to
    }
}

/// A rule whose source has matched, and whose premises before `supplied` are proved.
#[derive(Clone)]
pub struct Attempt<'s> {
    rule: &'s Rule,
    from: Term,
    /// Blank where still unknown.
    values: SmallVec<[Term; 8]>,
    supplied: usize,
    wanted: Option<Term>,
}

impl Attempt<'_> {
    /// The term whose step is the next premise, if one is left.
    pub fn wanted(&self) -> Option<Term> {
        self.wanted
    }
}

impl<'s> Kernel<'s> {
    /// Starts on the rule, if its source matches the term.
    #[inline]
    pub fn attempt(&mut self, rule: NamelessRule<'s>, from: Term) -> Result<Option<Attempt<'s>>, Stop> {
        let (NamelessRule { rule, computes }, store) = (rule, &self.store);
        if !store.is_concrete(from) || store.has_hole(from) || (computes && store.loose(from) > 0) {
            return Err(Stop::Open(from));
        }
        let source = &rule.conclusion.parts()[0];
        if !has_constructors(store, source, from) {
            return Ok(None);
        }
        let values = SmallVec::from_elem(Term::default(), rule.metas.len());
        self.advance(Attempt { rule, from, values, supplied: 0, wanted: None }, source, from)
    }

    /// Goes on with this step as the next premise, if it fits.
    #[inline]
    pub fn supply(&mut self, attempt: &Attempt<'s>, premise: Reduction) -> Result<Option<Attempt<'s>>, Stop> {
        if attempt.wanted != Some(premise.from) || attempt.rule.judgment() != premise.step {
            return Ok(None);
        }
        let target = &attempt.rule.premises[attempt.supplied].parts()[1];
        let values = SmallVec::from_slice(&attempt.values);
        self.advance(Attempt { values, supplied: attempt.supplied + 1, ..*attempt }, target, premise.to)
    }

    #[inline]
    fn advance(
        &mut self,
        mut attempt: Attempt<'s>,
        pattern: &Pattern,
        term: Term,
    ) -> Result<Option<Attempt<'s>>, Stop> {
        if !matches(&self.store, attempt.rule, pattern, term, &mut attempt.values) {
            return Ok(None);
        }
        let next = attempt.rule.premises.get(attempt.supplied);
        attempt.wanted = next.map(|premise| self.build(&premise.parts()[0], &attempt.values)).transpose()?;
        Ok(Some(attempt))
    }

    /// The rule's conclusion, if no premise is left and its conditions hold.
    #[inline]
    pub fn conclude(&mut self, attempt: Attempt<'s>) -> Result<Option<Reduction>, Stop> {
        let Attempt { rule, from, mut values, wanted: None, .. } = attempt else { return Ok(None) };
        for condition in &rule.conditions {
            let holds = match definition(condition, |meta| values[meta] == Term::default()) {
                Some((meta, value)) => {
                    let value = self.compute(value, &values)?;
                    matches(&self.store, rule, &Pattern::Meta(meta), value, &mut values)
                }
                None => self.holds(condition, &values)?,
            };
            if !holds {
                return Ok(None);
            }
        }
        let to = self.build(&rule.conclusion.parts()[1], &values)?;
        if self.store.has_hole(to) {
            Err(Stop::Open(to))
        } else {
            Ok(Some(Reduction { step: rule.judgment(), from, to }))
        }
    }

    fn build(&mut self, pattern: &Pattern, values: &[Term]) -> Result<Term, Stop> {
        let Pattern::Apply(op, parts) = pattern else { return self.compute(pattern, values) };
        let mut terms = Terms::new();
        for part in parts {
            terms.push(if let Pattern::Meta(meta) = part { values[*meta] } else { self.build(part, values)? });
        }
        match self.system.signature.operator(*op).kind {
            OpKind::Plain => Ok(self.store.assemble(*op, &terms)),
            OpKind::Builtin(Builtin::Substitute) => {
                Ok(self.metered(|kernel| kernel.store.instantiate(terms[0], terms[1]))?)
            }
            _ => self.operate(*op, &terms),
        }
    }
}

/// Turns most rules away before anything is set up for them.
#[inline]
fn has_constructors(store: &Store, pattern: &Pattern, term: Term) -> bool {
    let agrees = |(pattern, &part): (&Pattern, &Term)| pattern.op().is_none() || pattern.op() == store.op(part);
    agrees((pattern, &term)) && pattern.parts().iter().zip(store.parts(term)).all(agrees)
}

#[inline]
fn matches(store: &Store, rule: &Rule, pattern: &Pattern, term: Term, values: &mut [Term]) -> bool {
    match *pattern {
        Pattern::Meta(meta) if values[meta] == Term::default() => {
            values[meta] = term;
            store.sorts(term).has(rule.metas[meta].sort)
        }
        Pattern::Meta(meta) => values[meta] == term,
        Pattern::Int(ref int) => store.as_int(term) == Some(int),
        Pattern::Apply(op, ref parts) => store.op(term) == Some(op) && parts_match(store, rule, parts, term, values),
        _ => false,
    }
}

fn parts_match(store: &Store, rule: &Rule, patterns: &[Pattern], term: Term, values: &mut [Term]) -> bool {
    patterns.iter().zip(store.parts(term)).all(|(pattern, &part)| matches(store, rule, pattern, part, values))
}
