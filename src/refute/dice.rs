//! Every random choice: terms from the grammar, and the choices of a random derivation. A seed fixes them all.

use dashu_int::IBig;
use hashbrown::HashMap;
use quickcheck::{Arbitrary, Gen};
use smallvec::SmallVec;

use crate::generate::Vocabulary;
use crate::kernel::Kernel;
use crate::limits::deep;
use crate::search::Chance;
use crate::term::{Op, Shape, Sort, SortKind, Store, Term};

/// quickcheck draws evenly only from a slice.
static BYTES: [u8; 256] = {
    let (mut bytes, mut byte) = ([0; 256], 0);
    while byte < bytes.len() {
        bytes[byte] = byte as u8;
        byte += 1;
    }
    bytes
};

/// It belongs to one store.
pub(super) struct Dice<'v> {
    vocabulary: &'v Vocabulary<'v>,
    source: Gen,
    weights: Vec<usize>,
    /// One name in this many is free although a bound one is in scope.
    free_rarity: usize,
    /// The largest term that fills a gap in a derivation.
    filling: usize,
    bound_names: HashMap<(Sort, usize), Term>,
}

impl<'v> Dice<'v> {
    pub fn new(vocabulary: &'v Vocabulary<'v>, seed: u64) -> Self {
        let weights = vec![1; vocabulary.system.rules.len()];
        Self {
            vocabulary,
            source: Gen::from_size_and_seed(100, seed),
            weights,
            free_rarity: 4,
            filling: 3,
            bound_names: HashMap::new(),
        }
    }

    /// Gives the next case tastes of its own, since a fault often needs a few rules many times and the others not at all.
    pub fn vary(&mut self, size: usize) {
        for weight in &mut self.weights {
            *weight = self.source.choose(&[1, 6, 6, 24]).copied().unwrap_or(1);
        }
        self.free_rarity = if self.below(2) == 0 { 4 } else { 200 };
        self.filling = if self.below(2) == 0 { 3 } else { 3 + self.below(1 + size / 6) };
    }

    /// Leaves at most `most` of the items.
    pub fn sample<T>(&mut self, items: &mut Vec<T>, most: usize) {
        while items.len() > most {
            items.swap_remove(self.below(items.len()));
        }
    }

    /// A term of the sort with about `size` nodes.
    pub fn sized(&mut self, store: &mut Store, sort: Sort, size: usize, scope: &[Term]) -> Option<Term> {
        let vocabulary = self.vocabulary;
        match vocabulary.kind(sort) {
            SortKind::Integer => return Some(store.int(&self.integer())),
            SortKind::Name => return Some(self.name(store, sort, scope)),
            _ if vocabulary.is_empty(&Shape::Sort(sort)) => return None,
            _ => {}
        }
        let room = size.max(vocabulary.smallest(&Shape::Sort(sort)));
        let mut shapes: SmallVec<[&Shape; 16]> =
            vocabulary.shapes(sort).iter().filter(|shape| vocabulary.smallest(shape) <= room).collect();
        let is_name = |shape: &Shape| matches!(shape, Shape::Sort(inner) if vocabulary.kind(*inner) == SortKind::Name);
        let fills_room = |shape: &Shape| vocabulary.grows(shape) || vocabulary.smallest(shape) == room;
        if shapes.iter().any(|shape| fills_room(shape)) && self.below(8) > 0 {
            shapes.retain(|shape| fills_room(shape));
        }
        if !scope.is_empty() && shapes.iter().any(|shape| is_name(shape)) && self.below(3) == 0 {
            shapes.retain(|shape| is_name(shape));
        }
        let shape = *self.source.choose(&shapes)?;
        deep(|| self.shaped(store, shape, room, scope))
    }

    fn shaped(&mut self, store: &mut Store, shape: &Shape, size: usize, scope: &[Term]) -> Option<Term> {
        match shape {
            Shape::Any => None,
            Shape::Sort(sort) => self.sized(store, *sort, size, scope),
            Shape::Node(op, shapes) => {
                self.node(store, *op, shapes, size.saturating_sub(self.vocabulary.smallest(shape)), scope)
            }
        }
    }

    /// Shares the `spare` nodes among the parts that can grow.
    fn node(&mut self, store: &mut Store, op: Op, shapes: &[Shape], mut spare: usize, scope: &[Term]) -> Option<Term> {
        let vocabulary = self.vocabulary;
        let mut parts = vocabulary.outline(store, op, shapes.len(), scope);
        let mut growing = shapes.iter().filter(|shape| vocabulary.grows(shape)).count();
        for (slot, shape) in shapes.iter().enumerate().filter(|&(slot, _)| !vocabulary.binds(op, slot)) {
            let mut share = 0;
            if vocabulary.grows(shape) {
                growing -= 1;
                share = (0..growing).fold(spare, |least, _| least.min(self.below(spare + 1)));
                spare -= share;
            }
            let scope = vocabulary.scope_in(op, &parts, slot, scope);
            parts[slot] = self.shaped(store, shape, vocabulary.smallest(shape) + share, &scope)?;
        }
        vocabulary.build(store, op, &parts)
    }

    fn integer(&mut self) -> IBig {
        match (self.below(16), self.source.choose(&self.vocabulary.integers)) {
            (0, _) => i8::arbitrary(&mut self.source).into(),
            (1 | 2, Some(written)) => written + IBig::from(self.below(3)) - IBig::ONE,
            _ => self.source.choose(&[0, 0, 1, 1, 2, 3, 5, -1, -2]).copied().unwrap_or(0).into(),
        }
    }

    fn name(&mut self, store: &mut Store, sort: Sort, scope: &[Term]) -> Term {
        let bound = self.source.choose(scope).copied().filter(|&name| store.is_of(name, sort));
        bound.filter(|_| self.below(self.free_rarity) > 0).unwrap_or_else(|| {
            let names = self.vocabulary.free_names(sort);
            store.name(sort, &names[self.below(names.len())])
        })
    }
}

impl Chance for Dice<'_> {
    fn below(&mut self, count: usize) -> usize {
        match BYTES.get(..count) {
            Some(bytes) => self.source.choose(bytes).copied().unwrap_or(0).into(),
            None => (0..4).fold(0, |number, _| number << 8 | self.below(BYTES.len())) % count,
        }
    }

    fn weight(&self, rule: usize) -> usize {
        self.weights[rule]
    }

    fn term(&mut self, kernel: &mut Kernel, sort: Sort, scope: &[Term]) -> Option<Term> {
        // One entry of a collection already takes several nodes.
        let most = self.filling + if self.vocabulary.kind(sort).empty().is_some() { 8 } else { 0 };
        let size = 1 + self.below(most);
        self.sized(&mut kernel.store, sort, size, scope)
    }

    fn bound_name(&mut self, kernel: &mut Kernel, sort: Sort, depth: usize) -> Term {
        let name = self.bound_names.entry((sort, depth));
        *name.or_insert_with(|| self.vocabulary.bound_name(&mut kernel.store, sort, depth))
    }
}
