//! Whether a condition holds.
//! With arbitrary terms, true and false both mean "for every value"; all else is `Stop::Open`.

use super::schemes::is_scheme_of;
use super::{Kernel, Stop};
use crate::limits::deep;
use crate::term::{Builtin, Occurs, Op, Pattern, Sort, SortKind, Term};

/// Every comparison as `=`, `<` or `∈`: that test, whether its sides are swapped, and whether its answer is reversed.
pub(super) fn basic(builtin: Builtin) -> (Builtin, bool, bool) {
    match builtin {
        Builtin::Unequal => (Builtin::Equal, false, true),
        Builtin::Greater => (Builtin::Less, true, false),
        Builtin::AtLeast => (Builtin::Less, false, true),
        Builtin::AtMost => (Builtin::Less, true, true),
        Builtin::NotIn => (Builtin::In, false, true),
        other => (other, false, false),
    }
}

impl Kernel<'_> {
    pub fn holds(&mut self, condition: &Pattern, values: &[Term]) -> Result<bool, Stop> {
        match (self.builtin_of(condition), condition.parts()) {
            (Some(Builtin::Not), [inner]) => deep(|| self.holds(inner, values)).map(|holds| !holds),
            (Some(connective @ (Builtin::And | Builtin::Or)), [one, other]) => deep(|| {
                let decisive = Ok(connective == Builtin::Or);
                let first = self.holds(one, values);
                let second = if first == decisive { decisive } else { self.holds(other, values) };
                if second == decisive { decisive } else { first.and(second) }
            }),
            (Some(builtin), parts) => match self.test(builtin, parts, values) {
                Err(Stop::Undefined(_)) => Ok(false),
                answer => answer,
            },
            (None, _) => Err(Stop::Open(self.compute(condition, values)?)),
        }
    }

    pub(super) fn builtin_of(&self, pattern: &Pattern) -> Option<Builtin> {
        self.system.signature.builtin(pattern.op()?)
    }

    fn test(&mut self, builtin: Builtin, parts: &[Pattern], values: &[Term]) -> Result<bool, Stop> {
        let (test, swapped, reversed) = basic(builtin);
        if let (Builtin::In, [element, set]) = (test, parts)
            && (set.is(Builtin::FreeNames) || set.is(Builtin::Domain))
        {
            let (name, holder) = (self.compute(element, values)?, self.compute(&set.parts()[0], values)?);
            if set.is(Builtin::Domain) && self.default_of(holder).is_some() {
                return Err(Stop::Undefined(self.store.stuck(Builtin::Domain.op(), &[holder], Sort::CONDITION)));
            }
            let found = if set.is(Builtin::Domain) { self.is_key(name, holder) } else { self.is_free(name, holder) };
            return Ok(found? != reversed);
        }
        let mut terms = self.compute_all(parts, values)?;
        if swapped {
            terms.reverse();
        }
        let answer = match (test, &terms[..]) {
            (Builtin::Equal, &[one, other]) => self.are_equal(one, other)?,
            (Builtin::Less, &[one, other]) => match (self.store.as_int(one), self.store.as_int(other)) {
                (Some(one), Some(other)) => one < other,
                _ => one != other && self.assumed(test, &terms)?,
            },
            (Builtin::Valid, &[assertion]) => self.is_valid(assertion)?,
            (Builtin::In, &[element, set]) => self.is_element(element, set)?,
            (Builtin::Subset, &[small, large]) if !self.store.is_opaque(small) => {
                let mut elements = self.store.parts(small).to_vec().into_iter();
                elements.try_fold(true, |all, element| Ok::<_, Stop>(all && self.is_element(element, large)?))?
            }
            (Builtin::Instantiates | Builtin::Generalises, _)
                if terms.iter().all(|&term| self.store.is_concrete(term)) =>
            {
                let answer =
                    self.metered(|kernel| is_scheme_of(&mut kernel.store, terms[0], terms[1], terms.get(2)))?;
                answer.ok_or_else(|| Stop::Open(self.store.stuck(test.op(), &terms, Sort::CONDITION)))?
            }
            _ => self.assumed(test, &terms)?,
        };
        Ok(answer != reversed)
    }

    /// What was assumed of a test on arbitrary terms.
    fn assumed(&mut self, test: Builtin, parts: &[Term]) -> Result<bool, Stop> {
        match self.residue(test.op(), parts, Sort::CONDITION, false) {
            Err(Stop::Open(test)) => self.compare_integers(test)?.ok_or(Stop::Open(test)),
            value => Ok(value? == self.store.constant(Op::TRUE)),
        }
    }

    /// What was assumed of `name ∈ fv(holder)` or `name ∈ dom(holder)`.
    fn assumed_in(&mut self, name: Term, names_of: Builtin, holder: Term) -> Result<bool, Stop> {
        let names = self.store.stuck(names_of.op(), &[holder], Sort::NAMES);
        self.assumed(Builtin::In, &[name, names])
    }

    fn are_equal(&mut self, one: Term, other: Term) -> Result<bool, Stop> {
        if one == other || self.store.are_apart(one, other) {
            return Ok(one == other);
        }
        self.assumed(Builtin::Equal, &[one, other])
    }

    pub(super) fn is_element(&mut self, element: Term, set: Term) -> Result<bool, Stop> {
        if matches!(self.store.collection_kind(set), Some(SortKind::Set(_)))
            && self.store.is_concrete(element)
            && self.store.is_concrete(set)
        {
            return Ok(self.store.parts(set).binary_search_by_key(&element.index(), |other| other.index()).is_ok());
        }
        let (elements, rest) = self.store.elements(set);
        self.spend(elements.len() as u64 / 4)?;
        let found = elements.contains(&element)
            || elements
                .into_iter()
                .try_fold(false, |any, other| Ok::<_, Stop>(any || self.are_equal(element, other)?))?;
        rest.filter(|_| !found).map_or(Ok(found), |rest| self.assumed(Builtin::In, &[element, rest]))
    }

    fn is_free(&mut self, name: Term, term: Term) -> Result<bool, Stop> {
        let occurs = if self.store.is_name(name) {
            self.metered(|kernel| kernel.store.occurs(name, term))?
        } else {
            Occurs::Maybe
        };
        if occurs != Occurs::Maybe {
            return Ok(occurs == Occurs::Yes);
        }
        self.assumed_in(name, Builtin::FreeNames, term)
    }

    pub(super) fn is_key(&mut self, key: Term, collection: Term) -> Result<bool, Stop> {
        match self.operate(Builtin::Lookup.op(), &[collection, key]) {
            Ok(_) => Ok(true),
            Err(Stop::Undefined(_)) => Ok(false),
            Err(Stop::Open(lookup)) => self.assumed_in(key, Builtin::Domain, self.store.parts(lookup)[0]),
            Err(limit) => Err(limit),
        }
    }

    pub(super) fn is_assumed_key(&mut self, key: Term, collection: Term) -> Option<bool> {
        self.assumed_in(key, Builtin::Domain, collection).ok()
    }
}
