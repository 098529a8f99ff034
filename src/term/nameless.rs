//! Substitution for a bound variable that is given no name.

use hashbrown::HashMap;

use super::binding::WORTH_REMEMBERING;
use super::store::Tag;
use super::{Store, Term, Terms};
use crate::limits::deep;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Change {
    /// The innermost loose variable becomes this term, and the others come one nearer.
    Instantiate(Term),
    /// The loose variables go this much further out.
    Shift(u32),
}

impl Store<'_> {
    /// The body of a binder of one name, as it is stored, with `value` for that name. Both may lie under other binders.
    pub fn instantiate(&mut self, body: Term, value: Term) -> Term {
        self.change(body, Change::Instantiate(value), 0, &mut HashMap::new())
    }

    fn change(
        &mut self,
        term: Term,
        change: Change,
        depth: u32,
        done: &mut HashMap<(Term, Change, u32), Term>,
    ) -> Term {
        let node = *self.node(term);
        if node.loose <= depth || change == Change::Shift(0) {
            return term;
        }
        self.count_visit();
        let op = match (self.op(term), change) {
            (Some(op), _) => op,
            (None, Change::Shift(by)) => return self.leaf(Tag::Bound, node.sort, node.data + by),
            (None, Change::Instantiate(value)) if node.data == depth => {
                return self.change(value, Change::Shift(depth), 0, done);
            }
            (None, Change::Instantiate(_)) => return self.leaf(Tag::Bound, node.sort, node.data - 1),
        };
        let is_large = node.size >= WORTH_REMEMBERING;
        if let Some(&changed) = is_large.then(|| done.get(&(term, change, depth))).flatten() {
            return changed;
        }
        let (operator, mut parts) = (self.signature.operator(op), Terms::from_slice(self.parts(term)));
        for (slot, part) in parts.iter_mut().enumerate() {
            *part = deep(|| self.change(*part, change, depth + operator.scope(slot).len() as u32, done));
        }
        let changed = self.assemble(op, &parts);
        done.extend(is_large.then_some(((term, change, depth), changed)));
        changed
    }
}
