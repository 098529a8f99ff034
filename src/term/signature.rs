//! What terms there are: the sorts and operators of one system.

use dashu_int::IBig;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Sort(pub u8);

impl Sort {
    pub const INTEGER: Sort = Sort(0);
    pub const JUDGMENT: Sort = Sort(1);
    pub const CONDITION: Sort = Sort(2);
    /// Sets of names, as `fv` and `dom` give them.
    pub const NAMES: Sort = Sort(3);
    pub const BUILT_IN: usize = 4;

    pub fn index(self) -> usize {
        usize::from(self.0)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Sorts(u64);

impl Sorts {
    pub const ALL: Sorts = Sorts(u64::MAX);

    pub fn of(sort: Sort) -> Self {
        Self(1 << sort.0)
    }

    pub fn has(self, sort: Sort) -> bool {
        self.0 >> sort.0 & 1 == 1
    }

    pub fn with(self, other: Sorts) -> Self {
        Self(self.0 | other.0)
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn iter(self) -> impl Iterator<Item = Sort> {
        let rests = std::iter::successors(Some(self.0), |bits| Some(bits & bits.wrapping_sub(1)));
        rests.take_while(|&bits| bits != 0).map(|bits| Sort(bits.trailing_zeros() as u8))
    }
}

impl FromIterator<Sort> for Sorts {
    fn from_iter<I: IntoIterator<Item = Sort>>(sorts: I) -> Self {
        sorts.into_iter().fold(Sorts::default(), |all, sort| all.with(Sorts::of(sort)))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SortKind {
    Integer,
    Name,
    Terms,
    /// Some of the terms of another sort.
    Subset(Sort),
    /// Terms of another sort with one hole.
    Context(Sort),
    List {
        empty: Op,
        append: Op,
    },
    Dictionary(Op),
    Set(Op),
}

impl SortKind {
    /// The constructor of the empty collection.
    pub fn empty(self) -> Option<Op> {
        match self {
            SortKind::List { empty, .. } | SortKind::Dictionary(empty) | SortKind::Set(empty) => Some(empty),
            _ => None,
        }
    }
}

/// One form that the terms of a sort take.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shape {
    Any,
    Sort(Sort),
    Node(Op, Vec<Shape>),
}

#[derive(Clone, Debug)]
pub struct SortInfo {
    /// Its first metavariable.
    pub name: String,
    /// What messages call one of its terms, without an article.
    pub description: String,
    pub kind: SortKind,
    pub shapes: Vec<Shape>,
    /// Itself and every sort that includes it.
    pub within: Sorts,
    /// The sorts that can occur inside its terms, itself among them.
    pub holds: Sorts,
    /// For a sort of names: what each starts with, and whether a capital comes next.
    pub prefix: String,
    pub capitalised: bool,
}

impl SortInfo {
    pub fn new(name: &str, description: &str, kind: SortKind) -> Self {
        let (shapes, within, holds, prefix) = Default::default();
        Self {
            name: name.into(),
            description: description.into(),
            kind,
            shapes,
            within,
            holds,
            prefix,
            capitalised: false,
        }
    }

    /// A name of this sort that looks like the word.
    pub fn spell_name(&self, like: &str) -> String {
        let like = if like.is_ascii() { like } else { "a" };
        self.prefix.clone() + &if self.capitalised { like.to_ascii_uppercase() } else { like.to_ascii_lowercase() }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Op(pub u16);

macro_rules! builtins {
    ($($(#[$doc:meta])* $name:ident),* $(,)?) => {
        /// The operations that every system has.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Builtin { $($(#[$doc])* $name),* }

        impl Builtin {
            const ALL: &[Builtin] = &[$(Builtin::$name),*];
        }
    };
}

builtins! {
    Add, Subtract, Multiply, Divide, Remainder, Power, Negate,
    Equal, Unequal, Less, AtMost, Greater, AtLeast, And, Or, Not,
    In, NotIn, Subset, Instantiates, Generalises,
    /// An assertion holds in every state.
    Valid,
    /// A condition, then the terms that stand for true and for false.
    Truth,
    /// The term, the replacement, the name.
    Substitute,
    Plug, Lookup, Update,
    /// A dictionary, then keys that must be new, each with its value.
    Extend,
    Union, DisjointUnion, Difference, FreeNames, Domain, FreshName,
    /// Replaced when its rule is loaded.
    Fresh,
    /// These four stand in properties only.
    Implies, Iff, Exists, Irreducible,
    /// Several phrases on their way through the parser.
    Tuple,
}

impl Builtin {
    pub const fn op(self) -> Op {
        Op(Op::FIRST_BUILTIN + self as u16)
    }

    pub fn is_comparison(self) -> bool {
        (Builtin::Equal as u16..=Builtin::AtLeast as u16).contains(&(self as u16))
    }

    pub fn is_arithmetic(self) -> bool {
        self as u16 <= Builtin::Negate as u16
    }
}

impl Op {
    pub const TRUE: Op = Op(0);
    pub const FALSE: Op = Op(1);
    /// The hole of a context.
    pub const HOLE: Op = Op(2);
    /// The part of a goal that a search is to fill.
    pub const BLANK: Op = Op(3);
    pub const NAME_SET: Op = Op(4);
    const FIRST_BUILTIN: u16 = 5;

    pub fn index(self) -> usize {
        usize::from(self.0)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum OpKind {
    Plain,
    /// Kept nested to the right.
    Associative,
    Unordered,
    /// Keys and values in turn, sorted by key, then the arbitrary dictionary that they update, if any.
    Dictionary {
        default: Option<IBig>,
    },
    Set,
    Function {
        index: usize,
        total: bool,
    },
    Builtin(Builtin),
}

#[derive(Clone, Debug)]
pub struct Operator {
    pub kind: OpKind,
    pub sort: Sort,
    /// For a dictionary or a set, the sorts of one entry.
    pub slots: Vec<Sort>,
    /// For each slot, the slots whose names are bound in it, outermost first. Empty unless it is a binder.
    pub scopes: Vec<Vec<usize>>,
    /// The subsets and contexts that its terms belong to when their parts have these shapes.
    pub refinements: Vec<(Sort, Vec<Shape>)>,
}

impl Operator {
    pub fn new(kind: OpKind, sort: Sort, slots: Vec<Sort>) -> Self {
        Self { kind, sort, slots, scopes: Vec::new(), refinements: Vec::new() }
    }

    /// Whether it is a constructor that binds nothing and obeys no law, so that its terms are just their parts.
    #[inline]
    pub fn is_free(&self) -> bool {
        matches!(self.kind, OpKind::Plain) && !self.is_binder()
    }

    pub fn is_computed(&self) -> bool {
        matches!(self.kind, OpKind::Function { .. } | OpKind::Builtin(_))
    }

    pub fn is_binder(&self) -> bool {
        !self.scopes.is_empty()
    }

    /// Whether the slot holds a name that this operator binds.
    pub fn binds(&self, slot: usize) -> bool {
        self.scopes.iter().any(|scope| scope.contains(&slot))
    }

    pub fn scope(&self, slot: usize) -> &[usize] {
        self.scopes.get(slot).map_or(&[], Vec::as_slice)
    }

    /// The sort of the part at `position`; the entries of a collection repeat.
    pub fn slot(&self, position: usize) -> Option<Sort> {
        self.slots.get(position % self.slots.len().max(1)).copied()
    }
}

#[derive(Clone, Debug)]
pub struct Signature {
    pub sorts: Vec<SortInfo>,
    pub operators: Vec<Operator>,
}

impl Default for Signature {
    fn default() -> Self {
        let sorts = vec![
            SortInfo::new("k", "integer", SortKind::Integer),
            SortInfo::new("J", "judgment", SortKind::Terms),
            SortInfo::new("C", "condition", SortKind::Terms),
            SortInfo::new("N", "set of names", SortKind::Set(Op::NAME_SET)),
        ];
        let mut operators = vec![Operator::new(OpKind::Plain, Sort::CONDITION, Vec::new()); 4];
        operators.push(Operator::new(OpKind::Set, Sort::NAMES, Vec::new()));
        operators.extend(Builtin::ALL.iter().map(|&builtin| {
            let sort = if builtin.is_arithmetic() { Sort::INTEGER } else { Sort::CONDITION };
            Operator::new(OpKind::Builtin(builtin), sort, Vec::new())
        }));
        Self { sorts, operators }
    }
}

impl Signature {
    pub fn sort(&self, sort: Sort) -> &SortInfo {
        &self.sorts[sort.index()]
    }

    pub fn operator(&self, op: Op) -> &Operator {
        &self.operators[op.index()]
    }

    pub fn builtin(&self, op: Op) -> Option<Builtin> {
        match self.operator(op).kind {
            OpKind::Builtin(builtin) => Some(builtin),
            _ => None,
        }
    }

    pub fn all_sorts(&self) -> impl Iterator<Item = Sort> + use<> {
        (0..self.sorts.len()).map(|index| Sort(index as u8))
    }

    pub fn add_operator(&mut self, operator: Operator) -> Op {
        self.operators.push(operator);
        Op((self.operators.len() - 1) as u16)
    }

    /// Whether every term of `inner` is one of `outer`.
    pub fn includes(&self, outer: Sort, inner: Sort) -> bool {
        self.sort(inner).within.has(outer)
    }

    /// The sort whose notation the terms of `sort` are written in.
    pub fn written_as(&self, mut sort: Sort) -> Sort {
        while let SortKind::Subset(parent) | SortKind::Context(parent) = self.sort(sort).kind {
            sort = parent;
        }
        sort
    }

    /// False only if no term is of both sorts.
    pub fn may_overlap(&self, one: Sort, other: Sort) -> bool {
        let (one, other) = (self.written_as(one), self.written_as(other));
        [one, other].contains(&Sort::CONDITION)
            || self.sorts.iter().any(|sort| sort.within.has(one) && sort.within.has(other))
    }

    /// False only if no term of the sort has this constructor at its root.
    pub fn may_start_with(&self, sort: Sort, op: Op) -> bool {
        let is_root = |info: &SortInfo| {
            info.kind.empty() == Some(op)
                || info.shapes.iter().any(|shape| matches!(shape, Shape::Node(own, _) if *own == op))
        };
        sort == Sort::CONDITION || self.sorts.iter().any(|info| info.within.has(sort) && is_root(info))
    }

    /// Works out `within`, `holds` and the refinements from the shapes.
    pub fn close(&mut self) {
        let (mut includes, mut mentions) = (Vec::new(), Vec::new());
        for sort in self.all_sorts() {
            let info = &mut self.sorts[sort.index()];
            (info.within, info.holds) = (Sorts::of(sort), Sorts::of(sort));
            let refines = matches!(info.kind, SortKind::Subset(_) | SortKind::Context(_));
            if let SortKind::Subset(parent) = info.kind {
                includes.push((parent, sort));
            }
            if let SortKind::Subset(parent) | SortKind::Context(parent) = info.kind {
                mentions.push((sort, parent));
            }
            for shape in &info.shapes {
                match shape {
                    Shape::Sort(inner) => includes.push((sort, *inner)),
                    Shape::Node(op, parts) if refines => {
                        self.operators[op.index()].refinements.push((sort, parts.clone()));
                    }
                    _ => {}
                }
            }
        }
        mentions.extend(&includes);
        for operator in self.operators.iter().filter(|operator| !operator.is_computed()) {
            mentions.extend(operator.slots.iter().map(|&slot| (operator.sort, slot)));
        }
        let names = self.all_sorts().filter(|&sort| self.sort(sort).kind == SortKind::Name);
        mentions.extend(names.map(|name| (Sort::NAMES, name)));
        let flipped: Vec<_> = includes.iter().map(|&(outer, inner)| (inner, outer)).collect();
        self.spread(&flipped, |info| &mut info.within);
        self.spread(&mentions, |info| &mut info.holds);
    }

    /// Adds to each first sort's field that of the second, until nothing changes.
    fn spread(&mut self, edges: &[(Sort, Sort)], field: fn(&mut SortInfo) -> &mut Sorts) {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &(to, from) in edges {
                let more = *field(&mut self.sorts[from.index()]);
                let known = field(&mut self.sorts[to.index()]);
                changed |= known.with(more) != *known;
                *known = known.with(more);
            }
        }
    }
}
