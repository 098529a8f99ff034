//! A reduction graph that grows by clicks. The server keeps nothing: a request lists the nodes expanded so far,
//! and expanding them in that order numbers every node as before.

use indexmap::IndexMap;
use serde::Deserialize;
use serde_json::{Value, json};

use super::places::Text;
use super::texts::Texts;
use super::{Answer, Budget, Refusal, for_page, unreadable};
use crate::draw::{Focus, Format, INCOMPLETE};
use crate::explore::Reductions;
use crate::export;
use crate::relation::{Graph, Node, Peak, Verdict};
use crate::search::{Reducts, Search};
use crate::syntax::Style;
use crate::system::Relation;
use crate::term::Term;
use crate::words::quote;

/// The most terms in a graph.
const MAX_TERMS: usize = 100;
/// The most peaks that are looked at, nearest the start first.
const MAX_PEAKS: usize = 60;
const SHOWN: Style = Style { most: 4000, ..Style::WHOLE };

#[derive(Deserialize)]
pub struct Query {
    #[serde(flatten)]
    texts: Texts,
    term: Text,
    relation: String,
    expanded: Vec<usize>,
    /// How many more levels to expand.
    levels: usize,
    format: String,
}

struct Growth<'a, 's> {
    search: &'a mut Search<'s>,
    relation: &'s Relation,
    /// The terms in the order in which they were found, each with whether it has steps that are still to be shown.
    terms: IndexMap<Term, bool>,
    expanded: Vec<usize>,
    limit: Option<String>,
}

pub fn answer(query: &Query, budget: &Budget) -> Answer {
    let format = Format::from_extension(&query.format).ok_or_else(|| unreadable("there is no such format"))?;
    query.texts.work(budget, |checker| {
        let (system, symbol) = (checker.system(), &query.relation);
        let relation =
            system.relation(symbol).ok_or_else(|| unreadable(format!("{} is no relation", quote(symbol))))?;
        let start = checker.reading.term(&mut checker.search.kernel, query.term.tidy(), relation.sort);
        let search = &mut checker.search;
        let mut growth = Growth { search, relation, terms: IndexMap::new(), expanded: Vec::new(), limit: None };
        let start = start.map_err(|error| Refusal::from(&error))?;
        growth.add(start);
        for &node in query.expanded.iter().take(MAX_TERMS) {
            growth.expand(node);
        }
        for _ in 0..query.levels.min(MAX_TERMS) {
            (0..growth.terms.len()).for_each(|node| growth.expand(node));
        }
        growth.report(start, format)
    })
}

impl Growth<'_, '_> {
    fn add(&mut self, term: Term) {
        self.terms.entry(term).or_insert_with(|| {
            let Reducts { steps, doubt } = self.search.reducts(self.relation, term);
            !steps.is_empty() || doubt.is_some()
        });
    }

    /// A node that is not there is passed over, since an edit of the rules may have taken it away.
    fn expand(&mut self, node: usize) {
        let Some((&term, true)) = self.terms.get_index(node) else { return };
        let mut new = self.search.reducts(self.relation, term).steps;
        new.retain(|(to, _)| !self.terms.contains_key(to));
        if self.terms.len() + new.len() > MAX_TERMS {
            self.limit = Some(format!("The playground draws up to {MAX_TERMS} terms; `hence graph` goes further."));
            return;
        }
        new.into_iter().for_each(|(to, _)| self.add(to));
        self.terms[node] = false;
        self.expanded.push(node);
    }

    fn report(self, start: Term, format: Format) -> Answer {
        let Self { search, relation, terms, expanded, limit } = self;
        let reductions =
            Reductions::explore_where(search, relation, start, MAX_TERMS, |term| terms.get(&term) == Some(&false));
        let graph = reductions.graph();
        let number = |node: Node| terms.get_index_of(&reductions.term(node)).unwrap_or(MAX_TERMS);
        let mut picture = reductions.picture(search, &Focus::default(), MAX_TERMS, Style::WHOLE);
        picture.nodes.iter_mut().for_each(|node| node.index = number(node.index) as Node);
        // The legend marks the terms that are still to be clicked; no limit stopped them.
        picture.notes.retain(|note| note != INCOMPLETE);

        let node = |(&term, is_open): (&Term, &bool)| {
            let parent = reductions.node(term).map(|node| number(graph.parent(node)));
            json!({ "text": export::text(search, term, SHOWN), "open": is_open, "parent": parent })
        };
        let (facts, confluence) = (graph.facts(), graph.confluence());
        let wide_peak = match &confluence.confluent {
            Verdict::Fails(peak) if peak.steps() > 2 => Some(peak.clone()),
            _ => None,
        };
        let peaks = wide_peak.into_iter().chain(graph.peaks().take(MAX_PEAKS));
        Ok(json!({
            "picture": picture.render(format).map_err(|error| unreadable(error.to_string()))?,
            "expanded": expanded,
            "nodes": Vec::from_iter(terms.iter().map(node)),
            "peaks": Vec::from_iter(peaks.map(|peak| peak_fields(graph, &peak, &number))),
            "facts": [
                ("terminating", facts.terminating),
                ("deterministic", facts.deterministic),
                ("diamond property", confluence.diamond.holds()),
                ("locally confluent", confluence.locally_confluent.holds()),
                ("confluent", confluence.confluent.holds()),
            ],
            "limit": reductions.cut.map(|cut| for_page(&format!("Steps may be missing: {cut}."))).or(limit),
        }))
    }
}

/// Nothing is said of a peak that a further click could overturn.
fn peak_fields(graph: &Graph, peak: &Peak, number: &dyn Fn(Node) -> usize) -> Value {
    let (left, right) = peak.sides();
    let diamond = graph.close_diamond(peak).filter(|_| peak.steps() == 2);
    let valley = diamond.clone().or_else(|| graph.close(peak));
    let kind = match (&diamond, &valley) {
        (Some(_), _) => "diamond",
        (_, Some(_)) if !graph.is_frontier(left) && !graph.is_frontier(right) => "joins",
        (_, None) if is_fully_explored(graph, vec![left, right]) => "apart",
        _ => "open",
    };
    let keys = |paths: [&Vec<Node>; 2]| paths.map(|path| Vec::from_iter(path.iter().map(|&node| number(node))));
    let valley = valley.map(|valley| keys([&valley.left, &valley.right]));
    json!({ "sides": keys([&peak.left, &peak.right]), "valley": valley, "kind": kind })
}

fn is_fully_explored(graph: &Graph, mut pending: Vec<Node>) -> bool {
    let mut seen = vec![false; graph.node_count()];
    while let Some(node) = pending.pop() {
        if graph.is_frontier(node) {
            return false;
        }
        if !std::mem::replace(&mut seen[node as usize], true) {
            pending.extend(graph.successors(node));
        }
    }
    true
}
