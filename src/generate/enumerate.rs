//! The terms of a sort in order of size. They are counted, so that any one can be made without those before it.

use dashu_int::IBig;
use hashbrown::{HashMap, HashSet};

use super::vocabulary::Vocabulary;
use crate::term::{Builtin, Op, Shape, Sort, SortKind, Store, Term, Terms};

/// No larger terms are enumerated.
pub const LARGEST: usize = 24;
/// The integers are 0 and 1.
const INTEGERS: u64 = 2;
/// How many free names of each sort an open term may hold.
pub const FREE_NAMES: usize = 2;
const TUPLE: Op = Builtin::Tuple.op();

/// It belongs to one store.
pub struct Enumeration<'v> {
    vocabulary: &'v Vocabulary<'v>,
    free_names: usize,
    counts: HashMap<(Sort, usize, Terms), u64>,
    firsts: HashMap<(Sort, usize, Terms), Vec<Term>>,
}

/// The parts of a node that are still to be counted or made.
#[derive(Clone, Copy)]
struct Parts<'a> {
    op: Op,
    shapes: &'a [Shape],
    outline: &'a [Term],
    scope: &'a [Term],
}

impl<'v> Enumeration<'v> {
    pub fn new(vocabulary: &'v Vocabulary<'v>, free_names: usize) -> Self {
        Self { vocabulary, free_names, counts: HashMap::new(), firsts: HashMap::new() }
    }

    /// The first terms of the sort, each once, which may use the names in `scope`.
    pub fn first(&mut self, store: &mut Store, sort: Sort, scope: &[Term], most: usize) -> Vec<Term> {
        let key = (sort, most, Terms::from_slice(scope));
        if let Some(terms) = self.firsts.get(&key) {
            return terms.clone();
        }
        let (shape, mut seen, mut terms) = (Shape::Sort(sort), HashSet::new(), Vec::new());
        // Collections come up once for each order of their entries, so it is the tries that are bounded.
        let mut tries = most as u64;
        for size in 1..=LARGEST {
            let count = if tries == 0 { 0 } else { self.count(store, &shape, size, scope).min(tries) };
            let made = (0..count).filter_map(|index| self.term(store, &shape, size, scope, index));
            terms.extend(made.filter(|&term| seen.insert(term)));
            tries -= count;
        }
        self.firsts.insert(key, terms.clone());
        terms
    }

    /// At most `most` terms of exactly this size, spread evenly over them all; and whether none was left out.
    pub fn spread(&mut self, store: &mut Store, sort: Sort, size: usize, most: usize) -> (Vec<Term>, bool) {
        let shape = Shape::Sort(sort);
        let count = self.count(store, &shape, size, &[]);
        let taken = count.min(most as u64);
        let places = (0..taken).map(|place| (u128::from(place) * u128::from(count) / u128::from(taken)) as u64);
        let terms: Vec<Term> = places.filter_map(|index| self.term(store, &shape, size, &[], index)).collect();
        let is_whole = terms.len() as u64 == count;
        (terms, is_whole)
    }

    /// A term for each sort: the tuple at this place in the order of their total size, unless there are fewer.
    pub fn tuple(&mut self, store: &mut Store, sorts: &[Shape], mut index: u64) -> Option<Terms> {
        let outline = Terms::from_elem(Term::default(), sorts.len());
        let parts = Parts { op: TUPLE, shapes: sorts, outline: &outline, scope: &[] };
        for size in 0..=LARGEST {
            match index.checked_sub(self.count_parts(store, parts, 0, size)) {
                Some(later) => index = later,
                None => return self.parts(store, parts, size, index),
            }
        }
        None
    }

    fn names(&self, store: &mut Store, sort: Sort, scope: &[Term]) -> Terms {
        let mut names: Terms = scope.iter().copied().filter(|&name| store.is_of(name, sort)).collect();
        names.extend(self.vocabulary.free_names(sort)[..self.free_names].iter().map(|name| store.name(sort, name)));
        names
    }

    fn count(&mut self, store: &mut Store, shape: &Shape, size: usize, scope: &[Term]) -> u64 {
        let vocabulary = self.vocabulary;
        match *shape {
            _ if size < vocabulary.smallest(shape) => 0,
            Shape::Any => 0,
            Shape::Node(op, ref shapes) => {
                let outline = vocabulary.outline(store, op, shapes.len(), scope);
                self.count_parts(store, Parts { op, shapes, outline: &outline, scope }, 0, size - 1)
            }
            Shape::Sort(sort) => {
                let key = (sort, size, Terms::from_slice(scope));
                if let Some(&count) = self.counts.get(&key) {
                    return count;
                }
                let count = match vocabulary.kind(sort) {
                    SortKind::Integer | SortKind::Name if size > 1 => 0,
                    SortKind::Integer => INTEGERS,
                    SortKind::Name => self.names(store, sort, scope).len() as u64,
                    _ => {
                        // A sort that leads back to itself at the same size adds nothing.
                        self.counts.insert(key.clone(), 0);
                        let counts = vocabulary.shapes(sort).iter().map(|shape| self.count(store, shape, size, scope));
                        counts.fold(0, u64::saturating_add)
                    }
                };
                self.counts.insert(key, count);
                count
            }
        }
    }

    /// The ways for the parts from `first` on to have this total size.
    fn count_parts(&mut self, store: &mut Store, parts: Parts, first: usize, size: usize) -> u64 {
        // For each total, the ways for the parts after the current one.
        let mut ways = [0_u64; LARGEST + 1];
        ways[0] = 1;
        for slot in (first..parts.shapes.len()).rev().filter(|&slot| !self.vocabulary.binds(parts.op, slot)) {
            let (scope, later) = (self.vocabulary.scope_in(parts.op, parts.outline, slot, parts.scope), ways);
            ways.fill(0);
            for own in 1..=size {
                let count = self.count(store, &parts.shapes[slot], own, &scope);
                for total in own..=size {
                    ways[total] = ways[total].saturating_add(count.saturating_mul(later[total - own]));
                }
            }
        }
        ways[size]
    }

    fn term(&mut self, store: &mut Store, shape: &Shape, size: usize, scope: &[Term], mut index: u64) -> Option<Term> {
        let vocabulary = self.vocabulary;
        match *shape {
            Shape::Any => None,
            Shape::Node(op, ref shapes) => {
                let outline = vocabulary.outline(store, op, shapes.len(), scope);
                let parts = self.parts(store, Parts { op, shapes, outline: &outline, scope }, size - 1, index)?;
                vocabulary.build(store, op, &parts)
            }
            Shape::Sort(Sort::INTEGER) => Some(store.int(&IBig::from(index))),
            Shape::Sort(sort) if vocabulary.kind(sort) == SortKind::Name => {
                self.names(store, sort, scope).get(index as usize).copied()
            }
            Shape::Sort(sort) => {
                for shape in vocabulary.shapes(sort) {
                    match index.checked_sub(self.count(store, shape, size, scope)) {
                        Some(later) => index = later,
                        None => return self.term(store, shape, size, scope, index),
                    }
                }
                None
            }
        }
    }

    fn parts(&mut self, store: &mut Store, parts: Parts, mut size: usize, mut index: u64) -> Option<Terms> {
        let (vocabulary, mut made) = (self.vocabulary, Terms::from_slice(parts.outline));
        for slot in (0..made.len()).filter(|&slot| !vocabulary.binds(parts.op, slot)) {
            let (shape, scope) = (&parts.shapes[slot], vocabulary.scope_in(parts.op, parts.outline, slot, parts.scope));
            let room = size;
            for own in 1..=room {
                let count = self.count(store, shape, own, &scope);
                let later = if count == 0 { 0 } else { self.count_parts(store, parts, slot + 1, size - own) };
                if let Some(rest) = index.checked_sub(count.saturating_mul(later)) {
                    index = rest;
                    continue;
                }
                made[slot] = self.term(store, shape, own, &scope, index / later)?;
                (size, index) = (size - own, index % later);
                break;
            }
        }
        Some(made)
    }
}
