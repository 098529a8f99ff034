//! Binders and substitution. Nothing is ever captured: a bound variable has no name to clash with.
//!
//! An arbitrary term may hold any name, so what is done to its names is recorded on it, as a suspension.

use hashbrown::{HashMap, HashSet};

use super::store::Tag;
use super::{Op, OpKind, Sort, SortKind, Store, Term, Terms, View};
use crate::limits::deep;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Occurs {
    No,
    /// It depends on an arbitrary term.
    Maybe,
    Yes,
}

#[derive(Clone, Copy)]
enum Edit<'a> {
    /// Indices become these names, outermost first.
    Open(&'a [Term]),
    /// These names, outermost first, become indices.
    Close(&'a [Term]),
    Replace {
        name: Term,
        with: Term,
    },
}

/// Smaller terms are walked again rather than remembered.
pub(super) const WORTH_REMEMBERING: u16 = 200;

impl Store<'_> {
    /// The constructor applied to parts as they are written: a binder's names are names, free in its bodies.
    /// `None` if what is to be bound is not a particular name, or a key is not concrete.
    #[inline]
    pub fn make(&mut self, op: Op, parts: &[Term]) -> Option<Term> {
        let operator = self.signature.operator(op);
        if let OpKind::Dictionary { .. } = operator.kind {
            return parts.chunks_exact(2).all(|entry| self.is_concrete(entry[0])).then(|| self.assemble(op, parts));
        }
        // A context keeps its names, since filling its hole may capture.
        if !operator.is_binder() || parts.iter().any(|&part| self.has_hole(part)) {
            return Some(self.assemble(op, parts));
        }
        let mut closed = Terms::from_slice(parts);
        for (slot, part) in closed.iter_mut().enumerate() {
            let names: Terms = operator.scope(slot).iter().map(|&name| parts[name]).collect();
            if !names.iter().all(|&name| self.is_name(name)) {
                return None;
            } else if operator.binds(slot) {
                let node = *self.node(*part);
                *part = if node.tag == Tag::Name { self.leaf(Tag::Binder, node.sort, node.data) } else { return None };
            } else if !names.is_empty() {
                *part = self.edit(*part, Edit::Close(&names), 0, &mut HashMap::new());
            }
        }
        Some(self.assemble(op, &closed))
    }

    /// The parts of a binder as they are written when `names[slot]` is used for each name that it binds.
    /// `None` if that would be a different term, as when one of the names is captured, or if a name is arbitrary.
    pub fn open(&mut self, binder: Term, names: &[Term]) -> Option<Terms> {
        let op = self.op(binder)?;
        let operator = self.signature.operator(op);
        let mut parts = Terms::from_slice(self.parts(binder));
        let mut plainly_fresh = true;
        for (slot, part) in parts.iter_mut().enumerate() {
            let scope: Terms = operator.scope(slot).iter().map(|&name| names[name]).collect();
            if operator.binds(slot) {
                *part = names[slot];
            } else if !scope.is_empty() {
                plainly_fresh &=
                    matches!(scope[..], [name] if self.is_name(name) && self.occurs(name, *part) == Occurs::No);
                *part = self.edit(*part, Edit::Open(&scope), 0, &mut HashMap::new());
            }
        }
        ((plainly_fresh && self.is_concrete(binder)) || self.make(op, &parts) == Some(binder)).then_some(parts)
    }

    /// Opens a binder with names like the written ones that are free neither in it nor in `avoid`.
    pub fn open_afresh(&mut self, binder: Term, avoid: &[Term]) -> Option<Terms> {
        let mut names = Terms::from_slice(self.parts(binder));
        let mut avoid = Terms::from_slice(avoid);
        avoid.push(binder);
        for name in &mut names {
            if let Some(hint) = self.written_name(*name) {
                *name = self.fresh_name(hint, &avoid);
                avoid.push(*name);
            }
        }
        self.open(binder, &names)
    }

    /// The name that was written in this place of a binder.
    pub fn written_name(&mut self, place: Term) -> Option<Term> {
        let node = *self.node(place);
        (node.tag == Tag::Binder).then(|| self.leaf(Tag::Name, node.sort, node.data))
    }

    /// `hint` if it is not seen in `avoid`, else `hint` with the first number that makes it so.
    pub fn fresh_name(&mut self, hint: Term, avoid: &[Term]) -> Term {
        if avoid.iter().all(|&term| self.occurs(hint, term) != Occurs::Yes) {
            return hint;
        }
        let View::Name(sort, text) = self.view(hint) else { return hint };
        let stem = text.trim_end_matches(|c: char| c.is_ascii_digit()).to_owned();
        let taken: HashSet<Term> = self.free_names(avoid).into_iter().collect();
        let mut numbered = (1..).map(|number| self.name(sort, &format!("{stem}{number}")));
        numbered.find(|name| !taken.contains(name)).unwrap_or(hint)
    }

    /// `term` with `with` for the free occurrences of `name`. The keys of dictionaries are labels, and stay.
    pub fn substitute(&mut self, term: Term, name: Term, with: Term) -> Term {
        self.edit(term, Edit::Replace { name, with }, 0, &mut HashMap::new())
    }

    /// The context with `filling` in its hole.
    pub fn plug(&mut self, context: Term, filling: Term) -> Option<Term> {
        if !self.has_hole(context) {
            return Some(context);
        }
        let op = self.op(context)?;
        self.count_visit();
        if op == Op::HOLE {
            return Some(filling);
        }
        let mut parts = Terms::from_slice(self.parts(context));
        for part in &mut parts {
            *part = deep(|| self.plug(*part, filling))?;
        }
        self.make(op, &parts)
    }

    /// Records that `name` is not free in the arbitrary term.
    pub fn assume_fresh(&mut self, name: Term, opaque: Term) {
        self.fresh.insert((opaque, name));
    }

    /// Whether the name is free in the term, or is a key in it.
    pub fn occurs(&self, name: Term, term: Term) -> Occurs {
        self.occurs_unless_seen(name, term, &mut HashSet::new())
    }

    fn occurs_unless_seen(&self, name: Term, term: Term, seen: &mut HashSet<Term>) -> Occurs {
        let node = self.node(term);
        if term == name {
            return Occurs::Yes;
        }
        if (self.is_concrete(term) && node.names & self.node(name).names == 0)
            || (node.size >= WORTH_REMEMBERING && !seen.insert(term))
        {
            return Occurs::No;
        }
        self.count_visit();
        let parts = self.parts(term);
        match node.tag {
            Tag::Given | Tag::Stuck if self.may_hold(term, name) => Occurs::Maybe,
            Tag::Given | Tag::Stuck => Occurs::No,
            Tag::Suspended => {
                let mut entries = parts[1..].chunks(2);
                // A key is not replaced, so the name may stay wherever there can be a dictionary.
                let mut inside = self.signature.sort(self.node(parts[0]).sort).holds.iter();
                let has_keys = inside.any(|sort| matches!(self.signature.sort(sort).kind, SortKind::Dictionary(_)));
                let kept = (has_keys || entries.clone().all(|entry| entry[0] != name)) && self.may_hold(parts[0], name);
                let brought = entries.any(|entry| deep(|| self.occurs_unless_seen(name, entry[1], seen)) != Occurs::No);
                if kept || brought { Occurs::Maybe } else { Occurs::No }
            }
            // An entry of a total dictionary is gone if its arbitrary value is the default.
            Tag::Node if self.may_lose_entries(term) => Occurs::Maybe,
            _ => deep(|| {
                let mut found = Occurs::No;
                for &part in parts {
                    found = found.max(self.occurs_unless_seen(name, part, seen));
                    if found == Occurs::Yes {
                        break;
                    }
                }
                found
            }),
        }
    }

    fn may_lose_entries(&self, term: Term) -> bool {
        let is_total = |op| matches!(self.signature.operator(op).kind, OpKind::Dictionary { default: Some(_) });
        !self.is_concrete(term) && self.op(term).is_some_and(is_total)
    }

    fn may_hold(&self, opaque: Term, name: Term) -> bool {
        self.signature.sort(self.node(opaque).sort).holds.has(self.node(name).sort)
            && !self.fresh.contains(&(opaque, name))
    }

    /// The names that can be seen in the terms, each once, from left to right.
    pub fn free_names(&self, terms: &[Term]) -> Vec<Term> {
        let (mut names, mut seen) = (Vec::new(), HashSet::new());
        let mut pending: Vec<Term> = terms.iter().rev().copied().collect();
        while let Some(term) = pending.pop() {
            if self.node(term).names != 0 && seen.insert(term) {
                self.count_visit();
                names.extend(self.is_name(term).then_some(term));
                pending.extend(self.parts(term).iter().rev());
            }
        }
        names
    }

    /// One more than the largest index in the term that points outside it.
    pub fn loose(&self, term: Term) -> u32 {
        self.node(term).loose
    }

    fn edit(&mut self, term: Term, edit: Edit, depth: u32, done: &mut HashMap<(Term, u32), Term>) -> Term {
        let node = *self.node(term);
        let untouched = |name: &Term| node.names & self.node(*name).names == 0;
        let skip = match edit {
            Edit::Open(_) => node.loose <= depth,
            Edit::Close(names) => self.is_concrete(term) && names.iter().all(untouched),
            Edit::Replace { name, .. } => self.is_concrete(term) && untouched(&name),
        };
        if skip {
            return term;
        }
        self.count_visit();
        match (node.tag, edit) {
            (Tag::Bound, Edit::Open(names)) => names[names.len() - 1 - (node.data - depth) as usize],
            (Tag::Name, Edit::Close(names)) => match names.iter().rev().position(|&name| name == term) {
                Some(index) => self.leaf(Tag::Bound, node.sort, depth + index as u32),
                None => term,
            },
            (Tag::Name, Edit::Replace { name, with }) if name == term => with,
            (Tag::Given | Tag::Stuck | Tag::Suspended, _) => deep(|| self.suspend(term, edit, depth, done)),
            (Tag::Node, _) if node.size < WORTH_REMEMBERING => self.edit_parts(term, edit, depth, done),
            (Tag::Node, _) => done.get(&(term, depth)).copied().unwrap_or_else(|| {
                let edited = deep(|| self.edit_parts(term, edit, depth, done));
                done.insert((term, depth), edited);
                edited
            }),
            _ => term,
        }
    }

    fn edit_parts(&mut self, term: Term, edit: Edit, depth: u32, done: &mut HashMap<(Term, u32), Term>) -> Term {
        let Some(op) = self.op(term) else { return term };
        let operator = self.signature.operator(op);
        let mut parts = Terms::from_slice(self.parts(term));
        let keys_end = if matches!(operator.kind, OpKind::Dictionary { .. }) { parts.len() & !1 } else { 0 };
        for (slot, part) in parts.iter_mut().enumerate() {
            if slot >= keys_end || slot % 2 == 1 {
                *part = self.edit(*part, edit, depth + operator.scope(slot).len() as u32, done);
            }
        }
        if parts[..] == *self.parts(term) { term } else { self.assemble(op, &parts) }
    }

    /// Composes the edit with the simultaneous replacements that already wait on an arbitrary term.
    fn suspend(&mut self, term: Term, edit: Edit, depth: u32, done: &mut HashMap<(Term, u32), Term>) -> Term {
        let (base, mut entries) = match (self.node(term).tag, self.parts(term)) {
            (Tag::Suspended, [base, entries @ ..]) => (*base, entries.chunks(2).map(|e| [e[0], e[1]]).collect()),
            _ => (term, Vec::new()),
        };
        let edited = match &edit {
            Edit::Open(_) => &[],
            Edit::Close(names) => *names,
            Edit::Replace { name, .. } => std::slice::from_ref(name),
        };
        for &name in edited {
            if self.may_hold(base, name) && entries.iter().all(|entry| entry[0] != name) {
                entries.push([name, name]);
            }
        }
        for entry in &mut entries {
            entry[1] = self.edit(entry[1], edit, depth, done);
        }
        entries.retain(|entry| entry[0] != entry[1]);
        if entries.is_empty() {
            return base;
        }
        entries.sort_by_key(|entry| entry[0].index());
        let sort = self.sort_after(self.node(base).sort, &entries);
        let parts: Vec<Term> = std::iter::once(base).chain(entries.into_iter().flatten()).collect();
        self.intern(Tag::Suspended, Op::BLANK, sort, &parts)
    }

    /// What a term of `sort` is sure to be of after these replacements. More than a renaming may take it out of its
    /// subset, and if it may be the name itself, it may become whatever replaces that.
    fn sort_after(&self, sort: Sort, entries: &[[Term; 2]]) -> Sort {
        let renames = |&[old, new]: &[Term; 2]| {
            matches!(self.node(new).tag, Tag::Name | Tag::Bound) && self.node(new).sort == self.node(old).sort
        };
        let wider = self.signature.written_as(sort);
        if entries.iter().all(renames) {
            sort
        } else if entries.iter().all(|&[old, new]| !self.sorts(old).has(wider) || self.sorts(new).has(wider)) {
            wider
        } else {
            Sort::CONDITION
        }
    }
}
