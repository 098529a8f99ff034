//! Splits a tree into numbered parts that each fit a page, as far as single judgments allow.
//! Invariant: putting each part in the place that names it gives the tree back.

use std::cmp::Reverse;
use std::collections::{HashSet, VecDeque};

use super::figure::{Content, Figure, Medium, Shape, Style};
use super::{By, Item, Node, Tree};
use crate::escape::one_line;

pub struct Part<'a> {
    /// `None` for the part that holds the tree's conclusion.
    pub number: Option<usize>,
    pub figure: Figure<'a>,
}

/// Numbers parts through a whole document.
pub struct Splitter<'a> {
    pub style: Style<'a>,
    /// The names that the document uses, as the checker compares them.
    taken: HashSet<String>,
    last_number: usize,
}

/// The name of a part in the text layouts, where it is a theorem.
pub fn theorem_name(number: usize) -> String {
    format!("part{number}")
}

impl<'a> Splitter<'a> {
    pub fn new(items: &[Item], style: Style<'a>) -> Self {
        let mut taken = HashSet::new();
        let mut note = |text: &str| taken.extend(words(text).filter(|word| word.starts_with(['p', 'd'])));
        for item in items {
            match item {
                Item::Directive(line) => note(line),
                Item::Sequence(sequence) => sequence.name.iter().for_each(|name| note(name)),
                Item::Program(program) => note(&program.name),
                Item::Tree(tree) => {
                    tree.name.iter().for_each(|name| note(name));
                    for node in &tree.nodes {
                        if let By::Name(name) = &node.by {
                            note(name);
                        }
                    }
                }
                _ => {}
            }
        }
        Self { style, taken, last_number: 0 }
    }

    /// The conclusion's part comes first, and each other part after the one that names it.
    pub fn split<'t>(&mut self, tree: &'t Tree) -> Vec<Part<'t>> {
        let is_cut = self.choose_cuts(&tree.nodes);
        let mut parts = Vec::new();
        let mut waiting: VecDeque<_> = tree.nodes.first().map(|_| (None, 0)).into_iter().collect();
        while let Some((number, root)) = waiting.pop_front() {
            parts.push(Part { number, figure: self.build(&tree.nodes, root, &is_cut, &mut waiting) });
        }
        parts
    }

    fn build<'t>(
        &mut self,
        nodes: &'t [Node],
        index: usize,
        is_cut: &[bool],
        waiting: &mut VecDeque<(Option<usize>, usize)>,
    ) -> Figure<'t> {
        let node = &nodes[index];
        let mut premises = Vec::new();
        for &premise in &node.premises {
            premises.push(if is_cut[premise] {
                let number = self.fresh_number();
                waiting.push_back((Some(number), premise));
                self.stand_in(&nodes[premise], number)
            } else {
                self.build(nodes, premise, is_cut, waiting)
            });
        }
        premises.extend(self.dots(node));
        self.style.figure(Content::Phrase(&node.judgment), self.label(node, index), premises, node.mark.as_ref())
    }

    fn fresh_number(&mut self) -> usize {
        loop {
            self.last_number += 1;
            let names = [theorem_name(self.last_number), format!("d{}", self.last_number)];
            if !names.iter().any(|name| self.taken.contains(name)) {
                return self.last_number;
            }
        }
    }

    fn is_text(&self) -> bool {
        matches!(self.style.medium, Medium::Terminal)
    }

    fn label(&self, node: &Node, index: usize) -> Option<String> {
        Some(match &node.by {
            By::Name(name) => one_line(name),
            By::Auto => "auto".into(),
            By::Hole if self.dots(node).is_none() => "?".into(),
            // A conclusion with no bar would not be seen as a tree.
            By::Condition if index != 0 && node.premises.is_empty() => return None,
            By::Hole | By::Unnamed | By::Condition => String::new(),
        })
    }

    fn dots(&self, node: &Node) -> Option<Figure<'static>> {
        (node.by == By::Hole && node.premises.is_empty() && !self.is_text()).then(|| self.style.leaf(Content::Dots))
    }

    /// What is left where a subtree was cut off.
    fn stand_in<'t>(&self, node: &'t Node, number: usize) -> Figure<'t> {
        if self.is_text() {
            self.style.figure(Content::Phrase(&node.judgment), Some(theorem_name(number)), Vec::new(), None)
        } else {
            self.style.leaf(Content::Part(number))
        }
    }

    /// Works from the leaves down, and cuts a node's widest premises once it no longer fits.
    fn choose_cuts(&self, nodes: &[Node]) -> Vec<bool> {
        let mut order: Vec<usize> = nodes.first().map(|_| 0).into_iter().collect();
        let mut visited = 0;
        while let Some(&index) = order.get(visited) {
            order.extend(&nodes[index].premises);
            visited += 1;
        }
        let mut is_cut = vec![false; nodes.len()];
        let mut shapes = vec![Shape::default(); nodes.len()];
        for &index in order.iter().rev() {
            shapes[index] = self.fit(nodes, index, &shapes, &mut is_cut);
        }
        is_cut
    }

    /// A name alone over an unlabelled step that repeats its premise reads as the derivation of that very judgment.
    fn name_would_mislead(&self, nodes: &[Node], node: &Node) -> bool {
        let [only] = node.premises[..] else { return false };
        !self.is_text() && node.by == By::Unnamed && nodes[only].judgment == node.judgment
    }

    fn fit(&self, nodes: &[Node], index: usize, shapes: &[Shape], is_cut: &mut [bool]) -> Shape {
        let (node, style) = (&nodes[index], &self.style);
        let cut_shape = |premise: usize| self.stand_in(&nodes[premise], self.last_number + 1).shape;
        let mut above = Vec::new();
        for &premise in &node.premises {
            is_cut[premise] = shapes[premise].height >= style.max_height;
            above.push(if is_cut[premise] { cut_shape(premise) } else { shapes[premise] });
        }
        above.extend(self.dots(node).map(|dots| dots.shape));
        let label = self.label(node, index);
        let content_width = style.content_width(Content::Phrase(&node.judgment), node.mark.is_some());
        let whole = style.shape(content_width, label.as_deref(), &above);
        if whole.width <= style.page || self.name_would_mislead(nodes, node) {
            return whole;
        }

        let mut candidates: Vec<(usize, Shape)> = (node.premises.iter().enumerate())
            .filter(|&(_, &premise)| !is_cut[premise] && nodes[premise].by != By::Condition)
            .map(|(place, &premise)| (place, cut_shape(premise)))
            .filter(|(place, cut)| cut.width < above[*place].width)
            .collect();
        candidates.sort_by_key(|(place, cut)| Reverse(above[*place].width - cut.width));
        let after_cutting = |count: usize| {
            let mut above = above.clone();
            candidates[..count].iter().for_each(|&(place, cut)| above[place] = cut);
            style.shape(content_width, label.as_deref(), &above)
        };
        // Where no cut makes it fit, cuts that gain little would only scatter the tree.
        let least = after_cutting(candidates.len()).width;
        let limit = if least <= style.page { style.page } else { least + least / 8 };
        let counts: Vec<usize> = (0..candidates.len()).collect();
        let count = counts.partition_point(|&count| after_cutting(count).width > limit);
        candidates[..count].iter().for_each(|&(place, _)| is_cut[node.premises[place]] = true);
        after_cutting(count)
    }
}

fn words(text: &str) -> impl Iterator<Item = String> {
    let joined: String = text.chars().filter(|c| !" _-^()[]".contains(*c)).collect();
    let separate = text.split(|c: char| !c.is_alphanumeric() && c != '_').map(|word| word.replace('_', ""));
    separate.chain([joined]).map(|word| word.to_lowercase())
}
