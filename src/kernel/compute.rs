//! The value of a pattern: constructors, arithmetic, substitution, collections and the system's functions.

use dashu_int::IBig;
use dashu_int::ops::{BitTest, DivEuclid, RemEuclid};

use super::matching::{Flow, Frame, Host, Naming, run};
use super::{Kernel, Stop};
use crate::limits::{Limit, Max, deep};
use crate::term::{Builtin, Occurs, Op, OpKind, Pattern, Sort, SortKind, Term, Terms};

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

    fn undefined(&mut self, op: Op, parts: &[Term]) -> Result<Term, Stop> {
        Err(Stop::Undefined(self.store.stuck(op, parts, Sort::CONDITION)))
    }

    fn open(&mut self, op: Op, parts: &[Term]) -> Result<Term, Stop> {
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

    fn is_partly_unknown(&self, collection: Term) -> bool {
        self.pairs(collection).1.is_some()
    }

    /// The keys and values of a list or dictionary, those that count most first, and the arbitrary one that lies under them.
    pub fn pairs(&self, mut collection: Term) -> (Vec<[Term; 2]>, Option<Term>) {
        if let Some(SortKind::Dictionary(_)) = self.store.collection_kind(collection) {
            let (entries, base) = self.store.entries(collection);
            return (entries.to_vec(), base);
        }
        let mut pairs = Vec::new();
        while let (Some(_), &[rest, key, value]) = (self.store.op(collection), self.store.parts(collection)) {
            pairs.push([key, value]);
            collection = rest;
        }
        (pairs, Some(collection).filter(|&base| self.store.is_opaque(base)))
    }

    pub(super) fn default_of(&self, collection: Term) -> Option<&'s IBig> {
        let Some(SortKind::Dictionary(op)) = self.store.collection_kind(collection) else { return None };
        let OpKind::Dictionary { default } = &self.system.signature.operator(op).kind else { return None };
        default.as_ref()
    }

    fn lookup(&mut self, collection: Term, key: Term) -> Result<Term, Stop> {
        let op = Builtin::Lookup.op();
        let (holder, base) = match self.store.collection_kind(collection) {
            Some(SortKind::Dictionary(holder)) if self.store.is_concrete(key) => {
                match self.store.entry(collection, key) {
                    Some(value) => return Ok(value),
                    None => (holder, self.store.entries(collection).1),
                }
            }
            Some(SortKind::Dictionary(holder)) => (holder, Some(collection)),
            Some(SortKind::List { append, .. }) => {
                let mut rest = collection;
                while let (Some(_), &[earlier, other, value]) = (self.store.op(rest), self.store.parts(rest)) {
                    if other == key {
                        return Ok(value);
                    } else if !self.store.are_apart(other, key) {
                        break;
                    }
                    self.spend(1)?;
                    rest = earlier;
                }
                (append, Some(rest).filter(|&rest| self.store.is_opaque(rest) || !self.store.parts(rest).is_empty()))
            }
            _ => return self.undefined(op, &[collection, key]),
        };
        let sort = self.system.signature.operator(holder).slots.last().copied().unwrap_or_default();
        match (base, self.default_of(collection)) {
            (Some(base), default) => {
                // The value is sure to be of its sort only if the collection is of its own.
                let total = self.store.is_of(base, self.system.signature.operator(holder).sort)
                    && (default.is_some() || self.is_assumed_key(key, base) == Some(true));
                self.residue(op, &[base, key], sort, total)
            }
            (None, Some(default)) => Ok(self.store.int(default)),
            (None, None) => self.undefined(op, &[collection, key]),
        }
    }

    fn update(&mut self, builtin: Builtin, dictionary: Term, new: &[Term], all: &[Term]) -> Result<Term, Stop> {
        let Some(SortKind::Dictionary(op)) = self.store.collection_kind(dictionary).filter(|_| !has_key_twice(new))
        else {
            return self.undefined(builtin.op(), all);
        };
        let (old, base) = self.store.entries(dictionary);
        let mut parts: smallvec::SmallVec<[Term; 16]> = smallvec::SmallVec::from_slice(old.as_flattened());
        for &[key, value] in new.as_chunks().0 {
            if !self.store.is_concrete(key) {
                return self.open(builtin.op(), all);
            } else if builtin == Builtin::Extend && self.is_key(key, dictionary)? {
                return self.undefined(builtin.op(), all);
            } else if base.is_some_and(|base| self.lookup(base, key) == Ok(value)) {
                // The arbitrary dictionary already says so, and must stay equal to one that does not repeat it.
                parts = parts.as_chunks::<2>().0.iter().filter(|entry| entry[0] != key).flatten().copied().collect();
            } else {
                parts.extend_from_slice(&[key, value]);
            }
        }
        base.into_iter().for_each(|base| parts.push(base));
        self.spend(parts.len() as u64 / 8)?;
        Ok(self.store.assemble(op, &parts))
    }

    fn combine(&mut self, builtin: Builtin, one: Term, other: Term) -> Result<Term, Stop> {
        let Some(op) = self.store.op(one).filter(|&op| self.store.op(other) == Some(op)) else {
            return self.open(builtin.op(), &[one, other]);
        };
        let mut elements = Vec::new();
        for element in self.store.parts(one).to_vec() {
            self.spend(1)?;
            if builtin == Builtin::Union || !self.is_element(element, other)? {
                elements.push(element);
            } else if builtin == Builtin::DisjointUnion {
                return self.undefined(builtin.op(), &[one, other]);
            }
        }
        if builtin != Builtin::Difference {
            elements.extend(self.store.parts(other));
        }
        self.spend(elements.len() as u64 / 8)?;
        Ok(self.store.assemble(op, &elements))
    }

    fn call(&mut self, op: Op, index: usize, total: bool, arguments: &[Term]) -> Result<Term, Stop> {
        if self.depth >= Max::Depth.get() {
            return Err(Limit::Depth.into());
        }
        self.depth += 1;
        let result = self.first_equation(op, index, arguments);
        self.depth -= 1;
        let sort = self.system.signature.operator(op).sort;
        match result {
            Ok(value) if self.store.is_of(value, sort) => Ok(value),
            Ok(value) if self.store.is_concrete(value) => self.undefined(op, arguments),
            Ok(_) | Err(Stop::Open(_)) => {
                // `{total}` promises nothing of arguments outside the declared sorts.
                let mut sorted = arguments.iter().zip(&self.system.signature.operator(op).slots);
                self.residue(op, arguments, sort, total && sorted.all(|(&it, &slot)| self.store.is_of(it, slot)))
            }
            Err(stop) => Err(stop),
        }
    }

    /// The value by the first equation that matches, if it is the first for every value of the arbitrary terms.
    fn first_equation(&mut self, op: Op, index: usize, arguments: &[Term]) -> Result<Term, Stop> {
        for (left, right) in &self.system.functions[index].equations {
            let Ok(plan) = left.plan(&self.system.signature) else { return self.open(op, arguments) };
            let mut frame = Frame::new(left, plan, arguments, Naming::Fresh);
            let matched = run(self, &mut frame)?.is_break();
            if frame.doubt.is_some() {
                return self.open(op, arguments);
            }
            if matched {
                let value = self.compute(right, frame.values())?;
                // A value that shows a made-up name would tell equal terms apart.
                let is_made_up =
                    |&&name: &&Term| arguments.iter().all(|&it| self.store.occurs(name, it) != Occurs::Yes);
                return match frame.invented.iter().filter(is_made_up).map(|&it| self.store.occurs(it, value)).max() {
                    Some(Occurs::Yes) => self.undefined(op, arguments),
                    Some(Occurs::Maybe) => self.open(op, arguments),
                    _ => Ok(value),
                };
            }
        }
        self.undefined(op, arguments)
    }
}

/// Matches what has no premises, and stops at the first match.
impl<'s> Host<'s> for Kernel<'s> {
    fn kernel(&mut self) -> &mut Kernel<'s> {
        self
    }

    fn first(&mut self, _: usize, _: Term, _: &mut Frame) -> Result<Option<u32>, Limit> {
        Ok(None)
    }

    fn candidate(&self, _: u32) -> (Term, Option<u32>) {
        (Term::default(), None)
    }

    fn found(&mut self, _: &mut Frame) -> Result<Flow, Limit> {
        Ok(Flow::Break(()))
    }
}

fn has_key_twice(entries: &[Term]) -> bool {
    entries.len() > 2 && {
        let mut keys: smallvec::SmallVec<[usize; 8]> = entries.iter().step_by(2).map(|key| key.index()).collect();
        keys.sort_unstable();
        keys.windows(2).any(|pair| pair[0] == pair[1])
    }
}
