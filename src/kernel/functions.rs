//! Calls of the system's own functions.

use super::matching::{Flow, Frame, Host, Naming, run};
use super::{Kernel, Stop};
use crate::limits::{Limit, Max};
use crate::term::{Occurs, Op, Term};

impl Kernel<'_> {
    pub(super) fn call(&mut self, op: Op, index: usize, total: bool, arguments: &[Term]) -> Result<Term, Stop> {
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
