//! Records what a file assumes of arbitrary terms, as the value of an operation that could not be computed.

use super::conditions::basic;
use super::{Kernel, Refusal, Stop};
use crate::limits::deep;
use crate::term::{Builtin, Op, Pattern, Sort, Terms, View};

impl Kernel<'_> {
    /// Takes a condition on arbitrary terms as true from now on. Whoever calls this must list it with the verdict.
    /// `Open` means that it is not of a form that can be recorded.
    pub fn assume_fact(&mut self, condition: &Pattern) -> Result<(), Refusal> {
        let builtin = self.builtin_of(condition);
        let open = match self.holds(condition, &[]) {
            Err(Stop::Open(open)) => open,
            answer => return if answer? { Ok(()) } else { Err(Refusal::Wrong) },
        };
        match (builtin, condition.parts()) {
            (Some(Builtin::And), [one, other]) => {
                return deep(|| self.assume_fact(one).and_then(|()| self.assume_fact(other)));
            }
            (Some(Builtin::Equal), [one, other]) if self.assume_value(one, other) || self.assume_value(other, one) => {
                return Ok(());
            }
            _ => {}
        }
        let (builtin, condition, negated) = match (builtin, condition.parts()) {
            (Some(Builtin::Not), [inner]) => (self.builtin_of(inner), inner, true),
            _ => (builtin, condition, false),
        };
        let (test, _, reversed) = basic(builtin.ok_or(Refusal::Open(open))?);
        let is_simple = condition.parts().iter().all(|part| self.compute(part, &[]).is_ok());
        if !is_simple || self.store.view(open) != View::Stuck(test.op(), Sort::CONDITION) {
            return Err(Refusal::Open(open));
        }
        let (holds, parts) = (reversed == negated, Terms::from_slice(self.store.parts(open)));
        if let (false, Builtin::In, View::Stuck(op, _)) = (holds, test, self.store.view(parts[parts.len() - 1]))
            && op == Builtin::FreeNames.op()
        {
            self.store.assume_fresh(parts[0], self.store.parts(parts[1])[0]);
        }
        let truth = self.store.constant(if holds { Op::TRUE } else { Op::FALSE });
        self.facts.insert(open, truth);
        if test == Builtin::Equal {
            self.facts.insert(self.store.stuck(test.op(), &[parts[1], parts[0]], Sort::CONDITION), truth);
        }
        Ok(())
    }

    /// Records the value of an operation, if `call` is one that cannot be computed although its arguments can.
    fn assume_value(&mut self, call: &Pattern, value: &Pattern) -> bool {
        let is_call = |&op: &Op| self.system.signature.operator(op).is_computed() && op != Builtin::Truth.op();
        let (Some(op), Ok(value)) = (call.op().filter(is_call), self.compute(value, &[])) else { return false };
        let Ok(arguments) = self.compute_all(call.parts(), &[]) else { return false };
        let (Ok(stuck) | Err(Stop::Open(stuck))) = self.operate(op, &arguments) else { return false };
        let fits = matches!(self.store.view(stuck), View::Stuck(_, sort) if self.store.is_of(value, sort));
        if fits {
            self.facts.insert(stuck, value);
        }
        fits
    }
}
