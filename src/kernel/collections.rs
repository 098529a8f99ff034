//! Looking up, updating and combining lists, dictionaries and sets.

use dashu_int::IBig;

use super::{Kernel, Stop};
use crate::term::{Builtin, OpKind, SortKind, Term};

impl<'s> Kernel<'s> {
    pub(super) fn is_partly_unknown(&self, collection: Term) -> bool {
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

    pub(super) fn lookup(&mut self, collection: Term, key: Term) -> Result<Term, Stop> {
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
            _ if self.store.is_opaque(collection) => return self.open(op, &[collection, key]),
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

    pub(super) fn update(
        &mut self,
        builtin: Builtin,
        dictionary: Term,
        new: &[Term],
        all: &[Term],
    ) -> Result<Term, Stop> {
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

    pub(super) fn combine(&mut self, builtin: Builtin, one: Term, other: Term) -> Result<Term, Stop> {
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
}

pub(super) fn has_key_twice(entries: &[Term]) -> bool {
    entries.len() > 2 && {
        let mut keys: smallvec::SmallVec<[usize; 8]> = entries.iter().step_by(2).map(|key| key.index()).collect();
        keys.sort_unstable();
        keys.windows(2).any(|pair| pair[0] == pair[1])
    }
}
