//! Shared propositions in negation normal form. Each is stored beside its negation, so negating is free.

use std::collections::BTreeSet;
use std::ops::Not;
use std::rc::Rc;

use dashu_int::IBig;
use foldhash::{HashMap, HashSet};

use super::budget::Work;
use super::sum::{Id, Sum};
use super::terms::Store;
use crate::limits::deep;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Prop(usize);

impl Prop {
    pub const TRUE: Prop = Prop(0);
    pub const FALSE: Prop = Prop(1);

    fn constant(truth: bool) -> Prop {
        if truth { Prop::TRUE } else { Prop::FALSE }
    }
}

impl Not for Prop {
    type Output = Prop;
    fn not(self) -> Prop {
        Prop(self.0 ^ 1)
    }
}

/// The sum in a literal has a term, and its coefficients have no common divisor.
#[derive(Debug, PartialEq, Eq, Hash)]
pub enum Node {
    NonNegative(Sum),
    Zero(Sum),
    NonZero(Sum),
    All(Vec<Prop>),
    Any(Vec<Prop>),
    Exists(Id, Prop),
    Forall(Id, Prop),
}

impl Node {
    /// The sum that a literal speaks of.
    pub fn sum(&self) -> Option<&Sum> {
        match self {
            Node::NonNegative(sum) | Node::Zero(sum) | Node::NonZero(sum) => Some(sum),
            _ => None,
        }
    }

    fn negation(&self) -> Node {
        let negated = |props: &[Prop]| props.iter().map(|prop| !*prop).collect();
        match self {
            Node::NonNegative(sum) => Node::NonNegative((-sum).plus(-1)),
            Node::Zero(sum) => Node::NonZero(sum.clone()),
            Node::NonZero(sum) => Node::Zero(sum.clone()),
            Node::All(props) => Node::Any(negated(props)),
            Node::Any(props) => Node::All(negated(props)),
            Node::Exists(variable, body) => Node::Forall(*variable, !*body),
            Node::Forall(variable, body) => Node::Exists(*variable, !*body),
        }
    }
}

pub struct Props {
    nodes: Vec<Rc<Node>>,
    index: HashMap<Rc<Node>, Prop>,
    /// What `quantifiers::eliminate` has made of each proposition.
    pub eliminated: HashMap<Prop, Prop>,
}

impl Props {
    pub fn new() -> Props {
        let mut props = Props { nodes: Vec::new(), index: HashMap::default(), eliminated: HashMap::default() };
        props.intern(Node::All(Vec::new()));
        props
    }

    fn intern(&mut self, node: Node) -> Prop {
        if let Some(prop) = self.index.get(&node) {
            return *prop;
        }
        let prop = Prop(self.nodes.len());
        let negation = node.negation();
        for (node, prop) in [(Rc::new(node), prop), (Rc::new(negation), !prop)] {
            self.nodes.push(Rc::clone(&node));
            self.index.insert(node, prop);
        }
        prop
    }
}

impl Store<'_> {
    pub fn node(&self, prop: Prop) -> Rc<Node> {
        Rc::clone(&self.props.nodes[prop.0])
    }

    pub fn non_negative(&mut self, sum: Sum) -> Prop {
        if let Some(number) = sum.as_number() {
            return Prop::constant(*number >= IBig::ZERO);
        }
        let divisor = sum.divisor();
        self.props.intern(Node::NonNegative(sum.divided(&divisor)))
    }

    pub fn zero(&mut self, sum: Sum) -> Prop {
        let Some((_, first)) = sum.terms.first() else { return Prop::constant(sum.constant.is_zero()) };
        let divisor = sum.divisor();
        if !(&sum.constant % &divisor).is_zero() {
            return Prop::FALSE;
        }
        let sum = if *first < IBig::ZERO { -&sum } else { sum };
        self.props.intern(Node::Zero(sum.divided(&divisor)))
    }

    pub fn equal(&mut self, left: &Sum, right: &Sum) -> Prop {
        self.zero(left - right)
    }

    pub fn at_most(&mut self, left: &Sum, right: &Sum) -> Prop {
        self.non_negative(right - left)
    }

    pub fn at_least(&mut self, sum: &Sum, bound: impl Into<IBig>) -> Prop {
        self.non_negative(sum.clone().plus(-bound.into()))
    }

    pub fn all(&mut self, props: impl IntoIterator<Item = Prop>) -> Prop {
        let mut props: Vec<Prop> = props.into_iter().filter(|prop| *prop != Prop::TRUE).collect();
        props.sort_unstable();
        props.dedup();
        match props[..] {
            [only] => only,
            [Prop::FALSE, ..] => Prop::FALSE,
            _ if props.windows(2).any(|pair| pair[0] == !pair[1]) => Prop::FALSE,
            _ => self.props.intern(Node::All(props)),
        }
    }

    pub fn any(&mut self, props: impl IntoIterator<Item = Prop>) -> Prop {
        !self.all(props.into_iter().map(Prop::not))
    }

    /// `then` where `condition` holds, `otherwise` elsewhere.
    pub fn choose(&mut self, condition: Prop, then: Prop, otherwise: Prop) -> Prop {
        let cases = [self.all([condition, then]), self.all([!condition, otherwise])];
        self.any(cases)
    }

    pub fn exists(&mut self, variable: Id, body: Prop) -> Prop {
        if body == Prop::TRUE || body == Prop::FALSE { body } else { self.props.intern(Node::Exists(variable, body)) }
    }

    /// What is reached from `roots` without repeats, going down wherever `children` says so.
    fn reach(&self, roots: &[Prop], children: fn(&Node) -> &[Prop]) -> Work<Vec<Prop>> {
        let (mut pending, mut seen, mut found) = (roots.to_vec(), HashSet::default(), Vec::new());
        while let Some(prop) = pending.pop() {
            self.budget.spend(1)?;
            if seen.insert(prop) {
                found.push(prop);
                pending.extend(children(&self.node(prop)).iter().rev());
            }
        }
        Ok(found)
    }

    /// Propositions that are not conjunctions, and together say the same as `prop`.
    pub fn conjuncts(&self, prop: Prop) -> Work<Vec<Prop>> {
        let mut found = self.reach(&[prop], |node| if let Node::All(props) = node { props } else { &[] })?;
        found.retain(|prop| !matches!(*self.node(*prop), Node::All(_)));
        Ok(found)
    }

    pub fn disjuncts(&self, prop: Prop) -> Work<Vec<Prop>> {
        Ok(self.conjuncts(!prop)?.into_iter().map(Prop::not).collect())
    }

    /// These propositions and all that they contain, under quantifiers too.
    pub fn subprops(&self, roots: &[Prop]) -> Work<Vec<Prop>> {
        self.reach(roots, |node| match node {
            Node::All(props) | Node::Any(props) => props,
            Node::Exists(_, body) | Node::Forall(_, body) => std::slice::from_ref(body),
            _ => &[],
        })
    }

    /// Every term in these propositions, at any depth.
    pub fn terms_in(&self, roots: &[Prop]) -> Work<BTreeSet<Id>> {
        let mut ids = Vec::new();
        for prop in self.subprops(roots)? {
            ids.extend(self.node(prop).sum().into_iter().flat_map(Sum::ids));
        }
        self.subterms(ids)
    }

    /// Replaces a term. Nothing is captured as long as `value` has no variable of a quantifier inside `prop`.
    pub fn replace(&mut self, prop: Prop, id: Id, value: &Sum) -> Work<Prop> {
        let mut replacements = HashMap::from_iter([(id, value.clone())]);
        self.map_literals(prop, &mut |store, literal| {
            let node = store.node(literal);
            let Some(old) = node.sum() else { return Ok(literal) };
            let sum = store.replace_in_sum(old, &mut replacements)?;
            Ok(match *node {
                _ if sum == *old => literal,
                Node::NonNegative(_) => store.non_negative(sum),
                Node::Zero(_) => store.zero(sum),
                _ => !store.zero(sum),
            })
        })
    }

    pub fn map_literals(&mut self, prop: Prop, change: &mut Change) -> Work<Prop> {
        self.map_shared(prop, change, &mut HashMap::default())
    }

    fn map_shared(&mut self, prop: Prop, change: &mut Change, done: &mut HashMap<Prop, Prop>) -> Work<Prop> {
        self.budget.spend(4)?;
        if let Some(result) = done.get(&prop) {
            return Ok(*result);
        }
        let node = self.node(prop);
        let mut map = |store: &mut Store, part: Prop| deep(|| store.map_shared(part, change, done));
        let result = match &*node {
            Node::All(parts) | Node::Any(parts) => {
                let parts = parts.iter().map(|part| map(self, *part)).collect::<Work<Vec<_>>>()?;
                if matches!(*node, Node::All(_)) { self.all(parts) } else { self.any(parts) }
            }
            Node::Exists(variable, body) => map(self, *body).map(|body| self.exists(*variable, body))?,
            Node::Forall(variable, body) => map(self, *body).map(|body| !self.exists(*variable, !body))?,
            _ => change(self, prop)?,
        };
        done.insert(prop, result);
        Ok(result)
    }
}

type Change<'a> = dyn FnMut(&mut Store, Prop) -> Work<Prop> + 'a;
