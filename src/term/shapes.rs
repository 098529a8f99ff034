//! The sorts and shapes that a term has, or may have for some values of the arbitrary terms in it.

use super::{OpKind, Operator, Shape, Sorts, Store, Term};

impl Store<'_> {
    #[inline]
    pub(super) fn sorts_of_node(&self, operator: &Operator, parts: &[Term]) -> Sorts {
        let fits = |(&part, &slot)| self.sorts(part).has(slot);
        let well_sorted = match operator.kind {
            _ if parts.len() == operator.slots.len() => parts.iter().zip(&operator.slots).all(fits),
            OpKind::Dictionary { .. } => parts[..parts.len() & !1].iter().zip(operator.slots.iter().cycle()).all(fits),
            _ => parts.iter().zip(operator.slots.iter().cycle()).all(fits),
        };
        let mut sorts = if well_sorted { self.signature.sort(operator.sort).within } else { Sorts::default() };
        for (sort, shapes) in &operator.refinements {
            if parts.len() == shapes.len() && parts.iter().zip(shapes).all(|(&part, shape)| self.has_shape(part, shape))
            {
                sorts = sorts.with(self.signature.sort(*sort).within);
            }
        }
        sorts
    }

    pub fn has_shape(&self, term: Term, shape: &Shape) -> bool {
        match shape {
            Shape::Any => true,
            Shape::Sort(sort) => self.sorts(term).has(*sort),
            Shape::Node(op, shapes) => {
                let parts = self.parts(term);
                self.op(term) == Some(*op)
                    && parts.len() == shapes.len()
                    && parts.iter().zip(shapes).all(|(&part, shape)| self.has_shape(part, shape))
            }
        }
    }

    /// False only if the term has that shape for no value of the arbitrary terms in it.
    pub fn may_have_shape(&self, term: Term, shape: &Shape) -> bool {
        if self.is_concrete(term) || self.has_shape(term, shape) {
            return self.has_shape(term, shape);
        }
        let signature = self.signature;
        match (shape, self.op(term)) {
            (Shape::Any, _) => true,
            (Shape::Sort(sort), None) => self.sorts(term).iter().all(|own| signature.may_overlap(own, *sort)),
            (Shape::Node(op, _), None) => self.sorts(term).iter().all(|own| signature.may_start_with(own, *op)),
            // The sort of a set or a dictionary lists no shapes.
            (Shape::Sort(sort), op) if signature.sort(*sort).kind.empty() == op => true,
            (Shape::Sort(sort), Some(_)) => crate::limits::deep(|| {
                signature.sort(*sort).shapes.iter().any(|shape| self.may_have_shape(term, shape))
            }),
            (Shape::Node(op, shapes), Some(own)) => {
                let mut parts = self.parts(term).iter().zip(shapes);
                own == *op
                    && (shapes.is_empty()
                        || signature.operator(own).kind != OpKind::Plain
                        || self.size(term) > 64
                        || parts.all(|(&part, shape)| self.may_have_shape(part, shape)))
            }
        }
    }

    /// Whether the two differ whatever the arbitrary terms in them stand for.
    pub fn are_apart(&self, one: Term, other: Term) -> bool {
        if one == other || (self.is_concrete(one) && self.is_concrete(other)) {
            return one != other;
        }
        if self.is_opaque(one) || self.is_opaque(other) {
            return false;
        }
        let Some(op) = self.op(one).filter(|&op| self.op(other) == Some(op)) else { return true };
        // The size keeps this from unfolding terms that share exponentially.
        self.signature.operator(op).kind == OpKind::Plain
            && self.size(one).min(self.size(other)) < 256
            && self.parts(one).iter().zip(self.parts(other)).any(|(&a, &b)| self.are_apart(a, b))
    }
}
