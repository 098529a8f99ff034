//! Refutes cases that linear arithmetic alone allows. Each round substitutes equalities, multiplies hypotheses,
//! and then splits on what is known of the other terms. An open outcome says nothing.

use dashu_int::IBig;
use dashu_int::ops::Abs;

use super::budget::Work;
use super::cases::{self, Case, Fact, Outcome, Truths, Visit};
use super::props::{Node, Prop};
use super::sum::{Id, Sum};
use super::terms::{Head, Store, Term};
use super::{instances, lemmas, products};

/// How many times definitions are unfolded, one inside another.
pub const ROUNDS: usize = 4;

pub fn refute(store: &mut Store, case: &Case, rounds: usize) -> Work<Outcome> {
    let facts = with_implied_equalities(store, case)?;
    simplify(store, facts, rounds)
}

/// Substitutes until no equality defines a variable.
fn simplify(store: &mut Store, mut facts: Vec<Fact>, rounds: usize) -> Work<Outcome> {
    name_quotients(store, &mut facts)?;
    substitute_equalities(store, &mut facts)?;
    let signs = products::disequality_signs(store, &facts)?;
    facts.extend(signs.into_iter().map(Fact::from));
    split_consistently(store, facts, &mut |store, case| {
        let facts = with_implied_equalities(store, &case)?;
        for fact in &facts {
            if solve(store, fact.prop, true)?.is_some() {
                return simplify(store, facts, rounds);
            }
        }
        match products::conflict(store, &facts)? {
            Some(reasons) => Ok(Outcome::Closed(reasons)),
            None if rounds == 0 => Ok(Outcome::Open),
            None => unfold(store, case, rounds),
        }
    })
}

fn unfold(store: &mut Store, case: Case, rounds: usize) -> Work<Outcome> {
    if let Some(zero) = products::forced_zero(store, &case.facts)? {
        return split_consistently(store, [case.facts, vec![zero]].concat(), &mut |store, case| {
            refute(store, &case, rounds)
        });
    }
    let mut truths = lemmas::unfoldings(store, &case.facts)?;
    let instances = instances::of_universals(store, &case.facts)?;
    // Signs multiply the cases, so unfolding is first tried without them.
    if rounds < ROUNDS || (truths.is_empty() && instances.is_empty()) {
        truths.extend(products::factor_signs(store, &case.facts)?);
        truths.extend(products::roots(store, &case)?);
    }
    let facts = case.facts.into_iter().chain(instances).chain(truths.into_iter().map(Fact::from)).collect();
    split_consistently(store, facts, &mut |store, case| refute(store, &case, rounds - 1))
}

/// Visits only cases whose model respects the laws of its terms. A law joins the facts when a model breaks it.
fn split_consistently(store: &mut Store, facts: Vec<Fact>, visit: &mut Visit) -> Work<Outcome> {
    cases::split(store, facts, &mut |store, mut case| {
        let (count, mut truths) = (case.facts.len(), Truths::new(&case.model));
        for law in lemmas::laws(store, &case.facts)? {
            if !truths.holds(store, law)? {
                case.facts.push(law.into());
            }
        }
        if case.facts.len() == count { visit(store, case) } else { split_consistently(store, case.facts, visit) }
    })
}

/// The facts, and an equality for each inequality that cannot be strict.
fn with_implied_equalities(store: &mut Store, case: &Case) -> Work<Vec<Fact>> {
    let mut facts = case.facts.clone();
    for fact in &case.facts {
        let node = store.node(fact.prop);
        let Node::NonNegative(sum) = &*node else { continue };
        let (prop, strict) = (store.zero(sum.clone()), store.at_least(sum, 1));
        if sum.value(&case.model).is_zero()
            && facts.iter().all(|known| known.prop != prop)
            && let Outcome::Closed(more) = cases::allows(store, &case.facts, strict)?
        {
            facts.push(Fact { prop, reasons: more | &fact.reasons });
        }
    }
    Ok(facts)
}

/// Puts a new variable for each quotient by a number, so that `e = 2 × (e / 2)` can be solved for `e`.
fn name_quotients(store: &mut Store, facts: &mut Vec<Fact>) -> Work<()> {
    // Outermost first: replacing a term leaves the ids of the terms inside it as they are.
    for id in lemmas::ground_terms(store, facts)?.into_iter().rev() {
        if let Term::Apply(Head::Quotient(divisor), arguments) = &*store.term(id) {
            facts.extend(cases::definition(store, id).map(Fact::from));
            facts.extend(products::remainders(store, &arguments[0], divisor).into_iter().map(Fact::from));
            let name = Sum::term(store.fresh());
            for fact in facts.iter_mut() {
                fact.prop = store.replace(fact.prop, id, &name)?;
            }
        }
    }
    Ok(())
}

/// Solves each equality for a term, and replaces that term in the other facts.
fn substitute_equalities(store: &mut Store, facts: &mut [Fact]) -> Work<()> {
    for variables_only in [true, false] {
        for index in 0..facts.len() {
            let Some((id, value)) = solve(store, facts[index].prop, variables_only)? else { continue };
            let reasons = facts[index].reasons.clone();
            for (_, fact) in facts.iter_mut().enumerate().filter(|(other, _)| *other != index) {
                let prop = store.replace(fact.prop, id, &value)?;
                if prop != fact.prop {
                    *fact = Fact { prop, reasons: &fact.reasons | &reasons };
                }
            }
            // Of any other term there is more to be known, so its equality stays.
            if matches!(*store.term(id), Term::Variable(_)) {
                facts[index] = Prop::TRUE.into();
            }
        }
    }
    Ok(())
}

/// If `prop` is an equality that defines a term: that term and its value.
fn solve(store: &Store, prop: Prop, variables_only: bool) -> Work<Option<(Id, Sum)>> {
    let Node::Zero(sum) = &*store.node(prop) else { return Ok(None) };
    let inner = store.subterms(sum.ids().flat_map(|id| store.parts(id)))?;
    let solvable = |(id, coefficient): &&(Id, IBig)| {
        let wanted = match *store.term(*id) {
            Term::Variable(_) => true,
            Term::Apply(..) => !variables_only,
            _ => false,
        };
        wanted && coefficient.abs().is_one() && !inner.contains(id)
    };
    Ok(sum.terms.iter().rev().find(solvable).map(|(id, coefficient)| (*id, &sum.without(*id) * &-coefficient)))
}
