//! Applies a rule backwards: unifies its conclusion with a goal, and lays out what is then to be done.

use smallvec::SmallVec;

use super::heap::{Cell, Cells, Constraint, Content, Heap, RuleCells};
use crate::kernel::{Kernel, Stop};
use crate::limits::deep;
use crate::system::Rule;
use crate::term::{Builtin, Op, Pattern, Signature};

pub struct Entered {
    /// The rule's metavariables.
    pub values: RuleCells,
    /// Each premise after the constraints that come before it, then the constraints that come last.
    pub stages: SmallVec<[(Vec<Constraint>, Option<Cell>); 3]>,
}

impl Heap {
    /// A judgment as a node, so that its parts can be told apart.
    pub fn goal(&mut self, kernel: &mut Kernel, goal: &Pattern, unknowns: &[Cell]) -> Cell {
        let Pattern::Term(goal) = *goal else { return self.build(kernel, goal, unknowns, false) };
        let parts: Cells = kernel.store.parts(goal).iter().map(|&part| self.add(Content::Term(part))).collect();
        self.node(kernel.store.op(goal).unwrap_or(Op::BLANK), &parts)
    }

    pub fn enter(&mut self, kernel: &mut Kernel, rule: &Rule, goal: Cell) -> Result<Option<Entered>, Stop> {
        self.focus = goal;
        let values = self.unknowns_of(rule);
        if !self.matches(kernel, rule, goal, &values)? {
            return Ok(None);
        }
        self.name_binders(kernel, rule, &values);
        let mut conditions: Vec<&Pattern> = rule.conditions.iter().collect();
        let mut stages = SmallVec::new();
        for premise in rule.premises.iter().map(Some).chain([None]) {
            // A scheme is made from a finished type, so that condition waits until a premise needs the scheme.
            let is_due = |condition: &mut &Pattern| {
                let needs = |premise: &Pattern| {
                    condition.parts()[0].metas().any(|meta| premise.metas().any(|other| other == meta))
                };
                !condition.is(Builtin::Generalises) || premise.is_none_or(needs)
            };
            for condition in conditions.extract_if(.., is_due) {
                if !self.require(kernel, condition, &values)? {
                    return Ok(None);
                }
            }
            let goal = premise.map(|premise| self.build(kernel, premise, &values, false));
            stages.push((std::mem::take(&mut self.arisen), goal));
        }
        Ok(Some(Entered { values, stages }))
    }

    /// Gives a fresh name to each bound variable of the conclusion that the goal has left open.
    fn name_binders(&mut self, kernel: &mut Kernel, rule: &Rule, values: &[Cell]) {
        each_bound_meta(&kernel.system.signature, &rule.conclusion, &mut |meta| {
            self.inexact |= rule.conditions.iter().flat_map(Pattern::metas).any(|other| other == meta);
            if let (cell, Content::Unknown(sort)) = self.read(values[meta]) {
                let hint = kernel.some_name(sort, &rule.metas[meta].name);
                let name = self.fresh_name(kernel, hint, &[]);
                self.set(cell, Content::Term(name));
            }
        });
    }
}

/// Visits the metavariables that stand for the names that binders bind, outermost first.
pub fn each_bound_meta(signature: &Signature, pattern: &Pattern, visit: &mut impl FnMut(usize)) {
    let Pattern::Apply(op, parts) = pattern else { return };
    for (slot, part) in parts.iter().enumerate() {
        match *part {
            Pattern::Meta(meta) if signature.operator(*op).binds(slot) => visit(meta),
            Pattern::Apply(..) => deep(|| each_bound_meta(signature, part, visit)),
            _ => {}
        }
    }
}
