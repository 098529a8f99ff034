//! Instantiates and generalises type schemes that still hold unknowns.

use super::constraints::Progress;
use super::heap::{Cell, Cells, Content, Heap};
use crate::kernel::{Kernel, Stop};
use crate::limits::deep;
use crate::term::{Op, Shape, Sort, Term};

impl Heap {
    fn quantifier(kernel: &Kernel, op: Op) -> bool {
        let operator = kernel.system.signature.operator(op);
        operator.slots.len() == 2 && operator.scope(1) == [0]
    }

    /// Gives each name that the scheme binds a new unknown.
    pub(super) fn instantiate(&mut self, kernel: &mut Kernel, mut scheme: Cell, body: Cell) -> Result<Progress, Stop> {
        let mut renamed = Vec::new();
        loop {
            let (name, inner) = match self.read(scheme).1 {
                Content::Unknown(sort) if Self::quantifier_of(kernel, sort).is_some() => return Ok(Progress::Waiting),
                Content::Node { op, .. } if Self::quantifier(kernel, op) => {
                    (self.term(kernel, self.parts(scheme)[0])?, self.parts(scheme)[1])
                }
                Content::Term(term) if kernel.store.op(term).is_some_and(|op| Self::quantifier(kernel, op)) => {
                    let taken: Vec<Term> = renamed.iter().map(|&(name, _)| name).collect();
                    let Some(parts) = kernel.store.open_afresh(term, &taken) else { return Ok(Progress::Waiting) };
                    (Some(parts[0]), self.add(Content::Term(parts[1])))
                }
                _ => break,
            };
            let Some(name) = name else { return Ok(Progress::Waiting) };
            renamed.push((name, self.add(Content::Unknown(super::heap::ANY))));
            scheme = inner;
        }
        let instance = if renamed.is_empty() { scheme } else { self.copy(kernel, scheme, &renamed, Sort::CONDITION)? };
        Ok(self.unify(kernel, instance, body)?.into())
    }

    fn quantifier_of(kernel: &Kernel, sort: Sort) -> Option<Op> {
        let shapes = kernel.system.signature.sort(sort).shapes.iter();
        shapes
            .filter_map(|shape| if let Shape::Node(op, _) = shape { Some(*op) } else { None })
            .find(|&op| Self::quantifier(kernel, op))
    }

    /// The cell, which stands at a place of `sort`, with unknowns for names.
    fn copy(&mut self, kernel: &mut Kernel, cell: Cell, renamed: &[(Term, Cell)], sort: Sort) -> Result<Cell, Stop> {
        kernel.spend(1)?;
        let (op, parts): (Op, Cells) = match self.read(cell).1 {
            Content::Term(term) => {
                match (renamed.iter().rev().find(|(name, _)| *name == term), kernel.store.op(term)) {
                    (Some(&(_, unknown)), _) => {
                        let sorted = self.add(Content::Unknown(sort));
                        return self.unify(kernel, unknown, sorted).map(|_| unknown).map_err(Stop::from);
                    }
                    (None, Some(op)) if !kernel.system.signature.operator(op).is_binder() => {
                        (op, kernel.store.parts(term).iter().map(|&part| self.add(Content::Term(part))).collect())
                    }
                    _ => return Ok(cell),
                }
            }
            Content::Node { op, .. } => (op, self.parts(cell)),
            _ => return Ok(cell),
        };
        let slot = |position| kernel.system.signature.operator(op).slot(position).unwrap_or(Sort::CONDITION);
        let sorts: Vec<Sort> = (0..parts.len()).map(slot).collect();
        let parts = parts
            .into_iter()
            .zip(sorts)
            .map(|(part, sort)| deep(|| self.copy(kernel, part, renamed, sort)))
            .collect::<Result<Cells, _>>()?;
        Ok(self.node(op, &parts))
    }

    /// Makes the most general scheme: each unknown of the body that the context lacks becomes a bound name.
    pub(super) fn generalise(
        &mut self,
        kernel: &mut Kernel,
        scheme: Cell,
        body: Cell,
        context: Cell,
    ) -> Result<Progress, Stop> {
        let Content::Unknown(sort) = self.read(scheme).1 else { return Ok(Progress::Waiting) };
        let Some(op) = Self::quantifier_of(kernel, sort) else { return Ok(Progress::Waiting) };
        let name_sort = kernel.system.signature.operator(op).slots[0];
        let ((fixed, mut in_sight), (open, terms)) = (self.leaves(&[context]), self.leaves(&[body]));
        let mut names = kernel.store.free_names(&terms);
        names.retain(|&name| {
            kernel.store.is_of(name, name_sort)
                && in_sight.iter().all(|&term| kernel.store.occurs(name, term) == crate::term::Occurs::No)
        });
        in_sight.extend(terms);
        for (unknown, _) in open.into_iter().filter(|unknown| !fixed.contains(unknown)) {
            let hint = kernel.some_name(name_sort, "a");
            let name = self.fresh_name(kernel, hint, &in_sight);
            self.set(unknown, Content::Term(name));
            in_sight.push(name);
            names.push(name);
        }
        let whole = names.into_iter().rfold(body, |inner, name| {
            let name = self.add(Content::Term(name));
            self.node(op, &[name, inner])
        });
        Ok(self.unify(kernel, scheme, whole)?.into())
    }
}
