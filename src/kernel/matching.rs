//! Runs a rule's plan: finds each way in which its patterns match.
//!
//! A match proves nothing until `Kernel::apply` accepts it. What is trusted here is the converse, for functions and
//! for `↛`: if no doubt is recorded, no match was missed, for any value of the arbitrary terms.

use std::ops::ControlFlow;

use smallvec::SmallVec;

use super::arrangements::{try_arrangements, try_replacements};
use super::{Kernel, Stop};
use crate::limits::{Limit, deep};
use crate::system::{Plan, Register, Rule, Step};
use crate::term::{Occurs, Op, Pattern, Shape, Sort, Store, Term, Terms};

const INLINE_REGISTERS: usize = 20;

pub type Flow = ControlFlow<()>;
pub(super) const GO_ON: Result<Flow, Limit> = Ok(Flow::Continue(()));

/// Which names are tried for a bound variable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Naming {
    /// A fresh one only. A name that no binder binds is still tried in every way.
    Fresh,
    AsPlanned,
    Every,
}

/// Supplies the candidates for premises, as numbers of its own, and takes the matches.
pub trait Host<'s> {
    fn kernel(&mut self) -> &mut Kernel<'s>;
    /// The first candidate for a premise. The goal has blanks for its unknown parts.
    fn first(&mut self, premise: usize, goal: Term, frame: &mut Frame) -> Result<Option<u32>, Limit>;
    /// A candidate's judgment, and the candidate after it.
    fn candidate(&self, candidate: u32) -> (Term, Option<u32>);
    fn found(&mut self, frame: &mut Frame) -> Result<Flow, Limit>;
}

pub struct Frame<'r> {
    pub(super) rule: &'r Rule,
    pub(super) plan: &'r Plan,
    pub(super) registers: SmallVec<[Term; INLINE_REGISTERS]>,
    inputs: usize,
    pub(super) naming: Naming,
    /// The candidate taken for each premise so far.
    pub chosen: SmallVec<[u32; 4]>,
    /// The names that were made up on the way.
    pub invented: SmallVec<[Term; 2]>,
    /// Something that a match may have been missed on.
    pub doubt: Option<Term>,
    /// Whether one candidate may serve several premises.
    pub reuses_candidates: bool,
    /// Whether an associative operator is parted after its first operand only, which is a doubt.
    pub narrow: bool,
    /// A term whose names are in sight too.
    pub surroundings: Term,
}

impl<'r> Frame<'r> {
    /// `inputs` are the parts of the conclusion.
    #[inline]
    pub fn new(rule: &'r Rule, plan: &'r Plan, inputs: &[Term], naming: Naming) -> Self {
        let mut registers = match plan.registers {
            ..=INLINE_REGISTERS => SmallVec::from_buf([Term::default(); INLINE_REGISTERS]),
            count => SmallVec::from_elem(Term::default(), count),
        };
        registers[plan.inputs..].iter_mut().zip(inputs).for_each(|(register, input)| *register = *input);
        let (chosen, invented, inputs) = (SmallVec::new(), SmallVec::new(), inputs.len());
        Self {
            rule,
            plan,
            registers,
            inputs,
            naming,
            chosen,
            invented,
            doubt: None,
            reuses_candidates: true,
            narrow: false,
            surroundings: Term::default(),
        }
    }

    /// The metavariables' values.
    pub fn values(&self) -> &[Term] {
        &self.registers[..self.rule.metas.len()]
    }

    #[inline]
    pub(super) fn put(&mut self, to: Register, terms: &[Term]) {
        self.registers[to..].iter_mut().zip(terms).for_each(|(register, term)| *register = *term);
    }

    /// Fails, with a doubt unless the term could never have the shape.
    #[cold]
    fn miss(&mut self, store: &Store, term: Term, shape: impl FnOnce() -> Shape) -> bool {
        if !store.is_concrete(term) && store.may_have_shape(term, &shape()) {
            self.doubt = Some(term);
        }
        false
    }

    pub(super) fn has_root(&mut self, store: &Store, term: Term, op: Op) -> bool {
        store.op(term) == Some(op) || self.miss(store, term, || Shape::Node(op, Vec::new()))
    }

    /// An undefined value fails, and one that depends on an arbitrary term fails with a doubt.
    pub(super) fn known<T>(&mut self, result: Result<T, Stop>) -> Result<Option<T>, Limit> {
        match result {
            Ok(value) => return Ok(Some(value)),
            Err(Stop::Limit(limit)) => return Err(limit),
            Err(Stop::Open(term)) => self.doubt = Some(term),
            Err(Stop::Undefined(_)) => {}
        }
        Ok(None)
    }
}

/// Hands each match to the host, until it says to stop.
#[inline]
pub fn run<'s>(host: &mut impl Host<'s>, frame: &mut Frame) -> Result<Flow, Limit> {
    run_from(host, frame, 0)
}

pub(super) fn run_from<'s>(host: &mut impl Host<'s>, frame: &mut Frame, first: usize) -> Result<Flow, Limit> {
    host.kernel().spend(1)?;
    for (at, step) in frame.plan.steps.iter().enumerate().skip(first) {
        match *step {
            Step::Premise { index, known, to } => {
                let Some(goal) = goal(host.kernel(), frame, index, known)? else { return GO_ON };
                let mut next = host.first(index, goal, frame)?;
                loop {
                    let Some(candidate) = next else { return GO_ON };
                    let (judgment, after) = host.candidate(candidate);
                    let store = &host.kernel().store;
                    frame.chosen.truncate(index);
                    if store.op(judgment) == frame.rule.premises[index].op()
                        && (frame.reuses_candidates || !frame.chosen.contains(&candidate))
                    {
                        frame.chosen.push(candidate);
                        frame.put(to, store.parts(judgment));
                        // Nothing has to be come back to after the last, which keeps a long derivation's stack low.
                        if after.is_none() {
                            break;
                        } else if run_from(host, frame, at + 1)?.is_break() {
                            return Ok(Flow::Break(()));
                        }
                    }
                    next = after;
                }
            }
            Step::Name { .. } => return deep(|| try_names(host, frame, at)),
            Step::Rearrange { .. } | Step::Pick { .. } | Step::Decompose { .. } => {
                return deep(|| try_arrangements(host, frame, at));
            }
            Step::Replacement { from, name, to } => {
                return deep(|| try_replacements(host, frame, at, [from, name, to]));
            }
            _ if certain_step(host.kernel(), frame, step)? => {}
            _ => return GO_ON,
        }
    }
    host.found(frame)
}

#[inline(never)]
fn goal(kernel: &mut Kernel, frame: &mut Frame, premise: usize, known: u32) -> Result<Option<Term>, Limit> {
    let (premise, mut parts) = (&frame.rule.premises[premise], Terms::new());
    for (position, part) in premise.parts().iter().enumerate() {
        let value =
            if known >> position & 1 == 1 { kernel.compute(part, &frame.registers) } else { Ok(Term::default()) };
        let Some(value) = frame.known(value)? else { return Ok(None) };
        parts.push(value);
    }
    Ok(premise.op().map(|op| kernel.store.assemble(op, &parts)))
}

/// Whether a step with one outcome succeeds.
#[inline(always)]
fn certain_step(kernel: &mut Kernel, frame: &mut Frame, step: &Step) -> Result<bool, Limit> {
    Ok(match *step {
        Step::Unpack { from, op, to } => {
            let term = frame.registers[from];
            frame.has_root(&kernel.store, term, op) && {
                frame.put(to, kernel.store.parts(term));
                true
            }
        }
        Step::Bind { from, meta, sort } => {
            let term = frame.registers[from];
            frame.registers[meta] = term;
            kernel.store.sorts(term).has(sort) || frame.miss(&kernel.store, term, || Shape::Sort(sort))
        }
        Step::Compare { from, ref pattern } => compare(kernel, frame, frame.registers[from], pattern)?,
        Step::Compute { ref pattern, to } => {
            let value = kernel.compute(pattern, &frame.registers);
            frame.known(value)?.map(|value| frame.registers[to] = value).is_some()
        }
        Step::Test(ref condition) => {
            let holds = kernel.holds(condition, &frame.registers);
            frame.known(holds)? == Some(true)
        }
        Step::Open { from, op, ref names, to } => open(kernel, frame, frame.registers[from], op, names, to)?,
        _ => false,
    })
}

#[inline(never)]
fn open(
    kernel: &mut Kernel,
    frame: &mut Frame,
    binder: Term,
    op: Op,
    names: &[Register],
    to: Register,
) -> Result<bool, Limit> {
    if !frame.has_root(&kernel.store, binder, op) {
        return Ok(false);
    }
    let names: Terms = names.iter().map(|&name| frame.registers[name]).collect();
    let parts = kernel.metered(|kernel| kernel.store.open(binder, &names))?;
    if parts.is_none() && !names.iter().chain([&binder]).all(|&term| kernel.store.is_concrete(term)) {
        frame.doubt = Some(binder);
    }
    Ok(parts.map(|parts| frame.put(to, &parts)).is_some())
}

fn compare(kernel: &mut Kernel, frame: &mut Frame, term: Term, pattern: &Pattern) -> Result<bool, Limit> {
    if !kernel.store.has_givens() {
        let same = kernel.is_instance(term, pattern, &frame.registers);
        return Ok(frame.known(same)? == Some(true));
    }
    let value = kernel.compute(pattern, &frame.registers);
    let Some(value) = frame.known(value)? else { return Ok(false) };
    if value != term && !kernel.store.are_apart(value, term) {
        frame.doubt =
            Some(if kernel.store.is_unfinished(term) || kernel.store.is_concrete(value) { term } else { value });
    }
    Ok(value == term)
}

/// One fresh name stands for all the names that are not in sight, since no rule can tell those apart.
#[inline(never)]
fn try_names<'s>(host: &mut impl Host<'s>, frame: &mut Frame, at: usize) -> Result<Flow, Limit> {
    let Step::Name { meta, sort, binder, any } = frame.plan.steps[at] else { return GO_ON };
    let mut in_sight = Terms::from_slice(&frame.registers[frame.plan.inputs..][..frame.inputs]);
    in_sight.extend(
        frame.chosen.iter().map(|&candidate| host.candidate(candidate).0).chain(frame.invented.iter().copied()),
    );
    in_sight.push(frame.surroundings);
    let kernel = host.kernel();
    in_sight.extend(kernel.system.quoted_names.iter().map(|(sort, name)| kernel.store.name(*sort, name)));
    let hint = match binder {
        Some((from, op, _)) if !frame.has_root(&kernel.store, frame.registers[from], op) => return GO_ON,
        Some((from, _, slot)) => {
            in_sight.push(frame.registers[from]);
            kernel.store.written_name(kernel.store.parts(frame.registers[from])[slot])
        }
        None => Some(kernel.some_name(sort, &frame.rule.metas[meta].name)),
    };
    let Some(hint) = hint else { return GO_ON };
    let fresh = kernel.metered(|kernel| kernel.store.fresh_name(hint, &in_sight))?;
    let every = match frame.naming {
        Naming::Fresh => binder.is_none(),
        Naming::AsPlanned => any,
        Naming::Every => true,
    };
    if kernel.store.has_givens() {
        // Where each name must be tried, those in an arbitrary term are missed. Nothing can be assumed of the empty name.
        let unseen = if every && frame.naming != Naming::AsPlanned { kernel.store.name(sort, "") } else { fresh };
        let may_hold = |&term: &Term| [fresh, unseen].iter().any(|&name| kernel.store.occurs(name, term) != Occurs::No);
        frame.doubt = frame.doubt.or(in_sight.iter().copied().find(may_hold));
    }
    let (invented, chosen) = (frame.invented.len(), frame.chosen.len());
    let mut attempt = |host: &mut _, name| {
        frame.invented.truncate(invented);
        frame.chosen.truncate(chosen);
        frame.invented.push(name);
        frame.registers[meta] = name;
        run_from(host, frame, at + 1)
    };
    if (every && hint != fresh && attempt(host, hint)?.is_break()) || attempt(host, fresh)?.is_break() {
        return Ok(Flow::Break(()));
    }
    let others = if every { host.kernel().metered(|kernel| kernel.store.free_names(&in_sight))? } else { Vec::new() };
    for name in others {
        if name != hint && host.kernel().store.is_of(name, sort) && attempt(host, name)?.is_break() {
            return Ok(Flow::Break(()));
        }
    }
    frame.invented.truncate(invented);
    GO_ON
}

impl Kernel<'_> {
    /// A name of the sort that is written like the metavariable.
    pub fn some_name(&mut self, sort: Sort, like: &str) -> Term {
        let text = self.system.signature.sort(sort).spell_name(like);
        self.store.name(sort, &text)
    }
}
