//! Unification, of two cells or of a rule's conclusion with a goal.

use std::ops::Range;

use smallvec::SmallVec;

use super::heap::{ANY, Cell, Constraint, Content, Heap};
use crate::kernel::Kernel;
use crate::limits::{Limit, deep};
use crate::system::Rule;
use crate::term::{Op, OpKind, Pattern, Shape, Sort, SortKind, Term, Terms};

impl Heap {
    pub fn unify(&mut self, kernel: &mut Kernel, one: Cell, other: Cell) -> Result<bool, Limit> {
        kernel.spend(1)?;
        match (self.read(one), self.read(other)) {
            ((one, _), (other, _)) if one == other => Ok(true),
            ((unknown, Content::Unknown(sort)), (value, content))
            | ((value, content), (unknown, Content::Unknown(sort))) => {
                let is_cyclic =
                    matches!(content, Content::Node { count: 1.., .. }) && self.occurs(kernel, unknown, value)?;
                Ok(!is_cyclic && self.bind(kernel, unknown, sort, value))
            }
            ((_, Content::Term(one)), (_, Content::Term(other))) => {
                self.inexact |= one != other && !kernel.store.are_apart(one, other);
                Ok(one == other)
            }
            ((node, Content::Node { op, .. }), (other, content))
            | ((other, content), (node, Content::Node { op, .. })) => {
                let is_collection = |op| {
                    !matches!(
                        kernel.system.signature.operator(op).kind,
                        OpKind::Plain | OpKind::Associative | OpKind::Unordered
                    )
                };
                if is_collection(op) || matches!(content, Content::Node { op, .. } if is_collection(op)) {
                    self.arisen.push(Constraint::Equal(node, other));
                    return Ok(true);
                }
                let Some(others) = self.parts_like(kernel, node, op, other, content) else { return Ok(false) };
                for (part, other) in self.places(node).zip(others) {
                    if !deep(|| self.unify(kernel, self.parts[part], self.parts[other]))? {
                        return Ok(false);
                    }
                }
                Ok(true)
            }
            _ => Ok(false),
        }
    }

    /// The places of the parts of `other`, if it has the node's constructor; a binder is opened with the node's names where it has them.
    #[inline]
    fn parts_like(
        &mut self,
        kernel: &mut Kernel,
        node: Cell,
        op: Op,
        other: Cell,
        content: Content,
    ) -> Option<Range<usize>> {
        let operator = kernel.system.signature.operator(op);
        let Content::Term(term) = content else {
            let same = matches!(content, Content::Node { op: others, .. } if others == op);
            let is_named = |cell| {
                (0..operator.slots.len())
                    .any(|slot| operator.binds(slot) && matches!(self.read(self.parts(cell)[slot]).1, Content::Term(_)))
            };
            self.inexact |=
                same && !operator.is_free() && (operator.kind != OpKind::Plain || (is_named(node) && is_named(other)));
            return same.then(|| self.places(other));
        };
        self.inexact |= kernel.store.is_opaque(term);
        (kernel.store.op(term) == Some(op)).then_some(())?;
        if operator.is_free() {
            return Some(self.lay_out(kernel.store.parts(term)));
        }
        self.inexact |= operator.kind != OpKind::Plain;
        self.opened_like(kernel, node, op, term)
    }

    #[inline(never)]
    fn opened_like(&mut self, kernel: &mut Kernel, node: Cell, op: Op, term: Term) -> Option<Range<usize>> {
        let mut parts = Terms::from_slice(kernel.store.parts(term));
        if kernel.system.signature.operator(op).is_binder() {
            let mut taken = vec![term];
            for (name, own) in parts.iter_mut().zip(self.parts(node)) {
                if let Some(hint) = kernel.store.written_name(*name) {
                    *name = if let Content::Term(own) = self.read(own).1 {
                        own
                    } else {
                        self.fresh_name(kernel, hint, &taken)
                    };
                    taken.push(*name);
                }
            }
            self.inexact |= !kernel.store.is_concrete(term);
            parts = kernel.store.open(term, &parts)?;
        }
        Some(self.lay_out(&parts))
    }

    /// Gives each term a cell, and returns their places.
    #[inline]
    fn lay_out(&mut self, terms: &[Term]) -> Range<usize> {
        for &term in terms {
            let cell = self.add(Content::Term(term));
            self.parts.push(cell);
        }
        self.parts.len() - terms.len()..self.parts.len()
    }

    #[inline]
    fn bind(&mut self, kernel: &Kernel, unknown: Cell, sort: Sort, value: Cell) -> bool {
        let signature = &kernel.system.signature;
        match self.read(value).1 {
            Content::Term(term) if sort != ANY && !kernel.store.sorts(term).has(sort) => {
                self.inexact |= kernel.store.may_have_shape(term, &Shape::Sort(sort));
                return false;
            }
            Content::Unknown(other) if other == ANY || (sort != ANY && signature.includes(other, sort)) => {
                self.set(value, Content::Same(unknown));
                return true;
            }
            Content::Unknown(other) if sort != ANY && !signature.includes(sort, other) => {
                if !signature.may_overlap(sort, other) {
                    return false;
                }
                self.arisen.push(Constraint::OfSort(value, sort));
            }
            Content::Node { op, .. } => {
                let operator = signature.operator(op);
                if sort != ANY && !operator.is_computed() && !signature.includes(sort, operator.sort) {
                    let narrower = |(refined, _): &(Sort, _)| {
                        signature.includes(sort, *refined) || matches!(signature.sort(sort).kind, SortKind::Context(_))
                    };
                    if !operator.refinements.iter().any(narrower) {
                        return false;
                    }
                    self.arisen.push(Constraint::OfSort(value, sort));
                }
            }
            _ => {}
        }
        self.set(unknown, Content::Same(value));
        true
    }

    #[inline(never)]
    fn occurs(&self, kernel: &mut Kernel, unknown: Cell, node: Cell) -> Result<bool, Limit> {
        let (mut pending, mut seen, mut visits) = (SmallVec::<[Cell; 16]>::new(), None, 0);
        pending.push(node);
        while let Some(node) = pending.pop() {
            for &part in &self.parts[self.places(node)] {
                let (part, content) = self.read(part);
                visits += 1;
                if part == unknown {
                    return Ok(true);
                } else if matches!(content, Content::Node { .. })
                    && (visits < 200 || seen.get_or_insert_with(hashbrown::HashSet::new).insert(part))
                {
                    pending.push(part);
                }
            }
        }
        kernel.spend(visits / 4).map(|()| false)
    }

    /// Unifies a rule's conclusion with a goal. `values` are new unknowns for its metavariables.
    pub fn matches(&mut self, kernel: &mut Kernel, rule: &Rule, goal: Cell, values: &[Cell]) -> Result<bool, Limit> {
        self.matches_part(kernel, &rule.conclusion, goal, values, &mut 0)
    }

    /// `met` has a bit for each metavariable that the goal may hold by now. The others need no occurs check.
    fn matches_part(
        &mut self,
        kernel: &mut Kernel,
        pattern: &Pattern,
        cell: Cell,
        values: &[Cell],
        met: &mut u64,
    ) -> Result<bool, Limit> {
        let is_free = |op| kernel.system.signature.operator(op).is_free();
        let places = match (pattern, self.read(cell).1) {
            (&Pattern::Apply(op, _), Content::Node { op: own, .. }) if op == own && is_free(op) => self.places(cell),
            (&Pattern::Apply(op, _), Content::Term(term)) if kernel.store.op(term) == Some(op) && is_free(op) => {
                self.lay_out(kernel.store.parts(term))
            }
            _ => {
                *met |= if let Pattern::Meta(meta) = *pattern { 1 << (meta % 64) } else { u64::MAX };
                let built = self.build(kernel, pattern, values, false);
                return self.unify(kernel, built, cell);
            }
        };
        for (pattern, place) in pattern.parts().iter().zip(places) {
            let fits = match *pattern {
                Pattern::Meta(meta)
                    if *met >> (meta % 64) & 1 == 0
                        && let Content::Unknown(sort) = self.read(values[meta]).1 =>
                {
                    *met |= 1 << (meta % 64);
                    Ok(self.bind(kernel, values[meta], sort, self.read(self.parts[place]).0))
                }
                _ => deep(|| self.matches_part(kernel, pattern, self.parts[place], values, met)),
            };
            if !fits? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The rules whose conclusions may unify with the goal, by their constructors alone.
    pub fn candidates<'a>(&'a self, kernel: &'a Kernel, op: Op, goal: Cell) -> impl Iterator<Item = usize> + 'a {
        let parts = &self.parts[self.places(goal)];
        kernel.system.rules_for(op).iter().copied().filter(move |&rule| {
            let rule = &kernel.system.rules[rule];
            self.may_match(kernel, rule, rule.conclusion.parts(), parts)
        })
    }

    fn may_match(&self, kernel: &Kernel, rule: &Rule, patterns: &[Pattern], cells: &[Cell]) -> bool {
        let (signature, store) = (&kernel.system.signature, &kernel.store);
        patterns.iter().zip(cells).all(|(pattern, &cell)| match (pattern, self.read(cell).1) {
            (&Pattern::Meta(meta), Content::Term(term)) => {
                let sort = rule.metas[meta].sort;
                store.sorts(term).has(sort)
                    || (!store.is_concrete(term) && store.may_have_shape(term, &Shape::Sort(sort)))
            }
            (&Pattern::Apply(op, _), Content::Term(term)) => {
                store.op(term) == Some(op) || store.is_opaque(term) || signature.operator(op).is_computed()
            }
            (Pattern::Apply(op, parts), Content::Node { op: own, .. })
                if matches!(signature.operator(own).kind, OpKind::Plain) =>
            {
                match *op == own {
                    true => parts.is_empty() || self.may_match(kernel, rule, parts, &self.parts[self.places(cell)]),
                    false => signature.operator(*op).is_computed(),
                }
            }
            _ => true,
        })
    }
}
