//! Where every reader puts its steps. Each step that no other uses as a premise ends up as the root of a figure.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::mapped::Source;
use super::piece::{self, Phrase, Piece};
use super::problem::Fault;
use super::{Figure, Mapped, Node, Problem, Reading, UnknownMacro, bars, names, regions, shape};

/// How much judgment text, in bytes, may be copied because subtrees are used more than once.
pub const MAX_REPEATED_BYTES: usize = 4 << 20;

struct Draft {
    node: Node,
    /// The command or bar that made it.
    place: Range<usize>,
    is_premise: bool,
    is_copied: bool,
}

impl Draft {
    /// Whether it only takes up room: an empty premise, or dots.
    fn is_filler(&self) -> bool {
        self.node.judgment.text().is_empty() || shape::is_dots(self.node.judgment.text())
    }
}

#[derive(Default)]
pub struct Forest {
    drafts: Vec<Draft>,
    /// The words around each root that may be its name, likeliest first.
    captions: HashMap<usize, Vec<String>>,
    macros: Vec<UnknownMacro>,
    problems: Vec<Problem>,
    warnings: Vec<Problem>,
    is_partial: bool,
    repeated_bytes: usize,
}

impl Forest {
    pub fn report(&mut self, fault: Fault, span: Range<usize>) {
        self.problems.push(fault.at(span));
    }

    pub fn warn(&mut self, fault: Fault, span: Range<usize>) {
        self.warnings.push(fault.at(span));
    }

    /// Warns of a part that is not read, and that may hold a wrong step.
    pub fn leave_unread(&mut self, fault: Fault, span: Range<usize>) {
        self.warn(fault, span);
        self.is_partial = true;
    }

    /// Bars and `hence:` lines are read in the main file only, so those of another file must not pass in silence.
    pub fn note_included(&mut self, path: &str, text: &str, verbatim: &[Range<usize>], span: Range<usize>) {
        let mut drawn = Forest::default();
        bars::read_blocks(text, verbatim, &mut drawn);
        if !drawn.finish().is_empty() || regions::directives(text).iter().any(|line| !line.text().starts_with("use ")) {
            self.leave_unread(Fault::OnlyInMainFile(path), span);
        }
    }

    pub fn unknown(&mut self, name: &str, source: Source) -> Piece {
        self.macros.push(UnknownMacro { name: name.to_owned(), span: source.range() });
        Piece::Unknown(self.macros.len() as u32 - 1)
    }

    pub fn spell(&self, pieces: &[Piece]) -> Phrase {
        piece::spell(pieces, &self.macros)
    }

    pub fn spell_label(&self, pieces: &[Piece]) -> Mapped {
        piece::spell_label(pieces, &self.macros)
    }

    pub fn leaf(&mut self, phrase: Phrase) -> usize {
        let place = phrase.text.span();
        let leaf = self.step(Vec::new(), phrase, place);
        self.node(leaf).bar = false;
        leaf
    }

    /// Draws a bar under the premises and over the conclusion.
    pub fn step(&mut self, premises: Vec<usize>, conclusion: Phrase, place: Range<usize>) -> usize {
        for &premise in &premises {
            self.drafts[premise].is_premise = true;
        }
        let node =
            Node { judgment: conclusion.text, unknown: conclusion.unknown, premises, bar: true, ..Node::default() };
        self.drafts.push(Draft { node, place, is_premise: false, is_copied: false });
        self.drafts.len() - 1
    }

    pub fn node(&mut self, id: usize) -> &mut Node {
        &mut self.drafts[id].node
    }

    pub fn caption(&mut self, id: usize, word: &str) {
        if shape::is_name(word) {
            self.captions.entry(id).or_default().push(word.to_owned());
        }
    }

    /// Offers the last words before a tree as its name.
    pub fn caption_from_prose(&mut self, id: usize, prose: &str) {
        let words = prose.rsplit(|c: char| c.is_whitespace() || "=≜≡:,.$".contains(c)).filter(|word| !word.is_empty());
        words.take(5).for_each(|word| self.caption(id, word));
    }

    /// Takes in what is written beside a bar: a rule's name, a side condition, both, or the tree's name.
    pub fn annotate(&mut self, id: usize, beside: &Mapped) {
        let text = beside.text().trim();
        let defined = text.strip_suffix('=').map(|name| name.trim_end_matches([':', ' ']));
        if let Some(name) =
            defined.filter(|name| shape::is_name(name)).or(Some(text).filter(|text| shape::is_mark(text)))
        {
            return self.caption(id, name);
        }
        let (label, condition) = split_label(text.strip_prefix("by ").unwrap_or(text));
        let node = self.node(id);
        if label == "?" {
            (node.hole, node.is_asked) = (true, true);
        } else if !label.is_empty() && node.label.is_none() {
            node.label = Some(beside.keep(label));
        }
        if !condition.is_empty() {
            node.condition = Some(beside.keep(condition));
        }
    }

    pub fn finish(mut self) -> Reading {
        let mut found = Vec::new();
        let mut from_macros = HashSet::new();
        for root in 0..self.drafts.len() {
            let draft = &self.drafts[root];
            if draft.is_premise || (draft.is_filler() && !draft.node.bar && draft.node.premises.is_empty()) {
                continue;
            }
            let place = draft.place.clone();
            if draft.is_filler() {
                self.report(Fault::MissingConclusion, place);
                continue;
            }
            let Some(nodes) = self.write_out(root) else {
                self.report(Fault::TooManyNodes, place);
                continue;
            };
            // A macro that holds a whole figure shows the same figure at each use.
            if nodes.iter().all(|node| node.judgment.has_one_source() && node.judgment.span() == place)
                && !from_macros.insert(nodes.iter().map(fingerprint).collect::<Vec<_>>())
            {
                continue;
            }
            let texts = nodes.iter().flat_map(|node| [Some(&node.judgment), node.label.as_ref()]).flatten();
            let span = texts.map(Mapped::span).fold(place, |all, one| all.start.min(one.start)..all.end.max(one.end));
            found.push((Figure { nodes, span, name: None }, self.captions.remove(&root).unwrap_or_default()));
        }
        found.sort_by_key(|(figure, _)| figure.span.start);
        let (mut figures, captions): (Vec<_>, Vec<_>) = found.into_iter().unzip();
        names::resolve(&mut figures, &captions, &mut self.problems);
        self.problems.sort_by_key(|problem| problem.span.start);
        self.problems.dedup();
        let Self { problems, warnings, is_partial, .. } = self;
        Reading { figures, directives: Vec::new(), problems, warnings, is_partial }
    }

    /// The nodes under a root, premises first and without fillers; none if that would copy too much.
    fn write_out(&mut self, root: usize) -> Option<Vec<Node>> {
        struct Visit {
            id: usize,
            next_premise: usize,
            first_result: usize,
            has_dots: bool,
        }
        let (mut nodes, mut results) = (Vec::<Node>::new(), Vec::new());
        let mut path = vec![Visit { id: root, next_premise: 0, first_result: 0, has_dots: false }];
        while let Some(visit) = path.last_mut() {
            let draft = &mut self.drafts[visit.id];
            if visit.next_premise == 0 && std::mem::replace(&mut draft.is_copied, true) {
                let texts =
                    [&draft.node.label, &draft.node.condition].into_iter().flatten().chain([&draft.node.judgment]);
                self.repeated_bytes += 16 + texts.map(|text| text.text().len()).sum::<usize>();
                if self.repeated_bytes > MAX_REPEATED_BYTES {
                    return None;
                }
            }
            if let Some(&id) = draft.node.premises.get(visit.next_premise) {
                visit.next_premise += 1;
                path.push(Visit { id, next_premise: 0, first_result: results.len(), has_dots: false });
                continue;
            }
            let visit = path.pop()?;
            if let Some(parent) = path.last_mut().filter(|_| draft.is_filler()) {
                parent.has_dots |= visit.has_dots || draft.node.hole || !draft.node.judgment.text().is_empty();
                continue;
            }
            let mut node = Node { premises: Vec::new(), hole: draft.node.hole || visit.has_dots, ..draft.node.clone() };
            // Judgments stacked with no bar between them are premises of the bar below them all.
            let is_under_name = results[visit.first_result..]
                .last()
                .is_some_and(|&above: &usize| shape::is_name(nodes[above].judgment.text()));
            if node.bar || node.hole || node.label.is_some() || is_under_name || path.is_empty() {
                node.premises = results.split_off(visit.first_result);
            }
            results.push(nodes.len());
            nodes.push(node);
        }
        Some(nodes)
    }
}

fn fingerprint(node: &Node) -> (String, Option<String>, Vec<usize>, bool) {
    let label = node.label.as_ref().map(|label| label.text().to_owned());
    (node.judgment.text().to_owned(), label, node.premises.clone(), node.hole)
}

/// Parts `(Add) if k = 1 + 2` into the rule's name and the condition, either of which may be empty.
fn split_label(text: &str) -> (&str, &str) {
    let (label, condition) = match shape::leading_group(text) {
        Some((inside, rest))
            if shape::is_condition(rest) && !shape::is_condition(inside) && !rest.starts_with(['=', '(']) =>
        {
            (inside, rest)
        }
        _ if !shape::is_condition(text) => (text, ""),
        _ => [" if ", " where ", " since ", ", ", " ("]
            .iter()
            .filter_map(|word| text.find(word))
            .min()
            .map(|index| text.split_at(index))
            .filter(|(label, _)| shape::is_label(label) && !label.contains(['(', '[', '⟦']) && !text.starts_with("if "))
            .unwrap_or(("", text)),
    };
    let condition = shape::undressed(condition.trim_start_matches([',', ' ']));
    let condition =
        ["if ", "where ", "since "].iter().find_map(|word| condition.strip_prefix(word)).unwrap_or(condition);
    (shape::undressed(label), condition)
}
