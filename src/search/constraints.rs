//! Sees to side conditions and operations while parts of them are unknown.

use super::heap::{Cell, Cells, Constraint, Content, Heap};
use crate::kernel::{Kernel, Stop};
use crate::limits::deep;
use crate::term::{Builtin, Op, OpKind, SortKind, Term};

pub enum Progress {
    Done,
    Failed,
    Waiting,
    /// It holds in one of these ways: each a list of pairs to unify, after which it is seen to again.
    Choice(Vec<[(Cell, Cell); 2]>),
}

impl From<bool> for Progress {
    fn from(holds: bool) -> Self {
        if holds { Progress::Done } else { Progress::Failed }
    }
}

impl Constraint {
    pub fn cells(&self) -> [Cell; 2] {
        match *self {
            Constraint::Value(one, _) | Constraint::Holds(one) | Constraint::OfSort(one, _) => [one, one],
            Constraint::Equal(one, other) => [one, other],
        }
    }
}

impl Heap {
    /// Turns a condition into constraints. An equation is unified, so that it can give values as well as test them.
    pub fn require(
        &mut self,
        kernel: &mut Kernel,
        condition: &crate::term::Pattern,
        values: &[Cell],
    ) -> Result<bool, Stop> {
        match condition.parts() {
            [one, other] if condition.is(Builtin::And) => {
                Ok(self.require(kernel, one, values)? && self.require(kernel, other, values)?)
            }
            [one, other] if condition.is(Builtin::Equal) => {
                let [one, other] = [one, other].map(|side| self.build(kernel, side, values, false));
                Ok(self.unify(kernel, one, other)?)
            }
            parts => {
                let is_scheme = condition.is(Builtin::Instantiates) || condition.is(Builtin::Generalises);
                let parts: Cells = parts.iter().map(|part| self.build(kernel, part, values, !is_scheme)).collect();
                let node = self.node(condition.op().unwrap_or(Op::FALSE), &parts);
                self.arisen.push(Constraint::Holds(node));
                Ok(true)
            }
        }
    }

    pub fn see_to(&mut self, kernel: &mut Kernel, constraint: &Constraint) -> Result<Progress, Stop> {
        Ok(match *constraint {
            Constraint::OfSort(cell, sort) => {
                self.term(kernel, cell)?.map_or(Progress::Waiting, |term| kernel.store.sorts(term).has(sort).into())
            }
            Constraint::Equal(one, other) => match (self.term(kernel, one)?, self.term(kernel, other)?) {
                (Some(_), Some(_)) => self.unify(kernel, one, other)?.into(),
                (Some(_), None) => self.align(kernel, other, one)?,
                (None, Some(_)) => self.align(kernel, one, other)?,
                _ => Progress::Waiting,
            },
            Constraint::Value(node, value) => match self.value(kernel, node)? {
                Some(result) => {
                    let result = self.add(Content::Term(result));
                    self.unify(kernel, result, value)?.into()
                }
                None => self.partial_value(kernel, node, value)?,
            },
            Constraint::Holds(node) => {
                match (self.pattern(kernel, node)?, self.builtin(kernel, node), &self.parts(node)[..]) {
                    (Some(condition), ..) => kernel.holds(&condition, &[])?.into(),
                    (None, Some(Builtin::In), &[element, collection]) => {
                        self.find_among(kernel, element, collection)?
                    }
                    (None, Some(Builtin::Instantiates), &[scheme, body]) => self.instantiate(kernel, scheme, body)?,
                    (None, Some(Builtin::Generalises), &[scheme, body, context]) => {
                        self.generalise(kernel, scheme, body, context)?
                    }
                    _ => Progress::Waiting,
                }
            }
        })
    }

    /// The value of an operation, if no unknown is left in it.
    fn value(&mut self, kernel: &mut Kernel, node: Cell) -> Result<Option<Term>, Stop> {
        if self.builtin(kernel, node) != Some(Builtin::Truth) {
            return self.term(kernel, node);
        }
        self.pattern(kernel, node)?.map(|choice| kernel.compute(&choice, &[])).transpose()
    }

    fn builtin(&self, kernel: &Kernel, node: Cell) -> Option<Builtin> {
        let Content::Node { op, .. } = self.read(node).1 else { return None };
        kernel.system.signature.builtin(op)
    }

    /// Reads the unknown values of a dictionary off the whole one that it equals.
    fn align(&mut self, kernel: &mut Kernel, partial: Cell, whole: Cell) -> Result<Progress, Stop> {
        let (mut rest, mut keys) = (Some(partial), Vec::new());
        while let Some((_, Content::Node { op, .. })) = rest.map(|rest| self.read(rest))
            && kernel.system.signature.operator(op).kind != OpKind::Set
        {
            let parts = self.parts(rest.unwrap_or(partial));
            for entry in parts[parts.len() % 2..].chunks(2) {
                let Some(key) = self.term(kernel, entry[0])? else { return Ok(Progress::Waiting) };
                if !keys.contains(&key) && self.term(kernel, entry[1])?.is_none() {
                    let lookup = self.node(Builtin::Lookup.op(), &[whole, entry[0]]);
                    self.arisen.extend([Constraint::Value(lookup, entry[1]), Constraint::Equal(partial, whole)]);
                    return Ok(Progress::Done);
                }
                keys.push(key);
            }
            rest = parts.first().copied().filter(|_| parts.len() % 2 == 1);
        }
        Ok(Progress::Waiting)
    }

    fn partial_value(&mut self, kernel: &mut Kernel, node: Cell, value: Cell) -> Result<Progress, Stop> {
        let known = |heap: &Self, cell| matches!(heap.read(cell).1, Content::Term(_));
        let (inverse, operands, unknown) = match (self.builtin(kernel, node), &self.parts(node)[..]) {
            (Some(Builtin::Lookup), &[collection, key]) => return self.look_up(kernel, collection, key, value),
            (Some(Builtin::Add), &[unknown, other] | &[other, unknown]) if known(self, other) => {
                (Builtin::Subtract, [value, other], unknown)
            }
            (Some(Builtin::Subtract), &[unknown, other]) if known(self, other) => {
                (Builtin::Add, [value, other], unknown)
            }
            (Some(Builtin::Subtract), &[other, unknown]) if known(self, other) => {
                (Builtin::Subtract, [other, value], unknown)
            }
            _ => return Ok(Progress::Waiting),
        };
        if !known(self, value) {
            return Ok(Progress::Waiting);
        }
        let node = self.node(inverse.op(), &operands);
        self.see_to(kernel, &Constraint::Value(node, unknown))
    }

    /// Looks a key up in a context whose values, or the key itself, are not all known.
    fn look_up(&mut self, kernel: &mut Kernel, mut collection: Cell, key: Cell, value: Cell) -> Result<Progress, Stop> {
        let wanted = self.term(kernel, key)?;
        let mut choices = Vec::new();
        loop {
            kernel.spend(1)?;
            let parts = self.parts(collection);
            let (rest, entries) = match (self.read(collection).1, wanted) {
                (Content::Term(_), Some(_)) => {
                    let node = self.node(Builtin::Lookup.op(), &[collection, key]);
                    return self.see_to(kernel, &Constraint::Value(node, value));
                }
                (Content::Term(term), None) => {
                    let (pairs, base) = kernel.pairs(term);
                    self.inexact |= base.is_some() || kernel.operate(Builtin::Domain.op(), &[term]).is_err();
                    (None, pairs.iter().rev().flatten().map(|&part| self.add(Content::Term(part))).collect())
                }
                (Content::Node { .. }, _) => (
                    parts.first().copied().filter(|_| parts.len() % 2 == 1),
                    Cells::from_slice(&parts[parts.len() % 2..]),
                ),
                _ => return Ok(Progress::Waiting),
            };
            for entry in entries.chunks_exact(2).rev() {
                match (self.term(kernel, entry[0])?, wanted) {
                    (None, _) => return Ok(Progress::Waiting),
                    (_, None) => choices.push([(key, entry[0]), (value, entry[1])]),
                    (own, _) if own == wanted => return Ok(self.unify(kernel, value, entry[1])?.into()),
                    _ => {}
                }
            }
            match (rest, self.read(collection).1) {
                (Some(rest), _) => collection = rest,
                (None, Content::Node { op, .. }) if wanted.is_some() => {
                    collection = self.add(Content::Term(kernel.store.constant(op)))
                }
                (None, _) => return Ok(Progress::Choice(choices)),
            }
        }
    }

    /// Looks for an element of a list or set that a term with unknowns in it can be.
    fn find_among(&mut self, kernel: &mut Kernel, element: Cell, mut collection: Cell) -> Result<Progress, Stop> {
        let mut others = Vec::new();
        loop {
            if let Some(whole) = self.term(kernel, collection)? {
                let (elements, rest) = kernel.store.elements(whole);
                self.inexact |= rest.is_some();
                others.extend(elements.into_iter().map(|other| self.add(Content::Term(other))));
                break;
            }
            let is_list = |op| matches!(kernel.system.signature.sort(kernel.system.signature.operator(op).sort).kind, SortKind::List { append, .. } if append == op);
            let (Content::Node { op, .. }, &[rest, last]) = (self.read(collection).1, &self.parts(collection)[..])
            else {
                return Ok(Progress::Waiting);
            };
            if !is_list(op) {
                return Ok(Progress::Waiting);
            }
            others.push(last);
            collection = rest;
        }
        // Whatever has no unknown left becomes a term, so that it compares as one.
        for &cell in others.iter().chain([&element]) {
            self.term(kernel, cell)?;
        }
        if others.iter().any(|&other| self.are_same(element, other)) {
            return Ok(Progress::Done);
        }
        Ok(Progress::Choice(others.into_iter().map(|other| [(element, other); 2]).collect()))
    }

    fn are_same(&self, one: Cell, other: Cell) -> bool {
        match (self.read(one), self.read(other)) {
            ((_, Content::Term(one)), (_, Content::Term(other))) => one == other,
            ((one, Content::Node { op, .. }), (other, Content::Node { op: others, .. })) if one != other => {
                op == others
                    && self
                        .parts(one)
                        .into_iter()
                        .zip(self.parts(other))
                        .all(|(one, other)| deep(|| self.are_same(one, other)))
            }
            ((one, _), (other, _)) => one == other,
        }
    }
}
