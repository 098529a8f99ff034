//! Conjunctions of linear constraints over the integers, by Pugh's Omega test. Complete, given enough steps.

use std::collections::BTreeMap;

use dashu_int::ops::{Abs, DivEuclid, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::budget::{Budget, Work, cost};
use super::simplex;
use super::sum::{Id, Model, Sum};
use crate::limits::deep;

/// Rational problems tried before an elimination that makes the problem grow.
const BRANCH_NODES: usize = 16;

/// The case splits that something depends on, one bit for each.
pub type Reasons = UBig;

/// `sum = 0` or `sum ≥ 0`.
#[derive(Clone)]
pub struct Constraint {
    pub sum: Sum,
    pub equality: bool,
    pub reasons: Reasons,
}

pub enum Answer {
    Solution(Model),
    /// The constraints that depend on these splits alone have no solution.
    Conflict(Reasons),
}

/// How to give an eliminated unknown its value once the others have theirs.
enum Undo {
    Define(Id, Sum),
    Between(Id, Vec<Constraint>),
}

pub fn solve(constraints: Vec<Constraint>, budget: &Budget) -> Work<Answer> {
    let mut undo = Vec::new();
    let mut answer = match reduce(constraints, &mut undo, budget)? {
        Err(reasons) => Answer::Conflict(reasons),
        Ok(mut rest) => match simplex::branch(&mut rest, &mut { BRANCH_NODES }, budget)? {
            Some(answer) => answer,
            None => deep(|| project(rest, &mut undo, budget))?,
        },
    };
    if let Answer::Solution(model) = &mut answer {
        for step in undo.into_iter().rev() {
            let (id, value) = match step {
                Undo::Define(id, sum) => (id, sum.value(model)),
                Undo::Between(id, bounds) => (id, nearest_zero(id, &bounds, model)),
            };
            budget.spend(cost(&value))?;
            model.insert(id, value);
        }
    }
    Ok(answer)
}

/// A conflict, if one shows without any search for integer points.
pub fn quick_conflict(constraints: Vec<Constraint>, budget: &Budget) -> Work<Option<Reasons>> {
    Ok(match reduce(constraints, &mut Vec::new(), budget)? {
        Err(reasons) => Some(reasons),
        Ok(mut rest) => match simplex::branch(&mut rest, &mut 1, budget)? {
            Some(Answer::Conflict(reasons)) => Some(reasons),
            _ => None,
        },
    })
}

/// Inequalities, or the reasons for a conflict.
type Reduced = Result<Vec<Constraint>, Reasons>;

/// Removes the equalities, and each unknown that can go exactly without adding constraints.
fn reduce(mut constraints: Vec<Constraint>, undo: &mut Vec<Undo>, budget: &Budget) -> Work<Reduced> {
    loop {
        budget.spend(constraints.iter().map(|constraint| 1 + constraint.sum.cost()).sum())?;
        constraints = match tidy(constraints) {
            Ok(tidied) => tidied,
            conflict => return Ok(conflict),
        };
        if eliminate_equality(&mut constraints, undo) {
            continue;
        }
        let unknowns = survey(&constraints);
        let mut one_sided = unknowns.iter().filter(|(_, sides)| sides.pairs() == 0).peekable();
        if one_sided.peek().is_some() {
            for (id, _) in one_sided {
                budget.spend(constraints.len() / 8)?;
                undo.push(Undo::Between(*id, take_bounds(&mut constraints, *id)));
            }
            continue;
        }
        let cheap = unknowns.iter().filter(|(_, sides)| sides.is_exact() && sides.pairs() <= sides.lower + sides.upper);
        let Some((&id, _)) = cheap.min_by_key(|(_, sides)| sides.pairs()) else { return Ok(Ok(constraints)) };
        let bounds = take_bounds(&mut constraints, id);
        constraints.extend(shadow(id, &bounds, false, budget)?);
        undo.push(Undo::Between(id, bounds));
    }
}

/// Divides out common factors, keeps the strongest of parallel inequalities, and compares opposite ones.
fn tidy(constraints: Vec<Constraint>) -> Reduced {
    let (mut equalities, mut inequalities) = (Vec::new(), Vec::new());
    for Constraint { sum, equality, reasons } in constraints {
        let divisor = sum.divisor();
        match sum.as_number() {
            Some(number) if *number < IBig::ZERO || (equality && !number.is_zero()) => return Err(reasons),
            Some(_) => {}
            None if equality && !(&sum.constant % &divisor).is_zero() => return Err(reasons),
            None if equality => equalities.push(Constraint { sum: sum.divided(&divisor), equality, reasons }),
            None => inequalities.push(Constraint { sum: sum.divided(&divisor), equality, reasons }),
        }
    }
    inequalities.sort_by(|a, b| (&a.sum, &a.reasons).cmp(&(&b.sum, &b.reasons)));
    inequalities.dedup_by(|weaker, kept| weaker.sum.terms == kept.sum.terms);
    for (low, high) in opposites(&inequalities) {
        let (width, reasons) = (&low.sum.constant + &high.sum.constant, &low.reasons | &high.reasons);
        if width < IBig::ZERO {
            return Err(reasons);
        } else if width.is_zero() {
            equalities.push(Constraint { sum: low.sum.clone(), equality: true, reasons });
        }
    }
    equalities.append(&mut inequalities);
    Ok(equalities)
}

/// The pairs that bound one combination from both sides, among sorted inequalities.
fn opposites(sorted: &[Constraint]) -> impl Iterator<Item = (&Constraint, &Constraint)> {
    sorted.iter().filter(|low| low.sum.terms[0].1 > IBig::ZERO).filter_map(|low| {
        let negated = -&low.sum;
        sorted.binary_search_by(|other| other.sum.terms.cmp(&negated.terms)).ok().map(|index| (low, &sorted[index]))
    })
}

/// Solves an equality for an unknown, or else changes variables so that its coefficients fall as in Euclid's algorithm.
fn eliminate_equality(constraints: &mut [Constraint], undo: &mut Vec<Undo>) -> bool {
    let equalities = constraints.iter().filter(|constraint| constraint.equality);
    let terms = equalities.flat_map(|equality| equality.sum.terms.iter().rev().map(move |term| (equality, term)));
    let Some((equality, (id, coefficient))) = terms.min_by_key(|(_, term)| (&term.1).unsigned_abs()) else {
        return false;
    };
    let (id, size) = (*id, coefficient.abs());
    let others = (&equality.sum.without(id) * &coefficient.signum()).divided(&size);
    let (value, reasons) =
        if size.is_one() { (-&others, equality.reasons.clone()) } else { (&Sum::term(id) - &others, Reasons::ZERO) };
    for constraint in constraints {
        if let Some(factor) = constraint.sum.coefficient(id) {
            constraint.sum = constraint.sum.without(id).plus_times(factor, &value);
            constraint.reasons |= &reasons;
        }
    }
    undo.push(Undo::Define(id, value));
    true
}

/// How many inequalities bound an unknown on each side, and their largest coefficients.
#[derive(Default)]
struct Sides {
    lower: usize,
    upper: usize,
    largest_lower: IBig,
    largest_upper: IBig,
}

impl Sides {
    fn pairs(&self) -> usize {
        self.lower * self.upper
    }

    fn is_exact(&self) -> bool {
        self.largest_lower <= IBig::ONE || self.largest_upper <= IBig::ONE
    }
}

fn survey(inequalities: &[Constraint]) -> BTreeMap<Id, Sides> {
    let mut unknowns: BTreeMap<Id, Sides> = BTreeMap::new();
    for (id, coefficient) in inequalities.iter().flat_map(|inequality| &inequality.sum.terms) {
        let Sides { lower, upper, largest_lower, largest_upper } = unknowns.entry(*id).or_default();
        let (count, largest) = if *coefficient > IBig::ZERO { (lower, largest_lower) } else { (upper, largest_upper) };
        *count += 1;
        *largest = coefficient.abs().max(std::mem::take(largest));
    }
    unknowns
}

fn take_bounds(inequalities: &mut Vec<Constraint>, id: Id) -> Vec<Constraint> {
    inequalities.extract_if(.., |inequality| inequality.sum.coefficient(id).is_some()).collect()
}

/// The lower bounds (`sign` 1) or upper bounds (`sign` −1) of an unknown, each with the size of its coefficient.
fn side(id: Id, bounds: &[Constraint], sign: IBig) -> impl Iterator<Item = (&Constraint, IBig)> {
    let sized = bounds.iter().filter_map(move |bound| Some((bound, bound.sum.coefficient(id)? * &sign)));
    sized.filter(|(_, size)| *size > IBig::ZERO)
}

/// What the bounds say of the other unknowns. The real shadow is necessary for a solution; the dark one is sufficient.
fn shadow(id: Id, bounds: &[Constraint], dark: bool, budget: &Budget) -> Work<Vec<Constraint>> {
    let mut shadow = Vec::new();
    for (low, a) in side(id, bounds, IBig::ONE) {
        for (high, b) in side(id, bounds, IBig::NEG_ONE) {
            budget.spend(2 * (low.sum.cost() + high.sum.cost()))?;
            let margin = if dark { (&a - 1) * (&b - 1) } else { IBig::ZERO };
            let sum = (&low.sum * &b).plus_times(&a, &high.sum).plus(-margin);
            shadow.push(Constraint { sum, equality: false, reasons: &low.reasons | &high.reasons });
        }
    }
    Ok(shadow)
}

fn nearest_zero(id: Id, bounds: &[Constraint], model: &Model) -> IBig {
    let room = |(bound, size): (&Constraint, IBig)| bound.sum.without(id).value(model).div_euclid(size);
    let raised = side(id, bounds, IBig::ONE).map(room).fold(IBig::ZERO, |value, room| value.max(-room));
    side(id, bounds, IBig::NEG_ONE).map(room).fold(raised, IBig::min)
}

/// Eliminates one unknown from reduced inequalities, by cases if its shadows differ.
fn project(inequalities: Vec<Constraint>, undo: &mut Vec<Undo>, budget: &Budget) -> Work<Answer> {
    let unknowns = survey(&inequalities).into_iter();
    let best = unknowns
        .min_by_key(|(_, sides)| (!sides.is_exact(), sides.pairs() * (&sides.largest_lower).min(&sides.largest_upper)));
    let Some((id, sides)) = best else { return Ok(Answer::Solution(Model::default())) };
    let mut others = inequalities.clone();
    let bounds = take_bounds(&mut others, id);
    let solve_shadow = |dark| solve([others.clone(), shadow(id, &bounds, dark, budget)?].concat(), budget);

    // Outside the dark shadow, a solution lies close to one of the lower bounds.
    let largest = &sides.largest_upper;
    let splinters: Vec<(&Constraint, IBig)> =
        side(id, &bounds, IBig::ONE).map(|(low, a)| (low, (&a * largest - &a - largest).div_euclid(largest))).collect();
    let count = splinters.iter().fold(IBig::ZERO, |count, (_, last)| count + last + 1) + sides.pairs();
    let strips = opposites(&inequalities).map(|(low, high)| (&low.sum.constant + &high.sum.constant, low, high));
    if let Some((width, low, high)) = strips.min_by(|a, b| a.0.cmp(&b.0)).filter(|strip| strip.0 <= count) {
        return by_cases(&inequalities, &[(low, width)], &low.reasons | &high.reasons, budget);
    }
    match solve_shadow(true)? {
        Answer::Conflict(reasons) if !sides.is_exact() => match solve_shadow(false)? {
            Answer::Solution(_) => {
                let reasons = bounds.iter().fold(reasons, |all, bound| all | &bound.reasons);
                by_cases(&inequalities, &splinters, reasons, budget)
            }
            conflict => Ok(conflict),
        },
        answer => {
            undo.push(Undo::Between(id, bounds));
            Ok(answer)
        }
    }
}

/// Tries each listed sum at each value from 0 to its last. `reasons` are why these cases are all there are.
fn by_cases(all: &[Constraint], cases: &[(&Constraint, IBig)], mut reasons: Reasons, budget: &Budget) -> Work<Answer> {
    for (bound, last) in cases {
        let mut value = IBig::ZERO;
        while value <= *last {
            let case = Constraint { sum: bound.sum.clone().plus(-&value), equality: true, reasons: Reasons::ZERO };
            match solve([all, &[case]].concat(), budget)? {
                Answer::Conflict(more) => reasons |= more,
                solution => return Ok(solution),
            }
            value += 1;
        }
    }
    Ok(Answer::Conflict(reasons))
}
