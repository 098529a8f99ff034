//! Shared terms in polynomial normal form. Each constructor returns a sum that equals what was asked for
//! in every state, whatever the unknown values are.

use std::collections::BTreeSet;
use std::rc::Rc;

use dashu_int::IBig;
use dashu_int::ops::{Abs, DivEuclid};
use foldhash::HashMap;

use super::budget::{Budget, Work, cost};
use super::evaluate::{Evaluator, factorial, power};
use super::functions::Functions;
use super::props::Props;
use super::sum::{Id, Sum};
use crate::limits::deep;

/// The highest powers that are multiplied out: of one term, and of a longer sum.
const MAX_TERM_POWER: usize = 64;
const MAX_SUM_POWER: usize = 12;

#[derive(Debug, PartialEq, Eq, Hash)]
pub enum Term {
    /// Variables have numbers, not names, so none can clash with the user's.
    Variable(usize),
    /// The variable of a quantifier that lies inside this many others.
    Bound(usize),
    /// Two or more factors, sorted, none of them a product.
    Product(Vec<Id>),
    Apply(Head, Vec<Sum>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    /// Division by this number, which is at least 2.
    Quotient(IBig),
    Max,
    Div,
    Mod,
    Pow,
    Factorial,
    Function(String),
}

impl Term {
    /// Whether linear arithmetic can define this term from its parts.
    pub fn is_linear(&self) -> bool {
        matches!(self, Term::Variable(_) | Term::Bound(_) | Term::Apply(Head::Quotient(_) | Head::Max, _))
    }
}

/// The terms and propositions of one problem. A term's parts have smaller ids than it has.
pub struct Store<'a> {
    pub functions: &'a Functions,
    pub budget: &'a Budget,
    pub props: Props,
    /// Whether some power or factorial of plain numbers was too large to compute.
    pub oversized: bool,
    terms: Vec<Rc<Term>>,
    ids: HashMap<Rc<Term>, Id>,
}

impl<'a> Store<'a> {
    pub fn new(functions: &'a Functions, budget: &'a Budget) -> Store<'a> {
        Store { functions, budget, props: Props::new(), oversized: false, terms: Vec::new(), ids: HashMap::default() }
    }

    pub fn term(&self, id: Id) -> Rc<Term> {
        Rc::clone(&self.terms[id])
    }

    pub fn intern(&mut self, term: Term) -> Id {
        *self.ids.entry(Rc::new(term)).or_insert_with_key(|term| {
            self.terms.push(Rc::clone(term));
            self.terms.len() - 1
        })
    }

    pub fn fresh(&mut self) -> Id {
        self.intern(Term::Variable(self.terms.len()))
    }

    pub fn factors(&self, id: Id) -> Vec<Id> {
        match &*self.terms[id] {
            Term::Product(factors) => factors.clone(),
            _ => vec![id],
        }
    }

    /// The product of terms that are not products.
    pub fn monomial(&mut self, mut factors: Vec<Id>) -> Sum {
        factors.sort_unstable();
        match factors[..] {
            [] => Sum::number(1),
            [only] => Sum::term(only),
            _ => Sum::term(self.intern(Term::Product(factors))),
        }
    }

    pub fn multiply(&mut self, left: &Sum, right: &Sum) -> Work<Sum> {
        self.budget.spend(left.cost() + right.cost())?;
        let mut terms = (right * &left.constant).terms;
        for (first, a) in &left.terms {
            terms.push((*first, a * &right.constant));
            for (second, b) in &right.terms {
                let factors = [self.factors(*first), self.factors(*second)].concat();
                self.budget.spend(factors.len() * (1 + factors.len() / 64) + cost(a) + cost(b))?;
                terms.extend(self.monomial(factors).ids().map(|id| (id, a * b)));
            }
        }
        Ok(Sum::gather(terms, &left.constant * &right.constant))
    }

    /// `dividend / divisor`, for a divisor other than 0. Multiples of the divisor are moved out.
    pub fn quotient(&mut self, dividend: &Sum, divisor: &IBig) -> Sum {
        let size = divisor.abs();
        let nearest = |(id, coefficient): &(Id, IBig)| (*id, (coefficient + (&size - 1u8) / 2u8).div_euclid(&size));
        let mut whole =
            Sum::gather(dividend.terms.iter().map(nearest).collect(), (&dividend.constant).div_euclid(&size));
        let rest = dividend.plus_times(&-&size, &whole);
        if let [(id, coefficient)] = &rest.terms[..]
            && coefficient.is_one()
            && let Term::Apply(Head::Quotient(inner), arguments) = &*self.term(*id)
        {
            // (a/c + k) / d = (a + k×c) / (c×d)
            whole = &whole + &self.quotient(&arguments[0].clone().plus(&rest.constant * inner), &(inner * size));
        } else if !rest.terms.is_empty() {
            let common = rest.divisor_with(&size);
            let term = Term::Apply(Head::Quotient(size / &common), vec![rest.divided(&common)]);
            whole = &whole + &Sum::term(self.intern(term));
        }
        &whole * &divisor.signum()
    }

    pub fn apply(&mut self, head: Head, arguments: Vec<Sum>) -> Work<Sum> {
        self.budget.spend(4 * arguments.iter().map(Sum::cost).sum::<usize>())?;
        Ok(match self.simplified(&head, &arguments)? {
            Some(sum) => sum,
            None => Sum::term(self.intern(Term::Apply(head, arguments))),
        })
    }

    fn simplified(&mut self, head: &Head, arguments: &[Sum]) -> Work<Option<Sum>> {
        let numbers: Option<Vec<IBig>> = arguments.iter().map(|sum| sum.as_number().cloned()).collect();
        Ok(match (head, arguments, numbers.as_deref()) {
            (Head::Quotient(divisor), [dividend], _) => Some(self.quotient(dividend, divisor)),
            (Head::Max, [a, b], _) => (a - b).as_number().map(|lead| if *lead > IBig::ZERO { a } else { b }.clone()),
            (Head::Div | Head::Mod, [a, b], _) => b.as_number().filter(|b| !b.is_zero()).map(|b| {
                let quotient = self.quotient(a, b);
                if *head == Head::Div { quotient } else { a.plus_times(&-b, &quotient) }
            }),
            (Head::Pow, _, Some([base, exponent])) if *exponent >= IBig::ZERO => {
                self.computed(power(base, exponent))?
            }
            (Head::Pow, [base, exponent], None) => self.multiplied_out(base, exponent)?,
            (Head::Factorial, _, Some([n])) if *n >= IBig::ZERO => self.computed(factorial(n))?,
            // A call that is in the table already could not be evaluated the first time.
            (Head::Function(name), _, Some(numbers))
                if !self.ids.contains_key(&Term::Apply(head.clone(), arguments.to_vec())) =>
            {
                let mut evaluator = Evaluator::new(self.functions, self.budget);
                self.budget.share(4, || evaluator.call(name, numbers.to_vec())).map(Sum::number)
            }
            _ => None,
        })
    }

    fn computed(&mut self, value: Option<IBig>) -> Work<Option<Sum>> {
        self.oversized |= value.is_none();
        let sum = value.map(Sum::number);
        self.budget.spend(sum.as_ref().map_or(1, Sum::cost))?;
        Ok(sum)
    }

    fn multiplied_out(&mut self, base: &Sum, exponent: &Sum) -> Work<Option<Sum>> {
        let limit = if base.terms.len() == 1 && base.constant.is_zero() { MAX_TERM_POWER } else { MAX_SUM_POWER };
        let count = exponent.as_number().and_then(|n| usize::try_from(n).ok()).filter(|n| *n <= limit);
        count.map(|count| (0..count).try_fold(Sum::number(1), |product, _| self.multiply(&product, base))).transpose()
    }

    /// Replaces terms, all at once. `replacements` also remembers the results so far.
    pub fn replace_in_sum(&mut self, sum: &Sum, replacements: &mut HashMap<Id, Sum>) -> Work<Sum> {
        let (mut terms, mut constant) = (Vec::new(), sum.constant.clone());
        for (id, coefficient) in &sum.terms {
            let part = &self.replace_in_term(*id, replacements)? * coefficient;
            self.budget.spend(part.cost())?;
            terms.extend(part.terms);
            constant += part.constant;
        }
        Ok(Sum::gather(terms, constant))
    }

    fn replace_in_term(&mut self, id: Id, replacements: &mut HashMap<Id, Sum>) -> Work<Sum> {
        if let Some(known) = replacements.get(&id) {
            return Ok(known.clone());
        }
        let result = deep(|| match &*self.term(id) {
            Term::Variable(_) | Term::Bound(_) => Ok(Sum::term(id)),
            Term::Product(factors) => factors.iter().try_fold(Sum::number(1), |product, factor| {
                let factor = self.replace_in_term(*factor, replacements)?;
                self.multiply(&product, &factor)
            }),
            Term::Apply(head, old) => {
                let new = old.iter().map(|sum| self.replace_in_sum(sum, replacements)).collect::<Work<Vec<_>>>()?;
                if new == *old { Ok(Sum::term(id)) } else { self.apply(head.clone(), new) }
            }
        })?;
        replacements.insert(id, result.clone());
        Ok(result)
    }

    /// The terms directly inside this one.
    pub fn parts(&self, id: Id) -> Vec<Id> {
        match &*self.terms[id] {
            Term::Variable(_) | Term::Bound(_) => Vec::new(),
            Term::Product(factors) => factors.clone(),
            Term::Apply(_, arguments) => arguments.iter().flat_map(Sum::ids).collect(),
        }
    }

    /// These terms and all that they contain.
    pub fn subterms(&self, roots: impl IntoIterator<Item = Id>) -> Work<BTreeSet<Id>> {
        let mut found = BTreeSet::new();
        let mut pending: Vec<Id> = roots.into_iter().collect();
        while let Some(id) = pending.pop() {
            self.budget.spend(1)?;
            if found.insert(id) {
                pending.extend(self.parts(id));
            }
        }
        Ok(found)
    }

    /// Whether `sum` is free of bound variables.
    pub fn is_ground(&self, sum: &Sum) -> Work<bool> {
        Ok(self.subterms(sum.ids())?.iter().all(|id| !matches!(*self.terms[*id], Term::Bound(_))))
    }

    /// Writes `sum` as `factor × cofactor + rest`, and returns the last two.
    pub fn factor_out(&mut self, sum: &Sum, factor: Id) -> Work<(Sum, Sum)> {
        let (mut cofactor, mut rest) = (Sum::default(), Sum::number(sum.constant.clone()));
        for (id, coefficient) in &sum.terms {
            self.budget.spend(cofactor.cost())?;
            let mut factors = self.factors(*id);
            match factors.iter().position(|other| *other == factor) {
                Some(index) => {
                    factors.remove(index);
                    cofactor = cofactor.plus_times(coefficient, &self.monomial(factors));
                }
                None => rest.terms.push((*id, coefficient.clone())),
            }
        }
        Ok((cofactor, rest))
    }
}
