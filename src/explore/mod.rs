//! Reduction graphs of a system's relations, with nodes up to the names of bound variables.
//! A graph keeps only the two ends of each edge: a step's derivation is found again when it is shown.

mod confluence;
mod first_order;
mod pictures;
mod small_terms;
mod summary;
mod verdicts;

use std::fmt;

pub use confluence::Report;

use crate::export;
use crate::limits::{FUEL, Limit, Max, PRINTED_CHARACTERS};
use crate::relation::{self, Exploration, Graph, Known, Limits, Node, Stop};
use crate::search::{Derivation, Doubt, Reducts, Search};
use crate::syntax::{Style, spelling};
use crate::system::Relation;
use crate::term::Term;
use crate::typeset::{self, Sequence};
use crate::words::count;

/// The work allowed for finding one step again.
const STEP_FUEL: u64 = FUEL / 10;

/// Why a graph is incomplete.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cut {
    Nodes(usize),
    Edges,
    Limit(Limit),
    /// The search could not tell whether some term has more steps.
    Undecided,
}

impl fmt::Display for Cut {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Cut::Nodes(most) => write!(f, "it has more than {} (--limit raises that)", count(*most, "term")),
            Cut::Edges => write!(f, "it has more than {}", Max::Edges),
            Cut::Limit(limit) => limit.fmt(f),
            Cut::Undecided => f.write_str("the search cannot list all the steps of some term"),
        }
    }
}

/// What one term reaches. Its methods take the search that it was explored with.
pub struct Reductions<'s> {
    pub relation: &'s Relation,
    pub cut: Option<Cut>,
    /// Whether some step makes up a name, and stands for all the other choices of it.
    pub renames: bool,
    exploration: Exploration<Term>,
}

impl<'s> Reductions<'s> {
    /// Explores breadth first, up to `most` terms.
    pub fn explore(search: &mut Search, relation: &'s Relation, start: Term, most: usize) -> Self {
        Self::explore_where(search, relation, start, most, |_| true)
    }

    /// Leaves the terms that are not `wanted` on the frontier.
    pub fn explore_where(
        search: &mut Search,
        relation: &'s Relation,
        start: Term,
        most: usize,
        mut wanted: impl FnMut(Term) -> bool,
    ) -> Self {
        let limits = Limits { nodes: most.max(1), edges: Max::Edges.get() };
        let (mut cut, mut renames) = (None, false);
        let exploration = relation::explore(start, limits, |term, targets| {
            if !wanted(term) {
                return Known::Partly;
            }
            let doubt = search.targets(relation, term, targets);
            renames |= doubt == Some(Doubt::Renamed);
            match search.kernel.spend(1).err().map(Doubt::Limit).or(doubt) {
                None | Some(Doubt::Renamed) => Known::All,
                Some(Doubt::Limit(limit)) => {
                    cut = Some(Cut::Limit(limit));
                    Known::Last
                }
                Some(Doubt::Open(_) | Doubt::Unexplored) => {
                    cut = Some(Cut::Undecided);
                    Known::Partly
                }
            }
        });
        let cut = match exploration.stop {
            Some(Stop::NodeLimit) => Some(Cut::Nodes(limits.nodes)),
            Some(Stop::EdgeLimit) => Some(Cut::Edges),
            Some(Stop::Cancelled) | None => cut,
        };
        Self { relation, cut, renames, exploration }
    }

    pub fn graph(&self) -> &Graph {
        &self.exploration.graph
    }

    pub fn term(&self, node: Node) -> Term {
        self.exploration.key(node)
    }

    pub fn node(&self, term: Term) -> Option<Node> {
        self.exploration.node(term)
    }

    pub fn terms(&self, path: &[Node]) -> Vec<Term> {
        path.iter().map(|&node| self.term(node)).collect()
    }

    /// Whether a normal form is outside the values, where the relation has some.
    pub fn is_stuck(&self, search: &Search, node: Node) -> bool {
        self.relation.values.is_some_and(|values| !search.kernel.store.sorts(self.term(node)).has(values))
    }
}

/// A term's steps, with fuel of their own, since exploring may have used up the rest.
fn steps_again(search: &mut Search, relation: &Relation, term: Term) -> Reducts {
    let mark = search.kernel.fuel.allow(STEP_FUEL);
    let found = search.reducts(relation, term);
    search.kernel.fuel.restore(mark);
    found
}

fn step(search: &mut Search, relation: &Relation, from: Term, to: Term) -> Option<Derivation> {
    steps_again(search, relation, from).steps.into_iter().find(|step| step.0 == to).map(|step| step.1)
}

/// The kernel's derivation of each step of a path, if it has them all.
fn replay(search: &mut Search, relation: &Relation, path: &[Term]) -> Option<Vec<Derivation>> {
    path.windows(2).map(|ends| step(search, relation, ends[0], ends[1])).collect()
}

/// A path as a sequence that `check` accepts, unless it is too large to print.
pub fn sequence(search: &mut Search, relation: &Relation, path: &[Term], style: Style) -> Option<Sequence> {
    path.iter().try_fold(PRINTED_CHARACTERS, |room, &term| {
        room.checked_sub(export::text(search, term, Style { most: room, ..style }).len())
    })?;
    let steps = replay(search, relation, path)?;
    let mut sequence = export::sequence(search, relation, *path.first()?, &steps, style);
    // A term alone is no sequence, and would not say which relation is meant.
    if steps.is_empty() {
        let many = search.kernel.system.grammar.text(relation.many.symbol);
        let relation = if style.ascii { spelling::to_ascii(many).into() } else { many.into() };
        sequence.steps.push(typeset::Step { relation, term: sequence.first.clone(), ..Default::default() });
    }
    Some(sequence)
}
