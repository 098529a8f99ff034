//! Draws a whole graph, or else the part that matters and a note that says so.

use std::collections::VecDeque;

use super::picture::STRATEGY_MARKS;
use super::sketch::Sketch;
use super::{Describe, Edge, Kind, Picture};
use crate::relation::{Graph, Node, START};

/// A picture has at most this many edges for each node that it may have.
const EDGES_PER_NODE: usize = super::MAX_EDGES / super::MAX_NODES;
/// An excerpt may always have this many nodes.
const MIN_NODES: usize = 4;

/// The note under a graph that may have more steps.
pub const INCOMPLETE: &str = "The graph is incomplete: exploration stopped at a limit.";

/// The path that a strategy takes.
#[derive(Clone, Debug, Default)]
pub struct Strategy {
    pub name: String,
    pub path: Vec<Node>,
}

/// What a picture of a graph should point out. A path lists its nodes, with both ends.
#[derive(Clone, Debug, Default)]
pub struct Focus {
    pub witnesses: Vec<Node>,
    /// Paths drawn thick, such as a peak or a cycle, and their name in the legend.
    pub marked: Vec<Vec<Node>>,
    pub marked_name: String,
    /// Paths drawn dashed, such as those that close a peak.
    pub dashed: Vec<Vec<Node>>,
    pub strategies: Vec<Strategy>,
}

#[derive(Clone, Copy)]
enum Pen {
    Plain,
    Marked,
    Dashed,
    Strategy(usize),
}

impl Pen {
    fn draw(self, edge: &mut Edge) {
        match self {
            Pen::Plain => {}
            Pen::Marked => edge.marked = true,
            Pen::Dashed => edge.dashed = true,
            Pen::Strategy(strategy) if edge.strategies.contains(&strategy) => {}
            Pen::Strategy(strategy) => edge.strategies.push(strategy),
        }
    }
}

impl Focus {
    fn paths(&self) -> impl Iterator<Item = (&[Node], Pen)> {
        let marked = self.marked.iter().map(|path| (&path[..], Pen::Marked));
        let dashed = self.dashed.iter().map(|path| (&path[..], Pen::Dashed));
        let strategies = self.strategies.iter().zip(0..STRATEGY_MARKS.len());
        marked.chain(dashed).chain(strategies.map(|(strategy, number)| (&strategy.path[..], Pen::Strategy(number))))
    }
}

impl Picture {
    /// Draws the graph if it has at most `max_nodes` nodes. Otherwise draws that many: the start, the focus,
    /// paths to the nearest normal forms, and the neighbours of these.
    pub fn of_graph(graph: &Graph, focus: &Focus, max_nodes: usize, describe: &mut impl Describe) -> Picture {
        let max_nodes = max_nodes.max(MIN_NODES);
        let mut sketch =
            if graph.node_count() <= max_nodes { whole(graph, focus) } else { excerpt(graph, focus, max_nodes) };
        let order = Vec::from_iter(sketch.nodes.iter().copied());
        let steps = order.iter().flat_map(|&from| graph.successors(from).iter().map(move |&to| (from, to, 1)));
        for step in steps {
            if sketch.edges.len() < max_nodes.saturating_mul(EDGES_PER_NODE) && sketch.nodes.contains(&step.1) {
                sketch.add_edge(step);
            }
        }

        let mut picture = sketch.describe(graph, &order, describe);
        let mut drawn_steps = vec![0; order.len()];
        picture.edges.iter().filter(|edge| !edge.starred).for_each(|edge| drawn_steps[edge.from] += 1);
        for (node, &drawn) in picture.nodes.iter_mut().zip(&drawn_steps) {
            node.start = node.index == START;
            node.witness = focus.witnesses.contains(&node.index);
            if graph.is_frontier(node.index) {
                node.kind = Kind::Frontier;
            } else if drawn < graph.successors(node.index).len() {
                node.kind = Kind::Trimmed;
            }
        }
        picture.marked_name.clone_from(&focus.marked_name);
        picture.strategies = focus.strategies.iter().map(|strategy| strategy.name.clone()).collect();
        picture.notes = notes(graph, focus, order.len(), drawn_steps.iter().sum());
        picture
    }
}

fn whole(graph: &Graph, focus: &Focus) -> Sketch {
    let mut sketch = Sketch { nodes: graph.nodes().collect(), ..Sketch::default() };
    focus.paths().for_each(|(path, pen)| sketch.add_path(path, path.len(), |edge| pen.draw(edge)));
    // These edges come first so that every node stays connected, should there be too many to draw.
    for node in graph.nodes().skip(1) {
        sketch.add_edge((graph.parent(node), node, 1));
    }
    sketch
}

fn excerpt(graph: &Graph, focus: &Focus, max_nodes: usize) -> Sketch {
    let mut sketch = Sketch::default();
    sketch.nodes.insert(START);
    let most_per_path = (max_nodes / 3).max(MIN_NODES);
    let normal_forms = graph.normal_forms().take(max_nodes.div_ceil(10));
    let goals: Vec<Node> = focus.witnesses.iter().copied().chain(normal_forms).collect();
    let mut paths_left = focus.paths().count() + goals.len();
    // Each path gets an equal share of the room that is left.
    let mut share = |sketch: &Sketch| {
        let room = max_nodes - sketch.nodes.len();
        paths_left -= 1;
        (room / (paths_left + 1)).clamp(2, most_per_path).min(room)
    };

    for (path, pen) in focus.paths() {
        let share = share(&sketch);
        if let (Some(&first), 2..) = (path.first(), share) {
            let before = sketch.nodes.len();
            connect(&mut sketch, graph, first, share / 2 + 1);
            // The path's first node is now there, and costs nothing.
            let share = share + 1 - (sketch.nodes.len() - before);
            sketch.add_path(path, share, |edge| pen.draw(edge));
        }
    }
    for goal in goals {
        if let share @ 1.. = share(&sketch) {
            connect(&mut sketch, graph, goal, share + 1);
        }
    }
    add_neighbours(&mut sketch, graph, max_nodes);
    sketch
}

/// Joins a node to the sketch by at most `max_nodes` nodes, of which the first is already drawn.
fn connect(sketch: &mut Sketch, graph: &Graph, node: Node, max_nodes: usize) {
    let path = graph.path_to(node);
    let last_drawn = path.iter().rposition(|node| sketch.nodes.contains(node)).unwrap_or(0);
    sketch.add_path(&path[last_drawn..], max_nodes, |edge| Pen::Plain.draw(edge));
}

/// The nodes take turns to bring in one successor, so that no node's fan fills the picture.
fn add_neighbours(sketch: &mut Sketch, graph: &Graph, max_nodes: usize) {
    let turn = |node: Node| (node, graph.successors(node).iter());
    // A step beside the starred edge that stands for it would look like a fork.
    let is_starred = |node: &Node| sketch.edges.keys().any(|&(source, _, steps)| source == *node && steps > 1);
    let mut turns: VecDeque<_> = sketch.nodes.iter().copied().filter(|node| !is_starred(node)).map(turn).collect();
    while sketch.nodes.len() < max_nodes
        && let Some((node, mut successors)) = turns.pop_front()
    {
        if let Some(&next) = successors.find(|next| !sketch.nodes.contains(next)) {
            sketch.add_edge((node, next, 1));
            turns.extend([(node, successors), turn(next)]);
        }
    }
}

fn notes(graph: &Graph, focus: &Focus, nodes: usize, edges: usize) -> Vec<String> {
    let mut notes = Vec::new();
    if edges < graph.edge_count() {
        let [nodes, all_nodes, edges, all_edges] = [nodes, graph.node_count(), edges, graph.edge_count()].map(grouped);
        notes.push(format!(
            "Only part of the graph is drawn: {nodes} of {all_nodes} nodes, {edges} of {all_edges} edges."
        ));
    }
    if !graph.is_complete() {
        notes.push(INCOMPLETE.to_owned());
    }
    for strategy in focus.strategies.iter().skip(STRATEGY_MARKS.len()) {
        notes.push(format!("The strategy {} is not drawn: at most {} fit.", strategy.name, STRATEGY_MARKS.len()));
    }
    notes
}

/// A number with commas between its thousands.
fn grouped(number: usize) -> String {
    if number < 1000 { number.to_string() } else { format!("{},{:03}", grouped(number / 1000), number % 1000) }
}
