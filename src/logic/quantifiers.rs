//! Replaces quantifiers over linear arithmetic by finitely many cases. The result is always equivalent;
//! a quantifier whose variable is multiplied by a term or passed to a function stays.

use std::collections::BTreeSet;

use dashu_int::IBig;
use dashu_int::ops::{Abs, Gcd};

use super::budget::Work;
use super::cases::definition;
use super::props::{Node, Prop};
use super::sum::{Id, Sum};
use super::terms::{Head, Store, Term};
use crate::limits::deep;

/// A quotient with a longer period than this is given a name instead of one case for each remainder.
const LONG_PERIOD: u8 = 12;
/// How often that is done in a row. Naming alone might go on for ever.
const NAMINGS: usize = 3;

/// Eliminates what half the remaining steps allow.
pub fn try_eliminate(store: &mut Store, prop: Prop) -> Prop {
    let result = store.budget.share(2, || eliminate(store, prop)).unwrap_or(prop);
    store.props.eliminated.extend([(prop, result), (result, result)]);
    result
}

fn eliminate(store: &mut Store, prop: Prop) -> Work<Prop> {
    if let Some(result) = store.props.eliminated.get(&prop) {
        return Ok(*result);
    }
    store.budget.spend(1)?;
    let result = deep(|| match &*store.node(prop) {
        Node::All(parts) => {
            let parts = parts.iter().map(|part| eliminate(store, *part)).collect::<Work<Vec<_>>>()?;
            Ok(store.all(parts))
        }
        Node::Exists(x, body) => eliminate(store, *body).and_then(|body| exists(store, *x, body, NAMINGS)),
        Node::Any(_) | Node::Forall(..) => Ok(!eliminate(store, !prop)?),
        _ => Ok(prop),
    })?;
    store.props.eliminated.insert(prop, result);
    Ok(result)
}

/// `∃x. body`, with the quantifier pushed as far in as it goes.
fn exists(store: &mut Store, x: Id, body: Prop, namings: usize) -> Work<Prop> {
    let mut cases = Vec::new();
    for disjunct in store.disjuncts(body)? {
        let (mut inside, mut outside) = (Vec::new(), Vec::new());
        for conjunct in store.conjuncts(disjunct)? {
            if store.terms_in(&[conjunct])?.contains(&x) { &mut inside } else { &mut outside }.push(conjunct);
        }
        outside.push(deep(|| match inside[..] {
            [] => Ok(Prop::TRUE),
            [only] if matches!(*store.node(only), Node::Any(_)) => exists(store, x, only, namings),
            _ => exists_in_conjunction(store, x, &inside, namings),
        })?);
        cases.push(store.all(outside));
    }
    Ok(store.any(cases))
}

fn exists_in_conjunction(store: &mut Store, x: Id, conjuncts: &[Prop], namings: usize) -> Work<Prop> {
    let body = store.all(conjuncts.iter().copied());
    for conjunct in conjuncts {
        if let Node::Zero(sum) = &*store.node(*conjunct)
            && let Some(coefficient) = sum.coefficient(x)
            && !store.subterms(sum.without(x).ids())?.contains(&x)
        {
            let only_value = store.quotient(&-&sum.without(x), coefficient);
            return store.replace(body, x, &only_value);
        }
    }
    let mut around = BTreeSet::new();
    for id in store.terms_in(&[body])? {
        if store.parts(id).iter().any(|part| *part == x || around.contains(part)) {
            around.insert(id);
        }
    }
    let mut stays = around.iter().any(|id| !store.term(*id).is_linear());
    for part in store.subprops(&[body])? {
        let is_quantifier = matches!(*store.node(part), Node::Exists(..) | Node::Forall(..));
        stays = stays || (is_quantifier && store.terms_in(&[part])?.contains(&x));
    }
    match around.first() {
        _ if stays => Ok(store.exists(x, body)),
        Some(innermost) => unwrap(store, x, body, *innermost, namings),
        None => test_points(store, x, body),
    }
}

/// Gets `x` out of a maximum or a quotient that has it directly in an argument.
fn unwrap(store: &mut Store, x: Id, body: Prop, id: Id, namings: usize) -> Work<Prop> {
    let term = store.term(id);
    let Term::Apply(head, arguments) = &*term else { return Ok(store.exists(x, body)) };
    let Head::Quotient(divisor) = head else {
        let first_wins = store.at_most(&arguments[1], &arguments[0]);
        let (first, second) = (store.replace(body, id, &arguments[0])?, store.replace(body, id, &arguments[1])?);
        let cases = store.choose(first_wins, first, second);
        return exists(store, x, cases, namings);
    };
    let period = divisor / divisor.gcd(arguments[0].coefficient(x).unwrap_or(divisor));
    if period > IBig::from(LONG_PERIOD)
        && namings > 0
        && let Some(defined) = definition(store, id)
    {
        let (name, both) = (store.fresh(), store.all([body, defined]));
        let named = store.replace(both, id, &Sum::term(name))?;
        let without_x = exists(store, x, named, namings - 1)?;
        return exists(store, name, without_x, namings - 1);
    }
    let mut cases = Vec::new();
    let mut value = &Sum::term(x) * &period;
    while value.constant < period && cases.last() != Some(&Prop::TRUE) {
        let case = store.replace(body, x, &value)?;
        cases.push(exists(store, x, case, namings)?);
        value = value.plus(1);
    }
    Ok(store.any(cases))
}

/// Where `x` is in no other term: `body` holds as far down as one likes, or where one of its literals starts to hold.
/// The same is so going up, and the direction with fewer such points is taken.
fn test_points(store: &mut Store, x: Id, body: Prop) -> Work<Prop> {
    let (rising, falling) = (starts(store, x, body, &IBig::ONE)?, starts(store, x, body, &IBig::NEG_ONE)?);
    let (points, direction) = if rising.len() <= falling.len() { (rising, 1) } else { (falling, -1) };
    let far_back = store.map_literals(body, &mut |store, literal| {
        let node = store.node(literal);
        Ok(match (&*node, node.sum().and_then(|sum| sum.coefficient(x))) {
            (_, None) => literal,
            (Node::NonNegative(_), Some(coefficient)) if coefficient * direction < IBig::ZERO => Prop::TRUE,
            (Node::NonZero(_), _) => Prop::TRUE,
            _ => Prop::FALSE,
        })
    })?;
    let mut cases = vec![far_back];
    for point in points {
        if cases.last() != Some(&Prop::TRUE) {
            cases.push(store.replace(body, x, &point)?);
        }
    }
    Ok(store.any(cases))
}

/// The values at which a literal may turn true, as `x` moves up (`direction` 1) or down (−1).
pub fn starts(store: &mut Store, x: Id, body: Prop, direction: &IBig) -> Work<BTreeSet<Sum>> {
    let mut points = BTreeSet::new();
    for part in store.subprops(&[body])? {
        let node = store.node(part);
        let Some((sum, coefficient)) = node.sum().and_then(|sum| Some((sum, sum.coefficient(x)?))) else { continue };
        store.budget.spend(4 * sum.cost())?;
        // With y = direction × x, the literal compares |coefficient| × y + rest with 0.
        let sign = coefficient.signum() * direction;
        let rest = &sum.without(x) * &sign;
        let y = match *node {
            Node::NonNegative(_) if sign < IBig::ZERO => continue,
            Node::NonZero(_) => store.quotient(&-&rest, &coefficient.abs()).plus(1),
            _ => -&store.quotient(&rest, &coefficient.abs()),
        };
        points.insert(&y * direction);
    }
    Ok(points)
}
