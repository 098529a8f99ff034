//! Builds a derivation at random, from the rules alone. What it returns has been through the kernel.
//!
//! It never comes back to a premise that it has derived, so it is quick and may fail where a search would not.

use smallvec::SmallVec;

use super::constraints::Progress;
use super::enter::each_bound_meta;
use super::heap::{ANY, Cell, Cells, Constraint, Content, Heap, RuleCells};
use super::table::Breadth;
use super::{Derivation, Search, Solution};
use crate::kernel::{Kernel, Stop};
use crate::limits::{Limit, deep};
use crate::system::Rule;
use crate::term::{Op, Pattern, Sort, SortKind, Term, Terms};

/// How many rules with premises may be stacked where the size is used up.
const SLACK: i32 = 4;
/// How often new values are drawn for conditions that turn out false.
const DRAWS: usize = 4;
const TABLE_FUEL: u64 = 4_000;
/// How many rules may fail, beside one for each node that is wanted.
const FAILURES: usize = 60;

/// The source of a random derivation's choices.
pub trait Chance {
    /// A number from 0 to `count - 1`.
    fn below(&mut self, count: usize) -> usize;
    /// How strongly the rule is preferred to the others; at least 1.
    fn weight(&self, rule: usize) -> usize;
    /// A term of the sort, which may use the bound names in `scope`.
    fn term(&mut self, kernel: &mut Kernel, sort: Sort, scope: &[Term]) -> Option<Term>;
    /// The name for a binder that has `depth` others around it.
    fn bound_name(&mut self, kernel: &mut Kernel, sort: Sort, depth: usize) -> Term;
}

/// One node of the derivation in the making; premises come before their conclusion.
enum Applied {
    Rule { rule: usize, values: RuleCells, scope: SmallVec<[Term; 8]> },
    Ready(Derivation),
}

struct Builder<'a, 's, C> {
    search: &'a mut Search<'s>,
    chance: &'a mut C,
    heap: Heap,
    applied: Vec<Applied>,
    /// The names of the binders in the rules that are under way.
    scope: Terms,
    /// Whether premises are derived last first, which suits rules that compute from right to left.
    backwards: bool,
    /// How many more rules may fail before it gives up.
    patience: usize,
}

impl Search<'_> {
    /// A random instance of the goal, whose derivation has about `size` nodes.
    pub fn derive_at_random(
        &mut self,
        goal: &Pattern,
        unknowns: &[Sort],
        size: usize,
        chance: &mut impl Chance,
    ) -> Option<Solution> {
        let mut heap = self.spare_heap.take().unwrap_or_default();
        let unknowns: Cells = unknowns.iter().map(|&sort| heap.add(Content::Unknown(sort))).collect();
        let root = heap.build(&mut self.kernel, goal, &unknowns, false);
        let (waiting, backwards) = (std::mem::take(&mut heap.arisen), chance.below(4) == 0);
        let (applied, scope, patience) = (Vec::with_capacity(size + SLACK as usize), Terms::new(), FAILURES + size);
        let mut builder = Builder { search: self, chance, heap, applied, scope, backwards, patience };
        let derived = builder.force(waiting) == Ok(true) && builder.derive(root, size as i32) == Ok(true);
        let solution = derived.then(|| builder.certify(root, &unknowns)).flatten();
        self.spare_heap = Some(builder.heap.emptied());
        solution
    }
}

/// What cannot be computed fails, like what is false.
fn or_default<T: Default>(result: Result<T, Stop>) -> Result<T, Limit> {
    match result {
        Err(Stop::Limit(limit)) => Err(limit),
        other => Ok(other.unwrap_or_default()),
    }
}

impl<C: Chance> Builder<'_, '_, C> {
    fn derive(&mut self, goal: Cell, size: i32) -> Result<bool, Limit> {
        let (system, Content::Node { op, .. }) = (self.search.kernel.system, self.heap.read(goal).1) else {
            return Ok(false);
        };
        // Many steps are one random walk of any length, where the table would follow every path.
        let is_walk = system.relations.iter().any(|relation| relation.many.op == op);
        if !is_walk && let Some(answered) = self.ask_table(op, goal)? {
            return Ok(answered);
        }
        let size = if is_walk { size.max(SLACK) } else { size };
        // The first group suits the size. Now and then an axiom comes early, and leaves its share to other premises.
        let (ends, mut groups) =
            (size <= 2 || self.chance.below(size as usize) == 0, <[SmallVec<[usize; 16]>; 2]>::default());
        for number in self.heap.candidates(&self.search.kernel, op, goal) {
            let rule = &system.rules[number];
            if rule.premises.is_empty() || size > -SLACK {
                let suits_size = if rule.premises.is_empty() { ends } else { (rule.premises.len() as i32) < size };
                groups[usize::from(!suits_size)].push(number);
            }
        }
        let (mark, applied, depth) = (self.heap.mark(), self.applied.len(), self.scope.len());
        for rules in &mut groups {
            while let Some(rule) = self.draw(rules) {
                let fits = deep(|| self.apply(rule, goal, size))?;
                self.scope.truncate(depth);
                if fits {
                    return Ok(true);
                }
                self.patience = self.patience.checked_sub(usize::from(!is_walk)).ok_or(Limit::Fuel)?;
                self.heap.undo(mark);
                self.applied.truncate(applied);
            }
        }
        Ok(false)
    }

    /// Takes one of the rules out, by their weights.
    fn draw(&mut self, rules: &mut SmallVec<[usize; 16]>) -> Option<usize> {
        let total: usize = rules.iter().map(|&rule| self.chance.weight(rule)).sum();
        let (lot, mut passed) = (self.chance.below(total.max(1)), 0);
        let position = rules.iter().position(|&rule| {
            passed += self.chance.weight(rule);
            passed > lot
        })?;
        Some(rules.swap_remove(position))
    }

    /// Takes one of the table's answers, if enough of the goal is known for there to be no choice of rules.
    fn ask_table(&mut self, op: Op, goal: Cell) -> Result<Option<bool>, Limit> {
        let (cells, mut parts) = (self.heap.parts(goal), Terms::new());
        let inputs = &cells[..cells.len().saturating_sub(1).max(1).min(cells.len())];
        if inputs.iter().any(|&cell| matches!(self.heap.read(cell).1, Content::Unknown(_))) {
            return Ok(None);
        }
        for &cell in &cells {
            parts.push(or_default(self.heap.term(&mut self.search.kernel, cell))?.unwrap_or_default());
        }
        let question = self.search.kernel.store.assemble(op, &parts);
        let answers = self.search.within(TABLE_FUEL, |search| search.answers(Breadth::Full, question, false));
        let Some(answers) = answers else { return Ok(None) };
        let (mark, first) = (self.heap.mark(), self.chance.below(answers.found.len().max(1)));
        for &answer in answers.found[first..].iter().chain(&answers.found[..first]) {
            self.heap.focus = goal;
            let judgment = self.heap.add(Content::Term(self.search.derivations.judgment(answer)));
            if self.heap.unify(&mut self.search.kernel, goal, judgment)? {
                let arisen = std::mem::take(&mut self.heap.arisen);
                if self.force(arisen)? {
                    self.applied.push(Applied::Ready(answer));
                    return Ok(Some(true));
                }
            }
            self.heap.undo(mark);
        }
        Ok(Some(false))
    }

    fn apply(&mut self, number: usize, goal: Cell, size: i32) -> Result<bool, Limit> {
        let (heap, kernel) = (&mut self.heap, &mut self.search.kernel);
        let rule = &kernel.system.rules[number];
        kernel.spend(2)?;
        heap.focus = goal;
        let values = heap.unknowns_of(rule);
        if !heap.matches(kernel, rule, goal, &values)? {
            return Ok(false);
        }
        for condition in &rule.conditions {
            if !or_default(heap.require(kernel, condition, &values))? {
                return Ok(false);
            }
        }
        let mut waiting = std::mem::take(&mut self.heap.arisen);
        self.name_binders(rule, &values);
        let (count, mut left) = (rule.premises.len(), size - 1);
        for done in 0..count {
            let premise = &rule.premises[if self.backwards { count - 1 - done } else { done }];
            if !self.settle(&mut waiting)? {
                return Ok(false);
            }
            let goal = self.heap.build(&mut self.search.kernel, premise, &values, false);
            let (operations, later) = (std::mem::take(&mut self.heap.arisen), (count - 1 - done) as i32);
            let (share, before) = (self.share(left - later, later == 0), self.applied.len());
            if !(self.force(operations)? && self.derive(goal, share)?) {
                return Ok(false);
            }
            // What a premise leaves goes to the next; what it overspends is forgiven once nothing is left.
            left = (left - (self.applied.len() - before) as i32).max(left.min(later));
        }
        let holds = self.force(waiting)?;
        self.applied.push(Applied::Rule { rule: number, values, scope: SmallVec::from_slice(&self.scope) });
        Ok(holds)
    }

    /// How much of the size that is left one premise gets.
    fn share(&mut self, left: i32, is_last: bool) -> i32 {
        if is_last || left <= 1 { left } else { 1 + self.chance.below(left as usize) as i32 }
    }

    fn name_binders(&mut self, rule: &Rule, values: &[Cell]) {
        let signature = &self.search.kernel.system.signature;
        if rule.metas.iter().all(|meta| signature.sort(meta.sort).kind != SortKind::Name) {
            return;
        }
        for pattern in [&rule.conclusion].into_iter().chain(&rule.premises) {
            each_bound_meta(signature, pattern, &mut |meta| {
                if let (cell, Content::Unknown(sort)) = self.heap.read(values[meta]) {
                    let name = self.chance.bound_name(&mut self.search.kernel, sort, self.scope.len());
                    self.heap.set(cell, Content::Term(name));
                    self.scope.push(name);
                }
            });
        }
    }

    /// Sees to the constraints as far as what is known allows, and leaves those that must wait.
    fn settle(&mut self, waiting: &mut Vec<Constraint>) -> Result<bool, Limit> {
        let mut at = 0;
        while at < waiting.len() {
            self.search.kernel.spend(1)?;
            let progress = or_default(self.heap.see_to(&mut self.search.kernel, &waiting[at]).map(Some))?;
            match progress.unwrap_or(Progress::Failed) {
                Progress::Waiting => {
                    at += 1;
                    continue;
                }
                Progress::Done => drop(waiting.remove(at)),
                Progress::Choice(ways) if self.take_a_way(&ways)? => {}
                _ => return Ok(false),
            }
            waiting.append(&mut self.heap.arisen);
            at = 0;
        }
        Ok(true)
    }

    fn take_a_way(&mut self, ways: &[[(Cell, Cell); 2]]) -> Result<bool, Limit> {
        let (mark, first) = (self.heap.mark(), self.chance.below(ways.len().max(1)));
        for [one, other] in ways[first..].iter().chain(&ways[..first]) {
            let kernel = &mut self.search.kernel;
            if self.heap.unify(kernel, one.0, one.1)? && self.heap.unify(kernel, other.0, other.1)? {
                return Ok(true);
            }
            self.heap.undo(mark);
        }
        Ok(false)
    }

    /// Meets the constraints, with random values for the unknowns that they wait for.
    fn force(&mut self, mut waiting: Vec<Constraint>) -> Result<bool, Limit> {
        let holds = self.settle(&mut waiting)?;
        if !holds || waiting.is_empty() {
            return Ok(holds);
        }
        let mark = self.heap.mark();
        for _ in 0..DRAWS {
            let mut left = waiting.clone();
            while self.draw_an_unknown(&left) && self.settle(&mut left)? {
                if left.is_empty() {
                    return Ok(true);
                }
            }
            self.heap.undo(mark);
        }
        Ok(false)
    }

    /// Collections go first, then names, so that a lookup chooses among keys and leaves their values open.
    fn draw_an_unknown(&mut self, waiting: &[Constraint]) -> bool {
        let (heap, signature) = (&self.heap, &self.search.kernel.system.signature);
        let is_result = |cell| {
            waiting.iter().any(|other| matches!(*other, Constraint::Value(_, value) if heap.read(value).0 == cell))
        };
        let lateness = |&(cell, sort): &(Cell, Sort)| {
            let kind = signature.sort(sort).kind;
            (sort == ANY, is_result(cell), kind.empty().is_none(), kind != SortKind::Name)
        };
        let cells: Cells = waiting.iter().flat_map(Constraint::cells).collect();
        let Some((cell, sort)) = heap.leaves(&cells).0.into_iter().min_by_key(lateness) else { return false };
        let term = self.chance.term(&mut self.search.kernel, sort, &self.scope);
        term.map(|term| self.heap.set(cell, Content::Term(term))).is_some()
    }

    /// The term in the cell, with random terms for what is still unknown in it.
    fn finished(&mut self, cell: Cell, scope: &[Term]) -> Option<Term> {
        self.heap.filled(&mut self.search.kernel, cell, &mut |kernel, sort| self.chance.term(kernel, sort, scope))
    }

    fn certify(&mut self, root: Cell, unknowns: &[Cell]) -> Option<Solution> {
        let (mut done, mut terms): (Vec<Derivation>, Vec<Term>) = Default::default();
        for applied in std::mem::take(&mut self.applied) {
            let derivation = match applied {
                Applied::Ready(derivation) => derivation,
                Applied::Rule { rule, values, scope } => {
                    terms.clear();
                    for cell in values {
                        terms.push(self.finished(cell, &scope)?);
                    }
                    let Search { kernel, derivations, .. } = &mut *self.search;
                    let first = done.len() - kernel.system.rules[rule].premises.len();
                    if self.backwards {
                        done[first..].reverse();
                    }
                    let derivation = derivations.apply(kernel, rule, &terms, &done[first..]).ok()?;
                    done.truncate(first);
                    derivation
                }
            };
            done.push(derivation);
        }
        let values = unknowns.iter().map(|&cell| self.finished(cell, &[])).collect::<Option<_>>()?;
        let (goal, derivation) = (self.finished(root, &[])?, done.pop()?);
        (self.search.derivations.judgment(derivation) == goal).then_some(Solution {
            derivation,
            values,
            givens: Vec::new(),
        })
    }
}
