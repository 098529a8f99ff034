//! Finds a term's steps as the kernel's bare `Reduction`s, for graphs too large to keep a derivation for each edge.

use std::rc::Rc;

use crate::kernel::{Attempt, Kernel, NamelessRule, Reduction, Stop};
use crate::limits::{Limit, Max, deep};
use crate::system::System;
use crate::term::{Op, Term};

const UNTRIED: (u32, u32) = (u32::MAX, 0);
const UNDER_WAY: (u32, u32) = (u32::MAX, 1);
/// How far back a repeat is looked for.
const RECENT: usize = 64;

/// Why the table has to answer instead.
pub struct GaveUp;

impl From<Limit> for GaveUp {
    fn from(_: Limit) -> Self {
        GaveUp
    }
}

pub struct Reducer<'s> {
    rules: Rc<[NamelessRule<'s>]>,
    /// Where the steps of each term that was a premise's source lie in `steps`, by its index.
    known: Vec<(u32, u32)>,
    steps: Vec<Reduction>,
    /// The steps of the terms that are under way, innermost last.
    pending: Vec<Reduction>,
    depth: usize,
}

impl<'s> Reducer<'s> {
    /// `None` if a rule of the relation needs the names of bound variables.
    pub fn new(system: &'s System, step: Op) -> Option<Self> {
        let rules =
            system.rules_for(step).iter().map(|&rule| NamelessRule::new(system, rule)).collect::<Option<_>>()?;
        Some(Self { rules, known: Vec::new(), steps: Vec::new(), pending: Vec::new(), depth: 0 })
    }

    /// Adds the reducts of a term. After it gives up it must not be used again.
    pub fn targets(&mut self, kernel: &mut Kernel<'s>, term: Term, found: &mut Vec<Term>) -> Result<(), GaveUp> {
        self.try_rules(kernel, term)?;
        found.extend(self.pending.drain(..).map(Reduction::target));
        Ok(())
    }

    fn try_rules(&mut self, kernel: &mut Kernel<'s>, term: Term) -> Result<(), GaveUp> {
        kernel.spend(1)?;
        for &rule in self.rules.clone().iter() {
            if let Some(attempt) = defined(kernel.attempt(rule, term))? {
                self.go_on(kernel, attempt)?;
            }
        }
        Ok(())
    }

    #[inline]
    fn go_on(&mut self, kernel: &mut Kernel<'s>, attempt: Attempt<'s>) -> Result<(), GaveUp> {
        match attempt.wanted() {
            Some(source) => self.try_premise(kernel, &attempt, source),
            None => defined(kernel.conclude(attempt)).map(|step| self.pending.extend(step)),
        }
    }

    fn try_premise(&mut self, kernel: &mut Kernel<'s>, attempt: &Attempt<'s>, source: Term) -> Result<(), GaveUp> {
        let (first, count) = self.remembered(kernel, source)?;
        kernel.spend(count.into())?;
        for step in first as usize..(first + count) as usize {
            if let Some(attempt) = defined(kernel.supply(attempt, self.steps[step]))? {
                self.go_on(kernel, attempt)?;
            }
        }
        Ok(())
    }

    fn remembered(&mut self, kernel: &mut Kernel<'s>, term: Term) -> Result<(u32, u32), GaveUp> {
        if term.index() >= self.known.len() {
            self.known.resize(term.index() + 1024, UNTRIED);
        }
        match self.known[term.index()] {
            UNTRIED if self.depth < Max::Depth.get() => self.known[term.index()] = UNDER_WAY,
            UNTRIED | UNDER_WAY => return Err(GaveUp),
            known => return Ok(known),
        }
        let outer = self.pending.len();
        self.depth += 1;
        deep(|| self.try_rules(kernel, term))?;
        self.depth -= 1;
        let first = self.steps.len();
        for step in self.pending.drain(outer..) {
            // Rules that overlap repeat a reduct, and would do so exponentially often if the repeats were kept.
            if !self.steps[first..].iter().rev().take(RECENT).any(|known| known.target() == step.target()) {
                self.steps.push(step);
            }
        }
        self.known[term.index()] = (first as u32, (self.steps.len() - first) as u32);
        Ok(self.known[term.index()])
    }
}

/// What has no value fails.
#[inline]
fn defined<T>(result: Result<Option<T>, Stop>) -> Result<Option<T>, GaveUp> {
    match result {
        Ok(value) => Ok(value),
        Err(Stop::Undefined(_)) => Ok(None),
        Err(_) => Err(GaveUp),
    }
}
