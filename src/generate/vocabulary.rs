//! What generated terms are made of: each sort's shapes, a few names, and the integers that the rules mention.

use dashu_int::IBig;
use hashbrown::HashSet;

use crate::system::System;
use crate::term::{Builtin, Op, Pattern, Shape, Sort, SortKind, Store, Term, Terms};

/// Stands for a dictionary or a set with one more entry: the entry's parts, then the rest.
const ONE_MORE: Op = Builtin::Union.op();
/// The size of a sort that has no terms.
const ENDLESS: usize = usize::MAX >> 16;
const BOUND_STEMS: [&str; 3] = ["z", "w", "u"];
/// The last is what `fresh` makes of the first, so that a renaming can run into it.
const FREE_NAMES: [&str; 3] = ["x", "y", "x1"];

pub struct Vocabulary<'s> {
    pub system: &'s System,
    shapes: Vec<Vec<Shape>>,
    smallest: Vec<usize>,
    /// Whether the sort has terms of any size.
    grows: Vec<bool>,
    free_names: Vec<Vec<String>>,
    keywords: HashSet<&'s str>,
    pub integers: Vec<IBig>,
}

impl<'s> Vocabulary<'s> {
    /// `patterns` are searched for integers and names, as the rules are.
    pub fn new<'p>(system: &'s System, patterns: impl IntoIterator<Item = &'p Pattern>) -> Self {
        let signature = &system.signature;
        let shapes = |sort: Sort| match signature.sort(sort).kind {
            SortKind::Dictionary(op) | SortKind::Set(op) => {
                let parts = signature.operator(op).slots.iter().copied().chain([sort]).map(Shape::Sort);
                vec![Shape::Node(op, Vec::new()), Shape::Node(ONE_MORE, parts.collect())]
            }
            _ => signature.sort(sort).shapes.clone(),
        };
        let is_recursive = |sort: Sort| {
            let own = signature.operators.iter().filter(|operator| operator.sort == sort && !operator.is_computed());
            let mut slots = own.flat_map(|operator| &operator.slots);
            signature.sort(sort).kind.empty().is_some() || slots.any(|&slot| signature.sort(slot).holds.has(sort))
        };
        let mut vocabulary = Self {
            system,
            shapes: signature.all_sorts().map(shapes).collect(),
            smallest: vec![ENDLESS; signature.sorts.len()],
            grows: signature.sorts.iter().map(|info| info.holds.iter().any(is_recursive)).collect(),
            free_names: Vec::new(),
            keywords: system.grammar.keywords().collect(),
            integers: Vec::new(),
        };
        vocabulary.free_names =
            signature.all_sorts().map(|sort| FREE_NAMES.map(|like| vocabulary.spelled(sort, like)).into()).collect();
        vocabulary.find_smallest();
        let equations = system.functions.iter().flat_map(|function| &function.equations).map(|(rule, _)| rule);
        let rules = system.rules.iter().chain(equations);
        let written = rules.flat_map(|rule| rule.premises.iter().chain(&rule.conditions).chain([&rule.conclusion]));
        written.flat_map(Pattern::walk).for_each(|leaf| vocabulary.note(leaf));
        patterns.into_iter().flat_map(Pattern::walk).for_each(|leaf| vocabulary.note(leaf));
        vocabulary
    }

    fn note(&mut self, leaf: &Pattern) {
        match leaf {
            Pattern::Int(int) if !self.integers.contains(int) => self.integers.push(int.clone()),
            Pattern::Name(sort, name) if !self.free_names[sort.index()].iter().any(|known| **known == **name) => {
                self.free_names[sort.index()].push(name.to_string());
            }
            _ => {}
        }
    }

    fn find_smallest(&mut self) {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for sort in self.system.signature.all_sorts() {
                let size = match self.kind(sort) {
                    SortKind::Integer | SortKind::Name => 1,
                    _ => self.shapes(sort).iter().map(|shape| self.smallest(shape)).min().unwrap_or(ENDLESS),
                };
                changed |= size < self.smallest[sort.index()];
                self.smallest[sort.index()] = size.min(ENDLESS);
            }
        }
    }

    /// A name of the sort that looks like the word, and is no keyword.
    pub fn spelled(&self, sort: Sort, like: &str) -> String {
        let mut name = self.system.signature.sort(sort).spell_name(like);
        while self.keywords.contains(name.as_str()) {
            name.push('0');
        }
        name
    }

    pub fn kind(&self, sort: Sort) -> SortKind {
        self.system.signature.sort(sort).kind
    }

    pub fn shapes(&self, sort: Sort) -> &[Shape] {
        &self.shapes[sort.index()]
    }

    /// The size of the shape's smallest term. The name in a binder does not count.
    pub fn smallest(&self, shape: &Shape) -> usize {
        match shape {
            Shape::Any => ENDLESS,
            Shape::Sort(sort) => self.smallest[sort.index()],
            Shape::Node(op, parts) => {
                let counted = parts.iter().enumerate().filter(|&(slot, _)| !self.binds(*op, slot));
                counted.fold(1, |size, (_, part)| (size + self.smallest(part)).min(ENDLESS))
            }
        }
    }

    pub fn is_empty(&self, shape: &Shape) -> bool {
        self.smallest(shape) >= ENDLESS
    }

    pub fn grows(&self, shape: &Shape) -> bool {
        match shape {
            Shape::Any => false,
            Shape::Sort(sort) => self.grows[sort.index()],
            Shape::Node(_, parts) => parts.iter().any(|part| self.grows(part)),
        }
    }

    pub fn binds(&self, op: Op, slot: usize) -> bool {
        self.system.signature.operator(op).binds(slot)
    }

    pub fn free_names(&self, sort: Sort) -> &[String] {
        &self.free_names[sort.index()]
    }

    /// The name for a binder that has `depth` others around it.
    pub fn bound_name(&self, store: &mut Store, sort: Sort, depth: usize) -> Term {
        let (stem, round) = (BOUND_STEMS[depth % BOUND_STEMS.len()], depth / BOUND_STEMS.len());
        store.name(
            sort,
            &if round == 0 { self.spelled(sort, stem) } else { self.spelled(sort, &format!("{stem}{round}")) },
        )
    }

    /// The parts of a node with the names that it binds in place, and the others blank.
    pub fn outline(&self, store: &mut Store, op: Op, parts: usize, scope: &[Term]) -> Terms {
        let (operator, mut depth) = (self.system.signature.operator(op), scope.len());
        let mut outline = Terms::from_elem(Term::default(), parts);
        for slot in (0..parts).filter(|&slot| operator.binds(slot)) {
            outline[slot] = self.bound_name(store, operator.slots[slot], depth);
            depth += 1;
        }
        outline
    }

    /// The names in scope in one part of a node.
    pub fn scope_in(&self, op: Op, parts: &[Term], slot: usize, scope: &[Term]) -> Terms {
        let bound = self.system.signature.operator(op).scope(slot).iter().map(|&name| parts[name]);
        scope.iter().copied().chain(bound).collect()
    }

    /// The term of a shape's constructor and these parts.
    pub fn build(&self, store: &mut Store, op: Op, parts: &[Term]) -> Option<Term> {
        match parts {
            [entry @ .., rest] if op == ONE_MORE => {
                let all: Terms = store.parts(*rest).iter().chain(entry).copied().collect();
                store.make(store.op(*rest)?, &all)
            }
            _ => store.make(op, parts),
        }
    }
}
