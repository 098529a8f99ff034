//! That a term takes no step: every rule is tried in every way, and none applies.

use std::rc::Rc;

use hashbrown::HashMap;

use super::matching::{Flow, Frame, Host, Naming, run};
use super::{Kernel, Refusal, Theorem};
use crate::limits::{Limit, Max, deep};
use crate::system::{Plan, Purpose};
use crate::term::{Builtin, Occurs, Op, Sort, Term, Terms};

struct Exhaustion<'k, 's> {
    kernel: &'k mut Kernel<'s>,
    plans: HashMap<(usize, u32), Option<Rc<Plan>>>,
    /// The first judgment that answers each goal; no entry yet while the goal is being tried.
    answers: HashMap<Term, Option<Option<u32>>>,
    /// Judgments, each with the next for the same goal.
    judgments: Vec<(Term, Option<u32>)>,
    /// The goals being tried, innermost last: the rule at hand, and the answers so far.
    open: Vec<(usize, Vec<Term>)>,
    doubt: Option<Term>,
}

impl Kernel<'_> {
    /// That no `t'` has `term R t'`, where `step` is the judgment of `R`.
    pub fn irreducible(&mut self, step: Op, term: Term) -> Result<Theorem, Refusal> {
        let goal = self.store.assemble(step, &[term, Term::default()]);
        let (plans, answers) = Default::default();
        let mut exhaustion =
            Exhaustion { kernel: self, plans, answers, judgments: Vec::new(), open: Vec::new(), doubt: None };
        match (exhaustion.answer(goal).map_err(Refusal::Limit)?, exhaustion.doubt) {
            (Some(_), _) => Err(Refusal::Wrong),
            (None, Some(doubt)) => Err(Refusal::Open(doubt)),
            (None, None) => Ok(Theorem {
                statement: self.store.stuck(Builtin::Irreducible.op(), &[goal], Sort::CONDITION),
                unproved: false,
            }),
        }
    }
}

impl Exhaustion<'_, '_> {
    fn answer(&mut self, goal: Term) -> Result<Option<u32>, Limit> {
        if let Some(&known) = self.answers.get(&goal) {
            // A goal that depends on itself may have answers that are not known yet.
            self.doubt = self.doubt.or(known.is_none().then_some(goal));
            return Ok(known.flatten());
        } else if self.open.len() >= Max::Depth.get() {
            return Err(Limit::Depth);
        }
        let (system, inputs) = (self.kernel.system, Terms::from_slice(self.kernel.store.parts(goal)));
        let known = inputs
            .iter()
            .enumerate()
            .fold(0, |mask, (position, &input)| mask | u32::from(input != Term::default()) << position);
        self.answers.insert(goal, None);
        let mut found = Vec::new();
        for &rule in system.rules_for(self.kernel.store.op(goal).unwrap_or_default()) {
            let compile =
                || Plan::compile(&system.signature, &system.rules[rule], known, Purpose::Search).ok().map(Rc::new);
            let Some(plan) = self.plans.entry((rule, known)).or_insert_with(compile).clone() else {
                self.doubt = Some(goal);
                continue;
            };
            let mut frame = Frame::new(&system.rules[rule], &plan, &inputs, Naming::Every);
            self.open.push((rule, found));
            let _: Flow = deep(|| run(self, &mut frame))?;
            found = self.open.pop().map(|(_, found)| found).unwrap_or_default();
            self.doubt = self.doubt.or(frame.doubt);
        }
        found.sort_unstable_by_key(|judgment| judgment.index());
        found.dedup();
        let first = found.into_iter().fold(None, |next, judgment| {
            self.judgments.push((judgment, next));
            Some(self.judgments.len() as u32 - 1)
        });
        self.answers.insert(goal, Some(first));
        Ok(first)
    }
}

impl<'s> Host<'s> for Exhaustion<'_, 's> {
    fn kernel(&mut self) -> &mut Kernel<'s> {
        self.kernel
    }

    fn first(&mut self, _: usize, goal: Term, _: &mut Frame) -> Result<Option<u32>, Limit> {
        self.answer(goal)
    }

    fn candidate(&self, candidate: u32) -> (Term, Option<u32>) {
        self.judgments[candidate as usize]
    }

    fn found(&mut self, frame: &mut Frame) -> Result<Flow, Limit> {
        let Some((rule, found)) = self.open.last_mut() else { return Ok(Flow::Continue(())) };
        let conclusion = self.kernel.compute(&self.kernel.system.rules[*rule].conclusion, frame.values());
        if let Some(conclusion) = frame.known(conclusion)? {
            // A name that was made up and shows in the answer stands for many, which a rule above might tell apart.
            let shows = |&name: &Term| self.kernel.store.occurs(name, conclusion) != Occurs::No;
            frame.doubt = frame.doubt.or(frame.invented.iter().copied().find(shows));
            found.push(conclusion);
        }
        Ok(Flow::Continue(()))
    }
}
