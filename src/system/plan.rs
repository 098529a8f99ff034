//! Orders the work of matching a rule: from the parts of its conclusion that are known, to all its metavariables.

use super::Rule;
use crate::term::{Builtin, Op, OpKind, Operator, Pattern, Shape, Signature, Sort, SortKind};

/// How far down the shape of a context's filling is looked at, before it is matched in full.
const SHAPE_DEPTH: usize = 32;

/// A place for a term. The first ones hold the metavariables, so that a pattern can be computed from the registers.
pub type Register = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// The premises are given.
    Check,
    /// The premises are to be found, in the order written.
    Search,
}

/// What is picked from a collection.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Item {
    /// Of a set.
    Element,
    /// Of a dictionary.
    Entry,
    /// Of the set or list after `∈`.
    Member,
}

#[derive(Debug)]
pub enum Step {
    /// The term must have this constructor. Its parts go to the registers from `to`.
    Unpack {
        from: Register,
        op: Op,
        to: Register,
    },
    Bind {
        from: Register,
        meta: Register,
        sort: Sort,
    },
    Compare {
        from: Register,
        pattern: Pattern,
    },
    Compute {
        pattern: Pattern,
        to: Register,
    },
    Test(Pattern),
    /// As `Unpack`, with the bound names that these registers hold.
    Open {
        from: Register,
        op: Op,
        names: Vec<Register>,
        to: Register,
    },
    /// Tries names: a fresh one like that in slot `.2` of the binder `.0`, and if `any`, all those in sight.
    Name {
        meta: Register,
        sort: Sort,
        binder: Option<(Register, Op, usize)>,
        any: bool,
    },
    /// As `Unpack`, in each way that an associative or unordered operator allows.
    Rearrange {
        from: Register,
        op: Op,
        to: Register,
    },
    /// Tries each element or entry of a collection, and puts the rest after it.
    Pick {
        from: Register,
        item: Item,
        to: Register,
    },
    /// Tries each context of the sort whose hole holds a term of this shape; the context, then the term.
    Decompose {
        from: Register,
        sort: Sort,
        filling: Shape,
        to: Register,
    },
    /// Tries the name, and each part of the term, as what was substituted for that name to give the term.
    Replacement {
        from: Register,
        name: Register,
        to: Register,
    },
    /// Tries each judgment for the premise, given the parts in the mask `known`, and unpacks it.
    Premise {
        index: usize,
        known: u32,
        to: Register,
    },
}

#[derive(Debug)]
pub struct Plan {
    pub steps: Vec<Step>,
    /// The parts of the conclusion start at this register.
    pub inputs: Register,
    pub registers: usize,
}

struct Planner<'r> {
    signature: &'r Signature,
    rule: &'r Rule,
    purpose: Purpose,
    steps: Vec<Step>,
    known: Vec<bool>,
    /// Terms still to be matched.
    tasks: Vec<(Register, Pattern)>,
    conditions: Vec<&'r Pattern>,
    next_premise: usize,
}

impl Plan {
    /// `known` has a bit for each known part of the conclusion. The error is a metavariable that nothing determines.
    pub fn compile(signature: &Signature, rule: &Rule, known: u32, purpose: Purpose) -> Result<Plan, usize> {
        let mut planner = Planner {
            signature,
            rule,
            purpose,
            steps: Vec::new(),
            known: vec![false; rule.metas.len()],
            tasks: Vec::new(),
            conditions: rule.conditions.iter().collect(),
            next_premise: 0,
        };
        let inputs = planner.expect(rule.conclusion.parts(), known);
        while planner.certain_step()
            || (purpose == Purpose::Check && planner.premise())
            || planner.choice()
            || planner.premise()
            || planner.invention()
            || planner.take_task(Planner::replacement)
        {}
        match planner.known.iter().position(|known| !known) {
            Some(meta) => Err(meta),
            None => Ok(Plan { steps: planner.steps, inputs, registers: planner.known.len() }),
        }
    }
}

impl Planner<'_> {
    fn is_known(&self, pattern: &Pattern) -> bool {
        pattern.metas().all(|meta| self.known[meta])
    }

    /// Sets registers aside for terms that are to match the patterns in the mask.
    fn expect(&mut self, patterns: &[Pattern], mask: u32) -> Register {
        let first = self.known.len();
        self.known.resize(first + patterns.len(), true);
        let wanted = patterns.iter().enumerate().filter(|(position, _)| mask >> position.min(&31) & 1 == 1);
        self.tasks.extend(wanted.map(|(position, pattern)| (first + position, pattern.clone())));
        first
    }

    fn expect_all(&mut self, patterns: &[Pattern]) -> Register {
        self.expect(patterns, u32::MAX)
    }

    /// Does the first task for which `step` finds something to do.
    fn take_task(&mut self, step: impl Fn(&mut Self, Register, &Pattern) -> Option<Step>) -> bool {
        // Holds a task's place while it is tried, since a step may add others before and after it.
        const TAKEN: Register = Register::MAX;
        for index in 0..self.tasks.len() {
            let (from, pattern) = std::mem::replace(&mut self.tasks[index], (TAKEN, Pattern::Meta(TAKEN)));
            if let Some(step) = step(self, from, &pattern) {
                self.tasks.retain(|task| task.0 != TAKEN);
                self.steps.push(step);
                return true;
            }
            self.tasks[index] = (from, pattern);
        }
        false
    }

    /// A step that has one outcome. Constructors go first, since they turn most rules away.
    fn certain_step(&mut self) -> bool {
        self.unpack() || self.take_task(Self::bind) || self.condition() || self.take_task(Self::compare_or_open)
    }

    fn unpack(&mut self) -> bool {
        let is_plain =
            |&op: &Op| self.signature.operator(op).kind == OpKind::Plain && !self.signature.operator(op).is_binder();
        let plain =
            self.tasks.iter().enumerate().find_map(|(index, task)| Some((index, task.1.op().filter(is_plain)?)));
        let Some((index, op)) = plain else { return false };
        let ((from, pattern), to) = (self.tasks.remove(index), self.known.len());
        // The parts are moved, since copies would take time with the square of the depth.
        self.known.resize(to + pattern.parts().len(), true);
        self.tasks.extend((to..).zip(pattern.into_parts()));
        self.steps.push(Step::Unpack { from, op, to });
        true
    }

    fn bind(&mut self, from: Register, pattern: &Pattern) -> Option<Step> {
        let Pattern::Meta(meta) = *pattern else { return None };
        let known = std::mem::replace(&mut self.known[meta], true);
        Some(if known {
            Step::Compare { from, pattern: pattern.clone() }
        } else {
            Step::Bind { from, meta, sort: self.rule.metas[meta].sort }
        })
    }

    fn compare_or_open(&mut self, from: Register, pattern: &Pattern) -> Option<Step> {
        if self.is_known(pattern) {
            return Some(Step::Compare { from, pattern: pattern.clone() });
        }
        let (op, parts) = (pattern.op()?, pattern.parts());
        if let (true, [_, key, value]) = (pattern.is(Builtin::Update), parts)
            && self.is_known(key)
            && !self.is_known(value)
            && !self.tasks.iter().any(|(_, other)| other == value)
            && matches!(value, Pattern::Meta(_))
        {
            self.tasks.push((from, pattern.clone()));
            let found = Pattern::builtin(Builtin::Lookup, [Pattern::Meta(from), key.clone()]);
            return Some(Step::Compute { pattern: found, to: self.expect_all(std::slice::from_ref(value)) });
        }
        let operator = self.signature.operator(op);
        let name = |slot: usize| match parts[slot] {
            Pattern::Meta(meta) if operator.binds(slot) => self.known[meta].then_some(meta),
            _ => (!operator.binds(slot)).then_some(from),
        };
        let names = (0..parts.len()).map(name).collect::<Option<_>>().filter(|_| operator.is_binder())?;
        Some(Step::Open { from, op, names, to: self.expect_all(parts) })
    }

    /// Tests a condition, or turns an equation with one known side into a task.
    fn condition(&mut self) -> bool {
        for index in 0..self.conditions.len() {
            let condition = self.conditions[index];
            let step = match condition.parts() {
                _ if self.is_known(condition) => Step::Test(condition.clone()),
                [one, other] if condition.is(Builtin::Equal) && (self.is_known(one) || self.is_known(other)) => {
                    let (known, unknown) = if self.is_known(one) { (one, other) } else { (other, one) };
                    Step::Compute { pattern: known.clone(), to: self.expect_all(std::slice::from_ref(unknown)) }
                }
                _ => continue,
            };
            self.conditions.remove(index);
            self.steps.push(step);
            return true;
        }
        false
    }

    fn premise(&mut self) -> bool {
        let index = self.next_premise;
        let Some(premise) = self.rule.premises.get(index) else { return false };
        let known = premise
            .parts()
            .iter()
            .enumerate()
            .filter(|(_, part)| self.purpose == Purpose::Search && self.is_known(part));
        let known = known.fold(0, |mask, (position, _)| mask | 1 << position);
        let to = self.expect(premise.parts(), !known);
        self.steps.push(Step::Premise { index, known, to });
        self.next_premise += 1;
        true
    }

    /// A step with several outcomes.
    fn choice(&mut self) -> bool {
        self.take_task(Self::bound_name) || self.take_task(Self::arrangement) || self.member()
    }

    fn bound_name(&mut self, from: Register, pattern: &Pattern) -> Option<Step> {
        let op = pattern.op()?;
        let unknown = |(slot, part): (usize, &Pattern)| match *part {
            Pattern::Meta(meta) if self.signature.operator(op).binds(slot) && !self.known[meta] => Some((slot, meta)),
            _ => None,
        };
        let (slot, meta) = pattern.parts().iter().enumerate().find_map(unknown)?;
        // A search takes a bound name to be fresh, as textbooks do, unless a condition speaks of it.
        let any = self.purpose == Purpose::Check
            || self.rule.conditions.iter().flat_map(Pattern::metas).any(|other| other == meta);
        self.known[meta] = true;
        self.tasks.insert(0, (from, pattern.clone()));
        Some(Step::Name { meta, sort: self.rule.metas[meta].sort, binder: Some((from, op, slot)), any })
    }

    fn arrangement(&mut self, from: Register, pattern: &Pattern) -> Option<Step> {
        let (op, parts) = (pattern.op()?, pattern.parts());
        let empty = |op| Pattern::Apply(op, Vec::new());
        let is_single = |set: &Pattern| {
            set.parts().len() == 1 && set.op().is_some_and(|op| self.signature.operator(op).kind == OpKind::Set)
        };
        let (item, picked) = match (&self.signature.operator(op).kind, parts) {
            (OpKind::Associative | OpKind::Unordered, _) => {
                return Some(Step::Rearrange { from, op, to: self.expect_all(parts) });
            }
            (OpKind::Builtin(Builtin::Plug), [Pattern::Meta(context), filling]) => {
                let (sort, filling) = (self.rule.metas[*context].sort, self.shape(filling, SHAPE_DEPTH));
                return Some(Step::Decompose { from, sort, filling, to: self.expect_all(parts) });
            }
            (OpKind::Set, [element]) => (Item::Element, vec![element.clone(), empty(op)]),
            (OpKind::Builtin(Builtin::DisjointUnion), [single, rest] | [rest, single]) if is_single(single) => {
                (Item::Element, vec![single.parts()[0].clone(), rest.clone()])
            }
            (OpKind::Dictionary { default: None }, [rest @ .., key, value])
            | (OpKind::Builtin(Builtin::Extend), [rest @ .., key, value]) => {
                let rest = if let [base] = rest { base.clone() } else { Pattern::Apply(op, rest.to_vec()) };
                (Item::Entry, vec![key.clone(), value.clone(), rest])
            }
            _ => return None,
        };
        Some(Step::Pick { from, item, to: self.expect_all(&picked) })
    }

    /// A shape that all instances of the pattern have.
    fn shape(&self, pattern: &Pattern, depth: usize) -> Shape {
        match pattern {
            Pattern::Meta(meta) => Shape::Sort(self.rule.metas[*meta].sort),
            Pattern::Apply(op, parts) if depth > 0 && self.signature.operator(*op).kind == OpKind::Plain => {
                Shape::Node(*op, parts.iter().map(|part| self.shape(part, depth - 1)).collect())
            }
            _ => Shape::Any,
        }
    }

    /// Goes through a known set for `x ∈ S`.
    fn member(&mut self) -> bool {
        let ready = |condition: &&Pattern| condition.is(Builtin::In) && self.is_known(&condition.parts()[1]);
        let Some(index) = self.conditions.iter().position(ready) else { return false };
        let parts = self.conditions.remove(index).parts();
        let set = self.expect(&parts[1..], 0);
        let to = self.expect(parts, 1);
        self.steps.extend([
            Step::Compute { pattern: parts[1].clone(), to: set },
            Step::Pick { from: set, item: Item::Member, to },
        ]);
        true
    }

    /// Finds `t` in `A[t/x]`, for a written step. Either it is a part of the result, or `x` will do as well as any term.
    /// That holds only if nothing else speaks of `t`, and if it cannot be some of an associative operator's operands.
    fn replacement(&mut self, from: Register, pattern: &Pattern) -> Option<Step> {
        let [body, with @ Pattern::Meta(meta), Pattern::Meta(name)] = pattern.parts() else { return None };
        let (rule, signature, sort) = (self.rule, self.signature, self.rule.metas[*meta].sort);
        let patterns = rule.premises.iter().chain(&rule.conditions).chain([&rule.conclusion]);
        let regroups =
            |operator: &Operator| operator.kind == OpKind::Associative && signature.may_overlap(operator.sort, sort);
        let is_determined = pattern.is(Builtin::Substitute)
            && self.purpose == Purpose::Check
            && !signature.operator(rule.judgment()).is_computed()
            && self.is_known(body)
            && self.known[*name]
            && signature.includes(sort, rule.metas[*name].sort)
            && patterns.flat_map(Pattern::metas).filter(|other| other == meta).count() == 1
            && !signature.operators.iter().any(regroups);
        is_determined.then(|| {
            self.tasks.push((from, pattern.clone()));
            Step::Replacement { from, name: *name, to: self.expect_all(std::slice::from_ref(with)) }
        })
    }

    /// A name that only conditions speak of, such as a new location, is tried fresh and as each name in sight.
    fn invention(&mut self) -> bool {
        let is_name =
            |&meta: &usize| !self.known[meta] && self.signature.sort(self.rule.metas[meta].sort).kind == SortKind::Name;
        let in_conditions = self.conditions.iter().flat_map(|condition| condition.metas());
        let Some(meta) = in_conditions.chain(self.tasks.iter().flat_map(|(_, pattern)| pattern.metas())).find(is_name)
        else {
            return false;
        };
        self.known[meta] = true;
        self.steps.push(Step::Name { meta, sort: self.rule.metas[meta].sort, binder: None, any: true });
        true
    }
}
