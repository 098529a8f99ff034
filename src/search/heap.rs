//! Terms with unknowns in them, unification, and undoing it.

use std::ops::Range;

use smallvec::SmallVec;

use crate::kernel::{Kernel, Stop};
use crate::limits::{Limit, deep};
use crate::system::Rule;
use crate::term::{Builtin, Op, OpKind, Pattern, Shape, Sort, SortKind, Term, Terms};

pub type Cell = u32;
pub type Cells = SmallVec<[Cell; 4]>;
pub type RuleCells = SmallVec<[Cell; 8]>;

#[derive(Clone, Copy, Debug)]
pub enum Content {
    Unknown(Sort),
    Same(Cell),
    Term(Term),
    /// A binder has its names here, as it is written. An update of a dictionary is kept as one too.
    Node {
        op: Op,
        first: u32,
        count: u32,
    },
}

/// What must still be seen to, once enough is known.
#[derive(Clone, Debug)]
pub enum Constraint {
    /// The node is an operation, and the other cell is its value.
    Value(Cell, Cell),
    /// The node is a condition.
    Holds(Cell),
    OfSort(Cell, Sort),
    /// Two collections, which can be compared only when they are whole.
    Equal(Cell, Cell),
}

#[derive(Clone, Copy)]
pub struct Mark(usize, usize, usize);

#[derive(Clone, Default)]
pub struct Heap {
    cells: Vec<Content>,
    parts: Vec<Cell>,
    trail: Vec<(Cell, Content)>,
    /// Constraints that building and unifying have brought up, for the caller to take.
    pub arisen: Vec<Constraint>,
    /// The goal at hand, whose names a fresh one must avoid.
    pub focus: Cell,
    /// Set when a unifier may have been missed.
    pub inexact: bool,
}

impl Heap {
    pub fn mark(&self) -> Mark {
        Mark(self.cells.len(), self.parts.len(), self.trail.len())
    }

    pub fn undo(&mut self, mark: Mark) {
        for (cell, content) in self.trail.drain(mark.2..).rev() {
            self.cells[cell as usize] = content;
        }
        self.cells.truncate(mark.0);
        self.parts.truncate(mark.1);
        self.arisen.clear();
    }

    /// As good as new, but with its memory.
    pub fn emptied(mut self) -> Self {
        self.trail.clear();
        self.undo(Mark(0, 0, 0));
        Self { focus: 0, inexact: false, ..self }
    }

    #[inline]
    pub fn add(&mut self, content: Content) -> Cell {
        self.cells.push(content);
        self.cells.len() as Cell - 1
    }

    /// An unknown for each of the rule's metavariables.
    #[inline]
    pub fn unknowns_of(&mut self, rule: &Rule) -> RuleCells {
        let mut cells = RuleCells::new();
        rule.metas.iter().for_each(|meta| cells.push(self.add(Content::Unknown(meta.sort))));
        cells
    }

    pub fn node(&mut self, op: Op, parts: &[Cell]) -> Cell {
        let first = self.parts.len() as u32;
        self.parts.extend_from_slice(parts);
        self.add(Content::Node { op, first, count: parts.len() as u32 })
    }

    pub fn set(&mut self, cell: Cell, content: Content) {
        self.trail.push((cell, std::mem::replace(&mut self.cells[cell as usize], content)));
    }

    /// The cell that this one stands for, and what is in it.
    #[inline]
    pub fn read(&self, mut cell: Cell) -> (Cell, Content) {
        loop {
            match self.cells[cell as usize] {
                Content::Same(other) => cell = other,
                content => return (cell, content),
            }
        }
    }

    pub fn parts(&self, cell: Cell) -> Cells {
        Cells::from_slice(&self.parts[self.places(cell)])
    }

    /// Where the cell's parts lie in `parts`.
    #[inline]
    fn places(&self, cell: Cell) -> Range<usize> {
        match self.read(cell).1 {
            Content::Node { first, count, .. } => first as usize..(first + count) as usize,
            _ => 0..0,
        }
    }

    /// The unknowns and the terms in the cells, from left to right, each cell once.
    pub fn leaves(&self, cells: &[Cell]) -> (Vec<(Cell, Sort)>, Terms) {
        let (mut unknowns, mut terms, mut seen) = (Vec::new(), Terms::new(), hashbrown::HashSet::new());
        let mut pending: Vec<Cell> = cells.iter().rev().copied().collect();
        while let Some(next) = pending.pop() {
            match self.read(next) {
                (_, Content::Term(term)) => terms.push(term),
                (cell, _) if !seen.insert(cell) => {}
                (cell, Content::Unknown(sort)) => unknowns.push((cell, sort)),
                (cell, _) => pending.extend(self.parts[self.places(cell)].iter().rev()),
            }
        }
        (unknowns, terms)
    }

    /// Builds a pattern. An operation becomes an unknown with a constraint, but inside a condition it stays as it is.
    #[inline]
    pub fn build(&mut self, kernel: &mut Kernel, pattern: &Pattern, values: &[Cell], in_condition: bool) -> Cell {
        match pattern {
            Pattern::Meta(meta) => values[*meta],
            _ => deep(|| self.build_compound(kernel, pattern, values, in_condition)),
        }
    }

    fn build_compound(&mut self, kernel: &mut Kernel, pattern: &Pattern, values: &[Cell], in_condition: bool) -> Cell {
        let Pattern::Apply(op, parts) = pattern else {
            return self.add(Content::Term(kernel.compute(pattern, &[]).unwrap_or_default()));
        };
        let (inside, first) = (in_condition || pattern.is(Builtin::Truth), self.parts.len());
        self.parts.resize(first + parts.len(), 0);
        for (position, part) in parts.iter().enumerate() {
            self.parts[first + position] = self.build(kernel, part, values, inside);
        }
        let node = self.add(Content::Node { op: *op, first: first as u32, count: parts.len() as u32 });
        let operator = kernel.system.signature.operator(*op);
        if in_condition || !operator.is_computed() || pattern.is(Builtin::Update) || pattern.is(Builtin::Extend) {
            return node;
        }
        let value = self.add(Content::Unknown(if operator.sort == Sort::CONDITION { ANY } else { operator.sort }));
        self.arisen.push(Constraint::Value(node, value));
        value
    }

    /// The term in the cell, if no unknown is left in it.
    #[inline]
    pub fn term(&mut self, kernel: &mut Kernel, cell: Cell) -> Result<Option<Term>, Stop> {
        match self.read(cell) {
            (_, Content::Term(term)) => Ok(Some(term)),
            (cell, Content::Node { op, .. }) => deep(|| self.node_term(kernel, cell, op)),
            _ => Ok(None),
        }
    }

    fn node_term(&mut self, kernel: &mut Kernel, node: Cell, op: Op) -> Result<Option<Term>, Stop> {
        kernel.spend(1)?;
        let mut parts = Terms::new();
        // The last part is the likeliest to be unknown: an output, or the newest entry of a context.
        for place in self.places(node).rev() {
            let Some(part) = self.term(kernel, self.parts[place])? else { return Ok(None) };
            parts.push(part);
        }
        parts.reverse();
        let term = kernel.operate(op, &parts)?;
        self.set(node, Content::Term(term));
        Ok(Some(term))
    }

    /// The term in the cell, with what `choose` gives for each sort that is still unknown in it.
    #[inline]
    pub fn filled(
        &mut self,
        kernel: &mut Kernel,
        cell: Cell,
        choose: &mut impl FnMut(&mut Kernel, Sort) -> Option<Term>,
    ) -> Option<Term> {
        let (cell, term) = match self.read(cell) {
            (_, Content::Term(term)) => return Some(term),
            (cell, Content::Unknown(sort)) => (cell, choose(kernel, sort)?),
            (cell, Content::Node { op, .. }) => {
                let mut parts = Terms::new();
                for place in self.places(cell) {
                    parts.push(deep(|| self.filled(kernel, self.parts[place], choose))?);
                }
                (cell, kernel.operate(op, &parts).ok()?)
            }
            (_, Content::Same(_)) => return None,
        };
        self.set(cell, Content::Term(term));
        Some(term)
    }

    /// The cell as a pattern for the kernel to compute, if no unknown is left in it.
    pub fn pattern(&mut self, kernel: &mut Kernel, cell: Cell) -> Result<Option<Pattern>, Stop> {
        match self.read(cell).1 {
            Content::Node { op, .. } if kernel.system.signature.operator(op).is_computed() => {
                let parts = self.parts(cell).into_iter().map(|part| deep(|| self.pattern(kernel, part)));
                Ok(parts.collect::<Result<Option<_>, _>>()?.map(|parts| Pattern::Apply(op, parts)))
            }
            _ => Ok(self.term(kernel, cell)?.map(Pattern::Term)),
        }
    }

    /// The cell as a term to show, with blanks for its unknowns.
    pub fn shown(&self, kernel: &mut Kernel, cell: Cell, room: &mut usize) -> Term {
        match (self.read(cell).1, room.checked_sub(1)) {
            (Content::Term(term), _) => term,
            (Content::Node { op, .. }, Some(less)) => {
                *room = less;
                let parts: Terms = self.parts(cell).into_iter().map(|part| self.shown(kernel, part, room)).collect();
                let sort = kernel.system.signature.operator(op).sort;
                kernel.operate(op, &parts).unwrap_or_else(|_| kernel.store.stuck(op, &parts, sort))
            }
            _ => Term::default(),
        }
    }

    pub fn fresh_name(&mut self, kernel: &mut Kernel, hint: Term, also_avoid: &[Term]) -> Term {
        let (_, mut in_sight) = self.leaves(&[self.focus]);
        in_sight.extend_from_slice(also_avoid);
        kernel.store.fresh_name(hint, &in_sight)
    }

    pub fn unify(&mut self, kernel: &mut Kernel, one: Cell, other: Cell) -> Result<bool, Limit> {
        kernel.spend(1)?;
        match (self.read(one), self.read(other)) {
            ((one, _), (other, _)) if one == other => Ok(true),
            ((unknown, Content::Unknown(sort)), (value, _)) | ((value, _), (unknown, Content::Unknown(sort))) => {
                self.bind(kernel, unknown, sort, value)
            }
            ((_, Content::Term(one)), (_, Content::Term(other))) => {
                self.inexact |= one != other && !kernel.store.are_apart(one, other);
                Ok(one == other)
            }
            ((node, Content::Node { op, .. }), (other, content))
            | ((other, content), (node, Content::Node { op, .. })) => {
                let is_collection = |op| {
                    !matches!(
                        kernel.system.signature.operator(op).kind,
                        OpKind::Plain | OpKind::Associative | OpKind::Unordered
                    )
                };
                if is_collection(op) || matches!(content, Content::Node { op, .. } if is_collection(op)) {
                    self.arisen.push(Constraint::Equal(node, other));
                    return Ok(true);
                }
                let Some(others) = self.parts_like(kernel, node, op, other, content) else { return Ok(false) };
                for (part, other) in self.places(node).zip(others) {
                    if !deep(|| self.unify(kernel, self.parts[part], self.parts[other]))? {
                        return Ok(false);
                    }
                }
                Ok(true)
            }
            _ => Ok(false),
        }
    }

    /// The places of the parts of `other`, if it has the node's constructor; a binder is opened with the node's names where it has them.
    #[inline]
    fn parts_like(
        &mut self,
        kernel: &mut Kernel,
        node: Cell,
        op: Op,
        other: Cell,
        content: Content,
    ) -> Option<Range<usize>> {
        let operator = kernel.system.signature.operator(op);
        let Content::Term(term) = content else {
            let same = matches!(content, Content::Node { op: others, .. } if others == op);
            let is_named = |cell| {
                (0..operator.slots.len())
                    .any(|slot| operator.binds(slot) && matches!(self.read(self.parts(cell)[slot]).1, Content::Term(_)))
            };
            self.inexact |=
                same && !operator.is_free() && (operator.kind != OpKind::Plain || (is_named(node) && is_named(other)));
            return same.then(|| self.places(other));
        };
        self.inexact |= kernel.store.is_opaque(term);
        (kernel.store.op(term) == Some(op)).then_some(())?;
        if operator.is_free() {
            return Some(self.lay_out(kernel.store.parts(term)));
        }
        self.inexact |= operator.kind != OpKind::Plain;
        let mut parts = Terms::from_slice(kernel.store.parts(term));
        if operator.is_binder() {
            let mut taken = vec![term];
            for (name, own) in parts.iter_mut().zip(self.parts(node)) {
                if let Some(hint) = kernel.store.written_name(*name) {
                    *name = if let Content::Term(own) = self.read(own).1 {
                        own
                    } else {
                        self.fresh_name(kernel, hint, &taken)
                    };
                    taken.push(*name);
                }
            }
            self.inexact |= !kernel.store.is_concrete(term);
            parts = kernel.store.open(term, &parts)?;
        }
        Some(self.lay_out(&parts))
    }

    /// Gives each term a cell, and returns their places.
    #[inline]
    fn lay_out(&mut self, terms: &[Term]) -> Range<usize> {
        for &term in terms {
            let cell = self.add(Content::Term(term));
            self.parts.push(cell);
        }
        self.parts.len() - terms.len()..self.parts.len()
    }

    fn bind(&mut self, kernel: &mut Kernel, unknown: Cell, sort: Sort, value: Cell) -> Result<bool, Limit> {
        let signature = &kernel.system.signature;
        match self.read(value).1 {
            Content::Term(term) if sort != ANY && !kernel.store.sorts(term).has(sort) => {
                self.inexact |= kernel.store.may_have_shape(term, &Shape::Sort(sort));
                return Ok(false);
            }
            Content::Unknown(other) if other == ANY || (sort != ANY && signature.includes(other, sort)) => {
                self.set(value, Content::Same(unknown));
                return Ok(true);
            }
            Content::Unknown(other) if sort != ANY && !signature.includes(sort, other) => {
                if !signature.may_overlap(sort, other) {
                    return Ok(false);
                }
                self.arisen.push(Constraint::OfSort(value, sort));
            }
            Content::Node { op, .. } => {
                let operator = signature.operator(op);
                if sort != ANY && !operator.is_computed() && !signature.includes(sort, operator.sort) {
                    let narrower = |(refined, _): &(Sort, _)| {
                        signature.includes(sort, *refined) || matches!(signature.sort(sort).kind, SortKind::Context(_))
                    };
                    if !operator.refinements.iter().any(narrower) {
                        return Ok(false);
                    }
                    self.arisen.push(Constraint::OfSort(value, sort));
                }
                if self.occurs(kernel, unknown, value)? {
                    return Ok(false);
                }
            }
            _ => {}
        }
        self.set(unknown, Content::Same(value));
        Ok(true)
    }

    fn occurs(&self, kernel: &mut Kernel, unknown: Cell, node: Cell) -> Result<bool, Limit> {
        let (mut pending, mut seen, mut visits) = (SmallVec::<[Cell; 16]>::new(), None, 0);
        pending.push(node);
        while let Some(node) = pending.pop() {
            for &part in &self.parts[self.places(node)] {
                let (part, content) = self.read(part);
                visits += 1;
                if part == unknown {
                    return Ok(true);
                } else if matches!(content, Content::Node { .. })
                    && (visits < 200 || seen.get_or_insert_with(hashbrown::HashSet::new).insert(part))
                {
                    pending.push(part);
                }
            }
        }
        kernel.spend(visits / 4).map(|()| false)
    }

    /// Unifies a rule's pattern with a cell. A metavariable that is met for the first time just takes the cell.
    pub fn matches(
        &mut self,
        kernel: &mut Kernel,
        pattern: &Pattern,
        cell: Cell,
        values: &[Cell],
    ) -> Result<bool, Limit> {
        let is_free = |op| kernel.system.signature.operator(op).is_free();
        let places = match (pattern, self.read(cell).1) {
            (&Pattern::Apply(op, _), Content::Node { op: own, .. }) if op == own && is_free(op) => self.places(cell),
            (&Pattern::Apply(op, _), Content::Term(term)) if kernel.store.op(term) == Some(op) && is_free(op) => {
                self.lay_out(kernel.store.parts(term))
            }
            _ => {
                let built = self.build(kernel, pattern, values, false);
                return self.unify(kernel, built, cell);
            }
        };
        for (pattern, place) in pattern.parts().iter().zip(places) {
            let fits = match *pattern {
                Pattern::Meta(meta) => self.unify(kernel, values[meta], self.parts[place]),
                _ => deep(|| self.matches(kernel, pattern, self.parts[place], values)),
            };
            if !fits? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The rules whose conclusions may unify with the goal, by their constructors alone.
    pub fn candidates<'a>(&'a self, kernel: &'a Kernel, op: Op, goal: Cell) -> impl Iterator<Item = usize> + 'a {
        let parts = &self.parts[self.places(goal)];
        kernel.system.rules_for(op).iter().copied().filter(move |&rule| {
            let rule = &kernel.system.rules[rule];
            self.may_match(kernel, rule, rule.conclusion.parts(), parts)
        })
    }

    fn may_match(&self, kernel: &Kernel, rule: &Rule, patterns: &[Pattern], cells: &[Cell]) -> bool {
        let (signature, store) = (&kernel.system.signature, &kernel.store);
        patterns.iter().zip(cells).all(|(pattern, &cell)| match (pattern, self.read(cell).1) {
            (&Pattern::Meta(meta), Content::Term(term)) => {
                let sort = rule.metas[meta].sort;
                store.sorts(term).has(sort)
                    || (!store.is_concrete(term) && store.may_have_shape(term, &Shape::Sort(sort)))
            }
            (&Pattern::Apply(op, _), Content::Term(term)) => {
                store.op(term) == Some(op) || store.is_opaque(term) || signature.operator(op).is_computed()
            }
            (Pattern::Apply(op, parts), Content::Node { op: own, .. })
                if matches!(signature.operator(own).kind, OpKind::Plain) =>
            {
                match *op == own {
                    true => parts.is_empty() || self.may_match(kernel, rule, parts, &self.parts[self.places(cell)]),
                    false => signature.operator(*op).is_computed(),
                }
            }
            _ => true,
        })
    }
}

/// The sort of an unknown that may be any term, since no term is a condition.
pub const ANY: Sort = Sort::CONDITION;
