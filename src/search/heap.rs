//! Terms with unknowns in them, and undoing what was learnt of those.

use std::ops::Range;

use smallvec::SmallVec;

use crate::kernel::{Kernel, Stop};
use crate::limits::deep;
use crate::system::Rule;
use crate::term::{Builtin, Op, Pattern, Sort, Term, Terms};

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
pub struct Mark(usize, usize, usize, Cell);

#[derive(Clone, Default)]
pub struct Heap {
    cells: Vec<Content>,
    pub(super) parts: Vec<Cell>,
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
        Mark(self.cells.len(), self.parts.len(), self.trail.len(), self.focus)
    }

    pub fn undo(&mut self, mark: Mark) {
        for (cell, content) in self.trail.drain(mark.2..).rev() {
            self.cells[cell as usize] = content;
        }
        self.cells.truncate(mark.0);
        self.parts.truncate(mark.1);
        self.focus = mark.3;
        self.arisen.clear();
    }

    /// As good as new, but with its memory.
    pub fn emptied(mut self) -> Self {
        self.trail.clear();
        self.undo(Mark(0, 0, 0, 0));
        Self { inexact: false, ..self }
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
    pub(super) fn places(&self, cell: Cell) -> Range<usize> {
        match self.read(cell).1 {
            Content::Node { first, count, .. } => first as usize..(first + count) as usize,
            _ => 0..0,
        }
    }

    /// The unknowns and the terms in the cells, from left to right, each cell once.
    pub fn leaves(&self, cells: &[Cell]) -> (Vec<(Cell, Sort)>, Terms) {
        let (mut unknowns, mut terms, mut seen) = (Vec::new(), Terms::new(), hashbrown::HashSet::with_capacity(28));
        let mut pending = SmallVec::<[Cell; 32]>::from_slice(cells);
        pending.reverse();
        while let Some(next) = pending.pop() {
            match self.read(next) {
                (_, Content::Term(term)) => terms.push(term),
                (cell, _) if !seen.insert(cell) => {}
                (cell, Content::Unknown(sort)) => unknowns.push((cell, sort)),
                (cell, _) => self.parts[self.places(cell)].iter().rev().for_each(|&part| pending.push(part)),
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
}

/// The sort of an unknown that may be any term, since no term is a condition.
pub const ANY: Sort = Sort::CONDITION;
