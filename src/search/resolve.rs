//! Resolution: applies rules backwards to a goal with unknowns, depth first, under a bound that grows.

use std::rc::Rc;

use hashbrown::{HashMap, HashSet};
use smallvec::SmallVec;

use super::constraints::Progress;
use super::enter::Entered;
use super::guess::smallest;
use super::heap::{ANY, Cell, Constraint, Content, Heap, RuleCells};
use super::table::Breadth;
use super::{Derivation, Doubt, Outcome, Search};
use crate::kernel::{Flow, Refusal, Stop};
use crate::limits::{Limit, Max, deep};
use crate::term::{Op, Pattern, Shape, Sort, SortKind, Term, Terms};

/// What a choice between rules uses of the bound. A goal that only one rule fits uses 1.
const CHOICE: u32 = 16;
const TALLEST_FILLER: usize = 6;
const GO_ON: Result<Flow, Limit> = Ok(Flow::Continue(()));

pub struct Query<'q> {
    /// A judgment whose metavariables are the unknowns.
    pub goal: &'q Pattern,
    pub unknowns: &'q [Sort],
    /// How many solutions are wanted.
    pub most: usize,
    /// Whether two derivations of one judgment are two solutions.
    pub every_derivation: bool,
    /// Whether a part of an answer that may be anything becomes an arbitrary term, rather than the smallest one.
    pub keeps_open: bool,
}

impl<'q> Query<'q> {
    pub fn first(goal: &'q Pattern, unknowns: &'q [Sort]) -> Self {
        Self { goal, unknowns, most: 1, every_derivation: false, keeps_open: false }
    }
}

pub struct Solution {
    pub derivation: Derivation,
    /// The value of each unknown.
    pub values: Vec<Term>,
    /// The arbitrary terms that were made up for it.
    pub givens: Vec<Term>,
}

/// The rules and judgments that tell one solution from another.
type Fingerprint = Vec<(usize, Term)>;

enum Task {
    /// A goal, the bound that is left for it, and its depth.
    Prove(Cell, u32, u32),
    Constraint(Constraint),
}

/// What is left to do. The lists of all the alternatives share their ends.
type Agenda = Option<Rc<Link>>;

struct Link(Task, Agenda);

impl Drop for Link {
    fn drop(&mut self) {
        let mut rest = self.1.take();
        while let Some(mut link) = rest.and_then(Rc::into_inner) {
            rest = link.1.take();
        }
    }
}

fn before(tasks: impl DoubleEndedIterator<Item = Task>, agenda: Agenda) -> Agenda {
    tasks.rfold(agenda, |rest, task| Some(Rc::new(Link(task, rest))))
}

/// One node of the derivation in the making; they are kept parents first.
enum Applied {
    Rule(usize, RuleCells),
    Ready(Derivation),
}

struct Resolver<'a, 's> {
    search: &'a mut Search<'s>,
    query: &'a Query<'a>,
    heap: Heap,
    root: Cell,
    unknowns: Vec<Cell>,
    applied: Vec<Applied>,
    solutions: Vec<Solution>,
    seen: HashSet<Fingerprint>,
    /// The bound of this round, and whether it cut anything.
    bound: u32,
    cut: bool,
    doubt: Option<Doubt>,
    /// The deepest goal that nothing fitted.
    stuck: Option<(u32, Term)>,
    uses_table: bool,
}

impl Search<'_> {
    /// The solutions, and why there may be more.
    pub fn derive(&mut self, query: &Query) -> Outcome<(Vec<Solution>, Option<Doubt>)> {
        let mut heap = self.spare_heap.take().unwrap_or_default();
        let unknowns: Vec<Cell> = query.unknowns.iter().map(|&sort| heap.add(Content::Unknown(sort))).collect();
        let root = heap.goal(&mut self.kernel, query.goal, &unknowns);
        let (constraints, mark) = (std::mem::take(&mut heap.arisen), heap.mark());
        let (applied, solutions, seen, doubt, stuck) = Default::default();
        let uses_table = !query.every_derivation;
        let mut resolver = Resolver {
            search: self,
            query,
            heap,
            root,
            unknowns,
            applied,
            solutions,
            seen,
            bound: 2 * CHOICE,
            cut: false,
            doubt,
            stuck,
            uses_table,
        };
        let doubt = loop {
            let tasks = constraints.iter().cloned().map(Task::Constraint).chain([Task::Prove(root, resolver.bound, 0)]);
            match resolver.solve(before(tasks, None)) {
                Err(limit) => break Some(Doubt::Limit(limit)),
                Ok(Flow::Break(())) => break Some(Doubt::Unexplored),
                Ok(_) if !resolver.cut => break resolver.doubt.or(resolver.heap.inexact.then_some(Doubt::Unexplored)),
                Ok(_) if resolver.bound > Max::Depth.get() as u32 * CHOICE => break Some(Doubt::Limit(Limit::Depth)),
                Ok(_) => (resolver.bound, resolver.cut) = (resolver.bound + CHOICE.max(resolver.bound / 4), false),
            }
            resolver.heap.undo(mark);
        };
        let Resolver { heap, solutions, stuck, .. } = resolver;
        self.spare_heap = Some(heap.emptied());
        match doubt {
            _ if !solutions.is_empty() => Outcome::Found((solutions, doubt)),
            Some(doubt) => Outcome::Stopped(doubt),
            None => Outcome::Exhausted(stuck.map(|(_, goal)| goal)),
        }
    }
}

impl Resolver<'_, '_> {
    /// An undefined value fails; one that depends on an arbitrary term fails with a doubt.
    fn known<T>(&mut self, result: Result<T, Stop>) -> Result<Option<T>, Limit> {
        match result {
            Ok(value) => return Ok(Some(value)),
            Err(Stop::Limit(limit)) => return Err(limit),
            Err(Stop::Open(term)) => self.doubt = Some(Doubt::Open(term)),
            Err(Stop::Undefined(_)) => {}
        }
        Ok(None)
    }

    /// Goes on with the constraints that have just arisen, then the agenda.
    fn proceed(&mut self, agenda: Agenda) -> Result<Flow, Limit> {
        let agenda = before(self.heap.arisen.drain(..).map(Task::Constraint), agenda);
        deep(|| self.solve(agenda))
    }

    fn solve(&mut self, mut agenda: Agenda) -> Result<Flow, Limit> {
        let mut waiting = Vec::new();
        while let Some(Link(Task::Constraint(constraint), rest)) = agenda.as_deref() {
            waiting.push(constraint.clone());
            agenda = rest.clone();
        }
        let (mut at, mut progressed) = (0, false);
        while at < waiting.len() || (std::mem::take(&mut progressed) && std::mem::take(&mut at) > 0) {
            self.search.kernel.spend(1)?;
            let progress = self.heap.see_to(&mut self.search.kernel, &waiting[at]);
            match self.known(progress)?.unwrap_or(Progress::Failed) {
                Progress::Failed => return GO_ON,
                Progress::Waiting => at += 1,
                Progress::Done => {
                    waiting.remove(at);
                    waiting.append(&mut self.heap.arisen);
                    progressed = true;
                }
                Progress::Choice(ways) => {
                    return self.choose(&ways, before(waiting.into_iter().map(Task::Constraint), agenda));
                }
            }
        }
        // What still waits comes again after the next goal, which may tell more.
        match agenda.as_deref() {
            Some(&Link(Task::Prove(goal, bound, depth), ref rest)) => {
                self.prove(goal, bound, depth, before(waiting.into_iter().map(Task::Constraint), rest.clone()))
            }
            _ if waiting.is_empty() => self.finish(),
            _ => self.guess(waiting),
        }
    }

    fn choose(&mut self, ways: &[[(Cell, Cell); 2]], agenda: Agenda) -> Result<Flow, Limit> {
        let mark = self.heap.mark();
        for [one, other] in ways {
            let kernel = &mut self.search.kernel;
            if self.heap.unify(kernel, one.0, one.1)?
                && self.heap.unify(kernel, other.0, other.1)?
                && self.proceed(agenda.clone())?.is_break()
            {
                return Ok(Flow::Break(()));
            }
            self.heap.undo(mark);
        }
        GO_ON
    }

    /// Tries values for an unknown that a constraint waits for. The guesses on one path share the round's bound.
    fn guess(&mut self, waiting: Vec<Constraint>) -> Result<Flow, Limit> {
        let cells: Vec<Cell> = waiting.iter().flat_map(Constraint::cells).collect();
        let is_result = |cell| {
            waiting
                .iter()
                .any(|constraint| matches!(*constraint, Constraint::Value(_, value) if self.heap.read(value).0 == cell))
        };
        let unknowns = self.heap.leaves(&cells).0;
        let Some(&(unknown, sort)) = unknowns.iter().min_by_key(|&&(cell, sort)| (sort == ANY, is_result(cell))) else {
            return GO_ON;
        };
        let Some(less) = self.bound.checked_sub(CHOICE / 2) else {
            self.cut = true;
            return GO_ON;
        };
        self.heap.focus = self.root;
        let (guesses, are_all) = self.heap.guesses(&mut self.search.kernel, sort, i64::from(self.bound / 4));
        self.heap.inexact |= !are_all;
        self.cut |= sort == Sort::INTEGER;
        let bound = std::mem::replace(&mut self.bound, less);
        let ways: Vec<_> = guesses.into_iter().map(|guess| [(unknown, guess); 2]).collect();
        let flow = self.choose(&ways, before(waiting.into_iter().map(Task::Constraint), None));
        self.bound = bound;
        flow
    }

    fn prove(&mut self, goal: Cell, bound: u32, depth: u32, rest: Agenda) -> Result<Flow, Limit> {
        let Content::Node { op, .. } = self.heap.read(goal).1 else { return GO_ON };
        if self.applied.len() >= Max::Depth.get() {
            return Err(Limit::Depth);
        }
        if self.uses_table
            && let Some(flow) = self.ask_table(op, goal, depth, &rest)?
        {
            return Ok(flow);
        }
        let (kernel, system) = (&self.search.kernel, self.search.kernel.system);
        let mut rules: SmallVec<[usize; 8]> = self.heap.candidates(kernel, op, goal).collect();
        rules.sort_by_key(|&rule| system.rules[rule].premises.len());
        let left = bound.checked_sub(if rules.len() > 1 { CHOICE } else { 1 });
        let (mark, mut fitted) = (self.heap.mark(), false);
        for rule in rules {
            let entered = self.heap.enter(&mut self.search.kernel, &system.rules[rule], goal);
            if let Some(Entered { values, stages }) = self.known(entered)?.flatten() {
                let prove = |premise| Task::Prove(premise, left.unwrap_or(0), depth + 1);
                let tasks = stages.into_iter().flat_map(|(constraints, premise)| {
                    constraints.into_iter().map(Task::Constraint).chain(premise.map(prove))
                });
                fitted |= !system.rules[rule].premises.is_empty();
                if left.is_none() && !system.rules[rule].premises.is_empty() {
                    self.cut = true;
                } else {
                    self.applied.push(Applied::Rule(rule, values));
                    if deep(|| self.solve(before(tasks, rest.clone())))?.is_break() {
                        return Ok(Flow::Break(()));
                    }
                    self.applied.pop();
                }
            }
            self.heap.undo(mark);
        }
        if !fitted && self.stuck.is_none_or(|(deepest, _)| self.applied.len() as u32 > deepest) {
            self.stuck = Some((self.applied.len() as u32, self.heap.shown(&mut self.search.kernel, goal, &mut 300)));
        }
        GO_ON
    }

    /// Goes on with each of the table's answers, unless the goal is not one for the table.
    fn ask_table(&mut self, op: Op, goal: Cell, depth: u32, rest: &Agenda) -> Result<Option<Flow>, Limit> {
        let (cells, mut parts) = (self.heap.parts(goal), Terms::new());
        for &cell in &cells {
            let part = self.heap.term(&mut self.search.kernel, cell);
            let Some(part) = self.known(part)? else { return Ok(Some(Flow::Continue(()))) };
            parts.push(part.unwrap_or_default());
        }
        let (system, ground) = (self.search.kernel.system, !parts.contains(&Term::default()));
        let closure_of = system.relations.iter().find(|relation| {
            relation.many.op == op || relation.conversion.is_some_and(|conversion| conversion.op == op)
        });
        if let Some(relation) = closure_of {
            let outcome = match relation.conversion.filter(|conversion| conversion.op == op) {
                _ if !ground => return Ok(None),
                Some(conversion) => self.search.convert(relation, &conversion, parts[0], parts[1]),
                None => self.search.reach(relation, parts[0], parts[1]),
            };
            return match outcome {
                Outcome::Found(path) => self.take_answers(&[path], goal, rest).map(Some),
                Outcome::Stopped(doubt) => self.fail(Some(doubt), None),
                Outcome::Exhausted(stuck) => self.fail(None, stuck),
            };
        }
        let is_last = depth == 0
            && self.query.most == 1
            && cells.iter().all(|&cell| !matches!(self.heap.read(cell).1, Content::Node { .. }));
        let question = self.search.kernel.store.assemble(op, &parts);
        let mut tried = 0..0;
        let breadths = [Breadth::Narrow, Breadth::Full];
        for &breadth in &breadths[usize::from(!self.search.associates)..] {
            let share = self.search.kernel.fuel.left() / 8 * 7;
            let Some(mut answers) =
                self.search.within(share, |search| search.answers(breadth, question, is_last && tried.is_empty()))
            else {
                return Ok(None);
            };
            let is_final = breadth == Breadth::Full || answers.doubt.is_none();
            if depth == 0
                && ground
                && is_final
                && answers.found.is_empty()
                && matches!(answers.doubt, None | Some(Doubt::Renamed))
            {
                answers = self.search.answers_with_own_names(question).unwrap_or(answers);
            }
            tried = 0..answers.found.len();
            if self.take_answers(&answers.found, goal, rest)?.is_break() {
                return Ok(Some(Flow::Break(())));
            }
            match answers.doubt {
                Some(Doubt::Unexplored | Doubt::Open(_)) if breadth == Breadth::Narrow => {}
                // The table may have drowned in answers that resolution would not need.
                Some(Doubt::Limit(Limit::Fuel)) => self.uses_table = false,
                doubt => return self.fail(doubt, answers.stuck.or(Some(question))),
            }
        }
        Ok(None)
    }

    fn fail(&mut self, doubt: Option<Doubt>, stuck: Option<Term>) -> Result<Option<Flow>, Limit> {
        if let Some(Doubt::Limit(limit @ (Limit::Interrupted | Limit::Memory))) = doubt {
            return Err(limit);
        }
        self.doubt = doubt.or(self.doubt);
        let progress = self.applied.len() as u32;
        if let Some(stuck) = stuck.filter(|_| self.stuck.is_none_or(|(deepest, _)| progress > deepest)) {
            self.stuck = Some((progress, stuck));
        }
        Ok(Some(Flow::Continue(())))
    }

    fn take_answers(&mut self, answers: &[Derivation], goal: Cell, rest: &Agenda) -> Result<Flow, Limit> {
        let mark = self.heap.mark();
        for &answer in answers {
            self.heap.focus = goal;
            let judgment = self.heap.add(Content::Term(self.search.derivations.judgment(answer)));
            if self.heap.unify(&mut self.search.kernel, goal, judgment)? {
                self.applied.push(Applied::Ready(answer));
                if self.proceed(rest.clone())?.is_break() {
                    return Ok(Flow::Break(()));
                }
                self.applied.pop();
            }
            self.heap.undo(mark);
        }
        GO_ON
    }

    /// Fills what is still unknown, and has the kernel check the whole derivation.
    fn finish(&mut self) -> Result<Flow, Limit> {
        let mark = self.heap.mark();
        let mut solution = Ok(None);
        for keeps_open in [true, false].into_iter().skip(usize::from(!self.query.keeps_open)) {
            if matches!(solution, Ok(None) | Err(Stop::Open(_))) {
                let givens = self.fill(keeps_open);
                solution = self.certify(givens);
                self.heap.undo(mark);
            }
        }
        match self.known(solution)?.flatten() {
            Some((solution, steps)) if self.seen.insert(steps.clone()) => self.solutions.push(solution),
            Some(_) => {}
            None => self.heap.inexact = true,
        }
        Ok(if self.solutions.len() >= self.query.most { Flow::Break(()) } else { Flow::Continue(()) })
    }

    fn fill(&mut self, keeps_open: bool) -> Vec<Term> {
        let kernel = &mut self.search.kernel;
        let shown = self.heap.leaves(&self.unknowns).0;
        let inner = self
            .applied
            .iter()
            .flat_map(|applied| if let Applied::Rule(_, values) = applied { &values[..] } else { &[] });
        let (unknowns, mut in_sight) = self.heap.leaves(&[self.root].iter().chain(inner).copied().collect::<Vec<_>>());
        // One value stands for many, so what has been found is not all.
        self.heap.inexact |= !shown.is_empty() && !keeps_open;
        let (mut givens, mut number) = (Vec::new(), 0);
        for (cell, sort) in unknowns {
            let info = kernel.system.signature.sort(sort);
            let value = if info.kind == SortKind::Name {
                let hint = kernel.some_name(sort, &info.name);
                in_sight.push(kernel.store.fresh_name(hint, &in_sight));
                in_sight.last().copied()
            } else if keeps_open && shown.contains(&(cell, sort)) && sort != ANY {
                let taken = kernel.store.free_names(&in_sight);
                let is_taken = |name: &String| {
                    taken.iter().any(
                        |&term| matches!(kernel.store.view(term), crate::term::View::Name(_, text) if text == name),
                    )
                };
                let numbered = std::iter::repeat_with(|| {
                    number += 1;
                    format!("{}{number}", info.name)
                });
                givens.extend(
                    numbered.into_iter().find(|name| !is_taken(name)).map(|name| kernel.store.given(sort, &name)),
                );
                givens.last().copied()
            } else {
                smallest(kernel, &Shape::Sort(sort), TALLEST_FILLER)
            };
            value.into_iter().for_each(|value| self.heap.set(cell, Content::Term(value)));
        }
        givens
    }

    /// The solution, and what tells it from others.
    fn certify(&mut self, givens: Vec<Term>) -> Result<Option<(Solution, Fingerprint)>, Stop> {
        let Search { kernel, derivations, .. } = &mut *self.search;
        let mut terms = |kernel: &mut _, cells: &[Cell]| {
            let mut terms = SmallVec::<[Term; 8]>::new();
            for &cell in cells {
                let Some(term) = self.heap.term(kernel, cell)? else { return Ok::<_, Stop>(None) };
                terms.push(term);
            }
            Ok(Some(terms))
        };
        let (mut done, mut steps): (Vec<Derivation>, _) = (Vec::new(), Vec::new());
        // Each judgment's latest derivation and its place, and where the subtree of each one that is done began.
        let (mut derived, mut starts) = (HashMap::new(), Vec::new());
        for (place, applied) in self.applied.iter().rev().enumerate() {
            let mut derivation = match applied {
                Applied::Ready(derivation) => *derivation,
                Applied::Rule(rule, cells) => {
                    let Some(values) = terms(kernel, cells)? else { return Ok(None) };
                    let first = done.len() - kernel.system.rules[*rule].premises.len();
                    done[first..].reverse();
                    let applied = derivations.apply(kernel, *rule, &values, &done[first..]);
                    done.truncate(first);
                    match applied {
                        Ok(derivation) => derivation,
                        Err(Refusal::Wrong) => return Ok(None),
                        Err(Refusal::Open(term)) => return Err(Stop::Open(term)),
                        Err(Refusal::Limit(limit)) => return Err(limit.into()),
                    }
                }
            };
            starts.push(place);
            starts.truncate(done.len() + 1);
            // A derivation that passes through its own conclusion is a detour.
            match derived.insert(derivations.judgment(derivation), (derivation, place)) {
                Some(inner) if inner.1 >= starts[done.len()] && !self.query.every_derivation => {
                    derivation = inner.0;
                    derived.insert(derivations.judgment(derivation), inner);
                }
                _ => {}
            }
            steps.extend(
                self.query.every_derivation.then(|| (derivations.rule(derivation), derivations.judgment(derivation))),
            );
            done.push(derivation);
        }
        let (Some(values), Some(goal), Some(&derivation)) =
            (terms(kernel, &self.unknowns)?, terms(kernel, &[self.root])?, done.last())
        else {
            return Ok(None);
        };
        steps.push((0, goal[0]));
        Ok((derivations.judgment(derivation) == goal[0])
            .then_some((Solution { derivation, values: values.to_vec(), givens }, steps)))
    }
}
