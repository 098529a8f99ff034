//! The store that holds each term once.
//!
//! Bound variables are indices. The names that were written for them, and the order of an unordered pair, are kept in
//! variants of a node: they show in print, and play no part in equality.

use std::cell::Cell;
use std::hash::{Hash, Hasher};

use dashu_int::IBig;
use hashbrown::{HashMap, HashSet, HashTable};
use smallvec::SmallVec;

use super::index::{Index, hash_of, widen};
use super::{Op, OpKind, Signature, Sort, Sorts};

#[derive(Clone, Copy, Debug, Default)]
pub struct Term {
    node: u32,
    /// The first node that was made of all those equal to this one.
    class: u32,
}

impl Term {
    /// The same for equal terms, and below the store's `len`.
    pub fn index(self) -> usize {
        self.class as usize
    }

    /// As `index`, but telling apart equal terms that are printed differently.
    pub fn written_index(self) -> usize {
        self.node as usize
    }
}

impl PartialEq for Term {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.class == other.class
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.class.hash(state);
    }
}

pub type Terms = SmallVec<[Term; 4]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Tag {
    Int,
    Name,
    Bound,
    Binder,
    Given,
    Stuck,
    Suspended,
    Node,
}

/// What a term is at its root.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View<'a> {
    Int(&'a IBig),
    Name(Sort, &'a str),
    /// The variable of the binder this many names further out.
    Bound(u32),
    /// The place of a bound name in its binder, with the name that was written there.
    Binder(Sort, &'a str),
    /// An arbitrary term.
    Given(Sort, &'a str),
    /// An operation on arbitrary terms, which cannot be computed further.
    Stuck(Op, Sort),
    /// A given or stuck term, then names, each with what replaces it there.
    Suspended,
    Node(Op),
}

const OPAQUE: u8 = 1;
const STUCK: u8 = 2;
const HOLE: u8 = 4;

#[derive(Clone, Copy)]
pub(super) struct Node {
    sorts: Sorts,
    /// Where its parts start; for a leaf, its integer, symbol or index.
    pub(super) data: u32,
    arity: u32,
    /// One more than the largest index that points outside it.
    pub(super) loose: u32,
    /// A bit for each free name, shared by several.
    pub(super) names: u32,
    op: Op,
    pub(super) size: u16,
    pub(super) tag: Tag,
    pub(super) sort: Sort,
    flags: u8,
}

pub struct Store<'s> {
    pub signature: &'s Signature,
    nodes: Vec<Node>,
    parts: Vec<Term>,
    classes: Index,
    variants: HashTable<(u32, Term)>,
    leaves: HashMap<(Tag, Sort, u32), Term>,
    constants: Vec<Option<Term>>,
    ints: Vec<IBig>,
    int_terms: HashMap<IBig, Term>,
    symbols: Vec<Box<str>>,
    symbol_ids: HashMap<String, u32>,
    has_givens: bool,
    work: Cell<u64>,
    /// Pairs of an arbitrary term and a name that is assumed not to be free in it.
    pub(super) fresh: HashSet<(Term, Term)>,
}

/// Past this many terms, as in a large graph, equal terms share the bound names that came first.
const NAMES_KEPT_UP_TO: usize = 1 << 17;

impl<'s> Store<'s> {
    pub fn new(signature: &'s Signature) -> Self {
        let mut store = Self {
            signature,
            nodes: Vec::new(),
            parts: Vec::new(),
            classes: Index::default(),
            variants: HashTable::new(),
            leaves: HashMap::new(),
            constants: vec![None; signature.operators.len()],
            ints: Vec::new(),
            int_terms: HashMap::new(),
            symbols: Vec::new(),
            symbol_ids: HashMap::new(),
            has_givens: false,
            work: Cell::new(0),
            fresh: HashSet::new(),
        };
        // The default term is thereby the blank.
        store.constant(Op::BLANK);
        store
    }

    /// How much it holds, in terms of usual size.
    pub fn len(&self) -> usize {
        self.nodes.len().max(self.parts.len() / 4)
    }

    #[inline]
    pub(super) fn node(&self, term: Term) -> &Node {
        &self.nodes[term.node as usize]
    }

    pub fn view(&self, term: Term) -> View<'_> {
        let node = self.node(term);
        let symbol = || &*self.symbols[node.data as usize];
        match node.tag {
            Tag::Int => View::Int(&self.ints[node.data as usize]),
            Tag::Name => View::Name(node.sort, symbol()),
            Tag::Bound => View::Bound(node.data),
            Tag::Binder => View::Binder(node.sort, symbol()),
            Tag::Given => View::Given(node.sort, symbol()),
            Tag::Stuck => View::Stuck(node.op, node.sort),
            Tag::Suspended => View::Suspended,
            Tag::Node => View::Node(node.op),
        }
    }

    /// The constructor at its root, if it has one.
    #[inline]
    pub fn op(&self, term: Term) -> Option<Op> {
        let node = self.node(term);
        (node.tag == Tag::Node).then_some(node.op)
    }

    /// Its parts as stored: under a binder they hold indices.
    #[inline]
    pub fn parts(&self, term: Term) -> &[Term] {
        let node = self.node(term);
        if node.arity == 0 { &[] } else { &self.parts[node.data as usize..][..node.arity as usize] }
    }

    pub fn as_int(&self, term: Term) -> Option<&IBig> {
        let node = self.node(term);
        (node.tag == Tag::Int).then(|| &self.ints[node.data as usize])
    }

    pub fn is_name(&self, term: Term) -> bool {
        self.node(term).tag == Tag::Name
    }

    /// The sorts that it is of, whatever the arbitrary terms in it stand for.
    #[inline]
    pub fn sorts(&self, term: Term) -> Sorts {
        self.node(term).sorts
    }

    /// Its number of nodes, counted up to `u16::MAX`.
    pub fn size(&self, term: Term) -> usize {
        self.node(term).size.into()
    }

    /// Whether it holds no arbitrary term.
    #[inline]
    pub fn is_concrete(&self, term: Term) -> bool {
        self.node(term).flags & OPAQUE == 0
    }

    /// Whether it holds an operation that could not be computed, and so may equal a term that looks different.
    pub fn is_unfinished(&self, term: Term) -> bool {
        self.node(term).flags & STUCK != 0
    }

    pub fn has_hole(&self, term: Term) -> bool {
        self.node(term).flags & HOLE != 0
    }

    /// Whether even its root depends on an arbitrary term.
    pub fn is_opaque(&self, term: Term) -> bool {
        matches!(self.node(term).tag, Tag::Given | Tag::Stuck | Tag::Suspended)
    }

    pub fn int(&mut self, value: &IBig) -> Term {
        if let Some(&term) = self.int_terms.get(value) {
            return term;
        }
        self.ints.push(value.clone());
        let term = self.push(self.leaf_node(Tag::Int, Sort::INTEGER, self.ints.len() as u32 - 1));
        self.int_terms.insert(value.clone(), term);
        term
    }

    pub fn name(&mut self, sort: Sort, text: &str) -> Term {
        let symbol = self.symbol(text);
        self.leaf(Tag::Name, sort, symbol)
    }

    pub fn given(&mut self, sort: Sort, text: &str) -> Term {
        let symbol = self.symbol(text);
        self.has_givens = true;
        self.leaf(Tag::Given, sort, symbol)
    }

    /// How many nodes have been visited in walking terms, so that the walks can be paid for.
    pub fn work(&self) -> u64 {
        self.work.get()
    }

    pub(super) fn count_visit(&self) {
        self.work.set(self.work.get() + 1);
    }

    pub fn has_givens(&self) -> bool {
        self.has_givens
    }

    /// Whether it can be the value of a metavariable of the sort: it is of the sort, and no piece of a binder.
    #[inline]
    pub fn is_of(&self, term: Term, sort: Sort) -> bool {
        let node = self.node(term);
        node.sorts.has(sort) && node.loose == 0 && node.tag != Tag::Binder
    }

    /// The operation, left as it is, as a term of `sort`.
    pub fn stuck(&mut self, op: Op, parts: &[Term], sort: Sort) -> Term {
        self.intern(Tag::Stuck, op, sort, parts)
    }

    #[inline]
    pub fn constant(&mut self, op: Op) -> Term {
        if let Some(term) = self.constants[op.index()] {
            return term;
        }
        let term = self.intern(Tag::Node, op, Sort::default(), &[]);
        self.constants[op.index()] = Some(term);
        term
    }

    fn symbol(&mut self, text: &str) -> u32 {
        *self.symbol_ids.entry_ref(text).or_insert_with(|| {
            self.symbols.push(text.into());
            self.symbols.len() as u32 - 1
        })
    }

    pub(super) fn leaf(&mut self, tag: Tag, sort: Sort, data: u32) -> Term {
        if let Some(&term) = self.leaves.get(&(tag, sort, data)) {
            return term;
        }
        let mut term = self.push(self.leaf_node(tag, sort, data));
        if tag == Tag::Binder {
            term.class = self.leaves.entry((tag, sort, u32::MAX)).or_insert(term).class;
        }
        self.leaves.insert((tag, sort, data), term);
        term
    }

    fn leaf_node(&self, tag: Tag, sort: Sort, data: u32) -> Node {
        Node {
            sorts: self.signature.sort(sort).within,
            data,
            arity: 0,
            loose: if tag == Tag::Bound { data + 1 } else { 0 },
            names: if tag == Tag::Name { 1 << (data % 32) } else { 0 },
            op: Op::BLANK,
            size: 1,
            tag,
            sort,
            flags: if tag == Tag::Given { OPAQUE } else { 0 },
        }
    }

    fn push(&mut self, node: Node) -> Term {
        let id = self.nodes.len() as u32;
        self.nodes.push(node);
        Term { node: id, class: id }
    }

    /// The node with these parts, which are already in normal form.
    pub(super) fn intern(&mut self, tag: Tag, op: Op, sort: Sort, parts: &[Term]) -> Term {
        let new = self.nodes.len() as u32;
        let id = if tag == Tag::Node && parts.len() <= 2 {
            let class = |position: usize| parts.get(position).map_or(u32::MAX, |part| part.class);
            self.classes.small([op.0.into(), class(0), class(1)], new)
        } else {
            let is_wanted = |id: u32| {
                let node = &self.nodes[id as usize];
                (node.tag, node.op, node.sort) == (tag, op, sort)
                    && self.parts[node.data as usize..][..node.arity as usize] == *parts
            };
            self.classes.large(op.0.into(), parts.iter().map(|part| part.class), is_wanted, new)
        };
        if id == new {
            self.push_compound(tag, op, sort, parts)
        } else {
            self.variant(Term { node: id, class: id }, parts)
        }
    }

    /// A term equal to `first` that shows `parts`, which must say the same as its own.
    #[inline]
    pub(super) fn variant(&mut self, first: Term, parts: &[Term]) -> Term {
        if self.nodes.len() > NAMES_KEPT_UP_TO || self.shows(first, parts) {
            return first;
        }
        self.other_variant(first, parts)
    }

    #[inline]
    fn shows(&self, term: Term, parts: &[Term]) -> bool {
        self.parts(term).iter().zip(parts).all(|(own, part)| own.node == part.node)
    }

    #[inline(never)]
    fn other_variant(&mut self, first: Term, parts: &[Term]) -> Term {
        let node = Node { data: self.parts.len() as u32, ..*self.node(first) };
        let hash = hash_of([first.class].into_iter().chain(parts.iter().map(|part| part.node)));
        if let Some(&(_, term)) = self.variants.find(widen(hash), |&(_, term)| term == first && self.shows(term, parts))
        {
            return term;
        }
        self.parts.extend_from_slice(parts);
        let term = Term { class: first.class, ..self.push(node) };
        self.variants.insert_unique(widen(hash), (hash, term), |&(hash, _)| widen(hash));
        term
    }

    #[inline(never)]
    fn push_compound(&mut self, tag: Tag, op: Op, sort: Sort, parts: &[Term]) -> Term {
        let operator = self.signature.operator(op);
        let (data, arity) = (self.parts.len() as u32, parts.len() as u32);
        let mut node =
            Node { sorts: Sorts::default(), data, arity, loose: 0, names: 0, op, size: 1, tag, sort, flags: 0 };
        for &part in parts {
            self.parts.push(part);
            let part = &self.nodes[part.node as usize];
            node.loose = node.loose.max(part.loose);
            node.names |= part.names;
            node.flags |= part.flags;
            node.size = node.size.saturating_add(part.size);
        }
        if operator.is_binder() {
            let outside = |(slot, &part)| self.node(part).loose.saturating_sub(operator.scope(slot).len() as u32);
            node.loose = parts.iter().enumerate().map(outside).max().unwrap_or(0);
        }
        if tag == Tag::Node {
            node.flags |= if op == Op::HOLE { HOLE } else { 0 };
            node.sorts = self.sorts_of_node(operator, parts);
        } else {
            node.flags |= OPAQUE | STUCK;
            node.sorts = self.signature.sort(sort).within;
        }
        self.push(node)
    }

    /// The constructor applied to parts as they are stored, in normal form.
    #[inline]
    pub fn assemble(&mut self, op: Op, parts: &[Term]) -> Term {
        match self.signature.operator(op).kind {
            OpKind::Plain => self.intern(Tag::Node, op, Sort::default(), parts),
            _ => self.normalise(op, parts),
        }
    }

    #[inline(never)]
    fn normalise(&mut self, op: Op, parts: &[Term]) -> Term {
        match self.signature.operator(op).kind {
            OpKind::Associative if self.op(parts[0]) == Some(op) && !parts.iter().any(|&part| self.has_hole(part)) => {
                let items = self.chain(op, parts[0]);
                // Each operand becomes a new node, and nothing is shared, so this is dearer than a visit.
                self.work.set(self.work.get() + 32 * items.len() as u64);
                items.iter().rfold(parts[1], |rest, &item| self.intern(Tag::Node, op, Sort::default(), &[item, rest]))
            }
            OpKind::Unordered if parts[0].index() > parts[1].index() => {
                let first = self.intern(Tag::Node, op, Sort::default(), &[parts[1], parts[0]]);
                self.variant(first, parts)
            }
            OpKind::Set => self.set(op, parts.to_vec()),
            OpKind::Dictionary { .. } => self.dictionary(op, parts),
            _ => self.intern(Tag::Node, op, Sort::default(), parts),
        }
    }

    /// The operands of an associative operator, from left to right.
    pub fn chain(&self, op: Op, mut term: Term) -> Vec<Term> {
        let mut items = Vec::new();
        while self.op(term) == Some(op) {
            self.count_visit();
            items.push(self.parts(term)[0]);
            term = self.parts(term)[1];
        }
        items.push(term);
        items
    }
}
