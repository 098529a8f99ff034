//! The value of a pattern: constructors, arithmetic, substitution and the other built-in operations.

use dashu_int::IBig;
use dashu_int::ops::{BitTest, DivEuclid, RemEuclid};

use super::collections::has_key_twice;
use super::{Kernel, Stop};
use crate::limits::{Limit, Max, deep};
use crate::term::{Builtin, Op, OpKind, Pattern, Sort, Term, Terms};

impl<'s> Kernel<'s> {
    #[inline]
    pub fn compute(&mut self, pattern: &Pattern, values: &[Term]) -> Result<Term, Stop> {
        if let Pattern::Meta(meta) = pattern { Ok(values[*meta]) } else { self.compute_compound(pattern, values) }
    }

    fn compute_compound(&mut self, pattern: &Pattern, values: &[Term]) -> Result<Term, Stop> {
        match pattern {
            Pattern::Meta(meta) => Ok(values[*meta]),
            Pattern::Int(int) => Ok(self.store.int(int)),
            Pattern::Name(sort, name) => Ok(self.store.name(*sort, name)),
            Pattern::Term(term) => Ok(*term),
            Pattern::Apply(op, parts) if parts.is_empty() => Ok(self.store.constant(*op)),
            Pattern::Apply(op, parts) if *op == Builtin::Truth.op() => {
                let chosen = if self.holds(&parts[0], values)? { 1 } else { 2 };
                self.compute(&parts[chosen], values)
            }
            // Most have few parts, which are cheaper in an array.
            Pattern::Apply(op, parts) if parts.len() <= 4 => deep(|| {
                let mut terms = [Term::default(); 4];
                for (term, part) in terms.iter_mut().zip(parts) {
                    *term = self.compute(part, values)?;
                }
                self.operate(*op, &terms[..parts.len()])
            }),
            Pattern::Apply(op, parts) => {
                let terms = deep(|| self.compute_all(parts, values))?;
                self.operate(*op, &terms)
            }
        }
    }

    #[inline]
    pub(super) fn compute_all(&mut self, patterns: &[Pattern], values: &[Term]) -> Result<Terms, Stop> {
        let mut terms = Terms::new();
        for pattern in patterns {
            terms.push(self.compute(pattern, values)?);
        }
        Ok(terms)
    }

    /// Whether the pattern computes to the term. It builds only what it cannot compare in place.
    pub fn is_instance(&mut self, term: Term, pattern: &Pattern, values: &[Term]) -> Result<bool, Stop> {
        match pattern {
            Pattern::Meta(meta) => Ok(values[*meta] == term),
            Pattern::Apply(op, parts) if self.system.signature.operator(*op).is_free() => {
                if self.store.op(term) != Some(*op) || self.store.parts(term).len() != parts.len() {
                    return Ok(false);
                }
                for (position, part) in parts.iter().enumerate() {
                    let own = self.store.parts(term)[position];
                    let same = if let Pattern::Meta(meta) = part {
                        values[*meta] == own
                    } else {
                        deep(|| self.is_instance(own, part, values))?
                    };
                    if !same {
                        return Ok(false);
                    }
                }
                Ok(true)
            }
            _ => Ok(self.compute(pattern, values)? == term),
        }
    }

    /// Any operator but a condition, applied to terms.
    #[inline]
    pub fn operate(&mut self, op: Op, parts: &[Term]) -> Result<Term, Stop> {
        match self.system.signature.operator(op).kind {
            OpKind::Function { index, total } => self.call(op, index, total, parts),
            OpKind::Builtin(builtin) if builtin.is_arithmetic() => self.arithmetic(builtin, parts),
            OpKind::Builtin(builtin) => self.builtin(builtin, parts),
            OpKind::Dictionary { .. } if has_key_twice(parts) => self.undefined(op, parts),
            OpKind::Plain if !self.system.signature.operator(op).is_binder() => Ok(self.store.assemble(op, parts)),
            _ => self.metered(|kernel| kernel.store.make(op, parts))?.map_or_else(|| self.open(op, parts), Ok),
        }
    }

    /// Pays for the work of an operation that may walk a whole term.
    pub fn metered<T>(&mut self, operation: impl FnOnce(&mut Self) -> T) -> Result<T, Limit> {
        let before = self.store.work();
        let result = operation(self);
        self.spend(1 + (self.store.work() - before) / 2).map(|()| result)
    }

    pub(super) fn undefined(&mut self, op: Op, parts: &[Term]) -> Result<Term, Stop> {
        Err(Stop::Undefined(self.store.stuck(op, parts, Sort::CONDITION)))
    }

    pub(super) fn open(&mut self, op: Op, parts: &[Term]) -> Result<Term, Stop> {
        Err(Stop::Open(self.store.stuck(op, parts, Sort::CONDITION)))
    }

    /// An operation on arbitrary terms: its assumed value, or itself if it is sure to have one.
    pub(super) fn residue(&mut self, op: Op, parts: &[Term], sort: Sort, total: bool) -> Result<Term, Stop> {
        let stuck = self.store.stuck(op, parts, sort);
        self.facts.get(&stuck).copied().or(total.then_some(stuck)).ok_or(Stop::Open(stuck))
    }

    fn arithmetic(&mut self, builtin: Builtin, parts: &[Term]) -> Result<Term, Stop> {
        let last = self.store.as_int(parts[parts.len() - 1]);
        let defined = match builtin {
            Builtin::Divide | Builtin::Remainder => last.map(|divisor| !divisor.is_zero()),
            Builtin::Power => last.map(|exponent| *exponent >= IBig::ZERO),
            _ => Some(true),
        };
        let (left, right) = match (self.store.as_int(parts[0]), last, defined) {
            (_, _, Some(false)) => return self.undefined(builtin.op(), parts),
            (Some(left), Some(right), _) => (left, right),
            _ => return self.residue(builtin.op(), parts, Sort::INTEGER, defined.is_some()),
        };
        // A little more than that many decimal digits.
        let most_bits = Max::Digits.get() * 10 / 3;
        let result = match builtin {
            Builtin::Add => left + right,
            Builtin::Subtract => left - right,
            Builtin::Multiply => left * right,
            Builtin::Divide => left.div_euclid(right),
            Builtin::Remainder => left.rem_euclid(right).into(),
            Builtin::Power => {
                let fits = |&exponent: &usize| exponent.saturating_mul(left.bit_len().saturating_sub(1)) <= most_bits;
                left.pow(usize::try_from(right).ok().filter(fits).ok_or(Limit::Digits)?)
            }
            _ => -left,
        };
        let bits = result.bit_len().max(left.bit_len());
        if bits > most_bits {
            return Err(Limit::Digits.into());
        }
        self.spend(bits as u64 / 32)?;
        Ok(self.store.int(&result))
    }

    fn builtin(&mut self, builtin: Builtin, parts: &[Term]) -> Result<Term, Stop> {
        let (op, concrete) = (builtin.op(), parts.iter().all(|&part| self.store.is_concrete(part)));
        match (builtin, parts) {
            (Builtin::Substitute, &[term, with, name]) if self.store.is_name(name) => {
                Ok(self.metered(|kernel| kernel.store.substitute(term, name, with))?)
            }
            (Builtin::Plug, &[context, filling]) if !self.store.is_opaque(context) => {
                self.metered(|kernel| kernel.store.plug(context, filling))?.map_or_else(|| self.open(op, parts), Ok)
            }
            (Builtin::Lookup, &[collection, key]) => self.lookup(collection, key),
            (Builtin::Update | Builtin::Extend, [dictionary, entries @ ..]) => {
                self.update(builtin, *dictionary, entries, parts)
            }
            (Builtin::Domain, &[collection]) if self.default_of(collection).is_some() => self.undefined(op, parts),
            (Builtin::FreeNames | Builtin::Domain, _)
                if !concrete && (builtin == Builtin::FreeNames || self.is_partly_unknown(parts[0])) =>
            {
                self.residue(op, parts, Sort::NAMES, true)
            }
            (Builtin::FreeNames, _) => {
                let names = self.metered(|kernel| kernel.store.free_names(parts))?;
                Ok(self.store.assemble(Op::NAME_SET, &names))
            }
            (Builtin::Domain, &[collection]) => {
                let keys: Vec<Term> = self.pairs(collection).0.iter().map(|pair| pair[0]).collect();
                self.spend(keys.len() as u64 / 4)?;
                Ok(self.store.assemble(Op::NAME_SET, &keys))
            }
            (Builtin::FreshName, &[name, taken]) if concrete => {
                Ok(self.metered(|kernel| kernel.store.fresh_name(name, &[taken]))?)
            }
            (Builtin::Union | Builtin::DisjointUnion | Builtin::Difference, &[one, other]) => {
                self.combine(builtin, one, other)
            }
            _ => self.open(op, parts),
        }
    }
}
